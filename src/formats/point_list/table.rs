//! Rows to runs of points, one for each curve.

use std::collections::VecDeque;

use glam::DVec3;

use super::columns::{self, AXES, Columns, Header};
use super::layout::TableShape;
use super::number::{is_number, parse, starts_like_number};
use super::rows::{Row, Rows, Separator};
use super::{DecimalMark, PointListOptions, PointListSpline, decimal};
use crate::formats::text::{self, excerpt};
use crate::formats::{Place, ReadError, Report};
use crate::scene::Units;

/// How many rows above the first typical one are searched for the header.
const HEADER_REACH: usize = 100;

/// Labels of a row that a spreadsheet adds below the points.
const SUMMARIES: [&str; 7] = ["total", "totals", "grand total", "subtotal", "sum", "average", "mean"];

/// What programs print where a number should be.
const NO_VALUE: [&str; 7] = ["nan", "na", "n/a", "inf", "infinity", "null", "none"];

/// The points of one curve.
#[derive(Default)]
pub(super) struct PointRun {
    /// The line of its first point.
    pub line: usize,
    pub name: Option<String>,
    pub layer: Option<String>,
    pub points: Vec<DVec3>,
    /// One for each point, or none.
    pub weights: Vec<f64>,
    /// Whether only the letter case of its name sets it off from the run before.
    differs_only_in_case: bool,
}

pub(super) struct PointTable {
    pub runs: Vec<PointRun>,
    pub units: Option<Units>,
    /// Whether a blank row stands between two points of one run.
    pub has_gaps: bool,
    /// Whether `flatten` wrote it.
    pub is_flattened: bool,
}

pub(super) fn read(text: &str, options: &PointListOptions, report: &mut Report) -> Result<PointTable, ReadError> {
    let layout = TableShape::find(text, options.decimal)?;
    let rows = Rows::new(text, layout.separator);
    let first = &layout.typical[0];
    if let Some(second) = layout.typical.get(1)
        && [first, second].iter().zip(AXES).all(|(row, axis)| row.cell(0).eq_ignore_ascii_case(axis))
    {
        return Err(ReadError::new(Place::Line(first.line), "x and y are rows here, but must be columns"));
    }
    let mut above = VecDeque::new();
    for row in rows.clone().take_while(|row| row.line < first.line) {
        if above.len() == HEADER_REACH {
            above.pop_front();
        }
        above.push_back(row);
    }
    let header = Header::find(above.make_contiguous(), &layout);
    let mut columns = Columns::find(header.as_ref(), &layout, &options.columns, report)?;
    if !matches!(options.spline, Some(PointListSpline::BSpline | PointListSpline::Bezier))
        && columns.weight.take().is_some()
    {
        report.note("the column of weights is read only with `PointListOptions::spline` set to bspline or bezier");
    }
    let start = header.as_ref().map_or(first.line, |header| header.line + 1);
    let body = rows.clone().filter(|row| row.line >= start && !row.is_comment());
    if options.columns.is_empty()
        && body.clone().all(|row| columns.axes.get(2).is_none_or(|&z| !starts_like_number(row.cell(z))))
    {
        columns.axes.truncate(2);
    }
    let decimal =
        options.decimal.map_or_else(|| decimal::find(body.clone(), &columns.axes, layout.separator, report), Ok)?;
    let mut reader = RowReader {
        width: header.as_ref().map_or(layout.numeric[layout.numeric.len() - 1] + 1, |header| header.headings.len()),
        headings: header.as_ref().map_or(&[], |header| &header.headings),
        separator: layout.separator,
        units: [None; 3],
        columns,
        decimal,
        runs: Vec::new(),
        curve: None,
        title: None,
    };
    reader.take_units(reader.headings);
    let title_end = header.as_ref().map_or(first.line, |header| header.line);
    for row in rows.take_while(|row| row.line < title_end).filter(|row| !row.is_comment()) {
        reader.read_title(&row, report);
    }
    let mut has_gaps = false;
    for row in body {
        has_gaps |= reader.read_row(&row, report)? && row.follows_blank;
    }
    mend_slips_of_case(&mut reader.runs);
    if reader.runs.len() > 1 && reader.columns.curve.or(reader.columns.layer).is_none() {
        report.note(&format!("rows of text or NaN divide the points into {} curves", reader.runs.len()));
    }
    if let Some(footer) = reader.title.filter(|_| !reader.runs.is_empty()) {
        report.note(&format!("the text below the points is not read: {}", excerpt(&footer)));
    }
    let units = common_units(reader.units, &mut reader.runs);
    Ok(PointTable { runs: reader.runs, units, has_gaps, is_flattened: reader.columns.is_flattened })
}

