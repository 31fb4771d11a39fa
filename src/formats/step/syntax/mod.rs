//! The clear-text encoding of ISO 10303-21: numbered instances and their values, with no knowledge of any schema.

mod numbers;
mod parser;
mod string;

use std::fmt::Display;
use std::ops::Range;

use numbers::Numbers;
pub(super) use parser::{opens, parse};

use crate::formats::{Place, ReadError};
use crate::limits::MAX_NAME_CHARACTERS;

/// The longest escape for a character puts it on its own between `\X4\` and `\X0\`.
const MOST_ESCAPED_BYTES: usize = 16;

/// The instances of a file.
pub(super) struct Exchange {
    text: Vec<u8>,
    tokens: Vec<Token>,
    instances: Vec<Instance>,
    by_number: Numbers,
}

/// The tokens `first..end`: a keyword and a list for each of its types.
struct Instance {
    number: u64,
    first: u32,
    end: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A number, reference, enumeration, `$` or `*`.
    Word,
    String,
    /// The name of a type. A list follows.
    Keyword,
    /// Its values follow.
    List,
}

/// The bytes `start..end` of the text. For a list, `end` is instead the first token after its values.
#[derive(Clone, Copy)]
struct Token {
    kind: Kind,
    start: u32,
    end: u32,
}

impl Token {
    fn new(kind: Kind, start: usize, end: usize) -> Self {
        Self { kind, start: start as u32, end: end as u32 }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

fn instance_number(word: &[u8]) -> Option<u64> {
    let digits = word.strip_prefix(b"#").filter(|digits| !digits.is_empty())?;
    let append = |number: u64, &digit: &u8| number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into());
    digits.iter().try_fold(0, append)
}

impl Exchange {
    /// Every instance, in the file's order.
    pub(super) fn entities(&self) -> impl ExactSizeIterator<Item = Entity<'_>> {
        (0..self.instances.len()).map(|index| Entity { file: self, index })
    }
}

/// One instance.
#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    file: &'a Exchange,
    index: usize,
}

impl<'a> Entity<'a> {
    /// Its position among [`Exchange::entities`].
    pub(super) fn index(self) -> usize {
        self.index
    }

    pub(super) fn number(self) -> u64 {
        self.file.instances[self.index].number
    }

    pub(super) fn place(self) -> Place {
        Place::Entity(self.number())
    }

    pub(super) fn error(self, cause: impl Display) -> ReadError {
        ReadError::new(self.place(), cause)
    }

    /// How many tokens it has, which is what reading it costs.
    pub(super) fn size(self) -> usize {
        let Values { next, end, .. } = self.parts();
        end - next
    }

    fn parts(self) -> Values<'a> {
        let instance = &self.file.instances[self.index];
        Values { entity: self, next: instance.first as usize, end: instance.end as usize }
    }

    /// Each of its types with that type's attributes. Only a complex instance has more than one.
    pub(super) fn records(self) -> impl Iterator<Item = (&'a [u8], Values<'a>)> {
        self.parts().map(|part| (part.bytes(), part.inside(part.token + 1)))
    }

    pub(super) fn types(self) -> impl Iterator<Item = &'a [u8]> {
        self.parts().map(Value::bytes)
    }

    /// Whether it names this type. A simple instance does not name its supertypes.
    pub(super) fn is(self, name: &str) -> bool {
        self.types().any(|own| own == name.as_bytes())
    }

    /// What to call it in a message: of several types the longest, which is nearly always the most specific.
    pub(super) fn type_name(self) -> String {
        let telling = |name: &&[u8]| (!name.ends_with(b"REPRESENTATION_ITEM"), name.len());
        String::from_utf8_lossy(self.types().max_by_key(telling).unwrap_or_default()).into_owned()
    }

    /// The attributes that the type `owner` declares. A simple instance lists `inherited` others before them, while a
    /// complex one lists each type's own under that type's name.
    pub(super) fn attributes<const N: usize>(self, owner: &str, inherited: usize) -> Result<[Value<'a>; N], ReadError> {
        let simple = self.parts().nth(1).is_none();
        let (_, values) = (self.records().find(|(name, _)| simple || *name == owner.as_bytes()))
            .ok_or_else(|| self.error(format!("expected {owner}, but it is {}", self.type_name())))?;
        let mut attributes = [Value { entity: self, token: 0 }; N];
        let mut values = values.skip(if simple { inherited } else { 0 });
        for attribute in &mut attributes {
            *attribute = values.next().ok_or_else(|| self.error(format!("it has too few attributes for {owner}")))?;
        }
        Ok(attributes)
    }

    /// As [`attributes`](Self::attributes), for an instance that must name `owner` itself.
    pub(super) fn read<const N: usize>(self, owner: &str, inherited: usize) -> Result<[Value<'a>; N], ReadError> {
        if !self.is(owner) {
            return Err(self.error(format!("expected {owner}, but it is {}", self.type_name())));
        }
        self.attributes(owner, inherited)
    }

    /// Every instance that it refers to, at any depth of lists.
    pub(super) fn references(self) -> impl Iterator<Item = Entity<'a>> {
        let Values { next, end, .. } = self.parts();
        (next..end).filter_map(move |token| Value { entity: self, token }.target())
    }
}

