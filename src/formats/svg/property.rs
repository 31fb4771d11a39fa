//! The properties that bear on where an outline is and how it is painted.

use std::rc::Rc;

use super::css::{self, Syntax};
use super::length::Length;
use super::transform::{self, Transform};
use super::typography;
use crate::formats::text::{self, excerpt};
use crate::limits::MAX_DASH_LENGTHS;
use crate::scene::{Cap, Color, FillRule, Join};

/// Attributes that CSS may also set.
pub(super) const GEOMETRY: [&str; 9] = ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];

/// What only CSS sets. Attributes of these names mean something else, or are read where they are used.
const CSS_ONLY: [&str; 8] = ["marker", "d", "translate", "rotate", "scale", "font", "offset", "offset-path"];

/// What only changes the look of a fill. As in a browser, a value that is not known is ignored without a word.
const OF_FILLS: [&str; 5] = ["fill-rule", "clip-rule", "stop-opacity", "paint-order", "mix-blend-mode"];

const OTHERS: [&str; 26] = [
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
    "transform",
    "transform-origin",
    "transform-box",
    "clip-path",
    "mask",
    "filter",
    "marker-start",
    "marker-mid",
    "marker-end",
];

/// One of the three things that are painted of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PaintStep {
    Fill,
    Stroke,
    Markers,
}

pub(super) const PAINT_STEPS: [PaintStep; 3] = [PaintStep::Fill, PaintStep::Stroke, PaintStep::Markers];

#[derive(Clone, Debug)]
pub(super) enum Paint {
    None,
    CurrentColor,
    Color(Color),
    /// The fill or the stroke of the path that a marker is on, or of the `use` element.
    OfContext(PaintStep),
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
    Rule(FillRule),
    Order([PaintStep; 3]),
    /// The id of a clip path or a marker.
    Link(Rc<str>),
    Word(&'static str),
    Families(Rc<[String]>),
    /// Whether text has a line under, over and through it.
    Lines([bool; 3]),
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
    let is_meant = |known: &&str| known.eq_ignore_ascii_case(name);
    if let Some(name) = OF_FILLS.into_iter().chain(typography::PROPERTIES).find(is_meant) {
        let text = text.trim().to_ascii_lowercase();
        let value = match variable_fallback(&text).map_or(&*text, Option::unwrap_or_default) {
            "" | "inherit" | "unset" | "auto" => Some(PropertyValue::Unset),
            text if OF_FILLS.contains(&name) => value_of_fills(name, text),
            text => typography::value(name, text),
        };
        return value.map(|value| Declaration { name, value }).into_iter().collect();
    }
    let name = match GEOMETRY.into_iter().chain(OTHERS).chain(of_css).find(is_meant) {
        Some("font") => return typography::shorthand(&text.to_ascii_lowercase()).unwrap_or_default(),
        Some(name) => name,
        None => return Vec::new(),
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
        ("stroke-dashoffset", text) => PropertyValue::Length(Length::parse(text)?),
        ("opacity" | "stroke-opacity" | "fill-opacity", text) => {
            PropertyValue::Number(Length::parse(text)?.factor()?.clamp(0.0, 1.0))
        }
        ("display" | "mask" | "filter", text) => PropertyValue::Flag(text != "none"),
        ("clip-path" | "marker" | "marker-start" | "marker-mid" | "marker-end", lower) => {
            take_link(&mut { text }).map_or(PropertyValue::Flag(lower != "none"), PropertyValue::Link)
        }
        ("visibility", "visible") => PropertyValue::Flag(true),
        ("visibility", "hidden" | "collapse") => PropertyValue::Flag(false),
        ("vector-effect", text) => PropertyValue::Flag(text.contains("non-scaling-stroke")),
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

fn value_of_fills(name: &str, text: &str) -> Option<PropertyValue> {
    Some(match (name, text) {
        ("fill-rule" | "clip-rule", "nonzero") => PropertyValue::Rule(FillRule::NonZero),
        ("fill-rule" | "clip-rule", "evenodd") => PropertyValue::Rule(FillRule::EvenOdd),
        ("stop-opacity", _) => PropertyValue::Number(Length::parse(text)?.factor()?.clamp(0.0, 1.0)),
        ("mix-blend-mode", _) => PropertyValue::Flag(text != "normal"),
        ("paint-order", "normal") => PropertyValue::Order(PAINT_STEPS),
        ("paint-order", _) => {
            let index = |word| ["fill", "stroke", "markers"].iter().position(|&known| known == word);
            let named = css::words(text).map(index).collect::<Option<Vec<_>>>()?;
            // Those that are left out follow in their usual order.
            let mut steps = PAINT_STEPS;
            steps.sort_by_key(|&step| named.iter().position(|&index| index == step as usize).unwrap_or(usize::MAX));
            PropertyValue::Order(steps)
        }
        _ => return None,
    })
}

/// What is between the quotes of `path("...")`. A backslash there can only carry the string over a line's end.
fn path_data(mut text: &str) -> Option<String> {
    let (_, string) = css::take_function(&mut text).filter(|(name, _)| name.eq_ignore_ascii_case("path"))?;
    Some(unquoted(string)?.replace('\\', ""))
}

pub(super) fn unquoted(string: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| string.strip_prefix(quote)?.strip_suffix(quote))
}

/// Takes `url(#id)` off the front of `rest`, and gives the id.
fn take_link(rest: &mut &str) -> Option<Rc<str>> {
    let (_, link) = css::take_function(rest).filter(|(name, _)| name.eq_ignore_ascii_case("url"))?;
    Some(text::name(unquoted(link).unwrap_or(link).trim().strip_prefix('#')?)?.into())
}

fn paint(text: &str) -> Option<Paint> {
    let mut fallback = text;
    let Some(id) = take_link(&mut fallback) else { return plain_paint(text) };
    let fallback = if fallback.trim().is_empty() { None } else { Some(Rc::new(plain_paint(fallback)?)) };
    Some(Paint::Server(id, fallback))
}

fn plain_paint(text: &str) -> Option<Paint> {
    // A colour for print may follow the one for screens.
    let mut word = css::words(text).next()?;
    if let Some(("light-dark", both)) = css::take_function(&mut { word }) {
        word = css::list(both, b',').next()?;
    }
    Some(match word.to_ascii_lowercase().as_str() {
        "none" => Paint::None,
        "currentcolor" => Paint::CurrentColor,
        "context-fill" => Paint::OfContext(PaintStep::Fill),
        "context-stroke" => Paint::OfContext(PaintStep::Stroke),
        color => Paint::Color(color.parse().ok()?),
    })
}
