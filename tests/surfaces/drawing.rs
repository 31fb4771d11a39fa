//! Surfaces on screen.

use loftline::glam::{DAffine3, DVec2, DVec3, UVec2, dvec3};
use loftline::scene::{Color, Curve, Style, Surface, Width};
use loftline::spline::BSpline;
use loftline::surface::{BSplineSurface, Direction};
use loftline::{
    Camera, CurveSet, GpuError, Layer, Lens, Picture, Renderer, SurfaceFrameInfo, SurfaceSet, SurfaceView, Target,
    ViewSettings, wgpu,
};

use super::GPU;
use super::shapes::{Random, crumpled, hump, quadrilateral, sphere, turned};

pub const SIDE: u32 = 128;
pub const RED: Color = Color::rgb(255, 0, 0);

pub fn set_of(surfaces: impl IntoIterator<Item = BSplineSurface>) -> SurfaceSet {
    SurfaceSet::of(&surfaces.into_iter().map(Surface::from).collect::<Vec<_>>()).unwrap().0
}

pub fn looking(eye: DVec3, target: DVec3) -> Camera {
    let mut camera = Camera::look_at(eye, target, DVec3::Y, 1.0).unwrap();
    camera.reversed_depth = true;
    camera
}

pub fn settings(camera: &Camera, surfaces: &SurfaceSet) -> ViewSettings {
    ViewSettings::new(camera.clip_from_model(1.0, surfaces.bounds()), UVec2::splat(SIDE)).with_line_count(true)
}

pub fn draw(surfaces: &mut SurfaceSet, camera: &Camera, wireframe: Option<Color>) -> Picture {
    let settings = settings(camera, surfaces).with_wireframe(wireframe);
    GPU.draw_picture(&mut [Layer::Surfaces(surfaces)], &settings, Color::TRANSPARENT).unwrap()
}

/// Each pixel's middle, and its colour.
pub fn pixels(picture: &Picture) -> impl Iterator<Item = (DVec2, [u8; 4])> {
    let middles = (0..).map(|index| UVec2::new(index % SIDE, index / SIDE).as_dvec2() + 0.5);
    middles.zip(picture.rgba.as_chunks().0.iter().copied())
}

pub struct Frames {
    renderer: Renderer,
    view: SurfaceView,
}

impl Frames {
    pub fn new() -> Self {
        let target = Target::new(wgpu::TextureFormat::Rgba8Unorm)
            .with_depth(wgpu::TextureFormat::Depth32Float, wgpu::CompareFunction::Greater);
        Self { renderer: Renderer::new(&GPU.device, target).unwrap(), view: SurfaceView::new() }
    }

