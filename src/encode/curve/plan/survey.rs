//! A bound on the work that a chunk makes in a view, from its tree of boxes. `shaders/curve/plan/classify.wgsl` is its
//! twin for one segment.
//!
//! The device gives a segment ⌊max(√sag · √(scale / tolerance), speed · scale / length)⌋ + 1 steps. With the largest
//! scale in a node's box, its segments together get at most
//!
//! ```text
//! count + Σ √sag · √(scale / tolerance) + Σ speed · scale / length
//! ```
//!
//! and the node holds those sums. The descent stops where that is tight enough. Every quantity here is no smaller than
//! the device's for any segment below the node, and the window is a little larger, so the device never makes more.

use super::PlanSettings;
use super::interior::interior;
use crate::encode::curve::batch::{Forms, Load};
use crate::encode::curve::chunk::{Chunk, SegmentSums, StyleSums};
use crate::encode::curve::layout::{
    LONGEST_MITER, MOST_DEVICE_STEPS, SPAN_CLIPS_DEPTH, SPAN_FILLS, SPAN_HOST_ONLY, SPAN_MERGES, SPAN_SCALES_ALL,
    SPAN_SCALES_FLAT,
};
use crate::encode::curve::rounding::{MOST_ROUNDING, ROUNDING_PARTS, WIDEST_POWER_SPREAD, parts_taken};
use crate::encode::tree::{Node, Visit};
use crate::limits::MAX_STROKE_PIXELS;
use crate::spline::Bounds;
use crate::tessellate::Method;
use crate::tessellate::bound::{ITEM_LINES, greater};
use crate::tessellate::pieces::WIDEST_SPREAD;
use crate::view::{F32_ROUNDING, Projection, Side};

/// A cluster is merged only if all of it is drawn, so one that reaches this far outside the window still is. Tiny
/// segments then share their lines right up to the edge, and alike on both sides of a picture's tiles.
pub(in crate::encode::curve) const MERGE_MARGIN_PIXELS: f64 = 32.0;

/// The device's scales, depths and margins are in `f32`, and stay below the true ones times this.
const DEVICE_SLACK: f64 = 1.005;

/// The device keeps what is within one tolerance of its window, and misplaces it by less than one more. It also rounds
/// at the size of the window, which is paid for by the view's allowance.
const DEVICE_MARGIN: f64 = 3.0;

/// A node that spans more than this ratio of depths is worth descending: one scale fits it badly.
const WIDEST_NODE_SPREAD: f64 = 1.5;

/// A curved segment that is partly outside the window is refined if it is longer than this many diagonals.
const LONGEST_IN_DIAGONALS: f64 = 4.0;

/// The device evaluates a segment of up to this many tolerances without overflow.
const LARGEST_SEGMENT: f64 = 1e30;

pub(super) struct Survey<'a> {
    chunk: &'a Chunk,
    styles: &'a StyleSums,
    projection: &'a Projection,
    settings: &'a PlanSettings<'a>,
    pub span_flags: u32,
    /// Whether the device may have to sum dashes along its curves.
    pub runs_up: bool,
    /// The tiles within its fills, if any of those reach the window.
    pub interior: Option<[f64; 3]>,
}

enum Finding {
    Outside,
    /// The host cannot vouch for all of it.
    Doubtful,
    /// The device can be left all of it. The load is tight if descending would not lower it by much.
    Fit {
        load: Load,
        is_tight: bool,
    },
}

impl<'a> Survey<'a> {
    pub fn new(chunk: &'a Chunk, projection: &'a Projection, settings: &'a PlanSettings<'a>) -> Self {
        let (styles, root, options) = (chunk.style_sums(), chunk.tree().root().bounds, settings.options);
        let (scales_all, scales_flat) =
            (projection.half_window.is_none(), styles.has_dashes && projection.is_frontal());
        // A tessellator's own users get a vertex at every knot.
        let merges = options.method == Method::Adaptive && options.max_length.is_none() && settings.strokes.is_some();
        let interior = (styles.has_fills && settings.strokes.is_some()).then(|| interior(chunk, projection)).flatten();
        let flags = [
            (SPAN_FILLS, interior.is_some()),
            (SPAN_CLIPS_DEPTH, projection.depth_side(root, 0.0) != Side::Inside),
            (SPAN_HOST_ONLY, !projection.suits_f32()),
            (SPAN_MERGES, merges && styles.has_merges),
            (SPAN_SCALES_ALL, scales_all),
            (SPAN_SCALES_FLAT, scales_flat),
        ];
        let span_flags = flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum();
        let runs_up = styles.has_long_dashes && !scales_all && !(scales_flat && styles.are_long_dashes_flat);
        Self { chunk, styles, projection, settings, span_flags, runs_up, interior }
    }

