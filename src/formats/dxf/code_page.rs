//! Names in the code pages that DXF used before 2007, and the escapes for letters outside them.

use std::borrow::Cow;

use encoding_rs::{self as encodings, Encoding};

/// The Windows code pages, by their number in `$DWGCODEPAGE`, in the order that a writer tries them.
pub(super) const WINDOWS_PAGES: [(u32, &Encoding); 14] = [
    (1252, encodings::WINDOWS_1252),
    (1250, encodings::WINDOWS_1250),
    (1251, encodings::WINDOWS_1251),
    (1253, encodings::WINDOWS_1253),
    (1254, encodings::WINDOWS_1254),
    (1255, encodings::WINDOWS_1255),
    (1256, encodings::WINDOWS_1256),
    (1257, encodings::WINDOWS_1257),
    (1258, encodings::WINDOWS_1258),
    (874, encodings::WINDOWS_874),
    (932, encodings::SHIFT_JIS),
    (936, encodings::GBK),
    (949, encodings::EUC_KR),
    (950, encodings::BIG5),
];

/// The upper halves of the DOS code pages, which `encoding_rs` lacks.
const DOS_PAGES: [(u32, &str); 3] = [
    (
        437,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
         └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        850,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
         └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        852,
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
         └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
];

#[derive(Clone, Copy)]
enum CharacterSet {
    Known(&'static Encoding),
    Dos(&'static str),
}

/// How the bytes of a name become text.
#[derive(Clone, Copy)]
pub(super) struct CodePage {
    table: CharacterSet,
    /// Whether the file's version calls for UTF-8.
    pub unicode: bool,
}

impl Default for CodePage {
    fn default() -> Self {
        Self { table: CharacterSet::Known(encodings::WINDOWS_1252), unicode: false }
    }
}

impl CodePage {
    /// Takes the page that `$DWGCODEPAGE` names, such as `ANSI_1251`, `dos850` or `iso8859-2`, if it is known.
    pub fn select(&mut self, name: &str) {
        let name = name.to_ascii_lowercase();
        let number = name.trim_start_matches(|letter: char| !letter.is_ascii_digit()).parse().ok();
        let windows = WINDOWS_PAGES.iter().find(|page| Some(page.0) == number).map(|page| page.1);
        let other =
            || Encoding::for_label(name.replace("dos", "cp").as_bytes()).filter(|page| page.is_ascii_compatible());
        let dos = || DOS_PAGES.iter().find(|page| Some(page.0) == number).map(|page| CharacterSet::Dos(page.1));
        self.table = windows.or_else(other).map(CharacterSet::Known).or_else(dos).unwrap_or(self.table);
    }

    /// Many programs write UTF-8 where the page is due, or the reverse. Single-byte text is hardly ever valid UTF-8 by
    /// chance, so that settles it; East Asian text can be, so there the version does.
    pub fn decode(self, bytes: &[u8]) -> String {
        let (paged, doubtful) = match self.table {
            CharacterSet::Known(page) => {
                let (text, faulty) = page.decode_without_bom_handling(bytes);
                (text, faulty || page.is_single_byte())
            }
            CharacterSet::Dos(upper) => {
                let high = |byte: u8| upper.chars().nth(byte.checked_sub(128)?.into());
                (bytes.iter().map(|&byte| high(byte).unwrap_or(byte.into())).collect(), true)
            }
        };
        unescape(&std::str::from_utf8(bytes).ok().filter(|_| self.unicode || doubtful).map_or(paged, Cow::from))
    }
}

/// Replaces `\U+XXXX`, a UTF-16 unit, and `\M+NXXXX`, two bytes in East Asian page N.
fn unescape(mut text: &str) -> String {
    let mut units: Vec<u16> = Vec::new();
    while let Some(letter) = text.chars().next() {
        let hex = |at: usize| u16::from_str_radix(text.get(at..at + 4)?, 16).ok();
        let length = match (text.as_bytes(), hex(3), hex(4)) {
            ([b'\\', b'U' | b'u', b'+', ..], Some(unit), _) => {
                units.push(unit);
                7
            }
            ([b'\\', b'M' | b'm', b'+', page @ (b'1' | b'2' | b'3' | b'5'), ..], _, Some(pair)) => {
                let page = match page {
                    b'1' => encodings::SHIFT_JIS,
                    b'2' => encodings::BIG5,
                    b'3' => encodings::EUC_KR,
                    _ => encodings::GBK,
                };
                units.extend(page.decode_without_bom_handling(&pair.to_be_bytes()).0.encode_utf16());
                8
            }
            _ => {
                units.extend_from_slice(letter.encode_utf16(&mut [0; 2]));
                letter.len_utf8()
            }
        };
        text = &text[length..];
    }
    String::from_utf16_lossy(&units)
}

/// A name in `page`, with `\U+XXXX` for what that lacks.
pub(super) fn encode(name: &str, page: &'static Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    for letter in name.chars() {
        match page.encode(letter.encode_utf8(&mut [0; 4])) {
            (encoded, _, false) => bytes.extend_from_slice(&encoded),
            _ => {
                letter.encode_utf16(&mut [0; 2]).iter().for_each(|unit| bytes.extend(format!("\\U+{unit:04X}").bytes()))
            }
        }
    }
    bytes
}
