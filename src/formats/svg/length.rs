//! Lengths in the units of CSS Values 4, and sums of them in `calc()`.

use glam::DVec2;

use super::css;
use crate::scene::Units;

/// The size of text where nothing sets it, in pixels.
pub(super) const DEFAULT_FONT_SIZE: f64 = 16.0;

/// How deeply brackets may nest in `calc()`. CSS asks a reader for this many.
const DEEPEST_BRACKETS: usize = 32;

/// What a unit is a multiple of.
#[derive(Clone, Copy)]
enum Reference {
    Pixel,
    Percent,
    Font,
    RootFont,
    PageWidth,
    PageHeight,
    ShorterSide,
    LongerSide,
}

/// What the relative units stand for at one element, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Metrics {
    pub font_size: f64,
    pub root_font_size: f64,
    /// There is no window, so `vw` and its kin refer to the page.
    pub page: DVec2,
}

/// How a length was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Notation {
    #[default]
    BareNumber,
    /// In millimetres, inches or another unit of the real world.
    Physical,
    OtherUnit,
}

/// A sum of multiples of each [`Reference`]. Outside `calc()` only one of them is not zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Length {
    multiples: [f64; 8],
    pub notation: Notation,
}

impl Length {
    fn of(reference: Reference, multiple: f64, notation: Notation) -> Self {
        let mut multiples = [0.0; 8];
        multiples[reference as usize] = multiple;
        Self { multiples, notation }
    }

    pub fn from_pixels(pixels: f64) -> Self {
        Self::of(Reference::Pixel, pixels, Notation::OtherUnit)
    }

    pub fn from_percent(percent: f64) -> Self {
        Self::of(Reference::Percent, percent, Notation::OtherUnit)
    }

    /// The one length that `text` is, in any letter case.
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text.trim();
        Self::take(&mut rest).filter(|_| rest.is_empty())
    }

    /// Takes a length off the front of `rest`.
    pub fn take(rest: &mut &str) -> Option<Self> {
        take(rest, 0)
    }

    /// Lengths with commas or blanks between them.
    pub fn parse_list(text: &str) -> Option<Vec<Self>> {
        css::items(text, Self::take)
    }

    /// Its value if it has no unit.
    pub fn number(self) -> Option<f64> {
        (self.notation == Notation::BareNumber).then_some(self.multiples[Reference::Pixel as usize])
    }

    /// Its value as a factor, if it has no unit or is a percentage.
    pub fn factor(self) -> Option<f64> {
        let percent = self.multiples[Reference::Percent as usize];
        self.number().or((self == Self::from_percent(percent)).then_some(percent / 100.0))
    }

    /// Whether it is below zero whatever the relative units stand for.
    pub fn is_negative(self) -> bool {
        self.multiples.iter().all(|&multiple| multiple <= 0.0) && !self.is_zero()
    }

    pub fn is_zero(self) -> bool {
        self.multiples == [0.0; 8]
    }

    /// Whether it depends on the size of something around it, which the outermost element does not have.
    pub fn needs_surroundings(self) -> bool {
        self.multiples[Reference::Percent as usize] != 0.0
            || self.multiples[Reference::PageWidth as usize..] != [0.0; 4]
    }

    /// In user units, where 100% is `whole`.
    pub fn pixels(self, metrics: &Metrics, whole: f64) -> f64 {
        let Metrics { font_size, root_font_size, page } = *metrics;
        let sizes = [1.0, whole, font_size, root_font_size, page.x, page.y, page.min_element(), page.max_element()];
        let divisors = [1.0, 100.0, 1.0, 1.0, 100.0, 100.0, 100.0, 100.0];
        let used = (0..sizes.len()).filter(|&i| self.multiples[i] != 0.0);
        used.fold(0.0, |sum, i| sum + self.multiples[i] * sizes[i] / divisors[i])
    }

    /// As it is inherited: an `em` keeps the size that it has where it is written, and only a percentage stays relative.
    pub fn computed(self, metrics: &Metrics) -> Self {
        let percent = self.multiples[Reference::Percent as usize];
        Self::from_pixels(self.pixels(metrics, 0.0)).plus(Self::from_percent(percent))
    }

    fn times(self, factor: f64) -> Self {
        Self { multiples: self.multiples.map(|multiple| multiple * factor), ..self }
    }

    fn plus(self, other: Self) -> Self {
        let notation = if self.notation == other.notation { self.notation } else { Notation::OtherUnit };
        Self { multiples: std::array::from_fn(|i| self.multiples[i] + other.multiples[i]), notation }
    }
}

