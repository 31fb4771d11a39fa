//! Commands on all the selected objects: moving, turning, scaling, mirroring, copying and deleting them.

use std::sync::Arc;

use anyhow::{Result, ensure};
use loftline::glam::{DAffine3, DMat3, DVec3};
use loftline::scene::{Compound, Curve};

use super::{Document, Id, Object};

pub const MOVE: &str = "move";
pub const ROTATE: &str = "rotate";
pub const SCALE: &str = "scale";
pub const MIRROR: &str = "mirror";

/// The selected objects as they were when a drag began. Each step of it maps these, so that no rounding adds up.
#[derive(Clone, Debug)]
pub struct Held(Vec<(Id, Arc<Object>)>);

/// A turn about `axis` through `center`, anticlockwise as seen from the axis's tip. Quarter turns are exact.
pub fn rotation(center: DVec3, axis: DVec3, degrees: f64) -> DAffine3 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
    about(center, |v| axis * v.dot(axis) + v.reject_from_normalized(axis) * cos + axis.cross(v) * sin)
}

/// A stretch away from `center` along the unit vector `direction`. A factor of -1 mirrors.
pub fn stretch(center: DVec3, direction: DVec3, factor: f64) -> DAffine3 {
    about(center, |v| v.reject_from_normalized(direction) + direction * v.dot(direction) * factor)
}

pub fn scaling(center: DVec3, factor: f64) -> DAffine3 {
    about(center, |v| v * factor)
}

fn about(center: DVec3, linear: impl Fn(DVec3) -> DVec3) -> DAffine3 {
    let matrix = DMat3::from_cols(linear(DVec3::X), linear(DVec3::Y), linear(DVec3::Z));
    DAffine3::from_mat3_translation(matrix, center - matrix * center)
}

impl Document {
    pub fn hold(&self) -> Held {
        Held(self.selected_objects().filter_map(|(id, _)| Some((id, self.slots[id].clone()?))).collect())
    }

    /// Maps the selected objects. Strokes keep their widths, and clips stay where they are.
    pub fn transform(&mut self, label: &'static str, map: &DAffine3) -> Result<()> {
        self.transform_held(&self.hold(), label, map)
    }

    pub fn transform_held(&mut self, held: &Held, label: &'static str, map: &DAffine3) -> Result<()> {
        // A fill's shading comes along only with the whole of its path.
        let takes_fill = |id: Id, curve: &Curve| {
            curve.fill().is_some_and(|fill| fill.shading.is_some())
                && self.path_of(id).into_iter().all(|other| self.is_selected(other))
        };
        let objects = mapped(held, map, takes_fill)?;
        self.commit(label, held.0.iter().map(|&(id, _)| id).zip(objects.into_iter().map(Some)));
        Ok(())
    }

    /// Adds copies of the selected objects, `offset` away from them, and selects those.
    pub fn duplicate(&mut self, offset: DVec3) -> Result<()> {
        // They are paths of their own, or they could cut holes in the originals.
        let copies = mapped(&self.hold(), &DAffine3::from_translation(offset), |_, _| true)?;
        self.add("duplicate", copies);
        Ok(())
    }

    pub fn delete_selected(&mut self) -> Result<()> {
        ensure!(self.selection().is_some(), "select a curve first");
        self.commit("delete", self.hold().0.into_iter().map(|(id, _)| (id, None)));
        self.deselect();
        Ok(())
    }
}

/// The images of objects. Each compound path for whose first curve `is_new_path` holds becomes another, with its fill
/// mapped too.
fn mapped(held: &Held, map: &DAffine3, is_new_path: impl Fn(Id, &Curve) -> bool) -> Result<Vec<Object>> {
    ensure!(!held.0.is_empty(), "select a curve first");
    ensure!(map.matrix3.determinant().is_normal(), "a size cannot be scaled to nothing");
    let (mut objects, mut path) = (Vec::with_capacity(held.0.len()), None::<[Compound; 2]>);
    for (id, original) in &held.0 {
        let mut object = Object::clone(original);
        object.transform(map)?;
        if let Object::Curve(curve) = &mut object {
            curve.style.shading = curve.style.shading.take().map(|shading| shading.transformed(map).into());
            if let Some(old) = curve.compound.clone() {
                if path.as_ref().is_none_or(|[last, _]| !last.is(&old)) {
                    let mut fill = old.fill().cloned();
                    for shading in fill.iter_mut().flat_map(|fill| &mut fill.shading) {
                        *shading = shading.transformed(map).into();
                    }
                    path = Some([old.clone(), if is_new_path(*id, curve) { Compound::new(fill) } else { old }]);
                }
                curve.compound = path.as_ref().map(|[_, new]| new.clone());
            }
        }
        objects.push(object);
    }
    Ok(objects)
}
