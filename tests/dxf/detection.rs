use loftline::formats::{Format, Import, ReadError, ReadOptions, read};

use super::{BRACKET, file};

const SCENE: &str = r#"{"version": 1, "curves": [{"type": "polyline", "points": [[0, 0], [1, 1]]}]}"#;

fn open(bytes: impl AsRef<[u8]>, name: &str) -> Result<Import, ReadError> {
    read(bytes.as_ref(), name, &ReadOptions::default())
}

#[test]
fn the_content_decides_where_the_name_does_not() {
    for name in ["PART.DXF", "dxf", ".Dxf", "", "-", "part", "part.bak", "part.dxf.txt", "part.svg", "part.json"] {
        assert_eq!(open(BRACKET, name).map(|import| import.format), Ok(Format::Dxf), "{name}");
        assert_eq!(open(SCENE, name).map(|import| import.format), Ok(Format::Scene), "{name}");
    }
    assert!(open(BRACKET, "part.json").unwrap().report.notes[0].contains("despite its extension"));
}

#[test]
fn files_that_cannot_be_drawn_say_what_they_are() {
    let only_text = file(&[("ENTITIES", "0 TEXT|0 TEXT|0 HATCH")]);
    let cases: [(&[u8], &str, &str); 7] = [
        (b"", "a.dxf", "empty"),
        (b"\xef\xbb\xbf \r\n", "a.json", "empty"),
        (only_text.as_bytes(), "a.dxf", "holds only 1 HATCH, 2 TEXT"),
        (b"AC1032\0\0\0\0\0\x01", "a.dwg", "DWG"),
        (b"AC1032\0\0\0\0\0\x01", "a.dxf", "DWG"),
        (b"%PDF-1.7\n", "a.pdf", "PDF"),
        (b"Dear Sir or Madam", "letter", "not recognised"),
    ];
    for (bytes, name, expected) in cases {
        let error = open(bytes, name).unwrap_err();
        assert!(error.cause.contains(expected), "{name}: {error}");
    }
}
