//! Wavefront OBJ: `v`, `vn` and `f` lines. The mesh is one object, so that importers keep it welded, and each surface
//! is in groups named for its layer and itself.

use std::io::{self, Write};

use crate::formats::buffer::Buffer;
use crate::formats::export::OBJ_NAMES;
use crate::formats::names::Spellings;
use crate::scene::{Mesh, Scene};

/// Decimals of a unit normal's coordinates.
const NORMAL_DECIMALS: usize = 6;

pub(super) fn write(scene: &Scene, mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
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
    for point in &mesh.positions {
        line(&|buffer| _ = buffer.text("v ").exact(point.x).text(" ").exact(point.y).text(" ").exact(point.z))?;
    }
    for normal in &mesh.normals {
        line(&|buffer| {
            buffer.text("vn");
            normal.to_array().into_iter().for_each(|part| _ = buffer.text(" ").rounded(part, NORMAL_DECIMALS));
        })?;
    }
    let labels = scene.surfaces.iter().flat_map(|surface| surface.layer.iter().chain(&surface.name));
    let spellings = Spellings::new(labels.map(String::as_str), OBJ_NAMES);
    let mut current = Vec::new();
    for (surface, range) in scene.surfaces.iter().zip(&mesh.surfaces) {
        let groups: Vec<_> = surface.layer.iter().chain(&surface.name).map(|name| spellings.of(name)).collect();
        if groups != current {
            let names = if groups.is_empty() { "default".to_owned() } else { groups.join(" ") };
            line(&|buffer| _ = buffer.text("g ").text(&names))?;
            current = groups;
        }
        for (positions, normals) in mesh.triangles[range.clone()].iter().zip(&mesh.triangle_normals[range.clone()]) {
            line(&|buffer| {
                buffer.text("f");
                for (position, normal) in positions.iter().zip(normals) {
                    buffer.text(" ").integer(position + 1).text("//").integer(normal + 1);
                }
            })?;
        }
    }
    Ok(())
}
