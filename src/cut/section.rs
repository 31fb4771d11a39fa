//! Where a plane cuts through parts and surfaces.
//!
//! They are meshed, and the mesh's section is thinned into lines and arcs. A mesh is off along its normals, and where a
//! surface meets the plane at the angle a, that moves the section by 1 / sin a times as much. So the mesh is made again,
//! finer, if the first shows a shallow angle.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3, dvec2};

use super::CutError;
use crate::mesh::mesh;
use crate::scene::{Curve, Mesh, Move, Scene, angle};
use crate::solid::cut_mesh;
use crate::spline::{BSpline, Bounds, SplineError};
use crate::tessellate::arcs_along;

/// The share of the tolerance for the mesh. The rest is for thinning its section.
const MESH_SHARE: f64 = 0.45;

/// The sine that the first mesh is fine enough for,
const FIRST_SINE: f64 = 0.5;
/// and the least that a second is made for.
const LEAST_SINE: f64 = 0.1;

/// The plane is moved by this share of the scene's size, so that a face that lies in it is all on one side.
const NUDGE: f64 = 1e-9;

/// The section across `axis` at `height`, within `tolerance`. Both are in the scene's units, of which one is `unit`
/// millimetres.
pub(super) fn outlines(
    scene: &Scene,
    (axis, height): (usize, f64),
    [tolerance, unit]: [f64; 2],
    warnings: &mut Vec<String>,
) -> Result<Vec<Curve>, CutError> {
    let surfaces = scene.free_surfaces().map(|surface| surface.spline().bounds());
    let bounds = surfaces.chain(scene.assembly.bounds()).reduce(Bounds::union).ok_or(CutError::NoSolid)?;
    let nudge = NUDGE * bounds.min.abs().max(bounds.max.abs()).max_element();
    let plane = Plane { axis, height, nudge };
    let mut slices = plane.slice(scene, tolerance * MESH_SHARE * FIRST_SINE)?;
    if slices.sine < FIRST_SINE {
        slices = plane.slice(scene, tolerance * MESH_SHARE * (0.9 * slices.sine).max(LEAST_SINE))?;
    }
    if slices.sine < LEAST_SINE {
        warnings.push("the section grazes a surface, where it may be off by more than the tolerance".to_owned());
    }
    if slices.faults > 0 {
        warnings.push(format!(
            "faces that could not be meshed may leave gaps in the section: {}; `loftline mesh` names them",
            slices.faults
        ));
    }
    if slices.outlines.is_empty() {
        return Err(CutError::SectionMisses { least: bounds.min[axis] * unit, most: bounds.max[axis] * unit });
    }
    let curves = slices.outlines.into_iter().filter(|(points, _)| points.len() > 1).map(|(points, layer)| {
        let reach = tolerance * (1.0 - MESH_SHARE);
        let mut curve = Curve::from(match circle_along(&points, reach) {
            Some((center, radius)) => BSpline::circle(center.extend(0.0), radius)?,
            None => arcs_along(&points, reach).to_spline()?,
        });
        curve.layer = layer;
        Ok(curve)
    });
    Ok(curves.collect::<Result<_, SplineError>>()?)
}

struct Plane {
    axis: usize,
    height: f64,
    nudge: f64,
}

struct Slices {
    /// Each with its layer.
    outlines: Vec<(Vec<DVec2>, Option<String>)>,
    /// The least sine of the angle at which a curved surface meets the plane.
    sine: f64,
    faults: usize,
}

impl Plane {
    fn slice(&self, scene: &Scene, tolerance: f64) -> Result<Slices, CutError> {
        let mut slices = Slices { outlines: Vec::new(), sine: 1.0, faults: 0 };
        let mut layers = BTreeMap::<_, Vec<_>>::new();
        scene.free_surfaces().for_each(|surface| layers.entry(&surface.layer).or_default().push(surface.spline()));
        for (layer, surfaces) in layers {
            self.cut(&mesh(&surfaces, tolerance)?, DAffine3::IDENTITY, layer, &mut slices);
        }
        let meshes = scene.assembly.mesh(tolerance)?;
        for instance in scene.assembly.instances() {
            let (meshed, faces) = (&meshes[instance.part], scene.assembly.parts()[instance.part].faces());
            let layer = faces
                .iter()
                .find_map(|face| face.layer.clone())
                .or(scene.assembly.nodes()[instance.node].layer.clone());
            self.cut(&meshed.mesh, instance.scene_from_part, &layer, &mut slices);
            slices.faults += meshed.faults.len();
        }
        Ok(slices)
    }

