//! HAIR files, as <https://www.cemyuksel.com/research/hairmodels> specifies them. Each strand is a polyline.
//!
//! ```text
//! header, 128 bytes   "HAIR", strands: u32, points: u32, arrays: u32, then the defaults for the arrays that are
//!                     missing (segments: u32, thickness, transparency, colour: 3), then 88 bytes of text
//! bit 0 of `arrays`   segments: u16 for each strand
//! bit 1               position: 3 f32 for each point, from the root of the first strand to the tip of the last
//! bits 2, 3, 4        thickness, transparency, colour: 1, 1 and 3 f32 for each point
//! ```

use std::ops::Range;

use super::{Cursor, check_size, number, skip, vector};
use crate::formats::{Place, ReadError, Report};
use crate::scene::{Color, Curve, Scene, Shape, Style, Width};

const SIGNATURE: [u8; 4] = *b"HAIR";

const SEGMENTS: u32 = 1;
const POSITIONS: u32 = 2;
const THICKNESSES: u32 = 4;
const TRANSPARENCIES: u32 = 8;
const COLORS: u32 = 16;

/// Whether the content looks like this format. The unused bits of `arrays` tell it from text that starts with "HAIR".
pub(in crate::formats) fn sniff(bytes: &[u8]) -> bool {
    bytes.starts_with(&SIGNATURE) && bytes.get(13..16) == Some(&[0; 3])
}

/// Something that each point has, from an array or else from the header.
struct Attribute<'a, const N: usize> {
    array: Option<&'a [[u8; N]]>,
    default: [u8; N],
}

impl<const N: usize> Attribute<'_, N> {
    fn at(&self, point: usize) -> [u8; N] {
        self.array.map_or(self.default, |array| array[point])
    }
}

struct Arrays<'a> {
    positions: &'a [[u8; 12]],
    thickness: Attribute<'a, 4>,
    transparency: Attribute<'a, 4>,
    color: Attribute<'a, 12>,
}

pub(in crate::formats) fn read(bytes: &[u8], report: &mut Report) -> Result<Scene, ReadError> {
    let mut file = Cursor { bytes, offset: 0 };
    if file.field()? != SIGNATURE {
        return Err(ReadError::new(Place::Byte(0), "a HAIR file starts with the letters HAIR"));
    }
    let [strands, points, present, usual_segments] =
        [file.field()?, file.field()?, file.field()?, file.field()?].map(u32::from_le_bytes);
    let (thickness, transparency, color) = (file.field()?, file.field()?, file.field()?);
    let _text: [u8; 88] = file.field()?;
    check_size(strands.into(), points.into(), 4)?;
    let (strands, points, has) = (strands as usize, points as usize, |array: u32| present & array != 0);
    if !has(POSITIONS) {
        return Err(ReadError::new(Place::Byte(12), "the header says that the file has no positions"));
    }

    let segments = has(SEGMENTS).then(|| file.values(strands, "the counts of segments")).transpose()?;
    let length = |strand: usize| {
        1 + segments.map_or(u64::from(usual_segments), |counts| u16::from_le_bytes(counts[strand]).into())
    };
    let total: u64 = (0..strands).map(length).sum();
    if total != points as u64 {
        let cause = format_args!("the header counts {points} points, but its {strands} strands have {total}");
        return Err(ReadError::new(Place::Byte(8), cause));
    }
    let positions_offset = file.offset;
    let positions = file.values(points, "the positions")?;
    let thicknesses = has(THICKNESSES).then(|| file.values(points, "the thicknesses")).transpose()?;
    let transparencies = has(TRANSPARENCIES).then(|| file.values(points, "the transparencies")).transpose()?;
    let colors = has(COLORS).then(|| file.values(points, "the colours")).transpose()?;
    file.finish(report);
    let arrays = Arrays {
        positions,
        thickness: Attribute { array: thicknesses, default: thickness },
        transparency: Attribute { array: transparencies, default: transparency },
        color: Attribute { array: colors, default: color },
    };

    let (mut curves, mut root) = (Vec::with_capacity(strands), 0);
    for strand in 0..strands {
        let end = root + length(strand) as usize;
        match arrays.strand(root..end, report) {
            Ok(curve) => curves.push(curve),
            Err(cause) => skip(report, strand, positions_offset + 12 * root, cause),
        }
        root = end;
    }
    Ok(Scene::new(curves))
}

impl Arrays<'_> {
    /// A polyline has point i at parameter i, which is just where a taper and a gradient have their stop i.
    fn strand(&self, range: Range<usize>, report: &mut Report) -> Result<Curve, String> {
        let points = self.positions[range.clone()].iter().map(|bytes| vector(bytes)).collect();
        let curve = Curve::from_shape(Shape::Polyline { points, closed: false }).map_err(|error| error.to_string())?;
        let mut style = Style::default();

        let thicknesses: Vec<f64> = range.clone().map(|point| number(self.thickness.at(point))).collect();
        if let Some(fault) = thicknesses.iter().find(|thickness| !(0.0..f64::INFINITY).contains(*thickness)) {
            return Err(format!("its thickness is {fault:?}, but must be finite and not negative"));
        }
        let widest = thicknesses.iter().copied().fold(0.0, f64::max);
        if widest == 0.0 {
            report.note("a strand without any thickness is drawn as a thin line");
        } else {
            style.width = Width::Model(widest);
            if thicknesses.iter().any(|&thickness| thickness != widest) {
                style.taper = thicknesses.iter().map(|thickness| thickness / widest).collect();
            }
        }

        let colors = range.map(|point| self.color(point)).collect::<Option<Vec<_>>>();
        let colors = colors.ok_or("its colour or its transparency is not a number")?;
        style.color = Some(colors[0]);
        if colors.iter().any(|&color| color != colors[0]) {
            style.gradient = colors;
        }
        Ok(curve.with_style(style))
    }

    /// The format names no colour space. The author's own files hold 8-bit values over 255, so they are taken as sRGB.
    fn color(&self, point: usize) -> Option<Color> {
        let channels = vector(&self.color.at(point)).extend(1.0 - number(self.transparency.at(point)));
        (!channels.is_nan()).then(|| Color(channels.to_array().map(|channel| (channel * 255.0).round() as u8)))
    }
}
