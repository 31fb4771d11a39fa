//! One open scene, with the way that it is being looked at and what the pointer is doing to it.

mod analysis;
mod facts;
mod frame;
mod index;
mod marker;
mod navigation;
mod parts;
mod picking;
mod pointer;
mod regions;
mod render_sets;
mod sight;
mod snapping;
mod subject;
#[cfg(test)]
mod tests;
mod tools;

use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use loftline::scene::Scene;
use loftline::spline::Bounds;

use super::model::{Document, Family, Handle, Id, Object, Selected};
use super::source::{DiskState, SourceFiles};
use crate::common::camera::{is_solid, three_quarter_view};
use crate::common::section::PartArguments;
use crate::gallery::ENTRIES;
use crate::overlay::{self, Palette, Show, Study};
use pointer::Pointer;
use render_sets::RenderSets;

pub use facts::Facts;
pub use frame::Grip;
pub use navigation::Navigation;
pub use pointer::{Button, Keys};
pub use snapping::{Snap, SnapKind};
pub use tools::Tool;

/// Overlays go on every object only up to this many. More would be a thicket, and are redrawn with each move.
pub const MOST_EXPLAINED: usize = 300;

static NEXT_ID: AtomicU64 = AtomicU64::new(0);

/// A revision of the document and what was selected in it.
pub type SelectionKey = (u64, Selected);

pub enum Origin {
    Blank,
    Example { index: usize, title: &'static str, lesson: &'static str },
    Files(SourceFiles),
}

pub struct Editor {
    /// No two editors have the same, so that what is cached for one is not taken for the next.
    pub id: u64,
    pub document: Document,
    pub sets: RenderSets,
    pub origin: Origin,
    pub disk: DiskState,
    /// The imported files that went into it, which nothing may overwrite, even after Save As.
    pub imported: Vec<PathBuf>,
    pub navigation: Navigation,
    pub show: Vec<Show>,
    pub study: Study,
    /// While a construction plays, the seconds since its last step.
    playing: Option<f64>,
    pub parts: PartArguments,
    /// Whether the overlays go on every object, and not only on the selected one.
    pub explains_all: bool,
    /// Whether the selected curve is shown three times, once by each method.
    pub compares: bool,
    pub pointer: Pointer,
    /// The family of the next curve that is drawn.
    pub draft_family: Family,
    /// The parameter that was chosen, and on which curve.
    parameter: Option<(Id, f64)>,
    pub tool: Tool,
    /// Whether placed and dragged points snap, and whether there is a grid for them to snap to.
    pub snaps: bool,
    pub has_grid: bool,
    /// The points that have been measured: two for a distance, three for an angle.
    pub ruler: Vec<Snap>,
    known_bounds: RefCell<Option<(SelectionKey, Option<Bounds>)>>,
    known_radius: Cell<Option<(analysis::RadiusKey, f64)>>,
}

impl Editor {
    /// This does the slow work of a large scene, and needs no device, so it suits a loading thread.
    pub fn new(scene: Scene, origin: Origin, palette: Palette) -> Result<Self> {
        let (mut document, mut sets) = (Document::new(scene), RenderSets::new(palette));
        sets.update_solids(&document, PartArguments::default())?;
        sets.update(&mut document, palette, false)?;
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
        // In a lesson, a point moves freely and alone.
        let is_drawing = !matches!(origin, Origin::Example { .. });
        document.links_handles = is_drawing;
        let show = vec![Show::Polygon, Show::Net];
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        let (explains_all, compares, pointer, disk, draft_family, parameter) = Default::default();
        Ok(Self {
            id,
            document,
            sets,
            origin,
            imported,
            navigation,
            show,
            study: Study::default(),
            playing: None,
            parts: PartArguments::default(),
            explains_all,
            compares,
            pointer,
            disk,
            draft_family,
            parameter,
            tool: Tool::Select,
            snaps: is_drawing,
            has_grid: false,
            ruler: Vec::new(),
            known_bounds: RefCell::default(),
            known_radius: Cell::default(),
        })
    }

