//! A drawing before its blocks are expanded, and how entities are added to it.

use std::collections::BTreeMap;

use glam::DVec3;

use super::code_page::CodePage;
use super::details::{self, Detail, Details};
use super::layers::{Names, Properties, Tables, shortened};
use super::placement::Array;
use super::polyline::{self, Breadth, Unfinished};
use super::record::Record;
use super::{conic, fill, flags, spline};
use crate::formats::{Place, ReadError, Report};
use crate::limits::MAX_EXPANDED_POINTS;
use crate::scene::{FillRule, Role, Shading, Units};
use crate::spline::BSpline;

/// Model space is kept as the first block.
pub(super) const MODEL_SPACE: usize = 0;

/// The sheet of paper space that was open when the file was saved is kept as the second.
const PAPER_SPACE: usize = 1;

pub(super) enum BlockEntity {
    Curve(BSpline, Properties),
    Fill(Box<FillEntity>),
    Insert(Box<Insert>),
    /// Only until the space that is read is known. Those that it shows then become figures and inserts.
    Detail(Box<Detail>),
    Figure(Box<Figure>),
}

/// Curves that are painted alike: a part of a text, a hatch or a leader.
pub(super) struct Figure {
    pub curves: Vec<BSpline>,
    pub paint: Paint,
    pub role: Role,
    pub properties: Properties,
}

pub(super) enum Paint {
    /// Stroked, as any curve is.
    Line,
    /// Stroked without a line type, and thinly unless there is a weight.
    Hairline,
    Area(FillRule),
    /// An area through which what lies below still shows.
    Tint,
    Shaded(Shading),
}

impl BlockEntity {
    pub fn figure(curves: Vec<BSpline>, paint: Paint, role: Role, properties: Properties) -> Self {
        Self::Figure(Box::new(Figure { curves, paint, role, properties }))
    }
}

pub(super) struct FillEntity {
    pub kind: &'static str,
    /// A fault is kept for later, since it loses nothing where fills are skipped anyway.
    pub boundary: Result<Vec<BSpline>, ReadError>,
    pub is_solid: bool,
    pub properties: Properties,
}

pub(super) struct Insert {
    pub kind: &'static str,
    /// For an annotation that is drawn by a block, the role of all that is in it.
    pub role: Option<Role>,
    pub block: usize,
    pub array: Array,
    /// Where it shows, in its block's coordinates. It is read only with details.
    pub clip: Option<BSpline>,
    pub properties: Properties,
    pub place: Place,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Definition {
    /// Referred to, but not defined so far.
    #[default]
    Missing,
    Here,
    /// In another file, which is never opened.
    External,
}

#[derive(Default)]
pub(super) struct Block {
    pub name: String,
    pub definition: Definition,
    pub base: DVec3,
    pub entities: Vec<BlockEntity>,
    /// The handle of each, if details are read. Unless the file says otherwise, they are drawn in the order of these.
    pub handles: Vec<u64>,
    /// What one copy of it leaves out. A block that is never placed loses nothing.
    pub report: Report,
    /// For a sheet of paper space, how many entities of each kind it has.
    pub sheet: Option<BTreeMap<String, usize>>,
}

impl Block {
    fn sheet() -> Self {
        Self { definition: Definition::Here, sheet: Some(BTreeMap::new()), ..Self::default() }
    }
}

/// What the `VERTEX` or `ATTRIB` records that come next belong to.
enum Sequence {
    Nothing,
    Skipped,
    Polyline(usize, Properties, Box<Unfinished>),
    /// The last entity of this block.
    Insert(usize),
    /// This block, which has been made for them.
    Attributes(usize),
}

pub(super) struct DxfDrawing<'a> {
    pub units: Option<Units>,
    pub code_page: CodePage,
    pub tables: Tables<'a>,
    pub blocks: Vec<Block>,
    /// `None` unless they are asked for.
    pub details: Option<Details<'a>>,
    block_names: Names<'a>,
    sequence: Sequence,
    /// That of the entity being read.
    handle: u64,
    /// The control points of helices, which a few bytes can make many of.
    helix_points: usize,
}

impl<'a> DxfDrawing<'a> {
    pub fn new(details: Option<Details<'a>>) -> Self {
        Self {
            units: None,
            code_page: CodePage::default(),
            tables: Tables::new(),
            blocks: vec![Block { definition: Definition::Here, ..Block::default() }, Block::sheet()],
            details,
            block_names: Names::default(),
            handle: 0,
            sequence: Sequence::Nothing,
            helix_points: 0,
        }
    }

    pub fn block_index(&mut self, name: &'a [u8]) -> usize {
        self.block_names
            .index(name, self.code_page, &mut self.blocks, |name| Block { name: shortened(&name), ..Block::default() })
    }

