//! Pictures without a GPU, against closed forms. `tests/gpu/backends.rs` holds them against the shaders.

use std::f64::consts::{PI, TAU};

use loftline::glam::{DAffine3, DMat4, DVec2, DVec3, UVec2, dvec2, dvec3};
use loftline::scene::{Cap, Color, Compound, Curve, Fill, FillRule, Group, Join, Region, Shading, Style, Width};
use loftline::spline::BSpline;
use loftline::surface::BSplineSurface;
use loftline::{Camera, CurveSet, FlattenOptions, GpuError, Layer, Picture, SurfaceSet, ViewSettings, draw_picture};

use crate::curves::{Random, flat};
use crate::scenes::{Figure, Kind};

const SIZE: UVec2 = UVec2::new(101, 75);
const BLACK: Color = Color::rgb(0, 0, 0);

/// A view of `size` pixels about `center`, at `pixel` units each.
fn window(center: DVec2, pixel: f64, size: UVec2) -> ViewSettings {
    let mut camera = Camera::default();
    (camera.target, camera.height) = (center.extend(0.0), pixel * f64::from(size.y));
    ViewSettings::new(camera.clip_from_model(f64::from(size.x) / f64::from(size.y), None), size)
        .with_flatten(FlattenOptions::new(0.01))
}

/// A unit is a pixel, and the origin is at the bottom left.
fn unit_view() -> ViewSettings {
    window(SIZE.as_dvec2() / 2.0, 1.0, SIZE)
}

fn draw_set(set: &mut CurveSet, settings: &ViewSettings) -> Picture {
    draw_picture(&mut [Layer::Curves(set)], settings, Color::TRANSPARENT).unwrap()
}

fn draw(curves: &[Curve], settings: &ViewSettings) -> Picture {
    draw_set(&mut CurveSet::of(curves).unwrap().0, settings)
}

/// The pixel whose bottom left corner is at `x`, `y`.
fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    picture.rgba.as_chunks().0[((picture.size.y - 1 - y) * picture.size.x + x) as usize]
}

fn alphas(picture: &Picture) -> impl Iterator<Item = f64> {
    picture.rgba.as_chunks::<4>().0.iter().map(|pixel| f64::from(pixel[3]) / 255.0)
}

#[track_caller]
fn assert_ink(picture: &Picture, expected: f64, share: f64) {
    let ink: f64 = alphas(picture).sum();
    assert!((ink / expected - 1.0).abs() <= share, "{ink} pixels of ink, and not {expected}");
}

fn polyline(points: &[[f64; 2]], is_closed: bool) -> BSpline {
    BSpline::polyline(flat(points), is_closed).unwrap()
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> BSpline {
    polyline(&[[left, bottom], [right, bottom], [right, top], [left, top]], true)
}

fn filled(spline: BSpline, color: Color) -> Curve {
    Curve::from(spline).with_fill(Fill::default().with_color(color)).with_stroked(false)
}

fn stroked(spline: BSpline, width: f64, style: Style) -> Curve {
    Curve::from(spline).with_style(style.with_width(Width::Pixels(width)))
}

/// The area of the part of a polygon that is within the unit square from `corner`.
fn area_within(polygon: &[DVec2], corner: DVec2) -> f64 {
    let mut points = Vec::from_iter(polygon.iter().map(|&point| point - corner));
    for _ in 0..4 {
        let edges = points.iter().zip(points.iter().cycle().skip(1));
        let kept = edges
            .flat_map(|(&a, &b)| [(a.x >= 0.0).then_some(a), (a.x * b.x < 0.0).then(|| a.lerp(b, a.x / (a.x - b.x)))]);
        points = kept.flatten().map(|point| dvec2(point.y, 1.0 - point.x)).collect();
    }
    points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a.perp_dot(*b)).sum::<f64>().abs() / 2.0
}

