//! The settings of the canvas that outlast the scene in it.

use anyhow::Result;
use loftline::FlattenOptions;
use loftline::scene::{Color, Compound, Curve, Fill, Style};
use loftline::spline::{BSpline, Bounds};

use crate::overlay::{Palette, is_lettering};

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

/// The style that a curve is drawn in, and the colour of its fill. A drawing's lettering must stay legible as its lines
/// do; on paper, only a curve without a colour needs one that shows there and beside it.
pub fn look(curve: &Curve, palette: &Palette, is_on_paper: bool) -> (Style, Option<Color>) {
    let (mut style, fill) = (curve.style.clone(), curve.fill().and_then(|fill| fill.color));
    if is_on_paper {
        return (style.with_color(curve.style.color.unwrap_or(Palette::LIGHT.accent)), fill);
    }
    style.color.iter_mut().chain(&mut style.gradient).for_each(|color| *color = palette.legible(*color));
    (style, fill.map(|color| if is_lettering(curve) { palette.legible(color) } else { color }))
}

/// The white page that artwork lies on.
pub fn paper(Bounds { min, max }: Bounds) -> Result<Curve> {
    let corners = vec![min, min.with_x(max.x), max.with_z(min.z), min.with_y(max.y)];
    let white = Fill::default().with_color(Color::rgb(255, 255, 255));
    Ok(Curve::from(BSpline::polyline(corners, true)?).with_fill(white).with_stroked(false))
}

/// Gives curves the [`look`] that they have in the window, and lays them on the `page` of artwork.
pub fn dress(curves: &mut Vec<Curve>, palette: &Palette, page: Option<Bounds>) -> Result<()> {
    for path in curves.chunk_by_mut(Curve::shares_path_with) {
        let (fill, color) = (path[0].fill(), look(&path[0], palette, page.is_some()).1);
        let changed = fill.zip(color).filter(|&(fill, color)| fill.color != Some(color));
        let compound = changed.map(|(fill, color)| Compound::new(fill.clone().with_color(color)));
        for curve in path {
            curve.style = look(curve, palette, page.is_some()).0;
            curve.compound = compound.clone().or(curve.compound.take());
        }
    }
    curves.splice(..0, page.map(paper).transpose()?);
    Ok(())
}
