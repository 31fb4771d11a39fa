#![no_main]

use loftline::formats::ReadOptions;
use loftline::text::Fonts;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for has_details in [false, true] {
        loftline_fuzz::exercise(
            bytes,
            "dxf",
            &ReadOptions::default().with_details(has_details).with_fonts(Fonts::Embedded),
        );
    }
});
