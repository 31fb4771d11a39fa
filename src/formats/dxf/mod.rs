//! DXF, as text and binary, after Autodesk's *DXF Reference*.
//!
//! Bytes become pairs, pairs become records, and records become model space, its sheets and their blocks, which are then expanded.

mod census;
mod code_page;
mod color;
mod conic;
mod details;
mod drawing;
mod expand;
mod fill;
pub(super) mod flags;
mod layers;
mod line_type;
mod painter;
mod pairs;
mod placement;
mod polyline;
mod record;
mod sections;
mod spline;
mod units;
mod width;
pub(super) mod write;

use encoding_rs::Encoding;

use super::{ReadError, ReadOptions, Report, text};
use crate::scene::Scene;
use details::Details;
use pairs::Pairs;

/// How much of a file is looked at to tell whether it is DXF: enough to get past opening comments.
const SNIFFED_BYTES: usize = 1 << 14;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    let opens_section = |pair: pairs::Pair| pair.code == 0 && pair.text().eq_ignore_ascii_case(b"SECTION");
    bytes.starts_with(pairs::BINARY_SIGNATURE)
        || Pairs::new(start.as_bytes()).next().is_ok_and(|pair| pair.is_some_and(opens_section))
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions, report: &mut Report) -> Result<Scene, ReadError> {
    // A byte-order mark means that an editor has saved the file again, whatever code page the header names.
    let recoded = Encoding::for_bom(bytes).map(|_| text::decode(bytes));
    let pairs = Pairs::new(recoded.as_deref().map_or(bytes, str::as_bytes));
    let read = |details, report: &mut Report| sections::read(pairs, recoded.is_some(), details, report);
    let drawing = read(options.has_details.then(|| Details::new(options.fonts)), report)?;
    match expand::expand(drawing, report) {
        // Only the copies of its details may pass a limit, or only a dimension's block refer to itself.
        Err(fault) if options.has_details => {
            *report = Report::default();
            let scene = expand::expand(read(None, report)?, report)?;
            let cause = format_args!("{}, so text, hatches and dimensions are left out", fault.cause);
            report.warn_first(&ReadError::new(fault.place, cause));
            Ok(scene)
        }
        result => result,
    }
}
