//! Paths, groups and shadings, decoded for one view. [`paint`](crate::encode::curve::paint) encodes them.

use glam::{DMat3, DMat4, DVec2, DVec3, Vec3, Vec4};

use super::pen::unpack;
use super::{Ink, ProjectedShading, Shape, ShapeKind, Trace, TracedGroup};
use crate::encode::curve::blocks::{Blocks, NONE};
use crate::encode::curve::sheet::layout::{
    GROUP_CLIPPED, PATH_CLIPS, PATH_DEFAULT_COLOR, PATH_EVEN_ODD, PATH_PLANE_MASK, SHADING_FRAME, SHADING_RADIAL,
    SHADING_REFLECTS, SHADING_REPEATS, SHADING_STOPS,
};
use crate::encode::layout::Word;
use crate::scene::{Color, FillRule, ShadingKind, Spread};

/// The paints of a set's own curves, or of one instance.
pub(super) struct Paints<'a> {
    pub blocks: &'a Blocks,
    /// To homogeneous pixels.
    pub pixel_from_object: DMat4,
    pub tint: Vec4,
    /// The instance's place in the drawing order.
    pub number: u32,
    /// The address of the shading that was decoded last, and its index in the trace.
    pub last_shading: Option<(u32, u32)>,
    /// The same for a plane, with its depths. All paths of a flat drawing have one.
    pub last_plane: Option<(u32, Vec3)>,
}

impl Paints<'_> {
    /// The shape of a path's fill. It is `None` if the path has no area.
    pub fn fill(&mut self, path: u32, default_color: Color, trace: &mut Trace<'_>) -> Option<Shape> {
        let record = self.blocks.path(path);
        let plane = Some(record.flags & PATH_PLANE_MASK).filter(|&plane| plane != NONE)?;
        let rule = if record.flags & PATH_EVEN_ODD != 0 { FillRule::EvenOdd } else { FillRule::NonZero };
        let kind = match record.flags & PATH_CLIPS {
            0 => ShapeKind::Fill(rule, self.depths(plane)),
            _ => ShapeKind::Clip(rule),
        };
        let color =
            if record.flags & PATH_DEFAULT_COLOR != 0 { default_color } else { Color(record.color.to_le_bytes()) };
        let ink = self.shading(record.shading, trace).unwrap_or(Ink::Color(self.tint * unpack(color)));
        Some(Shape { kind, ink, group: self.group_of(path, trace) })
    }

    fn depths(&mut self, plane: u32) -> Vec3 {
        let known = self.last_plane.filter(|&(last, _)| last == plane);
        self.last_plane.insert(known.unwrap_or_else(|| (plane, self.frame(self.blocks.at(plane)).1))).1
    }

    pub fn group_of(&self, path: u32, trace: &mut Trace<'_>) -> Option<u32> {
        (path != NONE).then(|| self.group(self.blocks.path(path).group, trace))?
    }

    /// A group's index in the trace. If it has one already, it is that of the last group or of one of its ancestors.
    fn group(&self, address: u32, trace: &mut Trace<'_>) -> Option<u32> {
        if address == NONE {
            return None;
        }
        let (key, last) = ([self.number, address], (trace.groups.len() as u32).checked_sub(1));
        let mut open = std::iter::successors(last, |&index| trace.groups[index as usize].parent);
        open.find(|&index| trace.groups[index as usize].key == key).or_else(|| {
            let record = self.blocks.group(address);
            let (parent, is_clipped) = (self.group(record.parent, trace), record.flags & GROUP_CLIPPED != 0);
            trace.groups.push(TracedGroup { key, parent, opacity: record.opacity, is_clipped });
            Some(trace.groups.len() as u32 - 1)
        })
    }

    pub fn shading(&mut self, address: u32, trace: &mut Trace<'_>) -> Option<Ink> {
        if address == NONE {
            return None;
        } else if let Some((_, index)) = self.last_shading.filter(|&(last, _)| last == address) {
            return Some(Ink::Shading(index));
        }
        let words = self.blocks.at(address);
        let ([flags, count, ..], circle) = (words[0], vector(words[1]));
        let stops = words[SHADING_STOPS as usize..][..count as usize].iter();
        self.last_shading = Some((address, trace.shadings.len() as u32));
        trace.shadings.push(ProjectedShading {
            kind: match flags & SHADING_RADIAL {
                0 => ShadingKind::Linear,
                _ => ShadingKind::Radial { focus: DVec2::new(circle.x, circle.y), focal_radius: circle.z },
            },
            spread: match flags & (SHADING_REPEATS | SHADING_REFLECTS) {
                SHADING_REPEATS => Spread::Repeat,
                SHADING_REFLECTS => Spread::Reflect,
                _ => Spread::Pad,
            },
            plane_from_pixel: self.frame(&words[SHADING_FRAME as usize..]).0.as_mat3(),
            stops: stops
                .map(|stop| (f32::from_bits(stop[0]), self.tint * unpack(Color(stop[1].to_le_bytes()))))
                .collect(),
        });
        Some(Ink::Shading(trace.shadings.len() as u32 - 1))
    }

    /// The map from a pixel to a frame's plane, and the factors of x, y and 1 that give the plane's depth there.
    ///
    /// A matrix takes the point (u, v, 1) of the plane to w (x, y, 1). So its inverse takes (x, y, 1) to (u, v, 1) / w,
    /// whose product with the row for z is the depth.
    fn frame(&self, words: &[Word]) -> (DMat3, Vec3) {
        let columns = [
            vector(words[2]).extend(0.0),
            vector(words[3]).extend(0.0),
            (vector(words[0]) + vector(words[1])).extend(1.0),
        ];
        let [u, v, origin] = columns.map(|column| self.pixel_from_object * column);
        let [a, b, c] = [u, v, origin].map(|column| DVec3::new(column.x, column.y, column.w));
        let transposed = DMat3::from_cols(b.cross(c), c.cross(a), a.cross(b)) / a.dot(b.cross(c));
        (transposed.transpose(), (transposed * DVec3::new(u.z, v.z, origin.z)).as_vec3())
    }
}

fn vector([x, y, z, _]: Word) -> DVec3 {
    Vec3::from_array([x, y, z].map(f32::from_bits)).as_dvec3()
}
