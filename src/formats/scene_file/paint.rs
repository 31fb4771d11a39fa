//! Fills, and the lists that curves refer to by number: `shadings`, `compounds` and `groups`.

use std::io;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::curve;
use super::json::{JsonValue, Object, Result};
use super::layout::{InlineObject, JsonWriter};
use super::style::read_color;
use crate::formats::sharing::Sharing;
use crate::scene::{Compound, Curve, Fill, FillRule, Group, Region, Role, Shading, ShadingKind, Spread, StyleError};

/// Those of a curve.
pub(super) const FIELDS: &[&str] = &["stroked", "fill", "compound", "group", "role"];

const RULES: [(&str, FillRule); 2] = [("nonzero", FillRule::NonZero), ("evenodd", FillRule::EvenOdd)];
const SPREADS: [(&str, Spread); 3] = [("pad", Spread::Pad), ("repeat", Spread::Repeat), ("reflect", Spread::Reflect)];
const ROLES: [(&str, Role); 6] = [
    ("geometry", Role::Geometry),
    ("lettering", Role::Lettering),
    ("annotation", Role::Annotation),
    ("solid-hatch", Role::SolidHatch),
    ("pattern", Role::Pattern),
    ("decoration", Role::Decoration),
];

/// The lists of a file that is being read.
#[derive(Default)]
pub(super) struct Paints {
    shadings: Vec<Arc<Shading>>,
    compounds: Vec<Compound>,
    groups: Vec<Group>,
}

impl Paints {
    pub fn read<'a>(file: &Object<'a>) -> Result<'a, Self> {
        let mut paints = Self { shadings: numbered(file, "shadings", |value, _| shading(value))?, ..Self::default() };
        paints.compounds = numbered(file, "compounds", |value, _| {
            let object = value.object()?;
            object.allow(&[&["fill"]])?;
            Ok(Compound::new(object.optional("fill", |fill| paints.fill(fill))?))
        })?;
        paints.groups = numbered(file, "groups", group)?;
        Ok(paints)
    }

    /// Gives `curve` what its [`FIELDS`] say.
    pub fn apply<'a>(&self, object: &Object<'a>, curve: &mut Curve) -> Result<'a, ()> {
        curve.is_stroked = object.optional("stroked", JsonValue::flag)?.unwrap_or(true);
        curve.role = object.optional("role", |role| role.choice(&ROLES))?.unwrap_or_default();
        curve.group = object.optional("group", |number| item(number, &self.groups, "groups"))?;
        curve.compound = match (object.get("fill"), object.get("compound")) {
            (Some(fill), Some(_)) => {
                return Err(fill.fault("a curve of a compound has no fill of its own; give it to the compound"));
            }
            (Some(fill), None) => Some(Compound::new(self.fill(fill)?)),
            (None, number) => number.map(|number| item(number, &self.compounds, "compounds")).transpose()?,
        };
        Ok(())
    }

    /// The number of one in the list, or one written out in place.
    pub fn shading<'a>(&self, value: JsonValue<'a>) -> Result<'a, Arc<Shading>> {
        if value.number().is_ok() { item(value, &self.shadings, "shadings") } else { shading(value) }
    }

    fn fill<'a>(&self, value: JsonValue<'a>) -> Result<'a, Fill> {
        let object = value.object()?;
        object.allow(&[&["color", "shading", "rule"]])?;
        Ok(Fill {
            color: object.optional("color", read_color)?,
            shading: object.optional("shading", |shading| self.shading(shading))?,
            rule: rule(&object)?,
        })
    }
}

/// The items of the list `name`. Each is read with those before it at hand.
fn numbered<'a, T>(
    file: &Object<'a>,
    name: &'static str,
    read: impl Fn(JsonValue<'a>, &[T]) -> Result<'a, T>,
) -> Result<'a, Vec<T>> {
    let (mut items, noun) = (Vec::new(), name.trim_end_matches('s'));
    for value in file.optional(name, JsonValue::items)?.into_iter().flatten() {
        items.push(read(value, &items).map_err(|fault| fault.within(format_args!("{noun} {}", items.len())))?);
    }
    Ok(items)
}

fn item<'a, T: Clone>(number: JsonValue<'a>, list: &[T], name: &str) -> Result<'a, T> {
    let fault = || number.fault(format_args!("{number} is not one of the {} {name}, which count from 0", list.len()));
    list.get(number.count()?).cloned().ok_or_else(fault)
}

fn rule<'a>(object: &Object<'a>) -> Result<'a, FillRule> {
    Ok(object.optional("rule", |rule| rule.choice(&RULES))?.unwrap_or_default())
}

