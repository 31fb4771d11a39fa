//! STEP curves and edges against their formulas.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Color, Units};
use loftline::spline::BSpline;

use super::step_writer::{IMPERIAL, ORIGIN, Step};
use super::support::{assert_ends, assert_traces, assert_warned, clean, skipped};

type Formula = fn(f64) -> DVec3;

/// Each conic in the frame of [`tilted`], whose x is the scene's y and whose y is the scene's z.
const CONICS: [(&str, &str, Formula); 4] = [
    ("CIRCLE", "3.", |t| dvec3(1.0, 2.0 + 3.0 * t.cos(), 3.0 + 3.0 * t.sin())),
    ("ELLIPSE", "2.,5.", |t| dvec3(1.0, 2.0 + 2.0 * t.cos(), 3.0 + 5.0 * t.sin())),
    ("PARABOLA", "1.5", |t| dvec3(1.0, 2.0 + 1.5 * t * t, 3.0 + 3.0 * t)),
    ("HYPERBOLA", "2.,3.", |t| dvec3(1.0, 2.0 + 2.0 * t.cosh(), 3.0 + 3.0 * t.sinh())),
];

const ZIGZAG: [[f64; 3]; 5] = [[0.0, 0.0, 0.0], [1.0, 2.0, 0.0], [3.0, 2.0, 1.0], [4.0, 0.0, 1.0], [6.0, 1.0, 0.0]];

/// Neither direction is a unit vector, and the second is not perpendicular to the first.
fn tilted(step: &mut Step) -> String {
    step.frame([1.0, 2.0, 3.0], [2.0, 0.0, 0.0], [1.0, 4.0, 0.0])
}

fn circle(t: f64) -> DVec3 {
    dvec3(t.cos(), t.sin(), 0.0)
}

#[test]
fn conics_are_cut_to_vertices_and_to_parameters_in_either_sense() {
    for (index, (name, sizes, formula)) in CONICS.into_iter().enumerate() {
        let closed_ranges = [(2.0, 5.0), (5.0, 8.0), (1.0, -4.0), (0.7, 0.7 + TAU), (0.7, 0.7 - TAU)];
        let ranges = [(-2.5, 3.0), (1.0, 0.25)].into_iter().chain(closed_ranges.into_iter().filter(|_| index < 2));
        for (from, to) in ranges {
            let mut step = Step::default();
            let frame = tilted(&mut step);
            let conic = step.add(format!("{name}('',{frame},{sizes})"));
            let edge = step.edge(&conic, formula(from), formula(to), from < to);
            let wrapped = |t: f64| if index < 2 { t.rem_euclid(TAU) } else { t };
            let trimmed = step.trimmed(&conic, wrapped(from), wrapped(to), from < to);
            let scene = clean(step.read_part(&format!("{edge},{trimmed}"))).scene;
            assert_eq!(scene.curves.len(), 2);
            scene.curves.iter().for_each(|curve| assert_traces(curve, formula, from, to));
        }
    }
}

#[test]
fn a_rounded_two_pi_is_a_whole_turn_and_a_tiny_arc_is_not() {
    let mut step = Step::default();
    let conic = step.add(format!("CIRCLE('',{ORIGIN},1.)"));
    let (whole, tiny) =
        (step.trimmed(&conic, 0.0, TAU + 1.5e-5, true), step.edge(&conic, circle(0.0), circle(1e-7), true));
    let curves = clean(step.read_part(&format!("{whole},{tiny}"))).scene.curves;
    assert_traces(&curves[0], circle, 0.0, TAU);
    assert!(curves[1].spline().length(1e-12) < 2e-7);
}

#[test]
fn angles_and_lengths_are_in_the_units_of_the_context() {
    let mut step = Step::default();
    let conic = step.add(format!("CIRCLE('',{ORIGIN},1.)"));
    let (arc, whole) = (step.trimmed(&conic, 270.0, 90.0, true), step.trimmed(&conic, 0.0, 360.0, true));
    step.product("part", &format!("{arc},{whole}"), IMPERIAL);
    let scene = clean(step.read()).scene;
    assert_eq!(scene.units, Some(Units::Inches));
    assert_traces(&scene.curves[0], circle, -FRAC_PI_2, FRAC_PI_2);
    assert_traces(&scene.curves[1], circle, 0.0, TAU);
}

