//! What `TEXT` and `MTEXT` share: a stretch of letters that look alike, and the codes for special characters.

use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};

use super::styles::TextStyle;
use super::{Builder, Built};
use crate::formats::ReadError;
use crate::formats::dxf::drawing::Paint;
use crate::formats::dxf::layers::{Inherited, Properties, StatedColor};
use crate::formats::dxf::record::Record;
use crate::limits::MAX_DXF_CHARACTERS;
use crate::scene::{FillRule, Role};
use crate::spline::BSpline;
use crate::text::{Font, Line};

/// AutoCAD allows no steeper slant, in degrees.
const MOST_OBLIQUE: f64 = 85.0;

/// In ems. Arial's usual stand-ins have its widths but lower capitals, so by their own height they would be 4% too wide.
const ARIAL_CAP_HEIGHT: f64 = 0.716;

/// The heights of the lines under, through and over a text, in heights of its capitals.
const RULES: [f64; 3] = [-0.2, 0.5, 1.2];
pub(super) const UNDER: usize = 0;
pub(super) const THROUGH: usize = 1;
pub(super) const OVER: usize = 2;

#[derive(Clone, PartialEq)]
pub(super) struct Look {
    pub font: Rc<Font>,
    /// That of a capital letter.
    pub height: f64,
    pub width_factor: f64,
    pub oblique: f64,
    /// A factor on the distances between letters.
    pub tracking: f64,
    pub color: StatedColor,
    /// Which of the [`RULES`] it has.
    pub rules: [bool; 3],
    /// Where it sits in a taller line: from 0 for the bottom to 1 for the top.
    pub rise: f64,
}

impl Look {
    pub fn new(style: &TextStyle, height: f64) -> Self {
        let TextStyle { width_factor, oblique, .. } = *style;
        let (font, color) = (style.font.clone(), Inherited::ByBlock);
        Self { font, height, width_factor, oblique, tracking: 1.0, color, rules: [false; 3], rise: 0.0 }
    }
}

/// Shaped letters.
pub(super) struct Letters {
    pub look: Look,
    line: Line,
}

impl Letters {
    pub fn new(text: &str, look: &Look) -> Self {
        Self { line: Line::new(text, &look.font), look: look.clone() }
    }

    /// The width and the height of an em.
    fn em(&self) -> DVec2 {
        let own = self.line.metrics.cap_height;
        let is_arial = self.look.font.families.first().is_some_and(|family| family.eq_ignore_ascii_case("Arial"));
        DVec2::new(self.look.width_factor / if is_arial { ARIAL_CAP_HEIGHT } else { own }, 1.0 / own) * self.look.height
    }

    pub fn width(&self) -> f64 {
        self.line.advance * self.em().x * self.look.tracking
    }

    pub fn descent(&self) -> f64 {
        self.line.metrics.descent * self.em().y
    }
}

impl Builder<'_, '_> {
    /// Decodes a text, if the file's limit has room for it.
    pub(super) fn decode(&mut self, bytes: &[u8], record: &Record) -> Result<String, ReadError> {
        let text = self.drawing.code_page.decode(bytes);
        let left = self.budget.characters.checked_sub(text.chars().count());
        self.budget.characters = left
            .ok_or_else(|| record.fault(format_args!("the texts pass the limit of {MAX_DXF_CHARACTERS} characters")))?;
        Ok(text)
    }

    /// Draws letters whose baseline starts at `start`, in a plane that `map` places.
    pub(super) fn letters(
        &mut self,
        letters: &Letters,
        start: DVec2,
        map: &DAffine3,
        record: &Record,
        own: Properties,
    ) -> Built {
        let (Letters { look, line }, em) = (letters, letters.em());
        let slant =
            ((look.oblique + 180.0).rem_euclid(360.0) - 180.0).clamp(-MOST_OBLIQUE, MOST_OBLIQUE).to_radians().tan();
        let up = DVec3::new(slant, 1.0, 0.0) * em.y;
        let world_from_line = *map * DAffine3::from_cols(DVec3::X * em.x, up, DVec3::Z, start.extend(0.0));
        let (own, mut curves) = (own.part(look.color), Vec::new());
        for glyph in &line.glyphs {
            let tracked = DAffine3::from_translation(DVec3::X * glyph.position.x * (look.tracking - 1.0));
            curves.extend(glyph.placed(&(world_from_line * tracked)).map_err(|cause| record.fault(cause))?);
        }
        self.missing.extend(&line.missing);
        self.figure(curves, Paint::Area(FillRule::NonZero), Role::Annotation, own);
        for (height, _) in RULES.into_iter().zip(look.rules).filter(|rule| rule.1 && line.advance > 0.0) {
            self.rule(start + DVec2::Y * height * look.height, letters.width(), map, record, own)?;
        }
        Ok(())
    }

    /// Draws a level line in a text.
    pub(super) fn rule(
        &mut self,
        start: DVec2,
        length: f64,
        map: &DAffine3,
        record: &Record,
        own: Properties,
    ) -> Built {
        let [start, end] = [start, start + DVec2::X * length].map(|point| map.transform_point3(point.extend(0.0)));
        self.note(BSpline::line(start, end), Paint::Hairline, record, own)
    }
}

/// The character that a `%%` or `^` code at the start of `text` stands for, and the code's length.
pub(super) fn special_character(text: &str) -> Option<(char, usize)> {
    match text.as_bytes() {
        // Few fonts have the diameter sign itself.
        [b'%', b'%', b'c' | b'C', ..] => Some(('Ø', 3)),
        [b'%', b'%', b'd' | b'D', ..] => Some(('°', 3)),
        [b'%', b'%', b'p' | b'P', ..] => Some(('±', 3)),
        [b'%', b'%', b'%', ..] => Some(('%', 3)),
        [b'%', b'%', rest @ ..] => {
            let digits = rest.iter().take(3).take_while(|byte| byte.is_ascii_digit()).count();
            // AutoCAD's own fonts have the same three signs just past ASCII.
            let character = match text[2..2 + digits].parse().ok()? {
                127 => '°',
                128 => '±',
                129 => 'Ø',
                code => char::from_u32(code)?,
            };
            Some((character, 2 + digits))
        }
        [b'^', b' ', ..] => Some(('^', 2)),
        [b'^', letter @ (b'I' | b'J' | b'M'), ..] => Some(((letter - b'@').into(), 2)),
        _ => None,
    }
}
