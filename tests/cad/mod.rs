//! The IGES and STEP readers, through the public API and against closed forms.

mod damage;
mod iges_curves;
mod iges_structure;
mod iges_syntax;
mod iges_writer;
mod step_assemblies;
mod step_curves;
mod step_syntax;
mod step_writer;
mod support;
