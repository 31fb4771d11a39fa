//! Where STEP parts land, what they are called, and which structures are refused.

use loftline::limits::MAX_NESTING;
use loftline::scene::Units;

use super::step_writer::{IMPERIAL, METRIC, ORIGIN, Product, Step};
use super::support::{assert_ends, assert_refused, assert_warned, clean, skipped};

const X: [f64; 3] = [1.0, 0.0, 0.0];
const Y: [f64; 3] = [0.0, 1.0, 0.0];
const Z: [f64; 3] = [0.0, 0.0, 1.0];

fn stick(step: &mut Step) -> String {
    step.polyline(&[X, [3.0, 0.0, 0.0]])
}

/// A pin from x = 1 to 3 with a frame at its start, and a rig with a frame at (10, 0, 0) that is turned a quarter.
fn pin_and_rig(step: &mut Step, contexts: [&str; 2]) -> ([Product; 2], [String; 2]) {
    let (line, grip, socket) = (stick(step), step.frame(X, Z, X), step.frame([10.0, 0.0, 0.0], Z, Y));
    let products =
        [step.product("pin", &format!("{line},{grip}"), contexts[0]), step.product("rig", &socket, contexts[1])];
    (products, [grip, socket])
}

#[test]
fn a_component_lands_in_the_same_place_however_its_relationship_is_ordered() {
    for (sides_swapped, items_swapped) in [(false, false), (true, true), (false, true), (true, false)] {
        let mut step = Step::default();
        let ([pin, rig], [grip, socket]) = pin_and_rig(&mut step, [METRIC; 2]);
        let sides = if sides_swapped { [&*rig.shape, &pin.shape] } else { [&*pin.shape, &rig.shape] };
        let relationship = step.relate(sides, if items_swapped { [&socket, &grip] } else { [&grip, &socket] });
        step.usage(&pin, &rig, Some(&relationship));
        let curves = clean(step.read()).scene.curves;
        assert_eq!((curves.len(), curves[0].layer.as_deref()), (1, Some("pin")));
        assert_ends(&curves[0], [10.0, 0.0, 0.0], [10.0, 2.0, 0.0]);
    }
}

#[test]
fn placements_compose_and_each_part_keeps_its_own_unit() {
    let mut step = Step::default();
    let ([pin, rig], [grip, socket]) = pin_and_rig(&mut step, [IMPERIAL, METRIC]);
    step.place(&pin, &rig, [&grip, &socket]);
    let upright = step.frame([0.0, 0.0, 5.0], X, Y);
    let top = step.product("top", &upright, METRIC);
    step.place(&rig, &top, [ORIGIN, ORIGIN]);
    step.place(&rig, &top, [ORIGIN, &upright]);
    let scene = clean(step.read()).scene;
    assert_eq!((scene.units, scene.curves.len()), (Some(Units::Millimeters), 2));
    assert_ends(&scene.curves[0], [10.0, 0.0, 0.0], [10.0, 50.8, 0.0]);
    assert_ends(&scene.curves[1], [0.0, 10.0, 5.0], [0.0, 10.0, 55.8]);
}

#[test]
fn mapped_items_place_a_part_from_its_origin_to_their_target() {
    let mut step = Step::default();
    let (line, grip, socket) = (stick(&mut step), step.frame(X, Z, X), step.frame([10.0, 0.0, 0.0], Z, Y));
    let pin = step.product("pin", &line, IMPERIAL);
    let doubled = step.add("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#11,2.,$)");
    let items = [step.mapped(&pin.shape, [&grip, &socket]), step.mapped(&pin.shape, [ORIGIN, &doubled])];
    let curves = clean(step.read_part(&items.join(","))).scene.curves;
    assert_eq!((curves.len(), curves[0].layer.as_deref()), (2, Some("pin")));
    assert_ends(&curves[0], [10.0, 0.0, 0.0], [10.0, 50.8, 0.0]);
    assert_ends(&curves[1], [50.8, 0.0, 0.0], [152.4, 0.0, 0.0]);
}

#[test]
fn a_body_joined_to_a_product_moves_with_it_and_is_drawn_once() {
    let mut step = Step::default();
    let (line, socket) = (stick(&mut step), step.frame(Z, Z, X));
    let (pin, rig) = (step.product("pin", ORIGIN, METRIC), step.product("rig", &socket, METRIC));
    let [body, again] = [(); 2].map(|()| step.representation(&line, METRIC));
    step.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{body})", pin.shape));
    step.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{again},{body})"));
    step.place(&pin, &rig, [ORIGIN, &socket]);
    let curves = clean(step.read()).scene.curves;
    assert_eq!(curves.len(), 1);
    assert_ends(&curves[0], [1.0, 0.0, 1.0], [3.0, 0.0, 1.0]);
}

