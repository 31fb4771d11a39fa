//! Rotation-minimising frames by double reflection (Wang, Jüttler, Zheng and Liu, *Computation of rotation minimizing
//! frames*, 2008). Unlike Frenet frames, they do not flip at an inflection or spin where the curve is nearly straight.

use glam::{DQuat, DVec3};

use super::derivative::Approach;
use super::error::check_vector;
use super::point::magnitude;
use super::{BSpline, SplineError};

/// A step is halved until its chord and both its tangents lie within this angle. The method's error falls with the
/// fourth power of the step, and is then about a millionth of a radian or less.
const MOST_TURN: f64 = 0.01;

/// A span starts with this many steps for each degree, since a curve can twist quickly where it hardly turns.
const STEPS_PER_DEGREE: f64 = 8.0;

/// Enough halvings in one span for a dozen full turns, which is all that the highest degree can make. Only noise in the
/// tangents needs more, and the frame is then carried on as at a corner. So it is across a cusp.
const MOST_HALVINGS: u32 = 1 << 14;

/// A chord shorter than this many roundings of the control points is too coarse a guide to the curve's direction.
const CHORD_ROUNDINGS: f64 = 1e6;

/// Directions that differ by less than this angle are taken as parallel, since their cross product is mostly noise.
const PARALLEL: f64 = 1e-8;

/// A point of a curve with right-handed unit axes, the first of them along the curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The curve's parameter.
    pub parameter: f64,
    /// The point on the curve.
    pub point: DVec3,
    /// The direction of travel.
    pub tangent: DVec3,
    /// The direction that started out as "up".
    pub normal: DVec3,
    /// The tangent crossed with the normal.
    pub binormal: DVec3,
}

impl Frame {
    /// Twists frames that go once round a closed curve, evenly by distance, so that the last lines up with the first.
    pub fn close_loop(frames: &mut [Self]) {
        let [first, .., last] = *frames else { return };
        let target = turned(first.normal, first.tangent, last.tangent);
        let twist = target.dot(last.binormal).atan2(target.dot(last.normal));
        let total: f64 = frames.windows(2).map(|pair| pair[0].point.distance(pair[1].point)).sum();
        let (mut previous, mut distance) = (first.point, 0.0);
        for frame in &mut frames[1..] {
            (previous, distance) = (frame.point, distance + previous.distance(frame.point));
            let (sine, cosine) = (if total > 0.0 { twist * distance / total } else { twist }).sin_cos();
            *frame = frame.with_normal(frame.normal * cosine + frame.binormal * sine);
        }
    }

    fn with_normal(self, normal: DVec3) -> Self {
        let across = self.tangent.cross(normal);
        let binormal = if across.length() > PARALLEL { across } else { self.tangent.any_orthonormal_vector() };
        let normal = binormal.cross(self.tangent).normalize();
        Self { normal, binormal: self.tangent.cross(normal), ..self }
    }
}

/// `vector` after the least rotation that takes one unit vector to another. A reversal leaves it alone.
fn turned(vector: DVec3, from: DVec3, to: DVec3) -> DVec3 {
    let axis = from.cross(to);
    if axis.length() <= PARALLEL {
        return vector;
    }
    DQuat::from_axis_angle(axis.normalize(), axis.length().atan2(from.dot(to))) * vector
}

fn reflected(vector: DVec3, mirror_normal: DVec3) -> DVec3 {
    vector - mirror_normal * (2.0 * vector.dot(mirror_normal))
}

