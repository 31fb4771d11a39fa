//! Records: a group 0 that names a kind, and the pairs up to the next.

use std::fmt::Display;

use glam::DVec3;

use super::pairs::{Pair, Pairs};
use crate::formats::{Place, ReadError};

/// Longer than any kind that AutoCAD has, and short enough for a line of warning.
const LONGEST_KIND: usize = 48;

/// Extended data and embedded objects follow an entity's own groups, and reuse their codes.
const TRAILERS: [i16; 2] = [1001, 101];

#[derive(Clone, Copy)]
pub(super) struct Record<'r, 'a> {
    /// In capitals, with anything unprintable replaced.
    pub kind: &'r str,
    pub place: Place,
    pub pairs: &'r [Pair<'a>],
    /// Where a text in it runs on over a line break, if one does.
    pub broken_text: Option<Place>,
}

/// Reads records into buffers that it reuses.
pub(super) struct Records<'a> {
    source: Pairs<'a>,
    upcoming: Option<Pair<'a>>,
    kind: String,
    pairs: Vec<Pair<'a>>,
    broken_text: Option<Place>,
}

impl<'a> Records<'a> {
    pub fn new(source: Pairs<'a>) -> Result<Self, ReadError> {
        let mut records = Self { source, upcoming: None, kind: String::new(), pairs: Vec::new(), broken_text: None };
        records.upcoming = records.next_pair()?;
        if let Some(pair) = records.upcoming.filter(|pair| pair.code != 0) {
            return Err(ReadError::new(
                pair.place(),
                format_args!("a DXF file starts with group 0, not {}", pair.code),
            ));
        }
        Ok(records)
    }

    #[inline]
    fn next_pair(&mut self) -> Result<Option<Pair<'a>>, ReadError> {
        loop {
            let fault = match self.source.next() {
                Ok(pair) => return Ok(pair),
                Err(fault) => fault,
            };
            let text_line = self.source.resume_after_text().ok_or(fault)?;
            while self.pairs.pop_if(|pair| matches!(pair.place(), Place::Line(line) if line > text_line)).is_some() {}
            self.broken_text.get_or_insert(Place::Line(text_line));
        }
    }

    pub fn place(&self) -> Place {
        self.source.place()
    }

    pub fn next(&mut self) -> Result<Option<Record<'_, 'a>>, ReadError> {
        let Some(head) = self.upcoming.take() else { return Ok(None) };
        let printable = |byte: &u8| if byte.is_ascii_graphic() { byte.to_ascii_uppercase().into() } else { '?' };
        self.kind.clear();
        self.kind.extend(head.text().iter().take(LONGEST_KIND).map(printable));
        self.pairs.clear();
        let mut own = true;
        // Whatever follows the end of the file is not DXF's.
        while self.kind != "EOF"
            && let Some(pair) = self.next_pair()?
        {
            if pair.code == 0 {
                self.upcoming = Some(pair);
                break;
            }
            own &= !TRAILERS.contains(&pair.code);
            if own {
                self.pairs.push(pair);
            }
        }
        Ok(Some(Record {
            kind: &self.kind,
            place: head.place(),
            pairs: &self.pairs,
            broken_text: self.broken_text.take(),
        }))
    }
}

impl<'r, 'a> Record<'r, 'a> {
    pub fn fault(&self, cause: impl Display) -> ReadError {
        ReadError::new(self.place, cause)
    }

    fn get(&self, code: i16) -> Option<&'r Pair<'a>> {
        self.pairs.iter().find(|pair| pair.code == code)
    }

    pub fn text(&self, code: i16) -> Option<&'a [u8]> {
        self.get(code).map(Pair::text)
    }

    pub fn real(&self, code: i16) -> Result<Option<f64>, ReadError> {
        self.get(code).map(Pair::real).transpose()
    }

    pub fn integer(&self, code: i16) -> Result<Option<i64>, ReadError> {
        self.get(code).map(Pair::integer).transpose()
    }

    /// The bits of group 70.
    pub fn flags(&self) -> Result<i64, ReadError> {
        Ok(self.integer(70)?.unwrap_or(0))
    }

    pub fn required(&self, code: i16, what: &str) -> Result<f64, ReadError> {
        self.real(code)?.ok_or_else(|| self.fault(format_args!("its {what} (group {code}) is missing")))
    }

    /// The point in groups `code`, `code + 10` and `code + 20`. Old files give its height in group 38.
    pub fn point(&self, code: i16, what: &str) -> Result<DVec3, ReadError> {
        let z = self.get(code + 20).or_else(|| self.get(38)).map_or(Ok(0.0), Pair::real)?;
        Ok(DVec3::new(self.required(code, what)?, self.required(code + 10, what)?, z))
    }

    /// As [`point`](Self::point), but with zero for whatever is left out.
    pub fn vector(&self, code: i16) -> Result<DVec3, ReadError> {
        let coordinate = |offset: i16| Ok::<_, ReadError>(self.real(code + offset)?.unwrap_or(0.0));
        Ok(DVec3::new(coordinate(0)?, coordinate(10)?, coordinate(20)?))
    }

    /// Every value of a group that repeats.
    pub fn reals(&self, code: i16) -> Result<Vec<f64>, ReadError> {
        let mut values = Vec::with_capacity(self.count(code));
        for pair in self.pairs.iter().filter(|pair| pair.code == code) {
            values.push(pair.real()?);
        }
        Ok(values)
    }

    /// Every point of a group that repeats. Each starts at its x.
    pub fn points(&self, code: i16) -> Result<Vec<DVec3>, ReadError> {
        let mut points: Vec<DVec3> = Vec::with_capacity(self.count(code));
        for pair in self.pairs {
            match (pair.code.wrapping_sub(code), points.last_mut()) {
                (0, _) => points.push(DVec3::new(pair.real()?, f64::NAN, 0.0)),
                (10, Some(point)) if point.y.is_nan() => point.y = pair.real()?,
                (10, _) => return Err(ReadError::new(pair.place(), format_args!("this y has no x (group {code})"))),
                (20, Some(point)) => point.z = pair.real()?,
                _ => {}
            }
        }
        match points.iter().position(|point| point.y.is_nan()) {
            Some(index) => Err(self.fault(format_args!("point {index} has no y (group {})", code + 10))),
            None => Ok(points),
        }
    }

    pub fn count(&self, code: i16) -> usize {
        self.pairs.iter().filter(|pair| pair.code == code).count()
    }

    /// The groups before the marker of a subclass, and those from it on.
    pub fn split_at_class(&self, class: &[u8]) -> (Self, Self) {
        let at = self.pairs.iter().position(|pair| pair.code == 100 && pair.text() == class);
        let (before, after) = self.pairs.split_at(at.unwrap_or(self.pairs.len()));
        (Self { pairs: before, ..*self }, Self { pairs: after, ..*self })
    }
}
