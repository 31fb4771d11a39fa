//! Writers of meshes.

mod gltf;
mod obj;
mod stl;

use std::fmt;
use std::io::{self, Write};

use glam::{DAffine3, DVec3};

use crate::limits::MAX_WRITTEN_TRIANGLES;
use crate::scene::{Mesh, Scene, Surface};
use crate::solid::PartMesh;

/// A format that a mesh can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront OBJ, with every digit of the positions, normals, and the surfaces' names and layers.
    Obj,
    /// Binary STL, whose coordinates are `f32`.
    Stl,
    /// Binary glTF 2.0, with each part once, the tree that places it, colours and normals. Its coordinates are `f32`.
    Glb,
}

impl MeshFormat {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Obj, Self::Stl, Self::Glb].into_iter()
    }

    /// Its files' extension, without the dot.
    #[must_use]
    pub fn extension(self) -> &'static str {
        match self {
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Glb => "glb",
        }
    }

    /// The format with this extension, in any letter case.
    #[must_use]
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::all().find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    /// How far writing can move a vertex of a mesh of `scene`. Take it off the tolerance, and the file itself keeps the
    /// promise.
    #[must_use]
    pub fn displacement(self, scene: &Scene) -> f64 {
        match self {
            Self::Obj => 0.0,
            Self::Stl | Self::Glb => {
                let of_surfaces = scene.surfaces.iter().map(|each| each.spline().bounds());
                let in_scene = of_surfaces.chain(scene.assembly.bounds()).map(stl::displacement);
                // In glTF a part is rounded in its own space, about its own middle.
                let own = |instance: &crate::solid::Instance| {
                    let size = scene.assembly.parts()[instance.part].bounds()?.size();
                    Some(stl::displacement(crate::spline::Bounds::at(size)) * instance.scale())
                };
                if self == Self::Stl {
                    return in_scene.fold(0.0, f64::max);
                }
                in_scene
                    .take(scene.surfaces.len())
                    .chain(scene.assembly.instances().iter().filter_map(own))
                    .fold(0.0, f64::max)
            }
        }
    }
}

impl fmt::Display for MeshFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.extension().to_ascii_uppercase())
    }
}

/// Writes `mesh`, which was made from the surfaces of `scene` and takes their names and layers. The scene's parts are
/// left out; see [`write_meshes`].
pub fn write_mesh(format: MeshFormat, scene: &Scene, mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    check(mesh.surfaces.len() == scene.surfaces.len(), mesh)?;
    Meshes { scene, sources: scene.surfaces.iter().collect(), surfaces: mesh, parts: &[] }.write(format, out)
}

/// Writes all that `scene` has triangles for: the mesh of its [free `surfaces`](Scene::free_surfaces), which is
/// [`Mesh::default`] if it has none, and the meshes of its `parts` from
/// [`Assembly::mesh`](crate::solid::Assembly::mesh), wherever it places them.
pub fn write_meshes(
    format: MeshFormat,
    scene: &Scene,
    surfaces: &Mesh,
    parts: &[PartMesh],
    out: &mut dyn Write,
) -> io::Result<()> {
    let sources: Vec<_> = scene.free_surfaces().collect();
    check(surfaces.surfaces.len() == sources.len() && parts.len() == scene.assembly.parts().len(), surfaces)?;
    for (part, meshed) in scene.assembly.parts().iter().zip(parts) {
        check(meshed.mesh.surfaces.len() == part.faces().len(), &meshed.mesh)?;
    }
    Meshes { scene, sources, surfaces, parts }.write(format, out)
}

fn check(fits_scene: bool, mesh: &Mesh) -> io::Result<()> {
    let within = |corners: &[[u32; 3]], count: usize| corners.iter().flatten().all(|&corner| (corner as usize) < count);
    let is_sound = fits_scene
        && mesh.surfaces.iter().all(|range| mesh.triangles.get(range.clone()).is_some())
        && mesh.triangle_normals.len() == mesh.triangles.len()
        && within(&mesh.triangles, mesh.positions.len())
        && within(&mesh.triangle_normals, mesh.normals.len());
    if is_sound { Ok(()) } else { Err(invalid("the mesh was not made from this scene")) }
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

/// What is to be written.
struct Meshes<'a> {
    scene: &'a Scene,
    /// What `surfaces` was made from.
    sources: Vec<&'a Surface>,
    surfaces: &'a Mesh,
    /// One for each of the scene's parts, or none at all.
    parts: &'a [PartMesh],
}

/// A mesh where it lies in the scene.
struct PlacedMesh<'a> {
    mesh: &'a Mesh,
    scene_from_mesh: DAffine3,
    /// The node that places it, unless it is the surfaces'.
    node: Option<usize>,
}

impl Meshes<'_> {
    fn write(&self, format: MeshFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            MeshFormat::Obj => obj::write(self, &self.placed()?, out),
            MeshFormat::Stl => stl::write(self.scene, &self.placed()?, out),
            MeshFormat::Glb => gltf::write(self, out),
        }
    }

    /// A copy of each part for each of its instances, for a format that has none.
    fn placed(&self) -> io::Result<Vec<PlacedMesh<'_>>> {
        let mut placed = vec![PlacedMesh { mesh: self.surfaces, scene_from_mesh: DAffine3::IDENTITY, node: None }];
        placed.extend(self.scene.assembly.instances().into_iter().filter_map(|instance| {
            let mesh = &self.parts.get(instance.part)?.mesh;
            Some(PlacedMesh { mesh, scene_from_mesh: instance.scene_from_part, node: Some(instance.node) })
        }));
        if placed.iter().map(|own| own.mesh.triangles.len()).sum::<usize>() > MAX_WRITTEN_TRIANGLES {
            return Err(invalid(&format!(
                "the placed parts have more triangles than the limit of {MAX_WRITTEN_TRIANGLES}; write glTF, which holds each part once, or use a larger tolerance"
            )));
        }
        Ok(placed)
    }
}

impl PlacedMesh<'_> {
    fn point(&self, index: u32) -> DVec3 {
        let point = self.mesh.positions[index as usize];
        if self.node.is_some() { self.scene_from_mesh.transform_point3(point) } else { point }
    }

    /// What puts a triangle's corners anticlockwise again after a placement that mirrors.
    fn winding(&self) -> impl Fn([u32; 3]) -> [u32; 3] + Clone {
        let mirrors = self.scene_from_mesh.matrix3.determinant() < 0.0;
        move |[a, b, c]| if mirrors { [a, c, b] } else { [a, b, c] }
    }
}
