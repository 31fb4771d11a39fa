//! The fonts of this machine, and the choice among them. A file is read when it is first drawn from, and then stays.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

use fontdb::{Database, FaceInfo, Source, Stretch, Style};
use skrifa::{FontRef, MetadataProvider};

use super::face::Face;
use super::{Font, Fonts, families};

static SYSTEM: LazyLock<Catalog> = LazyLock::new(|| {
    let mut database = Database::new();
    // It finds nothing where there is no file system, as in a browser.
    database.load_system_fonts();
    Catalog::new(database)
});

static NONE: LazyLock<Catalog> = LazyLock::new(|| Catalog::new(Database::new()));

static EMBEDDED: LazyLock<Face> = LazyLock::new(|| {
    Face::new(epaint_default_fonts::UBUNTU_LIGHT, 0, 300, false).expect("the embedded font is a valid one")
});

/// What the caches hold is valid after any step, so a panic elsewhere does not spoil them.
pub(super) fn lock<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Entry {
    info: FaceInfo,
    /// The characters that it has outlines for, in rising runs.
    coverage: OnceLock<Vec<RangeInclusive<u32>>>,
}

struct Catalog {
    database: Database,
    /// By name, so that a choice does not hang on the order of a folder.
    entries: Vec<Entry>,
    /// The entries of each family, by its names in lower case.
    families: HashMap<String, Vec<usize>>,
    files: Mutex<HashMap<PathBuf, Option<&'static [u8]>>>,
    /// By entry and weight, since a variable font has many.
    faces: Mutex<HashMap<(usize, u16), Option<&'static Face>>>,
}

impl Catalog {
    fn new(database: Database) -> Self {
        let entry = |info: &FaceInfo| Entry { info: info.clone(), coverage: OnceLock::new() };
        let mut entries: Vec<_> = database.faces().map(entry).collect();
        entries.sort_by(|a, b| a.info.post_script_name.cmp(&b.info.post_script_name));
        let mut families = HashMap::<_, Vec<_>>::new();
        for (index, entry) in entries.iter().enumerate() {
            for (name, _) in &entry.info.families {
                families.entry(name.to_lowercase()).or_default().push(index);
            }
        }
        Self { database, entries, families, files: Mutex::default(), faces: Mutex::default() }
    }

    /// Less is better, in the order of CSS Fonts 4, section 5.2: width, then slant, then weight.
    fn mismatch(&self, entry: usize, font: &Font) -> impl Ord + use<> {
        let info = &self.entries[entry].info;
        let (wanted, weight) = (font.weight, info.weight.0);
        let side = match wanted {
            400..=500 if (wanted..=500).contains(&weight) => 0,
            ..=500 => 1 + u8::from(weight > wanted),
            _ => 1 + u8::from(weight < wanted),
        };
        let width = info.stretch.to_number().abs_diff(Stretch::Normal.to_number());
        (width, (info.style != Style::Normal) != font.is_italic, side, weight.abs_diff(wanted))
    }

    fn best_of(&self, family: &str, font: &Font) -> Option<usize> {
        self.families.get(family)?.iter().copied().min_by_key(|&entry| self.mismatch(entry, font))
    }

    fn covers(&self, entry: usize, character: char) -> bool {
        let Entry { info, coverage } = &self.entries[entry];
        let runs =
            coverage.get_or_init(|| self.database.with_face_data(info.id, covered).flatten().unwrap_or_default());
        let code = u32::from(character);
        runs.get(runs.partition_point(|run| *run.end() < code)).is_some_and(|run| run.contains(&code))
    }

    fn face(&self, entry: usize, weight: u16) -> Option<&'static Face> {
        let (info, weight) = (&self.entries[entry].info, weight.clamp(1, 1000));
        *lock(&self.faces).entry((entry, weight)).or_insert_with(|| {
            let Source::File(path) = &info.source else { return None };
            let read = || std::fs::read(path).ok().map(|bytes| &*bytes.leak());
            let bytes = (*lock(&self.files).entry(path.clone()).or_insert_with(read))?;
            Some(Box::leak(Box::new(Face::new(bytes, info.index, weight, info.style != Style::Normal)?)))
        })
    }
}

/// `None` for a font of bitmaps, as most with emoji are.
fn covered(bytes: &[u8], index: u32) -> Option<Vec<RangeInclusive<u32>>> {
    let font = FontRef::from_index(bytes, index).ok()?;
    font.outline_glyphs().format()?;
    let mut codes: Vec<_> = font.charmap().mappings().filter(|(_, id)| id.to_u32() != 0).map(|pair| pair.0).collect();
    codes.sort_unstable();
    Some(codes.chunk_by(|a, b| b - a <= 1).map(|run| run[0]..=run[run.len() - 1]).collect())
}

/// The faces that a [`Font`] stands for.
pub(super) struct Choice<'a> {
    catalog: &'static Catalog,
    font: &'a Font,
    /// The entries of the families that it names, best first.
    named: Vec<usize>,
}

impl<'a> Choice<'a> {
    pub fn new(font: &'a Font) -> Self {
        let catalog: &Catalog = if font.fonts == Fonts::System { &SYSTEM } else { &NONE };
        let names = font.families.iter().map(String::as_str).chain(["sans-serif"]).map(str::to_lowercase);
        let best = |name: String| families::candidates(&name).find_map(|family| catalog.best_of(family, font));
        Self { catalog, font, named: names.filter_map(best).collect() }
    }

    pub fn primary(&self) -> &'static Face {
        self.named.iter().find_map(|&entry| self.catalog.face(entry, self.font.weight)).unwrap_or(&EMBEDDED)
    }

    pub fn face_for(&self, character: char) -> Option<&'static Face> {
        let Self { catalog, font, named } = self;
        let wide = families::WIDE_COVERAGE.iter().filter_map(|family| catalog.best_of(family, font));
        let covers = |&entry: &usize| catalog.covers(entry, character);
        let any = || (0..catalog.entries.len()).filter(covers).min_by_key(|&entry| catalog.mismatch(entry, font));
        let entry = named.iter().copied().chain(wide).find(covers).or_else(any);
        let installed = entry.and_then(|entry| catalog.face(entry, font.weight));
        installed.or_else(|| EMBEDDED.has(character).then_some(&EMBEDDED))
    }
}
