#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| loftline_fuzz::exercise(bytes, "hair", &Default::default()));
