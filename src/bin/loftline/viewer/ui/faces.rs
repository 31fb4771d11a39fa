//! The fields that say how surfaces and parts are shown: cut open, as their edges, or shaded by an analysis.

use std::time::Duration;

use clap::ValueEnum;
use egui::Ui;

use super::widgets::{self, check, note, row};
use crate::common::analysis::{AnalysisArguments, AnalysisKind};
use crate::common::section::Section;
use crate::viewer::editor::Editor;

const SHADINGS: [(Option<AnalysisKind>, &str); 5] = [
    (None, "Colours"),
    (Some(AnalysisKind::Zebra), "Zebra stripes"),
    (Some(AnalysisKind::Mean), "Mean curvature"),
    (Some(AnalysisKind::Gaussian), "Gaussian curvature"),
    (Some(AnalysisKind::Radius), "Least radius"),
];

/// The slider reaches this many times above and below the suggested radius.
const RADIUS_REACH: f64 = 100.0;

/// How often it looks whether the parts have the meshes that the radius is suggested from.
const PAUSE: Duration = Duration::from_millis(200);

pub fn shading(ui: &mut Ui, editor: &mut Editor) {
    let mut own = editor.parts.analysis;
    own.kind = row(ui, "Shading", |ui| widgets::menu(ui, "Shading", own.kind, &SHADINGS)).unwrap_or(own.kind);
    match own.kind {
        None => {}
        Some(AnalysisKind::Zebra) => {
            let stripes = row(ui, "Stripes", |ui| widgets::slider(ui, "Stripes", own.stripes.into(), 2.0..=60.0, true));
            own.stripes =
                stripes.map_or(own.stripes, |it| (it.round() as u32).clamp(1, AnalysisArguments::MOST_STRIPES));
            let angle =
                row(ui, "Angle", |ui| widgets::slider(ui, "Angle", own.stripe_angle.into(), 0.0..=180.0, false));
            own.stripe_angle = angle.map_or(own.stripe_angle, |it| it.round() as i32);
        }
        Some(_) => {
            let suggested = editor.suggested_radius();
            let (radius, range) =
                (own.radius.unwrap_or(suggested), suggested / RADIUS_REACH..=suggested * RADIUS_REACH);
            let edited = row(ui, "Red radius", |ui| widgets::slider(ui, "Red radius", radius, range, true));
            own.radius = edited.filter(|radius| AnalysisArguments::RADII.contains(radius)).or(own.radius);
            if let Some(is_fitted) = check(ui, "Fit the scale to the model", own.radius.is_none()) {
                own.radius = (!is_fitted).then_some(radius);
            }
            if !editor.sets.part_shapes.is_ready() {
                ui.ctx().request_repaint_after(PAUSE);
            }
        }
    }
    if let Some(help) = own.kind.and_then(|kind| Some(kind.to_possible_value()?.get_help()?.to_string())) {
        note(ui, help + ".");
    }
    editor.parts.analysis = own;
}

pub fn section(ui: &mut Ui, editor: &mut Editor) {
    let (Some(bounds), section) = (editor.sets.solids().and_then(|solids| solids.bounds()), &mut editor.parts.section)
    else {
        return;
    };
    row(ui, "Section", |ui| {
        for (axis, name) in Section::AXES.into_iter().enumerate() {
            let is_chosen = section.is_some_and(|section| section.axis == axis);
            let button = egui::Button::new(name).selected(is_chosen).min_size(egui::vec2(26.0, 0.0));
            if ui.add(button).on_hover_text("Cut parts open across this axis").clicked() {
                // The side towards the eye goes.
                let keeps_above = editor.navigation.toward_eye()[axis] < 0.0;
                *section = (!is_chosen).then_some(Section { axis, at: bounds.center()[axis], keeps_above });
            }
        }
        if let Some(section) = section {
            section.keeps_above ^= ui.button("Flip").on_hover_text("Keep the other side").clicked();
        }
    });
    if let Some(Section { axis, at, .. }) = section {
        let range = bounds.min[*axis].min(*at)..=bounds.max[*axis].max(*at);
        *at = row(ui, "Cut at", |ui| widgets::slider(ui, "Cut at", *at, range, false)).unwrap_or(*at);
    }
}
