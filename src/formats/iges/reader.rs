//! Access to entities that several others may share, within the limits on work and nesting.

use std::rc::Rc;

use glam::{DAffine3, DMat3, DVec3};

use super::face_surfaces::SurfaceEntity;
use super::kind;
use super::syntax::{DirectoryEntry, IgesFile, Parameters};
use crate::formats::cad::{BasisCurve, Fault, Memo, WorkBudget};

/// About how many bytes of a record take as long to read as one control point.
const BYTES_PER_STEP: usize = 16;

pub(super) struct EntityReader<'a> {
    pub(super) file: &'a IgesFile<'a>,
    pub(super) budget: WorkBudget,
    pub(super) carriers: Memo<usize, Rc<BasisCurve>>,
    pub(super) surfaces: Memo<usize, SurfaceEntity>,
    matrices: Memo<usize, DAffine3>,
    vertex_lists: Memo<usize, Rc<[DVec3]>>,
}

impl<'a> EntityReader<'a> {
    pub(super) fn new(file: &'a IgesFile<'a>, budget: WorkBudget) -> Self {
        Self {
            file,
            budget,
            carriers: Memo::default(),
            surfaces: Memo::default(),
            matrices: Memo::default(),
            vertex_lists: Memo::default(),
        }
    }

    pub(super) fn parameters(&mut self, entry: &DirectoryEntry) -> Result<Parameters, Fault> {
        let mut parameters = self.file.record(entry);
        self.budget.spend(parameters.size() / BYTES_PER_STEP)?;
        if parameters.integer().ok() != Some(entry.kind) {
            return Err(entry.error(format!("its parameter data does not start with its type, {}", entry.kind)).into());
        }
        Ok(parameters)
    }

    /// The entity that the next of `from`'s parameters points to.
    pub(super) fn pointer(
        &self,
        from: &DirectoryEntry,
        parameters: &mut Parameters,
    ) -> Result<&'a DirectoryEntry, Fault> {
        Ok(self.file.follow(from, parameters.integer()?)?)
    }

    /// The entity that a pointer leads to, which must be of one type.
    pub(super) fn follow_to(
        &self,
        from: &DirectoryEntry,
        pointer: i64,
        kind: i64,
    ) -> Result<&'a DirectoryEntry, Fault> {
        let entry = self.file.follow(from, pointer)?;
        if entry.kind != kind {
            let cause = format!("entity {pointer} must be of type {kind}, but it is of type {}", entry.kind);
            return Err(from.error(cause).into());
        }
        Ok(entry)
    }

    /// From an entity's own space to the space of whatever holds it.
    pub(super) fn transform(&mut self, entry: &DirectoryEntry) -> Result<DAffine3, Fault> {
        self.matrix(entry, entry.matrix)
    }

    /// The matrix at `pointer`, followed by those that it is chained to. A pointer of 0 is the identity.
    pub(super) fn matrix(&mut self, from: &DirectoryEntry, pointer: i64) -> Result<DAffine3, Fault> {
        if pointer == 0 {
            return Ok(DAffine3::IDENTITY);
        }
        let entry = self.follow_to(from, pointer, kind::MATRIX)?;
        let read = |this: &mut Self| {
            let [a, b, c, x, d, e, f, y, g, h, i, z] = this.parameters(entry)?.array()?;
            let own =
                DAffine3::from_mat3_translation(DMat3::from_cols_array(&[a, d, g, b, e, h, c, f, i]), [x, y, z].into());
            Ok(this.transform(entry)? * own)
        };
        Memo::get(self, |this| &mut this.matrices, (entry.index, entry.place()), read)
    }

    /// A vertex by its list and its number there, counted from 1.
    pub(super) fn vertex(&mut self, from: &DirectoryEntry, [list, number]: [i64; 2]) -> Result<DVec3, Fault> {
        let entry = self.follow_to(from, list, kind::VERTEX_LIST)?;
        let read = |this: &mut Self| {
            let mut parameters = this.parameters(entry)?;
            let count = parameters.count()?;
            Ok(parameters.repeat(count, Parameters::point)?.into())
        };
        let vertices = Memo::get(self, |this| &mut this.vertex_lists, (entry.index, entry.place()), read)?;
        let vertex = usize::try_from(number).ok().and_then(|number| vertices.get(number.checked_sub(1)?));
        Ok(*vertex.ok_or_else(|| from.error(format!("the vertex list {list} has no vertex {number}")))?)
    }
}
