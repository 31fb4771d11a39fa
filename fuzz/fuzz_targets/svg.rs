#![no_main]

use loftline::formats::ReadOptions;
use loftline::text::Fonts;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    loftline_fuzz::exercise(bytes, "svg", &ReadOptions::default().with_details(true).with_fonts(Fonts::Embedded));
});
