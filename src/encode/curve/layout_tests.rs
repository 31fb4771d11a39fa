//! The Rust and WGSL sides of the layout agree, as naga reads the shader.

use super::layout::*;
use super::rounding::*;
use crate::encode::layout::{SUM_CHUNK, WORKGROUP_SIZE, assert_same_layout};
use crate::limits::MAX_DEGREE;
use crate::tessellate::bound::ITEM_LINES;
use crate::view::PLACE_ROUNDINGS;

#[test]
fn every_struct_and_whole_constant_is_the_same() {
    const CURVE_SHIFT: u32 = Vertex::CURVE_SHIFT;
    assert_same_layout!(
        concat!(include_str!("../../../shaders/shared/common.wgsl"), include_str!("../../../shaders/curve/layout.wgsl")),
        structs {
            Span { address end flags instance first_thread start margin records_before }
            Mark { number items slots flags }
            InstanceView {
                clip_from_anchored anchor_high scale anchor_low recession near_plane far_plane dash_rate width_scale
                tint
            }
            Item { record flags slot style start end instance length_factor }
            ItemDash { phase advance spatial }
            RefinedItem { item dash number place unused }
            Total { workgroups count }
            Vertex { position tag }
            VertexDetail { fraction phase advance }
            VertexGeometry { position tangent }
            BatchParams {
                view model_from_clip model_offset unused output_scale inverse_length depth_step zero half_window pixel
                allowance flags fixed_steps carried_phase largest_radius span_count mark_count refined_count
                cull_threads marks_at refined_at instances_at item_capacity slot_capacity vertex_capacity fringe
                merge_margin
            }
            ConvertParams {
                style box_min first_curve box_max record_count records_per_curve points_per_curve degree has_colors
                offset stride unused
            }
            StrokeParams {
                depth_step nearer clip_from_pixels pixels_per_unit pixel_scale depth_bias default_color instances_at
                dot_radius dot_color dash_offset largest_radius halo_color halo_width least_radius
                first_instance starts_sheet has_sheet_page half_viewport
            }
            StyleRecord { color radius flags extras }
        }
        constants {
            RECORD_WORDS RECORD_CONTROLS RECORD_BOUND RECORD_STYLE RECORD_STARTS_RUN RECORD_GHOST RECORD_CORNER
            RECORD_LEADS RECORD_BERNSTEIN RECORD_SPILLS RECORD_DASHED RECORD_MERGES RECORD_FLAT RECORD_DEGREE_SHIFT
            RECORD_PLACE_SHIFT RECORD_SPREAD_SHIFT CHUNK_RECORDS CLUSTER_RECORDS SPREAD_STEPS SPAN_CLIPS_DEPTH
            SPAN_HOST_ONLY SPAN_MERGES SPAN_SCALES_FLAT SPAN_SCALES_ALL SPAN_SUMS_DASHES CULL_RECORDS ITEM_STARTS_RUN
            ITEM_GHOST ITEM_CORNER ITEM_REFINED ITEM_BERNSTEIN ITEM_FROM_START ITEM_TO_END
            ITEM_IS_FULL BATCH_COUNTS ITEM_ROUNDING_SHIFT
            ITEM_HALVINGS_SHIFT ITEM_LINES_SHIFT ITEM_LINES ROUNDING_PARTS MOST_ROUNDING LINE_ROUNDINGS CUBIC_ROUNDINGS
            ROUNDINGS_PER_DEGREE PLACE_ROUNDINGS CLUSTER_ROUNDINGS WIDEST_POWER_SPREAD CURVE_SHIFT BATCH_STROKES
            BATCH_MIDPOINT BATCH_BERNSTEIN BATCH_REFINED BATCH_TAGS_ITEMS TALLY_LINES TALLY_SEGMENTS TALLY_OUTSIDE_BOX
            TALLY_OVER_BUDGET TALLY_CLIPPED TALLY_INEXACT TALLY_MOST_SLOTS STYLE_DEFAULT_COLOR STYLE_MODEL_UNITS
            STYLE_BUTT_CAP STYLE_SQUARE_CAP STYLE_MITER_JOIN STYLE_BEVEL_JOIN STYLE_HAS_EXTRAS STYLE_HIDDEN STYLE_LIT
            STYLE_MODEL_DASHES STYLE_HIGHLIGHTED STYLE_REACH_SHIFT REACH_STEPS LONGEST_MITER CHUNK_VERTICES MAX_DEGREE SUM_CHUNK
            WORKGROUP_SIZE RECORD_BRIDGE SPAN_FILLS STYLE_DASHED STYLE_TAPERED STYLE_GRADIENT STYLE_FADES STYLE_SHADED
            STYLE_FILLED STYLE_UNSTROKED STYLE_COMPOSITED STYLE_CLIPS
        }
    );
}
