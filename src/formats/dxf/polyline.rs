//! `LWPOLYLINE` and `POLYLINE`. Each is one curve, with vertex i at parameter i.

use glam::{DMat3, DVec3};

use super::flags;
use super::placement::world_from_object;
use super::record::Record;
use crate::formats::{Place, ReadError};
use crate::spline::{BSpline, SplineError};

/// Vertices in an entity's own plane.
struct Outline {
    points: Vec<DVec3>,
    /// For the stretch after each point: the tangent of a quarter of the angle that it turns through.
    bulges: Vec<f64>,
    closed: bool,
    world_from_object: DMat3,
}

impl Outline {
    fn spline(mut self) -> Result<BSpline, SplineError> {
        if self.closed && self.points.len() > 2 && self.points.first() == self.points.last() {
            self.points.pop();
        }
        for point in &mut self.points {
            *point = self.world_from_object * *point;
        }
        let (points, normal) = (self.points, self.world_from_object.z_axis);
        let stretches = points.len().saturating_sub(usize::from(!self.closed));
        if points.len() < 2 || self.bulges[..stretches].iter().all(|&bulge| bulge == 0.0) {
            return BSpline::polyline(points, self.closed);
        }
        let stretch = |i: usize| {
            BSpline::arc_between(points[i], points[(i + 1) % points.len()], normal, 4.0 * self.bulges[i].atan())
        };
        BSpline::join(&(0..stretches).map(stretch).collect::<Result<Vec<_>, _>>()?)
    }
}

/// Whether any of a polyline's, or a vertex's, widths is not zero.
pub(super) fn is_wide(record: &Record) -> bool {
    record.pairs.iter().any(|pair| matches!(pair.code, 40 | 41 | 43) && pair.real().is_ok_and(|width| width > 0.0))
}

pub(super) fn lightweight(record: &Record) -> Result<BSpline, ReadError> {
    let closed = record.flags()? & flags::polyline::CLOSED != 0;
    from_vertices(record, closed)
}

/// A loop of a hatch, which is closed whatever its flag says.
pub(super) fn boundary(record: &Record) -> Result<BSpline, ReadError> {
    from_vertices(record, true)
}

fn from_vertices(record: &Record, closed: bool) -> Result<BSpline, ReadError> {
    let (mut points, elevation) = (record.points(10)?, record.real(38)?.unwrap_or(0.0));
    points.iter_mut().for_each(|point| point.z = elevation);
    let mut bulges = Vec::with_capacity(points.len());
    for pair in record.pairs {
        match (pair.code, bulges.last_mut()) {
            (10, _) => bulges.push(0.0),
            (42, Some(bulge)) => *bulge = pair.real()?,
            _ => {}
        }
    }
    let outline = Outline { points, bulges, closed, world_from_object: world_from_object(record)? };
    outline.spline().map_err(|cause| record.fault(cause))
}

/// What a `POLYLINE` is if it is not a curve.
pub(super) fn mesh_kind(record: &Record) -> Option<&'static str> {
    let kinds = [(flags::polyline::POLYFACE_MESH, "polyface mesh"), (flags::polyline::POLYGON_MESH, "polygon mesh")];
    let bits = record.flags().ok()?;
    kinds.into_iter().find(|(flag, _)| bits & flag != 0).map(|(_, kind)| kind)
}

/// A `POLYLINE` whose `VERTEX` records are still coming.
pub(super) struct Unfinished {
    outline: Outline,
    /// The control points of a spline-fit polyline. AutoCAD draws the vertices that it fitted, not these.
    frame: Vec<DVec3>,
    frame_degree: usize,
    spatial: bool,
    elevation: Option<f64>,
    place: Place,
}

impl Unfinished {
    pub fn new(record: &Record) -> Result<Self, ReadError> {
        let bits = record.flags()?;
        let (closed, spatial) = (bits & flags::polyline::CLOSED != 0, bits & flags::polyline::SPATIAL != 0);
        let world_from_object = if spatial { DMat3::IDENTITY } else { world_from_object(record)? };
        Ok(Self {
            outline: Outline { points: Vec::new(), bulges: Vec::new(), closed, world_from_object },
            frame: Vec::new(),
            frame_degree: if record.integer(75)? == Some(5) { 2 } else { 3 },
            spatial,
            elevation: record.real(30)?.or(record.real(38)?),
            place: record.place,
        })
    }

    pub fn add(&mut self, vertex: &Record) -> Result<(), ReadError> {
        let mut point = vertex.point(10, "vertex")?;
        if !self.spatial {
            point.z = *self.elevation.get_or_insert(point.z);
        }
        if vertex.flags()? & flags::vertex::FRAME != 0 {
            self.frame.push(self.outline.world_from_object * point);
        } else {
            self.outline.points.push(point);
            self.outline.bulges.push(vertex.real(42)?.filter(|_| !self.spatial).unwrap_or(0.0));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<BSpline, ReadError> {
        let degree = self.frame_degree.min(self.frame.len().saturating_sub(1));
        let spline = match (self.outline.points.is_empty() && degree > 0, self.outline.closed) {
            (false, _) => self.outline.spline(),
            (true, false) => BSpline::clamped(degree, self.frame),
            (true, true) => BSpline::uniform_periodic(degree, self.frame),
        };
        spline.map_err(|cause| ReadError::new(self.place, cause))
    }
}
