//! A scene file of polylines, so that every command reads it back with its names, layers and styles.

use std::io::{self, Write};

use super::FlatDrawing;
use crate::formats::scene_file;

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    let polylines =
        drawing.contours.iter().map(|contour| (drawing.curve(contour), contour.corners(), contour.is_closed()));
    scene_file::write_polylines(drawing.scene, polylines, out)
}
