//! Fills, clips, shadings and groups, against winding numbers counted on the host and against closed forms.

use std::f64::consts::TAU;

use loftline::glam::{DAffine3, DMat4, DVec2, DVec3, UVec2, dvec2, dvec3};
use loftline::scene::{
    Color, Compound, Curve, Fill, FillRule, Group, Region, Shading, ShadingKind, Spread, Style, Width,
};
use loftline::spline::BSpline;
use loftline::{
    CurveSet, FlattenOptions, Layer, Placement, Space, Target, Tessellation, Tessellator, View, ViewSettings, wgpu,
};

use crate::curves::{Random, flat};
use crate::frame::{Host, Image, SIZE, gpu, on_every_backend, pinhole, unit_view, window};
use crate::outline::{Outline, samples};
use crate::strokes::pixels;

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

fn filled(contours: &[BSpline], fill: Fill) -> Vec<Curve> {
    let compound = Compound::new(fill);
    contours.iter().map(|it| Curve::from(it.clone()).with_compound(compound.clone()).with_stroked(false)).collect()
}

fn solid(contour: BSpline, color: Color) -> Curve {
    Curve::from(contour).with_fill(Fill::default().with_color(color)).with_stroked(false)
}

fn rectangle([left, bottom, right, top]: [f64; 4]) -> BSpline {
    BSpline::polyline(flat(&[[left, bottom], [right, bottom], [right, top], [left, top]]), true).unwrap()
}

fn disc(x: f64, y: f64, radius: f64) -> BSpline {
    BSpline::circle(dvec3(x, y, 0.0), radius).unwrap()
}

fn draw(host: &mut Host, curves: &[Curve], settings: &ViewSettings) -> Image {
    host.frame(&mut CurveSet::of(curves).unwrap().0, &mut View::new(), settings).0
}

fn with_depth() -> Host {
    let target = Target::new(wgpu::TextureFormat::Rgba8Unorm);
    Host::new(gpu(), target.with_depth(wgpu::TextureFormat::Depth32Float, wgpu::CompareFunction::Less))
}

/// How often `rings`, each closed by a line, wind round a point.
fn winding(rings: &[Vec<DVec2>], point: DVec2) -> i32 {
    let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let crossing = edges.filter(|(a, b)| (a.y <= point.y) != (b.y <= point.y));
    crossing
        .filter(|&(&a, &b)| (b - a).perp_dot(point - a) * (b.y - a.y) > 0.0)
        .map(|(a, b)| (b.y - a.y).signum() as i32)
        .sum()
}

/// Asserts full or no coverage at every pixel whose surroundings are all inside or all outside, and that both occur.
fn assert_regions(image: &Image, what: &str, is_inside: impl Fn(DVec2) -> bool, is_clear: impl Fn(DVec2) -> bool) {
    let all = (0..SIZE).flat_map(|x| (0..SIZE).map(move |y| (x, y, dvec2(x as f64, y as f64) + 0.5)));
    let mut checked = 0;
    for (x, y, center) in all.filter(|&(.., center)| is_clear(center)) {
        let expected = f64::from(u8::from(is_inside(center)));
        assert!((image.alpha(x, y) - expected).abs() < 0.01, "{what}: ({x}, {y}) is {}", image.alpha(x, y));
        checked += 1;
    }
    assert!(checked > SIZE * SIZE / 4, "{what}: only {checked} pixels are clear of the edges");
}

fn is_clear_of(rings: &[Vec<DVec2>], point: DVec2) -> bool {
    let mut edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    edges.all(|(&a, &b)| {
        point.distance(a.lerp(b, ((point - a).dot(b - a) / (a.distance_squared(b) + 1e-300)).clamp(0.0, 1.0))) > 1.0
    })
}

