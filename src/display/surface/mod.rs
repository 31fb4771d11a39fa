mod pick;

use super::{DeviceCopy, GpuError};
use crate::encode::instance::{InstanceId, ObjectId, Placement};
use crate::encode::surface::{SurfaceId, SurfaceStore};
use crate::scene::{Color, Surface};
use crate::spline::Bounds;
use crate::surface::BSplineSurface;

/// Surfaces and their colours, kept for drawing under stable handles. Those that share a boundary are drawn without a
/// crack along it.
///
/// A set needs no device, so it can be built on any thread. The first `prepare_surfaces` uploads it, and later ones
/// upload only what has been edited. Surfaces are opaque: a colour's alpha is ignored.
#[derive(Default)]
pub struct SurfaceSet {
    pub(crate) store: SurfaceStore,
    pub(crate) resident: DeviceCopy,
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
        let mut set = Self::new();
        let ids = set.store.insert_all(surfaces)?;
        set.store.settle();
        Ok((set, ids))
    }

    /// Adds a surface. Without a colour it gets the default.
    pub fn insert(&mut self, surface: &BSplineSurface, color: Option<Color>) -> Result<SurfaceId, GpuError> {
        Ok(self.store.insert(surface, color)?)
    }

    /// Changes a surface. It keeps its handle and its visibility.
    ///
    /// The work and the upload are in proportion to its own patches and those that touch them.
    pub fn replace(&mut self, id: SurfaceId, surface: &BSplineSurface, color: Option<Color>) -> Result<(), GpuError> {
        Ok(self.store.replace(id, surface, color)?)
    }

    /// Takes a surface out.
    pub fn remove(&mut self, id: SurfaceId) -> Result<(), GpuError> {
        Ok(self.store.remove(id)?)
    }

    /// Shows or hides a surface.
    pub fn set_visible(&mut self, id: SurfaceId, is_visible: bool) -> Result<(), GpuError> {
        Ok(self.store.set_visible(id, is_visible)?)
    }

    /// Gives a surface another colour, or with `None` the default. The next frame uploads 16 bytes for it, and keeps
    /// its triangles.
    pub fn set_color(&mut self, id: SurfaceId, color: impl Into<Option<Color>>) -> Result<(), GpuError> {
        Ok(self.store.set_color(id, color.into())?)
    }

    /// Stores some surfaces as one object, which is drawn wherever it is [placed](Self::place). They are joined to each
    /// other, but not to anything outside the object. Their handles work as any others do, and a change shows in every
    /// instance.
    ///
    /// ```
    /// use loftline::glam::{DAffine3, DVec3};
    /// use loftline::{Placement, SurfaceSet, scene::Color, surface::BSplineSurface};
    ///
    /// let mut set = SurfaceSet::new();
    /// let (ball, _) = set.insert_object(&[BSplineSurface::sphere(DVec3::ZERO, 1.0)?.into()])?;
    /// let egg = set.place(ball, Placement::new(DAffine3::from_scale(DVec3::new(1.0, 1.0, 1.5))))?;
    /// set.set_placement(egg, Placement::new(DAffine3::from_translation(DVec3::X)).with_tint(Color::rgb(255, 0, 0)))?;
    /// assert_eq!(set.bounds().unwrap().max.x, 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert_object(&mut self, surfaces: &[Surface]) -> Result<(ObjectId, Vec<SurfaceId>), GpuError> {
        Ok(self.store.insert_object(surfaces)?)
    }

    /// Takes an object out, with its surfaces and all its instances.
    pub fn remove_object(&mut self, object: ObjectId) -> Result<(), GpuError> {
        Ok(self.store.remove_object(object)?)
    }

    /// Adds an instance of an object.
    pub fn place(&mut self, object: ObjectId, placement: Placement) -> Result<InstanceId, GpuError> {
        Ok(self.store.place(object, placement)?)
    }

    /// Where an instance is, if it is in this set.
    #[must_use]
    pub fn placement(&self, instance: InstanceId) -> Option<Placement> {
        self.store.placement(instance)
    }

    /// Moves, tints, shows or hides an instance. A new tint alone keeps the triangles.
    pub fn set_placement(&mut self, instance: InstanceId, placement: Placement) -> Result<(), GpuError> {
        Ok(self.store.set_placement(instance, placement)?)
    }

    /// Takes an instance out. Its object stays.
    pub fn remove_instance(&mut self, instance: InstanceId) -> Result<(), GpuError> {
        Ok(self.store.remove_instance(instance)?)
    }

    /// Takes every surface, object and instance out.
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// The number of surfaces, hidden ones included. Those of an object count once.
    #[must_use]
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether it has no surfaces.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A box around all its surfaces and instances, hidden ones included. It is not the tightest one.
    #[must_use]
    pub fn bounds(&self) -> Option<Bounds> {
        self.store.bounds()
    }
}
