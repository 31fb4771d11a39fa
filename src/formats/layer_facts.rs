//! What a report says of layers whose curves were read other than the drawing shows them, and so are easy to cut by
//! mistake. The facts are kept beside the words, so that these can be narrowed to the layers that are used.

use super::{Report, text};

/// Of a layer that something was read from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct LayerFacts {
    pub name: String,
    /// Whether it is frozen or switched off.
    pub is_hidden: bool,
    pub is_unplotted: bool,
    /// How many of its curves were read solid, since their line type is not known.
    pub dashed_curves: usize,
}

impl Report {
    /// Narrows what is said of particular layers to those that `keep` accepts. It goes with
    /// [`Scene::retain_layers`](crate::scene::Scene::retain_layers).
    pub fn retain_layers(&mut self, mut keep: impl FnMut(&str) -> bool) {
        let (notes, warning) = messages(&self.layers);
        self.notes.retain(|note| !notes.contains(note));
        self.warnings.retain(|other| Some(other) != warning.as_ref());
        let kept = std::mem::take(&mut self.layers).into_iter().filter(|layer| keep(&layer.name));
        self.describe_layers(kept.collect());
    }

    pub(super) fn describe_layers(&mut self, mut layers: Vec<LayerFacts>) {
        layers.retain(|layer| layer.is_hidden || layer.is_unplotted || layer.dashed_curves > 0);
        let (notes, warning) = messages(&layers);
        self.notes.extend(notes);
        // First, since it is about the whole drawing.
        self.warnings.splice(..0, warning);
        self.layers = layers;
    }
}

/// The notes, and the warning if there is one.
fn messages(layers: &[LayerFacts]) -> (Vec<String>, Option<String>) {
    let names = |is_meant: fn(&&LayerFacts) -> bool| {
        text::listed(layers.iter().filter(is_meant).map(|layer| format!("{:?}", layer.name)))
    };
    let hidden =
        names(|layer| layer.is_hidden).map(|names| format!("layers that are frozen or off are read too: {names}"));
    let unplotted =
        names(|layer| layer.is_unplotted).map(|names| format!("layers that never plot are read too: {names}"));
    let dashed = names(|layer| layer.dashed_curves > 0).map(|names| {
        let count: usize = layers.iter().map(|layer| layer.dashed_curves).sum();
        format!("curves whose line type is not defined, or has too many dashes, are read solid: {count}, on {names}")
    });
    (hidden.into_iter().chain(unplotted).collect(), dashed)
}
