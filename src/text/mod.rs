//! Text as outlines: a line is shaped, and each glyph comes as closed B-splines that the non-zero rule fills.
//!
//! Lengths are in ems, with y up and the origin at the left end of the baseline.
//!
//! ```
//! use loftline::glam::{DAffine3, DVec3};
//! use loftline::text::{Font, Line};
//!
//! let font = Font::default().with_families(["Arial", "sans-serif"]).with_weight(700);
//! let line = Line::new("Ø 25", &font);
//! // Capitals 3.5 units high.
//! let model_from_line = DAffine3::from_scale(DVec3::splat(3.5 / line.metrics.cap_height));
//! for glyph in &line.glyphs {
//!     let contours = glyph.placed(&model_from_line)?;
//! }
//! assert!(line.missing.is_empty());
//! # Ok::<(), loftline::spline::SplineError>(())
//! ```

mod catalog;
mod face;
mod families;
mod line;
mod outline;

pub use face::Metrics;
pub use line::{Glyph, Line};

/// Where fonts are looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fonts {
    /// Those that are installed, and then the embedded one. They are listed once, when the first text needs them.
    #[default]
    System,
    /// Only Ubuntu Light, which has Latin, Greek and Cyrillic. The outlines are the same on every machine.
    Embedded,
}

/// A choice of font, as CSS makes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Font {
    /// Names in any letter case, best first, or the generic `serif`, `sans-serif` and `monospace`. Each character comes
    /// from the first that has it, then from `sans-serif`, and then from any font at all.
    pub families: Vec<String>,
    /// From 1 to 1000: 400 is regular and 700 bold. The nearest that the family has is taken.
    pub weight: u16,
    /// A family without italics is slanted.
    pub is_italic: bool,
    /// Whether pairs such as fi may become one glyph. Letters that are to be spaced out must not.
    pub has_ligatures: bool,
    /// Where to look.
    pub fonts: Fonts,
}

impl Default for Font {
    fn default() -> Self {
        Self { families: Vec::new(), weight: 400, is_italic: false, has_ligatures: true, fonts: Fonts::System }
    }
}

impl Font {
    /// Sets [`families`](Self::families).
    #[must_use]
    pub fn with_families(self, families: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { families: families.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets [`weight`](Self::weight).
    #[must_use]
    pub fn with_weight(self, weight: u16) -> Self {
        Self { weight, ..self }
    }

    /// Sets [`is_italic`](Self::is_italic).
    #[must_use]
    pub fn with_italic(self, is_italic: bool) -> Self {
        Self { is_italic, ..self }
    }

    /// Sets [`has_ligatures`](Self::has_ligatures).
    #[must_use]
    pub fn with_ligatures(self, has_ligatures: bool) -> Self {
        Self { has_ligatures, ..self }
    }

    /// Sets [`fonts`](Self::fonts).
    #[must_use]
    pub fn with_fonts(self, fonts: Fonts) -> Self {
        Self { fonts, ..self }
    }

    /// The measures of the first of its families that is there.
    #[must_use]
    pub fn metrics(&self) -> Metrics {
        catalog::Choice::new(self).primary().metrics
    }

    /// The font file that `character` is taken from, and the face's index in it, for a toolkit that draws its own text.
    /// A font file that has been read stays in memory until the program ends.
    #[must_use]
    pub fn file_for(&self, character: char) -> Option<(&'static [u8], u32)> {
        catalog::Choice::new(self).face_for(character).map(|face| (face.bytes, face.index))
    }
}

#[cfg(test)]
mod tests;
