//! What keeps the time to follow references in proportion to the file.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use super::Fault;
use crate::formats::{Place, ReadError};
use crate::limits::{MAX_EXPANDED_POINTS, MAX_NESTING};
use crate::solid::FaceSurface;

pub(super) fn cycle(place: Place) -> ReadError {
    ReadError::new(place, "it contains itself, through a cycle of references")
}

pub(super) fn too_deep(place: Place) -> ReadError {
    ReadError::new(place, format!("references nest deeper than the limit of {MAX_NESTING}"))
}

pub(super) fn too_large(place: Place) -> ReadError {
    ReadError::new(place, format!("references expand past the limit of {MAX_EXPANDED_POINTS} control points"))
}

/// The work that reading may still do, counted in control points or steps of about that cost.
pub(in crate::formats) struct WorkBudget(usize);

impl WorkBudget {
    /// A file that uses each entity once needs less than a step for each of its bytes.
    pub(in crate::formats) fn for_file(bytes: usize) -> Self {
        Self(MAX_EXPANDED_POINTS.max(bytes))
    }

    pub(in crate::formats) fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(steps).ok_or_else(|| Fault::Fatal(too_large(Place::File)))?;
        Ok(())
    }

    /// Pays for a spline surface that is held nowhere else, such as a moved copy of one that many faces refer to.
    pub(in crate::formats) fn spend_on_copy(&mut self, surface: &FaceSurface) -> Result<(), Fault> {
        match surface {
            FaceSurface::Spline { spline, .. } if Arc::strong_count(spline) == 1 => self.spend(spline.points().len()),
            _ => Ok(()),
        }
    }
}

/// The results of a recursive look-up, so that each entity is read once, and cycles and deep nests are refused.
pub(in crate::formats) struct Memo<K, T> {
    /// `None` while the entity is being read.
    known: HashMap<K, Option<Result<T, Fault>>>,
    depth: usize,
}

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self { known: HashMap::new(), depth: 0 }
    }
}

impl<K: Hash + Eq + Copy, T: Clone> Memo<K, T> {
    /// What `read` gives for the entity `key` at `place`. `memo` finds the memo in its `owner`, which `read` also needs.
    pub(in crate::formats) fn get<Owner>(
        owner: &mut Owner,
        memo: impl Fn(&mut Owner) -> &mut Self,
        (key, place): (K, Place),
        read: impl FnOnce(&mut Owner) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let this = memo(owner);
        match this.known.get(&key) {
            Some(Some(result)) => return result.clone(),
            Some(None) => return Err(Fault::Fatal(cycle(place))),
            None if this.depth == MAX_NESTING => return Err(Fault::Fatal(too_deep(place))),
            None => {}
        }
        this.known.insert(key, None);
        this.depth += 1;
        let result = read(owner).map_err(|fault| fault.at(place));
        let this = memo(owner);
        this.depth -= 1;
        this.known.insert(key, Some(result.clone()));
        result
    }
}
