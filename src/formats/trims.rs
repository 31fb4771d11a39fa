//! The one warning for surfaces that are read without their trims.

use super::{Place, ReadError, Report};

/// Counts the trim loops of a surface that is read whole, and says what that means.
pub(super) fn ignore(loops: usize, report: &mut Report) {
    report.skip("trim loop", loops);
    let cause =
        "trims are ignored: trimmed surfaces are drawn and meshed whole, past their true edges and over their holes";
    report.warn_first(&ReadError::new(Place::File, cause));
}
