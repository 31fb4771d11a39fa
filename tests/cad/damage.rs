//! No truncation passes in silence, and no mutation panics or hangs.

use std::collections::HashMap;

use super::lathe::Style;
use super::step_solids::pawn_text;
use super::support::{BRACKET_IGES, BRACKET_STEP, try_read};

const FIXTURES: [(&str, &str); 2] = [(BRACKET_STEP, "step"), (BRACKET_IGES, "igs")];

#[test]
fn every_truncation_is_an_error_or_a_warning() {
    for (text, extension) in FIXTURES {
        for length in 0..text.trim_end().len() {
            if let Ok(import) = try_read(&text[..length], extension) {
                assert!(!import.report.warnings.is_empty(), "{extension} cut at {length}");
            }
        }
    }
}

/// A xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }
}

#[test]
fn mutations_give_finite_geometry_or_an_error() {
    const WORDS: [&str; 16] =
        ["0", "1", "3", "7", "9", "-", "-1", "E300", "E-300", ",", ";", "(", ")", "'", "99H", "\u{e9}"];
    let mut random = Random(0x1f2e_3d4c);
    for (text, extension) in FIXTURES {
        let digits: Vec<usize> = text.match_indices(char::is_numeric).map(|(at, _)| at).collect();
        let (mut read, mut refused) = (0, 0);
        for _ in 0..10_000 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..=random.below(3) {
                // Writing over digits keeps the columns, and most often the syntax, so that the meaning is reached.
                let at =
                    if random.below(4) == 0 { random.below(bytes.len()) } else { digits[random.below(digits.len())] };
                bytes[at..].iter_mut().zip(WORDS[random.below(WORDS.len())].bytes()).for_each(|(old, new)| *old = new);
            }
            match try_read(&bytes, extension) {
                Ok(import) => {
                    assert!(import.scene.bounds().is_some_and(|bounds| bounds.size().is_finite()));
                    read += 1;
                }
                Err(_) => refused += 1,
            }
        }
        assert!(read > 1000 && refused > 1000, "{extension}: {read} read, {refused} refused");
    }
}

#[test]
fn mutated_solids_give_finite_meshes() {
    let mut random = Random(0x5eed_0017);
    for style in [Style::Rings, Style::Seams, Style::Splines] {
        let text = pawn_text(style);
        let places: Vec<usize> =
            text.match_indices(|c: char| c.is_ascii_digit() || c == 'T').map(|(at, _)| at).collect();
        let mut meshed = 0;
        for _ in 0..300 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..=random.below(4) {
                let at = places[random.below(places.len())];
                bytes[at] = if bytes[at] == b'T' { b'F' } else { b'0' + random.below(10) as u8 };
            }
            let Ok(import) = try_read(&bytes, "step") else { continue };
            let size =
                import.scene.curves.iter().map(|curve| curve.spline().bounds().size().length()).fold(30.0, f64::max);
            for part in import.scene.assembly.mesh(0.01 * size).into_iter().flatten() {
                assert!(part.mesh.positions.iter().chain(&part.mesh.normals).all(|vector| vector.is_finite()));
                meshed += 1;
            }
        }
        assert!(meshed > 100, "{style:?}: {meshed} meshed");
    }
}

#[test]
fn rewired_topology_gives_finite_meshes_and_mostly_a_warning() {
    let (mut random, text) = (Random(0x7090_1067), include_str!("fixtures/flange.step"));
    // Each reference outside the geometry, with the type of the entity that it leads to.
    let number = |at: usize| &text[at..at + 1 + text[at + 1..].find(|c: char| !c.is_ascii_digit()).unwrap()];
    let (mut types, mut references) = (HashMap::new(), Vec::new());
    for (at, _) in text.match_indices('#') {
        match text[at + number(at).len()..].trim_start().strip_prefix('=') {
            Some(record) => _ = types.insert(number(at), record.split('(').next().unwrap().trim()),
            None => references.push(at),
        }
    }
    let is_topology = |name: &str| ["EDGE", "VERTEX", "FACE", "PLANE", "CIRCLE"].iter().any(|word| name.contains(word));
    references.retain(|&at| is_topology(types[number(at)]));

    let mut named = 0;
    for _ in 0..200 {
        let mut places: Vec<_> = (0..=random.below(6)).map(|_| references[random.below(references.len())]).collect();
        places.sort_unstable();
        places.dedup();
        let mut damaged = text.to_owned();
        for at in places.into_iter().rev() {
            // Another entity of the same type is still sound syntax. One of any type may make a cycle, and #0 is missing.
            let alike: Vec<_> = references.iter().filter(|&&other| types[number(other)] == types[number(at)]).collect();
            let other = match random.below(8) {
                0 => "#0",
                1 => number(references[random.below(references.len())]),
                _ => number(*alike[random.below(alike.len())]),
            };
            damaged.replace_range(at..at + number(at).len(), other);
        }
        let Ok(import) = try_read(&damaged, "step") else { continue };
        for part in import.scene.assembly.mesh(0.5).unwrap() {
            assert!(part.mesh.positions.iter().chain(&part.mesh.normals).all(|vector| vector.is_finite()));
            named += usize::from(!part.faults.is_empty() || !import.report.is_clean());
        }
    }
    assert!(named > 100, "{named} named");
}
