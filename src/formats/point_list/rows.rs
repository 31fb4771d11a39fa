//! Text to rows of cells. A CSV parser has one byte for a separator, and neither runs of blanks nor comments after
//! a value, which typed lists are full of.

use super::number::is_number;
use crate::formats::text::{self, is_blank};

/// How far a closing quote is looked for. A stray opening quote must not swallow the file.
const LONGEST_QUOTED_CELL: usize = 4096;

const COMMENT_MARKS: [&str; 4] = ["#", "//", "%", "!"];

/// What a spreadsheet leaves in a cell whose formula failed. A row that starts with one is no comment.
const FORMULA_ERRORS: [&str; 7] = ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NUM!", "#NAME?", "#NULL!"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Tab,
    Semicolon,
    Bar,
    /// A comma and a blank, which leaves a comma between digits free to be the decimal mark.
    CommaAndBlank,
    Comma,
    /// Any run of blanks.
    Blanks,
}

impl Separator {
    /// In order of preference, for a file that several of them fit equally well.
    pub(super) const ALL: [Self; 6] =
        [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::CommaAndBlank, Self::Blanks];

    /// Whether `text` starts with this separator.
    fn starts(self, text: &str) -> bool {
        match self {
            Self::Tab => text.starts_with('\t'),
            Self::Semicolon => text.starts_with(';'),
            Self::Bar => text.starts_with('|'),
            Self::Comma => text.starts_with(','),
            Self::CommaAndBlank => {
                text.strip_prefix(',').is_some_and(|rest| rest.is_empty() || rest.starts_with(is_blank))
            }
            Self::Blanks => text.starts_with(is_blank),
        }
    }

    /// `text` without the blanks that only pad a cell.
    fn skip_padding(self, text: &str) -> &str {
        text.trim_start_matches(|next| is_blank(next) && !is_line_end(next) && (self, next) != (Self::Tab, '\t'))
    }

    fn ends_cell(self, text: &str) -> bool {
        text.is_empty() || text.starts_with(is_line_end) || self.starts(text)
    }
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    /// Counted from 1.
    pub line: usize,
    /// The first line of the row, without the mark of a comment.
    pub text: &'a str,
    /// Without padding, quotes, and empty cells at the end. A comment has none.
    pub cells: Vec<&'a str>,
    pub follows_blank: bool,
}

impl<'a> Row<'a> {
    pub(super) fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or("")
    }

    pub(super) fn is_comment(&self) -> bool {
        self.cells.is_empty()
    }
}

/// The rows that are not blank.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    separator: Separator,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        Self { rest: text, line: 0, separator }
    }

    fn comment(&self, line: &'a str) -> Option<&'a str> {
        let line = line.trim_start_matches(is_blank);
        // A spreadsheet puts quotes round a comment that holds its separator.
        let line = line.strip_prefix('"').filter(|quoted| quoted.starts_with("# ")).unwrap_or(line);
        if FORMULA_ERRORS.iter().any(|error| line.starts_with(error)) {
            return None;
        }
        let semicolon = (self.separator != Separator::Semicolon).then_some(";");
        COMMENT_MARKS.into_iter().chain(semicolon).find_map(|mark| line.strip_prefix(mark))
    }

    /// Takes the cells up to the end of the row, which a quoted cell may carry over several lines.
    fn take_cells(&mut self) -> Vec<&'a str> {
        let mut cells = Vec::new();
        loop {
            self.rest = self.separator.skip_padding(self.rest);
            let (cell, is_last) = self.take_quoted().map_or_else(|| self.take_plain(), |cell| (cell, false));
            cells.push(cell);
            if is_last || self.rest.is_empty() || self.rest.starts_with(is_line_end) {
                self.rest = text::split_line(self.rest).1;
                return cells;
            }
            if self.separator != Separator::Blanks {
                self.rest = &self.rest[1..];
            }
        }
    }

    fn take_quoted(&mut self) -> Option<&'a str> {
        // `="1.5"` is how a number is kept from being reformatted by a spreadsheet.
        let inside = self.rest.strip_prefix('=').unwrap_or(self.rest).strip_prefix('"')?;
        let mut quotes = inside.bytes().take(LONGEST_QUOTED_CELL).enumerate().filter(|&(_, byte)| byte == b'"');
        let mut end = quotes.next()?.0;
        while inside[end + 1..].starts_with('"') {
            end = quotes.nth(1)?.0;
        }
        let (cell, after) = (&inside[..end], &inside[end + 1..]);
        self.rest =
            [after, self.separator.skip_padding(after)].into_iter().find(|rest| self.separator.ends_cell(rest))?;
        self.line += text::lines(&inside[..=end]).count() - 1;
        Some(cell.trim_matches(is_blank))
    }

    /// A cell without quotes, and whether a comment follows it.
    fn take_plain(&mut self) -> (&'a str, bool) {
        let whole = self.rest;
        let end = whole.char_indices().map(|(at, _)| at).find(|&at| self.separator.ends_cell(&whole[at..]));
        let (cell, rest) = whole.split_at(end.unwrap_or(whole.len()));
        self.rest = rest;
        if let Some(at) = cell.find(['#', '/', '%', '!', ';']) {
            let (before, remark) = cell.split_at(at);
            let value = before.trim_end_matches(is_blank);
            let stands_apart = value.len() < before.len() || remark.starts_with('#');
            let is_remark = COMMENT_MARKS.iter().any(|mark| remark.starts_with(mark));
            if (stands_apart && is_remark && is_number(value))
                || (before.is_empty() && self.separator == Separator::Blanks && (is_remark || remark.starts_with(';')))
            {
                return (value, true);
            }
        }
        (cell.trim_end_matches(is_blank), false)
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        let mut follows_blank = false;
        while !self.rest.is_empty() {
            self.line += 1;
            let (line, (text, rest)) = (self.line, text::split_line(self.rest));
            if let Some(text) = self.comment(text) {
                self.rest = rest;
                return Some(Row { line, text, cells: Vec::new(), follows_blank });
            }
            let mut cells = self.take_cells();
            strip_punctuation(&mut cells);
            if !cells.iter().all(|cell| is_decoration(cell)) {
                return Some(Row { line, text, cells, follows_blank });
            }
            follows_blank = true;
        }
        None
    }
}

/// Removes what a program's notation puts round a point, as in `(1, 2),` or `1 2;`.
fn strip_punctuation(cells: &mut Vec<&str>) {
    let drop_empty_end = |cells: &mut Vec<&str>| {
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    };
    drop_empty_end(cells);
    let [first, .., last] = &mut cells[..] else { return };
    *last = last.trim_end_matches(';');
    if first.starts_with(['(', '[', '{']) && !first.ends_with([')', ']', '}']) {
        *first = first.trim_start_matches(['(', '[', '{', ' ']);
        *last = last.trim_end_matches([')', ']', '}', ',', ' ']);
    }
    drop_empty_end(cells);
}

/// Whether `cell` is empty, a ruled line, or the bracket or Markdown fence round a whole list.
fn is_decoration(cell: &str) -> bool {
    cell.starts_with("```") || (cell != "-" && cell.bytes().all(|byte| b"-=_+:*|,;[](){} \t".contains(&byte)))
}
