//! Figures that explain a spline: control polygons, knots, constructions. They are curves themselves, lettering and
//! all, so the one renderer draws them in the window and in pictures.

mod analysis;
mod basis;
mod caption;
mod construction;
mod control;
mod derivative;
mod figure;
mod job;
mod legend;
mod lettering;
mod matrix;
mod palette;
mod sketch;
mod study;
mod subdivision;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, ensure};
use loftline::glam::{DVec3, UVec2};
use loftline::scene::{Color, Curve, Scene, Shape, Style, Surface, Width};
use loftline::spline::{BSpline, Bounds};
use loftline::{Analysis, Camera};

pub use basis::point_number;
pub use caption::Caption;
pub use control::tangent_handle;
pub use figure::Figure;
pub use job::job_picture;
pub use lettering::number;
#[cfg(feature = "viewer")]
pub use palette::is_lettering;
pub use palette::{ON_SURFACE, Palette, is_artwork, mix};
pub use sketch::Sketch;
#[cfg(feature = "viewer")]
pub use sketch::pixel_size;
pub use study::Study;
pub use subdivision::Criterion;
#[cfg(feature = "viewer")]
pub use {
    basis::{followed, shares},
    derivative::arrow_scale,
    matrix::PowerForm,
    subdivision::Subdivision,
};

use crate::common::extent;

/// How many isoparametric lines cross each span of a surface.
const ISOCURVES_PER_SPAN: usize = 4;

/// The room that a fitted view leaves on each side for a comb's teeth, as a share of the scene.
const COMB_ROOM: f64 = 0.15;

/// One kind of overlay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Show {
    /// The control points and their polygon
    Polygon,
    /// The control polygon of each Bézier segment
    Bezier,
    /// The knots on the curve, each with its continuity
    Knots,
    /// The convex hull that holds the span at the parameter
    Hull,
    /// The stretch of curve that the chosen point moves
    Influence,
    /// The tangent at the parameter
    Tangent,
    /// A comb whose teeth grow with the curvature
    Comb,
    /// De Boor's construction at the parameter, labelled with blossoms
    DeBoor,
    /// De Casteljau's construction at the parameter, labelled with blossoms
    DeCasteljau,
    /// The construction of the blossom with unequal arguments, on the span at the parameter
    Blossom,
    /// The control points, numbered and in the colours of their basis functions
    Basis,
    /// Each control point's share in the point at the parameter
    Blend,
    /// The stretch of curve under one function of the Cox-de Boor recursion
    Recursion,
    /// The piece at the parameter, and the geometry G of its form U·M·G
    Matrix,
    /// The first two derivatives at the parameter, and the hodograph
    Derivatives,
    /// The control polygon after raising the degree
    Raised,
    /// The lines of a midpoint subdivision, and the band of its tolerance
    Subdivision,
    /// The name of each curve
    Names,
    /// The control net of each surface
    Net,
    /// Isoparametric lines on each surface
    Isocurves,
    /// The triangles of each surface and part
    Wireframe,
}

impl Show {
    /// Whether it moves with the parameter.
    pub fn follows_parameter(self) -> bool {
        use Show::{Basis, Blend, Blossom, DeBoor, DeCasteljau, Derivatives, Hull, Matrix, Recursion, Tangent};
        matches!(
            self,
            Hull | Tangent | DeBoor | DeCasteljau | Blossom | Basis | Blend | Recursion | Matrix | Derivatives
        )
    }

    /// Whether there is anything to set for it.
    #[cfg(feature = "viewer")]
    pub fn has_controls(self) -> bool {
        self.follows_parameter() || matches!(self, Self::Raised | Self::Subdivision)
    }
}

/// The points that overlays draw beside `spline`, for a fitted view to take in.
pub fn points_beside(spline: &BSpline, show: &[Show]) -> Vec<DVec3> {
    let hodograph = show.contains(&Show::Derivatives).then(|| derivative::hodograph(spline)).flatten();
    hodograph.map_or(Vec::new(), |(curve, origin)| [curve.points(), &[origin]].concat())
}

