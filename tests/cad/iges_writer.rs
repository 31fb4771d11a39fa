//! Small IGES files, written an entity at a time.

use std::fmt::Write;

use loftline::formats::{Import, ReadError};

use super::support::try_read;

/// A directory entry and its record.
#[derive(Default)]
pub struct Entity {
    record: String,
    pub form: i32,
    pub matrix: usize,
    pub level: i32,
    pub color: i32,
    pub status: &'static str,
    pub label: &'static str,
}

pub struct Iges {
    /// Global parameters 13 to 15: the model scale, the unit's flag and its name.
    pub units: &'static str,
    pub entities: Vec<Entity>,
}

impl Iges {
    /// Records without their final delimiter. The first is entity 1, the next 3, and so on.
    pub fn of(records: &[&str]) -> Self {
        let mut file = Self { units: "1.,2,2HMM", entities: Vec::new() };
        for record in records {
            file.add(record);
        }
        file
    }

    /// Returns the entity's number.
    pub fn add(&mut self, record: &str) -> usize {
        self.entities.push(Entity { record: format!("{record};"), ..Entity::default() });
        2 * self.entities.len() - 1
    }

    pub fn with(mut self, number: usize, change: impl FnOnce(&mut Entity)) -> Self {
        change(&mut self.entities[number / 2]);
        self
    }

    pub fn text(&self) -> String {
        let (mut directory, mut parameters) = (Vec::new(), Vec::new());
        for (index, Entity { record, form, matrix, level, color, status, label }) in self.entities.iter().enumerate() {
            let (kind, lines) = (record.split([',', ';']).next().unwrap(), wrap(record, 64));
            directory.push(format!("{kind:>8}{:8}{level:24}{matrix:16}{status:>16}", parameters.len() + 1));
            directory.push(format!("{kind:>8}{color:16}{:8}{form:8}{label:>24}", lines.len()));
            parameters.extend(lines.iter().map(|line| format!("{line:64}{:8}", 2 * index + 1)));
        }
        let global = wrap(&format!(",,,,,,32,38,6,308,15,,{};", self.units), 72);
        let terminate = format!("S{:7}G{:7}D{:7}P{:7}", 1, global.len(), directory.len(), parameters.len());
        let mut text = String::new();
        for (letter, lines) in
            "SGDPT".chars().zip([vec![String::new()], global, directory, parameters, vec![terminate]])
        {
            for (line, number) in lines.iter().zip(1..) {
                writeln!(text, "{line:72}{letter}{number:7}").unwrap();
            }
        }
        text
    }

    pub fn read(&self) -> Result<Import, ReadError> {
        try_read(self.text(), "igs")
    }
}

/// Full lines, even where that splits a number or a string.
fn wrap(record: &str, width: usize) -> Vec<String> {
    record.chars().collect::<Vec<_>>().chunks(width).map(String::from_iter).collect()
}
