//! JSON laid out for people: a field to a line, with numbers and points running on like text.

use std::fmt::Write as _;
use std::io::{self, Write};

use glam::DVec3;

/// A list moves on to a new line before an item that would pass this column.
const LINE_WIDTH: usize = 116;

/// Below this magnitude a whole number is written in full; above it an exponent is shorter.
const LARGEST_PLAIN: f64 = 1e16;

/// Something that is written without a line break.
pub(super) trait Inline {
    fn append_to(&self, text: &mut String);
}

/// The shortest digits that read back as the same `f64`.
impl Inline for f64 {
    fn append_to(&self, text: &mut String) {
        let plain = self.fract() == 0.0 && self.abs() < LARGEST_PLAIN;
        let _ = if plain { write!(text, "{self}") } else { write!(text, "{self:?}") };
    }
}

impl Inline for usize {
    fn append_to(&self, text: &mut String) {
        text.push_str(&self.to_string());
    }
}

impl Inline for bool {
    fn append_to(&self, text: &mut String) {
        text.push_str(if *self { "true" } else { "false" });
    }
}

impl Inline for str {
    fn append_to(&self, text: &mut String) {
        text.push_str(&serde_json::Value::from(self).to_string());
    }
}

impl<T: Inline> Inline for [T] {
    fn append_to(&self, text: &mut String) {
        text.push('[');
        for (index, item) in self.iter().enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            item.append_to(text);
        }
        text.push(']');
    }
}

impl<A: Inline, B: Inline> Inline for (A, B) {
    fn append_to(&self, text: &mut String) {
        [&self.0 as &dyn Inline, &self.1].append_to(text);
    }
}

/// Without z if it lies in the xy plane.
impl Inline for DVec3 {
    fn append_to(&self, text: &mut String) {
        (*self + 0.0).to_array()[..if self.z == 0.0 { 2 } else { 3 }].append_to(text);
    }
}

impl<T: Inline + ?Sized> Inline for &T {
    fn append_to(&self, text: &mut String) {
        (**self).append_to(text);
    }
}

/// The fields of an object on one line.
#[derive(Default)]
pub(super) struct InlineObject(String);

impl InlineObject {
    pub(super) fn field(&mut self, name: &str, value: impl Inline) {
        let _ = write!(self.0, "{}\"{name}\": ", if self.is_empty() { "" } else { ", " });
        value.append_to(&mut self.0);
    }

    pub(super) fn optional(&mut self, name: &str, value: Option<impl Inline>) {
        value.into_iter().for_each(|value| self.field(name, value));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Inline for InlineObject {
    fn append_to(&self, text: &mut String) {
        text.extend(["{", &self.0, "}"]);
    }
}

/// Writes nested objects and lists, a line at a time.
pub(super) struct JsonWriter<'a> {
    out: &'a mut dyn Write,
    line: String,
    depth: usize,
}

impl<'a> JsonWriter<'a> {
    pub(super) fn document(out: &'a mut dyn Write, fields: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        let mut layout = Self { out, line: String::new(), depth: 0 };
        layout.object(fields)?;
        layout.new_line()
    }

    /// Starts a field, whose value the caller writes next.
    pub(super) fn key(&mut self, name: &str) -> io::Result<&mut Self> {
        self.next_entry()?;
        self.line.extend(["\"", name, "\": "]);
        Ok(self)
    }

    /// A field on one line.
    pub(super) fn field(&mut self, name: &str, value: impl Inline) -> io::Result<()> {
        value.append_to(&mut self.key(name)?.line);
        Ok(())
    }

    /// A field on one line, if it has a value.
    pub(super) fn optional(&mut self, name: &str, value: Option<impl Inline>) -> io::Result<()> {
        value.map_or(Ok(()), |value| self.field(name, value))
    }

    pub(super) fn object(&mut self, fields: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        self.nest(['{', '}'], fields)
    }

    /// A list whose items each start a line.
    pub(super) fn rows<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.nest(['[', ']'], |layout| {
            items.into_iter().try_for_each(|item| {
                layout.next_entry()?;
                write(layout, item)
            })
        })
    }

    /// A list whose items run on.
    pub(super) fn list(&mut self, items: impl IntoIterator<Item = impl Inline>) -> io::Result<()> {
        self.line.push('[');
        self.depth += 1;
        for (index, item) in items.into_iter().enumerate() {
            self.line.push_str(if index > 0 { ", " } else { "" });
            let start = self.line.len();
            item.append_to(&mut self.line);
            if index > 0 && self.line.len() > LINE_WIDTH {
                let moved = self.line.split_off(start);
                self.new_line()?;
                self.line.push_str(&moved);
            }
        }
        self.depth -= 1;
        self.line.push(']');
        Ok(())
    }

    /// A list of points, without z if they all lie in the xy plane.
    pub(super) fn points(&mut self, points: &[DVec3]) -> io::Result<()> {
        let dimensions = if points.iter().all(|point| point.z == 0.0) { 2 } else { 3 };
        self.list(points.iter().map(|point| &AsRef::<[f64; 3]>::as_ref(point)[..dimensions]))
    }

    fn nest(&mut self, [open, close]: [char; 2], content: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        self.line.push(open);
        self.depth += 1;
        content(self)?;
        self.depth -= 1;
        if !self.line.ends_with(open) {
            self.new_line()?;
        }
        self.line.push(close);
        Ok(())
    }

    fn next_entry(&mut self) -> io::Result<()> {
        if !self.line.ends_with(['{', '[']) {
            self.line.push(',');
        }
        self.new_line()
    }

    fn new_line(&mut self) -> io::Result<()> {
        writeln!(self.out, "{}", self.line.trim_end())?;
        self.line.clear();
        self.line.extend(std::iter::repeat_n("  ", self.depth));
        Ok(())
    }
}
