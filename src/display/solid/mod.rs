//! Parts that are kept for drawing, with meshes that follow the view.

mod refine;
mod sight;

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3, DVec4};
use rayon::prelude::*;

use super::{CurveSet, DeviceCopy, GpuError};
use crate::encode::curve::CurveId;
use crate::encode::instance::{InstanceId, Placement};
use crate::encode::solid::mesh::{EncodedMesh, MeshRequest, shadable};
use crate::scene::{Color, Curve, Style, Width};
use crate::solid::{Assembly, FaceFault, Instance, Part, cut_curve};
use crate::spline::{BSpline, Bounds};

/// The colour of faces that have none.
const FACE_COLOR: Color = Color::rgb(0xb4, 0xbc, 0xc6);

/// The colour of edges and silhouettes. They lie on shaded faces, so it suits any background.
pub(crate) const EDGE_COLOR: Color = Color::rgb(0x1c, 0x20, 0x26);

/// Their width in pixels.
pub(crate) const EDGE_WIDTH: f64 = 1.25;

/// A part's box is widened by this share of its size, since it comes from a coarse mesh.
const BOUNDS_MARGIN: f64 = 4e-3;

/// The parts of an [`Assembly`], ready to be drawn shaded, with their edges and silhouettes.
///
/// Each part has one mesh and one set of edges, which all its instances share. [`refine`](Self::refine) makes those
/// meshes fit a view. An instance that is far larger than the window gets one of its own, which is fine only where it
/// shows.
pub struct SolidSet {
    /// Each with a box that holds it.
    parts: Vec<(Part, Bounds)>,
    instances: Vec<SetInstance>,
    pub(crate) meshes: HashMap<MeshOwner, StoredMesh>,
    pub(crate) edges: CurveSet,
    section: Option<DVec4>,
    bounds: Option<Bounds>,
    job: Option<refine::Job>,
    /// Without threads: whether the last share of the meshes left some to make.
    has_shares_left: bool,
}

struct SetInstance {
    node: usize,
    part: usize,
    model_from_part: DAffine3,
    color: Color,
    is_visible: bool,
    /// The instance of its part's edges, which is hidden unless the section leaves it whole.
    edges: InstanceId,
    /// What the section leaves of its edges, if it cuts them.
    cut_edges: Vec<CurveId>,
    /// The edges of its cut.
    outlines: Vec<CurveId>,
}

/// Whose mesh it is, by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum MeshOwner {
    Part(usize),
    Instance(usize),
}

pub(crate) struct StoredMesh {
    request: MeshRequest,
    pub encoded: EncodedMesh,
    /// The vertices and the indices.
    pub buffers: DeviceCopy,
}

/// What a section leaves of an instance.
#[derive(Clone, Copy, PartialEq)]
enum Remains {
    Whole,
    /// With the plane in the part's space.
    Cut(DVec4),
    Nothing,
}

/// An instance that is to be drawn.
pub(crate) struct Shown {
    pub mesh: MeshOwner,
    pub model_from_part: DAffine3,
    pub bounds: Bounds,
    pub color: Color,
}

impl std::fmt::Debug for SolidSet {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("SolidSet");
        fields.field("parts", &self.parts.len()).field("instances", &self.instances.len()).finish_non_exhaustive()
    }
}

fn edge_style() -> Style {
    Style::default().with_color(EDGE_COLOR).with_width(Width::Pixels(EDGE_WIDTH))
}

impl SolidSet {
    /// The set of an assembly's parts. Only their edges show until it has been refined.
    pub fn of(assembly: &Assembly) -> Result<Self, GpuError> {
        let boxed = |part: &Part| {
            let Bounds { min, max } = part.bounds().unwrap_or(Bounds::at(DVec3::ZERO));
            let margin = BOUNDS_MARGIN * min.distance(max);
            (part.clone(), Bounds { min: min - margin, max: max + margin })
        };
        let mut edges = CurveSet::new();
        let object_of = |part: &Part| {
            let curves: Vec<_> = part.edges().map(|edge| Curve::from(edge.clone()).with_style(edge_style())).collect();
            edges.insert_object(&curves).map(|inserted| inserted.0)
        };
        let objects: Vec<_> = assembly.parts().iter().map(object_of).collect::<Result<_, _>>()?;
        let placed = |instance: Instance| {
            Ok(SetInstance {
                node: instance.node,
                part: instance.part,
                model_from_part: instance.scene_from_part,
                color: assembly.nodes()[instance.node].color.map_or(FACE_COLOR, shadable),
                is_visible: true,
                edges: edges.place(objects[instance.part], Placement::new(instance.scene_from_part))?,
                cut_edges: Vec::new(),
                outlines: Vec::new(),
            })
        };
        let instances = assembly.instances().into_iter().map(placed).collect::<Result<_, GpuError>>()?;
        let (parts, bounds) = (assembly.parts().par_iter().map(boxed).collect(), assembly.bounds());
        Ok(Self {
            parts,
            instances,
            meshes: HashMap::new(),
            edges,
            section: None,
            bounds,
            job: None,
            has_shares_left: false,
        })
    }

    /// Whether it places no part.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    /// A box around all its instances, for the near and far planes.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// Shows the instances whose nodes, by index in the assembly, `is_visible` accepts.
    pub fn set_visible_nodes(&mut self, is_visible: impl Fn(usize) -> bool) -> Result<(), GpuError> {
        for index in 0..self.instances.len() {
            let instance = &mut self.instances[index];
            if instance.is_visible != is_visible(instance.node) {
                instance.is_visible = !instance.is_visible;
                let mut curves = instance.cut_edges.iter().chain(&instance.outlines);
                curves.try_for_each(|&curve| self.edges.set_visible(curve, instance.is_visible))?;
                self.show_whole_edges(index)?;
            }
        }
        Ok(())
    }

