//! Real curves beside the seeded ones: the outlines of the font that the viewer uses.

use anyhow::{Result, anyhow};
use loftline::glam::DVec3;
use loftline::spline::BSpline;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::DrawSettings;
use skrifa::outline::pen::{PathElement, PathStyle};
use skrifa::{FontRef, MetadataProvider};

pub const NAME: &str = "glyphs";

/// Pixels to the em: text, a heading and a poster.
const SIZES: [f64; 3] = [24.0, 96.0, 384.0];

/// Each run of quadratic curves in every glyph of Ubuntu Light at each size, over and over until they hold `segments`.
/// The straight edges between the runs are left out, since no side has work to do on them.
pub fn splines(segments: usize) -> Result<Vec<BSpline>> {
    let font = FontRef::new(epaint_default_fonts::UBUNTU_LIGHT).map_err(|error| anyhow!("the font: {error}"))?;
    let em = f64::from(font.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
    let mut runs: Vec<Vec<DVec3>> = Vec::new();
    for (_, glyph) in font.outline_glyphs().iter() {
        // The font's own scaling would round every point to a 64th of a pixel, and so put a corner at every joint.
        let (settings, mut elements) = (DrawSettings::unhinted(Size::unscaled(), LocationRef::default()), Vec::new());
        glyph
            .draw(settings.with_path_style(PathStyle::HarfBuzz), &mut elements)
            .map_err(|error| anyhow!("a glyph: {error}"))?;
        for (size, &element) in SIZES.into_iter().flat_map(|size| std::iter::repeat(size).zip(&elements)) {
            let point = |x: f32, y: f32| DVec3::new(x.into(), y.into(), 0.0) * (size / em);
            match (element, runs.last_mut()) {
                (PathElement::MoveTo { x, y } | PathElement::LineTo { x, y }, _) => runs.push(vec![point(x, y)]),
                (PathElement::QuadTo { cx0, cy0, x, y }, Some(run)) => run.extend([point(cx0, cy0), point(x, y)]),
                _ => {}
            }
        }
    }
    runs.retain(|run| run.len() > 1);
    let mut count = 0;
    let enough = runs.iter().cycle().take_while(|run| {
        count += run.len() / 2;
        count - run.len() / 2 < segments
    });
    enough.map(|run| Ok(BSpline::bezier_chain(2, run.clone())?)).collect()
}