#[test]
fn a_fill_covers_each_pixel_by_its_exact_area() {
    let mut random = Random(1);
    for reach in [3.0, 30.0, 60.0, 400.0, 1e7] {
        let turns = (0..9).map(|corner| (f64::from(corner) + random.between(0.0, 0.9)) * TAU / 9.0).collect::<Vec<_>>();
        let radius = |corner: usize| if corner == 0 { 2.0 } else { reach * [1.0, 0.4][corner % 2] };
        let polygon = Vec::from_iter(
            turns.iter().enumerate().map(|(at, &turn)| dvec2(50.0, 37.0) + DVec2::from_angle(turn) * radius(at)),
        );
        let spline = BSpline::polyline(polygon.iter().map(|point| point.extend(0.0)).collect(), false).unwrap();
        let picture = draw(&[filled(spline, BLACK)], &unit_view());
        for (x, y) in (0..SIZE.x).flat_map(|x| (0..SIZE.y).map(move |y| (x, y))) {
            let (expected, seen) = (255.0 * area_within(&polygon, dvec2(x.into(), y.into())), pixel(&picture, x, y)[3]);
            assert!(
                (expected - f64::from(seen)).abs() <= 1.0,
                "within {reach}, ({x}, {y}) has {seen} and not {expected}"
            );
        }
    }
}

#[test]
fn the_rule_decides_what_two_turns_leave() {
    for (rule, area) in [(FillRule::NonZero, 2400.0), (FillRule::EvenOdd, 2000.0)] {
        let path = Compound::new(Fill::default().with_rule(rule));
        let contours = [rectangle([10.0, 10.0], [70.0, 50.0]), rectangle([20.0, 20.0], [40.0, 40.0])];
        assert_ink(
            &draw(
                &contours.map(|contour| Curve::from(contour).with_compound(path.clone()).with_stroked(false)),
                &unit_view(),
            ),
            area,
            1e-4,
        );
    }
}

#[test]
fn caps_and_joins_have_their_areas() {
    let corner = polyline(&[[20.3, 15.2], [70.3, 15.2], [70.3, 55.2]], false);
    let caps = [(Cap::Butt, 0.0), (Cap::Square, 144.0), (Cap::Round, 36.0 * PI)];
    let joins = [(Join::Miter, 36.0), (Join::Bevel, 18.0), (Join::Round, 9.0 * PI)];
    for ((cap, of_caps), (join, of_join)) in caps.into_iter().flat_map(|cap| joins.map(|join| (cap, join))) {
        let curve = stroked(corner.clone(), 12.0, Style::default().with_cap(cap).with_join(join));
        assert_ink(&draw(&[curve], &unit_view()), 90.0 * 12.0 - 36.0 + of_caps + of_join, 1e-3);
    }
    let frame = stroked(
        rectangle([20.0, 15.0], [70.0, 55.0]),
        8.0,
        Style::default().with_cap(Cap::Butt).with_join(Join::Miter),
    );
    assert_ink(&draw(&[frame], &unit_view()), 180.0 * 8.0, 1e-4);
}

#[test]
fn a_ring_has_its_ink_at_any_width_and_however_fine_its_dashes() {
    let ring = BSpline::circle(dvec3(50.0, 37.0, 0.0), 25.0).unwrap();
    for width in [0.3, 1.5, 6.0, 20.0] {
        assert_ink(&draw(&[stroked(ring.clone(), width, Style::default())], &unit_view()), TAU * 25.0 * width, 0.01);
    }
    for count in [8.0, 40.0, 1e3, 1e9] {
        let dash = [0.25, 0.75].map(|share| share * TAU * 25.0 / count);
        let curve = stroked(ring.clone(), 6.0, Style::default().with_cap(Cap::Butt).with_dash(dash));
        assert_ink(&draw(&[curve], &unit_view()), TAU * 25.0 * 6.0 / 4.0, 0.02);
    }
}

#[test]
fn a_path_of_many_chunks_blends_once_and_stays_closed_when_most_is_out_of_view() {
    let ring = |count: u32, turns: f64| {
        let point = |at: u32| {
            (dvec2(50.0, 37.0) + 25.0 * DVec2::from_angle(turns * TAU * f64::from(at) / f64::from(count))).extend(0.0)
        };
        BSpline::polyline((0..count).map(point).collect(), true).unwrap()
    };
    let veil = Style::default().with_color(BLACK.with_alpha(102));
    assert_ink(&draw(&[stroked(ring(10_000, 3.0), 10.0, veil.clone())], &unit_view()), 0.4 * TAU * 250.0, 0.01);
    let path = Compound::new(None);
    let copies = vec![stroked(ring(200, 1.0), 10.0, veil).with_compound(path); 50];
    assert_ink(&draw(&copies, &unit_view()), 0.4 * TAU * 250.0, 0.01);

    let (disc, all) = ([filled(ring(10_000, 1.0), BLACK)], f64::from(SIZE.element_product()));
    assert_ink(&draw(&disc, &window(dvec2(50.0, 37.0), 0.01, SIZE)), all, 0.0);
    assert_ink(&draw(&disc, &window(dvec2(25.0, 37.0), 1e-4, SIZE)), all / 2.0, 0.002);
}

