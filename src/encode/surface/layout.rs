//! The twin of `shaders/surface/layout.wgsl`. A test compares every field and constant of the two.
//!
//! A *block* of resident patches is one run of words. Addresses in it count from its start.
//!
//! ```text
//! | patch, 4 sides | patch, 4 sides | ... | the edges' curves ... | the patches' nets ... |
//!   14 words each, up to 64 of them         degree + 2 words each   a word for each point
//! ```

use bytemuck::{Pod, Zeroable};

/// The patches of a block: one for each thread of a workgroup, and for each bit of a mask.
pub(crate) const BLOCK_PATCHES: u32 = 64;

/// Where a patch's sides start, the size of each, and the size of all together, in words.
pub(crate) const SIDES_WORD: usize = 6;
pub(crate) const SIDE_WORDS: usize = 2;
pub(crate) const PATCH_WORDS: usize = SIDES_WORD + 4 * SIDE_WORDS;

/// A resident patch, in its object's space. Its net is in homogeneous coordinates of its own frame, in which it fits
/// the unit ball.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct PatchRecord {
    /// The frame's origin, relative to the first corner.
    pub center: [f32; 3],
    /// The frame's unit.
    pub radius: f32,
    /// Half the sides of its box, which has the same centre.
    pub extent: [f32; 3],
    /// As a cell's, without the terms. `CELL_FAN` says that a fan is better than a grid.
    pub shape: u32,
    /// What it costs to treat it as a quadrilateral, as a fan or else as a sweep, and as straight along u and v.
    pub costs: [f32; 4],
    /// Steps along u and v that are surely enough, times the square root of the tolerance.
    pub steps: [f32; 2],
    /// Two bytes for the address of its net, and one each for the fewest steps along u and v.
    pub net: u32,
    /// The address of its surface's colour.
    pub color: u32,
    /// The factors on du², dv² and 2 du dv in the bound on a triangle's distance from it.
    pub net_bend: [f32; 4],
    /// Those on du² and dv² when it is taken as a fan, or else as a sweep.
    pub line_bend: [f32; 4],
}

/// A side of a resident patch, with the corner that it starts at.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct SideRecord {
    pub corner_high: [f32; 3],
    /// Its number in the object.
    pub edge: u32,
    pub corner_low: [f32; 3],
    /// The flags of its link, and above them the address of the edge's curve.
    pub link: u32,
}

pub(crate) const SIDE_CURVE_SHIFT: u32 = 19;

/// A block that one instance shows in one view.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct BlockRecord {
    /// In its page.
    pub address: u32,
    pub instance: u32,
    /// How many patches the batch's earlier blocks offer.
    pub first_cell: u32,
    /// The patches that it offers: not those that are hidden, or that the host has taken.
    pub mask_low: u32,
    pub mask_high: u32,
}

/// How one instance shows in one view. Lengths are in its object's units, unless those are out of the range of `f32`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct InstanceRecord {
    /// The linear part of the map to clip space.
    pub clip_from_offset: [[f32; 4]; 3],
    /// The anchor in clip space, which the host finds in `f64`. It is the point of the object's box nearest the eye.
    pub anchor_clip: [f32; 4],
    pub anchor_high: [f32; 3],
    /// Where clip space's w is 1.
    pub tolerance: f32,
    pub anchor_low: [f32; 3],
    /// The demand of its object's first edge.
    pub first_run: u32,
    /// The first column of the matrix that takes normals to model space.
    pub normal_x: [f32; 3],
    /// The address of its tint.
    pub tint: u32,
    pub normal_y: [f32; 3],
    /// The smallest w that is seen.
    pub near: f32,
    pub normal_z: [f32; 3],
    /// The length in the model of one of its units. It is negative in a mirror.
    pub size: f32,
}

/// A cell, which `classify.wgsl` or the host makes. Only the host's are measured, so only they have limits and a
/// tolerance.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct CellRecord {
    /// The origin of its net's frame, in clip space.
    pub origin: [f32; 4],
    /// The address of its net.
    pub controls: u32,
    /// A byte for each degree, and the flags.
    pub shape: u32,
    pub color: u32,
    pub instance: u32,
    pub first_link: u32,
    pub link_count: u32,
    /// Its grid's place in the order of the output. Its links have the next places.
    pub item: u32,
    /// A byte each for the fewest steps along u and v, and for the most.
    pub limits: u32,
    /// The frame's unit, in the units that `clip_from_offset` takes.
    pub scale: f32,
    /// The tolerance in the frame's unit, where clip space's w is 1.
    pub tolerance: f32,
    pub padding: [u32; 2],
}

