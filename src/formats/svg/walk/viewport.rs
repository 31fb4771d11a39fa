//! The page, and the viewports that inner `svg` and `symbol` elements open.

use std::rc::Rc;

use glam::{DAffine2, DVec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, ViewBox};

use super::TreeWalk;
use crate::formats::ReadError;
use crate::formats::svg::cascade::Declared;
use crate::formats::svg::context::{GraphicsState, written_length};
use crate::formats::svg::exporter::SvgPage;
use crate::formats::svg::length::Notation;
use crate::formats::svg::path::{in_space, rectangle};
use crate::formats::svg::xml;
use crate::formats::text::excerpt;
use crate::scene::{Curve, FillRule, Region};
use crate::spline::Bounds;

/// A curve may pass the edge of its viewport by this share of the viewport's size and still count as inside it, since
/// icons that fill their box have rounded coordinates.
const EDGE_SLACK: f64 = 2e-3;

/// The page, beyond which a browser shows nothing.
struct Viewport {
    viewport_from_scene: DAffine2,
    size: DVec2,
}

impl TreeWalk<'_> {
    /// Reads the outermost `svg` element.
    #[inline(never)]
    pub(super) fn page(
        &mut self,
        node: Node,
        declared: &Declared,
        context: &mut GraphicsState,
    ) -> Result<(), ReadError> {
        let view = self.view_box(node);
        let (page, is_bounded) = page(node, declared, context, view).map_err(|cause| self.index.fault(node, cause))?;
        (self.page, context.metrics.page) = (page, page.size);
        context.transform(declared, [DVec2::ZERO, page.size]);
        self.fill_viewport(node, context, page.size, view)?;
        if !is_bounded {
            return Ok(());
        }
        let bounds = rectangle(context.scene_from_user, page.size).ok().map(|outline| outline.bounds());
        self.page_bounds = bounds.filter(|bounds| bounds.size().truncate().min_element() > 0.0);
        let viewport = Viewport { viewport_from_scene: context.scene_from_user.inverse(), size: page.size };
        let outside = self.curves.iter().filter(|curve| viewport.hides_all_of(curve)).count();
        if outside > 0 {
            self.report
                .note(&format!("curves outside the page, which a browser would not show, are read too: {outside}"));
        }
        Ok(())
    }

    /// Reads an inner `svg` or a `symbol`. `used_at` is the width and height that a `use` gives it.
    #[inline(never)]
    pub(super) fn inner_viewport(
        &mut self,
        node: Node,
        declared: &Declared,
        context: &GraphicsState,
        used_at: [Option<f64>; 2],
    ) -> Result<(), ReadError> {
        let [corner, size] = match placement(node, declared, context, used_at) {
            Ok(placement) => placement,
            Err(cause) => return self.skip_invalid(node, node.tag_name().name(), &cause),
        };
        if size.min_element() == 0.0 {
            self.tally.hidden += 1;
            return Ok(());
        }
        let (mut inner, view) = (context.clone(), self.view_box(node));
        inner.scene_from_user *= DAffine2::from_translation(corner);
        self.clipped_viewport(node, declared, &inner, size, view)
    }

    /// Fills a viewport, and hides what leaves it unless its `overflow` says otherwise.
    pub(super) fn clipped_viewport(
        &mut self,
        node: Node,
        declared: &Declared,
        context: &GraphicsState,
        size: DVec2,
        view: Option<ViewBox>,
    ) -> Result<(), ReadError> {
        let first = self.curves.len();
        self.fill_viewport(node, context, size, view)?;
        if declared.flag("overflow") != Some(true)
            && let Ok(outline) = rectangle(context.scene_from_user, size)
        {
            self.clip_from(first, Rc::new(vec![Region::new(vec![outline], FillRule::NonZero)]));
        }
        Ok(())
    }

    /// Reads the children of an element whose viewport has this `size` and starts at the origin of `outer`.
    fn fill_viewport(
        &mut self,
        node: Node,
        outer: &GraphicsState,
        size: DVec2,
        view: Option<ViewBox>,
    ) -> Result<(), ReadError> {
        let mut context = outer.clone();
        context.viewport = view.map_or(size, |view| DVec2::new(view.w, view.h));
        context.scene_from_user *= viewport_from_content(node, view, size);
        node.children().try_for_each(|child| self.element(child, &context, None))
    }

    pub(super) fn view_box(&mut self, node: Node) -> Option<ViewBox> {
        let text = xml::attribute(node, "viewBox")?;
        let fault = || self.index.fault(node, format!("viewBox is {}, which is ignored", excerpt(text)));
        text.parse().map_err(|_| self.report.warn(&fault())).ok()
    }
}

