//! The strip under the canvas that plays a construction, sets its dials and shows its numbers.

use egui::{Button, Grid, RichText, ScrollArea, Ui, vec2};
use loftline::limits::MAX_DEGREE;
use loftline::spline::BSpline;

use super::theme::color;
use super::widgets::{choice, slider, whole_number};
use crate::overlay::{Criterion, Palette, Show};
use crate::viewer::app::App;
use crate::viewer::editor::Editor;
use crate::viewer::worksheet::{Sheet, sheets};

/// What the buttons and the labels beside the slider of the parameter can take.
const TRANSPORT_WIDTH: f32 = 320.0;

/// The longest stretch of time that one frame plays, in seconds, so that a slow one skips nothing.
const LONGEST_FRAME: f32 = 0.25;

/// How far past its span's ends a slider takes an argument of the blossom, as a share of the span.
const OVERSHOOT: f64 = 0.25;

/// Plays on for the time that this frame took.
pub fn advance(ui: &Ui, editor: &mut Editor) {
    editor.advance(ui.input(|input| input.stable_dt).min(LONGEST_FRAME).into());
}

/// Whether any overlay that is switched on has something to show here.
pub fn is_wanted(editor: &Editor) -> bool {
    let has_controls = editor.show.iter().any(|overlay| overlay.has_controls());
    has_controls && !editor.is_comparing() && editor.document.selected_curve().is_some()
}

/// The sheets scroll rather than grow past `tallest`, or past the bottom of `ui` if that is `None`.
pub fn show(ui: &mut Ui, app: &mut App, tallest: Option<f32>) {
    let editor = &mut app.editor;
    let Some(spline) = editor.document.selected_curve().map(|it| it.spline().clone()) else { return };
    let before = (editor.study.clone(), editor.parameter());
    ui.horizontal_wrapped(|ui| transport(ui, editor, &spline));
    dials(ui, editor, &spline);
    let shown = editor.document.selected_curve().zip(editor.focus());
    let sheets = shown.map(|(curve, focus)| sheets(curve, &editor.show, focus)).unwrap_or_default();
    if !sheets.is_empty() {
        let tallest = tallest.unwrap_or(ui.available_height());
        let area = ScrollArea::both().auto_shrink([false, true]).max_height(tallest).min_scrolled_height(tallest);
        area.show(ui, |ui| {
            for (index, sheet) in sheets.iter().enumerate() {
                ui.push_id(index, |ui| show_sheet(ui, sheet, &app.appearance.palette));
            }
        });
    }
    if editor.is_playing() || before != (editor.study.clone(), editor.parameter()) {
        ui.ctx().request_repaint();
    }
}

/// The play button, and the slider of what it moves.
fn transport(ui: &mut Ui, editor: &mut Editor, spline: &BSpline) {
    let tests = editor.subdivision_tests();
    let play = Button::new(if editor.is_playing() { "Pause" } else { "Play" }).min_size(vec2(58.0, 0.0));
    if (tests.is_some() || editor.has_marker()) && ui.add(play).clicked() {
        editor.toggle_playing();
    }
    ui.spacing_mut().slider_width =
        (ui.available_width() * 0.4).min(ui.available_width() - TRANSPORT_WIDTH).clamp(60.0, 320.0);
    if let Some(tests) = tests {
        let before = editor.study.step.unwrap_or(tests).min(tests);
        let mut step = before - usize::from(ui.add_enabled(before > 0, Button::new("Step back")).clicked());
        step += usize::from(ui.add_enabled(before < tests, Button::new("Step")).clicked());
        step = slider(ui, "Tests made", step as f64, 0.0..=tests as f64, false).map_or(step, |to| to.round() as usize);
        ui.weak(format!("of {tests}"));
        if step != before {
            editor.study.step = Some(step).filter(|&step| step < tests);
        }
    } else if let Some(at) = editor.parameter().filter(|_| editor.has_marker()) {
        let [start, end] = spline.domain();
        ui.weak("u");
        slider(ui, "Parameter u", at, start..=end, false).inspect(|&to| editor.set_parameter(to));
    }
    if editor.shows(Show::Recursion) {
        let names: Vec<_> = (0..=spline.degree()).map(|level| level.to_string()).collect();
        let levels: Vec<_> = names.iter().map(String::as_str).enumerate().collect();
        ui.weak("  Degree");
        editor.study.level = choice(ui, editor.study.level(spline), &levels).or(editor.study.level);
    }
    if editor.shows(Show::Raised) {
        let (before, most) = (editor.study.raises(spline), MAX_DEGREE - spline.degree());
        let mut raises = before;
        ui.weak("Raise by");
        raises -= usize::from(ui.add_enabled(before > 1, Button::new("Less")).clicked());
        whole_number(ui, "Raise by", &mut raises, 0.1, most.min(1)..=most);
        raises += usize::from(ui.add_enabled(before < most, Button::new("More")).clicked());
        editor.study.raises = Some(raises).filter(|&raises| raises != before).or(editor.study.raises);
    }
}