#[test]
fn edges_are_antialiased_by_area_at_any_degree() {
    let ring = disc(63.3, 64.4, 50.0);
    let mut outline = Outline::new();
    outline.capsule(dvec2(63.3, 64.4), dvec2(63.3, 64.4), 50.0);
    on_every_backend(|host| {
        for spline in [ring.clone(), ring.raise_degree(5).unwrap()] {
            outline.assert_drawn(
                &draw(host, &[solid(spline, RED.with_alpha(128))], &unit_view()),
                128.0 / 255.0,
                "disc",
            );
        }
        // On the borders of tiles and of pixels, and a quarter of a pixel off them.
        let image = draw(host, &[solid(rectangle([8.0, 16.0, 40.25, 64.75]), RED)], &unit_view());
        let alphas =
            [(7, 20), (8, 16), (8, 15), (40, 20), (20, 64), (40, 64), (41, 64)].map(|(x, y)| image.at(x, y)[3]);
        assert_eq!(alphas, [0, 255, 0, 64, 191, 48, 0]);
    });
}

#[test]
fn both_rules_hold_for_tangles_that_leave_the_window() {
    let mut random = Random(5);
    for case in 0..12 {
        let reach = [60.0, 150.0, 2000.0][case % 3];
        let contour = |degree: usize| {
            let point = |_| (dvec2(random.between(-reach, reach), random.between(-reach, reach)) + 64.0).extend(0.0);
            // Whole numbers put the vertices of polylines on the tiles' borders.
            let mut points: Vec<_> = (0..7).map(point).map(|point| (point / 8.0).round() * 8.0).collect();
            points.extend((case % 2 == 0).then_some(points[0]));
            BSpline::clamped(degree, points).unwrap()
        };
        let contours = [1, 3, 5].map(contour);
        let rings = contours.each_ref().map(|it| Vec::from_iter(samples(it, 840).into_iter().map(DVec3::truncate)));
        let rule = if case % 4 < 2 { FillRule::NonZero } else { FillRule::EvenOdd };
        let image = draw(&mut with_depth(), &filled(&contours, Fill::default().with_rule(rule)), &unit_view());
        let is_inside =
            |at| if rule == FillRule::NonZero { winding(&rings, at) != 0 } else { winding(&rings, at) % 2 != 0 };
        assert_regions(&image, &format!("case {case}"), is_inside, |at| is_clear_of(&rings, at));
    }
}

#[test]
fn a_picture_may_end_within_a_tile_and_on_an_edge() {
    let size = UVec2::new(53, 43);
    let clip_from_model =
        DMat4::from_translation(dvec3(-1.0, -1.0, 0.5)) * DMat4::from_scale((2.0 / size.as_dvec2()).extend(1.0));
    for beyond in [-1.0, 0.0, 2.0, 5.0, 30.0] {
        let mut set =
            CurveSet::of(&[solid(rectangle([-beyond, -beyond, 53.0 + beyond, 43.0 + beyond]), RED)]).unwrap().0;
        let settings = ViewSettings::new(clip_from_model, size);
        let picture = gpu().draw_picture(&mut [Layer::Curves(&mut set)], &settings, Color::TRANSPARENT).unwrap();
        let covered = picture.rgba.chunks(4).filter(|pixel| *pixel == RED.0).count();
        assert_eq!(covered, if beyond < 0.0 { 51 * 41 } else { 53 * 43 }, "{beyond}");
    }
}

