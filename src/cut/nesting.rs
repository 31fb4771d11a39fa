//! What must be cut before what, so that nothing is cut after the part that it is in has come loose.
//!
//! A closed contour frees what is inside it. So may a *web*: contours that end on each other and together go round
//! something, as parts that share an edge do. Whatever is within a web's box goes before its open contours.
//!
//! Every contour has a rank, which is about the size of what it frees, and only a lower rank ever goes before a higher.
//! So the constraints have no cycle, however the contours cross.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use glam::DVec2;
use rayon::prelude::*;

use super::area::Area;
use super::boxes::{BoxTree, Extent};
use super::sets::DisjointSets;
use crate::scene::{FillRule, Polyarc};

/// A contour that is in more boxes than this is *deep*. It simply goes before every contour of a higher rank, so that time
/// and memory do not grow as the square of the number of concentric rings.
const MOST_BOXES: usize = 1024;

/// An end touches its own contour only if that has gone on for this many tolerances.
const SHORTEST_LOOP: f64 = 4.0;

/// For each contour, and after those for each web, the others that must wait for it.
pub(super) type Successors = Vec<Vec<usize>>;

/// What one contour is inside.
#[derive(Default)]
struct Surroundings {
    contours: Vec<usize>,
    webs: Vec<usize>,
    is_deep: bool,
}

