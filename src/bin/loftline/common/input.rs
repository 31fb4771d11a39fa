//! Opening input files, with the options that every command shares.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use loftline::formats::{self, DecimalMark, Format, Import, PointListOptions, PointListSpline, ReadOptions, Report};
use loftline::scene::{Scene, Units};

use super::flags::{self, with_flags};
use super::output::{is_standard_stream, say};
use super::progress::Progress;
use crate::platform;

/// How many layers an error lists, so that it stays readable.
const MOST_LAYERS_LISTED: usize = 30;

/// How input files are read. Commands take it with `#[command(flatten)]`.
#[derive(clap::Args, Clone, Debug, Default)]
#[group(id = "input-options")]
#[command(next_help_heading = "Input")]
pub struct Options {
    /// Fail on any warning: if anything is skipped, at fault, or lost in writing
    #[arg(long)]
    pub strict: bool,

    /// Keep only this layer, in any letter case; repeat it for several
    #[arg(long = "layer", value_name = "NAME", allow_hyphen_values = true)]
    pub layers: Vec<String>,

    /// Read text, hatches, dimensions and markers as curves too; `render` and `view` always do
    #[arg(long)]
    pub details: bool,

    /// Convert to these units; every other length on the command line is then in them too
    #[arg(long, value_name = "UNITS", value_parser = units_parser(), ignore_case = true)]
    pub units: Option<Units>,

    /// The units that the file is really in, whatever it says
    #[arg(long, value_name = "UNITS", value_parser = units_parser(), ignore_case = true)]
    pub input_units: Option<Units>,

    /// The family of curve that a point list becomes [default: through]
    #[arg(long, value_name = "FAMILY", value_parser = family_parser(), ignore_case = true)]
    pub spline: Option<PointListSpline>,

    /// Close each curve of a point list
    #[arg(long)]
    pub closed: bool,

    /// The columns of a point list that hold the coordinates, by heading or by number from 1
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',')]
    pub columns: Vec<String>,

    /// The decimal mark of a point list, where the file leaves it in doubt
    #[arg(long, value_name = "MARK", value_parser = decimal_parser(), ignore_case = true)]
    pub decimal: Option<DecimalMark>,
}

fn family_parser() -> impl TypedValueParser<Value = PointListSpline> {
    PossibleValuesParser::new(PointListSpline::all().map(PointListSpline::name))
        .try_map(|name| PointListSpline::from_name(&name).ok_or("unknown family"))
}

fn decimal_parser() -> impl TypedValueParser<Value = DecimalMark> {
    PossibleValuesParser::new(["point", "comma"])
        .map(|name| if name.eq_ignore_ascii_case("comma") { DecimalMark::Comma } else { DecimalMark::Point })
}

fn units_parser() -> impl TypedValueParser<Value = Units> {
    PossibleValuesParser::new(Units::all().map(Units::symbol))
        .try_map(|symbol| Units::from_symbol(&symbol).ok_or("unknown units"))
}

impl Options {
    /// The same options for a picture, which shows everything.
    pub fn with_details(&self) -> Self {
        Self { details: true, ..self.clone() }
    }

    /// Reads one file, or standard input for `-`, and prints what was skipped.
    pub fn load(&self, path: &Path) -> Result<Import> {
        let import = self.load_quietly(path)?;
        print_report(path, &import.report);
        Ok(import)
    }

    /// As [`load`](Self::load), as the first stage of a run that may be long.
    pub fn load_with_progress(&self, path: &Path, progress: &Progress) -> Result<Scene> {
        Ok(self.import_with_progress(path, progress)?.scene)
    }

    /// The same, with the format that the file turned out to be in.
    pub fn import_with_progress(&self, path: &Path, progress: &Progress) -> Result<Import> {
        progress.stage("reading");
        let import = self.load_quietly(path)?;
        progress.suspend(|| print_report(path, &import.report));
        Ok(import)
    }

    /// As [`load_with_progress`](Self::load_with_progress), but the layers that `--layer` does not name stay in the scene.
    pub fn load_all_layers(&self, path: &Path, progress: &Progress) -> Result<Scene> {
        progress.stage("reading");
        let import = self.read(path)?;
        progress.suspend(|| print_report(path, &import.report));
        Ok(import.scene)
    }

    /// As [`load`](Self::load), but prints nothing.
    pub fn load_quietly(&self, path: &Path) -> Result<Import> {
        let mut import = self.read(path)?;
        self.keep_layers(&mut import.scene).with_context(|| name(path))?;
        Ok(import)
    }

    /// Reads several files for a picture, and prints what was skipped. It has details, and no hidden layers but those named.
    pub fn load_picture(&self, paths: &[PathBuf]) -> Result<Scene> {
        let (mut scene, reports) = self.with_details().load_all_quietly(paths)?;
        let hidden = std::mem::take(&mut scene.hidden_layers);
        for (path, mut report) in paths.iter().zip(reports) {
            report.retain_layers(|layer| !hidden.contains(layer));
            print_report(path, &report);
        }
        if !hidden.is_empty() {
            scene.retain_layers(|layer| layer.is_none_or(|layer| !hidden.contains(layer)));
            let left_out = format!(
                "{}: layers that are frozen or off are left out unless --layer names them: {}",
                names(paths),
                listed(hidden.iter().map(String::as_str))
            );
            ensure!(!scene.is_empty(), "{left_out}; nothing else is drawn");
            say(format_args!("note: {left_out}"));
        }
        Ok(scene)
    }

    /// Reads several files into one scene, in the units of the first that has any, with a report for each.
    pub fn load_all_quietly(&self, paths: &[PathBuf]) -> Result<(Scene, Vec<Report>)> {
        let (mut merged, mut reports) = (Scene::default(), Vec::new());
        for path in paths {
            let import = self.read(path)?;
            merged.append(import.scene).with_context(|| name(path))?;
            reports.push(import.report);
        }
        self.keep_layers(&mut merged).with_context(|| names(paths))?;
        Ok((merged, reports))
    }

