//! A hatch's pattern, clipped to its boundary.
//!
//! A pattern is some families of parallel lines, which the file gives already scaled and turned. Line k of a family
//! passes through `base + k * offset`, and its dashes start there. Each edge of the boundary is asked which lines it
//! crosses, and where. Sorted along each line, those crossings pair up into the stretches that are inside.

use glam::{DAffine3, DVec2, DVec3};

use crate::formats::ReadError;
use crate::formats::angle::direction;
use crate::formats::dxf::record::Record;
use crate::limits::{MAX_DXF_HATCH_LINES, MAX_DXF_HATCH_STEPS};
use crate::spline::{BSpline, Bounds};
use crate::tessellate::{FlattenOptions, flatten};

/// A line ends within this share of the hatch's size from a curved boundary.
const BOUNDARY_TOLERANCE: f64 = 1e-5;

/// A dot is a dash of this share of its period, so that it has a direction, and is a line to a plotter.
const DOT_LENGTH: f64 = 1e-3;

/// A boundary as closed polygons, measured from a point of its own so that a far-off drawing keeps its digits.
pub(super) struct Polygons {
    origin: DVec2,
    pub loops: Vec<Vec<DVec2>>,
}

impl Polygons {
    pub fn new(outlines: &[BSpline], record: &Record, steps: &mut usize) -> Result<Self, ReadError> {
        let bounds = Bounds::of(outlines.iter().flat_map(BSpline::points).copied()).unwrap_or(Bounds::at(DVec3::ZERO));
        let (origin, options) =
            (bounds.min.with_z(0.0), FlattenOptions::new(BOUNDARY_TOLERANCE * bounds.size().length()));
        let mut loops = Vec::with_capacity(outlines.len());
        for outline in outlines {
            spend(steps, 1.0, record)?;
            let near =
                outline.transformed(&DAffine3::from_translation(-origin)).map_err(|cause| record.fault(cause))?;
            let points = if near.degree() == 1 {
                near.points().to_vec()
            } else {
                let runs = flatten(&[near], &options).map_err(|cause| record.fault(cause))?;
                runs.into_iter().flat_map(|run| run.points).collect()
            };
            spend(steps, points.len() as f64, record)?;
            loops.push(points.iter().chain(points.first()).map(|point| point.truncate()).collect());
        }
        Ok(Self { origin: origin.truncate(), loops })
    }

    fn edges(&self) -> impl Iterator<Item = &[DVec2; 2]> {
        self.loops.iter().flat_map(|points| points.array_windows())
    }
}

/// Takes `count` from the steps that are left for the file's hatches.
pub(super) fn spend(steps: &mut usize, count: f64, record: &Record) -> Result<(), ReadError> {
    *steps = steps.saturating_sub(count as usize);
    if *steps == 0 {
        return Err(record.fault(format_args!("the hatches pass the limit of {MAX_DXF_HATCH_STEPS} steps")));
    }
    Ok(())
}

/// One family of lines. In its own coordinates, x runs along them and line k is at y = k.
struct Family {
    base: DVec2,
    heading: DVec2,
    /// How far the dashes move along from one line to the next, and how far that is to the left.
    offset: DVec2,
    /// Where each dash starts and ends within the period. Empty for solid lines.
    dashes: Vec<[f64; 2]>,
    period: f64,
}

/// A part of a line that is inside the boundary.
struct Chord {
    line: f64,
    ends: [f64; 2],
}

impl Family {
    /// `None` for one of nothing but gaps.
    fn read(record: &Record, origin: DVec2) -> Result<Option<Self>, ReadError> {
        let point = |code: i16| {
            Ok::<_, ReadError>(DVec2::new(record.real(code)?.unwrap_or(0.0), record.real(code + 1)?.unwrap_or(0.0)))
        };
        let (heading, offset, elements) = (direction(record.required(53, "angle")?), point(45)?, record.reals(49)?);
        let period: f64 = elements.iter().map(|length| length.abs()).sum();
        let (mut dashes, mut start) = (Vec::new(), 0.0);
        if elements.iter().any(|&length| length < 0.0) {
            for length in elements {
                dashes.extend((length >= 0.0).then_some([start, start + length.max(DOT_LENGTH * period)]));
                start += length.abs();
            }
            if dashes.is_empty() {
                return Ok(None);
            }
        }
        let offset = DVec2::new(heading.dot(offset), heading.perp_dot(offset));
        Ok(Some(Self { base: point(43)? - origin, heading, offset, dashes, period }))
    }

