//! What each column means, by its heading or its position.

use super::layout::TableShape;
use super::number::starts_like_number;
use super::rows::{Row, Rows, Separator};
use crate::formats::text::{excerpt, is_blank};
use crate::formats::{Place, ReadError, Report};
use crate::scene::Units;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

const AXIS_WORDS: [&[&str]; 3] = [
    &["x", "xcoord", "xpos", "easting", "east", "longitude", "lon", "lng"],
    &["y", "ycoord", "ypos", "northing", "north", "latitude", "lat"],
    &["z", "zcoord", "zpos", "elevation", "elev", "altitude"],
];

/// Headings of a column whose value changes where a new curve starts, the most specific first.
const CURVE_WORDS: [&str; 6] = ["polyline", "curve", "spline", "contour", "path", "stroke"];

/// Headings of a column that numbers or labels the rows.
const LABEL_WORDS: [&str; 13] =
    ["id", "index", "idx", "i", "no", "nr", "number", "point", "pt", "row", "name", "label", "unnamed"];

const CHOOSE: &str = "choose with `PointListOptions::columns` X,Y or X,Y,Z, by heading or by number";

/// The row above the numbers that names their columns.
pub(super) struct Header<'a> {
    pub line: usize,
    pub headings: Vec<&'a str>,
}

impl<'a> Header<'a> {
    /// The nearest of the rows above the table that names two axes, or else the nearest with words over all numbers.
    pub(super) fn find(above: &[Row<'a>], layout: &TableShape) -> Option<Self> {
        let candidates = || above.iter().rev().flat_map(|row| Self::readings(row, layout));
        let has_words = |header: &Self| {
            let over_numbers = layout.numeric.iter().map(|&column| header.heading(column));
            over_numbers.clone().all(|heading| !starts_like_number(heading))
                && over_numbers.filter(|heading| !heading.is_empty()).count() >= 2
        };
        let is_comment = |header: &Self| above.iter().any(|row| row.line == header.line && row.is_comment());
        candidates().find(|header| (0..3).filter(|&axis| !header.named(axis).is_empty()).count() >= 2).or_else(|| {
            // Between blanks, any two words of a title would pass for headings.
            let header = candidates().next().filter(|header| has_words(header) && !is_comment(header))?;
            let starts_with_label = has_word(header.heading(0), &LABEL_WORDS);
            (layout.separator != Separator::Blanks || starts_with_label).then_some(header)
        })
    }

    /// The ways to split `row` into headings. People do not always separate those as they do the numbers.
    fn readings(row: &Row<'a>, layout: &TableShape) -> Vec<Self> {
        let split = |separator| Rows::new(row.text, separator).next().map_or(Vec::new(), |row| row.cells);
        let width = layout.typical[0].cells.len();
        let mut readings = Vec::new();
        if layout.separator != Separator::Blanks {
            readings.push(if row.is_comment() { split(layout.separator) } else { row.cells.clone() });
        }
        let wide_gaps = row.text.split('\t').flat_map(|part| part.split("  ")).map(|part| part.trim_matches(is_blank));
        let others = [
            split(Separator::Comma),
            split(Separator::Semicolon),
            wide_gaps.filter(|part| !part.is_empty()).map(|part| part.trim_matches('"')).collect(),
            words_with_units(row.text),
        ];
        readings.extend(others.iter().filter(|headings| headings.len() == width).cloned());
        if layout.separator == Separator::Blanks {
            let [.., words] = others;
            // R and pandas print the numbers of the rows without a heading.
            if words.len() + 1 == width && layout.counts_rows(0) {
                readings.push([&[""], &words[..]].concat());
            } else if !row.is_comment() && words.iter().any(|word| word.eq_ignore_ascii_case("x")) {
                readings.push(words);
            }
        }
        readings
            .into_iter()
            .filter(|headings| headings.len() > 1)
            .map(|headings| Self { line: row.line, headings })
            .collect()
    }

    fn heading(&self, column: usize) -> &'a str {
        self.headings.get(column).copied().unwrap_or("")
    }

