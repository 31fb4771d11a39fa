//! The colours that styled items give to curves and to faces (ISO 10303-46). A face's colour is not its edges'.

use std::collections::HashMap;

use super::items::ItemRole;
use super::products::{Products, is_shape};
use super::syntax::{Entity, Exchange, Value};
use crate::formats::cad::{OccurrenceColors, Presentation};
use crate::limits::MAX_NESTING;
use crate::scene::Color;

/// An item has a style or two for each way of showing it, so the search stops after this many.
const STYLES_SEARCHED: usize = 8;

/// How many colours one occurrence may have on different ways down to it. Each copy of it looks through them all.
const COLORS_PER_OCCURRENCE: usize = 64;

/// The colours of the items that have any, by their index. Styles that cannot be read leave the default.
#[derive(Default)]
pub(super) struct Colors {
    pub(super) of_curves: HashMap<usize, Color>,
    pub(super) of_faces: HashMap<usize, Color>,
}

impl Colors {
    pub(super) fn read(file: &Exchange) -> Self {
        let mut colors = Self::default();
        let styled = |name: &'static str| file.entities().filter(move |entity| entity.is(name));
        for styled in styled("STYLED_ITEM").chain(styled("OVER_RIDING_STYLED_ITEM")) {
            let Ok([assignments, item]) = styled.attributes("STYLED_ITEM", 1) else { continue };
            let Some(item) = item.target().map(Entity::index) else { continue };
            let general = || members(assignments).filter(|&assignment| shape_context(assignment).is_none());
            let styles = || general().flat_map(styles_of);
            colors.of_curves.extend(styles().find_map(curve_color).map(|color| (item, color)));
            colors.of_faces.extend(styles().find_map(face_color).map(|color| (item, color)));
        }
        colors
    }
}

/// The colours of single occurrences. Writers have three ways to give one: a style on a mapped item, a style whose
/// context is the occurrence's own shape, and a style that overrides another within a list of occurrences.
pub(super) fn of_occurrences(file: &Exchange, products: &Products<'_>) -> OccurrenceColors {
    let mut colors = OccurrenceColors::new();
    for styled in file.entities().filter(|entity| entity.types().any(|name| name.ends_with(b"STYLED_ITEM"))) {
        let Ok([assignments, item]) = styled.attributes("STYLED_ITEM", 1) else { continue };
        // A node has one colour, so one face of one occurrence cannot be picked out.
        let Some(item) = item.target().filter(|&item| ItemRole::of(item) != Some(ItemRole::Face)) else { continue };
        let contexts = styled.read("CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM", 4).ok();
        for assignment in members(assignments) {
            let Some(color) = styles_of(assignment).find_map(face_color) else { continue };
            let listed = contexts.and_then(|[list]: [Value<'_>; 1]| list.list_if_any()).into_iter().flatten();
            let keys: Vec<usize> = (listed.take(MAX_NESTING).filter_map(Value::target))
                .chain(shape_context(assignment))
                .chain(item.is("MAPPED_ITEM").then_some(item))
                .filter(|&entity| products.usage_of.contains_key(&entity.index()) || !is_shape(entity))
                .map(|entity| products.occurrence_key(entity))
                .collect();
            for &key in &keys {
                let choices = colors.entry(key).or_default();
                if choices.len() < COLORS_PER_OCCURRENCE {
                    choices.push((keys.clone(), color));
                }
            }
        }
    }
    colors
}

/// The shape of an occurrence, if a style holds only there. Such a shape has no geometry, only a placement.
fn shape_context(assignment: Entity<'_>) -> Option<Entity<'_>> {
    let [context] = assignment.read("PRESENTATION_STYLE_BY_CONTEXT", 1).ok()?;
    let [_, items, _] = context.target()?.read("SHAPE_REPRESENTATION", 0).ok()?;
    context.target().filter(|_| members(items).all(|item| ItemRole::of(item) == Some(ItemRole::Shapeless)))
}

fn styles_of(assignment: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    assignment.attributes("PRESENTATION_STYLE_ASSIGNMENT", 0).into_iter().flat_map(|[styles]| members(styles))
}

fn members(list: Value<'_>) -> impl Iterator<Item = Entity<'_>> {
    list.list_if_any().into_iter().flatten().take(STYLES_SEARCHED).filter_map(Value::target)
}

fn curve_color(style: Entity<'_>) -> Option<Color> {
    let [_, _, _, color] = style.read("CURVE_STYLE", 0).ok()?;
    Presentation::color_of(shares(color.target()?)?)
}

fn face_color(style: Entity<'_>) -> Option<Color> {
    let [_, side] = style.read("SURFACE_STYLE_USAGE", 0).ok()?;
    let [_, elements] = side.target()?.read("SURFACE_SIDE_STYLE", 0).ok()?;
    let color = members(elements).find_map(|element| {
        if element.types().any(|name| name.starts_with(b"SURFACE_STYLE_RENDERING")) {
            return element.attributes::<2>("SURFACE_STYLE_RENDERING", 0).ok()?[1].target();
        }
        let [fill] = element.read("SURFACE_STYLE_FILL_AREA", 0).ok()?;
        let [_, styles] = fill.target()?.read("FILL_AREA_STYLE", 0).ok()?;
        members(styles).find_map(|style| style.read::<2>("FILL_AREA_STYLE_COLOUR", 0).ok()?[1].target())
    });
    shares(color?).map(Presentation::face_color_of)
}

fn shares(color: Entity<'_>) -> Option<[f64; 3]> {
    if let Ok([red, green, blue]) = color.read("COLOUR_RGB", 1) {
        return Some([red.real().ok()?, green.real().ok()?, blue.real().ok()?]);
    }
    let [name] = color.attributes("PRE_DEFINED_ITEM", 0).ok()?;
    match name.text().to_ascii_lowercase().as_str() {
        "red" => Some([1.0, 0.0, 0.0]),
        "green" => Some([0.0, 1.0, 0.0]),
        "blue" => Some([0.0, 0.0, 1.0]),
        "yellow" => Some([1.0, 1.0, 0.0]),
        "magenta" => Some([1.0, 0.0, 1.0]),
        "cyan" => Some([0.0, 1.0, 1.0]),
        "black" => Some([0.0; 3]),
        "white" => Some([1.0; 3]),
        _ => None,
    }
}
