//! The sections that change how the scene is shown: its overlays and its tessellation.

use clap::ValueEnum;
use egui::Ui;
use loftline::Method;

use super::commands::Command;
use super::widgets::{self, check, counted, note, row, section};
use super::{Panels, faces};
use crate::overlay::{Show, number};
use crate::viewer::app::App;
use crate::viewer::appearance::METHODS;
use crate::viewer::editor::{Editor, MOST_EXPLAINED};

const FOR_CURVES: [(Show, &str); 3] =
    [(Show::Polygon, "Control points"), (Show::Names, "Names"), (Show::Comb, "Curvature comb")];

const CONSTRUCTIONS: [(Show, &str); 14] = [
    (Show::Bezier, "Bézier points"),
    (Show::Knots, "Knots"),
    (Show::Hull, "Convex hull"),
    (Show::Influence, "Influence"),
    (Show::Tangent, "Tangent"),
    (Show::Derivatives, "Derivatives"),
    (Show::DeBoor, "De Boor"),
    (Show::DeCasteljau, "De Casteljau"),
    (Show::Blend, "Blend"),
    (Show::Recursion, "Cox-de Boor"),
    (Show::Blossom, "Blossom"),
    (Show::Matrix, "U·M·G"),
    (Show::Raised, "Raised degree"),
    (Show::Subdivision, "Subdivision"),
];

const FOR_SURFACES: [(Show, &str); 3] =
    [(Show::Net, "Control net"), (Show::Isocurves, "Isocurves"), (Show::Wireframe, "Wireframe")];

/// What the limit on a line's length and the fixed steps start from when they are switched on.
const USUAL_LENGTH: f64 = 20.0;
const USUAL_STEPS: u32 = 4;

impl Panels {
    pub(super) fn understand(&mut self, ui: &mut Ui, app: &mut App) {
        section(ui, "Display", true, |ui| {
            let editor = &mut app.editor;
            let (has_parts, has_surfaces) = (!editor.document.assembly().is_empty(), !editor.sets.surfaces.is_empty());
            if has_parts {
                ui.checkbox(&mut editor.parts.edges_only, "Edges only")
                    .on_hover_text("Parts as see-through wireframes");
                if !has_surfaces && !editor.parts.edges_only {
                    switches(ui, editor, &[(Show::Wireframe, "Triangles")]);
                }
                faces::section(ui, editor);
            }
            if editor.has_faces() {
                faces::shading(ui, editor);
            }
            let has_curves = !editor.has_faces() || !editor.sets.curves.is_empty();
            if !has_curves && !has_surfaces {
                return;
            }
            if editor.has_faces() {
                ui.separator();
            }
            if has_curves {
                switches(ui, editor, &FOR_CURVES);
            }
            if has_surfaces {
                switches(ui, editor, &FOR_SURFACES);
            }
            ui.checkbox(&mut editor.explains_all, "On everything, selected or not")
                .on_hover_text(format!("Up to the first {MOST_EXPLAINED} curves and surfaces"));
            if !editor.explains_all && editor.document.selection().is_none() {
                let text = if has_curves {
                    "These show once a curve is selected."
                } else {
                    "The net shows once a surface is selected."
                };
                note(ui, text);
            }
        });
        let editor = &app.editor;
        let has_curves = editor.sets.surfaces.is_empty() || !editor.sets.curves.is_empty();
        // One that is on can always be switched off.
        if has_curves && editor.suits_constructions() || CONSTRUCTIONS.iter().any(|row| editor.shows(row.0)) {
            let is_drawing = editor.is_drawing();
            ui.push_id(is_drawing, |ui| {
                section(ui, "Understand", !is_drawing, |ui| {
                    switches(ui, &mut app.editor, &CONSTRUCTIONS);
                    parameter(ui, &mut app.editor);
                    self.button(ui, app, Command::Basis, Command::Basis.label());
                });
            });
        }
    }

