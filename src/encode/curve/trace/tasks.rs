//! Dealing a store's curves out to threads. A path is never divided, since it must blend once.

use std::ops::Range;

use crate::encode::curve::blocks::NONE;
use crate::encode::curve::chunk::{Chunk, GONE};
use crate::encode::curve::store::{Group, Store};

/// A task has about this many segments: enough to fill the lanes, and few enough that a small drawing has several.
const TASK_SEGMENTS: usize = 1024;

/// The position of a chunk among its group's, and the index of a curve in it.
pub(super) type Cursor = (usize, usize);

/// Some curves of a set's own, or of one instance.
pub(super) struct Span<'a> {
    pub group: Group<'a>,
    /// That group's place in the drawing order.
    pub number: u32,
    pub curves: Range<Cursor>,
}

/// Curves that follow each other in the drawing order.
pub(crate) struct Task<'a> {
    pub(super) store: &'a Store,
    pub(super) spans: Vec<Span<'a>>,
}

impl Store {
    /// All its tasks, in order. It must have been [settled](Self::settle) since its last edit.
    pub fn tasks(&self) -> impl Iterator<Item = Task<'_>> {
        let mut spans = (0..).zip(self.groups()).flat_map(move |(number, group)| {
            let mut start = (0, 0);
            std::iter::from_fn(move || {
                let (end, segments) = self.end_of_span(group.chunks, start)?;
                Some((Span { group, number, curves: std::mem::replace(&mut start, end)..end }, segments))
            })
        });
        std::iter::from_fn(move || {
            let (mut task, mut total) = (Task { store: self, spans: Vec::new() }, 0);
            while total < TASK_SEGMENTS
                && let Some((span, segments)) = spans.next()
            {
                task.spans.push(span);
                total += segments;
            }
            (!task.spans.is_empty()).then_some(task)
        })
    }

    /// Where the span from `start` ends, and about how many segments it has.
    fn end_of_span(&self, chunks: &[u32], (mut position, start): Cursor) -> Option<(Cursor, usize)> {
        let chunk_at = |position: usize| chunks.get(position).map(|&chunk| &self.chunks[chunk as usize]);
        let Chunk { curves, segments, .. } = chunk_at(position)?;
        let first = curves[start].first_segment as usize;
        let mut index = curves.partition_point(|curve| (curve.first_segment as usize) < first + TASK_SEGMENTS) - 1;
        let (mut open_path, segments) = (None, (segments.len() - first).min(TASK_SEGMENTS));
        while let Some(chunk) = chunk_at(position) {
            let curve = &chunk.curves[index];
            if curve.slot != GONE && chunk.part.is_none_or(|part| part.segments_before == 0) {
                let path = self.styles.membership(&curve.style).path;
                if open_path.replace(path).is_some_and(|open| open != path || open == NONE) {
                    break;
                }
            }
            (position, index) = if index + 1 == chunk.curves.len() { (position + 1, 0) } else { (position, index + 1) };
        }
        Some(((position, index), segments))
    }
}
