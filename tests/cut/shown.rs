//! What goes into a job, and where.

use std::f64::consts::{FRAC_PI_2, PI};

use loftline::cut::{CutError, Omission, Section, Selector, Settings, Size};
use loftline::scene::{Role, Style, Width};

use super::*;

/// On a page of 100 by 100 mm whose y runs up from -100 to 0.
fn page(body: &str) -> Scene {
    let root = r#"xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100""#;
    read(&format!("<svg {root}>{body}</svg>"), "svg")
}

#[test]
fn hidden_layers_and_annotations_are_counted_and_cut_only_when_asked_for() {
    let mut note = circle([0.0, 50.0], 1.0);
    note.role = Role::Annotation;
    let layers = ["CUT", "OLD", "NOTES", "DEFPOINTS"].into_iter().zip(1..);
    let mut drawing =
        scene(layers.map(|(layer, x)| on_layer(circle([f64::from(x) * 10.0, 5.0], 2.0), layer)).chain([note]));
    drawing.hidden_layers.insert("OLD".to_owned());
    drawing.unplotted_layers.insert("NOTES".to_owned());
    let job = plan(&drawing);
    assert_cuts(&job, &drawing.curves[..1]);
    assert_eq!(
        job.left_out,
        [(Omission::HiddenLayer, 1), (Omission::UnplottedLayer, 2), (Omission::Annotation, 1)].into()
    );
    assert_eq!(Job::plan(&drawing, &in_place(|options| options.has_annotations = true)).unwrap().cuts.len(), 2);

    // The hidden layer stays in register with the one that shows, whose corner is at 8, 3.
    let mut options = JobOptions::default();
    options.layers.insert("OLD".to_owned());
    assert_cuts(&Job::plan(&drawing, &options).unwrap(), &[circle([12.0, 2.0], 2.0)]);
    drawing.hidden_layers.insert("CUT".to_owned());
    assert!(Job::plan(&drawing, &JobOptions::default()).unwrap_err().to_string().contains("2 on hidden layers"));
}

#[test]
fn a_line_ends_at_the_page_or_the_clip_and_what_is_unpainted_is_left() {
    let job = plan(&page(
        r##"<rect width="100%" height="100%" fill="white"/><path d="M5 5h9v9z" fill="none"/><path d="M5 30h9"/>
        <clipPath id="c"><circle cx="50" cy="50" r="10"/></clipPath>
        <g fill="none" stroke="red"><path d="M90 20h50M200 0h9"/><circle cx="0" cy="70" r="8"/><path d="M0 100h100"/>
        <path d="M30 56h40" clip-path="url(#c)"/><path d="M20 90h9" opacity="0"/></g>"##,
    ));
    let half = BSpline::arc(DVec3::Y * -70.0, 8.0, -FRAC_PI_2, PI).unwrap().into();
    let lines = [[[90.0, -20.0], [100.0, -20.0]], [[0.0, -100.0], [100.0, -100.0]], [[42.0, -56.0], [58.0, -56.0]]];
    assert_cuts(&job, &[&lines.map(|ends| polyline(&ends))[..], &[half]].concat());
    assert_eq!(job.left_out[&Omission::Clipped], 1);
}

#[test]
fn a_filled_shape_is_the_outline_that_shows() {
    let job = plan(&page(
        r##"<clipPath id="c"><circle cx="50" cy="50" r="10"/></clipPath><clipPath id="d"><circle cx="20" cy="80" r="6"/></clipPath>
        <path d="M10 10h20v9"/><rect x="90" y="10" width="50" height="9"/>
        <rect x="50" width="40" height="100" clip-path="url(#c)"/><rect y="60" width="40" height="40" clip-path="url(#d)"/>"##,
    ));
    let half = BSpline::arc(DVec3::new(50.0, -50.0, 0.0), 10.0, -FRAC_PI_2, PI).unwrap();
    let half = BSpline::join(&[half, polyline(&[[50.0, -40.0], [50.0, -60.0]]).spline().clone()]).unwrap();
    let triangle = polyline(&[[10.0, -10.0], [30.0, -10.0], [30.0, -19.0], [10.0, -10.0]]);
    assert_cuts(&job, &[triangle, rectangle([90.0, -19.0], [100.0, -10.0]), half.into(), circle([20.0, -80.0], 6.0)]);
    assert!(job.cuts.iter().all(|cut| cut.path.is_closed()));
}

#[test]
fn dashes_follow_the_true_length_and_no_joining_closes_their_gaps() {
    let style = Style::default().with_width(Width::Model(0.1)).with_dash([3.0, 0.4]).with_dash_offset(1.0);
    let wave = BSpline::clamped(3, space(&[[0.0, 0.0], [9.0, 20.0], [20.0, -20.0], [30.0, 0.0]])).unwrap();
    let (ruler, drawing) = (wave.arc_length(1e-9), scene([Curve::from(wave.clone()).with_style(style.clone())]));
    let at = |distance: f64| ruler.parameter_at(distance.clamp(0.0, ruler.total())).unwrap();
    let starts = (0..).map(|index| f64::from(index) * 3.4 - 1.0).take_while(|&start| start < ruler.total());
    let dashes: Vec<Curve> = starts.map(|start| wave.trimmed(at(start), at(start + 3.0)).unwrap().into()).collect();
    assert_cuts(&Job::plan(&drawing, &in_place(|options| options.join = Some(1.0))).unwrap(), &dashes);

    let backwards = scene([Curve::from(wave).with_style(style.clone().with_dash([-3.0, 1.0]))]);
    assert!(matches!(Job::plan(&backwards, &JobOptions::default()), Err(CutError::Style(_))));
    let endless = scene([polyline(&[[0.0, 0.0], [1e6, 0.0]]).with_style(style.with_dash([0.1, 0.1]))]);
    assert!(matches!(Job::plan(&endless, &JobOptions::default()), Err(CutError::TooMany { things: "dashes", .. })));
}

