//! Solids of revolution about z, written as STEP in the ways that exporters do, with closed forms for their shape.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use loftline::glam::{DVec2, DVec3, dvec2, dvec3};

use super::step_writer::{Step, logical};

/// A stretch of a profile in the half plane of radius and height, with the material on its left.
#[derive(Clone, Copy)]
pub enum Stretch {
    Line([f64; 2], [f64; 2]),
    /// A centre, a radius and two angles.
    Arc([f64; 2], f64, [f64; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Each face lies between whole circles.
    Rings,
    /// Each face has one loop, which uses a seam twice.
    Seams,
    /// Rings, on surfaces of revolution of B-splines.
    Splines,
}

impl Stretch {
    pub fn at(self, share: f64) -> DVec2 {
        match self {
            Self::Line(from, to) => DVec2::from(from).lerp(to.into(), share),
            Self::Arc(center, radius, [from, to]) => {
                DVec2::from(center) + radius * DVec2::from_angle(from + share * (to - from))
            }
        }
    }

    fn distance(self, point: DVec2) -> f64 {
        let share = match self {
            Self::Line(..) => {
                (point - self.at(0.0)).dot(self.at(1.0) - self.at(0.0)) / self.at(0.0).distance_squared(self.at(1.0))
            }
            Self::Arc(center, _, [from, to]) => {
                0.5 + (self.at(0.5) - DVec2::from(center)).angle_to(point - DVec2::from(center)) / (to - from)
            }
        };
        self.at(share.clamp(0.0, 1.0)).distance(point)
    }
}

/// A flat foot, a cylinder, a cove, a shoulder, a cone and a dome.
pub fn pawn() -> Vec<Stretch> {
    vec![
        Stretch::Line([0.0, 0.0], [10.0, 0.0]),
        Stretch::Line([10.0, 0.0], [10.0, 3.0]),
        Stretch::Arc([10.0, 6.0], 3.0, [-FRAC_PI_2, -PI]),
        Stretch::Arc([5.0, 6.0], 2.0, [0.0, FRAC_PI_2]),
        Stretch::Line([5.0, 8.0], [3.0, 16.0]),
        Stretch::Arc([0.0, 16.0], 3.0, [0.0, FRAC_PI_2]),
    ]
}

pub fn spinning_top() -> Vec<Stretch> {
    vec![Stretch::Line([0.0, -9.0], [6.0, 0.0]), Stretch::Line([6.0, 0.0], [0.0, 2.0])]
}

pub fn ball(radius: f64) -> Vec<Stretch> {
    vec![Stretch::Arc([0.0, 0.0], radius, [-FRAC_PI_2, FRAC_PI_2])]
}

pub fn ring() -> Vec<Stretch> {
    vec![Stretch::Arc([8.0, 0.0], 3.0, [0.0, TAU])]
}

/// Three quarters of a ring's tube, so that only the senses tell which side of its circles is meant.
pub fn notched_ring() -> Vec<Stretch> {
    let arc = Stretch::Arc([8.0, 0.0], 3.0, [FRAC_PI_2, TAU]);
    vec![arc, Stretch::Line([11.0, 0.0], [8.0, 0.0]), Stretch::Line([8.0, 0.0], [8.0, 3.0])]
}

/// The outer and the inner sheet of a torus that crosses its axis.
pub fn apple_and_lemon() -> [Vec<Stretch>; 2] {
    [3.0, -3.0]
        .map(|major: f64| vec![Stretch::Arc([major, 0.0], 5.0, [-1.0, 1.0].map(|side| side * (-major / 5.0).acos()))])
}

pub fn distance(profile: &[Stretch], point: DVec3) -> f64 {
    profile.iter().map(|own| own.distance(dvec2(point.truncate().length(), point.z))).fold(f64::MAX, f64::min)
}

/// Points all over the solid's skin.
pub fn skin(profile: &[Stretch]) -> impl Iterator<Item = DVec3> {
    let places = profile.iter().flat_map(|own| (0..=40).map(move |step| own.at(f64::from(step) / 40.0)));
    places.enumerate().map(|(index, at)| (DVec2::from_angle(2.4 * index as f64) * at.x).extend(at.y))
}

/// The area and the volume, by Pappus's theorems.
pub fn measures(profile: &[Stretch]) -> [f64; 2] {
    let chords = profile
        .iter()
        .flat_map(|own| (0..5000).map(move |step| [step, step + 1].map(|end| own.at(f64::from(end) / 5000.0))));
    chords.fold([0.0; 2], |[area, volume], [a, b]| {
        [area + PI * (a.x + b.x) * a.distance(b), volume + PI * (a.x * a.x + a.x * b.x + b.x * b.x) / 3.0 * (b.y - a.y)]
    })
}

fn in_space(at: DVec2) -> DVec3 {
    dvec3(at.x, 0.0, at.y)
}

impl Step {
    /// A `MANIFOLD_SOLID_BREP`.
    pub fn solid(&mut self, profile: &[Stretch], style: Style) -> String {
        let shell = self.shell(profile, style);
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }

    pub fn shell(&mut self, profile: &[Stretch], style: Style) -> String {
        let faces = self.faces(profile, style).join(",");
        self.add(format!("CLOSED_SHELL('',({faces}))"))
    }

    pub fn faces(&mut self, profile: &[Stretch], style: Style) -> Vec<String> {
        let last = profile[profile.len() - 1].at(1.0);
        let mut joints: Vec<_> = profile.iter().map(|own| self.joint(own.at(0.0))).collect();
        joints.push(if last.distance(profile[0].at(0.0)) < 1e-9 { joints[0].clone() } else { self.joint(last) });
        let face = |(&stretch, ends): (&Stretch, &[(String, Option<String>)])| {
            let (surface, same_sense) = self.surface(stretch, style);
            let mut used =
                |edge: &String, forward| self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", logical(forward)));
            let [first, last] = [0, 1].map(|end| ends[end].1.as_ref().map(|circle| used(circle, end == 0)));
            let loops = if style == Style::Seams {
                let (curve, along) = self.meridian(stretch);
                let seam = self.add(format!("EDGE_CURVE('',{},{},{curve},{})", ends[0].0, ends[1].0, logical(along)));
                let [up, down] =
                    [true, false].map(|way| Some(self.add(format!("ORIENTED_EDGE('',*,*,{seam},{})", logical(way)))));
                vec![format!(
                    "EDGE_LOOP('',({}))",
                    [first, up, last, down].into_iter().flatten().collect::<Vec<_>>().join(",")
                )]
            } else {
                let of_end = |(used, end): (Option<String>, &(String, _))| {
                    used.map_or(format!("VERTEX_LOOP('',{})", end.0), |used| format!("EDGE_LOOP('',({used}))"))
                };
                [first, last].into_iter().zip(ends).map(of_end).collect()
            };
            let bound = |record: String| {
                let inner = self.add(record);
                self.add(format!("FACE_BOUND('',{inner},.T.)"))
            };
            let bounds = loops.into_iter().map(bound).collect::<Vec<_>>().join(",");
            self.add(format!("ADVANCED_FACE('',({bounds}),{surface},{})", logical(same_sense)))
        };
        profile.iter().zip(joints.windows(2)).map(face).collect()
    }

    fn level(&mut self, height: f64) -> String {
        self.frame([0.0, 0.0, height], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    }

    /// A vertex, and the circle through it unless it is on the axis.
    fn joint(&mut self, at: DVec2) -> (String, Option<String>) {
        let (point, frame) = (self.point(in_space(at)), self.level(at.y));
        let vertex = self.add(format!("VERTEX_POINT('',{point})"));
        let edge = (at.x > 1e-9).then(|| {
            let circle = self.add(format!("CIRCLE('',{frame},{:?})", at.x));
            self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"))
        });
        (vertex, edge)
    }

    /// The stretch's curve, and whether it runs the same way.
    fn meridian(&mut self, stretch: Stretch) -> (String, bool) {
        match stretch {
            Stretch::Line(..) => (self.polyline(&[0.0, 1.0].map(|end| in_space(stretch.at(end)).to_array())), true),
            Stretch::Arc(center, radius, [from, to]) => {
                let frame = self.frame(in_space(center.into()).to_array(), [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
                (self.add(format!("CIRCLE('',{frame},{radius:?})")), from < to)
            }
        }
    }

    /// The stretch's surface, and whether its normals point out of the material.
    fn surface(&mut self, stretch: Stretch, style: Style) -> (String, bool) {
        let (start, step) = (stretch.at(0.0), stretch.at(1.0) - stretch.at(0.0));
        if style == Style::Splines {
            let (profile, origin, axis) =
                (self.spline(stretch), self.point(DVec3::ZERO), self.direction([0.0, 0.0, 1.0]));
            let axis = self.add(format!("AXIS1_PLACEMENT('',{origin},{axis})"));
            return (self.add(format!("SURFACE_OF_REVOLUTION('',{profile},{axis})")), true);
        }
        let frame = self.level(if let Stretch::Arc([_, height], ..) = stretch { height } else { start.y });
        let (record, same_sense) = match stretch {
            Stretch::Line(..) if step.y == 0.0 => (format!("PLANE('',{frame})"), step.x < 0.0),
            Stretch::Line(..) if step.x == 0.0 => {
                (format!("CYLINDRICAL_SURFACE('',{frame},{:?})", start.x), step.y > 0.0)
            }
            Stretch::Line(..) => {
                (format!("CONICAL_SURFACE('',{frame},{:?},{:?})", start.x, (step.x / step.y).atan()), step.y > 0.0)
            }
            Stretch::Arc([0.0, _], radius, [from, to]) => {
                (format!("SPHERICAL_SURFACE('',{frame},{radius:?})"), from < to)
            }
            Stretch::Arc([major, _], minor, [from, to]) if major < minor => (
                format!("DEGENERATE_TOROIDAL_SURFACE('',{frame},{:?},{minor:?},{})", major.abs(), logical(major > 0.0)),
                from < to,
            ),
            Stretch::Arc([major, _], minor, [from, to]) => {
                (format!("TOROIDAL_SURFACE('',{frame},{major:?},{minor:?})"), from < to)
            }
        };
        (self.add(record), same_sense)
    }

    /// The stretch exactly, as four rational quadratics with uneven speed, which no reader takes for a line or a circle.
    fn spline(&mut self, stretch: Stretch) -> String {
        let control = |index: i32| {
            let (on_curve, speed) = (stretch.at(f64::from(index) / 8.0), 1.3_f64.powi(index));
            match stretch {
                Stretch::Arc(center, _, [from, to]) if index % 2 == 1 => {
                    let weight = ((to - from) / 8.0).cos();
                    (DVec2::from(center).lerp(on_curve, 1.0 / weight), weight * speed)
                }
                _ => (on_curve, speed),
            }
        };
        let points = self.points(&(0..=8).map(|index| in_space(control(index).0).to_array()).collect::<Vec<_>>());
        let weights = (0..=8).map(|index| format!("{:?}", control(index).1)).collect::<Vec<_>>().join(",");
        self.add(format!(
            "(BEZIER_CURVE()B_SPLINE_CURVE(2,({points}),.UNSPECIFIED.,.F.,.F.)RATIONAL_B_SPLINE_CURVE(({weights})))"
        ))
    }
}
