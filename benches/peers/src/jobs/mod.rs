//! What is measured. Each job prints its method above its figures.

mod cpu;
mod cpu_frame;
mod fill;
mod flatten;
mod frame;
mod knot_insertion;
mod perspective;
mod rational;
mod scaling;
mod stream;

use std::path::PathBuf;

use anyhow::Result;
use loftline::Gpu;

use crate::boost::Booster;
use crate::painters::Look;
use crate::race::Rounds;
use crate::report::Report;
use crate::workload::Workload;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Job {
    /// Our compute passes against kurbo and lyon
    Flatten,
    /// A whole frame against lyon, tiny-skia, vello and vello_cpu
    Frame,
    /// The same with translucent strokes
    FrameTranslucent,
    /// The same with dashed strokes, which lyon does not have
    FrameDashed,
    /// A frame of filled glyphs and of a map against vello, and one path of ten times the segments
    Fill,
    /// A picture on one core against vello_cpu and tiny-skia: black, in colours, and filled
    CpuFrame,
    /// That picture on two cores against one
    CpuFrameCores,
    /// Our streaming flattener against lyon and kurbo, on glyphs too
    CpuStream,
    /// Our CPU backend on one thread against kurbo, on glyphs too
    CpuFlatten,
    /// Our CPU backend on every core against one
    CpuCores,
    /// Rational cubics against curvo, at equal true error
    Rational,
    /// Conversion to Bézier segments against curvo
    KnotInsertion,
    /// The cost of a line in perspective against an orthographic view
    Perspective,
    /// Ten times the segments, and the device memory for each
    Scaling,
}

#[derive(Clone)]
pub struct Setup<'a> {
    pub segments: usize,
    pub rounds: Rounds<'a>,
    pub workloads: Vec<Workload>,
    pub pictures: Option<PathBuf>,
}

impl Setup<'_> {
    /// For the jobs that take only one workload.
    fn first_workload(&self) -> Workload {
        self.workloads[0]
    }
}

impl Job {
    /// Whether it must run before the program is pinned to one core.
    pub fn needs_cores(self) -> bool {
        matches!(self, Self::CpuCores | Self::CpuFrameCores)
    }

    /// `gpu` opens the adapter, for the jobs that need one.
    pub fn run(
        self,
        gpu: &mut impl FnMut(&mut Report) -> Result<Gpu>,
        setup: &Setup,
        report: &mut Report,
    ) -> Result<()> {
        let mut on_device = |job: &dyn Fn(&Gpu, &Setup, &mut Report) -> Result<()>| {
            let gpu = gpu(report)?;
            let booster = Booster::for_hardware(&gpu);
            job(&gpu, &Setup { rounds: Rounds { booster: booster.as_ref(), ..setup.rounds }, ..setup.clone() }, report)
        };
        match self {
            Self::Flatten => on_device(&flatten::run),
            Self::Frame => on_device(&|gpu, setup, report| frame::run(gpu, setup, Look::Opaque, report)),
            Self::FrameTranslucent => {
                on_device(&|gpu, setup, report| frame::run(gpu, setup, Look::Translucent, report))
            }
            Self::FrameDashed => on_device(&|gpu, setup, report| frame::run(gpu, setup, Look::Dashed, report)),
            Self::Fill => on_device(&fill::run),
            Self::CpuFrame => cpu_frame::one_thread(setup, report),
            Self::CpuFrameCores => cpu_frame::cores(setup, report),
            Self::CpuStream => stream::run(setup, report),
            Self::CpuFlatten => cpu::one_thread(setup, report),
            Self::CpuCores => cpu::cores(setup, report),
            Self::Rational => on_device(&rational::run),
            Self::KnotInsertion => knot_insertion::run(setup, report),
            Self::Perspective => on_device(&perspective::run),
            Self::Scaling => on_device(&scaling::run),
        }
    }
}
