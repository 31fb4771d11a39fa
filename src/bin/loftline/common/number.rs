//! Numbers on the command line, and round ones for people to read.

pub fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or("it must be a finite number")
}

pub fn not_negative(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&number| number >= 0.0).ok_or("it must be a number that is not negative, such as 0.05")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text).ok().filter(|&number| number > 0.0).ok_or("it must be a positive number, such as 0.05")
}

/// 1, 2, 5 and 10 times the power of ten at or below `value`, in that order.
pub fn round_numbers(value: f64) -> impl Iterator<Item = f64> {
    // Going through text gives the very number that a message shows.
    [1, 2, 5, 10].into_iter().filter_map(move |digit| format!("{digit}e{}", value.log10().floor()).parse().ok())
}
