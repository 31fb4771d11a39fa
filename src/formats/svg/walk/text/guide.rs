//! The path that a `textPath` sets its letters along.

use glam::{DAffine2, DVec2};
use roxmltree::Node;

use crate::formats::ReadError;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::length::Length;
use crate::formats::svg::path::Path;
use crate::formats::svg::walk::TreeWalk;
use crate::formats::svg::walk::outline::stated_length;
use crate::formats::svg::{expansion, path_data, shapes, xml};
use crate::spline::{ArcLength, BSpline, diagonal};

/// Distances along a path are right to this share of its size.
const ACCURACY: f64 = 1e-7;

pub(super) struct Guide {
    /// How far along the text starts.
    pub start: f64,
    /// Each subpath, with the distance at which it begins.
    subpaths: Vec<(f64, BSpline, ArcLength)>,
}

impl TreeWalk<'_> {
    pub(super) fn guide(&mut self, node: Node, context: &GraphicsState) -> Result<Option<Guide>, ReadError> {
        let is_shape = |target: &Node| xml::tag(*target).is_some_and(|tag| shapes::TAGS.contains(&tag));
        let (mut path, mut own) = (Path::default(), context.clone());
        own.scene_from_user = DAffine2::IDENTITY;
        let (target, fault) = match (xml::attribute(node, "path"), self.index.target(node).filter(is_shape)) {
            (Some(data), _) => (node, path_data::trace(data, &mut path).err()),
            (None, Some(target)) => {
                self.spend(node, "paths of text", expansion::own_size(target))?;
                let declared = self.declared(target, true)?;
                own.transform(&declared, [DVec2::ZERO, own.viewport]);
                (target, self.trace(target, &declared, context, &mut path)?)
            }
            (None, None) => return Ok(None),
        };
        if let Some(cause) = fault {
            self.report.warn(&self.index.fault(target, cause));
        }
        let (mut subpaths, mut total) = (Vec::new(), 0.0);
        for spline in path.splines(own.scene_from_user, false).flatten() {
            let table = spline.arc_length(ACCURACY * diagonal(spline.points().iter().copied()));
            let next = total + table.total();
            subpaths.push((std::mem::replace(&mut total, next), spline, table));
        }
        let stated = stated_length(target).unwrap_or(total);
        let offset = xml::attribute(node, "startOffset").and_then(Length::parse).filter(|_| total > 0.0);
        let start = offset.map_or(0.0, |offset| context.pixels(offset, stated) * total / stated);
        Ok(Some(Guide { start, subpaths }))
    }
}

impl Guide {
    /// Where the text after it goes on.
    pub fn end(&self) -> DVec2 {
        self.subpaths.last().and_then(|(_, spline, _)| spline.points().last()).map_or(DVec2::ZERO, |end| end.truncate())
    }

    /// Axes along and across the path, at `distance` along it, unless that is past an end.
    pub fn frame_at(&self, distance: f64) -> Option<DAffine2> {
        let index = self.subpaths.partition_point(|(start, ..)| *start <= distance).checked_sub(1)?;
        let (start, spline, table) = &self.subpaths[index];
        let parameter = table.parameter_at(Some(distance - start).filter(|&along| along <= table.total())?).ok()?;
        let along =
            spline.tangent(parameter).ok().and_then(|tangent| tangent.truncate().try_normalize()).unwrap_or(DVec2::X);
        Some(DAffine2::from_cols(along, along.perp(), spline.eval(parameter).ok()?.truncate()))
    }
}
