//! The room that curves take in a picture: with the width of their strokes, and without what is clipped away.

use std::f64::consts::SQRT_2;

use loftline::glam::DVec3;
use loftline::scene::{Cap, Curve, Group, Join, Scene, Width};
use loftline::spline::{BezierSegment, Bounds};

/// A box around what is drawn of `scene`, if a pixel is `pixel` long. With 0, widths in pixels take no room.
pub fn of_scene(scene: &Scene, pixel: f64) -> Option<Bounds> {
    let takes_other_room = |curve: &Curve| curve.group.is_some() || radius(curve, pixel) > 0.0;
    if !scene.curves.iter().any(takes_other_room) {
        return scene.bounds();
    }
    // Neighbours mostly share their group.
    let mut clip: Option<(&Group, Option<Bounds>)> = None;
    let curves = scene.curves.iter().filter_map(|curve| {
        let Some(group) = &curve.group else { return Some(of_curve(curve, pixel)) };
        clip = clip.filter(|(last, _)| last.is(group)).or_else(|| Some((group, shown_by(group))));
        overlap(of_curve(curve, pixel), clip?.1?)
    });
    let surfaces = scene.surfaces.iter().map(|surface| surface.spline().bounds());
    curves.chain(surfaces).chain(scene.assembly.bounds()).reduce(Bounds::union).or_else(|| scene.bounds())
}

/// A box around a curve's stroke. That of a flat curve stays in its plane, so that a drawing is still seen as one.
pub fn of_curve(curve: &Curve, pixel: f64) -> Bounds {
    let (Bounds { min, max }, radius) = (curve.spline().bounds(), radius(curve, pixel));
    let reach = radius * if curve.style.cap == Cap::Square { SQRT_2 } else { 1.0 };
    let room = DVec3::new(reach, reach, if min.z == max.z { 0.0 } else { reach });
    let bounds = Bounds { min: min - room, max: max + room };
    if curve.style.join != Join::Miter || radius == 0.0 {
        return bounds;
    }
    let form = curve.spline().bezier_segments();
    let next = form.iter().skip(1).chain(form.iter().take(usize::from(form.is_closed())));
    let tips =
        form.iter().zip(next).filter_map(|(a, b)| Some(b.start() + radius * miter(a, b, curve.style.miter_limit)?));
    tips.map(Bounds::at).fold(bounds, Bounds::union)
}

/// Half the stroke's greatest width.
pub fn radius(curve: &Curve, pixel: f64) -> f64 {
    let widest = curve.style.taper.iter().copied().reduce(f64::max).unwrap_or(1.0);
    match curve.style.width {
        _ if !curve.is_stroked => 0.0,
        Width::Pixels(width) => width / 2.0 * widest * pixel,
        Width::Model(width) => width / 2.0 * widest,
    }
}

/// From the corner between two segments to the tip of its miter, in radii, unless that is past the limit.
fn miter(arriving: BezierSegment<'_>, leaving: BezierSegment<'_>, limit: f64) -> Option<DVec3> {
    let into = arriving.controls().iter().rev().find_map(|point| (arriving.end() - point.position).try_normalize())?;
    let out = leaving.controls().iter().find_map(|point| (point.position - leaving.start()).try_normalize())?;
    let length = 2.0 / (into + out).length();
    (length <= limit).then(|| (into - out).normalize_or_zero() * length)
}

/// A box around what the clips of a group and of those around it leave, if they leave anything.
fn shown_by(group: &Group) -> Option<Bounds> {
    let everywhere = Bounds { min: DVec3::NEG_INFINITY, max: DVec3::INFINITY };
    group.ancestors().filter_map(Group::clip).try_fold(everywhere, |shown, regions| {
        let contours = regions.iter().flat_map(|region| &region.contours);
        overlap(shown, contours.map(|contour| contour.bounds()).reduce(Bounds::union)?)
    })
}

fn overlap(a: Bounds, b: Bounds) -> Option<Bounds> {
    Some(Bounds { min: a.min.max(b.min), max: a.max.min(b.max) }).filter(|both| both.min.cmple(both.max).all())
}
