//! Handles, edits, kept frames, picking and failures.

use loftline::glam::{DMat4, DVec2, DVec3, UVec2, dvec3};
use loftline::scene::{Color, Style, Width};
use loftline::spline::BSpline;
use loftline::{CurveSet, FlattenOptions, GpuError, Target, View, ViewSettings, wgpu};

use crate::curves::Random;
use crate::frame::{
    Host, SIZE, gpu, line, on_every_backend, own_gpu, pinhole, set_of, through_pinhole, unit_view, window,
};
use crate::strokes::{pixels, wave};

fn random_curve(random: &mut Random) -> (BSpline, Style) {
    let (degree, count) = (random.between(1.0, 6.0) as usize, random.between(6.0, 60.0) as usize);
    let points = random.walk(count, dvec3(12.0, 12.0, 0.0)).into_iter().map(|point| point + dvec3(64.0, 64.0, 0.0));
    let style = pixels(random.between(1.0, 4.0)).with_color(Color::rgb(random.between(0.0, 255.0) as u8, 90, 30));
    let dash = vec![random.between(3.0, 9.0); random.between(0.0, 4.0) as usize];
    (BSpline::clamped(degree, points.collect()).unwrap(), style.with_dash(dash))
}

#[test]
fn any_run_of_edits_draws_like_a_fresh_set() {
    on_every_backend(|host| {
        let (mut random, mut curves, mut view, mut kept) = (Random(1), CurveSet::new(), View::new(), Vec::new());
        for step in 0..120 {
            let (curve, index) = (random_curve(&mut random), random.between(0.0, kept.len() as f64) as usize);
            match random.between(0.0, 4.5) as usize {
                1 if !kept.is_empty() => {
                    let (id, old, _) = &mut kept[index];
                    curves.replace(*id, &curve.0, &curve.1).unwrap();
                    *old = curve;
                }
                2 if !kept.is_empty() => curves.remove(kept.remove(index).0).unwrap(),
                3 if !kept.is_empty() => {
                    let (id, _, is_visible): &mut (_, _, bool) = &mut kept[index];
                    *is_visible = !*is_visible;
                    curves.set_visible(*id, *is_visible).unwrap();
                }
                _ => kept.push((curves.insert(&curve.0, &curve.1).unwrap(), curve, true)),
            }
            if step % 4 == 0 {
                let fresh: Vec<_> =
                    kept.iter().filter(|entry| entry.2).map(|(_, (spline, style), _)| (spline, style)).collect();
                assert!(
                    host.frame(&mut curves, &mut view, &unit_view()).0 == host.draw(&fresh, &unit_view()),
                    "after edit {step}"
                );
            }
        }
        assert_eq!(curves.len(), kept.len());
    });
}

#[test]
fn an_edit_uploads_one_curve_and_a_stale_handle_is_refused() {
    let (mut host, mut curves) = (Host::new(gpu(), Target::new(wgpu::TextureFormat::Rgba8Unorm)), CurveSet::new());
    let ids: Vec<_> = (0..1000).map(|_| curves.insert(&wave(), &pixels(1.0)).unwrap()).collect();
    let all = host.renderer.upload(&gpu().queue, &mut curves).unwrap();
    curves.replace(ids[500], &wave().reversed(), &pixels(2.0)).unwrap();
    assert_eq!(host.renderer.upload(&gpu().queue, &mut curves).unwrap(), all / 1000);

    curves.remove(ids[7]).unwrap();
    let successor = curves.insert(&wave(), &pixels(1.0)).unwrap();
    assert!(successor.index() == 7 && curves.remove(ids[7]) == Err(GpuError::UnknownCurve));
    assert!(matches!(
        curves.replace(successor, &wave(), &Style::default().with_width(Width::Pixels(f64::NAN))),
        Err(GpuError::Style(_))
    ));
    curves.clear();
    assert!(
        curves.insert(&wave(), &pixels(1.0)).is_ok()
            && curves.set_visible(ids[0], false) == Err(GpuError::UnknownCurve)
    );
}

#[test]
fn a_steady_frame_does_no_work_and_a_larger_one_is_whole_at_once() {
    on_every_backend(|host| {
        let (mut curves, mut view) = (set_of(&[(&wave(), &pixels(2.0))]), View::new());
        let (first, _) = host.frame(&mut curves, &mut view, &unit_view());
        let (again, steady) = host.frame(&mut curves, &mut view, &unit_view());
        assert!(again == first && steady.dispatches == 0 && steady.uploaded_bytes == 0);
        assert!(!host.frame(&mut curves, &mut view, &window(DVec2::splat(65.0), 1.0)).1.has_grown);

        let dense =
            unit_view().with_flatten(FlattenOptions::new(0.05).with_max_length(Some(0.02))).with_line_count(true);
        let (image, info) = host.frame(&mut curves, &mut view, &dense);
        assert!(info.has_grown && (image.ink() / first.ink() - 1.0).abs() < 0.01);
        let fewest = wave().length(1e-6) / 0.02;
        assert!((fewest..1.15 * fewest).contains(&(view.line_count().unwrap() as f64)));
    });
}

