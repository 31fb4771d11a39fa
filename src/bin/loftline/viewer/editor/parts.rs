//! The faces and edges of parts under the pointer.
//!
//! The renderer's meshes follow the view and stay with it, so each part gets a mesh of its own for this, made once in
//! the background. A part can be pointed at as soon as it has one.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use loftline::glam::{DVec2, DVec3, DVec4};
use loftline::solid::{Assembly, Instance, Part, PartMesh};
use loftline::spline::{BSpline, Bounds};

use super::Editor;
use super::sight::{Ball, Sight, hull_with_center};
use crate::viewer::model::{Element, PartSelection};

/// The tolerance of a part's mesh, as a share of its size.
const TOLERANCE: f64 = 3e-4;

/// How near the pointer must come to an edge, in pixels.
const EDGE_REACH: f64 = 5.0;

/// A point is hidden only if it is this many tolerances and this many pixels behind a face, since the mesh can pass in
/// front of the face's own edges.
const BEHIND: f64 = 3.0;

/// A part's mesh, with a ball around it and around each face and edge, all in its own space.
pub struct PartShape {
    pub meshed: PartMesh,
    tolerance: f64,
    ball: Ball,
    faces: Vec<Ball>,
    edges: Vec<Ball>,
}

impl PartShape {
    fn of(part: &Part) -> Self {
        let tolerance = TOLERANCE * part.bounds().map_or(0.0, |bounds| bounds.size().length());
        // A part that cannot be meshed is reported when it is drawn, and its edges can still be pointed at.
        let meshed = part.mesh(tolerance).unwrap_or_default();
        let ball = Ball::around(part.edges().flat_map(BSpline::points).chain(&meshed.mesh.positions).copied());
        let edges = part.edges().map(|edge| Ball::around(hull_with_center(edge))).collect();
        let mut shape = Self { meshed, tolerance, ball, faces: Vec::new(), edges };
        shape.faces =
            (0..shape.meshed.mesh.surfaces.len()).map(|face| Ball::around(shape.triangles(face).flatten())).collect();
        shape
    }

    pub fn triangles(&self, face: usize) -> impl Iterator<Item = [DVec3; 3]> {
        let mesh = &self.meshed.mesh;
        mesh.triangles[mesh.surfaces[face].clone()].iter().map(|corners| corners.map(|it| mesh.positions[it as usize]))
    }

    /// The sides of a face's triangles that lie on its border.
    fn border(&self, face: usize) -> Vec<[DVec3; 2]> {
        let mesh = &self.meshed.mesh;
        let triangles = &mesh.triangles[mesh.surfaces.get(face).cloned().unwrap_or_default()];
        let sides: HashSet<_> = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        let single = sides.iter().filter(|&&[a, b]| !sides.contains(&[b, a]));
        single.map(|side| side.map(|end| mesh.positions[end as usize])).collect()
    }
}

#[derive(Default)]
pub struct PartShapes {
    instances: Vec<Instance>,
    shapes: Arc<Vec<OnceLock<PartShape>>>,
}

impl PartShapes {
    pub fn of(assembly: &Arc<Assembly>) -> Self {
        let shapes = Arc::new(Vec::from_iter(assembly.parts().iter().map(|_| OnceLock::new())));
        let (wanted, source) = (Arc::downgrade(&shapes), Arc::clone(assembly));
        if !assembly.is_empty() {
            let mut indices = 0..shapes.len();
            crate::platform::spawn_steps("Preparing the parts", move || {
                let make = |(shapes, index): (Arc<Vec<OnceLock<_>>>, usize)| {
                    shapes[index].get_or_init(|| PartShape::of(&source.parts()[index]));
                };
                wanted.upgrade().zip(indices.next()).map(make).is_some()
            });
        }
        Self { instances: assembly.instances(), shapes }
    }