#[test]
fn a_group_is_faded_and_clipped_as_a_whole() {
    let clip = Region::new(vec![rectangle([0.0, 0.0], [40.5, 75.0])], FillRule::NonZero);
    let group = Group::new(Some(Group::new(None, 0.5, None).unwrap()), 1.0, Some(vec![clip])).unwrap();
    let (red, blue) = (Color::rgb(255, 0, 0), Color::rgb(0, 0, 255));
    let members =
        [filled(rectangle([10.0, 10.0], [60.0, 50.0]), red), filled(rectangle([20.0, 20.0], [90.0, 70.0]), blue)];
    let picture = draw(&members.map(|curve| curve.with_group(group.clone())), &unit_view());
    assert_eq!(
        [15, 30, 40, 50].map(|x| pixel(&picture, x, 30)),
        [[255, 0, 0, 128], [0, 0, 255, 128], [0, 0, 255, 64], [0; 4]]
    );
}

#[test]
fn a_shading_has_the_colour_of_its_offset() {
    let stops = [(0.0, BLACK), (1.0, Color::rgb(250, 0, 0))];
    let (linear, radial) =
        (Shading::linear(dvec2(0.5, 0.0), dvec2(50.5, 0.0), stops), Shading::radial(dvec2(0.5, 0.5), 50.0, stops));
    for (shading, expected) in [(linear, [0, 150, 250]), (radial, [0, 170, 250])] {
        let curve =
            Curve::from(rectangle([-9.0, -9.0], [200.0, 200.0])).with_fill(Fill::default().with_shading(shading));
        let picture = draw(&[curve], &unit_view());
        assert_eq!([(0, 0), (30, 16), (80, 5)].map(|(x, y)| pixel(&picture, x, y)[0]), expected);
    }
}

#[test]
fn dashes_in_model_units_shrink_with_distance() {
    // Through this pinhole the point (1, 0, -d) shows 80 / d pixels right of the centre.
    let rows = [[160.0 / 200.0, 0.0, 0.0, 0.0], [0.0, 8.0, 0.0, 0.0], [0.0, 0.0, -1.0, -0.5], [0.0, 0.0, -1.0, 0.0]];
    let view = ViewSettings::new(DMat4::from_cols_array_2d(&rows).transpose(), UVec2::new(200, 20));
    let line = BSpline::line(dvec3(1.0, 0.0, -1.0), dvec3(1.0, 0.0, -4.0)).unwrap();
    let style = Style::default().with_cap(Cap::Butt).with_dash([1.0, 1.0]).with_model_dashes(true);
    assert_ink(
        &draw(&[stroked(line, 4.0, style)], &view),
        4.0 * 80.0 * (1.0 - 1.0 / 2.0 + 1.0 / 3.0 - 1.0 / 4.0),
        0.005,
    );
}

#[test]
fn a_ball_has_no_cracks_and_hides_what_is_behind_it() {
    let mut surfaces = SurfaceSet::new();
    surfaces.insert(&BSplineSurface::sphere(DVec3::ZERO, 30.0).unwrap(), None).unwrap();
    let line =
        |y: f64, z: f64| stroked(BSpline::line(dvec3(-20.0, y, z), dvec3(20.0, y, z)).unwrap(), 3.0, Style::default());
    let mut curves = CurveSet::of(&[line(10.0, 35.0), line(-10.0, -35.0)]).unwrap().0;
    let mut camera = Camera::default();
    camera.height = 75.0;
    let bounds = curves.bounds().zip(surfaces.bounds()).map(|(a, b)| a.union(b));
    let view =
        ViewSettings::new(camera.clip_from_model(101.0 / 75.0, bounds), SIZE).with_flatten(FlattenOptions::new(0.02));
    let picture =
        draw_picture(&mut [Layer::Curves(&mut curves), Layer::Surfaces(&mut surfaces)], &view, Color::TRANSPARENT)
            .unwrap();
    assert_ink(&picture, PI * 900.0, 0.003);
    assert!((30..=70).all(|x| (17..=57).all(|y| pixel(&picture, x, y)[3] == 255)));
    assert!(pixel(&picture, 50, 47) == BLACK.0 && pixel(&picture, 50, 27)[2] > 100);
}

