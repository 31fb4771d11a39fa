//! The viewer in a browser's page.
//!
//! ```text
//! page (web/site/viewer.js)                     worker (web/site/worker.js)
//!   pointer, keys, files, links ──── events ───►  this loop: a frame, then a turn for background work
//!   title, link, cursor, progress ◄── state ────  it draws in the page's canvas directly
//! ```
//!
//! All of the viewer runs in the worker. A scene could only be handed to another thread as bytes, and building it again
//! there would take about as long as reading the file. This way the page stays live through any work, shows what is
//! being done, and can stop it.

mod events;

use std::cell::Cell;

use anyhow::{Context, Result, anyhow};
use egui::{OutputCommand, Pos2, RawInput, Rect, Theme, ViewportId, vec2};
use loftline::{FlattenOptions, wgpu};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::OffscreenCanvas;

use super::app::{App, FileAction, Prompt, TaskEvent};
use super::session::{Requests, Session};
use super::surface::Screen;
use super::ui::{self, Panels};
use crate::common::tessellation::TessellationArguments;
use crate::gallery::{self, ENTRIES};
use crate::platform::browser::{background, host};
use crate::platform::{self, Instant};
use events::PageEvent;

thread_local! {
    static NEXT_FRAME: Cell<Option<Instant>> = const { Cell::new(None) };
}

struct Canvas {
    canvas: OffscreenCanvas,
    size: [u32; 2],
    /// Real pixels to a point.
    scale: f32,
}

impl Screen for Canvas {
    fn instance(&self) -> wgpu::Instance {
        wgpu::Instance::default()
    }

    fn surface(&self, instance: &wgpu::Instance) -> Result<wgpu::Surface<'static>> {
        let surface = instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(self.canvas.clone()));
        surface.context("the browser cannot draw in the page with WebGPU")
    }

    fn size(&self) -> [u32; 2] {
        self.size
    }
}

/// What the page shows or does for the viewer, after a frame. `web/site/messages.d.ts` has its twin.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct State<'a> {
    title: String,
    /// The name of the gallery's scene that is open.
    example: Option<&'static str>,
    is_unsaved: bool,
    is_dark: bool,
    /// The last result or notice, for a screen reader.
    announcement: String,
    cursor: &'static str,
    /// Where text is being typed.
    caret: Option<[f32; 2]>,
    /// The letters that are commands with Ctrl. The browser keeps the others.
    letters: &'a str,
    copied: Option<String>,
    wants_paste: bool,
    /// The address of a page to open beside this one.
    opened: Option<String>,
}

struct Page {
    session: Session,
    canvas: Canvas,
    /// What stays from one frame's input to the next.
    input: RawInput,
    started: Instant,
    letters: String,
}

/// Runs the viewer in `canvas`. It ends only by failing.
#[wasm_bindgen]
pub async fn view(canvas: OffscreenCanvas, user_agent: String) -> Result<(), JsError> {
    run(canvas, &user_agent).await.map_err(|error| JsError::new(&format!("{error:#}")))
}

async fn run(canvas: OffscreenCanvas, user_agent: &str) -> Result<()> {
    let mut page = Page::new(canvas, user_agent)?;
    loop {
        if host::has_events() || NEXT_FRAME.get().is_some_and(|time| time <= Instant::now()) {
            host::next_frame().await;
            page.frame().await?;
        }
        background::take_turn().await;
        let next = NEXT_FRAME.get().into_iter().chain(background::next_turn()).min();
        host::idle(next.is_none());
        host::sleep(next.map(|time| time.saturating_duration_since(Instant::now()).as_secs_f64() * 1e3)).await;
    }
}

impl Page {
    fn new(canvas: OffscreenCanvas, user_agent: &str) -> Result<Self> {
        let context = egui::Context::default();
        ui::install(&context);
        context.set_os(egui::os::OperatingSystem::from_user_agent(user_agent));
        // The browser has its own zoom.
        context.options_mut(|options| options.zoom_with_keyboard = false);
        context.set_request_repaint_callback(|request| {
            NEXT_FRAME.set(Instant::now().checked_add(request.delay).into_iter().chain(NEXT_FRAME.get()).min());
            host::wake();
        });
        let waker = context.clone();
        let flatten: FlattenOptions = TessellationArguments::default().options()?;
        let app = App::new(flatten, platform::recovery_store(), move || waker.request_repaint())?;
        Ok(Self {
            session: Session::new(app, context, Panels::new(true)),
            canvas: Canvas { canvas, size: [1, 1], scale: 1.0 },
            input: RawInput::default(),
            started: Instant::now(),
            letters: ui::command_letters(),
        })
    }

