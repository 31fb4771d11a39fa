//! Gives curves that have been placed their layers, styles and fills.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::drawing::{Insert, Paint};
use super::layers::{LayerRecord, Properties, Resolved, Tables};
use super::{line_type, width};
use crate::formats::layer_facts::LayerFacts;
use crate::formats::{Place, Report};
use crate::limits::MAX_MAGNITUDE;
use crate::scene::{Cap, Color, Compound, Curve, Fill, FillRule, Group, Join, Role, Scene, Width};
use crate::spline::BSpline;

/// How much of what lies below a [`Paint::Tint`] shows, out of 255.
const TINT_TRANSPARENCY: u8 = 170;

/// What an entity takes from the references to the blocks that it is in.
#[derive(Default)]
pub(super) struct Parent {
    resolved: Resolved,
    role: Option<Role>,
    /// A layer that hides all of it. What is not hidden anyway is put on that layer, so that it shows when that does.
    hidden_by: Option<usize>,
    /// That of the innermost reference that is clipped.
    pub group: Option<Group>,
    /// From the block to the world, and where the reference is in the file. `None` outside any block.
    pub placement: Option<(DAffine3, Place)>,
}

impl Parent {
    pub fn world_from_block(&self) -> DAffine3 {
        self.placement.map_or(DAffine3::IDENTITY, |(map, _)| map)
    }
}

/// What has been read from one layer.
#[derive(Clone, Copy, Default)]
struct LayerUse {
    is_used: bool,
    unknown_line_types: usize,
}

pub(super) struct Painter<'d> {
    tables: &'d Tables<'d>,
    uses: Vec<LayerUse>,
    has_symbols: bool,
    /// A colour that follows the background has no alpha, so it is faded by one of these, found by that and its parent.
    groups: HashMap<(u8, Option<usize>), Option<Group>>,
    curves: Vec<Curve>,
}

impl<'d> Painter<'d> {
    pub fn new(tables: &'d Tables<'d>, count: usize) -> Self {
        let uses = vec![LayerUse::default(); tables.layers.len()];
        Self { tables, uses, has_symbols: false, groups: HashMap::new(), curves: Vec::with_capacity(count) }
    }

    /// What the entities of an `insert` take from it, but for their placement.
    pub fn enter(&self, insert: &Insert, parent: &Parent) -> Parent {
        let resolved = self.tables.resolve(insert.properties, parent.resolved);
        let layer = &self.tables.layers[resolved.layer];
        // An annotation is one entity, however it is drawn, so it goes with a layer that is only off as well.
        let hides = layer.is_frozen || layer.is_off && insert.role.is_some();
        let hidden_by = parent.hidden_by.or(hides.then_some(resolved.layer));
        Parent { resolved, role: parent.role.or(insert.role), hidden_by, group: parent.group.clone(), placement: None }
    }

    /// Adds a curve of the geometry.
    pub fn line(&mut self, spline: BSpline, own: Properties, parent: &Parent) {
        let resolved = self.resolve(own, parent);
        self.stroke(spline, Role::Geometry, own, resolved, parent);
    }

    pub fn figure(&mut self, curves: Vec<BSpline>, paint: &Paint, role: Role, own: Properties, parent: &Parent) {
        let mut resolved = self.resolve(own, parent);
        if matches!(paint, Paint::Tint) {
            resolved.transparency = resolved.transparency.max(TINT_TRANSPARENCY);
        }
        let faded = |color: Color| color.with_alpha(u8::MAX - resolved.transparency);
        let mut fill = Fill { color: resolved.color.map(faded), rule: FillRule::EvenOdd, shading: None };
        match paint {
            Paint::Line => return curves.into_iter().for_each(|curve| self.stroke(curve, role, own, resolved, parent)),
            Paint::Hairline => {
                let resolved = Resolved { weight: resolved.weight.or(Some(0)), ..resolved };
                return curves.into_iter().for_each(|curve| _ = self.push(curve, role, resolved, parent));
            }
            Paint::Area(rule) => fill.rule = *rule,
            Paint::Tint => {}
            Paint::Shaded(shading) => {
                let mut shading = shading.transformed(&parent.world_from_block());
                shading.stops.iter_mut().for_each(|(_, color)| *color = faded(*color));
                resolved.color = shading.stops.first().map(|stop| stop.1);
                (fill.color, fill.shading) = (resolved.color, shading.validate().is_ok().then(|| shading.into()));
            }
        }
        let compound = Compound::new(fill);
        for curve in curves {
            let curve = self.push(curve, role, resolved, parent);
            // An outline that stands for its fill is stroked as well, like any other geometry.
            (curve.compound, curve.is_stroked) = (Some(compound.clone()), role == Role::Geometry);
        }
    }