/// Takes a number with its unit, or a `calc()`, off the front of `rest`. `depth` brackets are open around it.
fn take(rest: &mut &str, depth: usize) -> Option<Length> {
    let opens = |start: &&str| rest.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start));
    let Some(opening) = ["calc(", "("][..1 + depth.min(1)].iter().copied().find(opens) else {
        let (number, unit) = css::take_dimension(rest)?;
        return with_unit(number, &unit.to_ascii_lowercase());
    };
    *rest = rest.get(opening.len()..).filter(|_| depth < DEEPEST_BRACKETS)?;
    let mut sum = take_product(rest, depth + 1)?;
    while let Some(sign) = take_operator(rest, ['+', '-']) {
        sum = sum.plus(take_product(rest, depth + 1)?.times(if sign == '-' { -1.0 } else { 1.0 }));
    }
    *rest = rest.strip_prefix(')')?;
    sum.multiples.iter().all(|multiple| multiple.is_finite()).then_some(sum)
}

fn take_product(rest: &mut &str, depth: usize) -> Option<Length> {
    *rest = rest.trim_start();
    let mut product = take(rest, depth)?;
    while let Some(operator) = take_operator(rest, ['*', '/']) {
        let next = take(rest, depth)?;
        product = match (operator, next.number()) {
            ('*', Some(factor)) => product.times(factor),
            ('*', None) => next.times(product.number()?),
            (_, divisor) => product.times(divisor?.recip()),
        };
    }
    Some(product)
}

fn take_operator(rest: &mut &str, operators: [char; 2]) -> Option<char> {
    *rest = rest.trim_start();
    let operator = rest.chars().next().filter(|next| operators.contains(next))?;
    *rest = rest[1..].trim_start();
    Some(operator)
}

fn with_unit(number: f64, unit: &str) -> Option<Length> {
    let physical = |pixels| Length::of(Reference::Pixel, pixels, Notation::Physical);
    let metric = |millimeters: f64| physical(number * millimeters / Units::Pixels.millimeters());
    let relative = |reference, share: f64| Length::of(reference, number * share, Notation::OtherUnit);
    // The small, large and dynamic viewports differ only where a browser has bars that slide.
    let unit = unit.strip_prefix(['s', 'l', 'd']).filter(|rest| rest.starts_with('v')).unwrap_or(unit);
    Some(match unit {
        "" => Length::of(Reference::Pixel, number, Notation::BareNumber),
        "px" => Length::from_pixels(number),
        "%" => Length::from_percent(number),
        "in" => physical(number * 96.0),
        "pt" => physical(number * 4.0 / 3.0),
        "pc" => physical(number * 16.0),
        "cm" => metric(10.0),
        "mm" => metric(1.0),
        "q" => metric(0.25),
        "em" | "ic" => relative(Reference::Font, 1.0),
        "rem" | "ric" => relative(Reference::RootFont, 1.0),
        // Without a font, CSS takes the height of an x and the width of a 0 to be half an em.
        "ex" | "ch" => relative(Reference::Font, 0.5),
        "rex" | "rch" => relative(Reference::RootFont, 0.5),
        "vw" | "vi" => relative(Reference::PageWidth, 1.0),
        "vh" | "vb" => relative(Reference::PageHeight, 1.0),
        "vmin" => relative(Reference::ShorterSide, 1.0),
        "vmax" => relative(Reference::LongerSide, 1.0),
        _ => return None,
    })
}
