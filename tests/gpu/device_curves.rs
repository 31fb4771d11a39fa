//! Control points in the caller's own buffer.

use loftline::glam::{DVec2, DVec3, UVec2, dvec3};
use loftline::scene::{Cap, Color, Join, Style, Width};
use loftline::spline::{BSpline, Bounds};
use loftline::wgpu::util::DeviceExt;
use loftline::{
    DeviceCurves, FlattenOptions, FrameInfo, Gpu, GpuError, Space, Tessellation, Tessellator, Vertex, View,
    ViewSettings, wgpu,
};

use crate::curves::Random;
use crate::frame::{Host, Image, gpu, on_every_backend, pinhole, unit_view, window};
use crate::planning::plain_host;
use crate::strokes::pixels;
use crate::tessellator::{vertices_of, worst};

fn buffer_of<T: bytemuck::Pod>(gpu: &Gpu, values: &[T]) -> wgpu::Buffer {
    let (contents, usage) = (bytemuck::cast_slice(values), wgpu::BufferUsages::STORAGE);
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

fn device_curves(gpu: &Gpu, splines: &[BSpline], style: &Style, budget: usize) -> DeviceCurves {
    let count = splines[0].points().len() - if splines[0].is_periodic() { splines[0].degree() } else { 0 };
    let points: Vec<DVec3> = splines.iter().flat_map(|spline| &spline.points()[..count]).copied().collect();
    let buffer =
        buffer_of(gpu, &Vec::from_iter(points.iter().map(|point| point.as_vec3().extend(f32::NAN).to_array())));
    DeviceCurves::new(&buffer, splines.len(), &splines[0], style, Bounds::of(points).unwrap(), budget).unwrap()
}

fn frame(host: &mut Host, curves: &DeviceCurves, view: &mut View, settings: &ViewSettings) -> (Image, FrameInfo) {
    let mut encoder = host.gpu.device.create_command_encoder(&Default::default());
    let info = host.renderer.prepare_device_curves(&host.gpu.queue, &mut encoder, curves, view, settings).unwrap();
    (host.finish(encoder, |renderer, pass| renderer.render(view, pass)), info)
}

/// `like` over other points.
fn moved(like: &BSpline, points: Vec<DVec3>) -> BSpline {
    let spline = BSpline::new(like.degree(), points, like.knots().values().to_vec()).unwrap();
    spline.with_weights(like.weights().unwrap().to_vec()).unwrap()
}

#[test]
fn a_budget_for_more_geometry_than_one_storage_binding_holds_is_dealt_out_to_batches() {
    let splines = [0.0, 1.0].map(|y| BSpline::polyline(vec![dvec3(0.0, y, 0.0), dvec3(1.0, y, 0.0)], false).unwrap());
    let curves = device_curves(gpu(), &splines, &pixels(1.0), 4_300_000);
    let mut output = Tessellation::new().with_details(true).with_geometry(Some(DVec3::ZERO));
    let (space, options) = (Space::Model { origin: DVec3::ZERO }, FlattenOptions::new(0.25));
    let mut encoder = gpu().device.create_command_encoder(&Default::default());
    let tessellator = &mut Tessellator::new(&gpu().device).unwrap();
    tessellator.prepare_device_curves(&gpu().queue, &mut encoder, &curves, &mut output, &space, &options).unwrap();
    gpu().queue.submit([encoder.finish()]);
    assert_eq!(vertices_of(&output).len(), 4);
}

#[test]
fn any_degree_and_weights_keep_the_promise_in_perspective() {
    let (tessellator, clip_from_model) = (&mut Tessellator::new(&gpu().device).unwrap(), pinhole(0.1).clip_from_model);
    let space = Space::Screen { clip_from_model, viewport: UVec2::splat(2000) };
    for (degree, spread) in [(1, 1.0), (1, 3.0), (2, 3.0), (3, 1.0), (3, 12.0), (4, 1.0), (9, 2.0), (25, 1.0)] {
        let mut random = Random(degree as u64);
        let like = random.spline(degree, DVec3::ONE, spread);
        let mut points = || {
            random
                .walk(degree + 5, DVec3::splat(0.4))
                .into_iter()
                .map(|point| (point - 5.0 * DVec3::Z).as_vec3().into())
        };
        let splines = [(); 3].map(|()| moved(&like, points().collect()));
        let (curves, mut output) =
            (device_curves(gpu(), &splines, &pixels(2.0), 5000), Tessellation::new().with_details(true));
        let mut encoder = gpu().device.create_command_encoder(&Default::default());
        tessellator
            .prepare_device_curves(&gpu().queue, &mut encoder, &curves, &mut output, &space, &FlattenOptions::new(0.25))
            .unwrap();
        gpu().queue.submit([encoder.finish()]);
        let vertices = vertices_of(&output);
        let (error, _) =
            worst(&splines, &vertices, |point| clip_from_model.project_point3(point) * 1000.0, dvec3(1.0, 1.0, 0.0));
        let runs = vertices.iter().filter(|(vertex, _)| vertex.tag & Vertex::STARTS_RUN != 0).count();
        assert!(error <= 0.25 && runs == 3 && vertices.len() >= 18, "degree {degree}, weights {spread} apart: {error}");
        assert!(output.shortfall().unwrap().is_whole(), "{:?}", output.shortfall());
    }
}

#[test]
fn every_style_looks_as_it_does_in_a_set() {
    let corners =
        [[20.0, 20.0], [110.0, 16.0], [100.0, 100.0], [64.0, 70.0], [24.0, 112.0]].map(|[x, y]| dvec3(x, y, 0.0));
    let splines = [
        BSpline::periodic(3, corners.to_vec(), &[0.0, 1.0, 2.5, 3.0, 4.0, 5.0]).unwrap(),
        BSpline::periodic(1, corners.to_vec(), &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]).unwrap(),
        BSpline::clamped(2, corners.map(|point| point * 1.6 - dvec3(30.0, 0.0, 0.0)).to_vec()).unwrap(),
    ];
    let styles = [
        pixels(9.0).with_color(Color([0, 0, 200, 128])).with_join(Join::Miter),
        pixels(7.0).with_taper([0.2, 1.0, 0.5, 1.0]).with_gradient([
            Color::rgb(255, 0, 0),
            Color::rgb(0, 255, 0),
            Color::rgb(0, 0, 0),
        ]),
        pixels(3.0).with_cap(Cap::Butt).with_dash([11.0, 7.0]),
        pixels(0.0).with_width(Width::Model(3.0)).with_cap(Cap::Butt).with_dash([11.0, 7.0]),
    ];
    on_every_backend(|host| {
        for (spline, style) in splines.iter().flat_map(|spline| styles.iter().map(move |style| (spline, style))) {
            let curves = device_curves(&host.gpu, std::slice::from_ref(spline), style, 2000);
            let (image, _) = frame(host, &curves, &mut View::new(), &unit_view());
            let expected = host.draw(&[(spline, style)], &unit_view());
            let differences =
                image.0.as_flattened().iter().zip(expected.0.as_flattened()).filter(|(a, b)| a.abs_diff(**b) > 30);
            // The two may differ where a closed curve's pattern meets itself.
            assert!(image.ink() > 100.0 && differences.count() <= 4, "{spline:?}, {style:?}");
        }
    });
}

