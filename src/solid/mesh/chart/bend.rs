//! Bounds on a spline surface's second derivatives, and so on how far it is from a triangle with the same parameters.
//!
//! As in `crate::mesh`, linear interpolation over parameters that fit in a box of du by dv errs by at most
//! (|S_uu| du² + 2 |S_uv| du dv + |S_vv| dv²) / 8. Here a triangle may lie across patches, and where the first
//! derivative jumps by J between them, J du / 4 is added.

use glam::{DVec2, DVec3, DVec4, dvec2, dvec3};

use super::Patches;
use super::polynomial::{Polynomial, difference};

/// Weights count as even if they agree to this share, as those of a polynomial patch do after rounding.
const EVEN_WEIGHTS: f64 = 1e-6;

/// A jump below this share of a patch's size is rounding.
const FAINTEST_CREASE: f64 = 1e-5;

/// Multiplying a net out takes the square of its size, so one with more points than this gets the looser bound.
const LARGEST_EXPANDED_NET: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bend {
    /// The bounds on S_uu, S_uv and S_vv.
    second: DVec3,
    /// The jumps of S_u and of S_v: for a patch, at its lower sides, and for a box, summed over the breaks inside it.
    jumps: DVec2,
    /// For a box, each jump times its distance from the nearer side. A break that is barely inside can do no more.
    most_of_jumps: DVec2,
}

impl Bend {
    /// The bound for a triangle whose parameters span `size`.
    pub fn error(self, size: DVec2) -> f64 {
        self.second.dot(dvec3(size.x * size.x, 2.0 * size.x * size.y, size.y * size.y)) / 8.0
            + (self.jumps * size / 4.0).min(self.most_of_jumps).element_sum()
    }

    /// The bound on how far the surface is from its tangent plane's point after a `step`, by Taylor's theorem.
    pub fn remainder(self, step: DVec2) -> f64 {
        4.0 * Self { most_of_jumps: DVec2::INFINITY, ..self }.error(step.abs())
    }
}

impl Patches {
    /// The bend over a box of parameters.
    pub(super) fn bend(&self, low: DVec2, high: DVec2) -> Bend {
        // A box that only touches a break does not feel what is beyond it.
        let inset = (high - low) * 1e-7;
        let [rows, columns] = [0, 1].map(|axis| self.spans(axis, low[axis] + inset[axis], high[axis] - inset[axis]));
        let counts = self.counts();
        let of = |row: usize, column: usize| {
            let patch = [row % counts[0], column % counts[1]];
            *self.bends[patch[0] * counts[1] + patch[1]].get_or_init(|| self.bend_of(patch))
        };
        let depth = |axis: usize, span: usize| {
            let into = self.breaks[axis][span % counts[axis]] - low[axis];
            let into = if self.periods[axis].is_some() { into.rem_euclid(1.0) } else { into };
            into.min(high[axis] - low[axis] - into).max(0.0)
        };
        let mut bend = Bend::default();
        for row in rows.clone() {
            let (mut across, mut along) = (0.0_f64, DVec2::ZERO);
            for column in columns.clone() {
                let own = of(row, column);
                bend.second = bend.second.max(own.second);
                across = across.max(if row > rows.start { own.jumps.x } else { 0.0 });
                if column > columns.start {
                    along += own.jumps.y * dvec2(1.0, depth(1, column));
                }
            }
            bend.jumps = dvec2(bend.jumps.x + across, bend.jumps.y.max(along.x));
            bend.most_of_jumps =
                dvec2(bend.most_of_jumps.x + across * depth(0, row), bend.most_of_jumps.y.max(along.y));
        }
        bend
    }

    /// The breaks along `axis` at which the surface folds, each with its greatest jump.
    pub(super) fn find_creases(&self, axis: usize) -> Vec<(f64, f64)> {
        let (counts, size) = (self.counts(), self.hulls.iter().map(|hull| hull.size().length()).fold(0.0, f64::max));
        let greatest = |span: usize| {
            let patches = (0..counts[1 - axis]).map(|other| if axis == 0 { [span, other] } else { [other, span] });
            (self.breaks[axis][span], patches.map(|patch| self.jump(patch, axis)).fold(0.0, f64::max))
        };
        (0..counts[axis]).map(greatest).filter(|crease| crease.1 > FAINTEST_CREASE * size).collect()
    }

