//! What a host can get wrong, or do in an unusual order.

use loftline::glam::{DMat4, DVec2, DVec3, DVec4, dvec3};
use loftline::scene::Color;
use loftline::spline::BSpline;
use loftline::{CurveSet, FlattenOptions, GpuError, Layer, Renderer, Target, View, ViewSettings, wgpu};

use crate::curves::Random;
use crate::frame::{Host, SIZE, VIEWPORT, gpu, line, on_every_backend, pinhole, set_of, unit_view};
use crate::strokes::{pixels, wave};

/// A host keeps these in structs of its own, and often on other threads.
const _: fn() = || {
    use loftline::{SurfaceSet, SurfaceView, Tessellation, Tessellator};
    fn can_be_kept<T: std::fmt::Debug + Send + Sync>() {}
    fn survives_unwinding<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    survives_unwinding::<loftline::SurfaceSet>();
    can_be_kept::<(Renderer, CurveSet, View, SurfaceSet, SurfaceView, Tessellator, Tessellation, GpuError)>();
};

#[test]
fn a_handle_from_another_set_is_refused() {
    let [(mut ours, _), (_, foreign)] = [(); 2].map(|()| {
        let mut curves = CurveSet::new();
        let id = curves.insert(&wave(), &pixels(1.0)).unwrap();
        (curves, id)
    });
    assert_eq!(ours.set_visible(foreign, false), Err(GpuError::UnknownCurve));
    assert_eq!(ours.replace(foreign, &wave(), &pixels(2.0)), Err(GpuError::UnknownCurve));
    assert_eq!((ours.remove(foreign), ours.len()), (Err(GpuError::UnknownCurve), 1));
}

#[test]
fn a_view_of_another_renderer_draws_nothing() {
    let mut other = Renderer::new(&gpu().device, Target::new(wgpu::TextureFormat::Bgra8Unorm)).unwrap();
    let (mut view, mut encoder) = (View::new(), gpu().device.create_command_encoder(&Default::default()));
    other
        .prepare(&gpu().queue, &mut encoder, &mut set_of(&[(&wave(), &pixels(2.0))]), &mut view, &unit_view())
        .unwrap();
    let host = Host::new(gpu(), Target::new(wgpu::TextureFormat::Rgba8Unorm));
    assert_eq!(host.finish(encoder, |renderer, pass| renderer.render(&view, pass)).ink(), 0.0);
}

/// The first passes then run on records and work items that were not made for them.
#[test]
fn of_two_prepares_in_one_submission_the_last_counts() {
    let scribble = |degree, count| {
        let points =
            Random(3).walk(count, dvec3(6.0, 6.0, 0.0)).into_iter().map(|point| point + dvec3(64.0, 64.0, 0.0));
        BSpline::clamped(degree, points.collect()).unwrap()
    };
    let (style, settings) = (pixels(2.0), unit_view().with_line_count(true));
    on_every_backend(|host| {
        for splines in [[scribble(4, 9), scribble(11, 60)], [scribble(5, 60), scribble(3, 8)]] {
            let (mut curves, mut view, mut fresh) = (CurveSet::new(), View::new(), View::new());
            let mut encoder = host.gpu.device.create_command_encoder(&Default::default());
            for spline in &splines {
                curves.clear();
                curves.insert(spline, &style).unwrap();
                host.renderer.prepare(&host.gpu.queue, &mut encoder, &mut curves, &mut view, &settings).unwrap();
            }
            let image = host.finish(encoder, |renderer, pass| renderer.render(&view, pass));
            assert!(image == host.frame(&mut curves, &mut fresh, &settings).0);
            assert_eq!(view.line_count(), fresh.line_count());
        }
    });
}

#[test]
fn a_gradient_that_keeps_growing_does_not_fill_the_set() {
    let ramp = |stops: u32| pixels(4.0).with_gradient(Vec::from_iter((0..stops).map(|i| Color::rgb(i as u8, 0, 99))));
    let (trail, dashed) = (line([5.0, 9.0, 0.0], [120.0, 20.0, 0.0]), pixels(3.0).with_dash([7.0, 4.0]));
    let mut host = Host::new(gpu(), Target::new(wgpu::TextureFormat::Rgba8Unorm));
    let (mut curves, mut view) = (CurveSet::new(), View::new());
    let id = curves.insert(&trail, &ramp(2)).unwrap();
    curves.insert(&wave(), &dashed).unwrap();
    for stops in 3..=500 {
        curves.replace(id, &trail, &ramp(stops)).unwrap();
        if stops % 100 == 0 {
            let (image, info) = host.frame(&mut curves, &mut view, &unit_view());
            assert!(image == host.draw(&[(&trail, &ramp(stops)), (&wave(), &dashed)], &unit_view()), "{stops} stops");
            assert!(info.segment_bytes < 500_000, "{info:?}");
        }
    }
}

#[test]
fn a_pick_may_have_any_radius() {
    let curves = set_of(&[(&line([0.0, 100.0, 0.0], [128.0, 100.0, 0.0]), &pixels(1.0))]);
    let distance = |radius| curves.pick(&unit_view(), DVec2::new(32.0, 90.0), radius).map(|hit| hit.distance.round());
    assert_eq!([f64::INFINITY, 1e300, 63.0].map(distance), [Some(62.0); 3]);
    assert_eq!([f64::NAN, -70.0, 0.0].map(distance), [None; 3]);
}

#[test]
fn a_picture_tells_near_from_far_in_a_left_handed_model() {
    let (red, blue) = (Color::rgb(255, 0, 0), Color::rgb(0, 0, 255));
    let (near, far) = (line([-1.0, 0.0, 2.0], [1.0, 0.0, 2.0]), line([0.0, -1.0, 3.0], [0.0, 1.0, 3.0]));
    let mut curves = set_of(&[(&near, &pixels(8.0).with_color(red)), (&far, &pixels(8.0).with_color(blue))]);
    let forward = pinhole(1.0).clip_from_model * DMat4::from_scale(dvec3(1.0, 1.0, -1.0));
    let reverse = DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::NEG_Z, DVec4::Z + DVec4::W);
    for matrix in [forward, reverse * forward] {
        let layers = &mut [Layer::Curves(&mut curves)];
        let picture = gpu().draw_picture(layers, &ViewSettings::new(matrix, VIEWPORT), Color::TRANSPARENT).unwrap();
        assert_eq!(picture.rgba.as_chunks().0[64 * SIZE + 64], red.0);
    }
}

#[test]
fn a_perspective_matrix_need_not_give_depth() {
    let flatten_depth = DMat4::from_diagonal(DVec4::new(1.0, 1.0, 0.0, 1.0));
    let spline = BSpline::bezier(vec![dvec3(1.0, 0.3, -5.0), dvec3(-1.5, -1.0, -2.0), DVec3::ONE]).unwrap();
    let target = Target::new(wgpu::TextureFormat::Rgba8Unorm);
    let mut host = Host::new(gpu(), target.with_depth(wgpu::TextureFormat::Depth32Float, wgpu::CompareFunction::Less));
    let [with, without] = [DMat4::IDENTITY, flatten_depth].map(|change| {
        let settings = ViewSettings::new(change * pinhole(0.01).clip_from_model, VIEWPORT);
        host.draw(&[(&spline, &pixels(3.0))], &settings.with_flatten(FlattenOptions::new(0.05))).ink()
    });
    assert!(with > 100.0 && (with - without).abs() < 2.0, "{with} and {without}");
}
