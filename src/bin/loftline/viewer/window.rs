//! The event loop. It sleeps until an event, another thread or a panel's timer asks for a frame.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use egui::{Event, Key, OutputCommand, ViewportCommand};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::app::App;
use super::platform::Clipboard;
use super::surface::{TextureHistory, WindowSurface};
use super::ui::{self, Panels};

/// Whether windows and file dialogs come from X11 or Wayland and a session bus, any of which may be missing.
pub const IS_FREE_DESKTOP: bool = cfg!(all(unix, not(target_vendor = "apple")));

/// The window's first size in points, unless that is more than this share of the monitor.
const SIZE: LogicalSize<f64> = LogicalSize::new(1400.0, 880.0);
const MONITOR_SHARE: f64 = 0.92;

/// How long to wait before another try at a surface that failed, and before showing a frame's counts.
const PAUSE: Duration = Duration::from_millis(100);

/// How often the window looks whether finer meshes of the parts are ready.
const REFINING_PAUSE: Duration = Duration::from_millis(30);

struct EventHandler {
    app: App,
    context: egui::Context,
    panels: Panels,
    clipboard: Clipboard,
    texture_history: TextureHistory,
    /// `None` while the device is being replaced.
    surface: Option<WindowSurface>,
    window: Option<(Arc<Window>, egui_winit::State)>,
    title: String,
    next_frame: Option<Instant>,
    failure: Option<anyhow::Error>,
}

/// Runs the app that `start` makes, until it quits. `start` gets a way to ask for a frame from any thread.
pub fn run(start: impl FnOnce(Box<dyn Fn() + Send + Sync>) -> Result<App>) -> Result<App> {
    let mut builder = EventLoop::with_user_event();
    // The Quit of winit's own menu ends the program without a word to us. Without the menu, Cmd+Q is a key like any other.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let events = builder.build().context("cannot open a window")?;
    let (context, proxy) = (egui::Context::default(), events.create_proxy());
    ui::install(&context);
    context.set_request_repaint_callback(move |request| {
        // Sending fails only once the loop has ended.
        let _ = Instant::now().checked_add(request.delay).map(|time| proxy.send_event(time));
    });
    let waker = context.clone();
    let app = start(Box::new(move || waker.request_repaint()))?;
    let panels = Panels::new(!IS_FREE_DESKTOP || std::env::var_os("DBUS_SESSION_BUS_ADDRESS").is_some());
    let (clipboard, texture_history, surface, window, title, next_frame, failure) = Default::default();
    let mut handler =
        EventHandler { app, context, panels, clipboard, texture_history, surface, window, title, next_frame, failure };
    events.run_app(&mut handler).context("the window failed")?;
    handler.failure.map_or(Ok(handler.app), Err)
}

