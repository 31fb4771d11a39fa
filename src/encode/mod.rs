//! Geometry as the shaders read it, and the host's share of planning a view. Nothing here touches a device.

mod allocator;
pub(crate) mod curve;
mod heap;
mod identity;
pub(crate) mod instance;
pub(crate) mod layout;
pub(crate) mod solid;
pub(crate) mod surface;
pub(crate) mod tree;

pub(crate) use heap::{Heap, PAGE_WORDS};
pub(crate) use identity::unique_identity;