    /// The load of the whole chunk, but for the segments that it adds to `marked`. No node that may make more than
    /// `slack` vertices is taken whole unless its load is tight.
    pub fn of_tree(&self, slack: usize, marked: &mut Vec<usize>) -> Load {
        let mut total = Load::default();
        self.chunk.tree().descend(&mut |visit| match visit {
            Visit::Element(index) => {
                self.add_segment(index, &mut total, marked);
                false
            }
            Visit::Node(node) => match self.judge(node) {
                Finding::Outside => false,
                Finding::Fit { load, is_tight } if is_tight || load.vertices() <= slack => {
                    total += load;
                    false
                }
                Finding::Fit { .. } | Finding::Doubtful => true,
            },
        });
        total
    }

    pub fn add_segment(&self, index: usize, total: &mut Load, marked: &mut Vec<usize>) {
        match self.judge(&self.chunk.node(index)) {
            Finding::Outside => {}
            Finding::Doubtful => marked.push(index),
            Finding::Fit { load, .. } => *total += load,
        }
    }

    /// How far outside the window the device may draw any curve of the chunk within `bounds`, in tolerances.
    #[inline]
    pub fn margin(&self, bounds: Bounds) -> f64 {
        let merged =
            if self.span_flags & SPAN_MERGES != 0 { MERGE_MARGIN_PIXELS / self.projection.tolerance } else { 0.0 };
        DEVICE_SLACK * greater(margin(self.styles, bounds, self.projection, self.settings), merged)
            + DEVICE_MARGIN
            + self.settings.allowance
    }

