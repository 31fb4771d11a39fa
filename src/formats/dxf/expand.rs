//! Chooses the space that holds the drawing, and expands its block references into curves.

use super::census::{Census, Fills};
use super::details;
use super::drawing::{Block, BlockEntity, DxfDrawing, Insert, MODEL_SPACE, Paint};
use super::painter::{Painter, Parent};
use crate::formats::{ReadError, Report};
use crate::scene::{FillRule, Group, Region, Role, Scene, Units};
use crate::spline::BSpline;

pub(super) fn expand(mut drawing: DxfDrawing, report: &mut Report) -> Result<Scene, ReadError> {
    let chosen = choose(&drawing)?;
    let (space, fills) = match chosen {
        Some(chosen) => chosen,
        None => (first_with_details(&mut drawing)?, Fills::Outlined),
    };
    details::build(&mut drawing, space);
    let mut census = Census::new(&drawing, fills);
    // What is skipped in model space is reported even where a sheet is read.
    census.count(MODEL_SPACE)?;
    census.count(space)?;
    census.report(space, report);
    let counts = census.curves_by_block();
    if space != MODEL_SPACE {
        report.note("its model space has no curves, so a sheet of paper space is read");
        // The header gives the model's units, and paper is only ever measured in these two.
        drawing.units = drawing.units.filter(|units| matches!(units, Units::Millimeters | Units::Inches));
    }

    let entities = std::mem::take(&mut drawing.blocks[space].entities);
    let painter = Painter::new(&drawing.tables, counts[space]);
    let mut expansion = Expansion { blocks: &drawing.blocks, fills, counts, painter, report };
    let top = Parent::default();
    for entity in entities {
        match entity {
            BlockEntity::Curve(spline, own) => expansion.painter.line(spline, own, &top),
            other => expansion.place(&other, &top),
        }
    }
    Ok(Scene { units: drawing.units, ..expansion.painter.finish(expansion.report) })
}

fn spaces(drawing: &DxfDrawing) -> Vec<usize> {
    (0..drawing.blocks.len()).filter(|&block| block == MODEL_SPACE || drawing.blocks[block].sheet.is_some()).collect()
}

/// Model space if it has curves or fills, and else the first such sheet. Fills are outlined only in a space that has
/// no curves: beside curves, their outlines mostly repeat those.
fn choose(drawing: &DxfDrawing) -> Result<Option<(usize, Fills)>, ReadError> {
    let mut censuses = [Fills::Skipped, Fills::Outlined].map(|fills| Census::new(drawing, fills));
    for space in spaces(drawing) {
        for census in &mut censuses {
            if census.count(space)? > 0 {
                return Ok(Some((space, census.fills)));
            }
        }
    }
    Ok(None)
}

/// For a drawing of nothing but text or dimensions.
fn first_with_details(drawing: &mut DxfDrawing) -> Result<usize, ReadError> {
    if drawing.details.is_none() {
        return Ok(MODEL_SPACE);
    }
    let spaces = spaces(drawing);
    spaces.iter().for_each(|&space| details::build(drawing, space));
    let mut census = Census::new(drawing, Fills::Skipped);
    for space in spaces {
        if census.count(space)? > 0 {
            return Ok(space);
        }
    }
    Ok(MODEL_SPACE)
}

struct Expansion<'d> {
    blocks: &'d [Block],
    fills: Fills,
    /// For each block, how many curves it gives.
    counts: Vec<usize>,
    painter: Painter<'d>,
    report: &'d mut Report,
}

impl Expansion<'_> {
    fn place(&mut self, entity: &BlockEntity, parent: &Parent) {
        match entity {
            BlockEntity::Curve(spline, own) => {
                if let Some(spline) = self.placed(spline, parent) {
                    self.painter.line(spline, *own, parent);
                }
            }
            BlockEntity::Fill(fill) => {
                let outlines = self.fills.curves(fill).iter().filter_map(|curve| self.placed(curve, parent)).collect();
                let paint = if fill.is_solid { Paint::Area(FillRule::EvenOdd) } else { Paint::Hairline };
                self.painter.figure(outlines, &paint, Role::Geometry, fill.properties, parent);
            }
            BlockEntity::Figure(figure) => {
                let curves = figure.curves.iter().filter_map(|curve| self.placed(curve, parent)).collect();
                self.painter.figure(curves, &figure.paint, figure.role, figure.properties, parent);
            }
            BlockEntity::Insert(insert) => self.insert(insert, parent),
            BlockEntity::Detail(_) => {}
        }
    }

    fn placed(&mut self, curve: &BSpline, parent: &Parent) -> Option<BSpline> {
        let Some((world_from_block, place)) = &parent.placement else { return Some(curve.clone()) };
        let fault = |cause| ReadError::new(*place, format_args!("INSERT: {cause}"));
        let placed = curve.transformed(world_from_block);
        placed.map_err(|cause| self.report.skip_invalid("curve in a block", &fault(cause))).ok()
    }

    fn insert(&mut self, insert: &Insert, parent: &Parent) {
        if self.counts[insert.block] == 0 {
            return;
        }
        let (block, mut inner) = (&self.blocks[insert.block], self.painter.enter(insert, parent));
        for parent_from_block in insert.array.placements(block.base) {
            inner.placement = Some((parent.world_from_block() * parent_from_block, insert.place));
            if let Some(boundary) = insert.clip.as_ref().and_then(|clip| self.placed(clip, &inner)) {
                match Group::new(parent.group.clone(), 1.0, Some(vec![Region::new(vec![boundary], FillRule::EvenOdd)]))
                {
                    Ok(group) => inner.group = Some(group),
                    Err(cause) => {
                        self.report.skip_invalid("clip", &ReadError::new(insert.place, format_args!("INSERT: {cause}")))
                    }
                }
            }
            block.entities.iter().for_each(|entity| self.place(entity, &inner));
        }
    }
}
