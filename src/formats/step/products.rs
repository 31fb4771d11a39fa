//! One pass over the file for what ties representations to products and to each other (ISO 10303-41, -43 and -44).

use std::collections::HashMap;

use super::syntax::{Entity, Exchange};
use crate::formats::{ReadError, Report, text};

/// An occurrence of one product definition in another.
#[derive(Clone, Copy)]
pub(super) struct AssemblyUsage<'a> {
    pub(super) entity: Entity<'a>,
    pub(super) assembly: Entity<'a>,
    pub(super) component: Entity<'a>,
}

/// Two representations, of which one is placed in the other.
#[derive(Clone, Copy)]
pub(super) struct Relationship<'a> {
    pub(super) entity: Entity<'a>,
    pub(super) sides: [Entity<'a>; 2],
}

/// The file's product structure.
#[derive(Default)]
pub(super) struct Products<'a> {
    /// Product definitions, each with a representation of its whole shape.
    pub(super) shapes: Vec<(Entity<'a>, Entity<'a>)>,
    /// Product definitions, each with a representation of some aspect of its shape.
    pub(super) aspects: Vec<(Entity<'a>, Entity<'a>)>,
    /// For each representation, the others that describe the same space.
    pub(super) neighbours: HashMap<usize, Vec<Entity<'a>>>,
    pub(super) placements: Vec<Relationship<'a>>,
    pub(super) usages: Vec<AssemblyUsage<'a>>,
    /// For a relationship, the usage that it places. Likewise for what ties the two, and for a usage's own shape.
    pub(super) usage_of: HashMap<usize, AssemblyUsage<'a>>,
    /// Every representation of a shape, of a product or not.
    pub(super) representations: Vec<Entity<'a>>,
    pub(super) edges: Vec<Entity<'a>>,
}

impl<'a> Products<'a> {
    pub(super) fn find(file: &'a Exchange, report: &mut Report) -> Self {
        let mut products = Self::default();
        let mut relationships = Vec::new();
        for entity in file.entities() {
            if let Err(fault) = products.add(entity, &mut relationships, report) {
                report.skip_invalid(&entity.type_name(), &fault);
            }
        }
        for relationship @ Relationship { entity, sides: [first, second] } in relationships {
            if has_transformation(entity) || products.usage_of.contains_key(&entity.index()) {
                products.placements.push(relationship);
            } else if is_shape(first) && is_shape(second) {
                products.neighbours.entry(first.index()).or_default().push(second);
                products.neighbours.entry(second.index()).or_default().push(first);
            }
        }
        products
    }

    /// One number for an occurrence, whichever of its entities names it.
    pub(super) fn occurrence_key(&self, entity: Entity<'_>) -> usize {
        self.usage_of.get(&entity.index()).map_or(entity.index(), |usage| usage.entity.index())
    }

    fn add(
        &mut self,
        entity: Entity<'a>,
        relationships: &mut Vec<Relationship<'a>>,
        report: &mut Report,
    ) -> Result<(), ReadError> {
        for name in entity.types() {
            match name {
                b"EDGE_CURVE" => self.edges.push(entity),
                b"SHAPE_DEFINITION_REPRESENTATION" => self.add_shape(entity)?,
                b"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    let [relationship, shape] = entity.attributes("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0)?;
                    if let Some(usage) = usage(subject(shape.entity()?)?)? {
                        self.usage_of.extend([relationship.entity()?, entity].map(|own| (own.index(), usage)));
                    }
                }
                b"NEXT_ASSEMBLY_USAGE_OCCURRENCE" => self.usages.extend(usage(entity)?),
                b"REPRESENTATION_RELATIONSHIP"
                | b"SHAPE_REPRESENTATION_RELATIONSHIP"
                | b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => {
                    let [_, _, first, second] = entity.attributes("REPRESENTATION_RELATIONSHIP", 0)?;
                    let sides = [first.entity()?, second.entity()?];
                    // Drawings and annotations are tied to a shape in the same way, but are no part of it.
                    if !sides.iter().any(|side| side.is("DRAUGHTING_MODEL")) {
                        relationships.push(Relationship { entity, sides });
                    }
                }
                b"CONSTRUCTIVE_GEOMETRY_REPRESENTATION" => report.skip("set of construction geometry", 1),
                b"DOCUMENT_FILE" => report.skip("reference to another file", 1),
                _ if name.ends_with(b"OCCURRENCE") && name.windows(10).any(|part| part == b"ANNOTATION") => {
                    report.skip("annotation", 1);
                }
                _ if names_shape(name) => self.representations.push(entity),
                _ => continue,
            }
            break;
        }
        Ok(())
    }

    fn add_shape(&mut self, link: Entity<'a>) -> Result<(), ReadError> {
        let [property, representation] = link.attributes("PROPERTY_DEFINITION_REPRESENTATION", 0)?;
        let (property, representation) = (property.entity()?, representation.entity()?);
        if !is_shape(representation) || !(property.is("PRODUCT_DEFINITION_SHAPE") || property.is("PROPERTY_DEFINITION"))
        {
            return Ok(());
        }
        let described = subject(property)?;
        if let Some(usage) = usage(described)? {
            self.aspects.push((usage.assembly, representation));
            self.usage_of.insert(representation.index(), usage);
        } else if described.is("SHAPE_ASPECT") {
            let [shape] = described.attributes("SHAPE_ASPECT", 2)?;
            self.aspects.push((subject(shape.entity()?)?, representation));
        } else if property.is("PRODUCT_DEFINITION_SHAPE") {
            self.shapes.push((described, representation));
        }
        Ok(())
    }
}

pub(super) fn has_transformation(relationship: Entity<'_>) -> bool {
    relationship.is("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")
}

fn names_shape(name: &[u8]) -> bool {
    name.ends_with(b"SHAPE_REPRESENTATION") && name != b"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
        || name.ends_with(b"WIREFRAME_REPRESENTATION")
}

pub(super) fn is_shape(representation: Entity<'_>) -> bool {
    representation.types().any(names_shape)
}

/// What a property describes.
fn subject(property: Entity<'_>) -> Result<Entity<'_>, ReadError> {
    property.attributes::<1>("PROPERTY_DEFINITION", 2)?[0].entity()
}

fn usage(entity: Entity<'_>) -> Result<Option<AssemblyUsage<'_>>, ReadError> {
    if !entity.types().any(|name| name.ends_with(b"USAGE_OCCURRENCE") || name.ends_with(b"COMPONENT_USAGE")) {
        return Ok(None);
    }
    let [assembly, component] = entity.attributes("PRODUCT_DEFINITION_RELATIONSHIP", 3)?;
    Ok(Some(AssemblyUsage { entity, assembly: assembly.entity()?, component: component.entity()? }))
}

/// The name of a definition's product, or else its part number.
pub(super) fn name(definition: Entity<'_>) -> Option<String> {
    let [formation] = definition.attributes("PRODUCT_DEFINITION", 2).ok()?;
    let [product] = formation.target()?.attributes("PRODUCT_DEFINITION_FORMATION", 2).ok()?;
    let [id, name] = product.target()?.attributes("PRODUCT", 0).ok()?;
    text::name(&name.text()).or_else(|| text::name(&id.text()))
}
