//! The triangles of a scene's parts and surfaces, made for a file.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use loftline::formats::{MeshFormat, write_meshes};
use loftline::scene::{Mesh, Scene};
use loftline::solid::PartMesh;

use super::backend::{self, Backend};
use super::output::counted;
use super::parts;

/// The share of the tolerance that a format's rounding may take.
const MOST_ROUNDING_SHARE: f64 = 0.5;

pub struct SceneMeshes {
    /// Only its parts and its free surfaces.
    pub scene: Scene,
    /// What meshed the surfaces.
    pub device: String,
    format: MeshFormat,
    tolerance: f64,
    surfaces: Mesh,
    parts: Vec<PartMesh>,
}

/// Takes out of `scene` what a mesh has no place for, and returns the number of curves that no part stands for.
pub fn keep_what_is_meshed(scene: &mut Scene) -> usize {
    scene.surfaces = scene.free_surfaces().cloned().collect();
    let has_parts = !scene.assembly.is_empty();
    std::mem::take(&mut scene.curves).iter().filter(|curve| !curve.is_edge() || !has_parts).count()
}

impl SceneMeshes {
    /// Writing rounds each vertex, so the meshes are made that much better than `tolerance`.
    pub fn new(scene: Scene, format: MeshFormat, tolerance: f64, backend: Backend) -> Result<Self> {
        let rounding = format.displacement(&scene);
        ensure!(
            rounding <= MOST_ROUNDING_SHARE * tolerance,
            "{format} rounds these coordinates by up to {rounding:.1e}, too much for the tolerance {tolerance:?}; \
             write OBJ, or use a larger tolerance"
        );
        let (surfaces, device) = if scene.surfaces.is_empty() {
            (Mesh::default(), backend::describe(None))
        } else {
            backend::mesh(backend, &scene.surfaces, tolerance - rounding)?
        };
        let parts = scene.assembly.mesh(tolerance - rounding)?;
        Ok(Self { scene, device, format, tolerance, surfaces, parts })
    }

    /// Those of each placed part, and then that of the surfaces.
    pub fn placed(&self) -> Vec<&Mesh> {
        let instances = self.scene.assembly.instances().into_iter();
        instances.map(|instance| &self.parts[instance.part].mesh).chain([&self.surfaces]).collect()
    }

    /// The faces and the surfaces that were not meshed as promised.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = parts::warnings(&self.scene.assembly, &self.parts, self.tolerance);
        warnings.extend(bare_surfaces(&self.surfaces).filter(|_| self.has_area()));
        warnings
    }

    pub fn has_area(&self) -> bool {
        self.parts.iter().map(|part| &part.mesh).chain([&self.surfaces]).any(|mesh| !mesh.triangles.is_empty())
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write_meshes(self.format, &self.scene, &self.surfaces, &self.parts, out)
    }

    /// The number of triangles, and whether they close or why not.
    pub fn describe(&self) -> (String, String) {
        let meshes = self.placed();
        let total = |count: fn(&Mesh) -> usize| meshes.iter().copied().map(count).sum::<usize>();
        let [open, crowded] = [total(|mesh| mesh.border_edges), total(|mesh| mesh.non_manifold_edges)];
        let closure = match (open, self.surfaces.doubled_patches) {
            _ if meshes.iter().all(|mesh| mesh.is_watertight()) => "watertight".to_owned(),
            (0, 0) => format!("not watertight: more than two faces meet along {}", counted(crowded, "edge")),
            (0, doubled) => format!("not watertight: {} given twice", counted(doubled, "face")),
            _ => format!("open along {}", counted(open, "edge")),
        };
        (counted(total(|mesh| mesh.triangles.len()), "triangle"), closure)
    }
}

/// A warning if any of a mesh's surfaces gave no triangles.
fn bare_surfaces(mesh: &Mesh) -> Option<String> {
    let mut bare = (0..mesh.surfaces.len()).filter(|&index| mesh.surfaces[index].is_empty());
    let first = bare.next()?;
    Some(format!("no triangles for {} without area, from surface {first}", counted(bare.count() + 1, "surface")))
}
