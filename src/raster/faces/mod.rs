//! The triangles of surfaces and parts, clipped and in pixels. The twin of the vertex stages in `shaders/surface/light.wgsl`
//! and `shaders/solid/draw.wgsl`.

mod analysis;
mod triangle;

use std::ops::Range;

use glam::{DMat3, DMat4, DVec2, DVec4, Mat3, Mat4, Vec2, Vec3, Vec4};
pub(super) use triangle::{SAMPLES, Samples};

use super::bins::{Bins, bands_between};
use crate::display::{Analysis, ViewSettings};
use crate::encode::curve::trace::unpack;
use crate::encode::solid::mesh::{EncodedMesh, SolidInstance};
use crate::encode::surface::triangles::SeenMesh;
use crate::scene::Color;
use crate::surface::Curvature;
use crate::view::Window;

/// The triangles that one thread takes at a time.
pub(super) const TASK_TRIANGLES: usize = 8192;

#[derive(Clone, Copy)]
struct Corner {
    position: Vec2,
    nearness: f32,
    /// In view space and towards the eye's side, over w. So it can be mixed on screen.
    normal: Vec3,
    /// Its share of the scale, as a quotient whose terms are over w as well.
    curvature: Vec2,
}

/// What a vertex brings to a [`Corner`].
#[derive(Clone, Copy)]
struct Vertex {
    /// In homogeneous pixels.
    point: DVec4,
    normal: Vec3,
    curvature: Vec2,
}

/// Its corners run clockwise on screen.
struct Triangle {
    corners: [Corner; 3],
    /// In sRGB.
    color: Vec3,
    is_lit: bool,
    /// Whether the side opposite each corner is one of the mesh, and not made by clipping.
    is_wired: [bool; 3],
}

/// Some triangles, ready to be painted.
pub(super) struct Faces {
    triangles: Vec<Triangle>,
    bins: Bins<u32>,
    /// The colour of the triangles' sides, and their width in pixels.
    wires: Option<(Vec4, f32)>,
    analysis: Option<Analysis>,
}

impl Faces {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.triangles[..]) + self.bins.bytes()
    }
}

/// Which triangles of a part are drawn, and how.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PartDraw {
    Faces,
    /// The backs of its curved faces, pushed out so that their rims show.
    Silhouettes,
}

pub(super) struct FaceBuilder<'a> {
    settings: &'a ViewSettings,
    window: Window,
    pixel_from_clip: DMat4,
    nearer: f64,
    bands: usize,
    triangles: Vec<Triangle>,
    unsorted: Vec<(u32, u32)>,
}

impl<'a> FaceBuilder<'a> {
    pub fn new(settings: &'a ViewSettings, nearer: f32, bands: usize) -> Self {
        let size = settings.viewport.as_dvec2();
        let (window, pixel_from_clip) = (Window::new(size), Window::from_clip(size, size / 2.0));
        Self {
            settings,
            window,
            pixel_from_clip,
            nearer: nearer.into(),
            bands,
            triangles: Vec::new(),
            unsorted: Vec::new(),
        }
    }

    pub fn finish(self) -> Faces {
        let wires = self.settings.wireframe.map(|color| (unpack(color), self.settings.pixel_scale as f32));
        Faces {
            bins: Bins::new(&self.unsorted, self.bands),
            triangles: self.triangles,
            wires,
            analysis: self.settings.analysis,
        }
    }

    /// A curvature in a space whose unit is `size` long in the model, as a share of the scale.
    fn curvature_share(&self, curvature: f32, size: f32) -> f32 {
        let Some(Analysis::Curvature { kind, radius }) = self.settings.analysis else { return 0.0 };
        let share = (curvature * (radius as f32 / size.abs())).clamp(-1e15, 1e15);
        match kind {
            Curvature::Gaussian => share * share.abs(),
            Curvature::Mean => share * size.signum(),
            Curvature::Greatest => share,
        }
    }

    pub fn add_surface(&mut self, mesh: &SeenMesh, triangles: Range<usize>, view_from_model: DMat3) {
        let (pixel_from_object, turn) =
            (self.pixel_from_clip * mesh.clip_from_object, view_from_model * mesh.normal_matrix);
        for &(triangle, color) in &mesh.triangles[triangles] {
            let vertices = triangle.map(|index| &mesh.vertices[index as usize]);
            let [a, b, c] = vertices.map(|vertex| vertex.position);
            let corners = vertices.map(|vertex| {
                let normal = turn * vertex.normal.unwrap_or_else(|| (b - a).cross(c - a));
                Vertex {
                    point: pixel_from_object * vertex.position.extend(1.0),
                    normal: normal.normalize_or_zero().as_vec3(),
                    curvature: Vec2::new(self.curvature_share(vertex.curvature, mesh.size as f32), 1.0),
                }
            });
            self.add(corners, (unpack(color) * unpack(mesh.tint)).truncate(), false, PartDraw::Faces);
        }
    }

