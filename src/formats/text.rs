//! Bytes to text and text to lines, as editors and spreadsheets save them.

use std::borrow::Cow;
use std::cell::OnceCell;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Place;
use crate::limits::MAX_NAME_CHARACTERS;

/// How much of a file is looked at to tell its format.
const HEAD_BYTES: usize = 1 << 16;

/// How much of a faulty value a message repeats.
pub(super) const EXCERPT_CHARACTERS: usize = 40;

/// How many items a message lists.
const MOST_LISTED: usize = 8;

/// The text of a file: by its byte-order mark if it has one, else UTF-16 where it starts like that, else UTF-8 where
/// that is valid, else Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = match *bytes {
        [0xff, 0xfe, 0, 0, ..] => return utf_32(&bytes[4..], u32::from_le_bytes).into(),
        [0, 0, 0xfe, 0xff, ..] => return utf_32(&bytes[4..], u32::from_be_bytes).into(),
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ => match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
            (Some(marked), _) => marked,
            (None, Ok(text)) => return text.into(),
            (None, Err(_)) => (WINDOWS_1252, 0),
        },
    };
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

fn utf_32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter();
    units.map(|&unit| char::from_u32(code(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// The start of a file as text: enough to tell its format.
pub(super) fn head(bytes: &[u8]) -> Cow<'_, str> {
    decode(&bytes[..bytes.len().min(HEAD_BYTES)])
}

/// Whether `character` shows nothing: white space, a stray byte-order mark, or the end-of-file mark of DOS.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// The first line of `text`, and what follows its LF, CR LF or CR.
pub(super) fn split_line(text: &str) -> (&str, &str) {
    match text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(end) => (&text[..end], text[end..].strip_prefix("\r\n").unwrap_or(&text[end + 1..])),
        None => (text, ""),
    }
}

/// The lines of `text`, however they end.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (line, rest) = (!text.is_empty()).then(|| split_line(text))?;
        text = rest;
        Some(line)
    })
}

/// Turns offsets into line numbers. The text is searched once, and only if a place is asked for.
pub(super) struct LineIndex<'a> {
    text: &'a str,
    starts: OnceCell<Vec<usize>>,
}

impl<'a> LineIndex<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, starts: OnceCell::new() }
    }

    /// The line on which `part`, a slice of the text, starts.
    pub(super) fn place_of(&self, part: &str) -> Place {
        let starts = self.starts.get_or_init(|| lines(self.text).map(|line| line.as_ptr().addr()).collect());
        Place::Line(starts.partition_point(|&start| start <= part.as_ptr().addr()).max(1))
    }
}

/// The name or layer that `text` gives, unless it is blank.
pub(super) fn name(text: &str) -> Option<String> {
    // Cut before it is trimmed as well, so that the cost is bounded even if it is all blanks.
    let start = clip(text, 2 * MAX_NAME_CHARACTERS).trim_matches(is_blank);
    Some(clip(start, MAX_NAME_CHARACTERS).to_owned()).filter(|name| !name.is_empty())
}

/// How many control points take about the memory of a name's text, which every copy of a curve holds anew.
pub(super) fn points_for_name(name: &str) -> usize {
    name.len() / size_of::<glam::DVec3>()
}

/// `text` in quotes for a message: cut short, and with control characters escaped.
pub(super) fn excerpt(text: &str) -> String {
    let start = clip(text, EXCERPT_CHARACTERS);
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

/// The first few of `items` for a message, with how many more there are. `None` if there are none.
pub(super) fn listed(mut items: impl Iterator<Item = String>) -> Option<String> {
    let first: Vec<String> = items.by_ref().take(MOST_LISTED).collect();
    let more = match items.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!first.is_empty()).then(|| first.join(", ") + &more)
}

pub(super) fn clip(text: &str, characters: usize) -> &str {
    text.char_indices().nth(characters).map_or(text, |(end, _)| &text[..end])
}
