//! The document's tree to a list of curves, in drawing order.

mod outline;
mod paint;
mod viewport;

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DAffine2, DVec2};
use roxmltree::{Node, NodeId};

use super::cascade::{Cascade, Declared};
use super::context::{GraphicsState, TRANSFORMS};
use super::exporter::SvgPage;
use super::xml::{self, INKSCAPE, Index};
use super::{expansion, shapes};
use crate::formats::text::{self, excerpt};
use crate::formats::{ReadError, Report};
use crate::limits::MAX_NESTING;
use crate::scene::{Color, Curve};

/// Elements that draw nothing where they stand.
const UNDRAWN: [&str; 30] = [
    "defs",
    "symbol",
    "title",
    "desc",
    "metadata",
    "style",
    "script",
    "linearGradient",
    "radialGradient",
    "meshgradient",
    "solidColor",
    "pattern",
    "hatch",
    "clipPath",
    "mask",
    "marker",
    "filter",
    "font",
    "font-face",
    "color-profile",
    "cursor",
    "view",
    "animate",
    "animateColor",
    "animateMotion",
    "animateTransform",
    "set",
    "discard",
    "stop",
    "link",
];

/// Elements that a browser draws and this reader does not.
const UNREAD: [&str; 4] = ["text", "image", "foreignObject", "flowRoot"];

pub(super) struct TreeWalk<'a> {
    index: &'a Index<'a>,
    cascade: Cascade<'a>,
    report: &'a mut Report,
    /// Of the elements that are copied, so that the cascade runs once for each.
    declared: HashMap<NodeId, Rc<Declared>>,
    server_colors: HashMap<NodeId, Option<Color>>,
    hidden: usize,
    unpainted: usize,
    /// How many shapes have a fill with a side that their stroke lacks.
    open_fills: usize,
    /// The control points of the paths that CSS has given.
    styled_points: usize,
    page: SvgPage,
    curves: Vec<Curve>,
}

impl<'a> TreeWalk<'a> {
    pub(super) fn run(
        root: Node,
        index: &'a Index<'a>,
        cascade: Cascade<'a>,
        report: &'a mut Report,
    ) -> Result<(Vec<Curve>, SvgPage), ReadError> {
        let mut walk = Self {
            index,
            cascade,
            report,
            declared: HashMap::new(),
            server_colors: HashMap::new(),
            hidden: 0,
            unpainted: 0,
            open_fills: 0,
            styled_points: 0,
            page: SvgPage::default(),
            curves: Vec::new(),
        };
        walk.element(root, &GraphicsState::default(), None)?;
        if walk.curves.is_empty() {
            // They say how curves were read, and would only bury the news that there are none.
            walk.report.notes.clear();
        }
        match (walk.hidden, walk.curves.is_empty()) {
            (0, _) => {}
            (count, true) => walk.report.skip("hidden element", count),
            (count, false) => walk.report.note(&format!("hidden elements left out: {count}")),
        }
        if walk.unpainted > 0 {
            walk.report.note(&format!(
                "shapes with neither stroke nor fill, which a browser would not show, are read too: {}",
                walk.unpainted
            ));
        }
        if walk.open_fills > 0 {
            walk.report.note(&format!(
                "filled shapes with an open stroke are read as that stroke, without the side that closes the fill: {}",
                walk.open_fills
            ));
        }
        Ok((walk.curves, walk.page))
    }

