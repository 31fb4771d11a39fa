//! Writing DXF: the parts that every file needs, and exact curves.

mod document;
mod entities;
mod layers;
mod line_types;
mod splines;

use glam::DVec3;

pub(in crate::formats) use document::DxfFile;
pub(in crate::formats) use layers::renamed_layers;
pub use splines::{dxf_warnings, write_dxf, write_dxf_entities};

use crate::formats::buffer::Buffer;
use crate::spline::Bounds;

/// Heights that differ by less than this share of the largest coordinate are rounding from a rotation. They must not
/// make a polyline 3D, which many CAM programs would refuse.
const LEVEL_NOISE: f64 = 64.0 * f64::EPSILON;

/// A version of DXF to write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DxfVersion {
    /// AutoCAD R12, which every CAM program opens. Colours become the nearest of its 255, and the names of layers
    /// are cut to its 31 letters, digits, `$`, `_` and `-`.
    #[default]
    R12,
    /// AutoCAD 2004, the first with true colours.
    R2004,
}

/// The height of points that are all at one height.
pub(in crate::formats) fn elevation(points: &[DVec3]) -> Option<f64> {
    let bounds = Bounds::of(points.iter().copied())?;
    let noise = LEVEL_NOISE * bounds.min.abs().max(bounds.max.abs()).max_element();
    (bounds.size().z <= noise).then_some(if points[0].z.abs() <= noise { 0.0 } else { points[0].z })
}

/// DXF's pairs of a group code and a value.
impl Buffer {
    #[inline]
    fn code(&mut self, code: u16) -> &mut Self {
        // Old readers expect the code in three columns.
        self.text(&"  "[..usize::from(code < 10) + usize::from(code < 100)]).integer(code).text("\n")
    }

    #[inline]
    fn pair(&mut self, code: u16, value: impl AsRef<[u8]>) -> &mut Self {
        self.code(code).text(value).text("\n")
    }

    fn handle(&mut self, code: u16, handle: usize) -> &mut Self {
        self.code(code);
        let digits = (0..=handle.max(1).ilog2() / 4).rev();
        self.0.extend(digits.map(|digit| b"0123456789ABCDEF"[handle >> (4 * digit) & 15]));
        self.text("\n")
    }

    #[inline]
    pub(in crate::formats) fn count(&mut self, code: u16, value: impl itoa::Integer) -> &mut Self {
        self.code(code).integer(value).text("\n")
    }

    #[inline]
    pub(in crate::formats) fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.code(code).exact(value).text("\n")
    }

    pub(in crate::formats) fn point(&mut self, code: u16, point: DVec3) -> &mut Self {
        self.real(code, point.x).real(code + 10, point.y).real(code + 20, point.z)
    }
}
