//! The facts about a file's parts and the tree that places them.

use std::collections::BTreeMap;

use loftline::solid::{Assembly, Part, PartMesh};
use rayon::prelude::*;
use serde::Serialize;

/// Areas and volumes are those of a mesh whose tolerance is this share of the part's size.
const MEASURING_SHARE: f64 = 1e-5;

#[derive(Serialize)]
pub struct PartFacts<'a> {
    pub index: usize,
    pub name: Option<&'a str>,
    pub instances: usize,
    pub faces: usize,
    /// How many faces lie on each kind of surface.
    pub surfaces: BTreeMap<&'static str, usize>,
    pub edges: usize,
    /// The rest is unknown if the part cannot be meshed.
    pub closed: Option<bool>,
    /// Of its first instance, in the scene's units.
    pub area: Option<f64>,
    pub volume: Option<f64>,
    pub gap: Option<f64>,
    pub faults: Vec<String>,
}

#[derive(Serialize)]
pub struct NodeFacts<'a> {
    pub name: Option<&'a str>,
    pub parent: Option<usize>,
    pub part: Option<usize>,
}

#[derive(Default, Serialize)]
pub struct AssemblyFacts<'a> {
    pub parts: Vec<PartFacts<'a>>,
    pub nodes: Vec<NodeFacts<'a>>,
    /// Of all the instances together.
    pub faces: usize,
    pub area: f64,
    pub volume: f64,
}

impl<'a> AssemblyFacts<'a> {
    pub fn new(assembly: &'a Assembly) -> Self {
        let mut scales = vec![Vec::new(); assembly.parts().len()];
        assembly.instances().iter().for_each(|instance| scales[instance.part].push(instance.scale()));
        let parts = assembly.parts().par_iter().zip(&scales).enumerate();
        let parts = parts.map(|(index, (part, scales))| PartFacts::new(index, part, scales)).collect();
        let nodes = assembly.nodes().iter();
        let nodes = nodes.map(|node| NodeFacts { name: node.name.as_deref(), parent: node.parent, part: node.part });
        let mut facts = Self { parts, nodes: nodes.collect(), ..Self::default() };
        for (part, scales) in facts.parts.iter().zip(&scales) {
            for ratio in scales.iter().map(|scale| scale / scales[0]) {
                facts.faces += part.faces;
                facts.area += part.area.unwrap_or(0.0) * ratio.powi(2);
                facts.volume += part.volume.unwrap_or(0.0) * ratio.powi(3);
            }
        }
        facts
    }
}

impl<'a> PartFacts<'a> {
    fn new(index: usize, part: &'a Part, scales: &[f64]) -> Self {
        let (mut surfaces, scale) = (BTreeMap::new(), scales.first().copied().unwrap_or(1.0));
        part.faces().iter().for_each(|face| *surfaces.entry(face.kind()).or_default() += 1);
        let meshed = part.mesh(MEASURING_SHARE * part.bounds().map_or(1.0, |bounds| bounds.size().length()));
        let measure =
            |of: fn(&PartMesh) -> f64, power: i32| meshed.as_ref().ok().map(|own| of(own) * scale.powi(power));
        Self {
            index,
            name: part.name.as_deref(),
            instances: scales.len(),
            faces: part.faces().len(),
            surfaces,
            edges: part.edges().len(),
            closed: meshed.as_ref().ok().map(|own| own.mesh.border_edges == 0 && !own.mesh.triangles.is_empty()),
            area: measure(|own| own.area, 2),
            volume: measure(|own| own.volume, 3),
            gap: measure(|own| own.gap, 1),
            faults: match &meshed {
                Ok(own) => own.faults.iter().map(ToString::to_string).collect(),
                Err(error) => vec![format!("it cannot be measured: {error}")],
            },
        }
    }
}
