//! The document as the renderer holds it. Only what an edit touched is replaced, so a drag uploads one curve.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use anyhow::Result;
use loftline::scene::{Color, Compound, Curve, Group, Style};
use loftline::solid::Assembly;
use loftline::spline::Bounds;
use loftline::{CurveId, CurveSet, ObjectId, Placement, SolidSet, SurfaceId, SurfaceSet};

use super::index::BoxIndex;
use super::parts::PartShapes;
use super::sight::{Sight, hull_with_center};
use crate::common::section::{PartArguments, Section};
use crate::overlay::{self, Palette};
use crate::viewer::appearance::{look, paper};
use crate::viewer::model::{Document, Id, Object};

enum RenderIds {
    Curve(CurveId),
    /// A surface and its isoparametric lines.
    Surface(SurfaceId, Vec<CurveId>),
}

/// What a curve was added to the set with, and keeps there whatever replaces it.
#[derive(Clone)]
struct Membership {
    compound: Option<Compound>,
    group: Option<Group>,
    is_stroked: bool,
}

impl Membership {
    /// `None` for a stroke on its own, as most curves are.
    fn of(curve: &Curve) -> Option<Self> {
        let Curve { compound, group, is_stroked, .. } = curve;
        let is_plain = compound.is_none() && group.is_none() && *is_stroked;
        (!is_plain).then(|| Self { compound: compound.clone(), group: group.clone(), is_stroked: *is_stroked })
    }

    fn is(&self, other: &Self) -> bool {
        is_same(self.compound.as_ref(), other.compound.as_ref(), Compound::is)
            && is_same(self.group.as_ref(), other.group.as_ref(), Group::is)
            && self.is_stroked == other.is_stroked
    }
}

fn is_same<T>(a: Option<&T>, b: Option<&T>, is: fn(&T, &T) -> bool) -> bool {
    a.zip(b).map_or(a.is_none() && b.is_none(), |(a, b)| is(a, b))
}

pub struct RenderSets {
    pub curves: CurveSet,
    pub surfaces: SurfaceSet,
    pub isocurves: CurveSet,
    /// The parts, and the assembly that they were made from.
    solids: Option<(SolidSet, Arc<Assembly>)>,
    /// Whether they are shaded, in which case they draw their edges themselves.
    is_shaded: bool,
    /// Whether any is hidden. The document's curves do not know whose edges they are, so unless the parts are shaded, the
    /// edges of those that show are then placed among the curves, as these objects.
    hides_parts: bool,
    wires: Vec<ObjectId>,
    are_wires_stale: bool,
    drawn: HashMap<Id, RenderIds>,
    /// The objects that were left to the parts when they last changed, and so are missing or stale in the sets.
    postponed: HashSet<Id>,
    owners: HashMap<CurveId, Id>,
    surface_owners: HashMap<SurfaceId, Id>,
    memberships: HashMap<Id, Membership>,
    /// For pointing: the boxes of all objects and of those that have had a fill, and the parts' meshes.
    boxes: BoxIndex,
    filled: BoxIndex,
    pub part_shapes: PartShapes,
    /// The white page on which artwork lies, in its own colours.
    pub paper: Option<Bounds>,
    palette: Palette,
    with_isocurves: bool,
    outline_revision: u64,
}

impl RenderSets {
    pub fn new(palette: Palette) -> Self {
        Self {
            curves: CurveSet::new(),
            surfaces: SurfaceSet::new(),
            isocurves: CurveSet::new(),
            solids: None,
            is_shaded: false,
            hides_parts: false,
            wires: Vec::new(),
            are_wires_stale: false,
            drawn: HashMap::new(),
            postponed: HashSet::new(),
            owners: HashMap::new(),
            surface_owners: HashMap::new(),
            memberships: HashMap::new(),
            boxes: BoxIndex::default(),
            filled: BoxIndex::default(),
            part_shapes: PartShapes::default(),
            paper: None,
            palette,
            with_isocurves: false,
            outline_revision: 0,
        }
    }

    /// The object that a curve of [`curves`](Self::curves) draws.
    pub fn owner(&self, curve: CurveId) -> Option<Id> {
        self.owners.get(&curve).copied()
    }

    pub(super) fn surface_owner(&self, surface: SurfaceId) -> Option<Id> {
        self.surface_owners.get(&surface).copied()
    }

    /// The objects whose boxes `sight` passes, in no order. Some may be hidden or deleted.
    pub(super) fn near(&self, sight: &Sight) -> impl Iterator<Item = Id> {
        self.boxes.find(|bounds| sight.passes_box(bounds))
    }

    /// The same among the curves that have, or had, a fill.
    pub(super) fn filled_near(&self, sight: &Sight) -> impl Iterator<Item = Id> {
        self.filled.find(|bounds| sight.passes_box(bounds))
    }

    /// Whether its parts are those of `assembly`.
    pub(super) fn holds(&self, assembly: &Arc<Assembly>) -> bool {
        self.solids.as_ref().is_some_and(|(_, source)| Arc::ptr_eq(source, assembly))
    }

