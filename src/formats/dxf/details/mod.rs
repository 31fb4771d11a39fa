//! What a picture needs beyond the geometry: text, hatches, dimensions and leaders.
//!
//! Their records are saved as the file is read, and only those that the chosen space shows are built. So a library of
//! unused blocks costs little, and everything that a record refers to is known by then.

mod clips;
mod gradient;
mod hatch;
mod leader;
mod lettering;
mod marks;
mod mtext;
mod mtext_codes;
mod mtext_layout;
mod multileader;
mod pattern;
mod styles;
mod text;

use std::collections::{BTreeSet, HashMap};

use glam::DAffine3;

use super::drawing::{BlockEntity, DxfDrawing, Insert, Paint};
use super::fill;
use super::layers::Properties;
use super::placement::Array;
use super::record::{Record, SavedRecord};
use crate::formats::{ReadError, Report};
use crate::limits::{MAX_DXF_CHARACTERS, MAX_DXF_HATCH_STEPS};
use crate::scene::Role;
use crate::spline::{BSpline, SplineError};
use crate::text::Fonts;
use clips::Clips;
use styles::Styles;

const KINDS: [&str; 13] = [
    "TEXT",
    "ATTRIB",
    "ATTDEF",
    "MTEXT",
    "DIMENSION",
    "ARC_DIMENSION",
    "LARGE_RADIAL_DIMENSION",
    "ACAD_TABLE",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
    "POINT",
    "3DFACE",
];

/// The kind of a record that is a detail.
pub(super) fn kind(record: &Record) -> Option<&'static str> {
    fill::KINDS.into_iter().chain(KINDS).find(|&kind| kind == record.kind)
}

/// An entity that has not been built yet.
pub(super) struct Detail {
    pub kind: &'static str,
    pub is_fill: bool,
    /// Its place among the saved records.
    record: usize,
}

pub(super) struct Details<'a> {
    pub styles: Styles<'a>,
    pub clips: Clips,
    records: Vec<(SavedRecord<'a>, Properties)>,
    /// The `ATTDEF`s among those, by their handles.
    definitions: HashMap<u64, usize>,
    built_blocks: BTreeSet<usize>,
    budget: Budget,
}

/// What is left of the limits on the whole file.
struct Budget {
    characters: usize,
    hatch_steps: usize,
}

impl<'a> Details<'a> {
    pub fn new(fonts: Fonts) -> Self {
        Self {
            styles: Styles::new(fonts),
            clips: Clips::default(),
            records: Vec::new(),
            definitions: HashMap::new(),
            built_blocks: BTreeSet::new(),
            budget: Budget { characters: MAX_DXF_CHARACTERS, hatch_steps: MAX_DXF_HATCH_STEPS },
        }
    }

    pub fn save(&mut self, kind: &'static str, record: &Record<'_, 'a>, properties: Properties) -> Detail {
        let index = self.records.len();
        self.records.push((SavedRecord::new(kind, record), properties));
        self.definitions.extend(record.handle(5).filter(|_| kind == "ATTDEF").map(|handle| (handle, index)));
        Detail { kind, is_fill: fill::KINDS.contains(&kind), record: index }
    }
}

