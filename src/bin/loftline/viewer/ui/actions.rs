//! Carrying out commands, whether they come from a key, a menu or a button.

use anyhow::{Context as _, Result};
use egui::{Context, Event, Key, Theme, Ui};
use loftline::glam::{DVec2, dvec2};

use super::Panels;
use super::commands::Command;
use crate::common::analysis::AnalysisKind;
use crate::common::camera::{orientation, three_quarter_view};
use crate::common::output::counted;
use crate::gallery::ENTRIES;
use crate::overlay::Show;
use crate::viewer::app::{App, FileAction, FileChoice, Prompt};
use crate::viewer::editor::Tool;
use crate::viewer::export::ExportSettings;
use crate::viewer::model::arrange::{MIRROR, ROTATE, rotation, stretch};
use crate::viewer::model::is_closed;

/// An arrow key moves by a round length of at least this many pixels, and by ten times that with Shift.
const NUDGE_PIXELS: f64 = 1.0;

/// How far from the original a copy is put, in pixels.
const COPY_OFFSET: f64 = 16.0;

/// How much the zoom keys magnify.
const ZOOM_STEP: f64 = 1.5;

impl Panels {
    /// Whether a command that switches something is on, or `None` for the other commands.
    pub(super) fn is_on(&self, command: Command, app: &App, context: &Context) -> Option<bool> {
        Some(match command {
            Command::Perspective => app.editor.navigation.is_perspective(),
            Command::Grid => app.appearance.grid,
            Command::Zebra => app.editor.parts.analysis.kind == Some(AnalysisKind::Zebra),
            Command::Curvature => app.editor.parts.analysis.kind.is_some_and(|kind| kind != AnalysisKind::Zebra),
            Command::Snap => app.editor.snaps,
            Command::Vertices => app.appearance.vertex_dots,
            Command::Compare => app.editor.is_comparing(),
            Command::Basis => app.editor.shows(Show::Basis),
            Command::SidePanels => self.shows_sides,
            Command::LightTheme => context.theme() == Theme::Light,
            _ => return None,
        })
    }

    /// A button for a command, or a check box if it is a switch.
    pub(super) fn button(&mut self, ui: &mut Ui, app: &mut App, command: Command, label: &str) {
        let enabled = command.is_enabled(app);
        let response = match self.is_on(command, app, ui.ctx()) {
            Some(mut on) => ui.add_enabled(enabled, egui::Checkbox::new(&mut on, label)),
            None => ui.add_enabled(enabled, egui::Button::new(label)),
        };
        let hint = match command.shortcut(ui.ctx()).as_str() {
            "" => command.label().to_owned(),
            keys => format!("{} ({keys})", command.label()),
        };
        let excuse = if command == Command::Undo { "There is nothing to undo" } else { "Select a curve first" };
        if response.on_hover_text(hint).on_disabled_hover_text(excuse).clicked() {
            self.run(command, app, ui.ctx());
        }
    }

    /// Acts on the keys in the order that they were pressed, however many came in one frame.
    pub(super) fn keyboard(&mut self, app: &mut App, context: &Context) {
        let (in_widget, busy) = (context.egui_wants_keyboard_input(), self.keys_are_taken);
        let mut has_released = false;
        for event in context.input(|input| input.events.clone()) {
            let Event::Key { key, pressed: true, modifiers, .. } = event else {
                has_released |= matches!(event, Event::PointerButton { pressed: false, .. });
                // The text that the menu's Paste asks for arrives while the menu is still closing.
                if !self.is_typing && app.prompt.is_none() {
                    self.clipboard_event(&event, app, context);
                }
                continue;
            };
            let command = Command::of_key(key, modifiers);
            if key == Key::Escape && !has_released && app.editor.cancel_drag() {
                self.is_drag_cancelled = true;
                continue;
            }
            if app.prompt.is_some() {
                if command == Some(Command::Quit) && matches!(app.prompt, Some(Prompt::Keys)) {
                    app.prompt = None;
                } else {
                    continue;
                }
            }
            if busy && (!modifiers.command || command.is_some_and(Command::also_edits_text)) {
                continue;
            }
            if self.is_typing {
                self.deferred.extend(command);
                continue;
            }
            app.status = None;
            let result = match (key, command, app.editor.document.draft()) {
                (Key::Enter, _, Some(_)) => app.editor.finish_draft(),
                (_, Some(Command::Delete), Some(_)) => {
                    app.editor.document.shorten_draft();
                    Ok(())
                }
                (Key::Escape, ..) => {
                    escape(app);
                    Ok(())
                }
                (_, Some(command), _) => self.execute(command, app, context),
                (_, None, _) if !in_widget => nudge(app, key, modifiers.shift),
                _ => Ok(()),
            };
            app.report(result);
            app.editor.document.end_gesture();
        }
    }

