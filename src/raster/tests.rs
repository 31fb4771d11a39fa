//! What the public function cannot choose: the instruction set, and how much work may wait.

use glam::{DVec3, dvec3, uvec2};

use super::*;
use crate::display::{CurveSet, SurfaceSet};
use crate::scene::{Curve, Fill, FillRule, Group, Region, Style, Width};
use crate::spline::BSpline;
use crate::surface::BSplineSurface;
use crate::view::Camera;

/// A ball among enough rings for several tasks, all in one clipped group.
fn picture(level: Level, most_bytes: usize) -> Picture {
    let clip = Region::new(vec![BSpline::circle(DVec3::ZERO, 0.9).unwrap()], FillRule::NonZero);
    let group = Group::new(None, 1.0, Some(vec![clip])).unwrap();
    let ring = |index: u8| {
        let at = f64::from(index);
        let style = Style::default().with_width(Width::Pixels(at % 5.0)).with_lit(index.is_multiple_of(3));
        let curve = Curve::from(BSpline::circle(dvec3(at.sin(), (1.7 * at).cos(), at / 255.0), 0.1).unwrap());
        curve
            .with_style(style)
            .with_fill(Fill::default().with_color(Color([index, 90, 200, index])))
            .with_group(group.clone())
    };
    let (mut curves, mut surfaces) = (CurveSet::of(&Vec::from_iter((0..=255).map(ring))).unwrap().0, SurfaceSet::new());
    assert!(curves.store.tasks().count() > 1);
    surfaces.insert(&BSplineSurface::sphere(DVec3::ZERO, 0.6).unwrap(), None).unwrap();
    let bounds = curves.bounds().zip(surfaces.bounds()).map(|(a, b)| a.union(b));
    let view = ViewSettings::new(Camera::default().clip_from_model(1.0, bounds), uvec2(150, 150));
    let layers = &mut [Layer::Surfaces(&mut surfaces), Layer::Curves(&mut curves)];
    draw(level, most_bytes, layers, &view, Color::rgb(255, 255, 255)).unwrap()
}

#[test]
fn painting_as_the_work_comes_gives_the_same_bytes() {
    assert!(picture(Level::new(), 0) == picture(Level::new(), queue::MOST_BYTES));
}

/// It rounds a product before it adds, where newer ones do not.
#[test]
fn the_oldest_instruction_set_gives_the_same_picture_but_for_rounding() {
    let [oldest, best] = [Level::baseline(), Level::new()].map(|level| picture(level, queue::MOST_BYTES).rgba);
    assert!(oldest.iter().zip(best).filter(|&(a, b)| a.abs_diff(b) > 2).count() <= 8);
}