/// Builds the details of a space and of every block that it shows, and puts each in the order of drawing.
pub(super) fn build(drawing: &mut DxfDrawing, space: usize) {
    let Some(mut details) = drawing.details.take() else { return };
    let (mut waiting, mut missing) = (vec![space], BTreeSet::new());
    while let Some(block) = waiting.pop() {
        if !details.built_blocks.insert(block) {
            continue;
        }
        let Details { styles, clips, records, definitions, budget, .. } = &mut details;
        let handles = std::mem::take(&mut drawing.blocks[block].handles);
        let mut entities = std::mem::take(&mut drawing.blocks[block].entities);
        for (entity, &handle) in entities.iter_mut().zip(&handles) {
            if let BlockEntity::Insert(insert) = entity {
                insert.clip = clips.take(handle);
            }
        }
        let entities = styles.in_drawing_order(entities, &handles);
        let (is_space, parts) = (block == space, Vec::with_capacity(entities.len()));
        let mut builder =
            Builder { drawing, styles, records, definitions, budget, missing: &mut missing, block, is_space, parts };
        for entity in entities {
            match entity {
                BlockEntity::Detail(detail) => builder.add(&detail),
                other => builder.parts.push(other),
            }
        }
        let parts = builder.parts;
        waiting.extend(parts.iter().filter_map(|part| match part {
            BlockEntity::Insert(insert) => Some(insert.block),
            _ => None,
        }));
        drawing.blocks[block].entities = parts;
    }
    if let Some(list) = crate::formats::text::listed(missing.iter().map(|character| format!("{character:?}"))) {
        let cause = format_args!("no font has these characters, so they are drawn as boxes: {list}");
        drawing.blocks[space].report.warn(&ReadError::new(crate::formats::Place::File, cause));
    }
    drawing.details = Some(details);
}

/// Builds the details of one block. Each kind of entity has its methods in a file of its own.
struct Builder<'b, 'a> {
    drawing: &'b mut DxfDrawing<'a>,
    styles: &'b Styles<'a>,
    records: &'b [(SavedRecord<'a>, Properties)],
    definitions: &'b HashMap<u64, usize>,
    budget: &'b mut Budget,
    /// The characters that no font has.
    missing: &'b mut BTreeSet<char>,
    block: usize,
    is_space: bool,
    parts: Vec<BlockEntity>,
}

impl<'a> Builder<'_, 'a> {
    /// One that is at fault is left out whole.
    fn add(&mut self, detail: &Detail) {
        let (saved, own) = &self.records[detail.record];
        let (record, own, start) = (&saved.record(), *own, self.parts.len());
        let result = match record.kind {
            "SOLID" | "TRACE" => self.solid(record, own),
            "HATCH" | "MPOLYGON" => self.hatch(record, own),
            "TEXT" | "ATTRIB" | "ATTDEF" => self.text(record, own),
            "MTEXT" => self.mtext(record, own),
            "LEADER" => self.leader(record, own),
            "MULTILEADER" | "MLEADER" => self.multileader(record, own),
            "POINT" => self.point(record, own),
            "3DFACE" => self.face(record, own),
            _ => self.drawn_by_block(detail.kind, record, own),
        };
        if let Err(fault) = result {
            self.parts.truncate(start);
            self.drawing.reject(self.block, record.kind, &fault);
        }
    }

    fn report(&mut self) -> &mut Report {
        &mut self.drawing.blocks[self.block].report
    }

    fn warn(&mut self, record: &Record, cause: impl std::fmt::Display) {
        self.report().warn(&record.fault(format_args!("{}: {cause}", record.kind)));
    }

    fn figure(&mut self, curves: Vec<BSpline>, paint: Paint, role: Role, own: Properties) {
        self.parts.push(BlockEntity::figure(curves, paint, role, own));
    }

    /// Adds one curve of an annotation.
    fn note(&mut self, curve: Result<BSpline, SplineError>, paint: Paint, record: &Record, own: Properties) -> Built {
        self.figure(vec![curve.map_err(|cause| record.fault(cause))?], paint, Role::Annotation, own);
        Ok(())
    }

    /// Adds a block as a part of an annotation, and gives its index.
    fn insert(&mut self, kind: &'static str, name: &'a [u8], map: DAffine3, record: &Record, own: Properties) -> usize {
        let (block, array, place) = (self.drawing.block_index(name), Array::single(map), record.place);
        let insert = Insert { kind, role: Some(Role::Annotation), block, array, clip: None, properties: own, place };
        self.parts.push(BlockEntity::Insert(Box::new(insert)));
        block
    }
}

type Built = Result<(), ReadError>;