    /// The clipboard's keys arrive as events of their own.
    fn clipboard_event(&mut self, event: &Event, app: &mut App, context: &Context) {
        match event {
            Event::Copy => self.run(Command::Copy, app, context),
            Event::Cut => self.run(Command::Cut, app, context),
            Event::Paste(text) => {
                app.editor.pointer.cancel();
                let result = app.paste(text);
                app.report(result);
            }
            _ => {}
        }
    }

    pub(super) fn run(&mut self, command: Command, app: &mut App, context: &Context) {
        let result = self.execute(command, app, context);
        app.report(result);
    }

    fn execute(&mut self, command: Command, app: &mut App, context: &Context) -> Result<()> {
        // A drag holds on to what was selected when it began.
        app.editor.pointer.cancel();
        let is_enabled = command.is_enabled(app);
        let (parameter, example, comparing) =
            (app.editor.parameter(), app.editor.example_index(), app.editor.is_comparing());
        let (document, view) = (&mut app.editor.document, &mut app.editor.navigation);
        match command {
            Command::New => app.request(FileAction::New),
            Command::Open => app.prompt = Some(Prompt::File(FileChoice::Open)),
            Command::Reload if is_enabled => app.request(FileAction::Reload),
            Command::Reload => anyhow::bail!("there is no file to read again"),
            Command::Recover if is_enabled => app.request(FileAction::Recover),
            Command::Recover => anyhow::bail!("there is nothing to recover"),
            Command::Save => app.save(None),
            Command::SaveAs => app.prompt = Some(Prompt::File(FileChoice::Save(None))),
            Command::Export => {
                app.editor.keep_draft();
                // A picture is of the whole scene, for which one pane of three is no frame.
                if comparing {
                    stop_comparing(app);
                }
                app.prompt = Some(Prompt::Export(ExportSettings::suggested(&app.editor)));
            }
            Command::Quit => app.request(FileAction::Quit),
            Command::Undo => {
                app.status = Some(Ok(format!("Undid {}", document.undo_label().context("nothing to undo")?)));
                document.undo();
            }
            Command::Redo => {
                app.status = Some(Ok(format!("Redid {}", document.redo_label().context("nothing to redo")?)));
                document.redo();
            }
            Command::SelectAll => {
                let all = app.editor.selectable();
                app.editor.keep_draft();
                app.editor.document.select_many(all);
            }
            Command::SelectTool
            | Command::TransformTool
            | Command::PanTool
            | Command::SplitTool
            | Command::MeasureTool => {
                // A tool's key puts it down again.
                let tool = command.tool().filter(|&tool| tool != app.editor.tool);
                app.editor.set_tool(tool.unwrap_or_default());
            }
            Command::Pen | Command::DrawCurve
                if document.draft().is_some() && document.is_pen_draft() == (command == Command::Pen) =>
            {
                app.editor.finish_draft()?;
            }
            Command::Pen | Command::DrawCurve => {
                app.editor.set_tool(Tool::Select);
                let document = &mut app.editor.document;
                if command == Command::Pen { document.begin_pen_draft() } else { document.begin_draft() }
            }
            Command::Snap => app.editor.snaps ^= true,
            Command::Join => {
                let (count, gaps) = (document.selected_count(), document.join()?);
                let bridges =
                    if gaps > 0 { format!(", with a line across {}", counted(gaps, "gap")) } else { String::new() };
                app.status = Some(Ok(format!("Joined {count} curves{bridges}")));
            }
            Command::QuarterTurn | Command::MirrorAcross | Command::MirrorUp => {
                let center = document.selected_bounds().context("select a curve first")?.center();
                let [right, down, axis] = view.nearest_axes();
                match command {
                    Command::QuarterTurn => document.transform(ROTATE, &rotation(center, axis, 90.0))?,
                    Command::MirrorAcross => document.transform(MIRROR, &stretch(center, right, -1.0))?,
                    _ => document.transform(MIRROR, &stretch(center, down, -1.0))?,
                }
            }
            Command::Copy | Command::Cut => {
                context.copy_text(app.selection_as_text()?);
                if command == Command::Cut {
                    app.editor.document.delete_selected()?;
                }
            }
            Command::Paste => context.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            Command::AddPoint => document.add_point_after_selected()?,
            Command::Duplicate => document.duplicate(view.across(DVec2::splat(view.round_length(COPY_OFFSET))))?,
            Command::Delete if document.selected_handle().is_some() => document.delete_point()?,
            Command::Delete => document.delete_selected()?,
            Command::NextPoint | Command::PreviousPoint => document.select_next_handle(command == Command::NextPoint),
            Command::NextObject | Command::PreviousObject => {
                document.select_next_object(command == Command::NextObject)
            }
            Command::ToggleClosed => {
                let curve = document.selected_curve().context("select a curve first")?;
                document.set_closed(!is_closed(&curve.shape()))?;
            }
            Command::InsertKnot => document.insert_knot(parameter.context("select a curve first")?)?,
            Command::RaiseDegree => document.raise_degree()?,
            Command::BezierForm => document.convert_to_bezier_form()?,
            Command::Hide => document.hide_selected()?,
            Command::Isolate => document.isolate_selected()?,
            Command::ShowAll => document.show_all(),
            Command::Fit => fit(app, comparing),
            Command::FitSelection => fit(app, true),
            Command::ZoomIn => view.zoom(view.viewport.as_dvec2() / 2.0, ZOOM_STEP),
            Command::ZoomOut => view.zoom(view.viewport.as_dvec2() / 2.0, 1.0 / ZOOM_STEP),
            Command::Top | Command::Front | Command::Right => {
                let turn = if command == Command::Right { 90.0 } else { 0.0 };
                view.turn_to(orientation(turn, if command == Command::Top { 0.0 } else { 90.0 }));
                view.set_perspective(false);
            }
            Command::ThreeQuarter => view.turn_to(three_quarter_view()),
            Command::Perspective => view.set_perspective(!view.is_perspective()),
            Command::Grid => app.appearance.grid ^= true,
            Command::Zebra | Command::Curvature => {
                anyhow::ensure!(is_enabled, "there are no surfaces or parts to shade");
                let kind = if command == Command::Zebra { AnalysisKind::Zebra } else { AnalysisKind::Mean };
                app.editor.parts.analysis.kind = (self.is_on(command, app, context) != Some(true)).then_some(kind);
            }
            Command::Vertices => app.appearance.vertex_dots ^= true,
            Command::Compare => {
                document.selected_curve().context("select a curve first")?;
                app.editor.compares = !comparing;
                fit(app, !comparing);
            }
            Command::Basis => app.editor.set_shown(Show::Basis, !app.editor.shows(Show::Basis)),
            Command::SidePanels => self.shows_sides ^= true,
            Command::LightTheme => context.set_theme(Theme::from_dark_mode(context.theme() == Theme::Light)),
            Command::NextExample | Command::PreviousExample => {
                let step = if command == Command::NextExample { 1 } else { ENTRIES.len() - 1 };
                app.request(FileAction::Example(example.map_or(0, |index| (index + step) % ENTRIES.len())));
            }
            Command::Keys => app.prompt = Some(Prompt::Keys),
        }
        Ok(())
    }
}

