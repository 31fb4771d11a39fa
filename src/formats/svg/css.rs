//! CSS text to rules and declarations. The parser of `simplecss` gives up on a whole block at the first value that it
//! does not know, such as a font's name, and would lose a `display: none` after it. So only its selectors are used.

use std::borrow::Cow;

/// Where a value is written. An attribute may leave out units that CSS insists on, but cannot set every property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Attribute,
    Css,
}

/// `text` without its comments.
pub(super) fn strip_comments(text: &str) -> Cow<'_, str> {
    if !text.contains("/*") {
        return text.into();
    }
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['/', '"', '\'']) {
        if let Some(comment) = rest[at..].strip_prefix("/*") {
            kept.push_str(&rest[..at]);
            rest = comment.split_once("*/").map_or("", |(_, after)| after);
        } else {
            let end = if rest[at..].starts_with('/') { at + 1 } else { string_end(rest.as_bytes(), at) };
            kept.push_str(&rest[..end]);
            rest = &rest[end..];
        }
    }
    (kept + rest).into()
}

/// The offset after the string that opens at `start`. One that is never closed ends with its line.
fn string_end(text: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while at < text.len() && text[at] != text[start] && text[at] != b'\n' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}

/// The text before the first of `marks` that is outside strings and brackets, that mark, and the text after it.
fn split_outside<'a>(text: &'a str, marks: &[u8]) -> (&'a str, Option<u8>, &'a str) {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            _ if depth == 0 && marks.contains(&byte) => return (&text[..at], Some(byte), &text[at + 1..]),
            b'"' | b'\'' => at = string_end(text.as_bytes(), at) - 1,
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    (text, None, "")
}

/// The parts of `text` between the `mark`s that are outside strings and brackets.
pub(super) fn list(mut text: &str, mark: u8) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (part, _, rest) = (!text.is_empty()).then(|| split_outside(text, &[mark]))?;
        text = rest;
        Some(part.trim())
    })
}

/// Each rule of a sheet: its selectors or its at-keyword and condition, and its block.
pub(super) fn rules(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        text = text.trim_start().trim_start_matches("<!--").trim_start_matches("-->");
        let (prelude, mark, rest) = (!text.is_empty()).then(|| split_outside(text, b"{;"))?;
        let (block, _, rest) = if mark == Some(b'{') { split_outside(rest, b"}") } else { ("", None, rest) };
        text = rest;
        Some((prelude.trim(), block))
    })
}

/// Each name and value of a block, and whether it is `!important`.
pub(super) fn declarations(block: &str) -> impl Iterator<Item = (&str, &str, bool)> {
    list(block, b';').filter_map(|declaration| {
        let (name, value) = declaration.split_once(':')?;
        let marked = value.rsplit_once('!').filter(|(_, mark)| mark.trim().eq_ignore_ascii_case("important"));
        Some((name.trim(), marked.map_or(value, |(value, _)| value).trim(), marked.is_some()))
    })
}

/// The parts of a value between the blanks that are outside strings and brackets.
pub(super) fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let (word, _, rest) = (!text.is_empty()).then(|| split_outside(text, b" \t\r\n"))?;
        text = rest;
        Some(word)
    })
}

/// All that `take` takes off the front of `text`, with blanks or a comma between each and the next.
pub(super) fn items<T>(text: &str, mut take: impl FnMut(&mut &str) -> Option<T>) -> Option<Vec<T>> {
    let (mut items, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        items.push(take(&mut rest)?);
        rest = rest.trim_start_matches(|next: char| next == ',' || next.is_whitespace());
    }
    Some(items)
}

/// Takes `name(arguments)` off the front of `rest`.
pub(super) fn take_function<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let (name, after) = rest.split_once('(')?;
    let (arguments, closing, after) = split_outside(after, b")");
    *rest = after;
    closing.map(|_| (name.trim(), arguments.trim()))
}

/// Takes a finite number and its unit, which may be empty or `%`, off the front of `rest`.
pub(super) fn take_dimension<'a>(rest: &mut &'a str) -> Option<(f64, &'a str)> {
    let bytes = rest.as_bytes();
    let past = |at: usize, marks: &[u8]| at + usize::from(bytes.get(at).is_some_and(|byte| marks.contains(byte)));
    let past_digits = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = past_digits(past(past_digits(past(0, b"+-")), b"."));
    // An `e` without digits after it starts a unit, such as `em`.
    let exponent = past(past(end, b"eE"), b"+-");
    if past(end, b"eE") > end && past_digits(exponent) > exponent {
        end = past_digits(exponent);
    }
    let (number, after) = rest.split_at(end);
    let unit;
    (unit, *rest) =
        after.split_at(after.bytes().take_while(|&byte| byte.is_ascii_alphabetic() || byte == b'%').count());
    Some((number.parse().ok().filter(|number: &f64| number.is_finite())?, unit))
}
