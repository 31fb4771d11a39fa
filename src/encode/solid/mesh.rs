//! One mesh of a part, made for some views and laid out for `shaders/solid`.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DVec3, DVec4};

use super::screen::PartScreen;
use crate::mesh::MeshError;
use crate::scene::Color;
use crate::solid::{FaceFault, Part, cut_mesh};
use crate::spline::Bounds;
use crate::surface::Curvature;

/// Below this share of a part's size, a tolerance is held only where the part shows. The whole of a ball takes 80,000
/// triangles at this one.
const FINEST_WHOLE_SHARE: f64 = 2.5e-5;

/// The tolerance for the rest of such a part, as a share of its size.
const UNSEEN_SHARE: f64 = 1e-3;

/// The finest tolerance anywhere, as a share of a part's size and distance from its origin. Files have no more digits.
const FINEST_SHARE: f64 = 1e-10;

/// A part that is small on screen still keeps its shape, and saves meshing it again as the view comes nearer.
const COARSEST_SHARE: f64 = 4e-3;

/// A mesh that is this many times finer than it need be is replaced.
const MOST_EXCESS: f64 = 8.0;

/// The colour of the cut through a solid.
const CUT_COLOR: Color = Color::rgb(0xd9, 0x6c, 0x4f);

/// The least that a face's brightest channel may be. Light on black is black, which would hide a part's shape and edges.
const DARKEST: u8 = 0x58;

