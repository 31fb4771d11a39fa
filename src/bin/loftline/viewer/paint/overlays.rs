//! What is drawn under and over the scene: the grid, the highlights and the overlays.

use loftline::glam::DVec3;
use loftline::scene::Curve;
use loftline::spline::BSpline;

use super::highlights;
use crate::common::tessellation::DEFAULT_TOLERANCE_PIXELS;
use crate::overlay::{Show, Sketch};
use crate::viewer::appearance::Appearance;
use crate::viewer::editor::Editor;
use crate::viewer::model::{Object, Selection};

/// The alpha of a grid line, and of one along an axis.
const GRID_ALPHA: f64 = 34.0;
const AXIS_ALPHA: f64 = 80.0;

/// The tolerance that the grid and the overlays are drawn to, in pixels, whatever the scene's is.
pub const FINE: f64 = DEFAULT_TOLERANCE_PIXELS;

/// Names are looked for only among so many of the curves in view: more could not be read.
const MOST_NAMED: usize = 2_000;

/// The grid: on the plane that the camera faces, or else a floor under the scene that fades into the distance.
pub fn grid(editor: &Editor, appearance: &Appearance) -> Vec<Curve> {
    let (view, palette) = (&editor.navigation, appearance.palette);
    let (step, mut middle) = (view.grid_step(), view.camera.target);
    let normal = view.facing_axis().filter(|_| view.is_flat());
    let reach = view.camera.height * if normal.is_some() { view.aspect().hypot(1.0) / 2.0 } else { 0.8 };
    if normal.is_none() {
        middle.z = editor.sets.bounds().map_or(0.0, |bounds| bounds.min.z);
    }
    let axes = [1, 2].map(|turn| (normal.unwrap_or(2) + turn) % 3);
    let mut lines = Vec::new();
    for [across, along] in [axes, [axes[1], axes[0]]] {
        let (nearest, count) = ((middle[across] / step).round(), (reach / step).ceil() as i32);
        for index in (-count..=count).map(|offset| nearest + f64::from(offset)) {
            let (mut center, half) = (middle, DVec3::AXES[along] * reach);
            center[across] = index * step;
            let alpha = if index == 0.0 { AXIS_ALPHA } else { GRID_ALPHA };
            let mut style = Sketch::pen(palette.muted.with_alpha(alpha as u8), 1.0);
            if normal.is_none() {
                let fade = |t: f64| (1.0 - (center + half * t).distance(middle) / reach).max(0.0) * alpha * 2.0;
                style.gradient = (-4..=4).map(|i| palette.muted.with_alpha(fade(f64::from(i) / 4.0) as u8)).collect();
            }
            lines.extend(BSpline::line(center - half, center + half).map(|line| Curve::from(line).with_style(style)));
        }
    }
    lines
}

/// The overlays that the user asked for, as they also go into an exported picture.
pub fn explanations(editor: &Editor, appearance: &Appearance) -> Sketch {
    let view = &editor.navigation;
    let mut sketch = Sketch::new(view.camera, view.viewport, appearance.palette);
    sketch.legend(editor.analysis().filter(|_| !editor.is_comparing()), editor.document.units());
    let selection = editor.document.selection();
    for (id, object) in editor.explained() {
        let selection = selection.filter(|selection| selection.id == id);
        match object {
            _ if editor.is_comparing() && selection.is_none() => {}
            // Any more would bury the vertices that are being compared.
            Object::Curve(curve) if editor.is_comparing() => {
                sketch.explain(curve, editor.shows(Show::Polygon).then_some(Show::Polygon).as_slice(), None);
            }
            Object::Curve(curve) => {
                sketch.explain(curve, &editor.show, selection.and(editor.focus()));
            }
            Object::Surface(surface) if editor.shows(Show::Net) => sketch.net(surface.spline()),
            Object::Surface(_) => {}
        }
    }
    if editor.shows(Show::Names) && !editor.is_comparing() {
        let curves =
            editor.objects_in_view(MOST_NAMED).into_iter().filter_map(|id| editor.document.get(id)?.as_curve());
        curves.filter(|curve| curve.name.is_some()).for_each(|curve| sketch.name(curve, editor.study.caption));
    }
    if let Some((handle, position)) = editor.document.selected_handle() {
        sketch.chosen(position);
        let control = editor.document.selected_curve().and_then(|curve| curve.spline().points().get(handle.index()));
        if editor.shows(Show::Basis) && control == Some(&position) {
            sketch.dot(position, appearance.palette.of_point(handle.index()), 9.0);
        }
    }
    sketch
}

/// Everything that goes on top of the scene in the window.
pub fn on_top(editor: &Editor, appearance: &Appearance) -> Vec<Curve> {
    let (document, view, palette) = (&editor.document, &editor.navigation, appearance.palette);
    let mut under = Sketch::new(view.camera, view.viewport, palette);
    let hover = editor.pointer.hover.map(|pick| pick.what);
    highlights::draw(&mut under, editor, appearance);
    if let Some(Selection { id, handle: Some(handle) }) = hover
        && let Some(position) = document.get(id).and_then(|object| object.position(handle))
    {
        under.dot(position, palette.accent.with_alpha(90), 21.0);
    }
    if let Some(points) = document.draft() {
        draft(&mut under, editor, points);
    }
    let mut curves = under.finish();
    curves.extend(explanations(editor, appearance).finish());
    curves
}

/// The curve that is being drawn, as it would be after a click where the pointer is.
fn draft(sketch: &mut Sketch, editor: &Editor, placed: &[DVec3]) {
    let (document, palette) = (&editor.document, sketch.palette);
    let (stride, thin) = (if document.is_pen_draft() { 3 } else { 1 }, Sketch::pen(palette.muted, 1.0));
    let mut points = placed.to_vec();
    match editor.pointer.snap.map(|snap| snap.point) {
        Some(next) if placed.iter().nth_back(stride / 2) == Some(&next) => {}
        Some(next) if stride == 3 && placed.get(1) == Some(&next) => points.extend_from_within(..3),
        next => points.extend(next.into_iter().flat_map(|next| vec![next; stride])),
    }
    if document.is_pen_draft() {
        for &[arriving, anchor, leaving] in points.as_chunks().0 {
            if arriving != anchor {
                sketch.path([arriving, leaving], false, thin.clone());
                [arriving, leaving].into_iter().for_each(|handle| sketch.dot(handle, palette.accent, 6.0));
            }
            sketch.ring(anchor, palette.accent);
        }
    } else {
        sketch.path(points.iter().copied(), false, thin);
        points.iter().for_each(|&point| sketch.ring(point, palette.accent));
    }
    if let Some(spline) =
        document.draft_shape(editor.draft_family, &points).ok().and_then(|shape| shape.to_spline().ok())
    {
        sketch.stroke(spline, Sketch::pen(palette.accent, 2.5));
    }
}
