//! The inline codes of an `MTEXT`, such as `{\fArial|b1;\H2x;bold}\P1\S1/2;`.

use std::rc::Rc;

use super::lettering::{Look, OVER, THROUGH, UNDER, special_character};
use super::styles::font_named;
use crate::formats::dxf::color;
use crate::formats::dxf::layers::{Inherited, StatedColor};
use crate::text::Fonts;

/// AutoCAD's own limit on the tab stops of a paragraph.
const MOST_TABS: usize = 32;

pub(super) enum Item {
    Run(String, Look),
    /// Two texts above each other, with the character that stood between them: `/`, `#` or `^`.
    Stack([String; 2], char, Look),
    Tab,
    /// A new line within the paragraph.
    Break,
}

/// How a paragraph is set. Lengths are in heights of the text.
#[derive(Clone, Default)]
pub(super) struct Format {
    /// That of the first line, from `left`.
    pub indent: f64,
    pub left: f64,
    pub right: f64,
    /// From 0 for left to 1 for right. `None` follows the attachment point.
    pub alignment: Option<f64>,
    pub is_justified: bool,
    pub tabs: Vec<f64>,
}

pub(super) struct Paragraph {
    pub items: Vec<Item>,
    pub format: Format,
    /// The height of the text where it ends, which is all that an empty one has.
    pub height: f64,
    pub ends_column: bool,
}

struct Parser {
    fonts: Fonts,
    look: Look,
    /// The looks to go back to at each closing brace.
    outer: Vec<Look>,
    format: Format,
    items: Vec<Item>,
    paragraphs: Vec<Paragraph>,
}

/// Any text can be read: a code that makes no sense changes nothing, and an unknown one is shown as it stands.
pub(super) fn parse(mut text: &str, look: Look, fonts: Fonts) -> Vec<Paragraph> {
    let (outer, format, items, paragraphs) = Default::default();
    let mut parser = Parser { fonts, look, outer, format, items, paragraphs };
    while let Some(first) = text.chars().next() {
        let special = special_character(text);
        let (character, length) = special.unwrap_or((first, first.len_utf8()));
        text = &text[length..];
        match character {
            '\n' => parser.items.push(Item::Break),
            '\t' => parser.items.push(Item::Tab),
            '\r' => {}
            _ if special.is_some() => parser.write(character),
            '{' => parser.outer.push(parser.look.clone()),
            '}' => parser.look = parser.outer.pop().unwrap_or(parser.look),
            '\\' => text = parser.command(text),
            _ => parser.write(character),
        }
    }
    if !parser.items.is_empty() {
        parser.end_paragraph(false);
    }
    parser.paragraphs
}

impl Parser {
    fn write(&mut self, character: char) {
        match self.items.last_mut() {
            Some(Item::Run(text, look)) if *look == self.look => text.push(character),
            _ => self.items.push(Item::Run(character.into(), self.look.clone())),
        }
    }

    fn end_paragraph(&mut self, ends_column: bool) {
        let items = std::mem::take(&mut self.items);
        self.paragraphs.push(Paragraph { items, format: self.format.clone(), height: self.look.height, ends_column });
    }

