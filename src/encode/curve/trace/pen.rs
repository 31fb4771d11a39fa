//! A style's record, decoded for one view. The twin of `shaders/stroke/style.wgsl`.

use glam::Vec4;

use super::TraceSettings;
use crate::encode::curve::layout::{
    STYLE_BEVEL_JOIN, STYLE_BUTT_CAP, STYLE_DEFAULT_COLOR, STYLE_HIGHLIGHTED, STYLE_LIT, STYLE_MITER_JOIN,
    STYLE_SQUARE_CAP, StyleRecord,
};
use crate::encode::curve::style::{Extras, StyleTable};
use crate::encode::layout::Word;
use crate::limits::MAX_STROKE_PIXELS;
use crate::scene::{Cap, Color, Join};

/// A dash that starts or ends within this many pixels of a vertex does so exactly there, and so gets no join.
pub(crate) const DASH_SNAP: f32 = 0.01;

/// How a curve is stroked.
#[derive(Clone, Copy)]
pub(crate) struct Pen<'a> {
    /// With a gradient, this is only the tint.
    pub(super) color: Vec4,
    pub(super) gradient: &'a [Word],
    /// In pixels, if it is the same all along.
    pub radius: f32,
    /// How many radii from the curve it can reach.
    pub reach: f32,
    pub cap: Cap,
    pub join: Join,
    pub miter_limit: f32,
    pub pattern: Pattern<'a>,
    pub is_lit: bool,
    pub is_highlighted: bool,
}

impl<'a> Pen<'a> {
    /// A model unit covers `per_unit` pixels.
    pub(super) fn new(
        style: &StyleRecord,
        styles: &'a StyleTable,
        settings: &TraceSettings<'_>,
        per_unit: f64,
        tint: Vec4,
    ) -> Self {
        let Extras { miter_limit, dashes, gradient, .. } = styles.extras(style);
        let color =
            if style.has(STYLE_DEFAULT_COLOR) { settings.default_color } else { Color(style.color.to_le_bytes()) };
        let cap =
            [(STYLE_BUTT_CAP, Cap::Butt), (STYLE_SQUARE_CAP, Cap::Square)].into_iter().find(|cap| style.has(cap.0));
        let join = [(STYLE_MITER_JOIN, Join::Miter), (STYLE_BEVEL_JOIN, Join::Bevel)]
            .into_iter()
            .find(|join| style.has(join.0));
        Self {
            color: if gradient.is_empty() { tint * unpack(color) } else { tint },
            gradient,
            radius: settings.radius(style, per_unit, 1.0),
            reach: style.reach(),
            cap: cap.map_or(Cap::Round, |(_, cap)| cap),
            join: join.map_or(Join::Round, |(_, join)| join),
            miter_limit,
            pattern: Pattern(dashes),
            is_lit: style.has(STYLE_LIT),
            is_highlighted: style.has(STYLE_HIGHLIGHTED),
        }
    }

    /// Its colour at a `fraction` of its curve's domain.
    pub fn color_at(&self, fraction: f32) -> Vec4 {
        let Some(last) = self.gradient.len().checked_sub(1) else { return self.color };
        let place = fraction.clamp(0.0, 1.0) * last as f32;
        let stop = |index: usize| unpack(Color(self.gradient[index.min(last)][0].to_le_bytes()));
        self.color * stop(place as usize).lerp(stop(place as usize + 1), place.fract())
    }
}

impl TraceSettings<'_> {
    /// Half a stroke's width in pixels, where a model unit covers `per_unit` of them and it is tapered by `factor`.
    pub(super) fn radius(&self, style: &StyleRecord, per_unit: f64, factor: f64) -> f32 {
        let per_unit =
            if style.is_in_model_units() { per_unit } else { self.plan.pixel() * self.plan.projection.tolerance };
        let least = if style.radius > 0.0 { self.least_radius } else { 0.0 };
        ((f64::from(style.radius) * per_unit).max(least) * factor).min(MAX_STROKE_PIXELS / 2.0) as f32
    }
}

/// Red, green, blue and alpha from 0 to 1.
pub(crate) fn unpack(color: Color) -> Vec4 {
    let [red, green, blue, alpha] = color.0;
    Vec4::new(red.into(), green.into(), blue.into(), alpha.into()) / 255.0
}

/// Where each dash and each gap ends, in periods.
#[derive(Clone, Copy)]
pub(crate) struct Pattern<'a>(&'a [Word]);

impl Pattern<'_> {
    pub fn is_solid(self) -> bool {
        self.0.is_empty()
    }

    /// Where each dash starts and ends.
    pub fn dashes(self) -> impl Iterator<Item = [f32; 2]> {
        let ends = self.0.as_chunks::<2>().0.iter().map(|pair| pair.map(|word| f32::from_bits(word[0])));
        ends.scan(0.0, |start, [end, next]| Some([std::mem::replace(start, next), end]))
    }

    pub fn is_on(self, phase: f32) -> bool {
        let phase = phase - phase.floor();
        self.dashes().any(|[start, end]| (start..=end).contains(&phase))
    }
}
