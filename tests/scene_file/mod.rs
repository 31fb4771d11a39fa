//! The scene file: what it means, what it refuses, and that writing it loses nothing.

mod editing;
mod faults;
mod paint;
mod round_trip;
mod version_1;

use loftline::formats::{self, ReadError, ReadOptions};
use loftline::scene::Scene;

/// Uses every field of a curve. Files like it exist outside the project, so it must never be edited.
const VERSION_1: &str = include_str!("fixtures/version-1.json");

fn read(bytes: impl AsRef<[u8]>) -> Result<Scene, ReadError> {
    formats::read(bytes.as_ref(), "scene.json", &ReadOptions::default()).map(|import| import.scene)
}

fn write(scene: &Scene) -> String {
    let mut bytes = Vec::new();
    formats::write_scene(scene, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
