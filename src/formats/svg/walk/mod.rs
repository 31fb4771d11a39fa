//! The document's tree to a list of curves, in drawing order.

mod clip;
mod definitions;
mod effects;
mod gradient;
mod marker;
mod outline;
mod paint;
mod stretch;
mod summary;
mod text;
mod viewport;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine2, DVec2};
use roxmltree::{Node, NodeId};

use self::effects::{Effect, Union};
use self::gradient::Gradient;
use self::summary::Tally;
use super::cascade::{Cascade, Declared};
use super::context::{GraphicsState, TRANSFORMS};
use super::exporter::SvgPage;
use super::xml::{self, INKSCAPE, Index};
use super::{expansion, shapes};
use crate::formats::text::{excerpt, name};
use crate::formats::{ReadError, ReadOptions, Report};
use crate::limits::{MAX_EXPANDED_POINTS, MAX_NESTING};
use crate::scene::{Curve, Scene, Shading};
use crate::spline::{BSpline, Bounds};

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

/// Elements that a browser draws and this reader does not, or only with details.
const UNREAD: [&str; 4] = ["text", "image", "foreignObject", "flowRoot"];

/// A definition, and the bits of the numbers that place it.
type PlacedDefinition = (NodeId, Vec<u64>);

pub(super) struct TreeWalk<'a> {
    index: &'a Index<'a>,
    cascade: Cascade<'a>,
    options: &'a ReadOptions,
    report: &'a mut Report,
    /// Of the elements that are copied, so that the cascade runs once for each.
    declared: HashMap<NodeId, Rc<Declared>>,
    /// Of definitions, and of the elements around them.
    states: HashMap<NodeId, GraphicsState>,
    gradients: HashMap<NodeId, Rc<Gradient>>,
    shadings: HashMap<PlacedDefinition, Arc<Shading>>,
    clips: HashMap<PlacedDefinition, Vec<Union>>,
    /// The clip paths and markers that are being read, the outermost first.
    open_definitions: Vec<NodeId>,
    /// The control points of all that cannot be measured before it is built.
    spent_points: usize,
    tally: Tally,
    missing_characters: BTreeSet<char>,
    /// How letters differ from a browser's, each with the first text that it is true of.
    font_losses: BTreeMap<String, ReadError>,
    page: SvgPage,
    page_bounds: Option<Bounds>,
    curves: Vec<Curve>,
    /// Each comes after those within it.
    effects: Vec<Effect>,
    /// Which of the curves, in order.
    on_hidden_layers: Vec<usize>,
}

impl<'a> TreeWalk<'a> {
    pub(super) fn run(
        root: Node,
        index: &'a Index<'a>,
        cascade: Cascade<'a>,
        options: &'a ReadOptions,
        report: &'a mut Report,
    ) -> Result<(Scene, SvgPage), ReadError> {
        let mut walk = Self {
            index,
            cascade,
            options,
            report,
            declared: HashMap::new(),
            states: HashMap::new(),
            gradients: HashMap::new(),
            shadings: HashMap::new(),
            clips: HashMap::new(),
            open_definitions: Vec::new(),
            spent_points: 0,
            tally: Tally::default(),
            missing_characters: BTreeSet::new(),
            font_losses: BTreeMap::new(),
            page: SvgPage::default(),
            page_bounds: None,
            curves: Vec::new(),
            effects: Vec::new(),
            on_hidden_layers: Vec::new(),
        };
        walk.element(root, &GraphicsState::default(), None)?;
        walk.make_groups(root)?;
        walk.summarize();
        let hidden_layers = walk.hidden_layers();
        Ok((Scene { hidden_layers, page: walk.page_bounds, ..Scene::new(walk.curves) }, walk.page))
    }

    /// `used_at` is the width and height of the `use` element that names this one, if one does.
    fn element(
        &mut self,
        node: Node,
        outer: &GraphicsState,
        used_at: Option<[Option<f64>; 2]>,
    ) -> Result<(), ReadError> {
        let is_drawn = |tag: &&str| match outer.is_in_clip {
            true => shapes::TAGS.contains(tag) || *tag == "text" || (*tag == "use" && used_at.is_none()),
            false => !UNDRAWN.contains(tag) || (*tag == "symbol" && used_at.is_some()),
        };
        let Some(tag) = xml::tag(node).filter(is_drawn) else { return Ok(()) };
        if outer.depth > MAX_NESTING {
            return Err(expansion::too_deep(node, self.index));
        } else if !self.open_definitions.is_empty() {
            self.spend(node, "clip paths and markers", expansion::own_size(node))?;
        }
        let declared = self.declared(node, outer.is_copy)?;
        let is_off = declared.flag("display") == Some(false) && tag != "symbol";
        let is_layer = matches!(tag, "g" | "a") && node.attribute((INKSCAPE, "groupmode")) == Some("layer");
        let label = is_layer.then(|| node.attribute((INKSCAPE, "label")).or(xml::attribute(node, "id")).and_then(name));
        let label = label.flatten();
        // A layer that is off can be switched on in the viewer.
        let is_kept = label.is_some() && self.options.has_details && !outer.is_copy;
        if is_off && !is_kept || !meets_conditions(node) {
            self.tally.hidden += 1;
            return Ok(());
        }
        let (first, mut context) = (self.curves.len(), outer.enter(&declared));
        context.layer = label.map(Rc::from).or(context.layer);
        context.is_on_hidden_layer |= is_off;
        self.content(node, tag, &declared, &mut context, used_at)?;
        self.apply_effects(&declared, &context, first)
    }

