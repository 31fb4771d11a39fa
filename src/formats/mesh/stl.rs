//! Binary STL: an 80-byte header, a count, and for each triangle its normal, its corners and two spare bytes.

use std::io::{self, Write};

use glam::{DVec3, Vec3};

use super::{PlacedMesh, invalid};
use crate::scene::Scene;
use crate::spline::Bounds;

const HEADER_BYTES: usize = 80;

/// How far rounding to `f32` can move a point within `bounds`.
pub(super) fn displacement(bounds: Bounds) -> f64 {
    let farthest = bounds.min.abs().max(bounds.max.abs()).max(DVec3::splat(f32::MIN_POSITIVE.into()));
    farthest.length() * f64::from(f32::EPSILON / 2.0)
}

pub(super) fn write(scene: &Scene, meshes: &[PlacedMesh<'_>], out: &mut dyn Write) -> io::Result<()> {
    let is_finite =
        |own: &PlacedMesh<'_>| (0..own.mesh.positions.len()).all(|index| own.point(index as u32).as_vec3().is_finite());
    if !meshes.iter().all(is_finite) {
        return Err(invalid("a coordinate is too large for STL; write OBJ instead"));
    }
    // Readers weld by position. Where rounding makes two corners one, the triangle's neighbours meet without it.
    let rounded = meshes.iter().flat_map(|own| {
        let wound = own.mesh.triangles.iter().copied().map(own.winding());
        wound.map(|corners| corners.map(|corner| own.point(corner).as_vec3() + 0.0))
    });
    let triangles = rounded.filter(|[a, b, c]| a != b && b != c && c != a);
    let count =
        u32::try_from(triangles.clone().count()).map_err(|_| invalid("there are too many triangles for STL"))?;

    // A header that began with "solid" would pass for the text form.
    let units = scene.units.map_or(String::new(), |units| format!(", units: {}", units.symbol()));
    write!(out, "{:HEADER_BYTES$}", format!("A mesh from Loftline{units}"))?;
    out.write_all(&count.to_le_bytes())?;
    for corners in triangles {
        let [a, b, c] = corners.map(Vec3::as_dvec3);
        let normal = (b - a).cross(c - a).normalize_or_zero().as_vec3();
        let numbers = [normal].into_iter().chain(corners).flat_map(|vector| vector.to_array());
        let mut record = [0; 50];
        record.as_chunks_mut().0.iter_mut().zip(numbers).for_each(|(bytes, number)| *bytes = number.to_le_bytes());
        out.write_all(&record)?;
    }
    Ok(())
}
