//! The plot of the selected curve's basis functions, with its knots and Greville abscissae.

use egui::{Align, Align2, FontId, Layout, Painter, RichText, Ui, vec2};
use egui_plot::{Line, LineStyle, MarkerShape, Plot, PlotPoint, PlotTransform, Points, VLine};
use loftline::scene::Shape;
use loftline::spline::BSpline;

use super::commands::Command;
use super::theme::color;
use super::{Panels, knot_bar, widgets};
use crate::overlay::{Palette, Show, followed, number, point_number};
use crate::viewer::app::App;
use crate::viewer::worksheet::{Graphs, graphs, ramps, values};

/// A longer curve is plotted only around the parameter, this many spans at a time.
const MOST_SPANS: usize = 24;

/// The size of the lettering in the plot, in points.
const LETTERS: f32 = 12.0;

#[derive(Default)]
pub struct BasisPlot {
    /// The parameters in view. They stand still while anything is dragged.
    window: Option<[f64; 2]>,
    /// The value of the knot that is being dragged.
    pub(super) dragged: Option<f64>,
}

impl Panels {
    fn basis_heading(&mut self, ui: &mut Ui, app: &mut App) {
        let is_bspline =
            app.editor.document.selected_curve().map(|curve| matches!(*curve.shape(), Shape::BSpline { .. }));
        let hint = "Drag a triangle to move its knot, or type the knots. Diamonds are Greville abscissae.";
        ui.label(RichText::new("Knots and basis functions").size(15.0).strong()).on_hover_text(hint);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Close").clicked() {
                self.run(Command::Basis, app, ui.ctx());
            }
            let document = &mut app.editor.document;
            let mut result = Ok(());
            if let Some(knots) = document.knots_as_text() {
                if let Some(typed) = widgets::text(ui, "Knot values", Some(&knots)) {
                    result = document.type_knots(&typed.unwrap_or_default());
                }
            } else if is_bspline == Some(false) {
                if ui.button("Convert to B-spline").clicked() {
                    result = document.convert_to_bspline();
                }
                ui.add(egui::Label::new(RichText::new("This family sets its own knots.").small().weak()).truncate());
            }
            app.report(result);
        });
    }

    pub(super) fn basis_panel(&mut self, ui: &mut Ui, app: &mut App) {
        ui.horizontal(|ui| self.basis_heading(ui, app));
        let (Some(curve), Some(focus)) = (app.editor.document.selected_curve(), app.editor.focus()) else {
            ui.centered_and_justified(|ui| ui.weak("Select a curve to see them."));
            return;
        };
        let (spline, palette, at) = (curve.spline(), app.appearance.palette, focus.parameter);
        let is_busy = ui.input(|input| {
            input.pointer.any_down() && input.pointer.press_origin().is_some_and(|at| ui.max_rect().contains(at))
        });
        let [start, end] =
            *self.basis.window.insert(self.basis.window.filter(|_| is_busy).unwrap_or_else(|| window(spline, at)));

        let is_authored =
            matches!(*curve.shape(), Shape::BSpline { .. } | Shape::Bezier { .. } | Shape::Polyline { .. });
        let recursion = app.editor.shows(Show::Recursion).then(|| followed(spline, focus));
        let chosen = recursion.map(|(index, _)| point_number(spline, index)).or(focus.point.filter(|_| is_authored));
        let level = recursion.map(|(_, level)| level);
        let is_chosen = |index: usize| chosen == Some(point_number(spline, index));
        let hue = |index: usize| {
            let alpha = if chosen.is_none() || is_chosen(index) { 255 } else { level.map_or(130, |_| 70) };
            color(palette.of_point(point_number(spline, index)).with_alpha(alpha))
        };
        let (functions, margin) = (graphs(spline, [start, end], level), (end - start) * 0.015);
        let plot =
            Plot::new("basis").height(ui.available_height() - knot_bar::HEIGHT).show_axes(false).show_grid(false);
        let plot = plot.allow_zoom(false).allow_scroll(false).allow_drag(false).allow_boxed_zoom(false);
        let plot =
            plot.allow_double_click_reset(false).show_x(false).show_y(false).show_crosshair(false).show(ui, |plot| {
                plot.set_plot_bounds_x(start - margin..=end + margin);
                plot.set_plot_bounds_y(-0.1..=1.22);
                let (line, faint) =
                    (|graph| Line::new("", graph).allow_hover(false), color(palette.muted.with_alpha(90)));
                for (knot, _) in spline.knots().distinct().filter(|(knot, _)| (start..=end).contains(knot)) {
                    plot.vline(VLine::new("", knot).color(faint).width(1.0));
                }
                for height in [0.0, 1.0] {
                    plot.line(line(vec![[start, height], [end, height]]).color(faint).width(1.0));
                }
                if let Some((index, level @ 1..)) = recursion {
                    let mut parents = graphs(spline, [start, end], Some(level - 1));
                    for (parent, [zero, one]) in ramps(spline, index, level) {
                        let Some(graph) = parents.remove(&parent) else { continue };
                        plot.line(line(graph).color(color(palette.ink)).width(1.2).style(LineStyle::dashed_dense()));
                        plot.line(line(vec![[zero, 0.0], [one, 1.0]]).color(color(palette.muted)).width(1.0));
                    }
                }
                let greville = spline.knots().greville();
                for (&index, graph) in &functions {
                    let graph = line(graph.clone()).color(hue(index));
                    plot.line(if is_chosen(index) { graph.width(2.5).fill(0.0) } else { graph.width(1.5) });
                    if level.is_none() {
                        let diamond = Points::new("", [greville[index], 0.0]).shape(MarkerShape::Diamond);
                        plot.points(diamond.radius(4.5).color(hue(index)));
                    }
                }
                plot.vline(VLine::new("", at).color(color(palette.ink)).width(1.0));
                for (index, value) in values(spline, at, level) {
                    plot.points(Points::new("", [at, value]).radius(3.0).color(hue(index)));
                }
            });
        let lettering =
            Lettering { painter: ui.painter_at(plot.response.rect), plot: &plot.transform, spline, palette };
        lettering.names(&functions, level);
        lettering.values(at, values(spline, at, level));
        let response = plot.response.accessible_name(format!("Basis functions, at {}", number(at, 4)));
        if let Some(pointer) = response.interact_pointer_pos() {
            app.editor.set_parameter(plot.transform.value_from_position(pointer).x.clamp(start, end));
            ui.ctx().request_repaint();
        }
        let result = self.basis.knot_bar(ui, app, &plot.transform, [start, end]);
        app.report(result);
    }
}

