//! The characters of a text, each with what the elements around it say of its look and place.

use std::ops::Range;
use std::rc::Rc;

use glam::DAffine2;
use roxmltree::{NS_XML_URI, Node};

use super::guide::Guide;
use crate::formats::ReadError;
use crate::formats::svg::cascade::Declared;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::expansion;
use crate::formats::svg::length::Length;
use crate::formats::svg::property::PropertyValue;
use crate::formats::svg::walk::{TreeWalk, meets_conditions};
use crate::formats::svg::xml;
use crate::limits::MAX_NESTING;
use crate::text::{Font, Glyph, Metrics};

/// A character takes about the time and memory of this many control points, before it has an outline.
const POINTS_PER_CHARACTER: usize = 16;

/// What the characters directly within one element share.
pub(super) struct Span {
    pub context: GraphicsState,
    pub font: Font,
    pub metrics: Metrics,
    /// How far its baseline is above the line, in user units.
    pub rise: f64,
    /// Within the `text`, whose own opacity is applied to the whole.
    pub opacity: f64,
    pub guide: Option<Rc<Guide>>,
}

#[derive(Default)]
pub(super) struct Letter {
    pub character: char,
    pub span: usize,
    /// Its `x`, `y`, `dx`, `dy` and `rotate`. For the layout, x runs along the line, even where that is vertical.
    pub placement: [Option<f64>; 5],
    /// About its own origin. An accent or the second half of a ligature has none, since the letter before has them all.
    pub glyphs: Vec<Glyph>,
    /// How far it moves the pen, in ems.
    pub width: f64,
    /// `None` until it is laid out, and if it falls off its path.
    pub user_from_glyph: Option<DAffine2>,
}

/// A `textLength`.
pub(super) struct Fit {
    pub letters: Range<usize>,
    pub length: f64,
    /// Whether the letters are stretched, and not only spaced.
    pub stretches: bool,
}

#[derive(Default)]
pub(super) struct Content {
    pub letters: Vec<Letter>,
    pub spans: Vec<Span>,
    /// Inner ones first.
    pub fits: Vec<Fit>,
}

impl Content {
    fn push(&mut self, text: &str, span: usize) {
        let keeps_blanks = self.spans[span].context.typography.keeps_blanks;
        for character in text.chars().map(|character| if character.is_ascii_whitespace() { ' ' } else { character }) {
            if keeps_blanks || character != ' ' || self.letters.last().is_some_and(|last| last.character != ' ') {
                self.letters.push(Letter { character, span, ..Letter::default() });
            }
        }
    }

    /// Takes off the blank at the end.
    pub fn trim(&mut self) {
        self.letters.pop_if(|last| last.character == ' ' && !self.spans[last.span].context.typography.keeps_blanks);
    }
}

impl TreeWalk<'_> {
    /// Adds the characters within `node`. `outer` is the span of the element around it, unless it is the `text`.
    pub(super) fn gather(
        &mut self,
        node: Node,
        declared: &Declared,
        mut context: GraphicsState,
        outer: Option<usize>,
        content: &mut Content,
    ) -> Result<(), ReadError> {
        if context.depth > MAX_NESTING {
            return Err(expansion::too_deep(node, self.index));
        }
        self.spend(node, "letters", expansion::own_size(node))?;
        let mut sayers = node.ancestors().take(if outer.is_some() { 1 } else { MAX_NESTING });
        if let Some(space) = sayers.find_map(|node| node.attribute((NS_XML_URI, "space"))) {
            Rc::make_mut(&mut context.typography).keeps_blanks =
                space == "preserve" || declared.flag("white-space") == Some(true);
        }
        let outer = outer.map(|span| &content.spans[span]);
        let guide = match xml::tag(node) {
            Some("textPath") => match self.guide(node, &context)? {
                Some(guide) => Some(Rc::new(guide)),
                None => return self.skip_invalid(node, "textPath", "its href names no path"),
            },
            _ => outer.and_then(|outer| outer.guide.clone()),
        };
        let font = context.typography.font(self.options.fonts);
        let (metrics, size) = (font.metrics(), context.metrics.font_size);
        let half_line = (metrics.ascent + metrics.descent) * size / 2.0;
        let rise = match declared.get("baseline-shift") {
            Some(&PropertyValue::Length(length)) => context.pixels(length, size),
            Some(PropertyValue::Word("super")) => half_line,
            Some(PropertyValue::Word(_)) => -half_line,
            _ => 0.0,
        };
        let (rise, opacity) = outer.map_or((rise, 1.0), |outer| (outer.rise + rise, outer.opacity * context.opacity));
        let (first, span) = (content.letters.len(), content.spans.len());
        content.spans.push(Span { context, font, metrics, rise, opacity, guide });
        for child in node.children() {
            if let Some(text) = child.text().filter(|_| child.is_text()) {
                self.spend(node, "letters", text.len().saturating_mul(POINTS_PER_CHARACTER))?;
                content.push(text, span);
            } else if matches!(xml::tag(child), Some("tspan" | "a" | "textPath")) && meets_conditions(child) {
                let declared = self.declared(child, content.spans[span].context.is_copy)?;
                if declared.flag("display") != Some(false) {
                    self.count_unread_effects(&declared);
                    if matches!(declared.get("clip-path"), Some(PropertyValue::Link(_))) {
                        self.report.skip("clip path on a part of a text", 1);
                    }
                    self.gather(child, &declared, content.spans[span].context.enter(&declared), Some(span), content)?;
                }
            } else if let Some(tag @ ("tref" | "altGlyph")) = xml::tag(child) {
                self.report.skip(tag, 1);
            }
        }
        content.place(node, first, span);
        Ok(())
    }
}

impl Content {
    /// Deals the lists of `node` out to the letters from `first` on, where no element further in has done so.
    fn place(&mut self, node: Node, first: usize, span: usize) {
        let context = &self.spans[span].context;
        let names = ["x", "y", "dx", "dy", "rotate"].into_iter().filter(|_| xml::tag(node) != Some("textPath"));
        for (slot, name) in names.enumerate() {
            let Some(list) = xml::attribute(node, name).and_then(Length::parse_list) else { continue };
            // The last angle holds for all the rest.
            let values = list.iter().chain(list.last().filter(|_| name == "rotate").into_iter().cycle());
            for (letter, &value) in self.letters[first..].iter_mut().zip(values) {
                letter.placement[slot].get_or_insert(context.pixels(value, context.viewport[slot % 2]));
            }
        }
        let length = xml::attribute(node, "textLength").and_then(Length::parse);
        if let Some(length) =
            length.map(|length| context.pixels(length, context.viewport.x)).filter(|&length| length > 0.0)
        {
            let stretches = xml::attribute(node, "lengthAdjust") == Some("spacingAndGlyphs");
            self.fits.push(Fit { letters: first..self.letters.len(), length, stretches });
        }
    }
}
