//! Numbers points so that those which are the same but for rounding get the same number.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use glam::{DVec3, I64Vec3};

use crate::mesh::slots::Slots;

/// The side of a bucket, in the longest reach. Most searches then touch one bucket.
const BUCKET_REACHES: f64 = 64.0;

/// The buckets are made anew when the longest reach has changed by this factor.
const MOST_DRIFT: f64 = 8.0;

/// Shifts the buckets, so that round coordinates do not lie on their walls.
const BUCKET_SHIFT: f64 = 0.382;

/// The most points of one bucket that are compared. Only a speck beside something vastly larger fills a bucket, and its
/// equal points still meet.
const MOST_COMPARED: usize = 32;

#[derive(Debug)]
struct Node {
    /// The first point that was given its number.
    point: DVec3,
    /// How many different points have the number.
    spellings: u32,
    /// The nodes before and after it in its bucket.
    earlier: Option<u32>,
    later: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Welder {
    nodes: Slots<Node>,
    /// Each point's number, and how often it is held.
    exact: HashMap<[u64; 3], (u32, u32)>,
    /// The latest node of each bucket.
    latest: HashMap<I64Vec3, u32>,
    /// How many surfaces have each reach, by its bits, which are in the order of the values.
    reaches: BTreeMap<u64, u32>,
    bucket_side: f64,
}

impl Welder {
    pub fn point(&self, number: u32) -> DVec3 {
        self.nodes[number].point
    }

    /// All numbers are below this.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Readies the buckets for points that will be numbered with `reach`.
    pub fn admit(&mut self, reach: f64) {
        *self.reaches.entry(reach.to_bits()).or_default() += 1;
        let longest = self.reaches.keys().next_back().map_or(reach, |&bits| f64::from_bits(bits));
        let side = (BUCKET_REACHES * longest).max(f64::MIN_POSITIVE);
        if !(side / MOST_DRIFT..=side * MOST_DRIFT).contains(&self.bucket_side) {
            self.bucket_side = side;
            self.latest.clear();
            Vec::from_iter(self.nodes.indices()).into_iter().for_each(|number| self.put_in_bucket(number));
        }
    }

    /// Undoes one [`admit`](Self::admit).
    pub fn dismiss(&mut self, reach: f64) {
        if let Some(count) = self.reaches.remove(&reach.to_bits()).filter(|&count| count > 1) {
            self.reaches.insert(reach.to_bits(), count - 1);
        }
    }

    /// The number of an earlier point within `reach` in every coordinate, or else a new one. The point holds it until
    /// it is released.
    pub fn number(&mut self, point: DVec3, reach: f64) -> u32 {
        if let Some((number, holds)) = self.exact.get_mut(&bits(point)) {
            *holds += 1;
            return *number;
        }
        let number = self.find(point, reach).unwrap_or_else(|| {
            let number = self.nodes.insert(Node { point, spellings: 0, earlier: None, later: None });
            self.put_in_bucket(number);
            number
        });
        self.nodes[number].spellings += 1;
        self.exact.insert(bits(point), (number, 1));
        number
    }

    /// Undoes one [`number`](Self::number).
    pub fn release(&mut self, point: DVec3) {
        let Entry::Occupied(mut entry) = self.exact.entry(bits(point)) else { return };
        entry.get_mut().1 -= 1;
        let (number, 0) = *entry.get() else { return };
        entry.remove();
        self.nodes[number].spellings -= 1;
        if self.nodes[number].spellings > 0 {
            return;
        }
        let Node { point, earlier, later, .. } = self.nodes.remove(number);
        if let Some(earlier) = earlier {
            self.nodes[earlier].later = later;
        }
        match (later, earlier) {
            (Some(later), _) => self.nodes[later].earlier = earlier,
            (None, Some(earlier)) => _ = self.latest.insert(self.bucket(point), earlier),
            (None, None) => _ = self.latest.remove(&self.bucket(point)),
        }
    }

    fn put_in_bucket(&mut self, number: u32) {
        let earlier = self.latest.insert(self.bucket(self.point(number)), number);
        (self.nodes[number].earlier, self.nodes[number].later) = (earlier, None);
        if let Some(earlier) = earlier {
            self.nodes[earlier].later = Some(number);
        }
    }

    fn find(&self, point: DVec3, reach: f64) -> Option<u32> {
        let (low, high) = (self.bucket(point - reach), self.bucket(point + reach));
        let columns = (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y)));
        let buckets = columns.flat_map(|(x, y)| (low.z..=high.z).map(move |z| I64Vec3::new(x, y, z)));
        let members = |bucket| std::iter::successors(self.latest.get(&bucket).copied(), |&at| self.nodes[at].earlier);
        let mut candidates = buckets.flat_map(|bucket| members(bucket).take(MOST_COMPARED));
        candidates.find(|&number| self.point(number).abs_diff_eq(point, reach))
    }

    fn bucket(&self, point: DVec3) -> I64Vec3 {
        (point / self.bucket_side + BUCKET_SHIFT).floor().as_i64vec3()
    }
}

fn bits(point: DVec3) -> [u64; 3] {
    // Adding zero turns -0 into 0.
    (point + 0.0).to_array().map(f64::to_bits)
}