#[test]
fn a_line_is_trimmed_in_steps_of_its_vector_and_the_master_decides() {
    for (master, end) in [("PARAMETER", 6.0), ("CARTESIAN", 7.0)] {
        let mut step = Step::default();
        let (direction, point) = (step.direction([0.0, 5.0, 0.0]), step.point([0.0, 7.0, 0.0]));
        let vector = step.add(format!("VECTOR('',{direction},2.)"));
        let line = step.add(format!("LINE('',#11,{vector})"));
        let trims = format!("(PARAMETER_VALUE(-1.)),({point},PARAMETER_VALUE(3.))");
        let trimmed = step.add(format!("TRIMMED_CURVE('',{line},{trims},.T.,.{master}.)"));
        let import = step.read_part(&format!("{trimmed},{line}")).unwrap();
        assert_ends(&import.scene.curves[0], [0.0, -2.0, 0.0], [0.0, end, 0.0]);
        assert_eq!(skipped(&import), [("unbounded LINE", 1)]);
    }
}

#[test]
fn a_parabola_is_trimmed_at_its_points_whatever_its_parameters_say() {
    let mut step = Step::default();
    let (_, size, formula) = CONICS[2];
    let (frame, first, last) = (tilted(&mut step), step.point(formula(-1.0)), step.point(formula(2.0)));
    let parabola = step.add(format!("PARABOLA('',{frame},{size})"));
    let trims = format!("({first},PARAMETER_VALUE(-3.)),({last},PARAMETER_VALUE(6.))");
    let trimmed = step.add(format!("TRIMMED_CURVE('',{parabola},{trims},.T.,.PARAMETER.)"));
    assert_traces(&clean(step.read_part(&trimmed)).scene.curves[0], formula, -1.0, 2.0);
}

#[test]
fn every_form_of_b_spline_has_its_knots() {
    for (form, extra, knots) in [
        ("B_SPLINE_CURVE_WITH_KNOTS", ",(3,1,1,3),(-1.,0.5,2.,7.),.UNSPECIFIED.", [-1., -1., -1., 0.5, 2., 7., 7., 7.]),
        ("UNIFORM_CURVE", "", [-2., -1., 0., 1., 2., 3., 4., 5.]),
        ("QUASI_UNIFORM_CURVE", "", [0., 0., 0., 1., 2., 3., 3., 3.]),
        ("BEZIER_CURVE", "", [0., 0., 0., 1., 1., 2., 2., 2.]),
    ] {
        let mut step = Step::default();
        let common = format!("2,({}),.UNSPECIFIED.,.F.,.U.", step.points(&ZIGZAG));
        let simple = step.add(format!("{form}('',{common}{extra})"));
        let complex = step.add(format!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({common}){form}({})CURVE()GEOMETRIC_REPRESENTATION_ITEM()\
             RATIONAL_B_SPLINE_CURVE((1.,2.,0.5,3.,1.))REPRESENTATION_ITEM('rail'))",
            extra.trim_start_matches(',')
        ));
        let curves = clean(step.read_part(&format!("{simple},{complex}"))).scene.curves;
        let plain = BSpline::new(2, ZIGZAG.map(DVec3::from).to_vec(), knots.to_vec()).unwrap();
        let rational = plain.clone().with_weights(vec![1.0, 2.0, 0.5, 3.0, 1.0]).unwrap();
        for (curve, expected) in curves.iter().zip([plain, rational]) {
            assert_eq!(curve.spline().domain(), expected.domain());
            assert_traces(curve, |t| expected.eval(t).unwrap(), knots[2], knots[5]);
        }
        assert_eq!(curves[1].name.as_deref(), Some("rail"));
    }
}

#[test]
fn an_edge_on_a_periodic_spline_may_cross_the_seam() {
    let ring: Vec<[f64; 3]> =
        (0..9).map(|i| (circle(f64::from(i % 6) * TAU / 6.0) * f64::from(4 + i % 2)).into()).collect();
    let spline = BSpline::new(3, ring.iter().map(|&point| point.into()).collect(), (-3..10).map(f64::from).collect());
    let formula = |t: f64| spline.as_ref().unwrap().eval(t.rem_euclid(6.0)).unwrap();
    for (from, to) in [(1.2, 4.5), (4.5, 7.2), (7.2, 4.5), (2.5, 8.5), (2.5, -3.5), (0.0, 6.0), (3.0, 6.0), (6.0, 1.0)]
    {
        let mut step = Step::default();
        let points = step.points(&ring);
        let curve = step.add(format!("UNIFORM_CURVE('',3,({points}),.UNSPECIFIED.,.T.,.F.)"));
        let seam = step.add(format!("SEAM_CURVE('',{curve},(),.CURVE_3D.)"));
        let edge = step.edge(&seam, formula(from), formula(to), from < to);
        let curves = clean(step.read_part(&edge)).scene.curves;
        assert_eq!(curves.len(), 1);
        assert_traces(&curves[0], formula, from, to);
    }
}

