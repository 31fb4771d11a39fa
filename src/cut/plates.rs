//! The outlines of solids that are plates: a flat top, a flat bottom, and walls square to both.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use glam::{DAffine3, DQuat, DVec2, DVec3};
use rayon::prelude::*;

use super::boxes::{BoxTree, Extent};
use super::sets::DisjointSets;
use super::{CutError, JobOptions};
use crate::limits::MAX_EXPANDED_POINTS;
use crate::scene::{Curve, Mesh, Scene};
use crate::solid::{Instance, Part, PartMesh};
use crate::spline::Bounds;

/// The normals are those of a mesh whose tolerance is this share of the part's size. They are the surfaces' own.
const MESH_SHARE: f64 = 1e-3;

/// How far a face may lean, in radians, and a flat one be off its level, as a share of the plate's size.
const LEAN: f64 = 1e-4;

/// Between plates that have to be laid out, in millimetres.
const SPACING: f64 = 5.0;

/// What a curve takes in memory besides its control points, in control points.
const CURVE_OVERHEAD: usize = 8;

/// One body of a part.
struct Plate {
    normal: DVec3,
    /// Those round its top, each with the face that it bounds.
    edges: Vec<(usize, usize)>,
    /// How many of its faces could not be meshed. Without normals, one of its top passes for a wall.
    faults: usize,
}

/// The outlines of every plate, seen from above and in the scene's units, of which one is `unit` millimetres.
pub(super) fn outlines(
    scene: &Scene,
    options: &JobOptions,
    unit: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Curve>, CutError> {
    if scene.free_surfaces().any(|surface| options.chooses(surface.layer.as_deref())) {
        return Err(CutError::NeedsSection("it has surfaces, which are no plates".to_owned()));
    }
    let (parts, nodes) = (scene.assembly.parts(), scene.assembly.nodes());
    let plates = parts.par_iter().map(plates).collect::<Result<Vec<_>, _>>()?;
    let instances = scene.assembly.instances();
    let size = |(part, plates): (&Part, &Option<Vec<Plate>>)| {
        let edges = plates.iter().flatten().flat_map(|plate| &plate.edges);
        edges.map(|&(edge, _)| part.brep.edges[edge].curve.points().len() + CURVE_OVERHEAD).sum()
    };
    let sizes: Vec<usize> = parts.iter().zip(&plates).map(size).collect();
    if instances.iter().map(|instance| sizes[instance.part]).fold(0, usize::saturating_add) > MAX_EXPANDED_POINTS {
        return Err(CutError::TooMany { things: "control points", limit: MAX_EXPANDED_POINTS });
    }
    let (mut laid, mut are_in_place) = (Vec::new(), true);
    for instance in instances {
        let (part, node) = (&parts[instance.part], &nodes[instance.node]);
        let layer = |face: usize| part.faces()[face].layer.clone().or(node.layer.clone());
        let Some(plates) = &plates[instance.part] else {
            if (0..part.faces().len()).any(|face| options.chooses(layer(face).as_deref())) {
                let name = part.name.as_ref().map_or("its part".to_owned(), |name| format!("the part {name:?}"));
                return Err(CutError::NeedsSection(format!(
                    "{name} is not a plate of one thickness with square edges"
                )));
            }
            continue;
        };
        for plate in plates {
            let (flat_from_part, lies_flat) = laid_flat(plate, instance);
            let curves = plate.edges.iter().map(|&(edge, face)| {
                let mut curve = Curve::from(part.brep.edges[edge].curve.transformed(&flat_from_part)?);
                (curve.name, curve.layer) = (part.name.clone(), layer(face));
                Ok(curve)
            });
            let curves = curves.collect::<Result<Vec<_>, CutError>>()?;
            laid.extend(
                curves.iter().map(|curve| curve.spline().bounds()).reduce(Bounds::union).map(|bounds| (bounds, curves)),
            );
            are_in_place &= lies_flat;
        }
    }
    let faults: usize = plates.iter().flatten().flatten().map(|plate| plate.faults).sum();
    if faults > 0 {
        warnings.push(format!(
            "faces that could not be meshed may be missing from the outlines: {faults}; `loftline mesh` names them"
        ));
    }
    if laid.len() > 1 && (!are_in_place || any_overlap(&laid)) {
        warnings.push(format!(
            "its {} plates do not lie side by side, so they are laid out in rows, {SPACING} mm apart",
            laid.len()
        ));
        lay_out(&mut laid, SPACING / unit)?;
    }
    Ok(laid.into_iter().flat_map(|(_, curves)| curves).collect())
}

/// The bodies of a part, or `None` unless all are plates.
fn plates(part: &Part) -> Result<Option<Vec<Plate>>, CutError> {
    let (brep, mut bodies) = (&*part.brep, DisjointSets::new(part.faces().len()));
    let edges_of = |face: usize| brep.faces[face].loops.iter().flatten().map(|coedge| coedge.edge);
    let mut first_faces = vec![None; brep.edges.len()];
    for face in 0..brep.faces.len() {
        edges_of(face).for_each(|edge| _ = bodies.unite(face, *first_faces[edge].get_or_insert(face)));
    }
    let Some(size) = Some(brep.rough_size()).filter(|&size| size > 0.0) else { return Ok(None) };
    let PartMesh { mesh, faults, .. } = part.mesh(MESH_SHARE * size)?;
    let faulty = BTreeSet::from_iter(faults.iter().map(|fault| fault.face));
    let plate = |faces: Vec<usize>| {
        let (normal, top) = top_of(&mesh, &faces)?;
        // An edge between two faces of the top is no part of the outline.
        let mut uses = BTreeMap::<usize, Vec<usize>>::new();
        top.into_iter().for_each(|face| edges_of(face).for_each(|edge| uses.entry(edge).or_default().push(face)));
        let edges: Vec<_> =
            uses.into_iter().filter(|(_, faces)| faces.len() == 1).map(|(edge, faces)| (edge, faces[0])).collect();
        let faults = faces.iter().filter(|face| faulty.contains(face)).count();
        (!edges.is_empty()).then_some(Plate { normal, edges, faults })
    };
    Ok(bodies.members().into_iter().filter(|faces| !faces.is_empty()).map(plate).collect())
}

/// The direction in which a body is the thinnest plate, and the faces of its top.
fn top_of(mesh: &Mesh, faces: &[usize]) -> Option<(DVec3, Vec<usize>)> {
    let normals = |face: usize| {
        mesh.triangle_normals[mesh.surfaces[face].clone()].iter().flatten().map(|&normal| mesh.normals[normal as usize])
    };
    let points = |face: usize| {
        mesh.triangles[mesh.surfaces[face].clone()].iter().flatten().map(|&point| mesh.positions[point as usize])
    };
    let is_flat = |face: usize, up: DVec3| normals(face).all(|normal| normal.cross(up).length() <= LEAN);
    let size = Bounds::of(faces.iter().flat_map(|&face| points(face)))?.size().length();
    let mut tried: Vec<DVec3> = Vec::new();
    let plates = faces.iter().filter_map(|&candidate| {
        let up = normals(candidate).next().filter(|&up| is_flat(candidate, up))?;
        let is_wall = |face: usize| normals(face).all(|normal| normal.dot(up).abs() <= LEAN);
        if tried.iter().any(|other| other.cross(up).length() <= LEAN)
            || !faces.iter().all(|&face| is_wall(face) || is_flat(face, up))
        {
            return None;
        }
        tried.push(up);
        let heights = |face: usize| points(face).map(|point| point.dot(up));
        let all = faces.iter().flat_map(|&face| heights(face));
        let [bottom, top] =
            all.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| [low.min(height), high.max(height)]);
        let is_at = |face: usize, level: f64| heights(face).all(|height| (height - level).abs() <= LEAN * size);
        let flats: Vec<usize> = faces.iter().copied().filter(|&face| !is_wall(face)).collect();
        // A rod is longer than it is wide, and a step or a pocket has a face between the two levels.
        let is_plate = 2.0 * (top - bottom).powi(2) <= size * size
            && flats.iter().all(|&face| is_at(face, top) || is_at(face, bottom));
        let level = if is_at(candidate, top) { top } else { bottom };
        is_plate.then(|| {
            (
                top - bottom - LEAN * size * up.z.abs(),
                up,
                flats.into_iter().filter(|&face| is_at(face, level)).collect(),
            )
        })
    });
    plates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, up, top)| (up, top))
}

