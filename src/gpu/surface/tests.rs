//! What only the inside can see: the batches, and the vertices that are drawn.

use std::collections::HashSet;
use std::sync::LazyLock;

use glam::{DAffine3, DMat3, DQuat, DVec3, UVec2, Vec4, dvec3};

use super::frame::SurfaceFrame;
use crate::encode::surface::batch::{BATCH_POINTS, CellBatches};
use crate::encode::surface::layout::SurfaceVertex;
use crate::encode::surface::plan::FramePlan;
use crate::encode::surface::screen::Screen;
use crate::gpu::block_on;
use crate::gpu::device::Device;
use crate::gpu::device::readback::Readback;
use crate::mesh::{Division, assemble, cells_of, join};
use crate::scene::Surface;
use crate::surface::{BSplineSurface, Direction};
use crate::{Camera, Gpu, Placement, SurfaceSet};

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().expect("these tests need an adapter"));

/// So few that most cells have a neighbour in another batch.
const SMALL_BATCH: usize = 1500;

const VIEWPORT: UVec2 = UVec2::new(600, 400);
const PIXELS: f64 = 0.25;

/// The eight octants of a unit sphere, each in `parts` by `parts` patches. Those of the top half have a high degree,
/// and so are evaluated in another way than the others.
fn octants(parts: u32) -> Vec<Surface> {
    let sphere = BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap();
    let octant = |index: u32| {
        let starts = [index % 4, index / 4].map(f64::from);
        let mut surface = sphere.restricted([starts[0], starts[0] + 1.0], [starts[1], starts[1] + 1.0]).unwrap();
        if index >= 4 {
            surface = surface.raise_degree(Direction::U, 3).unwrap().raise_degree(Direction::V, 5).unwrap();
        }
        for (direction, start) in Direction::BOTH.into_iter().zip(starts) {
            // The patches differ widely in size, so that a view leaves some to the device and some to the host.
            let knots = Vec::from_iter((1..parts).map(|k| start + 0.5_f64.powf(f64::from(parts - k).sqrt() * 1.5)));
            surface = surface.insert_knots(direction, &knots).unwrap();
        }
        surface.into()
    };
    (0..8).map(octant).collect()
}

#[test]
fn the_shader_and_its_twin_make_the_same_triangles_in_any_number_of_batches() {
    let bumps = (0..36).map(|k| dvec3(f64::from(k / 6), f64::from(k % 6), f64::from(k * k % 7) * 0.3)).collect();
    let cone = crate::spline::BSpline::line(DVec3::X, DVec3::Z * 2.0).unwrap();
    let cone = BSplineSurface::revolve(&cone, DVec3::ZERO, DVec3::Z, 3.0).unwrap();
    let (gpu, surfaces) = (&*GPU, [BSplineSurface::clamped([3, 2], [6, 6], bumps).unwrap(), cone]);
    let topology = join(&surfaces, 0.003).unwrap();
    let complex = &cells_of(&topology, 0.003).unwrap();
    assert!(complex.links.len() > 4 * complex.cells.len(), "no side has several links");
    for batch_points in [BATCH_POINTS, SMALL_BATCH] {
        assert!(block_on(gpu.divide(complex, batch_points)).unwrap() == Division::of(complex));
    }
    assert!(assemble(complex, Division::of(complex)).positions.len() > 2 * SMALL_BATCH);
}

/// A frame's triangles in clip space, and the numbers of its resident batches and of those that the host has cut.
struct Drawn {
    triangles: Vec<[[f32; 4]; 3]>,
    batches: [usize; 2],
}

struct Rig {
    gpu: Gpu,
    device: Device,
    frame: SurfaceFrame,
}

impl Rig {
    fn new() -> Self {
        let gpu = GPU.clone();
        Self { device: Device::new(&gpu.device).unwrap(), frame: SurfaceFrame::new(&gpu.device), gpu }
    }

