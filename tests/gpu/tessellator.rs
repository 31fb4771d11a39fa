//! The tessellator alone: its buffers, read back and measured.

use loftline::glam::{DMat4, DQuat, DVec3, UVec2, dvec3};
use loftline::scene::Style;
use loftline::spline::BSpline;
use loftline::{Camera, FlattenOptions, Lens, Method, Space, Tessellation, Tessellator, Vertex, VertexDetail};

use crate::curves::Random;
use crate::frame::{gpu, read_back, set_of};

fn mixed_curves(seed: u64) -> Vec<BSpline> {
    let mut random = Random(seed);
    let kinds = [(1, 1.0), (2, 3.0), (3, 1.0), (3, 1.0), (3, 12.0), (5, 1.0), (9, 4.0), (25, 2.0)];
    kinds.map(|(degree, spread)| random.spline(degree, DVec3::splat(60.0), spread)).to_vec()
}

fn head<T: bytemuck::Pod>(source: &loftline::wgpu::Buffer, count: usize) -> Vec<T> {
    let (bytes, encoder) = (count * size_of::<T>(), gpu().device.create_command_encoder(&Default::default()));
    read_back(gpu(), encoder, bytes, |encoder, buffer| {
        encoder.copy_buffer_to_buffer(source, 0, buffer, 0, bytes as u64)
    })
}

fn tessellate(
    tessellator: &mut Tessellator,
    curves: &[BSpline],
    space: &Space,
    options: &FlattenOptions,
) -> Vec<(Vertex, VertexDetail)> {
    let (style, mut output) = (Style::default(), Tessellation::new().with_details(true));
    let mut set = set_of(&curves.iter().map(|curve| (curve, &style)).collect::<Vec<_>>());
    let encoder = || gpu().device.create_command_encoder(&Default::default());
    let mut first = encoder();
    tessellator.prepare(&gpu().queue, &mut first, &mut set, &mut output, space, options).unwrap();
    gpu().queue.submit([first.finish()]);
    vertices_of(&output)
}

pub fn vertices_of(output: &Tessellation) -> Vec<(Vertex, VertexDetail)> {
    let batches = output.batches().flat_map(|batch| {
        let arguments: Vec<u32> = head(batch.indirect, 8);
        assert_eq!(arguments, [arguments[0], 1, 0, 0, 4, arguments[0], 0, 0]);
        head(batch.vertices, arguments[0] as usize).into_iter().zip(head(batch.details.unwrap(), arguments[0] as usize))
    });
    batches.collect()
}

/// The farthest that any curve, as `show` maps it, gets from its line, and the longest line.
pub fn worst(
    curves: &[BSpline],
    vertices: &[(Vertex, VertexDetail)],
    show: impl Fn(DVec3) -> DVec3,
    axes: DVec3,
) -> (f64, f64) {
    let (mut error, mut length) = (0.0, 0.0);
    for pair in vertices.windows(2).filter(|pair| pair[1].0.tag & Vertex::STARTS_RUN == 0) {
        let curve = &curves[(pair[1].0.tag >> Vertex::CURVE_SHIFT) as usize];
        let ([start, end], [from, to]) = (curve.domain(), [0, 1].map(|i| f64::from(pair[i].1.fraction)));
        let [a, b] = [0, 1].map(|i| DVec3::from(pair[i].0.position.map(f64::from)) * axes);
        for i in 1..16 {
            let point =
                show(curve.eval(start + (end - start) * (from + (to - from) * f64::from(i) / 16.0)).unwrap()) * axes;
            let along = ((point - a).dot(b - a) / (a.distance_squared(b) + 1e-300)).clamp(0.0, 1.0);
            error = point.distance(a.lerp(b, along)).max(error);
        }
        length = a.distance(b).max(length);
    }
    (error, length)
}

#[test]
fn in_model_space_it_agrees_with_the_cpu_and_is_deterministic() {
    let (curves, origin, tessellator) =
        (mixed_curves(1), dvec3(5.0, -3.0, 2.0), &mut Tessellator::new(&gpu().device).unwrap());
    for method in [Method::Adaptive, Method::Midpoint, Method::Uniform { steps: None }] {
        let options = FlattenOptions::new(0.05).with_method(method).with_keep(loftline::Keep::Knots);
        let vertices = tessellate(tessellator, &curves, &Space::Model { origin }, &options);
        assert_eq!(vertices, tessellate(tessellator, &curves, &Space::Model { origin }, &options));
        assert!(worst(&curves, &vertices, |point| point - origin, DVec3::ONE).0 <= 0.05, "{method:?}");
        let on_cpu: usize =
            loftline::flatten(&curves, &options).unwrap().iter().map(|polyline| polyline.points.len()).sum();
        assert!(
            (vertices.len() as f64 / on_cpu as f64 - 1.0).abs() < 0.1,
            "{method:?}: {} against {on_cpu}",
            vertices.len()
        );
    }
}

