//! Which separator a file uses, and where its table of numbers starts.

use std::collections::BTreeMap;

use super::DecimalMark;
use super::number::{is_number, parse, starts_like_number};
use super::rows::{Row, Rows, Separator};
use crate::formats::text::excerpt;
use crate::formats::{Place, ReadError};

/// How many rows decide the layout, not counting comments.
const SAMPLE_ROWS: usize = 500;

/// The shape that most of a file's first rows have under one separator.
pub(super) struct TableShape<'a> {
    pub separator: Separator,
    /// The columns that hold numbers: at least two.
    pub numeric: Vec<usize>,
    /// The sampled rows that have numbers in just these columns.
    pub typical: Vec<Row<'a>>,
    /// How many rows were sampled.
    pub sampled: usize,
}

impl<'a> TableShape<'a> {
    /// The layout that fits the most rows.
    pub(super) fn find(text: &'a str, decimal: Option<DecimalMark>) -> Result<Self, ReadError> {
        let mut layouts: Vec<_> = Separator::ALL.into_iter().filter_map(|each| Self::under(text, each)).collect();
        layouts.sort_by_key(|layout| std::cmp::Reverse(layout.typical.len()));
        let mut layouts = layouts.into_iter();
        let best = layouts.next().ok_or_else(|| why_no_table(text))?;
        // `1,5, 2,5` is four whole numbers or two with decimal commas.
        let rival = layouts.find(|rival| {
            (best.separator, rival.separator) == (Separator::Comma, Separator::CommaAndBlank)
                && rival.typical.len() == best.typical.len()
                && rival.numeric.len() < best.numeric.len()
                && rival.numbers().all(|cell| parse(cell, DecimalMark::Comma).is_some())
        });
        match (rival, decimal) {
            (Some(rival), Some(DecimalMark::Comma)) => Ok(rival),
            (Some(_), None) => Err(ReadError::new(
                Place::Line(best.typical[0].line),
                "its commas could be separators or decimal marks: say which with `PointListOptions::decimal` point or comma",
            )),
            _ => Ok(best),
        }
    }

    fn under(text: &'a str, separator: Separator) -> Option<Self> {
        let mut by_columns = BTreeMap::<Vec<usize>, Vec<Row>>::new();
        let mut sampled = 0;
        for row in Rows::new(text, separator).filter(|row| !row.is_comment()).take(SAMPLE_ROWS) {
            sampled += 1;
            let numeric: Vec<_> = (0..row.cells.len()).filter(|&column| is_number(row.cells[column])).collect();
            if numeric.len() >= 2 && !row.cells.iter().any(|cell| is_split_wrongly(cell)) {
                by_columns.entry(numeric).or_default().push(row);
            }
        }
        let (numeric, typical) = by_columns.into_iter().max_by_key(|(_, rows)| (rows.len(), rows[0].line))?;
        Some(Self { separator, numeric, typical, sampled })
    }

    fn numbers(&self) -> impl Iterator<Item = &'a str> {
        self.typical.iter().flat_map(|row| self.numeric.iter().map(|&column| row.cell(column)))
    }

    /// Whether `column` numbers the rows, from 0 or 1.
    pub(super) fn counts_rows(&self, column: usize) -> bool {
        let counts_from =
            |first: usize| self.typical.iter().zip(first..).all(|(row, count)| row.cell(column).parse() == Ok(count));
        self.typical.len() > 2 && (counts_from(0) || counts_from(1))
    }
}

/// The error for a file in which no row has two numbers. It names a cell such as `20 mm`, if that is what spoils a row.
fn why_no_table(text: &str) -> ReadError {
    let mut rows = Separator::ALL.into_iter().flat_map(|separator| Rows::new(text, separator).take(SAMPLE_ROWS));
    let spoilt = rows.find_map(|row| {
        let numerals: Vec<_> = row.cells.into_iter().filter(|cell| starts_like_number(cell)).collect();
        let has_unit = |cell: &&&str| cell.ends_with(char::is_alphabetic) || cell.ends_with(['"', '″']);
        numerals.iter().find(has_unit).filter(|_| numerals.len() >= 2).map(|&cell| (row.line, cell))
    });
    match spoilt {
        Some((line, cell)) => ReadError::new(
            Place::Line(line),
            format!("{} is not a number; a unit belongs in the column's heading, as in `x (mm)`", excerpt(cell)),
        ),
        None => {
            ReadError::new(Place::File, "no row holds two numbers: a point list has x, y and perhaps z on each row")
        }
    }
}

/// Whether `cell` is numbers with another separator between them, as `1,5;2,5` leaves `5;2` when split at its commas.
fn is_split_wrongly(cell: &str) -> bool {
    let separators = [';', '|', '\t', ' '];
    cell.contains(separators)
        && !is_number(cell)
        && cell.split(separators).all(|part| part.is_empty() || is_number(part))
}
