//! A tree of boxes over a list whose own order need not be spatial.
//!
//! The elements are sorted along a Morton curve through their centres, and each node holds the next eight of the level
//! below, so the tree needs no pointers. A node also sums up whatever its user wants to know of many elements at once.
//!
//! ```text
//! levels[1]   [ 0                               ][ 1 ...
//! levels[0]   [ 0             ][ 1     ] ... [ 7 ][ 8 ...
//! order        5 9 2 7 0 ...    the elements' indices; their own boxes are not kept
//! ```

use glam::DVec3;

use crate::spline::Bounds;

const BRANCHES: usize = 8;

/// What a node knows of the elements below it. The default stands for none.
pub(crate) trait Summary: Copy + Default {
    fn join(self, other: Self) -> Self;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<S> {
    pub bounds: Bounds,
    pub summary: S,
}

impl<S: Summary> Node<S> {
    /// The node of no element, and of one that has been removed.
    pub fn empty() -> Self {
        Self { bounds: Bounds { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY }, summary: S::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.bounds.min.x > self.bounds.max.x
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self { bounds: self.bounds.union(other.bounds), summary: self.summary.join(other.summary) }
    }
}

/// What a descent meets.
#[derive(Clone, Copy)]
pub(crate) enum Visit<'a, S> {
    /// It goes on below this node if the visitor returns true.
    Node(&'a Node<S>),
    Element(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct BoxTree<S> {
    order: Vec<u32>,
    /// Each element's place in the order.
    places: Vec<u32>,
    /// A copy of the last level's one node, which spares two loads where there are many small trees.
    root: Node<S>,
    /// From the lowest up.
    levels: Vec<Vec<Node<S>>>,
}

impl<S: Summary> BoxTree<S> {
    pub fn new(elements: &[Node<S>]) -> Self {
        let centers = elements.iter().filter(|node| !node.is_empty()).map(|node| node.bounds.center());
        let all = Bounds::of(centers).unwrap_or(Bounds::at(DVec3::ZERO));
        // One scale for all axes, so that a thin slab is not cut across its thickness.
        let per_unit = 1023.0 / all.size().max_element();
        let code = |node: &Node<S>| morton((node.bounds.center() - all.min) * per_unit);
        let mut keys: Vec<u64> = (0..).zip(elements).map(|(index, node)| code(node) << 32 | index).collect();
        keys.sort_unstable();
        let order: Vec<u32> = keys.iter().map(|&key| key as u32).collect();
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &index)| places[index as usize] = place);
        let mut tree = Self { order, places, root: Node::empty(), levels: Vec::new() };
        tree.refit_all(|index| elements[index]);
        tree
    }

    pub fn root(&self) -> &Node<S> {
        &self.root
    }

    /// Takes in a change to every element. The order stays, so boxes grow loose if elements trade places.
    pub fn refit_all(&mut self, element: impl Fn(usize) -> Node<S>) {
        let lowest = self.order.chunks(BRANCHES).map(|group| join_all(group.iter().map(|&at| element(at as usize))));
        let mut level: Vec<_> = lowest.collect();
        level.resize(level.len().max(1), Node::empty());
        self.levels.clear();
        while level.len() > 1 {
            let above = level.chunks(BRANCHES).map(|group| join_all(group.iter().copied())).collect();
            self.levels.push(std::mem::replace(&mut level, above));
        }
        self.root = level[0];
        self.levels.push(level);
    }

    /// Takes in a change to element `index`, in time logarithmic in their number.
    pub fn refit(&mut self, index: usize, element: impl Fn(usize) -> Node<S>) {
        let mut at = self.places[index] as usize / BRANCHES;
        self.levels[0][at] = join_all(children(&self.order, at).iter().map(|&index| element(index as usize)));
        for level in 1..self.levels.len() {
            at /= BRANCHES;
            self.levels[level][at] = join_all(children(&self.levels[level - 1], at).iter().copied());
        }
        self.root = self.levels[self.levels.len() - 1][0];
    }

    /// Shows `visit` the root, and then whatever is below each node for which it returns true. Empty nodes are left out.
    #[inline]
    pub fn descend(&self, visit: &mut impl FnMut(Visit<'_, S>) -> bool) {
        if !self.root.is_empty() && visit(Visit::Node(&self.root)) {
            self.descend_below(self.levels.len() - 1, 0, visit);
        }
    }

    fn descend_below(&self, level: usize, at: usize, visit: &mut impl FnMut(Visit<'_, S>) -> bool) {
        let Some(below) = level.checked_sub(1) else {
            return children(&self.order, at).iter().for_each(|&index| _ = visit(Visit::Element(index as usize)));
        };
        for (child, node) in (at * BRANCHES..).zip(children(&self.levels[below], at)) {
            if !node.is_empty() && visit(Visit::Node(node)) {
                self.descend_below(below, child, visit);
            }
        }
    }
}

fn children<T>(level: &[T], parent: usize) -> &[T] {
    &level[parent * BRANCHES..level.len().min((parent + 1) * BRANCHES)]
}

#[inline]
fn join_all<S: Summary>(nodes: impl Iterator<Item = Node<S>>) -> Node<S> {
    nodes.fold(Node::empty(), Node::join)
}

/// Interleaves the bits of three coordinates from 0 to 1023. One that is not a number counts as 0.
fn morton(cell: DVec3) -> u64 {
    let spread = |value: f64| {
        let steps = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
        steps.into_iter().fold(u64::from(value as u16), |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}
