//! Coverage against the true outline.

use loftline::FlattenOptions;
use loftline::glam::{DVec2, dvec3};
use loftline::scene::{Cap, Color, Join, Style, Width};
use loftline::spline::BSpline;

use crate::curves::{Random, flat};
use crate::frame::{SIZE, line, on_every_backend, pinhole, snapping_slack, unit_view, window};
use crate::outline::{Outline, stretch, trace};

const HALF: Color = Color([32, 96, 192, 128]);
const HALF_OPACITY: f64 = 128.0 / 255.0;
const CORNERS: [[f64; 2]; 6] = [[15.3, 20.0], [60.0, 25.4], [65.0, 75.0], [100.5, 45.0], [112.0, 100.0], [30.0, 112.0]];

pub fn pixels(width: f64) -> Style {
    Style::default().with_width(Width::Pixels(width))
}

pub fn wave() -> BSpline {
    BSpline::clamped(3, flat(&[[12.0, 90.0], [32.0, 30.0], [52.0, 95.0], [78.0, 35.0], [98.0, 90.0], [116.0, 40.0]]))
        .unwrap()
}

fn path(points: &[[f64; 2]]) -> Vec<DVec2> {
    points.iter().map(|&point| point.into()).collect()
}

#[test]
fn smooth_curves_at_every_width() {
    for width in [1.0, 1.5, 4.0, 8.0] {
        let outline = Outline::round(&trace(&wave()), width);
        on_every_backend(|host| {
            outline.assert_drawn(&host.draw(&[(&wave(), &pixels(width))], &unit_view()), 1.0, "opaque");
            outline.assert_drawn(
                &host.draw(&[(&wave(), &pixels(width).with_color(HALF))], &unit_view()),
                HALF_OPACITY,
                "translucent",
            );
        });
    }
}

#[test]
fn every_cap_and_join_blends_once() {
    let closed = [[20.2, 20.0], [108.0, 30.5], [64.0, 60.0], [100.0, 110.3], [25.0, 100.0], [20.2, 20.0]];
    let spike = [[10.0, 60.0], [100.3, 64.0], [10.0, 100.0]];
    for corners in [&CORNERS[..], &closed, &spike] {
        for (cap, join) in [(Cap::Butt, Join::Miter), (Cap::Square, Join::Bevel), (Cap::Round, Join::Round)] {
            let (spline, mut outline) = (BSpline::polyline(flat(corners), false).unwrap(), Outline::new());
            outline.stroke(&path(corners), 10.0, cap, join);
            let style = pixels(10.0).with_cap(cap).with_join(join).with_color(HALF);
            on_every_backend(|host| {
                outline.assert_drawn(
                    &host.draw(&[(&spline, &style)], &unit_view()),
                    HALF_OPACITY,
                    &format!("{cap:?} {join:?} {corners:?}"),
                )
            });
        }
    }
}

#[test]
fn plain_strokes_are_round_at_every_angle() {
    // Turns from a few degrees to a full reversal, to the left and to the right.
    for turn in [0.2, -0.7, 1.2, -1.6, 2.2, -2.9, std::f64::consts::PI] {
        let corner = DVec2::new(64.3, 63.8);
        let path =
            [corner - DVec2::new(45.0, 9.0), corner, corner + DVec2::from_angle(turn).rotate(DVec2::new(30.0, 6.0))];
        let spline = BSpline::polyline(path.map(|point| point.extend(0.0)).to_vec(), false).unwrap();
        for width in [1.5, 14.0] {
            let outline = Outline::round(&path, width);
            on_every_backend(|host| {
                let image = host.draw(&[(&spline, &pixels(width))], &unit_view());
                // Retracing is a self-crossing all along, and so blends its fringes twice.
                if turn.abs() < 3.0 {
                    outline.assert_drawn(&image, 1.0, &format!("turn {turn}, width {width}"));
                }
                assert!((image.ink() - outline.area()).abs() < 15.0, "turn {turn}, width {width}");
            });
        }
    }
}

