//! Sorts chains by the kernel that suits them, lays their cubics out for the lanes, and runs the kernels.

use fearless_simd::Level;
use glam::DVec3;

use super::cubic::{Cubics, Row, Vectors, rows_per_cubic};
use super::even::{MOST_ROUNDING, Segments, Source, Spread};
use super::fit::{Cubic, Fitter};
use super::greedy::{Route, Stop, walk};
use super::hull::OVERSHOOT_ALLOWANCE;
use super::lanes::{Lanes, Scalar, each, each_lane, vectorize};
use super::{Chain, Spacing};
use crate::tessellate::bound::{greater, lesser};

/// The roundings that a greedy trial may be wrong by: of the distance from a chain's centre to a cubic's start, where
/// it is polynomial and where it is rational;
const PLACE_ROUNDINGS: [f64; 2] = [4.0, 16.0];
/// of a cubic's size, for evaluating the line's ends, cutting out a piece, projecting it and quartering it;
const SIZE_ROUNDINGS: f64 = 32.0;
/// and of the line's length, for its direction and those last steps. A rational cubic multiplies all three by the size
/// of its weight's coefficients over its least weight.
const LENGTH_ROUNDINGS: f64 = 16.0;

/// `f32` counts cubics exactly up to here.
const MOST_SINGLE_CUBICS: usize = 1 << 23;

/// Here lines count for more than the time that a second try takes.
const EVEN_MARGIN: f64 = 1.015;

/// What a kernel is compiled for. Polynomial curves in space share that of the rational ones.
#[derive(Clone, Copy)]
enum Kind {
    Planar,
    PlanarRational,
    Spatial,
}

const KINDS: usize = 3;

/// What the cubics of one chain have in common. Lengths are in tolerances.
struct Survey {
    kind: Kind,
    center: DVec3,
    /// The greatest distance from `center` to the start of a cubic.
    radius: f64,
    /// The greatest sum of the sizes of a cubic's coefficients.
    size: f64,
    /// What the weights multiply rounding by.
    gain: f64,
    misfit: f64,
}

impl Survey {
    fn of(fitter: &Fitter, chain: &Chain) -> Self {
        let (cubics, scale) = (&fitter.cubics[chain.cubics.clone()], chain.budget.tolerance.recip());
        let center = cubics[cubics.len() / 2].origin;
        let (mut reach, mut size, mut gain, mut misfit) = (DVec3::ZERO, DVec3::ZERO, 1.0, 0.0);
        for cubic in cubics {
            let [b, c, d] = cubic.terms;
            (reach, size) = (reach.max((cubic.origin - center).abs()), size.max(b.abs() + c.abs() + d.abs()));
            misfit = greater(misfit, fitter.misfit(cubic));
            if cubic.is_rational() {
                let [b, c, d] = cubic.weights;
                let lightest = 1.0 + [b / 3.0, (b + b + c) / 3.0, b + c + d].into_iter().fold(0.0, lesser);
                // Above 1 even if the weights differ by less than rounding, since that marks a rational chain.
                gain = greater(gain, (1.0 + f64::EPSILON + b.abs() + c.abs() + d.abs()) / lightest);
            }
        }
        let kind = match (reach.z == 0.0 && size.z == 0.0, gain > 1.0) {
            (true, false) => Kind::Planar,
            (true, true) => Kind::PlanarRational,
            (false, _) => Kind::Spatial,
        };
        Self { kind, center, radius: (reach * scale).length(), size: size.length(), gain, misfit }
    }

    /// The rounding in `T` of any line, and the share of a line's length that is added to it.
    fn rounding<T: Scalar>(&self) -> (f64, f64) {
        let (place, each) = (PLACE_ROUNDINGS[usize::from(self.gain > 1.0)], self.gain * T::ROUNDING);
        (each * (place * self.radius + SIZE_ROUNDINGS * self.size), each * LENGTH_ROUNDINGS)
    }
}

/// The work of one kernel.
#[derive(Default)]
struct Queue<T> {
    rows: Vec<Row<T>>,
    routes: Vec<Route>,
    cubics: usize,
}

impl<T: Scalar> Queue<T> {
    fn clear(&mut self) {
        self.rows.clear();
        self.routes.clear();
        self.cubics = 0;
    }

