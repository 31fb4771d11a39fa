//! One face of a font file at one weight: its measures, its shaping and its outlines.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use harfrust::{Buffer, Feature, ShapeOptions, ShapePlan, ShaperFont, Tag};
use skrifa::charmap::Charmap;
use skrifa::instance::{Location, Size};
use skrifa::outline::{DrawSettings, OutlineGlyphCollection};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::catalog::lock;
use super::outline::Pen;
use crate::spline::BSpline;

/// How far an upright face leans to stand in for an italic one, as a share of the height. Browsers use the same.
const SLANT: f64 = 0.25;

/// The measures of a font, in ems.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// How far a line reaches above its baseline.
    pub ascent: f64,
    /// How far it reaches below, as a positive number.
    pub descent: f64,
    /// The height of a capital H, which CAD programs call the text's height. It is always positive.
    pub cap_height: f64,
    /// The height of a small x.
    pub x_height: f64,
    /// Where the top of an underline is: below the baseline, so negative.
    pub underline_position: f64,
    /// How thick an underline is.
    pub underline_thickness: f64,
}

type Contours = Arc<[BSpline]>;

pub(super) struct Face {
    pub bytes: &'static [u8],
    pub index: u32,
    pub metrics: Metrics,
    /// The size of the font's own unit.
    pub ems_per_unit: f64,
    is_italic: bool,
    charmap: Charmap<'static>,
    glyphs: OutlineGlyphCollection<'static>,
    location: Location,
    shaper: harfrust::Font,
    /// Without ligatures, and with them.
    plans: [Mutex<Vec<Arc<ShapePlan>>>; 2],
    /// By glyph, and by whether it is slanted.
    outlines: Mutex<HashMap<(u32, bool), Contours>>,
}

impl Face {
    /// `weight` matters only to a variable font.
    pub fn new(bytes: &'static [u8], index: u32, weight: u16, is_italic: bool) -> Option<Self> {
        let font = FontRef::from_index(bytes, index).ok()?;
        let location = font.axes().location([("wght", f32::from(weight))]);
        let shaper = harfrust::Font::new(bytes, index)?;
        let shaper = shaper.instance_builder().normalized_coords(location.coords().iter().copied()).build();
        let given = font.metrics(Size::unscaled(), &location);
        let ems_per_unit = 1.0 / f64::from(given.units_per_em.max(1));
        let ems = |units: f32| f64::from(units) * ems_per_unit;
        // Older fonts do not state these heights, so they are read off a letter.
        let height = |stated: Option<f32>, letter: char, usual: f64| {
            let bounds = || font.glyph_metrics(Size::unscaled(), &location).bounds(font.charmap().map(letter)?);
            let measured = || bounds().map(|bounds| bounds.y_max).filter(|&top| top > 0.0);
            stated.filter(|&top| top > 0.0).or_else(measured).map_or(usual, ems)
        };
        let metrics = Metrics {
            ascent: ems(given.ascent),
            descent: ems(given.descent).abs(),
            cap_height: height(given.cap_height, 'H', 0.7),
            x_height: height(given.x_height, 'x', 0.5),
            underline_position: given.underline.map_or(-0.1, |line| ems(line.offset)),
            underline_thickness: given.underline.map_or(0.05, |line| ems(line.thickness)),
        };
        let (charmap, glyphs) = (font.charmap(), font.outline_glyphs());
        let (plans, outlines) = Default::default();
        Some(Self {
            bytes,
            index,
            metrics,
            ems_per_unit,
            is_italic,
            charmap,
            glyphs,
            location,
            shaper,
            plans,
            outlines,
        })
    }

    pub fn has(&self, character: char) -> bool {
        self.charmap.map(character).is_some_and(|glyph| glyph != GlyphId::NOTDEF)
    }

    /// Turns the characters in `buffer` into glyphs, and says whether that worked.
    pub fn shape(&self, buffer: &mut Buffer, has_ligatures: bool) -> bool {
        let off = [b"liga", b"clig"].map(|tag| Feature::new(Tag::new(tag), 0, ..));
        let features = if has_ligatures { &[] } else { &off[..] };
        // Making a plan costs more than shaping a label does.
        let (direction, script) = (buffer.direction(), buffer.script());
        let mut plans = lock(&self.plans[usize::from(has_ligatures)]);
        let known = plans.iter().find(|plan| plan.direction() == direction && plan.script() == script).cloned();
        let plan = known.unwrap_or_else(|| {
            let plan = Arc::new(ShapePlan::new(&self.shaper, direction, script, None, features));
            plans.push(plan.clone());
            plan
        });
        drop(plans);
        harfrust::shape(
            &ShaperFont::new(&self.shaper),
            buffer,
            ShapeOptions::new().plan(Some(&plan)).features(features),
        )
        .is_ok()
    }

    /// The contours of a glyph about its own origin, or `None` if the font is damaged there.
    pub fn outline(&self, glyph: u32, wants_italic: bool) -> Option<Contours> {
        let is_slanted = wants_italic && !self.is_italic;
        if let Some(known) = lock(&self.outlines).get(&(glyph, is_slanted)) {
            return Some(known.clone());
        }
        let mut pen = Pen::new(self.ems_per_unit, if is_slanted { SLANT } else { 0.0 });
        let settings = DrawSettings::unhinted(Size::unscaled(), &self.location);
        self.glyphs.get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
        let contours: Contours = pen.finish().ok()?.into();
        lock(&self.outlines).insert((glyph, is_slanted), contours.clone());
        Some(contours)
    }
}