struct RowReader<'a> {
    headings: &'a [&'a str],
    /// No number belongs in a column past this many.
    width: usize,
    separator: Separator,
    columns: Columns,
    decimal: DecimalMark,
    units: [Option<Units>; 3],
    runs: Vec<PointRun>,
    /// The curve cell of the run in progress. `None` starts a new run.
    curve: Option<&'a str>,
    /// The name for the next run.
    title: Option<String>,
}

impl<'a> RowReader<'a> {
    fn take_units(&mut self, cells: &[&str]) -> bool {
        let found: Vec<_> = self.columns.axes.iter().map(|&column| columns::units(cells.get(column)?)).collect();
        let is_complete = found[..2].iter().all(Option::is_some);
        if is_complete {
            self.units[..found.len()].copy_from_slice(&found);
        }
        is_complete
    }

    /// A row above the table.
    fn read_title(&mut self, row: &Row, report: &mut Report) {
        let [x, y] = [0, 1].map(|axis| row.cell(self.columns.axes[axis]));
        let is_count = row.cells.len() == 1 && row.cells[0].parse::<usize>().is_ok();
        let could_be_point = is_number(x) || (starts_like_number(y) && !self.is_phrase(row, true));
        if self.headings.is_empty() && could_be_point && !is_count {
            let cause = format!("{} is not like the rows of points below it", excerpt(row.text));
            report.skip_invalid("row", &ReadError::new(Place::Line(row.line), cause));
        } else if self.title.is_none() && !is_count && !row.text.starts_with("sep=") {
            self.title = self.title_of(row);
        }
    }

    fn title_of(&self, row: &Row) -> Option<String> {
        let is_one_cell = self.separator != Separator::Blanks && row.cells.len() == 1;
        text::name(if is_one_cell { row.cells[0] } else { row.text.trim_end_matches([',', ';']) })
    }

