//! The frozen files use every field and every word of the format, so that none can change unnoticed.
//!
//! The reader itself is asked what it knows: given a field or a word like none of its own, it lists them all.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{PAINT, PARTS, SURFACES, VERSION_1, read};

const NONSENSE: &str = "qqqqqqqqqqqqqqqq";

/// A file has only one of these, so they are frozen here.
const UNITS: [&str; 14] = ["um", "mm", "cm", "dm", "m", "km", "mil", "in", "ft", "yd", "mi", "pt", "px", "px90"];

/// Fields as `curves.points`, and words as `curves.type = bezier`.
#[derive(Default)]
struct Vocabulary {
    known: BTreeSet<String>,
    used: BTreeSet<String>,
}

impl Vocabulary {
    /// Goes through the value at `pointer`, which is, or is in a list that is, the `field` of an `owner`.
    fn visit(&mut self, file: &Value, pointer: &str, [owner, field]: [&str; 2]) {
        let choices = |spoil: fn(&mut Value)| {
            let mut spoiled = file.clone();
            spoil(spoiled.pointer_mut(pointer).unwrap());
            let message = read(spoiled.to_string()).err().map_or_else(String::new, |error| error.cause);
            let list = message.split_once("expected one of ").map(|(_, list)| list.split(", ").map(str::to_owned));
            list.into_iter().flatten().collect::<Vec<_>>()
        };
        match file.pointer(pointer).unwrap() {
            Value::Object(fields) => {
                // One kind of object can stand in several places.
                let kind = match field {
                    "curve" | "contours" => "curves",
                    "shading" => "shadings",
                    other => other,
                };
                let known = choices(|object| object[NONSENSE] = 0.into());
                assert!(!known.is_empty(), "the object at {pointer} takes any field");
                self.known.extend(known.iter().map(|name| format!("{kind}.{name}")));
                for name in fields.keys() {
                    self.used.insert(format!("{kind}.{name}"));
                    self.visit(file, &format!("{pointer}/{name}"), [kind, name]);
                }
            }
            Value::Array(items) => {
                (0..items.len()).for_each(|index| self.visit(file, &format!("{pointer}/{index}"), [owner, field]));
            }
            Value::String(word) => {
                let known = choices(|word| *word = NONSENSE.into());
                self.known.extend(known.iter().map(|word| format!("{owner}.{field} = {word}")));
                self.used.extend((!known.is_empty()).then(|| format!("{owner}.{field} = {word}")));
            }
            _ => {}
        }
    }
}

/// What the reader knows and `files` do not use.
fn missing_from(files: &[&str]) -> Vec<String> {
    let mut vocabulary = Vocabulary::default();
    vocabulary.used.extend(UNITS.map(|symbol| format!("file.units = {symbol}")));
    for text in files {
        vocabulary.visit(&serde_json::from_str(text).unwrap(), "", ["", "file"]);
    }
    let forgotten: Vec<_> = vocabulary.used.difference(&vocabulary.known).collect();
    assert!(forgotten.is_empty(), "the reader no longer knows {forgotten:?}");
    vocabulary.known.difference(&vocabulary.used).cloned().collect()
}

#[test]
fn no_field_and_no_word_is_missing_from_them() {
    assert_eq!(missing_from(&[VERSION_1, SURFACES, PAINT, PARTS]), Vec::<String>::new());
}

#[test]
fn one_that_were_missing_would_be_named() {
    let (paint, parts) =
        (PAINT.replace(r#""lit": true, "#, ""), PARTS.replace(r#""directed": true"#, r#""void": false"#));
    let paint = paint.replace(r#""repeat""#, r#""pad""#);
    let missing = missing_from(&[VERSION_1, SURFACES, &paint, &parts]);
    assert_eq!(missing, ["faces.directed", "shadings.spread = repeat", "style.lit"]);
}
