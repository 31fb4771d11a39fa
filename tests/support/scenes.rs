//! Seeded scenes that use every feature of a picture between them.

use std::f64::consts::TAU;

use loftline::glam::{DAffine3, DQuat, DVec2, DVec3, UVec2, dvec3};
use loftline::scene::{
    Cap, Color, Compound, Curve, Fill, FillRule, Group, Join, Region, Shading, ShadingKind, Spread, Style, Surface,
    Width,
};
use loftline::spline::BSpline;
use loftline::surface::BSplineSurface;
use loftline::{Camera, CurveSet, FlattenOptions, Layer, Lens, Method, Placement, SurfaceSet, ViewSettings};

use crate::curves::Random;

/// Neither side is a whole number of blocks, bands or tiles.
pub const SIZE: UVec2 = UVec2::new(149, 115);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Every style of stroke, in a plane.
    Strokes,
    /// Fills, shadings, clips and groups too.
    Artwork,
    /// Artwork that is placed several times.
    Instances,
    /// Strokes that are placed several times, with highlights and dots.
    Marks,
    /// A point on an outline of some artwork, magnified up to 10⁹ times.
    Zoom,
    /// Artwork on a tilted plane that reaches behind the eye.
    Floor,
    /// Strokes in space, which hide each other.
    Space,
    /// Opaque lit tubes in space.
    Tubes,
    /// Surfaces among strokes.
    Surfaces,
}

impl Kind {
    pub const ALL: [Self; 9] = [
        Self::Strokes,
        Self::Artwork,
        Self::Instances,
        Self::Marks,
        Self::Zoom,
        Self::Floor,
        Self::Space,
        Self::Tubes,
        Self::Surfaces,
    ];
}

pub struct Figure {
    curves: CurveSet,
    surfaces: SurfaceSet,
    overlay: CurveSet,
    pub settings: ViewSettings,
    pub background: Color,
}

impl Figure {
    pub fn layers(&mut self) -> [Layer<'_>; 3] {
        [Layer::Curves(&mut self.curves), Layer::Surfaces(&mut self.surfaces), Layer::Overlay(&mut self.overlay)]
    }

    pub fn new(kind: Kind, seed: u64) -> Self {
        let mut dice = Dice { random: Random(seed << 8 | kind as u64), kind, is_perspective: seed % 2 == 1 };
        let scene = if dice.is_spatial() || matches!(kind, Kind::Strokes | Kind::Marks) {
            dice.strokes(4)
        } else {
            dice.artwork(None, 4)
        };
        let (mut curves, mut surfaces, mut overlay) = (CurveSet::new(), SurfaceSet::new(), CurveSet::new());
        let ids = if matches!(kind, Kind::Instances | Kind::Marks) {
            let (object, ids) = curves.insert_object(&scene).unwrap();
            for _ in 0..3 {
                let instance = curves.place(object, dice.placement()).unwrap();
                curves.set_instance_highlighted(instance, kind == Kind::Marks && dice.chance(0.2)).unwrap();
            }
            ids
        } else {
            curves.extend(&scene).unwrap()
        };
        if kind == Kind::Surfaces {
            let points = (0..16)
                .map(|at| dvec3(f64::from(at / 4) - 1.5, f64::from(at % 4) - 1.5, dice.between(-1.0, 1.0)) * 30.0);
            let sheet = BSplineSurface::bezier([4, 4], points.collect()).unwrap();
            surfaces.insert(&sheet, Some(dice.color())).unwrap();
            let (ball, _) =
                surfaces.insert_object(&[Surface::from(BSplineSurface::sphere(DVec3::ZERO, 25.0).unwrap())]).unwrap();
            (0..2).for_each(|_| _ = surfaces.place(ball, dice.placement()).unwrap());
            overlay.insert(&dice.spline(false), &Style::default()).unwrap();
        }

        let (camera, bounds) = (dice.camera(&scene), [curves.bounds(), surfaces.bounds(), overlay.bounds()]);
        let bounds = bounds.into_iter().flatten().reduce(|a, b| a.union(b));
        let mut settings =
            ViewSettings::new(camera.clip_from_model(f64::from(SIZE.x) / f64::from(SIZE.y), bounds), SIZE)
                .with_flatten(FlattenOptions::new(0.02))
                .with_default_color(dice.color())
                .with_pixel_scale(dice.one_of([1.0, 1.0, 1.5]))
                .with_least_width(dice.one_of([0.0, 1.0]))
                .with_dash_offset(dice.one_of([0.0, 0.3]));
        if kind == Kind::Marks {
            // Only a fixed number of steps puts the vertices of both backends in the same places.
            let options = FlattenOptions::new(0.25).with_method(Method::Uniform { steps: Some(5) });
            let dots = dice.chance(0.5).then(|| (3.0, dice.color().with_alpha(255)));
            settings = settings.with_flatten(options).with_vertex_dots(dots);
            curves.set_highlighted(ids[0], dice.chance(0.3)).unwrap();
        }
        let background = dice.color();
        Self { curves, surfaces, overlay, settings, background: dice.one_of([Color::TRANSPARENT, background]) }
    }
}

