//! What a frame of curves costs the host. That bounds the frame on a fast device, and holds on any adapter.

use std::hint::black_box;

use anyhow::Result;
use loftline::glam::{DAffine3, DVec3, dvec2};
use loftline::scene::{Color, Curve, Style, Width};
use loftline::spline::BSpline;
use loftline::wgpu::util::DeviceExt;
use loftline::{CurveSet, DeviceCurves, FrameInfo, Placement, Renderer, View, ViewSettings, wgpu};
use serde::Serialize;

use super::canvas::Canvas;
use super::large::{self, BOUNDS, ROAD_SPANS, from_above, orbit};
use super::rig::Rig;

/// Frames that compile pipelines and grow buffers, and so do not count.
const WARM_UP: usize = 2;

/// The segments of an object that is placed many times.
const OBJECT_SEGMENTS: usize = 100;

/// One kind of frame. Times are medians over the rounds, in milliseconds.
#[derive(Serialize)]
pub struct HostCost {
    pub frame: &'static str,
    pub segments: usize,
    /// The edits, `prepare`, and finishing the encoder.
    pub host_ms: f64,
    pub worst_host_ms: f64,
    pub bytes_uploaded: usize,
    pub dispatches: usize,
    /// From the submission until the uploads and compute passes are done. Nothing is drawn.
    pub device_ms: f64,
}

struct Rows<'a> {
    canvas: Canvas<'a>,
    rig: &'a Rig,
    /// Of the scene that is being measured.
    segments: usize,
    rows: Vec<HostCost>,
}

/// What a frame is given to prepare with.
type Frame<'a> = (&'a mut Renderer, &'a wgpu::Queue, &'a mut wgpu::CommandEncoder, &'a mut View);

