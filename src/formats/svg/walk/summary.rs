//! What is said of a drawing as a whole, once it is read.

use std::collections::BTreeSet;

use super::TreeWalk;
use crate::formats::layer_facts::LayerFacts;
use crate::formats::{Place, ReadError, text};

/// Counts for the notes.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub hidden: usize,
    pub unpainted: usize,
    /// How many shapes have a fill with a side that their stroke lacks.
    pub open_fills: usize,
}

impl TreeWalk<'_> {
    pub(super) fn summarize(&mut self) {
        let Tally { hidden, unpainted, open_fills } = self.tally;
        if self.curves.is_empty() {
            // They say how curves were read, and would only bury the news that there are none.
            self.report.notes.clear();
        }
        match (hidden, self.curves.is_empty()) {
            (0, _) => {}
            (count, true) => self.report.skip("hidden element", count),
            (count, false) => self.report.note(&format!("hidden elements left out: {count}")),
        }
        if unpainted > 0 {
            self.report.note(&format!(
                "shapes with neither stroke nor fill are not drawn, but are among the curves: {unpainted}"
            ));
        }
        if open_fills > 0 && !self.options.has_details {
            self.report.note(&format!(
                "the curve of a filled shape with an open stroke lacks the side that closes the fill: {open_fills}"
            ));
        }
        self.font_losses.values().for_each(|loss| self.report.warn(loss));
        if let Some(list) = text::listed(self.missing_characters.iter().map(|character| format!("{character:?}"))) {
            self.report.warn_first(&ReadError::new(Place::File, format!("no font has these characters: {list}")));
        }
    }

    /// The names of the hidden layers. One that has the name of a layer that shows gets another.
    pub(super) fn hidden_layers(&mut self) -> BTreeSet<String> {
        if self.on_hidden_layers.is_empty() {
            return BTreeSet::new();
        }
        let showing =
            self.curves.iter().enumerate().filter(|(index, _)| self.on_hidden_layers.binary_search(index).is_err());
        let taken: BTreeSet<String> = showing.filter_map(|(_, curve)| curve.layer.clone()).collect();
        let mut hidden = BTreeSet::new();
        for &index in &self.on_hidden_layers {
            let layer = self.curves[index].layer.get_or_insert_default();
            while taken.contains(layer) {
                layer.push_str(" (hidden)");
            }
            hidden.insert(layer.clone());
        }
        let facts = |name| LayerFacts { name, is_hidden: true, is_unplotted: false, dashed_curves: 0 };
        self.report.describe_layers(hidden.iter().cloned().map(facts).collect());
        hidden
    }
}
