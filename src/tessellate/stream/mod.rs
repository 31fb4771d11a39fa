//! Plain Bézier curves to points, in the caller's own types and memory.

mod block;
mod pass;
mod point;

use rayon::prelude::*;

use self::block::{BLOCK, Block};
pub use self::point::BezierPoint;
use super::{FlattenError, FlattenOptions};
use crate::limits::MAX_VERTICES;

/// With this many curves, every core takes a share.
const LEAST_SHARED: usize = 16_384;

/// The blocks that each core gets between two turns of the calling thread.
const BLOCKS_PER_THREAD: usize = 32;

/// Flattens lines and quadratic and cubic Bézier curves, eight or sixteen at a time.
///
/// A curve is an array of 2, 3 or 4 [`BezierPoint`]s: in the plane or in space, and in `f32` or `f64`. Both ends of each curve
/// are vertices, bit for bit. Keep the flattener from call to call: once it has seen input like the next, it allocates
/// nothing. From 16,384 curves in one call it uses rayon's threads, whose queue allocates now and then. The result is
/// the same on any number of threads.
///
/// # The promise
///
/// Between two consecutive points the curve stays within the tolerance of the line segment that joins them, and no line
/// is longer than the maximum length. The rounding of the points is taken out of both. A tolerance that points of their
/// type and size cannot hold is refused.
///
/// ```
/// use loftline::BezierFlattener;
///
/// let path = [
///     [[0.0, 0.0], [0.0, 55.0], [45.0, 100.0], [100.0, 100.0]],
///     [[100.0, 100.0], [155.0, 100.0], [200.0, 55.0], [200.0, 0.0f32]],
/// ];
/// let mut flattener = BezierFlattener::new(0.25)?;
/// let (mut points, mut starts) = (Vec::new(), Vec::new());
/// flattener.flatten_into(&path, &mut points, &mut starts)?;
/// assert_eq!((points[0], points[points.len() - 1], &starts[..]), ([0.0, 0.0], [200.0, 0.0], &[0][..]));
///
/// let mut lines = 0;
/// flattener.for_each(&path, |_index, ends| lines += ends.len())?;
/// assert_eq!(lines, points.len() - 1);
/// # Ok::<(), loftline::FlattenError>(())
/// ```
pub struct BezierFlattener<P: BezierPoint> {
    options: FlattenOptions,
    blocks: Vec<Block<P>>,
}

impl<P: BezierPoint> BezierFlattener<P> {
    /// A flattener that keeps within `tolerance`, with lines of any length.
    pub fn new(tolerance: f64) -> Result<Self, FlattenError> {
        let options = FlattenOptions::new(tolerance);
        options.validate().map(|()| Self { options, blocks: Vec::new() })
    }

    /// Sets the longest line.
    pub fn with_max_length(self, max_length: Option<f64>) -> Result<Self, FlattenError> {
        let options = self.options.with_max_length(max_length);
        options.validate().map(|()| Self { options, ..self })
    }

    /// Appends polylines to `points`, and the index there of each one's first point to `starts`.
    ///
    /// A curve that starts exactly where the one before it in `curves` ends continues that polyline. On an error both
    /// buffers are left as they were.
    pub fn flatten_into<const N: usize>(
        &mut self,
        curves: &[[P; N]],
        points: &mut Vec<P>,
        starts: &mut Vec<usize>,
    ) -> Result<(), FlattenError> {
        let (lengths, options, mut end) = ((points.len(), starts.len()), self.options, None);
        let result = self.for_each_block(curves, |_, curves, block| {
            block.append(curves, end, points, starts);
            end = curves.last().map(|curve| curve[N - 1]);
            if points.len() - lengths.0 > MAX_VERTICES { Err(options.too_many_vertices()) } else { Ok(()) }
        });
        if result.is_err() {
            points.truncate(lengths.0);
            starts.truncate(lengths.1);
        }
        result
    }

    /// Calls `visit` with the index of each curve and the ends of its lines, in order and on the calling thread.
    ///
    /// The first line starts at the curve's first point, which is not among the ends. On an error, some of the curves
    /// before the one at fault may have been visited.
    pub fn for_each<const N: usize>(
        &mut self,
        curves: &[[P; N]],
        mut visit: impl FnMut(usize, &[P]),
    ) -> Result<(), FlattenError> {
        self.for_each_block(curves, |first, curves, block| {
            block.for_each(curves, |index, ends| visit(first + index, ends));
            Ok(())
        })
    }

    /// Calls `visit` with the index of each block's first curve, its curves and their lines.
    fn for_each_block<const N: usize>(
        &mut self,
        curves: &[[P; N]],
        mut visit: impl FnMut(usize, &[[P; N]], &mut Block<P>) -> Result<(), FlattenError>,
    ) -> Result<(), FlattenError> {
        const { assert!(2 <= N && N <= 4, "a curve has 2, 3 or 4 control points") };
        let threads = if curves.len() < LEAST_SHARED { 1 } else { rayon::current_num_threads() };
        let count = if threads == 1 { 1 } else { curves.len().div_ceil(BLOCK).min(threads * BLOCKS_PER_THREAD) };
        self.blocks.resize_with(self.blocks.len().max(count), Block::new);
        let (Self { options, blocks }, mut first) = (self, 0);
        for wave in curves.chunks(count * BLOCK) {
            let flatten = |(index, (block, curves)): (usize, (&mut Block<P>, &[[P; N]]))| {
                block.flatten(curves, first + index * BLOCK, options).err()
            };
            let error = match threads {
                1 => flatten((0, (&mut blocks[0], wave))),
                _ => blocks.par_iter_mut().zip(wave.par_chunks(BLOCK)).enumerate().find_map_first(flatten),
            };
            error.map_or(Ok(()), Err)?;
            for (block, curves) in blocks.iter_mut().zip(wave.chunks(BLOCK)) {
                visit(first, curves, block)?;
                first += curves.len();
            }
        }
        Ok(())
    }
}

impl<P: BezierPoint> std::fmt::Debug for BezierFlattener<P> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let FlattenOptions { tolerance, max_length, .. } = &self.options;
        formatter.debug_struct("BezierFlattener").field("tolerance", tolerance).field("max_length", max_length).finish()
    }
}
