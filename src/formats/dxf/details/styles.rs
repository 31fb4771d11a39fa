//! The tables, objects and header variables that details refer to.

use std::collections::HashMap;
use std::rc::Rc;

use crate::formats::dxf::code_page::CodePage;
use crate::formats::dxf::layers::{Inherited, StatedColor, shortened};
use crate::formats::dxf::pairs::Pair;
use crate::formats::dxf::record::Record;
use crate::text::{Font, Fonts};

/// The starts of the names of font files, and families like them. AutoCAD's own fonts of strokes are among them.
const FILES: [(&str, &str); 16] = [
    ("arialn", "Arial Narrow"),
    ("arial", "Arial"),
    ("times", "Times New Roman"),
    ("cour", "Courier New"),
    ("calibri", "Calibri"),
    ("consola", "monospace"),
    ("monotxt", "monospace"),
    ("monos", "monospace"),
    ("romanc", "serif"),
    ("romant", "serif"),
    ("complex", "serif"),
    ("italic", "serif"),
    ("isocp", "Arial Narrow"),
    ("isoct", "monospace"),
    ("msgothic", "MS Gothic"),
    ("malgun", "Malgun Gothic"),
];

// The bits of a text style's group 1071.
const ITALIC: i64 = 1 << 24;
const BOLD: i64 = 1 << 25;

#[derive(Clone)]
pub(super) struct TextStyle {
    pub font: Rc<Font>,
    pub height: Option<f64>,
    pub width_factor: f64,
    /// In degrees from the upright, to the right.
    pub oblique: f64,
}

/// What a `LEADER` takes from a dimension style.
#[derive(Clone, Copy)]
pub(super) struct LeaderStyle {
    pub scale: f64,
    pub arrow_size: f64,
    pub arrow_block: Option<u64>,
    pub gap: f64,
    pub underlines_text: bool,
    pub color: StatedColor,
}

impl LeaderStyle {
    const DEFAULT: Self = Self {
        scale: 1.0,
        arrow_size: 0.18,
        arrow_block: None,
        gap: 0.09,
        underlines_text: false,
        color: Inherited::ByBlock,
    };

    pub fn set(&mut self, code: i64, value: &Pair) {
        match (code, value.real()) {
            // An annotative style has none.
            (40, Ok(scale)) => self.scale = if scale > 0.0 { scale } else { 1.0 },
            (41, Ok(size)) => self.arrow_size = size,
            (77, Ok(place)) => self.underlines_text = place != 0.0,
            (147, Ok(gap)) => self.gap = gap.abs(),
            (176, Ok(index)) => self.color = StatedColor::from_index(index as i64),
            (341, _) => self.arrow_block = value.handle(),
            _ => {}
        }
    }
}

pub(in crate::formats::dxf) struct Styles<'a> {
    pub(super) fonts: Fonts,
    /// `$PDMODE`.
    pub(super) point_mode: i64,
    /// `$PDSIZE`, which is a share of the screen unless it is positive.
    pub(super) point_size: f64,
    plain_text: TextStyle,
    text_by_name: HashMap<Vec<u8>, TextStyle>,
    text_by_handle: HashMap<u64, TextStyle>,
    leaders: HashMap<Vec<u8>, LeaderStyle>,
    block_names: HashMap<u64, &'a [u8]>,
    /// For the handles of entities that have been sent forward or back, the handles that they are sorted by.
    sort_handles: HashMap<u64, u64>,
}

impl<'a> Styles<'a> {
    pub(super) fn new(fonts: Fonts) -> Self {
        Self {
            fonts,
            point_mode: 0,
            point_size: 0.0,
            plain_text: TextStyle { font: font_named("", fonts).into(), height: None, width_factor: 1.0, oblique: 0.0 },
            text_by_name: HashMap::new(),
            text_by_handle: HashMap::new(),
            leaders: HashMap::new(),
            block_names: HashMap::new(),
            sort_handles: HashMap::new(),
        }
    }

    pub fn set_variable(&mut self, name: &[u8], value: &Pair) {
        match name {
            b"$PDMODE" => self.point_mode = value.integer().unwrap_or(0),
            b"$PDSIZE" => self.point_size = value.real().unwrap_or(0.0),
            _ => {}
        }
    }

