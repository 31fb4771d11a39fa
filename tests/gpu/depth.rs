//! Perspective, clipping and the depth buffer.

use loftline::glam::{DMat4, DVec3, dvec3};
use loftline::scene::{Color, Style, Width};
use loftline::spline::{BSpline, Bounds};
use loftline::wgpu::{CompareFunction, TextureFormat};
use loftline::{Camera, DepthUse, Target, ViewSettings};

use crate::frame::{Host, SIZE, VIEWPORT, gpu, line, on_every_backend, pinhole, through_pinhole, unit_view};
use crate::outline::{Outline, samples};
use crate::strokes::pixels;

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

fn host_with_depth(format: TextureFormat, compare: CompareFunction) -> Host {
    let mut host = Host::new(gpu(), Target::new(TextureFormat::Rgba8Unorm).with_depth(format, compare));
    host.depth = if compare == CompareFunction::Greater { 0.0 } else { 1.0 };
    host
}

#[test]
fn a_curve_is_cut_at_the_near_plane_before_the_divide() {
    let points = vec![dvec3(1.0, 0.3, -5.0), dvec3(-1.5, -1.0, -2.0), dvec3(1.0, 1.0, 2.0), dvec3(1.0, 0.3, 5.0)];
    let spline = BSpline::bezier(points).unwrap();
    for near in [1e-6, 2.0] {
        let visible = samples(&spline, 3000).into_iter().filter(|point| -point.z >= f64::max(near, 0.05));
        let outline = Outline::round(&visible.map(through_pinhole).collect::<Vec<_>>(), 3.0);
        on_every_backend(|host| {
            outline.assert_drawn(
                &host.draw(&[(&spline, &pixels(3.0))], &pinhole(near)),
                1.0,
                &format!("near plane at {near}"),
            )
        });
    }
}

#[test]
fn a_line_through_the_eye_and_a_drawing_in_the_near_plane_are_drawn() {
    on_every_backend(|host| {
        let dot = host.draw(&[(&line([0.5, 0.0, -2.0], [-0.5, 0.0, 2.0]), &pixels(6.0))], &pinhole(0.01));
        assert!(dot.alpha(80, 64) > 0.99 && dot.ink() < 40.0, "{}", dot.ink());
        let stroke = host.draw(
            &[(&line([-2.0, 0.0, 0.0], [2.0, 0.0, 0.0]), &pixels(2.0))],
            &ViewSettings::new(DMat4::IDENTITY, VIEWPORT),
        );
        assert!((stroke.ink() - 256.0).abs() < 1.0);
    });
}

#[test]
fn a_model_width_shrinks_with_distance() {
    let style = Style::default().with_width(Width::Model(0.5));
    on_every_backend(|host| {
        let image = host.draw(&[(&line([-1.0, 0.0, -2.0], [4.0, 0.0, -8.0]), &style)], &pinhole(0.1));
        // 1 / depth is linear on screen: it is 1/2 at x = 32 and 1/8 at x = 96.
        for x in [40, 64, 88] {
            let width = 0.5 * 64.0 * (0.5 - 0.375 * (x as f64 + 0.5 - 32.0) / 64.0);
            assert!(((0..SIZE).map(|y| image.alpha(x, y)).sum::<f64>() - width).abs() < 0.1, "at {x}");
        }
    });
}

#[test]
fn the_nearer_curve_hides_the_farther_without_a_halo() {
    let (near, far) = (line([-1.0, 0.013, -2.0], [1.0, 0.013, -2.0]), line([0.0, -1.0, -3.0], [0.0, 1.0, -3.0]));
    let (red, blue) = (pixels(8.0).with_color(RED), pixels(8.0).with_color(BLUE));
    for (format, compare) in [
        (TextureFormat::Depth24PlusStencil8, CompareFunction::Less),
        (TextureFormat::Depth32Float, CompareFunction::Greater),
    ] {
        let mut camera = Camera::look_at(DVec3::ZERO, DVec3::NEG_Z, DVec3::Y, 1.5).unwrap();
        camera.reversed_depth = compare == CompareFunction::Greater;
        let settings =
            ViewSettings::new(camera.clip_from_model(1.0, Some(near.bounds().union(far.bounds()))), VIEWPORT);
        let mut host = host_with_depth(format, compare);
        for curves in [[(&near, &red), (&far, &blue)], [(&far, &blue), (&near, &red)]] {
            let image = host.draw(&curves, &settings);
            assert_eq!(image.at(64, 64), RED.0);
            assert!((50..78).all(|y| image.alpha(64, y) >= 0.9), "the far curve has a gap beside the near one");
            assert_eq!(
                host.draw(&curves, &settings.with_depth(DepthUse::Test)).at(64, 64),
                curves[1].1.color.unwrap().0
            );
        }
    }
}

