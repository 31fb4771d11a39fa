//! Whatever the host's pass looks like.

use loftline::glam::DVec2;
use loftline::scene::Color;
use loftline::wgpu::TextureFormat;
use loftline::{GpuError, Renderer, Target, View};

use crate::frame::{Host, gpu, line, on_every_backend, set_of, unit_view, window};
use crate::outline::{Outline, trace};
use crate::strokes::{pixels, wave};

#[test]
fn blending_is_right_on_srgb_and_plain_targets() {
    let stroke = line([0.0, 64.0, 0.0], [128.0, 64.0, 0.0]);
    let (color, veil) =
        (pixels(20.0).with_color(Color::rgb(200, 100, 0)), pixels(8.0).with_color(Color([255, 255, 255, 128])));
    // Half white over the colour: in linear light on an sRGB target, and on the stored values otherwise.
    for (format, opaque, blended) in [
        (TextureFormat::Rgba8UnormSrgb, [200, 100, 0], [230, 198, 188]),
        (TextureFormat::Bgra8Unorm, [0, 100, 200], [128, 178, 228]),
    ] {
        let image = Host::new(gpu(), Target::new(format)).draw(&[(&stroke, &color), (&stroke, &veil)], &unit_view());
        for (y, expected) in [(71, opaque), (64, blended)] {
            assert!(
                image.at(64, y).iter().zip(expected).all(|(&got, wanted)| got.abs_diff(wanted) <= 1),
                "{format:?}: {:?}",
                image.at(64, y)
            );
        }
    }
}

#[test]
fn several_samples_give_the_same_outline() {
    let mut host = Host::new(gpu(), Target::new(TextureFormat::Rgba8Unorm).with_sample_count(4));
    for alpha in [255, 128] {
        let image = host.draw(&[(&wave(), &pixels(5.0).with_color(Color([0, 0, 0, alpha])))], &unit_view());
        Outline::round(&trace(&wave()), 5.0).assert_drawn(&image, f64::from(alpha) / 255.0, "four samples");
    }
}

#[test]
fn two_views_of_one_set_share_a_frame() {
    let on_curve = wave().eval(1.3).unwrap().truncate();
    on_every_backend(|host| {
        // Both are so close that each refines records of its own.
        let mut settings =
            [window(on_curve, 1e-7), window(wave().eval(0.4).unwrap().truncate() + DVec2::X * 1e-6, 1e-7)];
        let (mut curves, mut views) = (set_of(&[(&wave(), &pixels(4.0))]), [View::new(), View::new()]);
        let alone = settings.map(|settings| host.frame(&mut curves, &mut View::new(), &settings).0);
        for shown in 0..2 {
            let mut encoder = host.gpu.device.create_command_encoder(&Default::default());
            for (view, settings) in views.iter_mut().zip(&mut settings) {
                view.invalidate();
                assert!(
                    host.renderer
                        .prepare(&host.gpu.queue, &mut encoder, &mut curves, view, settings)
                        .unwrap()
                        .refined_segments
                        > 0
                );
            }
            assert!(
                host.finish(encoder, |renderer, pass| renderer.render(&views[shown], pass)) == alone[shown]
                    && alone[shown].ink() > 400.0
            );
        }
    });
}

#[test]
fn a_viewport_within_the_target_is_respected() {
    on_every_backend(|host| {
        let (mut settings, mut view) = (unit_view(), View::new());
        settings.viewport /= 2;
        let mut encoder = host.gpu.device.create_command_encoder(&Default::default());
        host.renderer
            .prepare(&host.gpu.queue, &mut encoder, &mut set_of(&[(&wave(), &pixels(3.0))]), &mut view, &settings)
            .unwrap();
        let image = host.finish(encoder, |renderer, pass| {
            pass.set_viewport(64.0, 0.0, 64.0, 64.0, 0.0, 1.0);
            renderer.render(&view, pass);
        });
        let path: Vec<_> = trace(&wave()).into_iter().map(|point| point / 2.0 + 64.0).collect();
        Outline::round(&path, 3.0).assert_drawn(&image, 1.0, "top right quarter");
    });
}

#[test]
fn a_target_that_cannot_be_drawn_to_is_an_error() {
    let mut renderer = Renderer::new(&gpu().device, Target::new(TextureFormat::Rgba8Uint)).unwrap();
    let mut encoder = gpu().device.create_command_encoder(&Default::default());
    let result = renderer.prepare(
        &gpu().queue,
        &mut encoder,
        &mut set_of(&[(&wave(), &pixels(1.0))]),
        &mut View::new(),
        &unit_view(),
    );
    assert!(matches!(result, Err(GpuError::Refused(_))), "{result:?}");
    gpu().queue.submit([encoder.finish()]);
}

#[test]
fn a_pass_may_have_a_stencil_and_further_colour_attachments() {
    use wgpu::TextureFormat::{Depth24PlusStencil8, R32Uint, Rgba8Unorm, Rgba16Float};
    let equal = wgpu::StencilFaceState { compare: wgpu::CompareFunction::Equal, ..wgpu::StencilFaceState::IGNORE };
    let plain = Target::new(Rgba8Unorm);
    let expected = Host::new(gpu(), plain).draw(&[(&wave(), &pixels(3.0))], &unit_view());
    let with_depth = plain.with_depth(Depth24PlusStencil8, wgpu::CompareFunction::Less);
    let crowded = with_depth.with_further_color(Rgba16Float).with_further_color(R32Uint);
    for target in [
        crowded,
        crowded.with_stencil(loftline::Stencil::new(equal)),
        plain.with_stencil(loftline::Stencil::new(equal)),
    ] {
        let (mut host, mut view) = (Host::new(gpu(), target), loftline::View::new());
        let mut curves = crate::frame::set_of(&[(&wave(), &pixels(3.0))]);
        assert!(host.frame(&mut curves, &mut view, &unit_view()).0 == expected, "{target:?}");
        // The stencil is cleared to 0.
        let masked = host.finish(gpu().device.create_command_encoder(&Default::default()), |renderer, pass| {
            pass.set_stencil_reference(1);
            renderer.render(&view, pass);
        });
        assert_eq!(masked.ink() == 0.0, target.stencil.is_some());
    }
}
