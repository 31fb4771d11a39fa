//! What pressing, dragging and scrolling on the canvas do.

use super::picking::Pick;
use super::{Editor, Navigation};
use anyhow::Result;
use loftline::glam::{DVec2, DVec3};

/// A press becomes a drag once it has moved this many pixels, so that an unsteady click changes nothing.
const DRAG_THRESHOLD: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Primary,
    Middle,
    Secondary,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Drag {
    Pan,
    Orbit,
    /// The point at the parameter, which was this at the press.
    Marker(f64),
    /// The selected handle, or the whole selected curve, held at `start` and moved so far.
    Move {
        start: DVec3,
        moved: DVec3,
        grip: DVec2,
    },
}

#[derive(Clone, Copy, Debug)]
struct Press {
    button: Button,
    shift: bool,
    pick: Option<Pick>,
    drag: Drag,
    last: DVec2,
    dragging: bool,
    /// The view at the press.
    view: Navigation,
}

#[derive(Default)]
pub struct Pointer {
    /// Where it is on the canvas, if it is there.
    pub pixel: Option<DVec2>,
    pub hover: Option<Pick>,
    press: Option<Press>,
}

impl Pointer {
    pub fn is_pressed(&self) -> bool {
        self.press.is_some()
    }

    pub fn is_dragging(&self) -> bool {
        self.press.is_some_and(|press| press.dragging)
    }

    /// Lets go without a click.
    pub fn cancel(&mut self) {
        self.press = None;
    }
}

impl Editor {
    /// What a click at `pixel` would select.
    pub fn pick(&self, pixel: DVec2) -> Option<Pick> {
        if self.document.draft().is_some() { None } else { self.pick_among(pixel, self.is_comparing()) }
    }

    pub fn press(&mut self, button: Button, pixel: DVec2, shift: bool) {
        if self.pointer.is_pressed() {
            return;
        }
        self.document.end_gesture();
        let marker = self.parameter().filter(|_| button == Button::Primary && !shift && self.is_on_marker(pixel));
        let pick = if button == Button::Primary && !shift && marker.is_none() { self.pick(pixel) } else { None };
        let (view, document) = (&self.navigation, &mut self.document);
        let is_selected = |pick: &Pick| document.selection().is_some_and(|selection| selection.id == pick.what.id);
        // A curve must be selected before it can be dragged, or panning a dense drawing would keep moving its curves.
        let held = pick.filter(|pick| pick.what.handle.is_some() || (pick.parameter.is_some() && is_selected(pick)));
        let drag = match held {
            Some(Pick { what, point, .. }) => {
                document.select(what.id, what.handle);
                Drag::Move {
                    start: point,
                    moved: DVec3::ZERO,
                    grip: view.pixel(point).map_or(DVec2::ZERO, |at| at - pixel),
                }
            }
            None if shift || button == Button::Middle || (button == Button::Primary && view.is_flat()) => Drag::Pan,
            None => Drag::Orbit,
        };
        let drag = marker.map_or(drag, Drag::Marker);
        self.playing = self.playing.filter(|_| marker.is_none());
        self.pointer.press = Some(Press { button, shift, pick, drag, last: pixel, dragging: false, view: *view });
    }

    pub fn drag_to(&mut self, pixel: DVec2, along_axis: bool) -> Result<()> {
        let Some(press) = &mut self.pointer.press else { return Ok(()) };
        press.dragging |= pixel.distance(press.last) >= DRAG_THRESHOLD;
        if !press.dragging {
            return Ok(());
        }
        let (view, step) = (&mut self.navigation, pixel - std::mem::replace(&mut press.last, pixel));
        match &mut press.drag {
            Drag::Pan => view.pan(step),
            Drag::Orbit => view.orbit(step),
            Drag::Marker(_) => self.drag_marker(pixel),
            Drag::Move { start, moved, grip } => {
                let free = view.point_at(pixel + *grip, *start) - *start;
                let offset = if along_axis { view.along_axis(free) } else { free };
                match self.document.selected_handle() {
                    Some(_) => self.document.move_handle(*start + offset)?,
                    None => self.document.move_by(offset - *moved)?,
                }
                *moved = offset;
            }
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
        if press.dragging || button != Button::Primary || matches!(press.drag, Drag::Marker(_)) {
            return Ok(());
        }
        if self.document.draft().is_some() {
            self.extend_draft(press.last)?;
        } else if press.shift {
            self.add_point(press.last)?;
        } else if let Some(Pick { what, parameter, .. }) = press.pick {
            self.document.select(what.id, what.handle);
            parameter.inspect(|&parameter| self.set_parameter(parameter));
        } else if !self.is_comparing() && !self.is_teaching() {
            self.document.deselect();
        }
        Ok(())
    }

    /// Adds a point to the selected curve, as deep in the view as the point that is nearest on screen.
    fn add_point(&mut self, pixel: DVec2) -> Result<()> {
        let view = &self.navigation;
        let controls = self.document.selected().map(|object| object.controls()).unwrap_or_default();
        let seen = controls.iter().filter_map(|&point| Some((view.pixel(point)?.distance(pixel), point)));
        let nearest = seen.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(view.camera.target, |(_, point)| point);
        self.document.add_point_at(view.point_at(pixel, nearest))
    }

    fn extend_draft(&mut self, pixel: DVec2) -> Result<()> {
        let (view, Some(draft)) = (&self.navigation, self.document.draft()) else { return Ok(()) };
        // A second click on the last point, which is what a double click is, ends the curve.
        if draft.last().and_then(|&last| view.pixel(last)).is_some_and(|last| last.distance(pixel) < DRAG_THRESHOLD) {
            return self.finish_draft();
        }
        self.document.extend_draft(view.point_at(pixel, view.camera.target));
        Ok(())
    }

    pub fn zoom(&mut self, pixel: DVec2, factor: f64) {
        if self.navigation.is_perspective()
            && let Some(pick) = self.pick_among(pixel, false)
        {
            self.navigation.focus_on(pick.point);
        }
        self.navigation.zoom(pixel, factor);
    }
}
