//! `loftline convert`: exact curves in another format or another form.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use loftline::formats::{self, Format, Import};
use loftline::limits::{MAX_DEGREE, MAX_EXPANDED_POINTS};
use loftline::scene::{Scene, Surface};
use loftline::spline::{BSpline, KnotVector, SplineError};
use loftline::surface::{BSplineSurface, Direction, SurfaceError};

use super::eval::curve_at;
use crate::common::fills::lost_fills;
use crate::common::number::{finite, positive};
use crate::common::output::counted;
use crate::common::progress::Progress;
use crate::common::tolerance::default_tolerance;
use crate::common::{input, output};

const EXAMPLES: &str =
    "The degree is raised first, then knots are inserted, then the Bézier form is taken. None of them changes a shape.

Examples:
  loftline convert logo.svg -o logo.dxf
  loftline convert plan.dxf -o plan.svg
  loftline convert part.step -o part.json
  loftline convert scene.json -o - --format json --bezier
  loftline convert scene.json -o finer.json --curve 0 --insert-knot 0.5 --raise-degree 1";

/// Write a file's curves exactly, without flattening them, as a scene file, DXF or SVG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The file to read, or - for standard input
    file: PathBuf,

    /// The file to write (.json, .dxf or .svg), or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The format to write [default: by the output's extension]
    #[arg(long, ignore_case = true)]
    format: Option<ExactFormat>,

    /// The farthest that SVG's cubics may be from a curve that it cannot hold [default: from the drawing's size]
    #[arg(short, long, value_name = "T", value_parser = positive, allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// Clamp the ends and raise every inner knot to full multiplicity, on curves and surfaces
    #[arg(long)]
    bezier: bool,

    /// Insert this knot into each curve whose domain holds it; repeat it for several
    #[arg(long = "insert-knot", value_name = "U", value_delimiter = ',', allow_hyphen_values = true, value_parser = finite)]
    knots: Vec<f64>,

    /// Raise the degree of curves and surfaces by N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..MAX_DEGREE as i64))]
    raise_degree: Option<u8>,

    /// Change only these curves, counted from 0, and copy everything else as it is
    #[arg(long = "curve", value_name = "I", value_delimiter = ',')]
    curves: Vec<usize>,

    /// What lines, arcs and circles become in DXF [default: splines from a scene file or with changed knots, else entities]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    dxf_curves: Option<DxfCurves>,

    #[command(flatten)]
    input: input::Options,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum DxfCurves {
    /// LINE, ARC, CIRCLE and LWPOLYLINE, where a curve is exactly that
    Entities,
    /// SPLINE, which keeps each curve's knots and parameter
    Splines,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ExactFormat {
    /// A scene file, which keeps everything
    Json,
    /// Lines, arcs, circles and splines, with their layers, colours, line types and weights
    Dxf,
    /// Paths with their strokes, fills, clips and layers, and text as outlines
    Svg,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let format = arguments.format()?;
    if !arguments.curves.is_empty() && !arguments.changes_curves() {
        return Err(output::usage("--curve needs --bezier, --insert-knot or --raise-degree"));
    }
    if arguments.tolerance.is_some() && format != ExactFormat::Svg {
        return Err(output::usage("--tolerance is for SVG; the other formats hold every curve exactly"));
    }
    if arguments.dxf_curves.is_some() && format != ExactFormat::Dxf {
        return Err(output::usage("--dxf-curves is for DXF"));
    }
    output::check(&arguments.output, &[&arguments.file])?;
    let (name, progress) = (input::name(&arguments.file), Progress::new(&arguments.file, &arguments.output));
    // SVG is a picture, so it gets the details, unless they would shift the numbers that --curve gives.
    let is_picture = format == ExactFormat::Svg && arguments.curves.is_empty();
    let options = if is_picture { arguments.input.with_details() } else { arguments.input.clone() };
    let Import { mut scene, format: source, .. } = options.import_with_progress(&arguments.file, &progress)?;
    // A scene file's curves were written as splines, knots and all, and are taken at their word.
    let keeps_knots = source == Format::Scene || arguments.changes_curves();
    let has_entities = arguments.dxf_curves.map_or(!keeps_knots, |curves| curves == DxfCurves::Entities);
    progress.stage("converting");
    let mut warnings = arguments.change(&mut scene).context(name.clone())?;
    let kind = if format == ExactFormat::Svg { "SVG" } else { "DXF" };
    let advice = format!("{kind} output holds only curves; convert to .json, or use `loftline mesh`");
    if format != ExactFormat::Json && !scene.surfaces.is_empty() {
        ensure!(!scene.curves.is_empty(), "{name}: there are only surfaces, and {advice}");
        warnings.push(format!("left out {} of its surfaces: {advice}", scene.surfaces.len()));
        scene.surfaces.clear();
    }
    if format != ExactFormat::Json && !scene.assembly.is_empty() {
        ensure!(!scene.curves.is_empty(), "{name}: there are only faces, and {advice}");
        progress
            .suspend(|| output::say(format_args!("note: {name}: only the edges of its faces are written: {advice}")));
        scene.assembly = Default::default();
    }
    let (mut svg, mut accuracy) = (Vec::new(), "exact".to_owned());
    if format == ExactFormat::Dxf {
        warnings.extend(formats::dxf_warnings(&scene));
        if let Some(note) = lost_fills(&scene) {
            progress.suspend(|| output::say(format_args!("note: {name}: {note}")));
        }
    } else if format == ExactFormat::Svg {
        // Made ahead, since --strict may yet refuse it.
        let tolerance = arguments.tolerance.unwrap_or_else(|| default_tolerance(&scene));
        let written = formats::write_svg(&scene, tolerance, &mut svg).context(name.clone())?;
        warnings.extend(arguments.input.unanswered(written.warnings));
        if written.approximated > 0 {
            accuracy += &format!(" but for {} within {tolerance:?}", counted(written.approximated, "segment"));
        }
    }
    progress.suspend(|| warnings.iter().try_for_each(|warning| arguments.input.warn(&arguments.file, warning)))?;
    output::write(&arguments.output, |out| match format {
        ExactFormat::Json => formats::write_scene(&scene, &mut progress.writing(out)),
        ExactFormat::Dxf if has_entities => formats::write_dxf_entities(&scene, &mut progress.writing(out)),
        ExactFormat::Dxf => formats::write_dxf(&scene, &mut progress.writing(out)),
        ExactFormat::Svg => out.write_all(&svg),
    })?;
    drop(progress);
    output::say(format_args!("{}: {}, {accuracy}", output::name(&arguments.output), contents(&scene)));
    Ok(())
}

/// Such as `3 curves and 1 surface`.
fn contents(scene: &Scene) -> String {
    let kinds =
        [(scene.curves.len(), "curve"), (scene.surfaces.len(), "surface"), (scene.assembly.parts().len(), "part")];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun));
    present.collect::<Vec<_>>().join(" and ")
}

