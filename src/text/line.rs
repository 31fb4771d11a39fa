//! A line is cut into runs of one direction (Unicode's annex 9), one script and one face, and each run is shaped.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use glam::{DAffine3, DVec2};
use harfrust::{Buffer, Direction, Script};
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

use super::catalog::Choice;
use super::face::Face;
use super::{Font, Metrics};
use crate::spline::{BSpline, SplineError};

/// A letter, a ligature or an accent, at its place in a [`Line`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// Closed curves about its own origin, shared by all its uses. A space has none.
    pub contours: Arc<[BSpline]>,
    /// Where that origin is in the line.
    pub position: DVec2,
    /// How far it moves the pen to the right.
    pub advance: f64,
    /// The byte in the text at which its characters start. A letter and its accents have the same.
    pub cluster: usize,
}

impl Glyph {
    /// Its contours, in a line that `model_from_line` places.
    pub fn placed(&self, model_from_line: &DAffine3) -> Result<Vec<BSpline>, SplineError> {
        let model_from_glyph = *model_from_line * DAffine3::from_translation(self.position.extend(0.0));
        self.contours.iter().map(|contour| contour.transformed(&model_from_glyph)).collect()
    }
}

/// One line of shaped text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// From left to right.
    pub glyphs: Vec<Glyph>,
    /// Its width: the sum of their advances.
    pub advance: f64,
    /// The measures of the font that was asked for, whatever others had to help out.
    pub metrics: Metrics,
    /// The characters that no font has. Each is drawn as the font's own sign for that, mostly a box.
    pub missing: BTreeSet<char>,
}

struct Run {
    bytes: Range<usize>,
    face: &'static Face,
    /// `None` while it has only what all scripts share, such as digits.
    script: Option<Script>,
}

impl Line {
    /// Shapes `text`, which runs the way of its first letter. Tabs, line ends and other controls become spaces.
    #[must_use]
    pub fn new(text: &str, font: &Font) -> Self {
        Self::shaped(text, font, None)
    }

    /// Shapes `text` as a part of a paragraph that runs one way or the other.
    #[must_use]
    pub fn directed(text: &str, font: &Font, is_right_to_left: bool) -> Self {
        Self::shaped(text, font, Some(if is_right_to_left { Level::rtl() } else { Level::ltr() }))
    }

    fn shaped(text: &str, font: &Font, level: Option<Level>) -> Self {
        let choice = Choice::new(font);
        let mut line =
            Self { glyphs: Vec::new(), advance: 0.0, metrics: choice.primary().metrics, missing: BTreeSet::new() };
        if text.is_empty() {
            return line;
        }
        let (levels, stretches) = ParagraphBidiInfo::new(text, level).visual_runs(0..text.len());
        for stretch in stretches {
            let is_right_to_left = levels[stretch.start].is_rtl();
            let mut runs = runs(text, stretch, &choice);
            if is_right_to_left {
                runs.reverse();
            }
            for run in &runs {
                line.push(text, run, is_right_to_left, font);
            }
        }
        line
    }

    fn push(&mut self, text: &str, Run { bytes, face, script }: &Run, is_right_to_left: bool, font: &Font) {
        let (mut buffer, own) = (Buffer::new(), &text[bytes.clone()]);
        for (offset, character) in own.char_indices() {
            buffer.push(printable(character).into(), offset as u32);
        }
        // Arabic letters join their neighbours even if those come from another face.
        buffer.set_pre_context(&text[..bytes.start]);
        buffer.set_post_context(&text[bytes.end..]);
        buffer.set_direction(if is_right_to_left { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.set_script(*script);
        if !face.shape(&mut buffer, font.has_ligatures) {
            return self.missing.extend(own.chars());
        }
        for (info, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let cluster = bytes.start + info.cluster as usize;
            let contours = face.outline(info.glyph_id, font.is_italic);
            if info.glyph_id == 0 || contours.is_none() {
                let mut characters = text[cluster..bytes.end].chars();
                let first = characters.clone().next();
                self.missing.extend(characters.find(|&character| !face.has(character)).or(first));
            }
            let offset = DVec2::new(place.x_offset.into(), place.y_offset.into()) * face.ems_per_unit;
            let (position, advance) =
                (offset + DVec2::X * self.advance, f64::from(place.x_advance) * face.ems_per_unit);
            self.glyphs.push(Glyph { contours: contours.unwrap_or_default(), position, advance, cluster });
            self.advance += advance;
        }
    }
}

fn printable(character: char) -> char {
    if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') { ' ' } else { character }
}

/// Whether `character` is shaped with the letter before it in `face`: an accent that the face has, a joiner, or a
/// variation selector.
fn stays_with(face: &Face, character: char) -> bool {
    match bidi_class(character) {
        BidiClass::NSM => face.has(character) || matches!(character, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..),
        class => class == BidiClass::BN,
    }
}

fn composes_in(face: &Face, letter: char, accent: char) -> bool {
    let whole = harfrust::unicode::compose(letter.into(), accent.into()).and_then(char::from_u32);
    whole.is_some_and(|whole| face.has(whole))
}

/// A letter goes to the face of its `accent`, if the `primary` one lacks that, so that the two are set together.
fn face_of(letter: char, accent: Option<char>, primary: &'static Face, choice: &Choice<'_>) -> &'static Face {
    let of_accent = accent.filter(|&accent| !stays_with(primary, accent)).and_then(|accent| choice.face_for(accent));
    let preferred = of_accent.into_iter().chain([primary]).find(|face| face.has(letter));
    preferred.or_else(|| choice.face_for(letter)).unwrap_or(primary)
}

/// The runs of `text[stretch]`, in reading order.
fn runs(text: &str, stretch: Range<usize>, choice: &Choice<'_>) -> Vec<Run> {
    let (mut runs, primary) = (Vec::<Run>::new(), choice.primary());
    // Whether the character makes one with the one before it, and the primary face has that.
    let mut is_composed = false;
    for (offset, character) in text[stretch.clone()].char_indices() {
        let bytes = stretch.start + offset..stretch.start + offset + character.len_utf8();
        let character = printable(character);
        let script = Some(harfrust::unicode::script(character.into()));
        let script = script.filter(|script| ![Script::COMMON, Script::INHERITED, Script::UNKNOWN].contains(script));
        let next = text[bytes.end..].chars().next();
        let kept = runs.last().map(|run| run.face).filter(|face| is_composed || stays_with(face, character));
        is_composed = next.is_some_and(|next| composes_in(primary, character, next));
        let accent = next.filter(|&next| bidi_class(next) == BidiClass::NSM && !is_composed);
        let face = kept.unwrap_or_else(|| face_of(character, accent, primary, choice));
        match runs.last_mut() {
            Some(run) if std::ptr::eq(run.face, face) && run.script.zip(script).is_none_or(|(a, b)| a == b) => {
                (run.bytes.end, run.script) = (bytes.end, run.script.or(script));
            }
            _ => runs.push(Run { bytes, face, script }),
        }
    }
    runs
}
