//! What only the inside can see: the layouts, the batches, and the vertices that are drawn.

use crate::encode::layout::assert_same_layout;
use std::collections::HashSet;
use std::sync::Arc;

use glam::{DVec3, UVec2, Vec4, dvec3};

use super::batch::{BATCH_POINTS, CellBatches, Drawing};
use super::layout::*;
use super::passes::SurfacePasses;
use super::sight::ScreenTolerance;
use crate::gpu::device::Device;
use crate::gpu::device::readback::Readback;
use crate::mesh::{CellComplex, Division, MeasuredSurface, PatchTopology, SIDE_TICKS, UniformTolerance, mesh_by};
use crate::scene::Color;
use crate::surface::{BSplineSurface, Direction};
use crate::{Camera, Gpu};

/// So few that most cells have a neighbour in another batch.
const SMALL_BATCH: usize = 1500;

/// A unit sphere whose halves differ in degree, and so in how they are evaluated.
fn ball() -> [BSplineSurface; 2] {
    let half = |v| BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap().restricted([0.0, 4.0], v).unwrap();
    let top = half([1.0, 2.0]).raise_degree(Direction::U, 3).unwrap().raise_degree(Direction::V, 23).unwrap();
    [half([0.0, 1.0]), top]
}

fn topology(surfaces: &[BSplineSurface]) -> PatchTopology {
    PatchTopology::new(surfaces.iter().map(|surface| Arc::new(MeasuredSurface::new(surface).unwrap())).collect(), 0.0)
}

#[test]
fn the_layouts_agree() {
    assert_same_layout!(
        include_str!("../../../shaders/surface/layout.wgsl"),
        structs {
            CellRecord { origin scale tolerance controls first_link link_count shape limits color }
            LinkRecord { cell flags start end owner points }
            SurfaceVertex { position normal color }
            SurfaceParams { clip_from_offset near cell_count link_count padding }
            ShadeParams { view_from_model wire_color wire_width padding }
        }
        constants {
            CELL_BENDS_U CELL_BENDS_V CELL_TWISTS CELL_FAN CELL_BERNSTEIN LINK_COLLAPSED LINK_AGAINST_OWNER SIDE_TICKS
        }
    );
}

#[test]
fn the_shader_and_its_twin_make_the_same_triangles() {
    let bumps = (0..36).map(|k| dvec3(f64::from(k / 6), f64::from(k % 6), f64::from(k * k % 7) * 0.3)).collect();
    let cone = crate::spline::BSpline::line(DVec3::X, DVec3::Z * 2.0).unwrap();
    let cone = BSplineSurface::revolve(&cone, DVec3::ZERO, DVec3::Z, 3.0).unwrap();
    let topology = topology(&[BSplineSurface::clamped([3, 2], [6, 6], bumps).unwrap(), cone]);
    let complex = CellComplex::new(&topology, &UniformTolerance::new(&topology, 0.003).unwrap()).unwrap();
    assert!(complex.links.len() > 4 * complex.cells.len(), "no side has several links");
    assert!(Gpu::new().unwrap().divide(&complex, BATCH_POINTS).unwrap() == Division::of(&complex));
}

#[test]
fn an_export_is_watertight_across_batches() {
    let gpu = Gpu::new().unwrap();
    let mesh = mesh_by(&ball(), 0.002, |complex| gpu.divide(complex, SMALL_BATCH)).unwrap();
    assert!(mesh.positions.len() > 2 * SMALL_BATCH);
    assert_closed(mesh.triangles.iter().copied());
}

fn assert_closed<T: Copy + Eq + std::hash::Hash>(triangles: impl Iterator<Item = [T; 3]>) {
    let mut sides = HashSet::new();
    for [a, b, c] in triangles {
        assert!([(a, b), (b, c), (c, a)].into_iter().all(|side| side.0 != side.1 && sides.insert(side)));
    }
    assert!(sides.iter().all(|&(from, to)| sides.contains(&(to, from))));
}

