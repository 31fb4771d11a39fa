//! What is under the pointer.

use loftline::ViewSettings;
use loftline::glam::{DVec2, DVec3};

use super::Editor;
use crate::viewer::model::{Handle, Id, Selection};

/// How near the pointer must come to a handle and to a curve, in pixels.
const HANDLE_REACH: f64 = 9.0;
const CURVE_REACH: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick {
    pub what: Selection,
    pub point: DVec3,
    /// The parameter, if it is a place on a curve.
    pub parameter: Option<f64>,
    /// Whether it is a place within the curve's fill.
    pub is_inside: bool,
}

impl Editor {
    /// The handle, else the curve, else the fill, else the surface at `pixel`. With `alone`, only the selected object counts.
    pub(super) fn pick_among(&self, pixel: DVec2, alone: bool) -> Option<Pick> {
        let selected = self.document.selection().map(|selection| selection.id);
        let counts = |pick: &Pick| !alone || Some(pick.what.id) == selected;
        let body = || self.pick_painted(pixel).or_else(|| self.pick_surface(pixel));
        self.pick_handle(pixel).filter(counts).or_else(body).filter(counts)
    }

    fn pick_handle(&self, pixel: DVec2) -> Option<Pick> {
        let shown = self.explained().into_iter().rev().filter(|(_, object)| self.shows_handles_of(object));
        let handles = shown.flat_map(|(id, object)| object.handles().into_iter().map(move |handle| (id, handle)));
        let measured = handles.filter_map(|(id, (handle, point)): (Id, (Handle, DVec3))| {
            let distance = self.navigation.pixel(point)?.distance(pixel);
            let what = Selection { id, handle: Some(handle) };
            // Of handles in one place, the one that is already selected wins, and then the selected object's.
            let distance = if Some(what) == self.document.selection() { distance - 1.0 } else { distance };
            (distance <= self.pointer.reach(HANDLE_REACH))
                .then_some((distance, Pick { what, point, parameter: None, is_inside: false }))
        });
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pick)| pick)
    }

    /// A curve is out of reach under a later path's fill, unless it is selected.
    fn pick_painted(&self, pixel: DVec2) -> Option<Pick> {
        let (document, fill) = (&self.document, self.fill_at(pixel));
        let shows = |curve: Id| {
            document.is_selected(curve)
                || fill.is_none_or(|(id, _)| id <= curve || document.path_of(id).contains(&curve))
        };
        let inside =
            |(id, point)| Pick { what: Selection { id, handle: None }, point, parameter: None, is_inside: true };
        self.pick_curve(pixel).filter(|pick| shows(pick.what.id)).or(fill.map(inside))
    }

    pub(super) fn pick_curve(&self, pixel: DVec2) -> Option<Pick> {
        let hit = self.sets.curves.pick(&self.view_settings(), pixel, self.pointer.reach(CURVE_REACH))?;
        let id = self.sets.owner(hit.curve)?;
        let point = self.document.get(id)?.as_curve()?.spline().eval(hit.parameter).ok()?;
        Some(Pick { what: Selection { id, handle: None }, point, parameter: Some(hit.parameter), is_inside: false })
    }

    fn pick_surface(&self, pixel: DVec2) -> Option<Pick> {
        let hit = self.sets.surfaces.pick_drawn(&self.view_settings(), pixel)?;
        let what = Selection { id: self.sets.surface_owner(hit.surface)?, handle: None };
        Some(Pick { what, point: hit.position, parameter: None, is_inside: false })
    }

    fn view_settings(&self) -> ViewSettings {
        let view = &self.navigation;
        ViewSettings::new(view.camera.clip_from_model(view.aspect(), self.sets.bounds()), view.viewport)
    }
}
