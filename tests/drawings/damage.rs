//! Damaged files give an error or a sound scene, and never a panic.

use loftline::formats::{ReadOptions, read, write_scene};
use loftline::text::Fonts;

const FIXTURES: [(&str, &[u8]); 7] = [
    ("a.svg", include_bytes!("fixtures/badge.svg")),
    ("a.svg", include_bytes!("fixtures/bracket.svg")),
    ("a.obj", include_bytes!("fixtures/free_form.obj")),
    ("a.json", include_bytes!("fixtures/quarter.json")),
    ("a.json", include_bytes!("fixtures/wall.json")),
    ("a.csv", include_bytes!("fixtures/stations.csv")),
    ("a.dat", include_bytes!("fixtures/lednicer.dat")),
];

const NUMBERS: [&str; 9] = ["0", "1", "26", "-1", "1e308", "1e-320", "1e99", "1e-99", "18446744073709551615"];

const INSERTS: [&str; 19] =
    ["", "-", "NaN", "\"", "'", "\\", "\n", "\r", ",", ";", " ", "\t", "é", "\u{a0}", "#", "(", "/*", "&cut;", "\0"];

/// Whether the file was read.
fn assert_sound(name: &str, bytes: &[u8]) -> bool {
    let options = ReadOptions::default().with_details(true).with_fonts(Fonts::Embedded);
    let outcome = std::panic::catch_unwind(|| match read(bytes, name, &options) {
        Ok(import) => {
            for curve in &import.scene.curves {
                assert!(curve.spline().eval(curve.spline().domain()[1]).unwrap().is_finite());
            }
            write_scene(&import.scene, &mut std::io::sink()).expect("its styles, fills and page are valid");
            true
        }
        Err(error) => {
            assert!(!error.cause.is_empty());
            false
        }
    });
    outcome.unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(bytes)))
}

#[test]
fn every_truncation() {
    for (name, bytes) in FIXTURES {
        for end in 0..bytes.len() {
            assert_sound(name, &bytes[..end]);
        }
        assert!(assert_sound(name, bytes) && assert_sound("", bytes), "{name}");
    }
}

#[test]
fn random_mutations() {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = |bound: usize| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state % bound as u64) as usize
    };
    for (name, original) in FIXTURES {
        let mut survivors = 0;
        for _ in 0..3000 {
            let mut bytes = original.to_vec();
            for _ in 0..=below(3) {
                let (at, from) = (below(bytes.len()), below(original.len()));
                if below(2) == 0 {
                    let digit = (at..bytes.len()).find(|&digit| bytes[digit].is_ascii_digit()).unwrap_or(at);
                    bytes.splice(digit..=digit, NUMBERS[below(NUMBERS.len())].bytes());
                    continue;
                }
                let replacement = match below(4) {
                    0 => vec![below(256) as u8],
                    1 => original[from..original.len().min(from + below(24))].to_vec(),
                    _ => INSERTS[below(INSERTS.len())].into(),
                };
                bytes.splice(at..bytes.len().min(at + below(4)), replacement);
            }
            survivors += usize::from(assert_sound(name, &bytes));
        }
        assert!(survivors > 100, "{name}: too few mutations get past the syntax to test what lies behind it");
    }
}
