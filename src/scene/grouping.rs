//! Curves that are painted together. Each holds a handle, and neighbours in the drawing order whose handles are clones of
//! one belong together. So a list of curves is the whole drawing, however it is filtered or edited.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Curve, Fill, FillRule, Shading, StyleError};
use crate::limits::MAX_GROUP_DEPTH;
use crate::spline::{BSpline, Bounds, SplineError};

/// A compound path, such as a letter with its holes: curves that are filled as one region, and then stroked as one
/// outline that blends once.
///
/// `==` compares what two look like. [`is`](Self::is) says whether they are the same path.
#[derive(Clone, Debug, PartialEq)]
pub struct Compound(Arc<Option<Fill>>);

impl Compound {
    /// A new path, with or without a fill. Give a clone to each of its curves.
    #[must_use]
    pub fn new(fill: impl Into<Option<Fill>>) -> Self {
        Self(Arc::new(fill.into()))
    }

    /// How its region is painted, if it is.
    #[must_use]
    pub fn fill(&self) -> Option<&Fill> {
        (*self.0).as_ref()
    }

    /// Whether one is a clone of the other.
    #[must_use]
    pub fn is(&self, other: &Self) -> bool {
        self.key() == other.key()
    }

    /// The same for all its clones, and for no other while it lives.
    pub(crate) fn key(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// A part of a plane: what lies within some contours, each closed by a straight line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Its outlines.
    pub contours: Vec<BSpline>,
    /// What is inside them.
    pub rule: FillRule,
}

impl Region {
    /// What `rule` puts inside `contours`.
    #[must_use]
    pub fn new(contours: Vec<BSpline>, rule: FillRule) -> Self {
        Self { contours, rule }
    }

    /// Whether all within `margin` of `spline` is sure to be inside, or outside by at most the share `slack` of the
    /// region's size. Only a parallelogram is tried, which most clips are.
    fn surely_holds(&self, spline: &BSpline, margin: f64, slack: f64) -> bool {
        /// What rounding can do to a corner, as a share of the sides.
        const ROUNDING: f64 = 1e-9;
        let [contour] = &self.contours[..] else { return false };
        let (1, &[a, b, c, d, ref rest @ ..]) = (contour.degree(), contour.points()) else { return false };
        let unit_from_model = DAffine3::from_cols(b - a, d - a, (b - a).cross(d - a).normalize(), a).inverse();
        let is_parallelogram = unit_from_model.transform_point3(c).abs_diff_eq(DVec3::new(1.0, 1.0, 0.0), ROUNDING);
        let rows = unit_from_model.matrix3.transpose();
        let inset = glam::dvec2(rows.x_axis.length(), rows.y_axis.length()) * margin - slack - ROUNDING;
        let fits =
            |bounds: Bounds| (bounds.min.truncate().cmpge(inset) & bounds.max.truncate().cmple(1.0 - inset)).all();
        let hull = || Bounds::of(spline.points().iter().map(|&point| unit_from_model.transform_point3(point)));
        is_parallelogram
            && rest.iter().all(|&point| point == a)
            && (hull().is_some_and(fits) || spline.transformed(&unit_from_model).is_ok_and(|own| fits(own.bounds())))
    }
}

/// Whether one of the first few regions of a `clip` [surely holds](Region::surely_holds) `spline`.
pub(crate) fn surely_within(clip: &[Region], spline: &BSpline, margin: f64, slack: f64) -> bool {
    /// So that the time does not grow with the curves times the regions.
    const MOST_TRIED: usize = 4;
    clip.iter().take(MOST_TRIED).any(|region| region.surely_holds(spline, margin, slack))
}

/// Curves that are painted on a sheet of their own, which is then clipped and faded as a whole.
///
/// `==` compares what two look like. [`is`](Self::is) says whether they are the same group.
#[derive(Clone, Debug, PartialEq)]
pub struct Group(Arc<GroupFields>);

#[derive(Debug, PartialEq)]
struct GroupFields {
    parent: Option<Group>,
    opacity: f64,
    clip: Option<Vec<Region>>,
}

impl Group {
    /// A new group within `parent`. With a `clip`, it shows only where at least one of those regions is.
    ///
    /// The opacity must be from 0 to 1, and groups nest at most [`MAX_GROUP_DEPTH`] deep.
    pub fn new(parent: Option<Self>, opacity: f64, clip: Option<Vec<Region>>) -> Result<Self, StyleError> {
        if !(0.0..=1.0).contains(&opacity) {
            return Err(StyleError::Opacity(opacity));
        } else if parent.as_ref().is_some_and(|parent| parent.depth() >= MAX_GROUP_DEPTH) {
            return Err(StyleError::GroupDepth);
        }
        Ok(Self(Arc::new(GroupFields { parent, opacity, clip })))
    }

