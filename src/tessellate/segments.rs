//! Loose Bézier segments to lines by any method, with the parameter of each vertex.

use std::ops::Range;

use fearless_simd::Level;

use super::adaptive::{Chains, Spacing, TooManyLines};
use super::subdivide::Subdivider;
use super::{Budget, FlattenError, FlattenOptions, Method};
use crate::limits::MAX_VERTICES;
use crate::scene::Polyline;
use crate::spline::BezierSegment;

/// Segments are added, solved together so that they fill the lanes, and read back by what [`add`](Self::add) returned.
pub(crate) struct SegmentFlattener {
    options: FlattenOptions,
    chains: Chains,
    subdivider: Subdivider,
    /// Those of the methods that take each segment at once.
    polylines: Vec<Polyline>,
    subdivided_lines: usize,
}

impl SegmentFlattener {
    pub fn new(options: FlattenOptions) -> Self {
        let (subdivider, polylines) = Default::default();
        Self { options, chains: Chains::new(Level::new()), subdivider, polylines, subdivided_lines: 0 }
    }

    pub fn add(&mut self, segment: BezierSegment<'_>, budget: Budget) -> Result<Range<usize>, FlattenError> {
        let (segment, options) = (std::iter::once(segment), &self.options);
        if options.method == Method::Adaptive {
            let first = self.chains.count();
            self.chains.add(segment, budget, Spacing::Even).map_err(|TooManyLines| options.too_many_vertices())?;
            return Ok(first..self.chains.count());
        }
        self.subdivided_lines += self.subdivider.plan(segment.clone(), budget, options)?;
        if self.subdivided_lines > MAX_VERTICES {
            return Err(options.too_many_vertices());
        }
        let first = self.polylines.len();
        self.subdivider.flatten(0, segment, budget, options, &mut self.polylines)?;
        Ok(first..self.polylines.len())
    }

    /// A number of lines that is sure to flatten everything added.
    pub fn sure_lines(&self) -> usize {
        self.chains.sure_lines() + self.subdivided_lines
    }

    pub fn solve(&mut self) {
        self.chains.solve();
    }

    /// Appends the end of each line of a solved segment.
    pub fn extend(&self, segment: Range<usize>, run: &mut Polyline) {
        if self.options.method == Method::Adaptive {
            return self.chains.extend(segment, run);
        }
        for Polyline { parameters, points, .. } in &self.polylines[segment] {
            run.parameters.extend_from_slice(&parameters[1..]);
            run.points.extend_from_slice(&points[1..]);
        }
    }
}
