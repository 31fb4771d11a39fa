//! Sides that more than two triangles have come to share.
//!
//! Two faces that meet almost flat may each join the same two points of their common edges by a side of their own. A
//! seam may lie along another edge, where a hole touches a wall. The mesh is closed there, but no manifold. Such a side
//! is given a point in its middle by each face that has a triangle on both its hands. That moves nothing.

use std::collections::HashMap;

use glam::DVec3;

use super::edges::Polylines;
use super::face::{FaceMesh, unordered};
use super::outline::OWN;

/// Leaves each side between two points of edges to two triangles, as far as faces can see to that on their own.
pub(super) fn part_sides(faces: &mut [&mut FaceMesh], polylines: &Polylines) {
    let sides = faces.iter().flat_map(|face| &face.triangles).flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut sides: Vec<_> = sides.filter(|[a, b]| (a | b) & OWN == 0).map(unordered).collect();
    sides.sort_unstable();
    let mut counts: HashMap<_, _> =
        sides.chunk_by(|a, b| a == b).filter(|same| same.len() > 2).map(|same| (same[0], same.len())).collect();
    if !counts.is_empty() {
        faces.iter_mut().for_each(|face| face.part_sides(&mut counts, polylines));
    }
}

impl FaceMesh {
    /// `counts` says how many triangles each crowded side still has.
    fn part_sides(&mut self, counts: &mut HashMap<[u32; 2], usize>, polylines: &Polylines) {
        // A triangle on the left of each side that has yet to find one on its right.
        let (mut waiting, mut index) = (HashMap::<[u32; 2], usize>::new(), 0);
        while let Some(&[a, b, c]) = self.triangles.get(index) {
            for side @ [from, to] in [[a, b], [b, c], [c, a]] {
                let Some(count) = counts.get_mut(&unordered(side)).filter(|count| **count > 2) else { continue };
                if !has_side(self.triangles[index], side) {
                    continue;
                }
                match waiting.remove(&[to, from]).filter(|&other| has_side(self.triangles[other], [to, from])) {
                    Some(other) => {
                        // Each pair's point is in another place, since readers of STL weld by position.
                        let [start, end] = unordered(side).map(|point| polylines.points[point as usize]);
                        let share = 2.0 / *count as f64;
                        *count -= 2;
                        self.own.push(start.lerp(end, share));
                        self.split(index, side);
                        self.split(other, [to, from]);
                    }
                    None => _ = waiting.insert(side, index),
                }
            }
            index += 1;
        }
    }

    /// Splits one side of a triangle at the face's newest point. One half takes its place, and the other goes last.
    fn split(&mut self, triangle: usize, [from, _]: [u32; 2]) {
        let (corners, normals) = (self.triangles[triangle], self.triangle_normals[triangle]);
        let first = corners.iter().position(|&corner| corner == from).unwrap_or(0);
        let ends = [first, (first + 1) % 3];
        let (point, normal) = (OWN | (self.own.len() as u32 - 1), self.normals.len() as u32);
        self.normals
            .push(ends.iter().map(|&end| self.normals[normals[end] as usize]).sum::<DVec3>().normalize_or_zero());
        self.triangles.push(corners);
        self.triangle_normals.push(normals);
        for (half, end) in [triangle, self.triangles.len() - 1].into_iter().zip(ends) {
            (self.triangles[half][end], self.triangle_normals[half][end]) = (point, normal);
        }
    }
}

fn has_side([a, b, c]: [u32; 3], side: [u32; 2]) -> bool {
    [[a, b], [b, c], [c, a]].contains(&side)
}
