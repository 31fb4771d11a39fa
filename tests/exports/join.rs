use loftline::formats::PolylineFormat::Csv;
use loftline::glam::{DVec2, dvec3};
use loftline::scene::{Color, Curve, Style};
use loftline::spline::BSpline;

use super::{TOLERANCE, circle, csv_rows, flattened, line, on_layer, options, scene, text, write};

/// How many polylines result, how many of them are closed, and how many lines they have.
fn joined(curves: impl IntoIterator<Item = Curve>, distance: f64) -> [usize; 3] {
    let written = write(Csv, &scene(None, curves), &options().with_join(distance)).1;
    [written.polylines, written.closed, written.lines]
}

/// The sides of a regular polygon, out of order, every third one reversed, each stopping short by a share of itself.
fn scattered_polygon(sides: usize, shortfall: f64) -> Vec<Curve> {
    let corner = |i: usize| DVec2::from_angle((i % sides) as f64 / sides as f64 * std::f64::consts::TAU) * 1000.0;
    let side = |i: usize| {
        let (start, end) = (corner(i).into(), (corner(i + 1) + (corner(i) - corner(i + 1)) * shortfall).into());
        if i.is_multiple_of(3) { line(end, start) } else { line(start, end) }
    };
    (0..sides).map(|i| side(i * 7919 % sides)).collect()
}

#[test]
fn scattered_pieces_close_into_one_contour() {
    assert_eq!(joined(scattered_polygon(1000, 0.0), 0.0), [1, 1, 1000]);
    assert_eq!(joined(scattered_polygon(1000, 1e-9), 0.1), [1, 1, 1000]);
    assert_eq!(joined(scattered_polygon(1000, 0.0).into_iter().skip(1), 0.1), [1, 0, 999]);
}

#[test]
fn gaps_are_bridged_up_to_the_distance_and_a_generous_one_skips_nothing() {
    assert_eq!(joined(scattered_polygon(1000, 0.1), 0.62), [1000, 0, 1000]);
    assert_eq!(joined(scattered_polygon(1000, 0.1), 0.63), [1, 1, 2000]);
    assert_eq!(joined(scattered_polygon(1000, 0.1), 1e300), [1, 1, 2000]);
}

#[test]
fn a_bridge_keeps_to_the_maximum_length() {
    // Three sides of 1, with gaps of 3 and 4.5 between them.
    let scene = scene(None, [0.0, 4.0, 9.5].map(|x| line([x, 0.0], [x + 1.0, 0.0])));
    let rows = csv_rows(&text(Csv, &scene, &options().with_join(20.0).with_max_length(Some(2.0))));
    let lengths: Vec<f64> = rows.array_windows().map(|[from, to]| (to[3] - from[3]).abs()).collect();
    assert_eq!(lengths.len(), 3 + 2 + 3);
    assert!(lengths.iter().all(|&length| length <= 2.0) && (lengths.iter().sum::<f64>() - 10.5).abs() < 1e-12);

    let polylines = flattened(&scene);
    let too_fine = options().with_join(20.0).with_max_length(Some(1e-8));
    let refusal = loftline::formats::write_polylines(Csv, &scene, &polylines, &too_fine, &mut Vec::new()).unwrap_err();
    assert!(refusal.to_string().contains("limit of 50000000 vertices"), "{refusal}");
}

#[test]
fn every_joined_vertex_names_its_own_curve_and_parameter() {
    let scene = scene(None, scattered_polygon(12, 0.01));
    let rows = csv_rows(&text(Csv, &scene, &options().with_join(10.0)));
    assert_eq!(rows.len(), 25);
    for row in rows {
        let point = scene.curves[row[1] as usize].spline().eval(row[2]).unwrap();
        assert!(row[0] == 0.0 && point.distance(dvec3(row[3], row[4], row[5])) < TOLERANCE / 100.0);
    }
}

#[test]
fn layers_colours_and_closed_curves_stay_apart() {
    let (first, second) = (line([0.0, 0.0], [1.0, 0.0]), line([1.0, 0.0], [1.0, 1.0]));
    let red = Style::default().with_color(Color::rgb(255, 0, 0));
    assert_eq!(joined([first.clone(), second.clone()], 0.1), [1, 0, 2]);
    assert_eq!(joined([first.clone(), on_layer(second.clone(), "engrave")], 0.1), [2, 0, 2]);
    assert_eq!(joined([first.clone(), second.with_style(red)], 0.1), [2, 0, 2]);
    assert_eq!(joined([first.clone(), circle(1.0)], 0.1)[..2], [2, 1]);
    assert_eq!(joined([first], 5.0), [1, 0, 1]);
}

#[test]
fn a_contour_drawn_in_order_closes_despite_a_branch() {
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0], [-1.0, -1.0]];
    assert_eq!(joined(corners.array_windows().map(|&[start, end]| line(start, end)), 0.1), [2, 1, 4]);
}

fn polyline(points: &[[f64; 2]]) -> Curve {
    BSpline::polyline(points.iter().map(|&[x, y]| dvec3(x, y, 0.0)).collect(), false).unwrap().into()
}

#[test]
fn a_short_piece_joins_its_neighbours_before_itself() {
    let (left, right) = (line([-10.0, 0.0], [0.0, 0.0]), line([0.17, 0.0], [10.0, 0.0]));
    let arch = polyline(&[[0.06, 0.0], [0.085, 0.01], [0.11, 0.0]]);
    let hook = polyline(&[[0.075, 0.0], [0.075, 0.03], [0.095, 0.03], [0.095, 0.0]]);
    let halves = [line([0.07, 0.0], [0.08, 0.0]), line([0.09, 0.0], [0.1, 0.0])];
    for middle in [&[arch][..], std::slice::from_ref(&hook), &halves] {
        assert_eq!(joined([middle, &[left.clone(), right.clone()]].concat(), 0.1)[..2], [1, 0]);
    }
    assert_eq!(joined([hook], 0.1), [1, 1, 4]);
}

#[test]
fn only_a_path_that_comes_round_is_closed() {
    assert_eq!(joined([polyline(&[[0.0, 0.0], [0.2, 0.01], [0.4, 0.0]])], 0.5), [1, 0, 2]);
    assert_eq!(joined([line([0.0, 0.0], [0.1, 0.0]), line([0.1, 0.0], [0.2, 0.1])], 0.5), [1, 0, 2]);
    let square = |x: f64| polyline(&[[x, 0.1], [x, 1.0], [x + 1.0, 1.0], [x + 1.0, 0.0], [x, 0.0]]);
    assert_eq!(joined([square(0.0), square(2.0)], 1e9), [2, 2, 10]);
}

#[test]
fn a_hub_of_many_ends_loses_no_line() {
    let spokes = (0..60_000).map(|i| line([0.0, 0.0], [f64::from(i), 100.0]));
    assert_eq!(joined(spokes, 0.1), [30_000, 0, 60_000]);
}
