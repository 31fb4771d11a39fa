//! Faces with their loops, edges and vertices (ISO 10303-42), gathered into one part after another.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::curves::{Curves, vertex};
use super::placement::point;
use super::surfaces::{self, Surfaces};
use super::syntax::{Entity, Value};
use super::tessellated::{self, Coordinates};
use crate::formats::Report;
use crate::formats::cad::{Fault, close_loop};
use crate::scene::Color;
use crate::solid::{Brep, Builder, Coedge, Face, FaceSurface};
use crate::spline::{BSpline, Bounds};

/// An oriented edge may wrap another, but never this many.
const MOST_WRAPPINGS: usize = 8;

/// What the shells and solids above a face say about it.
#[derive(Clone, Copy, Default)]
pub(super) struct FaceContext {
    pub(super) color: Option<Color>,
    pub(super) flipped: bool,
    pub(super) void: bool,
}

/// The topology of the part that is being read.
#[derive(Default)]
pub(super) struct Topology {
    /// The factor from the lengths of the current representation to the part's.
    pub(super) scale: f64,
    builder: Builder,
    vertices: HashMap<usize, usize>,
    edges: HashMap<usize, Result<Vec<Coedge>, Fault>>,
    /// The sides of polygons, by their two vertices.
    lines: HashMap<[usize; 2], Coedge>,
}

/// The readers of geometry, which remember what they have read from part to part.
pub(super) struct GeometryReader<'a> {
    pub(super) curves: Curves,
    pub(super) surfaces: Surfaces,
    pub(super) coordinates: Coordinates,
    pub(super) report: &'a mut Report,
}

impl Topology {
    /// The part. If it comes both exactly and as triangles, the triangles are left out.
    pub(super) fn finish(mut self, report: &mut Report) -> Option<Brep> {
        let faces = &mut self.builder.brep.faces;
        let is_exact = |face: &Face| !matches!(face.surface, FaceSurface::Facets(_));
        if faces.iter().any(is_exact) && !faces.iter().all(is_exact) {
            faces.retain(is_exact);
            report.note("a part comes both as exact faces and as triangles, and the exact faces are used");
        }
        self.builder.sew();
        Some(self.builder.finish()).filter(|brep| !brep.faces.is_empty())
    }

    fn scaling(&self) -> DAffine3 {
        DAffine3::from_scale(DVec3::splat(self.scale))
    }

    /// The splines in the part's lengths.
    pub(super) fn scaled(&self, splines: Vec<BSpline>) -> Result<Vec<BSpline>, Fault> {
        if self.scale == 1.0 {
            return Ok(splines);
        }
        Ok(splines.iter().map(|spline| spline.transformed(&self.scaling())).collect::<Result<_, _>>()?)
    }

    /// The curves of an `EDGE_CURVE`, in the part's lengths.
    pub(super) fn edge_curves(&mut self, edge: Entity<'_>, curves: &mut Curves) -> Result<Vec<BSpline>, Fault> {
        let coedges = self.edge(edge, curves)?;
        Ok(coedges.iter().map(|coedge| self.builder.brep.edges[coedge.edge].curve.clone()).collect())
    }

    fn edge(&mut self, edge: Entity<'_>, curves: &mut Curves) -> Result<Vec<Coedge>, Fault> {
        if let Some(known) = self.edges.get(&edge.index()) {
            curves.budget.spend(known.as_ref().map_or(1, Vec::len))?;
            return known.clone();
        }
        let read = (|| {
            let pieces = self.scaled(curves.edge(edge)?)?;
            let [first, last] = edge.attributes("EDGE", 1)?;
            let ends = [self.vertex(first, vertex)?, self.vertex(last, vertex)?];
            Ok(self.builder.edges(pieces, ends)?)
        })();
        self.edges.insert(edge.index(), read.clone());
        read
    }

