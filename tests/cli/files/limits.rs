//! The limits that the program itself enforces, and the page that lists them all.

#[test]
#[cfg(unix)]
fn a_file_past_the_size_limit_is_refused_unread() {
    use loftline::limits::MAX_FILE_BYTES;

    let folder = super::Folder::new();
    // A sparse file, which takes no room.
    std::fs::File::create(folder.0.path().join("huge.dxf")).unwrap().set_len(MAX_FILE_BYTES + 1).unwrap();
    folder
        .flatten("huge.dxf -o a.csv")
        .expect(1, &format!("huge.dxf: the file is larger than the limit of {MAX_FILE_BYTES}"));
}

#[test]
fn the_manual_gives_every_limit_with_its_value() {
    let (source, page) = (include_str!("../../../src/limits.rs"), include_str!("../../../docs/limits.md"));
    let value = |text: &str| match text.split_once(" << ") {
        Some(("1", shift)) => 2_f64.powi(shift.parse().unwrap()),
        _ => text.trim().replace(['_', ','], "").parse().unwrap(),
    };
    let mut defined: Vec<_> = (source.lines().filter_map(|line| line.strip_prefix("pub const ")?.strip_suffix(';')))
        .map(|line| (line.split_once(':').unwrap().0, value(line.split_once(" = ").unwrap().1)))
        .collect();
    let mut listed: Vec<_> = (page.lines().filter(|line| line.starts_with("| `MAX_") || line.starts_with("| `MIN_")))
        .map(|row| row.split('|').collect::<Vec<_>>())
        .map(|cells| (cells[1].trim().trim_matches('`'), value(cells[2])))
        .collect();
    defined.sort_by_key(|&(name, _)| name);
    listed.sort_by_key(|&(name, _)| name);
    assert!(!defined.is_empty());
    assert_eq!(listed, defined);
}