fn shading(value: JsonValue<'_>) -> Result<'_, Arc<Shading>> {
    const COMMON: &[&str] = &["type", "origin", "x_axis", "y_axis", "z_axis", "stops", "spread"];
    let object = value.object()?;
    object.allow(&[COMMON, &["focus", "focal_radius"]])?;
    let kind = if object.required("type")?.choice(&[("linear", false), ("radial", true)])? {
        ShadingKind::Radial {
            focus: object.optional("focus", |focus| focus.array(JsonValue::number))?.unwrap_or_default().into(),
            focal_radius: object.optional("focal_radius", JsonValue::number)?.unwrap_or(0.0),
        }
    } else {
        object.allow(&[COMMON])?;
        ShadingKind::Linear
    };
    let x_axis = object.required("x_axis")?.point()?;
    let point = |name, default| Ok(object.optional(name, JsonValue::point)?.unwrap_or(default));
    let (y_axis, z_axis) = (point("y_axis", DVec3::Z.cross(x_axis))?, point("z_axis", DVec3::Z)?);
    let map = DAffine3::from_cols(x_axis, y_axis, z_axis, point("origin", DVec3::ZERO)?);
    let stops = object.required("stops")?.list(|stop| {
        let [offset, color] = stop.array(Ok)?;
        Ok((offset.number()?, read_color(color)?))
    })?;
    let spread = object.optional("spread", |spread| spread.choice(&SPREADS))?.unwrap_or_default();
    let shading = Shading::new(kind, map, stops).with_spread(spread);
    shading.validate().map_err(|error| value.fault(error))?;
    Ok(shading.into())
}

fn group<'a>(value: JsonValue<'a>, earlier: &[Group]) -> Result<'a, Group> {
    let object = value.object()?;
    object.allow(&[&["parent", "opacity", "clip"]])?;
    let region = |value: JsonValue<'a>| {
        let object = value.object()?;
        object.allow(&[&["contours", "rule"]])?;
        let contours = object.required("contours")?.list(|contour| Ok(curve::read(contour)?.spline().clone()))?;
        Ok(Region::new(contours, rule(&object)?))
    };
    let parent = object.optional("parent", |number| item(number, earlier, "groups before it"))?;
    let opacity = object.optional("opacity", JsonValue::number)?.unwrap_or(1.0);
    Group::new(parent, opacity, object.optional("clip", |clip| clip.list(region))?).map_err(|error| {
        object.place(if error == StyleError::GroupDepth { "parent" } else { "opacity" }, None).fault(error)
    })
}

/// The word for `value`, unless that is the default.
fn word<T: PartialEq + Default>(words: &[(&'static str, T)], value: T) -> Option<&'static str> {
    words.iter().find(|(_, meaning)| *meaning == value && value != T::default()).map(|&(word, _)| word)
}

/// Writes the [`FIELDS`] of a curve.
pub(super) fn write(curve: &Curve, sharing: &Sharing, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    layout.optional("stroked", (!curve.is_stroked).then_some(false))?;
    match curve.compound.as_ref().and_then(|compound| sharing.compounds.number(compound)) {
        Some(number) => layout.field("compound", number)?,
        None => layout.optional("fill", curve.fill().map(|fill| inline_fill(fill, sharing)))?,
    }
    layout.optional("group", curve.group.as_ref().and_then(|group| sharing.groups.number(group)))?;
    layout.optional("role", word(&ROLES, curve.role))
}

fn inline_fill(fill: &Fill, sharing: &Sharing) -> InlineObject {
    let mut object = InlineObject::default();
    object.optional("color", fill.color);
    object.optional("shading", fill.shading.as_ref().and_then(|shading| sharing.shadings.number(shading)));
    object.optional("rule", word(&RULES, fill.rule));
    object
}

/// Writes those of the three lists that have anything in them.
pub(super) fn write_lists(sharing: &Sharing, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    write_list("shadings", &sharing.shadings.items, layout, |shading, layout| write_shading(shading, layout))?;
    write_list("compounds", &sharing.compounds.items, layout, |compound, layout| {
        layout.optional("fill", compound.fill().map(|fill| inline_fill(fill, sharing)))
    })?;
    write_list("groups", &sharing.groups.items, layout, |group, layout| {
        layout.optional("parent", group.parent().and_then(|parent| sharing.groups.number(parent)))?;
        layout.optional("opacity", Some(group.opacity()).filter(|&opacity| opacity != 1.0))?;
        let Some(clip) = group.clip() else { return Ok(()) };
        layout.key("clip")?.rows(clip, |layout, region| layout.object(|layout| write_region(region, layout)))
    })
}

fn write_list<T>(
    name: &str,
    items: &[&T],
    layout: &mut JsonWriter<'_>,
    fields: impl Fn(&T, &mut JsonWriter<'_>) -> io::Result<()>,
) -> io::Result<()> {
    if items.is_empty() {
        return Ok(());
    }
    layout.key(name)?.rows(items, |layout, item| layout.object(|layout| fields(item, layout)))
}

fn write_shading(shading: &Shading, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    let map = &shading.model_from_shading;
    layout.field("type", if shading.kind == ShadingKind::Linear { "linear" } else { "radial" })?;
    layout.field("origin", map.translation)?;
    layout.field("x_axis", map.x_axis)?;
    layout.optional("y_axis", Some(map.y_axis).filter(|&axis| axis != DVec3::Z.cross(map.x_axis)))?;
    layout.optional("z_axis", Some(map.z_axis).filter(|&axis| axis != DVec3::Z))?;
    if let ShadingKind::Radial { focus, focal_radius } = shading.kind {
        layout.field("focus", &focus.to_array()[..])?;
        layout.field("focal_radius", focal_radius)?;
    }
    layout.optional("spread", word(&SPREADS, shading.spread))?;
    layout.key("stops")?.list(&shading.stops)
}

fn write_region(region: &Region, layout: &mut JsonWriter<'_>) -> io::Result<()> {
    layout.optional("rule", word(&RULES, region.rule))?;
    layout.key("contours")?.rows(&region.contours, |layout, contour| {
        layout.object(|layout| curve::write(&Curve::from(contour.clone()), layout))
    })
}
