//! B-splines as the commands of a path. Each Bézier segment is brought down to its least degree first, since a curve
//! holds all its lines and arcs in the degree of its highest piece.

use std::io;

use glam::{DVec2, DVec3};
use kurbo::PathEl;

use super::{PRECISION, Sheet};
use crate::formats::buffer::{Buffer, decimals_for};
use crate::spline::{BSpline, SplineError, WeightedPoint};

/// A segment counts as of a lower degree, or as without weights, if that moves it by this share of its coordinates.
const ROUNDING: f64 = 1e-13;

/// A reader finds an arc's centre from its ends and radii. That loses digits near half a turn, so an arc whose middle
/// weight is below this, which is a sweep of 145°, is halved.
const LEAST_WEIGHT: f64 = 0.3;

/// It also loses them where the ellipse is this much longer than it is wide, or than the arc is.
const MOST_ELONGATION: f64 = 1e4;

pub(super) struct PathWriter<'a> {
    sheet: &'a Sheet,
    /// What is left of it after rounding.
    tolerance: f64,
    decimals: usize,
    pub approximated: usize,
}

impl<'a> PathWriter<'a> {
    pub fn new(sheet: &'a Sheet, tolerance: f64) -> Self {
        let rounding = (PRECISION * sheet.size.max_element()).min(tolerance / 100.0);
        Self { sheet, tolerance: tolerance - rounding, decimals: decimals_for(rounding), approximated: 0 }
    }

    /// Writes the attribute `d`.
    pub fn data<'s>(&mut self, buffer: &mut Buffer, splines: impl IntoIterator<Item = &'s BSpline>) -> io::Result<()> {
        buffer.text(" d=\"");
        for spline in splines {
            self.spline(buffer, spline).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        }
        buffer.text("\"");
        Ok(())
    }

    fn spline(&mut self, buffer: &mut Buffer, spline: &BSpline) -> Result<(), SplineError> {
        let (segments, mut pen, mut subpaths) = (spline.bezier_segments(), None, 0);
        for segment in segments.iter() {
            if pen.replace(segment.end()) != Some(segment.start()) {
                self.command(buffer, "M", &[segment.start()]);
                subpaths += 1;
            }
            let flat = |control: &WeightedPoint| WeightedPoint::new(control.position.with_z(0.0), control.weight);
            let mut controls: Vec<_> = segment.controls().iter().map(flat).collect();
            while let Some(lower) = lowered(&controls) {
                controls = lower;
            }
            self.segment(buffer, &controls)?;
        }
        // A dot is closed too, but would lose its caps.
        let is_dot = spline.points().iter().all(|&point| point == spline.points()[0]);
        buffer.text(if subpaths == 1 && segments.is_closed() && !is_dot { "Z" } else { "" });
        Ok(())
    }

    fn segment(&mut self, buffer: &mut Buffer, controls: &[WeightedPoint]) -> Result<(), SplineError> {
        let points: Vec<DVec3> = controls.iter().map(|control| control.position).collect();
        let (degree, first) = (controls.len() - 1, controls[0].weight);
        // Weights that grow by one ratio change the speed, and not the shape.
        let ratio = (controls[degree].weight / first).powf(1.0 / degree as f64);
        let weight = |index: usize| controls[index].weight / first / ratio.powi(index as i32);
        if degree <= 3 && (1..degree).all(|index| (weight(index) - 1.0).abs() <= ROUNDING) {
            self.command(buffer, ["L", "Q", "C"][degree - 1], &points[1..]);
        } else if degree != 2 || !self.arc(buffer, [points[0], points[1], points[2]], weight(1)) {
            self.approximated += 1;
            let spline =
                BSpline::bezier(points)?.with_weights(controls.iter().map(|control| control.weight).collect())?;
            for element in spline.to_bez_path(self.tolerance)? {
                if let PathEl::CurveTo(first, second, end) = element {
                    self.command(buffer, "C", &[first, second, end].map(|point| DVec3::new(point.x, point.y, 0.0)));
                }
            }
        }
        Ok(())
    }

    /// Writes a conic whose end weights are 1, if it is an arc of an ellipse, and says whether it was.
    ///
    /// It is the affine image of the unit circle's arc from -θ to θ, where `weight` is cos θ. That arc's chord has its
    /// middle at (cos θ, 0), and its tangents meet at (1 / cos θ, 0), which gives the images `u` and `v` of the two axes.
    /// The radii are the singular values of the matrix (u, v).
    fn arc(&self, buffer: &mut Buffer, [start, apex, end]: [DVec3; 3], weight: f64) -> bool {
        let (sine_squared, on_page) = (1.0 - weight * weight, |vector: DVec3| DVec2::new(vector.x, -vector.y));
        let u = on_page(apex - start.midpoint(end)) * weight / sine_squared;
        let v = on_page(end - start) / (2.0 * sine_squared.sqrt());
        let (turning, mirroring) = ((u - v.perp()) / 2.0, (u + v.perp()) / 2.0);
        let radii = DVec2::new(turning.length() + mirroring.length(), (turning.length() - mirroring.length()).abs());
        if !(weight < 1.0 && radii.x < MOST_ELONGATION * radii.y.min(start.distance(end))) {
            return false;
        }
        let is_circle = radii.x - radii.y <= 10.0 * ROUNDING * radii.x;
        let tilt = if is_circle { 0.0 } else { (turning.to_angle() + mirroring.to_angle()).to_degrees() / 2.0 };
        let shoulder = (start.midpoint(end) + apex * weight) / (1.0 + weight);
        for end in [shoulder, end].into_iter().skip(usize::from(weight >= LEAST_WEIGHT)) {
            buffer.text("A").rounded(radii.x, self.decimals).text(",").rounded(radii.y, self.decimals);
            buffer.text(" ").rounded(tilt, decimals_for(PRECISION));
            self.command(buffer, if u.perp_dot(v) > 0.0 { " 0 1 " } else { " 0 0 " }, &[end]);
        }
        true
    }

    fn command(&self, buffer: &mut Buffer, letter: &str, points: &[DVec3]) {
        for (index, point) in points.iter().map(|&point| self.sheet.place(point)).enumerate() {
            buffer.text(if index == 0 { letter } else { " " });
            buffer.rounded(point.x, self.decimals).text(",").rounded(point.y, self.decimals);
        }
    }
}

/// The same segment in one degree less, if it has one.
///
/// Raising the degree to n makes n Pᵢ = i Qᵢ₋₁ + (n - i) Qᵢ, in homogeneous coordinates. That is solved for each Qᵢ in
/// turn, and the last equation, Pₙ = Qₙ₋₁, is left over to say whether they exist.
fn lowered(controls: &[WeightedPoint]) -> Option<Vec<WeightedPoint>> {
    let (first, last) = (controls[0], *controls.last().filter(|_| controls.len() > 2)?);
    let (degree, mut lower) = ((controls.len() - 1) as f64, vec![first]);
    for (index, control) in controls[..controls.len() - 1].iter().enumerate().skip(1) {
        let next = lower[index - 1].lerp(*control, degree / (degree - index as f64));
        lower.push(Some(next).filter(|next| next.weight > 0.0)?);
    }
    let magnitude = controls.iter().map(|control| control.position.abs().max_element()).fold(0.0, f64::max);
    let found = std::mem::replace(lower.last_mut()?, last);
    let fits = found.position.abs_diff_eq(last.position, ROUNDING * magnitude)
        && (found.weight / last.weight - 1.0).abs() <= ROUNDING;
    fits.then_some(lower)
}