#[test]
fn on_screen_the_promise_holds_in_pixels_after_projection() {
    let (viewport, tessellator) = (UVec2::new(900, 600), &mut Tessellator::new(&gpu().device).unwrap());
    for seed in 0..24 {
        // From outside the scene to deep within it, where curves cross the near plane and pass behind the eye.
        let (curves, mut random, mut camera) = (mixed_curves(seed), Random(seed), Camera::default());
        camera.target = curves[2].eval(curves[2].knots().values()[5]).unwrap();
        camera.orientation = DQuat::from_scaled_axis(random.walk(1, DVec3::splat(2.0))[0]);
        camera.height = 10f64.powf(random.between(1.0, 2.7));
        camera.lens =
            if seed % 4 == 0 { Lens::Orthographic } else { Lens::Perspective { fov: random.between(0.3, 2.2) } };
        let clip_from_model: DMat4 =
            camera.clip_from_model(1.5, curves.iter().map(BSpline::bounds).reduce(|a, b| a.union(b)));
        let options = FlattenOptions::new(0.25).with_max_length((seed % 3 == 0).then_some(20.0));
        let vertices = tessellate(tessellator, &curves, &Space::Screen { clip_from_model, viewport }, &options);
        let show = |point| clip_from_model.project_point3(point) * dvec3(450.0, 300.0, 0.0);
        let (error, length) = worst(&curves, &vertices, show, dvec3(1.0, 1.0, 0.0));
        assert!(
            vertices.len() > 10 && error <= 0.25 && length <= options.max_length.unwrap_or(1e9),
            "seed {seed}: {error}, {length}"
        );
    }
}

#[test]
fn nothing_in_view_is_left_out_at_any_zoom_or_weights() {
    let (viewport, tessellator) = (UVec2::new(900, 600), &mut Tessellator::new(&gpu().device).unwrap());
    for seed in 0..300 {
        let (mut random, mut camera) = (Random(seed), Camera::default());
        let spread = [1.0, 10.0, 1e4, 1e8][seed as usize % 4];
        let curve = random.spline([1, 2, 3, 3, 5, 12, 25][seed as usize % 7], DVec3::splat(60.0), spread);
        let [start, end] = curve.domain();
        let aim = random.between(start, end);
        camera.target = curve.eval(aim).unwrap();
        camera.orientation = DQuat::from_scaled_axis(random.walk(1, DVec3::splat(2.0))[0]);
        (camera.height, camera.reversed_depth) = (10f64.powf(random.between(-7.0, 3.0)), seed % 2 == 0);
        if seed % 5 != 0 {
            camera.lens = Lens::Perspective { fov: random.between(0.01, 3.0) };
        }
        let clip_from_model = camera.clip_from_model(1.5, Some(curve.bounds()));
        let (space, options) = (Space::Screen { clip_from_model, viewport }, FlattenOptions::new(0.25));
        let vertices = tessellate(tessellator, std::slice::from_ref(&curve), &space, &options);
        assert!(vertices.len() < 5000, "seed {seed}: {} vertices", vertices.len());
        let lines = vertices.windows(2).filter(|pair| pair[1].0.tag & Vertex::STARTS_RUN == 0);
        let lines: Vec<_> =
            lines.map(|pair| [0, 1].map(|i| DVec3::from(pair[i].0.position.map(f64::from)).truncate())).collect();
        for _ in 0..600 {
            let t = (aim + random.between(-1.0, 1.0) * 10f64.powf(random.between(-10.0, 1.0))).clamp(start, end);
            let clip = clip_from_model * curve.eval(t).unwrap().extend(1.0);
            if clip.x.abs().max(clip.y.abs()) < clip.w && (0.0..clip.w).contains(&clip.z) {
                let point = clip.truncate().truncate() / clip.w * viewport.as_dvec2() / 2.0;
                let distances = lines.iter().map(|&[a, b]| {
                    point.distance(
                        a.lerp(b, ((point - a).dot(b - a) / (a.distance_squared(b) + 1e-300)).clamp(0.0, 1.0)),
                    )
                });
                let error = distances.fold(f64::INFINITY, f64::min);
                assert!(error <= 0.25, "seed {seed}: {error} pixels off at {t}");
            }
        }
    }
}

#[test]
fn fixed_steps_stay_put_on_screen() {
    let (curves, tessellator) = (mixed_curves(2), &mut Tessellator::new(&gpu().device).unwrap());
    let mut camera = Camera::default();
    let bounds = curves.iter().map(BSpline::bounds).reduce(|a, b| a.union(b));
    camera.fit(bounds.unwrap(), 1.0);
    let space = Space::Screen { clip_from_model: camera.clip_from_model(1.0, bounds), viewport: UVec2::splat(500) };
    let vertices = tessellate(
        tessellator,
        &curves,
        &space,
        &FlattenOptions::new(0.25).with_method(Method::Uniform { steps: Some(100) }),
    );
    assert_eq!(vertices.len(), curves.len() * (5 * 100 + 1));
}

