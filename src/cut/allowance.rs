//! How the tolerance of a job is shared between the steps that move its lines.

use crate::scene::Polyarc;

/// For fitting arcs, and for meshing a section before that.
const FITTING: f64 = 0.8;

/// Without arcs, the fit is finer, and most of the tolerance goes to the chords of its arcs.
const FITTING_FOR_CHORDS: f64 = 0.19;
const CHORDS: f64 = 0.65;

/// Of what a fit leaves unused, as that of lines and circles does, this much is for taking two lines as one,
const SPARE_FOR_OVERLAPS: f64 = 0.6;
/// and this much for moving an end to meet another. An arc moves by up to √2 times as much when both its ends do.
const SPARE_FOR_SNAPPING: f64 = 0.28;

/// With five times [`ROUNDING`] these add up to 0.18, or to 0.14 without the straightening, which chords make needless. The
/// rest allows for arcs that move by more than their ends.
const REPEATS: f64 = 0.02;
const OVERLAPS: f64 = 0.02;
const SNAPPING: f64 = 0.01;
const SHORTEST_MOVE: f64 = 0.03;
const STRAIGHTENING: f64 = 0.04;
const MERGING: f64 = 0.01;

/// A writer rounds a point by up to this share. With the rounding of its centre, an arc moves by under five times as much.
#[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only the writers round"))]
pub(crate) const ROUNDING: f64 = 0.01;

/// Each is a distance in millimetres.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub tolerance: f64,
    pub has_arcs: bool,
}

impl Allowance {
    pub fn fitting(self) -> f64 {
        self.tolerance * if self.has_arcs { FITTING } else { FITTING_FOR_CHORDS }
    }

    /// Between the control points of two segments that count as one.
    pub fn repeats(self) -> f64 {
        self.tolerance * REPEATS
    }

    /// Between two moves that count as one, if the errors of their paths add up to `error`.
    pub fn overlaps(self, error: f64) -> f64 {
        self.tolerance * OVERLAPS + SPARE_FOR_OVERLAPS * (self.fitting() - error).max(0.0)
    }

    /// How far an end of `path` may move.
    pub fn snapping(self, path: &Polyarc) -> f64 {
        self.tolerance * SNAPPING + SPARE_FOR_SNAPPING * (self.fitting() - path.error).max(0.0)
    }

    /// Longer than rounding could make a move of no length.
    pub fn shortest_move(self) -> f64 {
        self.tolerance * SHORTEST_MOVE
    }

    /// Between an arc and the lines that replace it.
    pub fn chords(self) -> f64 {
        self.tolerance * if self.has_arcs { STRAIGHTENING } else { CHORDS }
    }

    pub fn merging(self) -> f64 {
        self.tolerance * MERGING
    }
}
