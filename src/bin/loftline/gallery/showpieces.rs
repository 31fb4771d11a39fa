//! Scenes that show what can be drawn.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use loftline::glam::{DVec3, dvec2, dvec3};
use loftline::scene::{Cap, Color, Compound, Curve, Fill, FillRule, Group, Join, Region, Scene, Shading, Shape, Width};
use loftline::spline::BSpline;

use super::{BLUE, CORAL, Content, GOLD, GREY, TEAL, VIOLET, captioned, named, named_spline, pen, plane, showing};
use crate::overlay::{Arguments, Caption, Show, mix};

const SPECTRUM: [Color; 5] = [TEAL, BLUE, VIOLET, CORAL, GOLD];

/// The colour at `t` from 0 to 1 along the spectrum.
fn hue(t: f64) -> Color {
    let place = t.clamp(0.0, 1.0) * (SPECTRUM.len() - 1) as f64;
    let index = (place as usize).min(SPECTRUM.len() - 2);
    mix(SPECTRUM[index], SPECTRUM[index + 1], place - index as f64)
}

/// A ribbon of curves lofted about one master curve, twisting as it goes.
pub fn loft() -> Result<Content> {
    const STRANDS: u8 = 72;
    let lesson = "Every line here is a B-spline, cut into straight pieces on the GPU for this very view. Scroll to zoom \
                  as far as you like, drag the background to pan, drag a ringed point to reshape its curve, or click \
                  another curve. Next starts a short tour; drop a file on the window to open it.";
    let spine =
        plane(&[(0.0, 2.2), (2.6, 8.6), (6.4, 7.4), (7.0, -0.4), (11.4, 0.0), (12.4, 8.2), (16.0, 6.2)], (0.0, 0.0));
    let spread =
        plane(&[(0.1, -0.9), (-1.6, 2.6), (2.9, 1.7), (-3.0, -1.3), (1.2, -2.6), (2.6, -2.4), (-0.2, 2.2)], (0.0, 0.0));
    let swell =
        plane(&[(0.0, 0.0), (1.2, -1.4), (-0.6, 1.8), (1.4, 1.6), (1.8, 0.4), (-1.8, 1.0), (0.3, 0.0)], (0.0, 0.0));
    let mut curves = Vec::new();
    for strand in 0..STRANDS {
        let t = f64::from(strand) / f64::from(STRANDS - 1);
        let (across, bulge) = (2.0 * t - 1.0, (PI * (2.0 * t - 1.0)).sin());
        let points = (0..spine.len()).map(|i| spine[i] + spread[i] * across + swell[i] * bulge * 0.5).collect();
        let mut curve = named_spline(&format!("Strand {strand}"), &BSpline::clamped(3, points)?, BLUE)?;
        curve.style = pen(hue(t).with_alpha(215), 1.2);
        curve.layer = Some("Strands".to_owned());
        curves.push(curve);
    }
    let mut master = named_spline("Master curve", &BSpline::clamped(3, spine)?, BLUE)?;
    (master.style.color, master.layer) = (None, Some("Master".to_owned()));
    curves.push(master);
    let overlays = Arguments { curve: Some(STRANDS.into()), ..showing(&[Show::Polygon, Show::Influence]) };
    Ok((lesson, Scene::new(curves), overlays))
}

pub fn families() -> Result<Content> {
    let lesson = "The same seven points, read in eight ways. Some families pass through their points and others only \
                  follow them; all become one kind of B-spline, exactly. Drag any point, or select a curve and change \
                  its Family.";
    let outline = [(0.0, 0.0), (0.5, 2.0), (1.7, 2.8), (2.5, 1.5), (3.3, 0.4), (4.4, 1.0), (5.0, 2.8)];
    let at = |i: u8| plane(&outline, (f64::from(i % 3) * 6.6, f64::from(i / 3) * -4.4));
    let tangents =
        plane(&[(0.0, 3.0), (1.0, 2.0), (3.0, 0.0), (0.0, -2.4), (2.4, 0.0), (0.6, 2.0), (2.4, 0.0)], (0.0, 0.0));
    let basis = [[-1.0, 3.0, -3.0, 1.0], [3.0, -6.0, 3.0, 0.0], [-3.0, 0.0, 3.0, 0.0], [1.0, 4.0, 1.0, 0.0]];
    let basis = basis.map(|row| row.map(|entry| entry / 6.0));
    let curves = vec![
        named_spline("B-spline", &BSpline::clamped(3, at(0))?, BLUE)?,
        named("Bézier", Shape::Bezier { degree: None, points: at(1), weights: None }, VIOLET)?,
        named("Basis matrix", Shape::Matrix { basis, step: 1, points: at(2) }, CORAL)?,
        named("Hermite", Shape::Hermite { points: at(3), tangents }, GOLD)?,
        named("Catmull-Rom", Shape::CatmullRom { points: at(4), tension: 0.5, alpha: 0.0, closed: false }, TEAL)?,
        named("Natural", Shape::Natural { points: at(5), closed: false }, BLUE)?,
        named("Lagrange", Shape::Lagrange { points: at(6) }, CORAL)?,
        named("Polyline", Shape::Polyline { points: at(7), closed: false }, GREY)?,
    ];
    Ok((lesson, Scene::new(curves), captioned(Caption::Family, &[Show::Polygon])))
}

