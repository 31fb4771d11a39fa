//! An element to its curve or surface.

use std::error::Error;

use super::basis::ElementBasis;
use super::document::FreeFormElement;
use crate::spline::{BSpline, WeightedPoint};
use crate::surface::{BSplineSurface, Direction};

pub(super) type Built<T> = Result<T, Box<dyn Error>>;

pub(super) fn controls(element: &FreeFormElement, vertices: &[Option<WeightedPoint>]) -> Built<Vec<WeightedPoint>> {
    let control = |&index: &usize| match vertices.get(index) {
        Some(&Some(vertex)) if element.attributes.is_rational => Ok(vertex),
        Some(&Some(vertex)) => Ok(WeightedPoint::new(vertex.position, 1.0)),
        Some(None) => Err(format!("vertex {} could not be read", index + 1).into()),
        None => Err(format!("there is no vertex {}; the file has {}", index + 1, vertices.len()).into()),
    };
    element.vertices.iter().map(control).collect()
}

fn basis(element: &FreeFormElement, direction: usize) -> Built<ElementBasis<'_>> {
    let family = element.attributes.family.ok_or("no cstype gives its type")?;
    Ok(ElementBasis::new(family, &element.attributes.directions[direction], &element.parameters[direction])?)
}

/// The part of `domain` that the element asks for. Exporters round the range, or give the whole of unclamped knots.
fn range(element: &FreeFormElement, ranges: &[f64], direction: usize, domain: [f64; 2]) -> Built<[f64; 2]> {
    let Some(&[start, end]) = ranges.get(2 * direction..2 * direction + 2) else {
        return Err("its range of parameters is missing".into());
    };
    let part = [start.min(end).max(domain[0]), start.max(end).min(domain[1])];
    match part {
        _ if element.parameters[direction].is_empty() => Ok(domain),
        [low, high] if low < high => Ok(part),
        _ => {
            Err(format!("its range {start} to {end} takes nothing of the domain {} to {}", domain[0], domain[1]).into())
        }
    }
}

pub(super) fn curve(element: &FreeFormElement, controls: Vec<WeightedPoint>, expanded: &mut usize) -> Built<BSpline> {
    curve_over(element, &element.ranges, controls, expanded)
}

/// The curve from one parameter to another, backwards if they fall.
pub(super) fn curve_over(
    element: &FreeFormElement,
    ends: &[f64],
    controls: Vec<WeightedPoint>,
    expanded: &mut usize,
) -> Built<BSpline> {
    let (basis, is_rational) = (basis(element, 0)?, element.attributes.is_rational);
    let mut rows = [controls];
    let knots = basis.convert(&mut rows, is_rational, expanded)?;
    let mut spline = BSpline::new(basis.degree, rows[0].iter().map(|control| control.position).collect(), knots)?;
    if is_rational {
        spline = spline.with_weights(rows[0].iter().map(|control| control.weight).collect())?;
    }
    let [start, end] = range(element, ends, 0, spline.domain())?;
    if [start, end] != spline.domain() {
        spline = spline.trimmed(start, end)?;
    }
    Ok(if ends[0] > ends[1] { spline.reversed() } else { spline })
}

pub(super) fn surface(
    element: &FreeFormElement,
    controls: &[WeightedPoint],
    expanded: &mut usize,
) -> Built<BSplineSurface> {
    let (u, v, is_rational) = (basis(element, 0)?, basis(element, 1)?, element.attributes.is_rational);
    let (Some(across @ 1..), Some(down @ 1..)) = (u.point_count(), v.point_count()) else {
        return Err("parm u and parm v do not give enough knots for its degrees".into());
    };
    if across.checked_mul(down) != Some(controls.len()) {
        return Err(
            format!("its parameters call for {across} by {down} points, but there are {}", controls.len()).into()
        );
    }
    // OBJ lists u fastest, and a net lists v fastest.
    let mut along_u: Vec<_> = controls.chunks(across).map(<[_]>::to_vec).collect();
    let u_knots = u.convert(&mut along_u, is_rational, expanded)?;
    let mut along_v: Vec<Vec<_>> = (0..along_u[0].len()).map(|i| along_u.iter().map(|row| row[i]).collect()).collect();
    let v_knots = v.convert(&mut along_v, is_rational, expanded)?;
    let (counts, net) = ([along_v.len(), along_v[0].len()], along_v.iter().flatten());
    let points = net.clone().map(|control| control.position).collect();
    let mut surface = BSplineSurface::new([u.degree, v.degree], counts, points, [u_knots, v_knots])?;
    if is_rational {
        surface = surface.with_weights(net.map(|control| control.weight).collect())?;
    }
    let domain = surface.domain();
    let part = [range(element, &element.ranges, 0, domain[0])?, range(element, &element.ranges, 1, domain[1])?];
    if part != domain {
        surface = surface.restricted(part[0], part[1])?;
    }
    for (direction, range) in [Direction::U, Direction::V].into_iter().zip(element.ranges.chunks(2)) {
        if range[0] > range[1] {
            surface = surface.reversed(direction);
        }
    }
    Ok(surface)
}