#[test]
fn a_cusp_is_round_whatever_the_join() {
    let cusp = BSpline::bezier(flat(&[[14.0, 14.0], [114.0, 114.0], [14.0, 114.0], [114.0, 14.0]])).unwrap();
    let outline = Outline::round(&trace(&cusp), 16.0);
    on_every_backend(|host| {
        for join in [Join::Round, Join::Miter] {
            let image = host.draw(&[(&cusp, &pixels(16.0).with_join(join))], &unit_view());
            // The tip is at (64, 89). Nothing is missing from its disc, and nothing spikes out of it.
            assert!(
                image.alpha(63, 95) > 0.99
                    && image.alpha(58, 92) > 0.99
                    && (99..SIZE).all(|y| image.alpha(63, y) == 0.0)
            );
            assert!((image.ink() / outline.area() - 1.0).abs() < 0.01, "{join:?}");
        }
    });
}

#[test]
fn a_stroke_wider_than_its_lines_are_long_has_no_spikes_or_holes() {
    let mut random = Random(1);
    for _ in 0..6 {
        let points: Vec<_> =
            random.walk(3, dvec3(5.0, 5.0, 0.0)).into_iter().map(|point| point + dvec3(64.0, 64.0, 0.0)).collect();
        let outline = Outline::round(&points.iter().map(|point| point.truncate()).collect::<Vec<_>>(), 70.0);
        let spline = BSpline::polyline(points, false).unwrap();
        on_every_backend(|host| {
            outline.assert_drawn(&host.draw(&[(&spline, &pixels(70.0))], &unit_view()), 1.0, "wide")
        });
    }
}

#[test]
fn stubs_repeated_points_and_seams_leave_no_dots() {
    let stubs = wave().insert_knots(&[0.6, 0.601, 1.0001, 1.5, 1.5005, 1.501, 2.41, 2.42]).unwrap();
    let repeated =
        BSpline::polyline(flat(&[CORNERS[0], CORNERS[0], CORNERS[1], CORNERS[1], CORNERS[2], CORNERS[2]]), false)
            .unwrap();
    let ring = BSpline::circle(dvec3(64.0, 64.0, 0.0), 40.0).unwrap();
    let outlines = [trace(&stubs), path(&CORNERS[..3]), trace(&ring)].map(|path| Outline::round(&path, 8.0));
    on_every_backend(|host| {
        for (spline, outline) in [&stubs, &repeated, &ring].into_iter().zip(&outlines) {
            outline.assert_drawn(
                &host.draw(&[(spline, &pixels(8.0).with_color(HALF))], &unit_view()),
                HALF_OPACITY,
                "joints",
            );
        }
    });
}

#[test]
fn hairlines_keep_their_ink_however_short_the_lines() {
    let ring = BSpline::circle(dvec3(64.0, 64.0, 0.0), 50.0).unwrap();
    on_every_backend(|host| {
        for (width, max_length) in [(0.1, None), (0.5, None), (0.5, Some(0.01))] {
            let settings = unit_view().with_flatten(FlattenOptions::new(0.05).with_max_length(max_length));
            let share = host.draw(&[(&ring, &pixels(width))], &settings).ink() / (std::f64::consts::TAU * 50.0 * width);
            assert!((share - 1.0).abs() < 0.05, "width {width} has {share} of its ink");
        }
    });
}

#[test]
fn a_point_is_a_dot() {
    let (dot, center) = (line([40.3, 50.0, 0.0], [40.3, 50.0, 0.0]), DVec2::new(40.3, 50.0));
    on_every_backend(|host| {
        Outline::round(&[center, center], 9.0).assert_drawn(
            &host.draw(&[(&dot, &pixels(9.0))], &unit_view()),
            1.0,
            "round",
        );
        assert!((host.draw(&[(&dot, &pixels(9.0).with_cap(Cap::Square))], &unit_view()).ink() - 81.0).abs() < 0.5);
    });
}

