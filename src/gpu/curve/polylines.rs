//! The buffers that one request's polylines are made in.

use glam::DVec3;

use super::conversion::{CONVERT, Conversion};
use super::kernels::{Features, Step};
use super::passes::{BatchPasses, BatchSetup};
use super::tally::Tally;
use super::{DeviceCurves, FrameInfo};
use crate::encode::curve::{Plan, PlanSettings, Strokes};
use crate::gpu::device::Device;
use crate::gpu::device::prefix_sum::PrefixSum;
use crate::gpu::{CurveSet, GpuError};
use crate::spline::Bounds;
use crate::tessellate::{FlattenOptions, Method};
use crate::view::ViewBudget;

/// Where the curves come from.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// A set that has just been uploaded.
    Set(&'a CurveSet),
    Device(&'a DeviceCurves),
}

impl Source<'_> {
    pub fn bounds(self) -> Result<Option<Bounds>, GpuError> {
        match self {
            Self::Set(set) => Ok(set.bounds()),
            Self::Device(curves) => curves.validate().map(|()| Some(curves.bounds)),
        }
    }
}

/// One flattening.
pub(crate) struct FlattenRequest<'a> {
    pub view: &'a ViewBudget,
    pub options: &'a FlattenOptions,
    pub measures_depth: bool,
    /// `None` if the polylines are not for the renderer.
    pub strokes: Option<Strokes>,
    pub wants_details: bool,
    /// The origin of the vertices' places in model space, if they get them.
    pub geometry_origin: Option<DVec3>,
    pub counts_lines: bool,
}

#[derive(Default)]
pub(crate) struct Polylines {
    pub plan: Plan,
    pub passes: Vec<BatchPasses>,
    /// If the curves' points are on the device.
    conversion: Option<Conversion>,
    pub tally: Option<Tally>,
    pub counts_lines: bool,
}

impl Polylines {
    /// Compiles every pass that a renderer can call for with `method`.
    pub fn compile_ahead(device: &mut Device, method: Method) {
        PrefixSum::compile_ahead(device);
        device.compute_pipeline(&CONVERT, &[]);
        for step in Features::all(method).flat_map(|features| features.steps()) {
            if let Step::Run(kernel, constants, _) = step {
                device.compute_pipeline(kernel, &constants);
            }
        }
    }

    /// Plans the host's share of the work, and readies everything that [`record`](Self::record) uses.
    pub fn stage(
        &mut self,
        device: &mut Device,
        queue: &wgpu::Queue,
        source: Source<'_>,
        request: &FlattenRequest<'_>,
    ) -> Result<FrameInfo, GpuError> {
        let (settings, mut info) = (&request.settings(device.memory_limit)?, FrameInfo::default());
        let too_large = |_| request.options.too_many_vertices();
        let tally = &self.tally.get_or_insert_with(|| Tally::new(device)).buffer;
        let (pages, extras) = match source {
            Source::Set(set) => {
                self.conversion = None;
                self.plan.make(&set.store, settings).map_err(too_large)?;
                info.segment_bytes = set.resident().bytes();
                (&set.resident().pages, set.resident().extras())
            }
            Source::Device(_) if !settings.projection.suits_f32() => {
                return Err(GpuError::View("it is beyond the range of f32, which curves on the device cannot leave"));
            }
            Source::Device(curves) => {
                let (all, budget) = ((&*curves.template, curves.count), (curves.bounds, curves.vertex_budget));
                let each = self.plan.make_within_budget(all, budget, settings).map_err(too_large)?;
                let conversion = self.conversion.get_or_insert_with(|| Conversion::new(device));
                info.uploaded_bytes = conversion.stage(device, queue, (curves, each), tally)?;
                (info.dispatches, info.segment_bytes) = (conversion.passes.len(), conversion.bytes());
                (&conversion.pages, &*conversion.extras)
            }
        };

        let (batches, counts_lines) = (self.plan.batches(), request.counts_lines);
        (info.refined_segments, info.batches, info.has_grown) =
            (self.plan.refined, batches.len(), batches.len() > self.passes.len());
        self.counts_lines = counts_lines;
        self.passes.resize_with(batches.len(), || BatchPasses::new(device));
        for (batch, passes) in batches.iter().zip(&mut self.passes) {
            let (before, has_details) = (passes.bytes(), request.wants_details || batch.has_details());
            let setup = BatchSetup { settings, has_details, counts_lines, records: &pages[batch.page], extras, tally };
            info.uploaded_bytes += passes.stage(device, queue, batch, &setup)?;
            info.segments += batch.load.segments;
            info.vertex_bound += batch.load.vertices();
            info.dispatches += passes.dispatches();
            info.has_grown |= passes.bytes() != before;
            info.segment_bytes += passes.bytes()[0];
            info.vertex_bytes += passes.bytes()[1];
        }
        self.notice_loss(queue)?;
        Ok(info)
    }

    /// Writes something if no batch does, which is how a lost device shows in a frame with nothing in view.
    pub fn notice_loss(&self, queue: &wgpu::Queue) -> Result<(), GpuError> {
        self.tally.iter().filter(|_| self.passes.is_empty()).try_for_each(|tally| tally.buffer.write(queue, 0, &[0u32]))
    }

    pub fn record(&mut self, device: &Device, encoder: &mut wgpu::CommandEncoder) {
        let counted = (self.counts_lines || self.conversion.is_some()).then_some(self.passes.len());
        self.tally.as_mut().expect("the polylines have been staged").around(device, encoder, counted, |encoder| {
            self.conversion.iter().for_each(|conversion| conversion.passes.record(encoder, "convert"));
            self.passes.iter().for_each(|passes| passes.record(encoder));
        });
    }

    /// The lines and the segments, if they were counted and have arrived.
    pub fn counts(&self) -> Option<[u64; 2]> {
        self.tally.as_ref().filter(|_| self.counts_lines)?.lines_and_segments()
    }
}

impl FlattenRequest<'_> {
    fn settings(&self, most_bytes: u64) -> Result<PlanSettings<'_>, GpuError> {
        let ViewBudget { projection, budget, allowance } = self.view;
        let geometry = self.geometry_origin.map(|origin| {
            let matrix = projection.anchored_from_clip().filter(|matrix| matrix.is_finite() && origin.is_finite());
            let matrix = matrix
                .ok_or(GpuError::View("places in model space need a finite origin, and a matrix that gives depth"))?;
            Ok::<_, GpuError>((matrix, projection.anchor - origin))
        });
        Ok(PlanSettings {
            projection,
            options: self.options,
            length: budget.length / budget.tolerance,
            allowance: allowance / budget.tolerance,
            measures_depth: self.measures_depth,
            strokes: self.strokes,
            geometry: geometry.transpose()?,
            most_bytes,
        })
    }
}
