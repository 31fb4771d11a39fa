//! Layers, and the colours and line types that entities take from them and from the references to their blocks.

use std::collections::HashMap;

use super::code_page::CodePage;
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
#[derive(Clone, Copy)]
enum Inherited<T> {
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

/// An entity's layer, colour and line type as it states them.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    layer: usize,
    color: Inherited<Option<Color>>,
    line_type: Inherited<usize>,
}

/// An entity's properties where it ends up.
#[derive(Clone, Copy, Default)]
pub(super) struct Resolved {
    pub layer: usize,
    /// `None` follows the background.
    pub color: Option<Color>,
    pub line_type: usize,
}

#[derive(Default)]
pub(super) struct LayerRecord {
    pub name: String,
    color: Option<Color>,
    line_type: usize,
    pub is_off: bool,
    /// Unlike one that is off, a frozen layer also hides the other layers' entities in the blocks placed on it.
    pub is_frozen: bool,
    /// Whether it shows on the screen but never on paper.
    pub is_unplotted: bool,
}

pub(super) struct LineType {
    pub has_gaps: bool,
}

/// The tables that entities refer to by name.
pub(super) struct Tables<'a> {
    layer_names: Names<'a>,
    line_type_names: Names<'a>,
    pub layers: Vec<LayerRecord>,
    pub line_types: Vec<LineType>,
}

impl<'a> Tables<'a> {
    pub fn new() -> Self {
        let (layer_names, line_type_names) = Default::default();
        let mut tables = Self { layer_names, line_type_names, layers: Vec::new(), line_types: Vec::new() };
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

    /// Small programs name a line type such as `DASHED` without defining it, so until it is defined its name decides.
    fn line_type(&mut self, name: &'a [u8], page: CodePage) -> usize {
        let is_solid = |name: &str| ["CONTINUOUS", "SOLID"].iter().any(|solid| name.eq_ignore_ascii_case(solid));
        self.line_type_names.index(name, page, &mut self.line_types, |name| LineType { has_gaps: !is_solid(&name) })
    }

    /// Takes in an entry of the layer table.
    pub fn define_layer(&mut self, record: &Record<'_, 'a>, page: CodePage) {
        let Some(name) = record.text(2) else { return };
        let (index, line_type) = (self.layer(name, page), self.stated_line_type(record, page));
        let layer = &mut self.layers[index];
        layer.color = stated_color(record).resolve(layer.color, layer.color);
        layer.line_type = line_type.resolve(CONTINUOUS, CONTINUOUS);
        layer.is_off = record.integer(62).is_ok_and(|index| index.is_some_and(i64::is_negative));
        layer.is_frozen = record.flags().is_ok_and(|bits| bits & flags::layer::FROZEN != 0);
        layer.is_unplotted |= record.integer(290) == Ok(Some(0));
    }

    /// Takes in an entry of the line type table. The lengths of its gaps are negative.
    pub fn define_line_type(&mut self, record: &Record<'_, 'a>, page: CodePage) {
        let Some(name) = record.text(2) else { return };
        let index = self.line_type(name, page);
        self.line_types[index].has_gaps =
            record.reals(49).is_ok_and(|lengths| lengths.iter().any(|&length| length < 0.0));
    }

    pub fn properties(&mut self, record: &Record<'_, 'a>, page: CodePage) -> Properties {
        let layer = self.layer(record.text(8).unwrap_or_default(), page);
        Properties { layer, color: stated_color(record), line_type: self.stated_line_type(record, page) }
    }

    fn stated_line_type(&mut self, record: &Record<'_, 'a>, page: CodePage) -> Inherited<usize> {
        match record.text(6).unwrap_or_default() {
            name if name.is_empty() || name.eq_ignore_ascii_case(b"BYLAYER") => Inherited::ByLayer,
            name if name.eq_ignore_ascii_case(b"BYBLOCK") => Inherited::ByBlock,
            name => Inherited::Own(self.line_type(name, page)),
        }
    }

    /// The properties of an entity inside a block reference that has those of `parent`.
    pub fn resolve(&self, own: Properties, parent: Resolved) -> Resolved {
        let layer = if own.layer == DEFAULT_LAYER { parent.layer } else { own.layer };
        Resolved {
            layer,
            color: own.color.resolve(self.layers[layer].color, parent.color),
            line_type: own.line_type.resolve(self.layers[layer].line_type, parent.line_type),
        }
    }
}

/// A colour that cannot be read is no reason to lose the geometry, so it falls back to the layer's.
fn stated_color(record: &Record) -> Inherited<Option<Color>> {
    let index = record.integer(62).ok().flatten().and_then(|index| u8::try_from(index.unsigned_abs()).ok());
    let true_color = record.integer(420).ok().flatten().map(i64::to_be_bytes);
    match (index, true_color) {
        // QCAD spells out the foreground as it looks on its dark screen, which would vanish on paper.
        (Some(color::FOREGROUND), Some([.., 255, 255, 255])) => Inherited::Own(None),
        (_, Some([.., red, green, blue])) => Inherited::Own(Some(Color::rgb(red, green, blue))),
        (Some(0), None) => Inherited::ByBlock,
        (Some(index), None) => Inherited::Own(color::from_index(index)),
        (None, None) => Inherited::ByLayer,
    }
}
