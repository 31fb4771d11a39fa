use super::FlattenError;
use crate::limits::MAX_STEPS;

/// A tolerance this many times the maximum length decides nothing, and a larger one would only cost precision, since
/// lengths are measured in tolerances.
const LOOSEST_TOLERANCE_IN_LENGTHS: f64 = 16.0;

/// A request must be this many times the rounding that is taken off it.
const ROUNDINGS_PER_REQUEST: f64 = 2.0;

/// How the vertices are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Spaces them by curvature and checks every line: near the fewest lines.
    #[default]
    Adaptive,
    /// Halves each span until every line passes the same check.
    Midpoint,
    /// Takes equal steps of the parameter in each span.
    Uniform {
        /// Steps per span, whatever the tolerance. `None` takes as many as a bound on the span calls for.
        steps: Option<u32>,
    },
}

/// Which knots of a curve are sure to be vertices of its polyline. Its ends and its jumps always are.
///
/// It applies to an export by [`Method::Adaptive`]. The other methods keep every knot, and a view ignores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// All of them.
    Knots,
    /// Those where the direction changes: at all in a polyline, and by more than 10⁻⁴ radians at higher degrees. Lines may
    /// pass over the others, so a dense spline can take far fewer lines than it has spans.
    #[default]
    Corners,
    /// None. Lines may pass over corners too, which thins a dense polyline. A corner that stands well clear of the
    /// tolerance stays sharp all the same.
    Ends,
}

/// What a flattening must achieve. Lengths are in model units for an export, and in pixels for a view.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlattenOptions {
    /// The farthest that the curve may be from the line that stands for it: a promise, not an estimate.
    pub tolerance: f64,
    /// The longest line.
    pub max_length: Option<f64>,
    /// How the vertices are chosen.
    pub method: Method,
    /// Which knots are vertices in an export.
    pub keep: Keep,
}

impl FlattenOptions {
    /// Adaptive flattening within `tolerance`, with lines of any length.
    #[must_use]
    pub const fn new(tolerance: f64) -> Self {
        Self { tolerance, max_length: None, method: Method::Adaptive, keep: Keep::Corners }
    }

    /// Sets [`max_length`](Self::max_length).
    #[must_use]
    pub const fn with_max_length(self, max_length: Option<f64>) -> Self {
        Self { max_length, ..self }
    }

    /// Sets [`method`](Self::method).
    #[must_use]
    pub const fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets [`keep`](Self::keep).
    #[must_use]
    pub const fn with_keep(self, keep: Keep) -> Self {
        Self { keep, ..self }
    }

    /// Whether the numbers make sense, whatever the curves.
    pub fn validate(&self) -> Result<(), FlattenError> {
        let is_positive = |value: f64| value > 0.0 && value.is_finite();
        match (self.max_length, self.fixed_steps()) {
            _ if !is_positive(self.tolerance) => Err(FlattenError::Tolerance(self.tolerance)),
            (Some(length), _) if !is_positive(length) => Err(FlattenError::MaxLength(length)),
            (_, Some(steps)) if !(1..=MAX_STEPS).contains(&steps) => Err(FlattenError::Steps(steps)),
            _ => Ok(()),
        }
    }

    pub(crate) fn fixed_steps(&self) -> Option<u32> {
        match self.method {
            Method::Uniform { steps } => steps,
            _ => None,
        }
    }

    /// What is left to work with once rounding of up to `flatness_rounding` and `length_rounding` is allowed for.
    pub(crate) fn budget(&self, flatness_rounding: f64, length_rounding: f64) -> Result<Budget, FlattenError> {
        let reduce = |setting, value: f64, rounding: f64| {
            // The reciprocal of the result must be finite too.
            let finest = (ROUNDINGS_PER_REQUEST * rounding).max(f64::MIN_POSITIVE);
            // Rounded up, so that the figure in the message is accepted as printed.
            if value < finest {
                Err(FlattenError::TooFine { setting, value, finest: finest * 1.05 })
            } else {
                Ok(value - rounding)
            }
        };
        let tolerance = reduce("tolerance", self.tolerance, flatness_rounding)?;
        let length =
            self.max_length.map_or(Ok(f64::INFINITY), |length| reduce("maximum length", length, length_rounding))?;
        Ok(Budget { tolerance: tolerance.min(LOOSEST_TOLERANCE_IN_LENGTHS * length), length })
    }

    pub(crate) fn too_many_vertices(&self) -> FlattenError {
        let setting = match (self.fixed_steps(), self.max_length) {
            (Some(_), _) => "number of steps",
            (None, Some(_)) => "tolerance and maximum length",
            (None, None) => "tolerance",
        };
        FlattenError::TooManyVertices { setting }
    }
}

/// The error and the length that each line may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Budget {
    pub tolerance: f64,
    /// Infinite where there is no limit.
    pub length: f64,
}

impl Budget {
    /// The same budget for a curve that is measured in tolerances.
    pub fn in_tolerances(self) -> Self {
        Self { tolerance: 1.0, length: self.length / self.tolerance }
    }
}
