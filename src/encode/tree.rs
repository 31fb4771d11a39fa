//! A tree of boxes over a list whose own order need not be spatial.
//!
//! The elements are ordered by splitting them again and again across the longest side of their centres' box, and each
//! node holds the next eight of the level below, so the tree needs no pointers.
//! A node also sums up whatever its user wants to know of many elements at once.
//!
//! ```text
//! levels[1]   [ 0                               ][ 1 ...
//! levels[0]   [ 0             ][ 1     ] ... [ 7 ][ 8 ...
//! order        5 9 2 7 0 ...    the elements' indices; their own boxes are kept only to 1/255 of their node's
//! ```

use glam::{DMat4, DVec3, DVec4};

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
    /// In that order: how far each element's box is from the low and the high corner of its node's, rounded down.
    insets: Vec<[[u8; 3]; 2]>,
    /// A copy of the last level's one node, which spares two loads where there are many small trees.
    root: Node<S>,
    /// From the lowest up.
    levels: Vec<Vec<Node<S>>>,
}

impl<S: Summary> BoxTree<S> {
    pub fn new(elements: &[Node<S>]) -> Self {
        let all = join_all(elements.iter().copied()).bounds;
        let per_unit = 1.0 / all.size().max_element();
        // An empty box, and a set that is one point, have no centre to speak of.
        let center = |node: &Node<S>| {
            ((node.bounds.center() - all.min) * per_unit).to_array().map(|share| (share * 65_535.0) as u16)
        };
        let mut keys: Vec<([u16; 3], u32)> = elements.iter().map(center).zip(0..).collect();
        split(&mut keys);
        let order: Vec<u32> = keys.iter().map(|&(_, index)| index).collect();
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &index)| places[index as usize] = place);
        let mut tree = Self { order, places, insets: Vec::new(), root: Node::empty(), levels: Vec::new() };
        tree.refit_all(|index| elements[index]);
        tree
    }

    pub fn root(&self) -> &Node<S> {
        &self.root
    }

    /// Takes in a change to every element. The order stays, so boxes grow loose if elements trade places.
    pub fn refit_all(&mut self, element: impl Fn(usize) -> Node<S>) {
        self.insets.resize(self.order.len(), [[0; 3]; 2]);
        let mut level: Vec<_> =
            (0..self.order.len().div_ceil(BRANCHES)).map(|at| self.fit_lowest(at, &element)).collect();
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
        self.levels[0][at] = self.fit_lowest(at, &element);
        for level in 1..self.levels.len() {
            at /= BRANCHES;
            self.levels[level][at] = join_all(children(&self.levels[level - 1], at).iter().copied());
        }
        self.root = self.levels[self.levels.len() - 1][0];
    }

    /// Node `at` of the lowest level. It sets its elements' insets.
    #[inline]
    fn fit_lowest(&mut self, at: usize, element: &impl Fn(usize) -> Node<S>) -> Node<S> {
        let (indices, mut hulls, mut node) =
            (children(&self.order, at), [Node::<S>::empty().bounds; BRANCHES], Node::empty());
        for (&index, hull) in indices.iter().zip(&mut hulls) {
            let own = element(index as usize);
            (*hull, node) = (own.bounds, node.join(own));
        }
        // A little under 255 steps, so that rounding can only make a box larger.
        let per_unit = 254.999 / node.bounds.size().max(DVec3::splat(f64::MIN_POSITIVE * 256.0));
        let steps = |inset: DVec3| (inset * per_unit).to_array().map(|steps| steps as u8);
        for (insets, hull) in self.insets[at * BRANCHES..].iter_mut().zip(&hulls[..indices.len()]) {
            *insets = [steps(hull.min - node.bounds.min), steps(node.bounds.max - hull.max)];
        }
        node
    }

    /// Adds to `found` the elements whose boxes may be on the negative side of all `planes`, without a look at any of
    /// them. That spares a cache miss for each of the others.
    pub fn find_within(&self, planes: &[DVec4; 4], found: &mut Vec<usize>) {
        // A box is nearest to a plane at the corner that is lowest along its normal.
        let [rising, falling] = [DVec4::max, DVec4::min].map(|side| {
            DMat4::from_cols_array_2d(&planes.map(|plane| side(plane, DVec4::ZERO).to_array())).transpose()
        });
        let least = |bounds: Bounds| rising * bounds.min.extend(1.0) + falling * bounds.max.extend(1.0);
        let mut open = vec![(self.levels.len() - 1, 0)];
        while let Some((level, at)) = open.pop() {
            if let Some(below) = level.checked_sub(1) {
                let within = (at * BRANCHES..)
                    .zip(children(&self.levels[below], at))
                    .filter(|(_, node)| least(node.bounds).cmple(DVec4::ZERO).all());
                open.extend(within.map(|(child, _)| (below, child)));
                continue;
            }
            let bounds = self.levels[0][at].bounds;
            let (of_node, step) = (least(bounds), bounds.size() / 255.0);
            for (&index, insets) in children(&self.order, at).iter().zip(children(&self.insets, at)) {
                let [low, high] = insets.map(|steps| (DVec3::from_array(steps.map(f64::from)) * step).extend(0.0));
                found.extend(
                    (of_node + rising * low - falling * high).cmple(DVec4::ZERO).all().then_some(index as usize),
                );
            }
        }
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

/// Orders points so that each aligned run of a power of two is compact.
fn split(keys: &mut [([u16; 3], u32)]) {
    if keys.len() <= BRANCHES {
        return;
    }
    let extent = |axis: usize| {
        let (low, high) =
            keys.iter().fold((u16::MAX, 0), |(low, high), (key, _)| (low.min(key[axis]), high.max(key[axis])));
        high - low
    };
    let (axis, half) = ((0..3).max_by_key(|&axis| extent(axis)).unwrap_or(0), keys.len().next_power_of_two() / 2);
    keys.select_nth_unstable_by_key(half, |(key, _)| key[axis]);
    let (first, second) = keys.split_at_mut(half);
    split(first);
    split(second);
}
