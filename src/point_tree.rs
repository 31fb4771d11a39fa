//! A k-d tree that points can be taken out of (Bentley, *K-d trees for semidynamic point sets*, 1990).
//!
//! A grid would do for most drawings, but takes quadratic time when many ends share a cell, as spokes do at a hub.

use glam::DVec3;

use crate::spline::Bounds;

/// The most points in a leaf.
const LEAF_POINTS: usize = 8;

/// Node `n` covers a run of `items`, whose halves belong to nodes `2n` and `2n + 1`. The root is node 1.
pub(crate) struct PointTree {
    /// Each point with its index in the list that the tree was made from.
    items: Vec<(DVec3, usize)>,
    /// Where each point is in `items`.
    slots: Vec<usize>,
    removed: Vec<bool>,
    /// Each node's box, and how many of its points remain.
    nodes: Vec<(Bounds, usize)>,
}

impl PointTree {
    pub fn new(points: impl Iterator<Item = DVec3>) -> Self {
        let mut items: Vec<_> = points.zip(0..).collect();
        let empty = (Bounds::at(DVec3::ZERO), 0);
        let mut nodes = vec![empty; 2 * items.len().div_ceil(LEAF_POINTS).next_power_of_two()];
        build(&mut items, &mut nodes, 1);
        let mut slots = vec![0; items.len()];
        items.iter().enumerate().for_each(|(slot, &(_, index))| slots[index] = slot);
        Self { removed: vec![false; items.len()], items, slots, nodes }
    }

    pub fn contains(&self, index: usize) -> bool {
        !self.removed[index]
    }

    pub fn remove(&mut self, index: usize) {
        self.set_removed(index, true);
    }

    /// Puts back a point that was removed.
    pub fn restore(&mut self, index: usize) {
        self.set_removed(index, false);
    }

    fn set_removed(&mut self, index: usize, is_removed: bool) {
        self.removed[index] = is_removed;
        let step = |left: &mut usize| *left = if is_removed { *left - 1 } else { *left + 1 };
        let (mut node, mut slot, mut count) = (1, self.slots[index], self.items.len());
        step(&mut self.nodes[node].1);
        while count > LEAF_POINTS {
            let half = count / 2;
            (node, slot, count) =
                if slot < half { (2 * node, slot, half) } else { (2 * node + 1, slot - half, count - half) };
            step(&mut self.nodes[node].1);
        }
    }

    /// The remaining point nearest to point `index` that `accepts` allows, and its squared distance, if that is less than
    /// `squared_distance`.
    pub fn nearest(
        &self,
        index: usize,
        squared_distance: f64,
        accepts: impl Fn(usize) -> bool,
    ) -> Option<(usize, f64)> {
        self.nearest_to(self.items[self.slots[index]].0, squared_distance, accepts)
    }

    /// The same for any point.
    pub fn nearest_to(
        &self,
        from: DVec3,
        mut squared_distance: f64,
        accepts: impl Fn(usize) -> bool,
    ) -> Option<(usize, f64)> {
        let mut best = None;
        self.visit(1, &self.items, from, &mut squared_distance, &mut |index, distance, limit| {
            if accepts(index) {
                (best, *limit) = (Some(index), distance);
            }
        });
        best.map(|best| (best, squared_distance))
    }

    /// Puts up to `most` of the remaining points that are nearer to `from` than `distance` into `found`. They are about the
    /// nearest.
    pub fn some_within(&self, from: DVec3, distance: f64, most: usize, found: &mut Vec<usize>) {
        found.clear();
        self.visit(1, &self.items, from, &mut (distance * distance), &mut |index, _, limit| {
            found.push(index);
            *limit = if found.len() < most { *limit } else { 0.0 };
        });
    }

    /// Up to `most` of the remaining points that are in a box.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only the readers sew faces"))]
    pub fn some_inside(&self, bounds: Bounds, most: usize) -> Vec<usize> {
        let mut found = Vec::new();
        self.gather(1, &self.items, bounds, most, &mut found);
        found
    }

    fn gather(&self, node: usize, items: &[(DVec3, usize)], bounds: Bounds, most: usize, found: &mut Vec<usize>) {
        let meets = |other: Bounds| (other.max.cmpge(bounds.min) & other.min.cmple(bounds.max)).all();
        if found.len() >= most || !meets(self.nodes[node].0) {
            return;
        }
        if items.len() <= LEAF_POINTS {
            let inside = items.iter().filter(|&&(point, index)| meets(Bounds::at(point)) && self.contains(index));
            return found.extend(inside.map(|item| item.1).take(most - found.len()));
        }
        let (low, high) = items.split_at(items.len() / 2);
        self.gather(2 * node, low, bounds, most, found);
        self.gather(2 * node + 1, high, bounds, most, found);
    }

    /// Shows `take` each remaining point whose squared distance is below `limit`, with that distance and the limit, which it
    /// may lower. Nearer nodes come first.
    fn visit(
        &self,
        node: usize,
        items: &[(DVec3, usize)],
        from: DVec3,
        limit: &mut f64,
        take: &mut impl FnMut(usize, f64, &mut f64),
    ) {
        let reach = |node: usize| from.distance_squared(from.clamp(self.nodes[node].0.min, self.nodes[node].0.max));
        if self.nodes[node].1 == 0 || reach(node) >= *limit {
            return;
        }
        if items.len() <= LEAF_POINTS {
            for &(point, index) in items {
                let squared_distance = from.distance_squared(point);
                if squared_distance < *limit && self.contains(index) {
                    take(index, squared_distance, limit);
                }
            }
            return;
        }
        let (low, high) = items.split_at(items.len() / 2);
        let mut children = [(2 * node, low), (2 * node + 1, high)];
        if reach(2 * node + 1) < reach(2 * node) {
            children.reverse();
        }
        children.into_iter().for_each(|(child, items)| self.visit(child, items, from, limit, take));
    }
}

fn build(items: &mut [(DVec3, usize)], nodes: &mut [(Bounds, usize)], node: usize) {
    let Some(bounds) = Bounds::of(items.iter().map(|item| item.0)) else { return };
    nodes[node] = (bounds, items.len());
    if items.len() > LEAF_POINTS {
        let (axis, half) = (bounds.size().max_position(), items.len() / 2);
        items.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (low, high) = items.split_at_mut(half);
        build(low, nodes, 2 * node);
        build(high, nodes, 2 * node + 1);
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// Whole coordinates, so that many points coincide or lie on a box's side.
    fn point() -> impl Strategy<Value = DVec3> {
        (0..12_u8, 0..6_u8, 0..2_u8).prop_map(|(x, y, z)| DVec3::new(x.into(), y.into(), z.into()))
    }

    proptest! {
        #[test]
        fn a_box_holds_the_points_that_a_scan_finds(
            points in vec((point(), any::<bool>()), 0..200),
            corners in [point(), point()],
            most in 0_usize..60,
        ) {
            let mut tree = PointTree::new(points.iter().map(|&(point, _)| point));
            (0..points.len()).filter(|&index| points[index].1).for_each(|index| tree.remove(index));
            let bounds = Bounds::of(corners).unwrap();
            let is_found = |&index: &usize| !points[index].1 && bounds.distance(points[index].0) == 0.0;
            let expected: Vec<_> = (0..points.len()).filter(is_found).collect();

            let mut all = tree.some_inside(bounds, usize::MAX);
            all.sort_unstable();
            prop_assert_eq!(&all, &expected);
            let some = tree.some_inside(bounds, most);
            prop_assert_eq!(some.len(), expected.len().min(most));
            prop_assert!(some.iter().all(is_found));
        }
    }
}
