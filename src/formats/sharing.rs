//! What the curves of a scene share, numbered so that a writer can give each once and then refer to it.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use crate::scene::{Compound, Curve, Fill, Group, Shading};

/// Distinct things, in the order in which they are first met.
pub(super) struct Numbered<'a, T> {
    pub items: Vec<&'a T>,
    numbers: HashMap<usize, usize>,
    key: fn(&T) -> usize,
}

impl<'a, T> Numbered<'a, T> {
    fn new(key: fn(&T) -> usize) -> Self {
        Self { items: Vec::new(), numbers: HashMap::new(), key }
    }

    fn add(&mut self, item: &'a T) {
        self.numbers.entry((self.key)(item)).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        });
    }

    pub fn number(&self, item: &T) -> Option<usize> {
        self.numbers.get(&(self.key)(item)).copied()
    }
}

pub(super) struct Sharing<'a> {
    pub shadings: Numbered<'a, Arc<Shading>>,
    /// Without those that are only the fill of one curve.
    pub compounds: Numbered<'a, Compound>,
    /// Each comes after its parent.
    pub groups: Numbered<'a, Group>,
}

impl<'a> Sharing<'a> {
    pub fn of(curves: &'a [Curve]) -> Self {
        let mut sharing = Self {
            shadings: Numbered::new(|shading| Arc::as_ptr(shading).addr()),
            compounds: Numbered::new(Compound::key),
            groups: Numbered::new(Group::key),
        };
        let mut seen = Numbered::new(Compound::key);
        for curve in curves {
            let shadings = curve.fill().and_then(|fill| fill.shading.as_ref()).into_iter().chain(&curve.style.shading);
            shadings.for_each(|shading| sharing.shadings.add(shading));
            if let Some(compound) = &curve.compound {
                let is_shared = compound.fill().is_none() || seen.number(compound).is_some();
                if is_shared { &mut sharing.compounds } else { &mut seen }.add(compound);
            }
            let groups = curve.group.iter().flat_map(Group::ancestors);
            let new: Vec<_> = groups.take_while(|group| sharing.groups.number(group).is_none()).collect();
            new.into_iter().rev().for_each(|group| sharing.groups.add(group));
        }
        sharing
    }
}

/// Refuses a style or a fill that could not be drawn, before anything is written.
pub(super) fn check_paints(curves: &[Curve]) -> io::Result<()> {
    curves.iter().enumerate().try_for_each(|(index, curve)| {
        let checked = curve.style.validate().and_then(|()| curve.fill().map_or(Ok(()), Fill::validate));
        checked.map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, format!("curve {index}: {error}")))
    })
}