#[test]
fn strokes_keep_their_colours_in_a_group_of_several_pages() {
    // More segments than a page of records holds, out of sight between the two strokes.
    let far_off =
        BSpline::polyline((0..1_050_000).map(|step| dvec3(f64::from(step), -1e3, 0.0)).collect(), false).unwrap();
    // Each bar is too large for what is left of the first page.
    let bar = |y: f64, color| {
        let points = (0..=4000).map(|step| dvec3(f64::from(step), y, 0.0)).collect();
        Curve::from(BSpline::polyline(points, false).unwrap()).with_style(pixels(8.0).with_color(color))
    };
    let group = Group::new(None, 1.0, None).unwrap();
    let curves = [bar(30.0, RED), far_off.into(), bar(90.0, BLUE)].map(|curve| curve.with_group(group.clone()));
    let ((mut set, ids), mut view, mut host) = (CurveSet::of(&curves).unwrap(), View::new(), with_depth());
    let mut colors = |set: &mut CurveSet| {
        let (image, info) = host.frame(set, &mut view, &unit_view().with_default_color(Color::rgb(0, 255, 0)));
        assert_eq!(info.batches, 2);
        [30, 90].map(|y| Color(image.at(64, y)))
    };
    assert_eq!(colors(&mut set), [RED, BLUE]);
    [(0, BLUE), (2, RED)].into_iter().for_each(|(at, color)| set.set_color(ids[at], color).unwrap());
    assert_eq!(colors(&mut set), [BLUE, RED]);
    set.set_color(ids[2], None).unwrap();
    assert_eq!(colors(&mut set), [BLUE, Color::rgb(0, 255, 0)]);
}

#[test]
fn an_edge_stays_in_place_at_any_zoom_and_turn() {
    let open_half = BSpline::polyline(flat(&[[0.6, 0.8], [-2.0, 1.0], [-0.6, -0.8]]), false).unwrap();
    on_every_backend(|host| {
        for (pixel, turn) in [(1e-3, 0.0), (1e-6, 1.0), (1e-9, 2.5), (1e-12, -2.0)] {
            // The circle's edge through (0.6, 0.8), and the line that closes the polyline through (0.3, 0.4).
            for (contour, at, outward) in
                [(disc(0.0, 0.0, 1.0), 1.0, dvec2(0.6, 0.8)), (open_half.clone(), 0.5, dvec2(0.8, -0.6))]
            {
                let mut view = window(dvec2(0.6, 0.8) * at, pixel);
                view.clip_from_model = DMat4::from_rotation_z(turn) * view.clip_from_model;
                let beyond = |at: DVec2| (at - 64.0).dot(DVec2::from_angle(turn).rotate(outward));
                let image = draw(host, &[solid(contour, RED)], &view);
                let sag = 64.0 * 64.0 * pixel;
                assert_regions(&image, &format!("{pixel:e}"), |at| beyond(at) < 0.0, |at| beyond(at).abs() > 1.0 + sag);
            }
            let inside = draw(host, &[solid(disc(0.0, 0.0, 1.0), RED)], &window(dvec2(0.5, -0.7), pixel));
            let outside = draw(host, &[solid(disc(0.0, 0.0, 1.0), RED)], &window(dvec2(0.9, 0.9), pixel));
            assert_eq!([inside.ink(), outside.ink()], [(SIZE * SIZE) as f64, 0.0], "{pixel:e}");
        }
    });
}

#[test]
fn a_floor_that_passes_behind_the_eye_is_cut_at_the_near_plane() {
    let to_floor = DAffine3::from_cols(DVec3::X, -DVec3::Z, DVec3::Y, -DVec3::Y);
    let contours = [disc(1.0, 2.0, 12.0), disc(0.5, 3.0, 1.0)].map(|it| it.transformed(&to_floor).unwrap());
    let floor = filled(&contours, Fill::default().with_rule(FillRule::EvenOdd));
    for near in [1e-4, 0.3, 1.6, 2.5] {
        let is_inside = |at: DVec2| {
            let ray = at / 64.0 - 1.0;
            let point = dvec2(ray.x, 1.0) / -ray.y;
            point.y > near && point.distance(dvec2(1.0, 2.0)) < 12.0 && point.distance(dvec2(0.5, 3.0)) > 1.0
        };
        let is_clear =
            |at: DVec2| (0..8).all(|i| is_inside(at + DVec2::from_angle(TAU * f64::from(i) / 8.0)) == is_inside(at));
        let image = draw(&mut with_depth(), &floor, &pinhole(near));
        assert!(image.ink() > 500.0);
        // Both contours have an edge along the near plane, even within the hole.
        assert_regions(&image, &format!("near {near}"), is_inside, |at| {
            is_clear(at) && (at.y - 64.0 + 64.0 / near).abs() > 1.0
        });
    }
}

