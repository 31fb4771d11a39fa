//! Breaks the paragraphs of an `MTEXT` into rows, and sets those in columns.

use glam::DVec2;

use super::lettering::{Letters, Look};
use super::mtext_codes::{Format, Item, Paragraph};

/// The default distance between tab stops, in heights of the text.
const TAB_STEP: f64 = 4.0;

/// The gap between the two parts of a stack, in their heights.
const STACK_GAP: f64 = 0.4;

/// A box is often made exactly as wide as its text, which a substitute font may pass by a hair.
const WRAP_SLACK: f64 = 1.02;

/// Letters that move as one: a run, or a stack.
pub(super) struct Piece {
    /// From the start of its row.
    pub x: f64,
    pub size: DVec2,
    /// Each with the start of its baseline, from the piece's lower left corner.
    pub parts: Vec<(Letters, DVec2)>,
    /// The height of a fraction's bar.
    pub bar: Option<f64>,
    pub look: Look,
}

impl Piece {
    fn run(text: &str, look: &Look, x: f64) -> Self {
        let letters = Letters::new(text, look);
        Self {
            x,
            size: DVec2::new(letters.width(), look.height),
            parts: vec![(letters, DVec2::ZERO)],
            bar: None,
            look: look.clone(),
        }
    }

    fn stack(texts: &[String; 2], divider: char, look: &Look, x: f64) -> Self {
        let (height, plain) = (look.height, Look { rules: [false; 3], ..look.clone() });
        let [upper, lower] = texts.each_ref().map(|text| Letters::new(text, &plain));
        let (widths, mut slash) = ([upper.width(), lower.width()], None);
        let (width, raised, [upper_x, lower_x]) = match divider {
            '#' => {
                let sign = Letters::new("/", &Look { height: 1.6 * height, ..plain });
                let after = widths[0] + sign.width();
                slash = Some((sign, DVec2::X * widths[0]));
                (after + widths[1], 0.6 * height, [0.0, after])
            }
            _ => {
                let width = widths[0].max(widths[1]);
                (
                    width,
                    (1.0 + STACK_GAP) * height,
                    widths.map(|own| if divider == '/' { (width - own) / 2.0 } else { 0.0 }),
                )
            }
        };
        let parts =
            [(upper, DVec2::new(upper_x, raised)), (lower, DVec2::X * lower_x)].into_iter().chain(slash).collect();
        let bar = (divider == '/' && width > 0.0).then_some((1.0 + STACK_GAP / 2.0) * height);
        Self { x, size: DVec2::new(width, raised + height), parts, bar, look: look.clone() }
    }
}

pub(super) struct Row {
    pub pieces: Vec<Piece>,
    /// To the end of its last word, with both margins.
    pub width: f64,
    /// That of its tallest piece, and that of its tallest letters.
    pub height: f64,
    pub letter_height: f64,
    pub alignment: Option<f64>,
    pub ends_column: bool,
}

/// What a row is broken between. Words are only measured alone: those of one run that stay together are shaped again
/// as a whole, which keeps right-to-left text in order.
enum Atom<'p> {
    /// With the index of its item, and whether it is only white space.
    Word(&'p str, &'p Look, usize, bool),
    Stack(&'p [String; 2], char, &'p Look),
    Tab,
    Break,
}

impl Atom<'_> {
    fn is_space(&self) -> bool {
        matches!(self, Self::Word(.., true) | Self::Tab | Self::Break)
    }

    fn width(&self) -> f64 {
        match *self {
            Self::Word(text, look, ..) => Letters::new(text, look).width(),
            Self::Stack(texts, divider, look) => Piece::stack(texts, divider, look, 0.0).size.x,
            Self::Tab | Self::Break => 0.0,
        }
    }
}

/// Chinese and Japanese have no spaces, and may be broken after any character.
fn is_ideographic(character: char) -> bool {
    matches!(character, '\u{2e80}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff00}'..='\u{ffef}')
}

fn atoms(items: &[Item]) -> Vec<Atom<'_>> {
    let mut atoms = Vec::new();
    for (index, item) in items.iter().enumerate() {
        match item {
            Item::Run(text, look) => {
                for word in text.split_inclusive(|character| character == ' ' || is_ideographic(character)) {
                    let (letters, space) = word.split_at(word.trim_end_matches(' ').len());
                    let parts = [(letters, false), (space, true)].into_iter().filter(|part| !part.0.is_empty());
                    atoms.extend(parts.map(|(text, is_space)| Atom::Word(text, look, index, is_space)));
                }
            }
            Item::Stack(texts, divider, look) => atoms.push(Atom::Stack(texts, *divider, look)),
            Item::Tab => atoms.push(Atom::Tab),
            Item::Break => atoms.push(Atom::Break),
        }
    }
    atoms
}

/// The next tab stop after `x`. Both are in heights of the text. A hanging indent is a stop too.
fn next_stop(format: &Format, x: f64) -> f64 {
    let own = format.tabs.iter().copied().chain([format.left]).filter(|&stop| stop > x).reduce(f64::min);
    own.unwrap_or(((x / TAB_STEP).floor() + 1.0) * TAB_STEP)
}

