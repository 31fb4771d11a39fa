//! Flattening a task's pieces, and joining their lines into polygons and polylines.

use std::ops::Range;

use glam::{DVec3, DVec4, Vec2};

use super::pen::Pattern;
use super::pieces::{Lines, Piece, Pieces, Refined};
use super::{Contour, DASH_SNAP, SHORTEST_LINE, Trace, TraceSettings, Vertex};
use crate::encode::curve::layout::{RECORD_BRIDGE, RECORD_CORNER, RECORD_STARTS_RUN, StyleRecord};
use crate::encode::curve::style::StyleTable;
use crate::scene::Polyline;
use crate::spline::WeightedPoint;
use crate::tessellate::{BezierFlattener, FlattenError};

/// One curve's part in a shape.
pub(super) struct Outline {
    pub shape: u32,
    pub pieces: Range<usize>,
    /// `None` in a fill.
    pub stroke: Option<Stroke>,
}

pub(super) struct Stroke {
    pub pen: u32,
    pub style: StyleRecord,
    /// Whether its vertices need nothing but their positions.
    pub is_plain: bool,
    pub is_closed: bool,
    /// As in [`Projection::pixels_per_unit`](crate::view::Projection::pixels_per_unit).
    pub pixels_per_unit: [f64; 2],
    /// Whether its dashes are in model units, and the view shortens some more than others.
    pub is_foreshortened: bool,
}

/// Gives `trace` the contours of `outlines`.
pub(super) fn assemble<'a>(
    mut trace: Trace<'a>,
    mut pieces: Pieces<'a>,
    outlines: &[Outline],
    styles: &StyleTable,
    settings: &TraceSettings<'_>,
) -> Result<Trace<'a>, FlattenError> {
    let (mut ends, mut firsts) =
        (Vec::with_capacity(pieces.cubic_lines + pieces.cubics.len()), Vec::with_capacity(pieces.cubics.len() + 1));
    if !pieces.cubics.is_empty() {
        BezierFlattener::new(settings.plan.projection.tolerance)?.for_each(&pieces.cubics, |_, own: &[Vec2]| {
            firsts.push(ends.len());
            ends.extend_from_slice(own);
        })?;
    }
    firsts.push(ends.len());
    pieces.flattener.solve();
    trace.points.reserve(ends.len() + pieces.list.len() + outlines.len());

    let (run, lengths, controls) = Default::default();
    let mut assembler = Assembler { trace, pieces: &pieces, ends, firsts, styles, settings, run, lengths, controls };
    for outline in outlines {
        let own = &pieces.list[outline.pieces.clone()];
        match &outline.stroke {
            None => assembler.add_fill(outline.shape, own),
            Some(stroke) => assembler.add_stroke(outline.shape, own, stroke),
        }
    }
    Ok(assembler.trace)
}

struct Assembler<'a, 's> {
    trace: Trace<'a>,
    pieces: &'s Pieces<'a>,
    /// The ends of the cubics' lines, and where those of each start.
    ends: Vec<Vec2>,
    firsts: Vec<usize>,
    styles: &'s StyleTable,
    settings: &'s TraceSettings<'s>,
    run: Polyline,
    lengths: Vec<f64>,
    controls: Vec<WeightedPoint>,
}

impl Piece {
    fn is_stroked(&self) -> bool {
        !matches!(self.lines, Lines::Gap(_)) && self.flags & RECORD_BRIDGE == 0
    }
}

impl Assembler<'_, '_> {
    /// Appends the end of each line of a piece that shows to the trace's points.
    #[inline]
    fn add_points(&mut self, piece: &Piece) {
        match piece.lines {
            Lines::Cubic(index, fineness) => {
                let (ends, factor) = (
                    &self.ends[self.firsts[index as usize]..self.firsts[index as usize + 1]],
                    f32::from(fineness).recip(),
                );
                self.trace.points.extend(ends.iter().map(|&end| end * factor));
            }
            Lines::Refined(index) => {
                self.load_run(&self.pieces.refined[index as usize]);
                self.trace.points.extend(self.run.points[1..].iter().map(|&point| self.settings.pixel_of(point)));
            }
            Lines::One | Lines::Gap(_) => self.trace.points.push(piece.ends[1]),
        }
    }

    /// Makes `run` all the vertices of a piece.
    fn load_run(&mut self, refined: &Refined<'_>) {
        let Polyline { parameters, points, .. } = &mut self.run;
        let count = if refined.lines.is_some() { 1 } else { 2 };
        parameters.splice(.., [0.0, 1.0].into_iter().take(count));
        points.splice(.., refined.ends.into_iter().take(count));
        refined.lines.iter().for_each(|lines| self.pieces.flattener.extend(lines.clone(), &mut self.run));
    }

