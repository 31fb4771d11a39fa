//! The faces' triangles as one mesh, wound alike and facing outward.
//!
//! A sound file has all of this right, and nothing changes. Loose faces have no agreed outside, and some writers get
//! a sense wrong, so it is settled here: neighbours must run along their common edge in opposite ways, and a closed
//! shell must enclose a positive volume, or a negative one if it lines a cavity.

use std::collections::HashMap;

use glam::DVec3;

use super::edges::Polylines;
use super::face::FaceMesh;
use super::outline::OWN;
use super::{FaceFault, Failure, PartMesh};
use crate::scene::Mesh;
use crate::solid::part::Brep;
use crate::solid::surface::{FaceSurface, Facets};

pub(super) fn assemble(brep: &Brep, polylines: &Polylines, faces: Vec<Result<FaceMesh, Failure>>) -> PartMesh {
    let mut part = PartMesh { gap: polylines.gap, ..PartMesh::default() };
    // The faces that use each edge, and whether their triangles run along it forwards.
    let mut uses: Vec<Vec<(usize, bool)>> = vec![Vec::new(); brep.edges.len()];
    let mut shared = vec![u32::MAX; polylines.points.len()];
    let mut welded = HashMap::new();
    for (index, (face, meshed)) in brep.faces.iter().zip(faces).enumerate() {
        let first = part.mesh.triangles.len();
        let cause = match (meshed, &face.surface) {
            (_, FaceSurface::Facets(facets)) => {
                add_facets(&mut part.mesh, facets, face.reversed, &mut welded);
                None
            }
            (Ok(meshed), _) => {
                for (coedges, &backwards) in face.loops.iter().zip(&meshed.backwards) {
                    coedges.iter().for_each(|coedge| uses[coedge.edge].push((index, coedge.forward != backwards)));
                }
                add_face(&mut part.mesh, &meshed, polylines, &mut shared);
                part.gap = part.gap.max(meshed.gap);
                meshed.fault
            }
            (Err(Failure::Face(cause)), _) => Some(format!("is left out: {cause}")),
            (Err(Failure::TooManyTriangles), _) => None,
        };
        part.faults.extend(cause.map(|cause| FaceFault { face: index, entity: face.entity, cause }));
        part.mesh.surfaces.push(first..part.mesh.triangles.len());
    }
    fill_normals(&mut part.mesh);
    part.area = part.mesh.corners().map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();

    orient(brep, &uses, &mut part);
    // Only sides between the points of edges can belong to two faces, or to none but their own.
    let mut is_shared = vec![false; part.mesh.positions.len()];
    shared
        .iter()
        .chain(welded.values())
        .filter(|&&point| point != u32::MAX)
        .for_each(|&point| is_shared[point as usize] = true);
    let sides = part.mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let sides = sides.filter(|side| side.iter().all(|&point| is_shared[point as usize])).collect();
    [part.mesh.border_edges, part.mesh.non_manifold_edges] = defects(sides);
    if !welded.is_empty() {
        measure_facets(brep, &mut part);
    }
    part
}

fn add_face(mesh: &mut Mesh, face: &FaceMesh, polylines: &Polylines, shared: &mut [u32]) {
    let mut own = vec![u32::MAX; face.own.len()];
    for triangle in &face.triangles {
        mesh.triangles.push(triangle.map(|vertex| {
            let index = (vertex & !OWN) as usize;
            let (slot, point) = if vertex & OWN == 0 {
                (&mut shared[index], polylines.points[index])
            } else {
                (&mut own[index], face.own[index])
            };
            if *slot == u32::MAX {
                *slot = mesh.positions.len() as u32;
                mesh.positions.push(point);
            }
            *slot
        }));
    }
    let first = mesh.normals.len() as u32;
    mesh.triangle_normals.extend(face.triangle_normals.iter().map(|normals| normals.map(|normal| first + normal)));
    mesh.normals.extend(&face.normals);
}

/// Adds ready-made triangles, whose points are one wherever they are equal.
fn add_facets(mesh: &mut Mesh, facets: &Facets, reversed: bool, welded: &mut HashMap<[u64; 3], u32>) {
    let first = mesh.normals.len() as u32;
    mesh.normals
        .extend(facets.normals.iter().map(|normal| normal.normalize_or_zero() * if reversed { -1.0 } else { 1.0 }));
    for &[a, b, c] in &facets.triangles {
        let corners = if reversed { [c, b, a] } else { [a, b, c] };
        let [a, b, c] = corners.map(|corner| {
            let point = facets.points[corner as usize] + 0.0;
            *welded.entry(point.to_array().map(f64::to_bits)).or_insert_with(|| {
                mesh.positions.push(point);
                mesh.positions.len() as u32 - 1
            })
        });
        if a != b && b != c && c != a {
            mesh.triangles.push([a, b, c]);
            if facets.normals.is_empty() {
                mesh.triangle_normals.push([mesh.normals.len() as u32; 3]);
                mesh.normals.push(DVec3::ZERO);
            } else {
                mesh.triangle_normals.push(corners.map(|corner| first + corner));
            }
        }
    }
}

