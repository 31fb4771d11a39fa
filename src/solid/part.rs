//! The topology of one part: vertices, edges, loops and faces.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::assembly::compact;
use super::surface::FaceSurface;
use crate::scene::Color;
use crate::spline::{BSpline, Bounds};

/// A part's bounds are those of a mesh whose tolerance is this share of its size.
const BOUNDS_TOLERANCE: f64 = 1e-3;

/// The solids and sheets of one product, in a space of its own. Clones share the geometry.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its name, if it has one.
    pub name: Option<String>,
    pub(crate) brep: Arc<Brep>,
    samples: Arc<OnceLock<Vec<DVec3>>>,
}

/// A boundary representation. Every index in it is in range.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Brep {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
}

/// A curve between two vertices. Files round them apart, so the curve may miss its vertices and its faces a little.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub curve: BSpline,
    pub ends: [usize; 2],
}

/// One use of an edge in a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coedge {
    pub edge: usize,
    /// Whether the loop runs the way that the edge does.
    pub forward: bool,
}

/// The region of a surface that some loops of edges enclose.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    /// Its own colour, if it has one.
    pub color: Option<Color>,
    /// Its own layer, if that is not its node's.
    pub layer: Option<String>,
    /// The number of the entity that it was read from.
    pub entity: Option<u64>,
    pub(crate) surface: FaceSurface,
    /// Whether it faces against its surface's normal.
    pub(crate) reversed: bool,
    /// None at all on a whole sphere or torus.
    pub(crate) loops: Vec<Vec<Coedge>>,
    /// Whether each loop is known to have the face on its left, seen from the side that it faces. On a closed surface
    /// nothing else tells a disc from the rest; without it, the face is the disc.
    pub(crate) directed: bool,
    /// Whether it lines a cavity, so that its shell faces inward.
    pub(crate) void: bool,
}

impl Part {
    pub(crate) fn new(name: Option<String>, brep: Brep) -> Self {
        Self { name, brep: Arc::new(brep), samples: Arc::default() }
    }

    /// Its faces.
    #[must_use]
    pub fn faces(&self) -> &[Face] {
        &self.brep.faces
    }

    /// The curve of each edge, once however many faces meet there.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = &BSpline> {
        self.brep.edges.iter().map(|edge| &edge.curve)
    }

    /// A box that is tight to about a thousandth of the part's size, or `None` if it has no extent to measure.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.samples().iter().copied())
    }

    /// Points all over the part. Edges alone would miss the bulge of a dome.
    pub(super) fn samples(&self) -> &[DVec3] {
        // Not `get_or_init`: a thread that waits for the mesher's tasks may take up another call of this meanwhile.
        if let Some(samples) = self.samples.get() {
            return samples;
        }
        let meshed = self.mesh(BOUNDS_TOLERANCE * self.brep.rough_size()).map(|meshed| meshed.mesh.positions);
        let samples = meshed.ok().filter(|points| !points.is_empty()).unwrap_or_else(|| self.brep.vertices.clone());
        self.samples.get_or_init(|| samples)
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.brep == other.brep
    }
}

impl Brep {
    /// Removes the edges and vertices that no face uses.
    pub fn prune(&mut self) {
        let mut used = vec![false; self.edges.len()];
        self.faces.iter().flat_map(|face| face.loops.iter().flatten()).for_each(|coedge| used[coedge.edge] = true);
        let new_edges = compact(&mut self.edges, &used);
        for coedge in self.faces.iter_mut().flat_map(|face| face.loops.iter_mut().flatten()) {
            coedge.edge = new_edges[coedge.edge];
        }
        let mut used = vec![false; self.vertices.len()];
        self.edges.iter().flat_map(|edge| edge.ends).for_each(|end| used[end] = true);
        let new_vertices = compact(&mut self.vertices, &used);
        self.edges.iter_mut().flat_map(|edge| &mut edge.ends).for_each(|end| *end = new_vertices[*end]);
    }

    /// For each edge, the faces that use it, and whether forwards.
    pub fn uses(&self) -> Vec<Vec<(usize, bool)>> {
        let mut uses = vec![Vec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.loops.iter().flatten().for_each(|coedge| uses[coedge.edge].push((index, coedge.forward)));
        }
        uses
    }

    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [usize; 2] {
        let [start, end] = self.edges[coedge.edge].ends;
        if coedge.forward { [start, end] } else { [end, start] }
    }

    /// The control points of the edges of some loops, whose hull holds those edges.
    pub fn control_points<'a>(&'a self, loops: &'a [Vec<Coedge>]) -> impl Iterator<Item = DVec3> + Clone + 'a {
        loops.iter().flatten().flat_map(|coedge| self.edges[coedge.edge].curve.points()).copied()
    }

    /// The size to within a small factor, without meshing.
    pub fn rough_size(&self) -> f64 {
        let of_edges = Bounds::of(self.edges.iter().flat_map(|edge| edge.curve.points()).copied());
        let edgeless = self.faces.iter().filter(|face| face.loops.is_empty()).filter_map(|face| face.surface.hull());
        edgeless.chain(of_edges).reduce(Bounds::union).map_or(0.0, |bounds| bounds.size().length())
    }
}

impl Face {
    pub(crate) fn new(surface: FaceSurface, loops: Vec<Vec<Coedge>>) -> Self {
        Self { color: None, layer: None, entity: None, surface, reversed: false, loops, directed: false, void: false }
    }

    /// Makes it face the other way.
    pub(crate) fn turn_over(&mut self) {
        self.reversed = !self.reversed;
        self.loops.iter_mut().for_each(|coedges| Coedge::reverse_all(coedges));
    }

    /// The kind of surface that it lies on: `plane`, `cylinder`, `cone`, `sphere`, `torus`, `bspline`, `offset` or
    /// `triangles`. A swept surface is the one of these that it equals.
    #[must_use]
    pub fn kind(&self) -> &'static str {
        self.surface.kind()
    }
}

impl Coedge {
    pub fn reversed(self) -> Self {
        Self { forward: !self.forward, ..self }
    }

    /// Makes a run of coedges go the other way.
    pub fn reverse_all(coedges: &mut [Self]) {
        coedges.reverse();
        coedges.iter_mut().for_each(|coedge| *coedge = coedge.reversed());
    }
}
