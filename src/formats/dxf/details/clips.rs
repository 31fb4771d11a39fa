//! The boundaries that `XCLIP` puts on block references. Each is a `SPATIAL_FILTER` object, which belongs to a
//! dictionary, which belongs to another, which belongs to the `INSERT`.

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3};

use crate::formats::ReadError;
use crate::formats::dxf::record::Record;
use crate::spline::BSpline;

#[derive(Default)]
pub(in crate::formats::dxf) struct Clips {
    /// The owner of each dictionary.
    owners: HashMap<u64, u64>,
    /// Each boundary, with its dictionary.
    found: Vec<(u64, BSpline)>,
    by_insert: HashMap<u64, BSpline>,
}

impl Clips {
    /// Takes in an object, if it is of use.
    pub fn define(&mut self, record: &Record) -> Result<(), ReadError> {
        // Any earlier groups of that code are only its reactors.
        let owner = || record.pairs.iter().rfind(|pair| pair.code == 330)?.handle();
        match record.kind {
            "DICTIONARY" => self.owners.extend(record.handle(5).zip(owner())),
            "SPATIAL_FILTER" if record.integer(71)? != Some(0) => {
                self.found.extend(owner().zip(Some(boundary(record)?)))
            }
            _ => {}
        }
        Ok(())
    }

    /// The boundary of the `INSERT` with this handle, in the coordinates of its block. The whole file must be read.
    pub(super) fn take(&mut self, insert: u64) -> Option<BSpline> {
        for (dictionary, boundary) in self.found.drain(..) {
            let owner = self.owners.get(&dictionary).and_then(|outer| self.owners.get(outer));
            self.by_insert.extend(owner.map(|&owner| (owner, boundary)));
        }
        self.by_insert.remove(&insert)
    }
}

/// It ends in two matrices of three rows. The first undoes the placement that the block had when it was clipped.
fn boundary(record: &Record) -> Result<BSpline, ReadError> {
    let (mut corners, numbers) = (record.points(10)?, record.reals(40)?);
    if let [a, b] = corners[..] {
        corners = vec![a, DVec3::new(b.x, a.y, 0.0), b, DVec3::new(a.x, b.y, 0.0)];
    }
    let mut rows = DMat4::IDENTITY.to_cols_array();
    if let Some(matrices) = numbers.last_chunk::<24>() {
        rows[..12].copy_from_slice(&matrices[..12]);
    }
    let block_from_boundary = DAffine3::from_mat4(DMat4::from_cols_array(&rows).transpose());
    let outline = BSpline::polyline(corners, true).and_then(|outline| outline.transformed(&block_from_boundary));
    outline.map_err(|cause| record.fault(format_args!("SPATIAL_FILTER: {cause}")))
}
