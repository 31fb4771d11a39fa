//! A file as pairs of a group code and a value. Nothing is copied, and numbers are parsed only when asked for.

use crate::formats::text::excerpt;
use crate::formats::{Place, ReadError};

pub(super) const BINARY_SIGNATURE: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

const COMMENT: i16 = 999;

/// The most lines that a text with line breaks in it may run on for.
const MOST_TEXT_LINES: usize = 256;

/// This many pairs in a row show that the reading is in step.
const CONVINCING_PAIRS: usize = 64;

#[derive(Clone, Copy)]
enum GroupValue<'a> {
    Text(&'a [u8]),
    /// From a binary file. No integer that is used is too long for an `f64`.
    Number(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub code: i16,
    binary: bool,
    /// The line of the value, or the offset of the pair in a binary file.
    position: u32,
    value: GroupValue<'a>,
}

impl<'a> Pair<'a> {
    pub fn place(&self) -> Place {
        if self.binary { Place::Byte(self.position as usize) } else { Place::Line(self.position as usize) }
    }

    pub fn text(&self) -> &'a [u8] {
        match self.value {
            GroupValue::Text(text) => text.trim_ascii(),
            GroupValue::Number(_) => b"",
        }
    }

    /// The text with the spaces at its ends, which count in what is written on a drawing.
    pub fn untrimmed(&self) -> &'a [u8] {
        match self.value {
            GroupValue::Text(text) => {
                &text[..text.len() - text.iter().rev().take_while(|&&byte| byte == b'\r').count()]
            }
            GroupValue::Number(_) => b"",
        }
    }

    /// The number by which one record refers to another. Zero refers to none.
    pub fn handle(&self) -> Option<u64> {
        u64::from_str_radix(std::str::from_utf8(self.text()).ok()?, 16).ok().filter(|&handle| handle != 0)
    }

    pub fn real(&self) -> Result<f64, ReadError> {
        let number = match self.value {
            GroupValue::Number(number) => Some(number),
            // Some programs write numbers with their locale's decimal comma.
            GroupValue::Text(text) => std::str::from_utf8(text.trim_ascii())
                .ok()
                .and_then(|text| text.parse().or_else(|_| text.replace(',', ".").parse()).ok()),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| self.not_a("finite number"))
    }

    pub fn integer(&self) -> Result<i64, ReadError> {
        let whole = self.real().ok().filter(|&number| number == number as i64 as f64);
        whole.map(|number| number as i64).ok_or_else(|| self.not_a("whole number"))
    }

    #[cold]
    fn not_a(&self, expected: &str) -> ReadError {
        let found = match self.value {
            GroupValue::Text(text) => quoted(text),
            GroupValue::Number(number) => number.to_string(),
        };
        ReadError::new(self.place(), format_args!("group {} holds {found}, which is not a {expected}", self.code))
    }
}

/// The start of some bytes from the file, safe to print.
fn quoted(bytes: &[u8]) -> String {
    excerpt(&String::from_utf8_lossy(bytes.trim_ascii()))
}

#[derive(Clone, Copy)]
enum Framing {
    /// Lines that end in this byte.
    Text(u8),
    /// Group codes take one byte up to R12, and two after it.
    Binary { wide_codes: bool },
}

#[derive(Clone, Copy)]
pub(super) struct Pairs<'a> {
    rest: &'a [u8],
    length: usize,
    layout: Framing,
    lines: usize,
    /// What follows the latest free text of this record, and the line of that text.
    after_text: Option<(&'a [u8], usize)>,
}

