use std::collections::BTreeMap;

use super::ReadError;
use super::layer_facts::LayerFacts;

/// How many faults are kept word for word. Later ones are still counted among the skipped.
const MOST_WARNINGS: usize = 20;

/// How many kinds a summary names. Only a damaged file has more.
const MOST_KINDS_LISTED: usize = 40;

/// What a reader left out or had to assume, so that nothing vanishes silently.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How many things of each kind were not read, such as `TEXT` or `invalid SPLINE`.
    pub skipped: BTreeMap<String, usize>,
    /// Faults that the reader went on after, each with its place.
    pub warnings: Vec<String>,
    /// Facts about the reading that are no fault, such as that faces show as wireframes.
    pub notes: Vec<String>,
    pub(super) layers: Vec<LayerFacts>,
}

impl Report {
    /// Whether nothing was skipped and nothing was wrong.
    #[must_use]
    pub fn is_clean(&self) -> bool {
        self.skipped.is_empty() && self.warnings.is_empty()
    }

    /// What was skipped in one line, such as `2 HATCH, 14 TEXT`, or `None` if nothing was.
    #[must_use]
    pub fn skipped_summary(&self) -> Option<String> {
        let mut kinds: Vec<String> =
            self.skipped.iter().take(MOST_KINDS_LISTED).map(|(kind, count)| format!("{count} {kind}")).collect();
        if self.skipped.len() > MOST_KINDS_LISTED {
            kinds.push(format!("and {} more kinds", self.skipped.len() - MOST_KINDS_LISTED));
        }
        (!kinds.is_empty()).then(|| kinds.join(", "))
    }

    /// Counts `count` things of a kind that is not read.
    pub(crate) fn skip(&mut self, kind: &str, count: usize) {
        match self.skipped.get_mut(kind) {
            Some(total) => *total = total.saturating_add(count),
            None => drop(self.skipped.insert(kind.to_owned(), count)),
        }
    }

    /// Counts one thing of a kind that is read, but was itself at fault.
    pub(crate) fn skip_invalid(&mut self, kind: &str, fault: &ReadError) {
        self.skip(&format!("invalid {kind}"), 1);
        self.warn(fault);
    }

    pub(crate) fn warn(&mut self, fault: &ReadError) {
        if self.warnings.len() < MOST_WARNINGS {
            self.keep_warning(fault.to_string());
        }
    }

    /// For a warning about the whole file, which no number of other faults may crowd out.
    pub(crate) fn warn_first(&mut self, fault: &ReadError) {
        let text = fault.to_string();
        if !self.warnings.contains(&text) {
            self.warnings.insert(0, text);
        }
    }

    fn keep_warning(&mut self, text: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&text) {
            self.warnings.push(text);
        }
    }

    /// Takes in the report on a part that is used `copies` times.
    pub(crate) fn absorb(&mut self, part: &Self, copies: usize) {
        part.skipped.iter().for_each(|(kind, count)| self.skip(kind, count.saturating_mul(copies)));
        part.warnings.iter().for_each(|text| self.keep_warning(text.clone()));
        part.notes.iter().for_each(|text| self.note(text));
    }

    pub(crate) fn note(&mut self, text: &str) {
        if !self.notes.iter().any(|note| note == text) {
            self.notes.push(text.to_owned());
        }
    }
}