#[test]
fn a_cameras_depth_resolves_a_tenth_of_a_pixel_all_over_a_fitted_scene() {
    let bounds = Bounds { min: dvec3(-1.0, -1.0, 0.0), max: dvec3(1.0, 1.0, 0.3) };
    for (fov, is_reversed) in [0.3, 0.7, 1.2].into_iter().flat_map(|fov| [(fov, false), (fov, true)]) {
        let mut camera = Camera::look_at(dvec3(0.3, -2.2, 1.4), DVec3::ZERO, DVec3::Z, fov).unwrap();
        camera.reversed_depth = is_reversed;
        camera.fit(bounds, 16.0 / 9.0);
        let matrix = camera.clip_from_model(16.0 / 9.0, Some(bounds));
        let step = (camera.target - camera.eye()).normalize() * camera.height / 1080.0 / 10.0;
        for corner in [bounds.min, bounds.max, dvec3(1.0, -1.0, 0.3), dvec3(-1.0, 1.0, 0.0)] {
            let depths = [corner, corner + step].map(|point| matrix.project_point3(point).z);
            let apart = (depths[1] - depths[0]).abs() / (depths[0] * f64::from(f32::EPSILON));
            assert!((0.0..1.0).contains(&depths[0]) && apart > 1.0, "{fov}, {is_reversed}: {depths:?}");
        }
    }
}

#[test]
fn the_hosts_depth_hides_curves_unless_they_are_biased_or_on_top() {
    // The host's surface is at distance 4, where a pixel is 1/16. The line sinks through it by 1/16 every 8 pixels.
    let mut host = host_with_depth(TextureFormat::Depth32Float, CompareFunction::Less);
    host.depth = 1.0 - 1.0 / 4.0;
    let sinking = line([-3.5, 0.0, -3.5], [4.5, 0.0, -4.5]);
    let mut shown = |settings: ViewSettings| host.draw(&[(&sinking, &pixels(2.0))], &settings).ink() / 2.0;
    let (tight, biased) = (shown(pinhole(1.0).with_depth_bias(0.0)), shown(pinhole(1.0).with_depth_bias(4.0)));
    assert!(
        (76.0..84.0).contains(&tight) && (28.0..36.0).contains(&(biased - tight)),
        "{tight} and {biased} pixels show"
    );
    assert!(shown(pinhole(1.0).with_depth(DepthUse::OnTop)) > 127.0);
}

#[test]
fn a_circle_seen_edge_on_keeps_its_depth() {
    // On screen it is a straight line. Its near half is in front of the host's surface, and its chords would not be.
    let mut host = host_with_depth(TextureFormat::Depth32Float, CompareFunction::Less);
    host.depth = 1.0 - 1.0 / 3.2;
    let arc = BSpline::ellipse_arc(dvec3(0.0, 0.0, -4.0), DVec3::X, DVec3::Z, 0.8, 1.55).unwrap();
    assert!(host.draw(&[(&arc, &pixels(2.0))], &pinhole(1.0).with_depth_bias(0.0)).alpha(64, 64) > 0.99);
}

#[test]
fn a_flat_scene_keeps_its_drawing_order() {
    let (first, second) = (line([10.0, 64.0, 0.0], [118.0, 64.0, 0.0]), line([64.0, 10.0, 0.0], [64.0, 118.0, 0.0]));
    let mut host = host_with_depth(TextureFormat::Depth16Unorm, CompareFunction::Less);
    let image =
        host.draw(&[(&first, &pixels(30.0).with_color(RED)), (&second, &pixels(2.0).with_color(BLUE))], &unit_view());
    assert_eq!(image.at(64, 64), BLUE.0);
}
