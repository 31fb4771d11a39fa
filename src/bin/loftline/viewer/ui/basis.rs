//! The plot of the selected curve's basis functions, with its knots and Greville abscissae.

use egui::{Align, Layout, RichText, Ui};
use egui_plot::{Line, LineStyle, MarkerShape, Plot, Points, VLine};
use loftline::scene::Shape;
use loftline::spline::BSpline;

use super::commands::Command;
use super::theme::color;
use super::{Panels, knot_bar};
use crate::overlay::number;
use crate::viewer::app::App;

/// A longer curve is plotted only around the parameter, this many spans at a time.
const MOST_SPANS: usize = 24;

/// How many samples the plot takes in all.
const SAMPLES: usize = 360;

#[derive(Default)]
pub struct BasisPlot {
    /// The parameters in view. They stand still while anything is dragged.
    window: Option<[f64; 2]>,
    /// The value of the knot that is being dragged.
    pub(super) dragged: Option<f64>,
}

impl Panels {
    pub(super) fn basis_panel(&mut self, ui: &mut Ui, app: &mut App) {
        let is_bspline =
            app.editor.document.selected_curve().map(|curve| matches!(*curve.shape(), Shape::BSpline { .. }));
        ui.horizontal(|ui| {
            ui.label(RichText::new("Knots and basis functions").size(15.0).strong());
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.button("Close").clicked() {
                    self.run(Command::Basis, app, ui.ctx());
                }
                if is_bspline == Some(false) && ui.button("Convert to B-spline").clicked() {
                    let result = app.editor.document.convert_to_bspline();
                    app.report(result);
                }
                let hint = match is_bspline {
                    Some(true) => "Drag a triangle to move its knot. Diamonds are Greville abscissae.",
                    Some(false) => "This family sets its own knots.",
                    None => "",
                };
                ui.add(egui::Label::new(RichText::new(hint).small().weak()).truncate());
            });
        });
        let (Some(curve), Some(at)) = (app.editor.document.selected_curve(), app.editor.parameter()) else {
            ui.centered_and_justified(|ui| ui.weak("Select a curve to see them."));
            return;
        };
        let (spline, palette) = (curve.spline(), app.appearance.palette);
        let is_busy = ui.input(|input| {
            input.pointer.any_down() && input.pointer.press_origin().is_some_and(|at| ui.max_rect().contains(at))
        });
        let [start, end] =
            *self.basis.window.insert(self.basis.window.filter(|_| is_busy).unwrap_or_else(|| window(spline, at)));

        let count = spline.points().len() - if spline.is_periodic() { spline.degree() } else { 0 };
        let is_authored =
            matches!(*curve.shape(), Shape::BSpline { .. } | Shape::Bezier { .. } | Shape::Polyline { .. });
        let chosen = app.editor.document.selected_handle().map(|(handle, _)| handle.index()).filter(|_| is_authored);
        let hue = |index: usize| match chosen {
            Some(chosen) if chosen == index % count => palette.chosen,
            Some(_) => palette.series[index % count % palette.series.len()].with_alpha(130),
            None => palette.series[index % count % palette.series.len()],
        };
        let margin = (end - start) * 0.015;
        let plot =
            Plot::new("basis").height(ui.available_height() - knot_bar::HEIGHT).show_axes(false).show_grid(false);
        let plot = plot.allow_zoom(false).allow_scroll(false).allow_drag(false).allow_boxed_zoom(false);
        let plot =
            plot.allow_double_click_reset(false).show_x(false).show_y(false).show_crosshair(false).show(ui, |plot| {
                plot.set_plot_bounds_x(start - margin..=end + margin);
                plot.set_plot_bounds_y(-0.1..=1.08);
                for (knot, _) in spline.knots().distinct().filter(|(knot, _)| (start..=end).contains(knot)) {
                    plot.vline(VLine::new("", knot).color(color(palette.muted.with_alpha(90))).width(1.0));
                }
                let greville = spline.knots().greville();
                for (index, graph) in graphs(spline, [start, end]) {
                    let (line, hue) = (Line::new("", graph).allow_hover(false), color(hue(index)));
                    plot.line(if chosen == Some(index % count) {
                        line.color(hue).width(2.5).fill(0.0)
                    } else {
                        line.color(hue).width(1.5)
                    });
                    plot.points(
                        Points::new("", [greville[index], 0.0]).shape(MarkerShape::Diamond).radius(4.5).color(hue),
                    );
                }
                plot.vline(VLine::new("", at).color(color(palette.ink)).width(1.0).style(LineStyle::dashed_dense()));
                for (index, value) in values(spline, at) {
                    plot.points(Points::new("", [at, value]).radius(3.0).color(color(hue(index))));
                }
            });
        let response = plot.response.accessible_name(format!("Basis functions, at {}", number(at, 4)));
        if let Some(pointer) = response.interact_pointer_pos() {
            app.editor.set_parameter(plot.transform.value_from_position(pointer).x.clamp(start, end));
            ui.ctx().request_repaint();
        }
        let result = self.basis.knot_bar(ui, app, &plot.transform, [start, end]);
        app.report(result);
    }
}

/// The page of spans that holds the parameter.
fn window(spline: &BSpline, parameter: f64) -> [f64; 2] {
    let (knots, spans) = (spline.knots().values(), spline.knots().spans().collect::<Vec<_>>());
    let current = spans.partition_point(|&span| knots[span] <= parameter).saturating_sub(1);
    let first = (current / MOST_SPANS * MOST_SPANS).min(spans.len().saturating_sub(MOST_SPANS));
    [knots[spans[first]], knots[spans[(first + MOST_SPANS).min(spans.len()) - 1] + 1]]
}

/// The basis functions that are not zero at `parameter`, by index. Those of a rational curve carry its weights.
fn values(spline: &BSpline, parameter: f64) -> Vec<(usize, f64)> {
    let Ok(basis) = spline.knots().basis(parameter, 0) else { return Vec::new() };
    let weight = |index: usize| spline.weights().map_or(1.0, |weights| weights[index]);
    let weighted = (basis.first..).zip(&basis.values).map(|(index, value)| (index, value * weight(index)));
    let total: f64 = weighted.clone().map(|(_, value)| value).sum();
    weighted.map(|(index, value)| (index, value / total)).collect()
}

/// The graph of each basis function between two parameters, by index.
pub(super) fn graphs(spline: &BSpline, [start, end]: [f64; 2]) -> std::collections::BTreeMap<usize, Vec<[f64; 2]>> {
    let (knots, mut graphs) = (spline.knots().values(), std::collections::BTreeMap::<_, Vec<_>>::new());
    for span in spline.knots().spans().filter(|&span| start < knots[span + 1] && knots[span] < end) {
        let (left, right) = (knots[span], knots[span + 1]);
        let steps = ((SAMPLES as f64 * (right - left) / (end - start)) as usize).clamp(8, SAMPLES);
        // Each span is sampled up to its own end, so that a jump is upright.
        for u in (0..=steps).map(|i| (left + (right - left) * i as f64 / steps as f64).min(right.next_down())) {
            values(spline, u).into_iter().for_each(|(index, value)| graphs.entry(index).or_default().push([u, value]));
        }
    }
    graphs
}
