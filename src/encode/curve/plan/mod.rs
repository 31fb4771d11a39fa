//! The work for one view: which segments show, and how each is dealt out to threads.
//!
//! The planner never places a vertex. It culls, hands the shader retained records wherever `f32` is accurate enough,
//! and splits the few other segments in `f64` into refined records. For each it works out the sure number of steps,
//! which bounds every thread's work and every buffer's size before anything runs.

mod curve;
mod items;
mod reach;
mod refine;
mod usage;

use curve::CurvePlanner;
use reach::margin;
pub(super) use refine::is_sliver;

use super::batch::Batch;
use super::store::Store;
use crate::tessellate::FlattenOptions;
use crate::view::{Projection, Seen};

pub(crate) struct PlanSettings<'a> {
    pub projection: &'a Projection,
    pub options: &'a FlattenOptions,
    /// The longest line, in tolerances.
    pub length: f64,
    /// How far a vertex may be misplaced, in tolerances: this much has been taken off the tolerance already.
    pub allowance: f64,
    /// Whether distances in depth count towards the tolerance.
    pub measures_depth: bool,
    /// `None` if the polylines are not for the renderer, and so need no closed seams.
    pub strokes: Option<Strokes>,
}

#[derive(Clone, Copy)]
pub(crate) struct Strokes {
    /// The size of a style's pixel in real pixels.
    pub pixel_scale: f64,
    /// Whether a curve without a colour of its own is translucent.
    pub is_default_translucent: bool,
}

impl PlanSettings<'_> {
    fn pixel_scale(&self) -> f64 {
        self.strokes.map_or(1.0, |strokes| strokes.pixel_scale)
    }
}

/// The view needs more vertices than the limit.
pub(crate) struct PlanError;

#[derive(Default)]
pub(crate) struct Plan {
    batches: Vec<Batch>,
    /// Batches past this many are only kept for their memory.
    used: usize,
    /// How many records are drawn, and how many of them are refined.
    pub segments: usize,
    pub refined: usize,
}

impl Plan {
    pub fn batches(&self) -> &[Batch] {
        &self.batches[..self.used]
    }

    pub fn make(&mut self, store: &Store, settings: &PlanSettings<'_>) -> Result<(), PlanError> {
        (self.used, self.segments, self.refined) = (0, 0, 0);
        let mut slots_before = 0;
        store.visible().try_for_each(|(id, curve)| {
            let margin = margin(curve, settings);
            let seen = settings.projection.see(curve.bounds, margin);
            if matches!(seen, Seen::Outside) {
                return Ok(());
            }
            CurvePlanner::new(self, settings, &mut slots_before, id.index() as u32, curve, margin).plan(seen)
        })
    }

    fn start_batch(&mut self, page: usize) {
        if self.batches.len() == self.used {
            self.batches.push(Batch::default());
        }
        self.batches[self.used].reset(page);
        self.used += 1;
    }
}