pub(super) fn successors(contours: &[Polyarc], tolerance: f64) -> Successors {
    let (count, webs) = (contours.len(), webs(contours, tolerance));
    let extent = |contour: &Polyarc| Extent::of(contour.moves().map(|next| Extent::around(next.corners(), 0.0)));
    let mut extents: Vec<Extent<2>> = contours.par_iter().map(extent).collect();
    extents.extend(
        webs.iter().map(|members| Extent::of(members.iter().map(|&member| extents[member]))).collect::<Vec<_>>(),
    );
    // The size, and then what decides between equal ones: a web goes before its open contours, and those before closed ones.
    let mut ranks: Vec<(f64, u8, usize)> = Vec::with_capacity(extents.len());
    ranks.extend(extents.iter().enumerate().map(|(index, extent)| match contours.get(index).map(Polyarc::is_closed) {
        None => (extent.diagonal(), 0, index),
        Some(false) => (0.0, 1, index),
        Some(true) => (extent.diagonal(), 2, index),
    }));

    let enclosures: Vec<usize> = (0..extents.len()).filter(|&index| ranks[index].1 != 1).collect();
    let tree = BoxTree::new(enclosures.iter().map(|&index| extents[index]));
    let areas: Vec<OnceLock<Box<Area>>> = contours.iter().map(|_| OnceLock::new()).collect();
    let surroundings = |(index, contour): (usize, &Polyarc)| {
        let (samples, mut found, mut boxes) = (samples(contour), Surroundings::default(), 0);
        let spots = samples.map(|sample| Extent::around([sample; 2], 0.0));
        let search = tree.search(
            |extent| spots.iter().any(|spot| spot.meets(extent)),
            |slot| {
                let outer = enclosures[slot];
                if outer >= count {
                    found.webs.push(outer);
                } else if ranks[index] < ranks[outer] {
                    // Not `get_or_init`: a thread that waits for its tree may take up another search meanwhile.
                    let area = areas[outer].get().unwrap_or_else(|| {
                        let area = Box::new(Area::new([([&contours[outer]], FillRule::NonZero)]));
                        areas[outer].get_or_init(|| area)
                    });
                    let is_inside = |&sample: &DVec2| area.contains(sample) && !area.is_beside(sample, tolerance);
                    found.contours.extend(samples.iter().any(is_inside).then_some(outer));
                }
                boxes += 1;
                if boxes > MOST_BOXES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        if search.is_break() { Surroundings { is_deep: true, ..Surroundings::default() } } else { found }
    };
    let surroundings: Vec<Surroundings> = contours.par_iter().enumerate().map(surroundings).collect();

    let mut successors: Successors = vec![Vec::new(); extents.len()];
    for (web, members) in (count..).zip(&webs) {
        let open: Vec<usize> = members.iter().copied().filter(|&member| !contours[member].is_closed()).collect();
        let around = open.iter().flat_map(|&member| &surroundings[member].contours).map(|&outer| ranks[outer].0);
        let size = if open.iter().any(|&member| surroundings[member].is_deep) {
            0.0
        } else {
            around.fold(ranks[web].0, f64::min)
        };
        open.iter().chain([&web]).for_each(|&node| ranks[node].0 = size);
        successors[web] = open;
    }
    let mut deep = Vec::new();
    for (index, found) in surroundings.into_iter().enumerate() {
        let is_outsider = |&web: &usize| ranks[index] < ranks[web] && webs[web - count].binary_search(&index).is_err();
        successors[index] = found.contours.into_iter().chain(found.webs.into_iter().filter(is_outsider)).collect();
        deep.extend(found.is_deep.then_some(index));
    }
    // Each contour or web waits for the deep one that is next below it, and so for all that are below.
    deep.sort_by(|&a, &b| ranks[a].0.total_cmp(&ranks[b].0).then((ranks[a].1, a).cmp(&(ranks[b].1, b))));
    for node in 0..ranks.len() {
        if let Some(&below) = deep[..deep.partition_point(|&other| ranks[other] < ranks[node])].last() {
            successors[below].push(node);
        }
    }
    successors
}

/// Points along it, away from its vertices, where it is likely to touch others.
fn samples(contour: &Polyarc) -> [DVec2; 3] {
    [0.17, 0.53, 0.86].map(|share| {
        let place = share * contour.bulges.len() as f64;
        contour.at(place as usize).point_at(place.fract())
    })
}

/// The members of each web, in order.
fn webs(contours: &[Polyarc], tolerance: f64) -> Vec<Vec<usize>> {
    let open = contours.iter().enumerate().filter(|(_, contour)| !contour.is_closed());
    let ends: Vec<(usize, DVec2)> = open.flat_map(|(index, contour)| contour.ends().map(|end| (index, end))).collect();
    let tree = BoxTree::new(ends.iter().map(|&(_, end)| Extent::around([end; 2], tolerance)));
    // One contour that each end touches is enough. Where ends touch each other, the later leans on the earlier.
    let mut touched: Vec<Option<usize>> = vec![None; ends.len()];
    for (index, contour) in contours.iter().enumerate().filter(|_| !ends.is_empty()) {
        let (length, mut before) = (contour.length(), 0.0);
        for next in contour.moves() {
            let (extent, carrier) = (Extent::around(next.corners(), 0.0), next.carrier());
            let is_near = |other: &Extent<2>| {
                other.meets(&extent) && carrier.offset(other.center()).abs() <= other.diagonal() / 2.0
            };
            let _ = tree.search(is_near, |end| {
                let (owner, point) = ends[end];
                let is_touch = || match owner == index {
                    true => {
                        (before + next.share_of(point) * next.length() - length * (end % 2) as f64).abs()
                            > SHORTEST_LOOP * tolerance
                    }
                    false => {
                        index < owner
                            || contour.is_closed()
                            || contour.ends().iter().all(|own| own.distance(point) > tolerance)
                    }
                };
                if touched[end].is_none() && next.distance(point) <= tolerance && is_touch() {
                    touched[end] = Some(index);
                }
                ControlFlow::Continue(())
            });
            before += next.length();
        }
    }
    let (mut sets, mut loops) = (DisjointSets::new(contours.len()), Vec::new());
    for (&(owner, _), other) in ends.iter().zip(touched) {
        loops.extend(other.filter(|&other| !sets.unite(owner, other)));
    }
    let mut members = if loops.is_empty() { Vec::new() } else { sets.members() };
    let webs = loops.into_iter().map(|member| std::mem::take(&mut members[sets.root(member)]));
    webs.filter(|members| !members.is_empty()).collect()
}