    /// Starts a block's definition, and gives the index of the block that its entities go to.
    pub fn define_block(&mut self, record: &Record<'_, 'a>) -> Result<usize, ReadError> {
        let name = record.text(2).or(record.text(3)).unwrap_or_default();
        match name.to_ascii_uppercase().as_slice() {
            [b'*' | b'$', space @ ..] if space == b"MODEL_SPACE" => return Ok(MODEL_SPACE),
            [b'*' | b'$', space @ ..] if space == b"PAPER_SPACE" => return Ok(PAPER_SPACE),
            [b'*' | b'$', space @ ..] if space.starts_with(b"PAPER_SPACE") => {
                self.blocks.push(Block::sheet());
                return Ok(self.blocks.len() - 1);
            }
            _ => {}
        }
        let mut index = self.block_index(name);
        if self.blocks[index].definition != Definition::Missing {
            // As in AutoCAD, the first definition stands. This one goes where nothing refers to it.
            let fault =
                record.fault(format_args!("block {:?} is defined again; the first stands", self.blocks[index].name));
            self.blocks[index].report.warn(&fault);
            index = self.blocks.len();
            self.blocks.push(Block::default());
        }
        let external = record.flags()? & flags::block::EXTERNAL != 0;
        self.blocks[index].definition = if external { Definition::External } else { Definition::Here };
        self.blocks[index].base = record.vector(10)?;
        Ok(index)
    }

    /// Adds an entity, or counts it as skipped. Only passing a limit is an error.
    pub fn add(&mut self, record: &Record<'_, 'a>, block: usize) -> Result<(), ReadError> {
        let is_set = |code| record.integer(code) == Ok(Some(1));
        let block = if block == MODEL_SPACE && is_set(67) { PAPER_SPACE } else { block };
        if record.kind == "VERTEX" {
            self.add_vertex(record, block);
            return Ok(());
        }
        let block = self.attribute_block(record).unwrap_or_else(|| {
            self.end_sequence();
            block
        });
        if self.details.is_some() {
            self.handle = record.handle(5).unwrap_or(self.handle);
        }
        // Every layout has a viewport, whether or not anything was drawn on it.
        if matches!(record.kind, "SEQEND" | "VIEWPORT") {
            return Ok(());
        }
        if record.kind == "POLYLINE" {
            self.sequence = Sequence::Skipped;
        }
        if let Some(counts) = &mut self.blocks[block].sheet {
            *counts.entry(record.kind.to_owned()).or_default() += 1;
        }
        if is_set(60) {
            if self.details.is_some() && matches!(record.kind, "INSERT" | "MINSERT") {
                self.sequence = Sequence::Skipped;
            }
            self.blocks[block].report.skip(&format!("invisible {}", record.kind), 1);
        } else if let Err(fault) = self.add_visible(record, block) {
            self.reject(block, record.kind, &fault);
        }
        if self.helix_points > MAX_EXPANDED_POINTS {
            return Err(
                record.fault(format_args!("the helices pass the limit of {MAX_EXPANDED_POINTS} control points"))
            );
        }
        Ok(())
    }

    /// Attributes take their layer and colour from their `INSERT`, as a block's entities do. So they go into a block of
    /// their own, which is placed after the other. Those of an invisible one go into a block that is never placed.
    fn attribute_block(&mut self, record: &Record) -> Option<usize> {
        if self.details.is_none() || record.kind != "ATTRIB" {
            return None;
        }
        let block = self.blocks.len();
        match self.sequence {
            Sequence::Attributes(block) => return Some(block),
            Sequence::Insert(owner) => {
                let Some(BlockEntity::Insert(insert)) = self.blocks[owner].entities.last() else { return None };
                let insert = Insert { block, array: insert.array.in_place(), clip: None, ..**insert };
                self.push(owner, BlockEntity::Insert(Box::new(insert)));
            }
            Sequence::Skipped => {}
            Sequence::Nothing | Sequence::Polyline(..) => return None,
        }
        self.blocks.push(Block { definition: Definition::Here, ..Block::default() });
        self.sequence = Sequence::Attributes(block);
        Some(block)
    }

    fn push(&mut self, block: usize, entity: BlockEntity) {
        self.blocks[block].entities.push(entity);
        if self.details.is_some() {
            self.blocks[block].handles.push(self.handle);
        }
    }

