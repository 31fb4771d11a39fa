//! What pressing, dragging and scrolling on the canvas do.

use anyhow::Result;
use loftline::glam::{DAffine3, DVec2, DVec3};

use super::frame::{Frame, Grip};
use super::parts::PartHit;
use super::picking::Pick;
use super::{Editor, Navigation, Snap, SnapKind, Tool};
use crate::viewer::model::arrange::{Held, MOVE};
use crate::viewer::model::{Element, Id, PartSelection, Selection};

/// A press becomes a drag once it has moved this many pixels, so that an unsteady click changes nothing.
const DRAG_THRESHOLD: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Primary,
    Middle,
    Secondary,
}

/// The keys that change what the pointer does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Keys {
    pub shift: bool,
    pub command: bool,
    pub alt: bool,
}

#[derive(Clone, Debug)]
enum Drag {
    Pan,
    Orbit,
    /// The point at the parameter, which was this at the press.
    Marker(f64),
    /// A box that selects.
    Box,
    /// The selected objects, or else the selected handle, taken at `start`, which is `grip` pixels off the pointer.
    Move {
        held: Option<Held>,
        start: DVec3,
        grip: DVec2,
    },
    /// A grip of the selection's frame.
    Reshape {
        held: Held,
        frame: Frame,
        grip: Grip,
    },
    /// The handles of the anchor that the pen has just put down.
    Pull {
        anchor: DVec3,
    },
}

#[derive(Clone, Debug)]
struct Press {
    button: Button,
    keys: Keys,
    pick: Option<Pick>,
    drag: Drag,
    first: DVec2,
    last: DVec2,
    dragging: bool,
    /// The view at the press.
    view: Navigation,
}

#[derive(Default)]
pub struct Pointer {
    /// Where it is on the canvas, if it is there.
    pub pixel: Option<DVec2>,
    pub keys: Keys,
    /// Whether the last press was a finger's, which is blunt and has no other buttons.
    pub is_finger: bool,
    pub hover: Option<Pick>,
    pub part_hover: Option<PartHit>,
    /// The point that it would place, or has dragged something to.
    pub snap: Option<Snap>,
    press: Option<Press>,
}

impl Pointer {
    /// How near it must come to something, if a mouse must come within `pixels`.
    pub fn reach(&self, pixels: f64) -> f64 {
        if self.is_finger { 2.0 * pixels } else { pixels }
    }

    pub fn is_pressed(&self) -> bool {
        self.press.is_some()
    }

    pub fn is_dragging(&self) -> bool {
        self.press.as_ref().is_some_and(|press| press.dragging)
    }

    /// The corners of the box that is being drawn, with the one that it began at first.
    pub fn selecting_box(&self) -> Option<[DVec2; 2]> {
        let press = self.press.as_ref().filter(|press| press.dragging && matches!(press.drag, Drag::Box))?;
        Some([press.first, press.last])
    }

    /// Lets go without a click.
    pub fn cancel(&mut self) {
        self.press = None;
    }
}

impl Editor {
    /// What a click at `pixel` would select.
    pub fn pick(&self, pixel: DVec2) -> Option<Pick> {
        if self.is_placing() || self.tool == Tool::Pan { None } else { self.pick_among(pixel, self.is_comparing()) }
    }

    /// Finds what the pointer is over.
    pub fn hover(&mut self) {
        let (pixel, is_placing) = (self.pointer.pixel, self.is_placing());
        self.pointer.hover = pixel.and_then(|pixel| self.pick(pixel));
        let may_be_part = self.pointer.hover.is_none() && !is_placing && self.tool != Tool::Pan;
        self.pointer.part_hover = pixel.filter(|_| may_be_part).and_then(|pixel| self.pick_part(pixel));
        self.pointer.snap = pixel.filter(|_| is_placing).map(|pixel| self.placed_at(pixel));
    }

