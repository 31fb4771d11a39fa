//! Which declarations apply to an element: its attributes, then the style sheets by specificity, then its `style`.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass, Selector, SelectorToken, SelectorTokenizer};

use super::css::{self, Syntax};
use super::property::{self, Declaration, GEOMETRY, PropertyValue};
use super::typography;
use super::xml::{self, Index};
use crate::formats::{ReadError, Report};
use crate::limits::{MAX_SELECTOR_PARTS, MAX_STYLE_STEPS_PER_BYTE};

/// The steps that even the smallest file may take.
const FREE_STEPS: usize = 1 << 22;

/// The value of each property that is set on one element.
#[derive(Clone, Default)]
pub(super) struct Declared(Vec<Declaration>);

impl Declared {
    pub(super) fn get(&self, name: &str) -> Option<&PropertyValue> {
        self.0.iter().find(|each| each.name == name).map(|each| &each.value)
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        if let Some(&PropertyValue::Flag(flag)) = self.get(name) { Some(flag) } else { None }
    }

    pub(super) fn number(&self, name: &str) -> Option<f64> {
        if let Some(&PropertyValue::Number(number)) = self.get(name) { Some(number) } else { None }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Declaration> {
        self.0.iter()
    }

    fn set(&mut self, declaration: Declaration) {
        self.0.retain(|each| each.name != declaration.name);
        self.0.push(declaration);
    }
}

/// The ordinary declarations of a block, then its important ones.
type DeclarationBlock = [Declared; 2];

/// What an element must have for a selector to match it. Rules are filed under it, so that few are tried.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum RuleKey<'a> {
    Any,
    Tag(&'a str),
    Class(&'a str),
    Id(&'a str),
}

pub(super) struct Cascade<'a> {
    index: &'a Index<'a>,
    /// From the weakest to the strongest.
    rules: Vec<(Selector<'a>, Rc<DeclarationBlock>)>,
    rules_by_key: HashMap<RuleKey<'a>, Vec<usize>>,
    steps_left: Cell<usize>,
    /// The families that `@font-face` rules define.
    pub own_fonts: HashSet<String>,
}

/// Each `style` element, with its text less comments.
pub(super) fn sheets<'a>(document: &'a Document<'a>) -> Vec<(Node<'a, 'a>, String)> {
    let is_sheet = |node: &Node| {
        xml::tag(*node) == Some("style") && matches!(xml::attribute(*node, "type"), None | Some("text/css" | ""))
    };
    let text =
        |node: Node<'a, 'a>| node.children().filter(Node::is_text).filter_map(|part| part.text()).collect::<String>();
    document.descendants().filter(is_sheet).map(|node| (node, css::strip_comments(&text(node)).into_owned())).collect()
}

impl<'a> Cascade<'a> {
    pub(super) fn new(sheets: &'a [(Node, String)], index: &'a Index<'a>, bytes: usize, report: &mut Report) -> Self {
        let (mut rules, mut own_fonts) = (Vec::new(), HashSet::new());
        for (node, sheet) in sheets {
            for (prelude, text) in css::rules(sheet) {
                if prelude.starts_with("@import") {
                    report.skip("style sheet in another file", 1);
                } else if ["@media", "@supports", "@layer"].iter().any(|keyword| prelude.starts_with(keyword)) {
                    report.skip("conditional CSS rule", 1);
                } else if prelude.eq_ignore_ascii_case("@font-face") {
                    own_fonts.extend(typography::defined_family(text));
                } else if !prelude.starts_with('@') {
                    let block = Rc::new(block(text, &mut |cause| report.warn(&index.fault(*node, cause))));
                    for text in css::list(prelude, b',').filter(|_| block.iter().any(|part| !part.0.is_empty())) {
                        match selector(if text == ":root" { "svg:first-child" } else { text }) {
                            Ok((selector, key)) => rules.push((selector, key, Rc::clone(&block))),
                            Err(kind) => report.skip(&format!("CSS rule with {kind}"), 1),
                        }
                    }
                }
            }
        }
        rules.sort_by_cached_key(|(selector, ..)| selector.specificity());
        let mut rules_by_key = HashMap::<_, Vec<_>>::new();
        for (position, &(_, key, _)) in rules.iter().enumerate() {
            rules_by_key.entry(key).or_default().push(position);
        }
        Self {
            index,
            rules: rules.into_iter().map(|(selector, _, block)| (selector, block)).collect(),
            rules_by_key,
            own_fonts,
            steps_left: Cell::new(bytes.saturating_mul(MAX_STYLE_STEPS_PER_BYTE).saturating_add(FREE_STEPS)),
        }
    }

    pub(super) fn declared(&self, node: Node, report: &mut Report) -> Result<Declared, ReadError> {
        let mut warn = |cause: String| report.warn(&self.index.fault(node, cause));
        let mut declared = Declared::default();
        // Geometry is read where it is used: a fault there spoils the shape, and is not merely ignored.
        for attribute in node.attributes().filter(|each| each.namespace().is_none() && !GEOMETRY.contains(&each.name()))
        {
            let parsed = property::parse(attribute.name(), attribute.value(), Syntax::Attribute, &mut warn);
            parsed.into_iter().for_each(|declaration| declared.set(declaration));
        }
        let inline = block(&css::strip_comments(xml::attribute(node, "style").unwrap_or("")), &mut warn);
        let matching = self.matching(node)?;
        for importance in 0..2 {
            for block in matching.iter().map(|&rule| &*self.rules[rule].1).chain([&inline]) {
                block[importance].iter().for_each(|declaration| declared.set(declaration.clone()));
            }
        }
        Ok(declared)
    }

    fn matching(&self, node: Node) -> Result<Vec<usize>, ReadError> {
        let element = MeteredElement { node, steps_left: &self.steps_left };
        let classes = xml::attribute(node, "class").unwrap_or("").split_whitespace().map(RuleKey::Class);
        let keys = classes
            .chain(xml::attribute(node, "id").map(RuleKey::Id))
            .chain([RuleKey::Tag(node.tag_name().name()), RuleKey::Any]);
        let mut matching = Vec::new();
        for &rule in keys.filter_map(|key| self.rules_by_key.get(&key)).flatten() {
            let (selector, block) = &self.rules[rule];
            if selector.matches(&element) {
                element.spend(block[0].0.len() + block[1].0.len());
                matching.push(rule);
            }
            if !element.spend(1) {
                let cause = format!(
                    "the style sheets cost more than the limit of {MAX_STYLE_STEPS_PER_BYTE} steps for each byte of the file"
                );
                return Err(self.index.fault(node, cause));
            }
        }
        matching.sort_unstable();
        Ok(matching)
    }
}

fn block(text: &str, warn: &mut dyn FnMut(String)) -> DeclarationBlock {
    let mut block = DeclarationBlock::default();
    for (name, value, is_important) in css::declarations(text) {
        let parsed = property::parse(name, value, Syntax::Css, warn);
        parsed.into_iter().for_each(|declaration| block[usize::from(is_important)].set(declaration));
    }
    block
}

/// The error says what kind of selector it is, that it is not read.
fn selector(text: &str) -> Result<(Selector<'_>, RuleKey<'_>), String> {
    const UNSUPPORTED: &str = "an unsupported selector";
    let mut key = RuleKey::Any;
    for (count, token) in SelectorTokenizer::from(text).enumerate() {
        if count == MAX_SELECTOR_PARTS {
            return Err(format!("a selector past the limit of {MAX_SELECTOR_PARTS} parts"));
        }
        key = match token.or(Err(UNSUPPORTED))? {
            SelectorToken::TypeSelector(name) => RuleKey::Tag(name),
            SelectorToken::ClassSelector(name) => key.max(RuleKey::Class(name)),
            SelectorToken::IdSelector(name) => RuleKey::Id(name),
            SelectorToken::DescendantCombinator
            | SelectorToken::ChildCombinator
            | SelectorToken::AdjacentCombinator => RuleKey::Any,
            _ => key,
        };
    }
    Ok((Selector::parse(text).ok_or(UNSUPPORTED)?, key))
}

/// An element that pays for every step of a match. `a b c d` backtracks, at a cost exponential in its length.
#[derive(Clone, Copy)]
struct MeteredElement<'a, 'input> {
    node: Node<'a, 'input>,
    steps_left: &'a Cell<usize>,
}

impl MeteredElement<'_, '_> {
    /// Whether any steps remain. With none the element has no relatives, which ends the match.
    fn spend(&self, steps: usize) -> bool {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps));
        self.steps_left.get() > 0
    }
}

impl simplecss::Element for MeteredElement<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        Some(Self { node: self.node.parent_element().filter(|_| self.spend(1))?, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        let node = self.node.prev_siblings().skip(1).take_while(|_| self.spend(1)).find(Node::is_element)?;
        Some(Self { node, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.spend(name.len()) && self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.spend(self.node.attributes().len());
        xml::attribute(self.node, name).is_some_and(|value| self.spend(value.len()) && operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