    /// `used_at` is the width and height of the `use` element that names this one, if one does.
    fn element(
        &mut self,
        node: Node,
        outer: &GraphicsState,
        used_at: Option<[Option<f64>; 2]>,
    ) -> Result<(), ReadError> {
        let is_drawn = |tag: &&str| !UNDRAWN.contains(tag) || (*tag == "symbol" && used_at.is_some());
        let Some(tag) = xml::tag(node).filter(is_drawn) else { return Ok(()) };
        if outer.depth > MAX_NESTING {
            return Err(expansion::too_deep(node, self.index));
        }
        let declared = self.declared(node, outer.is_copy)?;
        if declared.flag("display") == Some(false) && tag != "symbol" || !meets_conditions(node) {
            self.hidden += 1;
            return Ok(());
        }
        let mut context = outer.enter(&declared);
        self.count_effects(&declared);
        if shapes::TAGS.contains(&tag) {
            return self.shape(node, tag, &declared, context);
        }
        if outer.depth == 0 {
            return self.page(node, &declared, context);
        }
        if declared.flag("transform-box") == Some(true) && TRANSFORMS.iter().any(|name| declared.get(name).is_some()) {
            self.report.warn(&self.index.fault(node, "transform-box is read only on paths and basic shapes"));
        }
        context.transform(&declared, [DVec2::ZERO, context.viewport]);
        match tag {
            "g" | "a" => {
                if node.attribute((INKSCAPE, "groupmode")) == Some("layer") {
                    let label = node.attribute((INKSCAPE, "label")).or(xml::attribute(node, "id"));
                    context.layer = label.and_then(text::name).map(Rc::from).or(context.layer);
                }
            }
            "svg" | "symbol" => return self.inner_viewport(node, &declared, context, used_at.unwrap_or_default()),
            "switch" => {
                if let Some(child) = node.children().find(|&child| is_choice(child) && meets_conditions(child)) {
                    return self.element(child, &context, None);
                }
                // The children are all left out, and each is counted below as what it is.
            }
            "use" => return self.copy(node, &declared, context),
            _ if !context.shows() => {
                self.hidden += 1;
                return Ok(());
            }
            _ => {
                self.report.skip(if UNREAD.contains(&tag) { tag } else { "unknown element" }, 1);
                return Ok(());
            }
        }
        node.children().try_for_each(|child| self.element(child, &context, None))
    }

    fn declared(&mut self, node: Node, is_copy: bool) -> Result<Rc<Declared>, ReadError> {
        if let Some(known) = self.declared.get(&node.id()) {
            return Ok(Rc::clone(known));
        }
        let declared = Rc::new(self.cascade.declared(node, self.report)?);
        if is_copy {
            self.declared.insert(node.id(), Rc::clone(&declared));
        }
        Ok(declared)
    }

    fn count_effects(&mut self, declared: &Declared) {
        for (property, kind) in [("clip-path", "clip path"), ("mask", "mask"), ("filter", "filter")] {
            if declared.flag(property) == Some(true) {
                self.report.skip(kind, 1);
                self.report.note("shapes are drawn whole, without their clip paths, masks and filters");
            }
        }
    }

    fn skip_invalid(&mut self, node: Node, tag: &str, cause: &str) -> Result<(), ReadError> {
        self.report.skip_invalid(tag, &self.index.fault(node, format!("{tag}: {cause}")));
        Ok(())
    }

    fn copy(&mut self, node: Node, declared: &Declared, mut context: GraphicsState) -> Result<(), ReadError> {
        let target = match (self.index.target(node), xml::href(node)) {
            (Some(target), _) => target,
            (None, Some(href)) if href.starts_with('#') => {
                return self.skip_invalid(node, "use", &format!("no element is called {}", excerpt(href)));
            }
            (None, Some(_)) => {
                self.report.skip("use of another file", 1);
                return Ok(());
            }
            (None, None) => return self.skip_invalid(node, "use", "it has no href"),
        };
        let lengths = ["x", "y", "width", "height"].map(|name| context.length(node, declared, name));
        let [Ok(x), Ok(y), Ok(width), Ok(height)] = lengths else {
            return self.skip_invalid(node, "use", &lengths.into_iter().find_map(Result::err).unwrap_or_default());
        };
        context.scene_from_user *= DAffine2::from_translation(DVec2::new(x.unwrap_or(0.0), y.unwrap_or(0.0)));
        context.is_copy = true;
        self.element(target, &context, Some([width, height]))
    }
}

/// Whether a `switch` can take this child. A `foreignObject` is passed over for the plain SVG that stands in for it.
fn is_choice(node: Node) -> bool {
    let is_choice =
        |tag| matches!(tag, "g" | "a" | "svg" | "switch" | "use" | "text" | "image") || shapes::TAGS.contains(&tag);
    xml::tag(node).is_some_and(is_choice)
}

/// Whether an element is meant for a reader that has no extensions and reads English, in a `switch` or outside one.
fn meets_conditions(node: Node) -> bool {
    let is_english =
        |language: &str| language.trim().split('-').next().is_some_and(|code| code.eq_ignore_ascii_case("en"));
    xml::attribute(node, "requiredExtensions").is_none()
        && xml::attribute(node, "systemLanguage").is_none_or(|languages| languages.split(',').any(is_english))
}