    /// What a frame did, and its triangles.
    pub fn next(&mut self, surfaces: &mut SurfaceSet, camera: &Camera) -> Result<(SurfaceFrameInfo, u64), GpuError> {
        let mut encoder = GPU.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        let settings = settings(camera, surfaces);
        let info = self.renderer.prepare_surfaces(&GPU.queue, &mut encoder, surfaces, &mut self.view, &settings)?;
        GPU.queue.submit([encoder.finish()]);
        // Another test's poll may be the one that delivers the count.
        for _ in 0..10_000 {
            GPU.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            if let Some(triangles) = self.view.triangle_count() {
                return Ok((info, triangles));
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        panic!("the triangles were not counted");
    }
}

#[test]
fn a_sphere_has_its_exact_outline_and_smooth_shading_wherever_it_is() {
    let cases =
        [(DVec3::ZERO, 1.0, 0), (dvec3(4e8, -7e8, 1e9), 1.0, 0), (DVec3::ZERO, 1e60, 4), (DVec3::ZERO, 1e-9, 23)];
    let pictures = cases.map(|(center, radius, raise)| {
        let ball = BSplineSurface::sphere(center, radius).unwrap().raise_degree(Direction::V, raise).unwrap();
        draw(&mut set_of([ball]), &looking(center + dvec3(1.0, 2.0, 2.0) * radius, center), None)
    });
    let outline = f64::from(SIDE) / 2.0 * (1.0_f64 / 3.0).asin().tan() / 0.5_f64.tan();
    for picture in &pictures {
        for ((at, color), (_, expected)) in pixels(picture).zip(pixels(&pictures[0])) {
            let beyond = at.distance(DVec2::splat(f64::from(SIDE) / 2.0)) - outline;
            assert!(beyond > -0.75 || color[3] == 255, "a hole at {at}");
            assert!(beyond < 0.5 || color[3] == 0, "a spill at {at}");
            assert!(beyond > -3.0 || color[2].abs_diff(expected[2]) <= 4, "another shade at {at}");
        }
    }
    let row: Vec<_> = pixels(&pictures[0]).filter(|(at, _)| at.y == 50.5 && (35.0..93.0).contains(&at.x)).collect();
    assert!(row.windows(2).all(|pair| pair[0].1[2].abs_diff(pair[1].1[2]) <= 6));
    assert!(row[10].1[2] > row[row.len() - 1].1[2] + 30, "the light comes from the left");
}

#[test]
fn nothing_leaks_into_a_closed_shell_that_crosses_the_near_plane() {
    let dome = sphere(1.0).restricted([0.0, 4.0], [1.0, 2.0]).unwrap().raise_degree(Direction::U, 3).unwrap();
    let mut shell = set_of([dome.reversed(Direction::U), turned(&[[1.0, 0.0], [1.0, -300.0], [0.0, -300.0]])]);
    for (eye, target) in [(dvec3(0.99, 0.0, -1.0), DVec3::Z), (dvec3(0.0, 0.9, 0.1), DVec3::NEG_Z * 9.0)] {
        assert!(pixels(&draw(&mut shell, &looking(eye, target), None)).all(|(_, color)| color[3] == 255));
    }
}

#[test]
fn both_sides_are_lit_alike() {
    let camera = looking(dvec3(1.0, 1.0, 6.0), dvec3(1.5, 1.5, 0.0));
    let [front, back] =
        [hump(2.0), hump(2.0).reversed(Direction::U)].map(|each| draw(&mut set_of([each]), &camera, None));
    assert!(pixels(&front).zip(pixels(&back)).all(|((_, a), (_, b))| a[3].min(b[3]) < 255 || a[2].abs_diff(b[2]) <= 6));
    assert!(pixels(&back).any(|(_, color)| color[2] > 180));
}

#[test]
fn the_wireframe_marks_the_triangles_sides() {
    let mut square = set_of([quadrilateral([DVec3::NEG_X, DVec3::NEG_Y, DVec3::X, DVec3::Y])]);
    let camera = looking(DVec3::Z * 2.0, DVec3::ZERO);
    let (plain, wired) = (draw(&mut square, &camera, None), draw(&mut square, &camera, Some(RED)));
    for ((at, plain), (_, wired)) in pixels(&plain).zip(pixels(&wired)) {
        let from_middle = (at - f64::from(SIDE) / 2.0).abs();
        if from_middle.element_sum() < 50.0 {
            assert_eq!(wired != plain, from_middle.x < 1.0, "at {at}");
        }
    }
}

#[test]
fn curves_and_surfaces_share_the_depth_buffer() {
    let style = Style::default().with_color(RED).with_width(Width::Pixels(3.0));
    let equator = Curve::from(BSpline::ellipse(DVec3::ZERO, DVec3::X, DVec3::Z).unwrap()).with_style(style);
    let (mut curves, mut ball) = (CurveSet::of(&[equator]).unwrap().0, set_of([sphere(1.0)]));
    let camera = looking(dvec3(0.0, 1.5, 2.5), DVec3::ZERO);
    let settings = settings(&camera, &ball);
    let layers = &mut [Layer::Curves(&mut curves), Layer::Surfaces(&mut ball)];
    let picture = GPU.draw_picture(layers, &settings, Color::TRANSPARENT).unwrap();
    let color_at = |point: DVec3| {
        let pixel = camera.pixel_of(point, UVec2::splat(SIDE)).unwrap().floor() + 0.5;
        pixels(&picture).find(|(at, _)| *at == pixel).unwrap().1
    };
    assert_eq!(color_at(DVec3::Z), RED.0);
    assert!(color_at(DVec3::NEG_Z)[2] > color_at(DVec3::NEG_Z)[0]);
}

#[test]
fn a_close_up_stays_cheap_and_a_distant_view_gets_cheaper() {
    let (mut frames, mut ball) = (Frames::new(), set_of([sphere(1.0)]));
    let spot = dvec3(2.0, 1.0, 2.0) / 3.0;
    let mut from = |height: f64| frames.next(&mut ball, &looking(spot * (1.0 + height), spot)).unwrap();
    let (whole, triangles) = from(2.0);
    assert!(whole.patches == 8 && triangles <= whole.triangle_bound as u64);
    assert!(from(50.0).1 * 8 < triangles);
    for height in [1e-2, 1e-5, 1e-8] {
        let (close, close_triangles) = from(height);
        assert!(close.cells < 200 && (1..4 * triangles).contains(&close_triangles), "{close:?}");
    }
    assert_eq!(frames.next(&mut ball, &looking(spot * 3.0, spot * 4.0)).unwrap(), (SurfaceFrameInfo::default(), 0));
}

#[test]
fn any_camera_on_any_surface_gets_a_modest_frame() {
    let mut frames = Frames::new();
    for seed in 0..60 {
        let mut random = Random(seed);
        let (degrees, spread) = ([(); 2].map(|()| 1 + random.below(5)), [1.0, 10.0, 1e3][random.below(3)]);
        let surface = crumpled(&mut random, degrees, 2, spread);
        let [u, v] = surface.domain().map(|[start, end]| start + (end - start) * random.share());
        let (spot, distance) = (surface.eval(u, v).unwrap(), 10f64.powf(1.0 - 11.0 * random.share()));
        let mut camera = looking(spot + random.vector() * distance, spot);
        if seed % 3 == 0 {
            camera.lens = Lens::Orthographic;
        }
        let (info, triangles) = frames.next(&mut set_of([surface]), &camera).unwrap();
        assert!(triangles > 0 && info.cells < 1000 && info.triangle_bound < 50_000, "seed {seed}: {info:?}");
    }
}

#[test]
fn a_close_up_of_a_slanting_cylinder_stays_cheap() {
    let (mut frames, slant) = (Frames::new(), DAffine3::from_axis_angle(dvec3(0.6, 0.8, 0.0), 1.2));
    let mut pipe = set_of([turned(&[[1.0, -5.0], [1.0, 5.0]]).transformed(&slant).unwrap()]);
    let spot = slant.transform_point3(dvec3(0.8, -0.6, 0.3));
    for distance in [1e-3, 1e-6, 1e-10] {
        let mut camera = looking(spot + DVec3::Z * distance, spot);
        camera.lens = Lens::Orthographic;
        let (info, triangles) = frames.next(&mut pipe, &camera).unwrap();
        assert!(triangles > 0 && info.cells < 100, "from {distance}: {info:?}");
    }
}

#[test]
fn a_frame_follows_its_set_and_rests_when_nothing_changes() {
    let (mut frames, mut set, camera) = (Frames::new(), SurfaceSet::new(), looking(DVec3::Z * 9.0, DVec3::ZERO));
    let mut next =
        |set: &mut SurfaceSet| frames.next(set, &camera).map(|(info, count)| (info.dispatches > 0, count)).unwrap();
    let id = set.insert(&hump(0.0), None).unwrap();
    assert_eq!([next(&mut set), next(&mut set)], [(true, 2), (false, 2)]);
    let other = set.insert(&hump(0.0).transformed(&DAffine3::from_rotation_z(3.0)).unwrap(), Some(RED)).unwrap();
    assert_eq!(next(&mut set), (true, 4));
    set.set_visible(id, false).unwrap();
    set.replace(id, &hump(3.0), None).unwrap();
    assert_eq!(next(&mut set), (true, 2));
    set.remove(other).unwrap();
    assert_eq!((next(&mut set), set.len(), set.remove(other)), ((false, 0), 1, Err(GpuError::UnknownSurface)));
    set.set_visible(id, true).unwrap();
    assert!(next(&mut set).1 > 50);
}

#[test]
fn a_target_without_depth_is_refused() {
    let renderer = Renderer::new(&GPU.device, Target::new(wgpu::TextureFormat::Rgba8Unorm)).unwrap();
    let result = Frames { renderer, view: SurfaceView::new() }
        .next(&mut set_of([hump(1.0)]), &looking(DVec3::Z * 9.0, DVec3::ZERO));
    assert!(result.unwrap_err().to_string().contains("depth"));
}
