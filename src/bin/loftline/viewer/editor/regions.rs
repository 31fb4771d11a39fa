//! Picking by area: the fill under the pointer, and the objects in a box. Curves are met as polylines on the screen.

use loftline::glam::{DVec2, DVec3};
use loftline::scene::{Curve, FillRule, Group, Region};
use loftline::spline::BSpline;

use super::sight::Sight;
use super::{Editor, Navigation};
use crate::viewer::model::{Id, Object};

/// The most lines that a segment becomes.
const MOST_STEPS: f64 = 256.0;

impl Editor {
    /// A curve of the topmost path that is filled at `pixel`, and the point there.
    pub(super) fn fill_at(&self, pixel: DVec2) -> Option<(Id, DVec3)> {
        let (view, sight) = (&self.navigation, Sight::new(&self.navigation, pixel, 1.0));
        // A curve that is not around the pointer adds nothing to its path's winding number.
        let near = self.sets.filled_near(&sight).filter(|&id| self.document.is_visible(id));
        let curves = near.filter_map(|id| Some((id, self.document.get(id)?.as_curve()?)));
        let mut around: Vec<(Id, &Curve)> =
            curves.filter(|(_, it)| sight.may_touch(it.spline().points().iter().copied())).collect();
        around.sort_unstable_by_key(|&(id, _)| id);
        let is_inside = |contours: &mut dyn Iterator<Item = &BSpline>, rule| {
            let turns: i32 = contours.map(|contour| winding(&on_screen(contour, view), pixel)).sum();
            if rule == FillRule::EvenOdd { turns % 2 != 0 } else { turns != 0 }
        };
        let shows = |clip: &[Region]| clip.iter().any(|region| is_inside(&mut region.contours.iter(), region.rule));
        let (id, curve) = around.chunk_by(|a, b| a.1.shares_path_with(b.1)).rev().find_map(|path| {
            let (rule, mut groups) = (path[0].1.fill()?.rule, path[0].1.group.iter().flat_map(Group::ancestors));
            let is_filled = is_inside(&mut path.iter().map(|(_, curve)| curve.spline()), rule);
            (is_filled && groups.all(|group| group.clip().is_none_or(shows))).then_some(path[0])
        })?;
        Some((id, view.point_at(pixel, curve.spline().points()[0])))
    }

    /// The objects that are drawn as themselves, and not by a part.
    pub fn selectable(&self) -> Vec<Id> {
        self.document.ids().filter(|&id| self.sets.shows(&self.document, id)).collect()
    }

    /// The objects within the box from one corner to the other. A box that was drawn leftwards takes those that it
    /// touches too, as in CAD programs.
    pub fn objects_in_box(&self, [from, to]: [DVec2; 2]) -> Vec<Id> {
        let (view, min, max) = (&self.navigation, from.min(to), from.max(to));
        let sight = Sight::new(view, from.midpoint(to), from.distance(to) / 2.0);
        let holds = |pixel: DVec2| (pixel.cmpge(min) & pixel.cmple(max)).all();
        let is_taken = |object: &Object| {
            if object.controls().iter().all(|&point| view.pixel(point).is_some_and(holds)) {
                return true;
            }
            let mut lines = object.outlines().into_iter().map(|outline| on_screen(&outline, view));
            if to.x < from.x {
                lines.any(|line| line.windows(2).any(|ends| touches([ends[0], ends[1]], min, max)))
            } else {
                lines.all(|line| !line.is_empty() && line.into_iter().all(holds))
            }
        };
        let mut ids = self.shown_near(&sight, usize::MAX);
        ids.retain(|&id| self.document.get(id).is_some_and(is_taken));
        ids
    }

    /// The objects that may be in the window, or some of them if they are more than `most`.
    pub fn objects_in_view(&self, most: usize) -> Vec<Id> {
        let half = self.navigation.viewport.as_dvec2() / 2.0;
        self.shown_near(&Sight::new(&self.navigation, half, half.length()), most)
    }

    /// In drawing order.
    fn shown_near(&self, sight: &Sight, most: usize) -> Vec<Id> {
        let mut ids =
            Vec::from_iter(self.sets.near(sight).take(most).filter(|&id| self.sets.shows(&self.document, id)));
        ids.sort_unstable();
        ids
    }
}

/// A curve's pixels, to within about one. What is behind the eye is left out.
fn on_screen(spline: &BSpline, view: &Navigation) -> Vec<DVec2> {
    let mut pixels = Vec::new();
    for segment in spline.bezier_segments().iter() {
        let length: f64 = segment.controls().windows(2).map(|pair| pair[0].position.distance(pair[1].position)).sum();
        // A chord's error falls with the square of the number of steps.
        let wanted = (length / view.pixel_size(segment.start()).abs()).sqrt().ceil();
        let steps = if segment.degree() == 1 { 1 } else { wanted.clamp(2.0, MOST_STEPS) as u32 };
        pixels.extend((0..=steps).filter_map(|i| view.pixel(segment.eval(f64::from(i) / f64::from(steps)))));
    }
    pixels
}

/// How often a polygon winds round `point`.
fn winding(polygon: &[DVec2], point: DVec2) -> i32 {
    let turn = |(&a, &b): (&DVec2, &DVec2)| match (a.y <= point.y, b.y <= point.y, (b - a).perp_dot(point - a) > 0.0) {
        (true, false, true) => 1,
        (false, true, false) => -1,
        _ => 0,
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(turn).sum()
}

/// Whether a line meets a box: neither the box's axes nor the line's normal part them.
fn touches([a, b]: [DVec2; 2], min: DVec2, max: DVec2) -> bool {
    let normal = (b - a).perp();
    (a.min(b).cmple(max) & a.max(b).cmpge(min)).all()
        && normal.dot(min.midpoint(max) - a).abs() <= normal.abs().dot(max - min) / 2.0
}
