//! Which entities hold which, and so which stand alone.
//!
//! Writers set the directory's flag for this carelessly, so the pointers decide wherever they are understood.

use std::collections::HashSet;

use glam::{DAffine3, DQuat, DVec3};

use super::kind;
use super::reader::EntityReader;
use super::syntax::{DirectoryEntry, Parameters};
use crate::formats::ReadError;
use crate::formats::cad::Fault;
use crate::formats::text;

/// The use flag of a curve in a surface's parameter space.
const PARAMETER_SPACE: i64 = 5;

/// The form of associativity that ties a bounded plane to its holes.
pub(super) const SINGLE_PARENT_FORM: i64 = 9;

/// A row of an edge list: a curve, and two vertices that are each a list and a number in it.
pub(super) struct EdgeRow {
    pub(super) curve: i64,
    pub(super) start: [i64; 2],
    pub(super) end: [i64; 2],
}

/// What an entity's pointers say. Entities are given by their index in the directory.
#[derive(Default)]
pub(super) struct Links {
    /// The entities that are drawn with it, each with the transform from its place in this one.
    pub(super) children: Vec<(usize, DAffine3)>,
    /// Those of a solid's shells, or a shell's faces, that it uses from their other side.
    pub(super) against: HashSet<usize>,
    /// The pointers to entities that it is made from, which are not drawn themselves.
    ingredients: Vec<i64>,
    /// The edges that it draws, each a list and an index there.
    pub(super) edges: Vec<(usize, usize)>,
    /// The rows, if it is an edge list.
    pub(super) rows: Vec<EdgeRow>,
    /// The surface whose own sides are its outer boundary.
    pub(super) outlined: Option<usize>,
    pub(super) layer: Option<String>,
    /// What was wrong with it. The rest of it is still drawn.
    pub(super) faults: Vec<Fault>,
}

/// The links of every entity, and the entities that nothing holds.
pub(super) struct Structure {
    pub(super) links: Vec<Links>,
    pub(super) roots: Vec<usize>,
    /// The entities that nothing is seen to hold but that cannot stand alone, each with what to call it.
    pub(super) strays: Vec<&'static str>,
}

fn is_group(entry: &DirectoryEntry) -> bool {
    entry.kind == kind::ASSOCIATIVITY && matches!(entry.form, 1 | 7 | SINGLE_PARENT_FORM | 14 | 15)
}

fn in_parameter_space(entry: &DirectoryEntry) -> bool {
    entry.usage == PARAMETER_SPACE && (kind::is_simple_curve(entry.kind) || entry.kind == kind::COMPOSITE_CURVE)
}

impl Structure {
    pub(super) fn read(reader: &mut EntityReader<'_>) -> Result<Self, ReadError> {
        let entries = reader.file.entries();
        let mut links = Vec::with_capacity(entries.len());
        for entry in entries {
            let mut own = Links::default();
            match own.read(reader, entry).map_err(|fault| fault.at(entry.place())) {
                Err(Fault::Fatal(error)) => return Err(error),
                outcome => own.faults.extend(outcome.err()),
            }
            links.push(own);
        }
        let mut held = vec![false; entries.len()];
        for (entry, own) in entries.iter().zip(&links).filter(|(entry, _)| !is_group(entry)) {
            let ingredients = own.ingredients.iter().filter_map(|&pointer| reader.file.follow(entry, pointer).ok());
            for index in ingredients.map(|entry| entry.index).chain(own.children.iter().map(|child| child.0)) {
                held[index] = true;
            }
        }
        // A group only gathers entities, so it draws those that nothing else does.
        for (_, group) in entries.iter().zip(&mut links).filter(|(entry, _)| is_group(entry)) {
            group.children.retain(|&(member, _)| {
                let can_stand = entries[member].kind != kind::SUBFIGURE && !in_parameter_space(&entries[member]);
                can_stand && !std::mem::replace(&mut held[member], true)
            });
        }
        share_out_edges(&mut links);

        // Only an entity that is not understood can hold another unseen.
        let may_hide =
            |(entry, own): (&DirectoryEntry, &Links)| !own.faults.is_empty() || !kind::is_understood(entry.kind);
        let trust_flags = entries.iter().zip(&links).any(may_hide);
        let (mut roots, mut strays) = (Vec::new(), Vec::new());
        for entry in entries.iter().filter(|entry| !held[entry.index]) {
            match entry.kind {
                kind::EDGE_LIST => roots.push(entry.index),
                _ if is_group(entry) => roots.push(entry.index),
                other if kind::is_shapeless(other) => {}
                kind::SUBFIGURE => strays.push("unused subfigure (308)"),
                _ if in_parameter_space(entry) => strays.push("curve in parameter space"),
                _ if entry.dependent && trust_flags => strays.push("part of a skipped entity"),
                _ => roots.push(entry.index),
            }
        }
        Ok(Self { links, roots, strays })
    }
}

