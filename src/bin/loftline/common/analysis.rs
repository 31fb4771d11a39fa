//! Zebra and curvature shading for `view` and `render`, and a scale of curvature that suits a model.

use loftline::Analysis;
use loftline::scene::{Mesh, Scene, Surface};
use loftline::spline::Bounds;
use loftline::surface::Curvature;

/// The meshes that a scale is chosen from have this tolerance, as a share of their size.
const COARSE: f64 = 2e-3;

/// The scale takes in this share of the curved area. The rest is small fillets and holes, which would leave all else grey.
const COVERED: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum AnalysisKind {
    /// Reflected stripes, which jump at a crease and turn a corner where the curvature jumps
    Zebra,
    /// Gaussian curvature: red on domes and bowls, blue on saddles, and grey on what unrolls flat
    Gaussian,
    /// Mean curvature: red where it is convex, and blue where it is concave
    Mean,
    /// The least radius at each point: grey where it is flat, and red where it bends tightly
    Radius,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::Args)]
#[command(next_help_heading = "Analysis")]
pub struct AnalysisArguments {
    /// Shade surfaces and parts to show their shape
    #[arg(id = "analysis", long = "analysis", value_name = "KIND", ignore_case = true)]
    pub kind: Option<AnalysisKind>,

    /// End the scale of curvature at that of a ball with this radius [default: one that suits the model]
    #[arg(long, value_name = "R", requires = "analysis", value_parser = parse_radius, allow_hyphen_values = true)]
    pub radius: Option<f64>,

    /// How many stripes a zebra has
    #[arg(long, value_name = "N", requires = "analysis", default_value_t = Self::default().stripes)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Self::MOST_STRIPES)))]
    pub stripes: u32,

    /// Their direction, in degrees anticlockwise from the horizontal
    #[arg(long, value_name = "DEGREES", requires = "analysis", default_value_t = 0, allow_hyphen_values = true)]
    pub stripe_angle: i32,
}

impl Default for AnalysisArguments {
    fn default() -> Self {
        Self { kind: None, radius: None, stripes: 12, stripe_angle: 0 }
    }
}

fn parse_radius(text: &str) -> Result<f64, String> {
    let radius = text.trim().parse().ok().filter(|radius| AnalysisArguments::RADII.contains(radius));
    radius.ok_or_else(|| "it must be a length from 1e-30 to 1e30".to_owned())
}

impl AnalysisArguments {
    pub const MOST_STRIPES: u32 = 200;
    pub const RADII: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

    /// `suggest` gives the radius, if one is needed and none was chosen.
    pub fn settings(self, suggest: impl FnOnce() -> f64) -> Option<Analysis> {
        let kind = match self.kind? {
            AnalysisKind::Zebra => {
                let angle = f64::from(self.stripe_angle).to_radians();
                return Some(Analysis::Zebra { stripes: self.stripes.into(), angle });
            }
            AnalysisKind::Gaussian => Curvature::Gaussian,
            AnalysisKind::Mean => Curvature::Mean,
            AnalysisKind::Radius => Curvature::Greatest,
        };
        Some(Analysis::Curvature { kind, radius: self.radius.unwrap_or_else(suggest) })
    }
}

pub fn suggested_radius_of(scene: &Scene) -> f64 {
    let (assembly, surfaces) = (&scene.assembly, Vec::from_iter(scene.free_surfaces().cloned()));
    let size = |bounds: Option<Bounds>| bounds.map_or(1.0, |bounds| bounds.size().length());
    // What cannot be meshed is reported when it is drawn.
    let meshes =
        Vec::from_iter(assembly.parts().iter().map(|it| it.mesh(COARSE * size(it.bounds())).unwrap_or_default()));
    suggested_radius(&surfaces, assembly.instances().iter().map(|it| (&meshes[it.part].mesh, it.scale())))
}

/// A round radius for some surfaces and some meshes of parts, each of those with the scale that it is placed at.
pub fn suggested_radius<'a>(surfaces: &[Surface], parts: impl Iterator<Item = (&'a Mesh, f64)>) -> f64 {
    let bounds = Bounds::of(surfaces.iter().flat_map(|surface| surface.spline().points()).copied());
    let mesh = bounds.and_then(|bounds| loftline::mesh::mesh(surfaces, COARSE * bounds.size().length()).ok());
    let mut samples: Vec<_> = parts.flat_map(|(mesh, scale)| radii(mesh, scale)).collect();
    samples.extend(mesh.iter().flat_map(|mesh| radii(mesh, 1.0)));
    samples.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = COVERED * samples.iter().map(|sample| sample.1).sum::<f64>();
    let reached = samples.iter().find(|sample| {
        left -= sample.1;
        left <= 0.0
    });
    let radius = reached.map_or(1.0, |sample| sample.0);
    let rounded: f64 = format!("{radius:.1e}").parse().unwrap_or(radius);
    rounded.clamp(*AnalysisArguments::RADII.start(), *AnalysisArguments::RADII.end())
}

/// For each curved triangle, about its least radius, and its area. Along a side, the normal turns by the length over the
/// radius.
fn radii(mesh: &Mesh, scale: f64) -> impl Iterator<Item = (f64, f64)> {
    mesh.corners().zip(&mesh.triangle_normals).filter_map(move |(points @ [a, b, c], normals)| {
        let normals = normals.map(|normal| mesh.normals[normal as usize]);
        let of_side = |(from, to): (usize, usize)| {
            let turn = normals[from].distance(normals[to]);
            (turn > 1e-6).then(|| points[from].distance(points[to]) / turn)
        };
        let radius = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(of_side).reduce(f64::min)?;
        Some((radius * scale, (b - a).cross(c - a).length() * scale * scale))
    })
}

#[test]
fn the_scale_follows_what_most_of_the_area_is() {
    let ball =
        |x, radius| loftline::surface::BSplineSurface::sphere(loftline::glam::DVec3::X * x, radius).unwrap().into();
    assert_eq!(suggested_radius(&[ball(0.0, 25.0), ball(30.0, 3.0)], std::iter::empty()), 25.0);
    assert_eq!(suggested_radius(&[ball(0.0, 25.0), ball(50.0, 12.0)], std::iter::empty()), 12.0);
}
