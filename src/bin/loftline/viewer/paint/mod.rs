//! Draws the canvas into a texture, as a guest of the window's device.
//!
//! The scene goes into one texture, which is kept until the scene or the view changes. The overlays go over a copy of
//! it. So pointing at a large drawing redraws a highlight, and using a panel redraws nothing here at all.

mod highlights;
mod overlays;
mod textures;

use std::time::Duration;

use anyhow::Result;
use loftline::glam::{DVec3, UVec2};
use loftline::scene::Curve;
use loftline::spline::Bounds;
use loftline::{
    Analysis, CurveSet, DepthUse, FlattenOptions, Gpu, Method, Renderer, SolidView, SurfaceView, View, ViewSettings,
    wgpu,
};

use super::appearance::{Appearance, METHODS};
use super::editor::{Editor, Navigation};
use super::model::{Family, Id, PartSelection, Selected, Selection};
use crate::common::section::PartArguments;
use crate::common::timer::GpuTimer;
use crate::overlay::{ON_SURFACE, Show, Sketch, Study};
use crate::platform::{IS_BROWSER, Instant};
use textures::{Textures, target};

pub use overlays::explanations;

/// The diameter of the dot on a vertex, in points.
const VERTEX_DOT: f64 = 5.0;

/// Where meshing holds up the frames, it waits until the view has stood still for this long.
const REST_BEFORE_MESHING: Duration = Duration::from_millis(200);

/// What the last drawing of the scene took.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statistics {
    pub adapter: String,
    pub segments: usize,
    pub patches: usize,
    /// For each pane of the canvas.
    pub lines: Vec<Option<u64>>,
    pub triangles: Option<u64>,
    /// The milliseconds of the compute passes and of the drawing, where the adapter can time them.
    pub times: Option<[f64; 2]>,
}

/// Everything that the picture of the scene depends on.
#[derive(Clone, PartialEq)]
struct SceneKey {
    editor: (u64, u64),
    view: Navigation,
    appearance: Appearance,
    scale: f64,
    compared: Option<Id>,
    wireframe: bool,
    isocurves: bool,
    parts: PartArguments,
    analysis: Option<Analysis>,
}

/// What the overlays depend on besides.
#[derive(PartialEq)]
struct OverlayKey {
    scene: SceneKey,
    selected: Selected,
    hovered: (Option<(Selection, bool)>, Option<PartSelection>),
    /// Whether the selection has its halo, and whether it has its frame.
    marks: [bool; 2],
    show: (Vec<Show>, bool, Study),
    parameter: Option<f64>,
    draft: Option<(Vec<DVec3>, Family, Option<DVec3>)>,
}

/// Curves that are made afresh whenever they change.
#[derive(Default)]
struct TransientCurves {
    curves: CurveSet,
    view: View,
}

pub struct Painter {
    gpu: Gpu,
    renderer: Renderer,
    /// For a scene with surfaces.
    smooth_renderer: Renderer,
    textures: Textures,
    /// One for each pane.
    views: [View; METHODS.len()],
    surfaces: SurfaceView,
    solids: SolidView,
    /// Whether finer meshes of the parts are on their way, so that painting should be tried again soon.
    pub is_refining: bool,
    /// When the scene or the view last changed.
    changed: Instant,
    /// The editor whose faulty faces have been reported.
    warned_editor: Option<u64>,
    isocurves: View,
    compared: CurveSet,
    grid: TransientCurves,
    overlays: TransientCurves,
    drawn: Option<OverlayKey>,
    /// The counts of the frame that is on its way.
    measuring: Option<Statistics>,
    timer: Option<GpuTimer>,
}

