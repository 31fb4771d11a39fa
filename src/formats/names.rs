//! Names as a format allows them, such that two which differ still do.

use std::collections::{HashMap, HashSet};

use super::text::clip;

/// What one format allows in a name. Any other character becomes `_`.
#[derive(Clone, Copy)]
pub(super) struct NameRules {
    pub allows: fn(char) -> bool,
    /// Whether other letters are first written in Latin ones, so that `Découpe` and `Резка` stay readable.
    pub is_ascii: bool,
    /// In characters.
    pub longest: usize,
    pub ignores_case: bool,
    /// What the format writes for something that has no name.
    pub reserved: &'static [&'static str],
}

impl NameRules {
    /// Any name, for a format to restrict.
    pub const FREE: Self = Self {
        allows: |letter| !letter.is_control(),
        is_ascii: false,
        longest: usize::MAX,
        ignores_case: false,
        reserved: &[],
    };

    fn spell(&self, name: &str) -> String {
        let name = if self.is_ascii { &deunicode::deunicode_with_tofu(name, "_") } else { name };
        let spelling = clip(name.trim(), self.longest).trim_end().replace(|letter| !(self.allows)(letter), "_");
        if spelling.is_empty() { "_".to_owned() } else { spelling }
    }

    /// What two names have in common if the format takes them for one.
    fn identity(&self, spelling: &str) -> String {
        if self.ignores_case { spelling.to_uppercase() } else { spelling.to_owned() }
    }
}

/// How each of some names is written.
pub(super) struct Spellings<'a> {
    /// Each name and its spelling, in the order that they first appear.
    pub table: Vec<(&'a str, String)>,
    places: HashMap<&'a str, usize>,
}

impl<'a> Spellings<'a> {
    /// Names that are allowed as they stand keep their spelling. One that would repeat another gets a number.
    pub fn new(names: impl IntoIterator<Item = &'a str>, rules: NameRules) -> Self {
        let (mut table, mut places) = (Vec::new(), HashMap::new());
        for name in names {
            places.entry(name).or_insert_with(|| {
                table.push((name, rules.spell(name)));
                table.len() - 1
            });
        }
        let mut taken: HashSet<String> = rules.reserved.iter().map(|name| rules.identity(name)).collect();
        let mut entries: Vec<_> = table.iter_mut().collect();
        entries.sort_by_key(|(name, spelling)| name != spelling);
        entries.retain(|(_, spelling)| !taken.insert(rules.identity(spelling)));
        // Each spelling counts on from its last number, so that many equal ones do not try the same numbers again.
        let mut numbers = HashMap::<String, usize>::new();
        for (_, spelling) in entries {
            let number = numbers.entry(rules.identity(spelling)).or_insert(1);
            *spelling = loop {
                *number += 1;
                let suffix = format!("-{number}");
                let numbered = format!("{}{suffix}", clip(spelling, rules.longest - suffix.len()));
                if taken.insert(rules.identity(&numbered)) {
                    break numbered;
                }
            };
        }
        Self { table, places }
    }

    /// The place in the [`table`](Self::table) of one of the names.
    pub fn place(&self, name: &str) -> usize {
        self.places[name]
    }

    /// The spelling of one of the names.
    pub fn of(&self, name: &str) -> &str {
        &self.table[self.place(name)].1
    }
}