    fn own(&self, point: DVec2) -> DVec2 {
        DVec2::new(self.heading.dot(point - self.base), self.heading.perp_dot(point - self.base) / self.offset.y)
    }

    /// An edge crosses the lines from its lower end up to, but without, its upper. So a vertex on a line counts once
    /// where the boundary passes through it, and twice or not at all where it turns back.
    fn crossed(&self, edge: &[DVec2; 2]) -> ([DVec2; 2], f64, f64) {
        let [a, b] = edge.map(|point| self.own(point));
        let first = a.y.min(b.y).ceil();
        ([a, b], first, a.y.max(b.y).ceil() - first)
    }

    fn chords(&self, polygons: &Polygons) -> Vec<Chord> {
        let mut crossings = Vec::new();
        for ([a, b], first, count) in polygons.edges().map(|edge| self.crossed(edge)) {
            let lines = (0..count as usize).map(|index| first + index as f64);
            crossings.extend(lines.map(|line| (line, a.x + (line - a.y) / (b.y - a.y) * (b.x - a.x))));
        }
        crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let chords =
            crossings.as_chunks().0.iter().map(|&[(line, start), (_, end)]| Chord { line, ends: [start, end] });
        chords.filter(|chord| chord.ends[0] < chord.ends[1]).collect()
    }

    /// Where the first period that reaches a chord starts, and how many do.
    fn periods(&self, chord: &Chord) -> (f64, f64) {
        let start = chord.ends[0] - (chord.ends[0] - chord.line * self.offset.x).rem_euclid(self.period);
        (start, ((chord.ends[1] - start) / self.period).ceil())
    }

    /// Adds both ends of every dash of a chord.
    fn draw(&self, chord: &Chord, origin: DVec2, points: &mut Vec<DVec3>) {
        let mut add = |[start, end]: [f64; 2]| {
            let ends = [start.max(chord.ends[0]), end.min(chord.ends[1])];
            let place =
                |along| origin + (self.base + self.heading.rotate(DVec2::new(along, chord.line * self.offset.y)));
            if ends[0] < ends[1] {
                points.extend(ends.map(|along| place(along).extend(0.0)));
            }
        };
        if self.dashes.is_empty() {
            return add(chord.ends);
        }
        let (first, count) = self.periods(chord);
        for start in (0..count as usize).map(|index| first + index as f64 * self.period) {
            self.dashes.iter().for_each(|dash| add(dash.map(|along| start + along)));
        }
    }
}

/// One curve for each family, which jumps from the end of each line or dash to the start of the next.
pub(super) fn lines(record: &Record, outlines: &[BSpline], steps: &mut usize) -> Result<Vec<BSpline>, ReadError> {
    if record.count(53) == 0 {
        return Err(record.fault("the file does not define its pattern"));
    }
    let polygons = Polygons::new(outlines, record, steps)?;
    let (mut curves, mut room) = (Vec::new(), MAX_DXF_HATCH_LINES as f64);
    // Lines without a spacing are counted as infinitely many, or as no number at all.
    let fits = |count: f64, room: f64| {
        let too_dense = || record.fault(format_args!("its pattern passes the limit of {MAX_DXF_HATCH_LINES} lines"));
        (count <= room).then_some(count).ok_or_else(too_dense)
    };
    for family in record.parts(53) {
        let Some(family) = Family::read(&family, polygons.origin)? else { continue };
        spend(steps, polygons.loops.iter().map(Vec::len).sum::<usize>() as f64, record)?;
        let mut count = fits(polygons.edges().map(|edge| family.crossed(edge).2).sum::<f64>() / 2.0, room)?;
        spend(steps, count, record)?;
        let chords = family.chords(&polygons);
        if !family.dashes.is_empty() {
            count = fits(
                chords.iter().map(|chord| family.periods(chord).1).sum::<f64>() * family.dashes.len() as f64,
                room,
            )?;
            spend(steps, count, record)?;
        }
        room -= count;
        let mut points = Vec::new();
        chords.iter().for_each(|chord| family.draw(chord, polygons.origin, &mut points));
        if !points.is_empty() {
            let knots = (0..points.len() + 2).map(|index| (index / 2) as f64).collect();
            curves.push(BSpline::new(1, points, knots).map_err(|cause| record.fault(cause))?);
        }
    }
    Ok(curves)
}