#[test]
fn dashes_follow_the_arc_length_across_segments() {
    let (spline, path) = (wave(), trace(&wave()));
    // The thinner width is drawn as a strip, and the other in a sheet.
    for (cap, width) in [Cap::Butt, Cap::Round, Cap::Square].into_iter().flat_map(|cap| [(cap, 2.0), (cap, 3.0)]) {
        let mut outline = Outline::new();
        for (from, to) in (0..12)
            .flat_map(|i| [(0.0, 11.0), (18.0, 20.0)].map(|(a, b)| (a + 27.0 * f64::from(i), b + 27.0 * f64::from(i))))
        {
            let dash = stretch(&path, from, to);
            if !dash.is_empty() {
                outline.stroke(&dash, width, cap, Join::Round);
            }
        }
        let style = pixels(width).with_cap(cap).with_dash([11.0, 7.0, 2.0, 7.0]);
        on_every_backend(|host| {
            outline.assert_drawn(
                &host.draw(&[(&spline, &style)], &unit_view()),
                1.0,
                &format!("{cap:?} dashes, {width} wide"),
            )
        });
    }
}

#[test]
fn a_dash_of_no_length_shows_only_its_caps() {
    let stroke = line([4.3, 64.0, 0.0], [100.0, 64.0, 0.0]);
    on_every_backend(|host| {
        for (cap, area) in [(Cap::Butt, 0.0), (Cap::Square, 36.0), (Cap::Round, 9.0 * std::f64::consts::PI)] {
            let ink = host.draw(&[(&stroke, &pixels(6.0).with_cap(cap).with_dash([0.0, 20.0]))], &unit_view()).ink();
            assert!((ink - 5.0 * area).abs() <= 0.1 * area, "{cap:?}: {ink}");
        }
    });
}

#[test]
fn a_stroke_blends_once_however_it_overlaps_itself() {
    let cusp = BSpline::bezier(flat(&[[24.0, 24.0], [104.0, 104.0], [24.0, 104.0], [104.0, 24.0]])).unwrap();
    let knot = BSpline::bezier(flat(&[[20.0, 30.0], [190.0, 130.0], [-60.0, 130.0], [108.0, 30.0]])).unwrap();
    let arch = BSpline::bezier(flat(&[[44.0, 20.0], [64.0, 140.0], [84.0, 20.0]])).unwrap();
    let retraced = BSpline::polyline(flat(&[[20.0, 60.0], [100.0, 70.0], [40.0, 62.5]]), false).unwrap();
    for (index, spline) in [cusp, knot, arch, retraced].iter().enumerate() {
        for width in [2.0, 22.0] {
            let outline = Outline::round(&trace(spline), width);
            on_every_backend(|host| {
                let image = host.draw(&[(spline, &pixels(width).with_color(HALF))], &unit_view());
                // The greatest of two coverages falls short of their union in the crotch of a thin crossing.
                assert!((0..SIZE * SIZE).all(|at| image.0[at][3] <= 128), "curve {index}, width {width}");
                assert!(
                    (image.ink() / HALF_OPACITY / outline.area() - 1.0).abs() < 0.02,
                    "curve {index}, width {width}"
                );
                if width > 2.0 {
                    outline.assert_drawn(&image, HALF_OPACITY, &format!("curve {index}"));
                }
            });
        }
    }
}

#[test]
fn each_dash_is_the_stroke_of_its_own_piece_also_at_corners_and_seams() {
    let square = [[24.25, 24.5], [104.25, 24.5], [104.25, 104.5], [24.25, 104.5], [24.25, 24.5]];
    let (spline, twice) = (BSpline::polyline(flat(&square), false).unwrap(), path(&[&square[..4], &square].concat()));
    // Dashes that start on corners, that end on them, and that run round them and over the seam.
    for offset in [0.0, 14.0, 7.0] {
        for (cap, join) in [(Cap::Butt, Join::Miter), (Cap::Round, Join::Bevel), (Cap::Square, Join::Round)] {
            let mut outline = Outline::new();
            for start in (1..9).map(|dash| 40.0 * f64::from(dash) - offset) {
                outline.stroke(&stretch(&twice, start, start + 14.0), 12.0, cap, join);
            }
            let style = pixels(12.0).with_cap(cap).with_join(join).with_dash([14.0, 26.0]).with_color(HALF);
            on_every_backend(|host| {
                let image = host.draw(&[(&spline, &style.clone().with_dash_offset(offset))], &unit_view());
                outline.assert_drawn(&image, HALF_OPACITY, &format!("{cap:?} {join:?} from {offset}"));
            });
        }
    }
}

