//! One frame of the viewer, from input to picture, whatever it is shown in.

use std::time::Duration;

use anyhow::{Context, Result};
use egui::{OutputCommand, PlatformOutput, RawInput, ViewportCommand};

use super::app::App;
use super::surface::{Screen, TextureHistory, WindowSurface};
use super::ui::Panels;
use crate::platform::Instant;

/// How long to wait before another try at a surface that failed, and before showing a frame's counts.
const PAUSE: Duration = Duration::from_millis(100);

/// How often the viewer looks whether finer meshes of the parts are ready.
const REFINING_PAUSE: Duration = Duration::from_millis(30);

pub struct Session {
    pub app: App,
    pub context: egui::Context,
    pub panels: Panels,
    texture_history: TextureHistory,
    /// `None` while the device is being replaced.
    pub surface: Option<WindowSurface>,
}

/// What a frame asks of the system.
pub struct Requests {
    /// The cursor, and where text is being typed.
    pub platform: PlatformOutput,
    pub copied: Option<String>,
    pub wants_paste: bool,
}

impl Session {
    pub fn new(app: App, context: egui::Context, panels: Panels) -> Self {
        Self { app, context, panels, texture_history: TextureHistory::default(), surface: None }
    }

    /// Opens a device for `screen`, unless it has one that works.
    pub async fn connect(&mut self, screen: &impl Screen) -> Result<()> {
        // The old surface must be gone before the screen can have another.
        let was_lost = self.surface.take_if(|surface| surface.is_lost()).is_some();
        if self.surface.is_none() {
            let surface = WindowSurface::new(screen, &self.texture_history, &self.context).await;
            self.surface = Some(if was_lost { surface.context("the graphics device was lost")? } else { surface? });
        }
        Ok(())
    }

    pub async fn frame(&mut self, screen: &impl Screen, mut input: RawInput) -> Result<Requests> {
        self.connect(screen).await?;
        let Self { app, context, panels, texture_history, surface } = self;
        let (surface, started) = (surface.as_mut().expect("it has just connected"), Instant::now());
        (panels.texture, input.max_texture_side) = (Some(surface.canvas), Some(surface.largest_side() as usize));
        let output = context.run_ui(input, |ui| panels.show(ui, app));
        let mut drawn = Ok(());
        if !panels.is_previewing() && !app.has_quit {
            let painted;
            (painted, drawn) = surface.painter.paint(&mut app.editor, &app.appearance, output.pixels_per_point.into());
            if surface.painter.is_refining {
                context.request_repaint_after(REFINING_PAUSE);
            }
            if painted {
                surface.show_canvas();
            }
        }
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        if surface.present(screen, &shapes, output.pixels_per_point, output.textures_delta, texture_history).await {
            context.request_repaint_after(PAUSE);
        }
        // A lost device is replaced in the next frame, and nothing is missing then.
        if let Some(error) = drawn.and(surface.painter.check().await).err().filter(|_| !surface.is_lost()) {
            app.report(Err(error.context("not everything could be drawn")));
            context.request_repaint();
        }
        if let Some(statistics) = surface.painter.take_statistics() {
            app.statistics = statistics;
            panels.note_painted(app, started.elapsed());
            context.request_repaint_after(PAUSE);
        }
        let copied = output.platform_output.commands.iter().rev().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        let wants_paste =
            output.viewport_output.values().any(|viewport| viewport.commands.contains(&ViewportCommand::RequestPaste));
        Ok(Requests { platform: output.platform_output, copied, wants_paste })
    }
}