impl EventHandler {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let room = monitor.map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
        let size = room.filter(|room| room.width > 0.0).map_or(SIZE, |room| {
            LogicalSize::new(SIZE.width.min(room.width * MONITOR_SHARE), SIZE.height.min(room.height * MONITOR_SHARE))
        });
        let attributes = Window::default_attributes()
            .with_title(self.app.title())
            .with_inner_size(size)
            .with_window_icon(super::icon::icon());
        let window = Arc::new(events.create_window(attributes).context("cannot open a window")?);
        let surface = self.surface.insert(WindowSurface::new(&window, &self.texture_history)?);
        let (scale, side) = (Some(window.scale_factor() as f32), Some(surface.largest_side() as usize));
        let mut input =
            egui_winit::State::new(self.context.clone(), egui::ViewportId::ROOT, &window, scale, window.theme(), side);
        input.set_clipboard_shortcuts(false);
        window.request_redraw();
        self.window = Some((window, input));
        Ok(())
    }

    fn frame(&mut self) -> Result<()> {
        let Some((window, input)) = &mut self.window else { return Ok(()) };
        let size = window.inner_size();
        if size.width == 0 || size.height == 0 {
            return Ok(());
        }
        // The old surface must be gone before the window can have another.
        self.surface.take_if(|surface| surface.is_lost());
        let surface = match &mut self.surface {
            Some(surface) => surface,
            empty => {
                empty.insert(WindowSurface::new(window, &self.texture_history).context("the graphics device was lost")?)
            }
        };
        let started = Instant::now();
        self.panels.texture = Some(surface.canvas);
        let mut raw = input.take_egui_input(window);
        raw.events.iter_mut().for_each(|event| translate_clipboard_key(event, &mut self.clipboard));
        let output = self.context.run_ui(raw, |ui| self.panels.show(ui, &mut self.app));
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.app.alert(self.clipboard.set_text(text.clone()).context("cannot copy"));
            }
        }
        if output.viewport_output.values().any(|viewport| viewport.commands.contains(&ViewportCommand::RequestPaste)) {
            input.egui_input_mut().events.push(Event::Paste(self.clipboard.text()));
            window.request_redraw();
        }
        input.handle_platform_output(window, output.platform_output);
        if !self.panels.is_previewing() && !self.app.has_quit {
            let (painted, result) =
                surface.painter.paint(&mut self.app.editor, &self.app.appearance, output.pixels_per_point.into());
            if surface.painter.is_refining {
                self.context.request_repaint_after(REFINING_PAUSE);
            }
            if painted {
                surface.show_canvas();
            }
            if let Err(error) = result {
                self.app.report(Err(error.context("not everything could be drawn")));
                self.context.request_repaint();
            }
        }
        let shapes = self.context.tessellate(output.shapes, output.pixels_per_point);
        if surface.present(&shapes, output.pixels_per_point, output.textures_delta, &mut self.texture_history) {
            self.context.request_repaint_after(PAUSE);
        }
        if let Some(statistics) = surface.painter.take_statistics() {
            self.app.statistics = statistics;
            self.panels.note_painted(&self.app, started.elapsed());
            self.context.request_repaint_after(PAUSE);
        }
        if self.title != self.app.title() {
            self.title = self.app.title();
            window.set_title(&self.title);
        }
        Ok(())
    }
}

/// Turns the keys for cutting, copying and pasting into the events that fields and the canvas heed.
fn translate_clipboard_key(event: &mut Event, clipboard: &mut Clipboard) {
    let Event::Key { key, pressed: true, modifiers, .. } = *event else { return };
    *event = match (key, modifiers.command_only(), modifiers.shift_only()) {
        (Key::Cut, ..) | (Key::X, true, _) => Event::Cut,
        (Key::Copy, ..) | (Key::C | Key::Insert, true, _) => Event::Copy,
        (Key::Paste, ..) | (Key::V, true, _) | (Key::Insert, _, true) => Event::Paste(clipboard.text()),
        _ => return,
    };
}

impl ApplicationHandler<Instant> for EventHandler {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.window.is_none() {
            self.failure = self.open(events).err();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, time: Instant) {
        self.next_frame = Some(self.next_frame.map_or(time, |next| next.min(time)));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((window, input)) = &mut self.window else { return };
        match event {
            WindowEvent::RedrawRequested if self.failure.is_none() => {
                self.next_frame = None;
                self.failure = self.frame().err();
            }
            WindowEvent::CloseRequested => {
                self.panels.request_quit(&mut self.app, &self.context);
                // The question may have to be asked of a window that is minimised.
                window.set_minimized(false);
                window.request_redraw();
            }
            // Nobody was asked, so this is not quitting: the recovery copies stay.
            WindowEvent::Destroyed => events.exit(),
            _ if input.on_window_event(window, &event).repaint => window.request_redraw(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.app.has_quit || self.failure.is_some() {
            return events.exit();
        }
        if let (Some(_), Some((window, _))) = (self.next_frame.take_if(|time| *time <= Instant::now()), &self.window) {
            window.request_redraw();
        }
        events.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // On macOS the process may end without returning from the loop, as when the user logs out.
        self.app.protect_work();
        self.app.recovery.flusher()();
        // Drivers need the display's connection to let go of a surface.
        (self.surface, self.window) = (None, None);
    }
}
