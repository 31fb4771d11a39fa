//! Finds items that share a key, while items come and go.

use std::collections::HashMap;
use std::hash::Hash;

/// For each key, the number of its items and the exclusive or of their indices, which names the item if there is one.
#[derive(Debug, Default)]
pub(super) struct Twins<K>(HashMap<K, (u32, u32)>);

impl<K: Copy + Eq + Hash> Twins<K> {
    /// Returns the item that was alone until now, if there is one.
    pub fn insert(&mut self, key: K, item: u32) -> Option<u32> {
        let entry = self.0.entry(key).or_default();
        let (count, others) = std::mem::replace(entry, (entry.0 + 1, entry.1 ^ item));
        (count == 1).then_some(others)
    }

    /// Returns the item that is alone from now on, if there is one.
    pub fn remove(&mut self, key: K, item: u32) -> Option<u32> {
        let (count, all) = self.0.remove(&key).filter(|&(count, _)| count > 1)?;
        self.0.insert(key, (count - 1, all ^ item));
        (count == 2).then_some(all ^ item)
    }

    pub fn is_shared(&self, key: K) -> bool {
        self.0.get(&key).is_some_and(|&(count, _)| count > 1)
    }
}
