//! Outlines in user space. Each subpath becomes one curve, so that its joins and dashes are drawn as in a browser.

use std::f64::consts::TAU;

use glam::{DAffine2, DAffine3, DMat2, DVec2, DVec3};

use super::vertices::{Vertex, Vertices};
use crate::formats::angle::direction;
use crate::spline::{BSpline, Bounds, SplineError, diagonal};

/// Relative commands add up rounding errors. A gap below this share of the coordinates' size is that and no line.
const CLOSING_SLACK: f64 = 1e-12;

/// Points that stray from one line by less than this share of their spread enclose nothing.
const STRAIGHTNESS: f64 = 1e-9;

/// The length of an outline only scales its dashes, and is measured to this share of its size.
const LENGTH_ACCURACY: f64 = 1e-10;

/// A chord within this share of the diameter makes a half ellipse. The centre moves with the square root of the
/// shortfall, so rounding alone would shift it by a hundred-millionth.
const DIAMETER_SLACK: f64 = 1e-14;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub radii: DVec2,
    /// Of the ellipse's x axis, in degrees.
    pub tilt: f64,
    pub is_large: bool,
    /// Whether it turns from the x axis towards the y axis.
    pub is_positive: bool,
}

/// How a subpath gets to its next point.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Line,
    Quadratic(DVec2),
    Cubic(DVec2, DVec2),
    Arc(Arc),
}

struct Subpath {
    start: DVec2,
    /// Each with the point where it ends. Empty for a subpath that goes nowhere.
    steps: Vec<(Step, DVec2)>,
}

#[derive(Default)]
pub(super) struct Path {
    subpaths: Vec<Subpath>,
    current: DVec2,
    /// Whether the next step continues the last subpath.
    is_open: bool,
    vertices: Option<Vertices>,
}

impl Path {
    /// An empty path that keeps track of where its markers go.
    pub(super) fn with_vertices() -> Self {
        Self { vertices: Some(Vertices::default()), ..Self::default() }
    }

    pub(super) fn vertices(&self) -> &[Vertex] {
        self.vertices.as_ref().map_or(&[], |vertices| &vertices.all)
    }

    pub(super) fn current(&self) -> DVec2 {
        self.current
    }

    pub(super) fn move_to(&mut self, point: DVec2) {
        (self.current, self.is_open) = (point, false);
        self.vertices.iter_mut().for_each(|vertices| vertices.move_to(point));
    }

    pub(super) fn step_to(&mut self, step: Step, end: DVec2) {
        let start = std::mem::replace(&mut self.current, end);
        if let Some(vertices) = &mut self.vertices
            && let Ok(piece) = step.spline(start, end)
        {
            vertices.step(&piece.points().iter().map(|point| point.truncate()).collect::<Vec<_>>());
        }
        if !std::mem::replace(&mut self.is_open, true) {
            self.subpaths.push(Subpath { start, steps: Vec::new() });
        }
        let stays = end == start
            && match step {
                Step::Line | Step::Arc(_) => true,
                Step::Quadratic(control) => control == start,
                Step::Cubic(first, second) => first == start && second == start,
            };
        if let Some(subpath) = self.subpaths.last_mut().filter(|_| !stays) {
            subpath.steps.push((step, end));
        }
    }

    pub(super) fn close(&mut self) {
        match self.subpaths.last_mut().filter(|_| self.is_open) {
            Some(subpath) => {
                subpath.close();
                self.current = subpath.start;
                self.vertices.iter_mut().for_each(Vertices::close);
            }
            None => self.step_to(Step::Line, self.current),
        }
        self.is_open = false;
    }

    /// Whether a fill would have a side that the outline lacks.
    pub(super) fn has_open_area(&self) -> bool {
        self.subpaths.iter().any(Subpath::is_open_area)
    }

    /// Makes it the outline of its fill, which closes every subpath by a line.
    pub(super) fn close_areas(&mut self) {
        self.subpaths.iter_mut().filter(|subpath| subpath.is_open_area()).for_each(Subpath::close);
    }

    /// The length of all its subpaths together.
    pub(super) fn length(&self) -> f64 {
        let length = |spline: BSpline| spline.length(LENGTH_ACCURACY * diagonal(spline.points().iter().copied()));
        self.splines(DAffine2::IDENTITY, false).flatten().map(length).sum()
    }

    /// The corner and size of the tight box round the outline.
    pub(super) fn bounding_box(&self) -> [DVec2; 2] {
        box_round(self.splines(DAffine2::IDENTITY, true).flatten())
    }

    /// A subpath that goes nowhere is kept only `with_dots`, since its caps are all that shows of it.
    pub(super) fn splines(
        &self,
        scene_from_user: DAffine2,
        with_dots: bool,
    ) -> impl Iterator<Item = Result<BSpline, SplineError>> {
        let drawn = self.subpaths.iter().filter(move |subpath| with_dots || !subpath.steps.is_empty());
        drawn.map(move |subpath| subpath.spline()?.transformed(&in_space(scene_from_user)))
    }
}

impl Subpath {
    fn close(&mut self) {
        let Self { start, steps } = self;
        let size = steps.iter().fold(start.abs(), |size, (_, end)| size.max(end.abs())).max_element();
        match &mut steps[..] {
            [_, .., (_, end)] if end.abs_diff_eq(*start, CLOSING_SLACK * size) => *end = *start,
            [.., (_, end)] if end != start => steps.push((Step::Line, *start)),
            _ => {}
        }
    }

