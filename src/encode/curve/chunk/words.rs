//! A chunk's records as the device gets them. The host keeps no copy: they are made again for each upload.

use std::ops::Range;

use super::merge::{CLUSTER_SEGMENTS, Cluster};
use super::{Block, Changes, Chunk, StoredCurve};
use crate::encode::curve::layout::{
    RECORD_BOUND, RECORD_CONTROLS, RECORD_MERGES, RECORD_PLACE_SHIFT, RECORD_SPILLS, RECORD_STYLE, RECORD_WORDS,
};
use crate::encode::curve::record::{word, write_controls};
use crate::encode::layout::{Word, high_and_low};
use crate::spline::WeightedPoint;

const WORDS: usize = RECORD_WORDS as usize;

/// Runs of words that are to be uploaded.
#[derive(Default)]
pub(in crate::encode::curve) struct Writes {
    words: Vec<Word>,
    /// Each run's address on the device, and its end among the words.
    ends: Vec<(usize, usize)>,
}

impl Writes {
    pub fn runs(&self) -> impl Iterator<Item = (usize, &[Word])> {
        self.ends
            .iter()
            .scan(0, |start, &(address, end)| Some((address, &self.words[std::mem::replace(start, end)..end])))
    }

    fn end_run(&mut self, address: usize) {
        self.ends.push((address, self.words.len()));
    }
}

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

    /// Fills `writes` with everything that has changed. It must be tidy, and have its block.
    pub fn take_changes(&mut self, writes: &mut Writes) {
        let block = self.block.expect("a chunk is given a block before it is written");
        let mut runs = Vec::<Range<usize>>::new();
        writes.words.clear();
        writes.ends.clear();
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
                            writes.words.push(bytemuck::cast(curve.style));
                            writes.end_run(address);
                        }
                        _ => runs.push(index..index + 1),
                    }
                }
            }
        }
        runs.into_iter().for_each(|curves| self.write_curves(curves, block, writes));
    }

    fn write_curves(&self, curves: Range<usize>, block: Block, writes: &mut Writes) {
        let (curves, mut scratch) = (&self.curves[curves], Vec::new());
        for curve in curves {
            let mut cluster = None;
            for (place, at) in curve.segments().enumerate() {
                if place % CLUSTER_SEGMENTS == 0 && self.segments[at].has(RECORD_MERGES) {
                    cluster = Some(self.cluster(at..curve.segments().end.min(at + CLUSTER_SEGMENTS)));
                }
                let record = match self.polynomial_cubic(at) {
                    Some(cubic) => self.record(curve, at, &cubic, cluster.as_ref()),
                    None => self.record(curve, at, self.bezier(at, &mut scratch).controls(), cluster.as_ref()),
                };
                writes.words.extend_from_slice(&record);
                if curve.degree > 3 {
                    let controls = writes.words.len() - WORDS + RECORD_CONTROLS as usize;
                    writes.words[controls][0] = (WORDS * (block.records - at) + self.point_range(at).start) as u32;
                }
            }
        }
        writes.end_run(block.address + WORDS * curves[0].first_segment as usize);

        // The spilled points have the places that they have here, so those of other curves are only padding.
        if curves.iter().any(|curve| curve.degree > 3) {
            let (first, start) = (curves[0].points().start, writes.words.len());
            writes.words.resize(start + curves[curves.len() - 1].points().end - first, Word::default());
            for at in curves.iter().filter(|curve| curve.degree > 3).flat_map(StoredCurve::segments) {
                let words = &mut writes.words[start + self.point_range(at).start - first..];
                write_controls(words, self.bezier(at, &mut scratch).controls());
            }
            writes.end_run(block.address + WORDS * block.records + first);
        }
    }

    /// Inlined so that the common case gets a copy without loops.
    #[inline(always)]
    fn record(
        &self,
        curve: &StoredCurve,
        at: usize,
        controls: &[WeightedPoint],
        cluster: Option<&Cluster>,
    ) -> [Word; WORDS] {
        let segment = &self.segments[at];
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
