//! What is under the pointer.

use super::{Editor, Navigation};
use crate::viewer::model::{Handle, Id, Selection};
use loftline::ViewSettings;
use loftline::glam::{DVec2, DVec3};
use loftline::surface::{BSplineSurface, Direction};

/// How near the pointer must come to a handle and to a curve, in pixels.
const HANDLE_REACH: f64 = 9.0;
const CURVE_REACH: f64 = 6.0;

/// A surface is met as a grid of this many cells to a span each way, and at most so many in all each way.
const CELLS_PER_SPAN: usize = 6;
const MOST_CELLS: usize = 48;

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
            (distance <= HANDLE_REACH).then_some((distance, Pick { what, point, parameter: None, is_inside: false }))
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
        let view = &self.navigation;
        let settings = ViewSettings::new(view.camera.clip_from_model(view.aspect(), self.sets.bounds()), view.viewport);
        let hit = self.sets.curves.pick(&settings, pixel, CURVE_REACH)?;
        let id = self.sets.owner(hit.curve)?;
        let point = self.document.get(id)?.as_curve()?.spline().eval(hit.parameter).ok()?;
        Some(Pick { what: Selection { id, handle: None }, point, parameter: Some(hit.parameter), is_inside: false })
    }

    fn pick_surface(&self, pixel: DVec2) -> Option<Pick> {
        if self.sets.surfaces.is_empty() {
            return None;
        }
        let surfaces = self.document.visible_objects().filter_map(|(id, object)| Some((id, object.as_surface()?)));
        let hits = surfaces.flat_map(|(id, surface)| {
            let points = crossings(surface.spline(), &self.navigation, pixel).into_iter();
            points.map(move |point| Pick {
                what: Selection { id, handle: None },
                point,
                parameter: None,
                is_inside: false,
            })
        });
        let nearness = |pick: &Pick| pick.point.dot(self.navigation.toward_eye());
        hits.max_by(|a, b| nearness(a).total_cmp(&nearness(b)))
    }
}

/// Roughly where the line of sight through `pixel` meets a surface.
fn crossings(surface: &BSplineSurface, view: &Navigation, pixel: DVec2) -> Vec<DVec3> {
    let beside =
        |side: fn(DVec2) -> bool| surface.points().iter().all(|&it| view.pixel(it).is_some_and(|it| side(it - pixel)));
    if beside(|it| it.x < 0.0) || beside(|it| it.x > 0.0) || beside(|it| it.y < 0.0) || beside(|it| it.y > 0.0) {
        return Vec::new();
    }
    let [us, vs] = Direction::BOTH.map(|direction| {
        let knots = surface.knots(direction);
        let ([start, end], cells) = (knots.domain(), (knots.spans().count() * CELLS_PER_SPAN).min(MOST_CELLS));
        (0..=cells).map(|i| (start + (end - start) * i as f64 / cells as f64).min(end)).collect::<Vec<_>>()
    });
    let sample = |u, v| surface.eval(u, v).ok().and_then(|point| Some((view.pixel(point)? - pixel, point)));
    let grid: Vec<Vec<_>> = us.iter().map(|&u| vs.iter().map(|&v| sample(u, v)).collect()).collect();
    let cells = grid.windows(2).flat_map(|rows| rows[0].windows(2).zip(rows[1].windows(2)));
    let triangles = cells.flat_map(|(near, far)| [[near[0], near[1], far[0]], [far[1], far[0], near[1]]]);
    let crossing = |[a, b, c]: [Option<(DVec2, DVec3)>; 3]| {
        let (a, b, c) = (a?, b?, c?);
        let areas = DVec3::new(b.0.perp_dot(c.0), c.0.perp_dot(a.0), a.0.perp_dot(b.0));
        let shares = areas / areas.element_sum();
        shares.cmpge(DVec3::ZERO).all().then(|| a.1 * shares.x + b.1 * shares.y + c.1 * shares.z)
    };
    triangles.filter_map(crossing).collect()
}
