use loftline::formats::{Import, ReadError};
use loftline::limits::MAX_NESTING;
use loftline::scene::Color;

use super::{assert_near, at, file, picture, read, samples};

const LINE: &str = "0 LINE|10 0|20 0|11 1|21 0";

fn block(name: &str, body: &str) -> String {
    format!("0 BLOCK|2 {name}|{body}|0 ENDBLK|")
}

fn drawing(blocks: &str, entities: &str) -> Result<Import, ReadError> {
    read(file(&[("BLOCKS", blocks), ("ENTITIES", entities)]))
}

/// Blocks `B0` to `B{depth}`, each placing the one below it with these groups.
fn tower(depth: usize, bottom: &str, groups: &str) -> String {
    let floors = (1..=depth).map(|level| block(&format!("B{level}"), &format!("0 INSERT|2 B{}|{groups}", level - 1)));
    floors.collect::<String>() + &block("B0", bottom)
}

#[test]
fn nested_references_scale_then_turn_then_move() {
    let blocks =
        block("Outer", "0 INSERT|2 inner|10 1|20 0|50 90") + &block("Inner", "10 5|20 5|0 CIRCLE|10 6|20 5|40 1");
    let import = drawing(&blocks, "0 INSERT|2 OUTER|10 100|20 0|41 -2|42 3").unwrap();
    let on_ellipse = |x: f64, y: f64| (((x - 98.0) / 2.0).hypot((y - 3.0) / 3.0) - 1.0).abs() < 1e-12;
    assert!(samples(import.scene.curves[0].spline()).all(|point| on_ellipse(point.x, point.y)));
}

#[test]
fn an_array_turns_with_its_reference_but_does_not_scale() {
    let insert = "0 INSERT|2 A|10 1|20 0|41 5|50 90|70 2|71 3|44 10|45 20|230 -1";
    let import = drawing(&block("A", &format!("{LINE}|0 TEXT")), insert).unwrap();
    assert_eq!((import.scene.curves.len(), import.report.skipped["TEXT"]), (6, 6));
    assert_near(at(import.scene.curves[5].spline(), 1.0), [39.0, 15.0, 0.0]);
}

#[test]
fn layers_and_colours_are_inherited_as_in_autocad() {
    let layers = "0 LAYER|2 Red|62 1|0 LAYER|2 Blue|62 -5|0 LAYER|2 Plain|62 7|420 16777215";
    let members = format!("{LINE}|8 0|{LINE}|62 0|{LINE}|8 BLUE|{LINE}|62 3|420 1193046|{LINE}|8 Plain|{LINE}|62 30");
    let sections = [("TABLES", layers), ("BLOCKS", &block("A", &members)), ("ENTITIES", "0 INSERT|2 A|8 red|62 2")];
    let import = read(file(&sections)).unwrap();
    let looks: Vec<_> =
        import.scene.curves.iter().map(|curve| (curve.layer.as_deref().unwrap(), curve.style.color)).collect();
    let color = |text: &str| text.parse::<Color>().ok();
    let expected = [
        ("Red", color("#ff0000")),
        ("Red", color("#ffff00")),
        ("Blue", color("#0000ff")),
        ("Red", color("#123456")),
        ("Plain", None),
        ("Red", color("#ff7f00")),
    ];
    assert_eq!(looks, expected);
    assert_eq!(import.report.notes, ["layers that are frozen or off are read too: \"Blue\""]);
}

#[test]
fn layers_that_never_plot_or_hide_a_block_are_named() {
    let layers = "0 LAYER|2 Notes|290 0|0 LAYER|2 Unused|290 0|0 LAYER|2 Old|70 1|0 LAYER|2 Cut|290 1";
    let entities = format!("{LINE}|8 Notes|{LINE}|8 DEFPOINTS|0 INSERT|2 A|8 Old");
    let sections = [("TABLES", layers), ("BLOCKS", &block("A", &format!("{LINE}|8 Cut"))), ("ENTITIES", &entities)];
    let expected = [
        "layers that are frozen or off are read too: \"Old\"",
        "layers that never plot are read too: \"Notes\", \"DEFPOINTS\"",
    ];
    let Import { scene, report, .. } = read(file(&sections)).unwrap();
    assert_eq!(report.notes, expected);
    assert!(scene.hidden_layers.iter().eq(["Old"]) && scene.unplotted_layers.iter().eq(["DEFPOINTS", "Notes"]));
    assert_eq!(scene.curves[2].layer.as_deref(), Some("Old"));
    // A layer that is only off leaves the other layers in its blocks alone.
    let off = read(file(&sections).replace("70\n1", "62\n-7")).unwrap().scene;
    assert!(off.hidden_layers.is_empty() && off.curves[2].layer.as_deref() == Some("Cut"));
}