    /// Cuts away every point p for which `plane.dot(p.extend(1.0))` is not positive, and fills the cut through solids.
    /// The faces follow at the next refinement.
    pub fn set_section(&mut self, plane: Option<DVec4>) -> Result<(), GpuError> {
        if plane.is_some_and(|plane| !plane.is_finite() || plane.truncate().try_normalize().is_none()) {
            return Err(GpuError::View("a section's plane must be finite and have a normal"));
        }
        if plane == self.section {
            return Ok(());
        }
        let before: Vec<_> = (0..self.instances.len()).map(|index| self.remains(index)).collect();
        self.section = plane;
        for (index, before) in before.into_iter().enumerate() {
            if self.remains(index) != before {
                self.cut_edges(index)?;
            }
        }
        Ok(())
    }

    /// The faces that are missing from its meshes or may be off, each with the index of its part.
    #[must_use]
    pub fn faults(&self) -> Vec<(usize, &FaceFault)> {
        let mut faults: Vec<_> = (self.meshes.iter())
            .flat_map(|(&owner, mesh)| mesh.encoded.faults.iter().map(move |fault| (self.part_of(owner), fault)))
            .collect();
        faults.sort_by_key(|(part, fault)| (*part, fault.face));
        faults.dedup_by_key(|(part, fault)| (*part, fault.face));
        faults
    }

    fn part_of(&self, owner: MeshOwner) -> usize {
        match owner {
            MeshOwner::Part(part) => part,
            MeshOwner::Instance(instance) => self.instances[instance].part,
        }
    }

    fn remains(&self, index: usize) -> Remains {
        let (Some(plane), instance) = (self.section, &self.instances[index]) else { return Remains::Whole };
        let plane = DMat4::from(instance.model_from_part).transpose() * plane;
        match self.parts[instance.part].1.corners().iter().filter(|corner| plane.dot(corner.extend(1.0)) > 0.0).count()
        {
            0 => Remains::Nothing,
            8 => Remains::Whole,
            _ => Remains::Cut(plane),
        }
    }

    fn show_whole_edges(&mut self, index: usize) -> Result<(), GpuError> {
        let SetInstance { edges, model_from_part, is_visible, .. } = self.instances[index];
        let is_shown = is_visible && self.remains(index) == Remains::Whole;
        self.edges.set_placement(edges, Placement::new(model_from_part).with_visible(is_shown))
    }

    fn cut_edges(&mut self, index: usize) -> Result<(), GpuError> {
        let part = self.parts[self.instances[index].part].0.clone();
        let curves = match self.remains(index) {
            Remains::Cut(plane) => part.edges().flat_map(|edge| cut_curve(edge, plane)).collect(),
            Remains::Whole | Remains::Nothing => Vec::new(),
        };
        self.show_whole_edges(index)?;
        self.replace_curves(index, |instance| &mut instance.cut_edges, curves)
    }

    /// Replaces one list of an instance's curves by `curves`, which are in its part's space.
    fn replace_curves(
        &mut self,
        index: usize,
        list: fn(&mut SetInstance) -> &mut Vec<CurveId>,
        curves: Vec<BSpline>,
    ) -> Result<(), GpuError> {
        let (instance, style) = (&mut self.instances[index], edge_style());
        list(instance).drain(..).try_for_each(|curve| self.edges.remove(curve))?;
        for curve in curves {
            let placed = curve.transformed(&instance.model_from_part);
            let id = self
                .edges
                .insert(&placed.map_err(|_| GpuError::View("a part lies past the limit on magnitudes"))?, &style)?;
            self.edges.set_visible(id, instance.is_visible)?;
            list(instance).push(id);
        }
        Ok(())
    }

    /// The instances that have a mesh to show, which is their own if they have one.
    pub(crate) fn shown(&self) -> impl Iterator<Item = Shown> {
        self.instances.iter().enumerate().filter_map(|(index, instance)| {
            let mesh = [MeshOwner::Instance(index), MeshOwner::Part(instance.part)]
                .into_iter()
                .find(|owner| self.meshes.contains_key(owner))?;
            let SetInstance { model_from_part, color, .. } = *instance;
            (instance.is_visible && self.remains(index) != Remains::Nothing).then_some(Shown {
                mesh,
                model_from_part,
                bounds: self.parts[instance.part].1,
                color,
            })
        })
    }
}

#[cfg(feature = "formats")]
#[test]
fn a_part_has_one_set_of_edges_however_often_it_is_placed() {
    let file = include_bytes!("../../../tests/cad/fixtures/flange.step");
    let mut assembly = crate::formats::read(file, "step", &Default::default()).unwrap().scene.assembly;
    let node = assembly.nodes[assembly.instances()[0].node].clone();
    let lifted = |step: u8| DAffine3::from_translation(DVec3::Z * 100.0 * f64::from(step));
    assembly.nodes = (0..9)
        .map(|step| crate::solid::Node { parent: None, parent_from_node: lifted(step), ..node.clone() })
        .collect();
    let (mut set, edges) = (SolidSet::of(&assembly).unwrap(), assembly.parts()[0].edges().len());
    assert_eq!(set.edges.len(), edges);
    assert!(set.edges.bounds().unwrap().max.z > 800.0);
    // Only the one that is cut gets edges of its own.
    set.set_section(Some(DVec4::new(0.0, 0.0, -1.0, 420.0))).unwrap();
    assert!((edges + 1..2 * edges).contains(&set.edges.len()));
}
