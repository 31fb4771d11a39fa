//! Paths, groups, shadings and planes as the shaders read them. They are [`Blocks`] beside the styles' extras.
//!
//! ```text
//! style ─► extras ─┬─► path ─┬─► group ─► its parent ─► ...
//!                  │         ├─► plane
//!                  │         └─► shading of the fill
//!                  └─► shading of the stroke
//! ```

use glam::DVec3;

use super::blocks::{Blocks, NONE};
use super::record::word;
use super::sheet::layout::{
    FRAME_IS_LEVEL, GROUP_CLIPPED, GROUP_DEPTH_MASK, GroupRecord, PATH_CLIPS, PATH_DEFAULT_COLOR, PATH_EVEN_ODD,
    PATH_PLANE_MASK, PathRecord, SHADING_RADIAL, SHADING_REFLECTS, SHADING_REPEATS,
};
use super::store::StoreError;
use crate::encode::layout::{Word, high_and_low};
use crate::scene::{Color, Fill, FillRule, Group, Shading, ShadingKind, Spread};

impl Blocks {
    pub fn path(&self, address: u32) -> PathRecord {
        bytemuck::cast(self.at(address)[0])
    }

    pub fn group(&self, address: u32) -> GroupRecord {
        bytemuck::cast(self.at(address)[0])
    }

    /// A use of a new path in `group`. If it `clips`, its fill is part of that group's clip.
    pub(super) fn add_path(&mut self, fill: Option<&Fill>, clips: bool, group: u32) -> Result<u32, StoreError> {
        fill.map_or(Ok(()), Fill::validate)?;
        let shading = self.add_shading(fill.and_then(|fill| fill.shading.as_deref()))?;
        let is_even_odd = fill.is_some_and(|fill| fill.rule == FillRule::EvenOdd);
        let flags = if is_even_odd { PATH_EVEN_ODD } else { 0 } | if clips { PATH_CLIPS } else { 0 };
        let record = PathRecord { color: 0, flags, shading, group: self.retain(group) };
        self.own(&[bytemuck::cast(record.with_color(fill.and_then(|fill| fill.color)))], [shading, group, NONE])
    }

    /// Gives a path the plane of one of its contours, unless that has no area and so says nothing.
    pub(super) fn set_plane(&mut self, path: u32, contour: &[DVec3]) -> Result<(), StoreError> {
        let Some(frame) = plane_of(contour) else { return Ok(()) };
        let (old, plane) = (self.path(path), self.share(&frame, [NONE; 3])?);
        let links = [self.retain(old.shading), self.retain(old.group), plane];
        self.rewrite(path, bytemuck::cast(PathRecord { flags: old.flags & !PATH_PLANE_MASK | plane, ..old }), links);
        Ok(())
    }

    pub(super) fn set_fill_color(&mut self, path: u32, color: Option<Color>) {
        let word = bytemuck::cast(self.path(path).with_color(color));
        self.heap.block_mut(path as usize, 1)[0] = word;
    }

    /// A use of a new block for `group`, whose parent has the block `parent`.
    pub(super) fn add_group(&mut self, group: &Group, parent: u32) -> Result<u32, StoreError> {
        let (depth, outermost) = match parent {
            NONE => (0, NONE),
            _ => (self.group(parent).flags & GROUP_DEPTH_MASK, self.outermost(parent)),
        };
        let flags = (depth + 1) | if group.clip().is_some() { GROUP_CLIPPED } else { 0 };
        let record = GroupRecord { opacity: group.opacity() as f32, parent: self.retain(parent), outermost, flags };
        self.own(&[bytemuck::cast(record)], [parent, NONE, NONE])
    }

    /// The group that is in no other, and is or holds `group`.
    pub(super) fn outermost(&self, group: u32) -> u32 {
        Some(self.group(group).outermost).filter(|&outermost| outermost != NONE).unwrap_or(group)
    }

    pub(super) fn add_shading(&mut self, shading: Option<&Shading>) -> Result<u32, StoreError> {
        let Some(Shading { kind, model_from_shading: map, stops, spread }) = shading else { return Ok(NONE) };
        let (kind, circle) = match *kind {
            ShadingKind::Linear => (0, DVec3::ZERO),
            ShadingKind::Radial { focus, focal_radius } => (SHADING_RADIAL, focus.extend(focal_radius)),
        };
        let spread = match spread {
            Spread::Pad => 0,
            Spread::Repeat => SHADING_REPEATS,
            Spread::Reflect => SHADING_REFLECTS,
        };
        let mut words = vec![[kind | spread, stops.len() as u32, 0, 0], word(in_f32(circle).as_vec3().into(), 0)];
        words.extend(frame(map.translation, [map.x_axis, map.y_axis], 0));
        words.extend(
            stops.iter().map(|&(offset, color)| [(offset as f32).to_bits(), u32::from_le_bytes(color.0), 0, 0]),
        );
        self.share(&words, [NONE; 3])
    }
}

impl PathRecord {
    fn with_color(self, color: Option<Color>) -> Self {
        let flags = self.flags & !PATH_DEFAULT_COLOR | if color.is_none() { PATH_DEFAULT_COLOR } else { 0 };
        Self { color: color.map_or(0, |color| u32::from_le_bytes(color.0)), flags, ..self }
    }
}

/// An origin as its high and its low part, and two axes.
fn frame(origin: DVec3, axes: [DVec3; 2], flags: u32) -> [Word; 4] {
    let ([high, low], [x, y]) = (high_and_low(in_f32(origin)), axes.map(|axis| in_f32(axis).as_vec3().to_array()));
    [word(high, flags), word(low, 0), word(x, 0), word(y, 0)]
}

/// A shader may make anything of an infinity.
fn in_f32(vector: DVec3) -> DVec3 {
    vector.clamp(DVec3::splat(-1e30), DVec3::splat(1e30))
}

/// The plane through the first point, the one farthest from it, and the one farthest from the line between those.
fn plane_of(points: &[DVec3]) -> Option<[Word; 4]> {
    let origin = *points.first()?;
    let offsets = points.iter().map(|point| point - origin);
    let longest = |a: DVec3, b: DVec3| if b.length_squared() > a.length_squared() { b } else { a };
    let along = offsets.clone().reduce(longest)?.try_normalize()?;
    let across = offsets.clone().map(|offset| offset.reject_from_normalized(along)).reduce(longest)?.try_normalize()?;
    // All paths of a flat drawing share one block.
    Some(match offsets.clone().all(|offset| offset.z == 0.0) {
        true => frame(DVec3::Z * origin.z, [DVec3::X, DVec3::Y], FRAME_IS_LEVEL),
        false => frame(origin, [along, across], 0),
    })
}