/// The map that lays a placed plate in the plane z = 0, and whether it lay flat already.
fn laid_flat(plate: &Plate, instance: Instance) -> (DAffine3, bool) {
    let (across, along) = plate.normal.any_orthonormal_pair();
    let [across, along] = [across, along].map(|axis| instance.scene_from_part.transform_vector3(axis));
    let normal = across.cross(along).normalize_or(DVec3::Z);
    let normal = normal * normal[normal.abs().max_position()].signum();
    let lies_flat = normal.truncate().length() <= LEAN;
    let turn = if lies_flat { DQuat::IDENTITY } else { DQuat::from_rotation_arc(normal, DVec3::Z) };
    (DAffine3::from_scale(DVec3::new(1.0, 1.0, 0.0)) * DAffine3::from_quat(turn) * instance.scene_from_part, lies_flat)
}

fn any_overlap(laid: &[(Bounds, Vec<Curve>)]) -> bool {
    let extent = |(bounds, _): &(Bounds, _)| {
        Extent::around([bounds.min.truncate(), bounds.max.truncate()], -LEAN * bounds.size().length())
    };
    let tree = BoxTree::new(laid.iter().map(extent));
    laid.iter().map(extent).enumerate().any(|(index, own)| {
        let is_other = |other| if other == index { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        tree.search(|other| own.meets(other), is_other).is_break()
    })
}

/// In rows that make about a square, the tallest first.
fn lay_out(laid: &mut [(Bounds, Vec<Curve>)], spacing: f64) -> Result<(), CutError> {
    laid.sort_by(|a, b| b.0.size().y.total_cmp(&a.0.size().y));
    let room = |bounds: &Bounds| bounds.size().truncate() + spacing;
    let width = laid.iter().map(|(bounds, _)| room(bounds).element_product()).sum::<f64>().sqrt();
    let (mut corner, mut next_row) = (DVec2::ZERO, 0.0_f64);
    for (bounds, curves) in laid {
        if corner.x >= width {
            corner = DVec2::new(0.0, next_row);
        }
        let shift = DAffine3::from_translation(corner.extend(0.0) - bounds.min);
        curves.iter_mut().try_for_each(|curve| curve.transform(&shift))?;
        (next_row, corner.x) = (next_row.max(corner.y + room(bounds).y), corner.x + room(bounds).x);
    }
    Ok(())
}
