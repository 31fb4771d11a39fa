//! The spellings of ISO 10303-21.

use loftline::formats::Format;
use loftline::scene::Units;

use super::support::{BRACKET_STEP, assert_ends, assert_refused, assert_warned, clean, try_read};

#[test]
fn the_bracket_has_each_edge_once() {
    let import = clean(try_read(BRACKET_STEP, "unknown"));
    assert_eq!((import.format, import.scene.units), (Format::Step, Some(Units::Millimeters)));
    assert_eq!((import.scene.assembly.parts().len(), import.scene.assembly.instances().len()), (1, 2));
    let layers: Vec<_> = import.scene.curves.iter().map(|curve| curve.layer.as_deref().unwrap()).collect();
    assert_eq!(layers, [["Stütze"; 3], ["Stütze"; 3]].concat());
    assert_ends(&import.scene.curves[0], [-10.0, 0.0, 0.0], [10.0, 0.0, 0.0]);
    assert_ends(&import.scene.curves[3], [30.0, -10.0, 0.0], [30.0, 10.0, 0.0]);
}

#[test]
fn layout_changes_nothing() {
    let expected = clean(try_read(BRACKET_STEP, "step")).scene;
    let unbroken: Vec<u8> = BRACKET_STEP.bytes().filter(|&byte| byte != b'\n').collect();
    let utf_16 = [0xfeff].into_iter().chain(BRACKET_STEP.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let respelled = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (",", " /* it's #1=(a); */ ,\t"),
        ("CARTESIAN_POINT(", "cartesian_point ("),
        ("(10.,", "(+1.E+001,"),
        (",$,", ",,"),
        ("#2", "#4000000000002"),
        ("\n#30=", "\nENDSEC;DATA(('second'),('AUTOMOTIVE_DESIGN'));#30="),
        ("\nDATA;", "ANCHOR;<tip>=#20;ENDSEC;DATA;"),
        ("\n#30=", "#999=!OWN_TYPE(\"0FF\",((),()),.A.);#30="),
    ];
    let broken_anywhere = unbroken.chunks(7).collect::<Vec<_>>().join(&b'\n');
    let texts = respelled.into_iter().map(|(from, to)| {
        assert!(BRACKET_STEP.contains(from), "{from}");
        BRACKET_STEP.replace(from, to).into_bytes()
    });
    for text in texts.chain([broken_anywhere, unbroken, utf_16]) {
        assert_eq!(clean(try_read(text, "step")).scene, expected);
    }
}

#[test]
fn string_escapes_are_decoded() {
    for (written, meant) in [
        (r"it''s (#1); /* no */", "it's (#1); /* no */"),
        (r"it's", "it's"),
        (r"a\\b C:\parts", r"a\b C:\parts"),
        (r"\X\E9 \S\i \PB\\S\i\S\9", "é é éš"),
        (r"\X2\652F67B6\X0\ \X2\D83DDD29\X0\ \X4\0001F529\X0\", "支架 🔩 🔩"),
        (r"\X2\12", r"\X2\12"),
        ("Größe", "Größe"),
        ("", "B-7"),
    ] {
        let scene = clean(try_read(BRACKET_STEP.replace(r"St\X\FCtze", written), "step")).scene;
        assert_eq!(scene.curves[0].layer.as_deref(), Some(meant));
    }
}

#[test]
fn a_syntax_error_gives_its_line() {
    let line = 1 + BRACKET_STEP.lines().position(|line| line.starts_with("#30=")).unwrap();
    for (to, expected) in [
        ("#30 ", "expected `=`"),
        ("30=", "expected an instance"),
        ("#99999999999999999999999=", "expected an instance"),
        ("#29=A(1 2);#30=", "expected `,` or `)`, but found \"2\""),
        ("支#30=", "expected a name or a value, but found \"支\""),
        ("/* #30=", "the file ends inside the comment"),
    ] {
        for ending in ["\n", "\r\n"] {
            let text = BRACKET_STEP.replace("#30=", to).replace("*/", "").replace('\n', ending);
            assert_refused(try_read(text, "step"), &format!("line {line}: {expected}"));
        }
    }
}

#[test]
fn a_repeated_number_is_reported() {
    assert_warned(
        &try_read(BRACKET_STEP.replace("#30=", "#20=A();#30="), "step").unwrap(),
        "entity 20: it is defined twice",
    );
}

#[test]
fn deep_lists_need_no_stack() {
    let deep = format!("#999=A{}{};#30=", "(".repeat(500_000), ")".repeat(500_000));
    assert_eq!(clean(try_read(BRACKET_STEP.replace("#30=", &deep), "step")).scene.curves.len(), 6);
}