impl Viewport {
    /// Whether the curve's box is all outside.
    fn hides_all_of(&self, curve: &Curve) -> bool {
        let nearest = |bounds: Bounds| (self.size / 2.0).max(bounds.min.truncate()).min(bounds.max.truncate());
        !self.control_points(curve).take(1).all(|start| self.holds(start))
            && self.bounds(curve).is_some_and(|bounds| !self.holds(nearest(bounds)))
    }

    fn holds(&self, point: DVec2) -> bool {
        (point - self.size / 2.0).abs().cmple(self.size * (0.5 + EDGE_SLACK)).all()
    }

    fn control_points(&self, curve: &Curve) -> impl Iterator<Item = DVec2> {
        curve.spline().points().iter().map(|point| self.viewport_from_scene.transform_point2(point.truncate()))
    }

    fn bounds(&self, curve: &Curve) -> Option<Bounds> {
        Some(curve.spline().transformed(&in_space(self.viewport_from_scene)).ok()?.bounds())
    }
}

/// The corner and size of an inner viewport.
fn placement(
    node: Node,
    declared: &Declared,
    context: &GraphicsState,
    used_at: [Option<f64>; 2],
) -> Result<[DVec2; 2], String> {
    let length = |name| context.length(node, declared, name);
    let corner = DVec2::new(length("x")?.unwrap_or(0.0), length("y")?.unwrap_or(0.0));
    let (width, height) = (used_at[0].or(length("width")?), used_at[1].or(length("height")?));
    Ok([corner, not_negative(DVec2::new(width.unwrap_or(context.viewport.x), height.unwrap_or(context.viewport.y)))?])
}

/// The page, and whether the file gives its size. There is no window for a percentage to refer to, so a side without a
/// length of its own follows the view box.
fn page(
    node: Node,
    declared: &Declared,
    context: &GraphicsState,
    view: Option<ViewBox>,
) -> Result<(SvgPage, bool), String> {
    let side = |name| Ok::<_, String>(written_length(node, declared, name)?.filter(|side| !side.needs_surroundings()));
    let sides = [side("width")?, side("height")?];
    let size = DVec2::from(match (sides.map(|side| Some(context.pixels(side?, 0.0))), view) {
        ([Some(width), None], Some(view)) => (width, width * view.h / view.w),
        ([None, Some(height)], Some(view)) => (height * view.w / view.h, height),
        ([None, None], Some(view)) => (view.w, view.h),
        ([width, height], _) => (width.unwrap_or(context.viewport.x), height.unwrap_or(context.viewport.y)),
    });
    let is_physical = sides.iter().flatten().any(|side| side.notation == Notation::Physical);
    let page = SvgPage { size: not_negative(size)?, is_physical, has_view_box: view.is_some() };
    Ok((page, view.is_some() || sides.iter().all(Option::is_some)))
}

fn not_negative(size: DVec2) -> Result<DVec2, String> {
    if size.min_element() < 0.0 { Err("the width or height is negative".to_owned()) } else { Ok(size) }
}

/// The transform that fits the `view` of `node` into a viewport of `size` at the origin.
pub(super) fn viewport_from_content(node: Node, view: Option<ViewBox>, size: DVec2) -> DAffine2 {
    let Some(view) = view else { return DAffine2::IDENTITY };
    let aspect = xml::attribute(node, "preserveAspectRatio").and_then(|text| text.trim().parse::<AspectRatio>().ok());
    let aspect = aspect.unwrap_or_default();
    let view_size = DVec2::new(view.w, view.h);
    let stretch = size / view_size;
    let scale = match (aspect.align, aspect.slice) {
        (Align::None, _) => stretch,
        (_, true) => DVec2::splat(stretch.max_element()),
        (_, false) => DVec2::splat(stretch.min_element()),
    };
    let share_of_slack = DVec2::from(match aspect.align {
        Align::None | Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    });
    let shift = (size - view_size * scale) * share_of_slack - DVec2::new(view.x, view.y) * scale;
    DAffine2::from_translation(shift) * DAffine2::from_scale(scale)
}