#[test]
fn a_product_may_place_its_own_body() {
    let mut step = Step::default();
    let (line, socket) = (stick(&mut step), step.frame(Z, Z, X));
    let body = step.representation(&line, METRIC);
    let item = step.mapped(&body, [ORIGIN, &socket]);
    let pin = step.product("pin", &item, METRIC);
    step.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{body})", pin.shape));
    let curves = clean(step.read()).scene.curves;
    assert_eq!((curves.len(), curves[0].layer.as_deref()), (1, Some("pin")));
    assert_ends(&curves[0], [1.0, 0.0, 1.0], [3.0, 0.0, 1.0]);
}

#[test]
fn a_missing_or_damaged_placement_is_reported() {
    let mut step = Step::default();
    let ([pin, rig], _) = pin_and_rig(&mut step, [METRIC; 2]);
    step.usage(&pin, &rig, None);
    assert_warned(&step.read().unwrap(), "has no placement");

    let mut step = Step::default();
    let ([pin, rig], [grip, socket]) = pin_and_rig(&mut step, [METRIC; 2]);
    step.place(&pin, &rig, [&grip, &socket]);
    step.place(&pin, &rig, [&grip, "#77"]);
    let import = step.read().unwrap();
    assert_eq!((import.scene.curves.len(), skipped(&import).len()), (1, 1));
    assert_warned(&import, "refers to #77");
}

#[test]
fn files_without_products_or_representations_are_still_drawn() {
    let mut step = Step::default();
    let line = stick(&mut step);
    assert_eq!(clean(step.read()).scene.curves.len(), 1);
    step.representation(&line, IMPERIAL);
    let scene = clean(step.read()).scene;
    assert_eq!((scene.units, scene.curves.len()), (Some(Units::Inches), 1));
}

#[test]
fn a_unit_without_a_name_here_becomes_millimetres() {
    let mut step = Step::default();
    let line = stick(&mut step);
    step.product("part", &line, METRIC);
    let import = clean(super::support::try_read(step.text().replace(".MILLI.", ".HECTO."), "stp"));
    assert_eq!(import.scene.units, Some(Units::Millimeters));
    assert_ends(&import.scene.curves[0], [1e5, 0.0, 0.0], [3e5, 0.0, 0.0]);
}

#[test]
fn cycles_are_refused() {
    let mut step = Step::default();
    let ([pin, rig], _) = pin_and_rig(&mut step, [METRIC; 2]);
    step.place(&pin, &rig, [ORIGIN; 2]);
    step.place(&rig, &pin, [ORIGIN; 2]);
    assert_refused(step.read(), "cycle");

    let mut step = Step::default();
    let item = step.mapped(&step.upcoming(2), [ORIGIN; 2]);
    assert_refused(step.read_part(&item), "cycle");

    let mut step = Step::default();
    let curve = step.trimmed("#100", 0.0, 1.0, true);
    assert_refused(step.read_part(&curve), "entity 100: it contains itself");

    let mut step = Step::default();
    let line = stick(&mut step);
    step.product("part", &line, IMPERIAL);
    assert_refused(super::support::try_read(step.text().replace("(25.4),#1", "(25.4),#7"), "stp"), "cycle");
}

/// A stick wrapped `levels` times by `wrap`.
fn nest(
    levels: usize,
    wrap: fn(&mut Step, &str) -> String,
) -> Result<loftline::formats::Import, loftline::formats::ReadError> {
    let mut step = Step::default();
    let innermost = stick(&mut step);
    let outermost = (0..levels).fold(innermost, |inner, _| wrap(&mut step, &inner));
    step.read_part(&outermost)
}

#[test]
fn nesting_is_followed_to_its_limit_and_refused_past_it() {
    let map: fn(&mut Step, &str) -> String = |step, inner| {
        let representation = step.representation(inner, METRIC);
        step.mapped(&representation, [ORIGIN; 2])
    };
    for wrap in [map, |step, inner| step.composite(&[(inner, true)])] {
        assert_ends(&clean(nest(MAX_NESTING - 1, wrap)).scene.curves[0], X, [3.0, 0.0, 0.0]);
        assert_refused(nest(20 * MAX_NESTING, wrap), "deeper than the limit");
    }
}

#[test]
fn runaway_expansion_is_refused() {
    let doubled_part = |step: &mut Step, inner: &str| {
        let representation = step.representation(inner, METRIC);
        [(); 2].map(|()| step.mapped(&representation, [ORIGIN; 2])).join(",")
    };
    assert_refused(nest(80, doubled_part), "expand past the limit");
    assert_refused(nest(80, |step, inner| step.composite(&[(inner, true); 2])), "expand past the limit");
}
