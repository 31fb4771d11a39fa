//! Faces: trimmed and bounded surfaces, which come loose and are sewn, and the faces of solids and shells.

use std::collections::HashMap;

use glam::DAffine3;

use super::face_surfaces::SurfaceEntity;
use super::kind;
use super::presentation::Presentations;
use super::reader::EntityReader;
use super::structure::{Links, SINGLE_PARENT_FORM};
use super::syntax::{DirectoryEntry, Parameters};
use crate::formats::cad::{Fault, close_loop};
use crate::formats::{ReadError, Report};
use crate::limits::MAX_NESTING;
use crate::scene::Color;
use crate::solid::{Brep, Builder, Coedge, Face, TRACING_COST, trace_on};
use crate::spline::BSpline;

/// What the entities above a face say about it.
#[derive(Clone, Copy, Default)]
struct Inherited {
    part_from_holder: DAffine3,
    color: Option<Color>,
    flipped: bool,
    void: bool,
    depth: usize,
}

/// Gathers the faces of one part.
pub(super) struct FaceReader<'r, 'a> {
    reader: &'r mut EntityReader<'a>,
    links: &'r [Links],
    looks: &'r Presentations,
    report: &'r mut Report,
    /// Whether B-spline surfaces that nothing trims are faces too.
    takes_whole: bool,
    builder: Builder,
    /// By list and number.
    vertices: HashMap<[i64; 2], usize>,
    edges: HashMap<(usize, usize), Result<Vec<Coedge>, Fault>>,
    /// The edges that the file has no curve in space for.
    unlisted: Vec<BSpline>,
}

impl<'r, 'a> FaceReader<'r, 'a> {
    pub(super) fn new(
        reader: &'r mut EntityReader<'a>,
        links: &'r [Links],
        looks: &'r Presentations,
        report: &'r mut Report,
        takes_whole: bool,
    ) -> Self {
        let (builder, vertices, edges, unlisted) = Default::default();
        Self { reader, links, looks, report, takes_whole, builder, vertices, edges, unlisted }
    }

    /// The part that `holder` is, or else that the `roots` make, and its edges that are no entities. The solids and
    /// subfigures below are parts of their own.
    pub(super) fn read(
        mut self,
        holder: Option<&'a DirectoryEntry>,
        roots: &[usize],
    ) -> Result<(Option<Brep>, Vec<BSpline>), ReadError> {
        let entries = self.reader.file.entries();
        let mut pending: Vec<_> = roots.iter().rev().map(|&root| (&entries[root], Inherited::default())).collect();
        if let Some(holder) = holder {
            let own = Inherited {
                color: self.looks.face_color(holder).filter(|_| holder.kind == kind::SOLID),
                ..Inherited::default()
            };
            self.push_members(holder, own, &mut pending);
        }
        while let Some((entry, inherited)) = pending.pop() {
            if let Err(fault) = self.visit(entry, inherited, &mut pending) {
                fault.settle(&kind::name(entry.kind), entry.place(), self.report)?;
            }
        }
        self.builder.sew();
        let mut brep = self.builder.finish();
        // A solid's level, like a subfigure's name, reaches its faces through its node.
        if holder.is_some() {
            brep.faces.iter_mut().for_each(|face| face.layer = None);
        }
        Ok((Some(brep).filter(|brep| !brep.faces.is_empty()), self.unlisted))
    }

