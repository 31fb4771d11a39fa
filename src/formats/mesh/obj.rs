//! Wavefront OBJ: `v`, `vn` and `f` lines. The surfaces are one object, so that importers keep them welded, and each
//! is in groups named for its layer and itself. Each placed part is an object of its own.

use std::io::{self, Write};

use super::{Meshes, PlacedMesh};
use crate::formats::buffer::Buffer;
use crate::formats::export::OBJ_NAMES;
use crate::formats::names::Spellings;

/// Decimals of a unit normal's coordinates.
const NORMAL_DECIMALS: usize = 6;

pub(super) fn write(
    Meshes { scene, sources, .. }: &Meshes<'_>,
    meshes: &[PlacedMesh<'_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "# A mesh from Loftline")?;
    if let Some(units) = scene.units {
        writeln!(out, "# units: {}", units.symbol())?;
    }
    let mut buffer = Buffer::default();
    let mut line = |fill: &dyn Fn(&mut Buffer)| {
        buffer.0.clear();
        fill(&mut buffer);
        out.write_all(&buffer.text("\n").0)
    };
    let of_surfaces = sources.iter().flat_map(|surface| surface.layer.iter().chain(&surface.name));
    let of_nodes = scene.assembly.nodes().iter().flat_map(|node| node.layer.iter().chain(&node.name));
    let spellings = Spellings::new(of_surfaces.chain(of_nodes).map(String::as_str), OBJ_NAMES);
    let (mut current, mut first) = (Vec::new(), [1_usize; 2]);
    for own in meshes {
        let mesh = own.mesh;
        if let Some(node) = own.node {
            let name = scene.assembly.nodes()[node].name.as_deref().map_or("part", |name| spellings.of(name));
            line(&|buffer| _ = buffer.text("o ").text(name).text(".").integer(node))?;
        }
        for point in (0..mesh.positions.len()).map(|index| own.point(index as u32)) {
            line(&|buffer| _ = buffer.text("v ").exact(point.x).text(" ").exact(point.y).text(" ").exact(point.z))?;
        }
        let normal_map = own.scene_from_mesh.matrix3.inverse().transpose();
        for normal in mesh.normals.iter().map(|&normal| (normal_map * normal).normalize_or(normal)) {
            line(&|buffer| {
                buffer.text("vn");
                normal.to_array().into_iter().for_each(|part| _ = buffer.text(" ").rounded(part, NORMAL_DECIMALS));
            })?;
        }
        let wind = own.winding();
        for (index, range) in mesh.surfaces.iter().enumerate() {
            let labels = match own.node {
                Some(node) => [&scene.assembly.nodes()[node].layer, &None],
                None => [&sources[index].layer, &sources[index].name],
            };
            let groups: Vec<_> = labels.into_iter().flatten().map(|name| spellings.of(name)).collect();
            if groups != current {
                let names = if groups.is_empty() { "default".to_owned() } else { groups.join(" ") };
                line(&|buffer| _ = buffer.text("g ").text(&names))?;
                current = groups;
            }
            for (&positions, &normals) in
                mesh.triangles[range.clone()].iter().zip(&mesh.triangle_normals[range.clone()])
            {
                line(&|buffer| {
                    buffer.text("f");
                    for (position, normal) in wind(positions).into_iter().zip(wind(normals)) {
                        buffer
                            .text(" ")
                            .integer(first[0] + position as usize)
                            .text("//")
                            .integer(first[1] + normal as usize);
                    }
                })?;
            }
        }
        first = [first[0] + mesh.positions.len(), first[1] + mesh.normals.len()];
    }
    Ok(())
}
