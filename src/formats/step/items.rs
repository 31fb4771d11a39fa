//! The walk from a representation's items down through solids, shells and sets to faces, edges and curves.

use std::f64::consts::{FRAC_PI_2, PI};

use super::colors::Colors;
use super::curves::{CurveKind, Curves};
use super::faces::{FaceContext, GeometryReader, Topology};
use super::placement::{frame, point};
use super::syntax::{Entity, Exchange, Value};
use super::{surfaces, tessellated};
use crate::formats::cad::{Component, Fault, Presentation, WorkBudget};
use crate::formats::{ReadError, Report, text};
use crate::scene::Color;
use crate::spline::BSpline;

/// What the walk does at an item.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ItemRole {
    /// Goes on to everything that it refers to.
    Container,
    /// Goes on to its list of boundaries, and not to its surface.
    Face,
    /// Goes on to its list of items, and not to the exact shape that they stand for.
    Tessellation,
    /// A face that lists no boundaries.
    Sheet,
    Polylines,
    Edge,
    Polygon,
    Curve,
    Mapped,
    /// Has no shape to lose.
    Shapeless,
}

impl ItemRole {
    pub(super) fn of(entity: Entity<'_>) -> Option<Self> {
        let role = entity.types().find_map(|name| match name {
            b"ORIENTED_EDGE" | b"SEAM_EDGE" | b"EDGE_LOOP" | b"FACE_BOUND" | b"FACE_OUTER_BOUND" => {
                Some(Self::Container)
            }
            b"PATH" | b"OPEN_PATH" | b"ORIENTED_PATH" | b"ORIENTED_FACE" => Some(Self::Container),
            b"CLOSED_SHELL" | b"OPEN_SHELL" | b"ORIENTED_CLOSED_SHELL" | b"ORIENTED_OPEN_SHELL" => {
                Some(Self::Container)
            }
            b"WIRE_SHELL" | b"CONNECTED_FACE_SET" | b"CONNECTED_EDGE_SET" => Some(Self::Container),
            b"MANIFOLD_SOLID_BREP" | b"BREP_WITH_VOIDS" | b"FACETED_BREP" => Some(Self::Container),
            b"SHELL_BASED_SURFACE_MODEL" | b"FACE_BASED_SURFACE_MODEL" => Some(Self::Container),
            b"SHELL_BASED_WIREFRAME_MODEL" | b"EDGE_BASED_WIREFRAME_MODEL" => Some(Self::Container),
            b"GEOMETRIC_SET" | b"GEOMETRIC_CURVE_SET" => Some(Self::Container),
            b"ADVANCED_FACE" | b"FACE_SURFACE" | b"FACE" | b"SUBFACE" | b"CURVE_BOUNDED_SURFACE" => Some(Self::Face),
            b"TESSELLATED_SOLID" | b"TESSELLATED_SHELL" | b"TESSELLATED_WIRE" | b"TESSELLATED_GEOMETRIC_SET" => {
                Some(Self::Tessellation)
            }
            b"TRIANGULATED_FACE" | b"COMPLEX_TRIANGULATED_FACE" | b"RECTANGULAR_TRIMMED_SURFACE" => Some(Self::Sheet),
            b"TRIANGULATED_SURFACE_SET" | b"COMPLEX_TRIANGULATED_SURFACE_SET" => Some(Self::Sheet),
            b"TESSELLATED_EDGE" | b"TESSELLATED_CONNECTING_EDGE" | b"TESSELLATED_CURVE_SET" => Some(Self::Polylines),
            b"TESSELLATED_VERTEX" | b"COORDINATES_LIST" => Some(Self::Shapeless),
            b"EDGE_CURVE" => Some(Self::Edge),
            b"POLY_LOOP" => Some(Self::Polygon),
            b"MAPPED_ITEM" => Some(Self::Mapped),
            b"AXIS2_PLACEMENT_3D" | b"AXIS2_PLACEMENT_2D" | b"AXIS1_PLACEMENT" | b"DIRECTION" => Some(Self::Shapeless),
            b"CARTESIAN_TRANSFORMATION_OPERATOR_3D" | b"CARTESIAN_TRANSFORMATION_OPERATOR_2D" => Some(Self::Shapeless),
            b"VERTEX_LOOP" | b"STYLED_ITEM" | b"OVER_RIDING_STYLED_ITEM" => Some(Self::Shapeless),
            b"DESCRIPTIVE_REPRESENTATION_ITEM" | b"MEASURE_REPRESENTATION_ITEM" => Some(Self::Shapeless),
            b"VALUE_REPRESENTATION_ITEM" => Some(Self::Shapeless),
            _ => None,
        });
        role.or_else(|| CurveKind::of(entity).map(|_| Self::Curve))
            .or_else(|| surfaces::is_spline(entity).then_some(Self::Sheet))
    }
}

