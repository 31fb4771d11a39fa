//! Planning on the device: what it keeps and drops, what the host sends, and the places where the two meet.

use loftline::glam::{DMat4, DVec2, DVec3, dvec3};
use loftline::scene::{Cap, Color, Curve, Join, Style, Width};
use loftline::spline::BSpline;
use loftline::{Camera, CurveSet, FlattenError, FlattenOptions, GpuError, Target, View, ViewSettings, wgpu};

use crate::curves::Random;
use crate::frame::{
    Host, SIZE, VIEWPORT, gpu, line, on_every_backend, pinhole, set_of, through_pinhole, unit_view, window,
};
use crate::outline::{Outline, samples, stretch};
use crate::strokes::{pixels, wave};

pub fn plain_host() -> Host {
    Host::new(gpu(), Target::new(wgpu::TextureFormat::Rgba8Unorm))
}

/// Short cubics all over a square of side 1000, in no spatial order.
pub fn scattered(count: usize, style: &Style) -> Vec<Curve> {
    let mut random = Random(5);
    let strand = |_| {
        let root = dvec3(random.between(0.0, 1000.0), random.between(0.0, 1000.0), 0.0);
        let points = random.walk(4, dvec3(2.0, 2.0, 0.0)).into_iter().map(|point| root + point);
        Curve::from(BSpline::bezier(points.collect()).unwrap()).with_style(style.clone())
    };
    (0..count).map(strand).collect()
}

#[test]
fn thin_dashes_take_one_pass_more_than_solid_strokes() {
    let [solid, dashed] = [pixels(2.0), pixels(2.0).with_dash([3.0, 2.0])].map(|style| {
        let mut set = CurveSet::of(&scattered(1000, &style)).unwrap().0;
        plain_host().frame(&mut set, &mut View::new(), &window(DVec2::splat(500.0), 9.0)).1.dispatches
    });
    assert_eq!(dashed, solid + 1);
}

#[test]
fn a_camera_move_sends_less_than_a_byte_a_segment_and_loses_none() {
    for style in [pixels(1.0), pixels(1.0).with_dash([3.0, 2.0])] {
        let curves = scattered(30_000, &style);
        let (mut host, mut set, mut view) = (plain_host(), CurveSet::of(&curves).unwrap().0, View::new());
        host.renderer.upload(&gpu().queue, &mut set).unwrap();
        for (center, pixel) in [(500.0, 9.0), (300.0, 2.0), (990.0, 0.7), (421.0, 0.05)] {
            let (_, info) = host.frame(&mut set, &mut view, &window(DVec2::splat(center), pixel).with_line_count(true));
            let within = |pixels: f64| {
                let is_near = |point: &DVec3| (point.truncate() - center).abs().max_element() < pixels * pixel;
                curves.iter().filter(|curve| [0, 3].iter().any(|&end| is_near(&curve.spline().points()[end]))).count()
            };
            let drawn = view.segment_count().unwrap() as usize;
            assert!((within(64.0)..=within(70.0 + 9.0 / pixel)).contains(&drawn), "{drawn} at {pixel}");
            assert!(drawn <= info.segments && info.segments <= 2 * drawn + 1500, "{drawn}: {info:?}");
            assert!(info.uploaded_bytes < 3000 && info.refined_segments == 0, "{info:?}");
        }
    }
}

