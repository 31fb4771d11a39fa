//! The units of a representation's context (ISO 10303-41).

use std::f64::consts::PI;

use super::syntax::{Entity, Value};
use crate::formats::cad::{Fault, Memo, is_factor};
use crate::scene::Units;

/// SI prefixes and their powers of ten.
const PREFIXES: [(&[u8], i32); 16] = [
    (b".EXA.", 18),
    (b".PETA.", 15),
    (b".TERA.", 12),
    (b".GIGA.", 9),
    (b".MEGA.", 6),
    (b".KILO.", 3),
    (b".HECTO.", 2),
    (b".DECA.", 1),
    (b".DECI.", -1),
    (b".CENTI.", -2),
    (b".MILLI.", -3),
    (b".MICRO.", -6),
    (b".NANO.", -9),
    (b".PICO.", -12),
    (b".FEMTO.", -15),
    (b".ATTO.", -18),
];

/// What the numbers of one context measure.
#[derive(Clone, Copy)]
pub(super) struct UnitContext {
    /// The unit of length in millimetres, if there is one.
    pub(super) length: Option<f64>,
    /// The unit of angle in radians.
    pub(super) angle: f64,
}

impl UnitContext {
    pub(super) const UNITLESS: Self = Self { length: None, angle: 1.0 };

    /// The factor from its lengths to those of `other`.
    pub(super) fn scale_to(self, other: Self) -> f64 {
        self.length.zip(other.length).map_or(1.0, |(own, other)| own / other)
    }
}

#[derive(Clone, Copy)]
enum Unit {
    Millimeters(f64),
    Radians(f64),
    Other,
}

/// The contexts and units that have been read.
#[derive(Default)]
pub(super) struct UnitContexts {
    contexts: Memo<usize, UnitContext>,
    units: Memo<usize, Unit>,
}

impl UnitContexts {
    pub(super) fn of(&mut self, representation: Entity<'_>) -> Result<UnitContext, Fault> {
        let [_, _, context] = representation.attributes("REPRESENTATION", 0)?;
        let Some(entity) = context.optional().map(Value::entity).transpose()? else { return Ok(UnitContext::UNITLESS) };
        Memo::get(self, |this| &mut this.contexts, (entity.index(), entity.place()), |this| this.context(entity))
    }

    fn context(&mut self, entity: Entity<'_>) -> Result<UnitContext, Fault> {
        let mut context = UnitContext::UNITLESS;
        if entity.is("GLOBAL_UNIT_ASSIGNED_CONTEXT") {
            let [units] = entity.attributes("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2)?;
            for unit in units.list()? {
                match self.unit(unit.entity()?)? {
                    Unit::Millimeters(length) => context.length = Some(length),
                    Unit::Radians(angle) => context.angle = angle,
                    Unit::Other => {}
                }
            }
        }
        Ok(context)
    }

    fn unit(&mut self, entity: Entity<'_>) -> Result<Unit, Fault> {
        Memo::get(self, |this| &mut this.units, (entity.index(), entity.place()), |this| this.read_unit(entity))
    }

    fn read_unit(&mut self, entity: Entity<'_>) -> Result<Unit, Fault> {
        if entity.is("SI_UNIT") {
            let [prefix, name] = entity.attributes("SI_UNIT", 1)?;
            let known = PREFIXES.iter().find(|(word, _)| *word == prefix.word()).map(|&(_, power)| power);
            let power = known.or(prefix.optional().is_none().then_some(0));
            let power = power.ok_or_else(|| entity.error("the unit's prefix is not one of the SI's"))?;
            return Ok(match name.word() {
                b".METRE." => Unit::Millimeters(exact_length(10.0_f64.powi(power + 3))),
                b".RADIAN." => Unit::Radians(10.0_f64.powi(power)),
                _ => Unit::Other,
            });
        } else if !entity.is("CONVERSION_BASED_UNIT") {
            return Ok(Unit::Other);
        }
        let [_, measure] = entity.attributes("CONVERSION_BASED_UNIT", 1)?;
        let [factor, base] = measure.entity()?.attributes("MEASURE_WITH_UNIT", 0)?;
        let factor = factor.real()?;
        match self.unit(base.entity()?)? {
            Unit::Millimeters(base) | Unit::Radians(base) if factor < 0.0 || !(factor * base).is_normal() => {
                Err(Fault::invalid(format!("a unit's factor must be above zero, but it is {factor}")))
            }
            Unit::Millimeters(base) => Ok(Unit::Millimeters(exact_length(factor * base))),
            Unit::Radians(base) if is_factor(factor * base, PI / 180.0) => Ok(Unit::Radians(PI / 180.0)),
            Unit::Radians(base) => Ok(Unit::Radians(factor * base)),
            Unit::Other => Ok(Unit::Other),
        }
    }
}

/// The length of the known unit that `millimeters` stands for, so that equal units compare equal.
fn exact_length(millimeters: f64) -> f64 {
    Units::all().map(Units::millimeters).find(|&exact| is_factor(millimeters, exact)).unwrap_or(millimeters)
}
