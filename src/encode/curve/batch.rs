//! As much work as fits one set of buffers.

use super::layout::{
    ITEM_BERNSTEIN, ITEM_GHOST, ITEM_HALVINGS_SHIFT, ITEM_LINES_SHIFT, ITEM_RECORD_SHIFT, ITEM_REFINED,
    ITEM_ROUNDING_SHIFT, ITEM_STARTS_RUN, Item, ItemDash,
};
use super::record::{Label, Treatment, record_words, write_record};
use crate::encode::layout::Word;
use crate::spline::WeightedPoint;

/// A batch takes no further cluster once it has this many vertex slots (64 MiB of vertices, and one cluster adds at most
/// 17 MiB),
const FULL_SLOTS: u32 = 1 << 22;
/// this many items (half of what one dispatch can start),
const FULL_ITEMS: usize = 1 << 21;
/// or this many words of refined records, which leaves room for the longest one below 32 MiB.
const FULL_REFINED_WORDS: usize = (2 << 20) - 64;

/// Work items in drawing order. Each has a slot for every vertex that it could make, so no buffer can overflow.
#[derive(Default)]
pub(crate) struct Batch {
    /// The page of retained records that the items refer to.
    pub page: usize,
    pub items: Vec<Item>,
    /// One for each item up to the last dashed one.
    pub dashes: Vec<ItemDash>,
    /// Records made for this view.
    pub refined: Vec<Word>,
    pub slots: u32,
    pub has_power: bool,
    pub has_rational_power: bool,
    pub has_bernstein: bool,
    /// Whether any of its curves needs more than an opaque, round, solid stroke.
    pub is_styled: bool,
}

impl Batch {
    /// Empties it, and keeps its memory.
    pub(super) fn reset(&mut self, page: usize) {
        let Self { mut items, mut dashes, mut refined, .. } = std::mem::take(self);
        items.clear();
        dashes.clear();
        refined.clear();
        *self = Self { page, items, dashes, refined, ..Self::default() };
    }

    /// Whether it has reached `quarters` fourths of any of its limits.
    #[inline]
    pub(super) fn is_filled_to(&self, quarters: usize) -> bool {
        self.slots as usize >= FULL_SLOTS as usize / 4 * quarters
            || self.items.len() >= FULL_ITEMS / 4 * quarters
            || self.refined.len() >= FULL_REFINED_WORDS / 4 * quarters
    }

    /// The `record` field, without the flags of a single item, for the retained record at `address` of the page.
    #[inline]
    pub(super) fn refer(&mut self, address: usize, treatment: Treatment) -> u32 {
        self.has_bernstein |= treatment.is_bernstein;
        self.has_power |= !treatment.is_bernstein;
        self.has_rational_power |= !treatment.is_bernstein && treatment.is_rational;
        (address as u32) << ITEM_RECORD_SHIFT
            | treatment.rounding << ITEM_ROUNDING_SHIFT
            | if treatment.is_bernstein { ITEM_BERNSTEIN } else { 0 }
    }

    /// The same for a new record of this batch's own.
    pub(super) fn refine(&mut self, controls: &[WeightedPoint], label: Label, treatment: Treatment) -> u32 {
        let address = self.refined.len();
        self.refined.resize(address + record_words(controls.len() - 1), Word::default());
        write_record(&mut self.refined[address..], controls, label);
        self.refer(address, treatment) | ITEM_REFINED
    }

    /// Adds the item for `lines` of a record's `steps`, from step `first` on, with the tolerance halved `halvings` times.
    #[inline]
    pub(super) fn push(&mut self, record: u32, steps: u32, (first, lines): (u32, u32), halvings: u32) {
        let slots = halvings << ITEM_HALVINGS_SHIFT | lines << ITEM_LINES_SHIFT | self.slots;
        self.items.push(Item { record, slots, steps: steps << 16 | first, length_factor: 1.0 });
        self.slots += lines + (record & ITEM_STARTS_RUN);
    }

    /// Gives the last item its place in a dash pattern.
    pub(super) fn dash_last(&mut self, dash: ItemDash) {
        self.dashes.resize(self.items.len() - 1, ItemDash::default());
        self.dashes.push(dash);
    }

    /// Closes the curve whose items start at `first`: an undrawn copy of its last item goes before them and one of its
    /// first item after, so that both sides of the seam see their neighbour. Slots need not be in order.
    pub(super) fn close_seam(&mut self, first: usize) {
        let last = self.items.len() - 1;
        self.items[first].record &= !ITEM_STARTS_RUN;
        for (source, flags) in [(first, ITEM_GHOST), (last, ITEM_GHOST | ITEM_STARTS_RUN)] {
            let Item { record, slots, steps, .. } = self.items[source];
            let lines = (slots % (1 << ITEM_HALVINGS_SHIFT)) >> ITEM_LINES_SHIFT;
            self.push(record | flags, steps >> 16, (steps & 0xffff, lines), slots >> ITEM_HALVINGS_SHIFT);
            if let Some(&dash) = self.dashes.get(source) {
                self.dash_last(dash);
            }
        }
        self.items[first..].rotate_right(1);
        if self.dashes.len() == self.items.len() {
            self.dashes[first..].rotate_right(1);
        }
    }
}
