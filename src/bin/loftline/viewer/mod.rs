//! The viewer, in a window or in a browser's page.
//!
//! ```text
//! command -> window (winit) -> session -> ui (egui) -> app -> export -> paint (wgpu) -> editor -> model
//!            page (browser) ---^  |                     `---> recovery ------------------^  `---> source
//!                                 `-> surface (wgpu) -> paint
//! ```
//!
//! An arrow is an import, and none points back. `app` puts the parts together and decides when to ask the user; the
//! parts below it never see it, and know nothing of egui.

mod app;
mod appearance;
#[cfg(not(target_family = "wasm"))]
mod command;
mod editor;
mod export;
#[cfg(not(target_family = "wasm"))]
mod icon;
mod model;
#[cfg(target_family = "wasm")]
mod page;
mod paint;
mod recovery;
mod session;
mod source;
mod surface;
mod ui;
#[cfg(not(target_family = "wasm"))]
mod window;
mod worksheet;

#[cfg(not(target_family = "wasm"))]
pub use command::{Arguments, has_display, run};
