//! The surfaces of faces (ISO 10303-42), in the lengths of their own context.

use std::f64::consts::TAU;

use glam::DVec3;

use super::curves::Curves;
use super::placement::{axis, frame, vector};
use super::splines;
use super::syntax::Entity;
use crate::formats::cad::{Fault, Memo};
use crate::solid::FaceSurface;
use crate::spline::{BSpline, Bounds};

/// An endless extrusion is cut off this share of its face's length beyond the face.
const MARGIN: f64 = 0.05;

/// A surface, and whether its normals are the opposite of the entity's.
pub(super) type Oriented = (FaceSurface, bool);

/// Reads surfaces, a spline only once however many faces share it.
#[derive(Default)]
pub(super) struct Surfaces {
    splines: Memo<usize, Oriented>,
}

/// Whether it is a surface with sides of its own, which is a face as it stands.
pub(super) fn is_spline(entity: Entity<'_>) -> bool {
    entity.types().any(|name| {
        matches!(name, b"B_SPLINE_SURFACE" | b"B_SPLINE_SURFACE_WITH_KNOTS" | b"RATIONAL_B_SPLINE_SURFACE")
            || matches!(name, b"BEZIER_SURFACE" | b"UNIFORM_SURFACE" | b"QUASI_UNIFORM_SURFACE")
    })
}

impl Surfaces {
    /// The surface of a face whose edges lie within `extent`.
    pub(super) fn read(
        &mut self,
        entity: Entity<'_>,
        extent: Option<Bounds>,
        curves: &mut Curves,
    ) -> Result<Oriented, Fault> {
        // Surfaces that are made from another lead down to one that is not, and are then applied on the way back.
        let (mut chain, mut base) = (Vec::new(), entity);
        while let Some(owner) =
            ["OFFSET_SURFACE", "RECTANGULAR_TRIMMED_SURFACE", "SURFACE_REPLICA", "CURVE_BOUNDED_SURFACE"]
                .into_iter()
                .find(|owner| base.is(owner))
        {
            curves.budget.spend(base.size())?;
            if chain.len() == crate::limits::MAX_NESTING {
                return Err(Fault::invalid("its surface is made from itself, through a cycle of references"));
            }
            chain.push((owner, base));
            base = base.attributes::<1>(owner, 1)?[0].entity()?;
        }
        let (mut surface, mut flipped) = self.base(base, extent, curves).map_err(|fault| fault.at(base.place()))?;
        for (owner, entity) in chain.into_iter().rev() {
            match owner {
                "OFFSET_SURFACE" => {
                    let distance = entity.attributes::<2>(owner, 1)?[1].real()?;
                    surface = surface.offset(if flipped { -distance } else { distance });
                }
                "RECTANGULAR_TRIMMED_SURFACE" => {
                    let [_, u1, u2, v1, v2, u_sense, v_sense] = entity.attributes(owner, 1)?;
                    flipped ^= u_sense.boolean()? != v_sense.boolean()?;
                    // A face's own edges trim it further, so the range matters only where it has none.
                    if let (FaceSurface::Spline { spline, .. }, None, true) = (&mut surface, extent, is_spline(base)) {
                        let range = |a: f64, b: f64| [a.min(b), a.max(b)];
                        let part = spline.restricted(range(u1.real()?, u2.real()?), range(v1.real()?, v2.real()?));
                        *spline = part.map_err(Fault::invalid)?.into();
                    } else if extent.is_none() {
                        return Err(Fault::Unread(entity.type_name()));
                    }
                }
                "SURFACE_REPLICA" => {
                    let operator = frame(entity.attributes::<2>(owner, 1)?[1].entity()?)?;
                    let (moved, mirrored) = surface.transformed(&operator).map_err(Fault::invalid)?;
                    curves.budget.spend_on_copy(&moved)?;
                    (surface, flipped) = (moved, flipped != mirrored);
                }
                _ => {}
            }
        }
        Ok((surface, flipped))
    }

