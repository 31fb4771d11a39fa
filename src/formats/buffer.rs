//! Text for the writers, built without `fmt`, which would take most of their time.

/// Past this many decimals, a number is written in full instead.
const MOST_DECIMALS: usize = 15;

/// Below this, an `f64` holds quarters exactly, so scaling a number up adds little to the error of rounding it.
const EXACT_INTEGERS: f64 = (1_u64 << 48) as f64;

/// Bytes on their way to a file.
#[derive(Default)]
pub(super) struct Buffer(pub Vec<u8>);

impl Buffer {
    #[inline]
    pub fn text(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.0.extend_from_slice(text.as_ref());
        self
    }

    #[inline]
    pub fn integer(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(value))
    }

    /// The fewest digits that read back as the same number.
    #[inline]
    pub fn exact(&mut self, value: f64) -> &mut Self {
        if value == 0.0 { self.text("0.0") } else { self.text(zmij::Buffer::new().format(value)) }
    }

    /// The number rounded to `decimals` places, without an exponent, trailing zeros or a negative zero.
    pub fn rounded(&mut self, value: f64, decimals: usize) -> &mut Self {
        let Some((scaled, unit)) = in_last_places(value, decimals) else { return self.text((value + 0.0).to_string()) };
        self.text(if value < 0.0 && scaled > 0 { "-" } else { "" }).integer(scaled / unit);
        if !scaled.is_multiple_of(unit) {
            // The leading 1 keeps the fraction's leading zeros.
            let mut digits = itoa::Buffer::new();
            self.text(".").text(digits.format(unit + scaled % unit)[1..].trim_end_matches('0'));
        }
        self
    }
}

/// The number that [`Buffer::rounded`] writes.
pub(super) fn as_rounded(value: f64, decimals: usize) -> f64 {
    in_last_places(value, decimals).map_or(value, |(scaled, unit)| (scaled as f64 / unit as f64).copysign(value))
}

/// The magnitude of a number in units of its last decimal place, and how many of those make 1. `None` if it is to be
/// written in full.
#[inline]
fn in_last_places(value: f64, decimals: usize) -> Option<(u64, u64)> {
    let unit = 10_u64.pow(decimals.min(MOST_DECIMALS) as u32);
    let scaled = value.abs() * unit as f64;
    (decimals <= MOST_DECIMALS && scaled < EXACT_INTEGERS).then_some(((scaled + 0.5) as u64, unit))
}

/// How many decimals keep a point in the plane within `error` of where it was: rounding both coordinates to a unit
/// moves it by at most 1/√2 of that unit.
pub(super) fn decimals_for(error: f64) -> usize {
    (-error.log10()).ceil() as usize
}