/// Leaves each edge to the first loop that uses it, or else to its list, so that it is drawn once.
fn share_out_edges(links: &mut [Links]) {
    let mut taken = HashSet::new();
    for own in &mut *links {
        own.edges.retain(|&edge| taken.insert(edge));
    }
    for (list, own) in links.iter_mut().enumerate() {
        own.edges.extend((0..own.rows.len()).map(|row| (list, row)).filter(|edge| !taken.contains(edge)));
    }
}

impl Links {
    fn read(&mut self, reader: &mut EntityReader<'_>, entry: &DirectoryEntry) -> Result<(), Fault> {
        if !(kind::holds_others(entry.kind) || is_group(entry)) {
            return Ok(());
        }
        let data = &mut reader.parameters(entry)?;
        match entry.kind {
            kind::ASSOCIATIVITY if entry.form == SINGLE_PARENT_FORM => {
                let count = data.count()? + data.count()?;
                self.add_each(reader, entry, data, count, 0)?;
            }
            kind::COMPOSITE_CURVE | kind::ASSOCIATIVITY => self.add_counted(reader, entry, data, 0)?,
            kind::SHELL => self.add_counted(reader, entry, data, 1)?,
            kind::PLANE => {
                data.skip(4)?;
                match data.integer()? {
                    0 => self.faults.push(Fault::Unread("unbounded plane (108)".to_owned())),
                    boundary => self.add(reader, entry, boundary, DAffine3::IDENTITY),
                }
            }
            kind::RULED_SURFACE | kind::REVOLVED_SURFACE => {
                self.ingredients = vec![data.integer()?, data.integer()?];
                self.outlined = Some(entry.index);
            }
            kind::TABULATED_CYLINDER => (self.ingredients, self.outlined) = (vec![data.integer()?], Some(entry.index)),
            kind::OFFSET_CURVE => self.ingredients.push(data.integer()?),
            kind::OFFSET_SURFACE => {
                data.skip(4)?;
                self.ingredients.push(data.integer()?);
            }
            kind::BOUNDARY => self.read_boundary(reader, entry, data)?,
            kind::CURVE_ON_SURFACE => {
                data.skip(1)?;
                self.ingredients = vec![data.integer()?, data.integer()?];
                self.add_if_any(reader, entry, data.integer()?);
            }
            kind::BOUNDED_SURFACE => {
                data.skip(1)?;
                self.ingredients.push(data.integer()?);
                self.add_counted(reader, entry, data, 0)?;
            }
            kind::TRIMMED_SURFACE => {
                let surface = data.integer()?;
                self.ingredients.push(surface);
                let (is_trimmed, holes) = (data.integer()? != 0, data.count()?);
                match data.integer()? {
                    0 if !is_trimmed => self.outlined = Some(reader.file.follow(entry, surface)?.index),
                    outer => self.add(reader, entry, outer, DAffine3::IDENTITY),
                }
                self.add_each(reader, entry, data, holes, 0)?;
            }
            kind::FACE => {
                self.ingredients.push(data.integer()?);
                let loops = data.count()?;
                data.skip(1)?;
                self.add_each(reader, entry, data, loops, 0)?;
            }
            kind::SOLID => {
                self.add_each(reader, entry, data, 1, 1)?;
                self.add_counted(reader, entry, data, 1)?;
            }
            kind::LOOP => self.read_loop(reader, entry, data)?,
            kind::EDGE_LIST => {
                for _ in 0..data.count()? {
                    let [curve, start_list, start, end_list, end] = data.array()?.map(|number| number as i64);
                    self.rows.push(EdgeRow { curve, start: [start_list, start], end: [end_list, end] });
                    self.ingredients.push(curve);
                }
            }
            kind::SUBFIGURE => {
                data.skip(1)?;
                self.layer = text::name(&data.string()?);
                self.add_counted(reader, entry, data, 0)?;
            }
            kind::SUBFIGURE_INSTANCE => {
                let definition = data.integer()?;
                self.ingredients.push(definition);
                let offset = DVec3::new(data.real_or(0.0)?, data.real_or(0.0)?, data.real_or(0.0)?);
                // Writers that leave the scale unset give a zero as often as a blank.
                let scale = Some(data.real_or(1.0)?).filter(|&scale| scale != 0.0).unwrap_or(1.0);
                let placement = DAffine3::from_scale_rotation_translation(DVec3::splat(scale), DQuat::IDENTITY, offset);
                self.add(reader, entry, definition, placement);
            }
            kind::SOLID_INSTANCE => self.add_each(reader, entry, data, 1, 0)?,
            kind::SOLID_ASSEMBLY => {
                let count = data.count()?;
                self.ingredients = data.repeat(count, Parameters::integer)?;
                for item in self.ingredients.clone() {
                    let placement = reader.matrix(entry, data.integer()?)?;
                    self.add(reader, entry, item, placement);
                }
            }
            // Analytic surfaces are placed by a point, which is no point of the model.
            _ => self.ingredients.push(data.integer()?),
        }
        Ok(())
    }

