//! A spline surface as a grid of Bézier patches, ready for many evaluations.

use std::sync::OnceLock;

use glam::{DVec2, DVec3, DVec4, dvec2};

use super::bend::Bend;
use super::{Pole, offset};
use crate::limits::MAX_DEGREE;
use crate::solid::mesh::Failure;
use crate::spline::Bounds;
use crate::surface::{BSplineSurface, Derivatives, Direction};

/// Opposite sides are one seam, and a side is a pole, within this share of the longest line of the net that way.
const COINCIDENT_SHARE: f64 = 2e-5;

/// Sliding along the surface is no error, but proving that takes samples, so this share of it counts in the metric.
const SLIDING_SHARE: f64 = 0.02;

/// The share of the twist that counts towards both directions when the metric's proportions are chosen.
const TWIST_SHARE: f64 = 0.25;

/// Where the tangents give no normal, it is sought these shares of the way to the middle of the domain.
const RETREATS: [f64; 4] = [0.0, 1e-6, 1e-4, 1e-2];

pub(in crate::solid::mesh) struct Patches {
    pub(super) degrees: [usize; 2],
    /// Where the patches meet along each parameter, from 0 to 1. These are not the file's knots.
    pub(super) breaks: [Vec<f64>; 2],
    /// Each patch's net in turn, row by row, in homogeneous coordinates about `origin`.
    nets: Vec<DVec4>,
    pub(super) origin: DVec3,
    pub(super) hulls: Vec<Bounds>,
    /// Found when first needed, since a face may use little of its surface.
    pub(super) bends: Vec<OnceLock<Bend>>,
    /// For each parameter, the breaks at which its derivative jumps, and by how much.
    pub(super) creases: [Vec<(f64, f64)>; 2],
    pub periods: [Option<f64>; 2],
    pub poles: Vec<Pole>,
    /// How far the patches may be from the offset surface that they stand for.
    pub error: f64,
}

/// A point, and its derivatives as far as they were asked for.
#[derive(Default)]
pub(super) struct Jet {
    pub point: DVec3,
    pub first: [DVec3; 2],
    /// By uu, uv and vv.
    pub second: [DVec3; 3],
}

impl Patches {
    pub fn new(spline: &BSplineSurface, distance: f64, tolerance: f64) -> Result<Self, Failure> {
        let patches = spline.patches().map_err(|_| Failure::Face("its surface has too many patches"))?;
        let origin = spline.points()[0];
        let controls = patches.iter().flat_map(|patch| patch.controls());
        let nets = controls.map(|control| (control.position - origin).extend(1.0) * control.weight).collect();
        let breaks = Direction::BOTH.map(|direction| even_breaks(spline, direction, &patches));
        let base = Self::of_nets(spline.degrees(), breaks, nets, origin);
        if distance == 0.0 { Ok(base) } else { offset::approximate(&base, distance, tolerance) }
    }

    pub(super) fn of_nets(degrees: [usize; 2], breaks: [Vec<f64>; 2], nets: Vec<DVec4>, origin: DVec3) -> Self {
        let hull = |net: &[DVec4]| Bounds::of(net.iter().map(|control| origin + control.truncate() / control.w));
        let hulls: Vec<_> = nets.chunks((degrees[0] + 1) * (degrees[1] + 1)).filter_map(hull).collect();
        let (bends, (creases, poles)) = (vec![OnceLock::new(); hulls.len()], Default::default());
        let mut patches =
            Self { degrees, breaks, nets, origin, hulls, bends, creases, periods: [None; 2], poles, error: 0.0 };
        patches.find_seams_and_poles();
        patches.creases = [0, 1].map(|axis| patches.find_creases(axis));
        patches
    }

    fn find_seams_and_poles(&mut self) {
        let samples = [0, 1].map(|axis| {
            let steps = ((self.breaks[axis].len() - 1) * (self.degrees[axis] + 1)).clamp(4, 24);
            (0..=steps).map(|step| step as f64 / steps as f64).collect::<Vec<_>>()
        });
        let line = |axis: usize, across: f64| -> Vec<DVec3> {
            let at = |&along: &f64| if axis == 0 { dvec2(along, across) } else { dvec2(across, along) };
            samples[axis].iter().map(|along| self.point(at(along))).collect()
        };
        let lines = [0, 1].map(|axis| [0.0, 1.0, 0.45].map(|across| line(axis, across)));
        let length = |line: &Vec<DVec3>| line.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
        let near = lines.each_ref().map(|lines| COINCIDENT_SHARE * lines.iter().map(length).fold(0.0, f64::max));
        for axis in 0..2 {
            let [lower, upper, _] = &lines[1 - axis];
            for (side, is_upper) in [(lower, false), (upper, true)] {
                if length(side) <= near[1 - axis] {
                    self.poles.push(Pole { axis, value: f64::from(is_upper), is_upper, point: side[0] });
                }
            }
            let has_pole = self.poles.iter().any(|pole| pole.axis == axis);
            if !has_pole && lower.iter().zip(upper).all(|(a, b)| a.distance(*b) <= near[axis]) {
                self.periods[axis] = Some(1.0);
            }
        }
    }