#[test]
fn thin_dashes_look_alike_in_a_strip_and_in_a_sheet() {
    let square = [[24.25, 24.5], [104.25, 24.5], [104.25, 104.5], [24.25, 104.5]];
    let polyline = |points: &[[f64; 2]], is_closed| BSpline::polyline(flat(points), is_closed).unwrap();
    let splines = [wave(), polyline(&CORNERS, false), polyline(&square, true)];
    let patterns: [&[f64]; 4] = [&[14.0, 26.0], &[0.0, 5.0], &[7.0, 4.0, 0.5, 4.0], &[0.4, 0.7]];
    let ends = [(Cap::Butt, Join::Miter), (Cap::Round, Join::Round), (Cap::Square, Join::Bevel)];
    on_every_backend(|host| {
        for (index, spline) in splines.iter().enumerate() {
            for (pattern, (cap, join)) in patterns.into_iter().flat_map(|pattern| ends.map(|ends| (pattern, ends))) {
                for (width, offset) in [(0.6, 0.0), (1.0, 14.0), (2.0, 3.3)] {
                    let style = pixels(width).with_cap(cap).with_join(join).with_dash(pattern).with_dash_offset(offset);
                    // The least translucency sends a stroke to a sheet.
                    let [strip, sheet] = [255, 254].map(|alpha| {
                        host.draw(&[(spline, &style.clone().with_color(Color([255, 255, 255, alpha])))], &unit_view())
                    });
                    let errors = strip.0.iter().zip(&sheet.0).map(|(a, b)| a[3].abs_diff(b[3]));
                    let what = format!("curve {index}, {pattern:?} from {offset}, {cap:?}, {width} wide");
                    let wrong = errors.clone().filter(|&error| error > 64).count();
                    assert!(wrong <= 4, "{what}: {wrong} pixels differ");
                    let total = errors.map(f64::from).sum::<f64>() / 255.0;
                    let most = 0.03 * snapping_slack(&host.gpu) * sheet.ink() + 1.0;
                    assert!(total <= most, "{what}: off by {total} of {}", sheet.ink());
                }
            }
        }
    });
}

#[test]
fn a_taper_is_the_union_of_its_discs_through_a_small_loop() {
    let knot = BSpline::bezier(flat(&[[20.0, 30.0], [124.0, 110.0], [4.0, 110.0], [108.0, 30.0]])).unwrap();
    let (mut outline, points) = (Outline::new(), trace(&knot));
    (0..).zip(&points).for_each(|(step, &at)| outline.capsule(at, at, 2.0 + 14.0 * f64::from(step) / 400.0));
    on_every_backend(|host| {
        outline.assert_drawn(&host.draw(&[(&knot, &pixels(4.0).with_taper([1.0, 8.0]))], &unit_view()), 1.0, "taper");
    });
}

#[test]
fn a_closed_curve_starts_in_its_first_colour() {
    let square = BSpline::polyline(flat(&[[14.0, 14.0], [114.0, 14.0], [114.0, 114.0], [14.0, 114.0]]), true).unwrap();
    on_every_backend(|host| {
        for alpha in [255, 254] {
            let style = pixels(8.0).with_gradient([Color([0, 0, 0, alpha]), Color([200, 0, 0, alpha])]);
            let image = host.draw(&[(&square, &style)], &unit_view());
            assert!(image.at(34, 14)[0].abs_diff(10) <= 1 && image.at(14, 34)[0].abs_diff(190) <= 2, "alpha {alpha}");
        }
    });
}

