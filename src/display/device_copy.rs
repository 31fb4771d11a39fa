use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Anything that keeps a set `Send` and `Sync`. A browser's buffers are neither, and there a set need not be.
#[cfg(not(target_family = "wasm"))]
pub(crate) trait Buffers: Any + Send + Sync {}
#[cfg(not(target_family = "wasm"))]
impl<T: Any + Send + Sync> Buffers for T {}
#[cfg(target_family = "wasm")]
pub(crate) trait Buffers: Any {}
#[cfg(target_family = "wasm")]
impl<T: Any> Buffers for T {}

/// The place where a renderer keeps its copy of a set, so that both are dropped together. The set does not know its type.
#[derive(Default)]
pub(crate) struct DeviceCopy(Option<Box<dyn Buffers>>);

// The box would take these from the sets, whose API has them. A copy is only a cache of its set.
impl UnwindSafe for DeviceCopy {}
impl RefUnwindSafe for DeviceCopy {}

impl DeviceCopy {
    pub fn get<T: Buffers>(&self) -> Option<&T> {
        (self.0.as_deref()? as &dyn Any).downcast_ref()
    }

    pub fn get_or_default<T: Buffers + Default>(&mut self) -> &mut T {
        let copy: &mut dyn Any = &mut **self.0.get_or_insert_with(|| Box::new(T::default()));
        copy.downcast_mut().expect("each kind of set has one type of copy")
    }

    pub fn forget(&mut self) {
        self.0 = None;
    }
}
