//! `HATCH`, `MPOLYGON`, `SOLID` and `TRACE`, as they are painted.

use glam::{DAffine3, DVec2};

use super::pattern::{self, Polygons};
use super::{Builder, Built, gradient};
use crate::formats::ReadError;
use crate::formats::dxf::drawing::Paint;
use crate::formats::dxf::fill;
use crate::formats::dxf::flags::boundary::{EXTERNAL, OUTERMOST};
use crate::formats::dxf::layers::{Properties, StatedColor};
use crate::formats::dxf::placement::placed;
use crate::formats::dxf::record::Record;
use crate::scene::{FillRule, Role};
use crate::spline::{BSpline, Bounds};

const SOLID: Paint = Paint::Area(FillRule::EvenOdd);

impl Builder<'_, '_> {
    pub(super) fn solid(&mut self, record: &Record, own: Properties) -> Built {
        self.figure(fill::boundary(record)?, SOLID, Role::SolidHatch, own);
        Ok(())
    }

    pub(super) fn hatch(&mut self, record: &Record, own: Properties) -> Built {
        // The groups of the pattern and the gradient, whose codes the loops use too.
        let paint = record.split_at(|pair| pair.code == 91).1.split_at(|pair| matches!(pair.code, 75 | 76 | 98)).1;
        let (loops, mut map) = (self.loops(record, paint.integer(75)?.unwrap_or(0))?, fill::world_from_plane(record)?);
        let mut fill_properties = own;
        if record.kind == "MPOLYGON" {
            map *= DAffine3::from_translation(paint.vector(11)?);
            let (index, bits) = (paint.split_at(|pair| pair.code == 450).0.integer(63)?, paint.integer(421)?);
            fill_properties = index.map_or(own, |_| own.part(StatedColor::from_groups(index, bits)));
        }
        let outlines = placed(&loops, &map, record)?;
        let border = (record.kind == "MPOLYGON").then(|| outlines.clone());
        if fill::is_solid(record) {
            let shading = gradient::read(&paint, &loops)?.map(|shading| shading.transformed(&map));
            self.figure(outlines, shading.map_or(SOLID, Paint::Shaded), Role::SolidHatch, fill_properties);
        } else {
            if let Ok(Some(bits)) = record.extended(b"HATCHBACKGROUNDCOLOR").integer(1071)
                && matches!(bits >> 24 & 0xff, 0xc2 | 0xc3)
            {
                self.figure(outlines.clone(), SOLID, Role::Decoration, own.part(StatedColor::from_packed(bits)));
            }
            match pattern::lines(&paint, &loops, &mut self.budget.hatch_steps) {
                Ok(lines) => {
                    self.figure(placed(&lines, &map, record)?, Paint::Hairline, Role::Pattern, fill_properties)
                }
                Err(fault) => {
                    self.warn(record, format_args!("{}, so it is drawn as a tint", fault.cause));
                    self.figure(outlines, Paint::Tint, Role::Decoration, fill_properties);
                }
            }
        }
        if let Some(border) = border {
            self.figure(border, Paint::Line, Role::Decoration, own);
        }
        Ok(())
    }

    /// The loops that count in an island `style`: all for 0, the outer ones and their holes for 1, and only the outer
    /// ones for 2. A loop's flags say which it is. Many programs set none, and then the loops around it are counted.
    fn loops(&mut self, record: &Record, style: i64) -> Result<Vec<BSpline>, ReadError> {
        let (mut loops, mut kinds, mut first_fault) = (Vec::new(), Vec::new(), None);
        for path in fill::paths(record) {
            match fill::closed_loop(&path) {
                Ok(outline) => {
                    loops.push(outline);
                    kinds.push(path.integer(92)?.unwrap_or(0));
                }
                Err(fault) => _ = first_fault.get_or_insert(fault),
            }
        }
        if loops.is_empty() {
            return Err(first_fault.unwrap_or_else(|| record.fault("it has no boundary")));
        } else if let Some(fault) = first_fault {
            self.warn(record, format_args!("a loop is left out: {}", fault.cause));
        }
        let (deepest, kept) = match style {
            1 => (1, EXTERNAL | OUTERMOST),
            2 => (0, EXTERNAL),
            _ => return Ok(loops),
        };
        let steps = &mut self.budget.hatch_steps;
        let is_in_doubt = loops.len() > deepest + 1 && kinds.iter().any(|kind| kind & kept == 0);
        let Some(Ok(polygons)) = is_in_doubt.then(|| Polygons::new(&loops, record, steps)) else { return Ok(loops) };
        let boxes: Vec<_> =
            polygons.loops.iter().map(|points| Bounds::of(points.iter().map(|point| point.extend(0.0)))).collect();
        let mut depth = |inner: usize| {
            pattern::spend(steps, boxes.len() as f64, record)?;
            let (own, points) = (boxes[inner], &polygons.loops[inner]);
            let mut depth = 0;
            for (outer, around) in boxes.iter().enumerate() {
                if own != *around && own.zip(*around).is_some_and(|(own, around)| around.union(own) == around) {
                    pattern::spend(steps, polygons.loops[outer].len() as f64, record)?;
                    depth += usize::from(encloses(&polygons.loops[outer], points[0].midpoint(points[1])));
                }
            }
            Ok::<_, ReadError>(depth)
        };
        let mut counts = |index: usize| Ok(kinds[index] & kept != 0 || depth(index)? <= deepest);
        match (0..loops.len()).map(&mut counts).collect::<Result<Vec<bool>, ReadError>>() {
            Ok(counts) => {
                Ok(loops.into_iter().zip(counts).filter_map(|(outline, counts)| counts.then_some(outline)).collect())
            }
            Err(fault) => {
                self.warn(record, format_args!("{}, so all its islands are kept", fault.cause));
                Ok(loops)
            }
        }
    }
}

/// Whether a ray from `point` along x crosses a closed polygon an odd number of times.
fn encloses(polygon: &[DVec2], point: DVec2) -> bool {
    let crosses = |[a, b]: &&[DVec2; 2]| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    polygon.array_windows().filter(crosses).count() % 2 == 1
}
