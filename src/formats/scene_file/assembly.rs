//! The lists `parts` and `nodes`.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};

use super::json::{JsonValue, Object, Result};
use super::layout::JsonWriter;
use super::style::read_color;
use super::{curve, surface};
use crate::limits::MAX_MAGNITUDE;
use crate::scene::{Curve, Surface};
use crate::solid::{Assembly, Brep, Coedge, Edge, Face, FaceSurface, Facets, Node, Part};
use crate::surface::BSplineSurface;

const FACE_FIELDS: &[&str] = &["type", "loops", "reversed", "directed", "void", "color", "layer", "entity"];

/// A frame's axes may be this far from perpendicular unit vectors.
const FRAME_ROUNDING: f64 = 1e-6;

pub(super) fn read<'a>(scene: &Object<'a>) -> Result<'a, Assembly> {
    let mut assembly = Assembly::default();
    for (index, value) in scene.optional("parts", JsonValue::items)?.into_iter().flatten().enumerate() {
        assembly.parts.push(read_part(value).map_err(|fault| fault.within(format_args!("part {index}")))?);
    }
    for (index, value) in scene.optional("nodes", JsonValue::items)?.into_iter().flatten().enumerate() {
        let node = read_node(value, index, assembly.parts.len());
        assembly.nodes.push(node.map_err(|fault| fault.within(format_args!("node {index}")))?);
    }
    let is_in_range =
        |placement: DAffine3| placement.to_cols_array().iter().all(|number| number.abs() <= MAX_MAGNITUDE);
    match assembly.instances().into_iter().find(|instance| !is_in_range(instance.scene_from_part)) {
        Some(far) => Err(scene.place("nodes", Some(far.node)).expected("a placement within the limit on magnitudes")),
        None => Ok(assembly),
    }
}

/// An index into a list of `count` things of a kind.
fn index<'a>(value: JsonValue<'a>, count: usize, what: &str) -> Result<'a, usize> {
    Some(value.count()?)
        .filter(|&index| index < count)
        .ok_or_else(|| value.expected(&format!("the index of one of the {count} {what}")))
}

fn text<'a>(object: &Object<'a>, name: &'static str) -> Result<'a, Option<String>> {
    Ok(object.optional(name, JsonValue::text)?.map(String::from))
}