#[test]
fn a_set_that_has_been_edited_looks_like_one_that_was_made_so() {
    let mut random = Random(2);
    let mut curve = |degree| {
        let spline = random
            .spline(degree, dvec3(20.0, 20.0, 0.0), 2.0)
            .transformed(&DAffine3::from_translation(dvec3(50.0, 37.0, 0.0)));
        stroked(spline.unwrap(), 5.0, Style::default().with_color(Color::rgb(50 * degree as u8, 0, 99)))
    };
    let [a, b, c, d, e] = [1, 2, 3, 4, 5].map(&mut curve);
    let (mut set, ids) = CurveSet::of(&[a, b, c.clone(), d]).unwrap();
    draw_set(&mut set, &unit_view());
    set.replace(ids[0], e.spline(), &e.style).unwrap();
    set.remove(ids[1]).unwrap();
    set.set_visible(ids[3], false).unwrap();
    assert!(draw_set(&mut set, &unit_view()) == draw(&[e, c], &unit_view()));
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let pools = [1, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for (kind, seed) in Kind::ALL.into_iter().flat_map(|kind| (0..3).map(move |seed| (kind, seed))) {
        let mut figure = Figure::new(kind, seed);
        let Figure { settings, background, .. } = figure;
        let [one, many] = pools
            .each_ref()
            .map(|pool| pool.install(|| draw_picture(&mut figure.layers(), &settings, background).unwrap()));
        assert!(one == many, "{kind:?} {seed}");
    }
}

#[test]
fn pictures_of_the_least_and_the_greatest_side_are_whole() {
    let cover = [filled(BSpline::circle(DVec3::ZERO, 1e6).unwrap(), BLACK)];
    for size in [[1, 1], [32_768, 3], [3, 32_768]].map(UVec2::from) {
        let view = window(DVec2::ZERO, 1.0, size).with_flatten(FlattenOptions::new(0.25));
        assert!(alphas(&draw(&cover, &view)).all(|alpha| alpha == 1.0), "{size}");
    }
}

#[test]
fn extreme_numbers_give_a_picture_or_an_error() {
    let numbers = [1e-300, 1e-30, 1e-6, 1.0, 1e6, 1e30, 1e90];
    for (size, width, pixel) in numbers
        .into_iter()
        .flat_map(|a| numbers.map(|b| (a, b)))
        .flat_map(|(a, b)| [1e-90, 1e-9, 0.1, 1e80].map(|c| (a, b, c)))
    {
        let spline =
            BSpline::clamped(2, flat(&[[0.0, 0.0], [size, 0.0], [size, size], [-size, size / 2.0], [0.0, 0.0]]))
                .unwrap();
        let style = Style::default()
            .with_width(Width::Model(width))
            .with_join(Join::Miter)
            .with_dash([width, size])
            .with_taper([1.0, 0.0]);
        let shading = Shading::radial(DVec2::ZERO, width.max(1e-90), [(0.0, BLACK), (1.0, BLACK)]);
        let curve = Curve::from(spline).with_style(style).with_fill(Fill::default().with_shading(shading));
        let view = window(DVec2::ZERO, pixel, UVec2::splat(16)).with_flatten(FlattenOptions::new(0.25));
        let drawn =
            draw_picture(&mut [Layer::Curves(&mut CurveSet::of(&[curve]).unwrap().0)], &view, Color::TRANSPARENT);
        let is_black = |picture: Picture| picture.rgba.as_chunks::<4>().0.iter().all(|pixel| pixel[..3] == [0; 3]);
        assert!(drawn.map_or_else(|error| matches!(error, GpuError::Flatten(_)), is_black), "{size} {width} {pixel}");
    }
}

#[test]
fn a_view_that_cannot_be_drawn_is_refused() {
    let mut set = CurveSet::of(&[Curve::from(BSpline::circle(dvec3(50.0, 37.0, 0.0), 25.0).unwrap())]).unwrap().0;
    let mut error = |view: ViewSettings| draw_picture(&mut [Layer::Curves(&mut set)], &view, BLACK).unwrap_err();
    assert!(matches!(error(ViewSettings::new(DMat4::IDENTITY, UVec2::new(0, 5))), GpuError::Size { .. }));
    assert!(matches!(error(ViewSettings::new(DMat4::NAN, SIZE)), GpuError::View(_)));
    assert!(matches!(error(unit_view().with_pixel_scale(-1.0)), GpuError::View(_)));
    assert!(matches!(error(unit_view().with_flatten(FlattenOptions::new(1e-9))), GpuError::Flatten(_)));
}
