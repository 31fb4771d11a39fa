//! The canvas: it shows the scene's texture, turns events into gestures, and letters the scale and the axes.

use egui::{
    Align2, Color32, CursorIcon, Event, FontId, Modifiers, MouseWheelSource, MouseWheelUnit, Painter, PointerButton,
    Pos2, Rect, Sense, Stroke, Ui, Vec2, pos2, vec2,
};
use loftline::glam::{DVec2, DVec3, dvec2, uvec2};

use super::theme::color;
use super::widgets::counted;
use super::{Panels, marks};
use crate::overlay::number;
use crate::viewer::app::App;
use crate::viewer::appearance::METHODS;
use crate::viewer::editor::{Button, Grip, Keys, Navigation, SelectionKey, Tool};

/// How much one notch of the wheel magnifies, and how many points of smooth scrolling make a notch.
const ZOOM_PER_NOTCH: f64 = 1.25;
const POINTS_PER_NOTCH: f32 = 40.0;

/// The pointer, the view, the editor and its selection, the tool, the length of the draft, and whether points snap.
type Search = (Option<DVec2>, Navigation, u64, SelectionKey, Tool, Option<usize>, bool);

/// What was last looked for under the pointer, so that a large scene is searched only when something moved.
#[derive(Default)]
pub struct Hover {
    searched: Option<Search>,
    /// The top left corner of the pane that the pointer is in, or was pressed in.
    origin: Pos2,
}