impl Arguments {
    fn format(&self) -> Result<ExactFormat> {
        let from_extension = |extension: &str| ExactFormat::from_str(extension, true).ok();
        let choices = "json, dxf, svg; `loftline flatten` writes polylines in other formats";
        self.format.map_or_else(|| output::format(&self.output, from_extension, choices), Ok)
    }

    fn changes_curves(&self) -> bool {
        self.bezier || self.raise_degree.is_some() || !self.knots.is_empty()
    }

    /// Applies the changes asked for, and returns warnings about those that could not be made everywhere.
    fn change(&self, scene: &mut Scene) -> Result<Vec<String>> {
        if !self.changes_curves() {
            return Ok(Vec::new());
        }
        let mut chosen = if self.curves.is_empty() { (0..scene.curves.len()).collect() } else { self.curves.clone() };
        chosen.sort_unstable();
        chosen.dedup();
        let splines = chosen.iter().map(|&index| Ok(curve_at(scene, index)?.spline())).collect::<Result<Vec<_>>>()?;
        let warnings = self.check_knots(&chosen, &splines)?;
        self.check_growth(&splines, if self.curves.is_empty() { &scene.surfaces } else { &[] })?;
        for index in chosen {
            let changed = self.change_curve(scene.curves[index].spline()).with_context(|| format!("curve {index}"))?;
            scene.curves[index].set_spline(changed);
        }
        if self.curves.is_empty() {
            for (index, surface) in scene.surfaces.iter_mut().enumerate() {
                surface.set_spline(self.change_surface(surface.spline()).with_context(|| format!("surface {index}"))?);
            }
        }
        Ok(warnings)
    }

