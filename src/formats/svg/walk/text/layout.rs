//! Gives each letter its glyphs and its place. A chunk is what follows an absolute position, and is anchored as a whole.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use glam::{DAffine2, DVec2};
use unicode_bidi::{BidiClass, bidi_class};

use super::content::{Content, Letter, Span};
use crate::formats::angle::direction;
use crate::text::Line;

/// From the x axis to the y axis.
const QUARTER_TURN: DAffine2 = DAffine2::from_cols(DVec2::Y, DVec2::NEG_X, DVec2::ZERO);

/// In ems from its origin. Its square usually reaches 0.12 below the baseline.
const IDEOGRAPH_MIDDLE: DVec2 = DVec2::new(0.5, 0.38);

impl Content {
    /// Returns the characters that no font has.
    pub fn lay_out(&mut self) -> BTreeSet<char> {
        let Self { letters, spans, .. } = self;
        for Letter { character, placement, .. } in letters.iter_mut() {
            let [x, y, dx, dy, rotate] = *placement;
            if bidi_class(*character) == BidiClass::NSM {
                // An accent goes where its letter does.
                *placement = [None; 5];
            } else if spans[0].context.typography.is_vertical {
                *placement = [y, x.map(|x| -x), dy, dx.map(|dx| -dx), rotate];
            }
        }
        let guide = |letter: &Letter| spans[letter.span].guide.as_ref().map(Rc::as_ptr);
        let ranges = ranges(letters, 0, |a, b| b.placement[..2] == [None; 2] && guide(a) == guide(b));
        let mut missing = BTreeSet::new();
        let chunks: Vec<_> = ranges.into_iter().map(|range| self.shape(range, &mut missing)).collect();
        let (stretches, mut pen) = (self.fit(), DVec2::ZERO);
        for order in chunks {
            self.set(&order, &stretches, &mut pen);
        }
        missing
    }

    /// Shapes a chunk, and returns its letters from left to right.
    fn shape(&mut self, chunk: Range<usize>, missing: &mut BTreeSet<char>) -> Vec<usize> {
        let Self { letters, spans, .. } = self;
        let is_right_to_left = spans[0].context.typography.is_right_to_left;
        let font = |letter: &Letter| (&spans[letter.span].font, spans[letter.span].context.metrics.font_size);
        let mut runs = ranges(&letters[chunk.clone()], chunk.start, |a, b| a.span == b.span || font(a) == font(b));
        if is_right_to_left {
            runs.reverse();
        }
        let mut order = Vec::new();
        for run in runs {
            let text: String = letters[run.clone()].iter().map(|letter| letter.character).collect();
            let starts: Vec<usize> = text.char_indices().map(|(start, _)| start).collect();
            let line = Line::directed(&text, font(&letters[run.start]).0, is_right_to_left);
            missing.extend(line.missing);
            let (mut x, mut bases) = (0.0, Vec::new());
            for cluster in line.glyphs.chunk_by(|a, b| a.cluster == b.cluster) {
                let index = run.start + starts.partition_point(|&start| start < cluster[0].cluster);
                let letter = &mut letters[index];
                letter.glyphs = cluster.to_vec();
                letter.glyphs.iter_mut().for_each(|glyph| glyph.position.x -= x);
                let (advance, context) =
                    (cluster.iter().map(|glyph| glyph.advance).sum::<f64>(), &spans[letter.span].context);
                let of_word =
                    if matches!(letter.character, ' ' | '\u{a0}') { context.typography.word_spacing } else { 0.0 };
                // Arabic letters are joined, and cannot be spaced out.
                let of_letter =
                    if bidi_class(letter.character) == BidiClass::AL { 0.0 } else { context.typography.letter_spacing };
                letter.width = advance + in_ems(of_letter + of_word, &spans[letter.span]);
                x += advance;
                bases.push(index);
            }
            for base in bases {
                order.push(base);
                order.extend((base + 1..run.end).take_while(|&index| letters[index].glyphs.is_empty()));
            }
        }
        order
    }