    fn resolve(&self, own: Properties, parent: &Parent) -> Resolved {
        let resolved = self.tables.resolve(own, parent.resolved);
        let hidden_by = parent.hidden_by.filter(|_| !self.tables.layers[resolved.layer].is_hidden());
        Resolved { layer: hidden_by.unwrap_or(resolved.layer), ..resolved }
    }

    fn stroke(&mut self, spline: BSpline, role: Role, own: Properties, resolved: Resolved, parent: &Parent) {
        let line_type = &self.tables.line_types[resolved.line_type];
        self.uses[resolved.layer].unknown_line_types += usize::from(line_type.is_unknown);
        self.has_symbols |= line_type.has_symbols;
        // As in AutoCAD, a block's scale leaves the line types in it alone.
        let scale = self.tables.dash_scale * own.dash_scale;
        let curve = self.push(spline, role, resolved, parent);
        let mut style = std::mem::take(&mut curve.style);
        line_type.apply(scale, curve.spline(), &mut style);
        if own.width > 0.0 {
            let width = own.width * widening(curve.spline(), &parent.world_from_block());
            (style.width, style.cap) = (Width::Model(width.min(MAX_MAGNITUDE)), Cap::Butt);
            (style.join, style.miter_limit) = (Join::Miter, width::MITER_LIMIT);
        }
        curve.style = style;
    }

    fn push(&mut self, spline: BSpline, role: Role, resolved: Resolved, parent: &Parent) -> &mut Curve {
        let (mut curve, alpha) = (Curve::from(spline), u8::MAX - resolved.transparency);
        curve.role = parent.role.unwrap_or(role);
        curve.layer = Some(self.tables.layers[resolved.layer].name.clone());
        curve.style.color = resolved.color.map(|color| color.with_alpha(alpha));
        if let Some(weight) = resolved.weight {
            curve.style.width = Width::Pixels(line_type::pixels(weight));
        }
        curve.group.clone_from(&parent.group);
        if alpha < u8::MAX && resolved.color.is_none() {
            let new = || Group::new(parent.group.clone(), f64::from(alpha) / 255.0, None).ok().or(parent.group.clone());
            curve
                .group
                .clone_from(self.groups.entry((alpha, parent.group.as_ref().map(Group::key))).or_insert_with(new));
        }
        self.uses[resolved.layer].is_used = true;
        self.curves.push_mut(curve)
    }

    pub fn finish(self, report: &mut Report) -> Scene {
        if self.has_symbols {
            report.note("the letters and symbols in its line types are left out");
        }
        let used = || self.tables.layers.iter().zip(&self.uses).filter(|(_, uses)| uses.is_used);
        let facts = used().map(|(layer, uses)| LayerFacts {
            name: layer.name.clone(),
            is_hidden: layer.is_hidden(),
            is_unplotted: layer.is_unplotted,
            dashed_curves: uses.unknown_line_types,
        });
        report.describe_layers(facts.collect());
        let names = |is_meant: fn(&LayerRecord) -> bool| {
            used().filter(|(layer, _)| is_meant(layer)).map(|(layer, _)| layer.name.clone()).collect()
        };
        let (hidden_layers, unplotted_layers) = (names(LayerRecord::is_hidden), names(|layer| layer.is_unplotted));
        Scene { hidden_layers, unplotted_layers, ..Scene::new(self.curves) }
    }
}

/// The factor on the width of a polyline that a map has `placed`. A stroke has one width, so where the map stretches
/// one way more than another, it is the factor across the first stretch: that on areas, over that along the stretch.
fn widening(placed: &BSpline, world_from_block: &DAffine3) -> f64 {
    let (map, start) = (world_from_block.matrix3, placed.points()[0]);
    let heading = placed.points().iter().find_map(|&point| (point - start).try_normalize()).unwrap_or(DVec3::X);
    let across = map * DVec3::Z.cross(map.inverse() * heading).normalize_or(DVec3::Y);
    across.reject_from_normalized(heading).length()
}
