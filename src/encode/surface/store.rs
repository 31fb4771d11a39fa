//! Surfaces, objects and instances under their handles, and the heaps that the device holds copies of.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::object::{Look, Object};
use crate::encode::instance::{InstanceId, ObjectId, Placement};
use crate::encode::{Heap, unique_identity};
use crate::limits::MAX_INSTANCES;
use crate::mesh::{MeasuredSurface, MeshError, check_patch_points};
use crate::scene::{Color, Surface};
use crate::spline::Bounds;
use crate::surface::BSplineSurface;

/// A grey-blue that shows its shading on a light background and on a dark one.
const DEFAULT_COLOR: Color = Color::rgb(0xa9, 0xb9, 0xcf);

/// A handle on one surface of a [`SurfaceSet`](crate::SurfaceSet).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(u64);

/// Why an edit was refused. The store is then as it was.
pub(crate) enum SurfaceStoreError {
    Mesh(MeshError),
    UnknownSurface,
    UnknownObject,
    UnknownInstance,
    Placement,
    TooManyInstances,
}

impl From<MeshError> for SurfaceStoreError {
    fn from(error: MeshError) -> Self {
        Self::Mesh(error)
    }
}

type Result<T> = std::result::Result<T, SurfaceStoreError>;

pub(super) struct Instance {
    object: ObjectId,
    pub placement: Placement,
    /// The address of its tint.
    pub tint: u32,
}

/// An object where it is drawn. The loose surfaces have no handle, and lie where they are.
pub(super) struct Shown<'a> {
    pub id: Option<InstanceId>,
    pub object: &'a Object,
    pub instance: &'a Instance,
}

pub(crate) struct SurfaceStore {
    /// The surfaces that are in no object, with each one's number among them.
    loose: (Object, Instance),
    numbers: BTreeMap<SurfaceId, u32>,
    /// Each with the box of all its surfaces.
    objects: BTreeMap<ObjectId, (Object, Option<Bounds>)>,
    instances: BTreeMap<InstanceId, Instance>,
    /// The address of the colour of every surface, in an object or not.
    addresses: BTreeMap<SurfaceId, u32>,
    /// The control points of all patches.
    patch_points: usize,
    pub records: Heap,
    /// A word for each surface's colour and each instance's tint.
    pub colors: Heap,
    /// `None` after a change to anything that the triangles depend on.
    settled: Option<Settled>,
}

#[derive(Clone, Copy)]
pub(crate) struct Settled {
    /// The same only while this is the same store with the same shapes.
    pub version: u64,
    /// A box around all that is visible.
    pub bounds: Option<Bounds>,
}

impl Default for SurfaceStore {
    fn default() -> Self {
        let (mut colors, placement) = (Heap::default(), Placement::default());
        let identity = Instance { object: ObjectId::unique(), placement, tint: add_color(&mut colors, placement.tint) };
        Self {
            loose: (Object::default(), identity),
            numbers: BTreeMap::new(),
            objects: BTreeMap::new(),
            instances: BTreeMap::new(),
            addresses: BTreeMap::new(),
            patch_points: 0,
            records: Heap::default(),
            colors,
            settled: None,
        }
    }
}

impl SurfaceStore {
    pub fn insert(&mut self, surface: &BSplineSurface, color: Option<Color>) -> Result<SurfaceId> {
        check_patch_points([self.patch_points, surface.patch_points()])?;
        Ok(self.add_loose(MeasuredSurface::new(surface)?, color))
    }

    pub fn insert_all(&mut self, surfaces: &[Surface]) -> Result<Vec<SurfaceId>> {
        let measured = self.measure(surfaces)?.into_iter().zip(surfaces);
        Ok(measured.map(|(measured, surface)| self.add_loose(measured, surface.color)).collect())
    }