    pub fn press(&mut self, button: Button, pixel: DVec2) {
        if self.pointer.is_pressed() {
            return;
        }
        self.document.end_gesture();
        let (keys, view) = (self.pointer.keys, self.navigation);
        let pick = if button == Button::Primary { self.pick(pixel) } else { None };
        let drag = match button {
            Button::Secondary if !keys.shift => Drag::Orbit,
            Button::Primary if self.tool != Tool::Pan => self.take_hold(pixel, pick).unwrap_or_else(|| {
                // A box would end a lesson, which is about the curve that is selected.
                let selects = !self.is_placing() && !self.is_comparing() && (keys.shift || !self.is_teaching());
                let selects = selects && (!self.pointer.is_finger || self.tool == Tool::Transform);
                match (keys.shift || view.is_flat(), selects) {
                    (true, true) => Drag::Box,
                    (true, false) => Drag::Pan,
                    (false, _) => Drag::Orbit,
                }
            }),
            _ => Drag::Pan,
        };
        self.pointer.press = Some(Press { button, keys, pick, drag, first: pixel, last: pixel, dragging: false, view });
    }

    /// The edit that a press of the primary button begins, if any.
    fn take_hold(&mut self, pixel: DVec2, pick: Option<Pick>) -> Option<Drag> {
        if self.document.is_pen_draft() && !self.ends_draft(pixel) {
            let anchor = self.placed_at(pixel).point;
            self.document.place_anchor(anchor);
            return Some(Drag::Pull { anchor });
        }
        if !self.pointer.keys.shift && self.is_on_marker(pixel) {
            self.playing = None;
            return self.parameter().map(Drag::Marker);
        }
        if let Some((frame, grip)) = self.frame().and_then(|frame| Some((frame, frame.grip_at(pixel)?))) {
            return Some(Drag::Reshape { held: self.document.hold(), frame, grip });
        }
        let pick @ Pick { what, point, .. } = pick.filter(|_| !self.pointer.keys.shift)?;
        let (held, start) = if what.handle.is_some() {
            self.document.select(what.id, what.handle);
            (None, point)
        } else if self.document.is_selected(what.id)
            && (self.is_arranging() || pick.parameter.is_some() || pick.is_inside)
        {
            // Only what is selected can be dragged, or a box could not be begun in a dense drawing.
            self.document.select_handle(None);
            let own = self.is_snapping().then(|| self.snap_to_curves(pixel, |id| self.document.is_selected(id)));
            (Some(self.document.hold()), own.flatten().map_or(point, |snap| snap.point))
        } else {
            return None;
        };
        Some(Drag::Move { held, start, grip: self.navigation.pixel(start).map_or(DVec2::ZERO, |at| at - pixel) })
    }

    pub fn drag_to(&mut self, pixel: DVec2) -> Result<()> {
        let Some(mut press) = self.pointer.press.take() else { return Ok(()) };
        press.dragging |= pixel.distance(press.last) >= self.pointer.reach(DRAG_THRESHOLD);
        let result = if press.dragging { self.drag(&mut press, pixel) } else { Ok(()) };
        self.pointer.press = Some(press);
        result
    }

    fn drag(&mut self, press: &mut Press, pixel: DVec2) -> Result<()> {
        let (step, keys, view) =
            (pixel - std::mem::replace(&mut press.last, pixel), self.pointer.keys, self.navigation);
        let constrained = |offset: DVec3| if keys.command || keys.shift { view.along_axis(offset) } else { offset };
        self.pointer.snap = None;
        match press.drag {
            Drag::Pan => self.navigation.pan(step),
            Drag::Orbit => self.navigation.orbit(step),
            Drag::Box => {}
            Drag::Marker(_) => self.drag_marker(pixel),
            Drag::Move { ref held, start, grip } => {
                let snap = self.snap(pixel + grip, start, |id| !self.document.is_selected(id));
                // Sliding over a part is no reason to jump to its depth.
                let point = if matches!(snap.kind, SnapKind::Face(_)) {
                    view.point_at(pixel + grip, start)
                } else {
                    snap.point
                };
                let offset = constrained(point - start);
                self.pointer.snap = Some(snap).filter(|_| point == snap.point);
                match held {
                    Some(held) => self.document.transform_held(held, MOVE, &DAffine3::from_translation(offset))?,
                    None => self.document.move_handle(if offset == point - start { point } else { start + offset })?,
                }
            }
            Drag::Reshape { ref held, frame, grip } => {
                let (label, map) = frame.dragged(grip, [press.first, pixel], keys.shift);
                self.document.transform_held(held, label, &map)?;
            }
            Drag::Pull { anchor } => self.document.pull_handles(constrained(view.point_at(pixel, anchor) - anchor)),
        }
        Ok(())
    }