#[test]
fn an_edge_on_a_backward_trimmed_curve_takes_both_senses_into_account() {
    let mut step = Step::default();
    let conic = step.add(format!("CIRCLE('',{ORIGIN},1.)"));
    let backward = step.trimmed(&conic, 3.0, 0.5, false);
    let edge = step.edge(&backward, circle(1.0), circle(2.0), false);
    assert_traces(&clean(step.read_part(&edge)).scene.curves[0], circle, 1.0, 2.0);
}

#[test]
fn a_composite_curve_is_followed_through_its_segments() {
    let mut step = Step::default();
    let conic = step.add(format!("CIRCLE('',{ORIGIN},1.)"));
    let (arc, chord) = (step.trimmed(&conic, 0.0, PI, true), step.polyline(&[[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]]));
    let half_disc = step.composite(&[(&arc, true), (&chord, false)]);
    let (across_seam, by_parameter) =
        (step.edge(&half_disc, DVec3::ZERO, circle(1.0), true), step.trimmed(&half_disc, 2.0, PI + 0.25, true));
    let curves = clean(step.read_part(&format!("{half_disc},{across_seam},{by_parameter}"))).scene.curves;
    assert_eq!(curves.len(), 6);
    assert_traces(&curves[0], circle, 0.0, PI);
    assert_ends(&curves[1], [-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]);
    assert_ends(&curves[2], [0.0; 3], [1.0, 0.0, 0.0]);
    assert_traces(&curves[3], circle, 0.0, 1.0);
    assert_traces(&curves[4], circle, 2.0, PI);
    assert_ends(&curves[5], [-1.0, 0.0, 0.0], [-0.5, 0.0, 0.0]);
}

#[test]
fn a_replica_is_scaled_and_mirrored() {
    let mut step = Step::default();
    let conic = step.add(format!("CIRCLE('',{ORIGIN},1.)"));
    let (down, origin) = (step.direction([0.0, -1.0, 0.0]), step.point([0.0, 0.0, 4.0]));
    let operator = step.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,{down},{origin},3.,$)"));
    let replica = step.add(format!("CURVE_REPLICA('',{conic},{operator})"));
    let arc = step.trimmed(&replica, 0.0, 2.0, true);
    assert_traces(&clean(step.read_part(&arc)).scene.curves[0], |t| 3.0 * circle(-t) + 4.0 * DVec3::Z, 0.0, 2.0);
}

#[test]
fn many_edges_share_one_long_curve() {
    let mut step = Step::default();
    let corners: Vec<[f64; 3]> = (0..=10_000).map(|i| [f64::from(i), f64::from(i % 2), 0.0]).collect();
    let path = step.polyline(&corners);
    let edges: Vec<_> = corners.windows(2).map(|pair| step.edge(&path, pair[0].into(), pair[1].into(), true)).collect();
    let curves = clean(step.read_part(&edges.join(","))).scene.curves;
    assert_eq!(curves.len(), 10_000);
    curves.iter().zip(corners.windows(2)).for_each(|(curve, pair)| assert_ends(curve, pair[0], pair[1]));
}

