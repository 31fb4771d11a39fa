//! The platform in a browser. The module runs in a worker, and `web/site/host.js` is the other side of `host`.

pub mod background;
pub mod host;
mod recovery_database;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use js_sys::Promise;
use loftline::Gpu;
use wasm_bindgen::{JsCast, JsValue};

use super::{FileAnswer, RecoveryStore, check_length};

pub use background::{Chore, spawn, spawn_steps};
pub use host::print_error;

/// A path as a recovery copy holds it.
pub type StoredPath = PathBuf;

/// What JavaScript threw.
fn thrown(value: JsValue) -> anyhow::Error {
    anyhow!("{}", value.dyn_ref::<js_sys::Error>().map_or(format!("{value:?}"), |error| error.message().into()))
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let name = path.to_string_lossy();
    check_length(host::file_size(&name) as u64)?;
    let bytes = host::read_file(&name).map_err(thrown).context("cannot read it")?;
    host::busy(&format!("Reading {name} ({:.1} MB)", bytes.len() as f64 / 1e6));
    Ok(bytes)
}

pub fn write<T>(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    /// Hands its bytes over as they come, since the module's own memory is small and never shrinks.
    struct Parts(js_sys::Array);

    impl Write for Parts {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.push(&js_sys::Uint8Array::from(bytes));
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut out = io::BufWriter::with_capacity(1 << 20, Parts(js_sys::Array::new()));
    let result = content(&mut out)?;
    out.flush()?;
    host::download(&path.to_string_lossy(), &out.get_ref().0);
    Ok(result)
}

/// A download never replaces a file.
pub fn is_an_input(_: &Path, _: &[impl AsRef<Path>]) -> bool {
    false
}

/// A name says nothing about which file it was.
pub fn is_same_file(_: &Path, _: &Path) -> bool {
    false
}

/// The browser makes any name fit for its disk.
pub fn check_destination(_: &Path) -> Result<()> {
    Ok(())
}

pub fn with_second_gpu<T>(work: impl FnOnce(Option<&Gpu>) -> Result<T>) -> Result<T> {
    work(None)
}

pub async fn finish_work(gpu: &Gpu) -> Result<()> {
    let done = Promise::new(&mut |resolve, _| {
        gpu.queue.on_submitted_work_done(move || drop(resolve.call0(&JsValue::NULL)));
    });
    wasm_bindgen_futures::JsFuture::from(done).await.map(drop).map_err(thrown)
}

/// The answer is always that nothing was chosen: the files arrive later, as dropped ones do.
pub fn ask_for_files(_: &str, _: &Path, _: Option<&str>, _: impl FnOnce()) -> FileAnswer {
    host::choose_files();
    let (sender, receiver) = std::sync::mpsc::channel();
    let _ = sender.send(Some(Vec::new()));
    receiver
}

pub fn recovery_store() -> Box<dyn RecoveryStore> {
    Box::new(recovery_database::RecoveryDatabase)
}

pub fn random() -> u64 {
    (js_sys::Math::random() * u64::MAX as f64) as u64
}
