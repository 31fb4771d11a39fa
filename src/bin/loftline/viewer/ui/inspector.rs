//! The selected object and the selected point, as fields to edit.

use anyhow::Result;
use egui::Ui;
use loftline::limits::{MAX_DEGREE, MAX_MAGNITUDE};
use loftline::scene::Shape;

use super::commands::Command;
use super::widgets::{self, counted, note, row, section};
use super::{Panels, fill, style};
use crate::viewer::app::App;
use crate::viewer::model::{self, Document, Family, Handle, Object, Selection};

/// The weights that the slider reaches.
const WEIGHTS: std::ops::RangeInclusive<f64> = 0.01..=100.0;

fn families() -> [(Family, &'static str); 8] {
    Family::ALL.map(|(family, ..)| (family, family.title()))
}

impl Panels {
    pub(super) fn inspector(&mut self, ui: &mut Ui, app: &mut App) {
        let is_drawing = app.editor.example_index().is_none();
        self.ruler(ui, app);
        if is_drawing || app.editor.document.selected_part().is_some() {
            self.measures(ui, app);
        }
        let Some(selection) = app.editor.document.selection() else { return self.invitation(ui, app) };
        let is_curve = app.editor.document.selected_curve().is_some();
        // Each selection has fields of its own, so that half-typed text cannot land on the next one.
        let scope = (app.editor.id, selection.id);
        if app.editor.is_arranging() {
            ui.push_id(scope, |ui| self.arrange(ui, app, true));
        } else {
            self.shape(ui, app, selection);
        }
        if is_curve {
            ui.push_id(is_drawing, |ui| {
                section(ui, "Style", is_drawing, |ui| {
                    let result = ui.push_id(scope, |ui| fill::show(ui, app).and(style::show(ui, app))).inner;
                    app.report(result);
                });
            });
        }
        if !app.editor.is_arranging() {
            ui.push_id((app.editor.id, "arrange"), |ui| self.arrange(ui, app, false));
        }
    }

    /// The sections on one object's shape.
    fn shape(&mut self, ui: &mut Ui, app: &mut App, selection: Selection) {
        let (is_curve, scope) = (app.editor.document.selected_curve().is_some(), (app.editor.id, selection.id));
        section(ui, if is_curve { "Curve" } else { "Surface" }, true, |ui| {
            let result = ui.push_id(scope, |ui| names(ui, &mut app.editor.document)).inner;
            app.report(result);
            let result =
                ui.push_id((scope, "shape"), |ui| if is_curve { curve(ui, app) } else { surface(ui, app) }).inner;
            app.report(result);
            if is_curve {
                ui.horizontal(|ui| {
                    ui.spacing_mut().button_padding.x = 5.0;
                    ui.spacing_mut().item_spacing.x = 4.0;
                    for command in [Command::InsertKnot, Command::RaiseDegree, Command::BezierForm] {
                        self.button(ui, app, command, command.label());
                    }
                });
            }
        });
        section(ui, "Point", true, |ui| {
            let result = ui.push_id((scope, selection.handle), |ui| point(ui, app)).inner;
            app.report(result);
            if is_curve && selection.handle.is_some() {
                ui.horizontal(|ui| {
                    self.button(ui, app, Command::AddPoint, "Add a point after");
                    self.button(ui, app, Command::Delete, "Delete point");
                });
            }
        });
    }

    /// What stands in for the fields while nothing is selected.
    fn invitation(&mut self, ui: &mut Ui, app: &mut App) {
        if app.editor.document.is_pen_draft() {
            section(ui, "New path", true, |ui| {
                note(ui, "Click for a corner, or drag for a smooth point. Click the first point to close the path.");
                self.button(ui, app, Command::Pen, "Finish");
            });
        } else if app.editor.document.draft().is_some() {
            section(ui, "New curve", true, |ui| {
                let family = row(ui, "Family", |ui| widgets::menu(ui, "Family", app.editor.draft_family, &families()));
                app.editor.draft_family = family.unwrap_or(app.editor.draft_family);
                note(ui, "Click on the canvas to place its points.");
                ui.horizontal(|ui| {
                    self.button(ui, app, Command::DrawCurve, "Finish");
                    if ui.button("Cancel").clicked() {
                        app.editor.document.discard_draft();
                    }
                });
            });
        } else if app.editor.document.selected_part().is_none() {
            section(ui, "Nothing selected", true, |ui| {
                note(ui, "Click something to inspect and edit it, or drag a box around several.");
                ui.horizontal(|ui| {
                    self.button(ui, app, Command::DrawCurve, "Draw a curve");
                    self.button(ui, app, Command::Open, "Open a file…");
                });
                let result = super::measures::units(ui, &mut app.editor);
                app.report(result);
            });
        }
    }
}

fn names(ui: &mut Ui, document: &mut Document) -> Result<()> {
    let Some(object) = document.selected() else { return Ok(()) };
    let name = row(ui, "Name", |ui| widgets::text(ui, "Name", object.name()));
    let layer = row(ui, "Layer", |ui| widgets::text(ui, "Layer", object.layer()));
    if name.is_none() && layer.is_none() {
        return Ok(());
    }
    document.edit(if name.is_some() { "rename" } else { "change layer" }, |object| {
        let (old_name, old_layer) = object.name_and_layer_mut();
        name.into_iter().for_each(|name| *old_name = name);
        layer.into_iter().for_each(|layer| *old_layer = layer);
        Ok(())
    })
}

fn curve(ui: &mut Ui, app: &mut App) -> Result<()> {
    let Some(curve) = app.editor.document.selected_curve() else { return Ok(()) };
    let (mut shape, spline) = (curve.shape().into_owned(), curve.spline());
    let (family, mut changed) =
        (row(ui, "Family", |ui| widgets::menu(ui, "Family", Family::of(&shape), &families())), None);
    let was_closed = model::is_closed(&shape);
    let mut new_degree = None;
    let closed = row(ui, "Degree", |ui| {
        if let Shape::BSpline { degree, points, .. } = &shape {
            let highest = MAX_DEGREE.min(points.len() - 1).max(*degree);
            let mut edited = *degree;
            let field = widgets::whole_number(ui, "Degree", &mut edited, 0.03, 1..=highest);
            field.on_hover_text("Another degree over the same points, with even knots. Raise degree keeps the shape.");
            new_degree = Some(edited).filter(|edited| edited != degree);
        } else {
            ui.label(spline.degree().to_string());
        }
        ui.add_space(10.0);
        widgets::check(ui, "Closed", was_closed)
    });
    if let Shape::CatmullRom { tension, alpha, .. } = &mut shape {
        for (name, value, most, label) in
            [("Tension", tension, 1.5, "change tension"), ("Alpha", alpha, 1.0, "change alpha")]
        {
            if let Some(edited) = row(ui, name, |ui| widgets::slider(ui, name, *value, 0.0..=most, false)) {
                (*value, changed) = (edited, Some(label));
            }
        }
    }
    let points = counted(shape.points().len() as u64, "point", "points");
    let spans = counted(spline.knots().spans().count() as u64, "span", "spans");
    note(ui, format!("{points}, {spans}{}", if spline.is_rational() { ", rational" } else { "" }));

    let document = &mut app.editor.document;
    match (family, closed, new_degree, changed) {
        (Some(family), ..) => document.set_family(family),
        (_, Some(closed), ..) => document.set_closed(closed),
        (.., Some(degree), _) => document.set_degree(degree),
        (.., Some(label)) => document.set_shape(label, shape),
        _ => Ok(()),
    }
}

fn surface(ui: &mut Ui, app: &mut App) -> Result<()> {
    let Some(surface) = app.editor.document.selected().and_then(Object::as_surface) else { return Ok(()) };
    let (spline, mut color) = (surface.spline(), surface.color);
    let changed = row(ui, "Colour", |ui| style::optional_color(ui, "Colour", &mut color, app.appearance.palette.muted));
    let ([p, q], [rows, columns]) = (spline.degrees(), spline.counts());
    let patches = counted(spline.patch_count() as u64, "patch", "patches");
    note(
        ui,
        format!(
            "Degree {p} × {q}, {rows} × {columns} points, {patches}{}",
            if spline.is_rational() { ", rational" } else { "" }
        ),
    );
    if !changed {
        return Ok(());
    }
    app.editor.document.edit("change colour", |object| {
        if let Object::Surface(surface) = object {
            surface.color = color;
        }
        Ok(())
    })
}

fn point(ui: &mut Ui, app: &mut App) -> Result<()> {
    let document = &mut app.editor.document;
    let (Some(object), Some((handle, position))) = (document.selected(), document.selected_handle()) else {
        note(ui, "Click a ringed point, or press ].");
        return Ok(());
    };
    let title = match (handle, object.as_surface().map(|surface| surface.spline().counts()[1])) {
        (Handle::Point(index), Some(columns)) => format!("Row {}, column {}", index / columns, index % columns),
        (Handle::Point(index), None) => format!("Point {index}"),
        (Handle::Tangent(index), _) => format!("The tangent at point {index}, held a third of the way along"),
    };
    note(ui, title);
    let (speed, mut moved) = (app.editor.navigation.pixel_size(position).abs(), position);
    ui.horizontal_wrapped(|ui| {
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            ui.weak(name);
            let edited =
                widgets::number(ui, &format!("Point {name}"), position[axis], speed, -MAX_MAGNITUDE..=MAX_MAGNITUDE);
            moved[axis] = edited.unwrap_or(position[axis]);
        }
    });
    let has_anchors = object.as_curve().is_some_and(|curve| model::has_anchors(&curve.shape()));
    let weight = object.weight(handle.index());
    let weight = weight.and_then(|weight| row(ui, "Weight", |ui| widgets::slider(ui, "Weight", weight, WEIGHTS, true)));
    if object.as_curve().is_none_or(|curve| curve.spline().is_closed() && !curve.shape().is_closed()) {
        ui.checkbox(&mut document.welds, "Move coincident points together");
    }
    if has_anchors {
        ui.checkbox(&mut document.links_handles, "Handles follow, and stay in line");
    }
    if moved != position {
        document.move_handle(moved)?;
    }
    weight.map_or(Ok(()), |weight| document.set_weight(weight))
}
