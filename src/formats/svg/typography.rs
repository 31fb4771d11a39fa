//! The properties of text. As in a browser, a value that is not known is ignored without a word.

use std::collections::HashSet;
use std::rc::Rc;

use super::css;
use super::length::{DEFAULT_FONT_SIZE, Length, Metrics, Notation};
use super::property::{Declaration, PropertyValue, unquoted};
use crate::formats::text::excerpt;
use crate::text::{self, Font};

/// The first six are those that the [`shorthand`] sets.
pub(super) const PROPERTIES: [&str; 20] = [
    "font-size",
    "font-family",
    "font-weight",
    "font-style",
    "font-variant",
    "font-stretch",
    "font-variant-caps",
    "font-width",
    "text-transform",
    "text-anchor",
    "direction",
    "writing-mode",
    "white-space",
    "letter-spacing",
    "word-spacing",
    "dominant-baseline",
    "alignment-baseline",
    "baseline-shift",
    "text-decoration",
    "text-decoration-line",
];

/// The sizes that `font-size` has words for, as shares of the default.
const FONT_SIZES: [(&str, f64); 8] = [
    ("xx-small", 3.0 / 5.0),
    ("x-small", 3.0 / 4.0),
    ("small", 8.0 / 9.0),
    ("medium", 1.0),
    ("large", 6.0 / 5.0),
    ("x-large", 3.0 / 2.0),
    ("xx-large", 2.0),
    ("xxx-large", 3.0),
];

/// The ratio that `larger` and `smaller` step by.
const FONT_SIZE_STEP: f64 = 1.2;

/// More families than anyone lists. Every run of text searches them.
const MOST_FAMILIES: usize = 32;

const BASELINES: [&str; 13] = [
    "alphabetic",
    "baseline",
    "middle",
    "central",
    "hanging",
    "mathematical",
    "ideographic",
    "text-before-edge",
    "before-edge",
    "text-top",
    "text-after-edge",
    "after-edge",
    "text-bottom",
];

/// What text inherits, apart from its size.
#[derive(Clone)]
pub(super) struct Typography {
    families: Rc<[String]>,
    weight: u16,
    is_italic: bool,
    /// How much of a line lies before its position, in reading order: 0, ½ or 1.
    pub anchor: f64,
    pub is_right_to_left: bool,
    pub is_vertical: bool,
    /// Whether blanks are kept as they are written.
    pub keeps_blanks: bool,
    pub letter_spacing: f64,
    pub word_spacing: f64,
    baseline: &'static str,
    /// Under, over and through the text.
    pub has_lines: [bool; 3],
    /// These three are not applied, and are kept only to be warned of.
    has_small_caps: bool,
    is_stretched: bool,
    changes_case: bool,
}

impl Default for Typography {
    fn default() -> Self {
        Self {
            families: Rc::new([]),
            weight: 400,
            is_italic: false,
            anchor: 0.0,
            is_right_to_left: false,
            is_vertical: false,
            keeps_blanks: false,
            letter_spacing: 0.0,
            word_spacing: 0.0,
            baseline: "auto",
            has_lines: [false; 3],
            has_small_caps: false,
            is_stretched: false,
            changes_case: false,
        }
    }
}

impl Typography {
    pub fn set(&mut self, declaration: &Declaration, metrics: &Metrics) {
        let pixels = |length: &Length| length.pixels(metrics, metrics.font_size);
        match (declaration.name, &declaration.value) {
            (_, PropertyValue::Families(families)) => self.families = Rc::clone(families),
            ("font-weight", &PropertyValue::Number(weight)) => self.weight = weight as u16,
            ("font-weight", PropertyValue::Word("bolder")) => {
                self.weight = self.weight_step([350, 550], [400, 700, 900])
            }
            ("font-weight", PropertyValue::Word(_)) => self.weight = self.weight_step([550, 750], [100, 400, 700]),
            ("font-style", &PropertyValue::Flag(flag)) => self.is_italic = flag,
            ("font-variant" | "font-variant-caps", &PropertyValue::Flag(flag)) => self.has_small_caps = flag,
            ("font-stretch" | "font-width", &PropertyValue::Flag(flag)) => self.is_stretched = flag,
            ("text-transform", &PropertyValue::Flag(flag)) => self.changes_case = flag,
            ("text-anchor", &PropertyValue::Number(share)) => self.anchor = share,
            ("direction", &PropertyValue::Flag(flag)) => self.is_right_to_left = flag,
            ("writing-mode", &PropertyValue::Flag(flag)) => self.is_vertical = flag,
            ("white-space", &PropertyValue::Flag(flag)) => self.keeps_blanks = flag,
            ("letter-spacing", PropertyValue::Length(length)) => self.letter_spacing = pixels(length),
            ("word-spacing", PropertyValue::Length(length)) => self.word_spacing = pixels(length),
            ("dominant-baseline" | "alignment-baseline", PropertyValue::Word(word)) => self.baseline = word,
            // An inner element adds lines, and cannot take any away.
            (_, PropertyValue::Lines(lines)) => self.has_lines = [0, 1, 2].map(|i| self.has_lines[i] || lines[i]),
            _ => {}
        }
    }

