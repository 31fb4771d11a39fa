//! The built-in scenes. Each is made by the code here and shows one thing.

mod algorithms;
mod lessons;
mod showpieces;
mod solid;
mod surfaces;

use anyhow::{Context, Result};
use loftline::Camera;
use loftline::glam::{DVec3, dvec3};
use loftline::scene::{Color, Curve, Scene, Shape, Style, Width};
use loftline::spline::{BSpline, Bounds};

use crate::common::camera::{PERSPECTIVE, fitted, three_quarter_view};
use crate::overlay::{self, Caption, Show, Study};

// Hues that stand out from the dark background and from the light one.
const BLUE: Color = Color::rgb(0x3f, 0x8f, 0xe8);
const TEAL: Color = Color::rgb(0x1b, 0xab, 0x9b);
const GOLD: Color = Color::rgb(0xd4, 0x8b, 0x1e);
const CORAL: Color = Color::rgb(0xea, 0x62, 0x5c);
const VIOLET: Color = Color::rgb(0x96, 0x72, 0xe6);
const GREY: Color = Color::rgb(0x80, 0x8a, 0x9b);

/// A scene of the gallery, with how to look at it.
#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the window shows the words"))]
pub struct Example {
    pub title: &'static str,
    pub lesson: &'static str,
    pub scene: Scene,
    pub overlays: overlay::Arguments,
}

/// An example that has not been made yet.
pub struct GalleryEntry {
    pub name: &'static str,
    pub title: &'static str,
    make: fn() -> Result<Content>,
}

/// The lesson, the scene and its overlays.
type Content = (&'static str, Scene, overlay::Arguments);

/// The examples, in the order of a tour.
pub const ENTRIES: [GalleryEntry; 30] = [
    GalleryEntry { name: "loft", title: "Welcome to Loftline", make: showpieces::loft },
    GalleryEntry { name: "families", title: "Eight families", make: showpieces::families },
    GalleryEntry { name: "local-control", title: "Local control", make: lessons::local_control },
    GalleryEntry { name: "basis", title: "Basis functions", make: algorithms::basis },
    GalleryEntry { name: "cox-de-boor", title: "The Cox-de Boor recursion", make: algorithms::cox_de_boor },
    GalleryEntry { name: "hull", title: "The convex hull", make: algorithms::hull },
    GalleryEntry { name: "matrix", title: "The basis matrix", make: algorithms::matrix },
    GalleryEntry { name: "de-casteljau", title: "De Casteljau's construction", make: lessons::de_casteljau },
    GalleryEntry { name: "blossom", title: "Blossoms", make: algorithms::blossom },
    GalleryEntry { name: "de-boor", title: "De Boor's construction", make: lessons::de_boor },
    GalleryEntry { name: "derivatives", title: "Derivatives", make: algorithms::derivatives },
    GalleryEntry { name: "continuity", title: "Multiplicity and continuity", make: lessons::continuity },
    GalleryEntry { name: "corner-cutting", title: "Knot insertion cuts corners", make: lessons::corner_cutting },
    GalleryEntry { name: "degree-raising", title: "Degree raising", make: algorithms::degree_raising },
    GalleryEntry { name: "periodic", title: "Periodic curves", make: lessons::periodic },
    GalleryEntry { name: "conics", title: "Weights and conics", make: lessons::conics },
    GalleryEntry { name: "wiggle", title: "Lagrange beside a spline", make: lessons::wiggle },
    GalleryEntry { name: "curvature", title: "Curvature combs", make: lessons::curvature },
    GalleryEntry { name: "by-length", title: "Subdivision by length", make: algorithms::by_length },
    GalleryEntry { name: "by-flatness", title: "Subdivision by flatness", make: algorithms::by_flatness },
    GalleryEntry { name: "traps", title: "Where naive tests fail", make: algorithms::traps },
    GalleryEntry { name: "steps", title: "The three methods", make: lessons::steps },
    GalleryEntry { name: "strokes", title: "Strokes", make: showpieces::strokes },
    GalleryEntry { name: "fills", title: "A filled drawing", make: showpieces::porthole },
    GalleryEntry { name: "rope", title: "Curves in space", make: showpieces::rope },
    GalleryEntry { name: "knitting", title: "Lit strands", make: showpieces::knitting },
    GalleryEntry { name: "sphere", title: "An exact sphere", make: surfaces::sphere },
    GalleryEntry { name: "torus", title: "An exact torus", make: surfaces::torus },
    GalleryEntry { name: "sheet", title: "A free-form sheet", make: surfaces::sheet },
    GalleryEntry { name: "solid", title: "A solid", make: solid::flange },
];

impl GalleryEntry {
    pub fn build(&self) -> Result<Example> {
        let (lesson, scene, overlays) = (self.make)()?;
        Ok(Example { title: self.title, lesson, scene, overlays })
    }
}

/// The first example.
pub fn front() -> Result<Example> {
    ENTRIES[0].build()
}

pub fn names() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().map(|entry| entry.name)
}