    /// Puts back what the drag that is going on has moved, be it on the canvas or in a panel, and lets go. Returns
    /// whether there was one.
    pub fn cancel_drag(&mut self) -> bool {
        let (press, was_editing) = (self.pointer.press.take(), self.document.is_in_gesture());
        if let Some(Press { mut view, .. }) = press {
            view.resize(self.navigation.viewport);
            self.navigation = view;
        }
        if let Some(Press { drag: Drag::Marker(parameter), .. }) = press {
            self.set_parameter(parameter);
        }
        self.document.cancel_gesture();
        press.is_some() || was_editing
    }

    pub fn release(&mut self, button: Button) -> Result<()> {
        let Some(press) = self.pointer.press.take_if(|press| press.button == button) else { return Ok(()) };
        self.document.end_gesture();
        match press.drag {
            Drag::Pull { .. } if self.document.is_draft_closed() => self.finish_draft()?,
            Drag::Pull { .. } | Drag::Reshape { .. } | Drag::Marker(_) => {}
            Drag::Box if press.dragging => match self.objects_in_box([press.first, press.last]) {
                ids if press.keys.shift => self.document.select_also(ids),
                ids => self.document.select_many(ids),
            },
            _ if press.dragging || button != Button::Primary || self.tool == Tool::Pan => {}
            _ if self.is_placing() => self.place(press.last)?,
            _ => self.click(&press)?,
        }
        self.document.end_gesture();
        Ok(())
    }

    fn click(&mut self, press: &Press) -> Result<()> {
        match press.pick {
            _ if press.keys.command && press.pick.is_none_or(|pick| pick.what.handle.is_none()) => {
                self.add_point(press.last)?
            }
            Some(pick) if press.keys.shift => self.document.toggle_selected(self.picked_ids(pick)),
            Some(pick) if pick.is_inside => self.document.select_many(self.picked_ids(pick)),
            Some(Pick { what: Selection { id, handle }, parameter, .. }) => {
                self.document.select(id, handle);
                parameter.inspect(|&parameter| self.set_parameter(parameter));
            }
            None if press.keys.shift || self.is_comparing() || self.is_teaching() => {}
            None => match self.pick_part(press.last).map(|hit| hit.what) {
                // A second click on a face or an edge takes its whole part.
                Some(what) if Some(what) == self.document.selected_part() => {
                    self.document.select_part(PartSelection { element: Element::Whole, ..what });
                }
                Some(what) => self.document.select_part(what),
                None => self.document.deselect(),
            },
        }
        Ok(())
    }

    /// A fill stands for its whole path, holes and all.
    pub fn picked_ids(&self, pick: Pick) -> Vec<Id> {
        if pick.is_inside { self.document.path_of(pick.what.id) } else { vec![pick.what.id] }
    }

    /// Adds a point to the selected curve, as deep in the view as the point that is nearest on screen.
    fn add_point(&mut self, pixel: DVec2) -> Result<()> {
        let view = &self.navigation;
        let controls = self.document.selected().map(|object| object.controls()).unwrap_or_default();
        let seen = controls.iter().filter_map(|&point| Some((view.pixel(point)?.distance(pixel), point)));
        let nearest = seen.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(view.camera.target, |(_, point)| point);
        self.document.add_point_at(view.point_at(pixel, nearest))
    }

    pub fn zoom(&mut self, pixel: DVec2, factor: f64) {
        let under =
            || self.pick_among(pixel, false).map(|pick| pick.point).or_else(|| Some(self.face_at(pixel)?.point));
        if let Some(point) = self.navigation.is_perspective().then(under).flatten() {
            self.navigation.focus_on(point);
        }
        self.navigation.zoom(pixel, factor);
    }
}
