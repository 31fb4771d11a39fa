//! Writing curves exactly, and parts and surfaces as triangles. Each returns what to tell the user, a line each.

use std::path::Path;

use anyhow::{Result, ensure};
use loftline::formats::{self, MeshFormat};
use loftline::scene::Scene;

use crate::common::backend::Backend;
use crate::common::fills::lost_fills;
use crate::common::flags::with_flags;
use crate::common::meshes::{SceneMeshes, keep_what_is_meshed};
use crate::common::output::{self, counted};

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
    let curves = keep_what_is_meshed(&mut scene);
    ensure!(!scene.is_empty(), "there are no surfaces or parts to make triangles of");
    let meshes = SceneMeshes::new(scene, format, tolerance, Backend::Auto)?;
    ensure!(meshes.has_area(), "the surfaces have no area");
    output::write(path, |out| meshes.write(out))?;
    let (triangles, closure) = meshes.describe();
    let mut lines = vec![format!("{triangles}, {closure}")];
    lines.extend((curves > 0).then(|| "Curves are left out.".to_owned()));
    lines.extend(meshes.warnings());
    Ok(lines)
}
