//! The seeded curves that `loftline bench` and the comparison in `benches/peers` both measure.

use std::f64::consts::TAU;

use loftline::glam::{DQuat, DVec2, UVec2};
use loftline::spline::BSpline;
use loftline::{Camera, ViewSettings};

/// The frame, in pixels. The curves' coordinates are pixels too, from its top left corner.
pub const VIEWPORT: UVec2 = UVec2::new(1920, 1080);

/// The Bézier segments in each curve.
pub const SPANS: usize = 20;

/// The most that a control polygon turns at a point, in radians.
const SHARPEST_TURN: f64 = 1.5;

/// One curve in this many of the `skew` workload is huge.
const HUGE_EVERY: usize = 100;

/// Uniform cubic B-splines whose control polygons wander about the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Workload {
    /// Control points 10 to 40 pixels apart
    Short,
    /// Control points 100 to 500 pixels apart
    Long,
    /// As short, but 5,000 to 20,000 pixels apart in one curve of a hundred
    Skew,
}

impl Workload {
    pub const ALL: [Self; 3] = [Self::Short, Self::Long, Self::Skew];

    pub fn name(self) -> &'static str {
        match self {
            Self::Short => "short",
            Self::Long => "long",
            Self::Skew => "skew",
        }
    }

    /// How many segments to draw where `short` has `segments`, so that the frames hold about as much ink.
    pub fn frame_segments(self, segments: usize) -> usize {
        if self == Self::Long { segments.div_ceil(10) } else { segments }
    }

    /// Enough curves to hold `segments`. A smaller set is the start of a larger one.
    pub fn splines(self, segments: usize) -> Vec<BSpline> {
        let mut random = Random(1);
        let steps = |index: usize| match self {
            Self::Long => [100.0, 500.0],
            Self::Skew if index.is_multiple_of(HUGE_EVERY) => [5_000.0, 20_000.0],
            Self::Short | Self::Skew => [10.0, 40.0],
        };
        (0..segments.div_ceil(SPANS)).map(|index| wander(&mut random, steps(index))).collect()
    }
}

/// Shows the frame at one pixel to a unit. It looks from below, so that y runs down as it does in 2D libraries.
pub fn camera() -> Camera {
    let mut camera = Camera::default();
    camera.target = (VIEWPORT.as_dvec2() / 2.0).extend(0.0);
    camera.orientation = DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0);
    camera.height = f64::from(VIEWPORT.y);
    camera
}

/// The frame's width over its height.
pub fn aspect() -> f64 {
    f64::from(VIEWPORT.x) / f64::from(VIEWPORT.y)
}

/// The default settings for `camera`'s view of `curves`.
pub fn settings(camera: &Camera, curves: &loftline::CurveSet) -> ViewSettings {
    ViewSettings::new(camera.clip_from_model(aspect(), curves.bounds()), VIEWPORT)
}

fn wander(random: &mut Random, steps: [f64; 2]) -> BSpline {
    let frame = VIEWPORT.as_dvec2();
    let mut point = DVec2::new(random.within([0.0, frame.x]), random.within([0.0, frame.y]));
    let mut heading = DVec2::from_angle(random.within([0.0, TAU]));
    let mut points = vec![point.extend(0.0)];
    while points.len() < SPANS + 3 {
        heading = heading.rotate(DVec2::from_angle(random.within([-SHARPEST_TURN, SHARPEST_TURN])));
        let step = random.within(steps);
        // A step that would end outside heads for the middle instead. Only one longer than the frame still leaves it.
        let next = point + step * heading;
        let is_outside = next.cmplt(DVec2::ZERO) | next.cmpgt(frame);
        heading = DVec2::select(is_outside, heading.copysign(frame / 2.0 - point), heading);
        point += step * heading;
        points.push(point.extend(0.0));
    }
    BSpline::new(3, points, (0..SPANS + 7).map(|knot| knot as f64).collect()).expect("the knots rise")
}

/// SplitMix64, written out so that the curves never change with a dependency.
pub struct Random(pub u64);

impl Random {
    pub fn within(&mut self, [low, high]: [f64; 2]) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * ((bits ^ (bits >> 31)) as f64 / u64::MAX as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(spline: &BSpline) -> impl Iterator<Item = f64> {
        spline.points().windows(2).map(|pair| pair[0].distance(pair[1]))
    }

    #[test]
    fn short_and_long_curves_keep_their_steps_and_stay_in_the_frame() {
        for (workload, range) in [(Workload::Short, 9.999..40.001), (Workload::Long, 99.999..500.001)] {
            for spline in workload.splines(4000) {
                assert_eq!(spline.bezier_segments().iter().len(), SPANS);
                assert!(steps(&spline).all(|step| range.contains(&step)));
                let mut points = spline.points().iter().map(|point| point.truncate());
                assert!(points.all(|point| point == point.clamp(DVec2::ZERO, VIEWPORT.as_dvec2())));
            }
        }
    }

    #[test]
    fn one_skew_curve_in_a_hundred_is_huge() {
        let splines = Workload::Skew.splines(300 * SPANS);
        assert_eq!(splines.iter().filter(|spline| steps(spline).all(|step| step > 4999.0)).count(), 3);
        assert_eq!(splines[..10], Workload::Skew.splines(10 * SPANS));
    }

    #[test]
    fn the_camera_shows_a_unit_as_a_pixel() {
        let point = DVec2::new(100.0, 30.0);
        assert_eq!(camera().pixel_of(point.extend(0.0), VIEWPORT), Some(point));
    }
}
