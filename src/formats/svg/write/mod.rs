//! A scene's curves as SVG at true physical size, with their paint and in their order.

mod definitions;
mod path_data;
mod sheet;

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use self::path_data::PathWriter;
pub(in crate::formats) use self::sheet::{Sheet, escaped, paint, stroke_color};
use crate::formats::buffer::Buffer;
use crate::formats::names::{NameRules, Spellings};
use crate::formats::sharing::{Sharing, check_paints};
use crate::scene::{Color, Curve, Fill, FillRule, Group, NO_UNITS, Scene, Shading, Style};
use crate::spline::{Bounds, check_positive};

/// Numbers are rounded to this share of the page, or of a width or a dash: a few digits short of an `f64`, whose last
/// ones are noise from moving the origin to the page's corner.
const PRECISION: f64 = 1e-12;

/// What [`write_svg`] wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SvgWritten {
    /// How many segments SVG has no command for, so that cubics within the tolerance stand for them.
    pub approximated: usize,
    /// What the format could not hold, and what had to be assumed.
    pub warnings: Vec<String>,
}

/// Writes the curves of `scene` as seen from above, with their strokes, fills, shadings, clips, groups and layers.
///
/// Lines, quadratics, cubics and arcs of ellipses are exact, whatever degree they are held in. Any other segment
/// becomes cubics that are within `tolerance` of it, both ways.
pub fn write_svg(scene: &Scene, tolerance: f64, out: &mut dyn Write) -> io::Result<SvgWritten> {
    check_positive("tolerance", tolerance).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    check_paints(&scene.curves)?;
    let extent = scene.curves.iter().map(|curve| curve.spline().bounds()).reduce(Bounds::union);
    let extent = extent.unwrap_or(Bounds::at(glam::DVec3::ZERO));
    let sheet = match scene.page {
        Some(page) => Sheet::of_page(page, scene.units),
        None => {
            let stroked = scene.curves.iter().filter(|curve| curve.is_stroked).map(|curve| &curve.style);
            Sheet::around(extent, scene.units, stroked, Style::reach_in_widths)
        }
    };
    let mut writer = Writer {
        scene,
        paths: PathWriter::new(&sheet, tolerance),
        sheet: &sheet,
        sharing: Sharing::of(&scene.curves),
        buffer: Buffer::default(),
    };
    sheet.write_start(out)?;
    writer.definitions()?;
    writer.body(out)?;
    writeln!(out, "</svg>")?;
    Ok(SvgWritten { approximated: writer.paths.approximated, warnings: warnings(scene, extent, tolerance) })
}

struct Writer<'a> {
    scene: &'a Scene,
    sheet: &'a Sheet,
    paths: PathWriter<'a>,
    sharing: Sharing<'a>,
    buffer: Buffer,
}

/// A `g` element.
#[derive(Clone, Copy, PartialEq)]
enum Level<'a> {
    Layer(&'a str),
    /// By its number.
    Group(usize),
}

impl<'a> Writer<'a> {
    fn body(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let curves = &self.scene.curves;
        let labels = Spellings::new(curves.iter().filter_map(|curve| curve.layer.as_deref()), NameRules::FREE);
        // A layer is outermost, but for the groups that span several layers: those must stay whole.
        let mut layers = HashMap::new();
        for curve in curves {
            for group in curve.group.iter().flat_map(Group::ancestors) {
                let only = layers.entry(group.key()).or_insert(Some(&curve.layer));
                only.take_if(|layer| **layer != curve.layer);
            }
        }
        let mut open = Vec::new();
        for path in curves.chunk_by(Curve::shares_path_with) {
            let groups = || path[0].group.iter().flat_map(Group::ancestors);
            let mut levels: Vec<_> =
                groups().filter_map(|group| self.sharing.groups.number(group)).map(Level::Group).collect();
            if let Some(layer) = &path[0].layer {
                levels.insert(groups().take_while(|group| layers[&group.key()].is_some()).count(), Level::Layer(layer));
            }
            levels.reverse();
            let kept = open.iter().zip(&levels).take_while(|(old, new)| old == new).count();
            self.buffer.text("</g>\n".repeat(open.len() - kept));
            levels[kept..].iter().for_each(|&level| self.open(level, &labels));
            open = levels;
            self.path(path)?;
            out.write_all(&self.buffer.0)?;
            self.buffer.0.clear();
        }
        out.write_all("</g>\n".repeat(open.len()).as_bytes())
    }