    /// Takes in an entry of a table, or an object, if it is of use.
    pub fn define(&mut self, record: &Record<'_, 'a>, page: CodePage) {
        let name = || record.text(2).unwrap_or_default();
        match record.kind {
            "STYLE" => {
                let style = self.read_text_style(record, page);
                self.text_by_handle.extend(record.handle(5).map(|handle| (handle, style.clone())));
                self.text_by_name.insert(name().to_ascii_uppercase(), style);
            }
            "DIMSTYLE" => {
                let mut style = LeaderStyle::DEFAULT;
                record.pairs.iter().for_each(|pair| style.set(pair.code.into(), pair));
                self.leaders.insert(name().to_ascii_uppercase(), style);
            }
            "BLOCK_RECORD" => self.block_names.extend(record.handle(5).map(|handle| (handle, name()))),
            "SORTENTSTABLE" => {
                // A sort handle of zero comes last.
                let entry = |entry: Record| Some((entry.handle(331)?, entry.handle(5).unwrap_or(u64::MAX)));
                self.sort_handles.extend(record.parts(331).filter_map(entry));
            }
            _ => {}
        }
    }

    fn read_text_style(&self, record: &Record, page: CodePage) -> TextStyle {
        let (family, decoded) =
            (record.extended(b"ACAD"), |bytes: Option<&[u8]>| page.decode(bytes.unwrap_or_default()));
        let mut font = font_named(&decoded(record.text(3)), self.fonts);
        font.families.splice(..0, family.text(1000).map(|name| shortened(&page.decode(name))));
        let bits = family.integer(1071).ok().flatten().unwrap_or(0);
        font.is_italic |= bits & ITALIC != 0;
        font.weight = if bits & BOLD != 0 { 700 } else { font.weight };
        let (height, width_factor) = (record.positive(40), record.positive(41).unwrap_or(1.0));
        TextStyle { font: font.into(), height, width_factor, oblique: record.real(50).ok().flatten().unwrap_or(0.0) }
    }

    pub(super) fn text(&self, name: Option<&[u8]>) -> &TextStyle {
        let named =
            name.filter(|name| !name.is_empty()).and_then(|name| self.text_by_name.get(&name.to_ascii_uppercase()));
        named.or_else(|| self.text_by_name.get(&b"STANDARD"[..])).unwrap_or(&self.plain_text)
    }

    pub(super) fn text_with_handle(&self, handle: Option<u64>) -> &TextStyle {
        handle.and_then(|handle| self.text_by_handle.get(&handle)).unwrap_or_else(|| self.text(None))
    }

    pub(super) fn leader(&self, name: Option<&[u8]>) -> LeaderStyle {
        self.leaders.get(&name.unwrap_or(b"STANDARD").to_ascii_uppercase()).copied().unwrap_or(LeaderStyle::DEFAULT)
    }

    pub(super) fn block_name(&self, handle: Option<u64>) -> Option<&'a [u8]> {
        self.block_names.get(&handle?).copied()
    }

    /// The file's order stands unless some of the entities have been sent forward or back.
    pub(super) fn in_drawing_order<T>(&self, entities: Vec<T>, handles: &[u64]) -> Vec<T> {
        if !handles.iter().any(|handle| self.sort_handles.contains_key(handle)) {
            return entities;
        }
        let mut keyed: Vec<_> =
            handles.iter().map(|own| *self.sort_handles.get(own).unwrap_or(own)).zip(entities).collect();
        keyed.sort_by_key(|entry| entry.0);
        keyed.into_iter().map(|entry| entry.1).collect()
    }
}

/// The font for a family, or for a file such as `arialbd.ttf`, `OpenSans-Italic.ttf` or `romans.shx`. The file itself
/// is never opened.
pub(super) fn font_named(name: &str, fonts: Fonts) -> Font {
    let file = shortened(name.rsplit(['/', '\\']).next().unwrap_or_default());
    let stem = file.split('.').next().unwrap_or_default();
    let (family, variant) = stem.split_once('-').unwrap_or((stem, ""));
    let mut words = String::new();
    for letter in family.chars() {
        if letter.is_uppercase() && words.ends_with(char::is_lowercase) {
            words.push(' ');
        }
        words.push(letter);
    }
    let (lower, variant) = (stem.to_lowercase(), variant.to_lowercase());
    let known = FILES.iter().find_map(|(start, family)| Some((*family, lower.strip_prefix(start)?)));
    let ending = known.map_or("", |known| known.1);
    let is_bold = variant.contains("bold") || ["b", "bd", "bi", "z"].contains(&ending);
    let is_italic = variant.contains("italic") || ["i", "bi", "z"].contains(&ending) || lower.starts_with("italic");
    let families = [stem, family, &words].into_iter().chain(known.map(|known| known.0)).chain(["sans-serif"]);
    let font = Font::default().with_families(families.filter(|family| !family.is_empty())).with_fonts(fonts);
    font.with_weight(if is_bold { 700 } else { 400 }).with_italic(is_italic)
}