    pub fn is_shaded(&self) -> bool {
        self.is_shaded
    }

    /// Whether the edges that show are the parts' own, and not their copies among the document's curves.
    pub fn parts_draw_edges(&self) -> bool {
        self.is_shaded || self.hides_parts
    }

    /// A box that holds everything, for the depth buffer.
    pub fn bounds(&self) -> Option<Bounds> {
        let of_solids = self.solids.as_ref().and_then(|(solids, _)| solids.bounds());
        self.curves.bounds().into_iter().chain(self.surfaces.bounds()).chain(of_solids).reduce(Bounds::union)
    }

    /// The parts, if there are any to shade.
    pub fn solids(&mut self) -> Option<&mut SolidSet> {
        self.solids.as_mut().filter(|_| self.is_shaded).map(|(solids, _)| solids)
    }

    /// Catches up with the document's parts, its hidden layers, and the way that parts are to be shown.
    pub fn update_solids(&mut self, document: &Document, parts: PartArguments) -> Result<()> {
        let assembly = document.assembly();
        let is_new = self.solids.as_ref().is_none_or(|(_, source)| !Arc::ptr_eq(source, assembly));
        if is_new {
            self.part_shapes = PartShapes::of(assembly);
            self.solids = (!assembly.is_empty())
                .then(|| SolidSet::of(assembly))
                .transpose()?
                .map(|set| (set, Arc::clone(assembly)));
        }
        let (had_own_edges, is_shaded) = (self.parts_draw_edges(), self.solids.is_some() && !parts.edges_only);
        let shows_others = is_new && !assembly.is_empty() || self.outline_revision != document.outline_revision();
        if shows_others {
            self.hides_parts = assembly.instances().iter().any(|instance| !document.is_node_visible(instance.node));
        }
        self.are_wires_stale |= shows_others || is_shaded != self.is_shaded;
        self.is_shaded = is_shaded;
        if let Some((solids, _)) = &mut self.solids {
            solids.set_section(parts.section.map(Section::plane))?;
            if shows_others {
                solids.set_visible_nodes(|node| document.is_node_visible(node))?;
            }
        }
        if had_own_edges != self.parts_draw_edges() {
            self.update_visibility(document)?;
        }
        Ok(())
    }

    fn update_wires(&mut self, document: &Document) -> Result<()> {
        self.wires.drain(..).try_for_each(|object| self.curves.remove_object(object))?;
        if self.is_shaded || !self.hides_parts {
            return Ok(());
        }
        for part in document.assembly().parts() {
            self.wires.push(self.curves.insert_object(&Vec::from_iter(part.edges().cloned().map(Curve::from)))?.0);
        }
        for instance in document.assembly().instances().iter().filter(|it| document.is_node_visible(it.node)) {
            self.curves.place(self.wires[instance.part], Placement::new(instance.scene_from_part))?;
        }
        Ok(())
    }

    /// Whether the parts draw it, or stand in its place.
    fn is_left_to_parts(&self, object: &Object) -> bool {
        match object {
            Object::Curve(curve) => self.parts_draw_edges() && curve.is_edge(),
            Object::Surface(surface) => self.solids.is_some() && surface.is_face(),
        }
    }

    pub(super) fn shows(&self, document: &Document, id: Id) -> bool {
        document.is_visible(id) && !document.get(id).is_some_and(|object| self.is_left_to_parts(object))
    }

    /// What was left to the parts is put in the sets only when it first shows.
    fn update_visibility(&mut self, document: &Document) -> Result<()> {
        for id in document.ids() {
            let shows = self.shows(document, id);
            if let Some(object) = document.get(id).filter(|_| shows && self.postponed.remove(&id)) {
                self.put(id, object)?;
            }
            self.set_visible(id, shows)?;
        }
        Ok(())
    }

    /// Catches up with the document's edits and with the way that it is to be shown.
    pub fn update(&mut self, document: &mut Document, palette: Palette, with_isocurves: bool) -> Result<()> {
        let mut touched = document.take_touched();
        if (palette, with_isocurves) != (self.palette, self.with_isocurves) {
            let looks_different = |object: &Object| match object {
                Object::Curve(curve) => self.look(curve, &palette) != self.look(curve, &self.palette),
                Object::Surface(_) => with_isocurves != self.with_isocurves,
            };
            touched.extend(document.objects().filter(|(_, object)| looks_different(object)).map(|(id, _)| id));
            (self.palette, self.with_isocurves) = (palette, with_isocurves);
        }
        let has_regrouped = |&id: &Id| {
            let curve = document.get(id).and_then(Object::as_curve).filter(|_| self.drawn.contains_key(&id));
            curve.is_some_and(|curve| {
                !is_same(Membership::of(curve).as_ref(), self.memberships.get(&id), Membership::is)
            })
        };
        if self.drawn.is_empty() && !touched.is_empty() || touched.iter().any(has_regrouped) {
            self.start_curves_again(document)?;
            touched.extend(document.ids());
        }
        let mut result = Ok(());
        for id in touched {
            match document.get(id) {
                Some(object) if self.is_left_to_parts(object) => _ = self.postponed.insert(id),
                // One object that cannot be drawn must not hold up the others.
                Some(object) => result = result.and(self.put(id, object)),
                None => {}
            }
            self.set_visible(id, self.shows(document, id))?;
        }
        if std::mem::replace(&mut self.outline_revision, document.outline_revision()) != self.outline_revision {
            self.update_visibility(document)?;
        }
        if std::mem::take(&mut self.are_wires_stale) {
            self.update_wires(document)?;
        }
        [&mut self.boxes, &mut self.filled].into_iter().for_each(BoxIndex::settle);
        result
    }

