//! `text`, with its `tspan` and `textPath` elements, as the outlines of its letters. The steps are those of SVG 2
//! section 11.5: the characters are gathered with their attributes, shaped, set in chunks, and put on their paths.

mod content;
mod guide;
mod layout;

use glam::{DAffine2, DVec2};
use roxmltree::Node;

use self::content::{Content, Letter, Span};
use super::TreeWalk;
use super::outline::name;
use super::paint::Figure;
use crate::formats::svg::cascade::Declared;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::path::{box_round, in_space, rectangle};
use crate::formats::{ReadError, text};
use crate::scene::Role;
use crate::spline::{BSpline, SplineError};

impl TreeWalk<'_> {
    #[inline(never)]
    pub(super) fn text(&mut self, node: Node, declared: &Declared, context: &GraphicsState) -> Result<(), ReadError> {
        let mut content = Content::default();
        self.gather(node, declared, context.clone(), None, &mut content)?;
        content.trim();
        let missing = content.lay_out();
        self.missing_characters.extend(missing);
        let Content { letters, spans, .. } = &content;
        let name =
            name(node).or_else(|| text::name(&letters.iter().map(|letter| letter.character).collect::<String>()));
        // A gradient spans the cells of all the letters, whatever ink is in them.
        let cell = |letter: &Letter| {
            let metrics = spans[letter.span].metrics;
            let cell = DAffine2::from_translation(DVec2::new(0.0, -metrics.descent));
            rectangle(letter.user_from_glyph? * cell, DVec2::new(letter.width, metrics.ascent + metrics.descent)).ok()
        };
        let bounding_box = std::cell::LazyCell::new(|| box_round(letters.iter().filter_map(cell)));
        for run in letters.chunk_by(|a, b| a.span == b.span) {
            let span = &spans[run[0].span];
            if !span.context.shows() {
                continue;
            }
            for loss in span.context.typography.losses(&self.cascade.own_fonts) {
                self.font_losses.entry(loss).or_insert_with_key(|loss| self.index.fault(node, loss));
            }
            let (first, brush) = (self.curves.len(), self.brush(node, &span.context, &|| *bounding_box, 1.0)?);
            let points =
                |letter: &Letter| letter.glyphs.iter().map(|glyph| super::cost(&glyph.contours)).sum::<usize>();
            self.spend(node, "letters", run.iter().map(points).sum())?;
            // The lines are a path of their own, since a font may wind its contours either way.
            for splines in [outlines(run, span), lines(run, span)] {
                match splines {
                    Ok(splines) => {
                        let figure = Figure { splines, name: name.clone(), role: Role::Lettering };
                        self.paint(node, figure, brush.clone(), &span.context, &[])?;
                    }
                    Err(error) => self.skip_invalid(node, "text", &error.to_string())?,
                }
            }
            if span.opacity < 1.0 && !context.is_in_clip {
                self.fade_from(first, span.opacity);
            }
        }
        Ok(())
    }
}

fn outlines(run: &[Letter], span: &Span) -> Result<Vec<BSpline>, SplineError> {
    let mut splines = Vec::new();
    for letter in run {
        for (glyph, user_from_glyph) in letter.glyphs.iter().filter_map(|glyph| Some((glyph, letter.user_from_glyph?)))
        {
            splines.extend(glyph.placed(&in_space(span.context.scene_from_user * user_from_glyph))?);
        }
    }
    Ok(splines)
}

/// The lines under, over and through the letters, each unbroken for as long as those follow each other.
fn lines(run: &[Letter], span: &Span) -> Result<Vec<BSpline>, SplineError> {
    /// In ems. Rounding leaves far less between two letters, and a reader could not see it.
    const GAP: f64 = 1e-6;
    let (metrics, has_lines) = (span.metrics, span.context.typography.has_lines);
    let mut stretches = Vec::<(DAffine2, f64)>::new();
    for letter in run.iter().filter(|_| has_lines.contains(&true)) {
        let Some(frame) = letter.user_from_glyph else { continue };
        let follows = |(start, length): &&mut (DAffine2, f64)| {
            let offset = start.inverse().transform_point2(frame.translation);
            start.matrix2 == frame.matrix2 && offset.abs_diff_eq(DVec2::X * *length, GAP)
        };
        match stretches.last_mut().filter(follows) {
            Some((_, length)) => *length += letter.width,
            None => stretches.push((frame, letter.width)),
        }
    }
    let thickness = metrics.underline_thickness;
    let bottoms = [metrics.underline_position - thickness, metrics.ascent, metrics.ascent / 3.0 - thickness / 2.0];
    let mut lines = Vec::new();
    for (bottom, _) in bottoms.into_iter().zip(has_lines).filter(|&(_, is_drawn)| is_drawn) {
        for &(frame, length) in stretches.iter().filter(|(_, length)| *length > 0.0) {
            let scene_from_line = span.context.scene_from_user * frame * DAffine2::from_translation(DVec2::Y * bottom);
            lines.push(rectangle(scene_from_line, DVec2::new(length, thickness))?);
        }
    }
    Ok(lines)
}
