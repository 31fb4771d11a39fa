//! From a drawing to a job that a cutter or a plotter does well.
//!
//! ```text
//! shown ─────► strokes ─► fit_arcs ───► clip ───────► overlaps ─► contours ──► nesting ─► order
//! layers,      dashes,    within the    to the page   cut once    joined and   inside     short
//! roles, paint repeats    tolerance     and clips                 tidied       first      travel
//! ```
//!
//! Solids enter as the outlines of plates, or as a section. Kerf, tabs and pockets are left to a CAM program.
//!
//! ```
//! use loftline::cut::{Job, JobOptions};
//! use loftline::glam::{DVec3, dvec3};
//! use loftline::scene::Scene;
//! use loftline::spline::BSpline;
//!
//! let washer = Scene::new(vec![BSpline::circle(DVec3::ZERO, 10.0)?.into(), BSpline::circle(DVec3::ZERO, 4.0)?.into()]);
//! let job = Job::plan(&washer, &JobOptions::default())?;
//! // The hole comes first, and the part's lower left corner is at 0, 0.
//! let (center, radius) = job.cuts[0].path.circle().ok_or("no circle")?;
//! assert!(center.extend(radius).distance(dvec3(10.0, 10.0, 4.0)) < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowance;
mod area;
mod boxes;
mod clip;
mod contours;
mod job;
mod nesting;
mod options;
mod order;
mod overlaps;
pub(crate) mod pairing;
mod plates;
mod section;
mod sets;
mod shown;
mod strokes;

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2, DVec3};
use rayon::prelude::*;

use self::allowance::Allowance;
#[cfg(feature = "formats")]
pub(crate) use self::allowance::ROUNDING;
use self::clip::Clips;
pub use self::job::{Cut, CutError, Job, Omission};
pub use self::options::{JobOptions, Section, Selector, Settings, Size};
use self::shown::Source;
use self::strokes::Placement;
use crate::limits::{MAX_JOB_MILLIMETERS, MAX_VERTICES};
use crate::scene::{Curve, NO_UNITS, Polyarc, Scene, Units, Width};
use crate::spline::Bounds;
use crate::tessellate::fit_arcs;

/// A drawing is traced again if it misses its width by more than this share of the tolerance, which its arcs alone cannot
/// make it do.
const WIDTH_SLACK: f64 = 1.7;

/// How often that is done. The first scale goes by all the curves, and is only wrong for what is clipped or sectioned.
const MOST_RETRACES: usize = 3;

/// The share of the fitting's allowance that is left for a section's lines and arcs, which need next to none.
const SECTION_REFIT_SHARE: f64 = 0.05;

impl Job {
    /// Plans the job for `scene`. Read that with `ReadOptions::with_details`, so that solid hatches and lettering are
    /// in it.
    ///
    /// # The promise
    ///
    /// What the drawing shows and the job are within the tolerance of each other in both directions, also once the job is
    /// written. The exceptions are specks shorter than it, the lines that bridge gaps, and what the warnings name.
    pub fn plan(scene: &Scene, options: &JobOptions) -> Result<Self, CutError> {
        options.validate()?;
        let mut traced = match options.size {
            Size::Scale(scale) => Traced::new(scene, options, Some(scale))?,
            Size::Width(_) => Traced::new(scene, options, None)?,
        };
        for _ in 0..MOST_RETRACES {
            match (options.size, traced.bounds.size().x) {
                (Size::Width(_), 0.0) => return Err(CutError::NoWidth),
                (Size::Width(width), got) if (width - got).abs() > WIDTH_SLACK * options.tolerance => {
                    traced = Traced::new(scene, options, Some(traced.scale * width / got))?;
                }
                _ => break,
            }
        }
        let Traced { mut job, bounds, .. } = traced;
        let shift = if options.keeps_position { DVec2::ZERO } else { -bounds.min.truncate() };
        job.cuts.iter_mut().flat_map(|cut| &mut cut.path.points).for_each(|point| *point += shift);
        job.check_reach(options)?;
        if !options.keeps_order {
            job.arrange();
        }
        job.cuts.iter_mut().enumerate().for_each(|(index, cut)| cut.path.curve = index);
        Ok(job)
    }