    /// Empties the set of curves, and lays the paper in it if the document is artwork.
    fn start_curves_again(&mut self, document: &Document) -> Result<()> {
        self.curves.clear();
        self.owners.clear();
        self.wires.clear();
        self.are_wires_stale = true;
        self.memberships.clear();
        self.drawn.retain(|_, drawn| matches!(drawn, RenderIds::Surface(..)));
        let curves = document.objects().filter_map(|(_, object)| object.as_curve());
        self.paper = document.page().filter(|&page| overlay::is_artwork(Some(page), curves));
        if let Some(page) = self.paper {
            self.curves.push(&paper(page)?)?;
        }
        Ok(())
    }

    /// The style that a curve is drawn in, and the colour of its fill.
    pub fn look(&self, curve: &Curve, palette: &Palette) -> (Style, Option<Color>) {
        look(curve, palette, self.paper.is_some())
    }

    fn put(&mut self, id: Id, object: &Object) -> Result<()> {
        let bounds = match object {
            Object::Curve(curve) => Bounds::of(hull_with_center(curve.spline())),
            Object::Surface(_) => Bounds::of(object.controls().iter().copied()),
        };
        if let Some(bounds) = bounds {
            self.boxes.set(id, bounds);
            if object.as_curve().and_then(Curve::fill).is_some() {
                self.filled.set(id, bounds);
            }
        }
        // Undoing a reload can put a surface where a curve was, or the reverse.
        match (object, self.drawn.get(&id)) {
            (Object::Surface(_), Some(&RenderIds::Curve(curve))) => {
                self.curves.remove(curve)?;
                self.owners.remove(&curve);
                self.memberships.remove(&id);
                self.drawn.remove(&id);
            }
            (Object::Curve(_), Some(RenderIds::Surface(surface, lines))) => {
                self.surfaces.remove(*surface)?;
                self.surface_owners.remove(surface);
                lines.iter().try_for_each(|&line| self.isocurves.remove(line))?;
                self.drawn.remove(&id);
            }
            _ => {}
        }
        match (object, self.drawn.get(&id)) {
            (Object::Curve(curve), Some(&RenderIds::Curve(drawn))) => {
                let (style, fill) = self.look(curve, &self.palette);
                self.curves.replace(drawn, curve.spline(), &style)?;
                self.curves.set_fill_color(drawn, fill)?;
            }
            (Object::Curve(curve), _) => {
                let (style, fill) = self.look(curve, &self.palette);
                let drawn = if style == curve.style {
                    self.curves.push(curve)?
                } else {
                    self.curves.push(&curve.clone().with_style(style))?
                };
                self.curves.set_fill_color(drawn, fill)?;
                self.memberships.extend(Membership::of(curve).map(|membership| (id, membership)));
                self.owners.insert(drawn, id);
                self.drawn.insert(id, RenderIds::Curve(drawn));
            }
            (Object::Surface(surface), earlier) => {
                let drawn = if let Some(RenderIds::Surface(drawn, lines)) = earlier {
                    self.surfaces.replace(*drawn, surface.spline(), surface.color)?;
                    lines.iter().try_for_each(|&line| self.isocurves.remove(line))?;
                    *drawn
                } else {
                    self.surfaces.insert(surface.spline(), surface.color)?
                };
                self.surface_owners.insert(drawn, id);
                let lines = if self.with_isocurves { overlay::isocurves(surface) } else { Vec::new() };
                let lines = lines.iter().map(|line| self.isocurves.insert(line.spline(), &line.style));
                self.drawn.insert(id, RenderIds::Surface(drawn, lines.collect::<Result<_, _>>()?));
            }
        }
        Ok(())
    }

    /// A deleted object is only hidden, so that undoing brings it back in its place in the drawing order.
    fn set_visible(&mut self, id: Id, visible: bool) -> Result<()> {
        match self.drawn.get(&id) {
            Some(&RenderIds::Curve(curve)) => self.curves.set_visible(curve, visible)?,
            Some(RenderIds::Surface(surface, lines)) => {
                self.surfaces.set_visible(*surface, visible)?;
                lines.iter().try_for_each(|&line| self.isocurves.set_visible(line, visible))?;
            }
            None => {}
        }
        Ok(())
    }
}