    #[inline]
    fn judge(&self, Node { bounds, summary: sums }: &Node<SegmentSums>) -> Finding {
        let (projection, settings, bounds) = (self.projection, self.settings, *bounds);
        let is_beyond = sums.count == 0 || projection.is_beyond_window(bounds, self.margin(bounds));
        if is_beyond && (sums.count == 0 || self.interior.is_none()) {
            return Finding::Outside;
        }
        // The device tests depth in f32, so whatever is within its rounding of a plane is left to the host.
        if self.span_flags & SPAN_CLIPS_DEPTH != 0 {
            match projection.depth_side(bounds, projection.depth_rounding(bounds)) {
                Side::Outside => return Finding::Outside,
                Side::Across => return Finding::Doubtful,
                Side::Inside => {}
            }
        }
        let Some(footprint) = projection.footprint(bounds, 0.0) else { return Finding::Doubtful };
        let scale = DEVICE_SLACK * footprint.scale;
        if is_beyond {
            // A fill's contour goes on round the outside of the window, by the start of each segment. Those chords must
            // keep to the same side of it, however the device misplaces their ends.
            let is_sure = f64::from(sums.most_rounding) * scale < LARGEST_SEGMENT
                && footprint.misplacement.is_finite()
                && projection.is_beyond_window(bounds, self.margin(bounds) + 4.0 * footprint.misplacement);
            let load = Load { items: sums.count as usize, starts: sums.count as usize, ..Load::default() };
            return if is_sure { Finding::Fit { load, is_tight: true } } else { Finding::Doubtful };
        }
        let spread = f64::from(sums.most_spread) * footprint.spread;
        let is_steep = DEVICE_SLACK * spread > f64::from(WIDEST_POWER_SPREAD) && sums.most_curved_speed > 0.0;
        let rounding = f64::from(if is_steep { sums.most_steep_rounding() } else { sums.most_rounding });
        let misplacement = (DEVICE_SLACK * footprint.misplacement - settings.allowance).max(0.0);
        let parts = parts_taken(rounding * F32_ROUNDING * scale * footprint.spread + misplacement, settings.length);

        let fixed_steps = settings.options.fixed_steps();
        let longest = f64::from(if fixed_steps.is_some() { sums.most_speed } else { sums.most_curved_speed }) * scale;
        let per_share = scale / (1.0 - (parts + 1.0) / f64::from(ROUNDING_PARTS));
        let fineness = f64::from(1 << halvings(self.styles, bounds, projection, settings));
        let (per_root_sag, per_speed) = ((per_share * fineness).sqrt(), per_share / settings.length);
        let most_steps = greater(f64::from(sums.most_root_sag) * per_root_sag, f64::from(sums.most_speed) * per_speed);
        let is_fit = parts < f64::from(MOST_ROUNDING - 1)
            && spread <= WIDEST_SPREAD
            && (footprint.is_inside || longest <= LONGEST_IN_DIAGONALS * projection.diagonal())
            && (most_steps < f64::from(MOST_DEVICE_STEPS) || fixed_steps.is_some());
        if !is_fit {
            return Finding::Doubtful;
        }

        let count = sums.count as usize;
        let steps = f64::from(sums.root_sag) * per_root_sag + f64::from(sums.speed) * per_speed;
        let steps = count + (steps as usize).min(count * most_steps as usize);
        let slots = match (fixed_steps, settings.options.method) {
            (Some(steps), _) => count * steps as usize,
            (None, Method::Midpoint) => 2 * steps,
            (None, _) => steps,
        };
        let has_power = sums.bernstein < sums.count;
        let load = Load {
            segments: count - sums.ghosts as usize,
            items: count + slots / ITEM_LINES as usize,
            slots,
            // A segment within the window shares its start with the one before, which is then drawn up to there too.
            starts: if footprint.is_inside { sums.runs as usize } else { count },
            length: (f64::from(sums.speed) * scale).min(count as f64 * projection.diagonal()) * projection.tolerance,
            forms: Forms {
                has_power,
                has_rational_power: has_power && (sums.most_spread > 1.0 || projection.is_perspective()),
                has_bernstein: sums.bernstein > 0 || is_steep,
            },
        };
        Finding::Fit { load, is_tight: footprint.is_inside && footprint.spread <= WIDEST_NODE_SPREAD }
    }
}

/// The larger of a radius in a style's pixels and one in model units within `bounds`, in tolerances.
#[inline]
pub(super) fn largest_radius(
    [pixels, units]: [f32; 2],
    bounds: Bounds,
    projection: &Projection,
    settings: &PlanSettings<'_>,
) -> f64 {
    let in_model = if units > 0.0 { f64::from(units) * projection.largest_scale(bounds) } else { 0.0 };
    greater(f64::from(pixels) * settings.pixel(), in_model).min(MAX_STROKE_PIXELS / 2.0 / projection.tolerance)
}

/// How far outside the window a curve of these styles can be and still show, in tolerances.
#[inline]
pub(in crate::encode::curve) fn margin(
    styles: &StyleSums,
    bounds: Bounds,
    projection: &Projection,
    settings: &PlanSettings<'_>,
) -> f64 {
    let radius = largest_radius(styles.radius, bounds, projection, settings) + settings.fringe();
    (radius * f64::from(styles.reach)).min(f64::from(LONGEST_MITER) * MAX_STROKE_PIXELS / projection.tolerance)
}

/// How often the tolerance is halved. A flat end turns with its line, and the turn moves its corners by the radius
/// times the angle.
#[inline]
pub(in crate::encode::curve) fn halvings(
    styles: &StyleSums,
    bounds: Bounds,
    projection: &Projection,
    settings: &PlanSettings<'_>,
) -> u32 {
    if settings.strokes.is_none() || styles.cross_edged_radius == [0.0; 2] {
        return 0;
    }
    let pixels =
        DEVICE_SLACK * largest_radius(styles.cross_edged_radius, bounds, projection, settings) * projection.tolerance;
    (pixels as u32 / 2).clamp(1, 8).ilog2()
}
