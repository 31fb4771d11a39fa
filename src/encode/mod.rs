//! Geometry as the shaders read it, and the host's share of planning a view. Nothing here touches a device.

pub(crate) mod curve;
mod heap;
mod identity;
pub(crate) mod layout;
#[expect(dead_code, reason = "the planners are moving onto it")]
pub(crate) mod tree;

pub(crate) use heap::{Heap, PAGE_WORDS};
pub(crate) use identity::unique_identity;
