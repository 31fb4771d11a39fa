//! Opacity and clips. Whether one needs a [`Group`] shows only once its content is read, and a group needs its parent
//! first. So they are noted on ranges of curves on the way out of the tree, and the groups are made at the end.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use roxmltree::Node;

use super::TreeWalk;
use crate::formats::ReadError;
use crate::scene::{Color, Compound, Curve, Fill, Group, Region, Shading, surely_within};

/// Regions of which a point must be in at least one.
pub(super) type Union = Rc<Vec<Region>>;

pub(super) struct Effect {
    curves: Range<usize>,
    opacity: f64,
    pub clip: Option<Union>,
}

impl TreeWalk<'_> {
    /// Fades the curves from `first` on as a whole.
    pub(super) fn fade_from(&mut self, first: usize, opacity: f64) {
        let curves = first..self.curves.len();
        // Only where two paints overlap is that different from fading each.
        let paints = |path: &[Curve]| usize::from(path[0].is_stroked) + usize::from(path[0].fill().is_some());
        let mut paints = self.curves[first..].chunk_by(Curve::shares_path_with).flat_map(|path| 0..paints(path));
        if paints.nth(1).is_none() {
            fade_each(&mut self.curves[curves], opacity);
        } else if let Some(last) = self.effects.last_mut().filter(|last| last.curves == curves) {
            last.opacity *= opacity;
        } else {
            self.effects.push(Effect { curves, opacity, clip: None });
        }
    }

    /// Clips the curves from `first` on, unless that is sure to change nothing.
    pub(super) fn clip_from(&mut self, first: usize, clip: Union) {
        let curves = first..self.curves.len();
        let is_inside = |curve: &Curve| surely_within(&clip, curve.spline(), reach(curve), 0.0);
        if self.curves[first..].iter().all(is_inside) {
            return;
        }
        match self.effects.last_mut().filter(|last| last.curves == curves) {
            Some(last) if last.clip.as_ref().is_none_or(|other| *other == clip) => last.clip = Some(clip),
            _ => self.effects.push(Effect { curves, opacity: 1.0, clip: Some(clip) }),
        }
    }

    /// Gives the curves their groups, from the outermost in.
    pub(super) fn make_groups(&mut self, root: Node) -> Result<(), ReadError> {
        // A plot names one clip on each of thousands of paths, which can all share a group.
        let mut clipping = HashMap::<_, Group>::new();
        for Effect { curves, opacity, clip } in std::mem::take(&mut self.effects).iter().rev() {
            let parent = self.curves[curves.start].group.clone();
            let key = (parent.as_ref().map(Group::key), clip.as_ref().map(Rc::as_ptr));
            let group = match clipping.get(&key).filter(|_| *opacity == 1.0) {
                Some(known) => Ok(known.clone()),
                None => {
                    for region in clip.iter().flat_map(|union| union.iter()) {
                        self.spend_on(root, "clip paths", &region.contours)?;
                    }
                    Group::new(parent, *opacity, clip.as_deref().cloned())
                }
            };
            match group {
                Ok(group) => {
                    self.curves[curves.clone()].iter_mut().for_each(|curve| curve.group = Some(group.clone()));
                    clipping.extend((*opacity == 1.0).then_some((key, group)));
                }
                Err(error) => {
                    let cause = format!("{error}; further in, clips are left out and each shape is faded by itself");
                    self.report.warn_first(&self.index.fault(root, cause));
                    fade_each(&mut self.curves[curves.clone()], *opacity);
                }
            }
        }
        Ok(())
    }
}

/// How far from a curve its paint can be.
fn reach(curve: &Curve) -> f64 {
    if curve.is_stroked { curve.style.width.value() * curve.style.reach_in_widths() } else { 0.0 }
}

fn fade_each(curves: &mut [Curve], opacity: f64) {
    let shading = |old: &Option<Arc<Shading>>| {
        let mut new = Shading::clone(old.as_ref()?);
        new.stops.iter_mut().for_each(|(_, color)| *color = color.faded(opacity));
        Some(Arc::new(new))
    };
    for path in curves.chunk_by_mut(Curve::shares_path_with) {
        let color = |old: Option<Color>| old.map(|color| color.faded(opacity));
        let fill = |old: &Fill| Fill { color: color(old.color), shading: shading(&old.shading), rule: old.rule };
        let compound = path[0].compound.as_ref().map(|old| Compound::new(old.fill().map(fill)));
        let of_stroke = shading(&path[0].style.shading);
        for curve in path {
            (curve.style.color, curve.style.shading) = (color(curve.style.color), of_stroke.clone());
            curve.compound.clone_from(&compound);
        }
    }
}