    /// The group that it is in.
    #[must_use]
    pub fn parent(&self) -> Option<&Self> {
        self.0.parent.as_ref()
    }

    /// What the alpha of all that is in it is multiplied by, from 0 to 1.
    #[must_use]
    pub fn opacity(&self) -> f64 {
        self.0.opacity
    }

    /// The regions in which it shows, or `None` for everywhere.
    #[must_use]
    pub fn clip(&self) -> Option<&[Region]> {
        self.0.clip.as_deref()
    }

    /// Itself, its parent, and so on outwards.
    pub fn ancestors(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |group| group.parent())
    }

    /// How deeply it is nested: 1 without a parent.
    #[must_use]
    pub fn depth(&self) -> usize {
        self.ancestors().count()
    }

    /// Whether one is a clone of the other.
    #[must_use]
    pub fn is(&self, other: &Self) -> bool {
        self.key() == other.key()
    }

    /// The same for all its clones, and for no other while it lives.
    pub(crate) fn key(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// Maps the shadings and clips of curves, such that what was shared is still shared.
pub(super) struct PaintMap<'a> {
    map: &'a DAffine3,
    /// Each holds on to the original too, so that its key is not used again.
    shadings: HashMap<usize, [Arc<Shading>; 2]>,
    compounds: HashMap<usize, [Compound; 2]>,
    groups: HashMap<usize, [Group; 2]>,
}

impl<'a> PaintMap<'a> {
    pub fn new(map: &'a DAffine3) -> Self {
        Self { map, shadings: HashMap::new(), compounds: HashMap::new(), groups: HashMap::new() }
    }

    pub fn apply(&mut self, curve: &mut Curve) -> Result<(), SplineError> {
        curve.style.shading = curve.style.shading.as_ref().map(|shading| self.shading(shading));
        curve.compound = curve.compound.as_ref().map(|compound| self.compound(compound));
        curve.group = curve.group.as_ref().map(|group| self.group(group)).transpose()?;
        Ok(())
    }

    fn shading(&mut self, old: &Arc<Shading>) -> Arc<Shading> {
        let entry = self.shadings.entry(Arc::as_ptr(old).addr());
        entry.or_insert_with(|| [old.clone(), old.transformed(self.map).into()])[1].clone()
    }

    fn compound(&mut self, old: &Compound) -> Compound {
        let Some(fill @ Fill { shading: Some(shading), .. }) = old.fill() else { return old.clone() };
        let fill = fill.clone().with_shading(self.shading(shading));
        self.compounds.entry(old.key()).or_insert_with(|| [old.clone(), Compound::new(fill)])[1].clone()
    }

    fn group(&mut self, old: &Group) -> Result<Group, SplineError> {
        if let Some([_, new]) = self.groups.get(&old.key()) {
            return Ok(new.clone());
        }
        let (parent, mut clip) = (old.parent().map(|parent| self.group(parent)).transpose()?, old.0.clip.clone());
        for contour in clip.iter_mut().flatten().flat_map(|region| &mut region.contours) {
            *contour = contour.transformed(self.map)?;
        }
        let new = Group(Arc::new(GroupFields { parent, opacity: old.opacity(), clip }));
        self.groups.insert(old.key(), [old.clone(), new.clone()]);
        Ok(new)
    }
}
