use std::io::ErrorKind;

use loftline::formats::write_scene;
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Curve, Scene, Style, Units, Width};
use loftline::spline::BSpline;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{VERSION_1, read, write};

fn coordinate() -> impl Strategy<Value = f64> {
    prop_oneof![-1e3..1e3, (-1.0..1.0, -320..100).prop_map(|(digits, power): (f64, i32)| digits * 10_f64.powi(power))]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_number_and_every_name_comes_back_exactly(
        points in vec(prop::array::uniform3(coordinate()).prop_map(DVec3::from), 4..20),
        name in vec(any::<char>(), 0..20).prop_map(String::from_iter),
    ) {
        let mut curve = Curve::from(BSpline::clamped(3, points).unwrap());
        (curve.name, curve.layer) = (Some(name.clone()), Some(name));
        let scene = Scene::new(vec![curve]);
        prop_assert_eq!(read(write(&scene)), Ok(scene));
    }
}

#[test]
fn the_result_of_every_change_comes_back_exactly() {
    let changes = |spline: &BSpline| {
        [spline.clone(), spline.reversed(), spline.to_bezier_form(), spline.raise_degree(2).unwrap()].map(Curve::from)
    };
    let mut scene =
        Scene::new(read(VERSION_1).unwrap().curves.iter().flat_map(|curve| changes(curve.spline())).collect());
    for units in Units::all() {
        scene.units = Some(units);
        assert_eq!(read(write(&scene)).as_ref(), Ok(&scene));
    }
}

#[test]
fn large_scenes_come_back_in_short_lines() {
    let long = BSpline::clamped(3, (0..100_000).map(f64::from).map(|i| dvec3(i, i.sin(), 0.0)).collect()).unwrap();
    let short = (0..20_000).map(|i| BSpline::line(DVec3::ZERO, DVec3::splat(i.into())).unwrap());
    let scene = Scene::new(short.chain([long]).map(Curve::from).collect());
    let text = write(&scene);
    assert!(text.lines().all(|line| line.len() <= 120));
    assert!(read(text) == Ok(scene));
}

#[test]
fn a_style_that_could_not_be_read_back_is_not_written() {
    let curve = Curve::from(BSpline::line(DVec3::ZERO, DVec3::X).unwrap());
    let scene = Scene::new(vec![curve.with_style(Style::default().with_width(Width::Pixels(f64::NAN)))]);
    let mut bytes = Vec::new();
    let error = write_scene(&scene, &mut bytes).unwrap_err();
    assert_eq!((error.kind(), bytes.len()), (ErrorKind::InvalidInput, 0));
    assert!(error.to_string().starts_with("curve 0: width"));
}