#[test]
fn dashes_in_model_units_are_foreshortened_within_a_line() {
    on_every_backend(|host| {
        for width in [2.0, 4.0] {
            let style = pixels(width).with_cap(Cap::Butt).with_dash([1.0, 1.0]).with_model_dashes(true);
            // The dashes reach from 1 to 2 and from 3 to 4 in front of the eye, and so from 64 / 1 to 64 / 2 and so on.
            let image = host.draw(&[(&line([0.9, 0.0, -1.0], [0.9, 0.0, -4.0]), &style)], &pinhole(0.5));
            let inked = Vec::from_iter((64..SIZE).filter(|&x| image.alpha(x, 64) > 0.5).map(|x| x - 64));
            assert_eq!(inked, Vec::from_iter((14..19).chain(29..58)), "{width} wide");
        }
    });
}

#[test]
fn a_least_width_keeps_hairlines_in_sight() {
    let stroke = line([0.0, 64.5, 0.0], [128.0, 64.5, 0.0]);
    on_every_backend(|host| {
        for (width, ink) in [(0.01, 0.75), (2.0, 2.0), (0.0, 0.0)] {
            let image = host.draw(&[(&stroke, &pixels(width))], &unit_view().with_least_width(0.75));
            assert!((image.ink() / 128.0 - ink).abs() < 0.01, "width {width}");
        }
    });
}

#[test]
fn a_pattern_finer_than_pixels_is_an_even_tone() {
    let style = pixels(4.0).with_cap(Cap::Butt).with_dash([0.1, 0.3]);
    on_every_backend(|host| {
        let image = host.draw(&[(&line([0.0, 64.0, 0.0], [128.0, 64.0, 0.0]), &style)], &unit_view());
        assert!((2..126).all(|x| (image.alpha(x, 64) - 0.25).abs() < 0.01));
    });
}

#[test]
fn model_widths_and_dashes_grow_with_the_zoom_and_pixel_ones_with_the_screen() {
    let stroke = line([0.0, 0.0, 0.0], [1000.0, 0.0, 0.0]);
    let dashed = |width| Style::default().with_width(width).with_cap(Cap::Butt).with_dash([4.0, 12.0]);
    on_every_backend(|host| {
        let magnified = host.draw(&[(&stroke, &dashed(Width::Model(3.0)))], &window(DVec2::new(32.0, 0.0), 0.5));
        let dense = host
            .draw(&[(&stroke, &dashed(Width::Pixels(3.0)))], &window(DVec2::new(64.0, 0.0), 1.0).with_pixel_scale(2.0));
        let line_type = dashed(Width::Pixels(6.0)).with_model_dashes(true);
        let mixed = host.draw(&[(&stroke, &line_type)], &window(DVec2::new(32.0, 0.0), 0.5));
        for image in [magnified, dense, mixed] {
            assert!(
                (image.ink() - 4.0 * 8.0 * 6.0).abs() < 1.0 && image.alpha(36, 66) > 0.99 && image.alpha(42, 64) == 0.0
            );
        }
    });
}

#[test]
fn colour_and_width_pass_through_their_stops() {
    let stops = [Color::rgb(255, 0, 0), Color::rgb(0, 255, 0), Color::rgb(0, 0, 255)];
    let style = pixels(10.0).with_cap(Cap::Butt).with_gradient(stops).with_taper([0.2, 3.0, 1.0]);
    let stroke = line([14.5, 64.0, 0.0], [114.5, 64.0, 0.0]);
    on_every_backend(|host| {
        let image = host.draw(&[(&stroke, &style)], &unit_view());
        for (x, color, width) in [(39, [128, 128, 0], 16.0), (64, [0, 255, 0], 30.0), (89, [0, 128, 128], 20.0)] {
            assert!(
                image.at(x, 64).iter().zip(color).all(|(&got, wanted)| got.abs_diff(wanted) <= 2),
                "{:?} at {x}",
                image.at(x, 64)
            );
            assert!(((0..SIZE).map(|y| image.alpha(x, y)).sum::<f64>() - width).abs() < 0.1, "the width at {x}");
        }
    });
}
