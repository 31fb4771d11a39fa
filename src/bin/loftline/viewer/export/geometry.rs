//! Writing curves exactly, and parts and surfaces as triangles. Each returns what to tell the user, a line each.

use std::path::Path;

use anyhow::{Result, ensure};
use loftline::formats::{self, MeshFormat};
use loftline::scene::{Mesh, Scene};

use crate::common::backend::{self, Backend};
use crate::common::fills::lost_fills;
use crate::common::flags::with_flags;
use crate::common::output::{self, counted};
use crate::common::parts;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExactFormat {
    Svg,
    Dxf,
}

impl ExactFormat {
    pub const ALL: [Self; 2] = [Self::Svg, Self::Dxf];

    pub fn extension(self) -> &'static str {
        if self == Self::Svg { "svg" } else { "dxf" }
    }
}

pub fn write_exact(mut scene: Scene, format: ExactFormat, tolerance: f64, path: &Path) -> Result<Vec<String>> {
    ensure!(!scene.curves.is_empty(), "there are no curves to export; a mesh format takes surfaces and parts");
    let mut lines = vec![counted(scene.curves.len(), "curve")];
    if !scene.surfaces.is_empty() || !scene.assembly.is_empty() {
        lines.push("Surfaces and faces are left out; a mesh format takes them.".to_owned());
        (scene.surfaces, scene.assembly) = Default::default();
    }
    if format == ExactFormat::Svg {
        let written = output::write(path, |out| formats::write_svg(&scene, tolerance, out))?;
        if written.approximated > 0 {
            lines[0] += &format!(", exact but for {} within {tolerance:?}", counted(written.approximated, "segment"));
        }
        lines.extend(written.warnings.into_iter().map(with_flags));
    } else {
        output::write(path, |out| formats::write_dxf(&scene, out))?;
        lines.extend(formats::dxf_warnings(&scene).into_iter().chain(lost_fills(&scene)));
    }
    Ok(lines)
}

pub fn write_mesh(mut scene: Scene, format: MeshFormat, tolerance: f64, path: &Path) -> Result<Vec<String>> {
    let has_curves = std::mem::take(&mut scene.curves).iter().any(|curve| !curve.is_edge());
    scene.surfaces = scene.free_surfaces().cloned().collect();
    ensure!(!scene.is_empty(), "there are no surfaces or parts to make triangles of");
    // Writing rounds each vertex, so the mesh is made that much better than was asked.
    let rounding = format.displacement(&scene);
    ensure!(
        rounding <= tolerance / 2.0,
        "{format} rounds these coordinates by up to {rounding:.1e}; write OBJ, or use a larger tolerance"
    );
    let mut surfaces = Mesh::default();
    if !scene.surfaces.is_empty() {
        surfaces = backend::mesh(Backend::Auto, &scene.surfaces, tolerance - rounding)?.0;
    }
    let meshes = scene.assembly.mesh(tolerance - rounding)?;
    let placed = scene.assembly.instances().into_iter().map(|instance| &meshes[instance.part].mesh);
    let all: Vec<_> = placed.chain([&surfaces]).collect();
    let triangles = all.iter().map(|mesh| mesh.triangles.len()).sum();
    ensure!(triangles > 0, "the surfaces have no area");
    output::write(path, |out| formats::write_meshes(format, &scene, &surfaces, &meshes, out))?;
    let closure = if all.iter().all(|mesh| mesh.is_watertight()) { "watertight" } else { "not watertight" };
    let mut lines = vec![format!("{}, {closure}", counted(triangles, "triangle"))];
    lines.extend(has_curves.then(|| "Curves are left out.".to_owned()));
    lines.extend(parts::bare_surfaces(&surfaces));
    lines.extend(parts::warnings(&scene.assembly, &meshes, tolerance));
    Ok(lines)
}
