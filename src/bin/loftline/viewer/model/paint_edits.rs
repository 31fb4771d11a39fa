//! Commands on how the selected objects look. Each changes all of them.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use loftline::scene::{Color, Compound, Curve, Fill, Style};

use super::{Document, Object};

const CHANGE_STYLE: &str = "change style";
const CHANGE_PAINT: &str = "change paint";
const CHANGE_FILL: &str = "change fill";
const CHANGE_LAYER_COLOR: &str = "change layer colour";

/// Gives `target` those of the fields in which `new` differs from `old`.
macro_rules! copy_changed {
    ($target:expr, $old:expr, $new:expr, $($field:ident),+) => {
        $(if $new.$field != $old.$field {
            $target.$field.clone_from(&$new.$field);
        })+
    };
}

impl Document {
    /// Gives the primary curve this style, and the others what that changes: a new colour leaves their widths alone.
    pub fn set_style(&mut self, style: Style) -> Result<()> {
        style.validate()?;
        let old = self.selected_curve().context("select a curve first")?.style.clone();
        self.edit_curves(CHANGE_STYLE, |Curve { style: own, .. }| {
            copy_changed!(own, old, style, color, width, cap, join, miter_limit, dash, dash_offset);
            copy_changed!(own, old, style, has_model_dashes, gradient, shading, taper, is_lit);
        });
        Ok(())
    }

    pub fn set_stroked(&mut self, is_stroked: bool) {
        self.edit_curves(CHANGE_PAINT, |curve| curve.is_stroked = is_stroked);
    }

    /// Gives the selected curves, and the others of their paths, this fill or none.
    pub fn set_fill(&mut self, fill: Option<Fill>) -> Result<()> {
        let old = self.selected_curve().context("select a curve first")?.fill();
        let mut changes = BTreeMap::new();
        for (id, object) in self.selected_objects() {
            let Some(curve) = object.as_curve().filter(|_| !changes.contains_key(&id)) else { continue };
            let compound = Compound::new(match (curve.fill().cloned(), old, &fill) {
                (Some(mut own), Some(old), Some(new)) => {
                    own.shading.take_if(|_| new.color != old.color);
                    copy_changed!(own, old, new, color, shading, rule);
                    Some(own)
                }
                _ => fill.clone(),
            });
            let path = self.path_of(id).into_iter().filter_map(|id| Some((id, self.get(id)?.as_curve()?.clone())));
            changes.extend(path.map(|(id, curve)| (id, Some(Object::Curve(curve.with_compound(compound.clone()))))));
        }
        // All or none, or a path would come apart.
        if changes.iter().any(|(&id, object)| self.get(id) != object.as_ref()) {
            self.commit_with(CHANGE_FILL, changes, |_| {});
        }
        Ok(())
    }

    pub fn set_layer(&mut self, layer: Option<String>) {
        self.edit_all("change layer", |object| object.name_and_layer_mut().1.clone_from(&layer));
    }

    /// Gives everything on a layer one colour, in the place where it has [the one that it is known by](Object::color).
    pub fn set_layer_color(&mut self, layer: Option<&str>, color: Color) {
        let mut changes = BTreeMap::new();
        for (id, object) in self.objects().filter(|(_, object)| object.layer() == layer) {
            let mut object = changes.remove(&id).unwrap_or_else(|| object.clone());
            match &mut object {
                Object::Surface(surface) => surface.color = Some(color),
                Object::Curve(curve) if curve.is_stroked => {
                    (curve.style.color, curve.style.gradient) = (Some(color), Vec::new());
                }
                Object::Curve(curve) => {
                    // The rest of its path must get the same fill, or a letter would lose its holes.
                    if let Some(mut fill) = curve.fill().filter(|fill| fill.color != Some(color)).cloned() {
                        (fill.color, fill.shading) = (Some(color), None);
                        let compound = Compound::new(fill);
                        for other in self.path_of(id) {
                            let Some(own) = self.get(other) else { continue };
                            if let Object::Curve(curve) = changes.entry(other).or_insert_with(|| own.clone()) {
                                curve.compound = Some(compound.clone());
                            }
                        }
                        curve.compound = Some(compound);
                    }
                }
            }
            changes.insert(id, object);
        }
        self.commit(CHANGE_LAYER_COLOR, changes.into_iter().map(|(id, object)| (id, Some(object))));
    }

    /// Whether the last edit was to a look, which the user will want to see bare.
    pub fn was_just_styled(&self) -> bool {
        matches!(self.undo_label(), Some(CHANGE_STYLE | CHANGE_PAINT | CHANGE_FILL | CHANGE_LAYER_COLOR))
    }

    fn edit_curves(&mut self, label: &'static str, change: impl Fn(&mut Curve)) {
        self.edit_all(label, |object| {
            if let Object::Curve(curve) = object {
                change(curve);
            }
        });
    }

    pub fn edit_all(&mut self, label: &'static str, change: impl Fn(&mut Object)) {
        let mut objects: Vec<_> = self.selected_objects().map(|(id, object)| (id, object.clone())).collect();
        objects.iter_mut().for_each(|(_, object)| change(object));
        self.commit(label, objects.into_iter().map(|(id, object)| (id, Some(object))));
    }
}