    /// Applies each `textLength`, and returns how much each letter is stretched.
    fn fit(&mut self) -> Vec<f64> {
        let Self { letters, spans, fits } = self;
        let mut stretches = vec![1.0; letters.len()];
        for fit in fits {
            let range = fit.letters.start.min(letters.len())..fit.letters.end.min(letters.len());
            let width = |index: usize| {
                let gap = letters[index].placement[2].filter(|_| index > range.start).unwrap_or(0.0);
                gap + letters[index].width * stretches[index] * spans[letters[index].span].context.metrics.font_size
            };
            let natural: f64 = range.clone().map(width).sum();
            if fit.stretches && natural > 0.0 {
                stretches[range].iter_mut().for_each(|stretch| *stretch *= fit.length / natural);
                continue;
            }
            let spaced: Vec<usize> = range.filter(|&index| !letters[index].glyphs.is_empty()).skip(1).collect();
            for &index in &spaced {
                *letters[index].placement[2].get_or_insert(0.0) += (fit.length - natural) / spaced.len() as f64;
            }
        }
        stretches
    }

    /// Places the letters of a chunk, and moves the `pen` past them. On a path, x is the distance along it.
    fn set(&mut self, order: &[usize], stretches: &[f64], pen: &mut DVec2) {
        let Self { letters, spans, .. } = self;
        let Some(&first) = order.iter().min() else { return };
        let ([x, y, ..], leading) = (letters[first].placement, &spans[letters[first].span]);
        let mut at = match &leading.guide {
            Some(guide) => DVec2::new(guide.start + x.unwrap_or(0.0), 0.0),
            None => DVec2::new(x.unwrap_or(pen.x), y.unwrap_or(pen.y)),
        };
        let mut origins = Vec::with_capacity(order.len());
        for &index in order {
            let Letter { placement: [_, _, dx, dy, _], width, span, .. } = letters[index];
            at += DVec2::new(dx.unwrap_or(0.0), dy.unwrap_or(0.0));
            let advance = width * stretches[index] * spans[span].context.metrics.font_size;
            origins.push((at, advance));
            at.x += advance;
        }
        let typography = &leading.context.typography;
        let share_to_left = if typography.is_right_to_left { 1.0 - typography.anchor } else { typography.anchor };
        let shift = DVec2::X * (at.x - origins[0].0.x) * share_to_left;
        let is_vertical = spans[0].context.typography.is_vertical;
        let user_from_line = if is_vertical { QUARTER_TURN } else { DAffine2::IDENTITY };
        *pen = leading.guide.as_ref().map_or(at, |guide| user_from_line.inverse().transform_point2(guide.end()));
        for (&index, (origin, advance)) in order.iter().zip(origins) {
            let (origin, letter) = (origin - shift, &mut letters[index]);
            let span = &spans[letter.span];
            let frame = match &span.guide {
                // A letter is turned as the path is under its middle.
                Some(guide) => guide
                    .frame_at(origin.x + advance / 2.0)
                    .map(|middle| middle * DAffine2::from_translation(DVec2::new(-advance / 2.0, origin.y))),
                None => Some(user_from_line * DAffine2::from_translation(origin)),
            };
            let size = span.context.metrics.font_size;
            let height = span.context.typography.baseline_height(&span.metrics, is_vertical);
            let x_axis = direction(letter.placement[4].unwrap_or(0.0));
            let drop = DVec2::Y * (height * size - span.rise);
            let mut own = DAffine2::from_cols(x_axis * size * stretches[index], -x_axis.perp() * size, drop);
            if is_vertical && stands_upright(letter.character) {
                // It is turned back about the middle of its square.
                own *= DAffine2::from_translation(DVec2::new(0.5, (span.metrics.ascent - span.metrics.descent) / 2.0))
                    * QUARTER_TURN
                    * DAffine2::from_translation(-IDEOGRAPH_MIDDLE);
            }
            letter.user_from_glyph = frame.filter(|_| size > 0.0).map(|frame| frame * own);
        }
    }
}

/// Whether a character of a vertical line stays upright: those of Chinese, Japanese and Korean, but for their brackets.
fn stands_upright(character: char) -> bool {
    let is_turned = matches!(character, '\u{3008}'..='\u{301f}' | '\u{30fc}' | '\u{ff08}' | '\u{ff09}');
    !is_turned
        && matches!(character, '\u{2e80}'..='\u{d7ff}' | '\u{f900}'..='\u{faff}' | '\u{ff01}'..='\u{ff60}' | '\u{1f000}'..)
}

fn in_ems(length: f64, span: &Span) -> f64 {
    let size = span.context.metrics.font_size;
    if size > 0.0 { length / size } else { 0.0 }
}

/// The ranges of neighbours that `belong` together, counted from `start`.
fn ranges(letters: &[Letter], mut start: usize, belong: impl FnMut(&Letter, &Letter) -> bool) -> Vec<Range<usize>> {
    let range = |run: &[Letter]| {
        start += run.len();
        start - run.len()..start
    };
    letters.chunk_by(belong).map(range).collect()
}
