//! What `use` elements expand to, measured before anything is built, in time linear in the file.

use roxmltree::{Node, NodeId};
use svgtypes::{PathParser, PathSegment};

use super::xml::{self, Index};
use crate::formats::ReadError;
use crate::formats::nesting::{Nesting, NestingFault};
use crate::limits::{MAX_EXPANDED_POINTS, MAX_NESTING};

/// An element, or a curve apart from its points, takes about the time and memory of this many control points.
pub(super) const POINTS_PER_ELEMENT: usize = 32;

/// So does reading this many bytes of attributes again, for one control point.
const BYTES_PER_POINT: usize = 8;

/// Refuses a `use` that leads back to itself, and copies that add up past the limit.
pub(super) fn check(root: Node, index: &Index) -> Result<(), ReadError> {
    let mut sizes = Nesting::default();
    let mut total = 0_usize;
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        if let Some(target) = used(node, index) {
            total = total.saturating_add(size(target, index, &mut sizes)?);
            if total > MAX_EXPANDED_POINTS {
                let cause = format!("use elements expand past the limit of {MAX_EXPANDED_POINTS} control points");
                return Err(index.fault(node, cause));
            }
        } else if is_container(node) {
            pending.extend(node.children().rev().filter(|&child| xml::tag(child) != Some("symbol")));
        }
    }
    Ok(())
}

pub(super) fn too_deep(node: Node, index: &Index) -> ReadError {
    index.fault(node, format!("groups and use elements nest deeper than the limit of {MAX_NESTING}"))
}

fn is_container(node: Node) -> bool {
    matches!(xml::tag(node), Some("svg" | "g" | "a" | "switch" | "symbol"))
}

fn used<'a>(node: Node, index: &Index<'a>) -> Option<Node<'a, 'a>> {
    (xml::tag(node) == Some("use")).then(|| index.target(node))?
}

/// What one copy of an element expands to, in control points.
fn size(node: Node, index: &Index, sizes: &mut Nesting<NodeId, usize>) -> Result<usize, ReadError> {
    if !node.is_element() {
        return Ok(1);
    }
    match sizes.enter(node.id()) {
        Ok(None) => {}
        Ok(Some(known)) => return Ok(known),
        Err(NestingFault::Cycle) => {
            return Err(index.fault(node, "this element contains itself, through a use element"));
        }
        Err(NestingFault::TooDeep) => return Err(too_deep(node, index)),
    }
    let mut total = own_size(node);
    let children = node.children().filter(|&child| is_container(node) && xml::tag(child) != Some("symbol"));
    for inner in children.chain(used(node, index)) {
        total = total.saturating_add(size(inner, index, sizes)?);
    }
    Ok(sizes.leave(total))
}

/// An upper estimate, in control points.
pub(super) fn own_size(node: Node) -> usize {
    let bytes: usize = node.attributes().map(|attribute| attribute.value().len() + BYTES_PER_POINT).sum();
    let corners = xml::attribute(node, "points").map_or(0, |points| points.len() / 4);
    let of_path = xml::attribute(node, "d").map_or(0, path_points);
    POINTS_PER_ELEMENT + node.children().count() + bytes / BYTES_PER_POINT + corners + of_path
}

/// An upper estimate of the control points that path data makes, and of the time to read it.
pub(super) fn path_points(data: &str) -> usize {
    let segments = PathParser::from(data).flatten().map(|segment| match segment {
        PathSegment::MoveTo { .. } | PathSegment::ClosePath { .. } => POINTS_PER_ELEMENT / 2,
        PathSegment::EllipticalArc { .. } => 12,
        _ => 3,
    });
    segments.sum::<usize>().max(data.len() / BYTES_PER_POINT)
}