/// The terms of the bound that count.
pub(crate) const CELL_BENDS_U: u32 = 0x10000;
pub(crate) const CELL_BENDS_V: u32 = 0x20000;
pub(crate) const CELL_TWISTS: u32 = 0x40000;
/// It is flat, and a fan about its middle.
pub(crate) const CELL_FAN: u32 = 0x80000;
/// It is evaluated in Bernstein form.
pub(crate) const CELL_BERNSTEIN: u32 = 0x100000;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct LinkRecord {
    pub cell: u32,
    /// A byte for its side, a byte for its curve's degree, and the flags.
    pub flags: u32,
    /// Its run's place among the demands of the whole frame.
    pub run: u32,
    pub item: u32,
    /// Its ends along the side, in `SIDE_TICKS`.
    pub start: u32,
    pub end: u32,
    /// The address of its run's curve.
    pub curve: u32,
    /// The address of the corner that it starts at: a word with the high part, and one with the low part.
    pub corner: u32,
}

/// It lies in a pole.
pub(crate) const LINK_COLLAPSED: u32 = 0x10000;
/// It goes against its run.
pub(crate) const LINK_REVERSED: u32 = 0x20000;
/// Its corner is one word in clip space, since the shader could not project it precisely enough.
pub(crate) const LINK_PROJECTED: u32 = 0x40000;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct SurfaceVertex {
    /// In clip space.
    pub position: [f32; 4],
    /// In model space, with 16 bits for each coordinate. The last 16 hold the curvature, in a frame that shows it.
    pub normal: [u32; 2],
    /// The addresses of its colour and its tint.
    pub color: u32,
    pub tint: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct SurfaceParams {
    /// For resident patches, these two are copied from what `classify.wgsl` has counted.
    pub cell_count: u32,
    pub link_count: u32,
    /// The largest x / w and y / w at which a patch is kept.
    pub window: [f32; 2],
    /// Those of culled patches included.
    pub item_count: u32,
    /// A zero that the shader's compiler cannot know of.
    pub zero: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct ShadeParams {
    /// Turns a normal so that x is to the right on screen, y up, and z towards the eye.
    pub view_from_model: [[f32; 4]; 3],
    pub wire_color: u32,
    /// In pixels.
    pub wire_width: f32,
    pub analysis: [f32; 2],
}

#[test]
fn the_layouts_agree() {
    use crate::mesh::{BOUND_SHARE, MOST_RATE, SHORTCUT_SHARE, SIDE_TICKS};
    crate::encode::layout::assert_same_layout!(
        include_str!("../../../shaders/surface/layout.wgsl"),
        structs {
            PatchRecord { center radius extent shape costs steps net color net_bend line_bend }
            SideRecord { corner_high edge corner_low link }
            BlockRecord { address instance first_cell mask_low mask_high }
            InstanceRecord {
                clip_from_offset anchor_clip anchor_high tolerance anchor_low first_run
                normal_x tint normal_y near normal_z size
            }
            CellRecord { origin controls shape color instance first_link link_count item limits scale tolerance padding }
            LinkRecord { cell flags run item start end curve corner }
            SurfaceVertex { position normal color tint }
            SurfaceParams { cell_count link_count window item_count zero }
            ShadeParams { view_from_model wire_color wire_width analysis }
        }
        constants {
            SIDES_WORD SIDE_WORDS PATCH_WORDS SIDE_CURVE_SHIFT BLOCK_PATCHES SIDE_TICKS MOST_RATE
            CELL_BENDS_U CELL_BENDS_V CELL_TWISTS CELL_FAN CELL_BERNSTEIN LINK_COLLAPSED LINK_REVERSED LINK_PROJECTED
        }
    );
    let shares = format!("const SHORTCUT_SHARE = {SHORTCUT_SHARE};\nconst BOUND_SHARE = {BOUND_SHARE};");
    assert!(include_str!("../../../shaders/surface/classify.wgsl").replace('\r', "").contains(&shares));
}
