//! The Rust and WGSL sides of the layout agree, as naga reads the shader.

use super::layout::*;
use crate::encode::layout::assert_same_layout;

#[test]
fn every_struct_and_whole_constant_is_the_same() {
    const CURVE_SHIFT: u32 = Vertex::CURVE_SHIFT;
    assert_same_layout!(
        include_str!("../../../shaders/curve/layout.wgsl"),
        structs {
            Item { record slots steps length_factor }
            ItemDash { phase advance spatial }
            Vertex { position tag }
            VertexDetail { fraction phase advance }
            FlattenParams {
                clip_from_anchored clip_from_refined anchor_high item_count anchor_low retained_base output_scale
                inverse_length depth_step zero
            }
            StrokeParams {
                depth_step nearer clip_from_pixels pixels_per_unit pixel_scale depth_bias default_color item_count
                dot_radius dot_color chunk_count largest_radius
            }
            StyleRecord { color radius flags extras }
        }
        constants {
            RECORD_HEADER ITEM_STARTS_RUN ITEM_GHOST ITEM_CORNER ITEM_REFINED ITEM_BERNSTEIN ITEM_ROUNDING_SHIFT
            ITEM_RECORD_SHIFT ITEM_LINES_SHIFT ITEM_HALVINGS_SHIFT ROUNDING_PARTS MOST_ROUNDING CURVE_SHIFT
            STYLE_DEFAULT_COLOR STYLE_MODEL_UNITS STYLE_BUTT_CAP STYLE_SQUARE_CAP STYLE_MITER_JOIN STYLE_BEVEL_JOIN
            STYLE_HAS_EXTRAS LONGEST_MITER CHUNK_VERTICES
        }
    );
}
