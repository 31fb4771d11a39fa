//! A solid: a turned flange with bolt holes. Parts come only from files, so it is written as a scene file and read.

use std::f64::consts::TAU;

use anyhow::Result;
use loftline::formats::{ReadOptions, read};
use loftline::glam::{DVec2, DVec3};
use loftline::spline::BSpline;
use serde_json::{Value, json};

use super::{Content, showing};

/// The corners of the half section as radius and height, anticlockwise. Each side turns into one face.
const PROFILE: [(f64, f64); 9] = [
    (10.0, 0.0),
    (40.0, 0.0),
    (40.0, 6.5),
    (38.5, 8.0),
    (20.0, 8.0),
    (16.0, 12.0),
    (16.0, 24.0),
    (14.5, 25.5),
    (10.0, 25.5),
];

/// The sides that the bolts go through, and the one that is a concave quarter circle.
const UNDERSIDE: usize = 0;
const TOP: usize = 3;
const FILLET: usize = 4;

const BOLTS: u8 = 6;
const BOLT_RADIUS: f64 = 3.5;
const BOLT_CIRCLE: f64 = 30.0;

/// The edges of the part, which are all circles about upright axes.
#[derive(Default)]
struct Circles {
    vertices: Vec<[f64; 3]>,
    edges: Vec<Value>,
}

impl Circles {
    /// Adds one, and returns the number by which a loop runs along it anticlockwise.
    fn add(&mut self, center: DVec3, radius: f64) -> Result<i64> {
        let (circle, index) = (BSpline::circle(center, radius)?, self.edges.len());
        let points: Vec<_> = circle.points().iter().map(DVec3::to_array).collect();
        let (weights, knots) = (circle.weights(), circle.knots().values());
        let curve = json!({"type": "bspline", "degree": 2, "points": points, "weights": weights, "knots": knots});
        self.vertices.push(points[0]);
        self.edges.push(json!({"ends": [index, index], "curve": curve}));
        Ok(index as i64 + 1)
    }
}

/// The face of `surface`, which stands upright at `origin`.
fn face(mut surface: Value, origin: DVec3, is_reversed: bool, circles: &[i64]) -> Value {
    surface["frame"] = json!([DVec3::X, DVec3::Y, DVec3::Z, origin].map(|column| column.to_array()));
    surface["loops"] = circles.iter().map(|circle| json!([circle])).collect();
    (surface["reversed"], surface["directed"]) = (is_reversed.into(), true.into());
    surface
}

pub fn flange() -> Result<Content> {
    let lesson = "A solid as CAD programs make it: planes, cylinders, cones and a torus, each trimmed by the edges that it \
                  shares with its neighbours. It is meshed for this view without a crack. Drag to orbit, and cut it open \
                  with Section. STEP and IGES files open the same way.";
    let (mut circles, mut faces, mut holes) = (Circles::default(), Vec::new(), vec![Vec::new(); PROFILE.len()]);
    for bolt in 0..BOLTS {
        let center = DVec2::from_angle(TAU * f64::from(bolt) / f64::from(BOLTS)) * BOLT_CIRCLE;
        let [below, above] = [UNDERSIDE, TOP].map(|side| center.extend(PROFILE[side].1));
        let (lower, upper) = (circles.add(below, BOLT_RADIUS)?, circles.add(above, BOLT_RADIUS)?);
        faces.push(face(json!({"type": "cylinder", "radius": BOLT_RADIUS}), below, true, &[upper, -lower]));
        holes[UNDERSIDE].push(lower);
        holes[TOP].push(-upper);
    }
    let rims = PROFILE.iter().map(|&(radius, z)| circles.add(DVec3::Z * z, radius)).collect::<Result<Vec<_>>>()?;
    for (side, &(radius, z)) in PROFILE.iter().enumerate() {
        let next = (side + 1) % PROFILE.len();
        let (outward, upward) = (PROFILE[next].0 - radius, PROFILE[next].1 - z);
        let (surface, height, is_reversed) = match (outward, upward) {
            _ if side == FILLET => {
                (json!({"type": "torus", "radius": upward, "major_radius": radius}), z + upward, true)
            }
            (_, 0.0) => (json!({"type": "plane"}), z, outward > 0.0),
            (0.0, _) => (json!({"type": "cylinder", "radius": radius}), z, upward < 0.0),
            _ => (json!({"type": "cone", "radius": radius, "slope": outward / upward}), z, upward < 0.0),
        };
        faces.push(face(
            surface,
            DVec3::Z * height,
            is_reversed,
            &[&[rims[side], -rims[next]], &holes[side][..]].concat(),
        ));
    }
    let part = json!({"name": "Flange", "vertices": circles.vertices, "edges": circles.edges, "faces": faces});
    let node = json!({"name": "Flange", "color": "#c9a25e", "part": 0});
    let file = json!({"version": 1, "units": "mm", "parts": [part], "nodes": [node]});
    Ok((lesson, read(file.to_string().as_bytes(), "json", &ReadOptions::default())?.scene, showing(&[])))
}
