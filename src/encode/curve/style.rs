//! A style as the shaders read it, and what planning needs to know of it.

use super::layout::{
    STYLE_BEVEL_JOIN, STYLE_BUTT_CAP, STYLE_DEFAULT_COLOR, STYLE_HAS_EXTRAS, STYLE_MITER_JOIN, STYLE_MODEL_UNITS,
    STYLE_SQUARE_CAP, StyleRecord,
};
use crate::encode::layout::Word;
use crate::scene::{Cap, Color, Join, Style, Width};

pub(super) struct EncodedStyle {
    /// Its `extras` field is set once they have an address.
    pub record: StyleRecord,
    pub extras: Vec<Word>,
    /// The largest half width, in the style's unit.
    pub radius: f64,
    /// How many radii from the curve the stroke can reach, at a cap or a miter.
    pub reach: f64,
    /// The length of the dash pattern in the style's unit, or 0 if it is solid.
    pub period: f64,
    /// Whether it is opaque, round, solid and the same all along.
    pub is_plain: bool,
}

impl EncodedStyle {
    pub fn new(style: &Style) -> Self {
        // An odd pattern swaps on and off the second time round.
        let dash = style.dash.repeat(1 + style.dash.len() % 2);
        let period: f64 = dash.iter().sum();
        let has_gaps = dash.iter().skip(1).step_by(2).any(|&gap| gap > 0.0);
        let (dash, period) = if has_gaps { (dash, period) } else { (Vec::new(), 0.0) };

        let mut extras = Vec::new();
        if has_gaps || !style.gradient.is_empty() || !style.taper.is_empty() || style.join == Join::Miter {
            let number = |value: f64| [(value.min(f32::MAX.into()) as f32).to_bits(), 0, 0, 0];
            extras.push([
                number(style.miter_limit)[0],
                dash.len() as u32,
                style.gradient.len() as u32,
                style.taper.len() as u32,
            ]);
            let mut covered = 0.0;
            extras.extend(dash.iter().map(|length| {
                covered += length;
                number(covered / period)
            }));
            extras.extend(style.gradient.iter().map(|color| [u32::from_le_bytes(color.0), 0, 0, 0]));
            extras.extend(style.taper.iter().map(|&factor| number(factor)));
        }

        let flags = [
            (STYLE_DEFAULT_COLOR, style.color.is_none()),
            (STYLE_MODEL_UNITS, matches!(style.width, Width::Model(_))),
            (STYLE_BUTT_CAP, style.cap == Cap::Butt),
            (STYLE_SQUARE_CAP, style.cap == Cap::Square),
            (STYLE_MITER_JOIN, style.join == Join::Miter),
            (STYLE_BEVEL_JOIN, style.join == Join::Bevel),
            (STYLE_HAS_EXTRAS, !extras.is_empty()),
        ];
        let flags = flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum();
        let (Color(rgba), radius) = (style.color.unwrap_or(Color::rgb(0, 0, 0)), style.width.value() / 2.0);
        let miter = if style.join == Join::Miter { style.miter_limit } else { 1.0 };
        Self {
            record: StyleRecord {
                color: u32::from_le_bytes(rgba),
                radius: radius.min(f32::MAX.into()) as f32,
                flags,
                extras: 0,
            },
            radius: radius * style.taper.iter().copied().reduce(f64::max).unwrap_or(1.0),
            reach: miter.max(std::f64::consts::SQRT_2),
            period,
            is_plain: rgba[3] == 255 && style.cap == Cap::Round && style.join == Join::Round && extras.is_empty(),
            extras,
        }
    }

    pub fn has(&self, flags: u32) -> bool {
        self.record.flags & flags != 0
    }

    pub fn is_in_model_units(&self) -> bool {
        self.has(STYLE_MODEL_UNITS)
    }

    /// Whether its outline has edges that run across the curve, and so turn with the direction of a line.
    pub fn has_cross_edges(&self) -> bool {
        self.has(STYLE_BUTT_CAP | STYLE_SQUARE_CAP | STYLE_MITER_JOIN | STYLE_BEVEL_JOIN)
    }
}
