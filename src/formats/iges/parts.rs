//! Each entity that is drawn as a part, with its geometry and the entities that it holds.

use glam::{DAffine3, DVec3};

use super::faces::FaceReader;
use super::presentation::Presentations;
use super::reader::EntityReader;
use super::structure::{Links, Structure};
use super::surfaces::spline_surface;
use super::syntax::{DirectoryEntry, IgesFile};
use super::{global, kind};
use crate::formats::cad::{Component, Fault, Occurrence, OccurrenceColors, Presentation, WorkBudget, assemble};
use crate::formats::{Place, ReadError, Report};
use crate::scene::{Scene, Surface};

pub(super) fn read(file: &IgesFile<'_>, bytes: usize, report: &mut Report) -> Result<Scene, ReadError> {
    let (units, scale) = global::units(file.global(), report)?;
    let mut reader = EntityReader::new(file, WorkBudget::for_file(bytes));
    let Structure { links, roots, strays } = Structure::read(&mut reader)?;
    for kind in strays {
        report.skip(kind, 1);
    }
    let entries = file.entries();
    // Beside trimmed faces, a whole surface is also a face of the same skin.
    let has_trimmed = entries
        .iter()
        .zip(&links)
        .any(|(entry, links)| kind::is_face(entry.kind) && (links.outlined.is_none() || !links.children.is_empty()));
    let mut model =
        ComponentReader { looks: Presentations::read(&mut reader)?, reader, links: &links, report, has_trimmed };
    let mut parts: Vec<Component> = entries.iter().map(|entry| Component::new(entry.place())).collect();

    // An entity whose transform is damaged is left out with all that it holds, since its place is not known.
    let mut transforms = vec![None; entries.len()];
    let mut reached = vec![false; entries.len()];
    let mut pending: Vec<usize> = roots.iter().rev().copied().collect();
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut reached[index], true) {
            continue;
        }
        let entry = &entries[index];
        match model.reader.transform(entry) {
            Ok(transform) => {
                transforms[index] = Some(transform);
                model.fill(entry, &mut parts[index])?;
                pending.extend(links[index].children.iter().rev().map(|child| child.0));
            }
            Err(fault) => model.settle(Err(fault), entry)?,
        }
    }

    let mut loose = Component::new(Place::File);
    model.add_faces(None, &roots, &mut loose)?;
    for entry in entries.iter().filter(|entry| matches!(entry.kind, kind::SOLID | kind::SUBFIGURE)) {
        if transforms[entry.index].is_some() {
            model.add_faces(Some(entry), &[], &mut parts[entry.index])?;
        }
    }

    // Entities that were not reached keep their children, so that a cycle among them is found.
    let placed = |(part, placement): (usize, DAffine3)| Occurrence {
        part,
        parent_from_part: placement * transforms[part].unwrap_or(DAffine3::IDENTITY),
        key: None,
    };
    for (index, part) in parts.iter_mut().enumerate() {
        if transforms[index].is_some() || !reached[index] {
            part.children.extend(links[index].children.iter().copied().map(placed));
        }
    }
    let scaling = DAffine3::from_scale(DVec3::splat(scale));
    let mut roots: Vec<Occurrence> = roots.into_iter().map(|root| placed((root, scaling))).collect();
    roots.push(Occurrence { part: parts.len(), parent_from_part: scaling, key: None });
    parts.push(loose);
    Ok(Scene { units, ..assemble(parts, &roots, &OccurrenceColors::new())? })
}

struct ComponentReader<'a> {
    reader: EntityReader<'a>,
    looks: Presentations,
    links: &'a [Links],
    report: &'a mut Report,
    has_trimmed: bool,
}

impl<'a> ComponentReader<'a> {
    /// Gives `part` the faces of `holder`, or of the `roots`.
    fn add_faces(
        &mut self,
        holder: Option<&'a DirectoryEntry>,
        roots: &[usize],
        part: &mut Component,
    ) -> Result<(), ReadError> {
        let reader = FaceReader::new(&mut self.reader, self.links, &self.looks, self.report, self.has_trimmed);
        let (brep, unlisted) = reader.read(holder, roots)?;
        part.brep = brep;
        part.add_curves(unlisted, &Presentation { is_edge: true, ..Presentation::default() });
        Ok(())
    }

