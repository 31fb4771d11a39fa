//! As much work as fits one set of buffers.

use super::layout::{
    CULL_RECORDS, ITEM_IS_FULL, ITEM_LINES_SHIFT, InstanceView, Item, ItemDash, Mark, RefinedItem, Span, Vertex,
    VertexDetail, VertexGeometry,
};
use super::rounding::Evaluation;
use super::sheet::{Paints, Sheet};
use crate::encode::layout::Word;
use crate::tessellate::bound::Cut;

/// A bound on the work that some segments make.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    /// The segments that may be drawn.
    pub segments: usize,
    pub items: usize,
    /// One for each sure step.
    pub slots: usize,
    /// The vertices that start runs, which need no slot.
    pub starts: usize,
    /// The length of the lines within the window, in pixels.
    pub length: f64,
    pub forms: Forms,
}

impl Load {
    pub fn vertices(&self) -> usize {
        self.slots + self.starts
    }
}

impl std::ops::AddAssign for Load {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.segments += other.segments;
        self.items += other.items;
        self.slots += other.slots;
        self.starts += other.starts;
        self.length += other.length;
        self.forms.has_power |= other.forms.has_power;
        self.forms.has_rational_power |= other.forms.has_rational_power;
        self.forms.has_bernstein |= other.forms.has_bernstein;
    }
}

/// The forms that segments are evaluated in. Each has a dispatch of its own.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forms {
    pub has_power: bool,
    pub has_rational_power: bool,
    pub has_bernstein: bool,
}

impl Forms {
    pub(super) fn add(&mut self, evaluation: Evaluation) {
        self.has_bernstein |= evaluation.is_bernstein;
        self.has_power |= !evaluation.is_bernstein;
        self.has_rational_power |= !evaluation.is_bernstein && evaluation.is_rational;
    }
}

/// What comes before a batch in its sheet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SheetPlace {
    pub batches: usize,
    pub vertices: usize,
    /// The place of its first view among the sheet's. That view is also the last of the batch before.
    pub first_view: usize,
    /// The page of the sheet's first batch.
    pub page: usize,
}

/// A sheet is worth ending at this many vertices. Half as many again and a slice are still within its limit.
pub(super) const SHEET_VERTICES: u32 = 1_750_000;

/// The same for a batch with a [`VertexGeometry`] for each, which must fit one binding.
const GEOMETRY_VERTICES: u32 = 1_750_000;

/// What the host says of a stretch of the drawing order in one view. The device makes the work items from it, and the
/// load bounds them, so no buffer can overflow.
#[derive(Default)]
pub(crate) struct Batch {
    /// The page of retained records that the spans are in.
    pub page: usize,
    pub spans: Vec<Span>,
    /// The threads that cull them.
    pub threads: u32,
    /// One for each instance that has a span, and for the set's own curves.
    pub views: Vec<InstanceView>,
    pub has_instances: bool,
    pub marks: Vec<Mark>,
    pub refined_items: Vec<RefinedItem>,
    /// Records made for this view.
    pub refined: Vec<Word>,
    pub refined_forms: Forms,
    /// Its forms are those of the retained records.
    pub load: Load,
    /// Its place in a sheet, unless it is drawn as a strip.
    pub sheet: Option<SheetPlace>,
    pub paints: Paints,
    /// Whether any of its strokes is more than round, solid, unlit and the same all along.
    pub is_styled: bool,
    pub is_lit: bool,
    /// Whether the host has never seen its points.
    pub is_unsurveyed: bool,
    /// Whether its vertices also get their place in model space.
    pub has_geometry: bool,
    pub has_dashes: bool,
    /// Whether any dashes are summed along their curve on the device.
    pub runs_up: bool,
    /// The dash phase at its start, if that is within such a curve.
    pub carried_phase: f64,
}

impl Batch {
    /// Empties it, and keeps the memory of its longest lists.
    pub(super) fn reset(&mut self, page: usize) {
        let Self { mut spans, mut views, mut refined_items, mut refined, .. } = std::mem::take(self);
        spans.clear();
        views.clear();
        refined_items.clear();
        refined.clear();
        *self = Self { page, spans, views, refined_items, refined, ..Self::default() };
    }

    /// The most segments that can pass the first culling.
    pub fn visits(&self) -> usize {
        (self.threads * CULL_RECORDS) as usize
    }

    /// How full it is. At 1 it is worth ending where a curve does. At 1.5 it must end, and what is added at once then
    /// still fits bindings of 128 MiB and dispatches of 65,535 workgroups.
    pub(super) fn fullness(&self) -> f64 {
        let strip_vertices = if self.has_geometry { GEOMETRY_VERTICES } else { 4 << 20 };
        let shares = [
            (self.load.vertices(), if self.sheet.is_some() { SHEET_VERTICES } else { strip_vertices }),
            (self.load.items + self.refined_items.len(), 2 << 20),
            (self.visits(), 2 << 20),
            (self.refined.len(), 2 << 20),
            (self.refined_items.len() + self.views.len() + self.spans.len(), 1 << 18),
        ];
        shares.into_iter().map(|(count, full): (usize, u32)| count as f64 / f64::from(full)).fold(0.0, f64::max)
    }

    /// Whether its vertices need their [`VertexDetail`]s to be drawn.
    pub fn has_details(&self) -> bool {
        self.is_styled || self.paints.has_fills
    }

    /// About the device memory that it takes, with everything that strokes need.
    pub(super) fn bytes(&self) -> u64 {
        let details = if self.has_details() { size_of::<VertexDetail>() } else { 0 };
        let geometry = if self.has_geometry { size_of::<VertexGeometry>() } else { 0 };
        let per_vertex = size_of::<f32>() + size_of::<Vertex>() + details + geometry + 3 * size_of::<u32>();
        let per_item = size_of::<Item>() + size_of::<u32>() + size_of::<ItemDash>();
        let per_visit = 3 * size_of::<Word>();
        let own = size_of_val(&self.refined[..]) + size_of_val(&self.refined_items[..]);
        let sheet = self.sheet.map_or(0, |_| Sheet::of(std::slice::from_ref(self)).bytes());
        (per_vertex * self.load.vertices() + per_item * self.load.items + per_visit * self.visits() + own + sheet)
            as u64
    }
}

/// The work items of a record that the host has made, each with its range of the record's parameter. They are like
/// `first`, and take the slots from its own on.
pub(super) fn items_of(cut: Cut, first: Item) -> impl Iterator<Item = (Item, [f64; 2])> {
    cut.items().map(move |(step, lines)| {
        let range = [step, step + lines].map(|step| f64::from(step) / f64::from(cut.steps));
        let (flags, slot) = (first.flags | ITEM_IS_FULL | lines << ITEM_LINES_SHIFT, first.slot + step);
        (Item { flags, slot, start: range[0] as f32, end: range[1] as f32, ..first }, range)
    })
}
