//! Layers, and the colours, line types, weights and transparencies that entities take from them and from the references to their blocks.

use std::collections::HashMap;

use super::code_page::CodePage;
use super::line_type::LineType;
use super::pairs::Pair;
use super::record::Record;
use super::{color, flags};
use crate::formats::text;
use crate::limits::MAX_NAME_CHARACTERS;
use crate::scene::Color;

/// The index of layer `0`. What is on it in a block takes the layer of the block's reference.
const DEFAULT_LAYER: usize = 0;

/// The index of the line type `CONTINUOUS`.
const CONTINUOUS: usize = 0;

/// Numbers the names of layers, line types or blocks as they first appear. DXF does not tell letter cases apart.
#[derive(Default)]
pub(super) struct Names<'a> {
    /// Most entities are on the layer of the one before.
    latest: Option<(&'a [u8], usize)>,
    by_bytes: HashMap<&'a [u8], usize>,
    by_capitals: HashMap<String, usize>,
}

impl<'a> Names<'a> {
    /// The name's place in `items`, where `new` makes it one if it has none.
    pub fn index<T>(
        &mut self,
        bytes: &'a [u8],
        page: CodePage,
        items: &mut Vec<T>,
        new: impl FnOnce(String) -> T,
    ) -> usize {
        if let Some((_, index)) = self.latest.filter(|latest| latest.0 == bytes) {
            return index;
        }
        let index = *self.by_bytes.entry(bytes).or_insert_with(|| {
            let name = page.decode(bytes);
            *self.by_capitals.entry(name.to_uppercase()).or_insert_with(|| {
                items.push(new(name));
                items.len() - 1
            })
        });
        self.latest = Some((bytes, index));
        index
    }
}

pub(super) fn shortened(name: &str) -> String {
    text::clip(name, MAX_NAME_CHARACTERS).to_owned()
}

/// Where an entity gets a property from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inherited<T> {
    ByLayer,
    ByBlock,
    Own(T),
}

impl<T> Inherited<T> {
    fn resolve(self, of_layer: T, of_block: T) -> T {
        match self {
            Self::ByLayer => of_layer,
            Self::ByBlock => of_block,
            Self::Own(value) => value,
        }
    }
}

/// `None` follows the background.
pub(super) type StatedColor = Inherited<Option<Color>>;

impl StatedColor {
    /// A negative index is that of a layer that is off.
    pub fn from_index(index: i64) -> Self {
        match u8::try_from(index.unsigned_abs()) {
            Ok(0) => Self::ByBlock,
            Ok(index) => Self::Own(color::from_index(index)),
            Err(_) => Self::ByLayer,
        }
    }

    /// From a number whose highest byte says what the others are.
    pub fn from_packed(bits: i64) -> Self {
        match bits >> 24 & 0xff {
            0xc1 => Self::ByBlock,
            0xc2 => Self::Own(Some(color::from_bits(bits))),
            0xc3 => Self::from_index(bits & 0xff),
            _ => Self::ByLayer,
        }
    }

    /// From an index and a true colour, either of which may be missing.
    pub fn from_groups(index: Option<i64>, bits: Option<i64>) -> Self {
        match (index.map(i64::unsigned_abs), bits.map(color::from_bits)) {
            // QCAD spells out the foreground as it looks on its dark screen, which would vanish on paper.
            (Some(index), Some(Color([255, 255, 255, _]))) if index == u64::from(color::FOREGROUND) => Self::Own(None),
            (_, Some(color)) => Self::Own(Some(color)),
            _ => index.map_or(Self::ByLayer, Self::from_index),
        }
    }
}

/// How an entity looks, as it states it.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    layer: usize,
    pub color: StatedColor,
    line_type: Inherited<usize>,
    /// `None` is the default weight.
    weight: Inherited<Option<u8>>,
    /// From 0 for opaque to 255.
    transparency: Inherited<u8>,
    /// Its own factor on its line type.
    pub dash_scale: f64,
    /// That of a polyline that is equally wide all along, and else 0.
    pub width: f64,
}

impl Properties {
    /// Those of a part of the entity that has a colour of its own. For a part, "by block" means the entity's.
    pub fn part(self, color: StatedColor) -> Self {
        Self { color: if color == Inherited::ByBlock { self.color } else { color }, ..self }
    }

    pub fn continuous(self) -> Self {
        Self { line_type: Inherited::Own(CONTINUOUS), ..self }
    }
}

/// An entity's properties where it ends up.
#[derive(Clone, Copy, Default)]
pub(super) struct Resolved {
    pub layer: usize,
    /// `None` follows the background.
    pub color: Option<Color>,
    pub line_type: usize,
    pub weight: Option<u8>,
    pub transparency: u8,
}

#[derive(Default)]
pub(super) struct LayerRecord {
    pub name: String,
    color: Option<Color>,
    line_type: usize,
    weight: Option<u8>,
    transparency: u8,
    pub is_off: bool,
    /// Unlike one that is off, a frozen layer also hides the other layers' entities in the blocks placed on it.
    pub is_frozen: bool,
    /// Whether it shows on the screen but never on paper.
    pub is_unplotted: bool,
}

impl LayerRecord {
    pub fn is_hidden(&self) -> bool {
        self.is_off || self.is_frozen
    }
}