/// Adds the rows of a paragraph to `rows`. Its format is measured in `unit`s. A word wider than the box sticks out.
pub(super) fn set(paragraph: &Paragraph, box_width: Option<f64>, unit: f64, rows: &mut Vec<Row>) {
    let (format, atoms) = (&paragraph.format, atoms(&paragraph.items));
    let limit = box_width.map(|width| (width - format.right * unit) * WRAP_SLACK);
    let mut left = (format.left + format.indent) * unit;
    let (mut start, mut next, mut x) = (0, 0, left);
    let joins = |before: &Atom, after: &Atom| {
        !before.is_space()
            && !after.is_space()
            && !matches!(before, Atom::Word(text, ..) if text.ends_with(is_ideographic))
    };
    for word in atoms.chunk_by(joins) {
        let width: f64 = limit.map_or(0.0, |_| word.iter().map(Atom::width).sum());
        let overflows = !word[0].is_space() && next > start && limit.is_some_and(|limit| x + width > limit);
        let is_break = matches!(word[0], Atom::Break);
        if overflows || is_break {
            let justified_to = box_width.filter(|_| overflows && format.is_justified);
            rows.push(row(&atoms[start..next], paragraph, left, unit, justified_to));
            (start, left) = (next + usize::from(is_break), format.left * unit);
            x = left;
        }
        x = if matches!(word[0], Atom::Tab) { next_stop(format, x / unit) * unit } else { x + width };
        next += word.len();
    }
    rows.push(Row { ends_column: paragraph.ends_column, ..row(&atoms[start..], paragraph, left, unit, None) });
}

fn row(atoms: &[Atom], paragraph: &Paragraph, mut x: f64, unit: f64, justified_to: Option<f64>) -> Row {
    let shown = &atoms[..atoms.iter().rposition(|atom| !atom.is_space()).map_or(0, |last| last + 1)];
    let (mut pieces, mut spaces_before, mut spaces) = (Vec::new(), Vec::new(), 0.0);
    let is_same_run = |a: &Atom, b: &Atom| matches!((a, b), (Atom::Word(_, _, a, _), Atom::Word(_, _, b, _)) if a == b);
    for run in shown.chunk_by(|a, b| justified_to.is_none() && is_same_run(a, b)) {
        let piece = match run[0] {
            Atom::Word(_, look, ..) => {
                let words = run.iter().map(|atom| if let Atom::Word(text, ..) = atom { *text } else { "" });
                Piece::run(&words.collect::<String>(), look, x)
            }
            Atom::Stack(texts, divider, look) => Piece::stack(texts, divider, look, x),
            Atom::Tab | Atom::Break => {
                x = next_stop(&paragraph.format, x / unit) * unit;
                continue;
            }
        };
        x += piece.size.x;
        pieces.push(piece);
        spaces_before.push(spaces);
        spaces += f64::from(run[0].is_space());
    }
    let mut width = x + paragraph.format.right * unit;
    if let Some(goal) = justified_to.filter(|_| spaces > 0.0) {
        pieces.iter_mut().zip(spaces_before).for_each(|(piece, before)| piece.x += (goal - width) * before / spaces);
        width = goal;
    }
    let tallest = |height: fn(&Piece) -> f64| pieces.iter().map(height).reduce(f64::max).unwrap_or(paragraph.height);
    let (height, letter_height) = (tallest(|piece| piece.size.y), tallest(|piece| piece.look.height));
    Row { pieces, width, ends_column: false, height, letter_height, alignment: paragraph.format.alignment }
}

/// Columns side by side, which the rows flow through.
pub(super) struct Columns {
    pub width: f64,
    pub gutter: f64,
    /// The last takes whatever is left. `None` makes as many as it takes.
    pub count: Option<usize>,
    /// The last stands for all later ones, and zero has no end.
    pub heights: Vec<f64>,
}

/// For each row, the left of its column and how far its bottom is below the top. `pitch` is from the row above.
pub(super) fn places(rows: &[Row], columns: Option<&Columns>, pitch: impl Fn(&Row) -> f64) -> Vec<DVec2> {
    let (mut places, mut column) = (Vec::<DVec2>::with_capacity(rows.len()), 0);
    for (index, row) in rows.iter().enumerate() {
        let mut place = places.last().map_or(DVec2::Y * row.height, |above| *above + DVec2::Y * pitch(row));
        if let Some(columns) =
            columns.filter(|columns| index > 0 && columns.count.is_none_or(|count| column + 1 < count))
        {
            let height = columns.heights.get(column).or(columns.heights.last());
            if rows[index - 1].ends_column || height.is_some_and(|&height| height > 0.0 && place.y > height) {
                column += 1;
                place = DVec2::new(place.x + columns.width + columns.gutter, row.height);
            }
        }
        places.push(place);
    }
    places
}
