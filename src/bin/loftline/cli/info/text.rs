//! The facts about a file, for reading in a terminal.

use std::io::{self, Write};

use super::facts::{CurveFacts, FileFacts, LayerFacts, SurfaceFacts};
use super::parts::{AssemblyFacts, PartFacts};
use crate::common::output::printable;

/// How many rows a table has without `--all`.
pub const MOST_ROWS: usize = 40;

/// A longer cell runs over, so that one long name does not widen every row.
const WIDEST_COLUMN: usize = 40;

/// Enough to tell a thousandth of a unit in a drawing 10,000 units across.
const SIGNIFICANT_DIGITS: usize = 7;

/// Each table has at `most` this many rows.
pub fn write(facts: &FileFacts<'_>, most: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut line = |label: &str, text: &str| writeln!(out, "{label:<9} {}", printable(text));
    line("File", &facts.file)?;
    line("Format", &facts.format)?;
    line("Units", facts.units.unwrap_or("not stated"))?;
    if let Some(bounds) = &facts.bounds {
        let axes = if bounds.min[2] == 0.0 && bounds.max[2] == 0.0 { 0..2 } else { 0..3 };
        let ranges = axes.clone().map(|i| format!("{} {}", ["x", "y", "z"][i], range([bounds.min[i], bounds.max[i]])));
        line("Bounds", &ranges.collect::<Vec<_>>().join(", "))?;
        line("Size", &axes.map(|i| number(bounds.max[i] - bounds.min[i])).collect::<Vec<_>>().join(" x "))?;
    }
    if !facts.curves.is_empty() {
        line(
            "Curves",
            &format!("{} ({} closed), {} long in all", facts.curve_count, facts.closed_count, number(facts.length)),
        )?;
    }
    if facts.fills > 0 {
        line("Fills", &facts.fills.to_string())?;
    }
    if !facts.surfaces.is_empty() {
        line("Surfaces", &facts.surfaces.len().to_string())?;
    }
    let assembly = &facts.assembly;
    if !assembly.parts.is_empty() {
        let placed = assembly.parts.iter().map(|part| part.instances).sum::<usize>();
        line("Parts", &format!("{} ({placed} as placed, with {} faces)", assembly.parts.len(), assembly.faces))?;
        line("Area", &measured(assembly.area))?;
        let is_closed = assembly.parts.iter().all(|part| part.closed == Some(true));
        line(
            "Volume",
            &format!("{}{}", measured(assembly.volume), if is_closed { "" } else { " (of what is closed)" }),
        )?;
    }
    let skipped: Vec<_> = facts.skipped.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    line("Skipped", &if skipped.is_empty() { "nothing".to_owned() } else { skipped.join(", ") })?;
    facts.warnings.iter().try_for_each(|warning| line("Warning", warning))?;
    let faults = assembly.parts.iter().flat_map(|part| part.faults.iter().map(|fault| (part.index, fault)));
    faults.take(most).try_for_each(|(part, fault)| line("Warning", &format!("part {part}: {fault}")))?;
    facts.notes.iter().try_for_each(|note| line("Note", note))?;

    let headings = ["Part", "Placed", "Faces", "Closed", "Area", "Volume", "Name"];
    table(out, headings, assembly.parts.iter().take(most).map(part_row), assembly.parts.len())?;
    if assembly.nodes.iter().any(|node| node.parent.is_some()) {
        table(out, ["Node", "Part", "Name"], node_rows(assembly).take(most), assembly.nodes.len())?;
    }
    table(
        out,
        ["Layer", "Curves", "Surfaces", "Length"],
        facts.layers.iter().take(most).map(layer_row),
        facts.layers.len(),
    )?;
    let headings = [
        "Curve",
        "Family",
        "Degree",
        "Points",
        "Domain",
        "Segments",
        "Continuity",
        "Length",
        "Closed",
        "Layer",
        "Name",
    ];
    table(out, headings, facts.curves.iter().map(curve_row), facts.curve_count)?;
    let headings = ["Surface", "Family", "Degree", "Points", "Domain", "Patches", "Layer", "Name"];
    table(out, headings, facts.surfaces.iter().take(most).map(surface_row), facts.surfaces.len())
}

