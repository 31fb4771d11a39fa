//! Overlays of how a curve behaves: its continuity, tangent and curvature.

use loftline::glam::{DVec2, DVec3};
use loftline::spline::{BSpline, Joint};

use super::Sketch;

/// How many teeth a comb has, unless the curve has so many spans that each gets only the fewest.
const COMB_TEETH: usize = 160;
const FEWEST_TEETH_PER_SPAN: usize = 3;

/// The length of a long tooth, as a share of the curve's size.
const COMB_REACH: f64 = 0.11;

/// Teeth stop at this multiple of a long one, since curvature has no bound near a cusp.
const LONGEST_TOOTH: f64 = 2.5;

/// Curvature times the curve's size, below which it is the rounding noise of a straight line.
const STRAIGHT: f64 = 1e-9;

/// The length of the tangent's arrow, in pixels.
const ARROW_LENGTH: f64 = 90.0;

impl Sketch {
    pub(super) fn knots(&mut self, spline: &BSpline) {
        for joint in spline.joints() {
            let Ok(point) = spline.eval(joint.parameter) else { continue };
            let color = self.palette.series[if joint.geometric.unwrap_or(0) == 0 { 3 } else { 2 }];
            self.dot(point, color, 8.0);
            // The inside of a bend is the side away from the control polygon.
            let inward = spline.curvature_vector(joint.parameter).unwrap_or_default();
            let toward = self.direction_on_screen(point, inward).unwrap_or(DVec2::Y);
            self.label(point, continuity(&joint), color, toward);
        }
    }

    pub(super) fn tangent(&mut self, spline: &BSpline, parameter: f64) {
        let (Ok(point), color) = (spline.eval(parameter), self.palette.series[3]) else { return };
        self.dot(point, color, 8.0);
        let Ok(tangent) = spline.tangent(parameter) else { return };
        self.arrow(point, tangent * ARROW_LENGTH * self.pixel_size(point), color);
    }

    /// Teeth that point away from the centre of curvature. Each span has its own outline, so a jump shows as one.
    pub(super) fn comb(&mut self, spline: &BSpline) {
        let knots = spline.knots();
        let steps = (COMB_TEETH / knots.spans().count()).max(FEWEST_TEETH_PER_SPAN);
        let teeth_of = |span: usize| -> Vec<(DVec3, DVec3)> {
            let (start, end) = (knots.values()[span], knots.values()[span + 1]);
            let parameters =
                (0..=steps).map(|i| (start + (end - start) * i as f64 / steps as f64).min(end.next_down()));
            parameters.filter_map(|u| Some((spline.eval(u).ok()?, spline.curvature_vector(u).ok()?))).collect()
        };
        let spans: Vec<_> = knots.spans().map(teeth_of).collect();
        let mut curvatures: Vec<f64> = spans.iter().flatten().map(|(_, bend)| bend.length()).collect();
        curvatures.sort_by(f64::total_cmp);
        let size = spline.bounds().size().length();
        let bends = &curvatures[curvatures.partition_point(|curvature| curvature * size <= STRAIGHT)..];
        // A high percentile sets the scale, so that one sharp turn does not flatten the rest.
        let Some(&long) = bends.get(bends.len() * 19 / 20) else { return };
        let tip =
            |&(point, bend): &(DVec3, DVec3)| point - (bend / long).clamp_length_max(LONGEST_TOOTH) * COMB_REACH * size;
        let color = self.palette.series[1];
        for teeth in &spans {
            for tooth in teeth {
                self.path([tooth.0, tip(tooth)], false, Self::pen(color.with_alpha(110), 1.0));
            }
            self.path(teeth.iter().map(tip), false, Self::pen(color, 1.2));
        }
    }

    pub(super) fn direction_on_screen(&self, point: DVec3, direction: DVec3) -> Option<DVec2> {
        let step = direction.try_normalize()? * self.pixel_size(point);
        (self.pixel(point + step)? - self.pixel(point)?).try_normalize()
    }
}

/// A joint's continuity, with the geometric one where that is higher.
pub(super) fn continuity(joint: &Joint) -> String {
    match (joint.parametric, joint.geometric) {
        (Some(parametric), Some(geometric)) if geometric > parametric => format!("C{parametric} G{geometric}"),
        (Some(parametric), _) => format!("C{parametric}"),
        (None, _) => "JUMP".to_owned(),
    }
}
