//! The frame around the selection in a flat view, whose grips scale and turn it.

use loftline::glam::{DAffine3, DVec2, DVec3, dvec2};
use loftline::spline::Bounds;

use super::{Editor, Navigation, SelectionKey, Tool};
use crate::viewer::model::arrange::{ROTATE, SCALE, rotation, stretch};

/// How far the frame stands off the selection, and the grip that turns it off the frame, in pixels.
const MARGIN: f64 = 8.0;
const STALK: f64 = 22.0;

/// How near the pointer must come to a grip, in pixels.
const GRIP_REACH: f64 = 7.0;

/// With Shift, a turn is a multiple of this many degrees.
const ANGLE_STEP: f64 = 15.0;

/// A drag scales by no less than this, since nothing can be made of a size of zero.
const LEAST_FACTOR: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    /// On a side or a corner: -1, 0 or 1 to the right and downwards.
    Scale(DVec2),
    Rotate,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    center: DVec3,
    /// To the right and downwards on screen, and how far the selection reaches along each.
    axes: [DVec3; 2],
    half: DVec2,
    /// The middle and half the size of what is drawn, in pixels.
    pub on_screen: [DVec2; 2],
}

impl Frame {
    fn around(bounds: Bounds, view: &Navigation) -> Option<Self> {
        let (center, axes) = (bounds.center(), DVec2::AXES.map(|axis| view.across(axis)));
        let half = DVec2::from(axes.map(|axis| axis.abs().dot(bounds.size()) / 2.0));
        Some(Self { center, axes, half, on_screen: [view.pixel(center)?, half / view.pixel_size(center) + MARGIN] })
    }

    /// Each grip and its pixel. There is none for a direction in which the selection has no size.
    pub fn grips(&self) -> impl Iterator<Item = (Grip, DVec2)> {
        let [middle, half] = self.on_screen;
        let sides = [-1.0, 0.0, 1.0].into_iter().flat_map(|x| [-1.0, 0.0, 1.0].map(|y| dvec2(x, y)));
        let usable =
            sides.filter(|&side| side != DVec2::ZERO && (side.cmpeq(DVec2::ZERO) | self.half.cmpgt(DVec2::ZERO)).all());
        let scaling = usable.map(move |side| (Grip::Scale(side), middle + side * half));
        scaling.chain([(Grip::Rotate, middle - dvec2(0.0, half.y + STALK))])
    }

    pub fn grip_at(&self, pixel: DVec2) -> Option<Grip> {
        self.grips().find(|(_, at)| at.distance(pixel) <= GRIP_REACH).map(|(grip, _)| grip)
    }

    /// The edit that dragging `grip` between two pixels makes. `is_strict` keeps proportions, or turns in steps.
    pub fn dragged(&self, grip: Grip, [from, to]: [DVec2; 2], is_strict: bool) -> (&'static str, DAffine3) {
        let ([middle, half], [right, down]) = (self.on_screen, self.axes);
        let Grip::Scale(side) = grip else {
            let degrees = (from - middle).angle_to(to - middle).to_degrees();
            let degrees = if is_strict { (degrees / ANGLE_STEP).round() * ANGLE_STEP } else { degrees };
            return (ROTATE, rotation(self.center, right.cross(down), degrees));
        };
        let growth = DVec2::select(side.cmpeq(DVec2::ZERO), DVec2::ZERO, side * (to - from) / (2.0 * (half - MARGIN)));
        let growth = if is_strict { DVec2::splat(growth.element_sum() / side.abs().element_sum()) } else { growth };
        let factors = (growth + 1.0).map(|factor| factor.abs().max(LEAST_FACTOR).copysign(factor));
        let fixed = self.center - right * side.x * self.half.x - down * side.y * self.half.y;
        (SCALE, stretch(fixed, right, factors.x) * stretch(fixed, down, factors.y))
    }
}

impl Editor {
    /// Whether the selection is handled as a whole, and not by its points.
    pub fn is_arranging(&self) -> bool {
        self.tool == Tool::Transform || self.document.selected_count() > 1
    }

    pub fn frame(&self) -> Option<Frame> {
        let is_shown = self.is_arranging() && self.navigation.is_flat() && !self.is_comparing();
        let has_grips = is_shown && matches!(self.tool, Tool::Select | Tool::Transform);
        Frame::around(has_grips.then(|| self.selected_bounds())??, &self.navigation)
    }

    pub fn selection_key(&self) -> SelectionKey {
        (self.document.revision(), self.document.whole_selection())
    }

    /// The document's, found again only when it can have changed.
    pub fn selected_bounds(&self) -> Option<Bounds> {
        let (key, mut known) = (self.selection_key(), self.known_bounds.borrow_mut());
        known.take_if(|(earlier, _)| *earlier != key);
        known.get_or_insert_with(|| (key, self.document.selected_bounds())).1
    }
}