/// The settings for a view with `scale` real pixels to a point. `bounds` holds all that shares its depth buffer.
pub fn settings(view: &Navigation, appearance: &Appearance, bounds: Option<Bounds>, scale: f64) -> ViewSettings {
    let mut camera = view.camera;
    camera.reversed_depth = true;
    ViewSettings::new(camera.clip_from_model(view.aspect(), bounds), pane_size(view, scale))
        .with_flatten(appearance.flatten)
        .with_default_color(appearance.palette.ink)
        .with_pixel_scale(scale)
        .with_least_width(crate::common::camera::LEAST_WIDTH * scale)
        .with_vertex_dots(appearance.vertex_dots.then_some((VERTEX_DOT * scale, appearance.palette.chosen)))
}

fn pane_size(view: &Navigation, scale: f64) -> UVec2 {
    (view.viewport.as_dvec2() * scale).round().as_uvec2().max(UVec2::ONE)
}

impl Painter {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let (renderer, smooth_renderer) =
            (Renderer::new(&gpu.device, target(false))?, Renderer::new(&gpu.device, target(true))?);
        let textures = Textures::new(&gpu.device, UVec2::ONE, false);
        let (views, surfaces, isocurves, compared, grid, overlays, drawn, measuring, timer) = Default::default();
        Ok(Self {
            gpu: gpu.clone(),
            renderer,
            smooth_renderer,
            textures,
            views,
            surfaces,
            solids: SolidView::new(),
            is_refining: false,
            changed: Instant::now(),
            warned_editor: None,
            isocurves,
            compared,
            grid,
            overlays,
            drawn,
            measuring,
            timer,
        })
    }

    /// The canvas as it was last painted.
    pub fn texture(&self) -> wgpu::TextureView {
        self.textures.whole()
    }

    /// Brings the texture up to date, and tells whether there was anything to do. A layer that fails is left out.
    pub fn paint(&mut self, editor: &mut Editor, appearance: &Appearance, scale: f64) -> (bool, Result<()>) {
        let key = OverlayKey::of(editor, appearance, scale);
        let refined = self.refine(editor, &key.scene);
        let earlier = self.drawn.take();
        if earlier.as_ref() == Some(&key) {
            self.drawn = earlier;
            return (false, refined);
        }
        let panes = if key.scene.compared.is_some() { METHODS.len() } else { 1 };
        let largest = UVec2::splat(self.gpu.device.limits().max_texture_dimension_2d);
        let size = (pane_size(&key.scene.view, scale) * UVec2::new(panes as u32, 1)).min(largest);
        let smooth = !editor.sets.surfaces.is_empty() || editor.sets.solids().is_some();
        if (size, smooth) != (self.textures.size, self.textures.is_smooth()) {
            self.textures = Textures::new(&self.gpu.device, size, smooth);
        }
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut result = Ok(());
        if earlier.is_none_or(|earlier| earlier.scene != key.scene) {
            result = self.paint_scene(&mut encoder, editor, &key.scene, panes);
        }
        let overlays = overlays::on_top(editor, appearance);
        result = result.and(self.overlays.prepare(&mut self.renderer, &self.gpu, &mut encoder, &overlays, &key.scene));
        self.textures.in_panes(self.textures.overlay_pass(&mut encoder), panes, |pass, _| {
            self.renderer.render(&self.overlays.view, pass)
        });
        self.gpu.queue.submit([encoder.finish()]);
        self.drawn = Some(key);
        (true, result.and(refined))
    }

    /// Keeps the parts' meshes following the view, and has the scene painted again when new ones arrive.
    fn refine(&mut self, editor: &mut Editor, key: &SceneKey) -> Result<()> {
        let was_refining = std::mem::take(&mut self.is_refining);
        let has_changed = self.drawn.as_ref().is_none_or(|drawn| drawn.scene != *key);
        self.changed = if has_changed { Instant::now() } else { self.changed };
        let is_due = was_refining || has_changed;
        let settings =
            settings(&key.view, &key.appearance, editor.sets.bounds(), key.scale).with_analysis(key.analysis);
        let Some(solids) = editor.sets.solids().filter(|_| is_due) else { return Ok(()) };
        if IS_BROWSER && self.changed.elapsed() < REST_BEFORE_MESHING {
            self.is_refining = true;
            return Ok(());
        }
        let has_new = solids.has_new_meshes();
        self.is_refining = !solids.refine_in_background(&settings)?;
        if !(has_new || was_refining && !self.is_refining) {
            return Ok(());
        }
        self.drawn = None;
        // Said once for each document, and not at every change of view.
        match solids.faults()[..] {
            [(_, first), ref others @ ..] if self.warned_editor.replace(editor.id) != Some(editor.id) => {
                anyhow::bail!("{first}; `loftline info` lists all {} such faces", others.len() + 1)
            }
            _ => Ok(()),
        }
    }

    fn paint_scene(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        editor: &mut Editor,
        key: &SceneKey,
        panes: usize,
    ) -> Result<()> {
        let renderer = if self.textures.is_smooth() { &mut self.smooth_renderer } else { &mut self.renderer };
        let (gpu, palette) = (&self.gpu, key.appearance.palette);
        let (queue, mut faults) = (&gpu.queue, Vec::<anyhow::Error>::new());
        let grid = if key.appearance.grid { overlays::grid(editor, &key.appearance) } else { Vec::new() };
        faults.extend(self.grid.prepare(renderer, gpu, encoder, &grid, key).err());
        let mut timer = self.timer.take().and_then(GpuTimer::restarted).or_else(|| GpuTimer::new(&gpu.device, queue));
        let mut mark = |encoder: &mut _| timer.iter_mut().for_each(|timer| timer.mark(encoder));
        mark(encoder);

        let (sets, mut statistics) = (&mut editor.sets, Statistics::default());
        let settings = settings(&key.view, &key.appearance, sets.bounds(), key.scale).with_line_count(true);
        if let Some(curve) = editor.document.selected_curve().filter(|_| key.compared.is_some()) {
            self.compared.clear();
            // The curve's own stroke could be wide enough, or near enough in colour, to hide its vertices.
            faults.extend(self.compared.insert(curve.spline(), &Sketch::pen(palette.ink, 1.0)).err().map(Into::into));
        }
        let curves = if key.compared.is_some() { &mut self.compared } else { &mut sets.curves };
        for (view, (method, _)) in self.views.iter_mut().zip(METHODS).take(panes) {
            let is_chosen = panes == 1
                || matches!((method, settings.flatten.method), (Method::Uniform { .. }, Method::Uniform { .. }));
            let settings =
                if is_chosen { settings } else { settings.with_flatten(settings.flatten.with_method(method)) };
            match renderer.prepare(queue, encoder, curves, view, &settings) {
                Ok(frame) => statistics.segments = frame.segments,
                Err(error) => faults.push(error.into()),
            }
        }
        let of_faces = settings.with_wireframe(key.wireframe.then_some(ON_SURFACE)).with_analysis(key.analysis);
        let has_surfaces = panes == 1 && !sets.surfaces.is_empty();
        if has_surfaces {
            match renderer.prepare_surfaces(queue, encoder, &mut sets.surfaces, &mut self.surfaces, &of_faces) {
                Ok(frame) => statistics.patches = frame.patches,
                Err(error) => faults.push(error.into()),
            }
            let settings = settings.with_depth(DepthUse::Test).with_vertex_dots(None).with_line_count(false);
            faults.extend(
                renderer
                    .prepare(queue, encoder, &mut sets.isocurves, &mut self.isocurves, &settings)
                    .err()
                    .map(Into::into),
            );
        }
        let solids = sets.solids().filter(|_| panes == 1);
        let has_solids = solids.is_some();
        if let Some(solids) = solids {
            faults.extend(
                renderer.prepare_solids(queue, encoder, solids, &mut self.solids, &of_faces).err().map(Into::into),
            );
            statistics.triangles = Some(self.solids.triangle_count());
        }
        mark(encoder);

        self.textures.in_panes(self.textures.scene_pass(encoder, palette.background), panes, |pass, pane| {
            renderer.render(&self.grid.view, pass);
            if has_surfaces {
                renderer.render_surfaces(&self.surfaces, pass);
            }
            if has_solids {
                renderer.render_solids(&self.solids, pass);
            }
            if has_surfaces {
                renderer.render(&self.isocurves, pass);
            }
            renderer.render(&self.views[pane], pass);
        });
        mark(encoder);
        timer.iter().for_each(|timer| timer.finish(encoder));
        statistics.lines = vec![None; panes];
        (self.measuring, self.timer) = (Some(statistics), timer);
        faults.into_iter().next().map_or(Ok(()), Err)
    }

    /// Returns a fault of the device that painting did not, since a browser reports them late.
    pub async fn check(&mut self) -> Result<()> {
        Ok(self.renderer.check_async().await.and(self.smooth_renderer.check_async().await)?)
    }

    /// The figures of the scene that was last painted, once. The device must have finished it.
    pub fn take_statistics(&mut self) -> Option<Statistics> {
        let mut statistics = self.measuring.take()?;
        statistics.lines = self.views.iter().take(statistics.lines.len()).map(View::line_count).collect();
        let of_surfaces = self.surfaces.triangle_count().filter(|_| statistics.patches > 0);
        statistics.triangles = of_surfaces.into_iter().chain(statistics.triangles).reduce(|a, b| a + b);
        statistics.times = self.timer.as_ref().and_then(|timer| timer.intervals()?.try_into().ok());
        statistics.adapter = self.gpu.describe();
        Some(statistics)
    }
}

