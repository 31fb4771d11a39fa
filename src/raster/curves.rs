//! Painting one task's shapes in a band: first a shape's coverage from all its lines there, and then its paint, once.

use std::hint::black_box;
use std::ops::Range;

use fearless_simd::prelude::*;
use glam::{Vec2, Vec3, Vec4};

use super::band::{Band, Scratch};
use super::bins::{Bins, bands_between};
use super::block::{Block, Place, Wide, dot, greater, lesser, widest};
use super::depth::{Depth, DepthScale};
use super::paint::{Paint, blend};
use super::sheet::Canvas;
use super::stroke::{Brush, Target, capsules};
use crate::encode::curve::trace::{Contour, Ink, Shape, ShapeKind, Trace, TraceSettings};
use crate::scene::FillRule;
use crate::tessellate::adaptive::lanes::each;

/// The lines of a contour that follow each other in one band.
#[derive(Clone, Copy, Default)]
struct Run {
    contour: u32,
    /// The start of its first line and the end of its last, among the trace's points or vertices.
    lines: [u32; 2],
    /// These repeat what the contour and its pen say, so that most runs need neither.
    shape: u32,
    plain_radius: Option<f32>,
    is_highlighted: bool,
}

/// A trace with its lines sorted into bands.
pub(super) struct Drawing<'a> {
    trace: Trace<'a>,
    runs: Bins<Run>,
}

/// The draws of a layer, in the order in which a device makes them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Draw {
    /// What is opaque writes its depth, and so hides what is behind it whatever their order.
    Depth,
    Color,
    /// The outlines of highlighted curves, of this width and colour, and then those curves again.
    Halo(f32, Vec4),
    Highlighted,
    /// A dot of this radius and colour on every vertex.
    Dots(f32, Vec4),
}

/// One draw of one layer.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    /// No other pass of the picture has the same.
    pub number: usize,
    pub draw: Draw,
    pub depth: Depth,
    pub scale: DepthScale,
    pub bias: f32,
}

impl<'a> Drawing<'a> {
    pub fn new(trace: Trace<'a>, settings: &TraceSettings<'_>, bands: usize) -> Self {
        let (mut runs, mut starts) = (Vec::with_capacity(2 * trace.contours.len()), vec![0; bands]);
        for (contour, Contour { shape, pen, is_styled, range }) in (0..).zip(&trace.contours) {
            let is_stroke = matches!(trace.shapes[*shape as usize].kind, ShapeKind::Stroke);
            let pen = is_stroke.then(|| &trace.pens[*pen as usize]);
            let (plain_radius, is_highlighted) =
                (pen.filter(|_| !is_styled).map(|pen| pen.radius), pen.is_some_and(|pen| pen.is_highlighted));
            let like = Run { contour, lines: [0; 2], shape: *shape, plain_radius, is_highlighted };
            // Most lines are in the same bands as the one before, and cost only that test.
            let mut open = 0..0;
            let mut add = |line: usize, own: Range<usize>| {
                if own != open {
                    for band in open.clone().filter(|band| !own.contains(band)) {
                        runs.push((band as u32, Run { lines: [starts[band], line as u32], ..like }));
                    }
                    own.clone().filter(|band| !open.contains(band)).for_each(|band| starts[band] = line as u32);
                    open = own;
                }
            };
            let between =
                |a: f32, b: f32, reach: f32| bands_between(lesser(a, b) - reach, greater(a, b) + reach, bands);
            if let (Some(pen), true) = (pen, is_styled) {
                let halo = if pen.is_highlighted { settings.halo_width } else { 0.0 };
                let extra = halo.max(settings.dot_radius.unwrap_or(0.0)) as f32;
                for (index, line) in range.clone().zip(trace.vertices[range.clone()].windows(2)) {
                    let radii = if line[1].is_corner { pen.reach } else { std::f32::consts::SQRT_2 };
                    let reach = (line[0].radius.max(line[1].radius).max(0.5) + 0.5) * radii + extra;
                    add(index, between(line[0].position.y, line[1].position.y, reach));
                }
            } else {
                let reach = pen.map_or(0.0, |pen| pen.radius.max(0.5));
                for (index, line) in range.clone().zip(trace.points[range.clone()].windows(2)) {
                    add(index, between(line[0].y, line[1].y, reach));
                }
            }
            add(range.end - 1, 0..0);
        }
        Self { runs: Bins::new(&runs, bands), trace }
    }

