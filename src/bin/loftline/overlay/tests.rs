use clap::ValueEnum;
use loftline::glam::{DVec3, dvec3, uvec2};
use loftline::scene::Shape;
use loftline::spline::Argument;

use super::*;

const VIEWPORT: UVec2 = uvec2(800, 600);

fn zigzag(count: usize) -> Vec<DVec3> {
    (0..count).map(|i| dvec3(i as f64, (i % 2) as f64 * 3.0 + (i % 3) as f64, 0.0)).collect()
}

fn drawn(curve: &Curve, arguments: &Arguments) -> Result<Vec<Curve>> {
    let scene = Scene::new(vec![curve.clone()]);
    let camera = crate::common::camera::fitted(Camera::default(), scene.bounds().unwrap(), 4.0 / 3.0);
    draw(&scene, arguments, None, &camera, VIEWPORT, Palette::DARK.background)
}

#[test]
fn each_label_names_the_blossom_value_that_its_point_is() {
    let spline = BSpline::new(3, zigzag(6), vec![0.0, 0.0, 0.0, 3.0, 6.0, 12.0, 12.0, 12.0]).unwrap();
    let (u, span) = (4.0, 4);
    let knots = &spline.knots().values()[span - 2..=span + 3];
    assert_eq!(construction::blossom_label(knots, 1, 1), "b[3,u,6]");
    for (level, row) in spline.de_boor_triangle(u).unwrap().iter().enumerate() {
        for (index, point) in row.iter().enumerate() {
            let label = construction::blossom_label(knots, level, index);
            let words = label[2..label.len() - 1].split(',');
            let arguments: Vec<_> = words.map(|word| Argument::Point(word.parse().unwrap_or(u))).collect();
            assert!(spline.blossom(span, &arguments).unwrap().truncate().distance(point.position) < 1e-12, "{label}");
        }
    }
}

#[test]
fn a_point_influences_the_spans_that_its_family_gives_it() {
    let of = |shape, point| control::influenced(&Curve::from_shape(shape).unwrap(), point);
    let spline = |spline: Result<BSpline, _>| Shape::from(&spline.unwrap());
    assert_eq!(of(spline(BSpline::clamped(3, zigzag(12))), 5), [[2.0, 6.0]]);
    assert_eq!(of(spline(BSpline::uniform_periodic(3, zigzag(10))), 1), [[0.0, 2.0], [8.0, 10.0]]);
    assert_eq!(of(Shape::CatmullRom { points: zigzag(12), tension: 0.5, alpha: 0.0, closed: false }, 5), [[3.0, 7.0]]);
    assert_eq!(of(Shape::Lagrange { points: zigzag(6) }, 2), [[0.0, 5.0]]);
}

#[test]
fn the_hull_leaves_out_inner_points() {
    let points = [(0.0, 0.0), (2.0, 2.0), (1.0, 0.5), (0.0, 2.0), (2.0, 0.0)].map(|(x, y)| dvec3(x, y, 0.0));
    let hull = control::convex_hull(points.map(|point| (point.truncate(), point)).to_vec());
    assert_eq!(hull, [points[0], points[4], points[1], points[3]]);
}

#[test]
fn the_comb_of_a_circle_ends_on_a_larger_circle() {
    let circle = Curve::from(BSpline::circle(DVec3::ZERO, 2.0).unwrap());
    let comb = drawn(&circle, &Arguments { show: vec![Show::Comb], ..Arguments::default() }).unwrap();
    let tips: Vec<f64> = comb.iter().map(|tooth| tooth.spline().points()[1].length()).collect();
    assert!(tips.len() > 100 && tips[0] > 2.2 && tips.iter().all(|tip| (tip - tips[0]).abs() < 1e-9));
}

#[test]
fn every_overlay_of_a_curve_draws_something_and_bears_a_curve_that_is_one_point() {
    let mut curve = Curve::from(BSpline::clamped(3, zigzag(8)).unwrap());
    curve.name = Some("Spant 3".to_owned());
    let collapsed = Curve::from(BSpline::clamped(3, vec![DVec3::ONE; 6]).unwrap());
    for &show in Show::value_variants().iter().take_while(|&&show| show != Show::Net) {
        let arguments = Arguments { show: vec![show], ..Arguments::default() };
        assert!(!drawn(&curve, &arguments).unwrap().is_empty(), "{show:?}");
        assert!(drawn(&collapsed, &arguments).is_ok(), "{show:?}");
    }
    assert!(drawn(&curve, &Arguments::default()).unwrap().is_empty());
}

#[test]
fn what_the_scene_lacks_is_an_error_that_says_what_it_has() {
    let curve = Curve::from(BSpline::clamped(3, zigzag(8)).unwrap());
    let error = |arguments| drawn(&curve, &arguments).unwrap_err().to_string();
    assert!(error(Arguments { curve: Some(1), ..Arguments::default() }).contains("the scene has 1"));
    assert!(error(Arguments { at: Some(f64::NAN), ..Arguments::default() }).contains("from 0 to 5"));
    assert!(error(Arguments { point: Some(8), ..Arguments::default() }).contains("curve 0 has 8"));
}

#[test]
fn colours_change_only_where_they_would_be_lost() {
    for palette in [Palette::DARK, Palette::LIGHT] {
        assert_eq!(Palette::on(palette.background), palette);
        assert_eq!(palette.legible(Color::rgb(255, 0, 255)), Color::rgb(255, 0, 255));
        for code in 0..216_u8 {
            let color = palette.legible(Color([code / 36 * 51, code / 6 % 6 * 51, code % 6 * 51, 77]));
            assert!(palette::contrast(color, palette.background) >= 2.5 && color.0[3] == 77);
        }
    }
    assert_eq!(Palette::DARK.legible(Color::rgb(0, 0, 0)), Palette::DARK.ink);
    let (white, yellow) = (Color::rgb(255, 255, 255), Color::rgb(255, 255, 0));
    assert_eq!([white, yellow].map(|color| Palette::on(white).unless_invisible(color)), [Palette::LIGHT.ink, yellow]);
    assert_eq!(Palette::on(white.with_alpha(0)).unless_invisible(white), white);
}

#[test]
fn numbers_are_short() {
    let written = [0.1 + 0.2, -0.0, 1234.5, 2.0, 1.5e-7, 5e12].map(|value| number(value, 3));
    assert_eq!(written, ["0.3", "0", "1230", "2", "1.5e-7", "5e12"]);
}

#[test]
fn a_label_has_its_accents_and_is_filled_over_its_halo() {
    let (plain, accented) = (lettering::shaped("o"), lettering::shaped("ő"));
    assert_eq!([&plain, &accented].map(|line| line.glyphs[0].contours.len()), [2, 4]);
    let curves = lettering::curves(&plain, &Default::default(), Palette::LIGHT.ink, Palette::LIGHT.background);
    assert_eq!(curves.iter().map(|curve| curve.fill().is_some()).collect::<Vec<_>>(), [false, false, true, true]);
}
