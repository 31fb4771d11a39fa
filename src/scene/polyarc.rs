//! Paths of straight lines and circular arcs, which is what cutters and plotters follow.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec2, DVec3, dvec2};

use crate::spline::{BSpline, Bounds, SplineError};

/// A sum of sweeps may pass a half or a whole turn by this many radians, and still count as one.
const TURN_ROUNDING: f64 = 1e-9;

/// A straight line or a circular arc in the plane.
///
/// It is held by its ends and not by its centre, so that it stays accurate however flat it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    /// Where it starts.
    pub start: DVec2,
    /// Where it ends.
    pub end: DVec2,
    /// The tangent of a quarter of its sweep, as in DXF: 0 for a line, and 1 for half a turn anticlockwise.
    pub bulge: f64,
}

impl Move {
    pub(crate) fn line(start: DVec2, end: DVec2) -> Self {
        Self { start, end, bulge: 0.0 }
    }

    pub(crate) fn arc(start: DVec2, end: DVec2, sweep: f64) -> Self {
        Self { start, end, bulge: (sweep / 4.0).tan() }
    }

    /// The line between two points, and the arc between them through `middle`.
    pub(crate) fn through(start: DVec2, middle: DVec2, end: DVec2) -> [Self; 2] {
        [Self::line(start, end), Self::arc(start, end, 2.0 * angle(middle - start, end - middle))]
    }

    /// The angle that it turns through, anticlockwise.
    #[must_use]
    pub fn sweep(self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// Its length along the arc.
    #[must_use]
    pub fn length(self) -> f64 {
        let stretch = if self.bulge == 0.0 { 1.0 } else { self.bulge.atan() / self.bulge * self.secant_squared() };
        self.chord().length() * stretch
    }

    /// The centre of its circle, or `None` for a line.
    #[must_use]
    pub fn center(self) -> Option<DVec2> {
        let offset = || self.chord().perp() * ((self.bulge.recip() - self.bulge) / 4.0);
        (self.bulge != 0.0).then(|| self.start.midpoint(self.end) + offset())
    }

    /// The radius of its circle, which is infinite for a line.
    #[must_use]
    pub fn radius(self) -> f64 {
        self.curvature().abs().recip()
    }

    /// The point at a `share` of its length. Both ends are exact.
    #[must_use]
    pub fn point_at(self, share: f64) -> DVec2 {
        if share == 1.0 {
            return self.end;
        } else if self.bulge == 0.0 || share == 0.0 {
            return self.start + self.chord() * share;
        }
        let half = self.sweep() / 2.0;
        self.start + DVec2::from_angle(half * (share - 1.0)).rotate(self.chord()) * ((half * share).sin() / half.sin())
    }

    /// The same move from its end to its start.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, bulge: -self.bulge }
    }

    /// What lies between two shares of its length.
    pub(crate) fn part(self, [from, to]: [f64; 2]) -> Self {
        let bulge = if to - from == 1.0 { self.bulge } else { (self.bulge.atan() * (to - from)).tan() };
        Self { start: self.point_at(from), end: self.point_at(to), bulge }
    }

    pub(crate) fn chord(self) -> DVec2 {
        self.end - self.start
    }

    pub(crate) fn middle(self) -> DVec2 {
        self.start.midpoint(self.end) - self.chord().perp() * (self.bulge / 2.0)
    }

    /// How far its middle is from its chord.
    pub(crate) fn sagitta(self) -> f64 {
        self.chord().length() * self.bulge.abs() / 2.0
    }

    /// Positive where it turns anticlockwise.
    pub(crate) fn curvature(self) -> f64 {
        if self.bulge == 0.0 { 0.0 } else { 4.0 * self.bulge / (self.chord().length() * self.secant_squared()) }
    }

    fn secant_squared(self) -> f64 {
        1.0 + self.bulge * self.bulge
    }

    /// The cosine and the sine of half its sweep, which is the angle between its chord and the tangent at either end.
    pub(crate) fn half_turn(self) -> DVec2 {
        dvec2(1.0 - self.bulge * self.bulge, 2.0 * self.bulge) / self.secant_squared()
    }

    /// The unit directions at its start and at its end.
    pub(crate) fn directions(self) -> [DVec2; 2] {
        let (along, turn) = (self.chord().normalize_or_zero(), self.half_turn());
        [turn * dvec2(1.0, -1.0), turn].map(|turn| turn.rotate(along))
    }

