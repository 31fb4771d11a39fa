//! The render pass: antialiased strokes and shaded surfaces and solids.

mod cache;
mod pick;
mod picture;
mod renderer;
mod settings;
mod solid;
mod stroke;
mod surface;
mod target;

pub use picture::{Layer, Picture};
pub use renderer::Renderer;
pub use settings::{DepthUse, ViewSettings};
pub use solid::SolidView;
pub use stroke::View;
pub use surface::{SurfaceFrameInfo, SurfaceView};
pub use target::{Stencil, Target};
