//! A sheet laid over one view, with lines, dots and labels that keep their size on screen.

use std::collections::HashSet;

use loftline::glam::{DAffine3, DVec2, DVec3, I64Vec2, UVec2, dvec2};
use loftline::scene::{Cap, Color, Curve, Style, Width};
use loftline::spline::BSpline;
use loftline::{Camera, Lens};

use super::{Palette, lettering};

/// The height of a label's capitals, in pixels.
const LETTER_HEIGHT: f64 = 9.5;

/// The room between a label and the point that it names, in pixels.
const LABEL_GAP: f64 = 9.0;

/// The length of an arrow's head, in pixels.
const ARROW_HEAD: f64 = 13.5;

/// More labels than this cannot be read, and each is tested against all the others.
const MOST_LABELS: usize = 400;

/// Like dots closer than this many pixels are drawn once, so that a dense curve costs no more than the screen holds.
const DOT_CELL: f64 = 3.0;

/// Where a label may stand, from its point, in order of preference. Pixels count downwards.
const SIDES: [(f64, f64); 8] =
    [(0.0, -1.0), (0.0, 1.0), (1.0, 0.0), (-1.0, 0.0), (1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];

struct Label {
    anchor: DVec3,
    text: String,
    color: Color,
    /// The direction on screen that it would best stand in.
    toward: DVec2,
}

/// Collects overlays, and returns them with the lines lowest and the labels on top.
pub struct Sketch {
    pub palette: Palette,
    camera: Camera,
    viewport: UVec2,
    lines: Vec<Curve>,
    dots: Vec<Curve>,
    dotted: HashSet<(I64Vec2, Color, u64)>,
    labels: Vec<Label>,
}

impl Sketch {
    pub fn new(camera: Camera, viewport: UVec2, palette: Palette) -> Self {
        let (lines, dots, dotted, labels) = Default::default();
        Self { palette, camera, viewport, lines, dots, dotted, labels }
    }

    /// A plain stroke, `width` pixels wide.
    pub fn pen(color: Color, width: f64) -> Style {
        Style::default().with_color(color).with_width(Width::Pixels(width))
    }

    pub fn stroke(&mut self, spline: BSpline, style: Style) {
        self.lines.push(Curve::from(spline).with_style(style));
    }

    /// Straight lines through `points`. Too few of them draw nothing.
    pub fn path(&mut self, points: impl IntoIterator<Item = DVec3>, closed: bool, style: Style) {
        if let Ok(spline) = BSpline::polyline(points.into_iter().collect(), closed) {
            self.stroke(spline, style);
        }
    }

    pub fn dot(&mut self, center: DVec3, color: Color, diameter: f64) {
        self.discs(center, &[(color, diameter)]);
    }

    /// A hollow dot: the mark of something that can be dragged.
    pub fn ring(&mut self, center: DVec3, color: Color) {
        self.discs(center, &[(color, 10.0), (self.palette.background.with_alpha(255), 6.0)]);
    }

    /// The mark of the chosen point.
    pub fn chosen(&mut self, center: DVec3) {
        self.discs(center, &[(self.palette.chosen.with_alpha(70), 21.0), (self.palette.chosen, 12.0)]);
    }

    /// The mark of the point at the parameter.
    pub fn marker(&mut self, center: DVec3) {
        let Palette { chosen, background, ink, .. } = self.palette;
        self.discs(center, &[(chosen, 17.0), (background.with_alpha(255), 12.0), (ink, 7.0)]);
    }

    /// An arrow from `start`, whose head keeps its size on screen.
    pub fn arrow(&mut self, start: DVec3, vector: DVec3, color: Color) {
        let head = vector.clamp_length_max(ARROW_HEAD * self.pixel_size(start).abs());
        let tip = start + vector;
        self.path([start, tip - head * 0.7], false, Self::pen(color, 2.0));
        self.path([tip - head, tip], false, Self::pen(color, 10.0).with_taper([1.0, 0.0]).with_cap(Cap::Butt));
    }

    fn discs(&mut self, center: DVec3, discs: &[(Color, f64)]) {
        let Some(pixel) = self.visible_pixel(center) else { return };
        let (color, diameter) = discs[0];
        if self.dotted.insert(((pixel / DOT_CELL).as_i64vec2(), color, diameter.to_bits()))
            && let Ok(point) = BSpline::line(center, center)
        {
            let disc = |&(color, diameter)| Curve::from(point.clone()).with_style(Self::pen(color, diameter));
            self.dots.extend(discs.iter().map(disc));
        }
    }

    /// Writes `text` beside `anchor`, as near to the direction `toward` on screen as there is room.
    pub fn label(&mut self, anchor: DVec3, text: String, color: Color, toward: DVec2) {
        if self.labels.len() < MOST_LABELS && self.visible_pixel(anchor).is_some() {
            self.labels.push(Label { anchor, text, color, toward });
        }
    }

    pub fn pixel(&self, point: DVec3) -> Option<DVec2> {
        self.camera.pixel_of(point, self.viewport)
    }

    /// The point that shows at `pixel`, as deep in the view as the camera's target.
    pub fn at_pixel(&self, pixel: DVec2) -> DVec3 {
        self.camera.point_at(pixel, self.viewport)
    }

    fn visible_pixel(&self, point: DVec3) -> Option<DVec2> {
        let reach = self.viewport.as_dvec2() / 2.0;
        self.pixel(point).filter(|&pixel| (pixel - reach).abs().cmple(reach + LABEL_GAP).all())
    }

    /// The length in the scene of one pixel at `point`.
    pub fn pixel_size(&self, point: DVec3) -> f64 {
        pixel_size(&self.camera, self.viewport, point)
    }

    /// The point that shows `pixels` away from `point`, and is as deep in the view.
    pub fn beside(&self, point: DVec3, pixels: DVec2) -> DVec3 {
        point + self.camera.orientation * DVec3::new(pixels.x, -pixels.y, 0.0) * self.pixel_size(point)
    }

    pub fn finish(mut self) -> Vec<Curve> {
        let mut curves = std::mem::take(&mut self.lines);
        curves.append(&mut self.dots);
        // Boxes as their middle and half their size. The labelled points come first, so that no label covers one.
        let anchors = self.labels.iter().filter_map(|label| self.pixel(label.anchor));
        let mut taken: Vec<_> = anchors.map(|pixel| (pixel, DVec2::splat(3.0))).collect();
        for label in &self.labels {
            let Some(pixel) = self.pixel(label.anchor) else { continue };
            let line = lettering::shaped(&label.text);
            let em = LETTER_HEIGHT / line.metrics.cap_height;
            let half = dvec2(line.advance * em, LETTER_HEIGHT) / 2.0;
            let Some(middle) = self.room_for(pixel, half, label.toward, &taken) else { continue };
            taken.push((middle, half));
            // A baseline between two rows of pixels stays sharp.
            let origin = self.beside(label.anchor, (middle + dvec2(-half.x, half.y)).round() - pixel);
            let scale = DVec3::splat(em * self.pixel_size(label.anchor));
            let model_from_line = DAffine3::from_scale_rotation_translation(scale, self.camera.orientation, origin);
            curves.extend(lettering::curves(&line, &model_from_line, label.color, self.palette.background));
        }
        curves
    }

    /// The middle of a box beside `pixel` that is in view and clear of the `taken` ones.
    fn room_for(&self, pixel: DVec2, half: DVec2, toward: DVec2, taken: &[(DVec2, DVec2)]) -> Option<DVec2> {
        let mut sides = SIDES.map(DVec2::from);
        sides.sort_by(|a, b| b.normalize().dot(toward).total_cmp(&a.normalize().dot(toward)));
        let mut places = sides.into_iter().map(|side| pixel + side * half + side.normalize() * LABEL_GAP);
        places.find(|&middle| {
            let in_view = middle.cmpge(half).all() && (middle + half).cmple(self.viewport.as_dvec2()).all();
            in_view
                && taken
                    .iter()
                    .all(|&(other, reach)| (middle - other).abs().cmpge(half + reach + dvec2(5.0, 2.5)).any())
        })
    }
}

/// The length in the scene of one pixel at `point`. It is negative behind the eye.
pub fn pixel_size(camera: &Camera, viewport: UVec2, point: DVec3) -> f64 {
    let nearer = (point - camera.target).dot(camera.orientation * DVec3::Z);
    let narrowing = if let Lens::Perspective { fov } = camera.lens { 2.0 * (fov / 2.0).tan() } else { 0.0 };
    (camera.height - nearer * narrowing) / f64::from(viewport.y)
}
