//! What is known of many segments at once: enough to bound their work in any view without visiting them.

use super::merge::STEEP_ROUNDING;
use super::{Changes, Chunk, GONE};
use crate::encode::curve::layout::{
    RECORD_BERNSTEIN, RECORD_FLAT, RECORD_GHOST, RECORD_STARTS_RUN, STYLE_COMPOSITED, STYLE_DASHED,
    STYLE_DEFAULT_COLOR, STYLE_FILLED, STYLE_GRADIENT, STYLE_LIT, STYLE_SHADED, STYLE_TAPERED, StyleRecord,
};
use crate::encode::tree::{BoxTree, Node, Summary};

/// The tree is sorted again after this share of its segments has changed. That keeps its boxes tight, and costs about
/// as much as those refits did.
const REFITS_PER_SORT: usize = 16;

/// A tree whose segments all move at once keeps its order for this many moves. Neighbours mostly stay neighbours.
const MOVES_PER_SORT: usize = 64;

/// Of the segments that are not hidden.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::encode::curve) struct SegmentSums {
    pub count: u32,
    pub ghosts: u32,
    pub runs: u32,
    /// Those that are evaluated in Bernstein form in any view.
    pub bernstein: u32,
    pub root_sag: f32,
    pub speed: f32,
    pub most_root_sag: f32,
    pub most_speed: f32,
    /// The same without straight lines, which the device can clip.
    pub most_curved_speed: f32,
    pub most_rounding: f32,
    pub most_spread: f32,
}

impl SegmentSums {
    /// The most rounding if perspective sends every cubic to the Bernstein form.
    pub fn most_steep_rounding(&self) -> f32 {
        if self.most_curved_speed > 0.0 { STEEP_ROUNDING * self.most_rounding } else { self.most_rounding }
    }
}

impl Summary for SegmentSums {
    #[inline]
    fn join(self, other: Self) -> Self {
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        Self {
            count: self.count + other.count,
            ghosts: self.ghosts + other.ghosts,
            runs: self.runs + other.runs,
            bernstein: self.bernstein + other.bernstein,
            root_sag: self.root_sag + other.root_sag,
            speed: self.speed + other.speed,
            most_root_sag: greater(self.most_root_sag, other.most_root_sag),
            most_speed: greater(self.most_speed, other.most_speed),
            most_curved_speed: greater(self.most_curved_speed, other.most_curved_speed),
            most_rounding: greater(self.most_rounding, other.most_rounding),
            most_spread: greater(self.most_spread, other.most_spread),
        }
    }
}

/// Of the curves that are not hidden. Each pair is for widths in pixels, and then in model units.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::encode::curve) struct StyleSums {
    pub radius: [f32; 2],
    /// The same among strokes with flat ends or corners.
    pub cross_edged_radius: [f32; 2],
    /// And among those that taper and are not lit.
    pub tapered_radius: [f32; 2],
    /// And among the dashed ones.
    pub dashed_radius: [f32; 2],
    pub reach: f32,
    /// Whether any stroke is more than round, solid, unlit and the same all along.
    pub has_styled: bool,
    pub needs_sheet: bool,
    pub has_fills: bool,
    pub has_composites: bool,
    pub has_opaque: bool,
    /// The extras of the first curve and of the last, which lead to their paths.
    pub outer_extras: Option<[u32; 2]>,
    pub has_lit: bool,
    pub has_default_color: bool,
    pub has_model_units: bool,
    pub has_merges: bool,
    pub has_dashes: bool,
    /// Whether dashes in pixels go on from one segment to the next.
    pub has_long_dashes: bool,
    pub are_long_dashes_flat: bool,
}

impl StyleSums {
    pub fn of(style: &StyleRecord) -> Self {
        let mut sums = Self::default();
        sums.add(style);
        sums
    }

    /// Whether any curve is part of a path or a group, which one sheet must hold whole.
    pub fn has_units(&self) -> bool {
        self.has_fills || self.has_composites
    }

