//! What gradients, clip paths and markers have in common: they are written in one place and used in others.

use roxmltree::Node;

use super::TreeWalk;
use crate::formats::ReadError;
use crate::formats::svg::context::GraphicsState;
use crate::formats::svg::expansion;
use crate::limits::{MAX_NESTING, MAX_SVG_DEFINITION_DEPTH};

impl TreeWalk<'_> {
    /// The properties of a definition, which it takes from where it is written and not from where it is used.
    pub(super) fn inherited(&mut self, node: Node) -> Result<GraphicsState, ReadError> {
        let is_new = |node: &Node| node.is_element() && !self.states.contains_key(&node.id());
        let unknown: Vec<Node> = node.ancestors().take_while(is_new).take(MAX_NESTING + 1).collect();
        if unknown.len() > MAX_NESTING {
            return Err(expansion::too_deep(node, self.index));
        }
        let known = node.ancestors().nth(unknown.len()).and_then(|outer| self.states.get(&outer.id()));
        let mut state = known.cloned().unwrap_or_default();
        for &inner in unknown.iter().rev() {
            state = state.enter(&*self.declared(inner, true)?);
            self.states.insert(inner.id(), state.clone());
        }
        Ok(state)
    }

    /// Whether the content of a clip path or a marker is to be read. If so, the caller closes it again. A browser ignores
    /// one that is used within itself.
    pub(super) fn enter_definition(&mut self, node: Node) -> Result<bool, ReadError> {
        if self.open_definitions.contains(&node.id()) {
            return Ok(false);
        } else if self.open_definitions.len() == MAX_SVG_DEFINITION_DEPTH {
            let cause = format!("clip paths and markers nest deeper than the limit of {MAX_SVG_DEFINITION_DEPTH}");
            return Err(self.index.fault(node, cause));
        }
        self.spend(node, "clip paths and markers", expansion::own_size(node))?;
        self.open_definitions.push(node.id());
        Ok(true)
    }
}