#[test]
fn a_shader_moves_the_points_in_the_same_encoder_and_the_host_sends_nothing_for_them() {
    let (mut host, mut view) = (plain_host(), View::new());
    let like = BSpline::line(DVec3::ZERO, DVec3::X).unwrap();
    // Two floats of padding, and then points of three floats each.
    let points = buffer_of(gpu(), &vec![0f32; 2 + 3 * 2 * 3000]);
    let colors = buffer_of(gpu(), &Vec::from_iter((0..3000u32).map(|i| if i % 120 < 60 { 0xff } else { 0xff00 })));
    let source = "@group(0) @binding(0) var<storage, read_write> points: array<f32>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
            points[2u + 3u * id.x] = f32(id.x / 2u % 120u) + 4.5;
            points[3u + 3u * id.x] = 10.0 + 100.0 * f32(id.x % 2u);
        }";
    let device = &gpu().device;
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let (compilation_options, cache) = (Default::default(), None);
    let descriptor = wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options,
        cache,
    };
    let pipeline = device.create_compute_pipeline(&descriptor);
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: points.as_entire_binding() }];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });
    let bounds = Bounds { min: DVec3::ZERO, max: dvec3(128.0, 128.0, 0.0) };
    let curves = DeviceCurves::new(&points, 3000, &like, &pixels(1.0), bounds, 3000)
        .unwrap()
        .with_layout(8, 12)
        .with_colors(&colors);
    assert!(frame(&mut host, &curves, &mut view, &unit_view()).0.alpha(30, 64) == 0.0);

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups(6000, 1, 1);
    drop(pass);
    let info =
        host.renderer.prepare_device_curves(&gpu().queue, &mut encoder, &curves, &mut view, &unit_view()).unwrap();
    let image = host.finish(encoder, |renderer, pass| renderer.render(&view, pass));
    assert_eq!([image.at(30, 64), image.at(100, 64), image.at(30, 120)], [[255, 0, 0, 255], [0, 255, 0, 255], [0; 4]]);
    assert!(info.uploaded_bytes <= 32 && view.shortfall().unwrap().is_whole(), "{info:?}");
}