impl OverlayKey {
    fn of(editor: &Editor, appearance: &Appearance, scale: f64) -> Self {
        let selection = editor.document.selection();
        let scene = SceneKey {
            editor: (editor.id, editor.document.revision()),
            view: editor.navigation,
            appearance: Appearance { vertex_dots: appearance.vertex_dots || editor.is_comparing(), ..*appearance },
            scale,
            compared: selection.filter(|_| editor.is_comparing()).map(|selection| selection.id),
            wireframe: editor.shows(Show::Wireframe),
            isocurves: editor.shows(Show::Isocurves),
            parts: editor.parts,
            analysis: editor.analysis(),
        };
        // A selected curve looks the same under the pointer, and marking a large selection again is slow.
        let hover =
            editor.pointer.hover.filter(|it| it.what.handle.is_some() || !editor.document.is_selected(it.what.id));
        Self {
            scene,
            selected: editor.document.whole_selection(),
            hovered: (hover.map(|pick| (pick.what, pick.is_inside)), editor.pointer.part_hover.map(|hit| hit.what)),
            marks: [highlights::has_halo(editor), editor.is_arranging()],
            show: (editor.show.clone(), editor.explains_all, editor.study.clone()),
            parameter: editor.parameter(),
            draft: editor
                .document
                .draft()
                .map(|points| (points.to_vec(), editor.draft_family, editor.pointer.snap.map(|snap| snap.point))),
        }
    }
}

impl TransientCurves {
    /// These are always drawn finely and whatever the depth: the tessellation's settings are for the scene.
    fn prepare(
        &mut self,
        renderer: &mut Renderer,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        curves: &[Curve],
        key: &SceneKey,
    ) -> Result<()> {
        self.curves.clear();
        let inserted = curves.iter().try_for_each(|curve| self.curves.push(curve).map(drop));
        let scene = settings(&key.view, &key.appearance, self.curves.bounds(), key.scale);
        let settings = ViewSettings::new(scene.clip_from_model, scene.viewport).with_pixel_scale(key.scale);
        let settings = settings.with_flatten(FlattenOptions::new(overlays::FINE));
        renderer.prepare(
            &gpu.queue,
            encoder,
            &mut self.curves,
            &mut self.view,
            &settings.with_depth(DepthUse::OnTop),
        )?;
        Ok(inserted?)
    }
}
