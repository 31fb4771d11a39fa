use std::ops::Range;

use glam::DVec3;

/// Welded triangles that follow some surfaces.
///
/// Positions and normals are indexed apart: along a crease, one position has a normal for each side.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Points on the surfaces. Triangles that meet share them, also across seams and between surfaces.
    pub positions: Vec<DVec3>,
    /// Unit normals of the surfaces.
    pub normals: Vec<DVec3>,
    /// Each triangle's corners among the `positions`, anticlockwise as seen from where its normals point.
    pub triangles: Vec<[u32; 3]>,
    /// Each triangle's corners among the `normals`.
    pub triangle_normals: Vec<[u32; 3]>,
    /// Which of the triangles belong to each surface. The range is empty for a surface without area.
    pub surfaces: Vec<Range<usize>>,
    /// How many triangle sides lie on a free border.
    pub border_edges: usize,
    /// How many edges have more than two triangles, as where two shells touch.
    pub non_manifold_edges: usize,
    /// How many patches of the surfaces coincide with an earlier one.
    pub doubled_patches: usize,
}

impl Mesh {
    /// Whether it bounds a volume as a slicer needs: every edge has two triangles, and nothing is there twice.
    #[must_use]
    pub fn is_watertight(&self) -> bool {
        [self.border_edges, self.non_manifold_edges, self.doubled_patches] == [0; 3]
    }

    /// Each triangle's three points.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + Clone {
        self.triangles.iter().map(|triangle| triangle.map(|corner| self.positions[corner as usize]))
    }
}
