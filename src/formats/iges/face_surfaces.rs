//! The surfaces that faces lie on, each with the parameters that IGES gives it.

use std::f64::consts::TAU;
use std::rc::Rc;

use glam::{DAffine3, DQuat, DVec2, DVec3};

use super::kind;
use super::reader::EntityReader;
use super::surfaces::spline_surface;
use super::syntax::{DirectoryEntry, Parameters};
use crate::formats::cad::{Fault, Memo};
use crate::solid::{Coedge, Face, FaceSurface, TRACING_COST, point_on, trace};
use crate::spline::BSpline;
use crate::surface::BSplineSurface;

/// An offset's normal is found from points this share of a unit of the parameters apart.
const NORMAL_STEP: f64 = 1e-5;

/// A surface entity, in the space of whatever holds it.
#[derive(Clone)]
pub(super) struct SurfaceEntity {
    surface: FaceSurface,
    /// Whether the entity's normals are the opposite of `surface`'s.
    flipped: bool,
    /// If it has sides, a spline with the same ones, and the offset from that.
    pub(super) whole: Option<(Rc<BSplineSurface>, f64)>,
    /// Its point at the entity's own parameters, if it has any.
    pub(super) point_at: Option<Rc<dyn Fn([f64; 2]) -> DVec3>>,
    /// Whether the entity's normals are the opposite of those of `whole`.
    whole_flipped: bool,
}

/// A curve with the parameter that its entity has, which for an arc is not its spline's.
#[derive(Clone)]
struct Generator {
    spline: BSpline,
    range: [f64; 2],
    point_at: Rc<dyn Fn(f64) -> DVec3>,
}

impl Generator {
    fn at_share(&self, share: f64) -> DVec3 {
        (self.point_at)(self.range[0] + share * (self.range[1] - self.range[0]))
    }
}

impl SurfaceEntity {
    fn new(
        (surface, flipped): (FaceSurface, bool),
        whole: Option<BSplineSurface>,
        point_at: impl Fn([f64; 2]) -> DVec3 + 'static,
    ) -> Self {
        let whole = whole.map(|whole| (Rc::new(whole), 0.0));
        Self { surface, flipped, whole, point_at: Some(Rc::new(point_at)), whole_flipped: false }
    }

    pub(super) fn face(&self, loops: Vec<Vec<Coedge>>) -> Face {
        Face { reversed: self.flipped, ..Face::new(self.surface.clone(), loops) }
    }

    pub(super) fn transformed(mut self, map: DAffine3) -> Result<Self, Fault> {
        if map == DAffine3::IDENTITY {
            return Ok(self);
        }
        let (surface, mirrored) = self.surface.transformed(&map).map_err(Fault::invalid)?;
        (self.surface, self.flipped) = (surface, self.flipped != mirrored);
        if let Some((whole, offset)) = &mut self.whole {
            (*whole, *offset) =
                (whole.transformed(&map).map_err(Fault::invalid)?.into(), *offset * map.matrix3.determinant().cbrt());
        }
        self.point_at = self.point_at.map(|inner| Rc::new(move |at| map.transform_point3(inner(at))) as Rc<_>);
        Ok(self)
    }

    fn offset(mut self, distance: f64) -> Self {
        let signed = |flipped: bool| if flipped { -distance } else { distance };
        self.surface = self.surface.offset(signed(self.flipped));
        self.whole.iter_mut().for_each(|(_, offset)| *offset += signed(self.whole_flipped));
        self.point_at = self.point_at.map(|inner| {
            Rc::new(move |at: [f64; 2]| {
                let tangent =
                    |way: DVec2| inner((DVec2::from(at) + way).into()) - inner((DVec2::from(at) - way).into());
                inner(at)
                    + tangent(DVec2::X * NORMAL_STEP).cross(tangent(DVec2::Y * NORMAL_STEP)).normalize_or_zero()
                        * distance
            }) as Rc<_>
        });
        self
    }
}