    /// Prints a command's own warning about an input, which `--strict` makes an error.
    pub fn warn(&self, path: &Path, warning: impl Display) -> Result<()> {
        ensure!(!self.strict, "{}: --strict allows no warnings: {warning}", name(path));
        say(format_args!("warning: {}: {warning}", name(path)));
        Ok(())
    }

    /// For `--strict`: fails if a rehearsal of writing `target` gave any of these `warnings`.
    pub fn refuse_warnings(&self, target: &str, warnings: Vec<String>) -> Result<()> {
        let warnings = self.unanswered(warnings);
        ensure!(warnings.is_empty(), "{target}: --strict allows no warnings: {}", warnings.join("; "));
        Ok(())
    }

    /// The library's `messages` in terms of flags, less those about units that a flag has already settled.
    pub fn unanswered(&self, messages: Vec<String>) -> Vec<String> {
        let answers = [(flags::INPUT_UNITS, self.input_units), (flags::UNITS, self.units)];
        let is_answered =
            |message: &str| answers.iter().any(|(option, units)| units.is_some() && message.contains(option));
        messages.into_iter().filter(|message| !is_answered(message)).map(with_flags).collect()
    }

    /// The options given that only a point list heeds.
    fn point_list_flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("--spline", self.spline.is_some()),
            ("--closed", self.closed),
            ("--columns", !self.columns.is_empty()),
            ("--decimal", self.decimal.is_some()),
        ];
        flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }

    fn read_options(&self) -> ReadOptions {
        let mut point_list = PointListOptions::default().with_columns(&self.columns).with_closed(self.closed);
        (point_list.spline, point_list.decimal) = (self.spline, self.decimal);
        ReadOptions::default().with_point_list(point_list).with_details(self.details)
    }

    fn read(&self, path: &Path) -> Result<Import> {
        let read = || {
            let mut import = formats::read(&platform::read(path)?, path, &self.read_options())
                .map_err(|error| anyhow!(with_flags(error.to_string())))?;
            if !self.layers.is_empty() {
                import
                    .report
                    .retain_layers(|layer| self.layers.iter().any(|kept| kept.to_lowercase() == layer.to_lowercase()));
            }
            let notes = std::mem::take(&mut import.report.notes);
            import.report.notes = self.unanswered(notes);
            if self.strict && !import.report.is_clean() {
                bail!("--strict allows no warnings: {}", warnings(&import.report).join("; "));
            }
            for flag in self.point_list_flags().filter(|_| import.format != Format::PointList) {
                import.report.notes.push(format!("{flag} does nothing here: it is only for point lists"));
            }
            import.scene.units = self.input_units.or(import.scene.units);
            if let Some(units) = self.units {
                if import.scene.units.is_none() {
                    let symbol = units.symbol();
                    let warning = format!("it states no units, so it is taken to be in {symbol}; see --input-units");
                    ensure!(!self.strict, "--strict allows no warnings: {warning}");
                    import.report.warnings.push(warning);
                }
                import.scene.convert_units(units).context("cannot convert its units")?;
            }
            Ok(import)
        };
        read().with_context(|| name(path))
    }

    fn keep_layers(&self, scene: &mut Scene) -> Result<()> {
        if !self.layers.is_empty() {
            let wanted = self.wanted_layers(scene)?;
            scene.retain_layers(|layer| layer.is_some_and(|layer| wanted.contains(layer)));
            // A layer that is asked for by name is meant to be seen.
            scene.hidden_layers.clear();
        }
        Ok(())
    }

    /// The layers of `scene` that `--layer` names.
    pub fn wanted_layers(&self, scene: &Scene) -> Result<BTreeSet<String>> {
        let meant = self.layers.iter().map(|given| layers_meant_by(scene, given));
        Ok(meant.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }
}

/// At least one. The letter case counts only where it tells two layers apart.
pub fn layers_meant_by(scene: &Scene, given: &str) -> Result<Vec<String>> {
    let present = scene.layers();
    let is_meant = |layer: &&str| match present.contains(given) {
        true => *layer == given,
        false => layer.to_lowercase() == given.to_lowercase(),
    };
    let meant: Vec<String> = present.iter().copied().filter(is_meant).map(str::to_owned).collect();
    if meant.is_empty() {
        ensure!(!present.is_empty(), "there is no layer {given:?}: the drawing has no layers");
        bail!("nothing is drawn on layer {given:?}; the layers in use are {}", listed(present.iter().copied()));
    }
    Ok(meant)
}

fn listed<'a>(layers: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = if layers.len() > MOST_LAYERS_LISTED { " and more" } else { "" };
    layers.take(MOST_LAYERS_LISTED).map(|layer| format!("{layer:?}")).collect::<Vec<_>>().join(", ") + more
}

fn names(paths: &[PathBuf]) -> String {
    paths.iter().map(|path| name(path)).collect::<Vec<_>>().join(", ")
}

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// A report's warnings, a line each, with the count of what was skipped first.
pub fn warnings(report: &Report) -> Vec<String> {
    let skipped = report.skipped_summary().map(|summary| format!("skipped {summary}"));
    skipped.into_iter().chain(report.warnings.iter().cloned()).collect()
}

/// Prints a report's warnings and notes to standard error.
pub fn print_report(path: &Path, report: &Report) {
    for warning in warnings(report) {
        say(format_args!("warning: {}: {warning}", name(path)));
    }
    for note in &report.notes {
        say(format_args!("note: {}: {note}", name(path)));
    }
}