/// The triangles of a frame, in clip space.
fn drawn(gpu: &Gpu, topology: &PatchTopology, sight: &ScreenTolerance, batch_points: usize) -> Vec<[[f32; 4]; 3]> {
    let (complex, device) = (CellComplex::new(topology, sight).unwrap(), &mut Device::new(&gpu.device).unwrap());
    let (mut passes, mut triangles) = (SurfacePasses::new(device), Vec::new());
    for batch in
        CellBatches::new(&complex, batch_points).unwrap().encode(Some(Drawing { sight, colors: &[Color([0; 4]); 2] }))
    {
        passes.stage(device, &gpu.queue, &batch).unwrap();
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        passes.record(&mut encoder);
        let count = Readback::of::<u32>(&gpu.device, &mut encoder, &passes.indirect, 1);
        let indices = Readback::of::<[u32; 3]>(&gpu.device, &mut encoder, &passes.indices, batch.most_triangles);
        let vertices = Readback::of::<SurfaceVertex>(&gpu.device, &mut encoder, &passes.vertices, batch.most_vertices);
        gpu.queue.submit([encoder.finish()]);
        let (count, vertices) =
            (count.wait::<u32>(&gpu.device).unwrap()[0], vertices.wait::<SurfaceVertex>(&gpu.device).unwrap());
        let indices = indices.wait::<[u32; 3]>(&gpu.device).unwrap();
        triangles.extend(indices[..count as usize / 3].iter().map(|each| each.map(|k| vertices[k as usize].position)));
    }
    triangles
}

#[test]
fn a_frame_is_watertight_bit_for_bit_and_within_its_pixels() {
    const PIXELS: f64 = 0.25;
    let (gpu, topology, viewport) = (Gpu::new().unwrap(), topology(&ball()), UVec2::new(600, 400));
    let bounds = crate::spline::Bounds::of([DVec3::NEG_ONE, DVec3::ONE]);
    let (outside, grazing) = (dvec3(2.0, -1.5, 1.0), dvec3(0.6, 0.0, 0.8) * 1.0002);
    for (eye, target, batch_points) in [
        (outside, DVec3::ZERO, BATCH_POINTS),
        (outside, DVec3::ZERO, SMALL_BATCH),
        (grazing, dvec3(0.6, 1.0, 0.7), BATCH_POINTS),
    ] {
        let camera = Camera::look_at(eye, target, DVec3::Z, 1.0).unwrap();
        let clip_from_model = camera.clip_from_model(1.5, bounds);
        let sight = ScreenTolerance::new(clip_from_model, viewport, PIXELS, bounds).unwrap();
        let triangles = drawn(&gpu, &topology, &sight, batch_points);
        if eye == outside {
            assert_closed(triangles.iter().map(|corners| corners.map(|corner| corner.map(f32::to_bits))));
        }
        // The depth has too few digits, so a point is found from x, y and w.
        let w_scale = sight.clip(target)[3];
        let scaled = clip_from_model * (f64::from(w_scale) / clip_from_model.row(3).dot(target.extend(1.0)));
        let to_model = glam::DMat3::from_cols_array_2d(&[0, 1, 3].map(|row| scaled.row(row).truncate().to_array()));
        let to_model = to_model.transpose().inverse();
        let mut worst = 0.0_f64;
        for [a, b, c] in triangles.iter().map(|corners| corners.map(|corner| Vec4::from(corner).as_dvec4())) {
            for clip in [a, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0] {
                if clip.truncate().abs().max_element() <= clip.w && clip.z >= 0.0 {
                    let point = eye + to_model * dvec3(clip.x, clip.y, clip.w);
                    let pixel = 2.0 * 0.5_f64.tan() * (point - eye).dot((target - eye).normalize()) / 400.0;
                    worst = worst.max((point.length() - 1.0).abs() / pixel);
                }
            }
        }
        assert!((0.3 * PIXELS..=PIXELS).contains(&worst), "{worst} pixels");
    }
}