    pub fn replace(&mut self, id: SurfaceId, surface: &BSplineSurface, color: Option<Color>) -> Result<()> {
        let number = self.number(id)?;
        let others = self.patch_points - self.loose.0.topology.surfaces[number].measured.patch_points();
        check_patch_points([others, surface.patch_points()])?;
        let (measured, (loose, _)) = (MeasuredSurface::new(surface)?, &mut self.loose);
        loose.topology.remove(number);
        (self.patch_points, self.settled) = (others + measured.patch_points(), None);
        self.numbers.insert(id, loose.insert(Arc::new(measured), loose.looks[number as usize]));
        self.set_color(id, color)
    }

    pub fn remove(&mut self, id: SurfaceId) -> Result<()> {
        let (number, (loose, _)) =
            (self.numbers.remove(&id).ok_or(SurfaceStoreError::UnknownSurface)?, &mut self.loose);
        self.patch_points -= loose.topology.surfaces[number].measured.patch_points();
        self.colors.release(loose.looks[number as usize].color as usize, 1);
        self.addresses.remove(&id);
        loose.topology.remove(number);
        self.settled = None;
        Ok(())
    }

    pub fn set_visible(&mut self, id: SurfaceId, is_visible: bool) -> Result<()> {
        if self.loose.0.set_visible(self.number(id)?, is_visible) {
            self.settled = None;
        }
        Ok(())
    }

    pub fn set_color(&mut self, id: SurfaceId, color: Option<Color>) -> Result<()> {
        let address = *self.addresses.get(&id).ok_or(SurfaceStoreError::UnknownSurface)?;
        write_color(&mut self.colors, address, color.unwrap_or(DEFAULT_COLOR));
        Ok(())
    }

    pub fn insert_object(&mut self, surfaces: &[Surface]) -> Result<ObjectId> {
        let (id, mut object) = (ObjectId::unique(), Object::default());
        for (measured, surface) in self.measure(surfaces)?.into_iter().zip(surfaces) {
            let look = self.admit(&measured, surface.color);
            object.insert(Arc::new(measured), look);
        }
        object.settle(&mut self.records);
        let hull = object.hull();
        self.objects.insert(id, (object, hull));
        Ok(id)
    }

    pub fn remove_object(&mut self, id: ObjectId) -> Result<()> {
        let (object, _) = self.objects.remove(&id).ok_or(SurfaceStoreError::UnknownObject)?;
        let tints = self.instances.extract_if(.., |_, instance| instance.object == id).map(|(_, each)| each.tint);
        let colors = object.looks.iter().filter_map(|look| self.addresses.remove(&look.id));
        tints.chain(colors).for_each(|address| self.colors.release(address as usize, 1));
        self.patch_points -= object.topology.surfaces.iter().map(|each| each.measured.patch_points()).sum::<usize>();
        object.release(&mut self.records);
        self.settled = None;
        Ok(())
    }

    pub fn surfaces_of(&self, id: ObjectId) -> Result<Vec<SurfaceId>> {
        let (object, _) = self.objects.get(&id).ok_or(SurfaceStoreError::UnknownObject)?;
        Ok(object.looks.iter().map(|look| look.id).collect())
    }

    pub fn place(&mut self, object: ObjectId, placement: Placement) -> Result<InstanceId> {
        self.objects.get(&object).ok_or(SurfaceStoreError::UnknownObject)?;
        placement.is_valid().then_some(()).ok_or(SurfaceStoreError::Placement)?;
        if self.instances.len() >= MAX_INSTANCES {
            return Err(SurfaceStoreError::TooManyInstances);
        }
        let id = InstanceId::unique();
        self.instances.insert(id, Instance { object, placement, tint: add_color(&mut self.colors, placement.tint) });
        self.settled = None;
        Ok(id)
    }