#[test]
fn the_order_of_a_set_does_not_depend_on_how_it_was_built() {
    let mut curves = scattered(9000, &pixels(3.0));
    (0..)
        .zip(&mut curves)
        .for_each(|(i, curve): (u32, _)| curve.style.color = Some(Color::rgb(i as u8, (i / 50) as u8, 9)));
    let (mut host, settings) = (plain_host(), window(DVec2::splat(500.0), 8.0));
    let (mut edited, ids) = CurveSet::of(&curves).unwrap();
    let mut view = View::new();
    host.frame(&mut edited, &mut view, &settings);
    // Longer curves overflow their chunks, and one needs several of its own.
    let mut random = Random(1);
    for (index, points) in (0..9000).step_by(7).map(|index| (index, if index == 4200 { 9000 } else { 5 + index % 9 })) {
        let start = curves[index].spline().points()[0];
        let points = random.walk(points, dvec3(3.0, 3.0, 0.0)).into_iter().map(|point| start + point);
        curves[index] = Curve::from(BSpline::clamped(2 + index % 3, points.collect()).unwrap())
            .with_style(curves[index].style.clone());
        edited.replace(ids[index], curves[index].spline(), &curves[index].style).unwrap();
    }
    let mut assert_same = |edited: &mut CurveSet, curves: &[Curve]| {
        let fresh: Vec<_> = curves.iter().map(|curve| (curve.spline(), &curve.style)).collect();
        assert!(host.frame(edited, &mut view, &settings).0 == host.draw(&fresh, &settings));
    };
    assert_same(&mut edited, &curves);
    ids[2000..8000].iter().for_each(|&id| edited.remove(id).unwrap());
    curves.drain(2000..8000);
    assert_same(&mut edited, &curves);
}

#[test]
fn a_line_far_longer_than_the_window_is_clipped_on_the_device() {
    let (from, to) = (DVec2::new(-9000.0, -4000.0), DVec2::new(7000.0, 3150.0));
    let (spline, outline) = (line([from.x, from.y, 0.0], [to.x, to.y, 0.0]), Outline::round(&[from, to], 3.0));
    let settings = unit_view().with_flatten(FlattenOptions::new(0.1));
    on_every_backend(|host| {
        let (image, info) = host.frame(&mut set_of(&[(&spline, &pixels(3.0))]), &mut View::new(), &settings);
        outline.assert_drawn(&image, 1.0, "a long line");
        assert!(info.refined_segments == 0 && image.ink() > 300.0, "{info:?}");

        // Its dashes count from its own start, far outside.
        let image = host.draw(&[(&spline, &pixels(4.0).with_cap(Cap::Butt).with_dash([12.0, 8.0]))], &settings);
        for along in (9870..9980).map(f64::from) {
            let at = from + (to - from).normalize() * along;
            let alpha = image.alpha(at.x as usize, at.y as usize);
            assert!(!(1.5..10.5).contains(&(along % 20.0)) || alpha > 0.95, "off at {along}");
            assert!(!(13.5..18.5).contains(&(along % 20.0)) || alpha < 0.05, "on at {along}");
        }
    });
}

/// The ends of the dashes of `path`, for a pattern of 12 on and 8 off, as butt-capped strokes 3 wide.
fn dashes_of(path: &[DVec2]) -> Outline {
    let length: f64 = path.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let mut outline = Outline::new();
    for start in (0..length as usize).step_by(20).map(|start| start as f64) {
        let dash = stretch(path, start, start + 12.0);
        if dash.iter().any(|point| (point - 64.0).abs().max_element() < 80.0) {
            outline.stroke(&dash, 3.0, Cap::Butt, Join::Round);
        }
    }
    outline
}

#[test]
fn dashes_in_perspective_go_on_through_what_is_culled() {
    // It leaves the window and comes back, and most of its 5,000 segments are out of view.
    let sweep = |i: f64| dvec3(7.0 * (i * 1.7e-3 + 2.0).cos(), 1.6 - i * 6e-4, -2.0 - i * 2e-4);
    let spline = BSpline::clamped(3, (0..5003).map(f64::from).map(sweep).collect()).unwrap();
    let outline = dashes_of(&samples(&spline, 6000).into_iter().map(through_pinhole).collect::<Vec<_>>());
    on_every_backend(|host| {
        let mut curves =
            set_of(&[(&wave(), &pixels(0.0)), (&spline, &pixels(3.0).with_cap(Cap::Butt).with_dash([12.0, 8.0]))]);
        let (image, info) = host.frame(&mut curves, &mut View::new(), &pinhole(0.1));
        outline.assert_drawn(&image, 1.0, "dashes in perspective");
        assert!(image.ink() > 300.0 && info.refined_segments == 0, "{info:?}");
    });
}