    /// The table of CSS Fonts 4 for `bolder` and `lighter`: the weight for each of three bands of the inherited one.
    fn weight_step(&self, borders: [u16; 2], weights: [u16; 3]) -> u16 {
        weights[borders.partition_point(|&border| border <= self.weight)]
    }

    /// A browser's own font, where none of the families is there, has serifs.
    pub fn font(&self, fonts: text::Fonts) -> Font {
        let families = self.families.iter().map(String::as_str).chain(["serif"]);
        let font = Font::default().with_families(families).with_weight(self.weight).with_italic(self.is_italic);
        font.with_ligatures(self.letter_spacing == 0.0).with_fonts(fonts)
    }

    /// Each way in which its letters will differ from a browser's. `own_fonts` are the families that the file defines.
    pub fn losses(&self, own_fonts: &HashSet<String>) -> impl Iterator<Item = String> {
        let own_font = self.families.iter().find(|&family| own_fonts.contains(family)).map(|family| {
            format!("fonts in @font-face are not read, so an installed one stands in for {}", excerpt(family))
        });
        let ignored = [
            (self.has_small_caps, "small caps are drawn as ordinary letters"),
            (self.is_stretched, "font-stretch is ignored, so the letters have their normal width"),
            (self.changes_case, "text-transform is ignored, so the letters are drawn as they are written"),
        ];
        own_font.into_iter().chain(ignored.into_iter().filter(|&(is_set, _)| is_set).map(|(_, loss)| loss.to_owned()))
    }

    /// How far the chosen baseline is above the ordinary one, in ems. Few fonts say, so these are a browser's guesses.
    pub fn baseline_height(&self, font: &text::Metrics, is_vertical: bool) -> f64 {
        match if is_vertical && self.baseline == "auto" { "central" } else { self.baseline } {
            "middle" => font.x_height / 2.0,
            "central" => (font.ascent - font.descent) / 2.0,
            "hanging" => 0.8 * font.ascent,
            "mathematical" => font.ascent / 2.0,
            "text-before-edge" | "before-edge" | "text-top" => font.ascent,
            "text-after-edge" | "after-edge" | "text-bottom" | "ideographic" => -font.descent,
            _ => 0.0,
        }
    }
}

