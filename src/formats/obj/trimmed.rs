//! Surfaces with `trim` and `hole` loops, as the faces of a part.

use super::build::{self, Built};
use super::document::{FreeFormElement, ObjFile, TrimLoop};
use crate::formats::{Place, ReadError, Report};
use crate::limits::MAX_EXPANDED_POINTS;
use crate::scene::{Curve, Scene};
use crate::solid::{Builder, Coedge, Face, FaceSurface, Node, Part, TRACING_COST, point_on, trace_on};
use crate::surface::BSplineSurface;

/// Adds a face for each region of a surface: a `trim` loop, or else the surface's own sides, with the holes after it.
pub(super) fn add_faces(
    (element, spline): (&FreeFormElement, &BSplineSurface),
    document: &ObjFile,
    builder: &mut Builder,
    expanded: &mut usize,
    report: &mut Report,
) -> Built<()> {
    let mut regions: Vec<Vec<Vec<Coedge>>> = Vec::new();
    if element.trims.first().is_none_or(|first| first.is_hole) {
        regions.push(vec![builder.outline(spline, 0.0)?]);
    }
    for trim in &element.trims {
        let mut coedges = builder.loose_edges(curves(trim, element, spline, document, expanded)?)?;
        if let Some(gap) = builder.close(&mut coedges)? {
            let cause = format!("a loop of the surface is open by {gap:.3e}, and was closed with a line");
            report.warn(&ReadError::new(Place::Line(element.line), cause));
        }
        match regions.last_mut() {
            Some(region) if trim.is_hole => region.push(coedges),
            _ => regions.push(vec![coedges]),
        }
    }
    let (surface, layer) = (FaceSurface::from(spline.clone()), element.layer.as_deref());
    for loops in regions {
        builder.face(Face { layer: layer.map(str::to_owned), ..Face::new(surface.clone(), loops) })?;
    }
    Ok(())
}

/// A loop's curves in space.
fn curves(
    trim: &TrimLoop,
    element: &FreeFormElement,
    spline: &BSplineSurface,
    document: &ObjFile,
    expanded: &mut usize,
) -> Built<Vec<crate::spline::BSpline>> {
    // A falling range has turned the surface round, but the loops are in its parameters as they were.
    let turned = |at: [f64; 2]| {
        [0, 1].map(|axis| match element.ranges[2 * axis] > element.ranges[2 * axis + 1] {
            true => spline.domain()[axis].iter().sum::<f64>() - at[axis],
            false => at[axis],
        })
    };
    let mut curves = Vec::new();
    for &(range, index) in &trim.pieces {
        let source = document.trim_curves.get(index).ok_or_else(|| format!("there is no curv2 {}", index + 1))?;
        if let Some(fault) = &source.fault {
            return Err(fault.to_string().into());
        }
        let drawn =
            build::curve_over(source, &range, build::controls(source, &document.parameter_vertices)?, expanded)?;
        let curve = trace_on(&drawn, |at| point_on(spline, turned(at), 0.0))?;
        *expanded += source.vertices.len() + TRACING_COST * curve.points().len();
        if *expanded > MAX_EXPANDED_POINTS {
            return Err(format!("its loops expand past the limit of {MAX_EXPANDED_POINTS} control points").into());
        }
        curves.push(curve);
    }
    Ok(curves)
}

/// Sews the faces into one part of the scene, with its edges.
pub(super) fn finish(mut builder: Builder, scene: &mut Scene) {
    builder.sew();
    let brep = builder.finish();
    let mut layers = vec![None; brep.edges.len()];
    for face in &brep.faces {
        face.loops.iter().flatten().for_each(|coedge| layers[coedge.edge] = face.layer.as_ref());
    }
    for (edge, layer) in brep.edges.iter().zip(layers) {
        let mut curve = Curve::from(edge.curve.clone());
        (curve.is_edge, curve.layer) = (true, layer.cloned());
        scene.curves.push(curve);
    }
    if !brep.faces.is_empty() {
        scene.assembly.parts.push(Part::new(None, brep));
        scene.assembly.nodes.push(Node { part: Some(0), ..Node::default() });
    }
}