    fn add_fill(&mut self, shape: u32, pieces: &[Piece]) {
        let (first, mut polygon) = (self.trace.points.len(), Vec::new());
        // The depth of what shows does not matter, as long as no plane cuts it.
        let lift = |point: Vec2| (point.as_dvec2().extend(0.5).extend(1.0), ());
        for piece in pieces {
            if let Lines::Gap(chord) = piece.lines {
                polygon.extend(self.trace.points.drain(first..).map(lift));
                polygon.extend(
                    chord.into_iter().flat_map(|chord| self.pieces.chords[chord as usize].0).map(|end| (end, ())),
                );
                continue;
            } else if self.trace.points.len() == first {
                self.trace.points.push(piece.ends[0]);
            }
            self.add_points(piece);
        }
        let points = &mut self.trace.points;
        if !polygon.is_empty() {
            polygon.extend(points.drain(first..).map(lift));
            self.pieces.window.clip(&mut polygon, |(), (), _| ());
            let in_pixels = |(point, ()): (DVec4, ())| (point / point.w).truncate().truncate().as_vec2();
            points.extend(polygon.into_iter().map(in_pixels).filter(|point| point.is_finite()));
        }
        if let Some(&start) = points.get(first) {
            points.push(start);
            self.trace.contours.push(Contour { shape, pen: 0, is_styled: false, range: first..points.len() });
        }
    }

    fn add_stroke(&mut self, shape: u32, pieces: &[Piece], stroke: &Stroke) {
        let (first_contour, is_styled) = (self.trace.contours.len(), !stroke.is_plain);
        let runs = pieces.chunk_by(|a, b| a.is_stroked() && b.is_stroked() && b.flags & RECORD_STARTS_RUN == 0);
        for run in runs.filter(|run| run[0].is_stroked()) {
            let range = if is_styled {
                let first = self.trace.vertices.len();
                run.iter().for_each(|piece| self.add_vertices(first, piece, stroke));
                self.end_run(first, stroke);
                first..self.trace.vertices.len()
            } else {
                let first = self.trace.points.len();
                self.trace.points.push(run[0].ends[0]);
                run.iter().for_each(|piece| self.add_points(piece));
                first..self.trace.points.len()
            };
            self.trace.contours.push(Contour { shape, pen: stroke.pen, is_styled, range });
        }
        let has_seam = stroke.is_closed && [&pieces[0], &pieces[pieces.len() - 1]].into_iter().all(Piece::is_stroked);
        if is_styled && has_seam {
            let Trace { contours, vertices, pens, .. } = &mut self.trace;
            join_seam(
                vertices,
                [first_contour, contours.len() - 1].map(|at| contours[at].range.clone()),
                pens[stroke.pen as usize].pattern,
            );
        }
    }

    /// Appends the vertices of a piece to the run that starts at vertex `first`.
    fn add_vertices(&mut self, first: usize, piece: &Piece, stroke: &Stroke) {
        let (settings, style, pen) = (self.settings, &stroke.style, self.trace.pens[stroke.pen as usize]);
        let like = Vertex { radius: pen.radius, scale: 1.0, ..Vertex::default() };
        // The piece's start replaces the end of the one before, whose place in the pattern was only an estimate.
        let before = (self.trace.vertices.len() > first).then(|| self.trace.vertices.pop()).flatten();
        let start = self.trace.vertices.len();
        self.lengths.clear();
        if let Lines::Refined(index) = piece.lines {
            let refined = &self.pieces.refined[index as usize];
            self.load_run(refined);
            let (curve, segment) =
                (refined.chunk.curve_of(refined.index), refined.chunk.bezier(refined.index, &mut self.controls));
            let run = self.run.parameters.iter().map(|&t| refined.in_segment(t)).zip(&self.run.points);
            self.trace.vertices.extend(run.clone().map(|(t, &point)| {
                let (depth, fraction) =
                    (refined.depth[0] + refined.depth[1] * point.z, curve.fraction(segment.parameter_at(t)));
                let per_unit = (stroke.pixels_per_unit[0] + stroke.pixels_per_unit[1] * depth).abs();
                Vertex {
                    position: settings.pixel_of(point),
                    depth: depth as f32,
                    radius: settings.radius(style, per_unit, self.styles.taper_at(style, fraction)),
                    fraction: fraction as f32,
                    scale: if stroke.is_foreshortened { (per_unit as f32).clamp(1e-18, 1e18) } else { 1.0 },
                    ..like
                }
            }));
            if stroke.is_foreshortened && !pen.pattern.is_solid() {
                let step =
                    |last: &mut Option<DVec3>, point: DVec3| Some(last.replace(point).map(|last| last.distance(point)));
                self.lengths.extend(run.map(|(t, _)| segment.eval(t)).scan(None, step).flatten());
            }
        } else {
            let used = self.trace.points.len();
            self.add_points(piece);
            let positions = std::iter::once(piece.ends[0]).chain(self.trace.points.drain(used..));
            self.trace.vertices.extend(positions.map(|position| Vertex { position, ..like }));
        }

        let own = &mut self.trace.vertices[start..];
        (own[0].is_corner, own[own.len() - 1].is_corner) =
            (before.is_some_and(|end| end.is_corner), piece.flags & RECORD_CORNER != 0);
        if pen.pattern.is_solid() {
            return;
        } else if self.lengths.is_empty() {
            self.lengths.extend(own.windows(2).map(|line| f64::from(line[0].position.distance(line[1].position))));
        }
        // The piece's share of the pattern is known. It is dealt out to the lines by their lengths.
        let rate = f64::from(piece.dash[1]) / self.lengths.iter().sum::<f64>().max(1e-200);
        let mut phase = f64::from(piece.dash[0] + self.styles.extras(style).dash_offset) - settings.dash_offset;
        for (vertex, length) in own.iter_mut().zip(&self.lengths) {
            phase -= phase.floor();
            (vertex.phase, vertex.advance) = (phase as f32, (rate * length) as f32);
            phase += rate * length;
        }
    }

