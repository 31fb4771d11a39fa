//! Boxes halved by their centres, so that a search passes over those that are far away.

use crate::spline::Bounds;

pub(super) enum BoxTree<T> {
    Empty,
    Leaf(Bounds, T),
    /// With the box around both halves.
    Branch(Bounds, Box<[Self; 2]>),
}

impl<T: Copy> BoxTree<T> {
    pub fn new(items: &mut [(Bounds, T)]) -> Self {
        let Some(centers) = Bounds::of(items.iter().map(|item| item.0.center())) else { return Self::Empty };
        if let [(bounds, item)] = *items {
            return Self::Leaf(bounds, item);
        }
        let bounds = items.iter().fold(centers, |all, item| all.union(item.0));
        let (axis, half) = (centers.size().max_position(), items.len() / 2);
        items.select_nth_unstable_by(half, |a, b| a.0.center()[axis].total_cmp(&b.0.center()[axis]));
        let (low, high) = items.split_at_mut(half);
        Self::Branch(bounds, Box::new([Self::new(low), Self::new(high)]))
    }

    /// Offers `accepts` each item whose box `matches`, until it takes one. Whatever is around a box that matches must
    /// match too.
    pub fn any(&self, matches: &impl Fn(Bounds) -> bool, accepts: &mut impl FnMut(T) -> bool) -> bool {
        match self {
            Self::Empty => false,
            Self::Leaf(bounds, item) => matches(*bounds) && accepts(*item),
            Self::Branch(bounds, halves) => matches(*bounds) && halves.iter().any(|half| half.any(matches, accepts)),
        }
    }
}
