//! The async forms on a desktop. `web/tests/library.rs` has them in a browser.

use std::pin::pin;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::task::{Context, Poll, Wake, Waker};

use loftline::glam::DVec3;
use loftline::scene::Color;
use loftline::surface::BSplineSurface;
use loftline::{FlattenOptions, Gpu, GpuError, Layer};

use crate::frame::{gpu, own_gpu, set_of, unit_view};
use crate::strokes::{pixels, wave};

struct Bell(Sender<()>);

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        let _ = self.0.send(());
    }
}

/// An executor that knows nothing of wgpu, and polls only when it is woken. One with several threads asks for `Send`.
fn run<T>(future: impl Future<Output = T> + Send) -> T {
    let ((bell, rung), mut future) = (channel(), pin!(future));
    let waker = Waker::from(Arc::new(Bell(bell)));
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(result) => return result,
            Poll::Pending => rung.recv().unwrap(),
        }
    }
}

#[test]
fn the_futures_wake_any_executor_and_give_what_the_blocking_forms_give() {
    // It is kept for the same reason as in `own_gpu`.
    let own = std::mem::ManuallyDrop::new(run(Gpu::new_async()).unwrap());
    let (curves, options) = ([wave()], FlattenOptions::new(0.01));
    assert_eq!(run(own.flatten_async(&curves, &options)).unwrap(), gpu().flatten(&curves, &options).unwrap());

    let ball = [BSplineSurface::sphere(DVec3::ZERO, 1.0).unwrap()];
    assert_eq!(run(own.mesh_async(&ball, 0.01)).unwrap().triangles, gpu().mesh(&ball, 0.01).unwrap().triangles);

    let mut set = set_of(&[(&wave(), &pixels(3.0))]);
    let (layers, view) = (&mut [Layer::Curves(&mut set)], unit_view());
    let picture = run(own.draw_picture_async(layers, &view, Color::TRANSPARENT)).unwrap();
    assert!(picture.rgba.iter().any(|&byte| byte > 0));
    assert!(picture.rgba == gpu().draw_picture(layers, &view, Color::TRANSPARENT).unwrap().rgba);
}

#[test]
fn a_future_that_is_dropped_half_way_leaves_the_device_fit_for_use() {
    let (curves, options) = ([wave()], FlattenOptions::new(0.01));
    let expected = gpu().flatten(&curves, &options).unwrap();
    drop(pin!(gpu().flatten_async(&curves, &options)).poll(&mut Context::from_waker(Waker::noop())));
    assert_eq!(gpu().flatten(&curves, &options).unwrap(), expected);
}

#[test]
fn a_lost_device_ends_a_future_with_an_error() {
    let own = own_gpu();
    own.device.destroy();
    let result = run(own.flatten_async(&[wave()], &FlattenOptions::new(0.01)));
    assert!(matches!(result, Err(GpuError::DeviceLost | GpuError::Refused(_))), "{result:?}");
}
