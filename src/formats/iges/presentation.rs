//! The names, levels and colours of entities. Where their definitions are damaged, the defaults stay.

use std::collections::HashMap;

use super::kind;
use super::reader::EntityReader;
use super::syntax::{DirectoryEntry, Parameters};
use crate::formats::cad::{Fault, Presentation};
use crate::formats::{ReadError, text};
use crate::scene::Color;

const LEVEL_LIST_FORM: i64 = 1;
const LEVEL_NAME_FORM: i64 = 3;
const NAME_FORM: i64 = 15;

/// Colours 1 to 8.
const COLORS: [[f64; 3]; 8] = [
    [0.0; 3],
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [1.0, 0.0, 1.0],
    [0.0, 1.0, 1.0],
    [1.0; 3],
];

/// What the file's properties and colour definitions say. Those that entities point to are kept by that pointer.
#[derive(Default)]
pub(super) struct Presentations {
    level_names: HashMap<i64, String>,
    first_levels: HashMap<i64, i64>,
    names: HashMap<i64, String>,
    colors: HashMap<i64, [f64; 3]>,
}

impl Presentations {
    pub(super) fn read(reader: &mut EntityReader<'_>) -> Result<Self, ReadError> {
        let mut looks = Self::default();
        for entry in reader.file.entries().iter().filter(|entry| matches!(entry.kind, kind::COLOR | kind::PROPERTY)) {
            match reader.parameters(entry).map_err(|fault| fault.at(entry.place())) {
                Err(Fault::Fatal(error)) => return Err(error),
                parameters => parameters.ok().and_then(|parameters| looks.add(entry, parameters)),
            };
        }
        Ok(looks)
    }

    fn add(&mut self, entry: &DirectoryEntry, mut parameters: Parameters) -> Option<()> {
        if entry.kind == kind::COLOR {
            let color = parameters.array().ok()?.map(|percent| percent / 100.0);
            self.colors.insert(entry.number(), color);
            return Some(());
        }
        parameters.skip(1).ok()?;
        match entry.form {
            LEVEL_LIST_FORM => drop(self.first_levels.insert(entry.number(), parameters.integer().ok()?)),
            LEVEL_NAME_FORM => {
                self.level_names.insert(parameters.integer().ok()?, text::name(&parameters.string().ok()?)?);
            }
            NAME_FORM => drop(self.names.insert(entry.number(), text::name(&parameters.string().ok()?)?)),
            _ => {}
        }
        Some(())
    }

    pub(super) fn color(&self, entry: &DirectoryEntry) -> Option<Color> {
        self.shares(entry).and_then(Presentation::color_of)
    }

    /// Writers give black to whatever has no colour, so only a black that is defined by its shares counts.
    pub(super) fn face_color(&self, entry: &DirectoryEntry) -> Option<Color> {
        self.shares(entry).filter(|_| entry.color != 1).map(Presentation::face_color_of)
    }

    fn shares(&self, entry: &DirectoryEntry) -> Option<[f64; 3]> {
        match entry.color {
            1..=8 => Some(COLORS[entry.color as usize - 1]),
            pointer => self.colors.get(&-pointer).copied(),
        }
    }

    /// An entity's label, level and colour. A face's colour is not its edges', so only curves and copies take one.
    pub(super) fn of(&self, entry: &DirectoryEntry) -> Presentation {
        let level =
            if entry.level < 0 { self.first_levels.get(&-entry.level).copied().unwrap_or(0) } else { entry.level };
        let colors_curves = kind::is_simple_curve(entry.kind)
            || matches!(entry.kind, kind::COMPOSITE_CURVE | kind::SUBFIGURE | kind::SUBFIGURE_INSTANCE);
        Presentation {
            name: text::name(&entry.label),
            layer: self.level_names.get(&level).cloned().or_else(|| (level != 0).then(|| level.to_string())),
            color: self.color(entry).filter(|_| colors_curves),
            is_edge: false,
        }
    }

    /// The name among the properties that may follow an entity's own parameters and its back pointers.
    pub(super) fn name_after(&self, parameters: &mut Parameters) -> Option<String> {
        if parameters.is_ended() {
            return None;
        }
        let back_pointers = parameters.count().ok()?;
        parameters.skip(back_pointers).ok()?;
        let properties = parameters.count().ok()?;
        let pointers = (0..properties).map_while(|_| parameters.integer().ok());
        pointers.filter_map(|pointer| self.names.get(&pointer)).next().cloned()
    }
}