    pub fn set_placement(&mut self, id: InstanceId, placement: Placement) -> Result<()> {
        let instance = self.instances.get_mut(&id).ok_or(SurfaceStoreError::UnknownInstance)?;
        placement.is_valid().then_some(()).ok_or(SurfaceStoreError::Placement)?;
        let old = std::mem::replace(&mut instance.placement, placement);
        if old.tint != placement.tint {
            write_color(&mut self.colors, instance.tint, placement.tint);
        }
        if old.with_tint(placement.tint) != placement {
            self.settled = None;
        }
        Ok(())
    }

    pub fn remove_instance(&mut self, id: InstanceId) -> Result<()> {
        let instance = self.instances.remove(&id).ok_or(SurfaceStoreError::UnknownInstance)?;
        self.colors.release(instance.tint as usize, 1);
        self.settled = None;
        Ok(())
    }

    /// The number of loose surfaces.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn has_instances(&self) -> bool {
        !self.instances.is_empty()
    }

    /// A box around all loose surfaces and all instances, hidden ones included.
    pub fn bounds(&self) -> Option<Bounds> {
        let placed =
            self.instances.values().filter_map(|each| Some(each.placement.place(self.objects[&each.object].1?)));
        placed.chain(self.loose.0.hull()).reduce(Bounds::union)
    }

    /// Takes in the edits since the last call.
    pub fn settle(&mut self) -> Settled {
        if let Some(settled) = self.settled {
            return settled;
        }
        self.loose.0.settle(&mut self.records);
        let boxes = self.shown().map(|shown| shown.instance.placement.place(shown.object.tree.root().bounds));
        let bounds = boxes.reduce(Bounds::union);
        *self.settled.insert(Settled { version: unique_identity(), bounds })
    }

    /// All that is visible and has area, in the order of drawing. The store must be settled.
    pub(super) fn shown(&self) -> impl Iterator<Item = Shown<'_>> {
        self.placed().filter(|shown| !shown.object.tree.root().is_empty())
    }

    /// The loose surfaces, and then the visible instances.
    pub(super) fn placed(&self) -> impl Iterator<Item = Shown<'_>> {
        let visible = self.instances.iter().filter(|(_, instance)| instance.placement.is_visible);
        let placed =
            visible.map(|(&id, instance)| Shown { id: Some(id), object: &self.objects[&instance.object].0, instance });
        let loose = Shown { id: None, object: &self.loose.0, instance: &self.loose.1 };
        std::iter::once(loose).chain(placed)
    }

    fn number(&self, id: SurfaceId) -> Result<u32> {
        self.numbers.get(&id).copied().ok_or(SurfaceStoreError::UnknownSurface)
    }

    /// Makes the patches of some surfaces on every core, unless they would be too many.
    fn measure(&self, surfaces: &[Surface]) -> std::result::Result<Vec<MeasuredSurface>, MeshError> {
        check_patch_points(surfaces.iter().map(|each| each.spline().patch_points()).chain([self.patch_points]))?;
        surfaces.par_iter().map(|each| MeasuredSurface::new(each.spline())).collect()
    }

    /// Counts a new surface, and gives it a handle and a colour.
    fn admit(&mut self, measured: &MeasuredSurface, color: Option<Color>) -> Look {
        self.patch_points += measured.patch_points();
        let color = add_color(&mut self.colors, color.unwrap_or(DEFAULT_COLOR));
        let id = SurfaceId(unique_identity());
        self.addresses.insert(id, color);
        Look { id, color, is_visible: true }
    }

    fn add_loose(&mut self, measured: MeasuredSurface, color: Option<Color>) -> SurfaceId {
        let look = self.admit(&measured, color);
        self.numbers.insert(look.id, self.loose.0.insert(Arc::new(measured), look));
        self.settled = None;
        look.id
    }
}

fn add_color(colors: &mut Heap, color: Color) -> u32 {
    let address = colors.allocate(1) as u32;
    write_color(colors, address, color);
    address
}

fn write_color(colors: &mut Heap, address: u32, color: Color) {
    colors.block_mut(address as usize, 1)[0] = [u32::from_le_bytes(color.0), 0, 0, 0];
}
