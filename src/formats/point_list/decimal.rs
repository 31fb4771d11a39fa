//! Which decimal mark a file uses. `1,250` and `1.250` each have two readings, a thousand times apart.

use super::DecimalMark;
use super::number::parse;
use super::rows::{Row, Separator};
use crate::formats::text::excerpt;
use crate::formats::{Place, ReadError, Report};

/// The mark of the first number in `columns` that has only one reading.
pub(super) fn find<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    columns: &[usize],
    separator: Separator,
    report: &mut Report,
) -> Result<DecimalMark, ReadError> {
    let mut doubtful = None;
    let mut has_whole_numbers = false;
    for row in rows {
        for cell in columns.iter().map(|&column| row.cell(column)) {
            match (parse(cell, DecimalMark::Point), parse(cell, DecimalMark::Comma)) {
                (Some(_), None) => return Ok(DecimalMark::Point),
                (None, Some(_)) => return Ok(DecimalMark::Comma),
                (Some(one), Some(other)) if one == other => has_whole_numbers = true,
                // A comma is the more doubtful of the two.
                (Some(_), Some(_))
                    if doubtful.is_none_or(|(_, first): (_, &str)| !first.contains(',') && cell.contains(',')) =>
                {
                    doubtful = Some((row.line, cell));
                }
                _ => {}
            }
        }
    }
    let Some((line, cell)) = doubtful else { return Ok(DecimalMark::Point) };
    // Semicolons separate where the comma is the decimal mark, and there a point may group thousands. It does not if
    // every number has one.
    match (cell.contains(','), separator == Separator::Semicolon) {
        (false, false) => {
            if has_whole_numbers && separator == Separator::Tab {
                report.note(&format!(
                    "{} is read as a fraction; if it means thousands, use `PointListOptions::decimal` comma",
                    excerpt(cell)
                ));
            }
            Ok(DecimalMark::Point)
        }
        (false, true) if !has_whole_numbers => Ok(DecimalMark::Point),
        (true, true) if !has_whole_numbers => Ok(DecimalMark::Comma),
        _ => Err(ReadError::new(
            Place::Line(line),
            format!(
                "{} could be a fraction or thousands: say which with `PointListOptions::decimal` point or comma",
                excerpt(cell)
            ),
        )),
    }
}
