//! What a point list cannot say for itself.

/// The family of curve that a point list becomes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointListSpline {
    /// A smooth cubic through the points, spaced by the distances between them.
    #[default]
    Through,
    /// A natural cubic spline through the points, with one unit of parameter between neighbours.
    Natural,
    /// A centripetal Catmull-Rom spline through the points.
    CatmullRom,
    /// One polynomial through all the points.
    Lagrange,
    /// A clamped cubic B-spline with the points as its control points.
    BSpline,
    /// One Bézier curve with the points as its control points.
    Bezier,
    /// Straight lines between the points.
    Polyline,
}

impl PointListSpline {
    /// Every family.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Through, Self::Natural, Self::CatmullRom, Self::Lagrange, Self::BSpline, Self::Bezier, Self::Polyline]
            .into_iter()
    }

    /// Its name, such as `catmull-rom`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Through => "through",
            Self::Natural => "natural",
            Self::CatmullRom => "catmull-rom",
            Self::Lagrange => "lagrange",
            Self::BSpline => "bspline",
            Self::Bezier => "bezier",
            Self::Polyline => "polyline",
        }
    }

    /// The family with this [`name`](Self::name), in any letter case.
    #[must_use]
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|family| family.name().eq_ignore_ascii_case(name))
    }
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How a point list is read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PointListOptions {
    /// The family of curve. `None` is a curve through the points, or polylines for Loftline's own flattened CSV.
    pub spline: Option<PointListSpline>,
    /// The decimal mark. `None` finds it from the file, and refuses a file that can be read both ways.
    pub decimal: Option<DecimalMark>,
    /// The columns of x, y and perhaps z, each by its heading or by its number from 1. Empty finds them from the file.
    pub columns: Vec<String>,
    /// Whether each curve returns to its first point. A list that repeats that point at its end always does.
    pub closed: bool,
}

impl PointListOptions {
    /// Sets [`spline`](Self::spline).
    #[must_use]
    pub fn with_spline(self, spline: PointListSpline) -> Self {
        Self { spline: Some(spline), ..self }
    }

    /// Sets [`decimal`](Self::decimal).
    #[must_use]
    pub fn with_decimal(self, decimal: DecimalMark) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Sets [`columns`](Self::columns).
    #[must_use]
    pub fn with_columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets [`closed`](Self::closed).
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }
}
