//! Which curves a drawing shows, and which of them may share a contour.

use std::collections::{BTreeMap, HashMap};

use super::options::color_of;
use super::{JobOptions, Omission, Settings};
use crate::scene::{Color, Curve, Role, Scene};
use crate::spline::{Bounds, nearest_share};

/// A background may fall short of the page by this share of its size.
const PAGE_SLACK: f64 = 1e-3;

/// A fill has no area if it is this thin for its length.
const THINNEST_FILL: f64 = 1e-9;

/// A curve that shows, or is on a layer that was asked for.
pub(super) struct Source<'a> {
    pub curve: &'a Curve,
    pub is_stroked: bool,
    pub is_filled: bool,
    /// Whether it goes into the job. If not, it only helps to place it.
    pub is_chosen: bool,
    /// Whether it would go into a job of all layers.
    pub is_shown: bool,
    pub settings: Settings,
    /// The same for the curves of one layer that have the same settings.
    pub batch: usize,
    /// Its colour, if colours are kept apart.
    pub pen: Option<Color>,
}

impl Source<'_> {
    pub fn is_dashed(&self) -> bool {
        self.is_stroked && self.curve.style.is_dashed()
    }

    /// Whether cutting it makes it needless to cut `other` in the same place.
    pub fn stands_for(&self, other: &Self) -> bool {
        self.batch == other.batch && (self.pen == other.pen || !other.is_stroked)
    }
}

/// `curves` are those of `scene`, or the outlines of its solids.
pub(super) fn sources<'a>(
    scene: &Scene,
    curves: &'a [Curve],
    options: &JobOptions,
    left_out: &mut BTreeMap<Omission, usize>,
) -> Vec<Source<'a>> {
    let (mut batches, mut sources) = (HashMap::new(), Vec::new());
    for curve in curves {
        let (layer, [is_stroked, is_filled]) = (curve.layer.as_deref(), paints(curve, scene.page));
        let own_fault = match curve.role {
            Role::Annotation | Role::Pattern | Role::Decoration if !options.has_annotations => {
                Some(Omission::Annotation)
            }
            _ => (!is_stroked && !is_filled).then_some(Omission::Unpainted),
        };
        let layer_fault = layer.and_then(|layer| {
            let is_unplotted = scene.unplotted_layers.contains(layer) || layer.eq_ignore_ascii_case("Defpoints");
            scene
                .hidden_layers
                .contains(layer)
                .then_some(Omission::HiddenLayer)
                .or(is_unplotted.then_some(Omission::UnplottedLayer))
        });
        let fault = match options.layers.is_empty() {
            true => layer_fault.or(own_fault),
            false => (!options.chooses(layer)).then_some(Omission::OtherLayer).or(own_fault),
        };
        if let Some(fault) = fault {
            *left_out.entry(fault).or_default() += 1;
        }
        let (is_chosen, is_shown) = (fault.is_none(), layer_fault.or(own_fault).is_none());
        if is_chosen || is_shown {
            let (settings, next) = (options.settings_for(curve), batches.len());
            let key = (layer, settings.feed.to_bits(), settings.power.map(f64::to_bits), settings.passes);
            let (batch, pen) =
                (*batches.entry(key).or_insert(next), color_of(curve).filter(|_| options.separates_colors));
            sources.push(Source { curve, is_stroked, is_filled, is_chosen, is_shown, settings, batch, pen });
        }
    }
    sources
}

/// Whether its stroke shows, and whether its fill does.
fn paints(curve: &Curve, page: Option<Bounds>) -> [bool; 2] {
    if curve.group.iter().flat_map(|group| group.ancestors()).any(|group| group.opacity() == 0.0) {
        return [false; 2];
    }
    let (style, is_clear) = (&curve.style, |color: Option<Color>| color.is_some_and(|color| color.0[3] == 0));
    let is_stroked =
        curve.is_stroked && (style.shading.is_some() || !style.gradient.is_empty() || !is_clear(style.color));
    let is_filled = curve.fill().is_some_and(|fill| {
        let is_background = || !is_stroked && fill.color == Some(Color([u8::MAX; 4])) && covers(curve, page);
        (fill.shading.is_some() || !is_clear(fill.color) && !is_background()) && has_area(curve)
    });
    [is_stroked, is_filled]
}

/// Whether it is a rectangle over the whole page.
fn covers(curve: &Curve, page: Option<Bounds>) -> bool {
    page.is_some_and(|page| {
        let slack = page.size().truncate() * PAGE_SLACK;
        let [min, max] = [page.min.truncate() + slack, page.max.truncate() - slack];
        let corners = curve.spline().points().iter().map(|point| point.truncate());
        let bounds = curve.spline().bounds();
        corners.into_iter().all(|point| !(point.cmpgt(min) & point.cmplt(max)).any())
            && curve.spline().degree() == 1
            && bounds.min.truncate().cmple(min).all()
            && bounds.max.truncate().cmpge(max).all()
    })
}

fn has_area(curve: &Curve) -> bool {
    let points = curve.spline().points();
    let farthest_from = |from: glam::DVec3| {
        points.iter().fold(
            from,
            |best, &point| if point.distance_squared(from) > best.distance_squared(from) { point } else { best },
        )
    };
    let from = farthest_from(points[0]);
    let to = farthest_from(from);
    points
        .iter()
        .any(|&point| point.distance(from.lerp(to, nearest_share(point, from, to))) > THINNEST_FILL * from.distance(to))
}
