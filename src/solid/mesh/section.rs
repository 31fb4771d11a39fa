//! Meshes and edges cut by a plane, with the cut through a solid filled.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::{DVec2, DVec3, DVec4};

use super::chart::Corner;
use super::outline::Node;
use super::triangulate::triangulate;
use crate::scene::Mesh;
use crate::spline::BSpline;

/// A curve's side of the plane is sampled this often for each span and degree.
const SAMPLES: usize = 8;

/// How far `point` is on the side of `plane` that is kept.
fn height(plane: DVec4, point: DVec3) -> f64 {
    plane.dot(point.extend(1.0))
}

/// Keeps what is on the positive side of `plane`, and adds the cut as one more surface. Returns the cut's outlines.
pub(crate) fn cut_mesh(mesh: &mut Mesh, plane: DVec4) -> Vec<Vec<DVec3>> {
    let heights: Vec<f64> = mesh.positions.iter().map(|&point| height(plane, point)).collect();
    let (triangles, triangle_normals) =
        (std::mem::take(&mut mesh.triangles), std::mem::take(&mut mesh.triangle_normals));
    let (mut crossings, mut lines) = (HashMap::new(), BTreeMap::<u32, Vec<u32>>::new());
    for face in 0..mesh.surfaces.len() {
        let first = mesh.triangles.len();
        for index in mesh.surfaces[face].clone() {
            // The corners of what is left, each a position and a normal, and where it leaves and enters the kept side.
            let (points, normals) = (triangles[index].map(|point| point as usize), triangle_normals[index]);
            let (mut kept, mut line) = (Vec::with_capacity(4), [None; 2]);
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let [here, there] = [from, to].map(|corner| heights[points[corner]]);
                if here > 0.0 {
                    kept.push((points[from] as u32, normals[from]));
                }
                if (here > 0.0) != (there > 0.0) {
                    let share = here / (here - there);
                    let point = *crossings
                        .entry([points[from].min(points[to]), points[from].max(points[to])])
                        .or_insert_with(|| {
                            mesh.positions.push(mesh.positions[points[from]].lerp(mesh.positions[points[to]], share));
                            mesh.positions.len() as u32 - 1
                        });
                    let [start, end] = [from, to].map(|corner| mesh.normals[normals[corner] as usize]);
                    kept.push((point, mesh.normals.len() as u32));
                    mesh.normals.push(start.lerp(end, share).normalize_or(start));
                    line[usize::from(here > 0.0)] = Some(point);
                }
            }
            for pair in kept.windows(2).skip(1) {
                mesh.triangles.push([kept[0].0, pair[0].0, pair[1].0]);
                mesh.triangle_normals.push([kept[0].1, pair[0].1, pair[1].1]);
            }
            if let [Some(enters), Some(leaves)] = line {
                lines.entry(enters).or_default().push(leaves);
            }
        }
        mesh.surfaces[face] = first..mesh.triangles.len();
    }
    let chains = chains(lines);
    fill(mesh, &chains, -plane.truncate().normalize());
    chains.iter().map(|chain| chain.iter().map(|&point| mesh.positions[point as usize]).collect()).collect()
}

/// The lines joined end to start. A closed chain repeats its first point.
fn chains(mut lines: BTreeMap<u32, Vec<u32>>) -> Vec<Vec<u32>> {
    let (mut starts, mut chains): (Vec<u32>, _) = (lines.keys().copied().collect(), Vec::new());
    // An open chain is followed from its head, since from anywhere else it would come in pieces.
    let reached: HashSet<u32> = lines.values().flatten().copied().collect();
    starts.sort_by_key(|start| reached.contains(start));
    for start in starts {
        let mut chain = vec![start];
        while let Some(next) = lines.get_mut(&chain[chain.len() - 1]).and_then(Vec::pop) {
            chain.push(next);
        }
        chains.extend(Some(chain).filter(|chain| chain.len() > 1));
    }
    chains
}

/// Fills the closed chains, facing along `normal`. A sheet's cut is open, and has no inside.
fn fill(mesh: &mut Mesh, chains: &[Vec<u32>], normal: DVec3) {
    let across = normal.any_orthonormal_vector();
    let node = |&vertex: &u32| {
        let point = mesh.positions[vertex as usize];
        let at = DVec2::new(point.dot(across), point.dot(normal.cross(across)));
        Node { corner: Corner { at, point, free_axis: None }, vertex, gap: 0.0 }
    };
    let closed = chains.iter().filter(|chain| chain.first() == chain.last());
    let polygons: Vec<Vec<Node>> = closed.map(|chain| chain[1..].iter().map(node).collect()).collect();
    let (nodes, first) = (polygons.concat(), mesh.triangles.len());
    if let Ok((triangles, _)) = triangulate(&polygons, &nodes, DVec2::ONE) {
        mesh.triangles
            .extend((0..triangles.count()).map(|index| triangles.corners(index).map(|node| nodes[node].vertex)));
    }
    mesh.triangle_normals.resize(mesh.triangles.len(), [mesh.normals.len() as u32; 3]);
    mesh.normals.push(normal);
    mesh.surfaces.push(first..mesh.triangles.len());
}

/// The pieces of `curve` on the positive side of `plane`.
pub(crate) fn cut_curve(curve: &BSpline, plane: DVec4) -> Vec<BSpline> {
    match curve.points().iter().filter(|&&point| height(plane, point) > 0.0).count() {
        0 => return Vec::new(),
        kept if kept == curve.points().len() => return vec![curve.clone()],
        _ => {}
    }
    let is_kept = |at: f64| curve.eval(at).is_ok_and(|point| height(plane, point) > 0.0);
    let ([start, end], knots, steps) = (curve.domain(), curve.knots(), SAMPLES * curve.degree());
    let along = |span: usize| {
        let [from, to] = [span, span + 1].map(|knot| knots.values()[knot]);
        (1..=steps).map(move |step| (from + (to - from) * step as f64 / steps as f64).min(to))
    };
    let (mut ends, mut last) = (Vec::from_iter(is_kept(start).then_some(start)), start);
    for sample in knots.spans().flat_map(along) {
        let (mut low, mut high, was_kept) = (std::mem::replace(&mut last, sample), sample, ends.len() % 2 == 1);
        if is_kept(sample) != was_kept {
            for _ in 0..f64::MANTISSA_DIGITS {
                let middle = low.midpoint(high);
                *if is_kept(middle) == was_kept { &mut low } else { &mut high } = middle;
            }
            ends.push(high);
        }
    }
    ends.push(end);
    ends.as_chunks().0.iter().filter_map(|&[from, to]| curve.trimmed(from, to).ok()).collect()
}
