//! Reading the same points as another family of curve, open or closed.

use anyhow::{Result, bail, ensure};
use loftline::glam::DVec3;
use loftline::limits::MAX_DEGREE;
use loftline::scene::Shape;

use super::{knots, points};

/// The basis matrix of the uniform cubic B-spline, times 6, which a new matrix curve starts from.
const UNIFORM_BASIS: [[f64; 4]; 4] =
    [[-1.0, 3.0, -3.0, 1.0], [3.0, -6.0, 3.0, 0.0], [-3.0, 0.0, 3.0, 0.0], [1.0, 4.0, 1.0, 0.0]];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    #[default]
    BSpline,
    Bezier,
    Hermite,
    CatmullRom,
    Natural,
    Lagrange,
    Matrix,
    Polyline,
}

impl Family {
    /// Each family with its `type` in a scene file and its title.
    pub const ALL: [(Self, &str, &str); 8] = [
        (Self::BSpline, "bspline", "B-spline"),
        (Self::Bezier, "bezier", "Bézier"),
        (Self::Hermite, "hermite", "Hermite"),
        (Self::CatmullRom, "catmull-rom", "Catmull-Rom"),
        (Self::Natural, "natural", "Natural cubic"),
        (Self::Lagrange, "lagrange", "Lagrange"),
        (Self::Matrix, "matrix", "Basis matrix"),
        (Self::Polyline, "polyline", "Polyline"),
    ];

    pub fn of(shape: &Shape) -> Self {
        Self::ALL.iter().find(|row| row.1 == shape.family()).map_or(Self::BSpline, |row| row.0)
    }

    pub fn title(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// An open curve of this family over `points`, with the usual settings.
    pub fn over(self, points: Vec<DVec3>) -> Result<Shape> {
        ensure!(points.len() >= 2, "a curve needs two points or more");
        let sides = points.len() - 1;
        Ok(match self {
            Self::BSpline => Shape::BSpline {
                degree: sides.min(3),
                points,
                weights: None,
                knots: None,
                multiplicities: None,
                closed: false,
            },
            Self::Bezier => {
                let chain = (1..=3).rfind(|&degree| sides > MAX_DEGREE && sides.is_multiple_of(degree));
                Shape::Bezier { degree: chain, points, weights: None }
            }
            Self::Hermite => {
                Shape::Hermite { tangents: (0..=sides).map(|index| points::slope(&points, index)).collect(), points }
            }
            Self::CatmullRom => Shape::CatmullRom { points, tension: 0.5, alpha: 0.0, closed: false },
            Self::Natural => Shape::Natural { points, closed: false },
            Self::Lagrange => Shape::Lagrange { points },
            Self::Matrix => {
                ensure!(points.len() >= 4, "a basis matrix needs four points or more");
                Shape::Matrix { basis: UNIFORM_BASIS.map(|row| row.map(|entry| entry / 6.0)), step: 1, points }
            }
            Self::Polyline => Shape::Polyline { points, closed: false },
        })
    }
}

/// Whether the shape is periodic, or its last point is its first.
pub fn is_closed(shape: &Shape) -> bool {
    shape.is_closed() || points::twin(shape.points(), 0).is_some()
}

pub(super) fn change(shape: &mut Shape, family: Family) -> Result<()> {
    if Family::of(shape) == family {
        return Ok(());
    }
    let closed = is_closed(shape);
    let count = shape.points().len() - usize::from(closed && !shape.is_closed());
    let mut changed = family.over(shape.points()[..count].to_vec())?;
    if let Shape::BSpline { weights, .. } | Shape::Bezier { weights, .. } = &mut changed {
        *weights = shape.weights().map(|weights| weights[..count].to_vec());
    }
    set_closed(&mut changed, closed && family != Family::Matrix)?;
    *shape = changed;
    Ok(())
}

/// Families that can be periodic become so. The others get, or lose, a last piece back to their first point.
pub(super) fn set_closed(shape: &mut Shape, wanted: bool) -> Result<()> {
    if is_closed(shape) == wanted {
        return Ok(());
    }
    let (count, first) = (shape.points().len(), shape.points()[0]);
    if !wanted && !shape.is_closed() {
        return points::remove(shape, count - 1);
    }
    match shape {
        Shape::BSpline { .. } => knots::set_periodic(shape, wanted)?,
        Shape::CatmullRom { closed, .. } | Shape::Natural { closed, .. } | Shape::Polyline { closed, .. } => {
            *closed = wanted;
        }
        Shape::Hermite { points, tangents } => {
            points.push(first);
            tangents.push(tangents[0]);
        }
        Shape::Matrix { .. } => bail!("a basis-matrix curve cannot be closed; change its family first"),
        _ => drop(points::insert(shape, count, first)?),
    }
    Ok(())
}