impl EntityReader<'_> {
    pub(super) fn surface(&mut self, entry: &DirectoryEntry) -> Result<SurfaceEntity, Fault> {
        let read = |this: &mut Self| this.read_surface(entry)?.transformed(this.transform(entry)?);
        let surface = Memo::get(self, |this| &mut this.surfaces, (entry.index, entry.place()), read)?;
        self.budget.spend(surface.whole.as_ref().map_or(0, |whole| whole.0.points().len() / 16))?;
        Ok(surface)
    }

    fn read_surface(&mut self, entry: &DirectoryEntry) -> Result<SurfaceEntity, Fault> {
        let data = &mut self.parameters(entry)?;
        Ok(match entry.kind {
            kind::PLANE => {
                let (normal, distance) = (data.point()?, data.real()?);
                let unit = normal.try_normalize().ok_or_else(|| Fault::invalid("the plane has no normal"))?;
                let surface =
                    FaceSurface::Plane { frame: FaceSurface::frame(unit * (distance / normal.length()), unit) };
                SurfaceEntity { surface, flipped: false, whole: None, point_at: None, whole_flipped: false }
            }
            kind::B_SPLINE_SURFACE | kind::CUBIC_SURFACE => {
                let spline = spline_surface(entry.kind, data)?;
                let own = spline.clone();
                SurfaceEntity::new((spline.clone().into(), false), Some(spline), move |at| point_on(&own, at, 0.0))
            }
            kind::RULED_SURFACE => self.ruled(entry, data)?,
            kind::REVOLVED_SURFACE => self.revolved(entry, data)?,
            kind::TABULATED_CYLINDER => {
                let directrix = self.generator(self.pointer(entry, data)?)?;
                let step = data.point()? - directrix.at_share(0.0);
                let surface = FaceSurface::extruded(&directrix.spline, [DVec3::ZERO, step]).map_err(Fault::invalid)?;
                let moved = directrix.spline.transformed(&DAffine3::from_translation(step))?;
                let whole = between([&directrix.spline, &moved])?;
                SurfaceEntity::new(surface, Some(whole), move |[u, v]| directrix.at_share(u) + step * v)
            }
            kind::OFFSET_SURFACE => {
                let (indicator, distance, pointer) = (data.point()?, data.real()?, data.integer()?);
                let base = self.file.follow(entry, pointer)?;
                if base.kind == kind::OFFSET_SURFACE {
                    return Err(Fault::Unread("offset of an offset surface (140)".to_owned()));
                }
                let base = self.surface(base)?;
                // The indicator says which normal is meant, at the middle of the surface.
                let normal = base.whole.as_ref().and_then(|(whole, _)| {
                    let [u, v] = whole.domain().map(|[start, end]| start.midpoint(end));
                    Some(whole.normal(u, v).ok()? * if base.whole_flipped { -1.0 } else { 1.0 })
                });
                base.offset(if normal.is_some_and(|normal| normal.dot(indicator) < 0.0) { -distance } else { distance })
            }
            190 | 192 | 194 | 196 | 198 => self.analytic(entry, data)?,
            other => return Err(Fault::Unread(format!("face on {}", kind::name(other)))),
        })
    }

    /// Entities 190 to 198, whose angles are in degrees.
    fn analytic(&mut self, entry: &DirectoryEntry, data: &mut Parameters) -> Result<SurfaceEntity, Fault> {
        let mut vector = |data: &mut Parameters, is_direction: bool| -> Result<Option<DVec3>, Fault> {
            let pointer = data.real_or(0.0)? as i64;
            if pointer == 0 {
                return Ok(None);
            }
            let own = self.follow_to(entry, pointer, if is_direction { kind::DIRECTION } else { kind::POINT })?;
            let (numbers, map) = (self.parameters(own)?.point()?, self.transform(own)?);
            Ok(if is_direction {
                map.transform_vector3(numbers).try_normalize()
            } else {
                Some(map.transform_point3(numbers))
            })
        };
        let origin = vector(data, false)?.ok_or_else(|| Fault::invalid("the surface has no location"))?;
        let mut sizes = [0.0; 2];
        // A sphere gives its radius first, and an axis only if it has parameters.
        let axis = if entry.kind == 196 {
            sizes[0] = data.real()?;
            if entry.form == 1 { vector(data, true)? } else { Some(DVec3::Z) }
        } else {
            let axis = vector(data, true)?;
            for size in sizes.iter_mut().take(((entry.kind - 190) / 2).min(2) as usize) {
                *size = data.real()?;
            }
            axis
        };
        let axis = axis.ok_or_else(|| Fault::invalid("the surface has no axis"))?;
        let reference = if entry.form == 1 { vector(data, true)? } else { None };
        let frame = match reference.and_then(|x| x.reject_from_normalized(axis).try_normalize()) {
            Some(x) => DAffine3::from_cols(x, axis.cross(x), axis, origin),
            None => FaceSurface::frame(origin, axis),
        };
        let surface = match entry.kind {
            190 => FaceSurface::Plane { frame },
            192 | 194 => FaceSurface::Cone { frame, radius: sizes[0], slope: sizes[1].to_radians().tan() },
            196 => FaceSurface::Torus { frame, major: 0.0, minor: sizes[0] },
            _ => FaceSurface::Torus { frame, major: sizes[0], minor: sizes[1] },
        };
        let own = surface.clone();
        Ok(SurfaceEntity::new((surface, false), None, move |[u, v]| {
            let round =
                |angle: f64, radius: f64, height: f64| (DVec2::from_angle(angle.to_radians()) * radius).extend(height);
            let on_tube = |major: f64, minor: f64, [around, across]: [f64; 2]| {
                round(around, major + minor * across.to_radians().cos(), minor * across.to_radians().sin())
            };
            frame.transform_point3(match own {
                FaceSurface::Cone { radius, slope, .. } => round(u, radius + slope * v, v),
                FaceSurface::Torus { major: 0.0, minor, .. } => on_tube(0.0, minor, [u, v]),
                // A torus has u round its tube, and v clockwise about its axis.
                FaceSurface::Torus { major, minor, .. } => on_tube(major, minor, [-v, u]),
                _ => DVec3::new(u, v, 0.0),
            })
        }))
    }

    /// Entity 120, whose first parameter is its profile's.
    fn revolved(&mut self, entry: &DirectoryEntry, data: &mut Parameters) -> Result<SurfaceEntity, Fault> {
        let [origin, tip] = self.placed_curve(self.pointer(entry, data)?)?.ends();
        let axis = (tip - origin).try_normalize().ok_or_else(|| Fault::invalid("its axis has no length"))?;
        let (profile, [start, end]) = (self.generator(self.pointer(entry, data)?)?, data.array()?);
        let turn = move |angle: f64| {
            DAffine3::from_rotation_translation(DQuat::from_axis_angle(axis, angle), origin)
                * DAffine3::from_translation(-origin)
        };
        // Writers round a whole turn.
        let sweep = Some((end - start).abs()).filter(|sweep| *sweep < TAU * (1.0 - 1e-5)).unwrap_or(TAU);
        let first = profile.spline.transformed(&turn(start.min(end)))?;
        let (surface, flipped) = FaceSurface::revolved(&first, origin, axis, sweep).map_err(Fault::invalid)?;
        let whole = BSplineSurface::revolve(&first, origin, axis, sweep).map_err(Fault::invalid)?;
        let point_at = move |[along, angle]: [f64; 2]| turn(angle).transform_point3((profile.point_at)(along));
        Ok(SurfaceEntity { whole_flipped: true, ..SurfaceEntity::new((surface, !flipped), Some(whole), point_at) })
    }

    /// Entity 118. Its lines join points at equal shares of the rails' lengths in form 0, or of their parameters.
    fn ruled(&mut self, entry: &DirectoryEntry, data: &mut Parameters) -> Result<SurfaceEntity, Fault> {
        let rails = [self.pointer(entry, data)?, self.pointer(entry, data)?];
        let is_backwards = data.integer()? == 1;
        let mut splines = Vec::new();
        for rail in rails {
            let own = self.generator(rail)?;
            let is_even = own.spline.points().len() == 2 || entry.form == 1 && own.range == own.spline.domain();
            let spline = if is_even {
                own.spline
            } else if entry.form == 1 || rail.kind == kind::CIRCULAR_ARC {
                trace(&[0.0, 1.0], |share| own.at_share(share))?
            } else {
                let ruler = own.spline.arc_length(1e-11 * own.spline.bounds().size().length());
                let at = |share: f64| own.spline.eval(ruler.parameter_at(share.clamp(0.0, 1.0) * ruler.total())?);
                trace(&[0.0, 1.0], |share| at(share).unwrap_or(DVec3::NAN))?
            };
            self.budget.spend(TRACING_COST * spline.points().len())?;
            splines.push(if is_backwards && !splines.is_empty() { spline.reversed() } else { spline });
        }
        let whole = between([&splines[0], &splines[1]])?;
        let point_at = move |[u, v]: [f64; 2]| {
            let [first, second] = [0, 1].map(|rail| {
                let [start, end] = splines[rail].domain();
                splines[rail].eval((start + u * (end - start)).clamp(start, end)).unwrap_or(DVec3::NAN)
            });
            first.lerp(second, v)
        };
        Ok(SurfaceEntity::new((whole.clone().into(), false), Some(whole), point_at))
    }

    fn generator(&mut self, entry: &DirectoryEntry) -> Result<Generator, Fault> {
        let mut splines = self.placed_curve(entry)?.splines(&mut self.budget)?;
        let spline = if splines.len() == 1 { splines.remove(0) } else { BSpline::join(&splines)? };
        if entry.kind == kind::CIRCULAR_ARC {
            let ([z, x, y, x1, y1, x2, y2], map) = (self.parameters(entry)?.array()?, self.transform(entry)?);
            let (center, first, last) = (DVec2::new(x, y), DVec2::new(x1 - x, y1 - y), DVec2::new(x2 - x, y2 - y));
            let start = Some(first.to_angle().rem_euclid(TAU)).filter(|start| *start < TAU - 1e-9).unwrap_or(0.0);
            let sweep = if spline.is_closed() { TAU } else { first.angle_to(last).rem_euclid(TAU) };
            let point_at =
                move |angle: f64| map.transform_point3((center + DVec2::from_angle(angle) * first.length()).extend(z));
            return Ok(Generator { spline, range: [start, start + sweep], point_at: Rc::new(point_at) });
        }
        let (own, range @ [start, end]) = (spline.clone(), spline.domain());
        Ok(Generator {
            spline,
            range,
            point_at: Rc::new(move |at| own.eval(at.clamp(start, end)).unwrap_or(DVec3::NAN)),
        })
    }
}