    /// The whole line or circle that it is a part of.
    pub(crate) fn carrier(self) -> Carrier {
        Carrier { origin: self.middle(), along: self.chord().normalize_or(DVec2::X), curvature: self.curvature() }
    }

    /// The share of its length at which its carrier is nearest to `point`.
    pub(crate) fn share_of(self, point: DVec2) -> f64 {
        0.5 + self.carrier().distance_along(point) / self.length().max(f64::MIN_POSITIVE)
    }

    pub(crate) fn distance(self, point: DVec2) -> f64 {
        if (0.0..=1.0).contains(&self.share_of(point)) {
            return self.carrier().offset(point).abs();
        }
        point.distance(self.start).min(point.distance(self.end))
    }

    /// The shares at which it runs along an axis, in order. It must be at most half a turn.
    pub(crate) fn extremes(self) -> impl Iterator<Item = f64> {
        let angles = (self.bulge != 0.0).then(|| (self.chord().to_angle(), self.sweep()));
        let shares = angles.into_iter().flat_map(|(heading, sweep)| {
            let nearest = (heading / FRAC_PI_2).round();
            [-1.0, 0.0, 1.0].map(|step| 0.5 + ((nearest + step * sweep.signum()) * FRAC_PI_2 - heading) / sweep)
        });
        shares.filter(|&share| 0.0 < share && share < 1.0)
    }

    /// Its least and its greatest coordinates.
    pub(crate) fn corners(self) -> [DVec2; 2] {
        let ends = [self.start.min(self.end), self.start.max(self.end)];
        let extremes = self.extremes().map(|share| self.point_at(share));
        extremes.fold(ends, |[min, max], point| [min.min(point), max.max(point)])
    }
}

/// Anticlockwise from one direction to another. It keeps the digits of a small angle, which an arc cosine would lose.
pub(crate) fn angle(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}

/// A line or a circle, by a point of it, the direction there and the curvature.
#[derive(Clone, Copy)]
pub(crate) struct Carrier {
    origin: DVec2,
    along: DVec2,
    pub curvature: f64,
}

impl Carrier {
    /// In its own frame: x runs along it, and y to its left.
    pub fn local(self, point: DVec2) -> DVec2 {
        dvec2(self.along.dot(point - self.origin), self.along.perp_dot(point - self.origin))
    }

    /// Its implicit function κ/2 · (x² + y²) - y. At the distance d to its right, that is d + κ d² / 2.
    pub fn level(self, point: DVec2) -> f64 {
        let local = self.local(point);
        self.curvature / 2.0 * local.length_squared() - local.y
    }

    /// How far `point` is to its right.
    pub fn offset(self, point: DVec2) -> f64 {
        let level = self.level(point);
        2.0 * level / (1.0 + (1.0 + 2.0 * self.curvature * level).max(0.0).sqrt())
    }

    /// From its origin to where it is nearest to `point`, within half a turn either way.
    fn distance_along(self, point: DVec2) -> f64 {
        let (local, curvature) = (self.local(point), self.curvature);
        if curvature == 0.0 { local.x } else { (curvature * local.x).atan2(1.0 - curvature * local.y) / curvature }
    }
}

/// A connected run of lines and circular arcs, as seen from above. No arc is more than half a turn, so a circle is two.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Polyarc {
    /// The index of the curve that it stands for.
    pub curve: usize,
    /// The ends of its moves. A closed run repeats its first point at the end.
    pub points: Vec<DVec2>,
    /// The [`Move::bulge`] from each point to the next.
    pub bulges: Vec<f64>,
    /// A bound on how far it is from its curve. It is far below the tolerance if the curve is all lines and arcs.
    pub error: f64,
}

impl Polyarc {
    /// Its lines and arcs, in order.
    pub fn moves(&self) -> impl DoubleEndedIterator<Item = Move> + ExactSizeIterator + Clone {
        self.points.array_windows().zip(&self.bulges).map(|(&[start, end], &bulge)| Move { start, end, bulge })
    }

    /// Whether it goes somewhere and ends on its first point.
    #[must_use]
    pub fn is_closed(&self) -> bool {
        self.points.len() > 2 && self.points.first() == self.points.last()
    }

    /// The sum of its moves' lengths.
    #[must_use]
    pub fn length(&self) -> f64 {
        self.moves().map(Move::length).sum()
    }

