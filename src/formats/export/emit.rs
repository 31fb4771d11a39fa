//! Formats vertices on every core and writes them in order, holding only a few megabytes at a time.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::Contour;
use crate::formats::buffer::Buffer;

/// How many vertices one thread formats at a time: about a megabyte of text.
const CHUNK_VERTICES: usize = 1 << 14;

/// Some consecutive vertices of one contour. A long contour comes in several parts.
pub(super) struct VertexRange<'a> {
    /// The contour's place in the order of writing.
    pub index: usize,
    pub contour: &'a Contour<'a>,
    pub vertices: Range<usize>,
}

impl VertexRange<'_> {
    pub fn is_first(&self) -> bool {
        self.vertices.start == 0
    }

    pub fn is_last(&self) -> bool {
        self.vertices.end == self.contour.points.len()
    }

    /// Its share of [`Contour::corners`].
    pub fn corners(&self) -> Range<usize> {
        self.vertices.start..self.vertices.end.min(self.contour.corners().len())
    }
}

pub(super) fn emit<'a>(
    contours: impl IntoIterator<Item = &'a Contour<'a>>,
    out: &mut dyn Write,
    format: impl Fn(&mut Buffer, &VertexRange) + Sync,
) -> io::Result<()> {
    let mut parts = contours.into_iter().enumerate().flat_map(|(index, contour)| {
        let count = contour.points.len();
        let part =
            move |start: usize| VertexRange { index, contour, vertices: start..count.min(start + CHUNK_VERTICES) };
        (0..count).step_by(CHUNK_VERTICES).map(part)
    });
    let mut chunks: Vec<(Vec<VertexRange>, Buffer)> = Vec::new();
    chunks.resize_with(2 * rayon::current_num_threads(), Default::default);
    loop {
        for (chunk, buffer) in &mut chunks {
            chunk.clear();
            buffer.0.clear();
            let mut vertices = 0;
            while vertices < CHUNK_VERTICES
                && let Some(part) = parts.next()
            {
                vertices += part.vertices.len();
                chunk.push(part);
            }
        }
        if chunks[0].0.is_empty() {
            return Ok(());
        }
        chunks.par_iter_mut().for_each(|(chunk, buffer)| chunk.iter().for_each(|part| format(buffer, part)));
        chunks.iter().try_for_each(|(_, buffer)| out.write_all(&buffer.0))?;
    }
}