/// Where a surface gave no normal, a triangle's own stands in.
fn fill_normals(mesh: &mut Mesh) {
    for (triangle, normals) in mesh.triangles.iter().zip(&mesh.triangle_normals) {
        for &normal in normals {
            if mesh.normals[normal as usize] == DVec3::ZERO {
                let [a, b, c] = triangle.map(|corner| mesh.positions[corner as usize]);
                mesh.normals[normal as usize] = (b - a).cross(c - a).normalize_or_zero();
            }
        }
    }
    mesh.normals.iter_mut().filter(|normal| **normal == DVec3::ZERO).for_each(|normal| *normal = DVec3::Z);
}

/// The signed volume between a face's triangles and `apex`.
fn volume(mesh: &Mesh, face: usize, apex: DVec3) -> f64 {
    let of_triangle = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| mesh.positions[corner as usize] - apex);
        a.dot(b.cross(c)) / 6.0
    };
    mesh.triangles[mesh.surfaces[face].clone()].iter().map(of_triangle).sum()
}

/// Turns faces over as need be, and adds up the volume.
fn orient(brep: &Brep, uses: &[Vec<(usize, bool)>], part: &mut PartMesh) {
    let is_facets = |face: usize| matches!(brep.faces[face].surface, FaceSurface::Facets(_));
    let (mut turned, mut shell_of) = (vec![false; brep.faces.len()], vec![usize::MAX; brep.faces.len()]);
    let edges_of = |face: usize| brep.faces[face].loops.iter().flatten().map(|coedge| &uses[coedge.edge]);
    for start in (0..brep.faces.len()).filter(|&face| !is_facets(face)) {
        let Some(&[corner, ..]) = part.mesh.triangles[part.mesh.surfaces[start].clone()].first() else { continue };
        if shell_of[start] != usize::MAX {
            continue;
        }
        let (mut shell, mut next) = (vec![start], 0);
        shell_of[start] = start;
        while let Some(&face) = shell.get(next) {
            next += 1;
            for uses in edges_of(face) {
                if let [(a, a_forward), (b, b_forward)] = uses[..]
                    && let other = a + b - face
                    && (a == face || b == face)
                    && shell_of[other] == usize::MAX
                {
                    (shell_of[other], turned[other]) = (start, turned[face] != (a_forward == b_forward));
                    shell.push(other);
                }
            }
        }
        let is_paired =
            |uses: &Vec<(usize, bool)>| uses.iter().filter(|used| shell_of[used.0] == start).count() % 2 == 0;
        let is_closed = shell.iter().all(|&face| edges_of(face).all(is_paired));
        let sign = |face: usize| if turned[face] { -1.0 } else { 1.0 };
        let apex = part.mesh.positions[corner as usize];
        let enclosed: f64 = shell.iter().map(|&face| sign(face) * volume(&part.mesh, face, apex)).sum();
        let agreement: f64 = shell.iter().map(|&face| sign(face)).sum();
        let wanted = if brep.faces[start].void { -1.0 } else { 1.0 };
        // An open shell keeps the side that most of its faces have in the file.
        if if is_closed { enclosed * wanted < 0.0 } else { agreement < 0.0 } {
            shell.iter().for_each(|&face| turned[face] = !turned[face]);
        }
        part.volume += if is_closed { wanted * enclosed.abs() } else { 0.0 };
    }
    let mesh = &mut part.mesh;
    for range in mesh.surfaces.iter().zip(&turned).filter(|(_, turned)| **turned).map(|(range, _)| range) {
        let normals = mesh.triangle_normals[range.clone()].as_flattened();
        if let Some((&first, &last)) = normals.iter().min().zip(normals.iter().max()) {
            mesh.normals[first as usize..=last as usize].iter_mut().for_each(|normal| *normal = -*normal);
        }
        mesh.triangles[range.clone()]
            .iter_mut()
            .chain(&mut mesh.triangle_normals[range.clone()])
            .for_each(|corners| corners.reverse());
    }
}

/// Adds the volume of the ready-made triangles, if they are closed.
fn measure_facets(brep: &Brep, part: &mut PartMesh) {
    let faces = (0..brep.faces.len()).filter(|&face| matches!(brep.faces[face].surface, FaceSurface::Facets(_)));
    let triangles = faces.clone().flat_map(|face| &part.mesh.triangles[part.mesh.surfaces[face].clone()]);
    if defects(triangles.flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect())[0] == 0 {
        part.volume += faces.map(|face| volume(&part.mesh, face, part.mesh.positions[0])).sum::<f64>().abs();
    }
}

/// How many pairs of points are joined more often one way than the other, and how many more than twice.
fn defects(sides: Vec<[u32; 2]>) -> [usize; 2] {
    // The two points in order, and then the direction, in one word that sorts quickly.
    let key =
        |[from, to]: [u32; 2]| u64::from(from.min(to)) << 33 | u64::from(from.max(to)) << 1 | u64::from(from < to);
    let mut keys: Vec<u64> = sides.into_iter().map(key).collect();
    keys.sort_unstable();
    keys.chunk_by(|a, b| a >> 1 == b >> 1).fold([0; 2], |[open, crowded], same| {
        let rising = same.iter().filter(|&key| key & 1 == 1).count();
        [open + usize::from(2 * rising != same.len()), crowded + usize::from(same.len() > 2)]
    })
}
