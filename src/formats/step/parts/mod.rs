//! Products as parts, and the scene that they make.
//!
//! A part is a product's representations together with those that plain relationships join to them. Its lengths are
//! in the unit of the first.

mod placing;

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DVec3};

use super::colors;
use super::items::{ItemRole, ItemWalk};
use super::products::{self, Products};
use super::syntax::{Entity, Exchange};
use super::units::{UnitContext, UnitContexts};
use crate::formats::cad::{Component, Fault, Occurrence, OccurrenceColors, WorkBudget, assemble, scene_units};
use crate::formats::{Place, ReadError, Report};
use crate::scene::Scene;

pub(super) fn read(file: &Exchange, bytes: usize, report: &mut Report) -> Result<Scene, ReadError> {
    let products = Products::find(file, report);
    let mut model = ProductTree {
        products: &products,
        walk: ItemWalk::new(file, WorkBudget::for_file(bytes), report),
        contexts: UnitContexts::default(),
        parts: Vec::new(),
        sources: Vec::new(),
        of_product: HashMap::new(),
        of_representation: HashMap::new(),
        listed: HashSet::new(),
        split_off: HashSet::new(),
        filled: 0,
    };
    model.add_products()?;
    model.add_placements()?;
    model.fill()?;
    model.add_unplaced_components();
    if model.is_empty() {
        model.add_bare_representations()?;
    }
    if model.is_empty() && products.representations.is_empty() {
        model.add_loose_items(file)?;
    }
    let stray = products.edges.iter().filter(|&&edge| !model.walk.has_met(edge)).count();
    if stray > 0 {
        model.walk.geometry.report.skip("edge outside any part", stray);
    }
    model.into_scene(&colors::of_occurrences(file, &products))
}

/// Where a part comes from.
struct ComponentSource<'a> {
    representations: Vec<Entity<'a>>,
    context: UnitContext,
    is_placed: bool,
}

struct ProductTree<'a> {
    products: &'a Products<'a>,
    walk: ItemWalk<'a>,
    contexts: UnitContexts,
    parts: Vec<Component>,
    sources: Vec<ComponentSource<'a>>,
    /// The part of each product definition.
    of_product: HashMap<usize, usize>,
    /// The first part that holds each representation.
    of_representation: HashMap<usize, usize>,
    /// Each placed representation with itself, and with each of its items.
    listed: HashSet<(usize, usize)>,
    /// The representations that were taken out of a part, because that part places them.
    split_off: HashSet<usize>,
    /// How many of the parts have been given their faces and curves.
    filled: usize,
}

impl<'a> ProductTree<'a> {
    fn settle(&mut self, outcome: Result<(), Fault>, entity: Entity<'_>) -> Result<(), ReadError> {
        outcome.or_else(|fault| fault.settle(&entity.type_name(), entity.place(), self.walk.geometry.report))
    }

    fn is_empty(&self) -> bool {
        self.parts.iter().all(|part| part.curves.is_empty() && part.brep.is_none())
    }

    /// A representation's units. Damaged ones cost a warning, not the geometry.
    fn context(&mut self, representation: Entity<'_>) -> Result<UnitContext, ReadError> {
        self.contexts.of(representation).or_else(|fault| {
            fault.settle("unit", representation.place(), self.walk.geometry.report).map(|()| UnitContext::UNITLESS)
        })
    }

    fn new_part(&mut self, place: Place, context: UnitContext) -> usize {
        self.parts.push(Component::new(place));
        self.sources.push(ComponentSource { representations: Vec::new(), context, is_placed: false });
        self.parts.len() - 1
    }

    fn give(&mut self, part: usize, representation: Entity<'a>) {
        self.sources[part].representations.push(representation);
        self.of_representation.entry(representation.index()).or_insert(part);
    }

    fn add_products(&mut self) -> Result<(), ReadError> {
        for &(product, representation) in &self.products.shapes {
            if !self.of_product.contains_key(&product.index()) {
                let context = self.context(representation)?;
                let part = self.new_part(product.place(), context);
                self.parts[part].look.layer = products::name(product);
                self.of_product.insert(product.index(), part);
            }
            self.give(self.of_product[&product.index()], representation);
        }
        // Products may share a body, but none takes in the whole shape of another.
        let wholes: HashSet<usize> = self.of_representation.keys().copied().collect();
        for part in 0..self.parts.len() {
            self.spread(part, |_, representation| !wholes.contains(&representation.index()))?;
        }
        for &(product, representation) in &self.products.aspects {
            if let Some(&part) = self.of_product.get(&product.index())
                && !self.of_representation.contains_key(&representation.index())
            {
                self.give(part, representation);
            }
        }
        (0..self.parts.len()).try_for_each(|part| self.spread(part, Self::is_unowned))
    }

    fn is_unowned(&self, representation: Entity<'_>) -> bool {
        !self.of_representation.contains_key(&representation.index())
    }