#[test]
fn a_job_is_mirrored_then_rotated_then_sized_in_millimetres() {
    let mut drawing = scene([polyline(&[[1.0, 1.0], [3.0, 1.0], [3.0, 2.0]])]);
    drawing.units = Some(Units::Inches);
    let mut options = JobOptions::default();
    assert_cuts(&Job::plan(&drawing, &options).unwrap(), &[polyline(&[[0.0, 0.0], [50.8, 0.0], [50.8, 25.4]])]);
    (options.is_mirrored, options.rotation, options.size) = (true, FRAC_PI_2, Size::Width(10.0));
    assert_cuts(&Job::plan(&drawing, &options).unwrap(), &[polyline(&[[10.0, 20.0], [10.0, 0.0], [0.0, 0.0]])]);

    // The width is that of what the page leaves.
    let mut options = JobOptions::default();
    options.size = Size::Width(40.0);
    let job = Job::plan(&page(r#"<path d="M90 20h500M90 25h5" stroke="red"/>"#), &options).unwrap();
    assert_cuts(&job, &[polyline(&[[0.0, 20.0], [40.0, 20.0]]), polyline(&[[0.0, 0.0], [20.0, 0.0]])]);
    assert_eq!(Job::plan(&scene([polyline(&[[0.0, 0.0], [0.0, 9.0]])]), &options), Err(CutError::NoWidth));
}

#[test]
fn each_setter_sets_its_own_field() {
    let (settings, holes) =
        (Settings::default().with_feed(600.0).with_power(80.0).with_passes(2), Selector::Layer("holes".into()));
    assert_eq!((settings.feed, settings.power, settings.passes), (600.0, Some(80.0), 2));
    let all = JobOptions::default;
    let expected = |change: &dyn Fn(&mut JobOptions)| {
        let mut options = all();
        change(&mut options);
        options
    };
    let pairs = [
        (all().with_tolerance(0.5), expected(&|own| own.tolerance = 0.5)),
        (all().with_arcs(false), expected(&|own| own.has_arcs = false)),
        (all().with_layers(["a"]), expected(&|own| own.layers = ["a".to_owned()].into())),
        (all().with_annotations(true), expected(&|own| own.has_annotations = true)),
        (all().with_join(0.5), expected(&|own| own.join = Some(0.5))),
        (all().with_closed_contours(true), expected(&|own| own.closes_contours = true)),
        (all().with_separate_colors(true), expected(&|own| own.separates_colors = true)),
        (all().with_kept_order(true), expected(&|own| own.keeps_order = true)),
        (all().with_mirrored(true), expected(&|own| own.is_mirrored = true)),
        (all().with_rotation(0.5), expected(&|own| own.rotation = 0.5)),
        (all().with_size(Size::Width(9.0)), expected(&|own| own.size = Size::Width(9.0))),
        (all().with_kept_position(true), expected(&|own| own.keeps_position = true)),
        (all().with_section(Section::Y(1.0)), expected(&|own| own.section = Some(Section::Y(1.0)))),
        (all().with_settings(settings), expected(&|own| own.settings = settings)),
        (all().with_override(holes.clone(), settings), expected(&|own| own.overrides.push((holes.clone(), settings)))),
    ];
    pairs.iter().for_each(|(built, expected)| assert_eq!(built, expected));
}

#[test]
fn bad_numbers_and_sizes_are_refused_and_what_is_assumed_is_said() {
    let drawing = scene([circle([0.0, 0.0], 5.0)]);
    let changes: [fn(&mut JobOptions); 4] = [
        |options| options.tolerance = f64::NAN,
        |options| options.settings.passes = 0,
        |options| options.size = Size::Scale(-1.0),
        |options| options.join = Some(-1.0),
    ];
    for change in changes {
        assert!(matches!(Job::plan(&drawing, &in_place(change)), Err(CutError::Setting { .. })));
    }
    assert!(matches!(Job::plan(&scene([circle([2e7, 0.0], 5.0)]), &in_place(|_| {})), Err(CutError::TooLarge(_))));
    let warnings = plan(&Scene::new(vec![BSpline::line(DVec3::ZERO, DVec3::ONE).unwrap().into()])).warnings;
    assert!(warnings[0].contains("no units") && warnings[1].contains("3D"));
}

#[test]
fn a_dotted_line_and_a_point_are_counted_as_left_out() {
    let dotted = polyline(&[[0.0, 5.0], [20.0, 5.0]]).with_style(Style::default().with_dash([0.0, 4.0]));
    let job = plan(&scene([dotted, polyline(&[[3.0, 3.0]; 2]), polyline(&[[0.0, 0.0], [20.0, 0.0]])]));
    assert_eq!((job.cuts.len(), job.left_out), (1, [(Omission::Speck, 2)].into()));
}
