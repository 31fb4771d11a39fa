//! The choice between the compute shader and the CPU for an export.

use anyhow::Result;
use loftline::scene::{Curve, Mesh, Polyline, Surface};
use loftline::{FlattenOptions, Gpu, GpuError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// The CPU, which gives the same file on every machine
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
    match backend {
        // Encoding the work for a device and reading it back costs the host about as much as doing it, and the result
        // would depend on the driver.
        Backend::Auto | Backend::Cpu => Ok((on_cpu()?, "the CPU".to_owned())),
        Backend::Gpu => {
            let gpu = Gpu::new()?;
            Ok((on_gpu(&gpu)?, gpu.describe()))
        }
    }
}