    /// `rounding` is what is to be taken off the limits.
    fn push(&mut self, index: usize, chain: &Chain, cubics: &[Cubic], survey: &Survey, rounding: (f64, f64)) {
        let scale = chain.budget.tolerance.recip();
        match survey.kind {
            Kind::Planar => self.lay_out::<2, false>(cubics, survey.center, scale),
            Kind::PlanarRational => self.lay_out::<2, true>(cubics, survey.center, scale),
            Kind::Spatial => self.lay_out::<3, true>(cubics, survey.center, scale),
        }
        let is_greedy = chain.spacing == Some(Spacing::Greedy);
        let [for_sag, for_length] =
            if is_greedy { cubics[0].rough_lines(chain.budget.length * scale) } else { [0.0; 2] };
        let width = greater(for_length, greater(for_sag, 1.0)).recip();
        let lost = rounding.0 + 2.0 * survey.misfit;
        self.routes.push(Route {
            chain: index,
            first: self.cubics as u32,
            count: cubics.len() as u32,
            width,
            tolerance: 1.0 - lost - OVERSHOOT_ALLOWANCE,
            rounding: rounding.1,
            inverse_length: (1.0 + rounding.1) / (chain.budget.length * scale - 2.0 * lost),
            stops: 0..0,
        });
        self.cubics += cubics.len();
    }

    fn lay_out<const D: usize, const RATIONAL: bool>(&mut self, cubics: &[Cubic], center: DVec3, scale: f64) {
        let (first, count) = (self.rows.len(), rows_per_cubic(D, RATIONAL));
        self.rows.resize(first + cubics.len() * count, Row::default());
        for (rows, cubic) in self.rows[first..].chunks_exact_mut(count).zip(cubics) {
            let (start, [wb, wc, wd]) = ((cubic.origin - center) * scale, cubic.weights);
            let [mut b, mut c, mut d] = cubic.terms;
            if RATIONAL {
                (b, c, d) = (b + start * wb, c + start * wc, d + start * wd);
                rows[D] = [1.0, wb, wc, wd].map(T::nearest);
            }
            for axis in 0..D {
                rows[axis] = [start[axis], b[axis], c[axis], d[axis]].map(T::nearest);
            }
        }
    }
}

/// Chains of one cubic each, which is its own centre.
impl<const D: usize, const RATIONAL: bool> Source<D, RATIONAL> for Queue<f32> {
    #[inline(always)]
    fn load<L: Lanes<Scalar = f32>>(&self, zero: L, indices: L::Each<u32>) -> Segments<L, D, RATIONAL> {
        let inverse_length =
            zero.load(each_lane!(lane in L => self.routes[indices[lane] as usize].inverse_length as f32));
        let (cubics, origin) = (Cubics::gather(zero, &self.rows, indices), Vectors(each!(_axis in D => zero)));
        Segments { cubics, origin, unit: zero + 1.0, placing: zero, inverse_length, margin: EVEN_MARGIN }
    }
}

/// The kernels, and the memory that they work in.
pub(super) struct Solver {
    level: Level,
    even: [Queue<f32>; KINDS],
    singles: [Queue<f32>; KINDS],
    doubles: [Queue<f64>; KINDS],
    spread: Spread,
    parameters: Vec<f32>,
    columns: Vec<Stop>,
}

impl Solver {
    pub fn new(level: Level) -> Self {
        let (even, singles, doubles, spread, parameters, columns) = Default::default();
        Self { level, even, singles, doubles, spread, parameters, columns }
    }

    /// Appends the stops of each chain that has none yet.
    pub fn solve(&mut self, fitter: &Fitter, chains: &mut [Chain], stops: &mut Vec<Stop>) {
        self.spread_evenly(fitter, chains, stops);
        self.walk_greedily(fitter, chains, stops);
    }

