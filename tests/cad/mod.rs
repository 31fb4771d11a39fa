//! The IGES and STEP readers and the meshes of their parts, through the public API and against closed forms.

mod damage;
mod iges_curves;
mod iges_faces;
mod iges_structure;
mod iges_syntax;
mod iges_writer;
mod lathe;
mod mesh_files;
mod meshes;
mod obj_trims;
mod slivers;
mod step_assemblies;
mod step_curves;
mod step_solids;
mod step_syntax;
mod step_writer;
mod support;
