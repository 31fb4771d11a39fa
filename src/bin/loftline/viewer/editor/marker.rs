//! The point on the selected curve at the parameter: dragging it, and playing it along the curve.

use loftline::glam::DVec2;

use super::Editor;
use crate::overlay::{Focus, Show, Subdivision};

/// How near the pointer must come to take the marker, in pixels.
const REACH: f64 = 10.0;

/// A drag looks for the pointer over this many spans to each side, at this many places, and then this often more closely.
const SPANS_SEARCHED: usize = 12;
const SAMPLES: usize = 200;
const REFINEMENTS: usize = 3;

/// A leap across all the searched spans must bring the marker this many pixels nearer, so that it keeps to its own
/// branch where the curve crosses itself.
const LEAP_COST: f64 = 24.0;

/// How long playing takes over the whole curve, and over one test of a subdivision, in seconds.
const SECONDS_PER_CURVE: f64 = 8.0;
const SECONDS_PER_TEST: f64 = 0.6;

impl Editor {
    /// What the overlays of the selected curve are about.
    pub fn focus(&self) -> Option<Focus<'_>> {
        let point = self.document.selection()?.handle.map(|handle| handle.index());
        Some(Focus { parameter: self.parameter()?, point, study: &self.study })
    }

    pub fn has_marker(&self) -> bool {
        self.show.iter().any(|overlay| overlay.follows_parameter()) && !self.is_comparing()
    }

    /// Whether a press at `pixel` takes the marker. A handle that is clearly nearer comes first.
    pub fn is_on_marker(&self, pixel: DVec2) -> bool {
        let distance = |point| Some(self.navigation.pixel(point)?.distance(pixel));
        let to_marker = || distance(self.document.selected_curve()?.spline().eval(self.parameter()?).ok()?);
        let to_handle = || distance(self.pick(pixel).filter(|pick| pick.what.handle.is_some())?.point);
        self.has_marker()
            && !self.is_placing()
            && !self.is_arranging()
            && to_marker().is_some_and(|own| own <= REACH && to_handle().is_none_or(|other| own < other + 1.0))
    }

    /// Sets the parameter to where the curve is nearest to `pixel` on screen.
    pub(super) fn drag_marker(&mut self, pixel: DVec2) {
        let (Some(curve), Some(from)) = (self.document.selected_curve(), self.parameter()) else { return };
        let (spline, knots) = (curve.spline(), curve.spline().knots().values());
        let ([start, end], Ok(span)) = (spline.domain(), spline.knots().span_at(from)) else { return };
        let reach = SPANS_SEARCHED * spline.degree();
        let mut range =
            [knots[span.saturating_sub(reach)].max(start), knots.get(span + reach).map_or(end, |it| it.min(end))];
        let (mut leap_cost, mut best) = (LEAP_COST / (range[1] - range[0]), from);
        for _ in 0..REFINEMENTS {
            let step = (range[1] - range[0]) / SAMPLES as f64;
            let cost = |at: f64| {
                let seen = self.navigation.pixel(spline.eval(at).ok()?)?;
                Some((seen.distance(pixel) + (at - from).abs() * leap_cost, at))
            };
            let costs = (0..=SAMPLES).filter_map(|i| cost((range[0] + step * i as f64).min(range[1])));
            best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best, |(_, at)| at);
            (range, leap_cost) = ([(best - 4.0 * step).max(start), (best + 4.0 * step).min(end)], 0.0);
        }
        self.set_parameter(best);
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    /// How many tests the subdivision of the selected curve takes, if that is shown.
    pub fn subdivision_tests(&self) -> Option<usize> {
        let spline = self.document.selected_curve().filter(|_| self.shows(Show::Subdivision))?.spline();
        Some(Subdivision::after(spline, &self.study.stopping_test(spline), None).tests)
    }

    /// Starts or pauses. A subdivision that has ended starts again.
    pub fn toggle_playing(&mut self) {
        self.playing = self.playing.is_none().then_some(0.0);
        if self.subdivision_tests().is_some_and(|tests| self.study.step.is_none_or(|step| step >= tests)) {
            self.study.step = Some(0);
        }
    }

    /// Plays on for some `seconds`: a subdivision to its end, and else the parameter round and round.
    pub fn advance(&mut self, seconds: f64) {
        let Some(waited) = self.playing.take().map(|waited| waited + seconds) else { return };
        if let Some(tests) = self.subdivision_tests() {
            let step = self.study.step.unwrap_or(tests) + (waited / SECONDS_PER_TEST) as usize;
            self.study.step = Some(step).filter(|&step| step < tests);
            self.playing = self.study.step.map(|_| waited % SECONDS_PER_TEST);
        } else if let Some((curve, at)) = self.document.selected_curve().zip(self.parameter())
            && self.has_marker()
        {
            let [start, end] = curve.spline().domain();
            self.set_parameter(
                start + (end - start) * ((at - start) / (end - start) + seconds / SECONDS_PER_CURVE).fract(),
            );
            self.playing = Some(0.0);
        }
    }
}
