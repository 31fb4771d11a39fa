//! The platform on Linux, macOS and Windows.

#[cfg(feature = "viewer")]
mod background;
#[cfg(feature = "viewer")]
mod clipboard;
#[cfg(feature = "viewer")]
mod dialog;
mod files;
pub mod interrupt;
#[cfg(feature = "viewer")]
mod recovery_folder;
mod replace;
#[cfg(any(feature = "viewer", test))]
mod second_gpu;

use anyhow::Result;
use loftline::{Gpu, wgpu};

pub use files::{check_destination, is_an_input, print_error, read, write};
#[cfg(test)]
pub use second_gpu::test_on_gpu;
#[cfg(feature = "viewer")]
pub use {
    background::{Chore, spawn, spawn_steps},
    clipboard::Clipboard,
    dialog::ask_for_files,
    files::is_same_file,
    recovery_folder::RecoveryFolder,
    second_gpu::with_second_gpu,
};

/// A path as a recovery copy holds it. It need not be Unicode.
#[cfg(feature = "viewer")]
pub type StoredPath = std::ffi::OsString;

/// Returns once the device has done all that was submitted, and has handed over what was to be read back.
pub async fn finish_work(gpu: &Gpu) -> Result<()> {
    gpu.device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(())
}

#[cfg(feature = "viewer")]
pub fn recovery_store() -> Box<dyn super::RecoveryStore> {
    Box::new(RecoveryFolder::of_user())
}

/// A number that no other call gives, in this run or any other.
#[cfg(feature = "viewer")]
pub fn random() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ())
}
