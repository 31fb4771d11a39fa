//! What is being edited and how it can change. Nothing here knows of a window, a panel or a GPU.

mod anchors;
pub mod arrange;
mod curve_edits;
mod document;
mod draft;
mod family;
pub mod geometry;
mod history;
mod knots;
mod object;
mod paint_edits;
mod point_edits;
mod points;
mod reinterpret;
mod selection;
mod split_join;
#[cfg(test)]
mod tests;
mod typed_knots;
mod units;
mod visibility;

pub use anchors::has_anchors;
pub use document::{Document, Id, Snapshot};
pub use family::{Family, is_closed};
pub use object::{Handle, Object};
pub use selection::{Element, PartSelection, Selected, Selection};
