//! Which installed families stand in for a name. Those of one row have the same widths, or at least the same look.

const SANS: &[&str] = &["arial", "helvetica", "liberation sans", "arimo", "nimbus sans"];
const SERIF: &[&str] = &["times new roman", "times", "liberation serif", "tinos", "nimbus roman"];
const MONO: &[&str] = &["courier new", "courier", "liberation mono", "cousine", "nimbus mono ps"];
const ALIKE: [&[&str]; 6] = [
    SANS,
    SERIF,
    MONO,
    &["arial narrow", "liberation sans narrow", "nimbus sans narrow"],
    &["calibri", "carlito"],
    &["cambria", "caladea"],
];

/// Families that cover many scripts in a plain design. They are tried before all others for a missing character.
pub(super) const WIDE_COVERAGE: &[&str] = &[
    "dejavu sans",
    "noto sans",
    "segoe ui",
    "noto sans cjk jp",
    "hiragino sans",
    "pingfang sc",
    "apple sd gothic neo",
    "yu gothic",
    "microsoft yahei",
    "malgun gothic",
    "arial unicode ms",
];

/// The families to try for `name`, which is in lower case, best first.
pub(super) fn candidates(name: &str) -> impl Iterator<Item = &str> {
    let rows: [&[&str]; 2] = match name {
        "sans-serif" | "ui-sans-serif" => [SANS, &["dejavu sans", "noto sans", "roboto"]],
        "sans" | "system-ui" => [&["segoe ui", "dejavu sans", "noto sans"], SANS],
        "serif" | "ui-serif" => [SERIF, &["dejavu serif", "noto serif"]],
        "monospace" | "ui-monospace" | "mono" => [&["consolas", "menlo", "dejavu sans mono", "noto sans mono"], MONO],
        "cursive" => [&["comic sans ms", "apple chancery"], &[]],
        "fantasy" => [&["impact", "papyrus"], &[]],
        _ => [ALIKE.into_iter().find(|row| row.contains(&name)).unwrap_or_default(), &[]],
    };
    std::iter::once(name).chain(rows.into_iter().flatten().copied())
}