    fn vertex(&mut self, reference: Value<'_>, read: fn(Value<'_>) -> Result<DVec3, Fault>) -> Result<usize, Fault> {
        let key = reference.entity()?.index();
        if let Some(&known) = self.vertices.get(&key) {
            return Ok(known);
        }
        let index = self.builder.vertex(read(reference)? * self.scale);
        self.vertices.insert(key, index);
        Ok(index)
    }

    /// Adds any kind of face: one with bounds, a bounded surface, or triangles.
    pub(super) fn add_face(
        &mut self,
        entity: Entity<'_>,
        context: FaceContext,
        geometry: &mut GeometryReader<'_>,
    ) -> Result<(), Fault> {
        let mut face = if let Some(facets) = tessellated::facets(entity, &mut geometry.coordinates)? {
            Face::new(FaceSurface::Facets(facets.into()), Vec::new())
        } else if entity.is("CURVE_BOUNDED_SURFACE")
            || entity.is("RECTANGULAR_TRIMMED_SURFACE")
            || surfaces::is_spline(entity)
        {
            self.bounded_surface(entity, geometry)?
        } else {
            self.bounded_face(entity, geometry)?
        };
        if face.loops.iter().all(Vec::is_empty) && face.surface.hull().is_none() {
            return Err(Fault::Unread("face without edges".to_owned()));
        }
        face.surface = face.surface.transformed(&self.scaling()).map_err(Fault::invalid)?.0;
        geometry.curves.budget.spend_on_copy(&face.surface)?;
        if let (FaceSurface::Spline { spline, .. }, true) = (&face.surface, face.loops.iter().all(Vec::is_empty)) {
            // The builder will find its sides from the whole net.
            geometry.curves.budget.spend(spline.points().len())?;
        }
        if context.flipped {
            face.turn_over();
        }
        (face.color, face.void, face.entity) = (context.color, context.void, Some(entity.number()));
        self.builder.face(face).map_err(Fault::invalid)
    }

    /// The box of some loops, in the representation's lengths.
    fn extent(&self, loops: &[Vec<Coedge>]) -> Option<Bounds> {
        Bounds::of(self.builder.brep.control_points(loops).map(|point| point / self.scale))
    }

    fn bounded_surface(&mut self, entity: Entity<'_>, geometry: &mut GeometryReader<'_>) -> Result<Face, Fault> {
        let (mut loops, mut has_own_sides) = (Vec::new(), false);
        if let Ok([_, boundaries, implicit_outer]) = entity.read("CURVE_BOUNDED_SURFACE", 1) {
            has_own_sides = implicit_outer.boolean()?;
            for boundary in boundaries.list()? {
                let curves = self.scaled(geometry.curves.free(boundary.entity()?)?)?;
                let coedges = self.builder.loose_edges(curves)?;
                loops.push(close_loop(&mut self.builder, coedges, entity.place(), geometry.report)?);
            }
        }
        let (surface, reversed) = geometry.surfaces.read(entity, self.extent(&loops), &mut geometry.curves)?;
        if let (FaceSurface::Spline { spline, offset }, true) = (&surface, has_own_sides) {
            geometry.curves.budget.spend(spline.points().len())?;
            let spline = spline.transformed(&self.scaling()).map_err(Fault::invalid)?;
            loops.push(self.builder.outline(&spline, offset * self.scale).map_err(Fault::invalid)?);
        }
        Ok(Face { reversed, ..Face::new(surface, loops) })
    }

    fn bounded_face(&mut self, entity: Entity<'_>, geometry: &mut GeometryReader<'_>) -> Result<Face, Fault> {
        let (mut loops, mut is_damaged) = (Vec::new(), false);
        for bound in entity.attributes::<1>("FACE", 1)?[0].list()? {
            let [inner, forward] = bound.entity()?.attributes("FACE_BOUND", 1)?;
            let mut coedges = self.read_loop(inner.entity()?, &mut geometry.curves, &mut is_damaged)?;
            if !forward.boolean()? {
                Coedge::reverse_all(&mut coedges);
            }
            loops.push(close_loop(&mut self.builder, coedges, entity.place(), geometry.report)?);
        }
        if is_damaged && loops.iter().all(Vec::is_empty) {
            return Err(Fault::invalid("none of the face's edges could be read"));
        }
        if !(entity.is("ADVANCED_FACE") || entity.is("FACE_SURFACE")) {
            let plane = self.builder.plane_of(&loops).ok_or_else(|| Fault::invalid("the face has no area"))?;
            let surface = plane.transformed(&self.scaling().inverse()).map_err(Fault::invalid)?.0;
            return Ok(Face::new(surface, loops));
        }
        let [surface, same_sense] = entity.attributes("FACE_SURFACE", 2)?;
        let (surface, flipped) =
            geometry.surfaces.read(surface.entity()?, self.extent(&loops), &mut geometry.curves)?;
        // Writers disagree on which way the inner sheet of a torus faces.
        let directed = !matches!(surface, FaceSurface::Torus { major, minor, .. } if major != 0.0 && major < minor);
        Ok(Face { reversed: same_sense.boolean()? == flipped, directed, ..Face::new(surface, loops) })
    }

    /// A damaged edge is passed over here. The walk reports it, and closing the loop bridges it.
    fn read_loop(
        &mut self,
        entity: Entity<'_>,
        curves: &mut Curves,
        is_damaged: &mut bool,
    ) -> Result<Vec<Coedge>, Fault> {
        curves.budget.spend(entity.size())?;
        let mut coedges = Vec::new();
        if entity.is("POLY_LOOP") {
            let corners = entity.attributes::<1>("POLY_LOOP", 1)?[0].list()?;
            let corners: Vec<_> =
                corners.map(|corner| self.vertex(corner, |at| Ok(point(at)?))).collect::<Result<_, _>>()?;
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(from, to)| from != to) {
                coedges.push(self.line([from, to])?);
            }
        } else if !entity.is("VERTEX_LOOP") {
            for used in entity.attributes::<1>("PATH", 1)?[0].list()? {
                match self.oriented_edge(used, curves) {
                    Ok(mut own) => coedges.append(&mut own),
                    Err(fault @ Fault::Fatal(_)) => return Err(fault),
                    Err(_) => *is_damaged = true,
                }
            }
        }
        Ok(coedges)
    }

    fn oriented_edge(&mut self, reference: Value<'_>, curves: &mut Curves) -> Result<Vec<Coedge>, Fault> {
        let (mut edge, mut forward) = (reference.entity()?, true);
        for _ in 0..MOST_WRAPPINGS {
            if edge.is("EDGE_CURVE") {
                let mut coedges = self.edge(edge, curves)?;
                if !forward {
                    Coedge::reverse_all(&mut coedges);
                }
                return Ok(coedges);
            }
            let [inner, sense] = edge.attributes("ORIENTED_EDGE", 3)?;
            (edge, forward) = (inner.entity()?, forward == sense.boolean()?);
        }
        Err(Fault::invalid("its oriented edges lead to no edge"))
    }

    fn line(&mut self, [from, to]: [usize; 2]) -> Result<Coedge, Fault> {
        if let Some(known) = self.lines.get(&[to, from]) {
            return Ok(known.reversed());
        }
        let line = BSpline::line(self.builder.brep.vertices[from], self.builder.brep.vertices[to])?;
        let coedge = self.builder.edges(vec![line], [from, to])?[0];
        self.lines.insert([from, to], coedge);
        Ok(coedge)
    }
}
