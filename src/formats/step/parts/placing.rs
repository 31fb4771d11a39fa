//! Where one part lies in another: by a relationship with a transformation, or by a mapped item (ISO 10303-43).

use glam::DAffine3;

use super::{ProductTree, scaling};
use crate::formats::ReadError;
use crate::formats::cad::{Fault, Occurrence};
use crate::formats::step::placement::frame;
use crate::formats::step::products::{self, Relationship};
use crate::formats::step::syntax::Entity;

impl<'a> ProductTree<'a> {
    pub(super) fn add_placements(&mut self) -> Result<(), ReadError> {
        for &relationship in &self.products.placements {
            let usage = self.products.usage_of.get(&relationship.entity.index());
            let product_part = |product: Entity<'_>| self.of_product.get(&product.index()).copied();
            let used = usage.and_then(|usage| product_part(usage.component).zip(product_part(usage.assembly)));
            let [mut inner, mut outer] = relationship.sides;
            let (first, second) = (self.part_of(inner)?, self.part_of(outer)?);
            // The component should come first. Some writers put it second, which only the usage gives away.
            let swapped = used.is_some_and(|(child, parent)| {
                first == parent && second != parent || second == child && first != child
            });
            let (child, parent) = match used {
                Some(parts) if relationship.sides.iter().all(|side| !self.is_nameless(*side)) => parts,
                _ if swapped => (second, first),
                _ => (first, second),
            };
            if swapped {
                (inner, outer) = (outer, inner);
            }
            let child = self.take_component((child, inner), (parent, outer))?;
            let outcome = self
                .frames(relationship, swapped)
                .and_then(|frames| self.place(relationship.entity, (child, inner), (parent, outer), frames));
            self.settle(outcome, relationship.entity)?;
        }
        Ok(())
    }

    /// Marks the part that is about to be placed, so that it is left out if its placement is damaged, and not drawn in
    /// the wrong place. A body that its own product places becomes a part of its own.
    fn take_component(
        &mut self,
        (mut child, inner): (usize, Entity<'a>),
        (parent, outer): (usize, Entity<'_>),
    ) -> Result<usize, ReadError> {
        if child == parent && inner.index() != outer.index() && self.split_off.insert(inner.index()) {
            let context = self.context(inner)?;
            child = self.new_part(inner.place(), context);
            self.of_representation.remove(&inner.index());
            self.give(child, inner);
        }
        self.sources[child].is_placed = true;
        Ok(child)
    }

    /// Whether a representation belongs to no product.
    fn is_nameless(&self, representation: Entity<'_>) -> bool {
        self.of_representation.get(&representation.index()).is_none_or(|&part| part >= self.of_product.len())
    }

    /// The frame in the component and the frame in the assembly that a relationship lays on each other.
    fn frames(
        &mut self,
        Relationship { entity, sides }: Relationship<'a>,
        swapped: bool,
    ) -> Result<[DAffine3; 2], Fault> {
        if !products::has_transformation(entity) {
            return Ok([DAffine3::IDENTITY; 2]);
        }
        let operator = entity.attributes::<1>("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4)?[0].entity()?;
        let mut frames = if operator.is("ITEM_DEFINED_TRANSFORMATION") {
            let [first, second] = operator.attributes("ITEM_DEFINED_TRANSFORMATION", 2)?;
            let (first, second) = (first.entity()?, second.entity()?);
            // Each item should lie in the representation on its own side, but some writers cross them.
            let straight = self.lists(sides[0], first) || self.lists(sides[1], second);
            let crossed = !straight && (self.lists(sides[0], second) || self.lists(sides[1], first));
            if crossed { [frame(second)?, frame(first)?] } else { [frame(first)?, frame(second)?] }
        } else {
            [DAffine3::IDENTITY, frame(operator)?]
        };
        if swapped {
            frames.reverse();
        }
        Ok(frames)
    }

    fn lists(&mut self, representation: Entity<'_>, item: Entity<'_>) -> bool {
        let index = representation.index();
        if self.listed.insert((index, index)) {
            self.listed.extend(representation.references().map(|item| (index, item.index())));
        }
        self.listed.contains(&(index, item.index()))
    }

    /// Places one part in another, so that the frames, each in its own representation's unit, lie on each other.
    fn place(
        &mut self,
        placement: Entity<'_>,
        (child, inner): (usize, Entity<'_>),
        (parent, outer): (usize, Entity<'_>),
        [mut in_child, mut in_parent]: [DAffine3; 2],
    ) -> Result<(), Fault> {
        let (child_units, parent_units) = (self.sources[child].context, self.sources[parent].context);
        in_child.translation *= self.context(inner).map_err(Fault::Fatal)?.scale_to(child_units);
        in_parent.translation *= self.context(outer).map_err(Fault::Fatal)?.scale_to(parent_units);
        let parent_from_part = in_parent * scaling(child_units.scale_to(parent_units)) * in_child.inverse();
        let key = Some(self.products.occurrence_key(placement));
        self.parts[parent].children.push(Occurrence { part: child, parent_from_part, key });
        Ok(())
    }

    pub(super) fn place_mapped(&mut self, item: Entity<'a>, parent: usize, outer: Entity<'a>) -> Result<(), Fault> {
        let [map, target] = item.attributes("MAPPED_ITEM", 1)?;
        let [origin, inner] = map.entity()?.attributes("REPRESENTATION_MAP", 0)?;
        let inner = inner.entity()?;
        let child = self.part_of(inner).map_err(Fault::Fatal)?;
        let child = self.take_component((child, inner), (parent, outer)).map_err(Fault::Fatal)?;
        self.place(item, (child, inner), (parent, outer), [frame(origin.entity()?)?, frame(target.entity()?)?])
    }

    /// A component that nothing places shares its assembly's origin.
    pub(super) fn add_unplaced_components(&mut self) {
        let placed: Vec<bool> = self.sources.iter().map(|source| source.is_placed).collect();
        for usage in &self.products.usages {
            let [child, parent] =
                [usage.component, usage.assembly].map(|product| self.of_product.get(&product.index()));
            if let (Some(&child), Some(&parent)) = (child, parent)
                && !placed[child]
            {
                let scale = self.sources[child].context.scale_to(self.sources[parent].context);
                self.parts[parent].children.push(Occurrence {
                    part: child,
                    parent_from_part: scaling(scale),
                    key: Some(usage.entity.index()),
                });
                self.sources[child].is_placed = true;
                self.walk
                    .geometry
                    .report
                    .warn(&usage.entity.error("the component has no placement, so it is at the origin"));
            }
        }
    }
}