#[test]
fn a_block_that_refers_to_itself_is_refused_only_if_it_is_used() {
    let blocks = block("A", "0 INSERT|2 B") + &block("B", &format!("{LINE}|0 TEXT|0 INSERT|2 a"));
    assert!(drawing(&blocks, "0 INSERT|2 A").unwrap_err().cause.contains("block \"A\" refers to itself"));
    assert!(drawing(&blocks, LINE).unwrap().report.is_clean());
}

#[test]
fn expansions_past_a_limit_are_refused_before_they_are_built() {
    let long = format!("0 LWPOLYLINE|{}", "10 0|20 0|10 1|20 1|".repeat(500));
    let on_a_long_layer = format!("0 INSERT|8 {}|2 A|70 1999|71 2000|44 1|45 1", "x".repeat(255));
    for (blocks, entities, limit) in [
        (block("A", LINE), on_a_long_layer.as_str(), "control points"),
        (tower(40, LINE, "70 10|44 1"), "0 INSERT|2 B40", "copied entities"),
        (block("A", LINE), "0 INSERT|2 A|70 4e18|71 4e18|44 1|45 1", "copied entities"),
        (block("A", &long), "0 INSERT|2 A|70 30000|44 1", "control points"),
        (tower(5000, LINE, ""), "0 INSERT|2 B5000", "nested deeper"),
        (tower(400, LINE, ""), "0 INSERT|2 B200|0 INSERT|2 B400", "nested deeper"),
    ] {
        let cause = drawing(&blocks, entities).unwrap_err().cause;
        assert!(cause.contains(limit) && cause.contains("limit"), "{cause}");
    }
    let deepest = MAX_NESTING - 1;
    assert_eq!(drawing(&tower(deepest, LINE, ""), &format!("0 INSERT|2 B{deepest}")).unwrap().scene.curves.len(), 1);
}

#[test]
fn countless_copies_of_nothing_take_no_time() {
    let import = drawing(&tower(18, "0 TEXT", "70 10|44 1"), &format!("{LINE}|0 INSERT|2 B18")).unwrap();
    assert_eq!(import.report.skipped["TEXT"] as u64, 10_u64.pow(18));
}

#[test]
fn an_external_reference_is_counted_and_never_opened() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/dxf/fixtures/bracket.dxf");
    let import = drawing(&block("X", &format!("70 4|1 {path}")), &format!("{LINE}|0 INSERT|2 X")).unwrap();
    assert_eq!((import.scene.curves.len(), import.report.skipped["external reference"]), (1, 1));
}

#[test]
fn a_clipped_reference_is_a_group() {
    let matrix = "40 1|40 0|40 0|40 -5|40 0|40 1|40 0|40 0|40 0|40 0|40 1|40 0";
    let filter = format!("0 SPATIAL_FILTER|330 C|10 5|20 -1|10 5.5|20 1|71 1|{matrix}|{matrix}");
    let objects = format!("0 DICTIONARY|5 B|330 A|0 DICTIONARY|5 C|330 B|{filter}");
    let entities = "0 INSERT|5 A|2 A|10 20|41 2|0 INSERT|5 D|2 A";
    let curves = picture(&[("BLOCKS", &block("A", LINE)), ("ENTITIES", entities), ("OBJECTS", &objects)]).scene.curves;
    let boundary = curves[0].group.as_ref().unwrap().clip().unwrap()[0].contours[0].bounds();
    assert_near(boundary.min, [20.0, -1.0, 0.0]);
    assert_near(boundary.max, [21.0, 1.0, 0.0]);
    assert!(curves[1].group.is_none());
}
