//! A list whose items keep their indices while others come and go.

use std::ops::{Index, IndexMut};

/// The slot that was vacated last is filled first.
#[derive(Debug)]
pub(crate) struct Slots<T> {
    items: Vec<Option<T>>,
    vacant: Vec<u32>,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self { items: Vec::new(), vacant: Vec::new() }
    }
}

impl<T> Slots<T> {
    pub fn insert(&mut self, item: T) -> u32 {
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.items.push(None);
            self.items.len() as u32 - 1
        });
        self.items[index as usize] = Some(item);
        index
    }

    pub fn remove(&mut self, index: u32) -> T {
        self.vacant.push(index);
        self.items[index as usize].take().expect("a slot is vacated once")
    }

    pub fn get(&self, index: u32) -> Option<&T> {
        self.items.get(index as usize)?.as_ref()
    }

    /// The number of slots, vacant ones included.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.items.iter().flatten()
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.items).filter_map(|(index, item)| item.as_ref().map(|_| index))
    }
}

impl<T> Index<u32> for Slots<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        self.get(index).expect("the slot is filled")
    }
}

impl<T> IndexMut<u32> for Slots<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        self.items[index as usize].as_mut().expect("the slot is filled")
    }
}