#[test]
fn what_passes_the_budget_the_box_or_the_near_plane_is_reported() {
    let arch = |x: f64| {
        BSpline::bezier(
            [[0.0, 20.0], [2.0, 120.0], [6.0, 120.0], [8.0, 20.0]].map(|[dx, y]| dvec3(x + dx, y, 0.0)).to_vec(),
        )
        .unwrap()
    };
    let splines: Vec<_> = (0..10).map(|i| arch(4.0 + 12.0 * f64::from(i))).collect();
    let (mut host, mut view, mut curves) =
        (plain_host(), View::new(), device_curves(gpu(), &splines, &pixels(2.0), 5000));
    let (whole, _) = frame(&mut host, &curves, &mut view, &unit_view());
    let needed = view.shortfall().unwrap().vertices_needed as usize;
    curves.vertex_budget = needed;
    assert!(frame(&mut host, &curves, &mut view, &unit_view()).0 == whole && view.shortfall().unwrap().is_whole());

    // The first seven are as they were, and nothing shows of the rest.
    curves.vertex_budget = needed * 3 / 4;
    let (image, _) = frame(&mut host, &curves, &mut view, &unit_view());
    assert_eq!(view.shortfall().map(|report| (report.over_budget, report.vertices_needed as usize)), Some((3, needed)));
    assert!((0..128 * 128).all(|at| image.0[at] == if at % 128 < 86 { whole.0[at] } else { [0; 4] }));

    (curves.vertex_budget, curves.bounds.max.x) = (needed, 99.0);
    assert!(
        frame(&mut host, &curves, &mut view, &unit_view()).0 == whole && view.shortfall().unwrap().outside_box == 2
    );

    curves.vertex_budget = 50_000;
    frame(&mut host, &curves, &mut view, &window(DVec2::new(8.0, 95.0), 1e-4));
    assert_eq!(view.shortfall().unwrap().inexact, 1);

    let lines = [[-2.0, -3.0], [-2.0, 1.0], [1.0, 2.0]]
        .map(|[from, to]| BSpline::line(dvec3(0.1, 0.1, from), dvec3(0.5, 0.1, to)).unwrap());
    let mut curves = device_curves(gpu(), &lines, &pixels(2.0), 100);
    assert!(frame(&mut host, &curves, &mut view, &pinhole(0.1)).0.ink() > 10.0);
    assert_eq!(view.shortfall().unwrap().clipped, 1);
    curves.points = buffer_of(gpu(), &[[f32::NAN, f32::INFINITY, 0.0, 0.0]; 6]);
    assert!(
        frame(&mut host, &curves, &mut view, &pinhole(0.1)).0.ink() == 0.0
            && view.shortfall().unwrap().outside_box == 3
    );
}

#[test]
fn a_buffer_that_cannot_hold_the_curves_is_refused() {
    let good = device_curves(gpu(), &[BSpline::line(DVec3::ZERO, DVec3::ONE).unwrap()], &pixels(1.0), 10);
    let changed = |change: fn(&mut DeviceCurves)| {
        let (mut curves, mut encoder) = (good.clone(), gpu().device.create_command_encoder(&Default::default()));
        change(&mut curves);
        plain_host().renderer.prepare_device_curves(&gpu().queue, &mut encoder, &curves, &mut View::new(), &unit_view())
    };
    let cause = |change| match changed(change) {
        Err(GpuError::Points(cause)) => cause,
        other => panic!("{other:?}"),
    };
    assert!(cause(|curves| curves.count = 2).contains("need 60 bytes of points, and the buffer has 32"));
    assert!(cause(|curves| curves.stride = 14).contains("multiples of 4"));
    assert!(cause(|curves| curves.bounds.min.x = f64::NAN).contains("box"));
    assert_eq!(changed(|curves| curves.count = 0).map(|info| info.batches), Ok(0));
}
