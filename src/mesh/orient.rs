//! Which surfaces are turned over, so that neighbours are wound alike and closed shells face outward.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::box_tree::BoxTree;
use super::shells::Shells;
use super::topology::PatchTopology;
use crate::spline::Bounds;

/// Rays climb at this slant, which is no simple fraction, so that they miss the edges of a model of round numbers.
const RAY_SLANT: DVec2 = DVec2::new(0.031_830_988_618, 0.027_182_818_285);

/// How many of a shell's triangles are tried for lying inside another shell. One would do, but that a wall thinner than
/// the tolerance lets a cavity's triangles poke through it.
const PROBES: usize = 8;

/// For each surface, whether to turn it over, given the `triangles` of each.
///
/// An open shell follows its first surface. So does a closed one inside another, which may be meant as a cavity.
pub(super) fn turned_surfaces<T: Iterator<Item = [DVec3; 3]>>(
    topology: &PatchTopology,
    shells: &Shells,
    triangles: impl Fn(usize) -> T,
) -> Vec<bool> {
    // A shell goes by its first surface.
    let mut members = vec![Vec::new(); topology.surfaces.len()];
    for (surface, &(first, _)) in shells.firsts.iter().enumerate().filter(|(_, (first, _))| !shells.is_open[*first]) {
        members[first].push(surface);
    }
    let hull = |first: usize| {
        members[first].iter().map(|&surface| topology.surfaces[surface as u32].measured.hull).reduce(Bounds::union)
    };
    let triangles_of = |first: usize| members[first].iter().flat_map(|&surface| triangles(surface));
    let mut closed: Vec<_> = (0..members.len()).filter_map(|first| Some((hull(first)?, first))).collect();
    let tree = BoxTree::new(&mut closed);

    let (mut is_inside_out, mut solids) = (vec![false; members.len()], HashMap::new());
    for (hull, first) in closed {
        let volume = |&surface: &usize| {
            let cones = triangles(surface).map(|corners| corners.map(|corner| corner - hull.center()));
            cones.map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() * if shells.firsts[surface].1 { -1.0 } else { 1.0 }
        };
        let is_around = |other: Bounds| other.min.cmplt(hull.min).all() && other.max.cmpgt(hull.max).all();
        let mut encloses = |other: usize| {
            let solid = solids.entry(other).or_insert_with(|| Interior::new(triangles_of(other)));
            let step = triangles_of(first).count().div_ceil(PROBES).max(1);
            triangles_of(first).step_by(step).any(|[a, b, c]| solid.holds((a + b + c) / 3.0))
        };
        is_inside_out[first] =
            members[first].iter().map(volume).sum::<f64>() < 0.0 && !tree.any(&is_around, &mut encloses);
    }
    shells.firsts.iter().map(|&(first, is_against)| is_against != is_inside_out[first]).collect()
}

/// The space inside closed triangles. They are kept sheared, so that the rays run along z.
struct Interior(BoxTree<[DVec3; 3]>);

impl Interior {
    fn new(triangles: impl Iterator<Item = [DVec3; 3]>) -> Self {
        let sheared = triangles.map(|corners| corners.map(shear));
        Self(BoxTree::new(&mut sheared.filter_map(|corners| Some((Bounds::of(corners)?, corners))).collect::<Vec<_>>()))
    }

    /// Whether a ray from the point crosses an odd number of triangles.
    fn holds(&self, point: DVec3) -> bool {
        let (start, mut is_inside) = (shear(point), false);
        let is_on_ray =
            |bounds: Bounds| bounds.min.truncate().cmple(start.truncate()).all() && bounds.max.cmpge(start).all();
        self.0.any(&is_on_ray, &mut |corners| {
            // The ray's barycentric coordinates in the triangle, times its signed area as seen along the ray.
            let [a, b, c] = corners.map(|corner| corner - start);
            let shares = DVec3::new(b.cross(c).z, c.cross(a).z, a.cross(b).z);
            let shares = shares * shares.element_sum().signum();
            is_inside ^= shares.min_element() > 0.0 && shares.dot(DVec3::new(a.z, b.z, c.z)) > 0.0;
            false
        });
        is_inside
    }
}

fn shear(point: DVec3) -> DVec3 {
    point - (RAY_SLANT * point.z).extend(0.0)
}