fn fit(app: &mut App, selection: bool) {
    let (editor, document) = (&app.editor, &app.editor.document);
    let selected = || match document.selected_part() {
        Some(part) => editor.part_bounds(part.node),
        None if editor.is_arranging() => editor.selected_bounds(),
        None => editor.bounds_with_handles(document.selected()?),
    };
    let bounds = selection.then(selected).flatten().or_else(|| editor.bounds());
    app.editor.navigation.fit(bounds);
}

fn stop_comparing(app: &mut App) {
    app.editor.compares = false;
    fit(app, false);
}

/// Backs out of one thing at a time.
fn escape(app: &mut App) {
    app.editor.pointer.cancel();
    if app.editor.document.draft().is_some() {
        return app.editor.document.discard_draft();
    }
    if app.notice.take().is_some() {
        return;
    }
    if !app.editor.ruler.is_empty() {
        app.editor.ruler.clear();
    } else if app.editor.tool != Tool::Select {
        app.editor.set_tool(Tool::Select);
    } else if app.editor.document.selected_handle().is_some() {
        app.editor.document.select_handle(None);
    } else if app.editor.is_comparing() {
        stop_comparing(app);
    } else {
        app.editor.document.deselect();
    }
}

/// The arrow keys move what is selected, or else the view.
fn nudge(app: &mut App, key: Key, far: bool) -> Result<()> {
    let direction = match key {
        Key::ArrowLeft => dvec2(-1.0, 0.0),
        Key::ArrowRight => dvec2(1.0, 0.0),
        Key::ArrowUp => dvec2(0.0, -1.0),
        Key::ArrowDown => dvec2(0.0, 1.0),
        _ => return Ok(()),
    };
    let (view, step) = (&mut app.editor.navigation, direction * if far { 10.0 } else { 1.0 });
    if app.editor.document.selection().is_none() {
        view.pan(step * -f64::from(view.viewport.y) / 20.0);
        return Ok(());
    }
    app.editor.document.move_by(view.across(step * view.round_length(NUDGE_PIXELS)))
}
