//! The row of tools beside the menus. Its icons are strokes on a grid of 16 by 16, so they need no font and no file.

use egui::{Button, Shape, Stroke, Ui, vec2};

use super::Panels;
use super::commands::Command;
use crate::viewer::app::App;

/// Polylines. One of a single point is a ring.
type Icon = &'static [&'static [(i8, i8)]];

#[rustfmt::skip]
const TOOLS: [(Command, Icon); 8] = [
    (Command::SelectTool, &[&[(4, 1), (4, 13), (7, 10), (9, 15), (11, 14), (9, 9), (13, 9), (4, 1)]]),
    (Command::TransformTool, &[&[(2, 2)], &[(14, 2)], &[(2, 14)], &[(14, 14)], &[(5, 2), (11, 2)], &[(5, 14), (11, 14)], &[(2, 5), (2, 11)], &[(14, 5), (14, 11)]]),
    (Command::PanTool, &[&[(8, 1), (8, 15)], &[(1, 8), (15, 8)], &[(6, 3), (8, 1), (10, 3)], &[(6, 13), (8, 15), (10, 13)], &[(3, 6), (1, 8), (3, 10)], &[(13, 6), (15, 8), (13, 10)]]),
    (Command::Pen, &[&[(1, 15), (3, 6), (9, 4), (12, 7), (10, 13), (1, 15), (6, 10)], &[(9, 4), (12, 1), (15, 4), (12, 7)]]),
    (Command::DrawCurve, &[&[(2, 11), (3, 7), (5, 4), (8, 3), (11, 4), (13, 7), (14, 11)], &[(2, 13)], &[(14, 13)]]),
    (Command::SplitTool, &[&[(4, 13)], &[(12, 13)], &[(5, 11), (12, 1)], &[(11, 11), (4, 1)]]),
    (Command::MeasureTool, &[&[(0, 5), (16, 5), (16, 12), (0, 12), (0, 5)], &[(4, 5), (4, 8)], &[(8, 5), (8, 9)], &[(12, 5), (12, 8)]]),
    (Command::Snap, &[&[(2, 2), (2, 10), (4, 14), (8, 15), (12, 14), (14, 10), (14, 2), (10, 2), (10, 9), (8, 11), (6, 9), (6, 2), (2, 2)], &[(2, 5), (6, 5)], &[(10, 5), (14, 5)]]),
];

impl Panels {
    pub(super) fn toolbar(&mut self, ui: &mut Ui, app: &mut App) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (command, icon) in TOOLS {
            if command == Command::Snap {
                ui.separator();
            }
            let button = Button::new("").selected(is_in_use(command, app)).min_size(vec2(28.0, 22.0));
            let response = ui.add(button).accessible_name(format!("{} tool", command.label()));
            let (corner, stroke) =
                (response.rect.center() - vec2(8.0, 8.0), Stroke::new(1.2, ui.visuals().text_color()));
            for line in icon {
                let points: Vec<_> = line.iter().map(|&(x, y)| corner + vec2(x.into(), y.into())).collect();
                ui.painter().add(match points[..] {
                    [center] => Shape::circle_stroke(center, 2.0, stroke),
                    _ => Shape::line(points, stroke),
                });
            }
            if response.on_hover_text(format!("{} ({})", command.label(), command.shortcut(ui.ctx()))).clicked() {
                self.run(command, app, ui.ctx());
            }
        }
        ui.spacing_mut().item_spacing.x = 6.0;
    }
}

fn is_in_use(command: Command, App { editor, .. }: &App) -> bool {
    match editor.document.draft() {
        _ if command == Command::Snap => editor.snaps,
        Some(_) => command == if editor.document.is_pen_draft() { Command::Pen } else { Command::DrawCurve },
        None => command.tool() == Some(editor.tool),
    }
}
