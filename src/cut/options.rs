use std::collections::BTreeSet;

use super::CutError;
use crate::limits::{MAX_JOB_MILLIMETERS, MAX_PASSES, MIN_JOB_TOLERANCE};
use crate::scene::{Color, Curve};

/// How a machine cuts a contour.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// In millimetres a minute; 1000 by default.
    pub feed: f64,
    /// The `S` word: a laser's power or a spindle's speed. `None` leaves it to the lines that switch the tool on.
    pub power: Option<f64>,
    /// How often the contour is cut before the next. An open one is cut there and back.
    pub passes: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { feed: 1000.0, power: None, passes: 1 }
    }
}

impl Settings {
    /// Sets [`feed`](Self::feed).
    #[must_use]
    pub fn with_feed(self, feed: f64) -> Self {
        Self { feed, ..self }
    }

    /// Sets [`power`](Self::power).
    #[must_use]
    pub fn with_power(self, power: f64) -> Self {
        Self { power: Some(power), ..self }
    }

    /// Sets [`passes`](Self::passes).
    #[must_use]
    pub fn with_passes(self, passes: u32) -> Self {
        Self { passes, ..self }
    }
}

/// The contours that some settings are for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selector {
    /// Those on a layer, by its exact name.
    Layer(String),
    /// Those of a colour, whatever their opacity.
    Color(Color),
}

impl Selector {
    /// Whether it means a contour with this layer and colour.
    #[must_use]
    pub fn matches(&self, layer: Option<&str>, color: Option<Color>) -> bool {
        match self {
            Self::Layer(name) => layer == Some(name),
            Self::Color(wanted) => color.is_some_and(|color| color.0[..3] == wanted.0[..3]),
        }
    }
}

/// How large a job is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Size {
    /// This many times the drawing's true size.
    Scale(f64),
    /// This many millimetres from left to right, after rotating.
    Width(f64),
}

/// A plane across one axis. It is seen with x and y, y and z, or x and z as the job's x and y.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Section {
    /// At this x, in millimetres at the drawing's true size.
    X(f64),
    /// At this y.
    Y(f64),
    /// At this z.
    Z(f64),
}

impl Section {
    pub(super) fn axis_and_height(self) -> (usize, f64) {
        match self {
            Self::X(height) => (0, height),
            Self::Y(height) => (1, height),
            Self::Z(height) => (2, height),
        }
    }
}

/// How a drawing becomes a job. Lengths are in millimetres on the machine.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JobOptions {
    /// The farthest that the job, as it is written, may be from the drawing, and the drawing from it; 0.02 by default.
    pub tolerance: f64,
    /// Whether it may have arcs, and not only straight lines; `true` by default.
    pub has_arcs: bool,
    /// The only layers to cut, hidden or not. If it is empty, all that show are cut.
    pub layers: BTreeSet<String>,
    /// Whether a CAD drawing's text, dimensions and hatch patterns are cut too.
    pub has_annotations: bool,
    /// Ends that are at most this far apart are joined. `None` is the tolerance.
    pub join: Option<f64>,
    /// Whether every open contour is closed by a straight line, as the trailing edge of an airfoil needs.
    pub closes_contours: bool,
    /// Whether lines of different colours on one layer are kept apart, for a machine's program that goes by colour.
    pub separates_colors: bool,
    /// Whether the contours keep the drawing's order, directions and starting points.
    pub keeps_order: bool,
    /// Whether left and right are swapped, before the rotation.
    pub is_mirrored: bool,
    /// The angle that the drawing is turned by, anticlockwise in radians.
    pub rotation: f64,
    /// How large the job is once it is mirrored and rotated; its true size by default.
    pub size: Size,
    /// Whether the job keeps the drawing's origin. If not, 0, 0 is the lower left corner of all the layers that show.
    pub keeps_position: bool,
    /// The plane at which parts and surfaces are cut through. Without one, a part must be a plate.
    pub section: Option<Section>,
    /// For the contours that no override matches.
    pub settings: Settings,
    /// For some layers or colours. The last that matches counts.
    pub overrides: Vec<(Selector, Settings)>,
}

impl Default for JobOptions {
    fn default() -> Self {
        Self {
            tolerance: 0.02,
            has_arcs: true,
            layers: BTreeSet::new(),
            has_annotations: false,
            join: None,
            closes_contours: false,
            separates_colors: false,
            keeps_order: false,
            is_mirrored: false,
            rotation: 0.0,
            size: Size::Scale(1.0),
            keeps_position: false,
            section: None,
            settings: Settings::default(),
            overrides: Vec::new(),
        }
    }
}

