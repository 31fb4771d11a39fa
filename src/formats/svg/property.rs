//! The properties that bear on where an outline is and how it is stroked.

use std::rc::Rc;

use super::css::{self, Syntax};
use super::length::{DEFAULT_FONT_SIZE, Length, Notation};
use super::transform::{self, Transform};
use crate::formats::text::{self, excerpt};
use crate::limits::MAX_DASH_LENGTHS;
use crate::scene::{Cap, Color, Join};

/// Attributes that CSS may also set.
pub(super) const GEOMETRY: [&str; 9] = ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];

/// What only CSS sets. Attributes of these names mean something else, or are read where they are used.
const CSS_ONLY: [&str; 7] = ["d", "translate", "rotate", "scale", "font", "offset", "offset-path"];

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

const OTHERS: [&str; 28] = [
    "stroke",
    "fill",
    "color",
    "stop-color",
    "stroke-width",
    "stroke-linecap",
    "stroke-linejoin",
    "stroke-miterlimit",
    "stroke-dasharray",
    "stroke-dashoffset",
    "stroke-opacity",
    "fill-opacity",
    "opacity",
    "display",
    "visibility",
    "overflow",
    "vector-effect",
    "font-size",
    "transform",
    "transform-origin",
    "transform-box",
    "clip-path",
    "mask",
    "filter",
    "marker",
    "marker-start",
    "marker-mid",
    "marker-end",
];

#[derive(Clone, Debug)]
pub(super) enum Paint {
    None,
    CurrentColor,
    Color(Color),
    /// The id of a gradient or pattern, and the paint to use if there is none by that id.
    Server(Rc<str>, Option<Rc<Paint>>),
}

#[derive(Clone, Debug)]
pub(super) enum PropertyValue {
    /// As if nothing had set the property on this element.
    Unset,
    Paint(Paint),
    Length(Length),
    Lengths(Rc<[Length]>),
    Number(f64),
    Cap(Cap),
    Join(Join),
    /// Whether the element is displayed, visible, clipped and so on.
    Flag(bool),
    Transform(Transform),
    Origin([Length; 2]),
    PathData(Rc<str>),
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: &'static str,
    pub value: PropertyValue,
}

/// What `name: text` sets: nothing for a property that does not matter here, and nothing but a warning for a value that
/// is not known.
pub(super) fn parse(name: &str, text: &str, syntax: Syntax, warn: &mut dyn FnMut(String)) -> Vec<Declaration> {
    let of_css = CSS_ONLY.into_iter().filter(|_| syntax == Syntax::Css);
    let Some(name) = GEOMETRY.into_iter().chain(OTHERS).chain(of_css).find(|known| known.eq_ignore_ascii_case(name))
    else {
        return Vec::new();
    };
    let mut own = text.trim();
    if let Some(fallback) = variable_fallback(own) {
        // Being ignored could leave a shape without a stroke, so a paint always gets some colour.
        own = fallback.unwrap_or(if matches!(name, "stroke" | "fill") { "currentColor" } else { "inherit" });
        warn(format!(
            "{name} is {}, but CSS variables are not applied; it is taken as {}",
            excerpt(text),
            excerpt(own)
        ));
    }
    let Some(value) = value(name, own, syntax) else {
        warn(format!("{name} is {}, which is ignored", excerpt(text)));
        return Vec::new();
    };
    if matches!(&value, PropertyValue::Lengths(dashes) if dashes.len() > MAX_DASH_LENGTHS) {
        warn(format!("{name} has more lengths than the limit of {MAX_DASH_LENGTHS}, and is ignored"));
        return Vec::new();
    }
    let names: &[_] = match name {
        "marker" => &["marker-start", "marker-mid", "marker-end"],
        "font" => &["font-size"],
        _ => &[name],
    };
    names.iter().map(|&name| Declaration { name, value: value.clone() }).collect()
}

/// If `text` is `var(--name)` or `var(--name, fallback)`: the innermost fallback, if there is one.
fn variable_fallback(text: &str) -> Option<Option<&str>> {
    fn arguments(text: &str) -> Option<&str> {
        text.split_once('(').filter(|(function, _)| function.eq_ignore_ascii_case("var"))?.1.strip_suffix(')')
    }
    let mut inner = arguments(text)?;
    loop {
        let fallback = inner.split_once(',').map(|(_, fallback)| fallback.trim());
        match fallback.and_then(arguments) {
            Some(nested) => inner = nested,
            None => return Some(fallback),
        }
    }
}

