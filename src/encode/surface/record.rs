//! Nets, curves and corners as words, and whole blocks of resident patches.
//!
//! A cell that the host cuts may border on a resident patch. Both get their common corners and curves from the
//! functions here, so they have the same bits.

use bytemuck::cast;
use glam::{DVec3, DVec4};

use super::bound::{step_factors, welded_hull};
use super::layout::{
    BLOCK_PATCHES, CELL_BERNSTEIN, CELL_FAN, LINK_COLLAPSED, LINK_REVERSED, PATCH_WORDS, PatchRecord, SIDE_CURVE_SHIFT,
    SIDE_WORDS, SIDES_WORD, SideRecord,
};
use crate::encode::layout::{Word, high_and_low};
use crate::mesh::{MeasuredPatch, PatchTopology, Side};
use crate::spline::WeightedPoint;
use crate::surface::{BezierPatch, PatchFrame};

/// The highest degree that is evaluated by basis matrices.
const MATRIX_DEGREE: usize = 3;

/// The words of block `index`. `color_of` gives the address of a surface's colour.
pub(super) fn encode_block(topology: &PatchTopology, index: u32, color_of: impl Fn(u32) -> u32) -> Vec<Word> {
    let slots = (index * BLOCK_PATCHES..(index + 1) * BLOCK_PATCHES).enumerate();
    let faces = Vec::from_iter(slots.filter_map(|(lane, face)| Some((lane, face, topology.faces.get(face)?))));
    let mut words = vec![Word::default(); faces.last().map_or(0, |(lane, ..)| (lane + 1) * PATCH_WORDS)];

    // Each edge's curve is written once, so its address is small enough for its field.
    let mut curves = Vec::<(u32, u32)>::new();
    for &(lane, _, joined) in &faces {
        for side in Side::ALL {
            let (edge, link) = joined.uses[side.index()].map_or((0, LINK_COLLAPSED), |edge_use| {
                let known = curves.iter().rev().find(|&&(edge, _)| edge == edge_use.edge).copied();
                let (_, curve) = known.unwrap_or_else(|| {
                    let (address, controls) = (words.len() as u32, edge_controls(topology, edge_use.edge));
                    push_curve(&controls, 1.0, &mut words);
                    curves.push((edge_use.edge, address << SIDE_CURVE_SHIFT | bytes([0, controls.len() as u32 - 1])));
                    curves[curves.len() - 1]
                });
                (edge_use.edge, curve | flag(LINK_REVERSED, edge_use.reversed))
            });
            let [corner_high, corner_low] = high_and_low(topology.point(joined.corners[side.index()]));
            let record = SideRecord { corner_high, edge, corner_low, link: link | side.index() as u32 };
            let address = lane * PATCH_WORDS + SIDES_WORD + side.index() * SIDE_WORDS;
            words[address..][..SIDE_WORDS].copy_from_slice(&cast::<_, [Word; SIDE_WORDS]>(record));
        }
    }
    for &(lane, face, joined) in &faces {
        let (piece, hull) = (topology.piece(face), welded_hull(topology, face));
        let (is_fan, factors) = step_factors(piece);
        let [net_bend, line_bend] = piece.bends(is_fan).map(|bend| bend.extend(0.0).as_vec4().to_array());
        let record = PatchRecord {
            center: (piece.frame.origin - topology.point(joined.corners[0])).as_vec3().to_array(),
            radius: piece.frame.radius as f32,
            extent: (hull.size() / 2.0).as_vec3().to_array(),
            shape: shape_of(&piece.patch) | flag(CELL_FAN, is_fan),
            costs: piece.shortcut_costs(is_fan).map(|cost| (cost as f32).min(f32::MAX)),
            steps: factors.as_vec2().to_array(),
            net: words.len() as u32 | bytes(joined.least) << 16,
            color: color_of(joined.surface),
            net_bend,
            line_bend,
        };
        words[lane * PATCH_WORDS..][..SIDES_WORD].copy_from_slice(&cast::<_, [Word; SIDES_WORD]>(record));
        push_net(piece, &mut words);
    }
    words
}

pub(super) fn push_net(piece: &MeasuredPatch, words: &mut Vec<Word>) {
    words.extend(piece.patch.controls().iter().map(|&control| word(piece.frame.lift(control))));
}

/// The control points of a whole edge, in its own direction.
pub(super) fn edge_controls(topology: &PatchTopology, edge: u32) -> Vec<WeightedPoint> {
    let (patch, side, reversed) = topology.shape_of(edge);
    side.part(patch, [0.0, 1.0], reversed)
}

/// A curve: its frame's origin relative to its start and the frame's unit, both times `unit`, and then its points.
pub(super) fn push_curve(controls: &[WeightedPoint], unit: f64, words: &mut Vec<Word>) {
    let frame = PatchFrame::around(controls);
    words.push(word((frame.origin - controls[0].position).extend(frame.radius) * unit));
    words.extend(controls.iter().map(|&control| word(frame.lift(control))));
}

/// A corner for the shader to project.
pub(super) fn corner_words(point: DVec3) -> [Word; SIDE_WORDS] {
    let [corner_high, corner_low] = high_and_low(point);
    cast(SideRecord { corner_high, edge: 0, corner_low, link: 0 })
}

/// A patch's degrees, and how it is evaluated.
pub(super) fn shape_of(patch: &BezierPatch) -> u32 {
    bytes(patch.degrees().map(|degree| degree as u32)) | flag(CELL_BERNSTEIN, is_bernstein(patch))
}

pub(super) fn is_bernstein(patch: &BezierPatch) -> bool {
    patch.degrees().into_iter().any(|degree| degree > MATRIX_DEGREE)
}

pub(super) fn word(vector: DVec4) -> Word {
    vector.as_vec4().to_array().map(f32::to_bits)
}

pub(super) fn bytes([low, high]: [u32; 2]) -> u32 {
    low | high << 8
}

pub(super) fn flag(bit: u32, is_set: bool) -> u32 {
    if is_set { bit } else { 0 }
}
