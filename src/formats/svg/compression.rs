//! `.svgz`, which is SVG in gzip.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::MultiGzDecoder;

use crate::formats::{Place, ReadError};
use crate::limits::{MAX_FILE_BYTES, MAX_GZIP_GROWTH};

/// What even the smallest file may unpack to.
const FREE_BYTES: u64 = 16 << 20;

/// Enough to find the outermost element in.
const HEAD_BYTES: u64 = 1 << 16;

pub(in crate::formats) fn is_compressed(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

/// The start of the content, or as much of it as is sound.
pub(super) fn head(bytes: &[u8]) -> Cow<'_, [u8]> {
    if !is_compressed(bytes) {
        return bytes.into();
    }
    let mut head = Vec::new();
    let _ = MultiGzDecoder::new(bytes).take(HEAD_BYTES).read_to_end(&mut head);
    head.into()
}

/// The content, whether it is compressed or not.
pub(super) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    if !is_compressed(bytes) {
        return Ok(bytes.into());
    }
    let limit = (bytes.len() as u64 * MAX_GZIP_GROWTH + FREE_BYTES).min(MAX_FILE_BYTES);
    let mut content = Vec::new();
    let cause = match MultiGzDecoder::new(bytes).take(limit + 1).read_to_end(&mut content) {
        Ok(length) if length as u64 <= limit => return Ok(content.into()),
        Ok(_) => format!("it unpacks past the limit of {MAX_GZIP_GROWTH} times its size, or of {MAX_FILE_BYTES} bytes"),
        Err(error) => format!("its gzip compression is damaged: {error}"),
    };
    Err(ReadError::new(Place::File, cause))
}
