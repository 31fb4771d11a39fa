//! Line types as dashes, and line weights as widths on screen.

use crate::limits::{MAX_DASH_LENGTHS, MAX_MAGNITUDE};
use crate::scene::{Cap, Style};
use crate::spline::{BSpline, diagonal};

/// A line weight is in hundredths of a millimetre. At this rate the default of 25 has the width of any other curve.
const PIXELS_PER_WEIGHT: f64 = 0.06;

/// As in CAD programs, no weight is too thin to see.
pub(super) const THINNEST_PIXELS: f64 = 1.0;

/// The weights that AutoCAD accepts.
const WEIGHTS: [u8; 24] =
    [0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211];

/// A curve is measured to this share of its size, and a length that close to a whole number of periods has them.
const LENGTH_NOISE: f64 = 1e-9;

pub(super) fn pixels(weight: u8) -> f64 {
    (f64::from(weight) * PIXELS_PER_WEIGHT).max(THINNEST_PIXELS)
}

pub(super) fn nearest_weight(pixels: f64) -> u8 {
    let miss = |weight: &u8| (f64::from(*weight) * PIXELS_PER_WEIGHT - pixels).abs();
    WEIGHTS.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or_default()
}

#[derive(Default)]
pub(super) struct LineType {
    /// Lengths on and off in turn, from a dash to a gap. A dot has no length. Empty is solid.
    dash: Vec<f64>,
    /// Whether it is meant to have gaps, but is not defined, or has too many.
    pub is_unknown: bool,
    /// Whether it also has letters or symbols, which are left out.
    pub has_symbols: bool,
}

impl LineType {
    /// Small programs name a line type such as `DASHED` without defining it, so until it is defined its name decides.
    pub fn named(name: &str) -> Self {
        let is_solid = ["CONTINUOUS", "SOLID"].iter().any(|solid| name.eq_ignore_ascii_case(solid));
        Self { is_unknown: !is_solid, ..Self::default() }
    }

    /// From DXF's elements, in which gaps are negative, and which need not alternate.
    pub fn new(elements: &[f64], has_symbols: bool) -> Self {
        let is_gap = |index: usize| elements[index % elements.len()] < 0.0;
        let after_gap = (0..elements.len()).find(|&index| !is_gap(index) && is_gap(index + elements.len() - 1));
        let turned = after_gap.map_or_else(Vec::new, |first| [&elements[first..], &elements[..first]].concat());
        let runs = turned.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0));
        let dash: Vec<_> = runs.map(|run| run.iter().sum::<f64>().abs()).collect();
        let is_unknown = dash.len() > MAX_DASH_LENGTHS;
        Self { dash: if is_unknown { Vec::new() } else { dash }, is_unknown, has_symbols }
    }

    /// Dashes a curve. As in CAD programs, both its ends are drawn, and one that is shorter than a period stays solid.
    ///
    /// After the whole periods of an open curve, a `rest` is left. Up to the length of the first dash, the two end
    /// dashes share it. AutoCAD lengthens them for more, which a style cannot say, so then the pattern is stretched.
    pub fn apply(&self, scale: f64, spline: &BSpline, style: &mut Style) {
        let Some(first) = self.dash.first().map(|first| first * scale) else { return };
        let period = self.dash.iter().sum::<f64>() * scale;
        let length = spline.length(LENGTH_NOISE * diagonal(spline.points().iter().copied()));
        let periods = length / period * (1.0 + LENGTH_NOISE);
        if !(1.0..MAX_MAGNITUDE).contains(&periods) || length > MAX_MAGNITUDE {
            return;
        }
        let rest = length - periods.floor() * period;
        let (stretch, offset) = if spline.is_closed() {
            (length / (periods.round() * period), 0.0)
        } else if rest <= first {
            (1.0, (first - rest) / 2.0)
        } else {
            (length / (periods.floor() * period + first), 0.0)
        };
        style.dash = self.dash.iter().map(|length| length * scale * stretch).collect();
        (style.dash_offset, style.has_model_dashes) = (offset, true);
        // Only a cap shows a dot. Without dots, caps would just close the gaps sooner as the view draws back.
        if !self.dash.contains(&0.0) {
            style.cap = Cap::Butt;
        }
    }
}