#[test]
fn dashes_keep_their_place_far_along_a_curve() {
    // Ten million pixels of zigzag come before the stretch in view, which f32 alone could not place.
    let zigzag = (0..10_000).map(|i| dvec3(if i % 2 == 0 { -1100.3 } else { -100.0 }, 64.0, 0.0));
    let spline = BSpline::polyline(zigzag.chain([dvec3(200.0, 64.0, 0.0)]).collect(), false).unwrap();
    let before = 9999.0 * 1000.3 + 100.0;
    on_every_backend(|host| {
        let style = pixels(4.0).with_cap(Cap::Butt).with_dash([12.0, 8.0]);
        let (image, info) = host.frame(&mut set_of(&[(&spline, &style)]), &mut View::new(), &unit_view());
        assert_eq!(info.refined_segments, 0);
        for x in 0..SIZE {
            let phase = (before + x as f64 + 0.5) % 20.0;
            let expected = (phase + 0.5).min(12.5 - phase).max(phase - 19.5).clamp(0.0, 1.0);
            assert!((image.alpha(x, 64) - expected).abs() < 0.03, "{} at {x}, not {expected}", image.alpha(x, 64));
        }
    });
}

#[test]
fn a_stroke_blends_once_where_refined_and_retained_segments_meet() {
    // The middle segment comes from behind the eye, or is thousands of windows long, and its neighbours are ordinary.
    let style = pixels(12.0).with_color(Color([0, 0, 0, 128]));
    let far = [
        dvec3(20.0, 30.0, 0.0),
        dvec3(64.0, 64.0, 0.0),
        dvec3(9e6, 1e6, 0.0),
        dvec3(70.0, 110.0, 0.0),
        dvec3(20.0, 100.0, 0.0),
    ];
    let near = [
        dvec3(-1.0, 0.5, -2.0),
        dvec3(0.0, 0.2, -2.0),
        dvec3(0.4, -0.3, 1.0),
        dvec3(0.2, -1.0, -2.0),
        dvec3(-1.0, -1.2, -2.0),
    ];
    on_every_backend(|host| {
        for (points, settings) in [(far, unit_view()), (near, pinhole(0.01))] {
            let spline = BSpline::polyline(points.to_vec(), false).unwrap();
            let (image, info) = host.frame(&mut set_of(&[(&spline, &style)]), &mut View::new(), &settings);
            assert!(info.refined_segments >= 2 && image.ink() > 800.0, "{info:?}");
            assert!(image.0.iter().all(|pixel| pixel[3] <= 131), "blended twice");
        }
    });
}

#[test]
fn a_long_curve_blends_once_where_its_chunks_meet() {
    let arc = (0..9000).map(|i| (DVec2::from_angle(f64::from(i) * 6e-4) * 40.0 + 64.0).extend(0.0));
    let spline = BSpline::clamped(3, arc.collect()).unwrap();
    let style = pixels(10.0).with_color(Color([0, 0, 0, 128]));
    on_every_backend(|host| {
        let image = host.draw(&[(&spline, &style)], &unit_view());
        assert!(image.ink() > 1000.0 && image.0.iter().all(|pixel| pixel[3] <= 131));
    });
}