    /// Whether the row was a point that continued a run.
    fn read_row(&mut self, row: &Row<'a>, report: &mut Report) -> Result<bool, ReadError> {
        let fault = |cause: String| ReadError::new(Place::Line(row.line), cause);
        let cells = || self.columns.axes.iter().map(|&column| row.cell(column));
        let label = row.cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| cell.trim_end_matches(':'));
        if SUMMARIES.iter().any(|summary| label.eq_ignore_ascii_case(summary)) {
            report.skip("summary row", 1);
        } else if cells().take(2).all(|cell| cell.eq_ignore_ascii_case("nan")) {
            self.curve = None;
        } else if self.is_words(row) {
            self.read_words(row, report);
        } else if row.cells.iter().skip(self.width).any(|cell| is_number(cell)) {
            let advice = match self.separator {
                Separator::Comma => "; numbers with commas in them need quotes or another separator",
                _ => "",
            };
            return Err(fault(format!("there are numbers past the {} columns of this table{advice}", self.width)));
        } else {
            return self.read_point(row).map_err(fault);
        }
        Ok(false)
    }

    /// Whether the row is text, as against a point with a fault in it.
    fn is_words(&self, row: &Row) -> bool {
        self.is_phrase(row, false) || !self.columns.axes.iter().any(|&column| starts_like_number(row.cell(column)))
    }

    /// Whether the row is a title such as `NACA 2412`, which blanks split into a word and a number.
    fn is_phrase(&self, row: &Row, is_above_table: bool) -> bool {
        let x = row.cell(self.columns.axes[0]);
        let letters = x.chars().take_while(|character| character.is_alphabetic()).count();
        let numbers = row.cells.iter().filter(|cell| is_number(cell)).count();
        // Among the points it takes more to be a title, since a slip of the finger must not divide the curve.
        let is_wordy = if is_above_table { letters > 0 } else { letters >= 3 && numbers < self.columns.axes.len() };
        self.separator == Separator::Blanks && is_wordy && !NO_VALUE.iter().any(|word| x.eq_ignore_ascii_case(word))
    }

    fn read_words(&mut self, row: &Row, report: &mut Report) {
        let is_header = row.cells == self.headings
            || self.columns.axes.iter().zip(AXES).all(|(&column, axis)| row.cell(column).eq_ignore_ascii_case(axis));
        if is_header || (self.runs.is_empty() && self.take_units(&row.cells)) {
            return;
        }
        let is_title = match self.separator {
            Separator::Blanks => row.cells.len() == 1 || row.cell(0) != row.cell(1),
            _ => row.cells.len() == 1 && self.columns.axes.contains(&0),
        };
        if is_title && row.text.contains(char::is_alphabetic) {
            self.title = self.title.take().or_else(|| self.title_of(row));
            self.curve = None;
        } else {
            let cause = format!("{} holds no point", excerpt(row.text));
            report.skip_invalid("row", &ReadError::new(Place::Line(row.line), cause));
        }
    }

    fn read_point(&mut self, row: &Row<'a>) -> Result<bool, String> {
        let mut point = DVec3::ZERO;
        for (axis, &column) in self.columns.axes.iter().enumerate() {
            point[axis] = self.number(row.cell(column), AXES[axis])?;
        }
        let weight = self.columns.weight.map(|column| self.number(row.cell(column), "the weight")).transpose()?;
        // An empty cell goes on as above, as merged cells are saved.
        let curve = self.columns.curve.map_or("", |column| row.cell(column));
        let layer = self.columns.layer.and_then(|column| text::name(row.cell(column)));
        let current = self.curve.filter(|_| layer.is_none() || self.runs.last().is_some_and(|run| run.layer == layer));
        let continues = current.is_some_and(|current| curve.is_empty() || curve == current);
        if !continues {
            let title = self.title.take();
            let name = text::name(curve).filter(|_| !is_number(curve)).or(title);
            let differs_only_in_case = current.is_some_and(|current| curve.eq_ignore_ascii_case(current));
            self.runs.push(PointRun { line: row.line, name, layer, differs_only_in_case, ..PointRun::default() });
            self.curve = Some(curve);
        }
        if let Some(run) = self.runs.last_mut() {
            run.points.push(point);
            run.weights.extend(weight);
        }
        Ok(continues)
    }

    fn number(&self, cell: &str, what: &str) -> Result<f64, String> {
        parse(cell, self.decimal).ok_or_else(|| match (cell, self.decimal) {
            ("", _) => format!("{what} is missing"),
            _ if !is_number(cell) => format!("{what} is {}, which is not a finite number", excerpt(cell)),
            (_, DecimalMark::Point) => format!("{what} is {}, but the file is read with decimal points", excerpt(cell)),
            (_, DecimalMark::Comma) => format!("{what} is {}, but the file is read with decimal commas", excerpt(cell)),
        })
    }
}

/// The curves `a` and `A` are two, but one row is no curve: a name in another case there was a slip of the finger.
fn mend_slips_of_case(runs: &mut Vec<PointRun>) {
    runs.dedup_by(|run, before| {
        let is_slip =
            run.differs_only_in_case && (run.points.len().min(before.points.len()) == 1 || run.name == before.name);
        if is_slip {
            before.points.append(&mut run.points);
            before.weights.append(&mut run.weights);
        }
        is_slip
    });
}

/// The unit of x, to which the other axes are converted.
fn common_units(units: [Option<Units>; 3], runs: &mut [PointRun]) -> Option<Units> {
    let common = units[0]?;
    let scale = DVec3::from(units.map(|axis| axis.unwrap_or(common).millimeters() / common.millimeters()));
    runs.iter_mut().flat_map(|run| &mut run.points).for_each(|point| *point *= scale);
    Some(common)
}
