//! One open scene, with the way that it is being looked at.

use std::path::PathBuf;

use anyhow::Result;
use loftline::scene::Scene;
use loftline::spline::Bounds;

use super::drawing::Drawing;
use super::model::{Document, Handle, Id, Object};
use super::navigation::Navigation;
use super::source::Source;
use crate::common::camera::{is_solid, three_quarter_view};
use crate::gallery::ENTRIES;
use crate::overlay::{self, Palette, Show};

/// Overlays go on every object only up to this many. More would be a thicket, and are redrawn with each move.
pub const MOST_EXPLAINED: usize = 300;

pub enum Origin {
    Blank,
    Exhibit { index: usize, title: &'static str, lesson: &'static str },
    Files(Source),
}

pub struct Page {
    pub document: Document,
    pub drawing: Drawing,
    pub origin: Origin,
    /// The imported files that went into it, which nothing may overwrite, even after Save As.
    pub imported: Vec<PathBuf>,
    pub navigation: Navigation,
    pub show: Vec<Show>,
    /// Whether the overlays go on every object, and not only on the selected one.
    pub explains_all: bool,
    /// The parameter that was chosen, and on which curve.
    parameter: Option<(Id, f64)>,
}

impl Page {
    /// This does the slow work of a large scene, and needs no device, so it suits a loading thread.
    pub fn new(scene: Scene, origin: Origin, palette: Palette) -> Result<Self> {
        let (mut document, mut drawing) = (Document::new(scene), Drawing::new(palette));
        drawing.update(&mut document, palette, false)?;
        let (mut navigation, bounds) = (Navigation::default(), document.bounds());
        if bounds.is_some_and(is_solid) {
            navigation.turn_to(three_quarter_view());
            navigation.set_perspective(true);
        }
        navigation.fit(bounds);
        let imported = match &origin {
            Origin::Files(source) if source.own_file().is_none() => source.paths.clone(),
            _ => Vec::new(),
        };
        let show = vec![Show::Polygon, Show::Net];
        Ok(Self { document, drawing, origin, imported, navigation, show, explains_all: false, parameter: None })
    }

    pub fn exhibit(index: usize, palette: Palette) -> Result<Self> {
        let exhibit = ENTRIES[index].build()?;
        let (bounds, overlays) = (exhibit.bounds(), exhibit.overlays);
        let origin = Origin::Exhibit { index, title: exhibit.title, lesson: exhibit.lesson };
        let mut page = Self::new(exhibit.scene, origin, palette)?;
        page.navigation.fit(Some(bounds));
        page.explains_all = overlays.curve.is_none() && overlays.show.iter().any(|show| page.show.contains(show));
        overlays.show.iter().for_each(|&show| page.set_shown(show, true));
        if let Some(curve) = overlays.curve {
            page.document.select(curve, overlays.point.map(Handle::Point));
            page.parameter = overlays.at.map(|at| (curve, at));
        }
        Ok(page)
    }

    /// Takes over the view of the page that it was reloaded in place of.
    pub fn resume(&mut self, earlier: &Self) {
        self.document.resume(&earlier.document);
        self.imported
            .extend(earlier.imported.iter().filter(|path| !self.imported.contains(path)).cloned().collect::<Vec<_>>());
        (self.navigation, self.parameter) = (earlier.navigation, earlier.parameter);
        (self.show, self.explains_all) = (earlier.show.clone(), earlier.explains_all);
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::Blank => "Untitled".to_owned(),
            Origin::Exhibit { title, .. } => (*title).to_owned(),
            Origin::Files(source) => source.name(),
        }
    }

    pub fn exhibit_index(&self) -> Option<usize> {
        if let Origin::Exhibit { index, .. } = self.origin { Some(index) } else { None }
    }

    pub fn source(&self) -> Option<&Source> {
        if let Origin::Files(source) = &self.origin { Some(source) } else { None }
    }

    pub fn shows(&self, overlay: Show) -> bool {
        self.show.contains(&overlay)
    }

    pub fn set_shown(&mut self, overlay: Show, shown: bool) {
        self.show.retain(|&other| other != overlay);
        self.show.extend(shown.then_some(overlay));
    }

    /// The objects that get overlays, with the selected one last.
    pub fn explained(&self) -> Vec<(Id, &Object)> {
        let selected = self.document.selection().map(|selection| selection.id);
        let others = self.document.visible_objects().filter(|&(id, _)| Some(id) != selected);
        let others = others.take(if self.explains_all { MOST_EXPLAINED } else { 0 });
        others.chain(selected.zip(self.document.selected())).collect()
    }

    /// Whether an object's handles are drawn, and so can be taken hold of.
    pub fn shows_handles_of(&self, object: &Object) -> bool {
        self.shows(if object.as_curve().is_some() { Show::Polygon } else { Show::Net })
    }

    /// A box around what is visible and the handles that are shown.
    pub fn bounds(&self) -> Option<Bounds> {
        let handles = self.explained().into_iter().filter_map(|(_, object)| self.bounds_with_handles(object));
        handles.chain(self.document.bounds()).reduce(Bounds::union)
    }

    pub fn bounds_with_handles(&self, object: &Object) -> Option<Bounds> {
        let handles =
            object.handles().into_iter().map(|(_, position)| position).filter(|_| self.shows_handles_of(object));
        Bounds::of(handles).into_iter().chain([object.bounds()]).reduce(Bounds::union)
    }

    /// The parameter on the selected curve.
    pub fn parameter(&self) -> Option<f64> {
        let (id, spline) = (self.document.selection()?.id, self.document.selected_curve()?.spline());
        let [start, end] = spline.domain();
        let chosen = self.parameter.filter(|&(curve, _)| curve == id).map(|(_, at)| at.clamp(start, end));
        Some(chosen.unwrap_or_else(|| overlay::default_parameter(spline)))
    }

    pub fn set_parameter(&mut self, parameter: f64) {
        self.parameter = self.document.selection().map(|selection| (selection.id, parameter));
    }
}
