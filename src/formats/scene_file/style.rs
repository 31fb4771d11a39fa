//! The `style` of a curve.

use std::io;

use super::json::{JsonValue, Result};
use super::layout::{Inline, InlineObject, JsonWriter};
use super::paint::Paints;
use crate::scene::{Cap, Color, Join, Style, StyleError, Width};

const FIELDS: &[&str] = &[
    "color",
    "width",
    "width_unit",
    "cap",
    "join",
    "miter_limit",
    "dash",
    "dash_offset",
    "model_dashes",
    "gradient",
    "shading",
    "taper",
    "lit",
];
const CAPS: [(&str, Cap); 3] = [("round", Cap::Round), ("butt", Cap::Butt), ("square", Cap::Square)];
const JOINS: [(&str, Join); 3] = [("round", Join::Round), ("miter", Join::Miter), ("bevel", Join::Bevel)];

pub(super) fn read<'a>(value: JsonValue<'a>, paints: &Paints) -> Result<'a, Style> {
    let (object, default) = (value.object()?, Style::default());
    object.allow(&[FIELDS])?;
    let width = object.optional("width", JsonValue::number)?.unwrap_or(default.width.value());
    let units = [("pixels", Width::Pixels(width)), ("model", Width::Model(width))];
    let style = Style {
        color: object.optional("color", read_color)?,
        width: object.optional("width_unit", |unit| unit.choice(&units))?.unwrap_or(Width::Pixels(width)),
        cap: object.optional("cap", |cap| cap.choice(&CAPS))?.unwrap_or(default.cap),
        join: object.optional("join", |join| join.choice(&JOINS))?.unwrap_or(default.join),
        miter_limit: object.optional("miter_limit", JsonValue::number)?.unwrap_or(default.miter_limit),
        dash: object.optional("dash", |dash| dash.list(JsonValue::number))?.unwrap_or_default(),
        has_model_dashes: object.optional("model_dashes", JsonValue::flag)?.unwrap_or_default(),
        gradient: object.optional("gradient", |gradient| gradient.list(read_color))?.unwrap_or_default(),
        taper: object.optional("taper", |taper| taper.list(JsonValue::number))?.unwrap_or_default(),
        is_lit: object.optional("lit", JsonValue::flag)?.unwrap_or_default(),
        dash_offset: object.optional("dash_offset", JsonValue::number)?.unwrap_or_default(),
        shading: object.optional("shading", |shading| paints.shading(shading))?,
    };
    style.validate().map_err(|error| match error {
        StyleError::Number { field, .. } => object.place(field, None).fault(error),
        StyleError::DashCount(_) => object.place("dash", None).fault(error),
        _ => value.fault(error),
    })?;
    Ok(style)
}

pub(super) fn read_color(value: JsonValue<'_>) -> Result<'_, Color> {
    value
        .text()?
        .parse()
        .map_err(|_| value.expected("a color as \"#rrggbb\", \"#rrggbbaa\" or a name such as \"teal\""))
}

impl Inline for Color {
    fn append_to(&self, text: &mut String) {
        self.to_string().append_to(text);
    }
}

/// Writes the field `style` with whatever differs from the default, if anything does. `shading` is the number of
/// its shading.
pub(super) fn write(style: &Style, shading: Option<usize>, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    let (mut object, default) = (InlineObject::default(), Style::default());
    if let Some(color) = style.color {
        object.field("color", color);
    }
    if style.width != default.width {
        object.field("width", style.width.value());
    }
    if let Width::Model(_) = style.width {
        object.field("width_unit", "model");
    }
    if let Some((word, _)) = CAPS.iter().find(|(_, cap)| *cap == style.cap && *cap != default.cap) {
        object.field("cap", word);
    }
    if let Some((word, _)) = JOINS.iter().find(|(_, join)| *join == style.join && *join != default.join) {
        object.field("join", word);
    }
    if style.miter_limit != default.miter_limit {
        object.field("miter_limit", style.miter_limit);
    }
    if !style.dash.is_empty() {
        object.field("dash", &style.dash[..]);
    }
    object.optional("dash_offset", Some(style.dash_offset).filter(|&offset| offset != 0.0));
    if style.has_model_dashes {
        object.field("model_dashes", true);
    }
    if !style.gradient.is_empty() {
        object.field("gradient", &style.gradient[..]);
    }
    object.optional("shading", shading);
    if !style.taper.is_empty() {
        object.field("taper", &style.taper[..]);
    }
    if style.is_lit {
        object.field("lit", true);
    }
    if object.is_empty() { Ok(()) } else { layout.field("style", object) }
}
