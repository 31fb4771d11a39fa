//! Binary Curve Collections, as <https://www.cemyuksel.com/cyCodeBase/soln/using_bcc_files.html> describes them.
//!
//! ```text
//! header, 64 bytes   "BCC", 0x44 for integers and floats of 4 bytes, 2 letters for the kind of curve, dimensions: u8,
//!                    the axis that is up: u8, curves: u64, points: u64, then 40 bytes of text
//! for each curve     points: i32, negative for a closed loop, then `dimensions` f32 for each point
//! ```

use glam::DVec3;

use super::{Cursor, check_size, skip, vector};
use crate::formats::{Place, ReadError, Report};
use crate::scene::{Curve, Scene, Shape};

const SIGNATURE: [u8; 3] = *b"BCC";

/// The sizes of an integer and of a float, in a hexadecimal digit each.
const FOUR_BYTE_NUMBERS: u8 = 0x44;

/// Whether the content looks like this format. The number of dimensions tells it from text that starts with "BCC".
pub(in crate::formats) fn sniff(bytes: &[u8]) -> bool {
    bytes.starts_with(&SIGNATURE) && matches!(bytes.get(6), Some(2 | 3))
}

pub(in crate::formats) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let fault = |offset: usize, cause: String| Err(ReadError::new(Place::Byte(offset), cause));
    let mut file = Cursor { bytes, offset: 0 };
    if file.field()? != SIGNATURE {
        return fault(0, "a BCC file starts with the letters BCC".to_owned());
    }
    let ([sizes], kind, [dimensions, up]) = (file.field()?, file.field()?, file.field()?);
    let [count, counted_points] = [file.field()?, file.field()?].map(u64::from_le_bytes);
    let _text: [u8; 40] = file.field()?;
    if sizes != FOUR_BYTE_NUMBERS {
        return fault(3, format!("its numbers have the sizes {sizes:#x}, but only those of 4 bytes (0x44) are read"));
    }
    let Some(shape) = family(kind, report) else {
        return fault(
            4,
            format!("its curves are of kind \"{}\", but only C0, BS and PL are read", kind.escape_ascii()),
        );
    };
    if !matches!(dimensions, 2 | 3) {
        return fault(6, format!("its points have {dimensions} dimensions, but must have 2 or 3"));
    }
    if let (3, 0 | 1) = (dimensions, up) {
        report.note(&format!("the model has {} up, and keeps its coordinates", ["x", "y"][usize::from(up)]));
    }
    check_size(count, counted_points, 8)?;

    let (mut curves, mut found_points, point_bytes) = (Vec::new(), 0, 4 * usize::from(dimensions));
    for index in 0..count as usize {
        let length = i32::from_le_bytes(file.values(1, format_args!("strand {index} of {count}"))?[0]);
        let (offset, points) = (file.offset, length.unsigned_abs() as usize);
        let size = points.saturating_mul(point_bytes);
        let coordinates = file.values::<1>(size, format_args!("strand {index} of {count}"))?.as_flattened();
        // The header's count of points is only a hint, so the limit is held against the real one too.
        found_points += points as u64;
        check_size(count, found_points, offset)?;
        match Curve::from_shape(shape(coordinates.chunks_exact(point_bytes).map(vector).collect(), length < 0)) {
            Ok(curve) => curves.push(curve),
            Err(error) => skip(report, index, offset, error),
        }
    }
    if found_points != counted_points {
        let cause = format_args!("the header counts {counted_points} points, but its strands have {found_points}");
        report.warn(&ReadError::new(Place::Byte(16), cause));
    }
    file.finish(report);
    Ok(Scene::new(curves))
}

/// What makes a curve of the file's kind from its points and whether it is closed.
fn family(kind: [u8; 2], report: &mut Report) -> Option<fn(Vec<DVec3>, bool) -> Shape> {
    Some(match &kind {
        b"C0" => |points, closed| Shape::CatmullRom { points, tension: 0.5, alpha: 0.0, closed },
        b"PL" => |points, closed| Shape::Polyline { points, closed },
        b"BS" => {
            report.note("the file gives no degree or knots, so its B-splines are taken to be uniform cubics");
            |points, closed| {
                let degree = points.len().saturating_sub(1).clamp(1, 3);
                Shape::BSpline { degree, points, weights: None, knots: None, multiplicities: None, closed }
            }
        }
        _ => return None,
    })
}