#[test]
fn a_set_larger_than_one_storage_binding_is_whole() {
    // At 96 bytes a line, these fill more than one page of records.
    let count = 1_100_000;
    let zigzag =
        BSpline::polyline((0..=count).map(|i| dvec3(f64::from(i % 1000), f64::from(i / 1000), 0.0)).collect(), false)
            .unwrap();
    let space = Space::Model { origin: DVec3::ZERO };
    let vertices = tessellate(
        &mut Tessellator::new(&gpu().device).unwrap(),
        std::slice::from_ref(&zigzag),
        &space,
        &FlattenOptions::new(0.5),
    );
    let ends: Vec<_> = vertices.iter().filter(|(vertex, _)| vertex.tag & Vertex::STARTS_RUN == 0).collect();
    assert_eq!(ends.len(), count as usize);
    assert!(
        ends.iter()
            .zip(&zigzag.points()[1..])
            .all(|((vertex, _), point)| point.distance(vertex.position.map(f64::from).into()) < 1e-3)
    );
}

#[test]
fn more_geometry_than_one_storage_binding_holds_is_dealt_out_to_batches() {
    // At 32 bytes a vertex, 128 MiB hold 4.2 million.
    let (count, steps) = (4300, 1000);
    let mut set = loftline::CurveSet::new();
    for y in (0..count).map(f64::from) {
        let arch = BSpline::bezier(vec![dvec3(0.0, y, 0.0), dvec3(1.0, y + 1.0, 0.0), dvec3(2.0, y, 0.0)]).unwrap();
        set.insert(&arch, &Style::default()).unwrap();
    }
    let mut output = Tessellation::new().with_geometry(Some(DVec3::ZERO));
    let options = FlattenOptions::new(0.5).with_method(Method::Uniform { steps: Some(steps) });
    let (space, mut encoder) =
        (Space::Model { origin: DVec3::ZERO }, gpu().device.create_command_encoder(&Default::default()));
    let tessellator = &mut Tessellator::new(&gpu().device).unwrap();
    tessellator.prepare(&gpu().queue, &mut encoder, &mut set, &mut output, &space, &options).unwrap();
    gpu().queue.submit([encoder.finish()]);
    assert_eq!(output.batches().map(|batch| head::<u32>(batch.indirect, 1)[0]).sum::<u32>(), count * (steps + 1));
}

#[test]
fn every_vertex_can_have_its_place_and_tangent_in_model_space() {
    use loftline::glam::{DAffine3, Vec4};
    let (curves, origin) = (mixed_curves(3)[1..].to_vec(), dvec3(1e6, 20.0, 0.0));
    let map = DAffine3::from_scale_rotation_translation(dvec3(1.0, 2.0, -0.5), DQuat::from_rotation_x(0.6), origin);
    let mut set = loftline::CurveSet::new();
    let (object, _) =
        set.insert_object(&Vec::from_iter(curves.iter().cloned().map(loftline::scene::Curve::from))).unwrap();
    set.place(object, loftline::Placement::new(map)).unwrap();
    let aim = map.transform_point3(curves[2].eval(curves[2].knots().values()[5] + 0.1).unwrap());
    let screen = |distance: f64, lens| {
        let mut camera = Camera::look_at(aim + DVec3::ONE * distance, aim, DVec3::Z, 1.0).unwrap();
        camera.lens = if lens { camera.lens } else { Lens::Orthographic };
        Space::Screen { clip_from_model: camera.clip_from_model(1.0, set.bounds()), viewport: UVec2::splat(500) }
    };
    let tessellator = &mut Tessellator::new(&gpu().device).unwrap();
    for space in [Space::Model { origin }, screen(400.0, true), screen(400.0, false), screen(0.01, true)] {
        let mut output = Tessellation::new().with_details(true).with_geometry(Some(origin));
        let mut encoder = gpu().device.create_command_encoder(&Default::default());
        tessellator
            .prepare(&gpu().queue, &mut encoder, &mut set, &mut output, &space, &FlattenOptions::new(0.25))
            .unwrap();
        gpu().queue.submit([encoder.finish()]);
        let batch = output.batches().next().unwrap();
        let count = head::<u32>(batch.indirect, 1)[0] as usize;
        let (vertices, details) =
            (head::<Vertex>(batch.vertices, count), head::<VertexDetail>(batch.details.unwrap(), count));
        for ((vertex, detail), found) in
            vertices.iter().zip(details).zip(head::<loftline::VertexGeometry>(batch.geometry.unwrap(), count))
        {
            let curve = &curves[(vertex.tag >> Vertex::CURVE_SHIFT) as usize];
            let [start, end] = curve.domain();
            let at = |step: f64| {
                map.transform_point3(
                    curve.eval((start + (end - start) * f64::from(detail.fraction) + step).clamp(start, end)).unwrap(),
                )
            };
            let [position, tangent] =
                [found.position, found.tangent].map(|vector| Vec4::from(vector).truncate().as_dvec3());
            assert!(position.distance(at(0.0) - origin) < 2e-3, "{space:?}: {position} is not {}", at(0.0) - origin);
            assert!(tangent.distance((at(1e-4) - at(-1e-4)).normalize()) < 2e-3, "{space:?}: {tangent}");
        }
        assert!(count >= 2);
    }
}
