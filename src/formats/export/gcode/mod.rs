//! G-code of rapid and straight moves in absolute coordinates, which every controller knows, and of a job's arcs.

mod tool;

use std::io::{self, Write};

use glam::{DVec2, DVec3};

use super::FlatDrawing;
use super::emit::emit;
use crate::formats::buffer::{Buffer, as_rounded, decimals_for};
use crate::formats::names::NameRules;
use crate::scene::{Move, Units};
use tool::ToolLines;

/// Brackets and line breaks would end a comment, and GRBL acts at once on `!`, `?`, `~` and bytes past ASCII wherever
/// they stand. Controllers also refuse long lines, GRBL those past 80 characters.
const COMMENTS: NameRules = NameRules {
    allows: |letter| letter.is_ascii_alphanumeric() || letter == '-',
    is_ascii: true,
    longest: 60,
    ..NameRules::FREE
};

/// More than any controller resolves a feed rate to.
const FEED_DECIMALS: usize = 6;

/// The most characters that GRBL takes in a line.
const LONGEST_LINE: usize = 79;

/// One of the two units that G-code has.
struct System {
    units: Units,
    /// The number of the `G` word that chooses it.
    code: f64,
    default_feed: f64,
    /// The usual resolution of a controller, written however coarse the tolerance.
    fewest_decimals: usize,
}

const METRIC: System = System { units: Units::Millimeters, code: 21.0, default_feed: 1000.0, fewest_decimals: 3 };
const IMPERIAL: System = System { units: Units::Inches, code: 20.0, default_feed: 40.0, fewest_decimals: 4 };

fn system(drawing: &FlatDrawing) -> System {
    if drawing.scene.units.is_some_and(Units::is_imperial) { IMPERIAL } else { METRIC }
}

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    let (options, system, layers) = (drawing.options, system(drawing), drawing.layers(COMMENTS));
    let scale = drawing.scene.units.unwrap_or(Units::Millimeters).millimeters() / system.units.millimeters();
    let decimals = decimals_for(drawing.rounding * scale).max(system.fewest_decimals);
    let feed = options.feed.unwrap_or(system.default_feed);
    let (tool_on, tool_off) = (ToolLines::new(&options.tool_on), ToolLines::new(&options.tool_off));
    let stays_in_place = tool_off.stays_in_place();
    // Where the machine is told to go. Vertices that differ by less than the decimals show, or only in z, are one place.
    let place = |point: &DVec3| [point.x, point.y].map(|value| as_rounded(value * scale, decimals));

    if drawing.is_job {
        let lines = tool_on.text.lines().chain(tool_off.text.lines());
        if let Some(line) = lines.into_iter().find(|line| line.len() > LONGEST_LINE || !line.is_ascii()) {
            let cause = format!("the tool line {line:?} must be ASCII and at most {LONGEST_LINE} characters long");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
    }
    let (title, plane) = if drawing.is_job { ("A job", "G17\n") } else { ("Polylines", "") };
    write!(out, "({title} from Loftline)\nG{}\nG90\n{plane}{}", system.code, tool_off.text)?;
    emit(drawing.contours, out, |buffer: &mut Buffer, part| {
        let (points, settings) = (&part.contour.points, part.contour.cut().map(|cut| cut.settings));
        let go = |buffer: &mut Buffer, code: &str, vertex: usize| {
            number(buffer.text(code).text(" X"), points[vertex].x * scale, decimals);
            number(buffer.text(" Y"), points[vertex].y * scale, decimals);
        };
        if part.is_first() {
            let previous = part.index.checked_sub(1).map(|index| &drawing.contours[index]);
            let layer = drawing.curve(part.contour).layer.as_deref();
            if layer != previous.and_then(|contour| drawing.curve(contour).layer.as_deref()) {
                match layer {
                    Some(name) => buffer.text("(layer ").text(layers.of(name)).text(")\n"),
                    None => buffer.text("(no layer)\n"),
                };
            }
            if !stays_in_place
                || previous.and_then(|contour| contour.points.last()).map(place) != Some(place(&points[0]))
            {
                go(buffer, "G0", 0);
                buffer.text("\n");
            }
            match settings {
                Some(settings) => buffer.text(tool_on.with_power(settings.power).as_bytes()),
                None => buffer.text(&tool_on.text),
            };
        }
        let first_move = points.iter().position(|point| place(point) != place(&points[0]));
        let mut here = place(&points[part.vertices.start.saturating_sub(1)]);
        for vertex in part.vertices.clone() {
            if std::mem::replace(&mut here, place(&points[vertex])) != here {
                let (line, arc) = (buffer.0.len(), part.contour.arc_from(vertex - 1));
                go(buffer, arc.map_or("G1", |arc| if arc.bulge > 0.0 { "G3" } else { "G2" }), vertex);
                // The centre is that of the arc between the rounded ends, so that its two radii agree.
                let [start, end] =
                    [vertex - 1, vertex].map(|vertex| arc.map_or(DVec2::ZERO, |_| place(&points[vertex]).into()));
                if let Some(center) = arc.and_then(|arc| Move { start, end, ..arc }.center()) {
                    number(buffer.text(" I"), center.x - start.x, decimals);
                    number(buffer.text(" J"), center.y - start.y, decimals);
                }
                // Each polyline states the feed again, since the tool-on lines may have set their own to plunge.
                if Some(vertex) == first_move {
                    let word = buffer.0.len();
                    number(buffer.text(" F"), settings.map_or(feed, |settings| settings.feed), FEED_DECIMALS);
                    if drawing.is_job && buffer.0.len() - line > LONGEST_LINE {
                        // The feed gets a line of its own, before the move.
                        buffer.0.remove(word);
                        buffer.text("\n").0[line..].rotate_left(word - line);
                    }
                }
                buffer.text("\n");
            }
        }
        if part.is_last() {
            buffer.text(&tool_off.text);
        }
    })?;
    out.write_all(b"M2\n")
}

/// Always with a decimal point: without one, industrial controllers read a number in thousandths or less.
fn number(buffer: &mut Buffer, value: f64, decimals: usize) {
    let start = buffer.0.len();
    let whole = !buffer.rounded(value, decimals).0[start..].contains(&b'.');
    buffer.text(if whole { ".0" } else { "" });
}

/// What in the given feed and tool lines is likely to do something else than was meant.
pub(super) fn warnings(drawing: &FlatDrawing) -> Vec<String> {
    let (options, system) = (drawing.options, system(drawing));
    let lines = [&options.tool_on, &options.tool_off].map(|text| ToolLines::new(text));
    let mut warnings = Vec::new();
    let other = if system.units == Units::Inches { METRIC } else { IMPERIAL };
    if lines.iter().any(|lines| lines.has_code('G', &[other.code])) {
        warnings
            .push(format!("the tool lines switch to G{}, but the moves are written for G{}", other.code, system.code));
    }
    let feed = options.feed.map(|feed| format!("F{feed}"));
    let given: Vec<String> = feed.into_iter().chain(lines.iter().flat_map(ToolLines::lengths)).collect();
    if system.units == Units::Inches && !given.is_empty() {
        warnings.push(format!(
            "the program is in inches (G20), like the drawing, and so are the given {}; \
             choose the units that they are meant in with `Scene::convert_units`",
            given.join(" ")
        ));
    }
    if !drawing.is_job && lines[0].has_code('M', &[3.0, 4.0]) && !lines.iter().any(|lines| lines.has_any("S")) {
        warnings.push(
            "the tool is switched on without a speed or power, which is 0 after a reset; \
             add an S word to `WriteOptions::tool_on`"
                .to_owned(),
        );
    }
    warnings
}
