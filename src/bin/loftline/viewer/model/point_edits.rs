//! Commands on the selected handle.

use anyhow::{Context, Result, bail};
use loftline::glam::{DAffine3, DVec3};
use loftline::scene::Shape;

use super::arrange::MOVE;
use super::{Document, Handle, Id, Object, Selection, anchors, points};

/// Points of surfaces count as one when they are this close, as a share of their largest coordinate: a seam that was
/// made by turning through 2π is off by a few roundings.
const SAME_PLACE: f64 = 1e-12;

pub(super) const MOVE_POINT: &str = "move point";
pub(super) const CHANGE_WEIGHT: &str = "change weight";

impl Document {
    /// The selected handle and where it is.
    pub fn selected_handle(&self) -> Option<(Handle, DVec3)> {
        let handle = self.selection()?.handle?;
        Some((handle, self.selected()?.position(handle)?))
    }

    fn require_handle(&self) -> Result<(Id, Handle, DVec3)> {
        let (selection, (handle, position)) =
            self.selection().zip(self.selected_handle()).context("select a point first")?;
        Ok((selection.id, handle, position))
    }

    /// Selects the next or the previous handle, going round. With nothing selected it starts on the first object.
    pub fn select_next_handle(&mut self, forward: bool) {
        let first = || self.visible_objects().next().map(|(id, _)| Selection { id, handle: None });
        let Some(Selection { id, handle }) = self.selection().or_else(first) else { return };
        let handles = self.get(id).map(Object::handles).unwrap_or_default();
        let current = handles.iter().position(|&(other, _)| Some(other) == handle);
        self.select(id, neighbour(current, handles.len(), forward).map(|index| handles[index].0));
    }

    /// Selects the next or the previous visible object, going round.
    pub fn select_next_object(&mut self, forward: bool) {
        let ids: Vec<Id> = self.visible_objects().map(|(id, _)| id).collect();
        let current = self.selection().and_then(|selection| ids.binary_search(&selection.id).ok());
        if let Some(index) = neighbour(current, ids.len(), forward) {
            self.select(ids[index], None);
        }
    }

    /// Moves the selected handle, or the selected objects if no handle is selected.
    pub fn move_by(&mut self, offset: DVec3) -> Result<()> {
        if let Some((_, position)) = self.selected_handle() {
            return self.move_handle(position + offset);
        }
        self.transform(MOVE, &DAffine3::from_translation(offset))
    }

    pub fn move_handle(&mut self, to: DVec3) -> Result<()> {
        let links_handles = self.links_handles;
        self.edit_welded(MOVE_POINT, |object, handle, indices| match object {
            Object::Curve(curve) => {
                let mut shape = curve.shape().into_owned();
                if let (Handle::Tangent(held), Shape::Hermite { points, tangents }) = (handle, &mut shape) {
                    indices.iter().for_each(|&index| tangents[index] = (to - points[held]) * 3.0);
                } else {
                    indices.iter().for_each(|&index| shape.points_mut()[index] = to);
                    if links_handles && anchors::has_anchors(&shape) {
                        indices
                            .iter()
                            .for_each(|&index| anchors::follow(curve.shape().points(), shape.points_mut(), index));
                    }
                }
                Ok(curve.set_shape(shape)?)
            }
            Object::Surface(surface) => {
                let mut points = surface.spline().points().to_vec();
                indices.iter().for_each(|&index| points[index] = to);
                Ok(surface.set_points(points)?)
            }
        })
    }

    pub fn set_weight(&mut self, weight: f64) -> Result<()> {
        let held = self.require_handle()?.1.index();
        let old = self.selected().and_then(|object| object.weight(held));
        let old = old.context("only B-splines and Bézier curves have weights")?;
        self.edit_welded(CHANGE_WEIGHT, |object, _, indices| match object {
            Object::Curve(curve) => {
                let mut shape = curve.shape().into_owned();
                if let Shape::BSpline { points, weights, .. } | Shape::Bezier { points, weights, .. } = &mut shape {
                    weights.get_or_insert_with(|| vec![1.0; points.len()])[held] = weight;
                }
                Ok(curve.set_shape(shape)?)
            }
            Object::Surface(surface) => {
                let spline = surface.spline().clone();
                let mut weights = spline.weights().map_or_else(|| vec![1.0; spline.points().len()], <[_]>::to_vec);
                // Two edges stay one curve as long as their weights keep the same ratios.
                indices.iter().for_each(|&index| weights[index] = weights[index] / old * weight);
                surface.set_spline(spline.with_weights(weights)?);
                Ok(())
            }
        })
    }

