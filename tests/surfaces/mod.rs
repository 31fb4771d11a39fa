//! Surfaces: their mathematics, their meshes on both backends, their files and their pictures.

mod drawing;
mod economy;
mod files;
mod living;
mod maths;
mod promise;
mod shapes;
mod topology;

use std::sync::LazyLock;

use loftline::Gpu;
use loftline::scene::Mesh;
use loftline::surface::BSplineSurface;

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().expect("these tests need a graphics adapter"));

/// The meshes of both backends.
fn meshes(surfaces: &[BSplineSurface], tolerance: f64) -> [Mesh; 2] {
    [loftline::mesh::mesh(surfaces, tolerance).unwrap(), GPU.mesh(surfaces, tolerance).unwrap()]
}