    fn open(&mut self, level: Level, labels: &Spellings) {
        let buffer = self.buffer.text("<g");
        match level {
            Level::Layer(name) => {
                buffer
                    .text(r#" inkscape:groupmode="layer" inkscape:label=""#)
                    .text(escaped(labels.of(name)))
                    .text("\"");
                buffer.text(if self.scene.hidden_layers.contains(name) { r#" style="display:none""# } else { "" });
            }
            Level::Group(number) => {
                let group = self.sharing.groups.items[number];
                if group.opacity() < 1.0 {
                    buffer.text(" opacity=\"").exact(group.opacity()).text("\"");
                }
                if group.clip().is_some() {
                    buffer.text(" clip-path=\"url(#clip").integer(number).text(")\"");
                }
            }
        }
        buffer.text(">\n");
    }

    /// One element for the curves of a compound, unless their strokes differ.
    fn path(&mut self, curves: &[Curve]) -> io::Result<()> {
        let stroke = |curve: &'_ Curve| curve.is_stroked.then(|| curve.style.clone());
        let runs: Vec<_> =
            curves.chunk_by(|a, b| a.is_stroked == b.is_stroked && (!a.is_stroked || a.style == b.style)).collect();
        if runs.len() == 1 {
            return self.element(curves, curves[0].fill(), stroke(&curves[0]).as_ref());
        }
        if let Some(fill) = curves[0].fill() {
            self.element(curves, Some(fill), None)?;
        }
        let mut rest = runs.into_iter().filter(|run| run[0].is_stroked || run[0].fill().is_none());
        rest.try_for_each(|run| self.element(run, None, stroke(&run[0]).as_ref()))
    }

    fn element(&mut self, curves: &[Curve], fill: Option<&Fill>, stroke: Option<&Style>) -> io::Result<()> {
        self.buffer.text("<path");
        if let Some(fill) = fill {
            self.paint("fill", fill.color.unwrap_or(sheet::INK), fill.shading.as_ref());
            self.buffer.text(if fill.rule == FillRule::EvenOdd { r#" fill-rule="evenodd""# } else { "" });
        }
        if let Some(style) = stroke {
            self.paint("stroke", stroke_color(style), style.shading.as_ref());
            self.sheet.pen(&mut self.buffer, style, PRECISION);
        }
        self.paths.data(&mut self.buffer, curves.iter().map(Curve::spline))?;
        match &curves[0].name {
            Some(name) => self.buffer.text("><title>").text(escaped(name)).text("</title></path>\n"),
            None => self.buffer.text("/>\n"),
        };
        Ok(())
    }

    fn paint(&mut self, property: &str, color: Color, shading: Option<&Arc<Shading>>) {
        match shading.and_then(|shading| self.sharing.shadings.number(shading)) {
            Some(number) => {
                self.buffer.text(" ").text(property).text("=\"url(#shading").integer(number).text(")\"");
            }
            None => paint(&mut self.buffer, [property; 2], color),
        }
    }
}

fn warnings(scene: &Scene, extent: Bounds, tolerance: f64) -> Vec<String> {
    let mut warnings = Vec::new();
    if extent.size().z > tolerance {
        warnings.push("the curves are 3D, but SVG is written in 2D, as seen from above".to_owned());
    }
    if scene.units.is_none() {
        warnings.push(NO_UNITS.to_owned());
    }
    warnings.extend(lost_styles(scene.curves.iter().filter(|curve| curve.is_stroked).map(|curve| &curve.style)));
    warnings
}

/// What SVG cannot hold of these strokes.
pub(in crate::formats) fn lost_styles<'a>(styles: impl Iterator<Item = &'a Style> + Clone) -> Vec<String> {
    let graded = styles.clone().filter(|style| style.gradient.iter().any(|&color| color != style.gradient[0])).count();
    let tapered = styles.filter(|style| style.taper.iter().any(|&factor| factor != 1.0)).count();
    let losses =
        [(graded, "gradients are written as their first colour"), (tapered, "tapers are written at one width")];
    losses.into_iter().filter(|&(count, _)| count > 0).map(|(count, loss)| format!("{loss}: {count}")).collect()
}
