//! The choice between the shaders and the CPU, for an export or a picture.

use std::fs::DirEntry;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum PictureBackend {
    /// Graphics hardware if there is any, and else the CPU
    Auto,
    /// The shaders on any adapter, or an error
    Gpu,
    /// The CPU, on every core
    Cpu,
}

impl PictureBackend {
    /// The device that is to draw, or `None` for the CPU.
    pub fn open(self) -> Result<Option<Gpu>, GpuError> {
        match self {
            Self::Auto if may_have_hardware() => Ok(Gpu::new().ok().filter(|gpu| !gpu.is_software())),
            Self::Auto | Self::Cpu => Ok(None),
            Self::Gpu => Gpu::new().map(Some),
        }
    }
}

/// Asking for adapters loads every driver, and a software one takes longer to load than a small picture does to draw. On
/// Linux, graphics hardware is reached through one of these device files.
fn may_have_hardware() -> bool {
    const DEVICES: [&str; 8] = ["dri", "nvidia", "dxg", "kgsl", "mali", "nvgpu", "nvhost", "galcore"];
    let is_graphics =
        |entry: DirEntry| DEVICES.iter().any(|name| entry.file_name().to_string_lossy().starts_with(name));
    !cfg!(target_os = "linux") || std::fs::read_dir("/dev").map_or(true, |entries| entries.flatten().any(is_graphics))
}

/// What does the work, for a summary.
pub fn describe(gpu: Option<&Gpu>) -> String {
    gpu.map_or_else(|| "the CPU".to_owned(), Gpu::describe)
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
        Backend::Auto | Backend::Cpu => Ok((on_cpu()?, describe(None))),
        Backend::Gpu => {
            let gpu = Gpu::new()?;
            Ok((on_gpu(&gpu)?, gpu.describe()))
        }
    }
}
