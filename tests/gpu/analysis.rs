//! Zebra stripes and curvature on both backends, against closed forms.

use loftline::formats::{ReadOptions, read};
use loftline::glam::{DAffine3, DQuat, DVec2, DVec3, UVec2, dvec3};
use loftline::scene::Color;
use loftline::spline::BSpline;
use loftline::surface::{BSplineSurface, Curvature};
use loftline::{
    Analysis, Camera, FlattenOptions, Layer, Picture, Placement, SolidSet, SurfaceSet, ViewSettings, draw_picture,
};

use crate::frame::gpu;

const SIDE: u32 = 64;
const FRAME: &str = "[[1,0,0],[0,1,0],[0,0,1],[0,0,0]]";

/// For a place on screen that is well within the shape: its principal curvatures, and its normal's share towards the eye.
type Truth<'a> = &'a dyn Fn(DVec2) -> Option<([f64; 2], f64)>;

/// It looks down z at the square from -`half` to `half`.
fn view(half: f64) -> (Camera, ViewSettings) {
    let mut camera = Camera::default();
    camera.height = 2.0 * half;
    let room = loftline::spline::Bounds::of([DVec3::splat(-4.0 * half), DVec3::splat(4.0 * half)]);
    let settings = ViewSettings::new(camera.clip_from_model(1.0, room), UVec2::splat(SIDE));
    (camera, settings.with_pixel_scale(1e-6).with_flatten(FlattenOptions::new(0.02)))
}

fn on_both(layer: Layer<'_>, settings: &ViewSettings) -> [Picture; 2] {
    let layers = &mut [layer];
    [gpu().draw_picture(layers, settings, Color::TRANSPARENT), draw_picture(layers, settings, Color::TRANSPARENT)]
        .map(Result::unwrap)
}

fn pixels(picture: &Picture, camera: Camera) -> impl Iterator<Item = (DVec2, [u8; 4])> {
    let place =
        move |index: u32| camera.point_at(UVec2::new(index % SIDE, index / SIDE).as_dvec2() + 0.5, picture.size);
    (0..).map(move |index| place(index).truncate()).zip(picture.rgba.as_chunks().0.iter().copied())
}