    /// Reads what an element draws, and leaves `context` in the element's own user space.
    fn content(
        &mut self,
        node: Node,
        tag: &str,
        declared: &Declared,
        context: &mut GraphicsState,
        used_at: Option<[Option<f64>; 2]>,
    ) -> Result<(), ReadError> {
        if shapes::TAGS.contains(&tag) {
            return self.shape(node, tag, declared, context);
        } else if context.depth == 1 {
            return self.page(node, declared, context);
        }
        if declared.flag("transform-box") == Some(true) && TRANSFORMS.iter().any(|name| declared.get(name).is_some()) {
            self.report.warn(&self.index.fault(node, "transform-box is read only on paths and basic shapes"));
        }
        context.transform(declared, [DVec2::ZERO, context.viewport]);
        match tag {
            "g" | "a" => {}
            "svg" | "symbol" => return self.inner_viewport(node, declared, context, used_at.unwrap_or_default()),
            "switch" => {
                if let Some(child) = node.children().find(|&child| is_choice(child) && meets_conditions(child)) {
                    return self.element(child, context, None);
                }
                // The children are all left out, and each is counted below as what it is.
            }
            "use" => return self.copy(node, declared, context),
            "text" if self.options.has_details || context.is_in_clip => return self.text(node, declared, context),
            _ if !context.shows() => {
                self.tally.hidden += 1;
                return Ok(());
            }
            _ => {
                self.report.skip(if UNREAD.contains(&tag) { tag } else { "unknown element" }, 1);
                return Ok(());
            }
        }
        node.children().try_for_each(|child| self.element(child, context, None))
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

    /// Clips and fades the curves of an element, which are those from `first` on.
    fn apply_effects(&mut self, declared: &Declared, context: &GraphicsState, first: usize) -> Result<(), ReadError> {
        self.count_unread_effects(declared);
        if first < self.curves.len() {
            self.clip(declared, context, first)?;
            if context.opacity < 1.0 && !context.is_in_clip {
                self.fade_from(first, context.opacity);
            }
        }
        Ok(())
    }

    fn count_unread_effects(&mut self, declared: &Declared) {
        for kind in ["mask", "filter"].into_iter().filter(|kind| declared.flag(kind) == Some(true)) {
            self.report.skip(kind, 1);
            self.report.note("shapes are drawn without their masks and filters");
        }
        if declared.flag("mix-blend-mode") == Some(true) && self.options.has_details {
            self.report.skip("blend mode", 1);
        }
    }

    /// Holds `points` more against the limit on what a file expands to. `what` is what they are for.
    fn spend(&mut self, node: Node, what: &str, points: usize) -> Result<(), ReadError> {
        self.spent_points = self.spent_points.saturating_add(points);
        if self.spent_points > MAX_EXPANDED_POINTS {
            let cause = format!("{what} expand past the limit of {MAX_EXPANDED_POINTS} control points");
            return Err(self.index.fault(node, cause));
        }
        Ok(())
    }

    fn spend_on(&mut self, node: Node, what: &str, splines: &[BSpline]) -> Result<(), ReadError> {
        self.spend(node, what, cost(splines))
    }

    fn skip_invalid(&mut self, node: Node, tag: &str, cause: &str) -> Result<(), ReadError> {
        self.report.skip_invalid(tag, &self.index.fault(node, format!("{tag}: {cause}")));
        Ok(())
    }

    fn copy(&mut self, node: Node, declared: &Declared, context: &mut GraphicsState) -> Result<(), ReadError> {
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
        context.take_context_paints(&context.clone());
        self.element(target, context, Some([width, height]))
    }
}

/// What curves take, in control points.
fn cost(splines: &[BSpline]) -> usize {
    splines.iter().map(|spline| spline.points().len() + expansion::POINTS_PER_ELEMENT / 2).sum()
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
