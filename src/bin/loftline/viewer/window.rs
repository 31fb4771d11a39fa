//! The event loop of a desktop's window. It sleeps until an event, another thread or a panel's timer asks for a frame.

use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};
use egui::{Event, Key};
use loftline::wgpu;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

use super::app::App;
use super::session::Session;
use super::surface::Screen;
use super::ui::{self, Panels};
use crate::platform::desktop::Clipboard;

/// Whether windows and file dialogs come from X11 or Wayland and a session bus, any of which may be missing.
pub const IS_FREE_DESKTOP: bool = cfg!(all(unix, not(target_vendor = "apple")));

/// The window's first size in points, unless that is more than this share of the monitor.
const SIZE: LogicalSize<f64> = LogicalSize::new(1400.0, 880.0);
const MONITOR_SHARE: f64 = 0.92;

impl Screen for Arc<Window> {
    fn instance(&self) -> wgpu::Instance {
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(Arc::clone(self))))
    }

    fn surface(&self, instance: &wgpu::Instance) -> Result<wgpu::Surface<'static>> {
        let surface = instance.create_surface(Arc::clone(self));
        surface.context("no graphics driver can draw in the window (on Debian and Ubuntu, install mesa-vulkan-drivers)")
    }

    fn size(&self) -> [u32; 2] {
        self.inner_size().into()
    }

    fn before_presenting(&self) {
        self.pre_present_notify();
    }
}

struct EventHandler {
    session: Session,
    clipboard: Clipboard,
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
    let (session, (clipboard, window, title, next_frame, failure)) =
        (Session::new(app, context, panels), Default::default());
    let mut handler = EventHandler { session, clipboard, window, title, next_frame, failure };
    events.run_app(&mut handler).context("the window failed")?;
    handler.failure.map_or(Ok(handler.session.app), Err)
}

impl EventHandler {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
        let room = monitor.map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
        let size = room.filter(|room| room.width > 0.0).map_or(SIZE, |room| {
            LogicalSize::new(SIZE.width.min(room.width * MONITOR_SHARE), SIZE.height.min(room.height * MONITOR_SHARE))
        });
        let attributes = Window::default_attributes()
            .with_title(self.session.app.title())
            .with_inner_size(size)
            .with_window_icon(super::icon::icon());
        let window = Arc::new(events.create_window(attributes).context("cannot open a window")?);
        pollster::block_on(self.session.connect(&window))?;
        let (context, scale) = (self.session.context.clone(), Some(window.scale_factor() as f32));
        let mut input = egui_winit::State::new(context, egui::ViewportId::ROOT, &window, scale, window.theme(), None);
        input.set_clipboard_shortcuts(false);
        window.request_redraw();
        self.window = Some((window, input));
        Ok(())
    }

    fn frame(&mut self) -> Result<()> {
        let Some((window, input)) = &mut self.window else { return Ok(()) };
        if window.size().contains(&0) {
            return Ok(());
        }
        let mut raw = input.take_egui_input(window);
        raw.events.iter_mut().for_each(|event| translate_clipboard_key(event, &mut self.clipboard));
        let requests = pollster::block_on(self.session.frame(window, raw))?;
        if let Some(Err(error)) = requests.copied.map(|text| self.clipboard.set_text(text)) {
            self.session.app.alert(Err(error).context("cannot copy"));
            window.request_redraw();
        }
        if requests.wants_paste {
            input.egui_input_mut().events.push(Event::Paste(self.clipboard.text()));
            window.request_redraw();
        }
        input.handle_platform_output(window, requests.platform);
        if self.title != self.session.app.title() {
            self.title = self.session.app.title();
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
                self.session.panels.request_quit(&mut self.session.app, &self.session.context);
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
        if self.session.app.has_quit || self.failure.is_some() {
            return events.exit();
        }
        if let (Some(_), Some((window, _))) = (self.next_frame.take_if(|time| *time <= Instant::now()), &self.window) {
            window.request_redraw();
        }
        events.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // On macOS the process may end without returning from the loop, as when the user logs out.
        self.session.app.protect_work();
        self.session.app.recovery.flusher()();
        // Drivers need the display's connection to let go of a surface.
        (self.session.surface, self.window) = (None, None);
    }
}