    /// Also checks that every batch stays within the room that was made for it.
    fn draw(&mut self, set: &mut SurfaceSet, camera: &Camera, pixels: f64, batch_points: usize) -> Drawn {
        let (Gpu { device, queue, .. }, bounds) = (&self.gpu, set.store.settle().bounds);
        let screen = Screen::new(camera.clip_from_model(1.5, bounds), VIEWPORT, pixels, bounds).ok().unwrap();
        let batches = CellBatches::of_frame(&FramePlan::new(&set.store, &screen).unwrap(), batch_points).unwrap();
        let records = &set.upload(&self.device, queue).unwrap().0.records;
        self.frame.stage(&mut self.device, queue, &batches, records, None).unwrap();
        let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        self.frame.record(&mut encoder);
        let rooms = batches.resident.iter().map(|batch| batch.room).chain(batches.cut.iter().map(|batch| batch.room));
        let copies = Vec::from_iter(self.frame.batches().zip(rooms).map(|(passes, room)| {
            let count = Readback::of::<u32>(device, &mut encoder, &passes.indirect, 1);
            let indices = Readback::of::<[u32; 3]>(device, &mut encoder, &passes.indices, room.triangles);
            (count, indices, Readback::of::<SurfaceVertex>(device, &mut encoder, &passes.vertices, room.vertices))
        }));
        queue.submit([encoder.finish()]);
        let mut triangles = Vec::new();
        for (count, indices, vertices) in copies {
            let (count, indices) =
                (block_on(count.wait::<u32>(device)).unwrap()[0], block_on(indices.wait::<[u32; 3]>(device)).unwrap());
            let vertices = block_on(vertices.wait::<SurfaceVertex>(device)).unwrap();
            triangles
                .extend(indices[..count as usize / 3].iter().map(|each| each.map(|k| vertices[k as usize].position)));
        }
        Drawn { triangles, batches: [batches.resident.len(), batches.cut.len()] }
    }
}

impl Drawn {
    /// The sides of triangles that no other triangle has, bit for bit and running the other way.
    fn open_sides(&self) -> Vec<[Vec4; 2]> {
        let mut sides = HashSet::new();
        for [a, b, c] in self.triangles.iter().map(|corners| corners.map(|corner| corner.map(f32::to_bits))) {
            assert!([[a, b], [b, c], [c, a]].into_iter().all(|side| side[0] != side[1] && sides.insert(side)));
        }
        let open = sides.iter().filter(|&&[from, to]| !sides.contains(&[to, from]));
        open.map(|side| side.map(|end| Vec4::from(end.map(f32::from_bits)))).collect()
    }

    /// Whether all that is open lies outside the window, where culling opens a surface.
    fn is_closed_on_screen(&self) -> bool {
        let beyond =
            |point: Vec4| Vec4::new(point.x, -point.x, point.y, -point.y).cmpgt(Vec4::splat(point.w)).bitmask();
        self.open_sides().iter().all(|&[from, to]| beyond(from) & beyond(to) != 0 || from.z.max(to.z) < 0.0)
    }

    /// The greatest distance in pixels from the unit sphere under `map`, along the sphere's normal.
    fn worst_error(&self, set: &mut SurfaceSet, view: (DVec3, DVec3), map: &DAffine3) -> f64 {
        let to_object = map.matrix3.inverse();
        self.worst_distance(set, view, |offset| {
            let point = to_object * (view.0 - map.translation + offset);
            (point.length() - 1.0).abs() / (to_object.transpose() * point.normalize()).length()
        })
    }

    /// The greatest `distance` in pixels of the points in sight. It takes a point's offset from the eye.
    fn worst_distance(
        &self,
        set: &mut SurfaceSet,
        (eye, target): (DVec3, DVec3),
        distance: impl Fn(DVec3) -> f64,
    ) -> f64 {
        // The depth has too few digits, so a point is found from x, y and w. The planner scales the matrix.
        let bounds = set.store.settle().bounds;
        let clip_from_model = looking(eye, target).clip_from_model(1.5, bounds);
        let projection = crate::view::Projection::screen(clip_from_model, VIEWPORT.as_dvec2(), 1.0, bounds).unwrap();
        let rows = [0, 1, 3].map(|row| projection.clip_from_model().row(row).truncate().to_array());
        let to_model = DMat3::from_cols_array_2d(&rows).transpose().inverse();
        let mut worst = 0.0_f64;
        for [a, b, c] in self.triangles.iter().map(|corners| corners.map(|corner| Vec4::from(corner).as_dvec4())) {
            for clip in [a, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0] {
                if clip.truncate().abs().max_element() <= clip.w && clip.z >= 0.0 {
                    let offset = to_model * dvec3(clip.x, clip.y, clip.w);
                    let pixel = 2.0 * 0.5_f64.tan() * offset.dot((target - eye).normalize()) / 400.0;
                    worst = worst.max(distance(offset) / pixel);
                }
            }
        }
        worst
    }
}

fn looking(eye: DVec3, target: DVec3) -> Camera {
    Camera::look_at(eye, target, DVec3::Z, 1.0).unwrap()
}

const OUTSIDE: DVec3 = dvec3(2.0, -1.5, 1.0);

