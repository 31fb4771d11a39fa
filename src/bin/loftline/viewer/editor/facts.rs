//! What the selection is and what it measures, and what the ruler reads, in words and numbers.

use loftline::glam::DVec3;
use loftline::scene::{Mesh, Units};
use loftline::spline::BSpline;

use super::parts::PartShape;
use super::{Editor, Snap, SnapKind};
use crate::common::output::counted;
use crate::overlay::number;
use crate::viewer::model::{Element, Object, PartSelection, geometry};

/// The significant digits of what is computed from exact geometry, and of what is taken from a mesh.
const DIGITS: usize = 6;
const MESH_DIGITS: usize = 3;

/// Lengths and areas are left out past this many control points, since they are found again at each step of a drag.
const MOST_MEASURED_POINTS: usize = 100_000;

/// How far a face may stray from a cylinder or a sphere, as a share of the radius. A file's edges miss their faces a little.
const ROUND: f64 = 1e-3;

/// Planes are parallel when the sine of their angle is below this.
const PARALLEL: f64 = 1e-6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    pub title: String,
    pub rows: Vec<(&'static str, String)>,
    units: Option<Units>,
}

impl Facts {
    fn add(&mut self, name: &'static str, value: f64, dimension: usize) {
        self.rows.push((name, number(value, DIGITS) + &self.unit(dimension)));
    }

    fn add_estimate(&mut self, name: &'static str, value: f64, dimension: usize) {
        self.rows.push((name, format!("about {}{}", number(value, MESH_DIGITS), self.unit(dimension))));
    }

    fn add_angle(&mut self, radians: f64) {
        self.rows.push(("Angle", format!("{}°", number(radians.to_degrees(), DIGITS - 1))));
    }

    /// Without z if there is none, and without what is only rounding beside `scale`.
    fn add_vector(&mut self, name: &'static str, vector: DVec3, scale: f64, separator: &str) {
        let vector = vector.map(|value| if value.abs() < 1e-9 * scale { 0.0 } else { value });
        let values = vector.to_array().map(|value| number(value, DIGITS - 1));
        self.rows.push((name, values[..if vector.z == 0.0 { 2 } else { 3 }].join(separator) + &self.unit(1)));
    }

    fn unit(&self, dimension: usize) -> String {
        self.units.map_or(String::new(), |units| format!(" {}{}", units.symbol(), ["", "²", "³"][dimension - 1]))
    }

    fn add_curve(&mut self, spline: &BSpline) {
        let (length, is_closed, circle) = (length_of(spline), spline.is_closed(), geometry::circle_of(spline));
        let title = match circle {
            Some(circle) if circle.is_exact => ["Arc", "Circle"],
            Some(_) => ["Nearly an arc", "Nearly a circle"],
            None if geometry::is_line(spline) => ["Line"; 2],
            None if spline.degree() == 1 => ["Polyline", "Polygon"],
            None => ["Open curve", "Closed curve"],
        };
        title[usize::from(is_closed)].clone_into(&mut self.title);
        if let Some(circle) = circle {
            let add = if circle.is_exact { Self::add } else { Self::add_estimate };
            add(self, "Radius", circle.radius, 1);
            add(self, "Diameter", 2.0 * circle.radius, 1);
            self.add_vector("Centre", circle.center, circle.radius, ", ");
            if !is_closed {
                self.add_angle(length / circle.radius);
            }
        }
        self.add("Length", length, 1);
        geometry::area_of(spline).into_iter().for_each(|area| self.add("Area", area, 2));
    }

    fn add_face(&mut self, kind: &str, shape: &PartShape, face: usize, scale: f64) {
        // Many files write a cylinder as a B-spline.
        let round = roundness(&shape.meshed.mesh, face).filter(|_| matches!(kind, "cylinder" | "sphere" | "bspline"));
        let radius = round.map(|(_, radius)| radius);
        self.title = match round.map_or(kind, |(kind, _)| kind) {
            "bspline" => "Free-form face".to_owned(),
            "offset" => "Offset face".to_owned(),
            kind => kind[..1].to_uppercase() + &kind[1..],
        };
        if radius.is_some_and(|radius| radius < 0.0) {
            self.title += ", hollow";
        }
        if let Some(radius) = radius {
            let add = if kind == "bspline" { Self::add_estimate } else { Self::add };
            add(self, "Radius", radius.abs() * scale, 1);
            add(self, "Diameter", 2.0 * radius.abs() * scale, 1);
        }
        let area: f64 = shape.triangles(face).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
        self.add_estimate("Area", area * scale * scale, 2);
    }
}

fn length_of(spline: &BSpline) -> f64 {
    spline.length(0.0)
}

/// Whether a face lies on a cylinder or a sphere, and the radius, which is negative if it is hollow.
///
/// A mesh's corners and normals are exact. On either surface two corners differ by the radius times the difference of
/// their normals, plus a step along the axis. One radius back along its normal, each is on the axis or at the centre.
fn roundness(mesh: &Mesh, face: usize) -> Option<(&'static str, f64)> {
    let range = mesh.surfaces.get(face)?.clone();
    let indices =
        mesh.triangles[range.clone()].iter().flatten().zip(mesh.triangle_normals.get(range)?.iter().flatten());
    let corners = indices.map(|(&point, &normal)| (mesh.positions[point as usize], mesh.normals[normal as usize]));
    let (point, normal) = corners.clone().next()?;
    let (other, across) = corners.clone().min_by(|a, b| a.1.dot(normal).abs().total_cmp(&b.1.dot(normal).abs()))?;
    let (radius, axis) =
        ((other - point).dot(across - normal) / across.distance_squared(normal), normal.cross(across).try_normalize()?);
    let offsets = corners.map(|(corner, its_normal)| corner - point - (its_normal - normal) * radius);
    let is_nothing = |offset: DVec3| offset.length() <= ROUND * radius.abs();
    if offsets.clone().all(is_nothing) {
        return Some(("sphere", radius));
    }
    offsets.map(|offset| offset.cross(axis)).all(is_nothing).then_some(("cylinder", radius))
}