struct Dice {
    random: Random,
    kind: Kind,
    /// In space.
    is_perspective: bool,
}

impl Dice {
    fn is_spatial(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::Tubes | Kind::Surfaces)
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.random.between(low, high)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    fn one_of<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.between(0.0, N as f64) as usize]
    }

    fn color(&mut self) -> Color {
        Color([0; 4].map(|_| self.between(0.0, 256.0) as u8)).with_alpha(self.one_of([255, 255, 140]))
    }

    fn point(&mut self) -> DVec3 {
        dvec3(
            self.between(-90.0, 90.0),
            self.between(-70.0, 70.0),
            if self.is_spatial() { self.between(-50.0, 50.0) } else { 0.0 },
        )
    }

    fn spline(&mut self, is_closed: bool) -> BSpline {
        let degree = self.one_of([1, 1, 2, 3, 3, 5]);
        let mut points = Vec::from_iter((0..degree + 3).map(|_| self.point()));
        points.extend(is_closed.then_some(points[0]));
        let weights = Vec::from_iter(points.iter().map(|_| self.between(0.6, 1.8)));
        let spline = BSpline::clamped(degree, points).unwrap();
        if degree > 1 && self.chance(0.3) { spline.with_weights(weights).unwrap() } else { spline }
    }

    fn shading(&mut self) -> Shading {
        let mut offsets = Vec::from_iter((0..self.one_of([2, 3, 7])).map(|_| self.between(0.0, 1.0)));
        offsets.sort_by(f64::total_cmp);
        let stops = Vec::from_iter(offsets.into_iter().map(|offset| (offset, self.color())));
        let (start, reach) =
            (self.point().truncate(), DVec2::from_angle(self.between(0.0, TAU)) * self.between(40.0, 90.0));
        let mut shading = Shading::linear(start, start + reach, stops);
        if self.chance(0.5) {
            shading.kind =
                ShadingKind::Radial { focus: DVec2::X * self.between(0.0, 0.6), focal_radius: self.one_of([0.0, 0.2]) };
        }
        // Towards the horizon a pattern would be finer than a pixel.
        if self.kind == Kind::Floor {
            shading
        } else {
            shading.with_spread(self.one_of([Spread::Pad, Spread::Repeat, Spread::Reflect]))
        }
    }

    fn style(&mut self) -> Style {
        let width = self.one_of([0.4, 1.5, 3.0, 7.0, 13.0]);
        let mut style = Style::default().with_width(Width::Pixels(width));
        if self.kind != Kind::Zoom && self.kind != Kind::Floor && self.chance(0.3) {
            style.width = Width::Model(width);
        }
        if self.kind == Kind::Tubes {
            return style.with_color(self.color().with_alpha(255)).with_lit(true);
        }
        style.color = self.chance(0.8).then(|| self.color());
        if self.chance(0.5) {
            style.cap = self.one_of([Cap::Round, Cap::Butt, Cap::Square]);
            style.join = self.one_of([Join::Round, Join::Miter, Join::Bevel]);
        }
        // Where a pattern starts is arbitrary after a stretch behind the eye. Foreshortened ones have tests of their own.
        let is_foreshortened = self.is_spatial() && self.is_perspective && matches!(style.width, Width::Model(_));
        if self.kind != Kind::Floor && !is_foreshortened && self.chance(0.3) {
            style.dash = Vec::from_iter((0..self.one_of([2, 3])).map(|_| self.between(4.0, 22.0)));
            style.dash_offset = self.between(-10.0, 10.0);
        }
        match self.between(0.0, 8.0) as u32 {
            0 if style.dash.is_empty() => style.with_gradient([self.color(), self.color(), self.color()]),
            1 => style.with_taper([self.between(0.2, 1.0), 1.0, self.between(0.2, 1.0)]),
            2 if !self.is_spatial() && self.kind != Kind::Strokes => style.with_shading(self.shading()),
            _ => style,
        }
    }

    fn stroke(&mut self, style: Style) -> Curve {
        // A gradient or a taper jumps at a seam, where either end may be on top.
        let is_closed = style.gradient.is_empty() && style.taper.is_empty() && self.chance(0.3);
        Curve::from(self.spline(is_closed)).with_style(style)
    }

    fn strokes(&mut self, count: usize) -> Vec<Curve> {
        let styles = Vec::from_iter((0..count).map(|_| self.style()));
        styles.into_iter().map(|style| self.stroke(style)).collect()
    }

    fn rule(&mut self) -> FillRule {
        self.one_of([FillRule::NonZero, FillRule::EvenOdd])
    }

    fn artwork(&mut self, group: Option<&Group>, count: usize) -> Vec<Curve> {
        let mut curves = Vec::new();
        for _ in 0..count {
            if group.map_or(0, Group::depth) < 2 && self.chance(0.25) {
                let regions =
                    (0..self.one_of([1, 2])).map(|_| Region::new(vec![self.spline(true)], self.rule())).collect();
                let inner =
                    Group::new(group.cloned(), self.one_of([1.0, 0.6]), self.chance(0.7).then_some(regions)).unwrap();
                curves.extend(self.artwork(Some(&inner), 2));
                continue;
            }
            let mut fill = Fill::default().with_rule(self.rule());
            (fill.color, fill.shading) =
                (self.chance(0.8).then(|| self.color()), self.chance(0.3).then(|| self.shading().into()));
            let (path, style, is_stroked) =
                (Compound::new(self.chance(0.85).then_some(fill)), self.style(), self.chance(0.6));
            for _ in 0..self.one_of([1, 1, 2]) {
                let mut curve = self.stroke(style.clone()).with_compound(path.clone()).with_stroked(is_stroked);
                curve.group = group.cloned();
                curves.push(curve);
            }
        }
        curves
    }

    fn placement(&mut self) -> Placement {
        let scale = dvec3(self.one_of([0.7, -0.7, 0.5]), 0.7, 0.7);
        let map = DAffine3::from_scale_rotation_translation(
            scale,
            DQuat::from_rotation_z(self.between(0.0, TAU)),
            self.point() / 2.0,
        );
        let tint = self.color();
        Placement::new(map).with_tint(self.one_of([Color::rgb(255, 255, 255), tint]))
    }

    fn camera(&mut self, scene: &[Curve]) -> Camera {
        let mut camera = Camera::default();
        (camera.height, camera.reversed_depth) = (self.between(100.0, 150.0), self.chance(0.5));
        match self.kind {
            Kind::Zoom => {
                let spline = scene[scene.len() - 1].spline();
                let [start, end] = spline.domain();
                camera.target = spline.eval(self.between(start, end)).unwrap();
                camera.height /= 10f64.powf(self.between(1.0, 9.0));
            }
            Kind::Floor => {
                camera.orientation = DQuat::from_rotation_z(self.between(0.0, TAU)) * DQuat::from_rotation_x(1.1);
                (camera.height, camera.lens) = (50.0, Lens::Perspective { fov: 1.1 });
            }
            Kind::Space | Kind::Tubes | Kind::Surfaces => {
                camera.orientation =
                    DQuat::from_rotation_z(self.between(0.0, TAU)) * DQuat::from_rotation_x(self.between(0.0, 3.0));
                camera.lens = if self.is_perspective { Lens::Perspective { fov: 0.5 } } else { Lens::Orthographic };
            }
            Kind::Strokes | Kind::Artwork | Kind::Instances | Kind::Marks => {}
        }
        camera
    }
}
