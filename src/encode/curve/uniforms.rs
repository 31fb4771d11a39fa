//! A view as the shaders get it.

use glam::DMat4;

use super::layout::FlattenParams;
use crate::encode::layout::high_and_low;
use crate::view::Projection;

impl Projection {
    /// The parameters for the flattening passes, with nothing yet said about the batch.
    pub(crate) fn params(&self, inverse_length: f64) -> FlattenParams {
        let anchored =
            [self.x, self.y, self.z, self.w].map(|row| row.truncate().extend(row.dot(self.anchor.extend(1.0))));
        let [anchor_high, anchor_low] = high_and_low(self.anchor);
        let tolerance = self.tolerance as f32;
        FlattenParams {
            clip_from_anchored: DMat4::from_cols_array_2d(&anchored.map(|row| row.to_array()))
                .transpose()
                .as_mat4()
                .to_cols_array_2d(),
            clip_from_refined: self.clip_from_refined.as_mat4().to_cols_array_2d(),
            anchor_high,
            item_count: 0,
            anchor_low,
            retained_base: 0,
            output_scale: [tolerance, tolerance, if self.half_window.is_some() { 1.0 } else { tolerance }],
            inverse_length: inverse_length as f32,
            depth_step: self.depth_step().map(|term| term as f32),
            zero: 0,
        }
    }
}