impl BSpline {
    /// Frames at rising `parameters` that turn as little as they can about the tangent. The first normal is as near to
    /// `up` as it can be. The curve is followed between the parameters, so they may be as far apart as you like.
    ///
    /// ```
    /// use loftline::{glam::DVec3, spline::BSpline};
    ///
    /// let circle = BSpline::circle(DVec3::ZERO, 1.0)?;
    /// let frames = circle.frames(&circle.arc_length(1e-9).equal_steps(5)?, DVec3::Z)?;
    /// assert!(frames.iter().all(|frame| frame.normal.distance(DVec3::Z) < 1e-12));
    /// # Ok::<(), loftline::spline::SplineError>(())
    /// ```
    pub fn frames(&self, parameters: &[f64], up: DVec3) -> Result<Vec<Frame>, SplineError> {
        check_vector("up", up)?;
        let Some(&start) = parameters.first() else { return Ok(Vec::new()) };
        let (knots, mut span) = (self.knots().values(), self.knots().span_at(start)?);
        let mut later_spans = self.knots().spans().skip_while(move |&other| other <= span);
        let (point, tangent) = (self.eval(start)?, self.first_direction(start)?);
        let mut frame = Frame { parameter: start, point, tangent, normal: up, binormal: up };
        frame = frame.with_normal(up.normalize_or_zero());

        let mut frames = Vec::with_capacity(parameters.len());
        for (index, &parameter) in parameters.iter().enumerate() {
            let last_span = self.knots().span_at(parameter)?;
            if parameter < frame.parameter {
                return Err(SplineError::ParameterOrder { index, parameter, previous: frame.parameter });
            }
            while span < last_span {
                frame = self.follow(frame, span, knots[span + 1]);
                span = later_spans.next().unwrap_or(last_span);
                let next = self.frame_after(frame, span, knots[span], Approach::After);
                frame = next.with_normal(turned(frame.normal, frame.tangent, next.tangent));
            }
            frame = self.follow(frame, span, parameter);
            frames.push(frame);
        }
        Ok(frames)
    }

    /// The tangent at `parameter` or, where the curve rests for whole spans, the next or else the last that it has.
    fn first_direction(&self, parameter: f64) -> Result<DVec3, SplineError> {
        let (knots, spans) = (self.knots().values(), self.knots().spans());
        let ahead =
            spans.clone().filter(|&span| knots[span] > parameter).map(|span| (span, knots[span], Approach::After));
        let behind = spans.rev().map(|span| (span, knots[span + 1], Approach::Before));
        let direction = |(span, at, side)| self.derivatives_in(span, at, 0.0).direction(side);
        self.tangent(parameter).or_else(|error| ahead.chain(behind).find_map(direction).ok_or(error))
    }

    /// `frame` moved to `parameter`, with its old normal, and with its old tangent if the curve is at rest.
    fn frame_after(&self, frame: Frame, span: usize, parameter: f64, side: Approach) -> Frame {
        let tangent = self.derivatives_in(span, parameter, 0.0).direction(side).unwrap_or(frame.tangent);
        Frame { parameter, point: self.eval_in(span, parameter), tangent, ..frame }
    }

    /// Carries a frame to `end` within one span.
    fn follow(&self, mut frame: Frame, span: usize, end: f64) -> Frame {
        let (start, knots) = (frame.parameter, self.knots().values());
        let steps = (STEPS_PER_DEGREE * self.degree() as f64 * ((end - start) / (knots[span + 1] - knots[span]))).ceil()
            as usize;
        let mut stops: Vec<f64> = (0..steps).map(|back| end - (end - start) * (back as f64 / steps as f64)).collect();
        let shortest_chord = CHORD_ROUNDINGS * f64::EPSILON * magnitude(&self.points()[span - self.degree()..=span]);
        let mut halvings = 0;
        while let Some(stop) = stops.pop() {
            let next = self.frame_after(
                frame,
                span,
                stop,
                if stop == knots[span + 1] { Approach::Before } else { Approach::After },
            );
            let chord = next.point - frame.point;
            let chord = (chord.length() > shortest_chord).then(|| chord.try_normalize()).flatten();
            let is_near = |direction: DVec3| direction.distance(next.tangent) <= MOST_TURN;
            let middle = frame.parameter.midpoint(stop);
            match chord {
                Some(chord) if is_near(frame.tangent) && is_near(chord) => {
                    let (normal, tangent) = (reflected(frame.normal, chord), reflected(frame.tangent, chord));
                    frame = next.with_normal(reflected(normal, (next.tangent - tangent).normalize()));
                }
                _ if (chord.is_some() || !is_near(frame.tangent))
                    && halvings < MOST_HALVINGS
                    && (frame.parameter < middle && middle < stop) =>
                {
                    stops.extend([stop, middle]);
                    halvings += 1;
                }
                _ => frame = next.with_normal(turned(frame.normal, frame.tangent, next.tangent)),
            }
        }
        frame
    }
}
