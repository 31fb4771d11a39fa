//! Styles as the shaders read them. The lists of dashes, colours and widths are kept once for all curves that share them.

use std::collections::HashMap;
use std::f64::consts::SQRT_2;

use super::layout::{
    REACH_STEPS, STYLE_BEVEL_JOIN, STYLE_BUTT_CAP, STYLE_DEFAULT_COLOR, STYLE_HAS_EXTRAS, STYLE_HIDDEN, STYLE_LIT,
    STYLE_MITER_JOIN, STYLE_MODEL_DASHES, STYLE_MODEL_UNITS, STYLE_REACH_SHIFT, STYLE_SQUARE_CAP, StyleRecord,
};
use super::store::StoreError;
use crate::encode::layout::Word;
use crate::encode::{Heap, PAGE_WORDS};
use crate::scene::{Cap, Color, Join, Style, Width};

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
        !self.has_cross_edges() && !self.has(STYLE_HAS_EXTRAS)
    }

    /// Whether it is opaque, round, solid, unlit and the same all along.
    pub(super) fn is_plain(&self) -> bool {
        self.is_opaque() && self.can_merge() && !self.has(STYLE_LIT)
    }

    /// How many radii from the curve the stroke can reach.
    pub(super) fn reach(&self) -> f32 {
        (self.flags >> STYLE_REACH_SHIFT) as f32 / REACH_STEPS as f32
    }
}

#[derive(Default)]
pub(crate) struct StyleTable {
    /// All of it is bound at once, so it stays within one page.
    pub extras: Heap,
    /// The address of each block of extras, and how many curves use it.
    blocks: HashMap<Vec<Word>, (u32, usize)>,
    scratch: Vec<Word>,
}

impl StyleTable {
    /// The record of a style, which holds on to its extras until it is [released](Self::release).
    pub(super) fn encode(&mut self, style: &Style) -> Result<StyleRecord, StoreError> {
        style.validate()?;
        let widest = style.taper.iter().copied().reduce(f64::max).unwrap_or(1.0);
        write_extras(&mut self.scratch, style, widest);
        let flags = [
            (STYLE_MODEL_UNITS, matches!(style.width, Width::Model(_))),
            (STYLE_MODEL_DASHES, style.dashes_in_model_units()),
            (STYLE_BUTT_CAP, style.cap == Cap::Butt),
            (STYLE_SQUARE_CAP, style.cap == Cap::Square),
            (STYLE_MITER_JOIN, style.join == Join::Miter),
            (STYLE_BEVEL_JOIN, style.join == Join::Bevel),
            (STYLE_LIT, style.is_lit),
            (STYLE_HAS_EXTRAS, !self.scratch.is_empty()),
        ];
        let flags: u32 = flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum();
        let reach = if style.join == Join::Miter { style.miter_limit.max(SQRT_2) } else { SQRT_2 };
        let reach = u32::from(((reach * f64::from(REACH_STEPS)) as u16).saturating_add(1));
        let radius = (style.width.value() / 2.0 * widest).min(f32::MAX.into()) as f32;
        let record = StyleRecord { color: 0, radius, flags: flags | reach << STYLE_REACH_SHIFT, extras: self.hold()? };
        Ok(record.with_color(style.color))
    }

    /// The address of a block that holds the scratch words.
    fn hold(&mut self) -> Result<u32, StoreError> {
        let size = self.scratch.len();
        if size == 0 {
            return Ok(0);
        } else if let Some((address, users)) = self.blocks.get_mut(&self.scratch) {
            *users += 1;
            return Ok(*address);
        }
        let address = self.extras.allocate_in_first_page(size).ok_or(StoreError::Full)?;
        debug_assert!(address + size <= PAGE_WORDS);
        self.extras.block_mut(address, size).copy_from_slice(&self.scratch);
        self.blocks.insert(self.scratch.clone(), (address as u32, 1));
        Ok(address as u32)
    }

    pub(super) fn release(&mut self, record: &StyleRecord) {
        if record.has(STYLE_HAS_EXTRAS) {
            let (address, [_, dashes, colors, factors]) = (record.extras as usize, self.head(record));
            let block = &self.extras.words()[address..][..1 + (dashes + colors + factors) as usize];
            let (_, users) = self.blocks.get_mut(block).expect("a record holds on to its extras");
            *users -= 1;
            if *users == 0 {
                let size = block.len();
                self.blocks.remove(block);
                self.extras.release(address, size);
            }
        }
    }

    /// The length of a style's dash pattern in its own unit, unless it is solid.
    #[inline]
    pub(super) fn period(&self, record: &StyleRecord) -> Option<f64> {
        let [.., low, high] = (self.head(record)[1] > 0).then(|| self.extras.words()[record.extras as usize + 1])?;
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
        let words = &self.extras.words()[record.extras as usize + 1 + dashes + colors..];
        let (place, factor) =
            (fraction * last as f64, |stop: usize| f64::from(f32::from_bits(words[stop.min(last)][0])));
        factor(place as usize) * (1.0 - place.fract()) + factor(place as usize + 1) * place.fract()
    }

    #[inline]
    fn head(&self, record: &StyleRecord) -> Word {
        if record.has(STYLE_HAS_EXTRAS) { self.extras.words()[record.extras as usize] } else { Word::default() }
    }
}

fn write_extras(extras: &mut Vec<Word>, style: &Style, widest: f64) {
    // An odd pattern swaps on and off the second time round.
    let pattern = style.dash.iter().cycle().take(style.dash.len() << (style.dash.len() % 2));
    let has_gaps = style.is_dashed();
    extras.clear();
    if !has_gaps && style.gradient.is_empty() && style.taper.is_empty() && style.join != Join::Miter {
        return;
    }
    let number = |value: f64| (value.min(f32::MAX.into()) as f32).to_bits();
    extras.push([number(style.miter_limit), 0, style.gradient.len() as u32, style.taper.len() as u32]);
    if has_gaps {
        let (period, mut covered) = (pattern.clone().sum::<f64>(), 0.0);
        extras.extend(pattern.map(|length| {
            covered += length;
            [number(covered / period), 0, 0, 0]
        }));
        let [low, high] = bytemuck::cast(period);
        (extras[0][1], extras[1]) = (extras.len() as u32 - 1, [extras[1][0], number(period.recip()), low, high]);
    }
    extras.extend(style.gradient.iter().map(|color| [u32::from_le_bytes(color.0), 0, 0, 0]));
    extras.extend(style.taper.iter().map(|factor| [number(factor / widest.max(f64::MIN_POSITIVE)), 0, 0, 0]));
}