/// A face's colour, lightened with grey if it is too dark to be shaded.
pub(crate) fn shadable(Color([red, green, blue, _]): Color) -> Color {
    let lift = DARKEST.saturating_sub(red.max(green).max(blue));
    Color::rgb(red + lift, green + lift, blue + lift)
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct SolidVertex {
    pub position: [f32; 3],
    /// Zero takes the instance's.
    pub color: u32,
    pub normal: [f32; 3],
    /// A dividend and then a divisor, each the upper half of an `f32`.
    curvature: u32,
}

impl SolidVertex {
    pub fn curvature(&self) -> [f32; 2] {
        [self.curvature & 0xffff_0000, self.curvature << 16].map(f32::from_bits)
    }
}

fn pack_curvature(quotient: [f64; 2]) -> u32 {
    let [dividend, divisor] = quotient.map(|term| ((term as f32).clamp(-1e30, 1e30).to_bits() + 0x8000) >> 16);
    dividend << 16 | divisor
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct SolidInstance {
    pub clip_from_mesh: [[f32; 4]; 4],
    pub view_from_normal: [[f32; 4]; 3],
    pub color: u32,
    pub is_mirrored: u32,
    /// The length in the model of one unit of the mesh.
    pub size: f32,
    pub padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct SolidParams {
    /// The width of a silhouette, in clip space.
    pub silhouette_width: [f32; 2],
    pub silhouette_color: u32,
    pub wire_color: u32,
    pub wire_width: f32,
    pub padding: u32,
    pub analysis: [f32; 2],
}

/// What a mesh is made for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MeshRequest {
    /// It holds all over the part.
    pub tolerance: f64,
    /// A view in which a finer one holds.
    pub focus: Option<PartScreen>,
    /// The plane that cuts the part, in its own space.
    pub section: Option<DVec4>,
    /// What its vertices carry.
    pub curvature: Option<Curvature>,
}

impl MeshRequest {
    /// The request for a part within `bounds`, or `None` if it is out of sight.
    pub fn new(
        screen: &PartScreen,
        bounds: Bounds,
        section: Option<DVec4>,
        curvature: Option<Curvature>,
    ) -> Option<Self> {
        let (size, needed) = (bounds.size().length(), screen.within(bounds)?);
        Some(if needed < FINEST_WHOLE_SHARE * size {
            Self { tolerance: UNSEEN_SHARE * size, focus: Some(*screen), section, curvature }
        } else {
            Self { tolerance: needed.min(COARSEST_SHARE * size), focus: None, section, curvature }
        })
    }

    /// Whether a mesh that was made for this will do for `other`.
    pub fn serves(&self, other: &Self) -> bool {
        (self.focus, self.section) == (other.focus, other.section)
            && (other.curvature.is_none() || other.curvature == self.curvature)
            && (self.tolerance..=MOST_EXCESS * self.tolerance).contains(&other.tolerance)
    }
}

pub(crate) struct EncodedMesh {
    pub part_from_mesh: DAffine3,
    pub vertices: Vec<SolidVertex>,
    /// The triangles of curved faces come first, since only they have silhouettes.
    pub indices: Vec<u32>,
    pub curved_indices: u32,
    /// Round the cut, in the part's space.
    pub outlines: Vec<Vec<DVec3>>,
    pub faults: Vec<FaceFault>,
    /// What its vertices carry.
    pub curvature: Option<Curvature>,
}

impl EncodedMesh {
    pub fn new(part: &Part, bounds: Bounds, request: &MeshRequest) -> Result<Self, MeshError> {
        let finest = FINEST_SHARE * (bounds.size().length() + bounds.center().length());
        let tolerance = request.tolerance.max(finest);
        let (mut meshed, part_from_mesh) = match request.focus {
            Some(screen) => (
                part.mesh_in_focus(tolerance, Some(&|points| screen.among(points).max(finest)))?,
                screen.frame(bounds.center()),
            ),
            None => (part.mesh(tolerance)?, DAffine3::from_translation(bounds.center())),
        };
        let outlines = request.section.map_or_else(Vec::new, |plane| cut_mesh(&mut meshed.mesh, plane));
        let curvatures = request.curvature.map(|kind| part.curvatures(&meshed, tolerance, kind));
        let (mesh, from_part) = (&meshed.mesh, part_from_mesh.matrix3.transpose());
        let mut encoded = Self {
            part_from_mesh,
            vertices: Vec::new(),
            indices: Vec::new(),
            curved_indices: 0,
            outlines,
            faults: meshed.faults,
            curvature: request.curvature,
        };
        let mut known = HashMap::new();
        for are_curved in [true, false] {
            encoded.curved_indices = encoded.indices.len() as u32;
            for (index, range) in mesh.surfaces.iter().enumerate() {
                let face = part.faces().get(index);
                if face.is_some_and(|face| face.kind() != "plane") != are_curved {
                    continue;
                }
                let color = face
                    .map_or(Some(CUT_COLOR), |face| face.color)
                    .map_or(0, |color| u32::from_le_bytes(shadable(color).0));
                let corners = mesh.triangles[range.clone()]
                    .as_flattened()
                    .iter()
                    .zip(mesh.triangle_normals[range.clone()].as_flattened());
                for (&point, &normal) in corners {
                    encoded.indices.push(*known.entry((point, normal)).or_insert_with(|| {
                        let curvature = curvatures.as_ref().map_or(0, |all| pack_curvature(all[normal as usize]));
                        let [position, normal] = [
                            mesh.positions[point as usize] - part_from_mesh.translation,
                            mesh.normals[normal as usize],
                        ]
                        .map(|vector| (from_part * vector).as_vec3().to_array());
                        encoded.vertices.push(SolidVertex { position, color, normal, curvature });
                        encoded.vertices.len() as u32 - 1
                    }));
                }
            }
        }
        Ok(encoded)
    }
}

#[test]
fn the_shader_has_the_same_layout() {
    let source = include_str!("../../../shaders/solid/layout.wgsl");
    crate::encode::layout::assert_same_layout!(source,
        structs {
            SolidVertex { position color normal curvature }
            SolidInstance { clip_from_mesh view_from_normal color is_mirrored size padding }
            SolidParams { silhouette_width silhouette_color wire_color wire_width padding analysis }
        }
        constants {}
    );
}
