//! The AutoCAD Color Index.

use crate::scene::Color;

/// Black on paper and white on a dark screen.
pub(super) const FOREGROUND: u8 = 7;

/// The brightness of the five shades of each hue.
const SHADES: [f64; 5] = [1.0, 0.65, 0.5, 0.3, 0.15];

/// The colour with an index, or `None` for one that follows the background.
///
/// From 10 to 249, the tens step round the hues by 15°, the pairs within them darken, and odd indices are paler.
pub(super) fn from_index(index: u8) -> Option<Color> {
    let grey = |level: u8| Some(Color::rgb(level, level, level));
    match index {
        0 | FOREGROUND => None,
        1..=6 => from_index(40 * index - 30),
        8 => grey(128),
        9 => grey(192),
        250.. => grey([51, 91, 132, 173, 214, 255][usize::from(index - 250)]),
        _ => {
            let (sixths, value) = (f64::from(index / 10 - 1) / 4.0, SHADES[usize::from(index % 10 / 2)]);
            let saturation = if index.is_multiple_of(2) { 1.0 } else { 0.5 };
            let channel = |offset: f64| {
                let turn = (offset + sixths) % 6.0;
                (255.0 * value * (1.0 - saturation * turn.min(4.0 - turn).clamp(0.0, 1.0))) as u8
            };
            Some(Color::rgb(channel(5.0), channel(3.0), channel(1.0)))
        }
    }
}

/// A true colour, from the three lowest bytes of a group's value.
pub(super) fn from_bits(bits: i64) -> Color {
    let [.., red, green, blue] = bits.to_be_bytes();
    Color::rgb(red, green, blue)
}

/// The lowest index among those closest to `color`. The foreground stands for black, which has no index of its own.
pub(super) fn nearest_index(color: Color) -> u8 {
    let distance = |&index: &u8| {
        let other = from_index(index).unwrap_or(Color::rgb(0, 0, 0));
        (0..3).map(|channel| u32::from(color.0[channel].abs_diff(other.0[channel])).pow(2)).sum::<u32>()
    };
    (1..=u8::MAX).min_by_key(distance).unwrap_or(FOREGROUND)
}
