/// What one unit of a scene's coordinates measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are the units")]
pub enum Units {
    Micrometers,
    Millimeters,
    Centimeters,
    Decimeters,
    Meters,
    Kilometers,
    /// Thousandths of an inch.
    Mils,
    Inches,
    Feet,
    Yards,
    Miles,
    /// 1/72 inch.
    Points,
    /// CSS pixels, 1/96 inch.
    Pixels,
    /// The pixels of Inkscape before 0.92, 1/90 inch.
    InkscapePixels,
}

const TABLE: [(Units, &str, f64); 14] = [
    (Units::Micrometers, "um", 1e-3),
    (Units::Millimeters, "mm", 1.0),
    (Units::Centimeters, "cm", 10.0),
    (Units::Decimeters, "dm", 100.0),
    (Units::Meters, "m", 1e3),
    (Units::Kilometers, "km", 1e6),
    (Units::Mils, "mil", 0.0254),
    (Units::Inches, "in", 25.4),
    (Units::Feet, "ft", 304.8),
    (Units::Yards, "yd", 914.4),
    (Units::Miles, "mi", 1_609_344.0),
    (Units::Points, "pt", 25.4 / 72.0),
    (Units::Pixels, "px", 25.4 / 96.0),
    (Units::InkscapePixels, "px90", 25.4 / 90.0),
];

/// The warning of whatever needs a true size for a scene that has none.
pub(crate) const NO_UNITS: &str = "the drawing states no units, so they are taken as millimetres; see `Scene::units`";

impl Units {
    /// Every unit.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// The unit with this [`symbol`](Self::symbol), in any letter case.
    #[must_use]
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        Self::all().find(|units| units.symbol().eq_ignore_ascii_case(symbol))
    }

    /// The short name used in scene files and on the command line, such as `mm`.
    #[must_use]
    pub fn symbol(self) -> &'static str {
        TABLE[self as usize].1
    }

    /// The length of one unit in millimetres.
    #[must_use]
    pub fn millimeters(self) -> f64 {
        TABLE[self as usize].2
    }

    /// Whether it belongs with the inch. Points and pixels, which no machine works in, do not.
    #[must_use]
    pub fn is_imperial(self) -> bool {
        matches!(self, Self::Mils | Self::Inches | Self::Feet | Self::Yards | Self::Miles)
    }
}
