//! The parameters of a point on or near a spline surface (Piegl and Tiller, *The NURBS Book*, section 6.1).

use glam::{DVec2, DVec3, dvec2};

use super::Patches;

const MOST_ITERATIONS: usize = 30;

/// How often a step that leads no nearer is halved before the search ends.
const MOST_HALVINGS: usize = 8;

/// A step that moves the point by less than this share of what is near enough ends the search.
const SETTLED_SHARE: f64 = 1e-4;

/// How many of the nearest patches are searched for a point that cannot be reached from its neighbour.
const MOST_PATCHES_SEARCHED: usize = 12;

/// A patch is searched from the nearest of this many points each way.
const STARTS: usize = 4;

/// The change of parameters that best makes up `miss` along two `tangents`: the Gauss-Newton step.
pub(super) fn step_towards(tangents: [DVec3; 2], miss: DVec3) -> DVec2 {
    let [u, v] = tangents;
    // A little damping keeps the step finite where a tangent vanishes or the two are parallel.
    let damping = 1e-14 * (u.length_squared() + v.length_squared());
    let (e, f, g) = (u.length_squared() + damping, u.dot(v), v.length_squared() + damping);
    let step = dvec2(g * u.dot(miss) - f * v.dot(miss), e * v.dot(miss) - f * u.dot(miss)) / (e * g - f * f);
    if step.is_finite() { step } else { DVec2::ZERO }
}

impl Patches {
    pub fn project(&self, target: DVec3, near: Option<DVec2>, enough: f64) -> DVec2 {
        let mut best = near.map_or((DVec2::ZERO, f64::INFINITY), |near| self.descend(target, near, enough));
        if best.1 > enough {
            let to_hull = |(index, hull): (usize, &crate::spline::Bounds)| {
                (target.distance(target.max(hull.min).min(hull.max)), target.distance_squared(hull.center()), index)
            };
            let mut patches: Vec<_> = self.hulls.iter().enumerate().map(to_hull).filter(|own| own.0 < best.1).collect();
            patches.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            for &(distance, _, index) in patches.iter().take(MOST_PATCHES_SEARCHED) {
                if best.1 <= enough || distance >= best.1 {
                    break;
                }
                let found = self.descend(target, self.start_in(index, target), enough);
                // Where the surface passes twice, the neighbour's sheet is the right one.
                if found.1 < best.1 * if near.is_some() { 0.5 } else { 1.0 } {
                    best = found;
                }
            }
        }
        best.0
    }

    fn start_in(&self, index: usize, target: DVec3) -> DVec2 {
        let patch = [index / self.counts()[1], index % self.counts()[1]];
        let along = |axis: usize, step: usize| {
            self.breaks[axis][patch[axis]] + self.width(axis, patch[axis]) * (step as f64 + 0.5) / STARTS as f64
        };
        let starts = (0..STARTS * STARTS).map(|step| dvec2(along(0, step / STARTS), along(1, step % STARTS)));
        let measured = starts.map(|at| (self.point(at).distance_squared(target), at));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec2::ZERO, |nearest| nearest.1)
    }

    /// The nearest point that can be reached downhill from `at`, and its distance.
    fn descend(&self, target: DVec3, mut at: DVec2, enough: f64) -> (DVec2, f64) {
        let mut jet = self.jet::<2>(at);
        'search: for _ in 0..MOST_ITERATIONS {
            let miss = target - jet.point;
            let mut step = step_towards(jet.first, miss);
            // Against a side of the domain, slide along it.
            if let Some(blocked) = (0..2).find(|&axis| step[axis] != 0.0 && self.clamp(at + step)[axis] == at[axis]) {
                let tangent = jet.first[1 - blocked];
                step[blocked] = 0.0;
                step[1 - blocked] = tangent.dot(miss) / tangent.length_squared().max(f64::MIN_POSITIVE);
            }
            step /= (4.0 * step.abs().max_element()).max(1.0);
            if (jet.first[0] * step.x + jet.first[1] * step.y).length() <= SETTLED_SHARE * enough {
                break;
            }
            for _ in 0..MOST_HALVINGS {
                let next = self.clamp(at + step);
                let there = self.jet::<2>(next);
                if there.point.distance_squared(target) < miss.length_squared() {
                    (at, jet) = (next, there);
                    continue 'search;
                }
                step /= 2.0;
            }
            break;
        }
        (at, jet.point.distance(target))
    }
}
