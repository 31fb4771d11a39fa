use crate::encode::curve::StoreError;
use crate::encode::surface::SurfaceStoreError;
use crate::limits::{MAX_CURVES, MAX_IMAGE_SIDE, MAX_INSTANCES, MAX_MAGNITUDE};
use crate::mesh::MeshError;
use crate::scene::StyleError;
use crate::tessellate::FlattenError;
use crate::view::ViewError;

/// Why a set could not be changed or drawn. Only the first five variants come from a device; the others also arise
/// without one, as in [`draw_picture`](crate::draw_picture).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum GpuError {
    #[error("no graphics adapter was found: {0}")]
    NoAdapter(String),
    #[error("the graphics adapter cannot be used: {0}")]
    Unsupported(String),
    #[error("the graphics device was lost")]
    DeviceLost,
    #[error("the graphics device is out of memory")]
    OutOfMemory,
    #[error("the graphics device refused the work: {0}")]
    Refused(String),
    #[error(transparent)]
    Flatten(#[from] FlattenError),
    #[error(transparent)]
    Mesh(#[from] MeshError),
    #[error(transparent)]
    Style(#[from] StyleError),
    #[error("the view cannot be drawn: {0}")]
    View(&'static str),
    #[error("the size {width}x{height} is outside the limit of 1 to {MAX_IMAGE_SIDE} pixels a side")]
    Size { width: u32, height: u32 },
    #[error("the curve is not in this set")]
    UnknownCurve,
    #[error("the surface is not in this set")]
    UnknownSurface,
    #[error(
        "the set is full: the limit is {MAX_CURVES} curves, and about 2 million paths or 6 million dash lengths and stops"
    )]
    SetFull,
    #[error("the control points cannot be used: {0}")]
    Points(String),
    #[error("the object is not in this set")]
    UnknownObject,
    #[error("the instance is not in this set")]
    UnknownInstance,
    #[error("the placement's map must be made of numbers no larger than {MAX_MAGNITUDE:e}")]
    Placement,
    #[error("the set is full: the limit is {MAX_INSTANCES} instances")]
    TooManyInstances,
}

impl GpuError {
    /// Whether the device is to blame, so that what was made on it can no longer be trusted.
    pub(crate) fn is_device_fault(&self) -> bool {
        matches!(self, Self::DeviceLost | Self::OutOfMemory | Self::Refused(_))
    }
}

impl From<ViewError> for GpuError {
    fn from(error: ViewError) -> Self {
        match error {
            ViewError::Flatten(error) => Self::Flatten(error),
            ViewError::Unfit(cause) => Self::View(cause),
            ViewError::Size(size) => Self::Size { width: size.x, height: size.y },
        }
    }
}

impl From<StoreError> for GpuError {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::UnknownCurve => Self::UnknownCurve,
            StoreError::UnknownObject => Self::UnknownObject,
            StoreError::UnknownInstance => Self::UnknownInstance,
            StoreError::Placement => Self::Placement,
            StoreError::TooManyInstances => Self::TooManyInstances,
            StoreError::Style(error) => Self::Style(error),
            StoreError::Points(cause) => Self::Points(cause),
            StoreError::Full => Self::SetFull,
        }
    }
}

impl From<SurfaceStoreError> for GpuError {
    fn from(error: SurfaceStoreError) -> Self {
        match error {
            SurfaceStoreError::Mesh(error) => Self::Mesh(error),
            SurfaceStoreError::UnknownSurface => Self::UnknownSurface,
            SurfaceStoreError::UnknownObject => Self::UnknownObject,
            SurfaceStoreError::UnknownInstance => Self::UnknownInstance,
            SurfaceStoreError::Placement => Self::Placement,
            SurfaceStoreError::TooManyInstances => Self::TooManyInstances,
        }
    }
}
