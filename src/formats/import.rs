//! The one door to every reader.

use std::path::Path;

use super::detect::{self, Format};
use super::strands::{bcc, hair};
use super::{Place, PointListOptions, ReadError, Report};
use super::{bpt, dxf, iges, nurbs_python, obj, point_list, scene_file, step, svg};
use crate::limits::MAX_FILE_BYTES;
use crate::scene::Scene;
use crate::text::Fonts;

/// How files are read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What a list of points becomes.
    pub point_list: PointListOptions,
    /// Whether text, hatches, dimensions and markers become curves too, each with its [`Role`](crate::scene::Role).
    /// A picture wants them. By default they are counted as skipped.
    pub has_details: bool,
    /// Where the fonts for that text are looked for.
    pub fonts: Fonts,
}

impl ReadOptions {
    /// Sets [`has_details`](Self::has_details).
    #[must_use]
    pub fn with_details(mut self, has_details: bool) -> Self {
        self.has_details = has_details;
        self
    }

    /// Sets [`fonts`](Self::fonts).
    #[must_use]
    pub fn with_fonts(mut self, fonts: Fonts) -> Self {
        self.fonts = fonts;
        self
    }

    /// Sets [`point_list`](Self::point_list).
    #[must_use]
    pub fn with_point_list(mut self, point_list: PointListOptions) -> Self {
        self.point_list = point_list;
        self
    }
}

/// A file that has been read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Import {
    /// Its geometry, which is never empty.
    pub scene: Scene,
    /// What was left out or assumed.
    pub report: Report,
    /// The format that it turned out to be in.
    pub format: Format,
}

/// Reads a file of any [`Format`].
///
/// `name` is the file's name or just its extension, in any letter case. Where it is empty, unknown or wrong, the content
/// decides. A file with nothing to draw is an error that says what it does hold.
///
/// ```
/// use loftline::formats::{ReadOptions, read};
///
/// let dxf = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n5\n0\nTEXT\n0\nENDSEC\n0\nEOF\n";
/// let import = read(dxf.as_bytes(), "washer.dxf", &ReadOptions::default())?;
/// assert_eq!(import.scene.curves.len(), 1);
/// assert_eq!(import.report.skipped["TEXT"], 1);
/// # Ok::<(), loftline::formats::ReadError>(())
/// ```
pub fn read(bytes: &[u8], name: impl AsRef<Path>, options: &ReadOptions) -> Result<Import, ReadError> {
    let refuse = |cause: &str| ReadError::new(Place::File, cause);
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(refuse(&format!("the file is larger than the limit of {MAX_FILE_BYTES} bytes")));
    }
    if is_blank(bytes) {
        return Err(refuse("the file is empty"));
    }
    let named = Format::by_name(name.as_ref(), bytes);
    let fault = match named.map(|format| read_as(format, bytes, options)) {
        Some(Ok(import)) => return Ok(import),
        Some(Err(fault)) => Some(fault),
        None => None,
    };
    let is_svgz = svg::is_compressed(bytes) && (named == Some(Format::Svg) || svg::sniff(bytes));
    if let Some(advice) = detect::foreign(bytes).filter(|_| !is_svgz) {
        return Err(refuse(advice));
    }
    match (Format::by_content(bytes), fault) {
        (Some(format), None) => read_as(format, bytes, options),
        // The remains of a damaged file can look like rows of numbers, so those never overrule a name.
        (Some(format), Some(fault)) if Some(format) != named && format != Format::PointList => {
            let mut import = read_as(format, bytes, options).map_err(|_| fault)?;
            import.report.note(&format!("read as {format}, which its content is, despite its extension"));
            Ok(import)
        }
        (_, Some(fault)) => Err(fault),
        (None, None) => Err(refuse(
            "the format is not recognised; Loftline reads DXF, SVG, IGES, STEP, OBJ, scene files, NURBS-Python JSON, \
             Bézier patches, HAIR, BCC and point lists",
        )),
    }
}

/// Whether there is nothing but white space, in UTF-8 or UTF-16, after any byte-order mark.
fn is_blank(bytes: &[u8]) -> bool {
    let mark = encoding_rs::Encoding::for_bom(bytes).map_or(0, |(_, length)| length);
    bytes[mark..].iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace())
}

fn read_as(format: Format, bytes: &[u8], options: &ReadOptions) -> Result<Import, ReadError> {
    let mut report = Report::default();
    let scene = match format {
        Format::Scene => scene_file::read(bytes, &mut report),
        Format::Dxf => dxf::read(bytes, options, &mut report),
        Format::Svg => svg::read(bytes, options, &mut report),
        Format::Obj => obj::read(bytes, &mut report),
        Format::NurbsPython => nurbs_python::read(bytes, &mut report),
        Format::PointList => point_list::read(bytes, &options.point_list, &mut report),
        Format::Iges => iges::read(bytes, &mut report),
        Format::Step => step::read(bytes, &mut report),
        Format::BezierPatches => bpt::read(bytes, &mut report),
        Format::Hair => hair::read(bytes, &mut report),
        Format::Bcc => bcc::read(bytes, &mut report),
    }?;
    if scene.is_empty() {
        return Err(nothing_to_draw(&report));
    }
    Ok(Import { scene, report, format })
}

fn nothing_to_draw(report: &Report) -> ReadError {
    let held = match report.skipped_summary() {
        Some(summary) => format!("there are no curves or surfaces; the file holds only {summary}"),
        None => "there are no curves or surfaces; the drawing is empty".to_owned(),
    };
    let reasons = report.warnings.first().into_iter().chain(&report.notes);
    ReadError::new(Place::File, reasons.fold(held, |text, reason| format!("{text}; {reason}")))
}