impl Rows<'_> {
    /// Measures `work`, which is given the number of the frame so that none is like the one before.
    async fn add(
        &mut self,
        frame: &'static str,
        mut work: impl FnMut(Frame<'_>, usize) -> Result<FrameInfo>,
    ) -> Result<()> {
        let (mut view, mut index) = (View::new(), 0);
        let mut round = async || {
            let done = self
                .canvas
                .on_host_and_device(|renderer, queue, encoder| work((renderer, queue, encoder, &mut view), index));
            done.await.inspect(|_| index += 1)
        };
        for _ in 0..WARM_UP {
            round().await?;
        }
        let (mut info, mut times) = (FrameInfo::default(), [Vec::new(), Vec::new()]);
        for _ in 0..self.rig.rounds {
            let (last, both) = self.rig.at_full_clock(&mut round).await?;
            info = last;
            times.iter_mut().zip(both).for_each(|(times, ms)| times.push(ms));
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        let [host_ms, device_ms] = times.each_ref().map(|times| times[times.len() / 2]);
        let (segments, worst_host_ms) = (self.segments, times[0][times[0].len() - 1]);
        let FrameInfo { uploaded_bytes: bytes_uploaded, dispatches, .. } = info;
        self.rows.push(HostCost { frame, segments, host_ms, worst_host_ms, bytes_uploaded, dispatches, device_ms });
        Ok(())
    }

    /// The same for a frame of `set` after `edit`, which also gives the view.
    async fn add_edit(
        &mut self,
        frame: &'static str,
        set: &mut CurveSet,
        mut edit: impl FnMut(&mut CurveSet, usize) -> Result<ViewSettings>,
    ) -> Result<()> {
        self.add(frame, |(renderer, queue, encoder, view), index| {
            let settings = edit(set, index)?;
            Ok(renderer.prepare(queue, encoder, set, view, &settings)?)
        })
        .await
    }
}

/// Measures scenes of about `segments` each.
pub async fn measure(rig: &Rig, segments: usize) -> Result<Vec<HostCost>> {
    let mut rows = Rows { canvas: Canvas::with_depth(&rig.gpu)?, rig, segments, rows: Vec::new() };
    let style = Style::default().with_width(Width::Pixels(1.0));
    strands(&mut rows, &style).await?;
    let dashed = style.clone().with_dash([6.0, 4.0]);
    rows.add_edit("dashed strands, orbit", &mut large::set_of(segments, large::strand, &dashed)?.0, |_, at| {
        Ok(orbit(at))
    })
    .await?;
    let mut set = large::set_of(segments.div_ceil(ROAD_SPANS), large::road, &style)?.0;
    rows.add_edit("roads, pan and zoom", &mut set, |_, at| Ok(from_above(1.0, at))).await?;
    rows.add_edit("roads, at 100 times", &mut set, |_, at| Ok(from_above(100.0, at))).await?;
    set = large::set_of(segments, large::edge, &style)?.0;
    rows.add_edit("graph edges, at 10 times", &mut set, |_, at| Ok(from_above(10.0, at))).await?;
    drop(set);
    instances(&mut rows, &style).await?;
    on_the_device(&mut rows, &style).await?;
    rows.segments = segments.div_ceil(10);
    animated(&mut rows, &style).await?;
    Ok(rows.rows)
}

async fn strands(rows: &mut Rows<'_>, style: &Style) -> Result<()> {
    let ((mut set, ids), still) = (large::set_of(rows.segments, large::strand, style)?, orbit(0));
    let scattered = |at: usize| at * 104_729 % ids.len();
    rows.add_edit("strands, orbit", &mut set, |_, at| Ok(orbit(at))).await?;
    for (frame, count) in [("strands, one replaced", 1), ("strands, 4,200 replaced", 4200)] {
        rows.add_edit(frame, &mut set, |set, at| {
            let replace = |edit| {
                Ok(set.replace(ids[scattered(at + edit)], &large::strand(scattered(at + edit))?.reversed(), style)?)
            };
            (0..count).try_for_each(replace).map(|()| still)
        })
        .await?;
    }
    rows.add_edit("strands, one recoloured", &mut set, |set, at| {
        Ok(set.set_color(ids[scattered(at)], Color::rgb(200, 0, 0)).map(|()| still)?)
    })
    .await?;
    let pixel = |at: usize| dvec2(800.0 + 20.0 * (at % 16) as f64, 540.0);
    rows.add("strands, pick", |_, at| Ok((black_box(set.pick(&still, pixel(at), 4.0)), FrameInfo::default()).1))
        .await?;
    rows.add("strands, pick as drawn", |_, at| {
        Ok((black_box(set.pick_drawn(&still, pixel(at))), FrameInfo::default()).1)
    })
    .await
}

async fn instances(rows: &mut Rows<'_>, style: &Style) -> Result<()> {
    let strand = |index| Ok(Curve::from(large::strand(index)?).with_style(style.clone()));
    let (mut set, tuft) = (CurveSet::new(), (0..OBJECT_SEGMENTS).map(strand).collect::<Result<Vec<_>>>()?);
    // Each is an object of its own, which is harder on the cache than one that is placed many times.
    let mut place = |_| set.insert_object(&tuft).and_then(|(object, _)| set.place(object, Placement::default()));
    let placed = (0..rows.segments.div_ceil(OBJECT_SEGMENTS)).map(&mut place).collect::<Result<Vec<_>, _>>()?;
    let roots: Vec<DVec3> = (0..placed.len()).map(|index| large::strand_points(index, 0.0)[0]).collect();
    rows.add_edit("objects of 100, all moved", &mut set, |set, at| {
        let turned = DAffine3::from_rotation_z(0.1 * at as f64) * DAffine3::from_scale(DVec3::splat(0.05));
        for (&instance, &translation) in placed.iter().zip(&roots) {
            set.set_placement(instance, Placement::new(DAffine3 { translation, ..turned }))?;
        }
        Ok(orbit(0))
    })
    .await
}

async fn on_the_device(rows: &mut Rows<'_>, style: &Style) -> Result<()> {
    // Their points must fit one storage binding.
    rows.segments = rows.segments.min(2_000_000);
    let points = (0..rows.segments).flat_map(|index| large::strand_points(index, 0.0));
    let points: Vec<[f32; 4]> = points.map(|point| point.as_vec3().extend(0.0).to_array()).collect();
    let (contents, usage) = (bytemuck::cast_slice(&points), wgpu::BufferUsages::STORAGE);
    let buffer =
        rows.rig.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage });
    let curves = DeviceCurves::new(&buffer, rows.segments, &large::strand(0)?, style, BOUNDS, 12 * rows.segments)?;
    rows.add("strands in your buffer", |(renderer, queue, encoder, view), at| {
        Ok(renderer.prepare_device_curves(queue, encoder, &curves, view, &orbit(at))?)
    })
    .await
}

/// Every strand moves in every frame. Working out the points is the caller's business, and is not timed.
async fn animated(rows: &mut Rows<'_>, style: &Style) -> Result<()> {
    let ((mut set, ids), like) = (large::set_of(rows.segments, large::strand, style)?, large::strand(0)?);
    let poses =
        [0.0, 0.3].map(|time| Vec::from_iter((0..ids.len()).flat_map(|index| large::strand_points(index, time))));
    rows.add_edit("all points set at once", &mut set, |set, at| {
        Ok(set.set_points(&ids, &like, &poses[at % 2]).map(|()| orbit(0))?)
    })
    .await?;
    rows.add_edit("all replaced one by one", &mut set, |set, at| {
        for (&id, points) in ids.iter().zip(poses[at % 2].chunks(4)) {
            set.replace(id, &BSpline::bezier(points.to_vec())?, style)?;
        }
        Ok(orbit(0))
    })
    .await
}