    fn read_boundary(
        &mut self,
        reader: &EntityReader<'_>,
        entry: &DirectoryEntry,
        data: &mut Parameters,
    ) -> Result<(), Fault> {
        data.skip(2)?;
        self.ingredients.push(data.integer()?);
        for _ in 0..data.count()? {
            self.add_if_any(reader, entry, data.integer()?);
            data.skip(1)?;
            let count = data.count()?;
            self.ingredients.extend(data.repeat(count, Parameters::integer)?);
        }
        Ok(())
    }

    fn read_loop(
        &mut self,
        reader: &EntityReader<'_>,
        entry: &DirectoryEntry,
        data: &mut Parameters,
    ) -> Result<(), Fault> {
        for _ in 0..data.count()? {
            let (is_vertex, list, number) = (data.integer()? == 1, data.integer()?, data.integer()?);
            if !is_vertex {
                let row = usize::try_from(number).unwrap_or(0).wrapping_sub(1);
                self.edges.push((reader.follow_to(entry, list, kind::EDGE_LIST)?.index, row));
            }
            data.skip(1)?;
            for _ in 0..data.count()? {
                data.skip(1)?;
                self.ingredients.push(data.integer()?);
            }
        }
        Ok(())
    }

    fn add(&mut self, reader: &EntityReader<'_>, entry: &DirectoryEntry, pointer: i64, placement: DAffine3) {
        match reader.file.follow(entry, pointer) {
            Ok(child) => self.children.push((child.index, placement)),
            Err(error) => self.faults.push(error.into()),
        }
    }

    /// Adds a boundary's curve in space. If it has none, its face traces one.
    fn add_if_any(&mut self, reader: &EntityReader<'_>, entry: &DirectoryEntry, pointer: i64) {
        if pointer != 0 {
            self.add(reader, entry, pointer, DAffine3::IDENTITY);
        }
    }

    /// Adds `count` children, whose pointers are each followed by so many `flags`, of which a zero turns it over.
    fn add_each(
        &mut self,
        reader: &EntityReader<'_>,
        entry: &DirectoryEntry,
        data: &mut Parameters,
        count: usize,
        flags: usize,
    ) -> Result<(), Fault> {
        for _ in 0..count {
            let pointer = data.integer()?;
            self.add(reader, entry, pointer, DAffine3::IDENTITY);
            if flags > 0 && data.integer()? == 0 {
                self.against.extend(reader.file.follow(entry, pointer).ok().map(|child| child.index));
            }
        }
        Ok(())
    }

    fn add_counted(
        &mut self,
        reader: &EntityReader<'_>,
        entry: &DirectoryEntry,
        data: &mut Parameters,
        flags: usize,
    ) -> Result<(), Fault> {
        let count = data.count()?;
        self.add_each(reader, entry, data, count, flags)
    }
}
