//! `LWPOLYLINE` and `POLYLINE`. Each is one curve, with vertex i at parameter i.

use glam::{DAffine3, DMat3, DVec3};

use super::flags;
use super::placement::world_from_object;
use super::record::Record;
use super::width::{self, Band};
use crate::formats::{Place, ReadError};
use crate::spline::{BSpline, SplineError};

/// How wide a polyline is.
pub(super) enum Breadth {
    /// Zero for most.
    Constant(f64),
    Varying(Box<Bands>),
}

pub(super) struct Bands {
    bands: Vec<Band>,
    closed: bool,
    world_from_object: DMat3,
}

impl Bands {
    /// Closed curves that the non-zero rule fills.
    pub fn area(self) -> Result<Vec<BSpline>, SplineError> {
        let map = DAffine3::from_mat3(self.world_from_object);
        width::area(self.bands, self.closed)?.iter().map(|outline| outline.transformed(&map)).collect()
    }
}

/// Vertices in an entity's own plane.
struct Outline {
    points: Vec<DVec3>,
    /// For the stretch after each point: the tangent of a quarter of the angle that it turns through.
    bulges: Vec<f64>,
    /// At the start and the end of each stretch. It may be empty where all are zero.
    widths: Vec<[f64; 2]>,
    closed: bool,
    world_from_object: DMat3,
}

impl Outline {
    fn finish(mut self) -> Result<(BSpline, Breadth), SplineError> {
        if self.closed && self.points.len() > 2 && self.points.first() == self.points.last() {
            self.points.pop();
        }
        self.widths.truncate(self.points.len().saturating_sub(usize::from(!self.closed)));
        let breadth = self.breadth();
        Ok((self.spline()?, breadth))
    }

    fn breadth(&self) -> Breadth {
        let first = self.widths.first().map_or(0.0, |widths| widths[0]);
        if self.widths.iter().all(|&widths| widths == [first; 2]) {
            return Breadth::Constant(first);
        }
        let band = |(i, &widths): (usize, _)| {
            let ends = [self.points[i], self.points[(i + 1) % self.points.len()]];
            Band { ends, sweep: 4.0 * self.bulges[i].atan(), widths }
        };
        let bands = self.widths.iter().enumerate().map(band).collect();
        Breadth::Varying(Box::new(Bands { bands, closed: self.closed, world_from_object: self.world_from_object }))
    }

    fn spline(mut self) -> Result<BSpline, SplineError> {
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

/// The widths of a vertex, or else those of its polyline.
fn widths(vertex: &Record, default: [f64; 2]) -> [f64; 2] {
    let width = |code, default| vertex.real(code).ok().flatten().map_or(default, |width: f64| width.max(0.0));
    [width(40, default[0]), width(41, default[1])]
}

pub(super) fn lightweight(record: &Record) -> Result<(BSpline, Breadth), ReadError> {
    let closed = record.flags()? & flags::polyline::CLOSED != 0;
    from_vertices(record, closed)
}

/// A loop of a hatch, which is closed whatever its flag says.
pub(super) fn boundary(record: &Record) -> Result<BSpline, ReadError> {
    Ok(from_vertices(record, true)?.0)
}

fn from_vertices(record: &Record, closed: bool) -> Result<(BSpline, Breadth), ReadError> {
    let (mut points, elevation) = (record.points(10)?, record.real(38)?.unwrap_or(0.0));
    points.iter_mut().for_each(|point| point.z = elevation);
    let (mut bulges, mut is_wide) = (Vec::with_capacity(points.len()), false);
    for pair in record.pairs {
        match (pair.code, bulges.last_mut()) {
            (10, _) => bulges.push(0.0),
            (42, Some(bulge)) => *bulge = pair.real()?,
            (40 | 41 | 43, _) => is_wide = is_wide || pair.real().is_ok_and(|width| width > 0.0),
            _ => {}
        }
    }
    let widths = match is_wide.then(|| record.positive(43)) {
        None => Vec::new(),
        // Some programs write zeros at every vertex beside a constant width.
        Some(constant) => {
            let own = record.parts(10).map(|vertex| widths(&vertex, [0.0; 2]));
            own.map(|own| if own == [0.0; 2] { [constant.unwrap_or(0.0); 2] } else { own }).collect()
        }
    };
    let outline = Outline { points, bulges, widths, closed, world_from_object: world_from_object(record)? };
    outline.finish().map_err(|cause| record.fault(cause))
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
    default_widths: [f64; 2],
    elevation: Option<f64>,
    pub place: Place,
}

impl Unfinished {
    pub fn new(record: &Record) -> Result<Self, ReadError> {
        let bits = record.flags()?;
        let (closed, spatial) = (bits & flags::polyline::CLOSED != 0, bits & flags::polyline::SPATIAL != 0);
        let world_from_object = if spatial { DMat3::IDENTITY } else { world_from_object(record)? };
        Ok(Self {
            outline: Outline { points: Vec::new(), bulges: Vec::new(), widths: Vec::new(), closed, world_from_object },
            frame: Vec::new(),
            frame_degree: if record.integer(75)? == Some(5) { 2 } else { 3 },
            spatial,
            default_widths: widths(record, [0.0; 2]),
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
            self.outline.widths.extend((!self.spatial).then(|| widths(vertex, self.default_widths)));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(BSpline, Breadth), ReadError> {
        let degree = self.frame_degree.min(self.frame.len().saturating_sub(1));
        let with_width = |spline| (spline, Breadth::Constant(self.default_widths[0]));
        let polyline = match (self.outline.points.is_empty() && degree > 0, self.outline.closed) {
            (false, _) => self.outline.finish(),
            (true, false) => BSpline::clamped(degree, self.frame).map(with_width),
            (true, true) => BSpline::uniform_periodic(degree, self.frame).map(with_width),
        };
        polyline.map_err(|cause| ReadError::new(self.place, cause))
    }
}