#[test]
fn faces_without_edges_show_their_seams_and_polygons_close() {
    let mut step = Step::default();
    let (corners, vertex) = (step.points(&ZIGZAG[..3]), step.add("VERTEX_POINT('',#11)"));
    let loops =
        [format!("VERTEX_LOOP('',{vertex})"), format!("POLY_LOOP('',({corners}))")].map(|record| step.add(record));
    let [pole, triangle] = loops.map(|inner| step.add(format!("FACE_BOUND('',{inner},.T.)")));
    let surfaces = ["SPHERICAL_SURFACE('',#12,2.)", "TOROIDAL_SURFACE('',#12,5.,1.)", "PLANE('',#12)"];
    let faces =
        surfaces.map(|surface| step.add(surface)).map(|on| step.add(format!("ADVANCED_FACE('',({pole}),{on},.T.)")));
    let facet = step.add(format!("FACE('',({triangle}))"));
    let import = step.read_part(&format!("{},{facet}", faces.join(","))).unwrap();
    let curves = &import.scene.curves;
    assert_traces(&curves[0], |t| 2.0 * dvec3(t.cos(), 0.0, t.sin()), -FRAC_PI_2, FRAC_PI_2);
    assert_traces(&curves[1], |t| 6.0 * circle(t), 0.0, TAU);
    assert_traces(&curves[2], |t| dvec3(5.0 + t.cos(), 0.0, t.sin()), 0.0, TAU);
    assert_eq!(curves[3].spline().points(), [0, 1, 2, 0].map(|i| DVec3::from(ZIGZAG[i])));
    assert_eq!(skipped(&import), [("face without edges", 1)]);
}

#[test]
fn a_curve_style_colours_the_members_of_a_set() {
    let mut step = Step::default();
    let (inside, outside) = (step.polyline(&ZIGZAG), step.polyline(&ZIGZAG));
    let set = step.add(format!("GEOMETRIC_CURVE_SET('',({inside}))"));
    let color = step.add("COLOUR_RGB('',1.,0.4,0.)");
    let style = step.add(format!("CURVE_STYLE('',$,POSITIVE_LENGTH_MEASURE(0.1),{color})"));
    let assignment = step.add(format!("PRESENTATION_STYLE_ASSIGNMENT(({style}))"));
    step.add(format!("STYLED_ITEM('',({assignment}),{set})"));
    let curves = clean(step.read_part(&format!("{set},{outside}"))).scene.curves;
    assert_eq!([curves[0].style.color, curves[1].style.color], [Some(Color::rgb(255, 102, 0)), None]);
}

#[test]
fn a_damaged_curve_is_named_and_the_rest_is_kept() {
    for (record, expected) in [
        ("CIRCLE('',#12,0.)", "entity 100: the size of a circle"),
        ("CIRCLE('',#12,'wide')", "entity 100: CIRCLE needs a finite number where it has a string"),
        ("CIRCLE('',#12,1.E999)", "needs a finite number"),
        ("CIRCLE('',#12)", "too few attributes"),
        ("CIRCLE('',#77,1.)", "entity 100: it refers to #77, which is not in the file"),
        ("CIRCLE('',#11,1.)", "entity 11: expected AXIS2_PLACEMENT_3D, but it is CARTESIAN_POINT"),
        ("QUASI_UNIFORM_CURVE('',4000000000,(#11,#11),$,$,$)", "degree 4000000000 is outside the limit"),
        ("B_SPLINE_CURVE_WITH_KNOTS('',1,(#11,#11),$,$,$,(2,99999999999),(0.,1.),$)", "add up to 100000000001"),
        ("B_SPLINE_CURVE_WITH_KNOTS('',1,(#11,#11),$,$,$,(2,2),(1.,0.),$)", "is below knot"),
        ("GEOMETRIC_SET('',(#77))", "it refers to #77"),
    ] {
        let mut step = Step::default();
        let (bad, good) = (step.add(record), step.polyline(&ZIGZAG));
        let import = step.read_part(&format!("{bad},{good}")).unwrap();
        assert_eq!(import.scene.curves.len(), 1);
        assert_warned(&import, expected);
    }
}

#[test]
fn what_is_not_drawn_is_counted() {
    let mut step = Step::default();
    let path = step.polyline(&ZIGZAG);
    let offset = step.add(format!("OFFSET_CURVE_3D('',{path},1.,.F.,$)"));
    let astray = step.edge(&path, DVec3::ZERO, DVec3::splat(50.0), true);
    step.edge(&path, DVec3::ZERO, ZIGZAG[1].into(), true);
    step.add(format!("ANNOTATION_CURVE_OCCURRENCE('',(),{path})"));
    let import = step.read_part(&format!("{path},{offset},{astray},#11")).unwrap();
    let kinds = ["CARTESIAN_POINT", "OFFSET_CURVE_3D", "annotation", "edge outside any part", "invalid EDGE_CURVE"];
    assert_eq!(skipped(&import), kinds.map(|kind| (kind, 1)));
    assert_warned(&import, "away from its curve");
}
