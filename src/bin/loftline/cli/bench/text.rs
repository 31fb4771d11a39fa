//! The report as tables.

use std::io::{Result, Write};

use super::Measurements;
use super::canvas::Clock;
use super::changes::Change;
use super::host::HostCost;
use super::stages::Stages;
use super::surfaces::{SurfaceChange, SurfaceCost};
use super::views::Views;
use super::workload::VIEWPORT;
use crate::common::output::printable;

pub fn write(report: &Measurements, out: &mut dyn Write) -> Result<()> {
    let Measurements { version, system, threads, adapter, backend, driver, rounds, .. } = report;
    writeln!(out, "Loftline {version}, {system}; CPU threads: {threads}")?;
    writeln!(out, "Adapter: {adapter} on {backend}")?;
    writeln!(out, "Driver:  {}", if driver.is_empty() { "not named" } else { driver })?;
    if report.is_software {
        writeln!(out, "This is a software adapter: the shaders ran on the CPU, so these are not a GPU's figures.")?;
    }
    if report.is_debug_build {
        writeln!(out, "This is a debug build: build with --release for figures to share.")?;
    }
    let (width, height) = VIEWPORT.into();
    writeln!(out, "Frames are {width}x{height}. Each time is the least after a warm-up; rounds: {rounds}.")?;
    if !report.host.is_empty() {
        write_host(&report.host, out)?;
    }
    if !report.workloads.is_empty() {
        writeln!(out, "\nKnot insertion is on one thread. Encoding includes it, and is on all.")?;
    }
    report.workloads.iter().try_for_each(|stages| write_stages(stages, out))?;
    report.views.iter().try_for_each(|views| write_views(views, out))?;
    report.change.iter().try_for_each(|change| write_change(change, out))?;
    if !report.surfaces.is_empty() {
        write_surface_changes(&report.surface_changes, out)?;
        write_surfaces(&report.surfaces, out)?;
    }
    Ok(())
}

fn write_host(rows: &[HostCost], out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nWhat a frame of curves costs the host, apart from the device's compute passes; medians, in ms")?;
    let [segments, host, worst, bytes, dispatches, device] =
        ["segments", "host", "its worst", "bytes sent", "dispatches", "device"];
    writeln!(out, "  {:<26}{segments:>10}{host:>10}{worst:>11}{bytes:>12}{dispatches:>12}{device:>11}", "frame")?;
    rows.iter().try_for_each(|row| {
        let HostCost { frame, segments, host_ms, worst_host_ms, bytes_uploaded: bytes, dispatches, device_ms } = row;
        writeln!(out, "  {frame:<26}{segments:>10}{host_ms:>10.3}{worst_host_ms:>11.3}{bytes:>12}{dispatches:>12}{device_ms:>11.1}")
    })
}

fn write_stages(stages: &Stages, out: &mut dyn Write) -> Result<()> {
    let Stages { curves, segments, lines, .. } = stages;
    let clock = match stages.clock {
        Clock::Timestamps => "timestamp queries",
        Clock::Waiting => "waiting",
    };
    let name = printable(&stages.name);
    writeln!(out, "\n{name}: curves {curves}, segments {segments}, lines {lines}; the device timed by {clock}")?;
    writeln!(out, "  {:<18}{:>11}{:>14}{:>14}", "stage", "ms", "segments/s", "lines/s")?;
    for stage in &stages.stages {
        let (segments, lines) = (rate(stage.segments_per_second), rate(stage.lines_per_second));
        writeln!(out, "  {:<18}{:>11.3}{segments:>14}{lines:>14}", stage.stage, stage.ms)?;
    }
    writeln!(out, "  dispatches {}, strip vertices per line {:.2}", stages.dispatches, stages.strip_vertices_per_line)?;
    writeln!(
        out,
        "  bytes uploaded: {} once, and {} for each new view",
        stages.curve_bytes_uploaded, stages.frame_bytes_uploaded
    )?;
    writeln!(
        out,
        "  bytes on the device: {:.0} per segment, and {:.0} per line for vertices",
        stages.device_bytes_per_segment, stages.vertex_bytes_per_line
    )
}

fn write_views(views: &Views, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nWhole frames of {}", printable(&views.of))?;
    writeln!(
        out,
        "  {:<18}{:>11}{:>10}{:>10}{:>12}{:>12}  buffers",
        "frame", "ms", "of plain", "segments", "dispatches", "bytes sent"
    )?;
    for frame in &views.frames {
        writeln!(
            out,
            "  {:<18}{:>11.3}{:>9.1}%{:>10}{:>12}{:>12}  {}",
            frame.frame,
            frame.ms,
            100.0 * frame.relative_cost,
            frame.segments_in_view,
            frame.dispatches,
            frame.bytes_uploaded,
            if frame.grew_buffers { "grew" } else { "kept" }
        )?;
    }
    Ok(())
}

fn write_change(change: &Change, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nChanging one curve of {}", change.curves)?;
    writeln!(out, "  {:<34}{:>11}{:>12}", "work", "ms", "bytes")?;
    let rows = [
        ("build all", change.build_all_ms, 0),
        ("upload all", change.upload_all_ms, change.all_bytes),
        ("replace and upload one", change.one_ms, change.one_bytes),
        ("replace one, and the whole frame", change.frame_ms, change.frame_bytes),
    ];
    rows.iter().try_for_each(|(work, ms, bytes)| writeln!(out, "  {work:<34}{ms:>11.3}{bytes:>12}"))
}

fn write_surface_changes(changes: &[SurfaceChange], out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nWhat a frame of surfaces costs the host")?;
    writeln!(out, "  {:<24}{:>10}{:>11}{:>12}{:>12}", "after", "patches", "ms", "bytes", "dispatches")?;
    changes.iter().try_for_each(|SurfaceChange { change, patches, host_ms, bytes_uploaded, dispatches }| {
        writeln!(out, "  {change:<24}{patches:>10}{host_ms:>11.3}{bytes_uploaded:>12}{dispatches:>12}")
    })
}

fn write_surfaces(rows: &[SurfaceCost], out: &mut dyn Write) -> Result<()> {
    writeln!(out, "\nSurfaces, timed by waiting; the rates are for planning and compute")?;
    let headings =
        ["patches", "tolerance", "triangles", "plan ms", "compute ms", "draw ms", "patches/s", "triangles/s"];
    headings.iter().try_for_each(|heading| write!(out, "{heading:>12}"))?;
    for row in rows {
        write!(out, "\n{:>12}{:>12}{:>12}", row.patches, row.tolerance_pixels, row.triangles)?;
        write!(out, "{:>12.1}{:>12.1}{:>12.1}", row.plan_ms, row.compute_ms, row.draw_ms)?;
        write!(out, "{:>12}{:>12}", rate(row.patches_per_second), rate(row.triangles_per_second))?;
    }
    writeln!(out)
}

fn rate(per_second: f64) -> String {
    // A browser's clock is so coarse that a short stage can take no time by it.
    if !per_second.is_finite() {
        return "-".to_owned();
    }
    let units = [(1e9, 'G'), (1e6, 'M')];
    let (size, prefix) = units.into_iter().find(|&(size, _)| per_second >= size).unwrap_or((1e3, 'k'));
    format!("{:.2} {prefix}", per_second / size)
}
