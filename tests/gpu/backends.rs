//! The shaders and the CPU's rasteriser as each other's oracle.

use std::path::Path;

use loftline::glam::{DAffine3, dvec3};
use loftline::scene::{Color, Compound, Curve, Fill, Style, Width};
use loftline::spline::BSpline;
use loftline::{CurveSet, Layer, Picture, Placement, ViewSettings, draw_picture};

use crate::frame::{gpu, line, unit_view};
use crate::scenes::{Figure, Kind};
use crate::strokes::pixels;

/// The seeds of each kind, unless `LOFTLINE_SEEDS` gives another number.
const SEEDS: u64 = 8;

/// Two antialiased edges in the same place differ by less than this, out of 255.
const CONTRADICTION: i32 = 64;

/// How many pixels may contradict each other, and the mean difference of those that are not background.
type Bounds = (usize, f64);

/// Outlines differ by the tolerance, and by how a pixel's coverage is estimated at corners.
const FLAT: Bounds = (25, 1.5);

/// Where two strokes are about as deep, either backend may put either on top. And the device blends halos, dots and tubes
/// line by line, which thickens their antialiasing.
const LAYERED: Bounds = (100, 4.0);

/// At a sharp corner a tube has no one direction to be lit by, and each backend fades from its own guess along both lines.
const TUBES: Bounds = (160, 10.0);

/// Draws `layers` on both backends, and says how they differ if that is more than they may.
fn compare(
    name: &str,
    most: Bounds,
    layers: &mut [Layer<'_>],
    settings: &ViewSettings,
    background: Color,
) -> Option<String> {
    let pictures = [
        gpu().draw_picture(layers, settings, background).unwrap(),
        draw_picture(layers, settings, background).unwrap(),
    ];
    let premultiplied = |[r, g, b, a]: [u8; 4]| [r, g, b, 255].map(|channel| i32::from(channel) * i32::from(a) / 255);
    let distance = |a: [u8; 4], b: [u8; 4]| {
        premultiplied(a).into_iter().zip(premultiplied(b)).map(|(a, b)| (a - b).abs()).max().unwrap()
    };
    let pairs = pictures[0].rgba.as_chunks().0.iter().zip(pictures[1].rgba.as_chunks().0);
    let painted = pairs.filter(|&(&a, &b)| distance(a, background.0).max(distance(b, background.0)) > 1);
    let differences = Vec::from_iter(painted.map(|(&a, &b)| distance(a, b)));
    let contradictions = differences.iter().filter(|&&difference| difference >= CONTRADICTION).count();
    let mean = f64::from(differences.iter().sum::<i32>()) / differences.len().max(500) as f64;
    println!("{name}: {contradictions} contradictions, mean {mean:.2}");
    (contradictions > most.0 || mean > most.1).then(|| {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.png"));
        save(&path, &pictures);
        format!(
            "{name}: {contradictions} pixels contradict, and the mean difference is {mean:.2}; see {}",
            path.display()
        )
    })
}

/// The device's picture above the CPU's.
fn save(path: &Path, [upper, lower]: &[Picture; 2]) {
    let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), upper.size.x, 2 * upper.size.y);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&[&upper.rgba[..], &lower.rgba].concat()).unwrap();
}