fn dials(ui: &mut Ui, editor: &mut Editor, spline: &BSpline) {
    let span = editor.parameter().and_then(|at| spline.knots().span_at(at).ok());
    if let Some(span) = span.filter(|_| editor.shows(Show::Blossom)) {
        let (start, width) =
            (spline.knots().values()[span], spline.knots().values()[span + 1] - spline.knots().values()[span]);
        let range = start - width * OVERSHOOT..=start + width * (1.0 + OVERSHOOT);
        let (study, at) = (editor.study.clone(), editor.parameter().unwrap_or(start));
        ui.horizontal_wrapped(|ui| {
            for (index, argument) in study.blossom_arguments(spline, span).into_iter().enumerate() {
                let name = format!("t{}", index + 1);
                ui.weak(&name);
                if let Some(moved) = slider(ui, &name, argument, range.clone(), false) {
                    editor.study.blossom = study.blossom_shares(spline);
                    editor.study.blossom[index] = (moved - start) / width;
                }
            }
            if ui.button("All to u").clicked() {
                editor.study.blossom = vec![(at - start) / width; spline.degree()];
            }
        });
    }
    if editor.shows(Show::Subdivision) {
        let (test, size, study) =
            (editor.study.stopping_test(spline), spline.bounds().size().length(), &mut editor.study);
        let length = |ui: &mut Ui, name: &str, value: f64, least: f64| {
            ui.weak(name);
            (size > 0.0).then(|| slider(ui, name, value, size * least..=size, true))?
        };
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().slider_width = (ui.available_width() * 0.1).clamp(50.0, 104.0);
            let criteria = [(Criterion::Length, "By length"), (Criterion::Flatness, "By flatness")];
            study.criterion = ui.horizontal(|ui| choice(ui, test.criterion, &criteria)).inner.unwrap_or(test.criterion);
            if test.criterion == Criterion::Length {
                study.longest = length(ui, "Longest line", test.longest, 0.01).or(study.longest);
            }
            study.tolerance = length(ui, "Band", test.tolerance, 0.0005).or(study.tolerance);
            let hint = "Test only the chord's length or the midpoint's distance, and not the control points";
            ui.checkbox(&mut study.is_naive, "Naive test").on_hover_text(hint);
        });
    }
}

fn show_sheet(ui: &mut Ui, sheet: &Sheet, palette: &Palette) {
    ui.horizontal_top(|ui| {
        for (index, table) in sheet.tables.iter().enumerate() {
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.label(RichText::new(&table.heading).small().weak());
                Grid::new(index).spacing([8.0, 1.0]).min_row_height(14.0).min_col_width(0.0).show(ui, |ui| {
                    for row in &table.rows {
                        for cell in row {
                            let hue = cell.point.map_or(palette.ink, |point| palette.of_point(point));
                            ui.label(RichText::new(&cell.text).monospace().color(color(hue)));
                        }
                        ui.end_row();
                    }
                });
            });
            ui.add_space(18.0);
        }
    });
    ui.label(RichText::new(&sheet.note).size(13.0));
}
