//! The scene file: what it means, what it refuses, and that writing it loses nothing.

mod editing;
mod faults;
mod frozen;
mod paint;
mod round_trip;
mod second_release;
mod version_1;

use loftline::formats::{self, ReadError, ReadOptions};
use loftline::scene::Scene;

// Files like these exist outside the project, so they must never be edited. A new field goes into a new one.

/// Uses every field that a curve had in the first release.
const VERSION_1: &str = include_str!("fixtures/version-1.json");
/// The same for surfaces.
const SURFACES: &str = include_str!("fixtures/version-1-surfaces.json");
/// Uses what the second release added for drawings: fills, groups, roles, the page and the states of layers.
const PAINT: &str = include_str!("fixtures/version-1-paint.json");
/// Uses what it added for parts.
const PARTS: &str = include_str!("fixtures/version-1-parts.json");

fn read(bytes: impl AsRef<[u8]>) -> Result<Scene, ReadError> {
    formats::read(bytes.as_ref(), "scene.json", &ReadOptions::default()).map(|import| import.scene)
}

fn write(scene: &Scene) -> String {
    let mut bytes = Vec::new();
    formats::write_scene(scene, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