#[test]
fn random_scenes_of_every_feature_look_the_same_on_both() {
    let seeds = std::env::var("LOFTLINE_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let cases = Kind::ALL.into_iter().flat_map(|kind| (0..seeds).map(move |seed| (kind, seed)));
    let faults = Vec::from_iter(cases.filter_map(|(kind, seed)| {
        let mut figure = Figure::new(kind, seed);
        let Figure { settings, background, .. } = figure;
        let most = match kind {
            Kind::Tubes => TUBES,
            Kind::Marks | Kind::Space | Kind::Surfaces => LAYERED,
            _ => FLAT,
        };
        compare(&format!("{kind:?}-{seed}"), most, &mut figure.layers(), &settings, background)
    }));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[cfg(feature = "formats")]
#[test]
fn parts_look_the_same_on_both_whole_cut_wired_and_from_within() {
    use loftline::glam::{DQuat, DVec4};
    use loftline::{Camera, Lens, SolidSet};

    let file = include_bytes!("../cad/fixtures/flange.step");
    let assembly = loftline::formats::read(file, "step", &Default::default()).unwrap().scene.assembly;
    let (mut solids, mut random) = (SolidSet::of(&assembly).unwrap(), crate::curves::Random(5));
    let bounds = solids.bounds().unwrap();
    let faults = Vec::from_iter((0..8).filter_map(|case| {
        let mut camera = Camera::default();
        camera.orientation =
            DQuat::from_rotation_z(random.between(0.0, 6.0)) * DQuat::from_rotation_x(random.between(0.0, 3.0));
        camera.lens = if case % 2 == 0 { Lens::Orthographic } else { Lens::Perspective { fov: 1.0 } };
        (camera.target, camera.reversed_depth) = (bounds.center(), case % 3 != 0);
        camera.height = bounds.size().length() * if case < 6 { 0.8 } else { 0.2 };
        solids.set_section((case / 2 == 1).then(|| DVec4::X.with_w(-bounds.center().x))).unwrap();
        let settings = ViewSettings::new(camera.clip_from_model(1.0, Some(bounds)), [160; 2].into())
            .with_flatten(loftline::FlattenOptions::new(0.05))
            .with_wireframe((case / 2 == 2).then_some(Color::rgb(0, 0, 90)));
        let most = (FLAT.0, FLAT.1 * crate::frame::snapping_slack(gpu()));
        compare(&format!("flange-{case}"), most, &mut [Layer::Solids(&mut solids)], &settings, Color::TRANSPARENT)
    }));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The area that each backend covers, in pixels.
fn ink(curves: &mut CurveSet, settings: &ViewSettings) -> [f64; 2] {
    let layers = &mut [Layer::Curves(curves)];
    [gpu().draw_picture(layers, settings, Color::TRANSPARENT), draw_picture(layers, settings, Color::TRANSPARENT)]
        .map(|picture| picture.unwrap().rgba.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum())
}

fn assert_ink(curves: &mut CurveSet, settings: &ViewSettings, area: f64) {
    let ink = ink(curves, settings);
    assert!(ink.iter().all(|ink| (ink / area - 1.0).abs() < 0.02), "{ink:?} pixels, and not {area}");
}

#[test]
fn a_width_in_model_units_grows_by_the_largest_scale_factor_of_its_instance() {
    let bar = Curve::from(line([-500.0, 0.0, 0.0], [500.0, 0.0, 0.0]));
    let bar = [bar.with_style(Style::default().with_width(Width::Model(4.0)))];
    for (scale, width) in [(dvec3(0.5, 0.5, 1.0), 4.0), (dvec3(1.0, 1.0, 5.0), 20.0), (dvec3(2.0, 0.5, 1.0), 8.0)] {
        let mut curves = CurveSet::new();
        let (object, _) = curves.insert_object(&bar).unwrap();
        let map = DAffine3::from_translation(dvec3(64.0, 64.0, 0.0)) * DAffine3::from_scale(scale);
        curves.place(object, Placement::new(map)).unwrap();
        assert_ink(&mut curves, &unit_view(), 128.0 * width);
    }
}

#[test]
fn a_fill_that_gains_its_area_while_it_is_hidden_shows_afterwards() {
    let square = [[10.0, 10.0], [50.0, 10.0], [50.0, 50.0], [10.0, 50.0], [10.0, 10.0]].map(|[x, y]| dvec3(x, y, 0.0));
    let flat = BSpline::clamped(1, square.map(|point| point.with_y(0.0)).to_vec()).unwrap();
    let filled = Curve::from(flat.clone()).with_style(pixels(0.0)).with_compound(Compound::new(Fill::default()));
    let (mut curves, ids) = CurveSet::of(&[filled]).unwrap();
    curves.set_visible(ids[0], false).unwrap();
    curves.set_points(&ids, &flat, &square).unwrap();
    curves.set_visible(ids[0], true).unwrap();
    assert_ink(&mut curves, &unit_view(), 1600.0);
}

#[test]
fn the_halo_of_a_curve_outside_the_window_reaches_into_it() {
    let mut curves = CurveSet::new();
    let id = curves.insert(&line([-50.0, -9.0, 0.0], [200.0, -9.0, 0.0]), &pixels(2.0)).unwrap();
    curves.set_highlighted(id, true).unwrap();
    assert_ink(&mut curves, &unit_view().with_highlight(12.0, Color::rgb(0, 0, 255)), 128.0 * 4.0);
}
