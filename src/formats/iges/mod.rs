//! IGES 5.3, as its curves, its faces and solids with their edges, and its untrimmed spline surfaces.

mod conic;
mod curves;
mod face_surfaces;
mod faces;
mod global;
mod kind;
mod parts;
mod presentation;
mod reader;
mod structure;
mod surfaces;
mod syntax;

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::{ReadError, Report, text};
use crate::scene::Scene;

/// Enough of a file to hold its first line in any encoding.
const SNIFFED_BYTES: usize = 1024;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    syntax::opens(&unmarked(&bytes[..bytes.len().min(SNIFFED_BYTES)]))
}

pub(super) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let bytes = unmarked(bytes);
    parts::read(&syntax::IgesFile::parse(&bytes, report)?, bytes.len(), report)
}

/// Columns and strings are counted in bytes, so the file is decoded as a whole only if an editor has saved it as Unicode.
fn unmarked(bytes: &[u8]) -> Cow<'_, [u8]> {
    let is_marked = Encoding::for_bom(bytes).is_some() || bytes.iter().take(2).any(|&byte| byte == 0);
    if is_marked { text::decode(bytes).into_owned().into_bytes().into() } else { bytes.into() }
}
