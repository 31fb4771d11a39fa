//! The guard on blocks, symbols and parts that place copies of each other.
//!
//! A few bytes can ask for more copies than memory holds, so a reader measures what they expand to before it builds
//! anything. It walks the definitions depth first, between [`Nesting::enter`] and [`Nesting::leave`]. Each is measured
//! once, however often it is placed, which keeps the time linear in the file.

use std::collections::HashMap;
use std::hash::Hash;

use crate::limits::MAX_NESTING;

/// Why a definition cannot be placed where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NestingFault {
    /// It is inside itself.
    Cycle,
    /// It, or something inside it, would be more than [`MAX_NESTING`] levels below the first.
    TooDeep,
}

/// The sizes of the definitions that have been measured, by their keys.
pub(super) struct Nesting<K, S> {
    /// With how many levels lie below each. `None` while it is being measured.
    sizes: HashMap<K, Option<(S, usize)>>,
    /// The definitions being measured, the outermost first, with the most levels found below each so far.
    open: Vec<(K, usize)>,
}

impl<K, S> Default for Nesting<K, S> {
    fn default() -> Self {
        Self { sizes: HashMap::new(), open: Vec::new() }
    }
}

impl<K: Hash + Eq + Copy, S: Copy> Nesting<K, S> {
    /// Places a definition in the one being measured, and gives its size if that is known. Otherwise the caller
    /// measures it, and then calls [`leave`](Self::leave).
    pub fn enter(&mut self, key: K) -> Result<Option<S>, NestingFault> {
        match self.sizes.get(&key) {
            Some(None) => Err(NestingFault::Cycle),
            Some(&Some((size, height))) if self.open.len() + height <= MAX_NESTING => {
                self.count_levels(height);
                Ok(Some(size))
            }
            None if self.open.len() <= MAX_NESTING => {
                self.sizes.insert(key, None);
                self.open.push((key, 0));
                Ok(None)
            }
            _ => Err(NestingFault::TooDeep),
        }
    }

    /// Records the size of the definition being measured, and hands it back.
    pub fn leave(&mut self, size: S) -> S {
        if let Some((key, height)) = self.open.pop() {
            self.sizes.insert(key, Some((size, height)));
            self.count_levels(height);
        }
        size
    }

    /// The size of a definition that has been measured.
    pub fn size(&self, key: K) -> Option<S> {
        self.sizes.get(&key).copied().flatten().map(|(size, _)| size)
    }

    fn count_levels(&mut self, inner_height: usize) {
        if let Some((_, height)) = self.open.last_mut() {
            *height = (inner_height + 1).max(*height);
        }
    }
}
