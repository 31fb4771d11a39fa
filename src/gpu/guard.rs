use std::task::{Context, Poll, Waker};

use super::GpuError;

/// Runs `work`, and returns any error that it causes on the device instead of letting wgpu panic.
///
/// It does not block: native backends know the outcome at once.
pub(crate) fn guard<T, E: From<GpuError>>(device: &wgpu::Device, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    // Popped in reverse, so a failed allocation is reported before the invalid uses that follow from it.
    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let result = work();
    let mut first = None;
    for scope in scopes.into_iter().rev() {
        if let Poll::Ready(error) = std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
            first = first.or(error);
        }
    }
    match first {
        None => result,
        Some(wgpu::Error::OutOfMemory { .. }) => Err(GpuError::OutOfMemory.into()),
        Some(error) => Err(GpuError::Refused(error.to_string()).into()),
    }
}