    fn check_reach(&mut self, options: &JobOptions) -> Result<(), CutError> {
        let moves = self.cuts.iter().map(|cut| cut.path.bulges.len().saturating_mul(cut.settings.passes as usize));
        if moves.fold(0, usize::saturating_add) > MAX_VERTICES {
            return Err(CutError::TooMany { things: "moves", limit: MAX_VERTICES });
        }
        let Some(Bounds { min, max }) = self.bounds() else { return Ok(()) };
        let reach = min.abs().max(max.abs()).max_element();
        if reach > MAX_JOB_MILLIMETERS {
            return Err(CutError::TooLarge(reach));
        } else if !options.keeps_position && min.min_element() < -options.tolerance {
            let warning = "to stay in register with the layers that show, the job reaches left of or below 0, 0";
            self.warnings.push(warning.to_owned());
        }
        Ok(())
    }

    fn arrange(&mut self) {
        let returns: Vec<bool> = self.cuts.iter().map(|cut| cut.settings.passes.is_multiple_of(2)).collect();
        let mut paths: Vec<Polyarc> = self.cuts.iter_mut().map(|cut| std::mem::take(&mut cut.path)).collect();
        let successors = nesting::successors(&paths, self.tolerance);
        let order = order::arrange(&mut paths, &returns, successors);
        let mut cuts: Vec<Option<Cut>> =
            self.cuts.drain(..).zip(paths).map(|(cut, path)| Some(Cut { path, ..cut })).collect();
        self.cuts.extend(order.into_iter().filter_map(|index| cuts[index].take()));
    }
}

/// A job in the drawing's order, before it is shifted to its origin.
struct Traced {
    job: Job,
    /// Around all the layers that show, which keeps the jobs of single layers in register.
    bounds: Bounds,
    scale: f64,
}

impl Traced {
    /// Without a `scale`, it is the one that gives the drawing's curves their width.
    fn new(scene: &Scene, options: &JobOptions, scale: Option<f64>) -> Result<Self, CutError> {
        let (tolerance, unit) = (options.tolerance, scene.units.unwrap_or(Units::Millimeters).millimeters());
        let mut job =
            Job { cuts: Vec::new(), tolerance, left_out: BTreeMap::new(), overlap_length: 0.0, warnings: Vec::new() };
        if scene.units.is_none() && matches!(options.size, Size::Scale(_)) {
            job.warnings.push(NO_UNITS.to_owned());
        }
        let allowance = Allowance { tolerance, has_arcs: options.has_arcs };
        let solids = solid_outlines(scene, options, [allowance.fitting(), unit], scale, &mut job)?;
        let sources = shown::sources(scene, solids.as_deref().unwrap_or(&scene.curves), options, &mut job.left_out);
        if !sources.iter().any(|source| source.is_chosen) {
            return Err(CutError::Nothing(job.left_out));
        }
        let scale = scale.map_or_else(|| scale_for_width(&sources, options, unit), Ok)?;
        let placement = Placement { job_from_scene: turned(options, scale * unit), scale };
        job.warnings.extend(lost_heights(&sources, tolerance / (scale * unit), unit));

        let mut strokes = strokes::strokes(&sources, placement, allowance)?;
        job.count(Omission::Speck, strokes::count_dots(&strokes, &sources));
        let mut was_drawn = vec![false; sources.len()];
        job.overlap_length = strokes::drop_repeats(&mut strokes, &sources, allowance)?;
        let share = if options.section.is_some() { SECTION_REFIT_SHARE } else { 1.0 };
        let mut paths = fit_arcs(&strokes, allowance.fitting() * share)?;
        for path in &mut paths {
            (path.curve, path.error) = (strokes[path.curve].source, path.error + allowance.fitting() * (1.0 - share));
            was_drawn[path.curve] = sources[path.curve].is_chosen;
        }
        drop(strokes);
        let paths = Clips::new(&sources, scene.page.filter(|_| solids.is_none()), placement, allowance)?
            .apply(paths, &sources)?;
        paths.iter().for_each(|path| was_drawn[path.curve] = false);
        job.count(Omission::Clipped, was_drawn.into_iter().filter(|&is_gone| is_gone).count());

        let (paths, saved) = overlaps::remove(paths, &sources, allowance);
        job.overlap_length += saved;
        let mut contours = contours::join(paths, &sources, options, allowance);
        contours::tidy(&mut contours, allowance)?;
        let bounds_of = |counts: fn(&Source) -> bool| {
            contours
                .par_iter()
                .filter(|contour| counts(&sources[contour.curve]))
                .filter_map(Polyarc::bounds)
                .reduce_with(Bounds::union)
        };
        let bounds = bounds_of(|source| source.is_shown).or_else(|| bounds_of(|source| source.is_chosen));
        for path in contours.into_iter().filter(|contour| sources[contour.curve].is_chosen) {
            let Source { curve, settings, .. } = sources[path.curve];
            match path.bulges.is_empty() {
                true => job.count(Omission::Speck, 1),
                false => job.cuts.push(Cut {
                    path,
                    layer: curve.layer.clone(),
                    color: options::color_of(curve),
                    stroke_width: match curve.style.width {
                        Width::Model(width) if curve.is_stroked => Some(width * scale * unit),
                        _ => None,
                    },
                    name: curve.name.clone(),
                    settings,
                }),
            }
        }
        match bounds.filter(|_| !job.cuts.is_empty()) {
            Some(bounds) => Ok(Self { job, bounds, scale }),
            None => Err(CutError::Nothing(job.left_out)),
        }
    }
}