/// The surface of the lines between equal shares of two curves' parameters.
fn between(rails: [&BSpline; 2]) -> Result<BSplineSurface, Fault> {
    let degree = rails[0].degree().max(rails[1].degree());
    let on_unit_range = |rail: &BSpline| {
        let raised = rail.to_clamped().raise_degree(degree - rail.degree())?;
        let [start, end] = raised.domain();
        // Knots that differ only by rounding must become one.
        let knots = raised.knots().values().iter().map(|knot| ((knot - start) / (end - start) * 1e12).round() / 1e12);
        let spline = BSpline::new(degree, raised.points().to_vec(), knots.collect())?;
        spline.with_weights(raised.controls().map(|control| control.weight).collect())
    };
    let rails = [on_unit_range(rails[0])?, on_unit_range(rails[1])?];
    let refined = |own: &BSpline, other: &BSpline| {
        let lacking = |(knot, count): (f64, usize)| {
            std::iter::repeat_n(knot, count.saturating_sub(own.knots().multiplicity(knot)))
        };
        own.insert_knots(&other.knots().distinct().flat_map(lacking).collect::<Vec<_>>())
    };
    let [first, second] = [refined(&rails[0], &rails[1])?, refined(&rails[1], &rails[0])?];
    let net: Vec<_> = first.controls().zip(second.controls()).flat_map(<[_; 2]>::from).collect();
    let knots = [first.knots().values().to_vec(), vec![0.0, 0.0, 1.0, 1.0]];
    let surface = BSplineSurface::new(
        [degree, 1],
        [net.len() / 2, 2],
        net.iter().map(|control| control.position).collect(),
        knots,
    );
    surface
        .and_then(|surface| surface.with_weights(net.iter().map(|control| control.weight).collect()))
        .map_err(Fault::invalid)
}