impl<'a> Pairs<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let (rest, layout) = match bytes.strip_prefix(BINARY_SIGNATURE) {
            // The first group is 0 and holds a word, so a second zero can only be part of the code.
            Some(rest) => (rest, Framing::Binary { wide_codes: rest.get(1) == Some(&0) }),
            None => {
                let breaks = bytes.iter().filter(|byte| matches!(byte, b'\r' | b'\n'));
                let classic_mac = breaks.take(4).all(|&byte| byte == b'\r');
                (bytes, Framing::Text(if classic_mac { b'\r' } else { b'\n' }))
            }
        };
        Self { rest, length: bytes.len(), layout, lines: 0, after_text: None }
    }

    /// How far the reading has got.
    pub fn place(&self) -> Place {
        match self.layout {
            Framing::Text(_) => Place::Line(self.lines.max(1)),
            Framing::Binary { .. } => Place::Byte(self.length - self.rest.len()),
        }
    }

    /// The next pair that is not a comment, or `None` where the bytes end, even in the middle of one.
    #[inline]
    pub fn next(&mut self) -> Result<Option<Pair<'a>>, ReadError> {
        loop {
            let pair = match self.layout {
                Framing::Text(ending) => self.text_pair(ending)?,
                Framing::Binary { wide_codes } => self.binary_pair(wide_codes),
            };
            if pair.is_none_or(|pair| pair.code != COMMENT) {
                return Ok(pair);
            }
        }
    }

    #[inline]
    fn line(&mut self, ending: u8) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, rest) = self.rest.split_at(find(ending, self.rest));
        self.rest = rest.get(1..).unwrap_or_default();
        self.lines += 1;
        Some(line)
    }

    #[inline]
    fn text_pair(&mut self, ending: u8) -> Result<Option<Pair<'a>>, ReadError> {
        let digits = loop {
            match self.line(ending).map(<[u8]>::trim_ascii) {
                // DOS ended files with Ctrl+Z.
                None | Some(b"\x1a") => return Ok(None),
                Some(b"") => {}
                Some(digits) => break digits,
            }
        };
        if !is_code(digits) {
            return Err(ReadError::new(
                self.place(),
                format_args!("expected a DXF group code, but found {}", quoted(digits)),
            ));
        }
        let code = digits.iter().fold(0, |code, digit| 10 * code + i16::from(digit - b'0'));
        let Some(text) = self.line(ending) else { return Ok(None) };
        // Where a text has put the reading out of step, group codes come as values.
        let seems_out_of_step = || self.after_text.is_some() && is_code(text.trim_ascii());
        match code {
            0 if seems_out_of_step() => {
                return Err(ReadError::new(self.place(), format_args!("expected a name, but found {}", quoted(text))));
            }
            0 => self.after_text = None,
            _ if is_free_text(code) && !seems_out_of_step() => self.after_text = Some((self.rest, self.lines)),
            _ => {}
        }
        Ok(Some(Pair { code, binary: false, position: self.lines as u32, value: GroupValue::Text(text) }))
    }

    /// After an error, goes on as if the latest text had line breaks in it, as programs write when they pass on what
    /// was typed. It takes the fewest lines into that text that put the reading in step again, and gives the line on
    /// which the text starts. Pairs that were read after that line are void.
    #[cold]
    pub fn resume_after_text(&mut self) -> Option<usize> {
        let (Framing::Text(ending), (rest, text_line)) = (self.layout, self.after_text?) else { return None };
        let mut resumed = Self { rest, lines: text_line, after_text: None, ..*self };
        for _ in 0..MOST_TEXT_LINES {
            resumed.line(ending)?;
            if resumed.is_in_step(ending) {
                *self = resumed;
                return Some(text_line);
            }
        }
        None
    }

    /// Whether pairs follow up to the next record or text. Their words could not pass for group codes.
    fn is_in_step(mut self, ending: u8) -> bool {
        for _ in 0..CONVINCING_PAIRS {
            let Ok(Some(pair)) = self.text_pair(ending) else { return false };
            match (pair.code, is_code(pair.text())) {
                (0, is_number) => return !is_number,
                (code, false) if is_free_text(code) => return true,
                _ => {}
            }
        }
        true
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*taken)
    }

    fn binary_pair(&mut self, wide_codes: bool) -> Option<Pair<'a>> {
        let position = (self.length - self.rest.len()) as u32;
        let narrow = if wide_codes { u8::MAX } else { self.take::<1>()?[0] };
        let code = if narrow == u8::MAX { i16::from_le_bytes(self.take()?) } else { narrow.into() };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                GroupValue::Number(f64::from_le_bytes(self.take()?))
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                GroupValue::Number(i16::from_le_bytes(self.take()?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => GroupValue::Number(i32::from_le_bytes(self.take()?).into()),
            160..=169 => GroupValue::Number(i64::from_le_bytes(self.take()?) as f64),
            290..=299 => GroupValue::Number(self.take::<1>()?[0].into()),
            310..=319 | 1004 => {
                let [length] = self.take()?;
                GroupValue::Text(self.rest.split_off(..usize::from(length))?)
            }
            _ => {
                let text = self.rest.split_off(..find(0, self.rest))?;
                self.take::<1>()?;
                GroupValue::Text(text)
            }
        };
        Some(Pair { code, binary: true, position, value })
    }
}

#[inline]
fn is_code(line: &[u8]) -> bool {
    (1..=4).contains(&line.len()) && line.iter().all(u8::is_ascii_digit)
}

/// Whether a group holds what a person typed: a text, a prompt, a description, extended data or a comment.
#[inline]
fn is_free_text(code: i16) -> bool {
    matches!(code, 1 | 3 | 4 | 300..=309 | COMMENT | 1000)
}

/// Where `wanted` first is, or the length if nowhere. It tests eight bytes at a time: lines are too short for the
/// set-up of a vector search to pay.
#[inline]
fn find(wanted: u8, bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(wanted));
        // Subtracting 1 from each byte sets the top bit of the lowest zero byte, and of none below it.
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zeros != 0 {
            return 8 * index + zeros.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().position(|&byte| byte == wanted).unwrap_or(tail.len())
}
