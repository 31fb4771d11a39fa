//! The ratios to the other libraries as a bar chart.

use std::fmt::Write;

use anyhow::{Result, ensure};

use crate::report::{Aim, Row};

const WIDTH: f64 = 720.0;
const LABELS_WIDTH: f64 = 260.0;
const TOP: f64 = 56.0;
const BAR: f64 = 12.0;
const GAP: f64 = 10.0;

/// Room beyond the longest bars for their figures.
const MARGIN: f64 = 44.0;

/// A grey with a contrast above 4 to 1 on both white and near-black pages.
const INK: &str = "#767d86";

const COLORS: [(&str, &str); 4] =
    [("short", "#3d8fd9"), ("long", "#e08a2e"), ("skew", "#2fa583"), ("glyphs", "#b06fc9")];

fn color(workload: &str) -> &'static str {
    COLORS.iter().find(|(name, _)| *name == workload).map_or(INK, |(_, color)| color)
}

/// The scale is logarithmic, with bars growing from 1, so that a loss shows as plainly as a win.
pub fn svg(rows: &[Row]) -> Result<String> {
    let mut rows: Vec<&Row> = rows.iter().filter(|row| matches!(row.aim, Aim::Peer(_))).collect();
    ensure!(!rows.is_empty(), "none of these jobs compares with another library, so there is nothing to plot");
    let pairs: Vec<_> = rows.iter().map(|row| (row.job, row.peer)).collect();
    rows.sort_by_key(|row| pairs.iter().position(|&pair| pair == (row.job, row.peer)));
    let groups: Vec<_> = rows.chunk_by(|a, b| (a.job, a.peer) == (b.job, b.peer)).collect();

    let doublings = |row: &Row| row.speed().log2();
    let low = rows.iter().map(|row| doublings(row)).fold(0.0, f64::min).floor();
    let high = rows.iter().map(|row| doublings(row)).fold(1.0, f64::max).ceil();
    let x = |doublings: f64| {
        LABELS_WIDTH + MARGIN + (WIDTH - LABELS_WIDTH - 2.0 * MARGIN) * (doublings - low) / (high - low)
    };
    let bottom = TOP + BAR * rows.len() as f64 + GAP * groups.len() as f64;

    let mut svg = String::new();
    let height = bottom + 24.0;
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="{INK}">"#
    )?;
    writeln!(
        svg,
        r#"<text x="8" y="20" font-weight="bold">Loftline's speed over each library's (above 1, Loftline is faster)</text>"#
    )?;
    let shown = COLORS
        .into_iter()
        .map(|(workload, _)| workload)
        .filter(|&workload| rows.iter().any(|row| row.workload == workload));
    for (index, workload) in shown.enumerate() {
        let left = 8 + 70 * index;
        writeln!(svg, r#"<rect x="{left}" y="31" width="10" height="10" fill="{}"/>"#, color(workload))?;
        writeln!(svg, r#"<text x="{}" y="41">{workload}</text>"#, left + 15)?;
    }
    for tick in low as i32..=high as i32 {
        let (x, opacity) = (x(tick.into()), if tick == 0 { 1.0 } else { 0.2 });
        let label = if tick < 0 { format!("1/{}", 1 << -tick) } else { (1 << tick).to_string() };
        writeln!(svg, r#"<path d="M{x:.1} {TOP}V{bottom}" stroke="{INK}" opacity="{opacity}"/>"#)?;
        writeln!(svg, r#"<text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#, bottom + 16.0)?;
    }

    let mut y = TOP + GAP / 2.0;
    for group in groups {
        let middle = y + BAR * group.len() as f64 / 2.0 + 4.0;
        let Row { job, peer, .. } = group[0];
        writeln!(svg, r#"<text x="{LABELS_WIDTH}" y="{middle}" text-anchor="end">{job} against {peer}</text>"#)?;
        for row in group {
            let (start, end, ratio) = (x(0.0), x(doublings(row)), row.speed());
            let (left, width, fill) = (start.min(end), (end - start).abs(), color(row.workload));
            writeln!(svg, r#"<rect x="{left:.1}" y="{y}" width="{width:.1}" height="{}" fill="{fill}"/>"#, BAR - 2.0)?;
            let (at, anchor) = if end < start { (end - 4.0, "end") } else { (end + 4.0, "start") };
            let (baseline, decimals) = (y + 9.0, if ratio < 1.0 { 2 } else { 1 });
            writeln!(
                svg,
                r#"<text x="{at:.1}" y="{baseline}" font-size="11" text-anchor="{anchor}">{ratio:.decimals$}</text>"#
            )?;
            y += BAR;
        }
        y += GAP;
    }
    Ok(svg + "</svg>\n")
}