pub fn find(name: &str) -> Result<Example> {
    let missing = || format!("the gallery has no {name:?}; it has {}", names().collect::<Vec<_>>().join(", "));
    ENTRIES.iter().find(|entry| entry.name.eq_ignore_ascii_case(name)).with_context(missing)?.build()
}

impl Example {
    /// A box around the scene and the control points that its overlays show.
    pub fn bounds(&self) -> Bounds {
        self.overlays.bounds(&self.scene).unwrap_or(Bounds::at(DVec3::ZERO))
    }

    /// The view from which it is best seen.
    pub fn camera(&self, aspect: f64) -> Camera {
        let (bounds, mut camera) = (self.bounds(), Camera::default());
        if bounds.size().z > 0.0 {
            (camera.orientation, camera.lens) = (three_quarter_view(), PERSPECTIVE);
        }
        fitted(camera, bounds, aspect)
    }
}

fn showing(show: &[Show]) -> overlay::Arguments {
    overlay::Arguments { show: show.to_vec(), ..overlay::Arguments::default() }
}

/// These overlays, and a `caption` under each curve.
fn captioned(caption: Caption, show: &[Show]) -> overlay::Arguments {
    overlay::Arguments { study: Study { caption, ..Study::default() }, ..showing(&[show, &[Show::Names]].concat()) }
}

/// Points of the plane, moved by `offset`.
fn plane(points: &[(f64, f64)], offset: (f64, f64)) -> Vec<DVec3> {
    points.iter().map(|&(x, y)| dvec3(x + offset.0, y + offset.1, 0.0)).collect()
}

fn pen(color: Color, width: f64) -> Style {
    Style::default().with_color(color).with_width(Width::Pixels(width))
}

fn named(name: &str, shape: Shape, color: Color) -> Result<Curve> {
    let mut curve = Curve::from_shape(shape)?.with_style(pen(color, 3.0));
    curve.name = Some(name.to_owned());
    Ok(curve)
}

fn named_spline(name: &str, spline: &BSpline, color: Color) -> Result<Curve> {
    named(name, Shape::from(spline), color)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use loftline::glam::uvec2;

    use super::*;
    use crate::overlay::Palette;

    #[test]
    fn every_example_is_whole_in_its_view_and_its_overlays_apply() {
        for name in names() {
            let (example, viewport) = (find(name).unwrap(), uvec2(900, 600));
            let camera = example.camera(1.5);
            let drawn =
                overlay::draw(&example.scene, &example.overlays, None, &camera, viewport, Palette::DARK.background);
            assert!(drawn.is_ok() && !example.scene.is_empty(), "{name}");
            let bounds = example.scene.bounds().unwrap();
            for pixel in [bounds.min, bounds.max].map(|corner| camera.pixel_of(corner, viewport).unwrap()) {
                assert!(pixel.min_element() >= 0.0 && pixel.cmple(viewport.as_dvec2()).all(), "{name}");
            }
        }
    }

    #[test]
    fn every_family_is_shown() {
        let scene = find("families").unwrap().scene;
        assert_eq!(scene.curves.iter().map(|curve| curve.shape().family()).collect::<BTreeSet<_>>().len(), 8);
    }

    #[test]
    fn captions_say_what_the_curves_are() {
        let captions = |name| {
            let Example { scene, overlays, .. } = find(name).unwrap();
            scene.curves.iter().filter_map(|curve| overlays.study.caption.of(curve)).collect::<Vec<_>>()
        };
        assert_eq!(captions("conics"), ["Ellipse: 0.4", "Parabola: 1", "Hyperbola: 4", "Circle: 0.707", "Parabola: 1"]);
        assert_eq!(captions("periodic"), ["Clamped, ends together", "Periodic"]);
        assert_eq!(captions("corner-cutting"), ["6 points", "10 points", "18 points", "34 points"]);
    }

    #[test]
    fn the_flange_is_watertight_and_has_its_volume() {
        use std::f64::consts::PI;
        // By Pappus: two rings, less two chamfers, with the fillet's square less its quarter disc, less six holes.
        let rings = PI * ((1600.0 - 100.0) * 8.0 + (256.0 - 100.0) * 17.5);
        let fillet = 2.0 * PI * (16.0 * 18.0 - 4.0 * PI * (20.0 - 16.0 / (3.0 * PI)));
        let volume = rings - 2.0 * PI * 1.125 * (39.5 + 15.5) + fillet - 6.0 * PI * 3.5 * 3.5 * 8.0;
        let meshed = &find("solid").unwrap().scene.assembly.mesh(0.02).unwrap()[0];
        assert!(meshed.mesh.is_watertight() && meshed.faults.is_empty());
        assert!((meshed.volume - volume).abs() < 0.02 * meshed.area, "{} for {volume}", meshed.volume);
    }

    #[test]
    fn the_hues_need_no_change_on_either_background() {
        for color in [BLUE, TEAL, GOLD, CORAL, VIOLET, GREY] {
            assert_eq!([Palette::DARK.legible(color), Palette::LIGHT.legible(color)], [color; 2]);
        }
    }

    #[test]
    fn an_unknown_name_lists_the_known_ones() {
        assert!(find("teapot").is_err_and(|error| error.to_string().contains("loft, families")));
    }
}
