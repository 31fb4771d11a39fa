//! Whether what is open is a spline to study or a drawing to work on.

use super::{Editor, MOST_EXPLAINED};
use crate::overlay::Show;

impl Editor {
    /// Whether it has what only drawings have: parts, a page, a fill at the bottom, another program's layers, or a great many curves.
    pub fn is_drawing(&self) -> bool {
        let document = &self.document;
        let first = document.objects().next().map(|(_, object)| object);
        !document.assembly().is_empty()
            || document.page().is_some()
            || document.ids().len() > MOST_EXPLAINED
            || first.and_then(|object| object.as_curve()?.fill()).is_some()
            || !self.imported.is_empty() && first.is_some_and(|object| object.layer().is_some())
    }

    /// Whether constructions have anything to explain. In a drawing that takes a free-form curve, and not a line or an arc.
    pub fn suits_constructions(&self) -> bool {
        let selected = self.document.selected_curve().map(|curve| curve.spline());
        let is_free_form = selected.is_some_and(|spline| spline.degree() > if spline.is_rational() { 2 } else { 1 });
        !self.is_drawing() || is_free_form
    }

    /// Whether a lesson is running on the selected curve, which a stray click must not end.
    pub fn is_teaching(&self) -> bool {
        let needs_selection = |overlay: &Show| overlay.has_controls() || *overlay == Show::Influence;
        self.example_index().is_some() && self.show.iter().any(needs_selection)
    }
}