    /// Drops the lines that are too short, and tells each vertex of the run from `first` about its neighbours.
    fn end_run(&mut self, first: usize, stroke: &Stroke) {
        let (vertices, projection) = (&mut self.trace.vertices, self.settings.plan.projection);
        let (mut last, end) = (first, vertices.len() - 1);
        for index in first + 1..=end {
            let (vertex, kept) = (vertices[index], &mut vertices[last]);
            let is_level = || {
                f64::from((vertex.depth - kept.depth).abs()) * projection.tolerance
                    <= projection.depth_per_step(vertex.depth.into())
            };
            if vertex.position.distance_squared(kept.position) < SHORTEST_LINE * SHORTEST_LINE
                && is_level()
                && (index, last) != (end, first)
            {
                (kept.advance, kept.is_corner) = (kept.advance + vertex.advance, kept.is_corner || vertex.is_corner);
            } else {
                last += 1;
                vertices[last] = vertex;
            }
        }
        vertices.truncate(last + 1);

        // A line that is seen end on takes the direction of the one before, or else that of the first that has one.
        let (run, pattern) = (&mut vertices[first..], self.trace.pens[stroke.pen as usize].pattern);
        let heading = |start: &Vertex, end: &Vertex| {
            let (direction, length) = (end.position - start.position).normalize_and_length();
            ((length >= SHORTEST_LINE).then_some(direction), length)
        };
        let whole = (run[1].position - run[0].position).normalize_or(Vec2::X);
        let mut onward = run.windows(2).find_map(|line| heading(&line[0], &line[1]).0).unwrap_or(whole);
        for index in 0..run.len() - 1 {
            let (direction, length) = heading(&run[index], &run[index + 1]);
            onward = direction.unwrap_or(onward);
            (run[index].onward, run[index + 1].onward) = (onward, onward);
            (run[index + 1].to_ends[0], run[index].to_ends[1]) = (run[index].to_ends[0] + length, length);
            run[index].is_joined = index > 0;
            run[index].is_within_dash = index > 0 && is_within_dash(run, index, index, pattern);
        }
        for index in (0..run.len() - 1).rev() {
            run[index].to_ends[1] += run[index + 1].to_ends[1];
        }
    }
}

/// Joins the end of a closed curve's last run to the start of its first.
fn join_seam(vertices: &mut [Vertex], [first, last]: [Range<usize>; 2], pattern: Pattern<'_>) {
    let (start, end) = (first.start, last.end - 1);
    let is_within_dash = is_within_dash(vertices, end, start, pattern);
    vertices[first].iter_mut().for_each(|vertex| vertex.to_ends[0] = f32::INFINITY);
    vertices[last].iter_mut().for_each(|vertex| vertex.to_ends[1] = f32::INFINITY);
    vertices[start] = Vertex { is_joined: true, is_within_dash, ..vertices[start] };
    vertices[end] = Vertex { is_joined: true, is_within_dash, onward: vertices[start].onward, ..vertices[end] };
}

/// Whether a dash goes on from the line that ends at vertex `end` to the one that starts at `start`.
fn is_within_dash(vertices: &[Vertex], end: usize, start: usize, pattern: Pattern<'_>) -> bool {
    let snap =
        |line: &[Vertex]| DASH_SNAP * line[0].advance / line[0].position.distance(line[1].position).max(SHORTEST_LINE);
    let (before, after) = (&vertices[end - 1..], &vertices[start..]);
    !pattern.is_solid()
        && pattern.is_on(before[0].phase + before[0].advance.fract() - snap(before))
        && pattern.is_on(after[0].phase + snap(after))
}
