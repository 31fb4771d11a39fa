//! The facts about a file, in the shape that `--json` prints.

use std::collections::BTreeMap;

use loftline::formats::Import;
use loftline::scene::{Curve, Surface, Units};
use loftline::spline::{BSpline, Bounds, Joint};
use rayon::prelude::*;
use serde::Serialize;

use super::parts::AssemblyFacts;
use crate::common::fills::count_fills;

/// Lengths are measured to this share of a curve's size.
const LENGTH_ACCURACY: f64 = 1e-10;

#[derive(Serialize)]
pub struct FileFacts<'a> {
    pub file: String,
    pub format: String,
    pub units: Option<&'static str>,
    pub bounds: Option<Corners>,
    /// Of all the curves together.
    pub length: f64,
    /// How many paths are filled. One can have several curves.
    pub fills: usize,
    pub layers: Vec<LayerFacts<'a>>,
    /// The first of them, as many as were asked for.
    pub curves: Vec<CurveFacts<'a>>,
    #[serde(skip)]
    pub curve_count: usize,
    #[serde(skip)]
    pub closed_count: usize,
    pub surfaces: Vec<SurfaceFacts<'a>>,
    pub assembly: AssemblyFacts<'a>,
    pub skipped: &'a BTreeMap<String, usize>,
    pub warnings: &'a [String],
    pub notes: &'a [String],
}

#[derive(Serialize)]
pub struct Corners {
    pub min: [f64; 3],
    pub max: [f64; 3],
}

#[derive(Default, Serialize)]
pub struct LayerFacts<'a> {
    pub name: &'a str,
    pub curves: usize,
    pub surfaces: usize,
    pub length: f64,
}

#[derive(Serialize)]
pub struct CurveFacts<'a> {
    pub index: usize,
    pub name: Option<&'a str>,
    pub layer: Option<&'a str>,
    pub family: &'static str,
    pub degree: usize,
    pub rational: bool,
    pub closed: bool,
    /// As authored.
    pub points: usize,
    pub domain: [f64; 2],
    pub segments: usize,
    pub continuity: String,
    pub length: f64,
    pub bounds: Corners,
}

/// What the totals need of every curve, whether or not it is listed.
struct Measures {
    length: f64,
    bounds: Bounds,
    is_closed: bool,
}

#[derive(Serialize)]
pub struct SurfaceFacts<'a> {
    pub index: usize,
    pub name: Option<&'a str>,
    pub layer: Option<&'a str>,
    pub family: &'static str,
    pub degree: [usize; 2],
    pub rational: bool,
    pub points: [usize; 2],
    pub domain: [[f64; 2]; 2],
    pub patches: usize,
    pub bounds: Corners,
}

impl From<Bounds> for Corners {
    fn from(bounds: Bounds) -> Self {
        // Adding zero turns -0.0 into 0.0.
        Self { min: (bounds.min + 0.0).to_array(), max: (bounds.max + 0.0).to_array() }
    }
}

impl<'a> FileFacts<'a> {
    /// The details of a curve cost more than its measures, so only those that are `listed` get them.
    pub fn new(file: String, import: &'a Import, listed: usize) -> Self {
        let Import { scene, report, format, .. } = import;
        let measures: Vec<_> = scene.curves.par_iter().map(|curve| Measures::new(curve.spline())).collect();
        let curves = scene.curves.par_iter().zip(&measures).take(listed).enumerate();
        let curves = curves.map(|(index, (curve, measures))| CurveFacts::new(index, curve, measures)).collect();
        let surfaces: Vec<_> = scene.surfaces.par_iter().enumerate().map(SurfaceFacts::new).collect();
        let mut layers = BTreeMap::<&str, LayerFacts>::new();
        for (name, length) in
            scene.curves.iter().zip(&measures).filter_map(|(curve, own)| Some((curve.layer.as_deref()?, own.length)))
        {
            let layer = layers.entry(name).or_default();
            (layer.curves, layer.length) = (layer.curves + 1, layer.length + length);
        }
        for name in surfaces.iter().filter_map(|surface| surface.layer) {
            layers.entry(name).or_default().surfaces += 1;
        }
        let of_surfaces =
            surfaces.iter().map(|surface| Bounds { min: surface.bounds.min.into(), max: surface.bounds.max.into() });
        Self {
            file,
            format: format.to_string(),
            units: scene.units.map(Units::symbol),
            bounds: measures
                .iter()
                .map(|curve| curve.bounds)
                .chain(of_surfaces)
                .chain(scene.assembly.bounds())
                .reduce(Bounds::union)
                .map(Corners::from),
            length: measures.iter().fold(0.0, |total, curve| total + curve.length),
            fills: count_fills(scene),
            layers: layers.into_iter().map(|(name, layer)| LayerFacts { name, ..layer }).collect(),
            curves,
            curve_count: measures.len(),
            closed_count: measures.iter().filter(|curve| curve.is_closed).count(),
            surfaces,
            assembly: AssemblyFacts::new(&scene.assembly),
            skipped: &report.skipped,
            warnings: &report.warnings,
            notes: &report.notes,
        }
    }
}

impl Measures {
    fn new(spline: &BSpline) -> Self {
        let segments = spline.bezier_segments();
        let bounds = segments.bounds();
        let accuracy = LENGTH_ACCURACY * bounds.size().length() / segments.iter().len() as f64;
        Self {
            length: segments.iter().map(|segment| segment.length(accuracy)).sum(),
            bounds,
            is_closed: segments.is_closed(),
        }
    }
}

impl<'a> CurveFacts<'a> {
    fn new(index: usize, curve: &'a Curve, measures: &Measures) -> Self {
        let (spline, shape) = (curve.spline(), curve.shape());
        Self {
            index,
            name: curve.name.as_deref(),
            layer: curve.layer.as_deref(),
            family: shape.family(),
            degree: spline.degree(),
            rational: spline.is_rational(),
            closed: measures.is_closed,
            points: shape.points().len(),
            domain: spline.domain(),
            segments: spline.knots().spans().count(),
            continuity: continuity(spline),
            length: measures.length,
            bounds: measures.bounds.into(),
        }
    }
}

/// The continuity at the curve's least smooth joint, with the geometric one where that says something more.
fn continuity(spline: &BSpline) -> String {
    let joints = spline.joints();
    let least = |order: fn(&Joint) -> Option<usize>| joints.iter().map(order).min();
    match (least(|joint| joint.parametric), least(|joint| joint.geometric).flatten()) {
        (None, _) => "smooth".to_owned(),
        (Some(None), _) => "jumps".to_owned(),
        (Some(Some(parametric)), Some(geometric)) if geometric != parametric.min(2) => {
            format!("C{parametric} G{geometric}")
        }
        (Some(Some(parametric)), _) => format!("C{parametric}"),
    }
}

impl<'a> SurfaceFacts<'a> {
    fn new((index, surface): (usize, &'a Surface)) -> Self {
        let spline = surface.spline();
        Self {
            index,
            name: surface.name.as_deref(),
            layer: surface.layer.as_deref(),
            family: surface.family(),
            degree: spline.degrees(),
            rational: spline.is_rational(),
            points: spline.counts(),
            domain: spline.domain(),
            patches: spline.patch_count(),
            bounds: spline.bounds().into(),
        }
    }
}
