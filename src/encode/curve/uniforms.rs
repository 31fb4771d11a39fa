//! A view as the shaders get it.

use bytemuck::Zeroable;
use glam::{DMat4, DVec4};

use super::batch::Batch;
use super::layout::{
    BATCH_BERNSTEIN, BATCH_COUNTS, BATCH_MIDPOINT, BATCH_REFINED, BATCH_STROKES, BATCH_TAGS_ITEMS, BatchParams,
    InstanceView,
};
use super::plan::{MERGE_MARGIN_PIXELS, PlanSettings};
use crate::encode::instance::Placement;
use crate::encode::layout::{Word, high_and_low};
use crate::limits::MAX_STROKE_PIXELS;
use crate::tessellate::Method;
use crate::view::Projection;

/// Half the window in model space, where nothing is culled. The shader can still add to it and multiply it.
const NO_WINDOW: f32 = 1e18;

impl Projection {
    /// `pixel` is the size of a style's pixel, in tolerances.
    pub(super) fn instance_view(&self, pixel: f64, placement: Option<&Placement>) -> InstanceView {
        let tint = placement.map_or(u32::MAX, |placement| u32::from_le_bytes(placement.tint.0));
        let look = InstanceView { width_scale: self.stretch as f32, tint, ..InstanceView::zeroed() };
        if !self.suits_f32() {
            return look;
        }
        let anchored = |row: DVec4| row.truncate().extend(row.dot(self.anchor.extend(1.0)));
        // In model space and where no plane can cut, the planes are not read.
        let plane = |row: DVec4| {
            (anchored(row) / row.truncate().length().max(f64::MIN_POSITIVE))
                .clamp(DVec4::splat(-1e30), DVec4::splat(1e30))
        };
        let [x, y, z, w] = [self.x, self.y, self.z, self.w].map(anchored);
        let ([anchor_high, anchor_low], rate) = (high_and_low(self.anchor), self.scale / pixel);
        InstanceView {
            clip_from_anchored: DMat4::from_cols(x, y, z, w).transpose().as_mat4().to_cols_array_2d(),
            anchor_high,
            scale: self.scale as f32,
            anchor_low,
            recession: self.recession as f32,
            near_plane: plane(self.z).as_vec4().to_array(),
            far_plane: plane(self.w - self.z).as_vec4().to_array(),
            dash_rate: [rate as f32, (rate - f64::from(rate as f32)) as f32],
            ..look
        }
    }
}

impl BatchParams {
    /// For records that are in tolerances already, and items that the host has made.
    pub(crate) fn for_export() -> Self {
        let view = InstanceView { clip_from_anchored: glam::Mat4::IDENTITY.to_cols_array_2d(), ..Zeroable::zeroed() };
        Self { view, output_scale: [1.0; 3], inverse_length: 1.0, depth_step: [1.0, 0.0, 0.0], ..Self::zeroed() }
    }

    /// For a batch's retained records.
    pub(crate) fn new(batch: &Batch, settings: &PlanSettings<'_>, counts_segments: bool) -> Self {
        let (projection, is_for_strokes) = (settings.projection, settings.strokes.is_some());
        let flags = [
            (BATCH_STROKES, is_for_strokes),
            (BATCH_MIDPOINT, settings.options.method == Method::Midpoint),
            (BATCH_BERNSTEIN, batch.load.forms.has_bernstein),
            (BATCH_COUNTS, counts_segments),
            (BATCH_TAGS_ITEMS, is_for_strokes && batch.has_instances),
        ];
        let (tolerance, [marks_at, refined_at, instances_at, _]) = (projection.tolerance as f32, batch.table_ends());
        let (model_from_clip, model_offset) = settings.geometry.unwrap_or_default();
        Self {
            view: batch.views[0],
            model_from_clip: model_from_clip.as_mat4().to_cols_array_2d(),
            model_offset: model_offset.as_vec3().to_array(),
            unused: 0,
            output_scale: [tolerance, tolerance, if projection.half_window.is_some() { 1.0 } else { tolerance }],
            inverse_length: settings.length.recip() as f32,
            depth_step: projection.depth_step.map(|term| term as f32),
            zero: 0,
            half_window: projection.half_window.map_or([NO_WINDOW; 2], |half| half.as_vec2().to_array()),
            pixel: settings.pixel() as f32,
            allowance: settings.allowance as f32,
            flags: flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum(),
            fixed_steps: settings.options.fixed_steps().unwrap_or(0),
            carried_phase: (batch.carried_phase * 2f64.powi(32)) as u32,
            largest_radius: (MAX_STROKE_PIXELS / 2.0 / projection.tolerance) as f32,
            span_count: batch.spans.len() as u32,
            mark_count: batch.marks.len() as u32,
            refined_count: batch.refined_items.len() as u32,
            cull_threads: batch.threads,
            marks_at,
            refined_at,
            instances_at,
            item_capacity: batch.load.items as u32,
            slot_capacity: batch.load.slots as u32,
            vertex_capacity: batch.load.vertices() as u32,
            fringe: settings.fringe() as f32,
            merge_margin: (MERGE_MARGIN_PIXELS / projection.tolerance) as f32,
        }
    }

    /// The same for the batch's refined records.
    pub(crate) fn for_refined(self, projection: &Projection) -> Self {
        let clip_from_anchored = projection.clip_from_refined.as_mat4().to_cols_array_2d();
        Self {
            view: InstanceView { clip_from_anchored, ..Zeroable::zeroed() },
            flags: self.flags | BATCH_REFINED,
            ..self
        }
    }
}

impl Batch {
    /// The lists that the shaders find one after another: spans, marks, refined items and instances.
    pub(crate) fn tables(&self) -> [&[Word]; 4] {
        let views = if self.has_instances { &self.views[..] } else { &[] };
        use bytemuck::cast_slice;
        [cast_slice(&self.spans), cast_slice(&self.marks), cast_slice(&self.refined_items), cast_slice(views)]
    }

    pub(crate) fn table_ends(&self) -> [u32; 4] {
        let mut end = 0;
        self.tables().map(|table| {
            end += table.len() as u32;
            end
        })
    }
}