    /// Whether it is straight along one parameter.
    pub fn is_ruled(&self) -> bool {
        self.degrees.contains(&1)
    }

    pub(super) fn counts(&self) -> [usize; 2] {
        self.breaks.each_ref().map(|breaks| breaks.len() - 1)
    }

    pub(super) fn net(&self, [row, column]: [usize; 2]) -> &[DVec4] {
        let size = (self.degrees[0] + 1) * (self.degrees[1] + 1);
        &self.nets[(row * self.counts()[1] + column) * size..][..size]
    }

    pub(super) fn width(&self, axis: usize, span: usize) -> f64 {
        self.breaks[axis][span + 1] - self.breaks[axis][span]
    }

    /// The span that holds a parameter, and the parameter moved into the domain.
    pub(super) fn locate(&self, axis: usize, at: f64) -> (usize, f64) {
        let at = if self.periods[axis].is_some() { at - at.floor() } else { at.clamp(0.0, 1.0) };
        let breaks = &self.breaks[axis];
        (breaks[1..breaks.len() - 1].partition_point(|&start| start <= at), at)
    }

    /// The nearest parameters at which there is a surface.
    pub(super) fn clamp(&self, at: DVec2) -> DVec2 {
        DVec2::from([0, 1].map(|axis| if self.periods[axis].is_some() { at[axis] } else { at[axis].clamp(0.0, 1.0) }))
    }

    /// The point and its derivatives below the order `ORDERS`.
    pub(super) fn jet<const ORDERS: usize>(&self, at: DVec2) -> Jet {
        match self.degrees[0].max(self.degrees[1]) {
            ..=3 => self.jet_within::<ORDERS, 4>(at),
            4..=7 => self.jet_within::<ORDERS, 8>(at),
            _ => self.jet_within::<ORDERS, { MAX_DEGREE + 1 }>(at),
        }
    }

    fn jet_within<const ORDERS: usize, const SIZE: usize>(&self, at: DVec2) -> Jet {
        let located = [self.locate(0, at.x), self.locate(1, at.y)];
        let basis = |axis: usize| {
            let (span, at) = located[axis];
            let rate = self.width(axis, span).recip();
            bernstein::<ORDERS, SIZE>(self.degrees[axis], (at - self.breaks[axis][span]) * rate, rate)
        };
        let (along_u, along_v) = (basis(0), basis(1));
        // sums[i][j] is the homogeneous surface's derivative, i times by u and j times by v.
        let mut sums = [[DVec4::ZERO; 3]; 3];
        for (row, by_u) in self.net([located[0].0, located[1].0]).chunks_exact(self.degrees[1] + 1).zip(&along_u) {
            for j in 0..ORDERS {
                let of_row =
                    row.iter().zip(&along_v).fold(DVec4::ZERO, |sum, (control, by_v)| sum + *control * by_v[j]);
                (0..ORDERS - j).for_each(|i| sums[i][j] += of_row * by_u[i]);
            }
        }
        let scale = sums[0][0].w.recip();
        let point = sums[0][0].truncate() * scale;
        let rest = |sum: DVec4| sum.truncate() - point * sum.w;
        let mut jet = Jet { point: self.origin + point, ..Jet::default() };
        if ORDERS > 1 {
            jet.first = [rest(sums[1][0]) * scale, rest(sums[0][1]) * scale];
        }
        if ORDERS > 2 {
            let ([u, v], w_u, w_v) = (jet.first, sums[1][0].w, sums[0][1].w);
            jet.second = [
                (rest(sums[2][0]) - 2.0 * w_u * u) * scale,
                (rest(sums[1][1]) - w_u * v - w_v * u) * scale,
                (rest(sums[0][2]) - 2.0 * w_v * v) * scale,
            ];
        }
        jet
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        self.jet::<1>(at).point
    }

    pub fn normal(&self, at: DVec2) -> DVec3 {
        let beside_pole = self.poles.iter().any(|pole| (at[pole.axis] - pole.value).abs() < RETREATS[2]);
        let inward = DVec2::from([0, 1].map(|axis| if self.periods[axis].is_some() { 0.0 } else { 0.5 - at[axis] }));
        let found = RETREATS.into_iter().skip(if beside_pole { 2 } else { 0 }).find_map(|retreat| {
            let [u, v] = self.jet::<2>(at + inward * retreat).first;
            let cross = u.cross(v);
            (cross.length() > 1e-10 * (u.length_squared() + v.length_squared())).then(|| cross.normalize())
        });
        found.unwrap_or_default()
    }