/// The values of a list.
pub(super) struct Values<'a> {
    entity: Entity<'a>,
    next: usize,
    end: usize,
}

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        let (token, tokens) = (self.next, &self.entity.file.tokens);
        (token < self.end).then(|| {
            self.next = match tokens[token].kind {
                Kind::Word | Kind::String => token + 1,
                Kind::Keyword => tokens[token + 1].end as usize,
                Kind::List => tokens[token].end as usize,
            };
            Value { entity: self.entity, token }
        })
    }
}

/// An attribute, or a member of a list. Its errors name the instance that holds it.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    entity: Entity<'a>,
    token: usize,
}

impl<'a> Value<'a> {
    fn kind(self) -> Kind {
        self.entity.file.tokens[self.token].kind
    }

    fn bytes(self) -> &'a [u8] {
        &self.entity.file.text[self.entity.file.tokens[self.token].range()]
    }

    fn inside(self, list: usize) -> Values<'a> {
        Values { entity: self.entity, next: list + 1, end: self.entity.file.tokens[list].end as usize }
    }

    fn unexpected(self, expected: &str) -> ReadError {
        let found = match self.kind() {
            Kind::List => "a list".to_owned(),
            Kind::String => "a string".to_owned(),
            Kind::Word | Kind::Keyword => format!("`{}`", String::from_utf8_lossy(self.bytes())),
        };
        self.entity.error(format!("{} needs {expected} where it has {found}", self.entity.type_name()))
    }

    /// The text of an enumeration, with its dots, or of any other bare word. Empty for strings and lists.
    pub(super) fn word(self) -> &'a [u8] {
        if self.kind() == Kind::Word { self.bytes() } else { &[] }
    }

    /// `None` if it is left unset.
    pub(super) fn optional(self) -> Option<Self> {
        (self.kind() != Kind::Word || !matches!(self.bytes(), b"$" | b"*" | b"")).then_some(self)
    }

    pub(super) fn is_reference(self) -> bool {
        self.word().starts_with(b"#")
    }

    /// The instance that it refers to, if it is a reference and there is one.
    pub(super) fn target(self) -> Option<Entity<'a>> {
        let file = self.entity.file;
        Some(Entity { file, index: file.by_number.get(instance_number(self.word())?)? })
    }

    pub(super) fn entity(self) -> Result<Entity<'a>, ReadError> {
        self.target().ok_or_else(|| match instance_number(self.word()) {
            Some(number) => self.entity.error(format!("it refers to #{number}, which is not in the file")),
            None => self.unexpected("a reference"),
        })
    }

    pub(super) fn list_if_any(self) -> Option<Values<'a>> {
        (self.kind() == Kind::List).then(|| self.inside(self.token))
    }

    pub(super) fn list(self) -> Result<Values<'a>, ReadError> {
        self.list_if_any().ok_or_else(|| self.unexpected("a list"))
    }

    /// A finite number, bare or inside a type's name as in `LENGTH_MEASURE(25.4)`.
    pub(super) fn real(self) -> Result<f64, ReadError> {
        let bare = if self.kind() == Kind::Keyword { self.inside(self.token + 1).next() } else { Some(self) };
        let number = bare.and_then(|bare| str::from_utf8(bare.word()).ok()?.parse().ok());
        number.filter(|number: &f64| number.is_finite()).ok_or_else(|| self.unexpected("a finite number"))
    }

    pub(super) fn reals(self) -> Result<Vec<f64>, ReadError> {
        self.list()?.map(Self::real).collect()
    }

    /// A whole number that is not negative.
    pub(super) fn count(self) -> Result<usize, ReadError> {
        let number = self.real().ok().filter(|number| *number >= 0.0 && number.fract() == 0.0);
        number.map(|number| number as usize).ok_or_else(|| self.unexpected("a whole number"))
    }

    pub(super) fn boolean(self) -> Result<bool, ReadError> {
        match self.word() {
            b".T." | b".TRUE." => Ok(true),
            b".F." | b".FALSE." => Ok(false),
            _ => Err(self.unexpected("`.T.` or `.F.`")),
        }
    }

    /// The start of a string's text, enough for a name. Empty for anything but a string.
    pub(super) fn text(self) -> String {
        let bytes = if self.kind() == Kind::String { self.bytes() } else { &[] };
        string::decode(&bytes[..bytes.len().min(MAX_NAME_CHARACTERS * MOST_ESCAPED_BYTES)])
    }
}
