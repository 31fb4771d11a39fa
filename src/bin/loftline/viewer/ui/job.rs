//! The part of the export dialog for a job: its settings, and its preview and summary, which are made on another thread.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

use anyhow::Result;
use egui::{ColorImage, ScrollArea, TextureHandle, TextureOptions, Ui, UiBuilder, vec2};
use loftline::Picture;
use loftline::cut::JobOptions;
use loftline::formats::PolylineFormat;
use loftline::glam::UVec2;
use loftline::limits::{MAX_JOB_MILLIMETERS, MAX_PASSES, MIN_JOB_TOLERANCE};

use super::widgets::{note, number, row, whole_number};
use crate::overlay::job_picture;
use crate::viewer::editor::Editor;
use crate::viewer::export::{JobSettings, plan};

const PICTURE_SIZE: UVec2 = UVec2::new(600, 380);

/// What the dialog needs of the window's height besides the picture, in points.
const OTHER_HEIGHT: f32 = 380.0;

/// Room for the summary and a warning or two, in points. More is scrolled to.
const SUMMARY_HEIGHT: f32 = 72.0;

type Planned = Result<(Picture, Vec<String>)>;

#[derive(Default)]
pub struct JobPreview {
    /// What the latest preview was, or is being, made for.
    options: Option<JobOptions>,
    pending: Option<Receiver<Planned>>,
    shown: Option<Result<(TextureHandle, Vec<String>)>>,
}

impl JobPreview {
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, format: PolylineFormat, settings: &mut JobSettings) {
        fields(ui, format, settings);
        self.update(ui.ctx(), editor, settings.options(editor, format));
        let height = (ui.ctx().content_rect().height() - OTHER_HEIGHT).clamp(60.0, PICTURE_SIZE.y as f32);
        // The room is the same whatever is in it. Otherwise the dialog would move under the pointer as a preview comes.
        let (_, room) = ui.allocate_space(vec2(ui.available_width(), height + SUMMARY_HEIGHT));
        let mut ui = ui.new_child(UiBuilder::new().max_rect(room));
        ScrollArea::vertical().auto_shrink(false).show(&mut ui, |ui| match &self.shown {
            None => _ = ui.weak("Planning…"),
            Some(Err(error)) => _ = ui.colored_label(ui.visuals().error_fg_color, format!("{error:#}")),
            Some(Ok((texture, summary))) => {
                let image = egui::Image::new(texture)
                    .max_size(vec2(ui.available_width(), height))
                    .alt_text("The job's order and travel");
                ui.vertical_centered(|ui| ui.add(image));
                note(ui, summary.join("\n"));
            }
        });
    }

    /// One preview is made at a time, so dragging a number does not pile them up.
    fn update(&mut self, context: &egui::Context, editor: &Editor, options: JobOptions) {
        match self.pending.as_ref().map(Receiver::try_recv) {
            Some(Err(TryRecvError::Empty)) => return,
            Some(Ok(planned)) => {
                self.shown = Some(planned.map(|(picture, summary)| {
                    let image = ColorImage::from_rgba_unmultiplied(
                        picture.size.to_array().map(|side| side as usize),
                        &picture.rgba,
                    );
                    (context.load_texture("job", image, TextureOptions::LINEAR), summary)
                }));
            }
            Some(Err(TryRecvError::Disconnected)) | None => {}
        }
        self.pending = None;
        if self.options.as_ref() != Some(&options) {
            let ((sender, receiver), context) = (channel(), context.clone());
            let snapshot = editor.document.visible_snapshot();
            (self.options, self.pending) = (Some(options.clone()), Some(receiver));
            crate::platform::spawn("Planning the job", move || {
                let planned = snapshot
                    .scene()
                    .and_then(|scene| plan(&scene, &options))
                    .and_then(|(job, summary)| Ok((job_picture(&job, PICTURE_SIZE)?, summary)));
                drop(sender.send(planned).map(|()| context.request_repaint()));
            });
        }
    }
}

fn fields(ui: &mut Ui, format: PolylineFormat, settings: &mut JobSettings) {
    let field = |ui: &mut Ui, name: &str, value: &mut f64, least: f64, unit: &str| {
        *value = number(
            ui,
            name,
            *value,
            (value.abs() / 50.0).max(if least > 0.0 { least } else { 1.0 }),
            least..=MAX_JOB_MILLIMETERS,
        )
        .unwrap_or(*value);
        ui.weak(unit);
    };
    row(ui, "Tolerance", |ui| {
        field(ui, "Job tolerance", &mut settings.tolerance, MIN_JOB_TOLERANCE, "mm");
        ui.checkbox(&mut settings.has_arcs, "Arcs");
        ui.checkbox(&mut settings.closes_contours, "Close contours");
    });
    row(ui, "Placing", |ui| {
        field(ui, "Job scale", &mut settings.scale, MIN_JOB_TOLERANCE, "× true size");
        field(ui, "Job rotation", &mut settings.degrees, -360.0, "°");
        ui.checkbox(&mut settings.is_mirrored, "Mirror");
        ui.checkbox(&mut settings.keeps_position, "Keep position");
    });
    if format == PolylineFormat::Gcode {
        row(ui, "Machine", |ui| {
            field(ui, "Feed", &mut settings.feed, 1.0, "mm/min");
            field(ui, "Power", &mut settings.power, 0.0, "power");
            whole_number(ui, "Passes", &mut settings.passes, 0.05, 1..=MAX_PASSES);
            ui.weak("passes");
        });
    }
}
