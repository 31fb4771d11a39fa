//! STEP (ISO 10303: AP203, AP214 and AP242), as its placed parts, their edges and its free curves.

mod colors;
mod curves;
mod faces;
mod items;
mod parts;
mod placement;
mod products;
mod splines;
mod surfaces;
mod syntax;
mod tessellated;
mod units;

use super::{ReadError, Report, text};
use crate::scene::Scene;

/// Whether the content looks like this format.
pub(super) fn sniff(bytes: &[u8]) -> bool {
    syntax::opens(&text::head(bytes))
}

pub(super) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let file = syntax::parse(&text::decode(bytes), report)?;
    parts::read(&file, bytes.len(), report)
}
