//! From a picture's layers to work for the bands, on every core.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

use super::band::Work;
use super::curves::{Draw, Drawing, Pass};
use super::depth::{Depth, DepthScale};
use super::faces::{FaceBuilder, PartDraw, TASK_TRIANGLES};
use super::queue::Queue;
use crate::display::{Analysis, CurveSet, DepthUse, GpuError, SolidSet, SurfaceSet, ViewSettings, is_flat};
use crate::encode::curve::PlanSettings;
use crate::encode::curve::trace::{Task, TraceSettings, unpack};
use crate::encode::surface::screen::Screen;
use crate::spline::Bounds;
use crate::view::ViewBudget;

/// The tasks that are done side by side, before their results go to the queue.
const WAVE: usize = 256;

pub(super) struct Painter<'a> {
    pub queue: Queue<'a>,
    /// 1 if larger depths are nearer, and else -1.
    pub nearer: f32,
    /// Whether the bands have depth buffers.
    pub has_depth: bool,
    /// How many passes of curves there have been.
    pub passes: usize,
}

impl<'a> Painter<'a> {
    /// What is visible of the set is within `bounds`.
    pub fn add_surfaces(
        &mut self,
        set: &SurfaceSet,
        bounds: Option<Bounds>,
        settings: &ViewSettings,
    ) -> Result<(), GpuError> {
        let screen = Screen::new(settings.clip_from_model, settings.viewport, settings.flatten.tolerance, bounds)?;
        let (view_from_model, curvature) = (screen.view_from_model(), settings.analysis.and_then(Analysis::curvature));
        for wave in waves(set.store.cells_in_sight(&screen)?.into_iter(), 16 * WAVE) {
            let meshes: Vec<_> = wave.into_par_iter().map(|cells| cells.into_mesh(curvature)).collect();
            let meshes = meshes.iter().map(|mesh| (mesh, mesh.triangles.len()));
            self.add_faces(settings, meshes, |builder, mesh, triangles| {
                builder.add_surface(mesh, triangles, view_from_model)
            });
        }
        Ok(())
    }

    /// Its faces and silhouettes, but not its edges.
    pub fn add_solids(&mut self, set: &SolidSet, settings: &ViewSettings) -> Result<(), GpuError> {
        let seen = set.in_sight(settings)?;
        for draw in [PartDraw::Faces, PartDraw::Silhouettes] {
            let meshes = seen.iter().map(|(owner, instance)| {
                let mesh = &set.meshes[owner].encoded;
                (
                    (mesh, instance),
                    if draw == PartDraw::Faces { mesh.indices.len() } else { mesh.curved_indices as usize } / 3,
                )
            });
            self.add_faces(settings, meshes, |builder, (mesh, instance), triangles| {
                builder.add_part(mesh, triangles, instance, draw)
            });
        }
        Ok(())
    }

    /// Each of `meshes` comes with its number of triangles. Large ones are shared between tasks, and small ones share one.
    fn add_faces<M: Copy + Send>(
        &mut self,
        settings: &ViewSettings,
        meshes: impl Iterator<Item = (M, usize)>,
        add: impl Fn(&mut FaceBuilder<'_>, M, Range<usize>) + Sync,
    ) {
        let mut parts = meshes.flat_map(|(mesh, count)| {
            (0..count).step_by(TASK_TRIANGLES).map(move |first| (mesh, first..count.min(first + TASK_TRIANGLES)))
        });
        let tasks = std::iter::from_fn(|| {
            let (mut task, mut total) = (Vec::new(), 0);
            while total < TASK_TRIANGLES
                && let Some(part) = parts.next()
            {
                total += part.1.len();
                task.push(part);
            }
            (total > 0).then_some(task)
        });
        let (nearer, bands) = (self.nearer, self.queue.bands());
        for wave in waves(tasks, WAVE / 8) {
            let faces = wave.into_par_iter().map(|task| {
                let mut builder = FaceBuilder::new(settings, nearer, bands);
                task.into_iter().for_each(|(mesh, triangles)| add(&mut builder, mesh, triangles));
                builder.finish()
            });
            faces.collect::<Vec<_>>().into_iter().for_each(|faces| self.queue.push(Work::Faces(faces)));
        }
    }

    pub fn add_curves(&mut self, set: &'a CurveSet, settings: &ViewSettings) -> Result<(), GpuError> {
        let (bounds, is_tested) = (set.bounds(), self.has_depth && settings.depth != DepthUse::OnTop);
        let ViewBudget { projection, budget, allowance } = &settings.space()?.budget(&settings.flatten, bounds)?;
        let (halo, dots) = (set.store.has_highlights().then_some(settings.highlight), settings.vertex_dots);
        let halo_width = halo.map_or(0.0, |_| settings.halo_width());
        let dot_radius = settings.dot_radius();
        let tracing = TraceSettings {
            plan: PlanSettings {
                projection,
                options: &settings.flatten,
                length: budget.length / budget.tolerance,
                allowance: allowance / budget.tolerance,
                measures_depth: is_tested,
                strokes: Some(settings.strokes()),
                geometry: None,
                most_bytes: u64::MAX,
            },
            size: settings.viewport.as_vec2(),
            default_color: settings.default_color,
            least_radius: settings.least_radius(),
            dash_offset: settings.dash_offset.rem_euclid(1.0),
            halo_width,
            dot_radius,
        };

        let tested = if is_tested { Depth::Test } else { Depth::Ignore };
        let draws = [
            (is_tested && !is_flat(bounds) && settings.depth == DepthUse::Write).then_some((Draw::Depth, Depth::Write)),
            Some((Draw::Color, tested)),
            halo.map(|(_, color)| (Draw::Halo(halo_width as f32, unpack(color)), Depth::Ignore)),
            halo.map(|_| (Draw::Highlighted, Depth::Ignore)),
            dots.zip(dot_radius).map(|((_, color), radius)| (Draw::Dots(radius as f32, unpack(color)), tested)),
        ];
        // The first pass keeps its drawings for the others, unless they take so much memory that making them again is better.
        let (mut kept, bands): (Option<Vec<Arc<Drawing<'a>>>>, _) = (None, self.queue.bands());
        for (draw, depth) in draws.into_iter().flatten() {
            let (scale, bias) = (DepthScale::new(projection, self.nearer), settings.depth_bias as f32);
            let pass = Pass { number: self.passes, draw, depth, scale, bias };
            self.passes += 1;
            if let Some(kept) = &kept {
                kept.iter().for_each(|drawing| self.queue.push(Work::Curves(drawing.clone(), pass)));
                continue;
            }
            let (mut made, mut bytes) = (Some(Vec::new()), 0);
            for wave in waves(set.store.tasks(), WAVE) {
                let claimed = AtomicUsize::new(0);
                let trace =
                    |task: Task<'a>| task.trace(&tracing, &claimed).map(|trace| Drawing::new(trace, &tracing, bands));
                for drawing in wave.into_par_iter().map(trace).collect::<Result<Vec<_>, _>>()?.into_iter().map(Arc::new)
                {
                    bytes += drawing.bytes();
                    made.take_if(|_| bytes > 4 * self.queue.most_bytes);
                    made.iter_mut().for_each(|made| made.push(drawing.clone()));
                    self.queue.push(Work::Curves(drawing, pass));
                }
            }
            kept = made;
        }
        Ok(())
    }
}

fn waves<T>(mut items: impl Iterator<Item = T>, size: usize) -> impl Iterator<Item = Vec<T>> {
    std::iter::from_fn(move || Some(Vec::from_iter(items.by_ref().take(size))).filter(|wave| !wave.is_empty()))
}
