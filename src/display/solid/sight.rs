//! The instances that a view shows, and how.

use glam::DMat4;

use super::{EDGE_COLOR, EDGE_WIDTH, MeshOwner, SolidSet};
use crate::display::{Analysis, DepthUse, GpuError, ViewSettings};
use crate::encode::solid::mesh::{SolidInstance, SolidParams};
use crate::encode::solid::screen::PartScreen;
use crate::encode::surface::screen::Screen;
use crate::scene::Color;

impl SolidSet {
    /// Each instance that is in sight with the mesh that it shows, in the order of those.
    pub(crate) fn in_sight(&self, settings: &ViewSettings) -> Result<Vec<(MeshOwner, SolidInstance)>, GpuError> {
        let view_from_model =
            Screen::new(settings.clip_from_model, settings.viewport, 1.0, self.bounds())?.view_from_model();
        let mut seen = Vec::from_iter(self.shown().filter_map(|own| {
            PartScreen::new(settings.clip_from_model * DMat4::from(own.model_from_part), settings.viewport, 1.0)?
                .within(own.bounds)?;
            let mesh = &self.meshes[&own.mesh].encoded;
            let model_from_mesh = own.model_from_part * mesh.part_from_mesh;
            let linear = view_from_model * model_from_mesh.matrix3;
            let size = linear.determinant().abs().cbrt();
            let linear = linear / size;
            // Until a mesh with the right curvature arrives, the faces show as flat and not in some other one's colours.
            let is_measured = mesh.curvature == settings.analysis.and_then(Analysis::curvature);
            let instance = SolidInstance {
                clip_from_mesh: (settings.clip_from_model * DMat4::from(model_from_mesh)).as_mat4().to_cols_array_2d(),
                view_from_normal: linear
                    .inverse()
                    .transpose()
                    .as_mat3()
                    .to_cols_array_2d()
                    .map(|[x, y, z]| [x, y, z, 0.0]),
                color: u32::from_le_bytes(own.color.0),
                is_mirrored: u32::from(linear.determinant() < 0.0),
                size: if is_measured { size as f32 } else { f32::MAX },
                padding: 0,
            };
            Some((own.mesh, instance))
        }));
        seen.sort_by_key(|&(mesh, _)| mesh);
        Ok(seen)
    }
}

impl ViewSettings {
    /// The settings for the edges of parts, which are hidden by faces and hide nothing themselves.
    pub(crate) fn for_edges(&self) -> Self {
        self.with_depth(DepthUse::Test).with_line_count(false)
    }

    pub(crate) fn solid_params(&self) -> SolidParams {
        SolidParams {
            silhouette_width: (2.0 * EDGE_WIDTH * self.pixel_scale / self.viewport.as_dvec2()).as_vec2().to_array(),
            silhouette_color: u32::from_le_bytes(EDGE_COLOR.0),
            wire_color: u32::from_le_bytes(self.wireframe.unwrap_or(Color::TRANSPARENT).0),
            wire_width: self.pixel_scale as f32,
            padding: 0,
            analysis: self.analysis.map(Analysis::numbers).unwrap_or_default().to_array(),
        }
    }
}
