//! A stroke under a transform that stretches one way has an elliptical pen, which no [`Style`] describes. It is outlined
//! in user space, where the pen is round, and the outline is transformed and filled.

use glam::{DAffine2, DVec2};
use kurbo::{BezPath, Stroke, StrokeOpts};

use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::path::in_space;
use crate::scene::{Cap, Join, Style, Width};
use crate::spline::{BSpline, Bounds, diagonal};

/// A round pen stands in while its edge is within this share of the page from the true one: a quarter of a pixel, in a
/// picture of 1000. So a hairline stays a stroke, and stays visible.
const UNSEEN_SHARE: f64 = 2.5e-4;

/// The figure is outlined at this size, since the stroker has absolute thresholds, and within this tolerance.
const WORKING_SIZE: f64 = 1000.0;
const TOLERANCE: f64 = 0.02;

/// A pattern with more dashes than this is too fine for the shape of each to show.
const MOST_DASHES: f64 = 10_000.0;

/// The area that `style` would cover along `splines` with the pen of `context`, unless a round pen will do.
pub(super) fn outline(splines: &[BSpline], style: &Style, context: &GraphicsState) -> Option<Vec<BSpline>> {
    let Width::Model(mean_width) = style.width else { return None };
    // A map is the sum of a similarity and a mirrored one. Its singular values are the sum and difference of their scales.
    let (x, y) = (context.scene_from_user.x_axis, context.scene_from_user.y_axis);
    let spread = (x - y.perp()).length().min((x + y.perp()).length());
    let mean_scale = x.perp_dot(y).abs().sqrt();
    let user_width = mean_width / mean_scale;
    if spread * user_width / 4.0 <= UNSEEN_SHARE * context.metrics.page.max_element() {
        return None;
    }
    let user_from_scene = context.scene_from_user.inverse();
    let points = splines.iter().flat_map(BSpline::points);
    let extent = Bounds::of(points.map(|point| user_from_scene.transform_point2(point.truncate()).extend(0.0)))?;
    let zoom = WORKING_SIZE / (diagonal([extent.min, extent.max]) + user_width);
    let work_from_scene =
        DAffine2::from_scale(DVec2::splat(zoom)) * DAffine2::from_translation(-extent.min.truncate()) * user_from_scene;
    let (mut path, mut length) = (BezPath::new(), 0.0);
    for spline in splines {
        let spline = spline.transformed(&in_space(work_from_scene)).ok()?;
        length += spline.points().array_windows().map(|[from, to]| from.distance(*to)).sum::<f64>();
        path.extend(spline.to_bez_path(TOLERANCE).ok()?);
    }
    let pen = pen(style, zoom / mean_scale);
    let (period, count) = (pen.dash_pattern.iter().sum::<f64>(), pen.dash_pattern.len() as f64);
    if count > 0.0 && length * count > MOST_DASHES * period {
        return None;
    }
    let outline = BSpline::from_bez_path(kurbo::stroke(path, &pen, &StrokeOpts::default(), TOLERANCE)).ok()?;
    let placed = outline.iter().map(|contour| contour.transformed(&in_space(work_from_scene.inverse())).ok());
    placed.collect::<Option<Vec<_>>>().filter(|contours| !contours.is_empty())
}

fn pen(style: &Style, scale: f64) -> Stroke {
    let cap = match style.cap {
        Cap::Round => kurbo::Cap::Round,
        Cap::Butt => kurbo::Cap::Butt,
        Cap::Square => kurbo::Cap::Square,
    };
    let join = match style.join {
        Join::Round => kurbo::Join::Round,
        Join::Miter => kurbo::Join::Miter,
        Join::Bevel => kurbo::Join::Bevel,
    };
    let pen =
        Stroke::new(style.width.value() * scale).with_caps(cap).with_join(join).with_miter_limit(style.miter_limit);
    if !style.is_dashed() {
        return pen;
    }
    let dashes: Vec<f64> = style.dash.repeat(1 + style.dash.len() % 2).iter().map(|length| length * scale).collect();
    pen.with_dashes((style.dash_offset * scale).rem_euclid(dashes.iter().sum()), dashes)
}
