use std::ops::Deref;

use glam::DVec3;

use crate::cut::Cut;
use crate::scene::{Move, Polyline};

/// One polyline as it is written. It has the name, layer and style of its `curve`.
pub(super) enum Contour<'a> {
    /// A flattened run as it came.
    Run(&'a Polyline),
    /// Boxed, so that a drawing of many short runs stays small.
    Chain(Box<OwnedContour>),
    /// A contour of a job, with its vertices. They have no parameters.
    Cut(Box<(Polyline, &'a Cut)>),
}

/// Several runs joined, or one that has lost some vertices.
#[derive(Default)]
pub(super) struct OwnedContour {
    pub polyline: Polyline,
    /// The curve that each point is on.
    pub curves: Vec<usize>,
}

impl OwnedContour {
    pub fn push(&mut self, curve: usize, parameter: f64, point: DVec3) {
        self.curves.push(curve);
        self.polyline.parameters.push(parameter);
        self.polyline.points.push(point);
    }
}

impl Contour<'_> {
    /// The points without the repetition that closes it.
    pub fn corners(&self) -> &[DVec3] {
        &self.points[..self.points.len() - usize::from(self.is_closed())]
    }

    /// Leaves out each vertex that repeats the one before it, as those of a span that stands still do. The first and
    /// last parameters stay, and a contour that is only a dot keeps both its ends.
    pub fn drop_empty_lines(&mut self) {
        let last = self.points.len() - 1;
        if last == 1 || self.points.array_windows().all(|[from, to]| from != to) {
            return;
        }
        let moves = (1..last).filter(|&vertex| self.points[vertex] != self.points[vertex - 1]);
        let mut kept: Vec<usize> = [0].into_iter().chain(moves).collect();
        kept.pop_if(|&mut vertex| vertex > 0 && self.points[vertex] == self.points[last]);
        let mut chain = Box::<OwnedContour>::default();
        chain.polyline.curve = self.curve;
        for vertex in kept.into_iter().chain([last]) {
            chain.push(self.curve_at(vertex), self.parameters[vertex], self.points[vertex]);
        }
        *self = Self::Chain(chain);
    }

    /// Whether it climbs by more than `slack` and stays within that of one spot, as seen from above.
    pub fn is_upright(&self, slack: f64) -> bool {
        let mut offsets = self.points.iter().map(|&point| point - self.points[0]);
        offsets.clone().all(|offset| offset.truncate().length() <= slack)
            && offsets.any(|offset| offset.z.abs() > slack)
    }

    pub fn cut(&self) -> Option<&Cut> {
        if let Self::Cut(cut) = self { Some(cut.1) } else { None }
    }

    /// The arc that starts at a vertex, if one does.
    pub fn arc_from(&self, vertex: usize) -> Option<Move> {
        let path = &self.cut()?.path;
        path.bulges.get(vertex).filter(|&&bulge| bulge != 0.0).map(|_| path.at(vertex))
    }

    pub fn curve_at(&self, vertex: usize) -> usize {
        match self {
            Self::Run(polyline) => polyline.curve,
            Self::Chain(chain) => chain.curves[vertex],
            Self::Cut(cut) => cut.0.curve,
        }
    }
}

impl Deref for Contour<'_> {
    type Target = Polyline;

    fn deref(&self) -> &Polyline {
        match self {
            Self::Run(polyline) => polyline,
            Self::Chain(chain) => &chain.polyline,
            Self::Cut(cut) => &cut.0,
        }
    }
}