/// Which overlays to draw, and on what.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
#[group(id = "overlay-arguments")]
#[command(next_help_heading = "Overlays")]
pub struct Arguments {
    /// What to draw over the scene, such as polygon,knots
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    pub show: Vec<Show>,

    /// The curve to draw on, from 0 [default: every curve, and curve 0 for what needs a parameter or a point]
    #[arg(long, value_name = "I")]
    pub curve: Option<usize>,

    /// The parameter for the constructions, such as hull, de-boor and blend [default: the middle of the middle span]
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    pub at: Option<f64>,

    /// The control point for influence, from 0 [default: the middle one]
    #[arg(long, value_name = "I")]
    pub point: Option<usize>,

    #[arg(skip)]
    pub study: Study,
}

impl Arguments {
    /// These arguments, with the `suggested` ones wherever none were given.
    pub fn or(&self, suggested: &Self) -> Self {
        let same_curve = self.curve.is_none() || self.curve == suggested.curve;
        Self {
            show: if self.show.is_empty() { &suggested.show } else { &self.show }.clone(),
            curve: self.curve.or(suggested.curve),
            at: self.at.or(suggested.at.filter(|_| same_curve)),
            point: self.point.or(suggested.point.filter(|_| same_curve)),
            study: suggested.study.clone(),
        }
    }

    /// A box around the scene and what these overlays add to it.
    pub fn bounds(&self, scene: &Scene) -> Option<Bounds> {
        let shows = |overlays: &[Show]| overlays.iter().any(|overlay| self.show.contains(overlay));
        let mut points = Vec::new();
        for (_, curve) in
            scene.curves.iter().enumerate().filter(|&(index, _)| self.curve.is_none_or(|one| one == index))
        {
            if shows(&[Show::Polygon]) {
                let shape = curve.shape();
                points.extend(shape.points());
                if let Shape::Hermite { points: ends, tangents } = &*shape {
                    points.extend(ends.iter().zip(tangents).map(|(&end, &tangent)| tangent_handle(end, tangent)));
                }
            }
            points.extend(points_beside(curve.spline(), &self.show));
            let constructions = [Show::Hull, Show::DeBoor, Show::DeCasteljau, Show::Blossom, Show::Blend];
            if shows(&constructions) || shows(&[Show::Bezier, Show::Basis, Show::Matrix, Show::Raised]) {
                points.extend(curve.spline().points());
            }
        }
        let nets = scene.surfaces.iter().filter(|_| shows(&[Show::Net]));
        points.extend(nets.flat_map(|surface| surface.spline().points()));
        let Bounds { min, max } =
            Bounds::of(points).into_iter().chain(extent::of_scene(scene, 0.0)).reduce(Bounds::union)?;
        let room = (max - min) * if shows(&[Show::Comb]) { COMB_ROOM } else { 0.0 };
        Some(Bounds { min: min - room, max: max + room })
    }

    /// Refuses a curve, a parameter or a point that the scene does not have.
    pub fn check(&self, scene: &Scene) -> Result<()> {
        if (self.curve, self.at, self.point) == (None, None, None) {
            return Ok(());
        }
        let (index, count) = (self.curve.unwrap_or(0), scene.curves.len());
        let curve = scene.curves.get(index);
        let curve =
            curve.with_context(|| format!("there is no curve {index}: the scene has {count}, counted from 0"))?;
        if let Some(at) = self.at {
            let [start, end] = curve.spline().domain();
            ensure!(
                (start..=end).contains(&at),
                "--at {at} is outside curve {index}, which runs from {start} to {end}"
            );
        }
        if let Some(point) = self.point {
            let count = curve.shape().points().len();
            ensure!(point < count, "there is no point {point}: curve {index} has {count}, counted from 0");
        }
        Ok(())
    }
}

/// The place on a curve that the overlays are about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Focus<'a> {
    pub parameter: f64,
    pub point: Option<usize>,
    pub study: &'a Study,
}

/// The middle of the middle span, where a construction is at its clearest.
pub fn default_parameter(spline: &BSpline) -> f64 {
    let knots = spline.knots();
    let span = knots.spans().nth(knots.spans().count() / 2).unwrap_or(spline.degree());
    knots.values()[span].midpoint(knots.values()[span + 1])
}

