//! Surfaces, objects and instances under their handles, and the heaps that the device holds copies of.

use std::collections::{BTreeMap, BTreeSet};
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
    /// The surfaces that the caller has put in no object are in one of their own, which this instance shows.
    loose: Instance,
    objects: BTreeMap<ObjectId, Object>,
    instances: BTreeMap<InstanceId, Instance>,
    /// Each surface's object, and its number there.
    homes: BTreeMap<SurfaceId, (ObjectId, u32)>,
    /// The objects whose edits wait to be settled.
    edited: BTreeSet<ObjectId>,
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
        let loose = Instance { object: ObjectId::unique(), placement, tint: add_color(&mut colors, placement.tint) };
        Self {
            objects: BTreeMap::from([(loose.object, Object::default())]),
            loose,
            instances: BTreeMap::new(),
            homes: BTreeMap::new(),
            edited: BTreeSet::new(),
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
        Ok(self.add(self.loose.object, MeasuredSurface::new(surface)?, color))
    }

    pub fn insert_all(&mut self, surfaces: &[Surface]) -> Result<Vec<SurfaceId>> {
        self.add_all(self.loose.object, surfaces)
    }

    pub fn replace(&mut self, id: SurfaceId, surface: &BSplineSurface, color: Option<Color>) -> Result<()> {
        let (home, number) = self.home(id)?;
        let others = self.patch_points - self.objects[&home].topology.surfaces[number].measured.patch_points();
        check_patch_points([others, surface.patch_points()])?;
        let measured = MeasuredSurface::new(surface)?;
        self.patch_points = others + measured.patch_points();
        let object = self.edit(home);
        object.topology.remove(number);
        let number = object.insert(Arc::new(measured), object.looks[number as usize]);
        self.homes.insert(id, (home, number));
        self.set_color(id, color)
    }

    pub fn remove(&mut self, id: SurfaceId) -> Result<()> {
        let (home, number) = self.home(id)?;
        self.forget(home, number);
        self.edit(home).topology.remove(number);
        Ok(())
    }

    pub fn set_visible(&mut self, id: SurfaceId, is_visible: bool) -> Result<()> {
        let (home, number) = self.home(id)?;
        if self.objects[&home].looks[number as usize].is_visible != is_visible {
            self.edit(home).toggle(number);
        }
        Ok(())
    }

    pub fn set_color(&mut self, id: SurfaceId, color: Option<Color>) -> Result<()> {
        let (home, number) = self.home(id)?;
        write_color(&mut self.colors, self.objects[&home].looks[number as usize].color, color.unwrap_or(DEFAULT_COLOR));
        Ok(())
    }

    pub fn insert_object(&mut self, surfaces: &[Surface]) -> Result<(ObjectId, Vec<SurfaceId>)> {
        let id = ObjectId::unique();
        let surfaces = self.add_all(id, surfaces)?;
        self.objects.entry(id).or_default().settle(&mut self.records);
        Ok((id, surfaces))
    }

    pub fn remove_object(&mut self, id: ObjectId) -> Result<()> {
        let object = self.objects.get(&id).ok_or(SurfaceStoreError::UnknownObject)?;
        Vec::from_iter(object.topology.surfaces.indices()).into_iter().for_each(|number| self.forget(id, number));
        for (_, instance) in self.instances.extract_if(.., |_, instance| instance.object == id) {
            self.colors.release(instance.tint as usize, 1);
        }
        self.objects.remove(&id).into_iter().for_each(|object| object.release(&mut self.records));
        self.edited.remove(&id);
        self.settled = None;
        Ok(())
    }

    pub fn placement(&self, id: InstanceId) -> Option<Placement> {
        self.instances.get(&id).map(|instance| instance.placement)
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

    pub fn len(&self) -> usize {
        self.homes.len()
    }

    /// A box around all loose surfaces and all instances, hidden ones included.
    pub fn bounds(&self) -> Option<Bounds> {
        let hulls = BTreeMap::from_iter(self.objects.iter().map(|(id, object)| (id, object.hull())));
        let placed = self.instances.values().filter_map(|each| Some(each.placement.place(hulls[&each.object]?)));
        placed.chain(hulls[&self.loose.object]).reduce(Bounds::union)
    }

    /// Takes in the edits since the last call.
    pub fn settle(&mut self) -> Settled {
        if let Some(settled) = self.settled {
            return settled;
        }
        for id in std::mem::take(&mut self.edited) {
            self.objects.entry(id).or_default().settle(&mut self.records);
        }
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
        let all = std::iter::once((None, &self.loose)).chain(visible.map(|(&id, instance)| (Some(id), instance)));
        all.map(|(id, instance)| Shown { id, object: &self.objects[&instance.object], instance })
    }

    fn home(&self, id: SurfaceId) -> Result<(ObjectId, u32)> {
        self.homes.get(&id).copied().ok_or(SurfaceStoreError::UnknownSurface)
    }

    /// An object that is about to change, or a new one.
    fn edit(&mut self, id: ObjectId) -> &mut Object {
        self.edited.insert(id);
        self.settled = None;
        self.objects.entry(id).or_default()
    }

    /// Makes the patches on every core. If they would be too many, none is made.
    fn add_all(&mut self, home: ObjectId, surfaces: &[Surface]) -> Result<Vec<SurfaceId>> {
        check_patch_points(surfaces.iter().map(|each| each.spline().patch_points()).chain([self.patch_points]))?;
        let measured: Result<Vec<_>> =
            surfaces.par_iter().map(|each| Ok(MeasuredSurface::new(each.spline())?)).collect();
        Ok(measured?.into_iter().zip(surfaces).map(|(measured, each)| self.add(home, measured, each.color)).collect())
    }

    fn add(&mut self, home: ObjectId, measured: MeasuredSurface, color: Option<Color>) -> SurfaceId {
        self.patch_points += measured.patch_points();
        let (id, color) = (SurfaceId(unique_identity()), add_color(&mut self.colors, color.unwrap_or(DEFAULT_COLOR)));
        let number = self.edit(home).insert(Arc::new(measured), Look { id, color, is_visible: true });
        self.homes.insert(id, (home, number));
        id
    }

    /// Gives back the handle, the colour and the count of a surface that is about to go.
    fn forget(&mut self, home: ObjectId, number: u32) {
        let object = &self.objects[&home];
        let Look { id, color, .. } = object.looks[number as usize];
        self.patch_points -= object.topology.surfaces[number].measured.patch_points();
        self.colors.release(color as usize, 1);
        self.homes.remove(&id);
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