    pub fn is_ready(&self) -> bool {
        self.shapes.last().is_none_or(|shape| shape.get().is_some())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartHit {
    pub what: PartSelection,
    pub point: DVec3,
    /// The normal there, if the face is a plane.
    pub normal: Option<DVec3>,
    /// How far the mesh may be from the face.
    error: f64,
}

fn placed(ball: Ball, instance: &Instance) -> Ball {
    Ball { center: instance.scene_from_part.transform_point3(ball.center), radius: ball.radius * instance.scale() }
}

impl Editor {
    pub(super) fn meshed_instances(&self) -> impl Iterator<Item = (&Instance, &PartShape)> {
        let PartShapes { instances, shapes } = &self.sets.part_shapes;
        // The shapes catch up with the document at the end of a frame.
        let shown = instances.iter().filter(|_| self.sets.holds(self.document.assembly()));
        shown.filter_map(|instance| Some((instance, shapes[instance.part].get()?)))
    }

    fn instances_near(&self, sight: &Sight) -> impl Iterator<Item = (&Instance, &PartShape)> {
        let drawn = self.meshed_instances().take_while(|_| self.sets.parts_draw_edges());
        let near = drawn.filter(move |(instance, shape)| sight.passes(placed(shape.ball, instance)));
        near.filter(|(instance, _)| self.document.is_node_visible(instance.node))
    }

    /// The parts that a node places, itself or through those in it.
    pub fn instances_in(&self, node: usize) -> impl Iterator<Item = (&Instance, &PartShape)> {
        self.meshed_instances().filter(move |(instance, _)| self.document.lineage(instance.node).any(|it| it == node))
    }

    pub(super) fn edges_near(&self, sight: &Sight) -> impl Iterator<Item = (PartSelection, BSpline)> {
        self.instances_near(sight).flat_map(move |(instance, shape)| {
            let edges = self.document.assembly().parts()[instance.part].edges().zip(&shape.edges).enumerate();
            edges.filter(move |(_, (_, ball))| sight.passes(placed(**ball, instance))).filter_map(
                |(index, (edge, _))| {
                    let what = PartSelection { node: instance.node, element: Element::Edge(index) };
                    Some((what, edge.transformed(&instance.scene_from_part).ok()?))
                },
            )
        })
    }

    /// The plane that the parts are cut by. Their edges alone are shown whole.
    pub fn section_plane(&self) -> Option<DVec4> {
        self.parts.section.filter(|_| self.sets.is_shaded()).map(|section| section.plane())
    }

    fn is_cut_away(&self, point: DVec3) -> bool {
        self.section_plane().is_some_and(|plane| plane.dot(point.extend(1.0)) < 0.0)
    }

    /// The nearest face at `pixel`. The cut that a section makes through a solid stands for the whole part.
    pub(super) fn face_at(&self, pixel: DVec2) -> Option<PartHit> {
        let (sight, mut nearest) = (Sight::new(&self.navigation, pixel, 1.0), None::<(PartHit, bool)>);
        for (instance, shape) in self.instances_near(&sight).take_while(|_| self.sets.is_shaded()) {
            let (map, part) = (instance.scene_from_part, &self.document.assembly().parts()[instance.part]);
            for face in (0..shape.faces.len()).filter(|&face| sight.passes(placed(shape.faces[face], instance))) {
                for [a, b, c] in shape.triangles(face).map(|corners| corners.map(|it| map.transform_point3(it))) {
                    let Some(point) = sight.crossing([a, b, c]).filter(|&point| !self.is_cut_away(point)) else {
                        continue;
                    };
                    let normal = (b - a).cross(c - a).normalize_or_zero() * map.matrix3.determinant().signum();
                    let is_within = shape.meshed.volume > 0.0 && normal.dot(sight.direction) > 0.0;
                    let error = shape.tolerance * instance.scale();
                    // Where two parts touch, the sight leaves one before it enters the other.
                    let depth = |point, is_within| sight.depth(point) - if is_within { error } else { 0.0 };
                    let is_within = is_within && self.parts.section.is_some();
                    if nearest.is_none_or(|(hit, was)| depth(point, is_within) < depth(hit.point, was)) {
                        let what = PartSelection { node: instance.node, element: Element::Face(face) };
                        let normal = (part.faces()[face].kind() == "plane").then_some(normal);
                        nearest = Some((PartHit { what, point, normal, error }, is_within));
                    }
                }
            }
        }
        let (hit, is_within) = nearest?;
        let Some(plane) = self.section_plane().filter(|_| is_within) else {
            return Some(hit);
        };
        let point = sight.at(-plane.dot(sight.at(0.0).extend(1.0)) / plane.truncate().dot(sight.direction));
        let cut = PartHit {
            what: PartSelection { element: Element::Whole, ..hit.what },
            point,
            normal: Some(-plane.truncate()),
            ..hit
        };
        Some(if sight.depth(point) <= sight.depth(hit.point) { cut } else { hit })
    }

    /// Whether a part hides `point`, or the section has taken it away.
    pub(super) fn is_behind_parts(&self, point: DVec3) -> bool {
        let view = &self.navigation;
        let hides =
            |hit: PartHit| (hit.point - point).dot(view.toward_eye()) > BEHIND * (hit.error + view.pixel_size(point));
        self.is_cut_away(point) || view.pixel(point).and_then(|pixel| self.face_at(pixel)).is_some_and(hides)
    }

    /// The edge, or else the face, at `pixel`.
    pub fn pick_part(&self, pixel: DVec2) -> Option<PartHit> {
        let sight = Sight::new(&self.navigation, pixel, EDGE_REACH);
        let near = self.edges_near(&sight).filter(|(_, edge)| sight.may_touch(edge.points().iter().copied()));
        let measured = near.filter_map(|(what, edge)| {
            let point = edge.eval(sight.nearest_on(&edge)?).ok()?;
            Some((
                self.navigation.pixel(point)?.distance(sight.pixel),
                PartHit { what, point, normal: None, error: 0.0 },
            ))
        });
        let mut edges: Vec<_> = measured.filter(|&(distance, _)| distance <= EDGE_REACH).collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        edges
            .into_iter()
            .map(|(_, hit)| hit)
            .find(|hit| !self.is_behind_parts(hit.point))
            .or_else(|| self.face_at(pixel))
    }

    /// The lines that mark something of a part: an edge, the border of a face, or all its edges.
    pub fn part_outlines(&self, PartSelection { node, element }: PartSelection) -> impl Iterator<Item = BSpline> {
        let own =
            self.instances_in(node).filter(move |(instance, _)| element == Element::Whole || instance.node == node);
        own.flat_map(move |(instance, shape)| {
            let mut edges = self.document.assembly().parts()[instance.part].edges();
            let lines: Vec<_> = match element {
                Element::Whole => edges.cloned().collect(),
                Element::Edge(index) => edges.nth(index).into_iter().cloned().collect(),
                Element::Face(face) => {
                    shape.border(face).into_iter().filter_map(|[a, b]| BSpline::line(a, b).ok()).collect()
                }
            };
            lines.into_iter().filter_map(|line| line.transformed(&instance.scene_from_part).ok())
        })
    }

    /// A box around the parts in a node.
    pub fn part_bounds(&self, node: usize) -> Option<Bounds> {
        Bounds::of(self.instances_in(node).flat_map(|(instance, shape)| {
            shape.meshed.mesh.positions.iter().map(|&point| instance.scene_from_part.transform_point3(point))
        }))
    }
}
