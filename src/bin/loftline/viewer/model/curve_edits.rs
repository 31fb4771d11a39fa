//! Commands on the selected object as a whole. Each works on a copy, so one that fails changes nothing.

use std::sync::Arc;

use anyhow::{Context, Result};
use loftline::scene::{Curve, Scene, Shape};

use super::{Document, Object, knots};

impl Document {
    pub fn edit(&mut self, label: &'static str, change: impl FnOnce(&mut Object) -> Result<()>) -> Result<()> {
        let (selection, object) = self.selection().zip(self.selected()).context("select a curve first")?;
        let mut object = object.clone();
        change(&mut object)?;
        self.commit(label, [(selection.id, Some(object))]);
        // The change may have taken the selected point away.
        self.select_handle(selection.handle);
        Ok(())
    }

    pub fn edit_shape(&mut self, label: &'static str, change: impl FnOnce(&mut Shape) -> Result<()>) -> Result<()> {
        let before = self.selected_curve().context("select a curve first")?.shape();
        let mut shape = before.clone().into_owned();
        change(&mut shape)?;
        if shape == *before {
            return Ok(());
        }
        self.edit_curve(label, |curve| Ok(curve.set_shape(shape)?))
    }

    pub fn set_shape(&mut self, label: &'static str, shape: Shape) -> Result<()> {
        self.edit_shape(label, |old| {
            *old = shape;
            Ok(())
        })
    }

    fn edit_curve(&mut self, label: &'static str, change: impl FnOnce(&mut Curve) -> Result<()>) -> Result<()> {
        self.edit(label, |object| match object {
            Object::Curve(curve) => change(curve),
            Object::Surface(_) => anyhow::bail!("select a curve first"),
        })
    }

    /// Adds everything in `scene` at its true size. An empty document without units takes the scene's.
    pub fn paste(&mut self, mut scene: Scene) -> Result<()> {
        let units = self.units().or(scene.units.filter(|_| self.is_empty()));
        units.map(|units| scene.convert_units(units)).transpose()?;
        // An edit frees an edge or a face from its part. Otherwise this document's parts would stand in for it.
        for curve in scene.curves.iter_mut().filter(|curve| curve.is_edge()) {
            curve.set_shape(curve.shape().into_owned())?;
        }
        for surface in scene.surfaces.iter_mut().filter(|surface| surface.is_face()) {
            surface.set_points(surface.spline().points().to_vec())?;
        }
        self.add("paste", Object::all_of(scene).collect());
        self.state.units = units;
        Ok(())
    }

    /// Adds objects in one step, shows their layers, and selects them.
    pub(super) fn add(&mut self, label: &'static str, objects: Vec<Object>) {
        let (first, layers) = (self.ids().end, objects.iter().map(Object::layer));
        let hidden: Vec<_> = layers.filter(|&it| self.is_layer_hidden(it)).map(|it| it.map(str::to_owned)).collect();
        self.commit_with(label, (first..).zip(objects.into_iter().map(Some)), |state| {
            for layer in hidden {
                Arc::make_mut(&mut state.hidden).layers.remove(&layer);
            }
        });
        self.select_many(first..self.ids().end);
    }

    /// Moves one inner knot of value `from` to `to`, past its neighbours if need be.
    pub fn move_knot(&mut self, from: f64, to: f64) -> Result<()> {
        self.edit_shape("move knot", |shape| knots::relocate(shape, from, to))
    }

    pub fn insert_knot(&mut self, knot: f64) -> Result<()> {
        self.edit_shape("insert knot", |shape| knots::insert(shape, knot))
    }

    pub fn raise_degree(&mut self) -> Result<()> {
        self.edit_shape("raise degree", knots::raise_degree)
    }

    pub fn convert_to_bezier_form(&mut self) -> Result<()> {
        self.edit_shape("convert to Bézier form", |shape| {
            *shape = Shape::from(&shape.to_spline()?.to_bezier_form());
            Ok(())
        })
    }

    /// Makes the curve a plain B-spline of the same shape, whose knots can be moved.
    pub fn convert_to_bspline(&mut self) -> Result<()> {
        self.edit_shape("convert to B-spline", knots::spell_out)
    }
}
