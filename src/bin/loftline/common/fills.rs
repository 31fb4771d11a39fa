//! What is said of a drawing's fills.

use loftline::scene::{Curve, Scene};

/// How many paths are filled.
pub fn count_fills(scene: &Scene) -> usize {
    scene.curves.chunk_by(Curve::shares_path_with).filter(|path| path[0].fill().is_some()).count()
}

/// The note of a writer that holds only curves. An outline is what it is asked for, so this is no warning.
pub fn lost_fills(scene: &Scene) -> Option<String> {
    let count = Some(count_fills(scene)).filter(|&count| count > 0)?;
    Some(format!("fills are written as their outlines: {count}; `loftline convert` keeps them in .svg and .json"))
}
