//! Readers and writers. They work on bytes and never open a file themselves, but for the fonts of a drawing's text.
//!
//! | To | Call |
//! |---|---|
//! | Read a file of any format | [`read`] |
//! | Write curves as they are | [`write_scene`], [`write_dxf`], [`write_dxf_entities`], [`write_svg`] |
//! | Write flattened curves | [`write_polylines`] |
//! | Write a job for a cutter | [`write_job`] |
//! | Write triangles | [`write_mesh`] for surfaces, [`write_meshes`] for surfaces and parts |

mod angle;
mod bpt;
mod buffer;
mod cad;
mod detect;
mod dxf;
mod error;
mod export;
mod iges;
mod import;
mod json;
mod layer_facts;
mod mesh;
mod names;
mod nesting;
mod nurbs_python;
mod obj;
mod point_list;
mod report;
mod scene_file;
mod sharing;
mod step;
mod strands;
mod svg;
mod text;
mod trims;

pub use detect::Format;
pub use dxf::write::{DxfVersion, dxf_warnings, write_dxf, write_dxf_entities};
pub use error::{Place, ReadError};
pub use export::{PolylineFormat, WriteOptions, Written, write_job, write_polylines};
pub use import::{Import, ReadOptions, read};
pub use mesh::{MeshFormat, write_mesh, write_meshes};
pub use point_list::{DecimalMark, PointListOptions, PointListSpline};
pub use report::Report;
pub use scene_file::write as write_scene;
pub use svg::write::{SvgWritten, write_svg};
