//! A scene's layers under names that DXF allows.

use super::DxfVersion;
use crate::formats::dxf::code_page::{self, WINDOWS_PAGES};
use crate::formats::names::{NameRules, Spellings};
use crate::formats::text;
use crate::scene::{Color, Curve, Scene};

const R12_NAMES: NameRules = NameRules {
    allows: |letter| letter.is_ascii_alphanumeric() || matches!(letter, '$' | '_' | '-'),
    is_ascii: true,
    longest: 31,
    ignores_case: true,
    ..NameRules::FREE
};

/// Without what AutoCAD forbids in a name, and the caret, with which DXF spells control characters.
const LATER_NAMES: NameRules = NameRules {
    allows: |letter| {
        letter == ' ' || !(letter.is_control() || letter.is_whitespace() || "<>/\\\":;?*|,=`^".contains(letter))
    },
    longest: 255,
    ignores_case: true,
    ..NameRules::FREE
};

pub(super) struct LayerEntry {
    /// In the file's code page.
    pub name: Vec<u8>,
    /// That of its first curve.
    pub color: Option<Color>,
    pub is_hidden: bool,
    pub is_unplotted: bool,
}

pub(super) struct LayerTable {
    /// Layer `0` comes first, as every drawing has it.
    pub table: Vec<LayerEntry>,
    /// Each curve's place in the table.
    pub of_curve: Vec<usize>,
    /// The first Windows code page that holds every name, if there is one.
    pub code_page: u32,
}

impl LayerTable {
    pub fn new(scene: &Scene, version: DxfVersion) -> Self {
        let names = spellings(scene, version);
        let fitting =
            WINDOWS_PAGES.into_iter().find(|(_, page)| names.table.iter().all(|(_, name)| !page.encode(name).2));
        let (code_page, page) = fitting.unwrap_or(WINDOWS_PAGES[0]);
        let entry = |(name, spelling): &(&str, String)| LayerEntry {
            name: code_page::encode(spelling, page),
            color: None,
            is_hidden: scene.hidden_layers.contains(*name),
            is_unplotted: scene.unplotted_layers.contains(*name),
        };
        let mut table: Vec<_> = names.table.iter().map(entry).collect();
        let of_curve: Vec<_> = scene.curves.iter().map(|curve| names.place(layer(curve))).collect();
        for (curve, &place) in scene.curves.iter().zip(&of_curve).rev().filter(|&(_, &place)| place > 0) {
            table[place].color = curve.style.color;
        }
        Self { table, of_curve, code_page }
    }
}

/// Says which layers are written under another name, if any are.
pub(in crate::formats) fn renamed_layers(scene: &Scene, version: DxfVersion) -> Option<String> {
    let renamed = spellings(scene, version).table.into_iter().filter(|(name, spelling)| name != spelling);
    let list = text::listed(renamed.map(|(name, spelling)| format!("{} as {spelling}", text::excerpt(name))))?;
    Some(match version {
        DxfVersion::R12 => format!("R12 forbids some layers' names, so it has {list}; `DxfVersion::R2004` allows more"),
        _ => format!("DXF forbids some layers' names, so it has {list}"),
    })
}

fn spellings(scene: &Scene, version: DxfVersion) -> Spellings<'_> {
    let rules = if version == DxfVersion::R12 { R12_NAMES } else { LATER_NAMES };
    Spellings::new(["0"].into_iter().chain(scene.curves.iter().map(layer)), rules)
}

fn layer(curve: &Curve) -> &str {
    curve.layer.as_deref().unwrap_or("0")
}
