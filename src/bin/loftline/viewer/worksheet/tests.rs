use clap::ValueEnum;
use loftline::glam::dvec3;
use loftline::scene::Shape;

use super::*;
use crate::gallery;
use crate::overlay::{Criterion, PowerForm, Study, Subdivision};
use crate::viewer::model::Family;

fn plane(points: &[(f64, f64)]) -> Vec<DVec3> {
    points.iter().map(|&(x, y)| dvec3(x, y, 0.0)).collect()
}

fn zigzag() -> Vec<DVec3> {
    plane(&[(0.0, 0.0), (1.0, 3.0), (3.0, 4.0), (5.0, 1.0), (7.0, 3.0), (8.0, 0.0)])
}

fn across(spline: &BSpline) -> impl Iterator<Item = f64> {
    let [start, end] = spline.domain();
    (0..=20).map(move |i| start + (end - start) * f64::from(i) / 20.0)
}

fn sheet(curve: &Curve, overlay: Show, parameter: f64, study: &Study) -> Sheet {
    sheets(curve, &[overlay], Focus { parameter, point: None, study }).remove(0)
}

/// The cells that are numbers, row by row.
fn numbers(table: &Table) -> Vec<f64> {
    table.rows.iter().flatten().filter_map(|cell| cell.text.trim().parse().ok()).collect()
}

#[test]
fn the_four_families_have_their_textbook_matrices() {
    let matrices = [
        ("M", [-1, 3, -3, 1, 3, -6, 3, 0, -3, 3, 0, 0, 1, 0, 0, 0]),
        ("M", [2, -2, 1, 1, -3, 3, -2, -1, 0, 0, 1, 0, 1, 0, 0, 0]),
        ("M, all over 2", [-1, 3, -3, 1, 2, -5, 4, -1, -1, 0, 1, 0, 0, 2, 0, 0]),
        ("M, all over 6", [-1, 3, -3, 1, 3, -6, 3, 0, -3, 0, 3, 0, 1, 4, 1, 0]),
    ];
    let curves = gallery::find("matrix").unwrap().scene.curves;
    assert_eq!(curves.len(), matrices.len());
    for (curve, (heading, entries)) in curves.iter().zip(matrices) {
        let table = &sheet(curve, Show::Matrix, curve.spline().domain()[0], &Study::default()).tables[1];
        assert_eq!((table.heading.as_str(), numbers(table)), (heading, entries.map(f64::from).to_vec()));
    }
}

#[test]
fn the_product_of_u_m_and_g_is_the_point_in_every_family() {
    let open = Family::ALL.iter().map(|row| row.0.over(zigzag()).unwrap());
    let others = [
        Shape::CatmullRom { points: zigzag(), tension: 0.8, alpha: 0.0, closed: true },
        Shape::CatmullRom { points: zigzag(), tension: 0.5, alpha: 0.5, closed: false },
        Shape::from(&BSpline::uniform_periodic(2, zigzag()).unwrap()),
        Shape::from(&BSpline::new(3, zigzag(), vec![0.0, 0.0, 0.0, 3.0, 6.0, 12.0, 12.0, 12.0]).unwrap()),
    ];
    for curve in open.chain(others).map(|shape| Curve::from_shape(shape).unwrap()) {
        for at in across(curve.spline()) {
            let form = PowerForm::of(&curve, at);
            assert_eq!(form.is_some(), curve.spline().degree() <= 3);
            let Some(PowerForm { u, matrix, geometry, .. }) = form else { continue };
            let coefficient = |row: &Vec<f64>| row.iter().zip(&geometry).map(|(m, g)| g.value * *m).sum::<DVec3>();
            let point = matrix.iter().fold(DVec3::ZERO, |point, row| point * u + coefficient(row));
            assert!(point.distance(curve.spline().eval(at).unwrap()) < 1e-10, "{} at {at}", curve.shape().family());
        }
    }
}

#[test]
fn the_ramps_make_each_function_from_the_degree_below() {
    let spline = BSpline::new(3, zigzag(), vec![0.0, 0.0, 0.0, 2.0, 2.0, 5.0, 5.0, 5.0]).unwrap();
    for at in across(&spline) {
        for level in 1..=3 {
            let below = values(&spline, at, Some(level - 1));
            for (index, value) in values(&spline, at, Some(level)) {
                let term = |&(parent, [zero, one]): &(usize, [f64; 2])| {
                    below.iter().find(|it| it.0 == parent).map(|it| it.1 * (at - zero) / (one - zero))
                };
                assert!((ramps(&spline, index, level).iter().filter_map(term).sum::<f64>() - value).abs() < 1e-12);
            }
        }
        let own = values(&spline, at, None);
        assert!(own.iter().zip(values(&spline, at, Some(3))).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-12));
    }
}

