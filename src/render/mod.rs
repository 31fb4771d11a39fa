//! The render pass: antialiased strokes and shaded surfaces and solids.

mod cache;
mod picture;
mod renderer;
mod solid;
mod stroke;
mod surface;
mod target;

pub use renderer::Renderer;
pub use solid::{SolidFrameInfo, SolidView};
pub use stroke::View;
pub use surface::{SurfaceFrameInfo, SurfaceView};
pub use target::{Stencil, Target};

use crate::display::{DepthUse, ViewSettings};
