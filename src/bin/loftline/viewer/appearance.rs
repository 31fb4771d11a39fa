//! The settings of the canvas that outlast the scene in it.

use loftline::FlattenOptions;
use loftline::scene::Style;

use crate::overlay::Palette;

pub use crate::common::tessellation::METHODS;

/// How the scene is drawn, whichever scene it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Appearance {
    pub palette: Palette,
    /// In pixels of the screen.
    pub flatten: FlattenOptions,
    pub grid: bool,
    pub vertex_dots: bool,
}

/// The style with its colours made to stand out from the palette's background.
pub fn legible(style: &Style, palette: &Palette) -> Style {
    let mut style = style.clone();
    style.color.iter_mut().chain(&mut style.gradient).for_each(|color| *color = palette.legible(*color));
    style
}
