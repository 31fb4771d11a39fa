//! Midpoint subdivision one test at a time: a piece that passes becomes a line, and one that fails is halved.
//!
//! This is the recursion as a course teaches it, with its naive tests too. The library's own is `Method::Midpoint`.

use loftline::glam::{DVec2, DVec3};
use loftline::scene::{Style, Width};
use loftline::spline::{BSpline, WeightedPoint};

use super::{Sketch, Study};

/// The subdivision stops after this many tests, and leaves the rest of the curve waiting. Nobody steps through more.
pub const MOST_TESTS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Criterion {
    Length,
    #[default]
    Flatness,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StoppingTest {
    pub criterion: Criterion,
    /// Whether it looks only at the chord or the midpoint, and not at the control points, which bound the whole piece.
    pub is_naive: bool,
    pub tolerance: f64,
    pub longest: f64,
}

impl StoppingTest {
    pub fn limit(&self) -> f64 {
        if self.criterion == Criterion::Length { self.longest } else { self.tolerance }
    }

    pub fn measure(&self, piece: &Piece) -> f64 {
        let [start, end] = piece.chord();
        match (self.criterion, self.is_naive) {
            (Criterion::Length, true) => start.distance(end),
            (Criterion::Length, false) => piece.0.windows(2).map(|leg| leg[0].position.distance(leg[1].position)).sum(),
            (Criterion::Flatness, true) => piece.distance_to_chord(piece.point(0.5)),
            (Criterion::Flatness, false) => piece.points().map(|it| piece.distance_to_chord(it)).fold(0.0, f64::max),
        }
    }

    pub fn passes(&self, piece: &Piece) -> bool {
        self.measure(piece) <= self.limit()
    }
}

/// The control points of a Bézier piece.
pub struct Piece(Vec<WeightedPoint>);

impl Piece {
    fn points(&self) -> impl Iterator<Item = DVec3> {
        self.0.iter().map(|control| control.position)
    }

    pub fn chord(&self) -> [DVec3; 2] {
        [self.0[0].position, self.0[self.0.len() - 1].position]
    }

    /// The two sides of de Casteljau's triangle are the control points of the parts before and after `t`.
    fn split(&self, t: f64) -> [Self; 2] {
        let (mut after, mut before) = (self.0.clone(), vec![self.0[0]]);
        for count in (1..after.len()).rev() {
            (0..count).for_each(|i| after[i] = after[i].lerp(after[i + 1], t));
            before.push(after[0]);
        }
        [Self(before), Self(after)]
    }

    pub fn point(&self, t: f64) -> DVec3 {
        self.split(t)[1].0[0].position
    }

    fn nearest_on_chord(&self, point: DVec3) -> DVec3 {
        let [start, end] = self.chord();
        let along = (point - start).dot(end - start) / start.distance_squared(end);
        if along.is_finite() { start.lerp(end, along.clamp(0.0, 1.0)) } else { start }
    }

    pub fn distance_to_chord(&self, point: DVec3) -> f64 {
        point.distance(self.nearest_on_chord(point))
    }
}

pub struct Subdivision {
    /// The pieces that have passed, in order.
    pub lines: Vec<Piece>,
    /// The recursion's stack: the last is tested next.
    pub waiting: Vec<Piece>,
    pub tests: usize,
}

impl Subdivision {
    /// The state after `step` tests, or at the end.
    pub fn after(spline: &BSpline, test: &StoppingTest, step: Option<usize>) -> Self {
        let waiting = spline.bezier_segments().iter().rev().map(|segment| Piece(segment.controls().to_vec())).collect();
        let mut state = Self { lines: Vec::new(), waiting, tests: 0 };
        while state.tests < step.unwrap_or(MOST_TESTS).min(MOST_TESTS)
            && let Some(piece) = state.waiting.pop()
        {
            state.tests += 1;
            if test.passes(&piece) {
                state.lines.push(piece);
            } else {
                state.waiting.extend(piece.split(0.5).into_iter().rev());
            }
        }
        state
    }
}

impl Sketch {
    pub(super) fn subdivision(&mut self, spline: &BSpline, study: &Study) {
        let (test, palette) = (study.stopping_test(spline), self.palette);
        let state = Subdivision::after(spline, &test, study.step);
        let band = Style::default().with_color(palette.muted.with_alpha(85));
        self.stroke(spline.clone(), band.with_width(Width::Model(2.0 * test.tolerance)));
        for piece in state.waiting.iter().rev().skip(1).take(MOST_TESTS) {
            self.path(piece.chord(), false, Self::pen(palette.ink.with_alpha(150), 1.0).with_dash([4.0, 4.0]));
        }
        for piece in &state.lines {
            self.path(piece.chord(), false, Self::pen(palette.series[1], 2.5));
            piece.chord().into_iter().for_each(|end| self.dot(end, palette.series[1], 7.0));
        }
        let Some(piece) = state.waiting.last() else { return };
        let (verdict, hue) = if test.passes(piece) { ("passes", 1) } else { ("fails", 3) };
        self.path(piece.chord(), false, Self::pen(palette.chosen, 2.5));
        let tested: Vec<_> = if test.is_naive { vec![piece.point(0.5)] } else { piece.points().collect() };
        self.path(tested.iter().copied(), false, Self::pen(palette.chosen, 1.2));
        for point in tested {
            self.dot(point, palette.chosen, 6.0);
            if test.criterion == Criterion::Flatness {
                self.path([point, piece.nearest_on_chord(point)], false, Self::pen(palette.series[hue], 1.5));
            }
        }
        let [start, end] = piece.chord();
        self.label(start.midpoint(end), verdict.to_owned(), palette.series[hue], DVec2::Y);
    }
}