    pub fn example(index: usize, palette: Palette) -> Result<Self> {
        let example = ENTRIES[index].build()?;
        let (bounds, overlays) = (example.bounds(), example.overlays);
        let origin = Origin::Example { index, title: example.title, lesson: example.lesson };
        let mut editor = Self::new(example.scene, origin, palette)?;
        editor.navigation.fit(Some(bounds));
        editor.explains_all = overlays.curve.is_none() && overlays.show.iter().any(|show| editor.show.contains(show));
        overlays.show.iter().for_each(|&show| editor.set_shown(show, true));
        editor.study = overlays.study;
        // What needs a parameter goes on the first curve, as it does in a picture.
        if let Some(curve) = overlays.curve.or(editor.is_teaching().then_some(0)) {
            editor.document.select(curve, overlays.point.map(Handle::Point));
            editor.parameter = overlays.at.map(|at| (curve, at));
        }
        Ok(editor)
    }

    /// Takes over the view and the history of the editor that it was reloaded in place of.
    pub fn succeed(&mut self, earlier: &mut Self) {
        self.document.succeed(std::mem::take(&mut earlier.document));
        self.imported
            .extend(earlier.imported.iter().filter(|path| !self.imported.contains(path)).cloned().collect::<Vec<_>>());
        (self.navigation, self.parameter) = (earlier.navigation, earlier.parameter);
        (self.parts, self.snaps, self.tool) = (earlier.parts, earlier.snaps, earlier.tool);
        self.study = earlier.study.clone();
        (self.show, self.explains_all) = (earlier.show.clone(), earlier.explains_all);
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::Blank => "Untitled".to_owned(),
            Origin::Example { title, .. } => (*title).to_owned(),
            Origin::Files(source) => source.name(),
        }
    }

    pub fn example_index(&self) -> Option<usize> {
        if let Origin::Example { index, .. } = self.origin { Some(index) } else { None }
    }

    pub fn source(&self) -> Option<&SourceFiles> {
        if let Origin::Files(source) = &self.origin { Some(source) } else { None }
    }

    pub fn is_comparing(&self) -> bool {
        self.compares && self.document.selected_curve().is_some()
    }

    /// Compares the files with what was read from them or saved to them, as they are at this moment.
    pub fn check_disk(&mut self) {
        self.disk = self.source().map(SourceFiles::compare_with_disk).unwrap_or_default();
    }

    /// Whether it holds anything that no file does, going by the last [`check_disk`](Self::check_disk).
    pub fn is_unsaved(&self) -> bool {
        self.document.is_modified() || self.disk != DiskState::Same && !self.document.is_empty()
    }

    pub fn finish_draft(&mut self) -> Result<()> {
        self.document.finish_draft(self.draft_family)
    }

    /// Makes the curve being drawn an edit like any other, so that it is not lost unasked.
    pub fn keep_draft(&mut self) {
        self.document.keep_draft(self.draft_family);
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
        others.chain(selected.zip(self.document.selected()).filter(|_| !self.is_arranging())).collect()
    }

    /// Whether an object's handles are drawn, and so can be taken hold of.
    pub fn shows_handles_of(&self, object: &Object) -> bool {
        self.shows(if object.as_curve().is_some() { Show::Polygon } else { Show::Net })
    }

    /// A box around what is visible and the handles that are shown.
    pub fn bounds(&self) -> Option<Bounds> {
        let handles = self.explained().into_iter().filter_map(|(_, object)| self.bounds_with_handles(object));
        let beside = self.document.selected_curve().map(|curve| overlay::points_beside(curve.spline(), &self.show));
        handles.chain(beside.and_then(Bounds::of)).chain(self.document.bounds()).reduce(Bounds::union)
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
