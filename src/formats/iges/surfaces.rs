//! Whole surfaces: the splines themselves (entities 114 and 128), and the sides of each kind that has any.

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3};

use super::curves::{covered, unequal};
use super::kind;
use super::reader::EntityReader;
use super::syntax::{DirectoryEntry, Parameters};
use crate::formats::cad::{Fault, TrimmedCurve};
use crate::spline::{BSpline, diagonal};
use crate::surface::{BSplineSurface, Direction};

/// A side shorter than this share of its surface is a pole, and a turn this close to a full one has one seam.
const COLLAPSED: f64 = 1e-7;

/// An entity of either `kind` of spline surface.
pub(super) fn spline_surface(kind: i64, parameters: &mut Parameters) -> Result<BSplineSurface, Fault> {
    if kind == kind::CUBIC_SURFACE { cubic_surface(parameters) } else { b_spline_surface(parameters) }
}

/// Each patch is a bicubic polynomial in s and t, which run from 0 at its breaks.
fn cubic_surface(parameters: &mut Parameters) -> Result<BSplineSurface, Fault> {
    const COEFFICIENTS: usize = 48;
    let bezier = |[a, b, c, d]: [DVec3; 4], width: f64| {
        let (b, c, d) = (b * width, c * width * width, d * width.powi(3));
        [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
    };
    parameters.skip(2)?;
    let patches = [parameters.count()?, parameters.count()?];
    let breaks =
        [parameters.repeat(patches[0] + 1, Parameters::real)?, parameters.repeat(patches[1] + 1, Parameters::real)?];
    let mut rows: Vec<Vec<DVec3>> = Vec::new();
    for along_u in breaks[0].windows(2) {
        let mut strip: [Vec<DVec3>; 4] = Default::default();
        for along_v in breaks[1].windows(2) {
            let numbers = parameters.array::<COEFFICIENTS>()?;
            let term = |s: usize, t: usize| DVec3::from([0, 16, 32].map(|axis| numbers[axis + 4 * t + s]));
            let columns = [0, 1, 2, 3].map(|t| bezier([0, 1, 2, 3].map(|s| term(s, t)), along_u[1] - along_u[0]));
            for (i, row) in strip.iter_mut().enumerate() {
                // Neighbours share a side, and the later one's is kept.
                row.pop();
                row.extend(bezier(columns.map(|column| column[i]), along_v[1] - along_v[0]));
            }
        }
        // Each row of patches is followed by one that means nothing.
        parameters.skip_optional(COEFFICIENTS);
        rows.pop();
        rows.extend(strip);
    }
    let knots = breaks.map(|breaks| breaks.iter().flat_map(|&at| [at; 3]).collect());
    BSplineSurface::new([3, 3], patches.map(|count| 3 * count + 1), rows.concat(), knots).map_err(Fault::invalid)
}

fn b_spline_surface(parameters: &mut Parameters) -> Result<BSplineSurface, Fault> {
    let counts = [parameters.count()? + 1, parameters.count()? + 1];
    let degrees = [parameters.count()?, parameters.count()?];
    // The flags for closed, polynomial and periodic only describe what the numbers say.
    parameters.skip(5)?;
    let u_knots = parameters.repeat(counts[0] + degrees[0] + 1, Parameters::real)?;
    let v_knots = parameters.repeat(counts[1] + degrees[1] + 1, Parameters::real)?;
    let weights = parameters.repeat(counts[0].saturating_mul(counts[1]), Parameters::real)?;
    let points = parameters.repeat(weights.len(), Parameters::point)?;
    let mut surface = BSplineSurface::new(degrees, counts, transposed(&points, counts), [u_knots, v_knots])
        .map_err(Fault::invalid)?;
    if let Some(weights) = unequal(weights) {
        surface = surface.with_weights(transposed(&weights, counts)).map_err(Fault::invalid)?;
    }
    let [u_domain, v_domain] = surface.domain();
    let u_range = covered([parameters.real_or(0.0)?, parameters.real_or(0.0)?], u_domain)?;
    let v_range = covered([parameters.real_or(0.0)?, parameters.real_or(0.0)?], v_domain)?;
    if [u_range, v_range] == surface.domain() {
        return Ok(surface);
    }
    surface.restricted(u_range, v_range).map_err(Fault::invalid)
}

/// IGES lists a net with u changing fastest.
fn transposed<T: Copy>(net: &[T], [along_u, along_v]: [usize; 2]) -> Vec<T> {
    (0..along_u).flat_map(|i| (0..along_v).map(move |j| net[j * along_u + i])).collect()
}

impl EntityReader<'_> {
    /// The sides of a surface, in its own space.
    pub(super) fn outline(&mut self, entry: &DirectoryEntry) -> Result<Vec<BSpline>, Fault> {
        let mut parameters = self.parameters(entry)?;
        let mut sides = match entry.kind {
            kind::B_SPLINE_SURFACE | kind::CUBIC_SURFACE => {
                let surface = spline_surface(entry.kind, &mut parameters)?;
                let [u, v] = surface.domain();
                let sides = [(Direction::U, v[0]), (Direction::V, u[1]), (Direction::U, v[1]), (Direction::V, u[0])];
                let sides = sides.into_iter().map(|(direction, at)| surface.isocurve(direction, at));
                sides.collect::<Result<_, _>>().map_err(Fault::invalid)?
            }
            kind::RULED_SURFACE => {
                let (first, second) =
                    (self.next_curve(entry, &mut parameters)?, self.next_curve(entry, &mut parameters)?);
                let second = if parameters.integer()? == 1 { second.reversed() } else { second };
                let rules = first.ends().into_iter().zip(second.ends()).map(|(from, to)| BSpline::line(from, to));
                let rules = rules.collect::<Result<_, _>>()?;
                [first.splines(&mut self.budget)?, second.splines(&mut self.budget)?, rules].concat()
            }
            kind::TABULATED_CYLINDER => {
                let directrix = self.next_curve(entry, &mut parameters)?;
                let [start, end] = directrix.ends();
                let step = parameters.point()? - start;
                let rules = vec![BSpline::line(start, start + step)?, BSpline::line(end, end + step)?];
                [self.copies(&directrix, &[DAffine3::IDENTITY, DAffine3::from_translation(step)])?, rules].concat()
            }
            kind::REVOLVED_SURFACE => self.revolved_outline(entry, &mut parameters)?,
            // The sides of an offset surface come with its face, and any other kind is reported there.
            _ => Vec::new(),
        };
        let size = |spline: &BSpline| diagonal(spline.points().iter().copied());
        let largest = sides.iter().map(size).fold(0.0, f64::max);
        sides.retain(|side| size(side) > COLLAPSED * largest);
        Ok(sides)
    }

    fn revolved_outline(&mut self, entry: &DirectoryEntry, parameters: &mut Parameters) -> Result<Vec<BSpline>, Fault> {
        let ([origin, tip], profile) =
            (self.next_curve(entry, parameters)?.ends(), self.next_curve(entry, parameters)?);
        let axis = (tip - origin).try_normalize().ok_or_else(|| Fault::invalid("its axis has no length"))?;
        let [start, end] = parameters.array()?;
        let sweep = (end - start).clamp(-TAU, TAU);
        let turn = |angle: f64| {
            DAffine3::from_rotation_translation(DQuat::from_axis_angle(axis, angle), origin)
                * DAffine3::from_translation(-origin)
        };
        let seams = if sweep.abs() < TAU * (1.0 - COLLAPSED) { 2 } else { 1 };
        let mut sides = self.copies(&profile, &[turn(start), turn(end)][..seams])?;
        for point in profile.ends() {
            let radial: DVec3 = (point - origin).reject_from_normalized(axis);
            sides.push(BSpline::ellipse_arc(point - radial, radial, axis.cross(radial), start, sweep)?);
        }
        Ok(sides)
    }

    fn next_curve(&mut self, entry: &DirectoryEntry, parameters: &mut Parameters) -> Result<TrimmedCurve, Fault> {
        self.placed_curve(self.pointer(entry, parameters)?)
    }

    fn copies(&mut self, curve: &TrimmedCurve, transforms: &[DAffine3]) -> Result<Vec<BSpline>, Fault> {
        let splines = curve.splines(&mut self.budget)?;
        let copies = transforms.iter().flat_map(|transform| splines.iter().map(|spline| spline.transformed(transform)));
        Ok(copies.collect::<Result<_, _>>()?)
    }
}