#[test]
fn a_frame_larger_than_one_batch_loses_nothing() {
    let mut host = Host::new(gpu(), Target::new(wgpu::TextureFormat::Rgba8Unorm));
    let rings: Vec<_> = (0..64)
        .map(|i| BSpline::circle(dvec3(f64::from(i % 8 * 16 + 8), f64::from(i / 8 * 16 + 8), 0.0), 5.0).unwrap())
        .collect();
    let style = pixels(1.5);
    let mut curves = set_of(&rings.iter().map(|ring| (ring, &style)).collect::<Vec<_>>());
    let dense = unit_view().with_flatten(FlattenOptions::new(0.25).with_max_length(Some(0.0003)));
    let (image, info) = host.frame(&mut curves, &mut View::new(), &dense);
    assert!(info.batches > 1, "{info:?}");
    for cell in 0..64 {
        let ink: f64 = (0..256).map(|i| image.alpha(cell % 8 * 16 + i % 16, cell / 8 * 16 + i / 16)).sum();
        assert!(ink > 0.9 * std::f64::consts::TAU * 5.0 * 1.5, "ring {cell} has {ink} of ink");
    }
}

#[test]
fn picking_finds_the_curve_its_parameter_and_its_distance() {
    let mut curves = CurveSet::new();
    let ring = curves.insert(&BSpline::circle(dvec3(64.0, 64.0, 0.0), 40.0).unwrap(), &pixels(1.0)).unwrap();
    let top = curves.insert(&line([0.0, 100.0, 0.0], [128.0, 100.0, 0.0]), &pixels(1.0)).unwrap();
    // Pixels count down from the top.
    let hit = curves.pick(&unit_view(), DVec2::new(32.0, 25.0), 5.0).unwrap();
    assert!(hit.curve == top && (hit.parameter - 0.25).abs() < 1e-9 && (hit.distance - 3.0).abs() < 1e-9, "{hit:?}");
    let hit = curves.pick(&unit_view(), DVec2::new(64.0, 102.5), 5.0).unwrap();
    assert!(hit.curve == ring && (hit.distance - 1.5).abs() < 1e-9, "{hit:?}");
    assert_eq!(curves.pick(&unit_view(), DVec2::new(64.0, 64.0), 39.0).map(|hit| hit.curve), Some(top));
    curves.set_visible(top, false).unwrap();
    assert_eq!(curves.pick(&unit_view(), DVec2::new(64.0, 64.0), 39.0), None);

    let through = BSpline::bezier(vec![dvec3(1.0, 0.3, -5.0), dvec3(-1.5, -1.0, -2.0), DVec3::ONE]).unwrap();
    let at = through_pinhole(through.eval(0.3).unwrap());
    let hit =
        set_of(&[(&through, &pixels(1.0))]).pick(&pinhole(0.01), DVec2::new(at.x, SIZE as f64 - at.y), 2.0).unwrap();
    assert!((hit.parameter - 0.3).abs() < 1e-6 && hit.distance < 1e-6, "{hit:?}");
}

#[test]
fn a_view_that_makes_no_sense_is_an_error_and_draws_nothing() {
    let good = unit_view();
    let bad = [
        ViewSettings::new(DMat4::ZERO, good.viewport),
        ViewSettings::new(DMat4::NAN, good.viewport),
        ViewSettings::new(good.clip_from_model, UVec2::ZERO),
        ViewSettings::new(DMat4::from_diagonal(DVec3::ONE.extend(0.0)), good.viewport),
        good.with_pixel_scale(f64::NAN),
        good.with_pixel_scale(1e300),
        good.with_depth_bias(-5.0),
        good.with_flatten(FlattenOptions::new(1e-9)),
        good.with_flatten(FlattenOptions::new(1.0).with_max_length(Some(1e-9))),
    ];
    on_every_backend(|host| {
        let (mut curves, mut view) = (set_of(&[(&wave(), &pixels(2.0))]), View::new());
        for settings in &bad {
            assert!(host.frame(&mut curves, &mut view, &good).0.ink() > 100.0);
            let mut encoder = host.gpu.device.create_command_encoder(&Default::default());
            assert!(
                host.renderer.prepare(&host.gpu.queue, &mut encoder, &mut curves, &mut view, settings).is_err(),
                "{settings:?}"
            );
            assert_eq!(host.finish(encoder, |renderer, pass| renderer.render(&view, pass)).ink(), 0.0);
        }
    });
}

#[test]
fn a_lost_device_is_an_error_and_the_set_moves_to_a_new_one() {
    let target = Target::new(wgpu::TextureFormat::Rgba8Unorm);
    let doomed = own_gpu();
    let (mut host, mut curves, mut view) = (Host::new(doomed, target), set_of(&[(&wave(), &pixels(2.0))]), View::new());
    let (before, _) = host.frame(&mut curves, &mut view, &unit_view());
    doomed.device.destroy();
    for settings in [unit_view(), window(DVec2::splat(60.0), 0.5)] {
        let mut encoder = doomed.device.create_command_encoder(&Default::default());
        assert_eq!(
            host.renderer.prepare(&doomed.queue, &mut encoder, &mut curves, &mut view, &settings),
            Err(GpuError::DeviceLost)
        );
    }
    assert_eq!(doomed.flatten(&[wave()], &FlattenOptions::new(0.1)), Err(GpuError::DeviceLost));
    assert!(Host::new(gpu(), target).frame(&mut curves, &mut view, &unit_view()).0 == before);
}