    /// A tight box around it, or `None` if it has no move.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.moves().flat_map(Move::corners).map(|corner| corner.extend(0.0)))
    }

    /// The centre and the radius, if it is a whole circle.
    #[must_use]
    pub fn circle(&self) -> Option<(DVec2, f64)> {
        let (&[start, opposite, end], &[first, second]) = (&self.points[..], &self.bulges[..]) else { return None };
        (start == end && first == second && first.abs() == 1.0)
            .then(|| (start.midpoint(opposite), start.distance(opposite) / 2.0))
    }

    /// The same shape as a B-spline in the plane z = 0, exactly.
    pub fn to_spline(&self) -> Result<BSpline, SplineError> {
        if self.bulges.iter().all(|&bulge| bulge == 0.0) {
            return BSpline::polyline(self.points.iter().map(|point| point.extend(0.0)).collect(), false);
        }
        let mut points: Vec<DVec3> = self.points.iter().take(1).map(|point| point.extend(0.0)).collect();
        let mut weights = vec![1.0];
        for whole in self.moves() {
            let halves: &[[f64; 2]] = if whole.bulge.abs() > 0.5 { &[[0.0, 0.5], [0.5, 1.0]] } else { &[[0.0, 1.0]] };
            for arc in halves.iter().map(|&range| whole.part(range)) {
                let DVec2 { x: cosine, y: sine } = arc.half_turn();
                let corner = arc.start.midpoint(arc.end) - arc.chord().perp() * (sine / cosine / 2.0);
                points.extend([corner.extend(0.0), arc.end.extend(0.0)]);
                weights.extend([cosine, 1.0]);
            }
        }
        BSpline::bezier_chain(2, points)?.with_weights(weights)
    }

    /// One without moves, for the same curve and with the same error.
    pub(crate) fn emptied(&self) -> Self {
        Self { curve: self.curve, error: self.error, ..Self::default() }
    }

    /// Adds a move. Unless it is the first, it starts where the one before ends.
    pub(crate) fn push(&mut self, next: Move) {
        if self.points.is_empty() {
            self.points.push(next.start);
        }
        self.points.push(next.end);
        self.bulges.push(next.bulge);
    }

    pub(crate) fn at(&self, index: usize) -> Move {
        Move { start: self.points[index], end: self.points[index + 1], bulge: self.bulges[index] }
    }

    pub(crate) fn ends(&self) -> [DVec2; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    pub(crate) fn reverse(&mut self) {
        self.points.reverse();
        self.bulges.reverse();
        self.bulges.iter_mut().for_each(|bulge| *bulge = 0.0 - *bulge);
    }

    /// The same path, to within `slack`, with the moves that follow one line or one circle made one.
    ///
    /// The ends and middles of those moves are within a quarter of the slack of the first one's carrier. An arc through
    /// three such points stays within 1.5 times that, and so does the new arc between two of them.
    pub(crate) fn merged(&self, slack: f64) -> Self {
        let (mut merged, mut moves) = (self.emptied(), self.moves().peekable());
        while let Some(first) = moves.next() {
            let (carrier, center, mut last, mut sweep) = (first.carrier(), first.center(), None, first.sweep());
            while let Some(&next) = moves.peek() {
                let points = [next.start, next.middle(), next.end];
                let is_on = |point: &DVec2| carrier.offset(*point).abs() <= slack / 4.0;
                if (next.bulge == 0.0) != (first.bulge == 0.0) || !points.iter().all(is_on) {
                    break;
                }
                let turn = center.map_or(0.0, |center| {
                    points.array_windows().map(|&[from, to]| angle(from - center, to - center)).sum()
                });
                let is_onward =
                    if center.is_some() { turn * sweep > 0.0 } else { next.chord().dot(first.chord()) > 0.0 };
                if !is_onward || (sweep + turn).abs() > TAU + TURN_ROUNDING {
                    break;
                }
                (sweep, last) = (sweep + turn, moves.next());
            }
            match (last, center) {
                (None, _) => merged.push(first),
                (Some(last), Some(center)) if sweep.abs() > PI + TURN_ROUNDING => {
                    let is_whole = sweep.abs() >= TAU - TURN_ROUNDING;
                    let bulge = if is_whole { sweep.signum() } else { (sweep / 8.0).tan() };
                    let middle = center + DVec2::from_angle(sweep / 2.0).rotate(first.start - center);
                    merged.push(Move { start: first.start, end: middle, bulge });
                    merged.push(Move { start: middle, end: last.end, bulge });
                }
                (Some(last), _) => merged.push(Move::arc(first.start, last.end, sweep.clamp(-PI, PI))),
            }
        }
        merged
    }
}
