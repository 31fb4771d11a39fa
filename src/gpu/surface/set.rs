use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::encode::unique_identity;
use crate::gpu::GpuError;
use crate::mesh::{MeasuredSurface, MeshError, PatchTopology, check_patch_points};
use crate::scene::{Color, Surface};
use crate::spline::Bounds;
use crate::surface::BSplineSurface;

/// A grey-blue that shows its shading on a light background and on a dark one.
const DEFAULT_COLOR: Color = Color::rgb(0xa9, 0xb9, 0xcf);

/// A handle on one surface of a [`SurfaceSet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SurfaceId(u64);

/// Surfaces and their colours, kept for drawing under stable handles. Those that share a boundary are drawn without a
/// crack along it.
///
/// A set needs no device, so it can be built on any thread. Surfaces are opaque: a colour's alpha is ignored.
#[derive(Default)]
pub struct SurfaceSet {
    entries: BTreeMap<SurfaceId, Entry>,
    /// The control points of all patches.
    patch_points: usize,
    /// `None` after a change.
    sewn: Option<Sewn>,
}

struct Entry {
    surface: Arc<MeasuredSurface>,
    patch_points: usize,
    color: Color,
    is_visible: bool,
}

/// The visible surfaces of a set, joined.
pub(crate) struct Sewn {
    /// The same only while this is the same set with the same contents.
    pub version: u64,
    pub topology: PatchTopology,
    pub colors: Vec<Color>,
    pub bounds: Option<Bounds>,
}

impl Entry {
    fn new(surface: &BSplineSurface, color: Option<Color>) -> Result<Self, MeshError> {
        let (measured, color) = (Arc::new(MeasuredSurface::new(surface)?), color.unwrap_or(DEFAULT_COLOR));
        Ok(Self { surface: measured, patch_points: surface.patch_points(), color, is_visible: true })
    }
}

impl std::fmt::Debug for SurfaceSet {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("SurfaceSet").field("len", &self.len()).finish_non_exhaustive()
    }
}

impl SurfaceSet {
    /// An empty set.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The set of a scene's surfaces, and their handles. It is built on every core, and ready to be drawn.
    pub fn of(surfaces: &[Surface]) -> Result<(Self, Vec<SurfaceId>), GpuError> {
        check_patch_points(surfaces.iter().map(|surface| surface.spline().patch_points()))?;
        let entries: Result<Vec<_>, _> =
            surfaces.par_iter().map(|each| Entry::new(each.spline(), each.color)).collect();
        let mut set = Self::new();
        let ids = entries?.into_iter().map(|entry| set.put(SurfaceId(unique_identity()), entry)).collect();
        set.sewn();
        Ok((set, ids))
    }

    /// Adds a surface. Without a colour it gets the default.
    pub fn insert(&mut self, surface: &BSplineSurface, color: Option<Color>) -> Result<SurfaceId, GpuError> {
        check_patch_points([self.patch_points, surface.patch_points()])?;
        Ok(self.put(SurfaceId(unique_identity()), Entry::new(surface, color)?))
    }

    /// Changes a surface. It keeps its handle and its visibility.
    pub fn replace(&mut self, id: SurfaceId, surface: &BSplineSurface, color: Option<Color>) -> Result<(), GpuError> {
        let old = self.entries.get(&id).ok_or(GpuError::UnknownSurface)?;
        check_patch_points([self.patch_points - old.patch_points, surface.patch_points()])?;
        self.put(id, Entry { is_visible: old.is_visible, ..Entry::new(surface, color)? });
        Ok(())
    }

    /// Takes a surface out.
    pub fn remove(&mut self, id: SurfaceId) -> Result<(), GpuError> {
        self.patch_points -= self.entries.remove(&id).ok_or(GpuError::UnknownSurface)?.patch_points;
        self.sewn = None;
        Ok(())
    }

    /// Shows or hides a surface.
    pub fn set_visible(&mut self, id: SurfaceId, is_visible: bool) -> Result<(), GpuError> {
        let entry = self.entries.get_mut(&id).ok_or(GpuError::UnknownSurface)?;
        if std::mem::replace(&mut entry.is_visible, is_visible) != is_visible {
            self.sewn = None;
        }
        Ok(())
    }

    /// Takes every surface out.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// The number of surfaces, hidden ones included.
    #[must_use]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has no surfaces.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A box around all its surfaces, hidden ones included. It is not the tightest one.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        self.entries.values().map(|entry| entry.surface.hull).reduce(Bounds::union)
    }

    pub(crate) fn sewn(&mut self) -> &Sewn {
        self.sewn.get_or_insert_with(|| {
            let visible = self.entries.values().filter(|entry| entry.is_visible);
            let bounds = visible.clone().map(|entry| entry.surface.hull).reduce(Bounds::union);
            let (surfaces, colors) = visible.map(|entry| (Arc::clone(&entry.surface), entry.color)).unzip();
            Sewn { version: unique_identity(), topology: PatchTopology::new(surfaces, 0.0), colors, bounds }
        })
    }

    fn put(&mut self, id: SurfaceId, entry: Entry) -> SurfaceId {
        self.patch_points += entry.patch_points;
        self.patch_points -= self.entries.insert(id, entry).map_or(0, |old| old.patch_points);
        self.sewn = None;
        id
    }
}
