//! The constrained Delaunay triangulation of a face's polygons and seeds, by `spade`.

use glam::DVec2;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::Failure;
use super::outline::Node;
use super::seeds::crossings;

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// A half-edge's twin where it has none.
pub(super) const BORDER: u32 = u32::MAX;

/// Anticlockwise triangles. Half-edge 3 t + i runs from corner i of triangle t to the next.
#[derive(Default)]
pub(super) struct Triangles {
    /// The node at which each half-edge starts.
    pub starts: Vec<u32>,
    /// The half-edge that runs the other way.
    pub twins: Vec<u32>,
}

/// What is wrong with the polygons.
#[derive(Default)]
pub(super) struct Defects {
    /// The sides that cross others or lie on them, by their two points.
    pub crossing: Vec<[u32; 2]>,
    /// A point of each polygon that lies outside the first.
    pub stray: Vec<u32>,
}

/// Triangulates `nodes`, which are those of the `polygons` in order and then the seeds, with the plane stretched by
/// `scale`. Where sides cross, the triangles follow them as far as they can.
pub(super) fn triangulate(
    polygons: &[Vec<Node>],
    nodes: &[Node],
    scale: DVec2,
) -> Result<(Triangles, Defects), Failure> {
    // Powers of two keep points on the side of a line that they were on.
    let scale = (scale / scale.max_element()).map(|scale| scale.max(1e-12).log2().round().exp2());
    let place = |node: &Node| mitigate_underflow(Point2::from((node.at() * scale + 0.0).to_array()));
    let places: Vec<Point2<f64>> = nodes.iter().map(place).collect();
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_unstable_by(|&a, &b| {
        places[a].x.total_cmp(&places[b].x).then(places[a].y.total_cmp(&places[b].y)).then(a.cmp(&b))
    });
    // Nodes in one place are one vertex of the triangulation, for which the first stands.
    let (mut vertex_of, mut node_of) = (vec![0; nodes.len()], Vec::new());
    for same in order.chunk_by(|&a, &b| places[a] == places[b]) {
        same.iter().for_each(|&node| vertex_of[node] = node_of.len());
        node_of.push(same[0]);
    }

    let (mut all, mut first) = (Vec::new(), 0);
    for count in polygons.iter().map(Vec::len) {
        let ends = (0..count).map(|index| [vertex_of[first + index], vertex_of[first + (index + 1) % count]]);
        all.extend(ends.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]));
        first += count;
    }
    all.sort_unstable();
    let points_of = |side: [usize; 2]| side.map(|vertex| nodes[node_of[vertex]].vertex);
    // A side that is run twice has the face on both hands or on neither.
    let (mut sides, mut defects) = (Vec::with_capacity(all.len()), Defects::default());
    for same in all.chunk_by(|a, b| a == b) {
        if same.len() % 2 == 1 { sides.push(same[0]) } else { defects.crossing.push(points_of(same[0])) }
    }

    let mut refused = Vec::new();
    let vertices = node_of.iter().map(|&node| places[node]).collect();
    let delaunay = Delaunay::try_bulk_load_cdt(vertices, sides.clone(), |side| refused.push(side))
        .map_err(|_| Failure::Face("its edges have no finite parameters on its surface"))?;
    let handle = FixedVertexHandle::from_index;
    let mut is_whole = refused.is_empty() && delaunay.num_constraints() == sides.len();
    for &[a, b] in sides.iter().filter(|_| !refused.is_empty()) {
        if !delaunay.exists_constraint(handle(a), handle(b)) {
            let crossed = delaunay.get_conflicting_edges_between_vertices(handle(a), handle(b));
            let crossed = crossed.map(|edge| edge.vertices().map(|vertex| vertex.index()));
            defects.crossing.extend(crossed.chain([[a, b]]).map(points_of));
        }
    }

    let mut inside = vec![false; delaunay.num_all_faces()];
    if is_whole {
        is_whole = flood(&delaunay, &mut inside);
    }
    if !is_whole {
        let mut centers: Vec<_> = (delaunay.inner_faces())
            .map(|face| (DVec2::from(<[f64; 2]>::from(face.center())) / scale, face.index()))
            .collect();
        centers.sort_unstable_by(|a, b| a.0.y.total_cmp(&b.0.y));
        let levels: Vec<f64> = centers.iter().map(|center| center.0.y).collect();
        for ((center, face), line) in centers.into_iter().zip(crossings(polygons, &levels)) {
            inside[face] = line.partition_point(|&at| at < center.x) % 2 == 1;
        }
    }

    let mut triangles = Triangles::default();
    let mut half_edges = vec![BORDER; delaunay.num_directed_edges()];
    let kept = || delaunay.inner_faces().filter(|face| inside[face.index()]).flat_map(|face| face.adjacent_edges());
    for (index, edge) in kept().enumerate() {
        half_edges[edge.index()] = index as u32;
        triangles.starts.push(node_of[edge.from().index()] as u32);
    }
    triangles.twins.extend(kept().map(|edge| half_edges[edge.rev().index()]));
    if polygons.len() > 1 && defects.crossing.is_empty() {
        defects.stray = triangles.islands().into_iter().map(|node| nodes[node as usize].vertex).collect();
    }
    Ok((triangles, defects))
}

/// Marks the faces that an odd number of sides part from the outside. Returns whether every way there agrees.
fn flood(delaunay: &Delaunay, inside: &mut [bool]) -> bool {
    let mut seen = vec![false; inside.len()];
    seen[delaunay.outer_face().index()] = true;
    let mut pending: Vec<_> = delaunay.convex_hull().collect();
    while let Some(edge) = pending.pop() {
        let (across, is_inside) = (edge.rev(), inside[edge.face().index()] != edge.is_constraint_edge());
        let face = across.face().index();
        if !std::mem::replace(&mut seen[face], true) {
            inside[face] = is_inside;
            pending.extend([across.next(), across.prev()]);
        } else if inside[face] != is_inside {
            return false;
        }
    }
    true
}

impl Triangles {
    pub fn count(&self) -> usize {
        self.starts.len() / 3
    }

    pub fn corners(&self, triangle: usize) -> [usize; 3] {
        [0, 1, 2].map(|corner| self.starts[3 * triangle + corner] as usize)
    }

    /// A node of each connected set of triangles, if there are several.
    fn islands(&self) -> Vec<u32> {
        let (mut seen, mut islands) = (vec![false; self.count()], Vec::new());
        for start in 0..self.count() {
            if !seen[start] {
                islands.push(self.starts[3 * start]);
            }
            let mut pending = vec![start];
            while let Some(triangle) = pending.pop() {
                if !std::mem::replace(&mut seen[triangle], true) {
                    let twins = self.twins[3 * triangle..][..3].iter().filter(|&&twin| twin != BORDER);
                    pending.extend(twins.map(|&twin| twin as usize / 3));
                }
            }
        }
        if islands.len() > 1 { islands } else { Vec::new() }
    }
}
