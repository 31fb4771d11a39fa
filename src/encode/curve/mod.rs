//! Curves as the shaders read them, and the list of work for one view.

mod batch;
mod dash;
mod export;
pub(crate) mod layout;
#[cfg(test)]
mod layout_tests;
mod merge;
mod pick;
mod plan;
mod record;
mod store;
mod stored;
mod style;
mod uniforms;

pub(crate) use batch::Batch;
pub(crate) use export::plan_export;
pub use pick::Hit;
pub(crate) use pick::pick;
pub(crate) use plan::{Plan, PlanSettings, Strokes};
pub use store::CurveId;
pub(crate) use store::{Store, StoreError};
pub(crate) use stored::StoredCurve;
