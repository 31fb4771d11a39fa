//! Pictures as PNG files.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use anyhow::Result;
use loftline::Picture;
use loftline::glam::UVec2;
use loftline::limits::MAX_IMAGE_SIDE;

use super::output;

/// What people ask a picture to be. PNG data under such a name would only fail later, in another program.
const OTHER_EXTENSIONS: [&str; 11] = ["jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "pdf", "eps", "svg", "dxf"];

/// Refuses a name that promises another format than PNG.
pub fn check_extension(path: &Path) -> Result<()> {
    let is_other = |extension: &OsStr| OTHER_EXTENSIONS.iter().any(|other| extension.eq_ignore_ascii_case(other));
    if path.extension().is_some_and(is_other) {
        let advice = "pictures are PNG files, so end the name in .png; `loftline flatten` writes SVG and DXF";
        return Err(output::usage(format_args!("cannot write {}: {advice}", output::name(path))));
    }
    Ok(())
}

/// Reads a size such as `1920x1080`, or one number for a square.
pub fn parse_size(text: &str) -> Result<UVec2, String> {
    let side = |digits: &str| digits.trim().parse().ok().filter(|side| (1..=MAX_IMAGE_SIDE).contains(side));
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    side(width).zip(side(height)).map(UVec2::from).ok_or_else(|| {
        format!(
            "the size must be WIDTHxHEIGHT, or one number for a square, within the limit of 1 to {MAX_IMAGE_SIDE} pixels a side"
        )
    })
}

pub fn write_png(path: &Path, picture: &Picture) -> Result<()> {
    output::write(path, |out| {
        let mut encoder = png::Encoder::new(out, picture.size.x, picture.size.y);
        encoder.set_color(png::ColorType::Rgba);
        // Compressing takes longer than drawing. Against the defaults this halves it, for files that are 2 to 20% larger.
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
        encoder.set_filter(png::Filter::Up);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header().map_err(to_io_error)?;
        writer.write_image_data(&picture.rgba).map_err(to_io_error)?;
        writer.finish().map_err(to_io_error)
    })
}

/// Keeps the kind of a failed write, by which a full disk or a closed pipe is told apart.
fn to_io_error(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        error => io::Error::other(error),
    }
}
