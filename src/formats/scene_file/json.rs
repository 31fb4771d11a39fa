//! JSON values as slices of the file's text, so that any fault, however late it is found, can name its line.

use std::borrow::Cow;
use std::fmt::{self, Display};

use glam::DVec3;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::spelling::suggest;
use crate::formats::ReadError;
use crate::formats::json::{COUNT, count, syntax_error};
use crate::formats::text::{EXCERPT_CHARACTERS, LineIndex};

/// One value, whose syntax has been checked.
#[derive(Clone, Copy)]
pub(super) struct JsonValue<'a> {
    text: &'a str,
    /// The field that it is, or is an item of.
    name: &'static str,
}

/// An object: for each field its key, its name and the text of its value.
pub(super) struct Object<'a> {
    whole: JsonValue<'a>,
    fields: Vec<(JsonValue<'a>, Cow<'a, str>, &'a str)>,
}

/// What is wrong with a value.
pub(super) struct JsonFault<'a> {
    at: &'a str,
    cause: String,
}

pub(super) type Result<'a, T> = std::result::Result<T, JsonFault<'a>>;

impl JsonFault<'_> {
    /// Says what the value is a part of, such as `curve 3`.
    pub(super) fn within(self, part: impl Display) -> Self {
        Self { cause: format!("{part}: {}", self.cause), ..self }
    }

    pub(super) fn locate(self, file: &str) -> ReadError {
        ReadError::new(LineIndex::new(file).place_of(self.at), self.cause)
    }
}

/// Checks the syntax of a whole file.
pub(super) fn parse(file: &str) -> std::result::Result<JsonValue<'_>, ReadError> {
    let raw = serde_json::from_str::<&RawValue>(file).map_err(|error| syntax_error(file, &error))?;
    Ok(JsonValue { text: raw.get(), name: "a scene file" })
}

impl<'a> JsonValue<'a> {
    pub(super) fn fault(self, cause: impl Display) -> JsonFault<'a> {
        JsonFault { at: self.text, cause: cause.to_string() }
    }

    /// The fault of not being `what` belongs here.
    pub(super) fn expected(self, what: &str) -> JsonFault<'a> {
        let kind = if self.text.starts_with('"') { "the text " } else { "" };
        self.fault(format_args!("{}: expected {what}, but found {kind}{self}", self.name))
    }

    pub(super) fn number(self) -> Result<'a, f64> {
        finite(self.text).ok_or_else(|| self.expected("a finite number"))
    }

    pub(super) fn count(self) -> Result<'a, usize> {
        finite(self.text).and_then(count).ok_or_else(|| self.expected(COUNT))
    }

    pub(super) fn flag(self) -> Result<'a, bool> {
        self.text.parse().map_err(|_| self.expected("true or false"))
    }

    pub(super) fn text(self) -> Result<'a, Cow<'a, str>> {
        let text = serde_json::from_str(self.text).map(Cow::Borrowed);
        text.or_else(|_| serde_json::from_str(self.text).map(Cow::Owned)).map_err(|_| self.expected("text in quotes"))
    }

    /// The meaning of one of a few words.
    pub(super) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<'a, T> {
        let word = self.text()?;
        choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or_else(|| {
            let known: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
            self.fault(format_args!("unknown {} {self}; {}", self.name, suggest(&word, &known)))
        })
    }

    /// Two or three coordinates.
    pub(super) fn point(self) -> Result<'a, DVec3> {
        let parse = || {
            let mut parts = self.text.strip_prefix('[')?.strip_suffix(']')?.split(',').map(str::trim_ascii).map(finite);
            let point = DVec3::new(parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0.0))?);
            parts.next().is_none().then_some(point)
        };
        parse().ok_or_else(|| self.expected("[x, y] or [x, y, z] with finite numbers"))
    }

    pub(super) fn items(self) -> Result<'a, Vec<Self>> {
        let items: Vec<&RawValue> = serde_json::from_str(self.text).map_err(|_| self.expected("a list in [ ]"))?;
        Ok(items.into_iter().map(|raw| Self { text: raw.get(), ..self }).collect())
    }

    pub(super) fn list<T>(self, read: impl FnMut(Self) -> Result<'a, T>) -> Result<'a, Vec<T>> {
        self.items()?.into_iter().map(read).collect()
    }

    /// A list of exactly `N` items.
    pub(super) fn array<T, const N: usize>(self, read: impl FnMut(Self) -> Result<'a, T>) -> Result<'a, [T; N]> {
        self.list(read)?.try_into().map_err(|_| self.expected(&format!("a list of {N} items")))
    }

    pub(super) fn object(self) -> Result<'a, Object<'a>> {
        let pairs = serde_json::Deserializer::from_str(self.text).deserialize_map(FieldsVisitor);
        let pairs = pairs.map_err(|_| self.expected("an object in { }"))?;
        let field = |(key, value): (&'a RawValue, &'a RawValue)| {
            let key = Self { text: key.get(), name: "a field's name" };
            Ok((key, key.text()?, value.get()))
        };
        Ok(Object { whole: self, fields: pairs.into_iter().map(field).collect::<Result<_>>()? })
    }
}

/// Of the values that JSON allows, only its numbers are also numbers to Rust.
fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// The start of the value, on one line.
impl Display for JsonValue<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = self.text.split_ascii_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
        let start: String = letters.by_ref().take(EXCERPT_CHARACTERS).collect();
        write!(formatter, "{start}{}", if letters.next().is_some() { "..." } else { "" })
    }
}

impl<'a> Object<'a> {
    /// Refuses any field but the `known` ones, and any that is given twice.
    pub(super) fn allow(&self, known: &[&[&str]]) -> Result<'a, ()> {
        for (index, (key, name, _)) in self.fields.iter().enumerate() {
            if !known.iter().any(|group| group.contains(&&**name)) {
                return Err(key.fault(format_args!("unknown field {key}; {}", suggest(name, &known.concat()))));
            }
            if self.fields[..index].iter().any(|earlier| earlier.1 == *name) {
                return Err(key.fault(format_args!("the field {key} is given twice")));
            }
        }
        Ok(())
    }

    /// A field, unless it is left out or `null`.
    pub(super) fn get(&self, name: &'static str) -> Option<JsonValue<'a>> {
        let text = self.fields.iter().find(|field| field.1 == name)?.2;
        (text != "null").then_some(JsonValue { text, name })
    }

    pub(super) fn optional<T>(
        &self,
        name: &'static str,
        read: impl FnOnce(JsonValue<'a>) -> Result<'a, T>,
    ) -> Result<'a, Option<T>> {
        self.get(name).map(read).transpose()
    }

    pub(super) fn required(&self, name: &'static str) -> Result<'a, JsonValue<'a>> {
        self.get(name).ok_or_else(|| self.whole.fault(format_args!("the field \"{name}\" is missing")))
    }

    /// The best place to show for a fault in a field: its item `index`, else the field, else the object.
    pub(super) fn place(&self, name: &'static str, index: Option<usize>) -> JsonValue<'a> {
        let field = self.get(name);
        let item = field.zip(index).and_then(|(field, index)| field.items().ok()?.get(index).copied());
        item.or(field).unwrap_or(self.whole)
    }
}

/// Collects an object's fields in order, repeats included.
struct FieldsVisitor;

impl<'a> Visitor<'a> for FieldsVisitor {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> std::result::Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