    fn cut(&self, mesh: &Mesh, scene_from_mesh: DAffine3, layer: &Option<String>, slices: &mut Slices) {
        let positions: Vec<DVec3> =
            mesh.positions.iter().map(|&point| scene_from_mesh.transform_point3(point)).collect();
        // At the very top of a solid, the plane goes just below it.
        let reaches = |height: f64| {
            positions.iter().any(|point| point[self.axis] > height)
                && positions.iter().any(|point| point[self.axis] <= height)
        };
        let Some(height) =
            [self.height + self.nudge, self.height - self.nudge].into_iter().find(|&height| reaches(height))
        else {
            return;
        };
        let is_cut = |triangle: &[u32; 3]| {
            (1..3).contains(&triangle.iter().filter(|&&point| positions[point as usize][self.axis] > height).count())
        };
        let (triangles, triangle_normals): (Vec<_>, Vec<_>) =
            mesh.triangles.iter().zip(&mesh.triangle_normals).filter(|(triangle, _)| is_cut(triangle)).unzip();
        for normals in
            triangle_normals.iter().map(|corners: &[u32; 3]| corners.map(|normal| mesh.normals[normal as usize]))
        {
            // A plane's triangles are exact, at whatever angle.
            if !normals[0].abs_diff_eq(normals[1], NUDGE) || !normals[0].abs_diff_eq(normals[2], NUDGE) {
                let normal = scene_from_mesh.transform_vector3(normals.into_iter().sum()).normalize_or_zero();
                slices.sine = slices.sine.min(normal.cross(DVec3::AXES[self.axis]).length());
            }
        }
        let (normals, surfaces) = (mesh.normals.clone(), std::iter::once(0..triangles.len()).collect());
        let mut band = Mesh { positions, normals, triangles, triangle_normals, surfaces, ..Mesh::default() };
        let [right, up] = [[1, 2], [0, 2], [0, 1]][self.axis];
        for outline in cut_mesh(&mut band, DVec3::AXES[self.axis].extend(-height)) {
            let mut points: Vec<DVec2> = outline.iter().map(|point| dvec2(point[right], point[up])).collect();
            points.dedup();
            start_at_sharpest(&mut points);
            slices.outlines.push((points, layer.clone()));
        }
    }
}

/// The circle through three points of a closed outline, if the outline goes once round it and stays within `reach` of it.
fn circle_along(points: &[DVec2], reach: f64) -> Option<(DVec2, f64)> {
    let [start, middle, end] = [0, 1, 2].map(|third| points[third * (points.len() - 1) / 3]);
    let center = Move::through(start, middle, end)[1].center().filter(|_| points.last() == Some(&start))?;
    let (radius, lines) = (start.distance(center), points.array_windows().map(|&[from, to]| Move::line(from, to)));
    let turn: f64 = lines.clone().map(|line| angle(line.start - center, line.end - center)).sum();
    let is_near = |line: Move| line.end.distance(center) <= radius + reach && line.distance(center) >= radius - reach;
    ((turn.abs() / TAU).round() == 1.0 && radius > reach && lines.into_iter().all(is_near)).then_some((center, radius))
}

/// A closed outline would otherwise get a vertex in the middle of a side.
fn start_at_sharpest(points: &mut Vec<DVec2>) {
    let count = points.len() - 1;
    if count > 2 && points[0] == points[count] {
        points.pop();
        let turn = |index: usize| {
            let [before, at, after] = [index + count - 1, index, index + 1].map(|index| points[index % count]);
            (at - before).perp_dot(after - at).abs() / before.distance(after).max(f64::MIN_POSITIVE)
        };
        let sharpest = (0..count).max_by(|&a, &b| turn(a).total_cmp(&turn(b))).unwrap_or(0);
        points.rotate_left(sharpest);
        points.push(points[0]);
    }
}