/// The curves that stand for the scene's parts and surfaces, or `None` if its own curves are to be cut.
fn solid_outlines(
    scene: &Scene,
    options: &JobOptions,
    [tolerance, unit]: [f64; 2],
    scale: Option<f64>,
    job: &mut Job,
) -> Result<Option<Vec<Curve>>, CutError> {
    let outlines = match options.section.map(Section::axis_and_height) {
        None if scene.surfaces.is_empty() && scene.assembly.is_empty() => return Ok(None),
        None => plates::outlines(scene, options, unit, &mut job.warnings)?,
        Some((axis, height)) => {
            // For a width, the first section is only measured, and its own scale will be larger than this.
            let diagonal = || scene.bounds().map_or(1.0, |bounds| bounds.size().length() * unit);
            let scale =
                scale.unwrap_or_else(|| if let Size::Width(width) = options.size { width / diagonal() } else { 1.0 });
            let tolerance = tolerance * (1.0 - SECTION_REFIT_SHARE) / (scale * unit);
            section::outlines(scene, (axis, height / unit), [tolerance, unit], &mut job.warnings)?
        }
    };
    if options.section.is_none() && !outlines.iter().any(|curve| options.chooses(curve.layer.as_deref())) {
        return Ok(None);
    }
    job.count(Omission::BesideSolid, scene.curves.iter().filter(|curve| !curve.is_edge()).count());
    Ok(Some(outlines))
}

/// Mirrors, rotates, scales and drops z.
fn turned(options: &JobOptions, factor: f64) -> DAffine3 {
    // Quarter turns are exact, so that what was along an axis stays so.
    let x_axis = DVec2::from_angle(options.rotation);
    let x_axis = if x_axis.abs().min_element() < 4.0 * f64::EPSILON { x_axis.round() } else { x_axis } * factor;
    let mirror = if options.is_mirrored { -1.0 } else { 1.0 };
    DAffine3::from_cols(x_axis.extend(0.0) * mirror, x_axis.perp().extend(0.0), DVec3::ZERO, DVec3::ZERO)
}

fn scale_for_width(sources: &[Source], options: &JobOptions, unit: f64) -> Result<f64, CutError> {
    let (map, any_shown) = (turned(options, unit), sources.iter().any(|source| source.is_shown));
    let counted = sources.par_iter().filter(|source| source.is_shown || !any_shown);
    let boxes = counted
        .map(|source| Ok(source.curve.spline().transformed(&map)?.bounds()))
        .collect::<Result<Vec<_>, CutError>>()?;
    let (Size::Width(width), Some(bounds)) = (options.size, boxes.into_iter().reduce(Bounds::union)) else {
        return Ok(1.0);
    };
    // A section was made for a smaller scale. Missing the width has it made again.
    let miss = if options.section.is_some() { 0.5 } else { 1.0 };
    Some(miss * width / bounds.size().x).filter(|scale| scale.is_finite()).ok_or(CutError::NoWidth)
}

/// `slack` is in the scene's units, of which one is `unit` millimetres.
fn lost_heights(sources: &[Source], slack: f64, unit: f64) -> Option<String> {
    let chosen = sources.iter().filter(|source| source.is_chosen);
    let height = Bounds::of(chosen.flat_map(|source| source.curve.spline().points()).copied())?.size().z;
    (height > slack)
        .then(|| format!("the curves are 3D, over about {:.3} mm of z, and are cut as seen from above", height * unit))
}