/// An area or a volume, to the five digits that its mesh gives.
fn measured(value: f64) -> String {
    number(format!("{value:.4e}").parse().unwrap_or(value))
}

fn part_row(part: &PartFacts<'_>) -> [String; 7] {
    [
        part.index.to_string(),
        part.instances.to_string(),
        part.faces.to_string(),
        part.closed.map_or("", |closed| if closed { "yes" } else { "no" }).to_owned(),
        part.area.map(measured).unwrap_or_default(),
        part.volume.map(measured).unwrap_or_default(),
        printable(part.name.unwrap_or_default()),
    ]
}

/// The tree, with each name indented by its depth.
fn node_rows(assembly: &AssemblyFacts<'_>) -> impl ExactSizeIterator<Item = [String; 3]> {
    let mut depths = Vec::<usize>::new();
    assembly.nodes.iter().enumerate().map(move |(index, node)| {
        depths.push(node.parent.map_or(0, |parent| depths[parent] + 1));
        let name =
            format!("{:1$}{2}", "", 2 * depths[index].min(WIDEST_COLUMN), printable(node.name.unwrap_or("(unnamed)")));
        [index.to_string(), node.part.map(|part| part.to_string()).unwrap_or_default(), name]
    })
}

fn layer_row(layer: &LayerFacts<'_>) -> [String; 4] {
    [printable(layer.name), layer.curves.to_string(), layer.surfaces.to_string(), number(layer.length)]
}

fn curve_row(curve: &CurveFacts<'_>) -> [String; 11] {
    [
        curve.index.to_string(),
        family(curve.family, curve.rational),
        curve.degree.to_string(),
        curve.points.to_string(),
        range(curve.domain),
        curve.segments.to_string(),
        curve.continuity.clone(),
        number(curve.length),
        (if curve.closed { "yes" } else { "no" }).to_owned(),
        printable(curve.layer.unwrap_or_default()),
        printable(curve.name.unwrap_or_default()),
    ]
}

fn surface_row(surface: &SurfaceFacts<'_>) -> [String; 8] {
    [
        surface.index.to_string(),
        family(surface.family, surface.rational),
        surface.degree.map(|degree| degree.to_string()).join(" x "),
        surface.points.map(|count| count.to_string()).join(" x "),
        surface.domain.map(range).join(", "),
        surface.patches.to_string(),
        printable(surface.layer.unwrap_or_default()),
        printable(surface.name.unwrap_or_default()),
    ]
}

/// Writes the first `rows` of a `total` in aligned columns, leaving out any column that is empty.
fn table<const N: usize>(
    out: &mut dyn Write,
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
    total: usize,
) -> io::Result<()> {
    let rows: Vec<_> = rows.collect();
    let hidden = total - rows.len();
    if rows.is_empty() {
        return Ok(());
    }
    let widths: [_; N] = std::array::from_fn(|column| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max().filter(|&width| width > 0);
        widest.map(|width| width.clamp(headings[column].len(), WIDEST_COLUMN))
    });
    writeln!(out)?;
    for row in std::iter::once(&headings.map(String::from)).chain(&rows) {
        let cells = row.iter().zip(widths).filter_map(|(cell, width)| Some(format!("{cell:0$}", width?)));
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    if hidden > 0 {
        writeln!(out, "... and {hidden} more; --all lists them")?;
    }
    Ok(())
}

fn family(name: &str, rational: bool) -> String {
    if rational { format!("rational {name}") } else { name.to_owned() }
}

fn range(ends: [f64; 2]) -> String {
    ends.map(number).join(" to ")
}

fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.0$e}", SIGNIFICANT_DIGITS - 1).parse().unwrap_or(value);
    format!("{:?}", rounded + 0.0).trim_end_matches(".0").to_owned()
}