    /// Where a line crosses the crease that takes it farthest from the surface, if that may be as far as `tolerance`.
    pub fn crease_between(&self, from: DVec2, to: DVec2, tolerance: f64) -> Option<DVec2> {
        let (low, high, mut worst, mut found) = (from.min(to), from.max(to), tolerance / 2.0, None);
        for axis in 0..2 {
            let first_turn = if self.periods[axis].is_some() { low[axis].floor() } else { 0.0 };
            for turn in [first_turn, first_turn + 1.0] {
                let creases =
                    &self.creases[axis][self.creases[axis].partition_point(|own| own.0 + turn <= low[axis])..];
                for (at, jump) in creases.iter().map(|own| (own.0 + turn, own.1)).take_while(|own| own.0 < high[axis]) {
                    let error = jump * (at - low[axis]).min(high[axis] - at);
                    if error > worst {
                        let mut crossing = from.lerp(to, (at - from[axis]) / (to[axis] - from[axis]));
                        crossing[axis] = at;
                        (worst, found) = (error, Some(crossing));
                    }
                }
            }
        }
        found
    }

    fn bend_of(&self, patch: [usize; 2]) -> Bend {
        let [du, dv] = [0, 1].map(|axis| self.width(axis, patch[axis]));
        let second = self.of_net(self.net(patch)) / dvec3(du * du, du * dv, dv * dv);
        Bend { second, jumps: [0, 1].map(|axis| self.jump(patch, axis)).into(), ..Bend::default() }
    }

    /// The bounds on a net's second derivatives.
    fn of_net(&self, net: &[DVec4]) -> DVec3 {
        let is_even = net.iter().all(|control| (control.w / net[0].w - 1.0).abs() <= EVEN_WEIGHTS);
        if is_even || net.len() > LARGEST_EXPANDED_NET { self.of_even_net(net) } else { self.of_rational_net(net) }
    }

    /// With S = P / w and T = P_a w - P w_a, the quotient rule gives S_ab = (T_b w - 2 T w_b) / w³. Multiplied out, what
    /// cancels does so exactly. Bounding each product apart would charge a thin fillet with the size of its whole ring.
    fn of_rational_net(&self, net: &[DVec4]) -> DVec3 {
        let surface = Polynomial::about(position(net[0]), self.degrees, net);
        let cubes = surface.product(&surface, |a, b| a.w * b.w).product(&surface, |square, a| square * a.w);
        let slopes = [0, 1].map(|axis| surface.derivative(axis));
        let tangents = slopes.each_ref().map(|slope| slope.product(&surface, difference));
        let bound = |[a, b]: [usize; 2]| {
            let mut numerator = tangents[a].derivative(b).product(&surface, |bend, point| bend * point.w);
            let drift = tangents[a].product(&slopes[b], |tangent, slope| tangent * slope.w);
            numerator.terms.iter_mut().zip(drift.terms).for_each(|(term, drift)| *term -= 2.0 * drift);
            let terms = numerator.raised([2 - a - b, a + b]).terms.into_iter().zip(&cubes.terms);
            terms.map(|(term, cube)| term.truncate().length() / cube).fold(0.0, f64::max)
        };
        [[0, 0], [0, 1], [1, 1]].map(bound).into()
    }

    /// Taking the bilinear patch of the corners from S changes only its twist, and leaves a small rational patch
    /// D = G / w, one degree higher. The quotient rule bounds D's derivatives by the differences of the nets of G and w.
    fn of_even_net(&self, net: &[DVec4]) -> DVec3 {
        let [p, q] = self.degrees;
        let corner = |a: usize, b: usize| position(net[a * p * (q + 1) + b * q]);
        let corners = [[corner(0, 0), corner(0, 1)], [corner(1, 0), corner(1, 1)]];
        let raising = |index: usize, degree: usize| {
            let share = index as f64 / (degree + 1) as f64;
            [(0, 1.0 - share), (1, share)].into_iter().filter(|&(_, share)| share > 0.0)
        };
        let mut rest = Vec::with_capacity((p + 2) * (q + 2));
        for (i, j) in (0..p + 2).flat_map(|i| (0..q + 2).map(move |j| (i, j))) {
            let terms = raising(i, p).flat_map(|(a, along_u)| {
                raising(j, q).map(move |(b, along_v)| {
                    let control = net[(i - a) * (q + 1) + j - b];
                    (control - (corners[a][b] * control.w).extend(0.0)) * (along_u * along_v)
                })
            });
            rest.push(terms.sum::<DVec4>());
        }
        // The bounds on G and on w, each differentiated so often by u and by v.
        let bound = |by_u: usize, by_v: usize| {
            const SIGNS: [&[f64]; 3] = [&[1.0], &[-1.0, 1.0], &[1.0, -2.0, 1.0]];
            let mut most = DVec2::ZERO;
            for (i, j) in (0..p + 2 - by_u).flat_map(|i| (0..q + 2 - by_v).map(move |j| (i, j))) {
                let mut difference = DVec4::ZERO;
                for (a, along_u) in SIGNS[by_u].iter().enumerate() {
                    for (b, along_v) in SIGNS[by_v].iter().enumerate() {
                        difference += rest[(i + a) * (q + 2) + j + b] * (along_u * along_v);
                    }
                }
                most = most.max(dvec2(difference.truncate().length_squared(), difference.w.abs()));
            }
            let falling =
                |degree: usize, order: usize| (0..order).map(|step| (degree + 1 - step) as f64).product::<f64>();
            dvec2(most.x.sqrt(), most.y) * falling(p, by_u) * falling(q, by_v)
        };
        let lightest = rest.iter().map(|control| control.w).fold(f64::MAX, f64::min);
        let reach = rest.iter().map(|&control| position(control).length()).fold(0.0, f64::max);
        let plain = |bound: DVec2| (bound.x + bound.y * reach) / lightest;
        let (u, v) = (bound(1, 0), bound(0, 1));
        let twist = (corners[0][0] - corners[0][1] - corners[1][0] + corners[1][1]).length();
        dvec3(
            plain(bound(2, 0)) + 2.0 * u.y * plain(u) / lightest,
            plain(bound(1, 1)) + (u.y * plain(v) + v.y * plain(u)) / lightest + twist,
            plain(bound(0, 2)) + 2.0 * v.y * plain(v) / lightest,
        )
    }