impl JobOptions {
    /// Sets [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets [`has_arcs`](Self::has_arcs).
    #[must_use]
    pub fn with_arcs(self, has_arcs: bool) -> Self {
        Self { has_arcs, ..self }
    }

    /// Sets [`layers`](Self::layers).
    #[must_use]
    pub fn with_layers(self, layers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { layers: layers.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets [`has_annotations`](Self::has_annotations).
    #[must_use]
    pub fn with_annotations(self, has_annotations: bool) -> Self {
        Self { has_annotations, ..self }
    }

    /// Sets [`join`](Self::join).
    #[must_use]
    pub fn with_join(self, distance: f64) -> Self {
        Self { join: Some(distance), ..self }
    }

    /// Sets [`closes_contours`](Self::closes_contours).
    #[must_use]
    pub fn with_closed_contours(self, closes_contours: bool) -> Self {
        Self { closes_contours, ..self }
    }

    /// Sets [`separates_colors`](Self::separates_colors).
    #[must_use]
    pub fn with_separate_colors(self, separates_colors: bool) -> Self {
        Self { separates_colors, ..self }
    }

    /// Sets [`keeps_order`](Self::keeps_order).
    #[must_use]
    pub fn with_kept_order(self, keeps_order: bool) -> Self {
        Self { keeps_order, ..self }
    }

    /// Sets [`is_mirrored`](Self::is_mirrored).
    #[must_use]
    pub fn with_mirrored(self, is_mirrored: bool) -> Self {
        Self { is_mirrored, ..self }
    }

    /// Sets [`rotation`](Self::rotation).
    #[must_use]
    pub fn with_rotation(self, rotation: f64) -> Self {
        Self { rotation, ..self }
    }

    /// Sets [`size`](Self::size).
    #[must_use]
    pub fn with_size(self, size: Size) -> Self {
        Self { size, ..self }
    }

    /// Sets [`keeps_position`](Self::keeps_position).
    #[must_use]
    pub fn with_kept_position(self, keeps_position: bool) -> Self {
        Self { keeps_position, ..self }
    }

    /// Sets [`section`](Self::section).
    #[must_use]
    pub fn with_section(self, section: Section) -> Self {
        Self { section: Some(section), ..self }
    }

    /// Sets [`settings`](Self::settings).
    #[must_use]
    pub fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Adds one to the [`overrides`](Self::overrides).
    #[must_use]
    pub fn with_override(mut self, selector: Selector, settings: Settings) -> Self {
        self.overrides.push((selector, settings));
        self
    }

    /// Whether the numbers make sense, whatever the drawing.
    pub fn validate(&self) -> Result<(), CutError> {
        let within = |setting, value: f64, least: f64, most: f64| match (least..=most).contains(&value) {
            true => Ok(()),
            false => Err(CutError::Setting { setting, value, least, most }),
        };
        let (small, large) = (MIN_JOB_TOLERANCE, MAX_JOB_MILLIMETERS);
        within("tolerance", self.tolerance, small, large)?;
        within("distance to join", self.join.unwrap_or(0.0), 0.0, large)?;
        within("rotation", self.rotation, -large, large)?;
        within(
            "height of the section",
            self.section.map_or(0.0, |section| section.axis_and_height().1),
            -large,
            large,
        )?;
        match self.size {
            Size::Scale(scale) => within("scale", scale, large.recip(), large)?,
            Size::Width(width) => within("width", width, self.tolerance, large)?,
        }
        self.overrides.iter().map(|(_, settings)| settings).chain([&self.settings]).try_for_each(|settings| {
            within("feed rate", settings.feed, small, large)?;
            within("power", settings.power.unwrap_or(0.0), 0.0, large)?;
            within("number of passes", settings.passes.into(), 1.0, MAX_PASSES.into())
        })
    }

    pub(super) fn settings_for(&self, curve: &Curve) -> Settings {
        let mut matching =
            self.overrides.iter().filter(|(selector, _)| selector.matches(curve.layer.as_deref(), color_of(curve)));
        matching.next_back().map_or(self.settings, |&(_, settings)| settings)
    }

    pub(super) fn chooses(&self, layer: Option<&str>) -> bool {
        self.layers.is_empty() || layer.is_some_and(|layer| self.layers.contains(layer))
    }
}

/// That of its stroke, or else of its fill.
pub(super) fn color_of(curve: &Curve) -> Option<Color> {
    let color = curve.fill().filter(|_| !curve.is_stroked).and_then(|fill| fill.color).or(curve.style.color);
    color.map(|color| color.with_alpha(u8::MAX))
}