/// The curves to draw on top of `scene`, in order.
pub fn draw(
    scene: &Scene,
    arguments: &Arguments,
    analysis: Option<Analysis>,
    camera: &Camera,
    viewport: UVec2,
    background: Color,
) -> Result<Vec<Curve>> {
    arguments.check(scene)?;
    let mut sketch = Sketch::new(*camera, viewport, Palette::on(background));
    sketch.legend(analysis, scene.units);
    if arguments.show.is_empty() {
        return Ok(sketch.finish());
    }
    for (index, curve) in scene.curves.iter().enumerate() {
        if index == arguments.curve.unwrap_or(0) {
            let parameter = arguments.at.unwrap_or_else(|| default_parameter(curve.spline()));
            let middle = || arguments.show.contains(&Show::Influence).then(|| curve.shape().points().len() / 2);
            let focus = Focus { parameter, point: arguments.point.or_else(middle), study: &arguments.study };
            sketch.explain(curve, &arguments.show, Some(focus));
            focus.point.inspect(|&point| sketch.chosen(curve.shape().points()[point]));
        } else if arguments.curve.is_none() {
            sketch.explain(curve, &arguments.show, None);
        }
        if arguments.show.contains(&Show::Names) {
            sketch.name(curve, arguments.study.caption);
        }
    }
    if arguments.show.contains(&Show::Net) {
        scene.surfaces.iter().for_each(|surface| sketch.net(surface.spline()));
    }
    Ok(sketch.finish())
}

/// A surface's isoparametric lines. Unlike the other overlays they belong in the scene, where the surface hides some.
pub fn isocurves(surface: &Surface) -> Vec<Curve> {
    let style = Style::default().with_color(ON_SURFACE).with_width(Width::Pixels(1.0));
    let lines = surface.spline().isocurves(ISOCURVES_PER_SPAN);
    lines.map(|line| Curve::from(line).with_style(style.clone())).collect()
}

impl Sketch {
    /// Draws the overlays of one curve. Those that need a parameter or a point are left out without a `focus`.
    pub fn explain(&mut self, curve: &Curve, show: &[Show], focus: Option<Focus<'_>>) {
        let (spline, shows) = (curve.spline(), |overlay| show.contains(&overlay));
        let point = focus.and_then(|focus| focus.point);
        if shows(Show::Comb) {
            self.comb(spline);
        }
        if let Some(point) = point.filter(|_| shows(Show::Influence)) {
            self.influence(curve, point);
        }
        if shows(Show::Polygon) {
            self.polygon(&curve.shape());
        }
        if shows(Show::Bezier) {
            self.bezier_polygons(spline);
        }
        if shows(Show::Knots) {
            self.knots(spline);
        }
        let Some(focus @ Focus { parameter, study, .. }) = focus else { return };
        if shows(Show::Subdivision) {
            self.subdivision(spline, study);
        }
        if shows(Show::Raised) {
            self.raised_polygons(spline, study.raises(spline));
        }
        if shows(Show::Recursion) {
            self.support(spline, focus);
        }
        if shows(Show::Basis) {
            // These name the same points, or crowd them.
            let rivals = [Show::DeBoor, Show::DeCasteljau, Show::Blossom, Show::Matrix, Show::Knots];
            self.coloured_points(spline, !rivals.into_iter().any(shows));
        }
        if shows(Show::Blend) {
            self.blend(spline, parameter);
        }
        if shows(Show::Matrix) {
            self.power_form(curve, parameter);
        }
        if shows(Show::Derivatives) {
            self.derivatives(spline, parameter);
        }
        if shows(Show::Blossom) {
            self.blossom(spline, focus);
        }
        if shows(Show::Hull) {
            self.hull(spline, parameter);
        }
        if shows(Show::Tangent) {
            self.tangent(spline, parameter);
        }
        if shows(Show::DeBoor) {
            self.de_boor(spline, parameter);
        }
        if shows(Show::DeCasteljau) {
            self.de_casteljau(spline, parameter);
        }
        if let Some(point) = spline.eval(parameter).ok().filter(|_| show.iter().any(|it| it.follows_parameter())) {
            self.marker(point);
        }
    }
}
