//! The tolerance promise and the economy of lines, on every backend, against de Boor's algorithm.
//!
//! With the `gpu` feature these run the real shaders, and fail where there is no adapter.

mod cases;
mod economy;
#[cfg(feature = "gpu")]
mod frame;
mod knots;
mod oracle;
mod refusals;
mod stream;

use loftline::scene::Polyline;
use loftline::spline::BSpline;
use loftline::{FlattenError, FlattenOptions};

type Flattened = Result<Vec<Polyline>, FlattenError>;

/// The result of each backend, with its name.
fn on_every_backend(curves: &[BSpline], options: &FlattenOptions) -> Vec<(&'static str, Flattened)> {
    vec![
        ("cpu", loftline::flatten(curves, options)),
        #[cfg(feature = "gpu")]
        ("gpu", on_the_gpu(curves, options)),
    ]
}

#[cfg(feature = "gpu")]
fn on_the_gpu(curves: &[BSpline], options: &FlattenOptions) -> Flattened {
    static GPU: std::sync::LazyLock<loftline::Gpu> = std::sync::LazyLock::new(|| loftline::Gpu::new().unwrap());
    GPU.flatten(curves, options).map_err(|error| match error {
        loftline::GpuError::Flatten(error) => error,
        error => panic!("{error}"),
    })
}
