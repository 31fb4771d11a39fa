//! Catching the errors that work causes on a device, which wgpu would otherwise turn into a panic or a line in a log.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};

use super::GpuError;

/// Popped in reverse, so a failed allocation is reported before the invalid uses that follow from it. wgpu panics on an
/// internal error that it is handed by a browser. There such an error shows in the invalid uses that follow.
const FILTERS: &[wgpu::ErrorFilter] =
    if cfg!(target_family = "wasm") { &[Validation, OutOfMemory] } else { &[Validation, Internal, OutOfMemory] };

/// What the device says of some work. Native backends know it at once, and a browser only after control has returned
/// to its event loop.
pub(crate) enum Verdict {
    Known(Result<(), GpuError>),
    #[cfg(target_family = "wasm")]
    Pending(Pin<Box<dyn Future<Output = Result<(), GpuError>>>>),
}

/// Runs `work`. Returns what it returns, and what the device says of it.
pub(crate) fn guard<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> (T, Verdict) {
    let scopes: Vec<_> = FILTERS.iter().map(|&filter| device.push_error_scope(filter)).collect();
    let result = work();
    let answers: Vec<_> = scopes.into_iter().rev().map(wgpu::ErrorScopeGuard::pop).collect();
    let mut first_error = Box::pin(async {
        for answer in answers {
            match answer.await {
                None => {}
                Some(wgpu::Error::OutOfMemory { .. }) => return Err(GpuError::OutOfMemory),
                Some(error) => return Err(GpuError::Refused(error.to_string())),
            }
        }
        Ok(())
    });
    let verdict = match glance(first_error.as_mut()) {
        Poll::Ready(verdict) => Verdict::Known(verdict),
        #[cfg(target_family = "wasm")]
        Poll::Pending => Verdict::Pending(first_error),
        #[cfg(not(target_family = "wasm"))]
        Poll::Pending => Verdict::Known(Ok(())),
    };
    (result, verdict)
}

fn glance<F: Future + ?Sized>(future: Pin<&mut F>) -> Poll<F::Output> {
    future.poll(&mut Context::from_waker(Waker::noop()))
}

impl Verdict {
    /// The verdict, if it has come.
    pub fn known(&mut self) -> Option<Result<(), GpuError>> {
        match self {
            Self::Known(verdict) => Some(verdict.clone()),
            #[cfg(target_family = "wasm")]
            Self::Pending(future) => {
                let Poll::Ready(verdict) = glance(future.as_mut()) else { return None };
                *self = Self::Known(verdict);
                self.known()
            }
        }
    }

    pub async fn wait(&mut self) -> Result<(), GpuError> {
        #[cfg(target_family = "wasm")]
        if let Self::Pending(future) = self {
            *self = Self::Known(future.await);
        }
        self.known().unwrap_or(Ok(()))
    }
}