    fn settle(&mut self, outcome: Result<(), Fault>, entry: &DirectoryEntry) -> Result<(), ReadError> {
        outcome.or_else(|fault| fault.settle(&kind::name(entry.kind), entry.place(), self.report))
    }

    fn fill(&mut self, entry: &DirectoryEntry, part: &mut Component) -> Result<(), ReadError> {
        let links = &self.links[entry.index];
        part.look = self.looks.of(entry);
        part.look.layer = links.layer.clone().or(part.look.layer.take());
        part.look.is_edge =
            kind::is_face(entry.kind) || kind::has_sides(entry.kind) || matches!(entry.kind, kind::PLANE | kind::SOLID);
        for fault in &links.faults {
            self.settle(Err(fault.clone()), entry)?;
        }
        for &(list, row) in &links.edges {
            if let Err(fault) = self.add_edge(list, row, part) {
                fault.settle("edge", entry.place(), self.report)?;
            }
        }
        let outcome = match links.outlined {
            Some(surface) => self.add_face(entry, &self.reader.file.entries()[surface], part),
            None => self.add_geometry(entry, part),
        };
        self.settle(outcome, entry)
    }

    fn add_geometry(&mut self, entry: &DirectoryEntry, part: &mut Component) -> Result<(), Fault> {
        match entry.kind {
            surface if kind::is_spline_surface(surface) => part.surfaces.extend(self.surface(entry)?),
            face if kind::has_sides(face) => {}
            curve if kind::is_simple_curve(curve) => {
                let mut parameters = self.reader.parameters(entry)?;
                let splines = self.reader.simple_curve(entry, &mut parameters)?;
                part.add_curves(
                    splines,
                    &Presentation { name: self.looks.name_after(&mut parameters), ..Presentation::default() },
                );
            }
            other if kind::is_shapeless(other) || kind::is_container(other) => {}
            other => return Err(Fault::Unread(kind::name(other))),
        }
        Ok(())
    }

    fn add_edge(&mut self, list: usize, row: usize, part: &mut Component) -> Result<(), Fault> {
        let entry = &self.reader.file.entries()[list];
        let edge = self.links[list].rows.get(row).ok_or_else(|| {
            Fault::invalid(format!("the edge list {} has no edge {}", entry.number(), row.wrapping_add(1)))
        })?;
        part.add_curves(self.reader.edge(entry, edge)?, &Presentation::default());
        Ok(())
    }

    /// A face that ends where its surface does. Without holes it is not trimmed at all, and so is a surface too.
    fn add_face(&mut self, face: &DirectoryEntry, surface: &DirectoryEntry, part: &mut Component) -> Result<(), Fault> {
        let transform =
            if face.index == surface.index { DAffine3::IDENTITY } else { self.reader.transform(surface)? };
        let sides = self.reader.outline(surface).map_err(|fault| fault.at(surface.place()))?;
        let sides = sides.iter().map(|side| side.transformed(&transform)).collect::<Result<_, _>>()?;
        part.add_curves(sides, &Presentation::default());

        let links = &self.links[face.index];
        if kind::is_spline_surface(surface.kind)
            && links.children.is_empty()
            && links.faults.is_empty()
            && let Some(mut whole) = self.surface(surface)?
        {
            whole.transform(&transform).map_err(Fault::invalid)?;
            whole.color = self.looks.color(face).or(whole.color);
            part.surfaces.push(whole);
            part.look.is_edge = self.has_trimmed;
        }
        Ok(())
    }

    /// A whole surface. If it is a face as well, its damage is left for that face to report.
    fn surface(&mut self, entry: &DirectoryEntry) -> Result<Option<Surface>, Fault> {
        let mut parameters = self.reader.parameters(entry)?;
        let mut surface = match spline_surface(entry.kind, &mut parameters) {
            Err(_) if self.has_trimmed => return Ok(None),
            read => Surface::from(read?),
        };
        surface.is_face = self.has_trimmed;
        (surface.name, surface.color) = (self.looks.name_after(&mut parameters), self.looks.color(entry));
        Ok(Some(surface))
    }
}
