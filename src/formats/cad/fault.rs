use std::fmt::Display;

use crate::formats::{Place, ReadError, Report};
use crate::spline::SplineError;

/// Why something was not drawn, which decides whether the rest of the file still is.
#[derive(Clone, Debug)]
pub(in crate::formats) enum Fault {
    /// It is damaged. It is left out with a warning.
    Invalid(ReadError),
    /// It is of this kind, which is not read. It is left out and counted.
    Unread(String),
    /// It holds a cycle or passes a limit. The file is refused.
    Fatal(ReadError),
}

impl Fault {
    /// Damage at a place that the caller knows, and adds with [`at`](Self::at).
    pub(in crate::formats) fn invalid(cause: impl Display) -> Self {
        Self::Invalid(ReadError::new(Place::File, cause))
    }

    /// Gives it a place, unless it has one.
    pub(in crate::formats) fn at(mut self, place: Place) -> Self {
        if let Self::Invalid(error) | Self::Fatal(error) = &mut self
            && error.place == Place::File
        {
            error.place = place;
        }
        self
    }

    /// Reports that the `kind` of thing at `place` is left out, or returns the error that refuses the file.
    pub(in crate::formats) fn settle(self, kind: &str, place: Place, report: &mut Report) -> Result<(), ReadError> {
        match self.at(place) {
            Self::Invalid(error) => report.skip_invalid(kind, &error),
            Self::Unread(kind) => report.skip(&kind, 1),
            Self::Fatal(error) => return Err(error),
        }
        Ok(())
    }
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self::Invalid(error)
    }
}

impl From<SplineError> for Fault {
    fn from(error: SplineError) -> Self {
        Self::invalid(error)
    }
}
