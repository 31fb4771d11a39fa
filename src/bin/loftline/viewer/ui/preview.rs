//! Keeping up with the pointer when the scene is slow to draw: while a flat view is panned or zoomed, the last picture
//! is slid and stretched, and the scene is drawn again as soon as the view rests.

use std::time::Duration;

use crate::platform::Instant;
use crate::viewer::app::App;
use crate::viewer::editor::Navigation;
use egui::{Context, Rect, vec2};
use loftline::glam::DVec2;

/// A scene that takes longer than this to draw is not drawn at every step.
const SLOW: Duration = Duration::from_millis(250);

/// How long the view must stand still to be at rest.
const REST: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Preview {
    /// The editor and the view of the last picture, if that was slow.
    slow: Option<(u64, Navigation)>,
    /// The latest view, and since when it has stood.
    latest: Option<(Navigation, Instant)>,
    pub is_on: bool,
}

impl Preview {
    pub fn note_painted(&mut self, app: &App, took: Duration) {
        self.slow = (took > SLOW && !app.editor.is_comparing()).then_some((app.editor.id, app.editor.navigation));
    }

    /// Where the picture belongs: on the canvas, unless it is a stand-in.
    pub fn place(&mut self, context: &Context, app: &App, canvas: Rect) -> Rect {
        let view = app.editor.navigation;
        let (_, since) =
            *self.latest.insert(self.latest.filter(|latest| latest.0 == view).unwrap_or((view, Instant::now())));
        let stand_in = self.slow.and_then(|(editor, drawn)| {
            let same = |view: &Navigation| (view.viewport, view.camera.orientation, view.is_perspective());
            if editor != app.editor.id || drawn == view || same(&drawn) != same(&view) || view.is_perspective() {
                return None;
            }
            context.request_repaint_after(REST.checked_sub(since.elapsed())?);
            let corner = |pixel| {
                view.pixel(drawn.camera.point_at(pixel, view.viewport))
                    .map(|at| canvas.min + vec2(at.x as f32, at.y as f32))
            };
            Some(Rect::from_min_max(corner(DVec2::ZERO)?, corner(view.viewport.as_dvec2())?))
        });
        self.is_on = stand_in.is_some();
        stand_in.unwrap_or(canvas)
    }
}