impl Editor {
    pub fn facts(&self) -> Facts {
        let (document, mut facts) = (&self.document, Facts { units: self.document.units(), ..Facts::default() });
        if let Some(part) = document.selected_part() {
            self.add_part(&mut facts, part);
            return facts;
        }
        let objects = || document.selected_objects().map(|(_, object)| object);
        let is_small = objects().map(|object| object.controls().len()).sum::<usize>() <= MOST_MEASURED_POINTS;
        let curves: Option<Vec<_>> = objects().map(|object| Some(Object::as_curve(object)?.spline())).collect();
        match curves.as_deref() {
            Some([spline]) if is_small => facts.add_curve(spline),
            Some(splines) => {
                facts.title = counted(splines.len(), "curve");
                if is_small {
                    facts.add("Length", splines.iter().map(|spline| length_of(spline)).sum(), 1);
                }
            }
            None if document.selected_count() == 1 => facts.title = "Surface".to_owned(),
            None => facts.title = counted(document.selected_count(), "object"),
        }
        if let Some(size) = self.selected_bounds().map(|bounds| bounds.size()) {
            facts.add_vector("Size", size, size.length(), " × ");
        }
        facts
    }

    fn add_part(&self, facts: &mut Facts, what @ PartSelection { node, element }: PartSelection) {
        let (assembly, instances) = (self.document.assembly(), Vec::from_iter(self.instances_in(node)));
        match (element, instances.first()) {
            (Element::Edge(_), _) => self.part_outlines(what).for_each(|edge| facts.add_curve(&edge)),
            (Element::Face(face), Some((instance, shape))) => {
                facts.add_face(assembly.parts()[instance.part].faces()[face].kind(), shape, face, instance.scale());
            }
            _ => facts.title = if instances.len() > 1 { counted(instances.len(), "part") } else { "Part".to_owned() },
        }
        facts.rows.push(("Part", self.node_title(node)));
        let total = |measure: fn(&PartShape) -> f64, dimension| -> f64 {
            instances.iter().map(|(instance, shape)| measure(shape) * instance.scale().powi(dimension)).sum()
        };
        let volume = total(|shape| shape.meshed.volume, 3);
        if volume > 0.0 {
            facts.add_estimate(if element == Element::Whole { "Volume" } else { "Its volume" }, volume, 3);
        }
        if element == Element::Whole && !instances.is_empty() {
            facts.add_estimate("Area", total(|shape| shape.meshed.area, 2), 2);
        }
        if let Some(bounds) = self.part_bounds(node) {
            // The box is that of a mesh, which falls a little short of a round part.
            let sides = bounds.size().to_array().map(|side| number(side, MESH_DIGITS)).join(" × ");
            let name = if element == Element::Whole { "Size" } else { "Its size" };
            facts.rows.push((name, format!("about {sides}{}", facts.unit(1))));
        }
    }

    /// What a node of the assembly is called in the panels.
    pub fn node_title(&self, index: usize) -> String {
        let (assembly, node) = (self.document.assembly(), &self.document.assembly().nodes()[index]);
        let name = node.name.as_ref().or_else(|| assembly.parts()[node.part?].name.as_ref());
        name.cloned().unwrap_or_else(|| format!("{} {index}", if node.part.is_some() { "Part" } else { "Assembly" }))
    }

    /// The ruler's points. While it has only one, the pointer is the second.
    pub fn ruler_points(&self) -> Vec<Snap> {
        self.ruler.iter().copied().chain(self.pointer.snap.filter(|_| self.ruler.len() == 1)).collect()
    }

    /// The distance between the ruler's two points, or the angle at the second of three. The first row is the answer.
    pub fn reading(&self) -> Facts {
        let mut facts = Facts { units: self.document.units(), ..Facts::default() };
        match self.ruler_points()[..] {
            [from, to] => {
                let step = to.point - from.point;
                if let (SnapKind::Face(Some(a)), SnapKind::Face(Some(b))) = (from.kind, to.kind) {
                    if a.cross(b).length() > PARALLEL {
                        facts.add_angle(a.angle_between(-b));
                    } else if step.dot(a).abs() > PARALLEL * step.length() {
                        facts.add("Planes apart", step.dot(a).abs(), 1);
                    }
                }
                facts.add("Distance", step.length(), 1);
                facts.add_vector("Along axes", step, step.length(), ", ");
            }
            [from, corner, to] => {
                let (first, second) = (from.point - corner.point, to.point - corner.point);
                facts.add_angle(first.cross(second).length().atan2(first.dot(second)));
                facts.add("First leg", first.length(), 1);
                facts.add("Second leg", second.length(), 1);
            }
            _ => {}
        }
        facts
    }
}