pub fn strokes() -> Result<Content> {
    let lesson = "Strokes have caps, joins, dashes, gradients and tapers. A width in pixels stays the same as you zoom; \
                  one in the drawing's units grows with it. Select a curve and open Style to change any of them.";
    let styles = [
        ("Round", pen(BLUE, 16.0)),
        ("Miter, square", pen(TEAL, 16.0).with_join(Join::Miter).with_cap(Cap::Square)),
        ("Bevel, butt", pen(VIOLET, 16.0).with_join(Join::Bevel).with_cap(Cap::Butt)),
        ("Dashes", pen(GOLD, 4.0).with_dash([16.0, 9.0, 0.0, 9.0])),
        ("Gradient, taper", pen(BLUE, 20.0).with_gradient(SPECTRUM).with_taper([0.1, 1.0, 0.1])),
        ("Drawing units", pen(CORAL, 1.0).with_width(Width::Model(0.2))),
    ];
    let curves = (0..).zip(styles).map(|(i, (name, style))| {
        let offset = (f64::from(i % 3) * 6.0, f64::from(i / 3) * -4.6);
        let points = plane(&[(0.0, 0.2), (1.5, 3.0), (3.0, 0.0), (4.5, 2.8)], offset);
        let shape = match i {
            0..3 => Shape::Polyline { points, closed: false },
            _ => Shape::Natural { points, closed: false },
        };
        Ok(named(name, shape, BLUE)?.with_style(style))
    });
    Ok((lesson, Scene::new(curves.collect::<Result<_>>()?), showing(&[Show::Names])))
}

/// Strands laid round a trefoil knot.
pub fn rope() -> Result<Content> {
    const STRANDS: u8 = 20;
    const POINTS: u8 = 72;
    let lesson = "Twenty periodic B-splines wind round a trefoil knot. The tolerance holds in pixels after the \
                  perspective, so near strands get more lines than far ones. Drag to orbit, and hold Shift to pan. \
                  A point moves in the plane of the screen.";
    let strand = |strand: u8| {
        let share = f64::from(strand) / f64::from(STRANDS);
        let point = |i: u8| {
            let t = f64::from(i) * TAU / f64::from(POINTS);
            let outward = dvec3((2.0 * t).cos(), (2.0 * t).sin(), 0.0);
            let normal = outward * (3.0 * t).cos() + DVec3::Z * (3.0 * t).sin();
            let along = DVec3::Z.cross(outward) * 2.0 * (2.2 + (3.0 * t).cos())
                + (DVec3::Z * (3.0 * t).cos() - outward * (3.0 * t).sin()) * 3.0;
            let (sin, cos) = (share * TAU + 4.0 * t).sin_cos();
            outward * 2.2 + normal + (normal * cos + along.normalize().cross(normal) * sin) * 0.42
        };
        let spline = BSpline::uniform_periodic(3, (0..POINTS).map(point).collect())?;
        Ok(Curve::from(spline).with_style(pen(hue(1.0 - (2.0 * share - 1.0).abs()), 2.2)))
    };
    Ok((lesson, Scene::new((0..STRANDS).map(strand).collect::<Result<_>>()?), showing(&[])))
}

/// Plain knitting, in yarn of three plies.
pub fn knitting() -> Result<Content> {
    const ROWS: u8 = 6;
    const PLIES: u8 = 3;
    const STITCHES: u8 = 5;
    const POINTS_PER_STITCH: u8 = 28;
    let lesson = "Each ply of this yarn is one B-spline, stroked as a lit tube. No mesh is made: the stroke works out a \
                  tube's normal and depth at every pixel, so the plies shade and hide each other at any zoom. Drag to \
                  orbit. Hair and yarn files open the same way.";
    let ply = |row: u8, ply: u8| {
        // A row swings up and down once to a stitch, and twice sideways and through the cloth, which makes its loops.
        let yarn =
            |t: f64| dvec3(t + 1.5 * (2.0 * t).sin(), 4.0 * t.cos() + 4.5 * f64::from(row), 1.2 * (2.0 * t).cos());
        let point = |i: u8| {
            let t = f64::from(i) * TAU / f64::from(POINTS_PER_STITCH);
            let along = (yarn(t + 0.01) - yarn(t - 0.01)).normalize();
            let across = along.cross(DVec3::Z).normalize();
            let (sin, cos) = (4.0 * t + TAU * f64::from(ply) / f64::from(PLIES)).sin_cos();
            yarn(t) + (across * cos + along.cross(across) * sin) * 0.42
        };
        let spline = BSpline::clamped(
            3,
            (0..=STITCHES * POINTS_PER_STITCH).map(point).map(|it| dvec3(it.x, -it.z, it.y)).collect(),
        )?;
        let style = pen(hue(f64::from(row) / f64::from(ROWS - 1)), 1.0).with_width(Width::Model(0.8)).with_lit(true);
        Ok(Curve::from(spline).with_style(style))
    };
    let plies = (0..ROWS * PLIES).map(|index| ply(index / PLIES, index % PLIES));
    Ok((lesson, Scene::new(plies.collect::<Result<_>>()?), showing(&[])))
}

