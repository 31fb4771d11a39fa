//! Each library's flattening, into buffers that are reused.

use anyhow::Result;
use kurbo::PathEl;
use loftline::BezierFlattener;
use loftline::glam::{DVec2, Vec2};
use lyon::geom::{CubicBezierSegment, Point, QuadraticBezierSegment};

use crate::TOLERANCE;
use crate::accuracy::Polylines;

/// One of lyon's curves, of `N` control points.
pub trait LyonCurve<const N: usize>: Sync {
    fn new(points: [Vec2; N]) -> Self;
    fn start(&self) -> Point<f32>;
    fn flatten(&self, visit: impl FnMut(Point<f32>));
}

impl LyonCurve<3> for QuadraticBezierSegment<f32> {
    fn new(points: [Vec2; 3]) -> Self {
        let [from, ctrl, to] = points.map(|point| point.to_array().into());
        Self { from, ctrl, to }
    }

    fn start(&self) -> Point<f32> {
        self.from
    }

    fn flatten(&self, mut visit: impl FnMut(Point<f32>)) {
        self.for_each_flattened(TOLERANCE as f32, &mut |line| visit(line.to));
    }
}

impl LyonCurve<4> for CubicBezierSegment<f32> {
    fn new(points: [Vec2; 4]) -> Self {
        let [from, ctrl1, ctrl2, to] = points.map(|point| point.to_array().into());
        Self { from, ctrl1, ctrl2, to }
    }

    fn start(&self) -> Point<f32> {
        self.from
    }

    fn flatten(&self, mut visit: impl FnMut(Point<f32>)) {
        self.for_each_flattened(TOLERANCE as f32, &mut |line| visit(line.to));
    }
}

/// Points in `f32`, as a GPU would take them, and the index at which each curve starts.
#[derive(Default)]
pub struct Output {
    points: Vec<Vec2>,
    starts: Vec<usize>,
}

impl Output {
    pub fn kurbo(&mut self, path: impl IntoIterator<Item = PathEl>) {
        self.clear();
        let narrow = |point: kurbo::Point| Vec2::new(point.x as f32, point.y as f32);
        kurbo::flatten(path, TOLERANCE, |element| match element {
            PathEl::MoveTo(point) => self.start(narrow(point)),
            PathEl::LineTo(point) => self.points.push(narrow(point)),
            _ => {}
        });
    }

    pub fn lyon<const N: usize, C: LyonCurve<N>>(&mut self, chains: &[Vec<C>]) {
        self.clear();
        for curves in chains {
            self.start(curves[0].start().to_array().into());
            for curve in curves {
                curve.flatten(|point| self.points.push(point.to_array().into()));
            }
        }
    }

    pub fn loftline<const N: usize>(
        &mut self,
        flattener: &mut BezierFlattener<Vec2>,
        curves: &[[Vec2; N]],
    ) -> Result<()> {
        self.clear();
        Ok(flattener.flatten_into(curves, &mut self.points, &mut self.starts)?)
    }

    pub fn lines(&self) -> usize {
        self.points.len() - self.starts.len()
    }

    pub fn polylines(&self) -> Polylines {
        let ends = self.starts.iter().copied().skip(1).chain([self.points.len()]);
        let widen = |points: &[Vec2]| points.iter().copied().map(DVec2::from).collect();
        self.starts.iter().zip(ends).map(|(&start, end)| widen(&self.points[start..end])).collect()
    }

    fn clear(&mut self) {
        self.points.clear();
        self.starts.clear();
    }

    fn start(&mut self, point: Vec2) {
        self.starts.push(self.points.len());
        self.points.push(point);
    }
}
