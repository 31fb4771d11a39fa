//! Cem Yuksel's two binary formats for strands: HAIR for hair, and BCC for the yarn of knitted cloth.
//!
//! Both are little-endian, and give their counts in a header. No count is trusted with an allocation before the bytes
//! that it stands for have been found in the file.

pub(super) mod bcc;
pub(super) mod hair;

use glam::DVec3;

use super::{Place, ReadError, Report};
use crate::limits::MAX_EXPANDED_POINTS;

/// A curve takes about as much memory as this many points, besides its own.
const POINTS_PER_STRAND: u64 = 8;

/// Reads a file from front to back.
struct Cursor<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Cursor<'a> {
    /// The next `count` values of `N` bytes each. `what` names them if the file ends first.
    fn values<const N: usize>(
        &mut self,
        count: usize,
        what: impl std::fmt::Display,
    ) -> Result<&'a [[u8; N]], ReadError> {
        let values = self.bytes[self.offset..].as_chunks().0.get(..count).ok_or_else(|| {
            ReadError::new(
                Place::Byte(self.bytes.len()),
                format_args!("the file ends in {what}; it seems to be cut short"),
            )
        })?;
        self.offset += count * N;
        Ok(values)
    }

    /// The next field of the header.
    fn field<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        Ok(self.values(1, "its header")?[0])
    }

    /// Warns if the file goes on.
    fn finish(self, report: &mut Report) {
        if let rest @ 1.. = self.bytes.len() - self.offset {
            let cause = format_args!("the {rest} bytes after the last strand are not read");
            report.warn(&ReadError::new(Place::Byte(self.offset), cause));
        }
    }
}

fn number(bytes: [u8; 4]) -> f64 {
    f32::from_le_bytes(bytes).into()
}

/// Two or three numbers in a row. A missing third is 0.
fn vector(bytes: &[u8]) -> DVec3 {
    let numbers = bytes.as_chunks().0;
    DVec3::from_array(std::array::from_fn(|axis| numbers.get(axis).copied().map_or(0.0, number)))
}

/// Refuses a header, at `place`, whose counts would take too much memory.
fn check_size(strands: u64, points: u64, place: usize) -> Result<(), ReadError> {
    if strands.saturating_mul(POINTS_PER_STRAND).saturating_add(points) <= MAX_EXPANDED_POINTS as u64 {
        return Ok(());
    }
    let cause = format_args!(
        "{strands} strands with {points} points are past the limit of {MAX_EXPANDED_POINTS} points, in which a strand \
         counts as {POINTS_PER_STRAND}"
    );
    Err(ReadError::new(Place::Byte(place), cause))
}

/// Counts a strand that cannot be a curve. Its points start at `offset`.
fn skip(report: &mut Report, index: usize, offset: usize, cause: impl std::fmt::Display) {
    report.skip_invalid("strand", &ReadError::new(Place::Byte(offset), format_args!("strand {index}: {cause}")));
}