    pub(super) fn tessellation(&mut self, ui: &mut Ui, app: &mut App, open: bool) {
        section(ui, "Tessellation", open, |ui| {
            let flatten = &mut app.appearance.flatten;
            let tolerance =
                row(ui, "Tolerance", |ui| widgets::slider(ui, "Tolerance", flatten.tolerance, 0.02..=50.0, true));
            flatten.tolerance = tolerance.unwrap_or(flatten.tolerance);
            if let Some(limited) = check(ui, "Limit the length of a line", flatten.max_length.is_some()) {
                flatten.max_length = limited.then_some(USUAL_LENGTH);
            }
            if let Some(length) = &mut flatten.max_length {
                *length = row(ui, "Longest", |ui| widgets::slider(ui, "Longest", *length, 2.0..=500.0, true))
                    .unwrap_or(*length);
            }
            let kind = if let Method::Uniform { .. } = flatten.method { METHODS[2].0 } else { flatten.method };
            flatten.method = ui.horizontal(|ui| widgets::choice(ui, kind, &METHODS)).inner.unwrap_or(flatten.method);
            if let Method::Uniform { steps } = &mut flatten.method {
                ui.horizontal(|ui| {
                    if let Some(fixed) = check(ui, "Fixed steps to a span", steps.is_some()) {
                        *steps = fixed.then_some(USUAL_STEPS);
                    }
                    if let Some(steps) = steps {
                        widgets::whole_number(ui, "Steps", steps, 0.1, 1..=1000);
                    }
                });
            }
            self.button(ui, app, Command::Vertices, Command::Vertices.label());
            self.button(ui, app, Command::Compare, Command::Compare.label());

            let statistics = &app.statistics;
            let mut lines = vec!["Lengths are in pixels.".to_owned()];
            if let Some(Some(made @ 1..)) = statistics.lines.first() {
                let segments = counted(statistics.segments as u64, "segment", "segments");
                lines.push(format!("{segments} to {}", counted(*made, "line", "lines")));
            }
            if let Some(made @ 1..) = statistics.triangles {
                let patches = match statistics.patches {
                    0 => "Parts".to_owned(),
                    count => counted(count as u64, "patch", "patches"),
                };
                lines.push(format!("{patches} to {}", counted(made, "triangle", "triangles")));
            }
            lines.push(statistics.times.map_or("This adapter cannot time its work.".to_owned(), |[compute, draw]| {
                format!("Compute {compute:.2} ms, draw {draw:.2} ms")
            }));
            lines.push(statistics.adapter.clone());
            note(ui, lines.join("\n"));
        });
    }
}

fn switches(ui: &mut Ui, editor: &mut Editor, overlays: &[(Show, &str)]) {
    ui.columns(2, |columns| {
        for (index, &(overlay, label)) in overlays.iter().enumerate() {
            let (mut shown, help) = (editor.shows(overlay), overlay.to_possible_value());
            let help = help.and_then(|value| Some(value.get_help()?.to_string())).unwrap_or_default();
            if columns[index % 2].checkbox(&mut shown, label).on_hover_text(help).changed() {
                editor.set_shown(overlay, shown);
                // The recursion is seen in the plot.
                if shown && overlay == Show::Recursion {
                    editor.set_shown(Show::Basis, true);
                }
            }
        }
    });
}

fn parameter(ui: &mut Ui, editor: &mut Editor) {
    let (Some(curve), Some(at)) = (editor.document.selected_curve(), editor.parameter()) else { return };
    let (spline, [start, end]) = (curve.spline(), curve.spline().domain());
    let moved = row(ui, "Parameter", |ui| widgets::slider(ui, "Parameter", at, start..=end, false));
    if let Some(curvature) = spline.curvature(at).ok().filter(|_| editor.shows(Show::Comb)) {
        note(ui, format!("Curvature {}, radius {}", number(curvature, 4), number(curvature.recip(), 4)));
    }
    if let Some(moved) = moved {
        editor.set_parameter(moved);
        // A slider that moved nothing on the canvas would seem broken.
        if !editor.show.iter().any(|overlay| overlay.follows_parameter()) {
            editor.set_shown(Show::DeBoor, true);
        }
    }
}
