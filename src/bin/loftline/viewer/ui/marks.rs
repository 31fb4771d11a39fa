//! What the tools draw on the canvas: the box that selects, the selection's frame, the ruler and the snapped point.

use egui::{Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};
use loftline::glam::DVec2;

use super::theme::color;
use crate::viewer::app::App;
use crate::viewer::editor::Grip;

/// `origin` is the canvas's top left corner.
pub fn draw(painter: &Painter, origin: Pos2, app: &App) {
    let (editor, palette) = (&app.editor, app.appearance.palette);
    let place = |pixel: DVec2| origin + vec2(pixel.x as f32, pixel.y as f32);
    let (thin, paper, chosen) =
        (Stroke::new(1.0, color(palette.accent)), color(palette.background), color(palette.chosen));
    let label = |at: Pos2, text: &str, ink: Color32| {
        let text = painter.layout_no_wrap(text.to_owned(), FontId::proportional(13.0), ink);
        painter.rect_filled(Rect::from_min_size(at, text.size()).expand2(vec2(5.0, 2.0)), 4.0, paper);
        painter.galley(at, text, ink);
    };
    if let Some([from, to]) = editor.pointer.selecting_box() {
        let area = Rect::from_two_pos(place(from), place(to));
        let corners = [area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom(), area.left_top()];
        painter.rect_filled(area, 0.0, color(palette.accent.with_alpha(24)));
        if to.x < from.x {
            painter.extend(Shape::dashed_line(&corners, thin, 5.0, 4.0));
        } else {
            painter.line(corners.to_vec(), thin);
        }
    }
    if let Some(frame) = editor.frame().filter(|_| !editor.pointer.is_dragging()) {
        let [middle, half] = frame.on_screen;
        let area = Rect::from_min_max(place(middle - half), place(middle + half));
        painter.rect_stroke(area, 0.0, thin, StrokeKind::Middle);
        for (grip, pixel) in frame.grips() {
            if grip == Grip::Rotate {
                painter.line_segment([area.center_top() - vec2(0.0, 4.0), place(pixel)], thin);
                painter.circle(place(pixel), 4.5, paper, thin);
            } else {
                painter.rect(
                    Rect::from_center_size(place(pixel), vec2(8.0, 8.0)),
                    1.0,
                    paper,
                    thin,
                    StrokeKind::Middle,
                );
            }
        }
    }
    let seen = |point| editor.navigation.pixel(point).map(place);
    let ruler: Vec<_> = editor.ruler_points().iter().filter_map(|snap| seen(snap.point)).collect();
    // The dark edge keeps it in sight on a bright face.
    for (width, ink) in [(3.5, paper), (1.5, chosen)] {
        ruler.windows(2).for_each(|ends| _ = painter.line_segment([ends[0], ends[1]], Stroke::new(width, ink)));
        ruler.iter().for_each(|&at| _ = painter.circle_filled(at, width / 2.0 + 2.5, ink));
    }
    if let (Some((name, value)), [first, second, rest @ ..]) = (editor.reading().rows.first(), &ruler[..]) {
        // A bare number beside a line would be taken for its length.
        let answer = &if rest.is_empty() && *name != "Distance" { format!("{name}: {value}") } else { value.clone() };
        label(if rest.is_empty() { first.lerp(*second, 0.5) } else { *second } + vec2(12.0, -24.0), answer, chosen);
    }
    if let Some((at, name)) = editor.pointer.snap.and_then(|snap| seen(snap.point).zip(snap.kind.name())) {
        painter.rect_stroke(
            Rect::from_center_size(at, vec2(11.0, 11.0)),
            0.0,
            Stroke::new(1.5, chosen),
            StrokeKind::Middle,
        );
        label(at + vec2(16.0, 12.0), name, color(palette.ink));
    }
}
