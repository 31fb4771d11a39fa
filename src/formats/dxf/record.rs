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
    /// Its embedded object and extended data.
    pub trailer: &'r [Pair<'a>],
    /// Where a text in it runs on over a line break, if one does.
    pub broken_text: Option<Place>,
}

/// A record that is kept until the whole file has been read.
pub(super) struct SavedRecord<'a> {
    kind: &'static str,
    place: Place,
    pairs: Vec<Pair<'a>>,
    trailer: Vec<Pair<'a>>,
}

impl<'a> SavedRecord<'a> {
    pub fn new(kind: &'static str, record: &Record<'_, 'a>) -> Self {
        Self { kind, place: record.place, pairs: record.pairs.to_vec(), trailer: record.trailer.to_vec() }
    }

    pub fn record(&self) -> Record<'_, 'a> {
        Record { kind: self.kind, place: self.place, pairs: &self.pairs, trailer: &self.trailer, broken_text: None }
    }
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
        let mut own = usize::MAX;
        // Whatever follows the end of the file is not DXF's.
        while self.kind != "EOF"
            && let Some(pair) = self.next_pair()?
        {
            if pair.code == 0 {
                self.upcoming = Some(pair);
                break;
            }
            if TRAILERS.contains(&pair.code) {
                own = own.min(self.pairs.len());
            }
            self.pairs.push(pair);
        }
        let (pairs, trailer) = self.pairs.split_at(own.min(self.pairs.len()));
        Ok(Some(Record { kind: &self.kind, place: head.place(), pairs, trailer, broken_text: self.broken_text.take() }))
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

    /// A number that only changes how something looks, and so is no reason to lose it if it cannot be read.
    pub fn positive(&self, code: i16) -> Option<f64> {
        self.real(code).ok().flatten().filter(|&value| value > 0.0)
    }

    pub fn handle(&self, code: i16) -> Option<u64> {
        self.get(code)?.handle()
    }

    /// The groups of its embedded object.
    pub fn embedded(&self) -> Self {
        Self { pairs: self.trailer, trailer: &[], ..*self }.split_at(|pair| pair.code == 1001).0
    }

    /// The extended data of one application.
    pub fn extended(&self, application: &[u8]) -> Self {
        let is_meant = |part: &&[Pair]| part[0].text().eq_ignore_ascii_case(application);
        Self { pairs: parts(self.trailer, 1001).find(is_meant).unwrap_or_default(), ..*self }
    }

    /// The runs of its pairs that each start with a group `code`.
    pub fn parts(&self, code: i16) -> impl Iterator<Item = Self> + use<'r, 'a> {
        let whole = *self;
        parts(self.pairs, code).map(move |pairs| Self { pairs, ..whole })
    }

    /// The groups before the first that `is_meant`, and those from it on.
    pub fn split_at(&self, is_meant: impl FnMut(&Pair<'a>) -> bool) -> (Self, Self) {
        let (before, after) = self.pairs.split_at(self.pairs.iter().position(is_meant).unwrap_or(self.pairs.len()));
        (Self { pairs: before, ..*self }, Self { pairs: after, ..*self })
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
        self.split_at(|pair| pair.code == 100 && pair.text() == class)
    }
}

fn parts<'r, 'a>(pairs: &'r [Pair<'a>], code: i16) -> impl Iterator<Item = &'r [Pair<'a>]> {
    pairs.chunk_by(move |_, next| next.code != code).filter(move |part| part[0].code == code)
}