    pub fn principal_curvatures(&self, at: DVec2, seen_from: DVec3) -> [f64; 2] {
        let derivatives = |at| {
            let Jet { first, second, .. } = self.jet::<3>(at);
            Derivatives { first, second }
        };
        let margin =
            DVec2::from(self.periods.map(|period| if period.is_some() { f64::NEG_INFINITY } else { RETREATS[3] }));
        let inside = || derivatives(at.clamp(margin, 1.0 - margin));
        let found = Some(derivatives(at)).filter(|here| !here.is_pinched()).unwrap_or_else(inside);
        found.principal_curvatures().map(|it| it * found.first[0].cross(found.first[1]).dot(seen_from).signum())
    }

    pub fn metric(&self, at: DVec2, floor: f64) -> DVec2 {
        let Jet { first: [u, v], second, .. } = self.jet::<3>(at);
        let normal = u.cross(v).normalize_or_zero();
        let [uu, twist, vv] = second.map(|bend| bend.dot(normal).abs() + SLIDING_SHARE * bend.length());
        let squares = dvec2(u.length_squared(), v.length_squared());
        let squares = squares + 1e-12 * squares.element_sum() + f64::MIN_POSITIVE;
        let own = dvec2(uu, vv) + floor * squares;
        // 2 du dv <= r du² + dv² / r, for any ratio r.
        let speeds = (squares.x / squares.y).sqrt();
        let ratio = ((own.x + TWIST_SHARE * twist * speeds) / (own.y + TWIST_SHARE * twist / speeds)).sqrt();
        let metric = own + twist * dvec2(ratio, ratio.recip());
        if metric.is_finite() { metric } else { own }
    }

    pub fn resolution(&self, low: DVec2, high: DVec2) -> [usize; 2] {
        [0, 1].map(|axis| {
            let spans = self.spans(axis, low[axis], high[axis]).len();
            (spans * self.degrees[axis].min(3) + 2).min(96)
        })
    }

    /// The spans that a range of a parameter meets. On a closed surface they count on past the last.
    pub(super) fn spans(&self, axis: usize, low: f64, high: f64) -> std::ops::Range<usize> {
        let (count, (first, start)) = (self.counts()[axis], self.locate(axis, low));
        let (last, end) = self.locate(axis, high);
        if self.periods[axis].is_some() && start + (high - low) >= end + 0.5 {
            first..(last + 1 + count).min(first + count)
        } else {
            first..last.max(first) + 1
        }
    }
}

/// The Bernstein polynomials of `degree` at `t`, each with its derivatives by a parameter that moves t at `rate`.
fn bernstein<const ORDERS: usize, const SIZE: usize>(degree: usize, t: f64, rate: f64) -> [[f64; ORDERS]; SIZE] {
    let mut basis = [[0.0; ORDERS]; SIZE];
    basis[0][0] = 1.0;
    for level in 1..=degree {
        let mut before = [0.0; ORDERS];
        for entry in &mut basis[..=level] {
            let own = *entry;
            entry[0] = before[0] * t + own[0] * (1.0 - t);
            for order in 1..ORDERS {
                entry[order] = (before[order - 1] - own[order - 1]) * (level as f64 * rate);
            }
            before = own;
        }
    }
    basis
}

/// The breaks between patches along one direction, from 0 to 1. Where the knots allow the speed to jump, the later
/// spans are stretched so that it does not, since the bound cannot tell such a jump from a crease.
fn even_breaks(spline: &BSplineSurface, direction: Direction, patches: &[crate::surface::BezierPatch]) -> Vec<f64> {
    let (axis, knots) = (direction as usize, spline.knots(direction));
    let (spans, degree): (Vec<_>, _) = (knots.spans().collect(), knots.degree());
    let others = patches.len() / spans.len();
    let leg = |span: usize, from: usize, to: usize| -> f64 {
        let of_patch = |other: usize| {
            let patch = &patches[if axis == 0 { span * others + other } else { other * spans.len() + span }];
            let of_line = |line| {
                let [from, to] = [from, to].map(|step| patch.control_along(direction, step, line));
                from.position.distance(to.position) * to.weight / from.weight
            };
            (0..=spline.degrees()[1 - axis]).map(of_line).sum::<f64>()
        };
        (0..others).map(of_patch).sum()
    };
    let width = |index: usize| knots.values()[spans[index] + 1] - knots.values()[spans[index]];
    let (mut breaks, mut stretch) = (vec![0.0], 1.0_f64);
    for index in 0..spans.len() {
        if index > 0 && spans[index] - spans[index - 1] >= degree {
            let jump = (leg(index, 0, 1) / width(index)) / (leg(index - 1, degree, degree - 1) / width(index - 1));
            stretch *= if (1e-4..1e4).contains(&(jump * stretch)) { jump } else { 1.0 };
        }
        breaks.push(breaks[index] + width(index) * stretch);
    }
    // No span may vanish in rounding.
    let least = 1e-13 * breaks[spans.len()];
    (1..breaks.len()).for_each(|index| breaks[index] = breaks[index].max(breaks[index - 1] + least));
    breaks.iter().map(|at| at / breaks[spans.len()]).collect()
}