/// What an item takes from those above it.
#[derive(Clone, Copy, Default)]
struct Inherited {
    curve_color: Option<Color>,
    face: FaceContext,
    /// Whether its curves are the edges of faces.
    is_edge: bool,
}

/// Collects the faces and curves of one part after another.
pub(super) struct ItemWalk<'a> {
    pub(super) geometry: GeometryReader<'a>,
    topology: Topology,
    colors: Colors,
    /// For each entity, the last round that met it, so that faces which share an edge give it once. 0 is none.
    met: Vec<usize>,
    round: usize,
}

impl<'a> ItemWalk<'a> {
    pub(super) fn new(file: &Exchange, budget: WorkBudget, report: &'a mut Report) -> Self {
        let (surfaces, coordinates) = Default::default();
        let geometry = GeometryReader { curves: Curves::new(budget), surfaces, coordinates, report };
        let met = vec![0; file.entities().len()];
        Self { geometry, topology: Topology::default(), colors: Colors::read(file), met, round: 1 }
    }

    /// Gives `part` the faces that have been gathered, and starts on the next.
    pub(super) fn finish_part(&mut self, part: &mut Component) {
        part.brep = std::mem::take(&mut self.topology).finish(self.geometry.report);
        self.round += 1;
    }

    /// Whether this is the current part's first meeting with `entity`.
    pub(super) fn meet(&mut self, entity: Entity<'_>) -> bool {
        std::mem::replace(&mut self.met[entity.index()], self.round) != self.round
    }

    pub(super) fn has_met(&self, entity: Entity<'_>) -> bool {
        self.met[entity.index()] != 0
    }

