//! The same curves through a frame's planner, which culls, clips and refines where an export does not.

use std::sync::{LazyLock, Mutex, PoisonError};

use loftline::glam::{DMat4, DQuat, DVec2, DVec3, UVec2, Vec3};
use loftline::scene::Style;
use loftline::spline::BSpline;
use loftline::{Camera, CurveSet, FlattenOptions, Gpu, Lens, Space, Tessellation, Tessellator, Vertex, wgpu};

const VIEWPORT: UVec2 = UVec2::new(800, 600);
const PIXELS: f64 = 0.25;

static DEVICE: LazyLock<(Gpu, Mutex<Tessellator>)> = LazyLock::new(|| {
    let gpu = Gpu::new().expect("these tests need an adapter");
    let tessellator = Mutex::new(Tessellator::new(&gpu.device).unwrap());
    (gpu, tessellator)
});

/// Asserts the promise on screen, from above and in perspective, at the zoom at which the tolerance of `options` is a
/// quarter of a pixel. Whatever of a curve is in the window must be that near to one of its own lines.
pub fn assert_promise_in_frames(curves: &[BSpline], options: &FlattenOptions) {
    let mut set = CurveSet::new();
    curves.iter().for_each(|curve| _ = set.insert(curve, &Style::default()).unwrap());
    let bounds = set.bounds().unwrap();
    let mut camera = Camera::default();
    let middle = &curves[curves.len() / 2];
    camera.target = middle.eval(middle.domain()[0].midpoint(middle.domain()[1])).unwrap();
    // A camera cannot go closer than f64 resolves its target, nor is there a point in going farther than the whole.
    let pixel = (options.tolerance / PIXELS).min(bounds.size().length() / 50.0);
    let is_flat = bounds.size().z == 0.0;
    let resolved = if is_flat { camera.target.with_z(0.0) } else { camera.target }.abs().max_element() * 1e-12;
    camera.height = pixel.max(resolved) * f64::from(VIEWPORT.y);
    let mut slanted = camera;
    (slanted.lens, slanted.orientation) = (Lens::Perspective { fov: 0.9 }, DQuat::from_rotation_x(0.8));
    let cameras = [Some(camera), (camera.target.length() * 1e-12 < pixel).then_some(slanted)];
    for camera in cameras.into_iter().flatten() {
        let clip_from_model = camera.clip_from_model(4.0 / 3.0, Some(bounds));
        let max_length = options.max_length.map(|length| (length / pixel).max(0.5));
        let on_screen = FlattenOptions::new(PIXELS).with_max_length(max_length).with_method(options.method);
        let lines = lines_of(&mut set, clip_from_model, &on_screen);
        let context = format!("{:?}, {on_screen:?}", camera.lens);
        let shown: usize =
            curves.iter().zip(&lines).map(|(curve, lines)| check(curve, lines, clip_from_model, &context)).sum();
        assert!(shown > 0, "{context}: nothing is in view");
        let longest = lines.iter().flatten().map(|[a, b]| a.distance(*b)).fold(0.0, f64::max);
        assert!(longest <= max_length.unwrap_or(f64::INFINITY) + 2e-3, "{context}: a line of {longest} pixels");
    }
}

/// Returns how many of its samples were in view.
fn check(curve: &BSpline, lines: &[[DVec2; 2]], clip_from_model: DMat4, context: &str) -> usize {
    // Samples crowd towards the knots, where heavy weights hide the travel.
    let near_ends = [1e-9, 1e-6, 1e-3].into_iter().flat_map(|share| [share, 1.0 - share]);
    let shares: Vec<f64> = (0..=16).map(|i| f64::from(i) / 16.0).chain(near_ends).collect();
    let (knots, spans) = (curve.knots().values(), curve.knots().spans().count());
    let in_span = |span: usize| shares.iter().map(move |share| knots[span] + (knots[span + 1] - knots[span]) * share);
    let every = spans.div_ceil(40);
    let middle = curve.domain()[0].midpoint(curve.domain()[1]);
    let mut shown = 0;
    for parameter in curve.knots().spans().step_by(every).flat_map(in_span).chain([middle]) {
        let clip = clip_from_model * curve.eval(parameter.min(curve.domain()[1])).unwrap().extend(1.0);
        if clip.x.abs().max(clip.y.abs()) < clip.w && (0.0..clip.w).contains(&clip.z) {
            let point = DVec2::new(clip.x, clip.y) / clip.w * VIEWPORT.as_dvec2() / 2.0;
            let distances = lines.iter().map(|&[a, b]| {
                point.distance(a.lerp(b, ((point - a).dot(b - a) / (a.distance_squared(b) + 1e-300)).clamp(0.0, 1.0)))
            });
            let error = distances.fold(f64::INFINITY, f64::min);
            assert!(error <= PIXELS, "{context}: {error} pixels off at {parameter} of {curve:?}");
            shown += 1;
        }
    }
    shown
}

/// Each curve's lines, in pixels from the centre.
fn lines_of(set: &mut CurveSet, clip_from_model: DMat4, options: &FlattenOptions) -> Vec<Vec<[DVec2; 2]>> {
    let (gpu, mut output) = (&DEVICE.0, Tessellation::new());
    let (space, mut encoder) =
        (Space::Screen { clip_from_model, viewport: VIEWPORT }, gpu.device.create_command_encoder(&Default::default()));
    let mut tessellator = DEVICE.1.lock().unwrap_or_else(PoisonError::into_inner);
    tessellator.prepare(&gpu.queue, &mut encoder, set, &mut output, &space, options).unwrap();
    gpu.queue.submit([encoder.finish()]);
    let mut lines = vec![Vec::new(); set.len()];
    for batch in output.batches() {
        let vertices: Vec<Vertex> = read(gpu, batch.vertices, read::<u32>(gpu, batch.indirect, 1)[0] as usize);
        for pair in vertices.windows(2).filter(|pair| pair[1].tag & Vertex::STARTS_RUN == 0) {
            let ends = [0, 1].map(|end| DVec3::from(Vec3::from(pair[end].position)).truncate());
            lines[(pair[1].tag >> Vertex::CURVE_SHIFT) as usize].push(ends);
        }
    }
    lines
}

fn read<T: bytemuck::Pod + Send>(gpu: &Gpu, source: &wgpu::Buffer, count: usize) -> Vec<T> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let bytes = source.slice(..(count.max(1) * size_of::<T>()) as u64);
    wgpu::util::DownloadBuffer::read_buffer(&gpu.device, &gpu.queue, &bytes, move |result| {
        sender
            .send(result.unwrap().chunks_exact(size_of::<T>()).take(count).map(bytemuck::pod_read_unaligned).collect())
            .unwrap();
    });
    gpu.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    receiver.recv().unwrap()
}
