//! The choice between the compute shader and the CPU for an export.

use anyhow::Result;
use loftline::scene::{Curve, Mesh, Polyline, Surface};
use loftline::{FlattenOptions, Gpu, GpuError};

use super::output::say;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// The compute shader on a hardware adapter, else the CPU
    #[default]
    Auto,
    /// The compute shader on any adapter, or an error
    Gpu,
    /// The CPU, on every core
    Cpu,
}

/// The polylines, and what made them.
pub fn flatten(backend: Backend, curves: &[Curve], options: &FlattenOptions) -> Result<(Vec<Polyline>, String)> {
    run(backend, |gpu| gpu.flatten(curves, options), || Ok(loftline::flatten(curves, options)?))
}

/// The mesh, and what made it.
pub fn mesh(backend: Backend, surfaces: &[Surface], tolerance: f64) -> Result<(Mesh, String)> {
    run(backend, |gpu| gpu.mesh(surfaces, tolerance), || Ok(loftline::mesh::mesh(surfaces, tolerance)?))
}

fn run<T>(
    backend: Backend,
    on_gpu: impl FnOnce(&Gpu) -> Result<T, GpuError>,
    on_cpu: impl FnOnce() -> Result<T>,
) -> Result<(T, String)> {
    let gpu = match backend {
        // A software adapter is slower than the CPU backend.
        Backend::Auto => Gpu::new().ok().filter(|gpu| !gpu.is_software()),
        Backend::Gpu => Some(Gpu::new()?),
        Backend::Cpu => None,
    };
    if let Some(gpu) = gpu {
        match on_gpu(&gpu) {
            Ok(result) => return Ok((result, gpu.describe())),
            // The CPU would refuse the same input.
            Err(error @ (GpuError::Flatten(_) | GpuError::Mesh(_))) => return Err(error.into()),
            Err(error) if backend == Backend::Gpu => return Err(error.into()),
            Err(error) => say(format_args!("warning: {error}; the CPU takes over")),
        }
    }
    Ok((on_cpu()?, "the CPU".to_owned()))
}