impl Panels {
    pub(super) fn canvas(&mut self, ui: &mut Ui, app: &mut App) {
        let (room, palette) = (ui.available_rect_before_wrap(), app.appearance.palette);
        let panes = if app.editor.is_comparing() { METHODS.len() as f32 } else { 1.0 };
        let pane = vec2(room.width() / panes, room.height()).floor().max(vec2(1.0, 1.0));
        // On whole pixels, so that the texture is copied and not resampled.
        let snap = |points: f32| (points * ui.pixels_per_point()).round() / ui.pixels_per_point();
        let size = vec2(snap(pane.x) * panes, snap(pane.y));
        self.canvas = Rect::from_min_size(pos2(snap(room.min.x), snap(room.min.y)), size);
        app.editor.navigation.resize(uvec2(pane.x as u32, pane.y as u32));

        app.aim_as_asked();
        ui.allocate_rect(room, Sense::hover());
        self.gestures(ui, app, pane.x);
        let painter = ui.painter_at(room);
        let picture = self.preview.place(ui.ctx(), app, self.canvas);
        // Filling what the picture covers anyway would cost a software adapter a whole window of pixels.
        let edges = [room.with_min_x(self.canvas.right()), room.with_min_y(self.canvas.bottom())];
        for &rest in if picture == self.canvas { &edges[..] } else { std::slice::from_ref(&room) } {
            painter.rect_filled(rest, 0.0, color(palette.background));
        }
        if let Some(texture) = self.texture {
            painter.image(texture, picture, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        if app.editor.is_comparing() {
            self.pane_titles(&painter, app);
        }
        marks::draw(&painter, self.canvas.min, app);
        let message = if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            Some("Drop to open".to_owned())
        } else if let Some(name) = &app.tasks.loading {
            Some(format!("Opening {name}…"))
        } else {
            let is_empty = app.editor.document.draft().is_none() && app.editor.document.is_empty();
            is_empty.then(|| "Press D for the pen, or drop a file here".to_owned())
        };
        if let Some(message) = message {
            let text = painter.layout_no_wrap(message, FontId::proportional(18.0), color(palette.ink));
            let place = Rect::from_center_size(room.center(), text.size());
            painter.rect_filled(place.expand2(vec2(18.0, 12.0)), 8.0, ui.visuals().window_fill);
            painter.galley(place.min, text, color(palette.ink));
        }
        scale_and_axes(&painter, room, app);
    }

    /// Reads the events themselves, in order, so that a whole drag within one slow frame is not lost.
    fn gestures(&mut self, ui: &Ui, app: &mut App, pane_width: f32) {
        let (context, canvas) = (ui.ctx(), self.canvas);
        let is_free = app.prompt.is_none() && !context.any_popup_open();
        let reaches = |at: Pos2| {
            is_free && canvas.contains(at) && context.layer_id_at(at).is_none_or(|layer| layer == ui.layer_id())
        };
        let pane_at = |at: Pos2| canvas.min + vec2(((at.x - canvas.min.x) / pane_width).floor() * pane_width, 0.0);
        let local = |at: Pos2, origin: Pos2| dvec2(f64::from(at.x - origin.x), f64::from(at.y - origin.y));
        let step = |points: Vec2| dvec2(points.x.into(), points.y.into());
        let (events, held, latest) =
            context.input(|input| (input.events.clone(), input.modifiers, input.pointer.latest_pos()));
        let over = latest.filter(|&at| reaches(at)).map(|at| local(at, pane_at(at)));
        let keys = |held: Modifiers| Keys { shift: held.shift, command: held.command, alt: held.alt };
        app.editor.has_grid = app.appearance.grid;
        for (index, event) in events.iter().enumerate() {
            let mut result = Ok(());
            if let Some(pinch) = self.fingers.follow(event, reaches) {
                app.editor.navigation.pan(step(pinch.shift));
                app.editor.zoom(local(pinch.center, pane_at(pinch.center)), pinch.factor.into());
            }
            // What the first finger began was not meant.
            if self.fingers.is_pinching() && app.editor.pointer.is_pressed() {
                app.editor.cancel_drag();
            }
            match (event, over) {
                (&Event::PointerButton { pos, button, pressed, modifiers, .. }, _) => {
                    let button = match button {
                        PointerButton::Primary => Button::Primary,
                        PointerButton::Secondary => Button::Secondary,
                        _ => Button::Middle,
                    };
                    app.editor.pointer.keys = keys(modifiers);
                    app.editor.pointer.is_finger = events.iter().any(|event| matches!(event, Event::Touch { .. }));
                    if !pressed {
                        result = app.editor.release(button);
                    } else if reaches(pos) {
                        self.hover.origin = pane_at(pos);
                        app.editor.press(button, local(pos, self.hover.origin));
                    }
                }
                // Only the last of a run of moves is ever seen.
                (&Event::PointerMoved(at), _) if !matches!(events.get(index + 1), Some(Event::PointerMoved(_))) => {
                    app.editor.pointer.keys = keys(held);
                    result = app.editor.drag_to(local(at, self.hover.origin));
                }
                // A trackpad has no middle button to pan with, and zooms by pinching.
                (
                    &Event::MouseWheel {
                        source: MouseWheelSource::Trackpad | MouseWheelSource::Momentum,
                        delta,
                        modifiers,
                        ..
                    },
                    Some(_),
                ) if !modifiers.command => {
                    let view = &mut app.editor.navigation;
                    if modifiers.shift { view.orbit(step(delta)) } else { view.pan(step(delta)) }
                }
                (&Event::MouseWheel { unit, delta, .. }, Some(pixel)) => {
                    let notches = if unit == MouseWheelUnit::Point { delta.y / POINTS_PER_NOTCH } else { delta.y };
                    app.editor.zoom(pixel, ZOOM_PER_NOTCH.powf(notches.into()));
                }
                (&Event::Zoom(factor), Some(pixel)) => app.editor.zoom(pixel, factor.into()),
                (Event::Touch { phase: egui::TouchPhase::Cancel, .. }, _) => _ = app.editor.cancel_drag(),
                (Event::WindowFocused(false), _) => app.editor.pointer.cancel(),
                _ => {}
            }
            app.report(result);
        }

        let editor = &mut app.editor;
        (editor.pointer.pixel, editor.pointer.keys) = (over, keys(held));
        let draft = editor.document.draft().map(<[_]>::len);
        let search = Some((
            over,
            editor.navigation,
            editor.id,
            editor.selection_key(),
            editor.tool,
            draft,
            editor.is_snapping(),
        ));
        if editor.pointer.is_dragging() {
            (editor.pointer.hover, editor.pointer.part_hover, self.hover.searched) = (None, None, None);
        } else if self.hover.searched != search {
            self.hover.searched = search;
            editor.hover();
        }
        cursor(app).into_iter().for_each(|icon| context.set_cursor_icon(icon));
    }

    fn pane_titles(&self, painter: &Painter, app: &App) {
        let (palette, width) = (app.appearance.palette, self.canvas.width() / METHODS.len() as f32);
        for (index, (_, name)) in METHODS.iter().enumerate() {
            let left = self.canvas.left() + width * index as f32;
            if index > 0 {
                painter.vline(left, self.canvas.y_range(), Stroke::new(1.0, color(palette.muted.with_alpha(110))));
            }
            let lines = app.statistics.lines.get(index).copied().flatten();
            let title =
                lines.map_or((*name).to_owned(), |lines| format!("{name}: {}", counted(lines, "line", "lines")));
            let place = pos2(left + width / 2.0, self.canvas.top() + 14.0);
            painter.text(place, Align2::CENTER_TOP, title, FontId::proportional(16.0), color(palette.ink));
        }
    }
}

fn cursor(App { editor, .. }: &App) -> Option<CursorIcon> {
    if editor.pointer.is_dragging() {
        return Some(if editor.pointer.selecting_box().is_some() {
            CursorIcon::Crosshair
        } else {
            CursorIcon::Grabbing
        });
    }
    let pixel = editor.pointer.pixel?;
    Some(match editor.frame().and_then(|frame| frame.grip_at(pixel)) {
        _ if editor.is_placing() => CursorIcon::Crosshair,
        _ if editor.tool == Tool::Pan || editor.is_on_marker(pixel) => CursorIcon::Grab,
        Some(Grip::Rotate) => CursorIcon::Grab,
        Some(Grip::Scale(DVec2 { x: 0.0, .. })) => CursorIcon::ResizeVertical,
        Some(Grip::Scale(DVec2 { y: 0.0, .. })) => CursorIcon::ResizeHorizontal,
        Some(Grip::Scale(side)) if side.x == side.y => CursorIcon::ResizeNwSe,
        Some(Grip::Scale(_)) => CursorIcon::ResizeNeSw,
        None if editor.pointer.hover?.what.handle.is_some() => CursorIcon::Grab,
        None => CursorIcon::PointingHand,
    })
}

/// A bar as long as one cell of the grid, and in a view of space the directions of the axes.
fn scale_and_axes(painter: &Painter, room: Rect, app: &App) {
    let (view, palette, font) = (&app.editor.navigation, app.appearance.palette, FontId::proportional(12.0));
    let (length, stroke) = (view.grid_step(), Stroke::new(1.0, color(palette.muted)));
    let start = room.left_bottom() + vec2(16.5, -16.5);
    let end = start + vec2((length / view.pixel_size(view.camera.target)).round() as f32, 0.0);
    // A shaded surface can be as bright as the lettering.
    let backing = color(palette.background.with_alpha(215));
    painter.rect_filled(Rect::from_min_max(start - vec2(7.0, 21.0), end + vec2(7.0, 7.0)), 5.0, backing);
    painter.line(vec![start - vec2(0.0, 5.0), start, end, end - vec2(0.0, 5.0)], stroke);
    let text = format!("{} {}", number(length, 3), app.editor.document.units().map_or("", |units| units.symbol()));
    painter.text(start.lerp(end, 0.5) - vec2(0.0, 3.0), Align2::CENTER_BOTTOM, text, font.clone(), color(palette.ink));
    if view.is_flat() && view.facing_axis() == Some(2) {
        return;
    }
    let origin = room.right_bottom() - vec2(52.0, 52.0);
    painter.circle_filled(origin, 43.0, backing);
    for (axis, name, hue) in [(DVec3::X, "x", 3), (DVec3::Y, "y", 1), (DVec3::Z, "z", 0)] {
        let seen = (view.camera.orientation.inverse() * axis).as_vec3();
        let (arm, hue) = (vec2(seen.x, -seen.y) * 26.0, color(palette.series[hue]));
        if arm.length() > 2.0 {
            painter.line_segment([origin, origin + arm], Stroke::new(1.5, hue));
            painter.text(origin + arm + arm.normalized() * 8.0, Align2::CENTER_CENTER, name, font.clone(), hue);
        }
    }
}
