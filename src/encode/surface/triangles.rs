//! A view of a store as triangles, made on the host alone. The cells and their rates are those of a frame on the device.

use glam::{DMat3, DMat4};
use rayon::prelude::*;

use super::object::Object;
use super::screen::{Screen, ScreenTolerance};
use super::store::{Shown, SurfaceStore};
use crate::mesh::{Budget, Cell, CellComplex, CellVertex, Division, MeshError, cut, vertices_of};
use crate::scene::Color;
use crate::surface::Curvature;

/// The cells of one instance that are in sight.
pub(crate) struct SeenCells<'a> {
    store: &'a SurfaceStore,
    object: &'a Object,
    view: ScreenTolerance,
    tint: Color,
    cells: Vec<Cell<'a>>,
}

/// Their triangles, in the object's space.
pub(crate) struct SeenMesh {
    pub clip_from_object: DMat4,
    /// It takes a normal to the model's space, but for its length.
    pub normal_matrix: DMat3,
    /// The length in the model of one unit of the object. It is negative in a mirror.
    pub size: f64,
    pub vertices: Vec<CellVertex>,
    /// Each with the colour of its surface.
    pub triangles: Vec<([u32; 3], Color)>,
    pub tint: Color,
}

impl SurfaceStore {
    /// Cuts all that is in sight into cells. It must be settled.
    pub fn cells_in_sight(&self, screen: &Screen) -> Result<Vec<SeenCells<'_>>, MeshError> {
        let shown = Vec::from_iter(self.shown());
        Budget::hold(0, |budget| {
            let seen = shown.par_iter().filter_map(|&Shown { object, instance, .. }| {
                let (view, mut faces) =
                    (screen.place(&instance.placement.model_from_object, object.tree.root().bounds)?, Vec::new());
                object.visit_within(&view.frustum, |face| faces.push(face));
                let (cells, tint) = (cut(&object.topology, &faces, &view, budget), instance.placement.tint);
                Some(cells.map(|cells| SeenCells { store: self, object, view, tint, cells }))
            });
            seen.collect()
        })
    }
}

impl SeenCells<'_> {
    pub fn into_mesh(self, curvature: Option<Curvature>) -> SeenMesh {
        let complex = CellComplex::new(&self.object.topology, self.cells);
        let division = Division::of(&complex);
        let (vertices, colors) = (vertices_of(&complex, &division, curvature), self.store.colors.words());
        let color_of = |vertex: u32| {
            let address = self.object.looks[vertices[vertex as usize].surface as usize].color;
            Color(colors[address as usize][0].to_le_bytes())
        };
        let triangles = division.triangles.into_iter().map(|triangle| (triangle, color_of(triangle[0]))).collect();
        let ScreenTolerance { clip_from_object, normal_matrix, size, .. } = self.view;
        SeenMesh { clip_from_object, normal_matrix, size, vertices, triangles, tint: self.tint }
    }
}