    pub fn add_part(&mut self, mesh: &EncodedMesh, triangles: Range<usize>, instance: &SolidInstance, draw: PartDraw) {
        let params = self.settings.solid_params();
        let clip_from_mesh = Mat4::from_cols_array_2d(&instance.clip_from_mesh).as_dmat4();
        let turn = Mat3::from_cols_array_2d(&instance.view_from_normal.map(|[x, y, z, _]| [x, y, z]));
        let push = if draw == PartDraw::Faces { DVec2::ZERO } else { Vec2::from(params.silhouette_width).as_dvec2() };
        for triangle in &mesh.indices.as_chunks::<3>().0[triangles] {
            let vertices = triangle.map(|index| &mesh.vertices[index as usize]);
            let corners = vertices.map(|vertex| {
                let (clip, normal) = (
                    clip_from_mesh * Vec3::from(vertex.position).as_dvec3().extend(1.0),
                    turn * Vec3::from(vertex.normal),
                );
                let pushed = normal.normalize_or_zero().truncate().as_dvec2() * push * clip.w;
                let [dividend, divisor] = vertex.curvature();
                Vertex {
                    point: self.pixel_from_clip * (clip + pushed.extend(0.0).extend(0.0)),
                    normal,
                    curvature: Vec2::new(self.curvature_share(dividend, instance.size), divisor),
                }
            });
            let color = match draw {
                PartDraw::Silhouettes => params.silhouette_color,
                PartDraw::Faces if vertices[0].color == 0 => instance.color,
                PartDraw::Faces => vertices[0].color,
            };
            self.add(corners, unpack(Color(color.to_le_bytes())).truncate(), instance.is_mirrored != 0, draw);
        }
    }

    fn add(&mut self, corners: [Vertex; 3], color: Vec3, is_mirrored: bool, draw: PartDraw) {
        let [a, b, c] = corners.map(|corner| self.window.beyond(corner.point));
        if a | b | c == 0 {
            self.add_clipped(corners, [true; 3], color, is_mirrored, draw);
        } else if a & b & c == 0 {
            // A side of the mesh is where one barycentric coordinate stays 0.
            let mut polygon = Vec::from_iter(
                corners
                    .into_iter()
                    .zip(Vec3::AXES)
                    .map(|(it, axis)| (it.point, [it.normal, axis, it.curvature.extend(0.0)])),
            );
            self.window.clip(&mut polygon, |from, to, share| [0, 1, 2].map(|at| from[at].lerp(to[at], share as f32)));
            for last in 2..polygon.len() {
                let corners = [0, last - 1, last].map(|at| polygon[at]);
                let is_wired = [1, 2, 0].map(|at| (corners[at].1[1] + corners[(at + 1) % 3].1[1]).min_element() == 0.0);
                self.add_clipped(
                    corners.map(|(point, [normal, _, curvature])| Vertex {
                        point,
                        normal,
                        curvature: curvature.truncate(),
                    }),
                    is_wired,
                    color,
                    is_mirrored,
                    draw,
                );
            }
        }
    }

    fn add_clipped(
        &mut self,
        corners: [Vertex; 3],
        mut is_wired: [bool; 3],
        color: Vec3,
        is_mirrored: bool,
        draw: PartDraw,
    ) {
        let points = corners.map(|Vertex { point, .. }| point.truncate() / point.w);
        let [a, b, c] = points.map(|point| point.truncate().as_vec2());
        // With y down, this is positive for a clockwise triangle.
        let area = (b.as_dvec2() - a.as_dvec2()).perp_dot(c.as_dvec2() - a.as_dvec2());
        let is_front = (area < 0.0) != is_mirrored;
        if !area.is_normal() || is_front && draw == PartDraw::Silhouettes {
            return;
        }
        let (side, over_w) =
            (if is_front { 1.0 } else { -1.0 }, corners.map(|it| (corners[0].point.w / it.point.w) as f32));
        let is_sided = self.settings.analysis.and_then(Analysis::curvature) == Some(Curvature::Mean);
        let mut corners = [0, 1, 2].map(|at| Corner {
            position: [a, b, c][at],
            nearness: (self.nearer * points[at].z) as f32,
            normal: corners[at].normal * (side * over_w[at]),
            curvature: corners[at].curvature * Vec2::new(if is_sided { side } else { 1.0 }, 1.0) * over_w[at],
        });
        if area < 0.0 {
            corners.swap(1, 2);
            is_wired.swap(1, 2);
        }
        let (index, bands) =
            (self.triangles.len() as u32, bands_between(a.min(b).min(c).y, a.max(b).max(c).y, self.bands));
        self.unsorted.extend(bands.map(|band| (band as u32, index)));
        self.triangles.push(Triangle { corners, color, is_lit: draw == PartDraw::Faces, is_wired });
    }
}