#[test]
fn a_frame_is_watertight_bit_for_bit_and_within_its_pixels_whoever_plans_it() {
    let (mut rig, grazing) = (Rig::new(), (dvec3(0.6, 0.0, 0.8) * 1.0002, dvec3(0.6, 1.0, 0.7)));
    for (parts, view, pixels, batch_points, planners) in [
        (1, (OUTSIDE, DVec3::ZERO), 0.05, BATCH_POINTS, [false, true]),
        (1, (OUTSIDE * 9.0, DVec3::ZERO), PIXELS, BATCH_POINTS, [true, false]),
        (9, (OUTSIDE, DVec3::ZERO), 0.05, BATCH_POINTS, [true, true]),
        (9, (OUTSIDE, DVec3::ZERO), 0.05, SMALL_BATCH, [true, true]),
        (9, grazing, PIXELS, SMALL_BATCH, [true, true]),
    ] {
        let mut set = SurfaceSet::of(&octants(parts)).unwrap().0;
        let drawn = rig.draw(&mut set, &looking(view.0, view.1), pixels, batch_points);
        assert_eq!(drawn.batches.map(|count| count > 0), planners, "{parts} parts from {view:?}");
        assert!(if view == grazing { drawn.is_closed_on_screen() } else { drawn.open_sides().is_empty() });
        let worst = drawn.worst_error(&mut set, view, &DAffine3::IDENTITY);
        assert!((0.3 * pixels..=pixels).contains(&worst), "{worst} pixels in {parts} parts from {view:?}");
        let again = rig.draw(&mut set, &looking(view.0, view.1), pixels, batch_points);
        assert!(again.triangles == drawn.triangles);
    }
}

#[test]
fn a_zoom_on_the_corner_of_four_patches_never_opens_it() {
    let (mut rig, mut set) = (Rig::new(), SurfaceSet::of(&octants(9)).unwrap().0);
    let aside = dvec3(0.3, 0.5, 0.4);
    for (corner, power) in [DVec3::X, DVec3::NEG_Z].into_iter().flat_map(|at| (0..12).map(move |power| (at, power))) {
        let view = (corner + (corner + aside) * 0.15_f64.powi(power), corner);
        let drawn = rig.draw(&mut set, &looking(view.0, view.1), PIXELS, BATCH_POINTS);
        assert!(!drawn.triangles.is_empty() && drawn.is_closed_on_screen(), "from {view:?}");
        assert!(drawn.worst_error(&mut set, view, &DAffine3::IDENTITY) <= PIXELS, "from {view:?}");
    }
}

#[test]
fn an_instance_keeps_the_tolerance_under_any_map_and_far_from_the_origin() {
    let (mut rig, mut set) = (Rig::new(), SurfaceSet::new());
    let (ball, _) = set.insert_object(&octants(5)).unwrap();
    let instance = set.place(ball, Placement::default()).unwrap();
    let turn = DMat3::from_quat(DQuat::from_scaled_axis(dvec3(0.3, -0.8, 0.5)));
    let shear = DMat3::from_cols(DVec3::X, dvec3(0.9, 0.5, 0.0), dvec3(-0.4, 0.3, 0.8));
    let mirror = DMat3::from_diagonal(dvec3(-1.0, 0.2, 0.7));
    for (linear, size, center) in [
        (turn, 1.0, dvec3(4e8, -7e8, 1e9)),
        (shear, 1e3, DVec3::ZERO),
        (turn * mirror, 1e-6, DVec3::X),
        (shear * turn, 1e40, DVec3::Y * 1e45),
    ] {
        let map = DAffine3::from_mat3_translation(linear * size, center);
        set.set_placement(instance, Placement::new(map)).unwrap();
        for distance in [2.0, 10.0] {
            let view = (center + OUTSIDE * size * distance, center);
            let drawn = rig.draw(&mut set, &looking(view.0, view.1), PIXELS, BATCH_POINTS);
            let worst = drawn.worst_error(&mut set, view, &map);
            assert!(drawn.open_sides().is_empty() && (0.1 * PIXELS..=PIXELS).contains(&worst), "{worst} under {map}");
        }
    }
}

