//! What to tell the user about a job for a cutter.

use std::time::Duration;

use loftline::cut::Job;
use loftline::formats::PolylineFormat;

use super::output::counted;

/// The formats that hold arcs, and that machines' programs take.
pub const FORMATS: [PolylineFormat; 3] = [PolylineFormat::Gcode, PolylineFormat::Dxf, PolylineFormat::Svg];

/// The speed of travel that a time is estimated with, in millimetres a minute: that of a small laser or plotter.
pub const DEFAULT_RAPID: f64 = 3000.0;

/// A line each for its size, its lengths and time, and what was left out.
pub fn summary(job: &Job, rapid: f64) -> Vec<String> {
    let moves = || job.cuts.iter().flat_map(|cut| &cut.path.bulges);
    let (arcs, closed) =
        (moves().filter(|&&bulge| bulge != 0.0).count(), job.cuts.iter().filter(|cut| cut.path.is_closed()).count());
    let place = job.bounds().map_or(String::new(), |bounds| {
        let [width, height, x, y] = [bounds.size().x, bounds.size().y, bounds.min.x, bounds.min.y].map(millimeters);
        format!("{width} × {height} mm from {x}, {y}; ")
    });
    let mut lines = vec![
        format!(
            "{place}{} and {}, within {} mm",
            counted(moves().count() - arcs, "line"),
            counted(arcs, "arc"),
            job.tolerance
        ),
        format!(
            "{} ({closed} closed), {} mm cut, {} mm of travel, at least {}",
            counted(job.cuts.len(), "pierce"),
            millimeters(job.cut_length()),
            millimeters(job.travel_length()),
            clock(job.time(rapid))
        ),
    ];
    let mut left_out: Vec<String> =
        job.left_out.iter().map(|(reason, &count)| format!("{} {reason}", counted(count, "curve"))).collect();
    left_out.extend(
        (job.overlap_length > job.tolerance)
            .then(|| format!("{} mm that is drawn twice", millimeters(job.overlap_length))),
    );
    lines.extend((!left_out.is_empty()).then(|| format!("left out: {}", left_out.join("; "))));
    lines
}

/// To a hundredth.
fn millimeters(length: f64) -> String {
    ((length * 100.0).round() / 100.0 + 0.0).to_string()
}

fn clock(time: Duration) -> String {
    match time.as_secs() {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}