#[test]
fn fills_in_space_hide_each_other_and_strokes_by_depth() {
    let pane = |slope: f64, color| {
        let corners = [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]].map(|[x, y]| dvec3(x, y, slope * x - 4.0));
        solid(BSpline::polyline(corners.to_vec(), true).unwrap(), color)
    };
    let wire = |y: f64, z: f64| {
        let style =
            Style::default().with_width(Width::Pixels(6.0)).with_color(Color::rgb(0, 255, 0)).with_dash([500.0, 1.0]);
        Curve::from(BSpline::line(dvec3(z, y, z), dvec3(-z, y, z)).unwrap()).with_style(style)
    };
    let mut curves = vec![wire(0.25, -2.0), pane(0.5, RED), pane(-0.5, BLUE), wire(-1.0, -8.0)];
    for _ in 0..2 {
        let image = draw(&mut with_depth(), &curves, &pinhole(0.1));
        let colors = [(50, 64), (78, 64), (50, 72), (78, 56), (5, 56)].map(|(x, y)| Color(image.at(x, y)));
        assert_eq!(colors, [BLUE, RED, Color::rgb(0, 255, 0), RED, Color::rgb(0, 255, 0)]);
        curves.reverse();
    }
}

#[test]
fn a_path_is_filled_and_then_stroked_once_in_drawing_order() {
    let style = Style::default().with_width(Width::Pixels(10.0)).with_color(BLUE.with_alpha(128));
    let compound = Compound::new(Fill::default().with_color(RED));
    let hook = BSpline::polyline(flat(&[[20.0, 20.0], [100.0, 20.0], [100.0, 100.0]]), false).unwrap();
    let bar = BSpline::line(dvec3(60.0, 5.0, 0.0), dvec3(60.0, 40.0, 0.0)).unwrap();
    let mut curves =
        Vec::from([hook, bar].map(|it| Curve::from(it).with_style(style.clone()).with_compound(compound.clone())));
    curves.push(solid(rectangle([90.0, 50.0, 110.0, 60.0]), Color::rgb(0, 255, 0)));
    on_every_backend(|host| {
        let image = draw(host, &curves, &unit_view());
        // The fill alone, the stroke over it, both strokes alone, the closing line without a stroke, and what follows.
        let colors = [(80, 40), (80, 22), (60, 17), (70, 66), (66, 70), (100, 55)].map(|(x, y)| image.at(x, y));
        assert_eq!(colors, [RED.0, [127, 0, 128, 255], [0, 0, 128, 128], RED.0, [0; 4], [0, 255, 0, 255]]);
    });
}

#[test]
fn groups_fade_as_a_whole_and_clips_nest() {
    let clip = |boxes: &[[f64; 4]]| {
        Some(boxes.iter().map(|&it| Region::new(vec![rectangle(it)], FillRule::NonZero)).collect())
    };
    let outer = Group::new(None, 0.5, clip(&[[0.0, 0.0, 50.0, 128.0], [50.0, 0.0, 100.0, 64.0]])).unwrap();
    let inner = Group::new(Some(outer.clone()), 1.0, clip(&[[30.0, 30.0, 120.0, 120.0]])).unwrap();
    let nowhere = Group::new(None, 1.0, clip(&[])).unwrap();
    let everything = |color| solid(rectangle([-1e4, -1e4, 1e4, 1e4]), color);
    let curves =
        [everything(RED).with_group(outer), everything(BLUE).with_group(inner), everything(RED).with_group(nowhere)];
    on_every_backend(|host| {
        let (mut set, ids) = CurveSet::of(&curves).unwrap();
        assert_eq!((set.len(), Vec::from_iter(ids.iter().map(|id| id.index()))), (3, vec![0, 1, 2]));
        let (image, _) = host.frame(&mut set, &mut View::new(), &unit_view());
        let colors =
            [(10, 10), (40, 100), (70, 40), (70, 100), (110, 40)].map(|(x, y)| image.at(x, y).map(|it| it / 4));
        assert_eq!(
            colors.map(|it| it.map(|value| value.min(31))),
            [[31, 0, 0, 31], [0, 0, 31, 31], [0, 0, 31, 31], [0; 4], [0; 4]]
        );
        assert!((image.ink() / (50.0 * 128.0 + 50.0 * 64.0) - 0.5).abs() < 0.005);

        // One by one gives the same, and the clips go with their groups' last curves.
        let mut pushed = CurveSet::new();
        let ids = curves.each_ref().map(|curve| pushed.push(curve).unwrap());
        assert!(host.frame(&mut pushed, &mut View::new(), &unit_view()).0 == image);
        ids.into_iter().for_each(|id| pushed.remove(id).unwrap());
        assert_eq!((pushed.len(), pushed.bounds()), (0, None));
    });
}