struct Lettering<'a> {
    painter: Painter,
    plot: &'a PlotTransform,
    spline: &'a BSpline,
    palette: Palette,
}

impl Lettering<'_> {
    /// Each function's name over its peak, where the one before has left room.
    fn names(&self, functions: &Graphs, level: Option<usize>) {
        let (room, mut last) = (self.plot.frame().shrink(1.0), egui::Rect::NOTHING);
        for (&index, graph) in functions {
            let highest = graph.iter().fold(0.0, |highest, sample| sample[1].max(highest));
            let top: Vec<_> = graph.iter().filter(|sample| sample[1] == highest).collect();
            let Some(&&[u, value]) = top.get(top.len() / 2) else { continue };
            let point = point_number(self.spline, index);
            let (name, hue) =
                (level.map_or(format!("N{point}"), |it| format!("N{index},{it}")), self.palette.of_point(point));
            let text = self.painter.layout_no_wrap(name, FontId::proportional(LETTERS), color(hue));
            let peak = self.plot.position_from_point(&PlotPoint::new(u, value));
            let corner = (peak - text.size() * vec2(0.5, 1.1)).min(room.max - text.size()).max(room.min);
            let place = egui::Rect::from_min_size(corner, text.size());
            if !place.intersects(last) {
                self.painter.galley(corner, text, color(hue));
                last = place;
            }
        }
    }

    /// The values at the parameter beside their dots, pushed up where they would cover each other.
    fn values(&self, at: f64, mut values: Vec<(usize, f64)>) {
        values.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut floor = self.plot.frame().bottom() - LETTERS * 0.6;
        for (index, value) in values {
            let dot = self.plot.position_from_point(&PlotPoint::new(at, value));
            let (side, gap) = if dot.x > self.plot.frame().center().x {
                (Align2::RIGHT_CENTER, -7.0)
            } else {
                (Align2::LEFT_CENTER, 7.0)
            };
            let hue = color(self.palette.of_point(point_number(self.spline, index)));
            let text = self.painter.layout_no_wrap(format!("{value:.3}"), FontId::proportional(LETTERS), hue);
            let place = side.anchor_size(egui::pos2(dot.x + gap, dot.y.min(floor)), text.size());
            self.painter.rect_filled(
                place.expand2(vec2(2.0, 0.0)),
                2.0,
                color(self.palette.background.with_alpha(215)),
            );
            self.painter.galley(place.min, text, hue);
            floor = place.center().y - place.height();
        }
    }
}

/// The page of spans that holds the parameter.
fn window(spline: &BSpline, parameter: f64) -> [f64; 2] {
    let (knots, spans) = (spline.knots().values(), spline.knots().spans().collect::<Vec<_>>());
    let current = spans.partition_point(|&span| knots[span] <= parameter).saturating_sub(1);
    let first = (current / MOST_SPANS * MOST_SPANS).min(spans.len().saturating_sub(MOST_SPANS));
    [knots[spans[first]], knots[spans[(first + MOST_SPANS).min(spans.len()) - 1] + 1]]
}
