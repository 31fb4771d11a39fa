//! The fixed-column ASCII form of IGES: its sections, directory and records, with no knowledge of any entity.

mod lines;
mod parameters;

use std::fmt::Display;
use std::ops::Range;

use lines::Line;
pub(super) use lines::opens;
use parameters::Delimiters;
pub(super) use parameters::Parameters;

use crate::formats::{Place, ReadError, Report, text};

/// The width of a directory field, and of the pointer that follows the data on a parameter line.
const FIELD: usize = 8;

/// A file's directory, and the parameter lines that it points to.
pub(super) struct IgesFile<'a> {
    delimiters: Delimiters,
    global: Vec<u8>,
    global_line: usize,
    entries: Vec<DirectoryEntry>,
    parameter_lines: Vec<Line<'a>>,
}

/// An entity's two lines in the directory.
pub(super) struct DirectoryEntry {
    /// Its position in the directory.
    pub(super) index: usize,
    pub(super) kind: i64,
    pub(super) form: i64,
    /// A level's number, or the negated pointer to a list of levels.
    pub(super) level: i64,
    /// The pointer to its transformation, or 0.
    pub(super) matrix: i64,
    /// A colour's number, or the negated pointer to its definition.
    pub(super) color: i64,
    /// Whether it exists only as part of another entity.
    pub(super) dependent: bool,
    /// What it is meant for: 0 is geometry.
    pub(super) usage: i64,
    pub(super) label: String,
    lines: Range<usize>,
}

impl DirectoryEntry {
    /// Entities are known by the number of their first line in the directory.
    pub(super) fn number(&self) -> i64 {
        2 * self.index as i64 + 1
    }

    pub(super) fn place(&self) -> Place {
        Place::Entity(self.number().unsigned_abs())
    }

    pub(super) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(self.place(), cause)
    }

    fn parse(index: usize, first: Line<'_>, second: Line<'_>) -> Result<Self, ReadError> {
        let (kind, repeated) = (integer(first, 0)?, integer(second, 0)?);
        if kind != repeated && kind != 0 {
            let cause =
                format!("an entity's two directory lines must agree on its type, but give {kind} and {repeated}");
            return Err(ReadError::new(Place::Line(second.number), cause));
        }
        // Four flags of two digits each, which some writers pad with blanks.
        let flag = |at: usize| field(first, 8).get(2 * at + 1).map_or(0, |digit| i64::from(digit.saturating_sub(b'0')));
        let start = usize::try_from(integer(first, 1)?).unwrap_or(0).saturating_sub(1);
        let label = text::decode(field(second, 7).trim_ascii());
        Ok(Self {
            index,
            kind,
            form: integer(second, 4)?,
            level: integer(first, 4)?,
            matrix: integer(first, 6)?,
            color: integer(second, 2)?,
            dependent: matches!(flag(1), 1 | 3),
            usage: flag(2),
            label: match integer(second, 8) {
                Ok(subscript @ 1..) if !label.is_empty() => format!("{label}({subscript})"),
                _ => label.into_owned(),
            },
            lines: start..start + usize::try_from(integer(second, 3)?).unwrap_or(0).max(1),
        })
    }
}

fn field(line: Line<'_>, index: usize) -> &[u8] {
    line.text.chunks(FIELD).nth(index).unwrap_or_default()
}

fn integer(line: Line<'_>, index: usize) -> Result<i64, ReadError> {
    let digits = String::from_utf8_lossy(field(line, index).trim_ascii());
    if digits.is_empty() {
        return Ok(0);
    }
    digits.parse().map_err(|_| {
        let cause = format!("directory field {} must be a whole number, but it is {digits:?}", index + 1);
        ReadError::new(Place::Line(line.number), cause)
    })
}

impl<'a> IgesFile<'a> {
    pub(super) fn parse(bytes: &'a [u8], report: &mut Report) -> Result<Self, ReadError> {
        let sections = lines::sections(bytes, report)?;
        let global_line = sections.global[0].number;
        let global: Vec<u8> = sections.global.iter().flat_map(|line| line.text).copied().collect();
        let (delimiters, global) = Delimiters::of_global(&global).ok_or_else(|| {
            ReadError::new(Place::Line(global_line), "the global section must start with its two delimiters")
        })?;
        let (pairs, odd) = sections.directory.as_chunks();
        if let [line] = odd {
            return Err(ReadError::new(Place::Line(line.number), "the directory ends halfway through an entity"));
        }
        let entries =
            pairs.iter().enumerate().map(|(index, &[first, second])| DirectoryEntry::parse(index, first, second));
        let entries = entries.collect::<Result<_, _>>()?;
        Ok(Self { delimiters, global: global.to_vec(), global_line, entries, parameter_lines: sections.parameters })
    }

    /// The global parameters, from the third on.
    pub(super) fn global(&self) -> Parameters {
        Parameters::new(self.global.clone(), self.delimiters, Place::Line(self.global_line), 3)
    }

    pub(super) fn entries(&self) -> &[DirectoryEntry] {
        &self.entries
    }

    /// The entity that a pointer held by `from` leads to.
    pub(super) fn follow(&self, from: &DirectoryEntry, pointer: i64) -> Result<&DirectoryEntry, ReadError> {
        let index = usize::try_from(pointer).ok().filter(|line| line % 2 == 1).map(|line| line / 2);
        (index.and_then(|index| self.entries.get(index)))
            .ok_or_else(|| from.error(format!("it points to entity {pointer}, which is not in the directory")))
    }

    /// An entity's type and parameters.
    pub(super) fn record(&self, entry: &DirectoryEntry) -> Parameters {
        let mut text = Vec::new();
        let mut first_owner = None;
        // A record is the run of lines that point back to one entity, which holds even where its line count is wrong.
        for (index, line) in self.parameter_lines.iter().enumerate().skip(entry.lines.start) {
            let (data, owner) = line.text.split_at(line.text.len().saturating_sub(FIELD));
            let owner = owner.trim_ascii();
            if *first_owner.get_or_insert(owner) != owner || owner.is_empty() && !entry.lines.contains(&index) {
                break;
            }
            text.extend_from_slice(data);
        }
        Parameters::new(text, self.delimiters, entry.place(), 0)
    }
}