    fn spread_evenly(&mut self, fitter: &Fitter, chains: &mut [Chain], stops: &mut Vec<Stop>) {
        self.even.iter_mut().for_each(Queue::clear);
        for (index, chain) in chains.iter().enumerate().filter(|(_, chain)| chain.spacing == Some(Spacing::Even)) {
            let cubics = &fitter.cubics[chain.cubics.clone()];
            let survey = Survey::of(fitter, chain);
            // This kernel finds its own rounding.
            self.even[survey.kind as usize].push(index, chain, cubics, &survey, (0.0, 0.0));
        }
        let kernels = [spread::<2, false>, spread::<2, true>, spread::<3, true>];
        for (queue, kernel) in self.even.iter().zip(kernels).filter(|(queue, _)| queue.cubics > 0) {
            kernel(self.level, queue, &mut self.spread, &mut self.parameters);
            for &index in &self.spread.handed_back {
                chains[queue.routes[index as usize].chain].spacing = Some(Spacing::Greedy);
            }
            for (route, slot) in queue.routes.iter().zip(&self.spread.slots).filter(|(_, slot)| slot.lines > 0) {
                let (ends, first) = (&self.parameters[slot.start as usize..], stops.len());
                stops.extend(ends[..slot.lines as usize - 1].iter().map(|&t| Stop { cubic: 0, t: t.into() }));
                (chains[route.chain].stops, chains[route.chain].spacing) = (first..stops.len(), None);
            }
        }
    }

    fn walk_greedily(&mut self, fitter: &Fitter, chains: &mut [Chain], stops: &mut Vec<Stop>) {
        self.singles.iter_mut().for_each(Queue::clear);
        self.doubles.iter_mut().for_each(Queue::clear);
        for (index, chain) in chains.iter().enumerate().filter(|(_, chain)| chain.spacing.is_some()) {
            let (cubics, length) = (&fitter.cubics[chain.cubics.clone()], chain.budget.in_tolerances().length);
            let survey = Survey::of(fitter, chain);
            let (rounding, singles) = (survey.rounding::<f32>(), &mut self.singles[survey.kind as usize]);
            let worst = rounding.0 + rounding.1 * lesser(2.0 * survey.radius + survey.size, length);
            if worst <= MOST_ROUNDING * lesser(1.0, length / 2.0) && singles.cubics + cubics.len() < MOST_SINGLE_CUBICS
            {
                singles.push(index, chain, cubics, &survey, rounding);
            } else {
                self.doubles[survey.kind as usize].push(index, chain, cubics, &survey, survey.rounding::<f64>());
            }
        }
        let kernels = [in_singles::<2, false>, in_singles::<2, true>, in_singles::<3, true>];
        for (queue, kernel) in self.singles.iter_mut().zip(kernels).filter(|(queue, _)| queue.cubics > 0) {
            kernel(self.level, queue, &mut self.columns, stops);
        }
        let kernels = [in_doubles::<2, false>, in_doubles::<2, true>, in_doubles::<3, true>];
        for (queue, kernel) in self.doubles.iter_mut().zip(kernels).filter(|(queue, _)| queue.cubics > 0) {
            kernel(self.level, queue, &mut self.columns, stops);
        }
        let routes =
            self.singles.iter().map(|queue| &queue.routes).chain(self.doubles.iter().map(|queue| &queue.routes));
        for route in routes.flatten() {
            (chains[route.chain].stops, chains[route.chain].spacing) = (route.stops.clone(), None);
        }
    }
}

fn spread<const D: usize, const RATIONAL: bool>(
    level: Level,
    queue: &Queue<f32>,
    spread: &mut Spread,
    out: &mut Vec<f32>,
) {
    vectorize!(level, zero: f32 => spread.run::<_, _, D, RATIONAL, 1>(zero, queue, queue.cubics, out));
}

fn in_singles<const D: usize, const RATIONAL: bool>(
    level: Level,
    queue: &mut Queue<f32>,
    columns: &mut Vec<Stop>,
    stops: &mut Vec<Stop>,
) {
    vectorize!(level, zero: f32 => walk::<_, D, RATIONAL>(zero, &queue.rows, &mut queue.routes, columns, stops));
}

fn in_doubles<const D: usize, const RATIONAL: bool>(
    level: Level,
    queue: &mut Queue<f64>,
    columns: &mut Vec<Stop>,
    stops: &mut Vec<Stop>,
) {
    vectorize!(level, zero: f64 => walk::<_, D, RATIONAL>(zero, &queue.rows, &mut queue.routes, columns, stops));
}