    pub fn bytes(&self) -> usize {
        let Trace { shapes, contours, points, vertices, pens, .. } = &self.trace;
        let lists = [
            size_of_val(&shapes[..]),
            size_of_val(&contours[..]),
            size_of_val(&points[..]),
            size_of_val(&vertices[..]),
        ];
        lists.iter().sum::<usize>() + size_of_val(&pens[..]) + self.runs.bytes()
    }

    pub fn paint(&self, pass: &Pass, band: &mut Band, scratch: &mut Scratch) {
        let (trace, runs) = (&self.trace, self.runs.of(band.index));
        self.prefetch(runs);
        for runs in runs.chunk_by(|a, b| a.shape == b.shape) {
            let Shape { kind, ink, group } = trace.shapes[runs[0].shape as usize];
            let paint = match (pass.draw, ink) {
                (Draw::Halo(_, color) | Draw::Dots(_, color), _) | (_, Ink::Color(color)) => Some(Paint::solid(color)),
                (_, Ink::Shading(index)) => Some(Paint::Shading(&trace.shadings[index as usize])),
                (_, Ink::Varying) => None,
            };
            if pass.draw == Draw::Depth
                && !matches!(kind, ShapeKind::Clip(_))
                && paint.is_some_and(|paint| !paint.is_opaque())
            {
                continue;
            }
            let group = group.filter(|_| matches!(pass.draw, Draw::Depth | Draw::Color));
            band.sheets.enter(
                group,
                &trace.groups,
                pass.number,
                &mut Canvas { level: scratch.level, area: band.area, spares: &mut scratch.spares },
            );
            match (kind, paint, pass.draw) {
                (ShapeKind::Stroke, ..) => self.stroke(runs, paint, pass, band, scratch),
                (ShapeKind::Fill(rule, plane), Some(paint), Draw::Depth | Draw::Color) => {
                    self.add_edges(runs, band, scratch);
                    widest!(scratch.level, simd => fill(simd, (rule, plane), paint, pass, band, scratch));
                }
                (ShapeKind::Clip(rule), _, Draw::Depth | Draw::Color) => {
                    self.add_edges(runs, band, scratch);
                    widest!(scratch.level, simd => clip(simd, rule, band, scratch));
                }
                _ => {}
            }
        }
    }

    /// The ends of a run's lines, unless its contour is styled.
    #[inline(always)]
    fn points(&self, run: &Run) -> &[Vec2] {
        &self.trace.points[run.lines[0] as usize..=run.lines[1] as usize]
    }

    /// Reads what some runs need first. It is scattered in memory, and a loop that only loads lets many be fetched at once.
    fn prefetch(&self, runs: &[Run]) {
        let Trace { shapes, points, .. } = &self.trace;
        for run in runs {
            black_box((
                shapes[run.shape as usize].group,
                points.get(run.lines[0] as usize).copied(),
                points.get(run.lines[1] as usize).copied(),
            ));
        }
    }

    fn add_edges(&self, runs: &[Run], band: &Band, Scratch { level, mask, winding, .. }: &mut Scratch) {
        widest!(*level, simd => for run in runs {
            winding.add(simd, mask, band.area, self.points(run));
        });
    }

