//! `clipPath`, as CSS Masking 1 section 6 defines it.
//!
//! A clip path is the union of its children, and each of those can be clipped in turn. A scene has unions within a group
//! and intersections between nested groups, so the one is distributed over the other: (A ∩ B) ∪ C = (A ∪ C) ∩ (B ∪ C).

use std::cell::OnceCell;
use std::mem::{replace, take};
use std::rc::Rc;

use glam::{DAffine2, DVec2};
use roxmltree::Node;

use super::TreeWalk;
use super::effects::Union;
use crate::formats::ReadError;
use crate::formats::svg::cascade::Declared;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::path::{box_round, in_space};
use crate::formats::svg::property::PropertyValue;
use crate::formats::svg::xml;
use crate::limits::MAX_GROUP_DEPTH;
use crate::scene::{Curve, Region, Role};

/// The element that is clipped.
struct Subject<'a> {
    context: &'a GraphicsState,
    /// Where its curves start.
    first: usize,
    bounding_box: OnceCell<[DVec2; 2]>,
}

impl<'a> TreeWalk<'a> {
    /// Applies an element's `clip-path` to its curves, which are those from `first` on.
    #[inline(never)]
    pub(super) fn clip(&mut self, declared: &Declared, context: &GraphicsState, first: usize) -> Result<(), ReadError> {
        let Some(clip_path) = self.clip_path_of(declared) else { return Ok(()) };
        let numbers = context.scene_from_user.to_cols_array().into_iter().chain(context.viewport.to_array());
        let key = (clip_path.id(), numbers.map(f64::to_bits).collect());
        let unions = match self.clips.get(&key) {
            Some(known) => known.clone(),
            None => {
                let subject = Subject { context, first, bounding_box: OnceCell::new() };
                let unions = self.unions(clip_path, &subject)?;
                self.clips.extend(subject.bounding_box.get().is_none().then(|| (key, unions.clone())));
                unions
            }
        };
        unions.into_iter().for_each(|union| self.clip_from(first, union));
        Ok(())
    }

    /// A browser ignores a link to anything but a clip path.
    fn clip_path_of(&mut self, declared: &Declared) -> Option<Node<'a, 'a>> {
        match declared.get("clip-path")? {
            PropertyValue::Link(id) => return self.index.get(id).filter(|&node| xml::tag(node) == Some("clipPath")),
            PropertyValue::Flag(true) => self.report.skip("clip-path that is no link within the file", 1),
            _ => {}
        }
        None
    }

    /// What shows is in all of these.
    fn unions(&mut self, clip_path: Node, subject: &Subject) -> Result<Vec<Union>, ReadError> {
        if self.declared(clip_path, true)?.flag("display") == Some(false) || !self.enter_definition(clip_path)? {
            return Ok(Vec::new());
        }
        let (declared, mut context) =
            (self.declared(clip_path, true)?, self.inherited(clip_path)?.within(subject.context));
        context.is_in_clip = true;
        context.transform(&declared, [DVec2::ZERO, context.viewport]);
        if xml::attribute(clip_path, "clipPathUnits") == Some("objectBoundingBox") {
            let [corner, size] = *subject.bounding_box.get_or_init(|| subject.measure(&self.curves));
            context.scene_from_user *= DAffine2::from_translation(corner) * DAffine2::from_scale(size);
        }
        let mut unions = vec![Vec::new()];
        for child in clip_path.children() {
            let mut parts = self.clip_child(child, &context)?;
            if unions.len() * parts.len() > MAX_GROUP_DEPTH {
                let cause =
                    format!("its own clip is left out: it would take more than the limit of {MAX_GROUP_DEPTH} groups");
                self.report.warn(&self.index.fault(child, cause));
                parts.truncate(1);
            }
            if let [part] = &parts[..] {
                unions.iter_mut().for_each(|union| union.extend_from_slice(part));
            } else {
                unions = parts.iter().flat_map(|part| unions.iter().map(|union| [&union[..], part].concat())).collect();
            }
        }
        let mut unions: Vec<Union> = unions.into_iter().map(Rc::new).collect();
        if let Some(outer) = self.clip_path_of(&declared) {
            unions.extend(self.unions(outer, subject)?);
        }
        self.open_definitions.pop();
        Ok(unions)
    }

    /// A child is read like any element, but off to the side. It is the intersection of the unions that come back.
    fn clip_child(&mut self, child: Node, context: &GraphicsState) -> Result<Vec<Union>, ReadError> {
        let (curves, effects, tally) = (take(&mut self.curves), take(&mut self.effects), self.tally);
        self.element(child, context, None)?;
        let (curves, effects) = (replace(&mut self.curves, curves), replace(&mut self.effects, effects));
        self.tally = tally;
        let region = |path: &[Curve]| {
            Some(Region::new(path.iter().map(|curve| curve.spline().clone()).collect(), path[0].fill()?.rule))
        };
        let own = Rc::new(curves.chunk_by(Curve::shares_path_with).filter_map(region).collect());
        Ok([own].into_iter().chain(effects.into_iter().filter_map(|effect| effect.clip)).collect())
    }
}

impl Subject<'_> {
    /// The box round its geometry, without strokes and markers, in its user space.
    fn measure(&self, curves: &[Curve]) -> [DVec2; 2] {
        let user_from_scene = in_space(self.context.scene_from_user.inverse());
        let geometry = curves[self.first..].iter().filter(|curve| curve.role != Role::Decoration);
        box_round(geometry.filter_map(|curve| curve.spline().transformed(&user_from_scene).ok()))
    }
}
