//! Parts, and the tree that places them.

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::mesh::TriangleBudget;
use super::{Part, PartMesh};
use crate::mesh::MeshError;
use crate::scene::Color;
use crate::spline::Bounds;

/// Parts, each held once, and the tree of nodes that places them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assembly {
    pub(crate) parts: Vec<Part>,
    /// A parent comes before its children, and every index is in range.
    pub(crate) nodes: Vec<Node>,
}

/// One occurrence of a part or of a sub-assembly.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The layer that its part is on, if any.
    pub layer: Option<String>,
    /// The colour of its part's faces that have none of their own.
    pub color: Option<Color>,
    /// The earlier node that it lies in, or `None` at the top.
    pub parent: Option<usize>,
    /// Where it lies in that node, or in the scene.
    pub parent_from_node: DAffine3,
    /// The part that it shows, if it does more than gather other nodes.
    pub part: Option<usize>,
}

/// A part where one node puts it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The index of the node.
    pub node: usize,
    /// The index of the part.
    pub part: usize,
    /// The product of the placements above it.
    pub scene_from_part: DAffine3,
}

impl Assembly {
    /// The parts.
    #[must_use]
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The tree, with each parent before its children.
    #[must_use]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Whether it places no part.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.nodes.iter().all(|node| node.part.is_none())
    }

    /// Every placed part, in the order of the nodes.
    #[must_use]
    pub fn instances(&self) -> Vec<Instance> {
        let mut placements: Vec<DAffine3> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let own = node.parent_from_node;
            placements.push(node.parent.map_or(own, |parent| placements[parent] * own));
        }
        let placed = placements.into_iter().enumerate();
        placed
            .filter_map(|(node, at)| Some(Instance { node, part: self.nodes[node].part?, scene_from_part: at }))
            .collect()
    }

    /// A box around the placed parts, as tight as [`Part::bounds`].
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        let samples: Vec<_> = self.parts.par_iter().map(Part::samples).collect();
        let of_instance = |instance: Instance| {
            Bounds::of(samples[instance.part].iter().map(|&point| instance.scene_from_part.transform_point3(point)))
        };
        self.instances().into_par_iter().filter_map(of_instance).reduce_with(Bounds::union)
    }

    /// One mesh for each part, in the part's own space, fine enough to hold `tolerance` in the scene wherever it is
    /// placed. See [`Part::mesh`].
    pub fn mesh(&self, tolerance: f64) -> Result<Vec<PartMesh>, MeshError> {
        self.mesh_within(tolerance, &TriangleBudget::default())
    }

    pub(super) fn mesh_within(&self, tolerance: f64, budget: &TriangleBudget) -> Result<Vec<PartMesh>, MeshError> {
        let mut scales = vec![0.0_f64; self.parts.len()];
        for instance in self.instances() {
            scales[instance.part] = scales[instance.part].max(instance.scale());
        }
        let own_tolerance = |scale: f64| if scale > 0.0 { tolerance / scale } else { tolerance };
        self.parts
            .par_iter()
            .zip(scales)
            .map(|(part, scale)| part.mesh_within(own_tolerance(scale), None, budget))
            .collect()
    }

    /// Scales it about the scene's origin.
    pub(crate) fn scale(&mut self, factor: f64) {
        for node in self.nodes.iter_mut().filter(|node| node.parent.is_none()) {
            node.parent_from_node = DAffine3::from_scale(DVec3::splat(factor)) * node.parent_from_node;
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        let (parts, nodes) = (self.parts.len(), self.nodes.len());
        self.parts.extend(other.parts);
        self.nodes.extend(other.nodes.into_iter().map(|node| Node {
            parent: node.parent.map(|parent| parent + nodes),
            part: node.part.map(|part| part + parts),
            ..node
        }));
    }

    /// The layers that faces are on.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &str> {
        let of_nodes = self.nodes.iter().filter(|node| node.part.is_some()).map(|node| &node.layer);
        let of_faces = self.parts.iter().flat_map(Part::faces).map(|face| &face.layer);
        of_nodes.chain(of_faces).filter_map(Option::as_deref)
    }

    /// Keeps the faces on the layers that `keep` accepts. In a part whose faces have layers, those decide.
    pub(crate) fn retain_layers(&mut self, mut keep: impl FnMut(Option<&str>) -> bool) {
        let has_layers: Vec<bool> =
            self.parts.iter().map(|part| part.faces().iter().any(|face| face.layer.is_some())).collect();
        for (part, _) in self.parts.iter_mut().zip(&has_layers).filter(|(_, has_layers)| **has_layers) {
            let mut brep = (*part.brep).clone();
            brep.faces.retain(|face| keep(face.layer.as_deref()));
            brep.prune();
            *part = Part::new(part.name.take(), brep);
        }
        let is_left: Vec<bool> = self.parts.iter().map(|part| !part.faces().is_empty()).collect();
        self.retain(|node| {
            node.part.is_some_and(|part| if has_layers[part] { is_left[part] } else { keep(node.layer.as_deref()) })
        });
    }

    /// Keeps the instances whose nodes `keep` accepts, with the nodes above them and the parts that they show.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&Node) -> bool) {
        let (mut kept_nodes, mut kept_parts) = (vec![false; self.nodes.len()], vec![false; self.parts.len()]);
        for (index, node) in self.nodes.iter_mut().enumerate().rev() {
            node.part = node.part.filter(|_| keep(node));
            if let Some(part) = node.part {
                (kept_nodes[index], kept_parts[part]) = (true, true);
            }
            if let Some(parent) = node.parent {
                kept_nodes[parent] |= kept_nodes[index];
            }
        }
        let (new_nodes, new_parts) = (compact(&mut self.nodes, &kept_nodes), compact(&mut self.parts, &kept_parts));
        for node in &mut self.nodes {
            node.parent = node.parent.map(|parent| new_nodes[parent]);
            node.part = node.part.map(|part| new_parts[part]);
        }
    }
}

/// Removes the items that are not `kept`, and returns the new index of each of the others.
pub(super) fn compact<T>(items: &mut Vec<T>, kept: &[bool]) -> Vec<usize> {
    let mut flags = kept.iter();
    items.retain(|_| flags.next() == Some(&true));
    kept.iter().scan(0, |next, &is_kept| Some(std::mem::replace(next, *next + usize::from(is_kept)))).collect()
}

impl Instance {
    /// The most that its placement stretches a length. It is exact unless the placement shears, and never too small.
    #[must_use]
    pub fn scale(&self) -> f64 {
        // Gershgorin's bound on the largest eigenvalue of MᵀM.
        let matrix: DMat3 = self.scene_from_part.matrix3;
        ((matrix.transpose() * matrix).abs() * DVec3::ONE).max_element().sqrt()
    }
}