    /// Gives a part the representations that plain relationships join to its own, as far as `may_enter` allows.
    fn spread(&mut self, part: usize, may_enter: impl Fn(&Self, Entity<'_>) -> bool) -> Result<(), ReadError> {
        let mut seen: HashSet<usize> = self.sources[part].representations.iter().map(|own| own.index()).collect();
        let mut next = 0;
        while let Some(&representation) = self.sources[part].representations.get(next) {
            next += 1;
            for &neighbour in self.products.neighbours.get(&representation.index()).into_iter().flatten() {
                let spent = self.walk.geometry.curves.budget.spend(1);
                self.settle(spent, neighbour)?;
                if may_enter(self, neighbour) && seen.insert(neighbour.index()) {
                    self.give(part, neighbour);
                }
            }
        }
        Ok(())
    }

    /// The part that holds a representation, made now if it belongs to no product.
    fn part_of(&mut self, representation: Entity<'a>) -> Result<usize, ReadError> {
        if let Some(&part) = self.of_representation.get(&representation.index()) {
            return Ok(part);
        }
        let context = self.context(representation)?;
        let part = self.new_part(representation.place(), context);
        self.give(part, representation);
        self.spread(part, Self::is_unowned).map(|()| part)
    }

    /// Gives their curves to the parts that lack them, and to those that their mapped items lead to.
    fn fill(&mut self) -> Result<(), ReadError> {
        while self.filled < self.parts.len() {
            for representation in std::mem::take(&mut self.sources[self.filled].representations) {
                let index = representation.index();
                if !self.split_off.contains(&index) || self.of_representation[&index] == self.filled {
                    let outcome = self.fill_from(self.filled, representation);
                    self.settle(outcome, representation)?;
                }
            }
            self.walk.finish_part(&mut self.parts[self.filled]);
            self.filled += 1;
        }
        Ok(())
    }

    fn fill_from(&mut self, part: usize, representation: Entity<'a>) -> Result<(), Fault> {
        self.walk.geometry.curves.budget.spend(representation.size())?;
        let [_, items, _] = representation.attributes("REPRESENTATION", 0)?;
        let context = self.context(representation).map_err(Fault::Fatal)?;
        let units = &mut self.sources[part].context;
        units.length = units.length.or(context.length);
        let scale = context.scale_to(*units);
        self.walk.geometry.curves.angle = context.angle;
        for item in items.list()? {
            match item.entity() {
                Ok(item) => {
                    for mapped in self
                        .walk
                        .gather((item, Some(representation)), scale, &mut self.parts[part])
                        .map_err(Fault::Fatal)?
                    {
                        let outcome = self.place_mapped(mapped, part, representation);
                        self.settle(outcome, mapped).map_err(Fault::Fatal)?;
                    }
                }
                Err(fault) => self.walk.geometry.report.skip_invalid("reference", &fault),
            }
        }
        Ok(())
    }

    /// For files that leave the product structure out.
    fn add_bare_representations(&mut self) -> Result<(), ReadError> {
        for &representation in &self.products.representations {
            self.part_of(representation)?;
        }
        self.fill()
    }

    /// For files that hold geometry and nothing else: whatever nothing refers to.
    fn add_loose_items(&mut self, file: &'a Exchange) -> Result<(), ReadError> {
        let used: HashSet<usize> = file.entities().flat_map(Entity::references).map(Entity::index).collect();
        let part = self.new_part(Place::File, UnitContext::UNITLESS);
        for item in file.entities().filter(|&item| !used.contains(&item.index()) && ItemRole::of(item).is_some()) {
            self.walk.gather((item, None), 1.0, &mut self.parts[part])?;
        }
        self.walk.finish_part(&mut self.parts[part]);
        Ok(())
    }

    fn into_scene(self, colors: &OccurrenceColors) -> Result<Scene, ReadError> {
        let is_drawn = |part: &Component| !part.curves.is_empty() || part.brep.is_some() || !part.children.is_empty();
        let tops = || {
            (self.sources.iter().enumerate()).filter(|(part, source)| !source.is_placed && is_drawn(&self.parts[*part]))
        };
        let length = tops().map(|(_, source)| source).chain(&self.sources).find_map(|source| source.context.length);
        let units = length.map(|length| scene_units(length, self.walk.geometry.report).0);
        let scene_context = UnitContext { length: units.map(|units| units.millimeters()), ..UnitContext::UNITLESS };
        let root = |(part, source): (usize, &ComponentSource<'_>)| Occurrence {
            part,
            parent_from_part: scaling(source.context.scale_to(scene_context)),
            key: None,
        };
        let roots: Vec<_> = tops().map(root).collect();
        Ok(Scene { units, ..assemble(self.parts, &roots, colors)? })
    }
}

fn scaling(factor: f64) -> DAffine3 {
    DAffine3::from_scale(DVec3::splat(factor))
}
