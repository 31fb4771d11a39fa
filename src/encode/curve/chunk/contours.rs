//! A second tree for a chunk with fills, over whole contours. A contour can cover the window with none of its segments
//! in it.

use glam::DVec3;

use super::{Chunk, GONE};
use crate::encode::curve::layout::STYLE_FILLED;
use crate::encode::tree::{BoxTree, Node, Summary};
use crate::spline::Bounds;

/// Of the filled contours that are not hidden: their number, and the sums of their boxes' diagonals and of the squares.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::encode::curve) struct ContourSums(pub [f64; 3]);

impl Summary for ContourSums {
    fn join(self, other: Self) -> Self {
        Self(std::array::from_fn(|power| self.0[power] + other.0[power]))
    }
}

impl Chunk {
    /// It is built when it is first needed.
    pub fn contours(&self) -> &BoxTree<ContourSums> {
        self.contours.get_or_init(|| BoxTree::new(&Vec::from_iter((0..self.curves.len()).map(|at| self.contour(at)))))
    }

    /// The node of curve `index` alone. Each part of a long curve has that of the whole.
    pub fn contour(&self, index: usize) -> Node<ContourSums> {
        let curve = &self.curves[index];
        if curve.slot == GONE || curve.style.is_hidden() || !curve.style.has(STYLE_FILLED) {
            return Node::empty();
        }
        let bounds = self.part.map_or_else(|| self.curve_bounds(index), |part| part.bounds);
        let diagonal = bounds.size().length();
        Node { bounds, summary: ContourSums([1.0, diagonal, diagonal * diagonal]) }
    }

    /// The control points of all segments of curve `index`.
    pub fn curve_points(&self, index: usize) -> &[DVec3] {
        &self.points[self.curves[index].points()]
    }

    /// The box around the control points of curve `index`, as far as it is in this chunk.
    pub fn curve_bounds(&self, index: usize) -> Bounds {
        Bounds::of(self.curve_points(index).iter().copied()).expect("a curve has points")
    }
}
