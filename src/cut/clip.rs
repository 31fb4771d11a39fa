//! What the page and the clips leave of a drawing.
//!
//! A line ends where it leaves them. A filled shape is its outline as it shows, so it also gains the parts of their borders
//! that lie within it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::dvec3;
use rayon::prelude::*;

use super::CutError;
use super::allowance::Allowance;
use super::area::{Area, sift, trim};
use super::boxes::Extent;
use super::shown::Source;
use super::strokes::Placement;
use crate::limits::MAX_VERTICES;
use crate::scene::{FillRule, Move, Polyarc, Region};
use crate::spline::{BSpline, Bounds};
use crate::tessellate::fit_arcs;

/// A border is told from its two sides at this share of the tolerance from it.
const SIDE_SHARE: f64 = 0.01;

pub(super) struct Clips {
    page: Option<Area>,
    /// By the keys of their groups.
    groups: HashMap<usize, Area>,
    placement: Placement,
    allowance: Allowance,
}

impl Clips {
    pub fn new(
        sources: &[Source],
        page: Option<Bounds>,
        placement: Placement,
        allowance: Allowance,
    ) -> Result<Self, CutError> {
        let mut clips = Self { page: None, groups: HashMap::new(), placement, allowance };
        if let Some(Bounds { min, max }) = page {
            let corners = vec![min, dvec3(max.x, min.y, 0.0), max, dvec3(min.x, max.y, 0.0)];
            clips.page = Some(clips.area(&[Region::new(vec![BSpline::polyline(corners, true)?], FillRule::NonZero)])?);
        }
        for group in sources.iter().flat_map(|source| &source.curve.group).flat_map(|group| group.ancestors()) {
            if let Some(regions) = group.clip().filter(|_| !clips.groups.contains_key(&group.key())) {
                clips.groups.insert(group.key(), clips.area(regions)?);
            }
        }
        Ok(clips)
    }

    fn area(&self, regions: &[Region]) -> Result<Area, CutError> {
        let fitted = regions.iter().map(|region| Ok((self.fit(&region.contours)?, region.rule)));
        let fitted = fitted.collect::<Result<Vec<_>, CutError>>()?;
        Ok(Area::new(fitted.iter().map(|(contours, rule)| (contours, *rule))))
    }

    fn fit<'a>(&self, contours: impl IntoIterator<Item = &'a BSpline>) -> Result<Vec<Polyarc>, CutError> {
        let placed = contours.into_iter().map(|contour| contour.transformed(&self.placement.job_from_scene));
        Ok(fit_arcs(&placed.collect::<Result<Vec<_>, _>>()?, self.allowance.fitting())?)
    }

    /// The areas that a source shows within.
    fn around(&self, source: &Source) -> Vec<&Area> {
        let groups = source.curve.group.iter().flat_map(|group| group.ancestors());
        groups.filter_map(|group| self.groups.get(&group.key())).chain(&self.page).collect()
    }

    /// The `curve` of a path is the index of its source, and they stay in that order.
    pub fn apply(&self, paths: Vec<Polyarc>, sources: &[Source]) -> Result<Vec<Polyarc>, CutError> {
        if self.page.is_none() && self.groups.is_empty() {
            return Ok(paths);
        }
        let made = AtomicUsize::new(0);
        let counted = |paths: Vec<Polyarc>| {
            let moves = paths.iter().map(|path| path.bulges.len()).sum();
            let is_within = made.fetch_add(moves, Ordering::Relaxed) + moves <= MAX_VERTICES;
            is_within.then_some(paths).ok_or(CutError::TooMany { things: "moves", limit: MAX_VERTICES })
        };
        let mut left = paths
            .into_par_iter()
            .map(|path| counted(self.leave(&sources[path.curve], path)))
            .collect::<Result<Vec<_>, _>>()?;
        let shapes = sources
            .chunk_by(|a, b| a.curve.shares_path_with(b.curve))
            .scan(0, |first, shape| Some((std::mem::replace(first, *first + shape.len()), shape)));
        let shapes: Vec<_> =
            shapes.filter(|(_, shape)| shape.iter().any(|source| source.is_filled && !source.is_dashed())).collect();
        left.extend(
            shapes
                .into_par_iter()
                .map(|(first, shape)| counted(self.borders(first, shape)?))
                .collect::<Result<Vec<_>, _>>()?,
        );
        let mut left: Vec<Polyarc> = left.into_iter().flatten().collect();
        left.sort_by_key(|path| path.curve);
        Ok(left)
    }

    fn leave(&self, source: &Source, path: Polyarc) -> Vec<Polyarc> {
        let (areas, mut cuts, mut left) = (self.around(source), Vec::new(), Vec::new());
        let extent = Extent::of(path.moves().map(|next| Extent::around(next.corners(), self.allowance.tolerance)));
        if !areas.iter().any(|area| area.may_cross(&extent)) {
            return if areas.iter().all(|area| area.contains(path.points[0])) { vec![path] } else { left };
        }
        // A line along a border shows, and so does a curve that touches it, though its arcs may pass over.
        let shows = |area: &Area, part: Move| {
            let is_beside = |point| area.is_beside(point, self.allowance.tolerance);
            area.contains(part.middle()) || [part.middle(), part.start, part.end].into_iter().all(is_beside)
        };
        let kept = |index: usize, kept: &mut Vec<[f64; 2]>| {
            let whole = path.at(index);
            areas.iter().for_each(|area| area.crossings(whole, &mut cuts));
            sift(&mut cuts, |range| areas.iter().all(|area| shows(area, whole.part(range))), kept);
        };
        trim(&path, kept, &mut left);
        left
    }

    /// Where the borders of its clips bound the fill of `shape`, whose sources start at `first`.
    fn borders(&self, first: usize, shape: &[Source]) -> Result<Vec<Polyarc>, CutError> {
        let (mut areas, mut candidates) = (self.around(&shape[0]), Vec::new());
        let points = shape.iter().flat_map(|source| source.curve.spline().points());
        let placed = points.map(|&point| self.placement.job_from_scene.transform_point3(point).truncate());
        let extent = Extent::of(placed.map(|point| Extent::around([point; 2], 0.0)));
        areas.iter().for_each(|area| area.for_each_move(&extent, |border| candidates.push(border)));
        let Some(fill) = shape[0].curve.fill().filter(|_| !candidates.is_empty()) else { return Ok(Vec::new()) };
        let fill = Area::new([(&self.fit(shape.iter().map(|source| source.curve.spline()))?, fill.rule)]);
        areas.insert(0, &fill);

        let is_border = |part: Move| {
            let aside = part.chord().perp().normalize_or_zero() * (SIDE_SHARE * self.allowance.tolerance);
            let [left, right] =
                [aside, -aside].map(|aside| areas.iter().all(|area| area.contains(part.middle() + aside)));
            left != right
        };
        let (mut cuts, mut borders) = (Vec::new(), Vec::new());
        for whole in candidates {
            let mut path = Polyarc { curve: first, error: self.allowance.fitting(), ..Polyarc::default() };
            path.push(whole);
            areas.iter().for_each(|area| area.crossings(whole, &mut cuts));
            trim(&path, |_, kept| sift(&mut cuts, |range| is_border(whole.part(range)), kept), &mut borders);
        }
        Ok(borders)
    }
}