    /// Follows the code after a backslash, and gives what comes after it.
    fn command<'t>(&mut self, text: &'t str) -> &'t str {
        let Some(code) = text.chars().next() else { return text };
        let rest = &text[code.len_utf8()..];
        match code {
            '\\' | '{' | '}' => self.write(code),
            '~' => self.write('\u{a0}'),
            'P' | 'N' | 'X' => self.end_paragraph(code == 'N'),
            'L' | 'l' => self.look.rules[UNDER] = code == 'L',
            'K' | 'k' => self.look.rules[THROUGH] = code == 'K',
            'O' | 'o' => self.look.rules[OVER] = code == 'O',
            'S' => return self.stack(rest),
            'A' | 'C' | 'c' | 'H' | 'Q' | 'T' | 'W' => return self.number(code, rest),
            'f' | 'F' | 'p' => {
                let (argument, rest) = rest.split_once(';').unwrap_or((rest, ""));
                if code == 'p' {
                    self.set_format(argument)
                } else {
                    self.set_font(argument)
                }
                return rest;
            }
            _ => {
                self.write('\\');
                return text;
            }
        }
        rest
    }

    /// An `x` after the number makes it a factor. The semicolon may be left out.
    fn number<'t>(&mut self, code: char, text: &'t str) -> &'t str {
        let (digits, rest) =
            text.split_at(text.find(|letter| !matches!(letter, '0'..='9' | '.' | '-' | '+')).unwrap_or(text.len()));
        let after_factor = rest.strip_prefix(['x', 'X']).filter(|_| matches!(code, 'H' | 'T' | 'W'));
        if let Some(value) = digits.parse::<f64>().ok().filter(|value| value.is_finite()) {
            let look = &mut self.look;
            let set = |old: &mut f64| {
                let new = if after_factor.is_some() { *old * value } else { value };
                *old = if new.is_normal() { new.abs() } else { *old };
            };
            match code {
                'A' => look.rise = value.clamp(0.0, 2.0) / 2.0,
                'C' => look.color = StatedColor::from_index(value as i64),
                // Here alone, red is the lowest byte.
                'c' => look.color = Inherited::Own(Some(color::from_bits(((value as u32).swap_bytes() >> 8).into()))),
                'H' => set(&mut look.height),
                'T' => set(&mut look.tracking),
                'W' => set(&mut look.width_factor),
                _ => look.oblique = value,
            }
        }
        let rest = after_factor.unwrap_or(rest);
        rest.strip_prefix(';').unwrap_or(rest)
    }

    fn set_font(&mut self, argument: &str) {
        let mut fields = argument.split('|');
        let Some(name) = fields.next().and_then(|names| names.split(',').next()).filter(|name| !name.is_empty()) else {
            return;
        };
        let mut font = font_named(name, self.fonts);
        for field in fields {
            match field {
                "b1" => font.weight = 700,
                "i1" => font.is_italic = true,
                _ => {}
            }
        }
        self.look.font = Rc::new(font);
    }

    /// Such as `xi-3,l3,qc,t3,c8`. A star resets a value, and all that follows `t` is tab stops.
    fn set_format(&mut self, argument: &str) {
        let (fields, tabs) = argument.split_once('t').map_or((argument, None), |(fields, tabs)| (fields, Some(tabs)));
        let number = |text: &str| text.parse::<f64>().ok().filter(|value| value.is_finite());
        for field in fields.split(',').map(|field| field.trim_start_matches('x')) {
            match field.split_at_checked(1) {
                Some(("i", value)) => self.format.indent = number(value).unwrap_or(0.0),
                Some(("l", value)) => self.format.left = number(value).unwrap_or(0.0),
                Some(("r", value)) => self.format.right = number(value).unwrap_or(0.0),
                Some(("q", way)) => {
                    let shares = [("l", 0.0), ("j", 0.0), ("d", 0.0), ("c", 0.5), ("r", 1.0)];
                    self.format.alignment = shares.into_iter().find(|share| share.0 == way).map(|share| share.1);
                    self.format.is_justified = matches!(way, "j" | "d");
                }
                _ => {}
            }
        }
        if let Some(tabs) = tabs {
            let stops = tabs.split(',').filter_map(|stop| number(stop.trim_start_matches(char::is_alphabetic)));
            self.format.tabs = stops.take(MOST_TABS).collect();
        }
    }

    fn stack<'t>(&mut self, mut text: &'t str) -> &'t str {
        let (mut parts, mut divider) = ([String::new(), String::new()], None);
        while let Some(first) = text.chars().next() {
            let escaped =
                text.strip_prefix('\\').and_then(|rest| rest.chars().next()).map(|next| (next, 1 + next.len_utf8()));
            let literal = escaped.or_else(|| special_character(text).filter(|_| first == '%'));
            let (character, length) = literal.unwrap_or((first, first.len_utf8()));
            text = &text[length..];
            match character {
                ';' if literal.is_none() => break,
                '/' | '#' | '^' if literal.is_none() && divider.is_none() => {
                    divider = Some(character);
                    // DXF writes a space after every caret.
                    text = text.strip_prefix(' ').filter(|_| character == '^').unwrap_or(text);
                }
                _ => parts[usize::from(divider.is_some())].push(character),
            }
        }
        match divider {
            Some(divider) => self.items.push(Item::Stack(parts, divider, self.look.clone())),
            None => parts[0].chars().for_each(|character| self.write(character)),
        }
        text
    }
}
