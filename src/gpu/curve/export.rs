//! Flattening for an export: the shader chooses the parameters, and the CPU evaluates them in `f64`.

use super::export_passes::ExportPasses;
use crate::encode::curve::ExportPlan;
use crate::gpu::device::Device;
use crate::gpu::{Gpu, GpuError, block_on};
use crate::scene::Polyline;
use crate::spline::{BSpline, BezierSegment};
use crate::tessellate::FlattenOptions;
use crate::tessellate::runs::extend_run;
use crate::tessellate::slack::tighten;

impl Gpu {
    /// Like [`flatten`](crate::flatten), with the compute shader choosing the vertices of every span.
    ///
    /// The shader cannot pass over a knot. A curve that would take over 3% fewer lines by doing so is flattened again on
    /// the CPU, unless the options say [`Keep::Knots`](crate::Keep::Knots).
    pub fn flatten<C: AsRef<BSpline>>(
        &self,
        curves: &[C],
        options: &FlattenOptions,
    ) -> Result<Vec<Polyline>, GpuError> {
        block_on(self.flatten_async(curves, options))
    }

    /// [`flatten`](Self::flatten), without blocking on the device.
    pub async fn flatten_async<C: AsRef<BSpline>>(
        &self,
        curves: &[C],
        options: &FlattenOptions,
    ) -> Result<Vec<Polyline>, GpuError> {
        let (device, mut polylines) = (&mut Device::new(&self.device)?, Vec::new());
        let mut passes = device.attempt(|device| Ok(ExportPasses::new(device)))?;
        let forms: Vec<_> = curves.iter().map(|curve| curve.as_ref().bezier_segments()).collect();
        let mut plan = ExportPlan::new(curves, &forms, options)?;
        while let Some((batch, pieces)) = plan.next_batch()? {
            let [firsts, parameters] =
                device.attempt(|device| passes.run(device, &self.queue, &batch, options.method))?;
            device.check().await?;
            let (firsts, parameters) = (firsts.wait::<u32>(device).await?, parameters.wait::<f32>(device).await?);
            for piece in pieces {
                // A driver that cuts a shader short says nothing, but the piece then fails to reach its end.
                let found = parameters.get(firsts[piece.items.start] as usize..firsts[piece.items.end] as usize);
                let found = found.filter(|found| found.last() == Some(&1.0) && found.is_sorted() && found[0] >= 0.0);
                let found = found
                    .ok_or_else(|| GpuError::Refused(format!("the shader did not finish curve {}", piece.curve)))?;
                if piece.range.start == 0.0 {
                    start_run_unless_connected(&mut polylines, piece.curve, piece.segment);
                }
                let run = polylines.last_mut().expect("a segment's first piece starts or continues a run");
                let steps = options.fixed_steps().map(f64::from);
                let exact = |t: f64| steps.map_or(t, |steps| (t * steps).round() / steps);
                let vertices = found.iter().map(|&t| exact(t.into())).map(|t| (piece.range.at(t), piece.eval(t)));
                extend_run(run, piece.segment, vertices);
            }
        }
        Ok(tighten(curves, polylines, options)?)
    }
}

/// Starts a polyline for `segment` of `curve`, unless the last one ends where the segment starts.
fn start_run_unless_connected(polylines: &mut Vec<Polyline>, curve: usize, segment: BezierSegment<'_>) {
    if !polylines.last().is_some_and(|last| last.curve == curve && last.points.last() == Some(&segment.start())) {
        // Room for one line, which is all that most curves of a drawing need.
        let mut run = Polyline { curve, parameters: Vec::with_capacity(2), points: Vec::with_capacity(2) };
        run.parameters.push(segment.domain()[0]);
        run.points.push(segment.start());
        polylines.push(run);
    }
}
