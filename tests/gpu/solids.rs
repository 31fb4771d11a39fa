//! Parts on screen.

use std::time::{Duration, Instant};

use loftline::formats::{ReadOptions, read};
use loftline::glam::{DQuat, DVec2, DVec3, DVec4, UVec2, dvec3};
use loftline::scene::Color;
use loftline::{Camera, Gpu, Layer, Picture, Renderer, SolidSet, SolidView, Target, ViewSettings, wgpu};

use crate::frame::gpu;

const SIDE: u32 = 128;
const FRAME: &str = "[[1,0,0],[0,1,0],[0,0,1],[0,0,0]]";
const BALL: &str = r#""type": "sphere", "radius": 1"#;

/// One face without edges, placed by `nodes`.
fn set_of(face: &str, nodes: &str) -> SolidSet {
    let text =
        format!(r#"{{"version": 1, "parts": [{{"faces": [{{{face}, "frame": {FRAME}}}]}}], "nodes": [{nodes}]}}"#);
    SolidSet::of(&read(text.as_bytes(), "json", &ReadOptions::default()).unwrap().scene.assembly).unwrap()
}

fn flange() -> SolidSet {
    let file = include_bytes!("../cad/fixtures/flange.step");
    SolidSet::of(&read(file, "step", &ReadOptions::default()).unwrap().scene.assembly).unwrap()
}

fn from_above(target: DVec3, height: f64) -> Camera {
    let mut camera = Camera::default();
    (camera.target, camera.height, camera.reversed_depth) = (target, height, true);
    camera
}

/// With hairlines for edges and silhouettes, so that the faces' own outline shows.
fn bare(camera: &Camera, solids: &SolidSet) -> ViewSettings {
    ViewSettings::new(camera.clip_from_model(1.0, solids.bounds()), UVec2::splat(SIDE)).with_pixel_scale(1e-6)
}

fn draw(gpu: &Gpu, solids: &mut SolidSet, settings: &ViewSettings) -> Picture {
    gpu.draw_picture(&mut [Layer::Solids(solids)], settings, Color::TRANSPARENT).unwrap()
}

fn pixel(picture: &Picture, at: DVec2) -> [u8; 4] {
    picture.rgba.as_chunks().0[(at.y as u32 * SIDE + at.x as u32) as usize]
}

fn centers() -> impl Iterator<Item = DVec2> {
    (0..SIDE * SIDE).map(|index| UVec2::new(index % SIDE, index / SIDE).as_dvec2() + 0.5)
}

fn renderer(gpu: &Gpu) -> Renderer {
    let target = Target::new(wgpu::TextureFormat::Rgba8Unorm)
        .with_depth(wgpu::TextureFormat::Depth32Float, wgpu::CompareFunction::Greater);
    Renderer::new(&gpu.device, target).unwrap()
}

fn triangles(gpu: &Gpu, solids: &mut SolidSet, settings: &ViewSettings) -> u64 {
    let (mut encoder, mut view) = (gpu.device.create_command_encoder(&Default::default()), SolidView::default());
    let info = renderer(gpu).prepare_solids(&gpu.queue, &mut encoder, solids, &mut view, settings).unwrap();
    assert!(info.meshes <= info.instances && (info.meshes > 0 || view.triangle_count() == 0), "{info:?}");
    view.triangle_count()
}

#[test]
fn outlines_hold_the_tolerance_in_pixels_at_any_zoom() {
    let gpu = gpu();
    let ring = set_of(r#""type": "torus", "radius": 0.25, "major_radius": 0.75"#, r#"{"part": 0}"#);
    // Each with the radius of its outline from above, and of the hole in that.
    for (mut solids, radii) in
        [(set_of(BALL, r#"{"part": 0}"#), [1.0, -1.0]), (ring, [1.0, 0.5]), (flange(), [50.0, 13.0])]
    {
        for zoom in [0.3, 1e-2, 1e-4, 1e-6] {
            let camera = from_above(DVec2::from_angle(0.1).extend(0.0) * radii[0], zoom * radii[0]);
            let settings = bare(&camera, &solids);
            let picture = draw(gpu, &mut solids, &settings);
            for center in centers() {
                let radius = camera.point_at(center, picture.size).truncate().length();
                let outside = (radius - radii[0]).max(radii[1] - radius) / camera.height * f64::from(SIDE);
                // Samples lie up to 0.4 of a pixel from its centre, and the flange's bolt holes begin at 42.5.
                let alpha = pixel(&picture, center)[3];
                assert!(outside < 0.7 || alpha == 0, "{radii:?} at {zoom}: {outside}");
                assert!(outside > -0.7 || alpha == 255 || radius < 0.9 * radii[0], "{radii:?} at {zoom}: {outside}");
            }
            assert!(triangles(gpu, &mut solids, &settings) < 40_000, "{radii:?} at {zoom}");
        }
    }
}

#[test]
fn a_close_view_in_perspective_holds_it_too() {
    let (gpu, mut solids) = (gpu(), set_of(BALL, r#"{"part": 0}"#));
    let eye = dvec3(0.48, 0.6, 0.64) * 1.0001;
    let camera = Camera::look_at(eye, eye + dvec3(0.008, 0.0, -0.006), eye, 1.0).unwrap();
    let picture = draw(gpu, &mut solids, &bare(&camera, &set_of(BALL, r#"{"part": 0}"#)));
    for center in centers() {
        let below_horizon =
            eye.length().recip().asin() - (camera.point_at(center, picture.size) - eye).angle_between(-eye);
        let (pixels, alpha) = (below_horizon * f64::from(SIDE) / (2.0 * 0.5_f64.tan()), pixel(&picture, center)[3]);
        assert!(pixels.abs() < 0.7 || alpha == if pixels > 0.0 { 255 } else { 0 }, "{center}: {pixels}");
    }
}

#[test]
fn instances_share_a_mesh_keep_their_colours_and_are_lit_alike_in_a_mirror() {
    let nodes = r##"{"part": 0, "color": "#ff0000", "placement": [[1,0,0],[0,1,0],[0,0,1],[-2,0,0]]},
        {"part": 0, "color": "#00ff00", "placement": [[-1,0,0],[0,1,0],[0,0,1],[2,0,0]]}"##;
    let (gpu, mut solids, camera) = (gpu(), set_of(BALL, nodes), from_above(DVec3::ZERO, 8.0));
    let settings = bare(&camera, &solids).with_pixel_scale(1.0);
    let picture = draw(gpu, &mut solids, &settings);
    for offset in [[0.0, 0.0], [-8.0, -8.0], [9.0, 3.0]].map(DVec2::from) {
        let [red, green] = [32.0, 96.0].map(|x| pixel(&picture, DVec2::new(x, 64.0) + offset));
        assert!(red[0].abs_diff(green[1]) <= 2 && red[0] > red[1] + 60, "{red:?} {green:?}");
    }
    // The silhouette is a dark rim just outside the radius of 16 pixels.
    let rim = pixel(&picture, DVec2::new(32.0 + 16.5, 64.0));
    assert!(rim[3] == 255 && rim[0] < 60 && pixel(&picture, DVec2::new(32.0 + 18.5, 64.0))[3] == 0, "{rim:?}");

    let both = triangles(gpu, &mut solids, &settings);
    solids.set_visible_nodes(|node| node == 1).unwrap();
    assert_eq!(2 * triangles(gpu, &mut solids, &settings), both);
    assert_eq!(pixel(&draw(gpu, &mut solids, &settings), DVec2::new(32.0, 64.0))[3], 0);
}

#[test]
fn edges_show_unless_faces_hide_them() {
    let (gpu, mut solids, mut camera) = (gpu(), flange(), from_above(dvec3(29.0, 0.0, 0.0), 20.0));
    let mut darkest = |camera: &Camera| {
        let settings = bare(camera, &solids).with_pixel_scale(1.0);
        let picture = draw(gpu, &mut solids, &settings);
        (0..SIDE).map(|x| pixel(&picture, DVec2::new(x.into(), 64.0))[1]).min().unwrap()
    };
    // The fillet's edges are on top, and the underside is bare there.
    assert!(darkest(&camera) < 90);
    camera.orientation = DQuat::from_rotation_x(std::f64::consts::PI);
    assert!(darkest(&camera) > 120);
}

#[test]
fn a_section_is_filled_where_there_is_material() {
    let (gpu, mut solids, camera) = (gpu(), flange(), from_above(DVec3::ZERO, 128.0));
    let settings = bare(&camera, &solids);
    let whole = draw(gpu, &mut solids, &settings);
    solids.set_section(Some(DVec4::new(0.0, 0.0, -1.0, 20.0))).unwrap();
    let picture = draw(gpu, &mut solids, &settings);
    for center in centers() {
        // At this height the hub's wall runs from 13 to 26 - 5 × 10 / 34.
        let (radius, [red, _, blue, alpha]) = ((center - 64.0).length(), pixel(&picture, center));
        let is_cut = alpha > 0 && red > blue.saturating_add(60);
        assert!(
            (radius - 13.0).abs().min((radius - 24.53).abs()) < 1.0 || is_cut == (13.0..24.53).contains(&radius),
            "{radius}"
        );
    }
    solids.set_section(None).unwrap();
    assert!(draw(gpu, &mut solids, &settings) == whole);
    assert!(solids.set_section(Some(DVec4::W)).is_err());
}

#[test]
fn refining_in_the_background_ends_with_the_tolerance_held() {
    let (gpu, mut solids) = (gpu(), flange());
    let (started, mut counts) = (Instant::now(), Vec::new());
    for height in [400.0, 40.0] {
        let settings = bare(&from_above(DVec3::ZERO, height), &solids);
        assert!(!solids.refine_in_background(&settings).unwrap());
        assert_eq!(triangles(gpu, &mut solids, &settings), counts.last().copied().unwrap_or(0));
        while !solids.refine_in_background(&settings).unwrap() {
            assert!(started.elapsed() < Duration::from_secs(120));
            std::thread::sleep(Duration::from_millis(5));
        }
        counts.push(triangles(gpu, &mut solids, &settings));
        solids.refine(&settings).unwrap();
        assert_eq!(counts.last(), Some(&triangles(gpu, &mut solids, &settings)));
    }
    assert!(counts[1] > 2 * counts[0] && solids.faults().is_empty(), "{counts:?}");
}

#[test]
fn a_black_part_shows_its_shape() {
    let (gpu, mut solids) = (gpu(), set_of(BALL, r##"{"part": 0, "color": "#000000"}"##));
    let settings = bare(&from_above(DVec3::ZERO, 2.0), &solids);
    let picture = draw(gpu, &mut solids, &settings);
    // Both places are far from the glint.
    let [lit, shadowed] = [[20.0, 40.0], [100.0, 108.0]].map(|at| pixel(&picture, at.into())[1]);
    assert!(lit > shadowed + 25 && lit < 110, "{lit} {shadowed}");
}

#[test]
fn compiling_ahead_and_the_memory_limit_cover_parts() {
    let (gpu, mut solids) = (gpu(), flange());
    let (mut renderer, settings) = (renderer(gpu), bare(&from_above(DVec3::ZERO, 128.0), &solids));
    solids.refine(&settings).unwrap();
    renderer.compile_ahead(&settings).unwrap();
    // A renderer shows how many pipelines it has.
    let before = format!("{renderer:?}");
    let mut prepare_within = |bytes| {
        renderer.set_memory_limit(bytes);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        renderer.prepare_solids(&gpu.queue, &mut encoder, &mut solids, &mut SolidView::default(), &settings)
    };
    prepare_within(1 << 26).unwrap();
    assert!(prepare_within(1 << 12).unwrap_err().to_string().contains("the parts in sight"));
    assert_eq!(format!("{renderer:?}"), before);
}