    fn base(&mut self, entity: Entity<'_>, extent: Option<Bounds>, curves: &mut Curves) -> Result<Oriented, Fault> {
        let placement = || Ok::<_, Fault>(frame(entity.attributes::<1>("ELEMENTARY_SURFACE", 1)?[0].entity()?)?);
        let surface = if entity.is("PLANE") {
            FaceSurface::Plane { frame: placement()? }
        } else if entity.is("CYLINDRICAL_SURFACE") {
            let [radius] = entity.attributes("CYLINDRICAL_SURFACE", 2)?;
            FaceSurface::Cone { frame: placement()?, radius: radius.real()?.abs(), slope: 0.0 }
        } else if entity.is("CONICAL_SURFACE") {
            let [radius, half_angle] = entity.attributes("CONICAL_SURFACE", 2)?;
            let (frame, radius, slope) = (placement()?, radius.real()?, (half_angle.real()? * curves.angle).tan());
            FaceSurface::Cone { frame, radius, slope }
        } else if entity.is("SPHERICAL_SURFACE") {
            let [radius] = entity.attributes("SPHERICAL_SURFACE", 2)?;
            FaceSurface::Torus { frame: placement()?, major: 0.0, minor: radius.real()?.abs() }
        } else if entity.is("TOROIDAL_SURFACE") || entity.is("DEGENERATE_TOROIDAL_SURFACE") {
            let [major, minor] = entity.attributes("TOROIDAL_SURFACE", 2)?;
            let is_outer = entity.read("DEGENERATE_TOROIDAL_SURFACE", 4).map_or(Ok(true), |[outer]| outer.boolean())?;
            let (major, minor) = (major.real()?, minor.real()?.abs());
            // Some writers mark the inner sheet, or a ring that faces its tube, by a negative radius.
            if major.abs() >= minor {
                return Ok((FaceSurface::Torus { frame: placement()?, major: major.abs(), minor }, major < 0.0));
            }
            FaceSurface::Torus { frame: placement()?, major: if is_outer { major } else { -major.abs() }, minor }
        } else if is_spline(entity) {
            let read = |_: &mut Self| {
                curves.budget.spend(entity.size())?;
                Ok((splines::surface(entity)?.into(), false))
            };
            return Memo::get(self, |this| &mut this.splines, (entity.index(), entity.place()), read);
        } else if entity.is("SURFACE_OF_REVOLUTION") {
            let (origin, direction) = axis(entity.attributes::<1>("SURFACE_OF_REVOLUTION", 2)?[0].entity()?)?;
            let profile = curves.profile(entity.attributes::<1>("SWEPT_SURFACE", 1)?[0].entity()?, extent, origin)?;
            return FaceSurface::revolved(&profile, origin, direction, TAU).map_err(Fault::invalid);
        } else if entity.is("SURFACE_OF_LINEAR_EXTRUSION") {
            let extent = extent.ok_or_else(|| Fault::Unread("unbounded SURFACE_OF_LINEAR_EXTRUSION".to_owned()))?;
            let [direction] = entity.attributes("SURFACE_OF_LINEAR_EXTRUSION", 2)?;
            let direction =
                vector(direction)?.try_normalize().ok_or_else(|| Fault::invalid("its direction is zero"))?;
            let profile = curves.profile(
                entity.attributes::<1>("SWEPT_SURFACE", 1)?[0].entity()?,
                Some(extent),
                extent.center(),
            )?;
            return FaceSurface::extruded(&profile, reach(&profile, direction, extent)).map_err(Fault::invalid);
        } else {
            return Err(Fault::Unread(format!("face on {}", entity.type_name())));
        };
        Ok((surface, false))
    }
}

/// The two offsets along `direction` between which a profile sweeps through all of `extent`.
fn reach(profile: &BSpline, direction: DVec3, extent: Bounds) -> [DVec3; 2] {
    let heights = profile.points().iter().map(|point| (*point - extent.center()).dot(direction));
    let half = extent.size().dot(direction.abs()) / 2.0;
    let (low, high) = (-half - heights.clone().fold(f64::MIN, f64::max), half - heights.fold(f64::MAX, f64::min));
    [low - MARGIN * (high - low), high + MARGIN * (high - low)].map(|offset| direction * offset)
}
