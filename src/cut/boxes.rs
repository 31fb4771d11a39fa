//! A tree of boxes in any number of dimensions, built once.

use std::ops::ControlFlow;

use glam::DVec2;

/// The most boxes in a leaf.
const LEAF_BOXES: usize = 8;

/// The halves of a node with this many boxes are built on different cores.
const LEAST_SHARED: usize = 1 << 14;

/// An axis is chosen by about this many of a node's boxes.
const SAMPLES: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Extent<const N: usize> {
    pub min: [f64; N],
    pub max: [f64; N],
}

impl<const N: usize> Extent<N> {
    const NOTHING: Self = Self { min: [f64::INFINITY; N], max: [f64::NEG_INFINITY; N] };

    pub fn meets(&self, other: &Self) -> bool {
        (0..N)
            .fold(true, |meets, axis| meets & (self.min[axis] <= other.max[axis]) & (other.min[axis] <= self.max[axis]))
    }

    pub fn union(self, other: Self) -> Self {
        let min = std::array::from_fn(|axis| self.min[axis].min(other.min[axis]));
        Self { min, max: std::array::from_fn(|axis| self.max[axis].max(other.max[axis])) }
    }

    pub fn of(extents: impl IntoIterator<Item = Self>) -> Self {
        extents.into_iter().fold(Self::NOTHING, Self::union)
    }
}

impl Extent<2> {
    pub fn around([min, max]: [DVec2; 2], margin: f64) -> Self {
        Self { min: (min - margin).into(), max: (max + margin).into() }
    }

    pub fn center(&self) -> DVec2 {
        DVec2::from(self.min).midpoint(self.max.into())
    }

    pub fn diagonal(&self) -> f64 {
        DVec2::from(self.min).distance(self.max.into())
    }
}

/// A node covers a run of `items`. Its first half's node follows it in `nodes`, and its second half's comes after all of
/// those, where each half has room for the same number.
pub(super) struct BoxTree<const N: usize> {
    /// Each box with its index in the list that the tree was made from.
    items: Vec<(Extent<N>, usize)>,
    nodes: Vec<Extent<N>>,
}

impl<const N: usize> BoxTree<N> {
    pub fn new(boxes: impl IntoIterator<Item = Extent<N>>) -> Self {
        let mut items: Vec<_> = boxes.into_iter().zip(0..).collect();
        let mut nodes = vec![Extent::NOTHING; 2 * items.len().div_ceil(LEAF_BOXES).next_power_of_two() - 1];
        build(&mut items, &mut nodes);
        Self { items, nodes }
    }

    /// Visits the indices of the boxes that `extent` meets.
    pub fn for_each_meeting(&self, extent: &Extent<N>, mut visit: impl FnMut(usize)) {
        let _ = self.search(
            |other| extent.meets(other),
            |index| {
                visit(index);
                ControlFlow::Continue(())
            },
        );
    }

    /// Visits the indices of the boxes that `accepts` allows. It must allow any box around one that it allows.
    pub fn search(
        &self,
        accepts: impl Fn(&Extent<N>) -> bool,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        descend(&self.items, &self.nodes, &accepts, &mut visit)
    }
}

fn descend<const N: usize>(
    items: &[(Extent<N>, usize)],
    nodes: &[Extent<N>],
    accepts: &impl Fn(&Extent<N>) -> bool,
    visit: &mut impl FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if items.is_empty() || !accepts(&nodes[0]) {
        return ControlFlow::Continue(());
    } else if items.len() <= LEAF_BOXES {
        return items.iter().filter(|item| accepts(&item.0)).try_for_each(|item| visit(item.1));
    }
    let (halves, below) = (items.split_at(items.len() / 2), nodes[1..].split_at(nodes.len() / 2));
    descend(halves.0, below.0, accepts, visit)?;
    descend(halves.1, below.1, accepts, visit)
}

fn build<const N: usize>(items: &mut [(Extent<N>, usize)], nodes: &mut [Extent<N>]) {
    let (count, (node, below)) = (items.len(), nodes.split_first_mut().expect("there is room for every node"));
    if count <= LEAF_BOXES {
        *node = Extent::of(items.iter().map(|item| item.0));
        return;
    }
    // Halves overlap least on the axis along which the boxes are farthest apart for their size.
    let separations: [f64; N] = std::array::from_fn(|axis| {
        let (mut least, mut most, mut widths) = (f64::INFINITY, f64::NEG_INFINITY, f64::MIN_POSITIVE);
        let samples = items.iter().step_by(count.div_ceil(SAMPLES));
        for (Extent { min, max }, _) in samples {
            (least, most, widths) = (least.min(min[axis]), most.max(min[axis]), widths + max[axis] - min[axis]);
        }
        (most - least) / widths
    });
    let axis = (0..N).max_by(|&a, &b| separations[a].total_cmp(&separations[b])).unwrap_or(0);
    items.select_nth_unstable_by(count / 2, |a, b| a.0.min[axis].total_cmp(&b.0.min[axis]));
    let ((first, second), (low, high)) = (items.split_at_mut(count / 2), below.split_at_mut(below.len() / 2));
    if count >= LEAST_SHARED {
        rayon::join(|| build(first, low), || build(second, high));
    } else {
        build(first, low);
        build(second, high);
    }
    *node = low[0].union(high[0]);
}
