//! Joining, overlaps, inside first and travel.

use super::*;

/// The place in the job of the cut that is nearest to `point`.
fn place_of(job: &Job, point: [f64; 2]) -> usize {
    let distances = machine::run(job).into_iter().map(|cut| farthest(&[vec![point.into(); 2]], &[cut.points]));
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
}

#[test]
fn pieces_that_meet_are_one_contour_unless_their_layers_differ() {
    let sides = |gap: f64| {
        [
            [[0.0, gap], [0.0, 9.0]],
            [[20.0, 0.0], [gap, 0.0]],
            [[gap, 9.0], [20.0, 9.0]],
            [[20.0, gap], [20.0, 9.0 - gap]],
        ]
        .map(|ends| polyline(&ends))
    };
    for gap in [0.0, 0.001, 0.012] {
        let job = plan(&scene(sides(gap)));
        assert_cuts(&job, &[rectangle([0.0, 0.0], [20.0, 9.0])]);
        assert!(job.cuts[0].path.is_closed());
    }
    assert_eq!(plan(&scene(sides(0.3))).cuts.len(), 4);
    assert_eq!(Job::plan(&scene(sides(0.3)), &in_place(|options| options.join = Some(0.5))).unwrap().cuts.len(), 1);
    assert_eq!(
        plan(&scene(sides(0.0).into_iter().zip(["A", "A", "B", "B"]).map(|(side, layer)| on_layer(side, layer))))
            .cuts
            .len(),
        2
    );
}

#[test]
fn closing_adds_a_line_to_what_is_open_and_bent() {
    let drawing = scene([polyline(&[[9.0, 1.0], [0.0, 0.0], [9.0, -1.0]]), polyline(&[[0.0, 5.0], [9.0, 5.0]])]);
    let job = Job::plan(&drawing, &in_place(|options| options.closes_contours = true)).unwrap();
    assert_cuts(&job, &[polyline(&[[9.0, 1.0], [0.0, 0.0], [9.0, -1.0], [9.0, 1.0]]), drawing.curves[1].clone()]);
}

#[test]
fn what_is_drawn_twice_is_cut_once_in_either_direction_and_in_part() {
    let wave: Curve = BSpline::clamped(3, space(&[[0.0, 50.0], [9.0, 70.0], [20.0, 30.0], [30.0, 60.0], [50.0, 50.0]]))
        .unwrap()
        .into();
    let singles = [
        wave.clone(),
        circle([80.0, 0.0], 9.0),
        polyline(&[[0.0, 20.0], [30.0, 35.0]]),
        rectangle([0.0, 0.0], [9.0, 9.0]),
    ];
    let reversed = singles.iter().map(|curve| curve.spline().reversed().into());
    let parts = [
        BSpline::arc(DVec3::X * 80.0, 9.0, 0.3, 4.0).unwrap().into(),
        polyline(&[[8.0, 24.0], [20.0, 30.0]]),
        polyline(&[[2.0, 9.0], [9.0, 9.0]]),
    ];
    let job = plan(&scene(parts.into_iter().chain(reversed).chain(singles.clone())));
    assert_cuts(&job, &singles);
    assert!(job.overlap_length > job.cut_length());
    assert_eq!(plan(&scene([wave.clone(), on_layer(wave, "other")])).cuts.len(), 2);
}

#[test]
fn contours_that_only_touch_stay_whole() {
    let drawing = scene([circle([0.0, 0.0], 20.0), circle([1.0, 0.0], 19.0), rectangle([-20.0, -20.0], [20.0, 20.0])]);
    let job = plan(&drawing);
    assert_cuts(&job, &drawing.curves);
    assert!(job.cuts.iter().all(|cut| cut.path.is_closed()));
}

#[test]
fn every_ring_is_cut_before_those_around_it_however_many_there_are() {
    for count in [5, 1100] {
        let job = plan(&scene((0..count).map(|index| circle([0.0, 0.0], f64::from(1 + index * 7 % count)))));
        let radii = job.cuts.iter().map(|cut| cut.path.circle().unwrap().1.round() as i32);
        assert!(radii.eq(1..=count));
    }
}

#[test]
fn a_hole_goes_before_a_part_that_shares_an_edge_or_has_a_tail() {
    let holes = [circle([15.0, 15.0], 2.0), circle([55.0, 15.0], 2.0)];
    let job = plan(&scene(
        [rectangle([0.0, 0.0], [30.0, 20.0]), rectangle([30.0, 0.0], [60.0, 20.0])].into_iter().chain(holes.clone()),
    ));
    assert!((job.overlap_length - 20.0).abs() < 1e-9);
    assert!(
        place_of(&job, [15.0, 17.0]) < place_of(&job, [0.0, 9.0])
            && place_of(&job, [55.0, 17.0]) < place_of(&job, [60.0, 9.0])
    );
    let lasso = polyline(&[[0.0, 0.0], [40.0, 0.0], [70.0, 0.0], [70.0, 30.0], [40.0, 30.0], [40.0, 0.0]]);
    assert_eq!(place_of(&plan(&scene([lasso, holes[1].clone()])), [55.0, 17.0]), 0);
}

#[test]
fn crossing_parts_with_holes_all_wait_for_them() {
    let mut random = random(3);
    let circles: Vec<Curve> =
        (0..300).map(|_| circle([100.0 * random(), 100.0 * random()], 0.5 + 20.0 * random().powi(4))).collect();
    let cut: Vec<(DVec2, f64)> = plan(&scene(circles)).cuts.iter().filter_map(|cut| cut.path.circle()).collect();
    let is_inside =
        |inner: &(DVec2, f64), outer: &(DVec2, f64)| inner.0.distance(outer.0) + inner.1 < outer.1 - 2.0 * TOLERANCE;
    assert!(cut.len() == 300 && cut.iter().any(|outer| cut.iter().any(|inner| is_inside(inner, outer))));
    assert!((0..300).all(|place| cut[place..].iter().all(|later| !is_inside(later, &cut[place]))));
}

#[test]
fn travel_is_well_under_that_of_going_to_the_nearest_end() {
    let mut random = random(2);
    let mut strokes: Vec<[DVec2; 2]> = (0..600)
        .map(|_| dvec2(random(), random()) * 300.0)
        .map(|start| [start, start + dvec2(1.0, start.x % 2.0)])
        .collect();
    let drawing = scene(strokes.iter().map(|ends| polyline(&ends.map(Into::into))));
    let kept = Job::plan(&drawing, &in_place(|options| options.keeps_order = true)).unwrap();
    assert!(kept.cuts.iter().map(|cut| cut.ends()).eq(strokes.iter().copied()));

    let (mut at, mut greedy) = (DVec2::ZERO, 0.0);
    while let Some(end) = (0..2 * strokes.len())
        .min_by(|&a, &b| at.distance(strokes[a / 2][a % 2]).total_cmp(&at.distance(strokes[b / 2][b % 2])))
    {
        let stroke = strokes.swap_remove(end / 2);
        (greedy, at) = (greedy + at.distance(stroke[end % 2]), stroke[1 - end % 2]);
    }
    let job = plan(&drawing);
    let cuts = machine::run(&job);
    let travel = cuts[0].points[0].length()
        + cuts.array_windows().map(|[a, b]| a.points[a.points.len() - 1].distance(b.points[0])).sum::<f64>();
    assert!(
        cuts.len() == 600 && travel < 0.9 * greedy && (job.travel_length() - travel).abs() < 0.1,
        "{travel} for {greedy}"
    );
}
