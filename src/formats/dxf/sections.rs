//! The walk through a file's sections.

use super::details::Details;
use super::drawing::{DxfDrawing, MODEL_SPACE};
use super::pairs::Pairs;
use super::record::{Record, Records};
use super::units;
use crate::formats::{Place, ReadError, Report};

/// AutoCAD 2007, from which on text is UTF-8.
const FIRST_UNICODE_VERSION: &[u8] = b"AC1021";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// Between sections, where some small programs put their entities.
    Outside,
    Tables,
    /// With the block being defined, if any.
    Blocks(Option<usize>),
    Entities,
    Other,
}

struct SectionWalk<'a, 'r> {
    drawing: DxfDrawing<'a>,
    report: &'r mut Report,
    section: Section,
    /// Whether an `ENTITIES` section has been read to its end.
    has_entities: bool,
}

pub(super) fn read<'a>(
    pairs: Pairs<'a>,
    unicode: bool,
    details: Option<Details<'a>>,
    report: &mut Report,
) -> Result<DxfDrawing<'a>, ReadError> {
    let mut walk =
        SectionWalk { drawing: DxfDrawing::new(details), report, section: Section::Outside, has_entities: false };
    walk.drawing.code_page.unicode = unicode;
    match walk.run(Records::new(pairs)?) {
        Ok(()) => {}
        // The sections after the entities hold no geometry, so damage there loses none.
        Err(fault) if walk.has_entities && matches!(walk.section, Section::Other | Section::Outside) => {
            walk.report.warn(&fault);
        }
        Err(fault) => return Err(fault),
    }
    walk.drawing.end_sequence();
    Ok(walk.drawing)
}

impl<'a> SectionWalk<'a, '_> {
    fn run(&mut self, mut records: Records<'a>) -> Result<(), ReadError> {
        while let Some(record) = records.next()? {
            if let Some(place) = record.broken_text {
                self.report.warn(&ReadError::new(place, "this text runs on over a line break, which DXF does not allow; the lines after it are taken as part of it"));
            }
            match (record.kind, self.section) {
                ("EOF", _) => return Ok(()),
                ("SECTION", _) => self.open(&record),
                ("ENDSEC", _) => self.close(),
                ("LAYER", Section::Tables) => self.drawing.tables.define_layer(&record, self.drawing.code_page),
                ("LTYPE", Section::Tables) => self.drawing.tables.define_line_type(&record, self.drawing.code_page),
                ("BLOCK", Section::Blocks(_)) => {
                    self.drawing.end_sequence();
                    self.section = Section::Blocks(Some(self.drawing.define_block(&record)?));
                }
                ("ENDBLK", Section::Blocks(_)) => self.section = Section::Blocks(None),
                (_, Section::Blocks(Some(block))) => self.drawing.add(&record, block)?,
                (kind, Section::Blocks(None)) => self.report.skip(&format!("{kind} outside any block"), 1),
                (_, Section::Entities | Section::Outside) => self.drawing.add(&record, MODEL_SPACE)?,
                (_, Section::Tables | Section::Other) => {
                    if let Some(details) = &mut self.drawing.details {
                        details.styles.define(&record, self.drawing.code_page);
                        details.clips.define(&record).unwrap_or_else(|fault| self.report.warn(&fault));
                    }
                }
            }
        }
        if self.has_entities && self.section == Section::Outside {
            return Ok(());
        }
        Err(ReadError::new(records.place(), "the file ends here without its closing records; it has been cut short"))
    }

    fn open(&mut self, record: &Record) {
        self.close();
        self.section = match record.text(2).unwrap_or_default().to_ascii_uppercase().as_slice() {
            b"TABLES" => Section::Tables,
            b"BLOCKS" => Section::Blocks(None),
            b"ENTITIES" => Section::Entities,
            b"HEADER" => {
                self.read_header(record);
                Section::Other
            }
            _ => Section::Other,
        };
    }

    fn close(&mut self) {
        self.drawing.end_sequence();
        self.has_entities |= self.section == Section::Entities;
        self.section = Section::Outside;
    }

    /// The header has no group 0, so all its variables are in the record that opens it.
    fn read_header(&mut self, record: &Record) {
        for [name, value] in record.pairs.array_windows().filter(|[name, _]| name.code == 9) {
            match name.text().to_ascii_uppercase().as_slice() {
                b"$ACADVER" => self.drawing.code_page.unicode |= value.text() >= FIRST_UNICODE_VERSION,
                b"$DWGCODEPAGE" => self.drawing.code_page.select(&String::from_utf8_lossy(value.text())),
                b"$INSUNITS" => match value.integer() {
                    Ok(code) => self.set_units(code, value.place()),
                    Err(fault) => self.report.warn(&fault),
                },
                b"$LTSCALE" => {
                    self.drawing.tables.dash_scale = value.real().ok().filter(|&scale| scale > 0.0).unwrap_or(1.0)
                }
                name => {
                    if let Some(details) = &mut self.drawing.details {
                        details.styles.set_variable(name, value);
                    }
                }
            }
        }
    }

    fn set_units(&mut self, code: i64, place: Place) {
        self.drawing.units = units::from_code(code);
        if units::is_survey(code) {
            self.report.note("its US survey units are taken as international ones, which are two millionths shorter");
        } else if code != 0 && self.drawing.units.is_none() {
            let cause = format_args!("$INSUNITS {code} is not a unit that Loftline has, so the drawing has none");
            self.report.warn(&ReadError::new(place, cause));
        }
    }
}
