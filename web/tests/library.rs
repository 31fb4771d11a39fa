//! The library's async forms and its device errors, in a browser. `library.test.js` calls each check.
//!
//! On a desktop the blocking forms are these same futures, and `tests/gpu` covers them.

fn main() {}

#[cfg(target_family = "wasm")]
mod checks {
    use anyhow::{Result, bail, ensure};
    use loftline::glam::{DVec3, UVec2};
    use loftline::scene::{Color, Style, Width};
    use loftline::spline::BSpline;
    use loftline::surface::BSplineSurface;
    use loftline::{
        Camera, CurveSet, DeviceCurves, FlattenOptions, Gpu, GpuError, Layer, Method, Renderer, Target, View,
        ViewSettings, wgpu,
    };
    use wasm_bindgen::prelude::*;

    const RADIUS: f64 = 10.0;
    const TOLERANCE: f64 = 0.01;

    #[wasm_bindgen]
    pub async fn check(name: String) -> Result<(), JsError> {
        let run = async {
            let gpu = Gpu::new_async().await?;
            match &name[..] {
                "blocking" => blocking_is_refused(&gpu),
                "flatten" => flatten(&gpu).await,
                "mesh" => mesh(&gpu).await,
                "picture" => picture(&gpu).await,
                "fault" => late_fault(&gpu).await,
                "loss" => lost_device(&gpu).await,
                "counts" => counts_after_loss(&gpu).await,
                _ => bail!("there is no such check"),
            }
        };
        run.await.map_err(|error| JsError::new(&format!("{error:#}")))
    }

    fn circle() -> Result<BSpline> {
        Ok(BSpline::circle(DVec3::ZERO, RADIUS)?)
    }

    /// The circle, 4 pixels wide and 40 in radius, in the middle of 100 by 100.
    fn scene() -> Result<(CurveSet, ViewSettings)> {
        let (mut curves, mut camera) = (CurveSet::new(), Camera::default());
        curves.insert(&circle()?, &Style::default().with_width(Width::Pixels(4.0)).with_color(Color::rgb(0, 0, 0)))?;
        camera.height = 2.5 * RADIUS;
        let settings = ViewSettings::new(camera.clip_from_model(1.0, curves.bounds()), UVec2::splat(100));
        Ok((curves, settings))
    }

    fn blocking_is_refused(gpu: &Gpu) -> Result<()> {
        let flattened = gpu.flatten(&[circle()?], &FlattenOptions::new(TOLERANCE));
        for error in [Gpu::new().err(), flattened.err()] {
            ensure!(matches!(&error, Some(GpuError::Unsupported(cause)) if cause.contains("_async")), "{error:?}");
        }
        Ok(())
    }

    /// On the device and on WebAssembly's SIMD, against the circle's own equation.
    async fn flatten(gpu: &Gpu) -> Result<()> {
        let fewest = std::f64::consts::PI / (1.0 - TOLERANCE / RADIUS).acos();
        for (method, most) in [(Method::Adaptive, 1.15 * fewest), (Method::Midpoint, 2.5 * fewest)] {
            let (curves, options) = ([circle()?], FlattenOptions::new(TOLERANCE).with_method(method));
            for polylines in [gpu.flatten_async(&curves, &options).await?, loftline::flatten(&curves, &options)?] {
                let points = &polylines[0].points;
                ensure!((fewest..most).contains(&(points.len() as f64)), "{} points", points.len());
                ensure!(points.iter().all(|point| (point.length() - RADIUS).abs() < 1e-12), "a vertex is off");
                let is_near = |line: &[DVec3]| line[0].midpoint(line[1]).length() >= RADIUS - TOLERANCE;
                ensure!(points.windows(2).all(is_near), "a line sags too far");
            }
        }
        Ok(())
    }

    async fn mesh(gpu: &Gpu) -> Result<()> {
        let ball = gpu.mesh_async(&[BSplineSurface::sphere(DVec3::ZERO, RADIUS)?], 0.05).await?;
        ensure!(ball.border_edges == 0 && ball.triangles.len() > 100, "the ball is not whole");
        ensure!(ball.corners().all(|[a, b, c]| ((a + b + c) / 3.0).length() >= RADIUS - 0.05), "a triangle sags");
        Ok(())
    }