fn point(value: JsonValue<'_>) -> Result<'_, DVec3> {
    Some(value.point()?)
        .filter(|point| point.abs().max_element() <= MAX_MAGNITUDE)
        .ok_or_else(|| value.expected("a point within the limit on magnitudes"))
}

/// Three axes and an origin.
fn placement(value: JsonValue<'_>) -> Result<'_, DAffine3> {
    value.array(point).map(|[x, y, z, origin]| DAffine3::from_cols(x, y, z, origin))
}

fn frame(value: JsonValue<'_>) -> Result<'_, DAffine3> {
    let frame = placement(value)?;
    let axes = frame.matrix3;
    if !(axes.transpose() * axes).abs_diff_eq(DMat3::IDENTITY, FRAME_ROUNDING) || axes.determinant() < 0.0 {
        return Err(value.expected("three perpendicular, right-handed unit vectors and an origin"));
    }
    Ok(frame)
}

fn read_node(value: JsonValue<'_>, earlier: usize, parts: usize) -> Result<'_, Node> {
    let object = value.object()?;
    object.allow(&[&["name", "layer", "color", "parent", "placement", "part"]])?;
    Ok(Node {
        name: text(&object, "name")?,
        layer: text(&object, "layer")?,
        color: object.optional("color", read_color)?,
        parent: object.optional("parent", |value| index(value, earlier, "earlier nodes"))?,
        parent_from_node: object.optional("placement", placement)?.unwrap_or_default(),
        part: object.optional("part", |value| index(value, parts, "parts"))?,
    })
}

fn read_part(value: JsonValue<'_>) -> Result<'_, Part> {
    let object = value.object()?;
    object.allow(&[&["name", "vertices", "edges", "surfaces", "faces"]])?;
    let vertices = object.optional("vertices", |list| list.list(point))?.unwrap_or_default();
    let read_edge = |value| {
        let edge = JsonValue::object(value)?;
        edge.allow(&[&["ends", "curve"]])?;
        let ends = edge.required("ends")?.array(|end| index(end, vertices.len(), "vertices"))?;
        Ok(Edge { ends, curve: curve::read(edge.required("curve")?)?.spline().clone() })
    };
    let edges = object.optional("edges", |list| list.list(read_edge))?.unwrap_or_default();
    let read_spline = |value| Ok(Arc::new(surface::read(value)?.spline().clone()));
    let splines = object.optional("surfaces", |list| list.list(read_spline))?.unwrap_or_default();
    let mut brep = Brep { vertices, edges, faces: Vec::new() };
    for (index, value) in object.required("faces")?.items()?.into_iter().enumerate() {
        brep.faces.push(read_face(value, &brep, &splines).map_err(|fault| fault.within(format_args!("face {index}")))?);
    }
    Ok(Part::new(text(&object, "name")?, brep))
}

fn read_face<'a>(value: JsonValue<'a>, brep: &Brep, splines: &[Arc<BSplineSurface>]) -> Result<'a, Face> {
    let object = value.object()?;
    let kinds: [(&str, &[&str]); 8] = [
        ("plane", &["frame"]),
        ("cylinder", &["frame", "radius"]),
        ("cone", &["frame", "radius", "slope"]),
        ("sphere", &["frame", "radius"]),
        ("torus", &["frame", "radius", "major_radius"]),
        ("bspline", &["surface"]),
        ("offset", &["surface", "distance"]),
        ("triangles", &["points", "normals", "triangles"]),
    ];
    let (kind, own_fields) = object.required("type")?.choice(&kinds.map(|kind| (kind.0, kind)))?;
    object.allow(&[FACE_FIELDS, own_fields])?;
    let number =
        |name: &'static str| if own_fields.contains(&name) { object.required(name)?.number() } else { Ok(0.0) };
    let frame = || frame(object.required("frame")?);
    let surface = match kind {
        "plane" => FaceSurface::Plane { frame: frame()? },
        "cylinder" | "cone" => {
            FaceSurface::Cone { frame: frame()?, radius: number("radius")?, slope: number("slope")? }
        }
        "sphere" | "torus" => {
            FaceSurface::Torus { frame: frame()?, major: number("major_radius")?, minor: number("radius")? }
        }
        "triangles" => FaceSurface::Facets(read_facets(&object)?.into()),
        _ => {
            let spline = Arc::clone(&splines[index(object.required("surface")?, splines.len(), "surfaces")?]);
            FaceSurface::Spline { spline, offset: number("distance")? }
        }
    };
    surface.check().map_err(|cause| value.fault(cause))?;
    let flag = |name: &'static str| object.optional(name, JsonValue::flag).map(Option::unwrap_or_default);
    Ok(Face {
        color: object.optional("color", read_color)?,
        layer: text(&object, "layer")?,
        entity: object.optional("entity", JsonValue::number)?.map(|number| number as u64),
        surface,
        reversed: flag("reversed")?,
        loops: object.optional("loops", |loops| loops.list(|own| read_loop(own, brep)))?.unwrap_or_default(),
        directed: flag("directed")?,
        void: flag("void")?,
    })
}

/// Edges counted from 1, negative where they are run backwards.
fn read_loop<'a>(value: JsonValue<'a>, brep: &Brep) -> Result<'a, Vec<Coedge>> {
    let count = brep.edges.len();
    let coedges = value.list(|value| match value.number()? {
        number if number.fract() == 0.0 && (1.0..=count as f64).contains(&number.abs()) => {
            Ok(Coedge { edge: number.abs() as usize - 1, forward: number > 0.0 })
        }
        _ => Err(value.expected(&format!("an edge's number from 1 to {count}, or its negative"))),
    })?;
    let mut pairs = coedges.iter().zip(coedges.iter().cycle().skip(1));
    if coedges.is_empty() || pairs.any(|(&this, &next)| brep.ends(this)[1] != brep.ends(next)[0]) {
        return Err(value.expected("a loop of edges that each start where the last one ends"));
    }
    Ok(coedges)
}

fn read_facets<'a>(object: &Object<'a>) -> Result<'a, Facets> {
    let points = object.required("points")?.list(point)?;
    let normals = object.optional("normals", |list| {
        Some(list.list(point)?)
            .filter(|normals| normals.len() == points.len())
            .ok_or_else(|| list.expected("a normal for each point"))
    })?;
    let corner = |value| index(value, points.len(), "points").map(|index| index as u32);
    let triangles = object.required("triangles")?.list(|triangle| triangle.array(corner))?;
    Ok(Facets { points, normals: normals.unwrap_or_default(), triangles })
}