    /// Without a `paint`, the stroke's lines have their own colours.
    fn stroke(&self, runs: &[Run], paint: Option<Paint<'_>>, pass: &Pass, band: &mut Band, scratch: &mut Scratch) {
        let (Scratch { level, mask, colors, batch, .. }, area) = (scratch, band.area);
        let has_colors = paint.is_none() && pass.draw != Draw::Depth;
        if has_colors {
            colors.resize(mask.capacity(), [Block::default(); 4]);
        }
        for run in runs {
            let is_wanted = run.is_highlighted || !matches!(pass.draw, Draw::Halo(..) | Draw::Highlighted);
            if let (Some(radius), true) = (run.plain_radius, is_wanted) {
                widest!(*level, simd => capsules(simd, mask, &mut batch.strips, area, self.points(run), radius));
            } else if is_wanted {
                let (Contour { pen, range, .. }, Pass { depth, scale, bias, .. }) =
                    (&self.trace.contours[run.contour as usize], *pass);
                let (vertices, lines) = (
                    &self.trace.vertices[range.clone()],
                    run.lines[0] as usize - range.start..run.lines[1] as usize - range.start,
                );
                let colors = has_colors.then_some(&mut colors[..]);
                let target =
                    Target { area, mask, colors, buffer: &mut band.depths, sheets: &band.sheets, depth, scale, bias };
                let mut brush = Brush { level: *level, batch, target };
                match pass.draw {
                    Draw::Halo(width, _) => brush.halo(vertices, lines, width),
                    Draw::Dots(radius, _) => brush.dots(vertices, lines, radius),
                    Draw::Depth | Draw::Color | Draw::Highlighted => {
                        brush.stroke(vertices, lines, &self.trace.pens[*pen as usize])
                    }
                }
                brush.finish();
            }
        }
        let sheet = band.sheets.top();
        widest!(*level, simd => mask.drain(
            #[inline(always)]
            |place, slot, coverage| {
                sheet.mark(place.column..place.column + 1);
                let (block, coverage) = (&mut sheet.blocks[area.index(place)], coverage.take(simd));
                match paint {
                    Some(paint) => paint.block(block, area, place, coverage),
                    None => blend(block, each!(channel in 4 => colors[slot][channel].take(simd)), coverage),
                }
            },
        ));
    }
}

/// Paints the edges that have been added. `plane` gives the fill's depth.
#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    (rule, plane): (FillRule, Vec3),
    paint: Paint<'_>,
    pass: &Pass,
    band: &mut Band,
    scratch: &mut Scratch,
) {
    let (area, sheets, depths) = (band.area, &mut band.sheets, &mut band.depths);
    scratch.winding.sweep(
        simd,
        &mut scratch.mask,
        rule,
        #[inline(always)]
        |row, columns, coverage| {
            sheets.top().mark(columns.clone());
            if pass.depth == Depth::Ignore {
                return paint.span(&mut sheets.top().blocks, area, row, columns, coverage);
            }
            for column in columns {
                let (place, one) = (Place { column, row }, Wide::splat(simd, 1.0));
                let (block, [x, y]) = (area.index(place), area.centers(simd, place));
                let depth = dot([x, y, one], plane).max(0.0).min(1.0);
                if pass.depth == Depth::Write {
                    depths.write(block, depth * pass.scale.nearer, coverage * sheets.shown(simd, block));
                } else {
                    let shown = depths.test(block, pass.scale.lifted(depth, one * pass.bias));
                    paint.block(&mut sheets.top().blocks[block], area, place, coverage * shown);
                }
            }
        },
    );
}

/// Adds what is within the edges that have been added to the top sheet's clip.
#[inline(always)]
fn clip<S: Simd>(simd: S, rule: FillRule, band: &mut Band, scratch: &mut Scratch) {
    let (area, clip) = (band.area, band.sheets.clip().expect("a region of a clip is in a clipped group"));
    scratch.winding.sweep(
        simd,
        &mut scratch.mask,
        rule,
        #[inline(always)]
        |row, columns, coverage| {
            clip.mark(columns.clone());
            for block in &mut clip.blocks[row * area.columns..][columns] {
                block.store((coverage + block.load(simd)).min(1.0));
            }
        },
    );
}