    /// The most that the derivative along `axis` jumps by on entering a patch. It is a mean of the jumps of the net's
    /// lines, plus a term for as far as their weights change at different rates.
    fn jump(&self, patch: [usize; 2], axis: usize) -> f64 {
        let mut before = patch;
        before[axis] = (patch[axis] + self.counts()[axis] - 1) % self.counts()[axis];
        if patch[axis] == 0 && self.periods[axis].is_none() {
            return 0.0;
        }
        let (degree, columns) = (self.degrees[axis], self.degrees[1] + 1);
        let (mut most, mut rates, mut side) = (0.0_f64, [f64::MAX, f64::MIN], [DVec3::MAX, DVec3::MIN]);
        for line in 0..=self.degrees[1 - axis] {
            let slope = |patch: [usize; 2], end: usize, next: usize| {
                let control =
                    |step| self.net(patch)[if axis == 0 { step * columns + line } else { line * columns + step }];
                let (end, next, rate) = (control(end), control(next), degree as f64 / self.width(axis, patch[axis]));
                ((position(next) - position(end)) * next.w).extend(next.w - end.w) * (rate / end.w)
            };
            let jump = slope(patch, 0, 1) + slope(before, degree, degree - 1);
            let point = position(self.net(patch)[if axis == 0 { line } else { line * columns }]);
            most = most.max(jump.truncate().length());
            (rates, side) = ([rates[0].min(jump.w), rates[1].max(jump.w)], [side[0].min(point), side[1].max(point)]);
        }
        most + (rates[1] - rates[0]) / 2.0 * side[0].distance(side[1])
    }
}

fn position(control: DVec4) -> DVec3 {
    control.truncate() / control.w
}

#[test]
fn a_rational_patch_bends_no_more_than_its_bound_and_not_much_less() {
    // A thin fillet round a large loop. Its weights change across it, or both ways.
    for along in [1.0, 1.5] {
        let (profile, ring) = (
            [(3.0, 0.0, 1.0), (3.0, 0.03, 0.7), (2.97, 0.03, 1.0)],
            [[1.0, 0.0], [1.0, 2.0], [-2.0, 1.0], [-1.0, -1.0]],
        );
        let row = |(radius, height, weight): (f64, f64, f64)| {
            let weights = [1.0, along, 1.0, along].map(|own| own * weight);
            ring.into_iter()
                .zip(weights)
                .map(move |([x, y], weight)| DVec4::new(x * radius, y * radius, height, 1.0) * weight)
        };
        let patches = Patches::of_nets(
            [2, 3],
            [vec![0.0, 1.0], vec![0.0, 1.0]],
            profile.into_iter().flat_map(row).collect(),
            DVec3::ZERO,
        );
        let places = (0..=20).flat_map(|i| (0..=20).map(move |j| dvec2(f64::from(i), f64::from(j)) / 20.0));
        let found =
            places.map(|at| DVec3::from(patches.jet::<3>(at).second.map(DVec3::length))).fold(DVec3::ZERO, DVec3::max);
        let ratios = patches.bend_of([0, 0]).second / found;
        assert!(ratios.min_element() >= 1.0 - 1e-9 && ratios.max_element() < 1.5, "{ratios}");
    }
}
