//! What the shader needs in order to make records from control points in the caller's buffer: for each record of one
//! curve, its flags and its matrix.
//!
//! ```text
//! a record    first control point, flags, start and end as shares of the domain
//!             for each of its points:  its weight over the first;  then its shares, four to a word
//! ```
//!
//! The shares multiply the control points' offsets from the first of them. Those of the record's first point give its
//! own offset, and the others their offsets from that.

use super::basis::{Basis, BasisSpan};
use super::chunk::{MOST_SEGMENTS, shape_flags};
use super::layout::{
    RECORD_BERNSTEIN, RECORD_CORNER, RECORD_DASHED, RECORD_GHOST, RECORD_LEADS, RECORD_PLACE_SHIFT, RECORD_STARTS_RUN,
    RECORD_WORDS, STYLE_BEVEL_JOIN, STYLE_MITER_JOIN, StyleRecord,
};
use super::record::{raised, record_degree};
use super::store::StoreError;
use super::style::{Membership, StyleTable};
use crate::encode::layout::Word;
use crate::scene::Style;
use crate::spline::{BSpline, WeightedPoint};
use crate::tessellate::bound::Bound;

#[derive(Debug)]
pub(crate) struct Template {
    pub words: Vec<Word>,
    /// For one curve: its control points, and its records.
    pub points: usize,
    pub records: usize,
    pub degree: usize,
    pub style: StyleRecord,
    pub extras: Vec<Word>,
    pub(super) is_dashed: bool,
    /// The largest ratio of weights within a segment, and how many records are always in Bernstein form.
    pub(super) spread: f64,
    pub(super) bernstein: usize,
}

impl Template {
    pub fn new(like: &BSpline, style: &Style) -> Result<Self, StoreError> {
        let mut table = StyleTable::default();
        let style = table.encode(style, Membership::default())?;
        let (basis, is_dashed) = (Basis::of(like, table.stops(&style)), table.period(&style).is_some());
        let mut records: Vec<_> =
            basis.spans.iter().map(|span| (span, if span.starts_run { RECORD_STARTS_RUN } else { 0 })).collect();
        if basis.is_closed {
            let (first, last) = (records[0].0, records[records.len() - 1].0);
            records[0].1 = 0;
            records.insert(0, (last, RECORD_GHOST | RECORD_LEADS | RECORD_STARTS_RUN));
            records.push((first, RECORD_GHOST));
        }
        if records.len() > MOST_SEGMENTS {
            return Err(StoreError::Points(format!(
                "a curve on the device may have {MOST_SEGMENTS} spans, not {}",
                records.len()
            )));
        }
        let (extras, count) = (table.blocks.heap.words().to_vec(), records.len());
        let Basis { points, degree, .. } = basis;
        let mut template = Self {
            words: Vec::new(),
            points,
            records: count,
            degree,
            style,
            extras,
            is_dashed,
            spread: 1.0,
            bernstein: 0,
        };
        for (place, (span, flags)) in (0..).zip(records) {
            let has_join = style.has(STYLE_MITER_JOIN | STYLE_BEVEL_JOIN) && (place as usize) < count - 1;
            let corner = if has_join && span.may_turn { RECORD_CORNER } else { 0 };
            let dashed = if is_dashed { RECORD_DASHED } else { 0 };
            template.push(span, basis.domain, flags | corner | dashed | place << RECORD_PLACE_SHIFT);
        }
        Ok(template)
    }

    /// The words that one curve's records take on the device, with their spilled points.
    pub fn words_per_curve(&self) -> usize {
        self.records * (RECORD_WORDS as usize + if self.degree > 3 { self.degree } else { 0 })
    }

    fn push(&mut self, span: &BasisSpan, [start, end]: [f64; 2], flags: u32) {
        let columns: Vec<_> = (0..=self.degree).map(|column| span.column(column)).collect();
        let (degree, spread) = (record_degree(&columns[0]), Bound::of(&columns[0]).spread);
        let flags = flags | shape_flags(degree, spread);
        self.spread = self.spread.max(spread);
        self.bernstein += usize::from(flags & RECORD_BERNSTEIN != 0);
        let [from, to] = span.domain.map(|parameter| (((parameter - start) / (end - start)) as f32).to_bits());
        self.words.push([span.first as u32, flags, from, to]);

        let columns: Vec<_> = columns.iter().map(|column| raised(column).map_or(column.clone(), Vec::from)).collect();
        // Every record has the same size, so a straight line is padded to a cubic.
        for row in (0..=self.degree.max(3)).map(|row| row.min(degree)) {
            self.words.push([((columns[0][row].weight / columns[0][0].weight) as f32).to_bits(), 0, 0, 0]);
            let share =
                |column: &Vec<WeightedPoint>| column[row].position.x - if row > 0 { column[0].position.x } else { 0.0 };
            let words = columns
                .chunks(4)
                .map(|four| std::array::from_fn(|at| four.get(at).map_or(0, |it| (share(it) as f32).to_bits())));
            self.words.extend(words);
        }
    }
}