#[test]
fn a_frame_past_the_memory_limit_is_refused_before_it_allocates() {
    let (mut host, mut set, mut view) = (plain_host(), set_of(&[(&wave(), &pixels(1.0))]), View::new());
    let dense = unit_view().with_flatten(FlattenOptions::new(0.25).with_max_length(Some(0.002)));
    let (_, info) = host.frame(&mut set, &mut view, &dense);
    let mut prepare_within = |bytes| {
        host.renderer.set_memory_limit(bytes);
        let mut encoder = gpu().device.create_command_encoder(&Default::default());
        host.renderer.prepare(&gpu().queue, &mut encoder, &mut set, &mut View::new(), &dense)
    };
    assert!(prepare_within(info.vertex_bytes + info.segment_bytes).is_ok());
    let refused = prepare_within(info.vertex_bytes * 3 / 4);
    assert!(matches!(refused, Err(GpuError::Flatten(FlattenError::TooManyVertices { .. }))), "{refused:?}");
}

#[test]
fn after_compiling_ahead_no_frame_compiles() {
    let target = Target::new(wgpu::TextureFormat::Rgba8Unorm);
    let mut host = Host::new(gpu(), target.with_depth(wgpu::TextureFormat::Depth32Float, wgpu::CompareFunction::Less));
    let compiled = |host: &mut Host, spline: &BSpline, style: &Style, clip_from_model: DMat4| {
        let mut set = set_of(&[(spline, style)]);
        let (object, _) = set.insert_object(&[Curve::from(spline.clone()).with_style(style.clone())]).unwrap();
        let (settings, mut view) = (ViewSettings::new(clip_from_model, VIEWPORT), View::new());
        let mut encoder = gpu().device.create_command_encoder(&Default::default());
        let mut prepare =
            |set: &mut CurveSet| host.renderer.prepare(&gpu().queue, &mut encoder, set, &mut view, &settings);
        let first = prepare(&mut set).unwrap().compiled_pipelines;
        set.place(object, Default::default()).unwrap();
        first + prepare(&mut set).unwrap().compiled_pipelines
    };
    assert!(compiled(&mut host, &wave(), &pixels(1.0), unit_view().clip_from_model) > 10);
    host.renderer.compile_ahead(&unit_view()).unwrap();
    let mut random = Random(3);
    let splines = [wave(), random.spline(3, DVec3::splat(60.0), 3.0), random.spline(7, dvec3(60.0, 60.0, 0.0), 100.0)];
    let translucent = pixels(2.0).with_color(Color([0, 0, 0, 9]));
    for style in
        [pixels(1.0), translucent, pixels(2.0).with_dash([3.0, 3.0]), pixels(1.0).with_width(Width::Model(1.0))]
    {
        for (spline, distance) in splines.iter().flat_map(|spline| [(spline, 300.0), (spline, 1e-6)]) {
            let target = spline.eval(spline.domain()[0].midpoint(spline.domain()[1])).unwrap();
            let mut camera = Camera::look_at(target + DVec3::ONE * distance, target, DVec3::Z, 1.0).unwrap();
            for lens in [camera.lens, loftline::Lens::Orthographic] {
                camera.lens = lens;
                assert_eq!(compiled(&mut host, spline, &style, camera.clip_from_model(1.0, Some(spline.bounds()))), 0);
            }
        }
    }

    // A renderer shows how many it has.
    let pipelines = |renderer: &loftline::Renderer| format!("{renderer:?}");
    let ball = loftline::surface::BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap();
    let raised = ball.raise_degree(loftline::surface::Direction::U, 3).unwrap();
    let (mut set, before) =
        (loftline::SurfaceSet::of(&[ball.into(), raised.into()]).unwrap().0, pipelines(&host.renderer));
    for distance in [5.0, 1.0001] {
        let camera = Camera::look_at(DVec3::X * distance, DVec3::ZERO, DVec3::Z, 1.0).unwrap();
        let settings = ViewSettings::new(camera.clip_from_model(1.0, set.bounds()), VIEWPORT);
        let mut encoder = gpu().device.create_command_encoder(&Default::default());
        host.renderer
            .prepare_surfaces(&gpu().queue, &mut encoder, &mut set, &mut Default::default(), &settings)
            .unwrap();
    }
    assert!(before.contains("pipelines") && pipelines(&host.renderer) == before);
}
