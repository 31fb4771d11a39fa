//! Scenes of filled shapes, in pixels with y down, each with about a given number of segments.

use std::f64::consts::TAU;

use anyhow::Result;
use kurbo::{BezPath, Point};
use loftline::glam::{DAffine3, DVec2, DVec3, dvec2};
use loftline::scene::{Color, Compound, Curve, Fill};
use loftline::spline::BSpline;
use loftline::text::{Font, Fonts, Line};

use crate::workload::{Random, VIEWPORT};

const TEXT: &str =
    "The tolerance is a promise: between two vertices, a curve of any degree stays within 0.25 px of its line. ";

/// Closed curves of degree 3 at most, without weights, that the non-zero rule fills.
pub struct Shape {
    pub contours: Vec<BSpline>,
    pub color: Color,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shapes {
    /// A page of text, at the size that gives it that many segments.
    Page,
    /// Large translucent regions with winding borders, under many small opaque buildings.
    Map,
}

impl Shapes {
    pub const ALL: [Self; 2] = [Self::Page, Self::Map];

    pub fn name(self) -> &'static str {
        match self {
            Self::Page => "page",
            Self::Map => "map",
        }
    }

    pub fn build(self, segments: usize) -> Result<Vec<Shape>> {
        match self {
            Self::Page => page(segments),
            Self::Map => map(segments),
        }
    }
}

fn page(segments: usize) -> Result<Vec<Shape>> {
    const LEADING: f64 = 1.2;
    let (line, frame) = (Line::new(TEXT, &Font::default().with_fonts(Fonts::Embedded)), VIEWPORT.as_dvec2());
    let in_line: usize = line.glyphs.iter().flat_map(|glyph| glyph.contours.iter()).map(spans).sum();
    let em = (frame.element_product() * in_line as f64 / (segments as f64 * line.advance * LEADING)).sqrt();
    let (mut shapes, mut pen) = (Vec::new(), dvec2(0.0, em));
    for glyph in line.glyphs.iter().cycle() {
        if pen.x + glyph.advance * em > frame.x {
            pen = dvec2(0.0, pen.y + LEADING * em);
        }
        if pen.y > frame.y {
            break;
        }
        let place = DAffine3::from_translation(pen.extend(0.0)) * DAffine3::from_scale(DVec3::new(em, -em, 1.0));
        let contours = glyph.contours.iter().map(|contour| contour.transformed(&place)).collect::<Result<_, _>>()?;
        shapes.push(Shape { contours, color: Color::rgb(0, 0, 0) });
        pen.x += glyph.advance * em;
    }
    shapes.retain(|shape| !shape.contours.is_empty());
    Ok(shapes)
}

fn map(segments: usize) -> Result<Vec<Shape>> {
    const REGIONS: usize = 60;
    const WALLS: usize = 6;
    let (mut random, mut shapes) = (Random(7), Vec::new());
    for index in 0..REGIONS + segments / 2 / WALLS {
        let center = dvec2(random.within([0.0, VIEWPORT.x.into()]), random.within([0.0, VIEWPORT.y.into()]));
        let [red, green, blue] = [(); 3].map(|()| random.within([0.0, 255.0]) as u8);
        let (contour, alpha) = if index < REGIONS {
            let radius = random.within([40.0, 320.0]);
            (coast(center, radius, (segments / 2 / REGIONS).max(4), &mut random)?, 96)
        } else {
            let (turn, size) = (DVec2::from_angle(random.within([0.0, TAU])), random.within([2.0, 7.0]));
            let corners = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)].map(|(x, y)| dvec2(x.into(), y.into()));
            (
                BSpline::polyline(
                    corners.map(|corner| (center + turn.rotate(corner) * size).extend(0.0)).to_vec(),
                    true,
                )?,
                255,
            )
        };
        shapes.push(Shape { contours: vec![contour], color: Color([red, green, blue, alpha]) });
    }
    Ok(shapes)
}

/// A closed cubic B-spline whose radius wavers on every scale down to a few of its segments.
pub fn coast(center: DVec2, radius: f64, segments: usize, random: &mut Random) -> Result<BSpline> {
    let waves: Vec<_> =
        (1..(segments / 4).max(2).ilog2()).map(|octave| (f64::from(1 << octave), random.within([0.0, TAU]))).collect();
    let point = |index: usize| {
        let angle = TAU * index as f64 / segments as f64;
        let swell: f64 =
            waves.iter().map(|&(turns, phase)| 0.3 * (turns * angle + phase).sin() / turns.powf(0.8)).sum();
        (center + DVec2::from_angle(angle) * radius * (1.0 + swell)).extend(0.0)
    };
    let period = Vec::from_iter((0..=segments).map(|knot| knot as f64));
    Ok(BSpline::periodic(3, (0..segments).map(point).collect(), &period)?)
}

fn spans(spline: &BSpline) -> usize {
    spline.bezier_segments().iter().len()
}

pub fn segment_count(shapes: &[Shape]) -> usize {
    shapes.iter().flat_map(|shape| &shape.contours).map(spans).sum()
}

/// Our side's.
pub fn curves(shapes: &[Shape]) -> Vec<Curve> {
    let of_shape = |shape: &Shape| {
        let compound = Compound::new(Fill::default().with_color(shape.color));
        let curve =
            |contour: &BSpline| Curve::from(contour.clone()).with_compound(compound.clone()).with_stroked(false);
        Vec::from_iter(shape.contours.iter().map(curve))
    };
    shapes.iter().flat_map(of_shape).collect()
}

impl Shape {
    pub fn kurbo(&self) -> BezPath {
        let mut path = BezPath::new();
        for contour in &self.contours {
            for (index, segment) in contour.bezier_segments().iter().enumerate() {
                let points =
                    Vec::from_iter(segment.controls().iter().map(|at| Point::new(at.position.x, at.position.y)));
                if index == 0 {
                    path.move_to(points[0]);
                }
                match points[1..] {
                    [end] => path.line_to(end),
                    [control, end] => path.quad_to(control, end),
                    [first, second, end] => path.curve_to(first, second, end),
                    _ => unreachable!("a shape's degree is 3 at most"),
                }
            }
            path.close_path();
        }
        path
    }
}
