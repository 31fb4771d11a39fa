//! From a backend's triangles to a welded mesh, with every vertex evaluated in `f64`.

use glam::DVec3;
use rayon::prelude::*;

use super::complex::CellComplex;
use super::orient::turned_surfaces;
use super::shells::Shells;
use super::stitch::Division;
use crate::scene::Mesh;
use crate::surface::{Curvature, LocalPatch};

/// Normals at one position that are closer than this, about a hundredth of a degree, count as one.
const SAME_NORMAL: f64 = 2e-4;

/// What makes vertices of different cells one vertex of the mesh.
#[derive(Clone, Copy)]
enum Identity {
    Own,
    /// An index among the nodes, followed by the runs' inner vertices.
    Shared(u32),
}

pub(crate) struct CellVertex {
    pub position: DVec3,
    /// `None` where the surface is pinched.
    pub normal: Option<DVec3>,
    /// For the side of its normal, or 0 if none was asked for.
    pub curvature: f32,
    identity: Identity,
    pub surface: u32,
}

/// The vertices that a division's triangles name, cell by cell.
pub(crate) fn vertices_of(complex: &CellComplex, division: &Division, kind: Option<Curvature>) -> Vec<CellVertex> {
    let (mut run_starts, mut shared_count) = (Vec::with_capacity(complex.runs.len()), complex.node_count() as u32);
    for run in &complex.runs {
        run_starts.push(shared_count);
        shared_count += run.most;
    }
    let cells = (0..complex.cells.len()).into_par_iter();
    cells.flat_map_iter(|cell| cell_vertices(complex, division, &run_starts, cell, kind)).collect()
}

pub(crate) fn assemble(complex: &CellComplex, division: Division) -> Mesh {
    let vertices = vertices_of(complex, &division, None);
    let corners = |triangle: &[u32; 3]| triangle.map(|corner| vertices[corner as usize].position);
    let triangles_of = |surface: usize| {
        let before = |surface| {
            division.triangles.partition_point(|each| (vertices[each[0] as usize].surface as usize) < surface)
        };
        &division.triangles[before(surface)..before(surface + 1)]
    };
    let shells = Shells::new(complex.topology);
    let turned = turned_surfaces(complex.topology, &shells, |surface| triangles_of(surface).iter().map(corners));

    let [border_edges, non_manifold_edges] = odd_edges(complex, &division);
    let mut builder = Builder {
        mesh: Mesh { border_edges, non_manifold_edges, doubled_patches: shells.doubled_patches, ..Mesh::default() },
        shared: vec![None; complex.node_count() + complex.runs.iter().map(|run| run.most as usize).sum::<usize>()],
        numbers: vec![None; vertices.len()],
    };
    for (surface, &is_turned) in turned.iter().enumerate() {
        let first = builder.mesh.triangles.len();
        for &[a, b, c] in triangles_of(surface) {
            builder.add(&vertices, if is_turned { [a, c, b] } else { [a, b, c] }, is_turned);
        }
        builder.mesh.surfaces.push(first..builder.mesh.triangles.len());
    }
    builder.mesh
}

/// A cell's vertices, in the order that the triangles number them.
fn cell_vertices(
    complex: &CellComplex,
    division: &Division,
    run_starts: &[u32],
    index: usize,
    kind: Option<Curvature>,
) -> Vec<CellVertex> {
    let (cell, [rows, columns]) = (&complex.cells[index], division.fill(complex, index).inner());
    let (patch, surface) = (LocalPatch::new(&cell.piece.patch, cell.piece.frame), cell.surface);
    let curvature = |at| kind.map_or(0.0, |kind| kind.of(patch.principal_curvatures(at)) as f32);
    let mut vertices = Vec::new();
    for (row, column) in (1..=rows).flat_map(|row| (1..=columns).map(move |column| (row, column))) {
        let at = [f64::from(row) / f64::from(rows + 1), f64::from(column) / f64::from(columns + 1)];
        let (position, normal) = patch.sample(at);
        vertices.push(CellVertex { position, normal, curvature: curvature(at), identity: Identity::Own, surface });
    }
    let links = complex.links_of(index..index + 1);
    for (link, &segments) in complex.links[links.clone()].iter().zip(&division.segments[links]) {
        let ends = complex.runs[link.run as usize].ends;
        for step in 0..=segments {
            let identity = Identity::Shared(match if link.reversed { segments - step } else { step } {
                0 => ends[0],
                along if along == segments || link.collapsed => ends[1],
                along => run_starts[link.run as usize] + along,
            });
            let at = link.side.parameters(link.share(step, segments));
            let (position, (_, normal)) = (complex.point(link, step, segments), patch.sample(at));
            vertices.push(CellVertex { position, normal, curvature: curvature(at), identity, surface });
        }
    }
    vertices
}

/// How many edges have only one triangle, and how many have more than two.
fn odd_edges(complex: &CellComplex, division: &Division) -> [usize; 2] {
    let mut runs = vec![(0_u32, 0); complex.runs.len()];
    for (link, &segments) in complex.links.iter().zip(&division.segments) {
        let (uses, edges) = &mut runs[link.run as usize];
        (*uses, *edges) = (*uses + 1, if link.collapsed { 0 } else { segments as usize });
    }
    [1..=1, 3..=u32::MAX].map(|counts| runs.iter().filter(|(uses, _)| counts.contains(uses)).map(|run| run.1).sum())
}

/// A vertex's position and normal in the mesh.
type Numbers = (u32, u32);

struct Builder {
    mesh: Mesh,
    /// By shared identity, with the latest normal there.
    shared: Vec<Option<Numbers>>,
    /// By vertex.
    numbers: Vec<Option<Numbers>>,
}

impl Builder {
    fn add(&mut self, vertices: &[CellVertex], triangle: [u32; 3], is_turned: bool) {
        let [a, b, c] = triangle.map(|corner| vertices[corner as usize].position);
        // A patch that is pinched inside has vertices that coincide. The triangles around such a one meet without it.
        if a == b || b == c || c == a {
            return;
        }
        let corners = triangle.map(|corner| {
            let vertex = &vertices[corner as usize];
            let numbers = self.numbers[corner as usize].unwrap_or_else(|| {
                let normal = vertex.normal.map(|normal| if is_turned { -normal } else { normal });
                self.number(vertex, normal.unwrap_or_else(|| (b - a).cross(c - a).normalize_or(DVec3::Z)))
            });
            *self.numbers[corner as usize].insert(numbers)
        });
        self.mesh.triangles.push(corners.map(|(position, _)| position));
        self.mesh.triangle_normals.push(corners.map(|(_, normal)| normal));
    }

    fn number(&mut self, vertex: &CellVertex, normal: DVec3) -> Numbers {
        let mut unshared = None;
        let known = match vertex.identity {
            Identity::Own => &mut unshared,
            Identity::Shared(index) => &mut self.shared[index as usize],
        };
        let Mesh { positions, normals, .. } = &mut self.mesh;
        let position = known.map_or_else(|| push(positions, vertex.position), |(position, _)| position);
        let same =
            known.map(|(_, known)| known).filter(|&known| normals[known as usize].distance(normal) < SAME_NORMAL);
        *known.insert((position, same.unwrap_or_else(|| push(normals, normal))))
    }
}

fn push(list: &mut Vec<DVec3>, item: DVec3) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}
