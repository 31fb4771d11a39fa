//! Curves as the shaders read them, and the host's share of planning a view of them.

mod basis;
mod batch;
pub(crate) mod blocks;
mod chunk;
mod export;
pub(crate) mod layout;
#[cfg(test)]
mod layout_tests;
mod paint;
mod pick;
mod pick_drawn;
mod plan;
mod polyline;
mod record;
mod rounding;
pub(crate) mod sheet;
mod store;
mod style;
mod template;
pub(crate) mod trace;
mod uniforms;

pub(crate) use batch::{Batch, Forms};
pub(crate) use export::{ExportBatch, ExportPlan};
pub use pick::Hit;
pub(crate) use pick::pick;
pub(crate) use pick_drawn::{DrawRules, pick_drawn};
pub(crate) use plan::{Plan, PlanSettings, Strokes};
pub use store::CurveId;
pub(crate) use store::{Store, StoreError};
pub(crate) use template::Template;
