//! Loftline turns B-splines and NURBS into polylines and pixels, within a tolerance that is a promise.
//!
//! ```
//! use loftline::glam::dvec3;
//! use loftline::spline::BSpline;
//! use loftline::{FlattenOptions, flatten};
//!
//! let points = vec![dvec3(0.0, 0.0, 0.0), dvec3(10.0, 30.0, 0.0), dvec3(20.0, -30.0, 0.0), dvec3(30.0, 0.0, 5.0)];
//! let curve = BSpline::clamped(3, points)?;
//! let polylines = flatten(&[&curve], &FlattenOptions::new(0.01))?;
//! assert_eq!(polylines[0].points.last(), Some(&curve.eval(1.0)?));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Start at | Feature |
//! |---|---|---|
//! | Make, measure and change curves and surfaces | [`spline::BSpline`], [`surface::BSplineSurface`] | |
//! | Get polylines or triangles on the CPU | [`flatten`], [`mesh`] | |
//! | Mesh the parts of a STEP or IGES file | [`solid::Assembly`], [`solid::Part`] | |
//! | Get lines and arcs, or a job for a cutter | [`fit_arcs`], [`cut::Job`] | |
//! | Flatten plain Béziers into your own buffers | [`BezierFlattener`] | |
//! | Read and write files | `formats::read`, [`scene::Scene`] | `formats` |
//! | Turn text into outlines | `text::Line` | `text` |
//! | Draw in your own wgpu pass | `Renderer`, `CurveSet`, [`Camera`] | `gpu` |
//! | Feed your own shaders | `Tessellator` | `gpu` |
//! | Get a picture without a GPU | [`draw_picture`], [`CurveSet`] | |
//! | Get one from the shaders, without a window | `Gpu` | `gpu` |
//! | Work with other crates' types | `BSpline::to_bez_path`, `Into`, `Serialize` | `kurbo`, `mint`, `serde` |
//!
//! The default features, `cli` and `viewer`, build the program; a library user turns them off. No function panics on
//! bad input, and every bound on it is in [`limits`].

#![forbid(unsafe_code)]

pub mod cut;
#[cfg_attr(not(feature = "gpu"), allow(dead_code, unused_imports, reason = "some of it serves only the device"))]
mod display;
#[cfg_attr(not(feature = "gpu"), allow(dead_code, unused_imports, reason = "some of it serves only the device"))]
mod encode;
mod interop;
pub mod limits;
pub mod mesh;
mod point_tree;
mod raster;
pub mod scene;
pub mod solid;
pub mod spline;
pub mod surface;
mod tessellate;
#[cfg_attr(not(feature = "gpu"), allow(dead_code, unused_imports, reason = "some of it serves only the device"))]
mod view;

#[cfg(feature = "gpu")]
mod gpu;
#[cfg(feature = "gpu")]
mod render;

#[cfg(feature = "formats")]
pub mod formats;
#[cfg(feature = "text")]
pub mod text;

pub use display::{Analysis, CurveSet, DepthUse, GpuError, Layer, Picture, SolidSet, SurfaceSet, ViewSettings};
pub use encode::curve::{CurveId, Hit};
pub use encode::instance::{InstanceId, ObjectId, Placement};
pub use encode::surface::{SurfaceHit, SurfaceId};
pub use glam;
#[cfg(feature = "kurbo")]
pub use kurbo;
#[cfg(feature = "mint")]
pub use mint;
pub use raster::draw_picture;
pub use tessellate::{BezierFlattener, BezierPoint, FlattenError, FlattenOptions, Keep, Method, fit_arcs, flatten};
pub use view::{Camera, Lens};
#[cfg(feature = "gpu")]
pub use {
    encode::curve::layout::{Vertex, VertexDetail, VertexGeometry},
    gpu::{DeviceCurves, FrameInfo, Gpu, PolylineBuffers, Shortfall, Tessellation, Tessellator},
    render::{Renderer, SolidFrameInfo, SolidView, Stencil, SurfaceFrameInfo, SurfaceView, Target, View},
    view::Space,
    wgpu,
};

/// The code in the manual compiles, and runs where it can.
#[cfg(all(doctest, feature = "gpu", feature = "formats"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/cutting.md")]
#[doc = include_str!("../docs/fills.md")]
#[doc = include_str!("../docs/pictures.md")]
#[doc = include_str!("../docs/solids.md")]
#[doc = include_str!("../docs/flattening.md")]
#[doc = include_str!("../docs/splines.md")]
#[doc = include_str!("../docs/surfaces.md")]
#[doc = include_str!("../docs/text.md")]
struct Manual;

#[cfg(all(doctest, feature = "kurbo", feature = "mint", feature = "serde"))]
#[doc = include_str!("../docs/interop.md")]
struct InteropManual;