/// A boat at sunset, seen through a porthole.
pub fn porthole() -> Result<Content> {
    let lesson = "Closed curves can be filled, with a colour or a gradient. The sea is three translucent waves, a circle \
                  clips the view, and the ring and its rivet holes are one path under the even-odd rule. Click an \
                  outline and drag its points: the fill follows.";
    let circle = |x: f64, y: f64, radius: f64| BSpline::circle(dvec3(x, y, 0.0), radius);
    let view = Group::new(None, 1.0, Some(vec![Region::new(vec![circle(0.0, 0.0, 9.2)?], FillRule::NonZero)]))?;
    let filled = |name: &str, outline: &BSpline, fill: Fill| -> Result<Curve> {
        Ok(named_spline(name, outline, GREY)?.with_fill(fill).with_stroked(false).with_group(view.clone()))
    };
    let quadratics =
        |points: &[(f64, f64)]| BSpline::bezier_chain(2, plane(&[points, &points[..1]].concat(), (0.0, 0.0)));
    let (plain, cream) = (|color| Fill::default().with_color(color), Color::rgb(0xff, 0xf1, 0xd6));
    let sky = Shading::linear(dvec2(0.0, -3.0), dvec2(0.0, 9.0), [(0.0, GOLD), (0.4, CORAL), (1.0, VIOLET)]);
    let glow = Shading::radial(
        dvec2(-4.0, 0.0),
        4.5,
        [(0.42, cream), (0.46, cream.with_alpha(110)), (1.0, cream.with_alpha(0))],
    );
    let mainsail = quadratics(&[(2.2, -1.0), (2.8, 3.0), (2.2, 6.8), (5.8, 3.6), (6.2, -1.0), (4.2, -0.5)])?;
    let jib = quadratics(&[(1.8, -1.0), (1.2, 2.4), (1.8, 5.8), (-1.0, 2.8), (-1.4, -1.0), (0.2, -0.6)])?;
    let hull = quadratics(&[(-2.0, -1.3), (2.4, -1.8), (6.8, -1.4), (6.2, -3.8), (2.6, -3.8), (-0.8, -3.8)])?;
    let mut curves = vec![
        filled("Sky", &circle(0.0, 0.0, 9.5)?, Fill::default().with_shading(sky))?,
        filled("Sun", &circle(-4.0, 0.0, 4.5)?, Fill::default().with_shading(glow))?,
        filled("Mainsail", &mainsail, plain(cream))?,
        filled("Jib", &jib, plain(cream.with_alpha(215)))?,
        filled("Hull", &hull, plain(Color::rgb(0x3a, 0x2c, 0x5a)))?,
    ];
    for (wave, color) in (0..).zip([BLUE, TEAL, Color::rgb(0x1d, 0x4f, 0x9c)]) {
        let height = |i: i32| -2.9 - 1.7 * f64::from(wave) + if (i + wave) % 2 == 0 { 0.9 } else { -0.9 };
        let crest = (-4..=4).map(|i| (f64::from(i) * 2.6, height(i)));
        let outline: Vec<_> = crest.chain([(10.4, -10.0), (-10.4, -10.0)]).collect();
        let outline = BSpline::uniform_periodic(2, plane(&outline, (0.0, 0.0)))?;
        curves.push(filled(&format!("Wave {}", wave + 1), &outline, plain(color.with_alpha(205)))?);
    }
    let ring = Compound::new(plain(GOLD).with_rule(FillRule::EvenOdd));
    let rivets =
        (0..12).map(|i| (f64::from(i) * TAU / 12.0).sin_cos()).map(|(y, x)| ("Rivet hole", x * 9.8, y * 9.8, 0.3));
    for (name, x, y, radius) in
        [("Ring, outside", 0.0, 0.0, 10.6), ("Ring, inside", 0.0, 0.0, 9.0)].into_iter().chain(rivets)
    {
        curves.push(named_spline(name, &circle(x, y, radius)?, GOLD)?.with_compound(ring.clone()).with_stroked(false));
    }
    Ok((lesson, Scene::new(curves), showing(&[])))
}
