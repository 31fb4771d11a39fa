//! Parts bounded by trimmed faces, as CAD programs make them, and their watertight meshes.
//!
//! A [`Part`] is a boundary representation. Each [`Face`] is the region of a surface that its loops enclose, a loop is a
//! cycle of edges, and neighbouring faces share those edges. An [`Assembly`] holds each part once and places it any
//! number of times. Parts come from files: see `formats::read` and [`Scene::assembly`](crate::scene::Scene::assembly).

// Only the readers make parts.
#![cfg_attr(not(feature = "formats"), allow(dead_code))]

mod arc;
mod assembly;
#[cfg(feature = "formats")]
mod builder;
#[cfg(feature = "formats")]
mod cavities;
mod mesh;
mod part;
#[cfg(feature = "formats")]
mod sew;
mod surface;
#[cfg(feature = "formats")]
mod swept;
#[cfg(feature = "formats")]
mod trace;

pub use assembly::{Assembly, Instance, Node};
pub use mesh::{FaceFault, PartMesh};
pub use part::{Face, Part};

#[cfg(feature = "formats")]
pub(crate) use {
    builder::Builder,
    part::{Brep, Coedge, Edge},
    surface::{FaceSurface, Facets},
    trace::{TRACING_COST, point_on, trace, trace_on},
};

pub(crate) use mesh::section::{cut_curve, cut_mesh};
