//! Chooses the space that holds the drawing, and expands its block references into curves.

use glam::DAffine3;

use super::census::{Census, Fills};
use super::drawing::{Block, BlockEntity, DxfDrawing, Insert, MODEL_SPACE};
use super::layers::{Properties, Resolved, Tables};
use crate::formats::layer_facts::LayerFacts;
use crate::formats::{ReadError, Report};
use crate::scene::{Curve, Scene, Units};
use crate::spline::BSpline;

pub(super) fn expand(mut drawing: DxfDrawing, report: &mut Report) -> Result<Scene, ReadError> {
    let (space, census) = choose(&drawing)?;
    census.report(space, report);
    let (fills, counts) = (census.fills, census.curves_by_block());
    if space != MODEL_SPACE {
        report.note("its model space has no curves, so a sheet of paper space is read");
        // The header gives the model's units, and paper is only ever measured in these two.
        drawing.units = drawing.units.filter(|units| matches!(units, Units::Millimeters | Units::Inches));
    }

    let entities = std::mem::take(&mut drawing.blocks[space].entities);
    let (tables, blocks) = (&drawing.tables, &drawing.blocks[..]);
    let (uses, curves) = (vec![LayerUse::default(); tables.layers.len()], Vec::with_capacity(counts[space]));
    let mut expansion = Expansion { tables, blocks, fills, counts, uses, curves, report };
    for entity in entities {
        match entity {
            BlockEntity::Curve(spline, own) => expansion.push(spline, own, Resolved::default(), true),
            BlockEntity::Fill(fill) => {
                for outline in fills.curves(&fill) {
                    expansion.push(outline.clone(), fill.properties, Resolved::default(), false);
                }
            }
            BlockEntity::Insert(insert) => expansion.insert(&insert, &DAffine3::IDENTITY, Resolved::default()),
        }
    }
    expansion.report_layers();
    Ok(Scene { units: drawing.units, ..Scene::new(expansion.curves) })
}

/// Model space if anything in it can be read, and else the first such sheet. Fills are outlined only in a space that
/// has no curves: beside curves, their outlines mostly repeat those.
fn choose<'d>(drawing: &'d DxfDrawing) -> Result<(usize, Census<'d>), ReadError> {
    let (mut of_curves, mut of_fills) = (Census::new(drawing, Fills::Skipped), Census::new(drawing, Fills::Outlined));
    for space in
        (0..drawing.blocks.len()).filter(|&block| block == MODEL_SPACE || drawing.blocks[block].sheet.is_some())
    {
        if of_curves.count(space)? > 0 {
            return Ok((space, of_curves));
        }
        if of_fills.count(space)? > 0 {
            return Ok((space, of_fills));
        }
    }
    Ok((MODEL_SPACE, of_fills))
}

/// What has been read from one layer.
#[derive(Clone, Copy, Default)]
struct LayerUse {
    is_used: bool,
    dashed_curves: usize,
}

struct Expansion<'d> {
    tables: &'d Tables<'d>,
    blocks: &'d [Block],
    fills: Fills,
    /// For each block, how many curves it gives.
    counts: Vec<usize>,
    uses: Vec<LayerUse>,
    curves: Vec<Curve>,
    report: &'d mut Report,
}

impl Expansion<'_> {
    /// A curve that `is_stroked` has a line type, and the outline of a fill has none.
    fn push(&mut self, spline: BSpline, own: Properties, parent: Resolved, is_stroked: bool) {
        let Resolved { layer, color, line_type } = self.tables.resolve(own, parent);
        let mut curve = Curve::from(spline);
        (curve.layer, curve.style.color) = (Some(self.tables.layers[layer].name.clone()), color);
        self.uses[layer].is_used = true;
        self.uses[layer].dashed_curves += usize::from(is_stroked && self.tables.line_types[line_type].has_gaps);
        self.curves.push(curve);
    }

    fn insert(&mut self, insert: &Insert, world_from_parent: &DAffine3, parent: Resolved) {
        if self.counts[insert.block] == 0 {
            return;
        }
        let (block, resolved) = (&self.blocks[insert.block], self.tables.resolve(insert.properties, parent));
        self.uses[resolved.layer].is_used |= self.tables.layers[resolved.layer].is_frozen;
        for parent_from_block in insert.array.placements(block.base) {
            let world_from_block = *world_from_parent * parent_from_block;
            for entity in &block.entities {
                let (curves, own, is_stroked) = match entity {
                    BlockEntity::Curve(spline, own) => (std::slice::from_ref(spline), *own, true),
                    BlockEntity::Fill(fill) => (self.fills.curves(fill), fill.properties, false),
                    BlockEntity::Insert(inner) => {
                        self.insert(inner, &world_from_block, resolved);
                        continue;
                    }
                };
                for curve in curves {
                    match curve.transformed(&world_from_block) {
                        Ok(placed) => self.push(placed, own, resolved, is_stroked),
                        Err(cause) => {
                            let fault = ReadError::new(insert.place, format_args!("INSERT: {cause}"));
                            self.report.skip_invalid("curve in a block", &fault);
                        }
                    }
                }
            }
        }
    }

    fn report_layers(&mut self) {
        let used = self.tables.layers.iter().zip(&self.uses).filter(|(_, uses)| uses.is_used);
        let facts = used.map(|(layer, uses)| LayerFacts {
            name: layer.name.clone(),
            is_hidden: layer.is_off || layer.is_frozen,
            is_unplotted: layer.is_unplotted,
            dashed_curves: uses.dashed_curves,
        });
        self.report.describe_layers(facts.collect());
    }
}
