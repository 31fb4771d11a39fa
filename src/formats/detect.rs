//! Which format a file is in: by its extension, else by its content.

use std::fmt;
use std::path::Path;

use super::strands::{bcc, hair};
use super::{bpt, dxf, iges, nurbs_python, obj, point_list, scene_file, step, svg};

/// A format that [`read`](super::read) takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Loftline's own scene file.
    Scene,
    /// AutoCAD's exchange format, as text or binary.
    Dxf,
    /// Scalable Vector Graphics, plain or compressed.
    Svg,
    /// Wavefront OBJ.
    Obj,
    /// The JSON that NURBS-Python exports.
    NurbsPython,
    /// Rows of coordinates: CSV, TSV, text and airfoil files.
    PointList,
    /// IGES.
    Iges,
    /// STEP (ISO 10303-21).
    Step,
    /// A list of Bézier patches, as the Utah teapot is given.
    BezierPatches,
    /// Cem Yuksel's HAIR format, for strands of hair.
    Hair,
    /// Cem Yuksel's Binary Curve Collection, for yarn.
    Bcc,
}

type Sniff = fn(&[u8]) -> bool;

/// From the most telling signature to the least, since nearly any rows of numbers pass for a point list.
const SNIFFERS: [(Format, Sniff); 11] = [
    (Format::Hair, hair::sniff),
    (Format::Bcc, bcc::sniff),
    (Format::Dxf, dxf::sniff),
    (Format::Step, step::sniff),
    (Format::Iges, iges::sniff),
    (Format::Svg, svg::sniff),
    (Format::NurbsPython, nurbs_python::sniff),
    (Format::Scene, scene_file::sniff),
    (Format::Obj, obj::sniff),
    (Format::BezierPatches, bpt::sniff),
    (Format::PointList, point_list::sniff),
];

/// The first bytes of files that people mistake for readable ones, and what to do about each.
const FOREIGN: [(&[u8], &str); 9] = [
    (b"AC10", "this is a DWG drawing; save it as DXF"),
    (b"%PDF", "this is a PDF document; export the drawing as SVG or DXF"),
    (b"%!PS", "this is a PostScript file; export the drawing as SVG or DXF"),
    (b"3D Geometry File Format", "this is a Rhino model; export it as IGES, STEP or DXF"),
    (b"\x1f\x8b", "this file is compressed with gzip; unpack it first"),
    (b"PK\x03\x04", "this is a ZIP archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "this is a workbook or a CAD program's own file; export it as CSV, DXF or STEP"),
    (b"\x89PNG", "this is a PNG picture, which holds no curves"),
    (b"\xff\xd8\xff", "this is a JPEG picture, which holds no curves"),
];

impl Format {
    /// The format that a file name, or a bare extension, stands for. `bytes` settles those that several formats share.
    pub(super) fn by_name(name: &Path, bytes: &[u8]) -> Option<Self> {
        let extension = name.extension().or(name.file_name())?.to_str()?.trim_start_matches('.');
        Some(match extension.to_ascii_lowercase().as_str() {
            "json" if nurbs_python::sniff(bytes) => Self::NurbsPython,
            "json" => Self::Scene,
            "dxf" => Self::Dxf,
            "svg" | "svgz" => Self::Svg,
            "obj" => Self::Obj,
            "csv" | "tsv" | "xyz" | "pts" => Self::PointList,
            // Mail programs and browsers put these on anything.
            "txt" | "dat" => Self::by_content(bytes).filter(|&format| format != Self::Obj).unwrap_or(Self::PointList),
            "igs" | "iges" => Self::Iges,
            "stp" | "step" | "p21" => Self::Step,
            "bpt" => Self::BezierPatches,
            "hair" => Self::Hair,
            "bcc" => Self::Bcc,
            _ => return None,
        })
    }

    pub(super) fn by_content(bytes: &[u8]) -> Option<Self> {
        SNIFFERS.iter().find(|(_, sniff)| sniff(bytes)).map(|&(format, _)| format)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Scene => "scene file",
            Self::Dxf => "DXF",
            Self::Svg => "SVG",
            Self::Obj => "OBJ",
            Self::NurbsPython => "NURBS-Python JSON",
            Self::PointList => "point list",
            Self::Iges => "IGES",
            Self::Step => "STEP",
            Self::BezierPatches => "Bézier patches",
            Self::Hair => "HAIR",
            Self::Bcc => "BCC",
        })
    }
}

/// Advice for a well-known format that is not read.
pub(super) fn foreign(bytes: &[u8]) -> Option<&'static str> {
    FOREIGN.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|&(_, advice)| advice)
}