    /// Changes each object that has the selected handle or one welded to it. `change` gets the indices of those.
    ///
    /// What is welded is settled by the first edit after the handle is selected. So a point that is dragged, nudged or
    /// typed across another does not take it along.
    fn edit_welded(
        &mut self,
        label: &'static str,
        change: impl Fn(&mut Object, Handle, &[usize]) -> Result<()>,
    ) -> Result<()> {
        let (id, handle, _) = self.require_handle()?;
        let mut welded = self.coincident()?;
        if let Some(earlier) = &self.state.welded {
            welded.retain(|point| earlier.binary_search(point).is_ok());
        }
        let moved = if self.welds { &welded[..] } else { &[(id, handle.index())] };
        let mut changes = Vec::new();
        for points in moved.chunk_by(|a, b| a.0 == b.0) {
            let (owner, indices) = (points[0].0, Vec::from_iter(points.iter().map(|point| point.1)));
            let mut object = self.get(owner).context("select a point first")?.clone();
            change(&mut object, handle, &indices)?;
            changes.push((owner, Some(object)));
        }
        self.commit(label, changes);
        self.state.welded = Some(welded);
        Ok(())
    }

    /// The points in the same place as the selected one, itself included, in order: the two ends of a curve, or points
    /// of any surfaces.
    fn coincident(&self) -> Result<Vec<(Id, usize)>> {
        let (id, handle, place) = self.require_handle()?;
        let (held, mut found) = (handle.index(), Vec::new());
        if let Some(shape) = self.selected_curve().map(|curve| curve.shape()) {
            let twin = points::twin(shape.points(), held).filter(|&twin| match (handle, &*shape) {
                (Handle::Tangent(_), Shape::Hermite { tangents, .. }) => tangents[twin] == tangents[held],
                _ => !shape.is_closed(),
            });
            found.extend(twin.into_iter().chain([held]).map(|index| (id, index)));
            found.sort_unstable();
        } else {
            let reach = SAME_PLACE * place.abs().max_element();
            for (other, object) in self.objects().filter(|(_, object)| object.as_surface().is_some()) {
                let near = object.controls().iter().enumerate().filter(|(_, point)| point.abs_diff_eq(place, reach));
                found.extend(near.map(|(index, _)| (other, index)));
            }
        }
        Ok(found)
    }

    /// Adds a point to the selected curve, in the nearest side of its polygon or past the nearest end.
    pub fn add_point_at(&mut self, position: DVec3) -> Result<()> {
        self.add_point(|shape| (points::place_for(shape, position), position))
    }

    /// Adds a point halfway to the one after the selected point, or past the end.
    pub fn add_point_after_selected(&mut self) -> Result<()> {
        let selected = self.selected_handle().map(|(handle, _)| handle.index());
        self.add_point(|shape| {
            let (points, last) = (shape.points(), shape.points().len() - 1);
            let joined = !shape.is_closed() && points::twin(points, last).is_some();
            let index = selected.unwrap_or(last).min(last - usize::from(joined));
            let next = points.get(index + 1).or(points.first().filter(|_| shape.is_closed()));
            let past_end = || points[last] * 2.0 - points[last.saturating_sub(1)];
            (index + 1, next.map_or_else(past_end, |next| next.midpoint(points[index])))
        })
    }

    fn add_point(&mut self, place: impl FnOnce(&Shape) -> (usize, DVec3)) -> Result<()> {
        let mut added = 0;
        self.edit_shape("add point", |shape| {
            let (index, position) = place(shape);
            added = points::insert(shape, index, position)?;
            Ok(())
        })?;
        self.select_handle(Some(Handle::Point(added)));
        self.end_gesture();
        Ok(())
    }

    pub fn delete_point(&mut self) -> Result<()> {
        let index = self.require_handle()?.1.index();
        if self.selected_curve().is_none() {
            bail!("a surface's net keeps its rows and columns, so one point cannot be deleted");
        }
        self.edit_shape("delete point", |shape| points::remove(shape, index))?;
        let last = self.selected_curve().map_or(0, |curve| curve.shape().points().len() - 1);
        self.select_handle(Some(Handle::Point(index.saturating_sub(1).min(last))));
        self.end_gesture();
        Ok(())
    }

    pub fn select_handle(&mut self, handle: Option<Handle>) {
        if let Some(selection) = self.selection().filter(|selection| handle.or(selection.handle).is_some()) {
            self.select(selection.id, handle);
        }
    }
}

fn neighbour(current: Option<usize>, count: usize, forward: bool) -> Option<usize> {
    let last = count.checked_sub(1)?;
    Some(match current {
        Some(current) => (current + if forward { 1 } else { last }) % count,
        None if forward => 0,
        None => last,
    })
}