/// The tables that entities refer to by name.
pub(super) struct Tables<'a> {
    layer_names: Names<'a>,
    line_type_names: Names<'a>,
    pub layers: Vec<LayerRecord>,
    pub line_types: Vec<LineType>,
    /// The header's factor on all line types.
    pub dash_scale: f64,
}

impl<'a> Tables<'a> {
    pub fn new() -> Self {
        let (layer_names, line_type_names) = Default::default();
        let mut tables =
            Self { layer_names, line_type_names, layers: Vec::new(), line_types: Vec::new(), dash_scale: 1.0 };
        tables.layer(b"0", CodePage::default());
        tables.line_type(b"CONTINUOUS", CodePage::default());
        tables
    }

    fn layer(&mut self, name: &'a [u8], page: CodePage) -> usize {
        // AutoCAD keeps the defining points of dimensions on a layer that it never plots, whatever the table says.
        let new = |name: String| LayerRecord {
            is_unplotted: name.eq_ignore_ascii_case("Defpoints"),
            name: shortened(&name),
            line_type: CONTINUOUS,
            ..LayerRecord::default()
        };
        self.layer_names.index(if name.is_empty() { b"0" } else { name }, page, &mut self.layers, new)
    }

    fn line_type(&mut self, name: &'a [u8], page: CodePage) -> usize {
        self.line_type_names.index(name, page, &mut self.line_types, |name| LineType::named(&name))
    }

    /// Takes in an entry of the layer table.
    pub fn define_layer(&mut self, record: &Record<'_, 'a>, page: CodePage) {
        let Some(name) = record.text(2) else { return };
        let (index, stated) = (self.layer(name, page), self.properties(record, page));
        let layer = &mut self.layers[index];
        layer.color = stated.color.resolve(layer.color, layer.color);
        layer.line_type = stated.line_type.resolve(CONTINUOUS, CONTINUOUS);
        layer.weight = stated.weight.resolve(None, None);
        layer.transparency =
            transparency(record.extended(b"AcCmTransparency").integer(1071).ok().flatten()).resolve(0, 0);
        layer.is_off = record.integer(62).is_ok_and(|index| index.is_some_and(i64::is_negative));
        layer.is_frozen = record.flags().is_ok_and(|bits| bits & flags::layer::FROZEN != 0);
        layer.is_unplotted |= record.integer(290) == Ok(Some(0));
    }

    /// Takes in an entry of the line type table.
    pub fn define_line_type(&mut self, record: &Record<'_, 'a>, page: CodePage) {
        let (Some(name), Ok(elements)) = (record.text(2), record.reals(49)) else { return };
        let index = self.line_type(name, page);
        let has_symbols = record.reals(74).is_ok_and(|kinds| kinds.iter().any(|&kind| kind != 0.0));
        self.line_types[index] = LineType::new(&elements, has_symbols);
    }

    /// A property that cannot be read is no reason to lose the geometry, so it falls back to the layer's.
    pub fn properties(&mut self, record: &Record<'_, 'a>, page: CodePage) -> Properties {
        let mut found = [None::<&Pair<'a>>; 7];
        for pair in record.pairs {
            let place = match pair.code {
                8 => 0,
                6 => 1,
                62 => 2,
                420 => 3,
                370 => 4,
                440 => 5,
                48 => 6,
                _ => continue,
            };
            found[place].get_or_insert(pair);
        }
        let [layer, line_type, index, true_color, weight, alpha, dash_scale] = found;
        let integer = |pair: Option<&Pair>| pair?.integer().ok();
        Properties {
            layer: self.layer(layer.map(Pair::text).unwrap_or_default(), page),
            color: StatedColor::from_groups(integer(index), integer(true_color)),
            line_type: match line_type.map(Pair::text).unwrap_or_default() {
                name if name.is_empty() || name.eq_ignore_ascii_case(b"BYLAYER") => Inherited::ByLayer,
                name if name.eq_ignore_ascii_case(b"BYBLOCK") => Inherited::ByBlock,
                name => Inherited::Own(self.line_type(name, page)),
            },
            weight: match integer(weight) {
                None | Some(-1) => Inherited::ByLayer,
                Some(-2) => Inherited::ByBlock,
                Some(weight) => Inherited::Own(weight.try_into().ok()),
            },
            transparency: transparency(integer(alpha)),
            dash_scale: dash_scale.and_then(|pair| pair.real().ok()).filter(|&scale| scale > 0.0).unwrap_or(1.0),
            width: 0.0,
        }
    }

    /// The properties of an entity inside a block reference that has those of `parent`.
    pub fn resolve(&self, own: Properties, parent: Resolved) -> Resolved {
        let index = if own.layer == DEFAULT_LAYER { parent.layer } else { own.layer };
        let layer = &self.layers[index];
        Resolved {
            layer: index,
            color: own.color.resolve(layer.color, parent.color),
            line_type: own.line_type.resolve(layer.line_type, parent.line_type),
            weight: own.weight.resolve(layer.weight, parent.weight),
            transparency: own.transparency.resolve(layer.transparency, parent.transparency),
        }
    }
}

/// From a number whose highest byte says where it comes from, and whose lowest is an alpha.
fn transparency(bits: Option<i64>) -> Inherited<u8> {
    match bits.map(i64::to_be_bytes) {
        Some([.., 1, _, _, _]) => Inherited::ByBlock,
        Some([.., 2 | 3, _, _, alpha]) => Inherited::Own(u8::MAX - alpha),
        _ => Inherited::ByLayer,
    }
}