/// The value of one of the [`PROPERTIES`], from `text` in lower case.
pub(super) fn value(name: &str, text: &str) -> Option<PropertyValue> {
    let word = |words: &[&'static str]| words.iter().find(|&&word| word == text).map(|word| PropertyValue::Word(word));
    Some(match (name, text) {
        ("font-size", _) => PropertyValue::Length(font_size(text)?),
        ("font-family", _) => {
            PropertyValue::Families(css::list(text, b',').take(MOST_FAMILIES).filter_map(family).collect())
        }
        ("font-weight", "normal") => PropertyValue::Number(400.0),
        ("font-weight", "bold") => PropertyValue::Number(700.0),
        ("font-weight", "bolder" | "lighter") => word(&["bolder", "lighter"])?,
        ("font-weight", _) => PropertyValue::Number(text.parse().ok().filter(|weight| (1.0..=1e3).contains(weight))?),
        ("font-style", _) if text == "italic" || text.starts_with("oblique") => PropertyValue::Flag(true),
        ("font-variant" | "font-variant-caps", _) => {
            PropertyValue::Flag(["small-caps", "petite-caps", "unicase"].iter().any(|caps| text.contains(caps)))
        }
        ("font-stretch" | "font-width", "normal" | "100%") | ("text-transform", "none") => PropertyValue::Flag(false),
        ("font-stretch" | "font-width", _) if ["condensed", "expanded", "%"].iter().any(|end| text.ends_with(end)) => {
            PropertyValue::Flag(true)
        }
        ("text-transform", "uppercase" | "lowercase" | "capitalize" | "full-width") => PropertyValue::Flag(true),
        ("text-anchor", "start") => PropertyValue::Number(0.0),
        ("text-anchor", "middle") => PropertyValue::Number(0.5),
        ("text-anchor", "end") => PropertyValue::Number(1.0),
        ("direction", "rtl") | ("white-space", "pre" | "pre-wrap" | "break-spaces") => PropertyValue::Flag(true),
        ("font-style", "normal") | ("direction", "ltr") | ("white-space", _) => PropertyValue::Flag(false),
        ("writing-mode", _) => PropertyValue::Flag(text.starts_with("tb") || text.starts_with("vertical")),
        ("letter-spacing" | "word-spacing", "normal") => PropertyValue::Length(Length::default()),
        ("baseline-shift", "sub" | "super") => word(&["sub", "super"])?,
        ("letter-spacing" | "word-spacing" | "baseline-shift", _) => PropertyValue::Length(Length::parse(text)?),
        ("dominant-baseline" | "alignment-baseline", _) => word(&BASELINES)?,
        ("text-decoration" | "text-decoration-line", _) => {
            PropertyValue::Lines(["underline", "overline", "line-through"].map(|line| text.contains(line)))
        }
        _ => return None,
    })
}

/// What the shorthand `font` sets: a style, a variant, a weight and a stretch if it likes, then the size, and then the families.
pub(super) fn shorthand(text: &str) -> Option<Vec<Declaration>> {
    let (mut style, mut weight, mut rest) = (PropertyValue::Flag(false), PropertyValue::Number(400.0), text);
    let (mut has_small_caps, mut stretch) = (false, PropertyValue::Flag(false));
    let size = loop {
        let word = css::words(rest).next()?;
        rest = rest.trim_start().strip_prefix(word)?.trim_start();
        // A bare number is the weight, and the height of a line may follow the size.
        match font_size(word.split('/').next()?).filter(|size| size.notation != Notation::BareNumber) {
            Some(size) if word.ends_with('/') || rest.starts_with('/') => {
                rest = rest.trim_start_matches(['/', ' ']).split_once(' ').map_or("", |(_, after)| after);
                break size;
            }
            Some(size) => break size,
            None if word == "normal" => {}
            None => {
                style = value("font-style", word).unwrap_or(style);
                weight = value("font-weight", word).unwrap_or(weight);
                stretch = value("font-stretch", word).unwrap_or(stretch);
                has_small_caps |= word == "small-caps";
            }
        }
    };
    let values = [
        PropertyValue::Length(size),
        value("font-family", rest)?,
        weight,
        style,
        PropertyValue::Flag(has_small_caps),
        stretch,
    ];
    Some(PROPERTIES.into_iter().zip(values).map(|(name, value)| Declaration { name, value }).collect())
}

/// The family that the block of a `@font-face` rule defines, spelled as [`Typography`] has it.
pub(super) fn defined_family(block: &str) -> Option<String> {
    let (_, text, _) = css::declarations(block).find(|(name, ..)| name.eq_ignore_ascii_case("font-family"))?;
    family(&text.to_ascii_lowercase())
}

fn family(text: &str) -> Option<String> {
    crate::formats::text::name(unquoted(text).unwrap_or(text))
}

fn font_size(text: &str) -> Option<Length> {
    match (text, FONT_SIZES.iter().find(|(word, _)| *word == text)) {
        (_, Some((_, share))) => Some(Length::from_pixels(DEFAULT_FONT_SIZE * share)),
        ("larger", _) => Some(Length::from_percent(100.0 * FONT_SIZE_STEP)),
        ("smaller", _) => Some(Length::from_percent(100.0 / FONT_SIZE_STEP)),
        _ => Length::parse(text).filter(|length| !length.is_negative()),
    }
}