    /// Whether it ends away from its start and is not straight. Closing a straight one would only retrace it.
    fn is_open_area(&self) -> bool {
        let Some(&(_, last)) = self.steps.last().filter(|(_, end)| *end != self.start) else { return false };
        let chord = last - self.start;
        let is_off = |point: DVec2| {
            let offset = point - self.start;
            chord.perp_dot(offset).abs() > STRAIGHTNESS * chord.length() * offset.length()
        };
        self.steps.iter().any(|&(step, end)| match step {
            Step::Line => is_off(end),
            Step::Quadratic(control) => is_off(control) || is_off(end),
            Step::Cubic(first, second) => is_off(first) || is_off(second) || is_off(end),
            Step::Arc(arc) => arc.radii.x != 0.0 && arc.radii.y != 0.0 || is_off(end),
        })
    }

    fn spline(&self) -> Result<BSpline, SplineError> {
        let start = self.start.extend(0.0);
        if self.steps.is_empty() {
            return BSpline::line(start, start);
        }
        // Polylines run to millions of points, and need no piece of their own for each.
        if self.steps.iter().all(|(step, _)| matches!(step, Step::Line)) {
            let ends = self.steps.iter().map(|(_, end)| end.extend(0.0));
            return BSpline::polyline(std::iter::once(start).chain(ends).collect(), false);
        }
        let starts = std::iter::once(self.start).chain(self.steps.iter().map(|&(_, end)| end));
        let pieces = starts.zip(&self.steps).map(|(start, &(step, end))| step.spline(start, end));
        BSpline::join(&pieces.collect::<Result<Vec<_>, _>>()?)
    }
}

impl Step {
    fn spline(self, start: DVec2, end: DVec2) -> Result<BSpline, SplineError> {
        let bezier = |points: &[DVec2]| BSpline::bezier(points.iter().map(|point| point.extend(0.0)).collect());
        match self {
            Self::Quadratic(control) => bezier(&[start, control, end]),
            Self::Cubic(first, second) => bezier(&[start, first, second, end]),
            Self::Arc(arc) if arc.radii.x != 0.0 && arc.radii.y != 0.0 && start != end => arc.spline(start, end),
            Self::Line | Self::Arc(_) => bezier(&[start, end]),
        }
    }
}

impl Arc {
    /// SVG 2, appendix B.2, worked in the space where the ellipse is the unit circle and `start` is the origin.
    fn spline(self, start: DVec2, end: DVec2) -> Result<BSpline, SplineError> {
        let x_axis = direction(self.tilt);
        let (turn, radii) = (DMat2::from_cols(x_axis, x_axis.perp()), self.radii.abs());
        let chord = turn.transpose() * (end - start) / radii;
        let half_chord = chord.x.hypot(chord.y) / 2.0;
        // Radii that are too short grow until the chord is a diameter.
        let growth = if half_chord > 1.0 - DIAMETER_SLACK { half_chord } else { 1.0 };
        let (chord, half_chord) = (chord / growth, half_chord / growth);
        let sign = if self.is_positive { 1.0 } else { -1.0 };
        let short_sweep = 2.0 * half_chord.asin();
        let on_circle = if self.is_large && half_chord < 1.0 {
            // Nearly a full turn may hang on a tiny chord, so here the centre is the better guide.
            let center =
                chord / 2.0 - chord.perp() * (sign * (1.0 - half_chord * half_chord).sqrt() / (2.0 * half_chord));
            let [center, x_axis, y_axis] = [center, -center, -center.perp()].map(|vector| vector.extend(0.0));
            BSpline::ellipse_arc(center, x_axis, y_axis, 0.0, sign * (TAU - short_sweep))
        } else {
            BSpline::arc_between(DVec3::ZERO, chord.extend(0.0), DVec3::Z, sign * short_sweep)
        }?;
        let user_from_circle = DAffine2::from_mat2_translation(turn * DMat2::from_diagonal(radii * growth), start);
        on_circle.transformed(&in_space(user_from_circle))
    }
}

pub(super) fn in_space(map: DAffine2) -> DAffine3 {
    // Adding zero turns the -0 that a reflection leaves into 0.
    let shift = (map.translation + 0.0).extend(0.0);
    DAffine3::from_cols(map.matrix2.x_axis.extend(0.0), map.matrix2.y_axis.extend(0.0), DVec3::Z, shift)
}

/// The corner and size of the tight box round some curves.
pub(super) fn box_round(splines: impl Iterator<Item = BSpline>) -> [DVec2; 2] {
    let whole = splines.map(|spline| spline.bounds()).reduce(Bounds::union);
    whole.map_or([DVec2::ZERO; 2], |bounds| [bounds.min.truncate(), bounds.size().truncate()])
}

/// The outline of the rectangle from the origin to `size`, as `map` places it.
pub(super) fn rectangle(map: DAffine2, size: DVec2) -> Result<BSpline, SplineError> {
    let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO];
    BSpline::polyline(corners.map(|corner| (map.transform_point2(corner * size) + 0.0).extend(0.0)).into(), false)
}
