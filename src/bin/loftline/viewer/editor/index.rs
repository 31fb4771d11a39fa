//! Finding the objects near the pointer without looking at all of them.
//!
//! Their boxes are halved again and again at the median of the longest side, which makes a balanced tree that needs no
//! links: node n has the children 2n + 1 and 2n + 2. An edit does not change the tree. Its box goes on a list beside it,
//! and the tree is built again once that list has grown long.

use std::collections::BTreeMap;
use std::ops::Range;

use loftline::spline::Bounds;

use crate::viewer::model::Id;

/// The most boxes in a leaf.
const LEAF: usize = 16;

/// The list may hold this many boxes, and one more for so many in the tree.
const LEAST_LISTED: usize = 256;
const ENTRIES_PER_LISTED: usize = 64;

#[derive(Default)]
pub struct BoxIndex {
    /// In the order of the leaves.
    entries: Vec<(Id, Bounds)>,
    nodes: Vec<Bounds>,
    /// These are newer than the tree, and overrule it.
    listed: BTreeMap<Id, Bounds>,
}

impl BoxIndex {
    pub fn set(&mut self, id: Id, bounds: Bounds) {
        self.listed.insert(id, bounds);
    }

    /// Builds the tree again if that is due.
    pub fn settle(&mut self) {
        if self.listed.len() > LEAST_LISTED + self.entries.len() / ENTRIES_PER_LISTED {
            self.entries.retain(|(id, _)| !self.listed.contains_key(id));
            self.entries.extend(std::mem::take(&mut self.listed));
            self.nodes = vec![self.entries[0].1; 2 * self.entries.len().div_ceil(LEAF).next_power_of_two()];
            build(&mut self.nodes, 0, &mut self.entries);
        }
    }

    /// The objects whose boxes `accepts` accepts, in no order. It must accept any box that holds such a one. They are found
    /// one at a time, so the first few cost little however many there are.
    pub fn find(&self, accepts: impl Fn(Bounds) -> bool + Copy) -> impl Iterator<Item = Id> {
        let mut waiting = Vec::from_iter((!self.entries.is_empty()).then_some((0, 0..self.entries.len())));
        let leaves = std::iter::from_fn(move || {
            loop {
                let (node, Range { start, end }) = waiting.pop()?;
                let middle = start + (end - start) / 2;
                match accepts(self.nodes[node]) {
                    true if end - start <= LEAF => return Some(&self.entries[start..end]),
                    true => waiting.extend([(2 * node + 1, start..middle), (2 * node + 2, middle..end)]),
                    false => {}
                }
            }
        });
        let of_tree = leaves.flatten().filter(move |(id, bounds)| accepts(*bounds) && !self.listed.contains_key(id));
        let of_list = self.listed.iter().rev().filter(move |(_, bounds)| accepts(**bounds));
        of_list.map(|(&id, _)| id).chain(of_tree.map(|&(id, _)| id))
    }
}

fn build(nodes: &mut [Bounds], node: usize, entries: &mut [(Id, Bounds)]) {
    if entries.len() <= LEAF {
        nodes[node] = entries.iter().fold(entries[0].1, |all, entry| all.union(entry.1));
        return;
    }
    let axis = Bounds::of(entries.iter().map(|entry| entry.1.center())).map_or(0, |all| all.size().max_position());
    let (middle, key) = (entries.len() / 2, |(_, bounds): &(Id, Bounds)| bounds.min[axis] + bounds.max[axis]);
    entries.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
    let (before, after) = entries.split_at_mut(middle);
    build(nodes, 2 * node + 1, before);
    build(nodes, 2 * node + 2, after);
    nodes[node] = nodes[2 * node + 1].union(nodes[2 * node + 2]);
}

#[test]
fn it_finds_what_a_scan_does_and_looks_at_few_boxes() {
    use loftline::glam::{DVec3, dvec3};

    let box_of = |seed: usize| {
        let min = dvec3((seed * 7919 % 1009) as f64, (seed * 104_729 % 997) as f64, 0.0);
        Bounds { min, max: min + dvec3((seed % 13) as f64, (seed % 17) as f64, 0.0) }
    };
    let (mut index, mut boxes) = (BoxIndex::default(), Vec::from_iter((0..20_001).map(box_of)));
    // It is built, then edited a little, and then so much that it is built again.
    for (round, edited) in [boxes.len(), 100, 5_000].into_iter().enumerate() {
        for (id, bounds) in boxes.iter_mut().enumerate().take(edited) {
            *bounds = box_of(id + round * 50_000);
            index.set(id, *bounds);
        }
        index.settle();
        for point in boxes.iter().step_by(499).map(|bounds| bounds.center()).chain([DVec3::splat(-5.0)]) {
            let (tests, holds) = (std::cell::Cell::new(0), |it: Bounds| point.clamp(it.min, it.max) == point);
            let counting = |bounds| {
                tests.set(tests.get() + 1);
                holds(bounds)
            };
            let mut found = Vec::from_iter(index.find(counting));
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter((0..boxes.len()).filter(|&id| holds(boxes[id]))));
            assert!(tests.get() < 300, "{}", tests.get());
        }
    }
}
