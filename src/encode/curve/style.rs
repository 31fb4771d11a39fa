//! Styles as the shaders read them. The lists of dashes, colours and widths are kept once for all curves that share them.

use std::f64::consts::SQRT_2;

use super::blocks::{Blocks, NONE};
use super::layout::{
    REACH_STEPS, STYLE_BEVEL_JOIN, STYLE_BUTT_CAP, STYLE_CLIPS, STYLE_COMPOSITED, STYLE_DASHED, STYLE_DEFAULT_COLOR,
    STYLE_FADES, STYLE_FILLED, STYLE_GRADIENT, STYLE_HAS_EXTRAS, STYLE_HIDDEN, STYLE_LIT, STYLE_MITER_JOIN,
    STYLE_MODEL_DASHES, STYLE_MODEL_UNITS, STYLE_REACH_SHIFT, STYLE_SHADED, STYLE_SQUARE_CAP, STYLE_TAPERED,
    STYLE_UNSTROKED, StyleRecord,
};
use super::store::StoreError;
use crate::encode::layout::Word;
use crate::scene::{Cap, Color, Join, Style, Width};

/// A higher miter limit counts as this one, so that a record's flags can hold its reach.
const HIGHEST_MITER_LIMIT: f64 = 1000.0;

/// A curve's path, and the flags that its style gets from that.
#[derive(Clone, Copy, Default)]
pub(crate) struct Membership {
    pub path: u32,
    pub flags: u32,
}

/// What a style has beside its record.
#[derive(Default)]
pub(super) struct Extras<'a> {
    pub miter_limit: f32,
    /// In periods.
    pub dash_offset: f32,
    pub shading: u32,
    pub dashes: &'a [Word],
    pub gradient: &'a [Word],
}

impl StyleRecord {
    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    pub(super) fn is_in_model_units(&self) -> bool {
        self.has(STYLE_MODEL_UNITS)
    }

    pub(super) fn has_model_dashes(&self) -> bool {
        self.has(STYLE_MODEL_DASHES)
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.has(STYLE_HIDDEN)
    }

    pub(super) fn with_flag(self, flag: u32, is_set: bool) -> Self {
        Self { flags: self.flags & !flag | if is_set { flag } else { 0 }, ..self }
    }

    pub(super) fn with_color(self, color: Option<Color>) -> Self {
        let flags = self.flags & !STYLE_DEFAULT_COLOR | if color.is_none() { STYLE_DEFAULT_COLOR } else { 0 };
        Self { color: u32::from_le_bytes(color.unwrap_or(Color::rgb(0, 0, 0)).0), flags, ..self }
    }

    /// Whether its outline has edges that run across the curve, and so turn with the direction of a line.
    pub(super) fn has_cross_edges(&self) -> bool {
        self.has(STYLE_BUTT_CAP | STYLE_SQUARE_CAP | STYLE_MITER_JOIN | STYLE_BEVEL_JOIN)
    }

    pub(super) fn is_opaque(&self) -> bool {
        self.color >> 24 == 255
    }

    /// Whether it is round, solid and the same all along, and so has nothing to show at the vertices within a line.
    pub(super) fn can_merge(&self) -> bool {
        !self.has_cross_edges() && !self.has(STYLE_DASHED | STYLE_GRADIENT | STYLE_TAPERED)
    }

    /// Whether a pixel must see all of its path's lines to be painted rightly, however thin it is.
    pub(super) fn needs_sheet(&self) -> bool {
        !self.is_opaque() || self.has(STYLE_FILLED | STYLE_COMPOSITED | STYLE_SHADED | STYLE_FADES)
    }

    /// How many radii from the curve the stroke can reach.
    pub(super) fn reach(&self) -> f32 {
        (self.flags >> STYLE_REACH_SHIFT) as f32 / REACH_STEPS as f32
    }
}

#[derive(Default)]
pub(crate) struct StyleTable {
    pub blocks: Blocks,
    scratch: Vec<Word>,
}

impl StyleTable {
    /// The record of a style, which holds on to its extras until it is [released](Self::release).
    pub(super) fn encode(&mut self, style: &Style, membership: Membership) -> Result<StyleRecord, StoreError> {
        style.validate()?;
        let no_stroke = Style::default().with_width(Width::Pixels(0.0)).with_color(Color::rgb(0, 0, 0));
        let style = if membership.flags & STYLE_UNSTROKED != 0 { &no_stroke } else { style };
        let widest = style.taper.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let links = [self.blocks.add_shading(style.shading.as_deref())?, self.blocks.retain(membership.path), NONE];
        write_extras(&mut self.scratch, style, widest, [links[0], links[1]]);
        let extras = if self.scratch.is_empty() { NONE } else { self.blocks.share(&self.scratch, links)? + 1 };
        let flags = [
            (STYLE_MODEL_UNITS, matches!(style.width, Width::Model(_))),
            (STYLE_MODEL_DASHES, style.dashes_in_model_units()),
            (STYLE_BUTT_CAP, style.cap == Cap::Butt),
            (STYLE_SQUARE_CAP, style.cap == Cap::Square),
            (STYLE_MITER_JOIN, style.join == Join::Miter),
            (STYLE_BEVEL_JOIN, style.join == Join::Bevel),
            (STYLE_LIT, style.is_lit),
            (STYLE_HAS_EXTRAS, extras != NONE),
            (STYLE_DASHED, style.is_dashed()),
            (STYLE_TAPERED, !style.taper.is_empty()),
            (STYLE_GRADIENT, !style.gradient.is_empty()),
            (STYLE_FADES, style.gradient.iter().any(|color| color.0[3] < 255)),
            (STYLE_SHADED, style.shading.is_some()),
            (membership.flags, true),
        ];
        let flags: u32 = flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum();
        let reach =
            if style.join == Join::Miter { style.miter_limit.clamp(SQRT_2, HIGHEST_MITER_LIMIT) } else { SQRT_2 };
        let reach = u32::from(((reach * f64::from(REACH_STEPS)) as u16).saturating_add(1));
        let radius = (style.width.value() / 2.0 * widest).min(f32::MAX.into()) as f32;
        let record = StyleRecord { color: 0, radius, flags: flags | reach << STYLE_REACH_SHIFT, extras };
        Ok(record.with_color(style.color))
    }