    /// Refuses a knot that lies in no curve's domain, and warns of one that some curves will not take.
    fn check_knots(&self, indices: &[usize], splines: &[&BSpline]) -> Result<Vec<String>> {
        let (mut warnings, count) = (Vec::new(), splines.len());
        ensure!(count > 0 || self.knots.is_empty(), "--insert-knot changes curves, and there are only surfaces");
        for &knot in &self.knots {
            let (inside, outside): (Vec<&BSpline>, Vec<_>) = splines.iter().partition(|spline| holds(spline, knot));
            let [start, end] = splines[0].domain();
            let others = if count > 1 { ", and outside that of every other curve" } else { "" };
            ensure!(
                !inside.is_empty(),
                "curve {}: knot {knot} is outside the domain {start} to {end}{others}",
                indices[0]
            );
            let repeats = self.knots.iter().filter(|&&other| other == knot).count();
            let overflows = |spline: &&BSpline| {
                let multiplicity = spline.knots().multiplicity(knot);
                let raised = if multiplicity == 0 { self.raise_degree.map_or(0, usize::from) } else { 0 };
                multiplicity + repeats > spline.degree() + raised
            };
            let full = inside.into_iter().filter(overflows).count();
            for (left, why) in
                [(outside.len(), "it is outside their domain"), (full, "its multiplicity would pass their degree")]
            {
                let warning = format!("knot {knot} was not inserted into {left} of {count} curves: {why}");
                if left > 0 && !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
        }
        Ok(warnings)
    }

    /// Refuses, before any are made, more new control points than the limit. A high degree multiplies them by hundreds.
    fn check_growth(&self, curves: &[&BSpline], surfaces: &[Surface]) -> Result<()> {
        let by = self.raise_degree.map_or(0, usize::from);
        // About how many points there will be along one direction.
        let count = |knots: &KnotVector, inserted: usize| match knots.spans().count() {
            spans if self.bezier => (spans + inserted) * (knots.degree() + by) + 1,
            spans => knots.point_count() + spans * by + inserted,
        };
        let of_curves = curves.iter().map(|curve| {
            let inserted = self.knots.iter().filter(|&&knot| holds(curve, knot)).count();
            count(curve.knots(), inserted).saturating_sub(curve.points().len())
        });
        let of_surfaces = surfaces.iter().map(Surface::spline).map(|surface| {
            let [rows, columns] = Direction::BOTH.map(|direction| count(surface.knots(direction), 0));
            rows.saturating_mul(columns).saturating_sub(surface.points().len())
        });
        let added = of_curves.chain(of_surfaces).fold(0, usize::saturating_add);
        ensure!(
            added <= MAX_EXPANDED_POINTS,
            "the changes would add {added} control points, past the limit of {MAX_EXPANDED_POINTS}"
        );
        Ok(())
    }

    fn change_curve(&self, spline: &BSpline) -> Result<BSpline, SplineError> {
        let knots: Vec<f64> = self.knots.iter().copied().filter(|&knot| holds(spline, knot)).collect();
        let refined = match self.raise_degree {
            Some(by) => spline.raise_degree(by.into())?.insert_knots(&knots)?,
            None => spline.insert_knots(&knots)?,
        };
        Ok(if self.bezier { refined.to_bezier_form() } else { refined })
    }

    fn change_surface(&self, spline: &BSplineSurface) -> Result<BSplineSurface, SurfaceError> {
        let raised = match self.raise_degree {
            Some(by) => spline.raise_degree(Direction::U, by.into())?.raise_degree(Direction::V, by.into())?,
            None => spline.clone(),
        };
        Ok(if self.bezier { raised.to_bezier_form() } else { raised })
    }
}

fn holds(spline: &BSpline, knot: f64) -> bool {
    let [start, end] = spline.domain();
    (start..=end).contains(&knot)
}
