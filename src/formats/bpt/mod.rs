//! Bézier patch files, in which the Utah teapot is passed around: the number of patches, and for each a line with its
//! two degrees and then a line for each control point, row by row.

use std::str::FromStr;

use glam::DVec3;

use super::text::{decode, excerpt, head, is_blank, lines};
use super::{Place, ReadError, Report};
use crate::limits::MAX_DEGREE;
use crate::scene::{Scene, Surface};
use crate::surface::SurfaceError;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let text = head(bytes);
    let mut rows = rows(&text);
    rows.next().is_some_and(|row| row.numbers::<usize, 1>().is_some())
        && rows.next().is_some_and(|row| row.numbers::<usize, 2>().is_some())
        && rows.next().is_some_and(|row| row.numbers::<f64, 3>().is_some())
}

pub(super) fn read(bytes: &[u8], _report: &mut Report) -> Result<Scene, ReadError> {
    let text = decode(bytes);
    let mut rows = rows(&text);
    let first = rows.next().ok_or_else(|| ReadError::new(Place::File, "the file holds only comments"))?;
    let [count]: [usize; 1] = first.expect("the number of patches")?;
    let (mut surfaces, mut last_line) = (Vec::new(), first.line);
    for patch in 0..count {
        let mut next = || {
            let cause = || format!("the file ends after {patch} of its {count} patches");
            rows.next()
                .inspect(|row| last_line = row.line)
                .ok_or_else(|| ReadError::new(Place::Line(last_line), cause()))
        };
        surfaces.push(read_patch(&mut next)?);
    }
    match rows.next() {
        Some(row) => Err(row.fault(format_args!("there is more after the {count} patches that the first line counts"))),
        None => Ok(Scene::default().with_surfaces(surfaces)),
    }
}

fn read_patch<'a>(next: &mut impl FnMut() -> Result<TextLine<'a>, ReadError>) -> Result<Surface, ReadError> {
    let heading = next()?;
    let degrees: [usize; 2] = heading.expect("a patch's two degrees")?;
    if let Some(degree) = degrees.iter().find(|degree| !(1..=MAX_DEGREE).contains(*degree)) {
        return Err(heading.fault(format_args!("degree {degree} is outside the limit of 1 to {MAX_DEGREE}")));
    }
    let counts = degrees.map(|degree| degree + 1);
    let (mut points, mut rows) = (Vec::new(), Vec::new());
    for _ in 0..counts[0] * counts[1] {
        let row = next()?;
        points.push(DVec3::from_array(row.expect("a point's three coordinates")?));
        rows.push(row);
    }
    Surface::bezier(counts, points, None).map_err(|error| match error {
        SurfaceError::Point { index: [i, j], .. } => rows[i * counts[1] + j].fault(error),
        _ => heading.fault(error),
    })
}

/// A line that holds something, without its comment.
struct TextLine<'a> {
    line: usize,
    text: &'a str,
}

fn rows(text: &str) -> impl Iterator<Item = TextLine<'_>> {
    let contents = lines(text).map(|line| line.split('#').next().unwrap_or_default().trim_matches(is_blank));
    contents.zip(1..).map(|(text, line)| TextLine { line, text }).filter(|row| !row.text.is_empty())
}

impl TextLine<'_> {
    /// Its numbers, if there are exactly `N`, apart by spaces or commas.
    fn numbers<T: FromStr, const N: usize>(&self) -> Option<[T; N]> {
        let words = self.text.split(|letter| is_blank(letter) || letter == ',').filter(|word| !word.is_empty());
        words.take(N + 1).map(|word| word.parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
    }

    fn expect<T: FromStr, const N: usize>(&self, what: &str) -> Result<[T; N], ReadError> {
        self.numbers().ok_or_else(|| self.fault(format_args!("expected {what}, but found {}", excerpt(self.text))))
    }

    fn fault(&self, cause: impl std::fmt::Display) -> ReadError {
        ReadError::new(Place::Line(self.line), cause)
    }
}
