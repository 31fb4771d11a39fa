//! A row for each vertex. It holds numbers only, so nothing in it can be taken for a formula.

use std::io::{self, Write};

use super::FlatDrawing;
use super::emit::emit;

pub(super) fn write(drawing: &FlatDrawing, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"polyline,curve,u,x,y,z\n")?;
    emit(drawing.contours, out, |buffer, part| {
        let contour = part.contour;
        for vertex in part.vertices.clone() {
            let point = contour.points[vertex];
            buffer.integer(part.index).text(",").integer(contour.curve_at(vertex));
            for value in [contour.parameters[vertex], point.x, point.y, point.z] {
                buffer.text(",").exact(value);
            }
            buffer.text("\n");
        }
    })
}