/// Writes the fields `parts` and `nodes`, if there are any.
pub(super) fn write(assembly: &Assembly, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    if *assembly == Assembly::default() {
        return Ok(());
    }
    layout.key("parts")?.rows(assembly.parts(), |layout, part| layout.object(|layout| write_part(part, layout)))?;
    layout.key("nodes")?.rows(assembly.nodes(), |layout, node| {
        layout.object(|layout| {
            layout.optional("name", node.name.as_deref())?;
            layout.optional("layer", node.layer.as_deref())?;
            layout.optional("color", node.color)?;
            layout.optional("parent", node.parent)?;
            if node.parent_from_node != DAffine3::IDENTITY {
                write_placement("placement", node.parent_from_node, layout)?;
            }
            layout.optional("part", node.part)
        })
    })
}

fn write_placement(name: &str, placement: DAffine3, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    layout.key(name)?.list(placement.to_cols_array().chunks(3))
}

fn write_part(part: &Part, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    layout.optional("name", part.name.as_deref())?;
    layout.key("vertices")?.points(&part.brep.vertices)?;
    layout.key("edges")?.rows(&part.brep.edges, |layout, edge| {
        layout.object(|layout| {
            layout.field("ends", &edge.ends[..])?;
            layout.key("curve")?.object(|layout| curve::write(&Curve::from(edge.curve.clone()), layout))
        })
    })?;
    // Faces may share a spline surface.
    let (mut splines, mut numbers) = (Vec::new(), HashMap::new());
    for face in part.faces() {
        if let FaceSurface::Spline { spline, .. } = &face.surface {
            numbers.entry(Arc::as_ptr(spline)).or_insert_with(|| {
                splines.push(&**spline);
                splines.len() - 1
            });
        }
    }
    if !splines.is_empty() {
        layout.key("surfaces")?.rows(splines, |layout, spline| {
            layout.object(|layout| surface::write_one(&Surface::from(spline.clone()), layout))
        })?;
    }
    layout.key("faces")?.rows(part.faces(), |layout, face| layout.object(|layout| write_face(face, &numbers, layout)))
}

fn write_face(
    face: &Face,
    splines: &HashMap<*const BSplineSurface, usize>,
    layout: &mut JsonWriter<'_>,
) -> io::Result<()> {
    let unless_zero = |number: f64| Some(number).filter(|&number| number != 0.0);
    layout.field("type", face.kind())?;
    match &face.surface {
        FaceSurface::Plane { frame } => write_placement("frame", *frame, layout)?,
        FaceSurface::Cone { frame, radius, slope } => {
            write_placement("frame", *frame, layout)?;
            layout.field("radius", radius)?;
            layout.optional("slope", unless_zero(*slope))?;
        }
        FaceSurface::Torus { frame, major, minor } => {
            write_placement("frame", *frame, layout)?;
            layout.field("radius", minor)?;
            layout.optional("major_radius", unless_zero(*major))?;
        }
        FaceSurface::Spline { spline, offset } => {
            layout.field("surface", splines[&Arc::as_ptr(spline)])?;
            layout.optional("distance", unless_zero(*offset))?;
        }
        FaceSurface::Facets(facets) => {
            layout.key("points")?.points(&facets.points)?;
            if !facets.normals.is_empty() {
                layout.key("normals")?.points(&facets.normals)?;
            }
            let triangles: Vec<_> = facets.triangles.iter().map(|corners| corners.map(f64::from)).collect();
            layout.key("triangles")?.list(triangles.iter().map(|corners| &corners[..]))?;
        }
    }
    let number = |coedge: &Coedge| (coedge.edge + 1) as f64 * if coedge.forward { 1.0 } else { -1.0 };
    if !face.loops.is_empty() {
        layout.key("loops")?.rows(&face.loops, |layout, coedges| layout.list(coedges.iter().map(number)))?;
    }
    for (name, flag) in [("reversed", face.reversed), ("directed", face.directed), ("void", face.void)] {
        layout.optional(name, flag.then_some(true))?;
    }
    layout.optional("color", face.color)?;
    layout.optional("layer", face.layer.as_deref())?;
    layout.optional("entity", face.entity.map(|number| number as f64))
}
