//! `TEXT`, `ATTRIB` and `ATTDEF`: one line, aligned on a point or fitted between two.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::lettering::{Letters, Look, OVER, THROUGH, UNDER, special_character};
use super::{Builder, Built};
use crate::formats::angle::direction;
use crate::formats::dxf::flags::{attribute, text};
use crate::formats::dxf::layers::Properties;
use crate::formats::dxf::pairs::Pair;
use crate::formats::dxf::placement::{rotation, world_from_object};
use crate::formats::dxf::record::Record;

// The values of group 72 beyond left, centre and right.
const ALIGNED: i64 = 3;
const MIDDLE: i64 = 4;
const FIT: i64 = 5;

impl Builder<'_, '_> {
    pub(super) fn text(&mut self, record: &Record, own: Properties) -> Built {
        let bits = if record.kind == "TEXT" { 0 } else { record.flags()? };
        // In a block, a definition is only a blank for the `ATTRIB`s to fill in. Outside one it shows its tag.
        let is_blank = record.kind == "ATTDEF" && bits & attribute::CONSTANT == 0;
        let shows_tag = record.kind == "ATTDEF" && self.is_space;
        if !shows_tag && (is_blank || bits & attribute::INVISIBLE != 0) {
            return Ok(());
        }
        let embedded = record.embedded();
        if record.kind != "TEXT" && !shows_tag && embedded.count(1) > 0 {
            return self.mtext(&embedded, own);
        }
        let value = record.pairs.iter().find(|pair| pair.code == if shows_tag { 2 } else { 1 });
        self.label(value.map(Pair::untrimmed).unwrap_or_default(), record, &DAffine3::IDENTITY, own)
    }

    /// Draws `value` where and how `record` says, and then moves it by `map`.
    pub(super) fn label(&mut self, value: &[u8], record: &Record, map: &DAffine3, own: Properties) -> Built {
        let value = self.decode(value, record)?;
        if value.trim().is_empty() {
            return Ok(());
        }
        // An attribute's own groups use the same codes again.
        let text = record.split_at(|pair| pair.code == 100 && pair.text().starts_with(b"AcDbAttribute")).0;
        let style = self.styles.text(text.text(7));
        let height = text.real(40)?.filter(|&height| height > 0.0).or(style.height).unwrap_or(1.0);
        let (width_factor, oblique) = (text.positive(41).unwrap_or(1.0), text.real(51)?.unwrap_or(0.0));
        let runs = runs(&value, Look { width_factor, oblique, ..Look::new(style, height) });
        let width: f64 = runs.iter().map(Letters::width).sum();

        let across = text.integer(72)?.unwrap_or(0);
        let up = record.integer(if record.kind == "TEXT" { 73 } else { 74 })?.unwrap_or(0);
        let first = text.point(10, "location")?;
        let second = if text.count(11) > 0 { text.point(11, "alignment point")?.with_z(first.z) } else { first };
        let (span, heading) = ((second - first).truncate(), direction(text.real(50)?.unwrap_or(0.0)));
        let (anchor, heading, scale, start) = match across {
            ALIGNED | FIT if span != DVec2::ZERO && width > 0.0 => {
                let stretch = span.length() / width;
                (first, span.normalize(), DVec2::new(stretch, if across == FIT { 1.0 } else { stretch }), DVec2::ZERO)
            }
            ALIGNED | FIT => (first, heading, DVec2::ONE, DVec2::ZERO),
            MIDDLE => (second, heading, DVec2::ONE, DVec2::new(width, height) / -2.0),
            _ => {
                let y = match up {
                    1 => runs.first().map_or(0.0, Letters::descent),
                    2 => -height / 2.0,
                    3 => -height,
                    _ => 0.0,
                };
                let anchor = if (across, up) == (0, 0) { first } else { second };
                (anchor, heading, DVec2::ONE, DVec2::new(-width * across.clamp(0, 2) as f64 / 2.0, y))
            }
        };
        let bits = text.integer(71)?.unwrap_or(0);
        let [x, y] = [text::BACKWARDS, text::UPSIDE_DOWN].map(|bit| if bits & bit == 0 { 1.0 } else { -1.0 });
        let in_plane = rotation(heading) * DMat3::from_diagonal(DVec3::new(x * scale.x, y * scale.y, 1.0));
        let axes = world_from_object(&text)?;
        let (map, mut pen) = (*map * DAffine3::from_mat3_translation(axes * in_plane, axes * anchor), start);
        for run in &runs {
            self.letters(run, pen, &map, record, own)?;
            pen.x += run.width();
        }
        Ok(())
    }
}

/// Cuts a text wherever `%%u`, `%%k` or `%%o` starts or ends a line under, through or over it.
fn runs(mut rest: &str, mut look: Look) -> Vec<Letters> {
    let (mut runs, mut plain) = (Vec::new(), String::new());
    while let Some(first) = rest.chars().next() {
        let rule = match rest.as_bytes() {
            [b'%', b'%', b'u' | b'U', ..] => UNDER,
            [b'%', b'%', b'k' | b'K', ..] => THROUGH,
            [b'%', b'%', b'o' | b'O', ..] => OVER,
            _ => {
                let (character, length) = special_character(rest).unwrap_or((first, first.len_utf8()));
                plain.push(character);
                rest = &rest[length..];
                continue;
            }
        };
        runs.push(Letters::new(&std::mem::take(&mut plain), &look));
        look.rules[rule] ^= true;
        rest = &rest[3..];
    }
    runs.push(Letters::new(&plain, &look));
    runs
}