    /// The ink is the ring's area, on the device and on the CPU.
    async fn picture(gpu: &Gpu) -> Result<()> {
        let (mut curves, settings) = scene()?;
        let layers = &mut [Layer::Curves(&mut curves)];
        let on_device = gpu.draw_picture_async(layers, &settings, Color::TRANSPARENT).await?;
        for picture in [on_device, loftline::draw_picture(layers, &settings, Color::TRANSPARENT)?] {
            let ink: f64 = picture.rgba.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum();
            ensure!((ink / (std::f64::consts::TAU * 40.0 * 4.0) - 1.0).abs() < 0.02, "{ink} pixels of ink");
        }
        Ok(())
    }

    /// A buffer of another device is a fault that only the browser can see.
    async fn late_fault(gpu: &Gpu) -> Result<()> {
        let (usage, size) = (wgpu::BufferUsages::STORAGE, 256);
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let foreign = Gpu::new_async().await?.device.create_buffer(&descriptor);
        let line = BSpline::line(DVec3::ZERO, DVec3::X)?;
        let faulty = DeviceCurves::new(&foreign, 1, &line, &Style::default(), line.bounds(), 100)?;
        let (mut curves, settings) = scene()?;
        let (settings, mut view) = (settings.with_line_count(true), View::new());
        let mut renderer = Renderer::new(&gpu.device, Target::new(wgpu::TextureFormat::Rgba8Unorm))?;
        let encoder = || gpu.device.create_command_encoder(&Default::default());

        for is_asked in [true, false] {
            renderer.prepare_device_curves(&gpu.queue, &mut encoder(), &faulty, &mut View::new(), &settings)?;
            let verdict = if is_asked {
                renderer.check_async().await
            } else {
                // Any wait for the device lets the answer arrive.
                flatten(gpu).await?;
                renderer.prepare(&gpu.queue, &mut encoder(), &mut curves, &mut view, &settings).map(drop)
            };
            ensure!(matches!(verdict, Err(GpuError::Refused(_))), "the fault came back as {verdict:?}");
        }

        let mut encoder = encoder();
        renderer.prepare(&gpu.queue, &mut encoder, &mut curves, &mut view, &settings)?;
        gpu.queue.submit([encoder.finish()]);
        renderer.check_async().await?;
        flatten(gpu).await?;
        ensure!(view.line_count().is_some_and(|lines| lines >= 28), "{:?} lines afterwards", view.line_count());
        Ok(())
    }

    async fn lost_device(gpu: &Gpu) -> Result<()> {
        let ((mut curves, settings), mut view) = (scene()?, View::new());
        let mut renderer = Renderer::new(&gpu.device, Target::new(wgpu::TextureFormat::Rgba8Unorm))?;
        gpu.device.destroy();
        let flattened = gpu.flatten_async(&[circle()?], &FlattenOptions::new(TOLERANCE)).await;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let prepared = renderer.prepare(&gpu.queue, &mut encoder, &mut curves, &mut view, &settings);
        for error in [flattened.err(), prepared.err(), renderer.check_async().await.err()] {
            ensure!(error == Some(GpuError::DeviceLost), "the loss came back as {error:?}");
        }
        Ok(())
    }

    /// The browser takes a mapped buffer's memory away with the device, whether or not it was read before.
    async fn counts_after_loss(gpu: &Gpu) -> Result<()> {
        let (mut curves, settings) = scene()?;
        let (settings, mut views) = (settings.with_line_count(true), [View::new(), View::new()]);
        let mut renderer = Renderer::new(&gpu.device, Target::new(wgpu::TextureFormat::Rgba8Unorm))?;
        for view in &mut views {
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            renderer.prepare(&gpu.queue, &mut encoder, &mut curves, view, &settings)?;
            gpu.queue.submit([encoder.finish()]);
        }
        flatten(gpu).await?;
        let [read, unread] = &views;
        let counts = |view: &View| [view.line_count(), view.strip_vertex_count()];
        let before = counts(read);
        ensure!(before.iter().all(Option::is_some), "{before:?} before the loss");
        gpu.device.destroy();
        ensure!(counts(read) == before, "{:?} after {before:?}", counts(read));
        ensure!(counts(unread) == [None; 2], "{:?} from a lost device", counts(unread));
        Ok(())
    }
}