#[test]
fn an_edited_set_has_the_triangles_of_a_new_one() {
    let (mut rig, camera, surfaces) = (Rig::new(), looking(OUTSIDE, DVec3::ZERO), octants(9));
    let (mut set, mut ids) = SurfaceSet::of(&surfaces).unwrap();
    let whole = rig.draw(&mut set, &camera, 0.05, BATCH_POINTS).triangles.len();
    // A vast surface changes how near points must be to be compared, and a coarse one fits no neighbour.
    let (vast, coarse) = (BSplineSurface::sphere(DVec3::X * 1e12, 1e3).unwrap(), octants(2));
    for round in 0..12 {
        let [replaced, removed, hidden] = [round % 8, (round + 3) % 8, (round + 6) % 8];
        let stranger = set.insert(&vast, None).unwrap();
        set.replace(ids[replaced], coarse[replaced].spline(), None).unwrap();
        set.remove(ids[removed]).unwrap();
        set.set_visible(ids[hidden], false).unwrap();
        set.remove(stranger).unwrap();
        assert!(!rig.draw(&mut set, &camera, 0.05, BATCH_POINTS).open_sides().is_empty());
        ids[removed] = set.insert(surfaces[removed].spline(), None).unwrap();
        set.replace(ids[replaced], surfaces[replaced].spline(), None).unwrap();
        set.set_visible(ids[hidden], true).unwrap();
        let drawn = rig.draw(&mut set, &camera, 0.05, BATCH_POINTS);
        assert_eq!((drawn.open_sides().len(), drawn.triangles.len()), (0, whole), "round {round}");
    }
}

/// A can of radius 1 from z = -1 to 1, whose wall is a sweep and whose lids are flat, and a lumpy ring beside it.
fn can_and_ring(random: &mut impl FnMut() -> f64) -> [Surface; 2] {
    let profile = [[0.0, -1.0], [1.0, -1.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, z]| dvec3(x, 0.0, z));
    let profile = crate::spline::BSpline::clamped(1, profile.to_vec()).unwrap();
    let can = BSplineSurface::revolve(&profile, DVec3::ZERO, DVec3::Z, std::f64::consts::TAU).unwrap();
    let [start, end] = can.domain()[0];
    let can = can.insert_knots(Direction::U, &[(); 3].map(|()| start + (end - start) * random())).unwrap();
    // The net wraps around in both directions, over even knots.
    let (around, across) = (4 + (random() * 40.0) as usize, 4 + (random() * 8.0) as usize);
    let lumps = Vec::from_iter((0..around * across).map(|_| 0.3 + 0.4 * random().powi(8)));
    let point = |index: usize| {
        let [i, j] = [index / (across + 3) % around, index % (across + 3) % across];
        let [u, v] = [i as f64 / around as f64, j as f64 / across as f64].map(|turns| turns * std::f64::consts::TAU);
        let thickness = lumps[i * across + j];
        DQuat::from_rotation_z(u) * dvec3(3.0 + thickness * v.cos(), 0.0, thickness * v.sin())
    };
    let (counts, points) = ([around + 3, across + 3], (0..(around + 3) * (across + 3)).map(point).collect());
    let knots = counts.map(|count| Vec::from_iter((0..count + 4).map(|knot| knot as f64)));
    [can.into(), BSplineSurface::new([3, 3], counts, points, knots).unwrap().into()]
}

#[test]
fn any_view_of_closed_shapes_is_closed_and_fits_its_buffers() {
    let (mut rig, mut state, mut mixed) = (Rig::new(), 1_u64, 0);
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    for round in 0..60 {
        let mut set = SurfaceSet::of(&can_and_ring(&mut random)).unwrap().0;
        let [eye, target] = [(); 2].map(|()| dvec3(random(), random(), random()) * 2.0 - 1.0);
        let mut camera = looking(eye * 40.0_f64.powf(random()), target);
        if round % 4 == 0 {
            camera.lens = crate::Lens::Orthographic;
        }
        let drawn = rig.draw(&mut set, &camera, 2.0 * 0.02_f64.powf(random()), SMALL_BATCH * 20);
        assert!(drawn.is_closed_on_screen(), "round {round}");
        mixed += usize::from(!drawn.batches.contains(&0));
    }
    assert!(mixed > 15, "only {mixed} frames had both planners");
}

#[test]
fn the_device_takes_the_shortcuts_of_flat_and_swept_patches_within_the_tolerance() {
    let mut shares = [0.1, 0.4, 0.9].into_iter().cycle();
    let [can, _] = can_and_ring(&mut || shares.next().unwrap());
    let (mut rig, mut set, eye) = (Rig::new(), SurfaceSet::of(std::slice::from_ref(&can)).unwrap().0, OUTSIDE * 4.0);
    let drawn = rig.draw(&mut set, &looking(eye, DVec3::ZERO), PIXELS, BATCH_POINTS);
    assert_eq!((drawn.batches, drawn.open_sides()), ([1, 0], Vec::new()));
    // A grid would have several rows on the wall and on each lid.
    assert!(drawn.triangles.len() < 250, "{} triangles", drawn.triangles.len());
    let worst = drawn.worst_distance(&mut set, (eye, DVec3::ZERO), |offset| {
        let point = eye + offset;
        (point.truncate().length() - 1.0).max(point.z.abs() - 1.0).abs()
    });
    assert!((0.3 * PIXELS..=PIXELS).contains(&worst), "{worst} pixels");
}
