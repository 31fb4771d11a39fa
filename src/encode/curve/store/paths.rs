//! Which path and which groups a curve joins as it is added, and the curves that the store adds itself to clip a group.

use super::{CurveId, Store, StoreError};
use crate::encode::curve::blocks::NONE;
use crate::encode::curve::layout::{STYLE_CLIPS, STYLE_COMPOSITED, STYLE_FILLED, STYLE_UNSTROKED, StyleRecord};
use crate::encode::curve::sheet::layout::PATH_PLANE_MASK;
use crate::encode::curve::style::Membership;
use crate::scene::{Color, Compound, Curve, Fill, Group, Style};
use crate::spline::BSpline;

/// The groups of the last curve, outermost first, and its path. The next may carry on in them. Each has a use of its
/// block.
#[derive(Default)]
pub(super) struct Open {
    groups: Vec<(Group, u32)>,
    path: Option<(Compound, u32)>,
}

/// The curves of one group's clip. They have no public handles, and go with the group's last member.
#[derive(Default)]
pub(super) struct Clip {
    paths: usize,
    curves: Vec<CurveId>,
}

/// A curve that has its style, but no place yet.
pub(super) struct Admitted<'a> {
    pub spline: &'a BSpline,
    pub style: StyleRecord,
}

impl Store {
    /// Adds `curve` to `admitted`, after the clips of any groups that start with it.
    pub(super) fn admit<'a>(&mut self, curve: &'a Curve, admitted: &mut Vec<Admitted<'a>>) -> Result<(), StoreError> {
        let group = self.enter(curve.group.as_ref(), admitted)?;
        if !self.open.path.as_ref().zip(curve.compound.as_ref()).is_some_and(|((open, _), own)| open.is(own)) {
            self.close_path();
        }
        let path = match (&self.open.path, &curve.compound) {
            (&Some((_, path)), _) => self.styles.blocks.retain(path),
            (None, Some(compound)) => {
                let path = self.styles.blocks.add_path(compound.fill(), false, group)?;
                self.open.path = Some((compound.clone(), self.styles.blocks.retain(path)));
                path
            }
            (None, None) if group == NONE => NONE,
            (None, None) => self.styles.blocks.add_path(None, false, group)?,
        };
        let is_composited = group != NONE || curve.fill().is_some_and(|fill| fill.shading.is_some());
        let flags = if curve.fill().is_some() { STYLE_FILLED } else { 0 }
            | if is_composited { STYLE_COMPOSITED } else { 0 }
            | if curve.is_stroked { 0 } else { STYLE_UNSTROKED };
        let added = self.admit_to(Membership { path, flags }, curve.spline(), &curve.style, admitted);
        self.styles.blocks.release(path);
        added
    }

    fn admit_to<'a>(
        &mut self,
        membership: Membership,
        spline: &'a BSpline,
        style: &Style,
        admitted: &mut Vec<Admitted<'a>>,
    ) -> Result<(), StoreError> {
        let blocks = &mut self.styles.blocks;
        if membership.flags & STYLE_FILLED != 0 && blocks.path(membership.path).flags & PATH_PLANE_MASK == NONE {
            blocks.set_plane(membership.path, spline.points())?;
        }
        admitted.push(Admitted { spline, style: self.styles.encode(style, membership)? });
        Ok(())
    }

    /// Closes the open groups that `group` is not in, opens those that it is, and returns its block.
    fn enter<'a>(&mut self, group: Option<&'a Group>, admitted: &mut Vec<Admitted<'a>>) -> Result<u32, StoreError> {
        match (group, self.open.groups.last()) {
            (None, None) => return Ok(NONE),
            (Some(group), Some((open, block))) if group.is(open) => return Ok(*block),
            _ => self.close_path(),
        }
        let mut chain: Vec<&Group> = group.into_iter().flat_map(Group::ancestors).collect();
        chain.reverse();
        let kept = chain.iter().zip(&self.open.groups).take_while(|(group, (open, _))| group.is(open)).count();
        self.open.groups.drain(kept..).for_each(|(_, block)| self.styles.blocks.release(block));
        let mut block = self.open.groups.last().map_or(NONE, |&(_, block)| block);
        for &group in &chain[kept..] {
            block = self.styles.blocks.add_group(group, block)?;
            self.open.groups.push((group.clone(), block));
            for region in group.clip().into_iter().flatten().filter(|region| !region.contours.is_empty()) {
                let path = self.styles.blocks.add_path(Some(&Fill::default().with_rule(region.rule)), true, block)?;
                let flags = STYLE_FILLED | STYLE_COMPOSITED | STYLE_UNSTROKED | STYLE_CLIPS;
                let added = region.contours.iter().try_for_each(|contour| {
                    self.admit_to(Membership { path, flags }, contour, &Style::default(), admitted)
                });
                self.styles.blocks.release(path);
                added?;
            }
        }
        Ok(block)
    }

    fn close_path(&mut self) {
        self.open.path.take().into_iter().for_each(|(_, path)| self.styles.blocks.release(path));
    }

    /// Makes the next curve start its own path and groups.
    pub(super) fn close_all(&mut self) {
        self.close_path();
        self.open.groups.drain(..).for_each(|(_, block)| self.styles.blocks.release(block));
    }

    /// A handle for each of `admitted`. Those of clips come last, so that the caller's count on without gaps.
    pub(super) fn take_slots(&mut self, admitted: &[Admitted<'_>]) -> Vec<CurveId> {
        let is_clip = |curve: &Admitted<'_>| curve.style.has(STYLE_CLIPS);
        let own: Vec<_> = admitted.iter().filter(|curve| !is_clip(curve)).map(|_| self.take_slot()).collect();
        if own.len() == admitted.len() {
            return own;
        }
        let (mut own, mut last_path) = (own.into_iter(), NONE);
        let slot_for = |curve: &Admitted<'_>| {
            if !is_clip(curve) {
                return own.next().expect("each has been given a handle");
            }
            let (id, path) = (self.take_slot(), self.styles.membership(&curve.style).path);
            let clip = self.clips.entry(self.styles.blocks.path(path).group).or_default();
            clip.paths += usize::from(std::mem::replace(&mut last_path, path) != path);
            clip.curves.push(id);
            self.clip_curves += 1;
            id
        };
        admitted.iter().map(slot_for).collect()
    }

    /// The blocks of the groups that a curve of this style is in, innermost first.
    pub(super) fn groups_of(&self, style: &StyleRecord) -> Vec<u32> {
        let (blocks, some) = (&self.styles.blocks, |address: u32| Some(address).filter(|&address| address != NONE));
        let first = some(self.styles.membership(style).path).and_then(|path| some(blocks.path(path).group));
        std::iter::successors(first, |&group| some(blocks.group(group).parent)).collect()
    }

    /// Forgets a group's clip, and returns its curves, if nothing else is left in the group.
    pub(super) fn take_idle_clip(&mut self, group: u32) -> Vec<CurveId> {
        if self.clips.get(&group).is_none_or(|clip| self.styles.blocks.users(group) > clip.paths) {
            return Vec::new();
        }
        let curves = self.clips.remove(&group).unwrap_or_default().curves;
        self.clip_curves -= curves.len();
        curves
    }

    pub fn set_fill_color(&mut self, id: CurveId, color: Option<Color>) -> Result<(), StoreError> {
        let Membership { path, flags } = self.styles.membership(&self.style_of(id)?);
        if flags & STYLE_FILLED != 0 {
            self.styles.blocks.set_fill_color(path, color);
        }
        Ok(())
    }
}