#[test]
fn shadings_give_their_closed_forms() {
    let stops = [(0.0, Color::rgb(0, 0, 0)), (0.25, Color::rgb(200, 0, 0)), (1.0, Color::rgb(50, 0, 0))];
    let ramp = |t: f64| if t < 0.25 { 800.0 * t.max(0.0) } else { 200.0 - 200.0 * (t.min(1.0) - 0.25) };
    let along = |at: DVec2| (at - 30.0).dot(dvec2(40.0, 30.0)) / 2500.0;
    let linear = Shading::linear(DVec2::splat(30.0), dvec2(70.0, 60.0), stops);
    let mut focal = Shading::radial(DVec2::splat(64.0), 50.0, stops);
    focal.kind = ShadingKind::Radial { focus: dvec2(0.5, 0.0), focal_radius: 0.1 };
    // The circle through a point, by bisection.
    let through = |at: DVec2| {
        let is_within = |t: f64| ((at - 64.0) / 50.0).distance(dvec2(0.5 - 0.5 * t, 0.0)) < 0.1 + 0.9 * t;
        (1..30).fold(0.0, |t, step| Some(t + 0.5_f64.powi(step)).filter(|&next| !is_within(next)).unwrap_or(t))
    };
    let cases: [(Shading, &dyn Fn(DVec2) -> f64); 3] = [
        (linear.clone(), &along),
        (linear.with_spread(Spread::Reflect), &|at| 1.0 - (along(at).rem_euclid(2.0) - 1.0).abs()),
        (focal, &through),
    ];
    for (shading, offset) in cases {
        let everywhere = Curve::from(rectangle([0.0, 0.0, 128.0, 128.0]));
        let stroke = Style::default().with_width(Width::Pixels(200.0)).with_shading(shading.clone());
        let fill = Fill::default().with_shading(shading);
        for curve in [everywhere.clone().with_fill(fill).with_stroked(false), everywhere.with_style(stroke)] {
            on_every_backend(|host| {
                let image = draw(host, std::slice::from_ref(&curve), &unit_view());
                for (x, y) in (0..SIZE).step_by(5).flat_map(|x| (0..SIZE).step_by(7).map(move |y| (x, y))) {
                    let expected = ramp(offset(dvec2(x as f64, y as f64) + 0.5));
                    assert!((f64::from(image.at(x, y)[0]) - expected).abs() < 1.5, "({x}, {y}): {:?}", image.at(x, y));
                }
            });
        }
    }
}

