//! The compute tessellator for surfaces. [`crate::encode::surface`] plans its work, and [`crate::mesh`] has the Rust
//! twins of the passes.
//!
//! ```text
//!  resident blocks ---- classify --.
//!                                  +--> cells with rates, links -- demand --> each run's segments
//!  the host's cut cells -- measure -'
//!  ------------------------------------ every batch gets this far before any goes on --------------
//!  count --> prefix sum --> stitch ----------------------------------> indices  --.
//!                       '-> evaluate, place corners, trace runs -----> vertices --+--> indirect draw
//! ```

mod export;
pub(crate) mod frame;
pub(crate) mod passes;
mod resident;
#[cfg(test)]
mod tests;
