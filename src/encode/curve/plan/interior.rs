//! A bound on the tiles that lie within a chunk's fills, from its tree of contours.

use glam::DVec2;

use crate::encode::curve::chunk::{Chunk, ContourSums};
use crate::encode::tree::{Node, Visit};
use crate::spline::Bounds;
use crate::view::Projection;

/// Contours that are this many pixels across, on average, are worth measuring one by one.
const LARGE_CONTOUR: f64 = 96.0;

/// A box of w by h pixels meets at most (w / t + 2)(h / t + 2) tiles of side t. This is the sum of that over the contours
/// that reach the window, as the factors of 1, 1 / t and 1 / t². It is `None` if there are no such contours.
pub(super) fn interior(chunk: &Chunk, projection: &Projection) -> Option<[f64; 3]> {
    let (half, pixel) = (projection.half_window?, projection.tolerance);
    let is_out = |Node { bounds, summary }: &Node<ContourSums>| {
        summary.0[0] == 0.0 || projection.is_beyond_window(*bounds, pixel.recip())
    };
    let mut total = [0.0; 3];
    let mut add = |terms: [f64; 3]| total = std::array::from_fn(|power| total[power] + terms[power]);
    chunk.contours().descend(&mut |visit| match visit {
        Visit::Node(node) if is_out(node) => false,
        Visit::Node(&Node { bounds, summary: ContourSums([count, diagonals, squares]) }) => {
            let scale = projection.footprint(bounds, 0.0).map_or(f64::INFINITY, |footprint| footprint.scale * pixel);
            let are_small = squares * scale * scale <= count * LARGE_CONTOUR * LARGE_CONTOUR;
            // Small ones beside the window are counted too, unless the node is far larger than it.
            let is_enough = are_small && bounds.size().length() * scale <= 2.0 * projection.diagonal() * pixel;
            if is_enough {
                add([4.0 * count, 4.0 * diagonals * scale, squares * scale * scale]);
            }
            !is_enough
        }
        Visit::Element(index) => {
            let node = chunk.contour(index);
            if !is_out(&node) {
                let size = size_in_window(node.bounds, projection, half) * pixel;
                add([4.0, 2.0 * size.element_sum(), size.element_product()]);
            }
            false
        }
    });
    (total[0] > 0.0).then_some(total)
}

/// The width and height of what the window shows of `bounds`, in tolerances.
fn size_in_window(bounds: Bounds, projection: &Projection, half: DVec2) -> DVec2 {
    let (mut low, mut high) = (half, -half);
    for corner in bounds.corners().map(|corner| corner.extend(1.0)) {
        let w = projection.w.dot(corner);
        if w <= 0.0 {
            return 2.0 * half;
        }
        let shown = (DVec2::new(projection.x.dot(corner), projection.y.dot(corner)) / w).clamp(-half, half);
        (low, high) = (low.min(shown), high.max(shown));
    }
    high - low
}