#[test]
fn a_fill_follows_edits_and_instances() {
    let ring = filled(
        &[rectangle([0.0, 0.0, 40.0, 40.0]), rectangle([10.0, 10.0, 30.0, 30.0])],
        Fill::default().with_rule(FillRule::EvenOdd),
    );
    on_every_backend(|host| {
        let (mut set, mut view) = (CurveSet::new(), View::new());
        let (object, ids) = set.insert_object(&ring).unwrap();
        // The two overlap, where one path's turns would cancel.
        for x in [4.0, 38.0] {
            set.place(object, Placement::new(DAffine3::from_translation(dvec3(x, 8.0, 0.0)))).unwrap();
        }
        assert_eq!(host.frame(&mut set, &mut view, &unit_view()).0.ink(), 2.0 * 1200.0 - 6.0 * 40.0);
        set.set_fill_color(ids[1], RED).unwrap();
        let (image, info) = host.frame(&mut set, &mut view, &unit_view());
        assert_eq!((image.at(6, 10), info.dispatches, info.uploaded_bytes), (RED.0, 0, 16));
        set.replace(ids[1], &rectangle([10.0, 10.0, 20.0, 20.0]), &Style::default()).unwrap();
        assert_eq!(host.frame(&mut set, &mut view, &unit_view()).0.ink(), 2.0 * 1500.0 - 6.0 * 40.0);
        set.set_visible(ids[1], false).unwrap();
        assert_eq!(host.frame(&mut set, &mut view, &unit_view()).0.ink(), 74.0 * 40.0);
    });
}

#[test]
fn a_contour_of_many_chunks_is_one_region_near_and_far() {
    let point =
        |index: u32| DVec2::from_angle(TAU * f64::from(index) / 30_000.0) * (50.0 + f64::from(index % 2)) + 64.0;
    let saw = BSpline::polyline((0..30_000).map(|index| point(index).extend(0.0)).collect(), true).unwrap();
    let (mut set, mut host) = (CurveSet::of(&[solid(saw, RED)]).unwrap().0, with_depth());
    let mut ink = |view: &ViewSettings| host.frame(&mut set, &mut View::new(), view).0.ink();
    assert!((ink(&unit_view()) / (TAU / 2.0 * 50.0 * 51.0) - 1.0).abs() < 1e-3);
    assert_eq!(ink(&window(dvec2(70.0, 80.0), 1e-3)), (SIZE * SIZE) as f64);
    // Halfway up the teeth, half is covered.
    assert!((ink(&window(dvec2(64.0, 114.5), 1e-3)) / (SIZE * SIZE) as f64 - 0.5).abs() < 0.02);
}

#[test]
fn a_group_is_whole_across_batches() {
    // So many steps that the circles take several batches, with the group's clip in the first.
    let clip = vec![Region::new(vec![rectangle([0.0, 0.0, 64.0, 128.0])], FillRule::NonZero)];
    let group = Group::new(None, 0.5, Some(clip)).unwrap();
    let circles = (0..2).map(|_| solid(disc(64.0, 64.0, 60.0), RED).with_group(group.clone()));
    let settings = unit_view().with_flatten(FlattenOptions::new(0.05).with_max_length(Some(3.2e-4)));
    let (image, info) =
        with_depth().frame(&mut CurveSet::of(&Vec::from_iter(circles)).unwrap().0, &mut View::new(), &settings);
    assert!(info.batches > 1, "{info:?}");
    assert!((image.ink() / (TAU / 8.0 * 3600.0) - 1.0).abs() < 0.01, "{}", image.ink());
}

#[test]
fn a_tessellator_gives_neither_clips_nor_closing_lines() {
    let group = Group::new(None, 1.0, Some(vec![Region::new(vec![disc(0.0, 0.0, 9.0)], FillRule::NonZero)])).unwrap();
    let hook = BSpline::polyline(flat(&[[0.0, 0.0], [5.0, 0.0], [5.0, 5.0]]), false).unwrap();
    let mut set = CurveSet::of(&[solid(hook, RED).with_group(group)]).unwrap().0;
    let (mut tessellator, mut output) =
        (Tessellator::new(&gpu().device).unwrap(), Tessellation::new().with_line_count(true));
    let mut encoder = gpu().device.create_command_encoder(&Default::default());
    let (space, options) = (Space::Model { origin: DVec3::ZERO }, FlattenOptions::new(0.01));
    tessellator.prepare(&gpu().queue, &mut encoder, &mut set, &mut output, &space, &options).unwrap();
    gpu().queue.submit([encoder.finish()]);
    gpu().device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    assert_eq!(output.line_count(), Some(2));
}