#[test]
fn the_recursion_is_written_out_with_its_numbers() {
    let curve = Curve::from(BSpline::new(2, zigzag()[..5].to_vec(), vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0]).unwrap());
    assert_eq!(
        sheet(&curve, Show::Recursion, 1.5, &Study::default()).note,
        "N2,2 = (u − 0)/(2 − 0) × N2,1 + (3 − u)/(3 − 1) × N3,1 = 0.750 × 0.500 + 0.750 × 0.500 = 0.750"
    );
}

#[test]
fn a_cubics_derivatives_and_blossom_have_their_worked_values() {
    let points = plane(&[(-1.0, 0.0), (0.0, 1.0), (1.0, 0.0), (0.0, -1.0)]);
    let curve = Curve::from(BSpline::new(3, points, vec![0.0, 0.0, 0.0, 2.0, 2.0, 2.0]).unwrap());
    let study = Study { blossom: vec![0.5, 0.5, 1.0], ..Study::default() };
    let derivatives = sheet(&curve, Show::Derivatives, 1.0, &study);
    assert_eq!(numbers(&derivatives.tables[0]), [0.25, 0.25, 0.75, -0.75, -1.5, -1.5]);
    assert_eq!(derivatives.tables[0].rows[2][0].text, "x'' = 6 b[u,→,→]");
    let blossom = sheet(&curve, Show::Blossom, 1.0, &study);
    assert_eq!([0, 1].map(|it| numbers(&blossom.tables[it])), [vec![0.5, 0.0, 0.5, 0.0], vec![0.25, 0.25]]);
    assert_eq!(numbers(&sheet(&curve, Show::Blend, 1.0, &study).tables[1]), [1.0, 0.25, 0.25]);
}

#[test]
fn naive_tests_fall_into_the_traps_and_the_control_points_do_not() {
    let traps: [(&[_], _, f64); 3] = [
        (&[(0.0, 0.0), (0.0, 90.0), (0.0, -90.0), (0.0, 0.0)], Criterion::Length, 25.981),
        (&[(0.0, 0.0), (10.0, 30.0), (20.0, -30.0), (30.0, 0.0)], Criterion::Flatness, 8.660),
        (&[(0.0, 0.0), (30.0, 0.0), (10.0, 0.0)], Criterion::Length, 8.0),
    ];
    for (points, criterion, distance) in traps {
        let spline = BSpline::bezier(plane(points)).unwrap();
        let run = |criterion, is_naive| {
            let study = Study { criterion, is_naive, tolerance: Some(0.1), longest: Some(11.0), ..Study::default() };
            Subdivision::after(&spline, &study.stopping_test(&spline), None)
        };
        let (naive, sound) = (run(criterion, true), run(Criterion::Flatness, false));
        assert!(naive.lines.len() == 1 && (refinement::straying(&naive) - distance).abs() < 0.06);
        assert!(sound.waiting.is_empty() && refinement::straying(&sound) <= 0.1);
        assert!(sound.lines.windows(2).all(|pair| pair[0].chord()[1] == pair[1].chord()[0]));
        assert!(run(Criterion::Length, false).lines.len() > 2);
    }
}

#[test]
fn a_subdivision_that_cannot_end_stops_and_says_so() {
    let curve = Curve::from(BSpline::circle(DVec3::ZERO, 1.0).unwrap());
    let note = sheet(&curve, Show::Subdivision, 0.0, &Study { tolerance: Some(1e-30), ..Study::default() }).note;
    assert!(note.starts_with("Stopped after 1000 tests"), "{note}");
}

#[test]
fn every_sheet_bears_every_kind_of_curve_to_its_ends() {
    let splines = [
        BSpline::circle(DVec3::Z, 1.0),
        BSpline::uniform_periodic(3, zigzag()),
        BSpline::line(DVec3::ZERO, DVec3::X),
        BSpline::bezier(vec![DVec3::ONE; 26]),
    ];
    let study = Study { level: Some(9), raises: Some(3), blossom: vec![0.1; 30], ..Study::default() };
    for curve in splines.map(|spline| Curve::from(spline.unwrap())) {
        for (parameter, point) in curve.spline().domain().into_iter().zip([Some(99), Some(0)]) {
            assert_eq!(sheets(&curve, Show::value_variants(), Focus { parameter, point, study: &study }).len(), 7);
        }
    }
}
