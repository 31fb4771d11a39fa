//! Bounds on what the device can make of many patches, from sums that hold for every view.
//!
//! A patch's bend is fixed, so at a tolerance t it needs at most ⌈k s⌉ steps one way, with s = 1/√t and a *step factor*
//! k of its own. Since ⌈x⌉ < x + 1, the inner vertices of many grids are bounded by a quadratic in s whose coefficients
//! are sums over the patches, and the segments of their sides by a linear one. A side is divided as finely as any patch
//! on it asks, so it has the largest of their factors, and its s is taken over a box that holds those patches too.

use std::ops::AddAssign;

use glam::DVec2;

use super::screen::LARGEST_RADIUS;
use crate::encode::tree::{Node, Summary};
use crate::mesh::{MOST_RATE, MeasuredPatch, PatchTopology, Side};
use crate::spline::Bounds;

/// An edge with more patches than this is taken to need the most steps, so that a heap of copies costs no more to look
/// at than it has patches.
const MOST_USERS: usize = 8;

/// The most that the shader can make of some cells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Room {
    pub vertices: usize,
    pub triangles: usize,
}

impl Room {
    /// For cells that each have a grid and a ring, since a strip has fewer of both.
    pub(super) fn of(cells: usize, inner_vertices: usize, links: usize, segments: usize) -> Self {
        Self { vertices: inner_vertices + segments + links, triangles: 2 * (inner_vertices - cells) + segments }
    }
}

impl AddAssign for Room {
    fn add_assign(&mut self, other: Self) {
        self.vertices += other.vertices;
        self.triangles += other.triangles;
    }
}

/// The finest tolerance at which the device may take a patch.
pub(super) fn finest_tolerance(piece: &MeasuredPatch) -> f64 {
    (piece.frame.radius * piece.frame.unevenness() / LARGEST_RADIUS).max(f64::MIN_POSITIVE)
}

/// Whether a patch is best made a fan, and its step factors along u and v.
///
/// They are found at its finest tolerance. A shortcut that is cheap there is cheap at any coarser one, and leaves more
/// of it, so the factors hold for all.
pub(super) fn step_factors(piece: &MeasuredPatch) -> (bool, DVec2) {
    let finest = finest_tolerance(piece);
    let (terms, _, rates) = piece.cheapest_terms(finest);
    (terms.fan, DVec2::from(rates) * finest.sqrt())
}

/// A box about a patch's frame that also holds the points that its corners are welded to.
pub(super) fn welded_hull(topology: &PatchTopology, face: u32) -> Bounds {
    let MeasuredPatch { hull, frame, .. } = topology.piece(face);
    let points = topology.faces[face].corners.map(|corner| topology.point(corner));
    let offsets = points.into_iter().chain([hull.min, hull.max]).map(|point| (point - frame.origin).abs());
    let extent = offsets.fold(glam::DVec3::ZERO, glam::DVec3::max);
    Bounds { min: frame.origin - extent, max: frame.origin + extent }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StepBound {
    pub patches: usize,
    /// The largest radius times the ratio of the weights.
    pub radius: f64,
    /// The largest step factor.
    pub factor: f64,
    /// The coefficients of 1, s and s² in the bound on the inner vertices.
    inner: [f64; 3],
    /// The largest step factors of the grids, which fans have none of, and the most rows that any has at least.
    grid_factors: DVec2,
    least_rows: DVec2,
    /// The coefficients of 1 and s in the bound on the sides' segments, and the largest step factor of a side.
    segments: [f64; 2],
    side_factor: f64,
    /// A box around the patches and all that share an edge with them.
    pub halo: Option<Bounds>,
}

impl StepBound {
    /// The box and the bound of one patch.
    pub fn of(topology: &PatchTopology, face: u32) -> Node<Self> {
        let (joined, piece, bounds) = (&topology.faces[face], topology.piece(face), welded_hull(topology, face));
        let (is_fan, factors) = step_factors(piece);
        let (mut segments, mut side_factor, mut halo) = ([0.0; 2], 0.0_f64, bounds);
        for side in Side::ALL {
            let (mut least, mut factor) = (joined.least[side.axis()], factors[side.axis()]);
            let users = joined.edge(side.index()).map_or(&[][..], |edge| topology.users(edge));
            if users.len() > MOST_USERS {
                factor = f64::INFINITY;
            }
            for &(other, its_side) in users.iter().take(MOST_USERS).filter(|&&user| user != (face, side)) {
                least = least.max(topology.faces[other].least[its_side.axis()]);
                factor = factor.max(step_factors(topology.piece(other)).1[its_side.axis()]);
                halo = halo.union(welded_hull(topology, other));
            }
            (segments, side_factor) = ([segments[0] + f64::from(least), segments[1] + factor], side_factor.max(factor));
        }
        // A grid of n steps has n - 1 inner rows, and never none.
        let least_rows = DVec2::from(joined.least.map(|steps| f64::from(steps.max(2) - 1)));
        let grid_factors = if is_fan { DVec2::ZERO } else { factors };
        let mixed = grid_factors.x * least_rows.y + grid_factors.y * least_rows.x;
        let summary = Self {
            patches: 1,
            radius: piece.frame.radius * piece.frame.unevenness(),
            factor: factors.max_element(),
            inner: [least_rows.element_product(), mixed, grid_factors.element_product()],
            grid_factors,
            least_rows,
            segments,
            side_factor,
            halo: Some(halo),
        };
        Node { bounds, summary }
    }

    /// The room for its patches, given the largest s in their box and in the halo.
    pub fn room(&self, within: f64, around: f64) -> Room {
        let (patches, sides) = (self.patches as f64, 4 * self.patches);
        let largest_grid = ((self.grid_factors * within).ceil() - 1.0).max(self.least_rows).element_product();
        let inner = (self.inner[0] + within * (self.inner[1] + within * self.inner[2])).min(patches * largest_grid);
        // Each side has one step at least, so no more than the finest side's others are added to it.
        let added = ((self.side_factor * around).ceil() - 1.0).max(0.0) * sides as f64;
        let segments = (self.segments[0] + added.min(self.segments[1] * around)) as usize;
        Room::of(self.patches, inner as usize, sides, segments.min(sides * MOST_RATE as usize))
    }
}

impl Summary for StepBound {
    fn join(self, other: Self) -> Self {
        Self {
            patches: self.patches + other.patches,
            radius: self.radius.max(other.radius),
            factor: self.factor.max(other.factor),
            inner: [0, 1, 2].map(|power| self.inner[power] + other.inner[power]),
            grid_factors: self.grid_factors.max(other.grid_factors),
            least_rows: self.least_rows.max(other.least_rows),
            segments: [0, 1].map(|power| self.segments[power] + other.segments[power]),
            side_factor: self.side_factor.max(other.side_factor),
            halo: self.halo.into_iter().chain(other.halo).reduce(Bounds::union),
        }
    }
}