    fn add_visible(&mut self, record: &Record<'_, 'a>, block: usize) -> Result<(), ReadError> {
        let properties = self.tables.properties(record, self.code_page);
        let spline = match record.kind {
            "LINE" | "3DLINE" => conic::line(record)?,
            "ARC" => conic::arc(record)?,
            "CIRCLE" => conic::circle(record)?,
            "ELLIPSE" => conic::ellipse(record)?,
            "SPLINE" => spline::spline(record).inspect(|spline| self.warn_of_gap(record, spline, block))?,
            "HELIX" => spline::helix(record).inspect(|helix| self.helix_points += helix.points().len())?,
            "LWPOLYLINE" => {
                self.add_polyline(block, polyline::lightweight(record)?, properties, record.place);
                return Ok(());
            }
            "POLYLINE" => {
                match polyline::mesh_kind(record) {
                    Some(kind) => self.blocks[block].report.skip(kind, 1),
                    None => self.sequence = Sequence::Polyline(block, properties, Box::new(Unfinished::new(record)?)),
                }
                return Ok(());
            }
            "INSERT" | "MINSERT" => {
                let name = record.text(2).ok_or_else(|| record.fault("it names no block (group 2)"))?;
                let insert = Insert {
                    kind: "INSERT",
                    role: None,
                    clip: None,
                    array: Array::read(record)?,
                    block: self.block_index(name),
                    properties,
                    place: record.place,
                };
                self.push(block, BlockEntity::Insert(Box::new(insert)));
                self.sequence = Sequence::Insert(block);
                return Ok(());
            }
            _ => {
                self.add_other(record, block, properties);
                return Ok(());
            }
        };
        self.push(block, BlockEntity::Curve(spline, properties));
        Ok(())
    }

    fn add_other(&mut self, record: &Record<'_, 'a>, block: usize, properties: Properties) {
        if let Some((details, kind)) = self.details.as_mut().zip(details::kind(record)) {
            let detail = details.save(kind, record, properties);
            self.push(block, BlockEntity::Detail(Box::new(detail)));
        } else if let Some(kind) = fill::KINDS.into_iter().find(|&kind| kind == record.kind) {
            let fill =
                FillEntity { kind, boundary: fill::boundary(record), is_solid: fill::is_solid(record), properties };
            self.push(block, BlockEntity::Fill(Box::new(fill)));
        } else {
            self.blocks[block].report.skip(if record.kind.is_empty() { "unnamed entity" } else { record.kind }, 1);
        }
    }

    fn add_polyline(
        &mut self,
        block: usize,
        (line, breadth): (BSpline, Breadth),
        mut properties: Properties,
        place: Place,
    ) {
        if self.details.is_none() && !matches!(breadth, Breadth::Constant(0.0)) {
            self.blocks[block].report.note("polylines with a width are read as their centre lines");
        }
        if let Breadth::Constant(width) = breadth {
            properties.width = width;
        }
        self.push(block, BlockEntity::Curve(line, properties));
        if let (Breadth::Varying(bands), Some(_)) = (breadth, &self.details) {
            match bands.area() {
                Ok(area) => {
                    self.push(
                        block,
                        BlockEntity::figure(area, Paint::Area(FillRule::NonZero), Role::Decoration, properties),
                    );
                }
                Err(cause) => self.reject(block, "width of a polyline", &ReadError::new(place, cause)),
            }
        }
    }

    fn add_vertex(&mut self, record: &Record, block: usize) {
        match self.sequence {
            Sequence::Polyline(block, _, ref mut unfinished) => {
                if let Err(fault) = unfinished.add(record) {
                    self.sequence = Sequence::Skipped;
                    self.reject(block, "POLYLINE", &fault);
                }
            }
            Sequence::Nothing | Sequence::Insert(_) | Sequence::Attributes(_) => {
                self.reject(block, "VERTEX", &record.fault("it is outside any POLYLINE"))
            }
            Sequence::Skipped => {}
        }
    }

    /// Finishes any `POLYLINE`. Whatever is not a vertex ends one, since some programs leave out its `SEQEND`.
    pub fn end_sequence(&mut self) {
        if matches!(self.sequence, Sequence::Nothing) {
            return;
        }
        if let Sequence::Polyline(block, properties, unfinished) =
            std::mem::replace(&mut self.sequence, Sequence::Nothing)
        {
            let place = unfinished.place;
            match unfinished.finish() {
                Ok(polyline) => self.add_polyline(block, polyline, properties, place),
                Err(fault) => self.reject(block, "POLYLINE", &fault),
            }
        }
    }

    fn warn_of_gap(&mut self, record: &Record, spline: &BSpline, block: usize) {
        if let Some(gap) = spline::closing_gap(record, spline) {
            // Through text, so that it has three digits whatever its size.
            let gap: f64 = format!("{gap:.2e}").parse().unwrap_or(gap);
            let cause = format_args!("SPLINE: it is marked closed, but its ends are {gap} apart; it is left open");
            self.blocks[block].report.warn(&record.fault(cause));
        }
    }

    pub fn reject(&mut self, block: usize, kind: &str, fault: &ReadError) {
        let fault = ReadError::new(fault.place, format_args!("{kind}: {}", fault.cause));
        self.blocks[block].report.skip_invalid(kind, &fault);
    }
}
