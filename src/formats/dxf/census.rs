//! What a space expands to, counted before anything is built.

use super::drawing::{Block, BlockEntity, Definition, DxfDrawing, FillEntity, Insert, MODEL_SPACE};
use crate::formats::nesting::{Nesting, NestingFault};
use crate::formats::{ReadError, Report, text};
use crate::limits::{MAX_DXF_COPIES, MAX_EXPANDED_POINTS, MAX_NESTING};
use crate::spline::BSpline;

/// What becomes of hatches and other fills.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fills {
    Skipped,
    Outlined,
}

impl Fills {
    /// The curves that a fill gives.
    pub fn curves(self, fill: &FillEntity) -> &[BSpline] {
        fill.boundary.as_deref().ok().filter(|_| self == Self::Outlined).unwrap_or_default()
    }
}

/// What one copy of a block expands to.
#[derive(Clone, Copy, Default)]
struct BlockSize {
    curves: usize,
    /// Entities of any kind, which all take time to place. Those of a space itself are not copies, and are not counted.
    copies: usize,
    /// The control points of those copies.
    points: usize,
}

pub(super) struct Census<'d> {
    blocks: &'d [Block],
    pub fills: Fills,
    /// What the longest layer name adds to a copy, which may be placed on any layer.
    name_points: usize,
    sizes: Nesting<usize, BlockSize>,
    /// The blocks that have been measured, each after all that it refers to.
    order: Vec<usize>,
}

impl<'d> Census<'d> {
    pub fn new(drawing: &'d DxfDrawing, fills: Fills) -> Self {
        let names = drawing.tables.layers.iter().map(|layer| text::points_for_name(&layer.name));
        let name_points = names.max().unwrap_or(0);
        Self { blocks: &drawing.blocks, fills, name_points, sizes: Nesting::default(), order: Vec::new() }
    }

    /// How many curves model space or a sheet expands to.
    pub fn count(&mut self, space: usize) -> Result<usize, ReadError> {
        // Nothing can refer to a space, so it is neither in a cycle nor nested.
        let known = self.sizes.enter(space).ok().flatten();
        Ok(known.map_or_else(|| self.measure(space, false), Ok)?.curves)
    }

    /// For each block, how many curves one copy of it gives. One that was never reached gives none.
    pub fn curves_by_block(&self) -> Vec<usize> {
        (0..self.blocks.len()).map(|block| self.sizes.size(block).map_or(0, |size| size.curves)).collect()
    }

    fn measure(&mut self, block: usize, is_copy: bool) -> Result<BlockSize, ReadError> {
        let (own, mut size) = (usize::from(is_copy), BlockSize::default());
        for entity in &self.blocks[block].entities {
            let curves = match entity {
                BlockEntity::Curve(spline, _) => std::slice::from_ref(spline),
                BlockEntity::Fill(fill) => self.fills.curves(fill),
                BlockEntity::Figure(figure) => &figure.curves,
                BlockEntity::Detail(detail) => {
                    size.curves += usize::from(detail.is_fill && self.fills == Fills::Outlined);
                    continue;
                }
                BlockEntity::Insert(_) => &[],
            };
            size.curves += curves.len();
            size.copies += own * curves.len().max(1);
            size.points += own * curves.iter().map(|curve| curve.points().len() + self.name_points).sum::<usize>();
            if let BlockEntity::Insert(insert) = entity {
                self.add_copies(&mut size, insert)?;
            }
        }
        self.order.push(block);
        Ok(self.sizes.leave(size))
    }

    fn add_copies(&mut self, size: &mut BlockSize, insert: &Insert) -> Result<(), ReadError> {
        let name = &self.blocks[insert.block].name;
        let refuse = |cause: String| Err(ReadError::new(insert.place, format_args!("block {name:?} {cause}")));
        let inner = match self.sizes.enter(insert.block) {
            Ok(Some(known)) => known,
            Ok(None) => self.measure(insert.block, true)?,
            Err(NestingFault::Cycle) => return refuse("refers to itself, directly or through other blocks".to_owned()),
            Err(NestingFault::TooDeep) => return refuse(format!("is nested deeper than the limit of {MAX_NESTING}")),
        };
        if inner.curves == 0 {
            return Ok(());
        }
        let add = |total: usize, each: usize| total.saturating_add(each.saturating_mul(insert.array.len()));
        size.curves = add(size.curves, inner.curves);
        size.copies = add(size.copies, inner.copies);
        size.points = add(size.points, inner.points + insert.clip.as_ref().map_or(0, |clip| clip.points().len()));
        if size.copies > MAX_DXF_COPIES {
            return refuse(format!("expands the drawing past the limit of {MAX_DXF_COPIES} copied entities"));
        }
        if size.points > MAX_EXPANDED_POINTS {
            return refuse(format!("expands the drawing past the limit of {MAX_EXPANDED_POINTS} control points"));
        }
        Ok(())
    }

    /// Reports what is left out when `space` is read: of each block, once for every copy of it, and all of the other
    /// sheets. Model space is reported in any case, since a sheet is read only when nothing there can be.
    pub fn report(&self, space: usize, report: &mut Report) {
        let mut copies = vec![0_usize; self.blocks.len()];
        (copies[MODEL_SPACE], copies[space]) = (1, 1);
        for &index in self.order.iter().rev() {
            let (block, count) = (&self.blocks[index], copies[index]);
            if count == 0 {
                continue;
            }
            report.absorb(&block.report, count);
            for entity in &block.entities {
                match entity {
                    BlockEntity::Curve(..) | BlockEntity::Figure(_) => {}
                    BlockEntity::Detail(detail) => report.skip(detail.kind, count),
                    BlockEntity::Fill(fill) => self.report_fill(fill, count, report),
                    BlockEntity::Insert(insert) => {
                        copies[insert.block] =
                            copies[insert.block].saturating_add(count.saturating_mul(insert.array.len()));
                        self.report_insert(insert, count, report);
                    }
                }
            }
        }
        let place = if space == MODEL_SPACE { "in paper space" } else { "on another sheet" };
        let others = self.blocks.iter().enumerate().filter(|&(index, _)| index != space);
        for (kind, &count) in others.filter_map(|(_, block)| block.sheet.as_ref()).flatten() {
            report.skip(&format!("{kind} {place}"), count);
        }
    }

    fn report_fill(&self, fill: &FillEntity, count: usize, report: &mut Report) {
        match &fill.boundary {
            Err(fault) if self.fills == Fills::Outlined => {
                report.skip(&format!("invalid {}", fill.kind), count);
                report.warn(&ReadError::new(fault.place, format_args!("{}: {}", fill.kind, fault.cause)));
            }
            _ if self.fills.curves(fill).is_empty() => report.skip(fill.kind, count),
            _ => report.note("it has no curves but the outlines of its hatches and solid fills, so those are read"),
        }
    }

    fn report_insert(&self, insert: &Insert, count: usize, report: &mut Report) {
        let inner = &self.blocks[insert.block];
        match inner.definition {
            Definition::Missing => {
                report.skip(&format!("invalid {}", insert.kind), count);
                report.warn(&ReadError::new(
                    insert.place,
                    format_args!("{}: there is no block {:?}", insert.kind, inner.name),
                ));
            }
            Definition::External if inner.entities.is_empty() => report.skip("external reference", count),
            Definition::External | Definition::Here => {}
        }
    }
}
