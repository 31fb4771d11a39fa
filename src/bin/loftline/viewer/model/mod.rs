//! What is being edited and how it can change. Nothing here knows of a window, a panel or a GPU.

mod curve_edits;
mod document;
mod draft;
mod family;
mod history;
mod knots;
mod object;
mod point_edits;
mod points;
mod reinterpret;
#[cfg(test)]
mod tests;
mod typed_knots;

pub use document::{Document, Id, Selection, Snapshot};
pub use family::{Family, is_closed};
pub use object::{Handle, Object};