/// An sRGB channel times `factor` in linear light.
fn dimmed(channel: u8, factor: f64) -> u8 {
    let linear = ((f64::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4) * factor;
    ((1.055 * linear.powf(1.0 / 2.4) - 0.055) * 255.0).round() as u8
}

/// Each kind of curvature has the scale's colour for its true value, to 5 of 255. That is 2% of the scale.
fn check(name: &str, half: f64, radius: f64, truth: Truth<'_>, mut draw: impl FnMut(&ViewSettings) -> [Picture; 2]) {
    let (camera, settings) = view(half);
    for kind in [Curvature::Gaussian, Curvature::Mean, Curvature::Greatest] {
        for (backend, picture) in
            draw(&settings.with_analysis(Some(Analysis::Curvature { kind, radius }))).iter().enumerate()
        {
            let known: Vec<_> =
                pixels(picture, camera).filter_map(|(at, pixel)| Some((at, pixel, truth(at)?))).collect();
            assert!(known.len() > 400, "{name}");
            for (at, pixel, (curvatures, facing)) in known {
                let [a, b] = curvatures.map(|curvature| curvature * radius);
                let share = match kind {
                    Curvature::Gaussian => a * b,
                    Curvature::Mean => (a + b) / 2.0,
                    _ => a.abs().max(b.abs()),
                };
                let wanted = Analysis::color(share).0.map(|channel| dimmed(channel, 0.6 + 0.4 * facing));
                let is_close = (0..3).all(|channel| pixel[channel].abs_diff(wanted[channel]) <= 5);
                assert!(is_close, "{name}, {kind:?} on backend {backend} at {at}: {pixel:?} for {wanted:?}");
            }
        }
    }
}

fn check_surface(name: &str, surface: BSplineSurface, map: DAffine3, half: f64, radius: f64, truth: Truth<'_>) {
    let mut set = SurfaceSet::new();
    let (object, _) = set.insert_object(&[surface.into()]).unwrap();
    set.place(object, Placement::new(map)).unwrap();
    check(name, half, radius, truth, |settings| on_both(Layer::Surfaces(&mut set), settings));
}

fn check_part(name: &str, part: &str, placement: &str, half: f64, radius: f64, truth: Truth<'_>) {
    let text = format!(r#"{{"version": 1, "parts": [{part}], "nodes": [{{"part": 0, "placement": {placement}}}]}}"#);
    let mut set =
        SolidSet::of(&read(text.as_bytes(), "json", &ReadOptions::default()).unwrap().scene.assembly).unwrap();
    check(name, half, radius, truth, |settings| on_both(Layer::Solids(&mut set), settings));
}

fn ball(radius: f64) -> impl Fn(DVec2) -> Option<([f64; 2], f64)> {
    move |at| (at.length() < 0.9 * radius).then(|| ([radius.recip(); 2], (1.0 - (at / radius).length_squared()).sqrt()))
}

/// Of radius 2, about y.
fn cylinder(at: DVec2) -> Option<([f64; 2], f64)> {
    (at.x.abs() < 1.8).then(|| ([0.5, 0.0], (1.0 - at.x * at.x / 4.0).sqrt()))
}

/// Of radii 2 and 1, about z.
fn torus(at: DVec2) -> Option<([f64; 2], f64)> {
    let cosine = at.length() - 2.0;
    (cosine.abs() < 0.8).then(|| ([1.0, cosine / at.length()], (1.0 - cosine * cosine).sqrt()))
}

fn revolved(profile: &BSpline) -> BSplineSurface {
    BSplineSurface::revolve(profile, DVec3::ZERO, DVec3::Z, std::f64::consts::TAU).unwrap()
}

#[test]
fn surfaces_have_the_colours_of_their_curvatures() {
    let (sphere, same) = (BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap(), DAffine3::IDENTITY);
    check_surface("a sphere from its pole", sphere.clone(), same, 1.0, 0.7, &ball(1.0));
    let mirror =
        DAffine3::from_scale_rotation_translation(dvec3(-3.0, 3.0, 3.0), DQuat::from_rotation_x(1.0), DVec3::ZERO);
    check_surface("a sphere in a magnifying mirror", sphere.clone(), mirror, 3.0, 2.0, &ball(3.0));
    check_surface("a sphere so near that it is cut up", sphere, mirror, 0.9, 2.0, &ball(3.0));

    let upright = DAffine3::from_rotation_x(std::f64::consts::FRAC_PI_2);
    let tube = BSpline::circle(DVec3::X * 2.0, 1.0).unwrap().transformed(&upright).unwrap();
    check_surface("a torus", revolved(&tube), same, 3.0, 0.9, &torus);
    check_surface("a torus of degree 5", revolved(&tube.raise_degree(3).unwrap()), same, 3.0, 0.9, &torus);

    let wall = BSpline::line(dvec3(2.0, 0.0, -3.0), dvec3(2.0, 0.0, 3.0)).unwrap();
    check_surface("a cylinder", revolved(&wall), upright, 2.0, 1.5, &cylinder);

    // The bowl z = (x² + y²) / 2 is seen from within, where it is concave.
    let parabola = BSpline::bezier(vec![DVec3::ZERO, DVec3::X * 0.5, dvec3(1.0, 0.0, 0.5)]).unwrap();
    let bowl = |at: DVec2| {
        let facing = (1.0 + at.length_squared()).sqrt().recip();
        (at.length() < 0.9).then(|| ([-facing, -facing.powi(3)], facing))
    };
    check_surface("a bowl", revolved(&parabola), same, 1.0, 0.9, &bowl);
}

#[test]
fn the_faces_of_parts_have_them_too() {
    let face = |fields: &str| format!(r#"{{"faces": [{{{fields}, "frame": {FRAME}}}]}}"#);
    let (sphere, mirror) = (face(r#""type": "sphere", "radius": 1"#), "[[-3,0,0],[0,3,0],[0,0,3],[0,0,0]]");
    check_part("a sphere in a magnifying mirror", &sphere, mirror, 3.0, 2.0, &ball(3.0));
    check_part("a torus", &face(r#""type": "torus", "radius": 1, "major_radius": 2"#), FRAME, 3.0, 0.9, &torus);

    // A cone from its tip down to a rim of radius 2, at 45°, and a tube of that radius seen from the side.
    let rim = |index: usize, z: f64| {
        let circle = BSpline::circle(DVec3::Z * z, 2.0).unwrap();
        let (points, weights) =
            (Vec::from_iter(circle.points().iter().map(DVec3::to_array)), circle.weights().unwrap());
        let fields = format!(r#""points": {points:?}, "weights": {weights:?}, "knots": {:?}"#, circle.knots().values());
        format!(r#"{{"ends": [{index}, {index}], "curve": {{"type": "bspline", "degree": 2, {fields}}}}}"#)
    };
    let cone = format!(
        r#"{{"vertices": [[2,0,0]], "edges": [{}],
            "faces": [{{"type": "cone", "radius": 2, "slope": -1, "frame": {FRAME}, "loops": [[1]]}}]}}"#,
        rim(0, 0.0)
    );
    let slant = std::f64::consts::FRAC_1_SQRT_2;
    let truth = |at: DVec2| (0.6..1.8).contains(&at.length()).then(|| ([slant / at.length(), 0.0], slant));
    check_part("a cone", &cone, FRAME, 2.0, 0.7, &truth);
    let tube = format!(
        r#"{{"vertices": [[2,0,-3], [2,0,3]], "edges": [{}, {}],
            "faces": [{{"type": "cylinder", "radius": 2, "frame": {FRAME}, "loops": [[1], [-2]]}}]}}"#,
        rim(0, -3.0),
        rim(1, 3.0)
    );
    check_part("a cylinder", &tube, "[[1,0,0],[0,0,1],[0,-1,0],[0,0,0]]", 2.0, 1.5, &cylinder);

    // The saddle z = xy / 2, over the square from -1 to 1.
    let corners = [[-1.0, -1.0, 0.5], [1.0, -1.0, -0.5], [1.0, 1.0, 0.5], [-1.0, 1.0, -0.5]];
    let sides = [[0, 1], [1, 2], [2, 3], [3, 0]].map(|ends: [usize; 2]| {
        format!(
            r#"{{"ends": {ends:?}, "curve": {{"type": "polyline", "points": {:?}}}}}"#,
            ends.map(|end| corners[end])
        )
    });
    let saddle = format!(
        r#"{{"vertices": {corners:?}, "edges": [{}], "surfaces": [{{"type": "bezier", "points": {:?}}}],
            "faces": [{{"type": "bspline", "surface": 0, "loops": [[1, 2, 3, 4]]}}]}}"#,
        sides.join(","),
        [[corners[0], corners[3]], [corners[1], corners[2]]]
    );
    let truth = |at: DVec2| {
        let facing = (1.0 + at.length_squared() / 4.0).sqrt().recip();
        let (mean, gaussian) = (at.x * at.y / 8.0 * facing.powi(3), -facing.powi(4) / 4.0);
        let spread = (mean * mean - gaussian).sqrt();
        (at.abs().max_element() < 0.9).then_some(([mean + spread, mean - spread], facing))
    };
    check_part("a saddle", &saddle, FRAME, 1.0, 1.5, &truth);
}

#[test]
fn a_ball_reflects_even_bands() {
    let (camera, settings) = view(1.0);
    let (mut set, _) = SurfaceSet::of(&[BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap().into()]).unwrap();
    let settings = settings.with_analysis(Some(Analysis::Zebra { stripes: 3.0, angle: 0.5 }));
    for picture in on_both(Layer::Surfaces(&mut set), &settings) {
        let mut counts = [0, 0];
        for (at, pixel) in pixels(&picture, camera).filter(|(at, _)| at.length() < 0.85) {
            let ray = (-DVec3::Z).reflect(at.extend((1.0 - at.length_squared()).sqrt()));
            let wave = (3.0 * std::f64::consts::PI * DVec2::from_angle(0.5).perp_dot(ray.truncate())).cos();
            if wave.abs() > 0.6 {
                assert!(if wave > 0.0 { pixel[0] > 200 } else { pixel[0] < 70 }, "{at}: {pixel:?}");
                counts[usize::from(wave > 0.0)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 400));
    }
}

#[test]
fn an_analysis_without_a_scale_is_refused() {
    for analysis in
        [Analysis::Zebra { stripes: 3.0, angle: f64::NAN }, Analysis::Curvature { kind: Curvature::Mean, radius: 0.0 }]
    {
        let error = draw_picture(&mut [], &view(1.0).1.with_analysis(Some(analysis)), Color::TRANSPARENT).unwrap_err();
        assert!(error.to_string().contains("analysis"));
    }
}
