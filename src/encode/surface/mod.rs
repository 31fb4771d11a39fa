//! Surfaces as the shaders read them, and the host's share of planning a view of them.
//!
//! ```text
//! store ---- objects ---- blocks of 64 patches ---- records in the heap, uploaded once
//!   |           '-------- a tree of the blocks' boxes, with bounds on their steps
//!   '------- instances
//!
//! plan, for each view:    the blocks in sight, for the device to classify
//!                         the cells of the few patches that must be cut
//! ```

pub(crate) mod batch;
mod bound;
pub(crate) mod layout;
mod object;
mod pick;
pub(crate) mod plan;
mod record;
pub(crate) mod screen;
mod store;
pub(crate) mod triangles;

pub use pick::SurfaceHit;
pub(crate) use pick::pick;
pub use store::SurfaceId;
pub(crate) use store::{SurfaceStore, SurfaceStoreError};