    fn matching(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.headings.len()).filter(|&column| test(self.headings[column])).collect()
    }

    /// The columns headed by the name of `axis` and at most a unit, or failing that by words that include it.
    fn named(&self, axis: usize) -> Vec<usize> {
        let plain = self.matching(|heading| match &words(heading)[..] {
            [word] => word == AXES[axis],
            [word, _] => word == AXES[axis] && units(heading).is_some(),
            _ => false,
        });
        let names_one_axis = |heading: &str| AXIS_WORDS.iter().filter(|names| has_word(heading, names)).count() == 1;
        if plain.is_empty() {
            self.matching(|heading| has_word(heading, AXIS_WORDS[axis]) && names_one_axis(heading))
        } else {
            plain
        }
    }

    /// The column headed by one of `names`, alone or as in `curve id`.
    fn titled(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| {
            self.headings.iter().position(|heading| match &words(heading)[..] {
                [word] => word == name,
                [word, label] => word == name && LABEL_WORDS.contains(&label.as_str()),
                _ => false,
            })
        })
    }
}

/// The columns that are read, counted from 0.
pub(super) struct Columns {
    /// Of x, y and perhaps z.
    pub axes: Vec<usize>,
    pub curve: Option<usize>,
    pub layer: Option<usize>,
    pub weight: Option<usize>,
    /// Whether the header is the one that `flatten` writes.
    pub is_flattened: bool,
}

impl Columns {
    pub(super) fn find(
        header: Option<&Header>,
        layout: &TableShape,
        chosen: &[String],
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let nameless = Header { line: layout.typical[0].line, headings: Vec::new() };
        let header = header.unwrap_or(&nameless);
        let mut columns = Self {
            axes: Vec::new(),
            curve: header.titled(&CURVE_WORDS),
            layer: header.titled(&["layer"]),
            weight: header.titled(&["weight", "w"]),
            is_flattened: ["polyline", "curve", "u"].iter().all(|name| header.titled(&[name]).is_some()),
        };
        let axes = if chosen.is_empty() { columns.find_axes(header, layout, report) } else { choose(header, chosen) };
        columns.axes = axes.map_err(|cause| ReadError::new(Place::Line(header.line), cause))?;
        for other in [&mut columns.curve, &mut columns.layer, &mut columns.weight] {
            other.take_if(|column| columns.axes.contains(column));
        }
        Ok(columns)
    }

    fn find_axes(&self, header: &Header, layout: &TableShape, report: &mut Report) -> Result<Vec<usize>, String> {
        let mut named = [None; 3];
        for (axis, slot) in named.iter_mut().enumerate() {
            match header.named(axis)[..] {
                [] => {}
                [column] => *slot = Some(column),
                [one, other, ..] => {
                    let [one, other] = [one, other].map(|column| excerpt(header.heading(column)));
                    return Err(format!("both {one} and {other} could be {}: {CHOOSE}", AXES[axis]));
                }
            }
        }
        let is_label = |column: usize| match words(header.heading(column)).as_slice() {
            [] => !header.headings.is_empty() && layout.counts_rows(column),
            words => words.iter().all(|word| LABEL_WORDS.contains(&word.as_str())),
        };
        let mut spare = layout.numeric.clone();
        spare.retain(|&column| !named.contains(&Some(column)));
        let mut axes: Vec<usize> = named.into_iter().flatten().collect();
        let mut unlabelled = spare.clone();
        unlabelled.retain(|&column| !is_label(column) && Some(column) != self.curve);
        if axes.len() + unlabelled.len() >= 2 {
            spare = unlabelled;
        }
        if named[0].is_some() && named[1].is_some() {
            spare.retain(|&column| Some(column) != self.weight);
            if let (Some(&column), false) = (spare.first(), self.is_flattened) {
                let more = if spare.len() > 1 { format!(" and {} more", spare.len() - 1) } else { String::new() };
                report.note(&format!("not read as coordinates: column {}{more}", describe(header, column)));
            }
            return Ok(axes);
        }
        if axes.len() < 2 {
            if axes.is_empty() && spare.len() == 4 && layout.counts_rows(spare[0]) {
                spare.remove(0);
            }
            let count = axes.len() + spare.len();
            if count > 3 {
                return Err(format!("{count} columns hold numbers, and none are headed x and y: {CHOOSE}"));
            }
            // A lone heading keeps its axis, and the other columns fill the rest in their order.
            let position = named.iter().position(Option::is_some).unwrap_or(0).min(spare.len());
            spare.splice(position..position, axes);
            axes = spare;
        }
        let could_be_count = axes.len() == 3 && layout.counts_rows(axes[0]);
        if !header.headings.is_empty() || axes != layout.numeric || could_be_count {
            let taken =
                axes.iter().zip(AXES).map(|(&column, axis)| format!("{axis} is column {}", describe(header, column)));
            report.note(&format!("{}; to change that, {CHOOSE}", taken.collect::<Vec<_>>().join(", ")));
        }
        Ok(axes)
    }
}