    fn push_members(
        &mut self,
        holder: &DirectoryEntry,
        own: Inherited,
        pending: &mut Vec<(&'a DirectoryEntry, Inherited)>,
    ) {
        let links = &self.links[holder.index];
        for (position, &(member, _)) in links.children.iter().enumerate().rev() {
            let flipped = own.flipped != links.against.contains(&member);
            let void = own.void || holder.kind == kind::SOLID && position > 0;
            pending
                .push((&self.reader.file.entries()[member], Inherited { flipped, void, depth: own.depth + 1, ..own }));
        }
    }

    fn visit(
        &mut self,
        entry: &'a DirectoryEntry,
        mut own: Inherited,
        pending: &mut Vec<(&'a DirectoryEntry, Inherited)>,
    ) -> Result<(), Fault> {
        self.reader.budget.spend(1 + self.links[entry.index].children.len())?;
        // A damaged transform has been reported, and a cycle will be.
        let Ok(transform) = self.reader.transform(entry) else { return Ok(()) };
        if own.depth > MAX_NESTING {
            return Ok(());
        }
        let part_from_holder = own.part_from_holder;
        own.part_from_holder *= transform;
        own.color = self.looks.face_color(entry).or(own.color);
        let links = &self.links[entry.index];
        let is_whole =
            links.outlined.is_some_and(|surface| kind::is_spline_surface(self.reader.file.entries()[surface].kind))
                && links.children.is_empty()
                && links.faults.is_empty();
        let face = match entry.kind {
            _ if (is_whole || kind::is_spline_surface(entry.kind)) && !self.takes_whole => return Ok(()),
            kind::TRIMMED_SURFACE | kind::BOUNDED_SURFACE | kind::FACE => self.trimmed(entry, &mut own)?,
            kind::PLANE if entry.form == 1 => self.plane(&[entry], part_from_holder)?,
            kind::ASSOCIATIVITY if entry.form == SINGLE_PARENT_FORM && !links.children.is_empty() => {
                let members: Vec<_> = links.children.iter().map(|child| &self.reader.file.entries()[child.0]).collect();
                if members.iter().any(|member| member.kind != kind::PLANE) {
                    self.push_members(entry, own, pending);
                    return Ok(());
                }
                own.color = self.looks.face_color(members[0]).or(own.color);
                self.plane(&members, own.part_from_holder)?
            }
            kind::ASSOCIATIVITY | kind::SHELL => {
                self.push_members(entry, own, pending);
                return Ok(());
            }
            other if kind::has_sides(other) => {
                let surface = self.reader.surface(entry)?.transformed(part_from_holder)?;
                let outline =
                    self.outline(&surface, kind::is_spline_surface(other) || other == kind::OFFSET_SURFACE)?;
                surface.face(vec![outline])
            }
            _ => return Ok(()),
        };
        let mut face = Face {
            color: own.color,
            void: own.void,
            entity: Some(entry.number() as u64),
            layer: self.looks.of(entry).layer,
            ..face
        };
        if own.flipped {
            face.turn_over();
        }
        self.reader.budget.spend_on_copy(&face.surface)?;
        self.builder.face(face).map_err(Fault::invalid)
    }

    /// The loop along a surface's own sides.
    fn outline(&mut self, surface: &SurfaceEntity, is_unlisted: bool) -> Result<Vec<Coedge>, Fault> {
        let (whole, offset) =
            surface.whole.as_ref().ok_or_else(|| Fault::invalid("its surface has no sides of its own"))?;
        self.reader.budget.spend(whole.points().len())?;
        let first = self.builder.brep.edges.len();
        let coedges = self.builder.outline(whole, *offset).map_err(Fault::invalid)?;
        if is_unlisted {
            self.unlisted.extend(self.builder.brep.edges[first..].iter().map(|edge| edge.curve.clone()));
        }
        Ok(coedges)
    }

    /// A bounded plane, and the planes that are its holes.
    fn plane(&mut self, planes: &[&'a DirectoryEntry], part_from_holder: DAffine3) -> Result<Face, Fault> {
        let mut loops = Vec::new();
        for &plane in planes {
            let mut data = self.reader.parameters(plane)?;
            data.skip(4)?;
            let placement = part_from_holder * self.reader.transform(plane)?;
            let curves = self.curves(self.reader.pointer(plane, &mut data)?, placement)?;
            loops.push(self.closed(curves, plane)?);
        }
        Ok(self.reader.surface(planes[0])?.transformed(part_from_holder)?.face(loops))
    }

    fn trimmed(&mut self, entry: &'a DirectoryEntry, own: &mut Inherited) -> Result<Face, Fault> {
        let (data, placement) = (&mut self.reader.parameters(entry)?, own.part_from_holder);
        data.skip(usize::from(entry.kind == kind::BOUNDED_SURFACE))?;
        let base = self.reader.pointer(entry, data)?;
        own.color = own.color.or(self.looks.face_color(base));
        let surface = self.reader.surface(base)?.transformed(placement)?;
        let (mut loops, mut count, mut has_outer) = (Vec::new(), data.count()?, true);
        if entry.kind == kind::TRIMMED_SURFACE {
            let (is_trimmed, outer) = (std::mem::replace(&mut count, data.count()?) != 0, data.integer()?);
            loops.push(match outer {
                0 if !is_trimmed => self.outline(&surface, base.kind == kind::OFFSET_SURFACE)?,
                _ => self.boundary(self.reader.file.follow(entry, outer)?, &surface, placement)?,
            });
        } else if entry.kind == kind::FACE {
            has_outer = data.integer()? != 0;
        }
        for _ in 0..count {
            loops.push(self.boundary(self.reader.pointer(entry, data)?, &surface, placement)?);
        }
        Ok(Face { directed: !has_outer, ..surface.face(loops) })
    }

    /// A curve on a surface (142), a boundary (141) or a loop (508).
    fn boundary(
        &mut self,
        entry: &'a DirectoryEntry,
        surface: &SurfaceEntity,
        placement: DAffine3,
    ) -> Result<Vec<Coedge>, Fault> {
        let read = |this: &mut Self| {
            let (data, in_space) = (&mut this.reader.parameters(entry)?, placement * this.reader.transform(entry)?);
            let mut curves = Vec::new();
            match entry.kind {
                kind::LOOP => {
                    let coedges = this.read_loop(entry, data, placement)?;
                    return close_loop(&mut this.builder, coedges, entry.place(), this.report);
                }
                kind::CURVE_ON_SURFACE => {
                    data.skip(2)?;
                    curves = match (data.integer()?, data.integer()?) {
                        (drawn, 0) => this.traced(this.reader.file.follow(entry, drawn)?, surface)?,
                        (_, curve) => this.curves(this.reader.file.follow(entry, curve)?, in_space)?,
                    };
                }
                kind::BOUNDARY => {
                    data.skip(3)?;
                    for _ in 0..data.count()? {
                        let (curve, is_backwards, count) = (data.integer()?, data.integer()? == 2, data.count()?);
                        for drawn in data.repeat(count, Parameters::integer)?.into_iter().filter(|_| curve == 0) {
                            curves.extend(this.traced(this.reader.file.follow(entry, drawn)?, surface)?);
                        }
                        if curve != 0 {
                            let own = this.curves(this.reader.file.follow(entry, curve)?, in_space)?;
                            curves.extend(if is_backwards {
                                own.iter().rev().map(BSpline::reversed).collect()
                            } else {
                                own
                            });
                        }
                    }
                }
                _ => curves = this.curves(entry, placement)?,
            }
            this.closed(curves, entry)
        };
        read(self).map_err(|fault| fault.at(entry.place()))
    }

    fn closed(&mut self, curves: Vec<BSpline>, entry: &DirectoryEntry) -> Result<Vec<Coedge>, Fault> {
        let coedges = self.builder.loose_edges(curves)?;
        close_loop(&mut self.builder, coedges, entry.place(), self.report)
    }

    fn curves(&mut self, entry: &DirectoryEntry, placement: DAffine3) -> Result<Vec<BSpline>, Fault> {
        placed(self.reader.placed_curve(entry)?.splines(&mut self.reader.budget)?, placement)
    }

    /// The curves in space that a curve in a surface's parameters stands for.
    fn traced(&mut self, entry: &DirectoryEntry, surface: &SurfaceEntity) -> Result<Vec<BSpline>, Fault> {
        let point_at = surface
            .point_at
            .as_ref()
            .ok_or_else(|| Fault::Unread("boundary given only in parameter space".to_owned()))?;
        let mut curves = Vec::new();
        for drawn in self.curves(entry, DAffine3::IDENTITY)? {
            let curve = trace_on(&drawn, point_at.as_ref())?;
            self.reader.budget.spend(TRACING_COST * curve.points().len())?;
            curves.push(curve);
        }
        self.unlisted.extend(curves.iter().cloned());
        Ok(curves)
    }

    /// A damaged edge has been reported, and closing the loop bridges it.
    fn read_loop(
        &mut self,
        entry: &DirectoryEntry,
        data: &mut Parameters,
        placement: DAffine3,
    ) -> Result<Vec<Coedge>, Fault> {
        let mut coedges = Vec::new();
        for _ in 0..data.count()? {
            let (is_vertex, list, number) = (data.integer()? == 1, data.integer()?, data.integer()?);
            let (forward, drawn) = (data.integer()? != 0, data.count()?);
            data.skip(2 * drawn)?;
            if !is_vertex {
                let list = self.reader.follow_to(entry, list, kind::EDGE_LIST)?;
                let mut own = match self.edge(list, usize::try_from(number).unwrap_or(0).wrapping_sub(1), placement) {
                    Err(fault @ Fault::Fatal(_)) => return Err(fault),
                    read => read.unwrap_or_default(),
                };
                self.reader.budget.spend(own.len())?;
                if !forward {
                    Coedge::reverse_all(&mut own);
                }
                coedges.append(&mut own);
            }
        }
        Ok(coedges)
    }

    fn edge(&mut self, list: &DirectoryEntry, row: usize, placement: DAffine3) -> Result<Vec<Coedge>, Fault> {
        if let Some(known) = self.edges.get(&(list.index, row)) {
            return known.clone();
        }
        let read = |this: &mut Self| {
            let edge = this.links[list.index].rows.get(row).ok_or_else(|| Fault::invalid("there is no such edge"))?;
            let pieces = placed(this.reader.edge(list, edge)?, placement)?;
            let mut ends = [0; 2];
            for (end, key) in ends.iter_mut().zip([edge.start, edge.end]) {
                let point = placement.transform_point3(this.reader.vertex(list, key)?);
                *end = *this.vertices.entry(key).or_insert_with(|| this.builder.vertex(point));
            }
            Ok(this.builder.edges(pieces, ends)?)
        };
        let read = read(self);
        self.edges.insert((list.index, row), read.clone());
        read
    }
}

fn placed(curves: Vec<BSpline>, placement: DAffine3) -> Result<Vec<BSpline>, Fault> {
    if placement == DAffine3::IDENTITY {
        return Ok(curves);
    }
    Ok(curves.iter().map(|curve| curve.transformed(&placement)).collect::<Result<_, _>>()?)
}
