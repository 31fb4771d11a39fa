//! The colours of the canvas and its overlays, on a dark and on a light background.

use loftline::scene::{Color, Compound, Curve, Role};
use loftline::spline::Bounds;

/// The least contrast ratio (as WCAG defines it) at which a thin line can still be followed.
const LEAST_CONTRAST: f64 = 2.5;

/// How far apart a colour's channels may be for it to count as black, white or grey.
const GREY_SPREAD: u8 = 24;

/// How far apart the channels of two colours may be for a line of one to vanish on the other.
const SAME_SHADE: u8 = 8;

/// Lines on a shaded surface, which is of middling brightness on either background.
pub const ON_SURFACE: Color = Color([0x10, 0x18, 0x26, 0xb0]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette {
    pub background: Color,
    /// Curves without a colour of their own, and lettering.
    pub ink: Color,
    /// Control polygons and nets.
    pub muted: Color,
    /// Control points and whatever else can be dragged.
    pub accent: Color,
    /// The chosen point, and what it moves.
    pub chosen: Color,
    /// Hues that are easy to tell apart, for the rows of a construction and for basis functions.
    pub series: [Color; 5],
}

const fn hex(rgb: u32) -> Color {
    Color((rgb << 8 | 0xff).to_be_bytes())
}

impl Palette {
    pub const DARK: Self = Self {
        background: hex(0x14181f),
        ink: hex(0xdfe5ee),
        muted: hex(0x76839a),
        accent: hex(0x6cb4ff),
        chosen: hex(0xffb648),
        series: [hex(0x6cb4ff), hex(0x4fd1b0), hex(0xf2c45a), hex(0xf58a7a), hex(0xb79cf5)],
    };

    pub const LIGHT: Self = Self {
        background: hex(0xfbfaf7),
        ink: hex(0x222b38),
        muted: hex(0x8791a1),
        accent: hex(0x1f6fd0),
        chosen: hex(0xe07800),
        series: [hex(0x1f6fd0), hex(0x0d8f72), hex(0xb07c00), hex(0xcf4a38), hex(0x7a52cf)],
    };

    /// The palette that suits `background`. A transparent picture is taken to end up on a light page.
    pub fn on(background: Color) -> Self {
        let dark =
            background.0[3] >= 128 && contrast(background, Self::DARK.ink) > contrast(background, Self::LIGHT.ink);
        Self { background, ..if dark { Self::DARK } else { Self::LIGHT } }
    }

    /// Recolours the strokes and the lettering that have the background's colour.
    pub fn keep_in_sight(&self, curves: &mut [Curve]) {
        for path in curves.chunk_by_mut(Curve::shares_path_with) {
            let lettering = path[0].fill().filter(|_| is_lettering(&path[0]));
            let seen = lettering.and_then(|fill| Some(fill.clone().with_color(self.unless_invisible(fill.color?))));
            let compound = seen.filter(|seen| Some(seen) != lettering).map(Compound::new);
            for curve in path {
                curve.style.color = curve.style.color.map(|color| self.unless_invisible(color));
                curve.compound = compound.clone().or(curve.compound.take());
            }
        }
    }

    /// `color` exactly, unless it is that of an opaque background, on which it could not be seen at all.
    pub fn unless_invisible(&self, color: Color) -> Color {
        let is_same = (0..3).all(|channel| color.0[channel].abs_diff(self.background.0[channel]) <= SAME_SHADE);
        if is_same && self.background.0[3] == 255 { self.legible(color) } else { color }
    }

    /// `color` itself where it stands out from the background, or else the nearest shade of it that does.
    pub fn legible(&self, color: Color) -> Color {
        let stands_out = |color: &Color| contrast(*color, self.background) >= LEAST_CONTRAST;
        if stands_out(&color) {
            return color;
        }
        let [red, green, blue, alpha] = color.0;
        // Black and white are a drawing's way of saying "the ink".
        let grey = red.max(green).max(blue) - red.min(green).min(blue) <= GREY_SPREAD;
        let mut shades = (1..20).map(|step| mix(color, self.ink, f64::from(step) / 20.0));
        shades.find(|shade| !grey && stands_out(shade)).unwrap_or(self.ink).with_alpha(alpha)
    }
}

/// Whether a drawing is a page with fills. Its colours are made for white paper and for each other, and are left alone.
pub fn is_artwork<'a>(page: Option<Bounds>, curves: impl IntoIterator<Item = &'a Curve>) -> bool {
    page.is_some() && curves.into_iter().any(|curve| curve.fill().is_some())
}

/// Whether a curve's fill is there to be read, as a line is.
pub fn is_lettering(curve: &Curve) -> bool {
    matches!(curve.role, Role::Annotation | Role::Lettering)
}

/// The colour at `t` from `from` to `to`.
pub fn mix(from: Color, to: Color, t: f64) -> Color {
    Color(std::array::from_fn(|i| (f64::from(from.0[i]) * (1.0 - t) + f64::from(to.0[i]) * t).round() as u8))
}

pub(super) fn contrast(a: Color, b: Color) -> f64 {
    let luminance = |color: Color| {
        let linear = |channel: usize| (f64::from(color.0[channel]) / 255.0).powf(2.2);
        0.2126 * linear(0) + 0.7152 * linear(1) + 0.0722 * linear(2) + 0.05
    };
    let (a, b) = (luminance(a), luminance(b));
    a.max(b) / a.min(b)
}
