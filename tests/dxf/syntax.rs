use loftline::formats::Place;
use loftline::scene::Units;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{BRACKET, file, read};

/// The same pairs as a binary file, with the group codes of R12 or of later versions.
fn binary(text: &str, wide_codes: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for [code, value] in text.lines().collect::<Vec<_>>().as_chunks().0 {
        let code: i16 = code.trim().parse().unwrap();
        match u8::try_from(code) {
            _ if code == 999 => continue,
            _ if wide_codes => bytes.extend(code.to_le_bytes()),
            Ok(narrow) => bytes.push(narrow),
            Err(_) => bytes.extend([255].into_iter().chain(code.to_le_bytes())),
        }
        match code {
            10..=59 | 1010 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..=79 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90..=99 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}

#[test]
fn every_way_of_saving_a_drawing_reads_alike() {
    let expected = read(BRACKET).unwrap();
    assert_eq!((expected.scene.curves.len(), expected.scene.units), (11, Some(Units::Millimeters)));
    let utf16: Vec<u8> = format!("\u{feff}{BRACKET}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (name, bytes) in [
        ("binary", binary(BRACKET, true)),
        ("binary fixture", include_bytes!("fixtures/bracket-binary.dxf").into()),
        ("binary R12", binary(BRACKET, false)),
        ("UTF-16", utf16),
        ("byte-order mark", format!("\u{feff}{BRACKET}").into()),
        ("CRLF", BRACKET.replace('\n', "\r\n").into()),
        ("CRLF converted twice", BRACKET.replace('\n', "\r\r\n").into()),
        ("CR", BRACKET.replace('\n', "\r").into()),
        ("padded", BRACKET.replace('\n', " \t\n").into()),
        ("decimal commas", BRACKET.replace('.', ",").into()),
        ("blank lines and rubbish around it", format!("\n\n{BRACKET}\u{1a}rubbish\n").into()),
        ("no EOF", BRACKET.replace("  0\nEOF\n", "").into()),
        ("lower case", BRACKET.replace("LINE", "line").replace("SECTION", "section").into()),
    ] {
        assert_eq!(read(bytes).as_ref(), Ok(&expected), "{name}");
    }
}

#[test]
fn layer_names_are_decoded_by_code_page_version_and_escapes() {
    let cases: [(&str, &str, &[u8], &str); 9] = [
        ("AC1009", "ANSI_1252", b"Gr\xf6\xdfe", "Größe"),
        ("AC1009", "dos850", b"Gr\x94\xe1e", "Größe"),
        ("AC1009", "DOS866", b"\x91\xab\xae\xa9", "Слой"),
        ("AC1015", "ANSI_1251", b"\xd1\xeb\xee\xe9", "Слой"),
        ("AC1015", "ANSI_932", b"\x95\x5c", "表"),
        ("AC1015", "ANSI_936", b"\xcd\xbc", "图"),
        ("AC1027", "ANSI_936", "ü".as_bytes(), "ü"),
        ("AC1015", "ANSI_1252", "Größe".as_bytes(), "Größe"),
        ("AC1015", "ANSI_1252", br"\U+0421\M+1955C\U+D83D\U+DE00\U+zz", "С表😀\\U+zz"),
    ];
    for (version, page, name, expected) in cases {
        let header = format!("9 $ACADVER|1 {version}|9 $DWGCODEPAGE|3 {page}");
        let text = file(&[("HEADER", &header), ("ENTITIES", "0 CIRCLE|8 @|10 0|20 0|40 1")]);
        let (before, after) = text.split_once('@').unwrap();
        let import = read([before.as_bytes(), name, after.as_bytes()].concat()).unwrap();
        assert_eq!(import.scene.curves[0].layer.as_deref(), Some(expected), "{page}");
    }
}

#[test]
fn units_that_are_not_known_are_not_guessed() {
    let with =
        |code| read(file(&[("HEADER", &format!("9 $INSUNITS|70 {code}")), ("ENTITIES", "0 CIRCLE|10 0|20 0|40 1")]));
    assert_eq!(with(1).unwrap().scene.units, Some(Units::Inches));
    assert!(with(0).is_ok_and(|import| import.scene.units.is_none() && import.report.is_clean()));
    assert!(with(20).is_ok_and(|import| import.scene.units.is_none() && import.report.warnings.len() == 1));
}

#[test]
fn a_lost_line_is_an_error_at_its_place() {
    let error = read("0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n20\n1.5\n").unwrap_err();
    assert_eq!((error.place, error.cause.as_str()), (Place::Line(9), "expected a DXF group code, but found \"1.5\""));
}

#[test]
fn line_breaks_in_a_text_lose_no_curve() {
    let circle = "0 CIRCLE|10 0|20 0|40";
    let plain = read(file(&[("ENTITIES", &format!("{circle} 1|{circle} 2"))])).unwrap().scene;
    for text in ["a\r\nb", "a\nb\nc\n\nd", "Qty\n10", "Qty\n1", "Qty\n0", "12\nholes", "a\n1.5\nb", "a\n71\n72\n73"] {
        for holder in
            ["0 TEXT|1 @", "0 TEXT|1 @|7 STANDARD|50 0", "0 MTEXT|3 @|3 b|1 @|71 1", "999 @", "1001 APP|1000 @"]
        {
            let import =
                read(file(&[("ENTITIES", &format!("{circle} 1|{holder}|{circle} 2"))]).replace('@', text)).unwrap();
            assert_eq!(import.scene, plain, "{holder} {text:?}");
            assert!(import.report.warnings[0].contains("line break"), "{holder} {text:?}");
        }
    }
    let opened = read(format!("999\nMade by\nsomeone\n{BRACKET}")).unwrap();
    assert_eq!(opened.scene, read(BRACKET).unwrap().scene);
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_has_all_its_curves() {
    let whole = read(BRACKET).unwrap().scene;
    for bytes in [BRACKET.into(), binary(BRACKET, true), binary(BRACKET, false)] {
        for length in 0..bytes.len() {
            assert!(read(&bytes[..length]).ok().is_none_or(|import| import.scene == whole), "{length}");
        }
        assert!(read(&bytes[..bytes.len() / 2]).unwrap_err().cause.contains("cut short"));
    }
}

fn assert_sound(bytes: &[u8]) {
    match read(bytes) {
        Ok(import) => assert!(import.scene.bounds().is_some_and(|bounds| bounds.size().is_finite())),
        Err(error) => assert!(!error.cause.is_empty() && !error.cause.contains(char::is_control), "{error:?}"),
    }
}

const ODD_LINES: [&str; 24] = [
    "", "0", "1", "-1", "2", "3", "10", "20", "40", "41", "42", "70", "71", "1e308", "-1e308", "1e-320", "1e99",
    "9e18", "INSERT", "VERTEX", "HELIX", "SPLINE", "BLOCK", "HOLE",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn changed_bytes_give_a_scene_or_an_error(as_binary: bool, changes in prop::collection::vec(any::<(Index, u8)>(), 1..6)) {
        let mut bytes = if as_binary { binary(BRACKET, true) } else { BRACKET.into() };
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        assert_sound(&bytes);
    }

    #[test]
    fn changed_lines_give_a_scene_or_an_error(changes in prop::collection::vec((any::<Index>(), select(&ODD_LINES)), 1..10)) {
        let mut lines: Vec<&str> = BRACKET.lines().collect();
        for (place, line) in changes {
            // Only a small number can stand for a group code; anything else would end the reading at once.
            let index = place.index(lines.len());
            lines[if line.parse::<u8>().is_ok() { index } else { index | 1 }] = line;
        }
        assert_sound(lines.join("\n").as_bytes());
    }
}
