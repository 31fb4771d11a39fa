//! A chunk's records as the device gets them. The host keeps no copy: they are made again for each upload.

use std::ops::Range;

use super::merge::{CLUSTER_SEGMENTS, Cluster};
use super::{Block, Changes, Chunk};
use crate::encode::curve::layout::{
    RECORD_BOUND, RECORD_CONTROLS, RECORD_MERGES, RECORD_PLACE_SHIFT, RECORD_SPILLS, RECORD_STYLE, RECORD_WORDS,
};
use crate::encode::curve::record::{word, write_controls};
use crate::encode::layout::{Word, high_and_low};
use crate::spline::WeightedPoint;

const WORDS: usize = RECORD_WORDS as usize;

impl Block {
    pub fn words(&self) -> usize {
        WORDS * self.records + self.spilled
    }
}

impl Chunk {
    /// The room that it needs on the device: records, and spilled points.
    pub fn needs(&self) -> [usize; 2] {
        [self.segments.len(), if self.degrees >> 4 != 0 { self.points.len() } else { 0 }]
    }

    /// Everything that has changed, as runs of words with their addresses. It must be tidy, and have its block.
    pub fn take_writes(&mut self) -> Vec<(usize, Vec<Word>)> {
        let block = self.block.expect("a chunk is given a block before it is written");
        let (mut writes, mut runs) = (Vec::new(), Vec::<Range<usize>>::new());
        match std::mem::replace(&mut self.changes, Changes::Curves(Vec::new())) {
            Changes::All => runs.push(0..self.curves.len()),
            Changes::Curves(mut changes) => {
                changes.sort_unstable();
                changes.dedup_by_key(|(index, _)| *index);
                // One write for each of very many styles would take longer than one for all their records.
                let are_many = changes.len() > self.segments.len() / 8 + 8;
                for (index, is_only_style) in changes.into_iter().map(|(index, only)| (index as usize, only)) {
                    let curve = &self.curves[index];
                    match runs.last_mut() {
                        Some(run) if are_many || run.end == index && !is_only_style => run.end = index + 1,
                        _ if is_only_style && !are_many => {
                            let address = block.address + WORDS * curve.first_segment as usize + RECORD_STYLE as usize;
                            writes.push((address, vec![bytemuck::cast(curve.style)]));
                        }
                        _ => runs.push(index..index + 1),
                    }
                }
            }
        }
        runs.into_iter().for_each(|curves| self.write_curves(curves, block, &mut writes));
        writes
    }

    fn write_curves(&self, curves: Range<usize>, block: Block, writes: &mut Vec<(usize, Vec<Word>)>) {
        let (first, last) = (&self.curves[curves.start], &self.curves[curves.end - 1]);
        let (segments, points) = (first.segments().start..last.segments().end, first.points().start..last.points().end);
        let spills = self.curves[curves.clone()].iter().any(|curve| curve.degree > 3);
        let mut spilled = vec![Word::default(); if spills { points.len() } else { 0 }];
        let (mut records, mut scratch) = (Vec::with_capacity(WORDS * segments.len()), Vec::new());
        for curve in &self.curves[curves] {
            let mut cluster = None;
            for (place, at) in curve.segments().enumerate() {
                if self.segments[at].has(RECORD_MERGES) && place % CLUSTER_SEGMENTS == 0 {
                    cluster = Some(self.cluster(at..curve.segments().end.min(at + CLUSTER_SEGMENTS)));
                }
                let cubic = self.polynomial_cubic(at);
                let controls = if let Some(cubic) = &cubic { cubic } else { self.bezier(at, &mut scratch).controls() };
                let mut record = self.record(at, controls, cluster.as_ref());
                if self.segments[at].has(RECORD_SPILLS) {
                    let point = self.point_range(at).start;
                    record[RECORD_CONTROLS as usize][0] = (WORDS * (block.records - at) + point) as u32;
                    write_controls(&mut spilled[point - points.start..], controls);
                }
                records.extend_from_slice(&record);
            }
        }
        writes.push((block.address + WORDS * segments.start, records));
        if spills {
            writes.push((block.address + WORDS * block.records + points.start, spilled));
        }
    }

    #[inline]
    fn record(&self, at: usize, controls: &[WeightedPoint], cluster: Option<&Cluster>) -> [Word; WORDS] {
        let (segment, curve) = (&self.segments[at], self.curve_of(at));
        let place = at - curve.first_segment as usize;
        let (own, [before, after]) = match cluster {
            Some(Cluster { radius, root_sags }) => {
                let member = place % CLUSTER_SEGMENTS;
                (*radius, [member.checked_sub(1).map_or(f32::MAX, |before| root_sags[before]), root_sags[member]])
            }
            None => {
                (segment.advance, [segment.run_up as f32, (segment.run_up - f64::from(segment.run_up as f32)) as f32])
            }
        };
        let [start, end] = segment.domain.map(|parameter| (curve.fraction(parameter) as f32).to_bits());
        let mut record = [Word::default(); WORDS];
        record[0][3] = segment.radius.to_bits();
        record[1][3] = segment.flags | (place as u32) << RECORD_PLACE_SHIFT;
        record[2] = [start, end, curve.slot, own.to_bits()];
        record[RECORD_STYLE as usize] = bytemuck::cast(curve.style);
        // What f32 cannot hold stays 0, since a shader may make anything of an infinity.
        if segment.radius >= 0.0 {
            let [high, low] = high_and_low(controls[0].position);
            (record[0], record[1]) = (word(high, record[0][3]), word(low, record[1][3]));
            record[RECORD_BOUND as usize] = word([segment.root_sag, segment.speed, before], after.to_bits());
            if !segment.has(RECORD_SPILLS) {
                write_controls(&mut record[RECORD_CONTROLS as usize..RECORD_BOUND as usize], controls);
            }
        }
        record
    }
}