    /// Gathers what is under `item` for `part`, with its lengths times `scale`, and returns the mapped items there.
    /// `holder` is the representation that lists it.
    pub(super) fn gather<'f>(
        &mut self,
        (item, holder): (Entity<'f>, Option<Entity<'_>>),
        scale: f64,
        part: &mut Component,
    ) -> Result<Vec<Entity<'f>>, ReadError> {
        self.topology.scale = scale;
        let (mut mapped, mut top) = (Vec::new(), Inherited::default());
        top.face.color = holder.and_then(|holder| self.colors.of_faces.get(&holder.index()).copied());
        let mut pending = vec![(item, top)];
        while let Some((entity, mut own)) = pending.pop() {
            if !self.meet(entity) {
                continue;
            }
            own.curve_color = self.colors.of_curves.get(&entity.index()).copied().or(own.curve_color);
            own.face.color = self.colors.of_faces.get(&entity.index()).copied().or(own.face.color);
            let outcome = self.geometry.curves.budget.spend(entity.size()).and_then(|()| match ItemRole::of(entity) {
                Some(role @ (ItemRole::Container | ItemRole::Face | ItemRole::Tessellation)) => {
                    let members = self.members(entity, role);
                    own.face.flipped ^= turns_over(entity);
                    own.is_edge |=
                        role == ItemRole::Face || entity.is("TESSELLATED_SOLID") || entity.is("TESSELLATED_SHELL");
                    let outer = entity
                        .is("BREP_WITH_VOIDS")
                        .then(|| entity.attributes::<1>("MANIFOLD_SOLID_BREP", 1).ok()?[0].target());
                    for &member in members.iter().rev() {
                        let void =
                            own.face.void || outer.flatten().is_some_and(|outer| outer.index() != member.index());
                        pending.push((member, Inherited { face: FaceContext { void, ..own.face }, ..own }));
                    }
                    if role == ItemRole::Face {
                        if members.iter().all(|&bound| is_single_vertex(bound)) {
                            self.draw(entity, role, own, part)?;
                        }
                        self.topology.add_face(entity, own.face, &mut self.geometry)?;
                    }
                    Ok(())
                }
                Some(ItemRole::Sheet) => self.topology.add_face(entity, own.face, &mut self.geometry),
                Some(ItemRole::Mapped) => {
                    mapped.push(entity);
                    Ok(())
                }
                Some(ItemRole::Shapeless) => Ok(()),
                Some(role) => self.draw(entity, role, own, part),
                None => Err(Fault::Unread(entity.type_name())),
            });
            outcome.or_else(|fault| fault.settle(&entity.type_name(), entity.place(), self.geometry.report))?;
        }
        Ok(mapped)
    }

    fn draw(&mut self, entity: Entity<'_>, role: ItemRole, own: Inherited, part: &mut Component) -> Result<(), Fault> {
        let GeometryReader { curves, coordinates, .. } = &mut self.geometry;
        let splines = match role {
            ItemRole::Edge => self.topology.edge_curves(entity, curves)?,
            ItemRole::Face => self.topology.scaled(seams(entity)?)?,
            ItemRole::Polygon => {
                let corners = entity.attributes::<1>("POLY_LOOP", 1)?[0].list()?;
                self.topology.scaled(vec![BSpline::polyline(corners.map(point).collect::<Result<_, _>>()?, true)?])?
            }
            ItemRole::Polylines => self.topology.scaled(tessellated::polylines(entity, coordinates)?)?,
            _ => self.topology.scaled(curves.free(entity)?)?,
        };
        part.add_curves(
            splines,
            &Presentation { name: item_name(entity), layer: None, color: own.curve_color, is_edge: own.is_edge },
        );
        Ok(())
    }

    /// What a container or a face holds. Whatever is damaged there is reported, and the rest is kept.
    fn members<'f>(&mut self, entity: Entity<'f>, role: ItemRole) -> Vec<Entity<'f>> {
        let mut members = Vec::new();
        let mut faults = Vec::new();
        for value in entity.records().flat_map(|(_, attributes)| attributes) {
            let listed = value.list_if_any().into_iter().flatten();
            for member in listed.chain((role == ItemRole::Container && value.is_reference()).then_some(value)) {
                match member.entity() {
                    Ok(member) => members.push(member),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        if members.is_empty() && faults.is_empty() && role == ItemRole::Container && !has_list(entity) {
            faults.push(entity.error(format!("{} refers to nothing", entity.type_name())));
        }
        for fault in &faults {
            self.geometry.report.skip_invalid("reference", fault);
        }
        members
    }
}

/// Whether it is an oriented shell or face that faces against the one that it refers to.
fn turns_over(entity: Entity<'_>) -> bool {
    let owner =
        ["ORIENTED_CLOSED_SHELL", "ORIENTED_OPEN_SHELL", "ORIENTED_FACE"].into_iter().find(|name| entity.is(name));
    owner.and_then(|owner| entity.attributes::<2>(owner, 2).ok()?[1].boolean().ok()) == Some(false)
}

fn has_list(entity: Entity<'_>) -> bool {
    entity.records().flat_map(|(_, attributes)| attributes).any(|value| value.list_if_any().is_some())
}

/// Whether a face's bound is just a point, as on a whole sphere.
fn is_single_vertex(bound: Entity<'_>) -> bool {
    let inner = bound.attributes("FACE_BOUND", 1).ok().and_then(|[inner]: [Value<'_>; 1]| inner.target());
    inner.is_some_and(|inner| inner.is("VERTEX_LOOP"))
}

/// The curves along which a face without edges closes on itself, so that a ball or a ring is in the wireframe too.
fn seams(face: Entity<'_>) -> Result<Vec<BSpline>, Fault> {
    let surface = face.attributes("FACE_SURFACE", 2).ok().and_then(|[surface]: [Value<'_>; 1]| surface.target());
    let Some(surface) = surface.filter(|surface| surface.is("SPHERICAL_SURFACE") || surface.is("TOROIDAL_SURFACE"))
    else {
        return Ok(Vec::new());
    };
    let frame = frame(surface.attributes::<1>("ELEMENTARY_SURFACE", 1)?[0].entity()?)?;
    let (center, [x, y, z]) = (frame.translation, [frame.x_axis, frame.y_axis, frame.z_axis]);
    if let Ok([radius]) = surface.read("SPHERICAL_SURFACE", 2) {
        return Ok(vec![BSpline::ellipse_arc(center, x * radius.real()?, z * radius.real()?, -FRAC_PI_2, PI)?]);
    }
    let [major, minor] = surface.read("TOROIDAL_SURFACE", 2)?;
    let (major, minor) = (major.real()?, minor.real()?);
    let equator = BSpline::ellipse(center, x * (major + minor), y * (major + minor))?;
    Ok(vec![equator, BSpline::ellipse(center + x * major, x * minor, z * minor)?])
}

/// An item's own name, unless it is one of the placeholders that writers put there.
fn item_name(entity: Entity<'_>) -> Option<String> {
    let [name] = entity.attributes("REPRESENTATION_ITEM", 0).ok()?;
    text::name(&name.text()).filter(|name| !name.eq_ignore_ascii_case("none") && !name.starts_with('#'))
}