fn value(name: &str, text: &str, syntax: Syntax) -> Option<PropertyValue> {
    let lower = text.to_ascii_lowercase();
    Some(match (name, lower.as_str()) {
        ("overflow", text) => PropertyValue::Flag(matches!(text, "visible" | "auto")),
        (_, "" | "inherit" | "unset" | "auto") | ("offset" | "offset-path", "none") => PropertyValue::Unset,
        ("stroke" | "fill" | "color" | "stop-color", _) => PropertyValue::Paint(paint(text)?),
        ("stroke-width", text) => PropertyValue::Length(size(text)?),
        ("stroke-linecap", "butt") => PropertyValue::Cap(Cap::Butt),
        ("stroke-linecap", "round") => PropertyValue::Cap(Cap::Round),
        ("stroke-linecap", "square") => PropertyValue::Cap(Cap::Square),
        ("stroke-linejoin", "miter" | "miter-clip" | "arcs") => PropertyValue::Join(Join::Miter),
        ("stroke-linejoin", "round") => PropertyValue::Join(Join::Round),
        ("stroke-linejoin", "bevel") => PropertyValue::Join(Join::Bevel),
        ("stroke-miterlimit", text) => PropertyValue::Number(Length::parse(text)?.number()?.max(1.0)),
        ("stroke-dasharray", "none") => PropertyValue::Lengths(Rc::new([])),
        ("stroke-dasharray", text) => PropertyValue::Lengths(
            Length::parse_list(text).filter(|dashes| !dashes.iter().any(|dash| dash.is_negative()))?.into(),
        ),
        ("stroke-dashoffset", text) => PropertyValue::Flag(!Length::parse(text)?.is_zero()),
        ("opacity" | "stroke-opacity" | "fill-opacity", text) => {
            PropertyValue::Number(Length::parse(text)?.factor()?.clamp(0.0, 1.0))
        }
        ("display" | "clip-path" | "mask" | "filter", text) => PropertyValue::Flag(text != "none"),
        ("marker" | "marker-start" | "marker-mid" | "marker-end", text) => PropertyValue::Flag(text != "none"),
        ("visibility", "visible") => PropertyValue::Flag(true),
        ("visibility", "hidden" | "collapse") => PropertyValue::Flag(false),
        ("vector-effect", text) => PropertyValue::Flag(text.contains("non-scaling-stroke")),
        // A font concerns an outline only through `em`, so a fault in one is not worth a warning.
        ("font-size", text) => font_size(text).map_or(PropertyValue::Unset, PropertyValue::Length),
        ("font", text) => {
            // A bare number is the weight, and the height of a line may follow the size.
            let mut sizes = css::words(text).filter_map(|word| font_size(word.split('/').next()?));
            sizes.find(|size| size.notation != Notation::BareNumber).map_or(PropertyValue::Unset, PropertyValue::Length)
        }
        ("transform" | "translate" | "rotate" | "scale", "none") => PropertyValue::Transform(Transform::default()),
        ("transform", text) => PropertyValue::Transform(Transform::parse_list(text, syntax)?),
        ("translate" | "rotate" | "scale", text) => PropertyValue::Transform(Transform::parse_single(name, text)?),
        ("transform-origin", text) => PropertyValue::Origin(transform::origin(text)?),
        ("transform-box", text) => PropertyValue::Flag(text != "view-box"),
        ("d", "none") => PropertyValue::PathData("".into()),
        ("d", _) => PropertyValue::PathData(path_data(text)?.into()),
        ("x" | "y" | "cx" | "cy", text) => PropertyValue::Length(Length::parse(text)?),
        ("width" | "height" | "r" | "rx" | "ry", text) => PropertyValue::Length(size(text)?),
        _ => return None,
    })
}

fn size(text: &str) -> Option<Length> {
    Length::parse(text).filter(|length| !length.is_negative())
}

fn font_size(text: &str) -> Option<Length> {
    match (text, FONT_SIZES.iter().find(|(word, _)| *word == text)) {
        (_, Some((_, share))) => Some(Length::from_pixels(DEFAULT_FONT_SIZE * share)),
        ("larger", _) => Some(Length::from_percent(100.0 * FONT_SIZE_STEP)),
        ("smaller", _) => Some(Length::from_percent(100.0 / FONT_SIZE_STEP)),
        _ => size(text),
    }
}

/// What is between the quotes of `path("...")`. A backslash there can only carry the string over a line's end.
fn path_data(mut text: &str) -> Option<String> {
    let (_, string) = css::take_function(&mut text).filter(|(name, _)| name.eq_ignore_ascii_case("path"))?;
    Some(unquoted(string)?.replace('\\', ""))
}

fn unquoted(string: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| string.strip_prefix(quote)?.strip_suffix(quote))
}

fn paint(text: &str) -> Option<Paint> {
    let mut fallback = text;
    let Some((_, link)) = css::take_function(&mut fallback).filter(|(name, _)| name.eq_ignore_ascii_case("url")) else {
        return plain_paint(text);
    };
    let fallback = if fallback.trim().is_empty() { None } else { Some(Rc::new(plain_paint(fallback)?)) };
    Some(Paint::Server(text::name(unquoted(link).unwrap_or(link).trim().strip_prefix('#')?)?.into(), fallback))
}

fn plain_paint(text: &str) -> Option<Paint> {
    // A colour for print may follow the one for screens.
    Some(match css::words(text).next()?.to_ascii_lowercase().as_str() {
        "none" => Paint::None,
        "currentcolor" | "context-fill" | "context-stroke" => Paint::CurrentColor,
        color => Paint::Color(color.parse().ok()?),
    })
}
