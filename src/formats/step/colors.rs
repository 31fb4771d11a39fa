//! The colours that styled items give to curves and to faces (ISO 10303-46). A face's colour is not its edges'.

use std::collections::HashMap;

use super::syntax::{Entity, Exchange, Value};
use crate::formats::cad::Presentation;
use crate::scene::Color;

/// An item has a style or two for each way of showing it, so the search stops after this many.
const STYLES_SEARCHED: usize = 8;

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
            let lists =
                || members(assignments).filter_map(|entity| entity.attributes("PRESENTATION_STYLE_ASSIGNMENT", 0).ok());
            let styles = || lists().flat_map(|[styles]| members(styles));
            colors.of_curves.extend(styles().find_map(curve_color).map(|color| (item, color)));
            colors.of_faces.extend(styles().find_map(face_color).map(|color| (item, color)));
        }
        colors
    }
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