    pub(super) fn release(&mut self, record: &StyleRecord) {
        if record.has(STYLE_HAS_EXTRAS) {
            self.blocks.release(record.extras - 1);
        }
    }

    #[inline]
    pub fn membership(&self, record: &StyleRecord) -> Membership {
        Membership {
            path: if record.has(STYLE_HAS_EXTRAS) { self.blocks.at(record.extras - 1)[0][2] } else { NONE },
            flags: record.flags & (STYLE_FILLED | STYLE_UNSTROKED | STYLE_COMPOSITED | STYLE_CLIPS),
        }
    }

    /// The block of the outermost group of a curve with these extras, or else of its path, if it has either.
    pub(super) fn unit(&self, extras: u32) -> Option<u32> {
        let path = self.blocks.at(extras.checked_sub(1)?)[0][2];
        let group = (path != NONE).then(|| self.blocks.path(path).group)?;
        Some(if group == NONE { path } else { self.blocks.outermost(group) })
    }

    /// The length of a style's dash pattern in its own unit, unless it is solid.
    #[inline]
    pub(super) fn period(&self, record: &StyleRecord) -> Option<f64> {
        let [.., low, high] = (self.head(record)[1] > 0).then(|| self.blocks.at(record.extras)[1])?;
        Some(bytemuck::cast([low, high]))
    }

    /// How many stops a style's gradient and its taper have.
    #[inline]
    pub(super) fn stops(&self, record: &StyleRecord) -> [usize; 2] {
        let [_, _, colors, factors] = self.head(record);
        [colors as usize, factors as usize]
    }

    /// The share of its largest width that a style has at a `fraction` of its curve's domain.
    pub(super) fn taper_at(&self, record: &StyleRecord, fraction: f64) -> f64 {
        let [_, dashes, colors, factors] = self.head(record).map(|count| count as usize);
        let Some(last) = factors.checked_sub(1) else { return 1.0 };
        let words = &self.blocks.at(record.extras)[1 + dashes + colors..];
        let (place, factor) =
            (fraction * last as f64, |stop: usize| f64::from(f32::from_bits(words[stop.min(last)][0])));
        factor(place as usize) * (1.0 - place.fract()) + factor(place as usize + 1) * place.fract()
    }

    #[inline]
    pub(super) fn extras(&self, record: &StyleRecord) -> Extras<'_> {
        if !record.has(STYLE_HAS_EXTRAS) {
            return Extras::default();
        }
        let (words, [miter_limit, dashes, colors, _]) = (self.blocks.at(record.extras - 1), self.head(record));
        let ([dash_offset, shading, ..], (dashes, rest)) = (words[0], words[2..].split_at(dashes as usize));
        let [miter_limit, dash_offset] = [miter_limit, dash_offset].map(f32::from_bits);
        Extras { miter_limit, dash_offset, shading, dashes, gradient: &rest[..colors as usize] }
    }

    #[inline]
    fn head(&self, record: &StyleRecord) -> Word {
        if record.has(STYLE_HAS_EXTRAS) { self.blocks.at(record.extras)[0] } else { Word::default() }
    }
}

fn write_extras(extras: &mut Vec<Word>, style: &Style, widest: f64, [shading, path]: [u32; 2]) {
    // An odd pattern swaps on and off the second time round.
    let pattern = style.dash.iter().cycle().take(style.dash.len() << (style.dash.len() % 2));
    let has_gaps = style.is_dashed();
    extras.clear();
    let has_lists = has_gaps || !style.gradient.is_empty() || !style.taper.is_empty();
    if !has_lists && style.join != Join::Miter && [shading, path] == [NONE; 2] {
        return;
    }
    let number = |value: f64| (value.min(f32::MAX.into()) as f32).to_bits();
    extras.push([0, shading, path, 0]);
    extras.push([
        number(style.miter_limit.min(HIGHEST_MITER_LIMIT)),
        0,
        style.gradient.len() as u32,
        style.taper.len() as u32,
    ]);
    if has_gaps {
        let (period, mut covered) = (pattern.clone().sum::<f64>(), 0.0);
        extras.extend(pattern.map(|length| {
            covered += length;
            [number(covered / period), 0, 0, 0]
        }));
        let [low, high] = bytemuck::cast(period);
        extras[0][0] = number(style.dash_offset.rem_euclid(period) / period);
        (extras[1][1], extras[2]) = (extras.len() as u32 - 2, [extras[2][0], number(period.recip()), low, high]);
    }
    extras.extend(style.gradient.iter().map(|color| [u32::from_le_bytes(color.0), 0, 0, 0]));
    extras.extend(style.taper.iter().map(|factor| [number(factor / widest.max(f64::MIN_POSITIVE)), 0, 0, 0]));
}
