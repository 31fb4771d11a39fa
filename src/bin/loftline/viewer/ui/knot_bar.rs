//! The knots under the plot of the basis functions, as triangles to drag.

use anyhow::Result;
use egui::{Align2, CursorIcon, FontId, Sense, Shape as Figure, Stroke, Ui, pos2, vec2};
use egui_plot::PlotTransform;
use loftline::scene::Shape;

use super::basis::BasisPlot;
use super::theme::color;
use crate::overlay::number;
use crate::viewer::app::App;

pub const HEIGHT: f32 = 48.0;

/// How near the pointer must come to take a knot, and a knot to land on another, in points.
const REACH: f32 = 9.0;
const SNAP: f32 = 5.0;

/// A multiple knot is a stack of at most this many triangles. Its label has the true count.
const TALLEST_STACK: usize = 4;

impl BasisPlot {
    pub(super) fn knot_bar(
        &mut self,
        ui: &mut Ui,
        app: &mut App,
        plot: &PlotTransform,
        [start, end]: [f64; 2],
    ) -> Result<()> {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT - 6.0), Sense::click_and_drag());
        let response = response.accessible_name("Knot bar");
        let Some(curve) = app.editor.document.selected_curve() else { return Ok(()) };
        let (spline, palette) = (curve.spline(), app.appearance.palette);
        let knots: Vec<_> = spline.knots().distinct().filter(|(knot, _)| (start..=end).contains(knot)).collect();
        let is_bspline = matches!(*curve.shape(), Shape::BSpline { .. });
        let movable = |knot: f64| is_bspline && start < knot && knot < end;
        let x_of = |knot: f64| plot.position_from_point_x(knot);
        let nearest = |x: f32, reach: f32, accept: &dyn Fn(f64, usize) -> bool| {
            let near = knots
                .iter()
                .filter(|&&(knot, count)| movable(knot) && (x_of(knot) - x).abs() <= reach && accept(knot, count));
            near.map(|&(knot, _)| knot).min_by(|&a, &b| (x_of(a) - x).abs().total_cmp(&(x_of(b) - x).abs()))
        };
        if response.drag_started() {
            self.dragged =
                ui.input(|input| input.pointer.press_origin()).and_then(|at| nearest(at.x, REACH, &|_, _| true));
        }
        self.dragged = self.dragged.filter(|_| response.dragged());
        let active = self.dragged.or_else(|| nearest(response.hover_pos()?.x, REACH, &|_, _| true));
        if active.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
        }

        let (painter, mut written_to) = (ui.painter(), f32::NEG_INFINITY);
        let digits = 3 + (start.abs().max(end.abs()) / (end - start)).log10().clamp(0.0, 12.0) as usize;
        for &(knot, count) in &knots {
            let hue = if active == Some(knot) {
                palette.chosen
            } else if movable(knot) {
                palette.accent
            } else {
                palette.muted
            };
            for level in (0..count.min(TALLEST_STACK)).rev() {
                let tip = pos2(x_of(knot), rect.top() + level as f32 * 5.0);
                let corners = vec![tip, tip + vec2(7.0, 12.0), tip + vec2(-7.0, 12.0)];
                painter.add(Figure::convex_polygon(corners, color(hue), Stroke::new(1.0, ui.visuals().panel_fill)));
            }
            let text = if count > 1 { format!("{} ×{count}", number(knot, digits)) } else { number(knot, digits) };
            let half = text.chars().count() as f32 * 3.5;
            if x_of(knot) - half > written_to {
                let place = pos2(x_of(knot), rect.bottom());
                written_to = painter
                    .text(place, Align2::CENTER_BOTTOM, text, FontId::proportional(12.0), color(palette.ink))
                    .right();
            }
        }

        let Some(pointer) = response.interact_pointer_pos() else { return Ok(()) };
        // A free knot takes a round value, to the digit that one point of the bar can tell.
        let decimals = (-plot.dvalue_dpos()[0].log10()).ceil().clamp(0.0, 300.0) as usize;
        let free = plot.value_from_position(pointer).x;
        let free = format!("{free:.decimals$}").parse().unwrap_or(free);
        if let Some(from) = self.dragged {
            let has_room = |knot: f64, count: usize| if knot == from { count > 1 } else { count <= spline.degree() };
            let to = nearest(pointer.x, SNAP, &has_room).unwrap_or(free);
            if start < to && to < end {
                app.editor.document.move_knot(from, to)?;
                self.dragged = Some(to);
            }
        } else if response.double_clicked() {
            app.editor.document.insert_knot(active.unwrap_or(free.clamp(start, end)))?;
        }
        Ok(())
    }
}