    #[inline]
    fn add(&mut self, style: &StyleRecord) {
        let unit = usize::from(style.is_in_model_units());
        self.radius[unit] = self.radius[unit].max(style.radius);
        if style.has_cross_edges() {
            self.cross_edged_radius[unit] = self.cross_edged_radius[unit].max(style.radius);
        }
        self.reach = self.reach.max(style.reach());
        if style.has(STYLE_TAPERED) && !style.has(STYLE_LIT) {
            self.tapered_radius[unit] = self.tapered_radius[unit].max(style.radius);
        }
        if style.has(STYLE_DASHED) {
            self.dashed_radius[unit] = self.dashed_radius[unit].max(style.radius);
        }
        self.has_styled |= !style.can_merge() || style.has(STYLE_LIT);
        self.needs_sheet |= style.needs_sheet();
        self.has_fills |= style.has(STYLE_FILLED);
        self.has_composites |= style.has(STYLE_COMPOSITED | STYLE_SHADED);
        self.has_opaque |= style.is_opaque() || style.has(STYLE_FILLED | STYLE_GRADIENT | STYLE_SHADED);
        self.outer_extras = Some([self.outer_extras.map_or(style.extras, |[first, _]| first), style.extras]);
        self.has_lit |= style.has(STYLE_LIT);
        self.has_default_color |= style.has(STYLE_DEFAULT_COLOR);
        self.has_model_units |= style.is_in_model_units();
    }
}

impl Chunk {
    /// Its tree, whose boxes also hold the hidden segments. It is built when it is first needed.
    pub fn tree(&self) -> &BoxTree<SegmentSums> {
        self.tree.get_or_init(|| BoxTree::new(&Vec::from_iter((0..self.segments.len()).map(|index| self.node(index)))))
    }

    pub fn has_tree(&self) -> bool {
        self.tree.get().is_some()
    }

    /// The node of segment `index` alone.
    #[inline]
    pub fn node(&self, index: usize) -> Node<SegmentSums> {
        let segment = &self.segments[index];
        let Some(curve) = self.curves.get(segment.curve as usize).filter(|curve| curve.slot != GONE) else {
            return Node::empty();
        };
        let sums = SegmentSums {
            count: 1,
            ghosts: segment.has(RECORD_GHOST).into(),
            runs: segment.has(RECORD_STARTS_RUN).into(),
            bernstein: segment.has(RECORD_BERNSTEIN).into(),
            root_sag: segment.root_sag,
            speed: segment.speed,
            most_root_sag: segment.root_sag,
            most_speed: segment.speed,
            most_curved_speed: if segment.degree() == 1 { 0.0 } else { segment.speed },
            most_rounding: segment.rounding(),
            most_spread: segment.spread(),
        };
        Node { bounds: self.hull(index), summary: if curve.style.is_hidden() { SegmentSums::default() } else { sums } }
    }

    pub fn style_sums(&self) -> &StyleSums {
        self.style_sums.get_or_init(|| {
            let mut sums = StyleSums { are_long_dashes_flat: true, ..StyleSums::default() };
            for curve in self.curves.iter().filter(|curve| !curve.style.is_hidden()) {
                let is_dashed = curve.style.has(STYLE_DASHED);
                let is_long = curve.count > 1 || self.part.is_some();
                sums.add(&curve.style);
                sums.has_merges |= curve.count > 1 && curve.style.can_merge();
                sums.has_dashes |= is_dashed;
                if is_dashed && is_long && !curve.style.has_model_dashes() {
                    sums.has_long_dashes = true;
                    sums.are_long_dashes_flat &= self.segments[curve.first_segment as usize].has(RECORD_FLAT);
                }
            }
            sums
        })
    }

    /// Runs `edit`, which changes `count` curves. If they are many, the tree is refitted once and all are uploaded.
    pub fn edit_many(&mut self, count: usize, edit: impl FnOnce(&mut Self)) {
        if count <= self.curves.len() / 2 {
            return edit(self);
        }
        let (tree, length) = (self.tree.take(), self.segments.len());
        self.changes = Changes::All;
        edit(self);
        self.moves += 1;
        if let Some(mut tree) =
            tree.filter(|_| self.segments.len() == length && !self.moves.is_multiple_of(MOVES_PER_SORT))
        {
            tree.refit_all(|index| self.node(index));
            self.tree = tree.into();
        }
    }

    /// Takes a change to curve `index` into the tree, or drops the tree if sorting it anew is the better bargain.
    pub(super) fn refit(&mut self, index: usize) {
        self.contours.take();
        if self.tree.get().is_none() {
            return;
        }
        self.refits += self.curves[index].count as usize;
        match self.tree.take() {
            Some(mut tree) if self.refits <= self.segments.len() / REFITS_PER_SORT => {
                self.curves[index].segments().for_each(|at| tree.refit(at, |at| self.node(at)));
                self.tree = tree.into();
            }
            _ => self.refits = 0,
        }
    }
}