fn describe(header: &Header, column: usize) -> String {
    Some(header.heading(column)).filter(|heading| !heading.is_empty()).map_or((column + 1).to_string(), excerpt)
}

fn choose(header: &Header, chosen: &[String]) -> Result<Vec<usize>, String> {
    if !(2..=3).contains(&chosen.len()) {
        return Err(format!("`PointListOptions::columns` takes 2 or 3 columns, not {}", chosen.len()));
    }
    let find = |name: &String| {
        let by_heading =
            header.headings.iter().position(|heading| heading.to_lowercase() == name.trim().to_lowercase());
        by_heading.or_else(|| name.trim().parse::<usize>().ok()?.checked_sub(1)).ok_or_else(|| {
            format!("no column is headed {}: give a heading of the file, or a number from 1", excerpt(name))
        })
    };
    chosen.iter().map(find).collect()
}

/// The unit that ends `heading`, as in `X (mm)` or `x_in`.
pub(super) fn units(heading: &str) -> Option<Units> {
    match words(heading).last()?.as_str() {
        "inch" | "inches" => Some(Units::Inches),
        "feet" => Some(Units::Feet),
        "\u{b5}m" | "\u{3bc}m" => Some(Units::Micrometers),
        // As likely to mean "point number", or "X in" against "X out", unless set off as a unit.
        "pt" | "in" if !heading.contains(['(', '[', '_', '/']) && heading.len() > 2 => None,
        symbol => Units::from_symbol(symbol),
    }
}

/// The runs of letters in `heading`, in lower case. `posX` has two.
fn words(heading: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for character in heading.chars() {
        if character.is_alphabetic() {
            let continues = previous.is_alphabetic() && !(previous.is_lowercase() && character.is_uppercase());
            match words.last_mut() {
                Some(word) if continues => word.extend(character.to_lowercase()),
                _ => words.push(character.to_lowercase().collect()),
            }
        }
        previous = character;
    }
    words
}

fn has_word(heading: &str, names: &[&str]) -> bool {
    words(heading).iter().any(|word| names.contains(&word.as_str()))
}

/// Splits at blanks, but keeps `X (mm)` together.
fn words_with_units(text: &str) -> Vec<&str> {
    let mut headings = Vec::new();
    let mut rest = text.trim_matches(is_blank);
    while !rest.is_empty() {
        let word_end = |from: usize| rest[from..].find(is_blank).map_or(rest.len(), |length| from + length);
        let next = rest[word_end(0)..].trim_start_matches(is_blank);
        let end = word_end(if next.starts_with(['(', '[']) { rest.len() - next.len() } else { 0 });
        headings.push(rest[..end].trim_matches('"'));
        rest = rest[end..].trim_start_matches(is_blank);
    }
    headings
}