    async fn frame(&mut self) -> Result<()> {
        NEXT_FRAME.set(None);
        let is_refining = self.session.surface.as_ref().is_some_and(|surface| surface.painter.is_refining);
        host::busy(if is_refining { "Meshing the parts" } else { "Drawing" });
        let events: Vec<PageEvent> = serde_json::from_str(&host::take_events()).context("the page sent nonsense")?;
        events.into_iter().for_each(|event| self.heed(event));

        let Canvas { size: [width, height], scale, .. } = self.canvas;
        self.input.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(width as f32, height as f32) / scale));
        self.input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
        self.input.time = Some(self.started.elapsed().as_secs_f64());
        let requests = self.session.frame(&self.canvas, self.input.take()).await?;
        host::show(&serde_json::to_string(&self.state(requests))?);
        Ok(())
    }

    fn heed(&mut self, event: PageEvent) {
        let (app, input) = (&mut self.session.app, &mut self.input);
        match event {
            PageEvent::Screen { width, height, scale, is_dark } => {
                // A canvas larger than any texture is drawn at a lower density, and stretched by the browser.
                let largest = wgpu::Limits::default().max_texture_dimension_2d as f32;
                let share = (largest / width.max(height)).min(1.0);
                self.canvas.size = [width, height].map(|side| ((side * share) as u32).max(1));
                self.canvas.scale = scale * share;
                input.system_theme = Some(Theme::from_dark_mode(is_dark));
            }
            PageEvent::Link { name } => follow_link(app, &name),
            PageEvent::FilesHover { is_over } => {
                input.hovered_files = Vec::from_iter(is_over.then(egui::HoveredFile::default));
            }
            PageEvent::Files { names } => {
                if clear_the_way(app) {
                    app.open(names.into_iter().map(Into::into).collect());
                }
            }
            PageEvent::Hidden => app.recovery.flusher()(),
            PageEvent::RecoveryFailed { cause } => app.tasks.messenger()(TaskEvent::RecoveryFailed(anyhow!(cause))),
            PageEvent::Failed { cause } => app.alert(Err(anyhow!(cause))),
            PageEvent::Input { event } => event.add_to(input),
        }
    }

    fn state(&self, Requests { platform, copied, wants_paste }: Requests) -> State<'_> {
        let app = &self.session.app;
        let status = app.status.iter().map(|(Ok(line) | Err(line))| line);
        let lines: Vec<_> = app.notice.iter().flat_map(|notice| &notice.lines).chain(status).cloned().collect();
        State {
            title: app.title(),
            example: app.editor.example_index().map(|index| ENTRIES[index].name),
            is_unsaved: app.has_unsaved_work(),
            is_dark: self.session.context.theme() == Theme::Dark,
            announcement: lines.join("\n"),
            cursor: events::css_cursor(platform.cursor_icon),
            caret: platform.ime.map(|ime| ime.cursor_rect.min.into()),
            letters: &self.letters,
            copied,
            wants_paste,
            opened: platform.commands.into_iter().find_map(|command| match command {
                OutputCommand::OpenUrl(link) => Some(link.url),
                _ => None,
            }),
        }
    }
}

/// Shows the gallery's scene that a link names, or for an empty name the first.
fn follow_link(app: &mut App, name: &str) {
    let index = gallery::names().position(|known| known == name);
    if clear_the_way(app) {
        app.request(FileAction::Example(index.unwrap_or(0)));
    }
    if index.is_none() && !name.is_empty() {
        app.alert(Err(anyhow!("the gallery has no scene called {name:?}")));
    }
}

/// Whether something else may be opened. A question that is open is about the scene as it stands.
fn clear_the_way(app: &mut App) -> bool {
    app.prompt.take_if(|prompt| matches!(prompt, Prompt::Keys));
    if app.prompt.is_some() {
        app.report(Err(anyhow!("answer the open question first")));
    }
    app.prompt.is_none()
}
