//! The shaders of strokes, and their variants.

use crate::encode::curve::Batch;
use crate::gpu::device::Device;
use crate::gpu::device::bindings::{self, READ, UNIFORM};
use crate::gpu::device::passes::Kernel;
use crate::gpu::device::shader::{Shader, flag, shader};
use crate::render::target::{Target, Writes};

const JOINTS: Shader = shader!("joints": "curve/layout", "stroke/style", "stroke/joints");
pub(super) const CLASSIFY: Kernel =
    Kernel { shader: &JOINTS, entry: "classify", bindings: &[0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12] };
pub(super) const LIST: Kernel = Kernel { shader: &JOINTS, entry: "list", bindings: &[7, 8, 9, 10, 12] };

const PLAIN: Shader =
    shader!("plain strokes": "curve/layout", "stroke/style", "stroke/paint", "stroke/strip", "stroke/plain");
const STYLED: Shader = shader!("styled strokes":
    "curve/layout", "stroke/style", "stroke/paint", "stroke/strip", "stroke/outline", "stroke/styled", "stroke/unlit");
const LIT: Shader = shader!("lit strokes": "curve/layout", "shared/light",
    "stroke/style", "stroke/paint", "stroke/strip", "stroke/outline", "stroke/styled", "stroke/lit");
const DOTS: Shader = shader!("vertex dots": "curve/layout", "stroke/style", "stroke/paint", "stroke/dots");
const HALO: Shader = shader!("halos": "curve/layout", "stroke/style", "stroke/paint", "stroke/halo");

/// With several samples, a quad must cover every sample of a pixel whose centre is half a pixel from the outline.
const MULTISAMPLED_FRINGE: f64 = 1.25;

/// What a batch's curves call for.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    is_styled: bool,
    is_lit: bool,
    has_instances: bool,
}

impl Variant {
    pub fn of(batch: &Batch) -> Self {
        Self { is_styled: batch.is_styled, is_lit: batch.is_lit, has_instances: batch.has_instances }
    }

    fn all() -> impl Iterator<Item = Self> {
        let kinds = [(false, false), (true, false), (true, true)].into_iter();
        kinds.flat_map(|(is_styled, is_lit)| {
            [false, true].map(|has_instances| Self { is_styled, is_lit, has_instances })
        })
    }

    pub fn flags(self) -> [(&'static str, f64); 2] {
        [flag("STYLED", self.is_styled), flag("INSTANCED", self.has_instances)]
    }
}

/// The draws of a view, in their order. Each is made for every batch before the next begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Draw {
    Depth,
    Color(Writes),
    /// The outlines of highlighted curves, and then those curves again.
    Halo,
    Highlighted,
    Dots(Writes),
}

impl Draw {
    /// Whether it draws a quad for each vertex. Otherwise it draws the strip.
    pub fn has_quads(self) -> bool {
        matches!(self, Self::Halo | Self::Dots(_))
    }
}

/// The bind groups of every stroke pipeline: the polylines with their styles, and the strip.
pub(super) struct Layouts(pub [wgpu::BindGroupLayout; 2]);

impl Layouts {
    pub fn new(device: &wgpu::Device) -> Self {
        use wgpu::ShaderStages as Stages;
        let polylines = [UNIFORM, READ, READ, READ, READ, READ, READ];
        Self([
            bindings::layout(device, "polylines", Stages::VERTEX_FRAGMENT, &polylines),
            bindings::layout(device, "strip", Stages::VERTEX, &[READ]),
        ])
    }

    pub fn pipeline(&self, device: &mut Device, target: &Target, variant: Variant, draw: Draw) -> wgpu::RenderPipeline {
        let mut constants = vec![flag("LINEAR_OUTPUT", target.is_linear)];
        let (shader, writes) = match (draw, variant) {
            (Draw::Dots(writes), _) => (&DOTS, writes),
            (Draw::Halo, _) => (&HALO, Writes::ColorAlways),
            (_, Variant { is_styled, is_lit, .. }) => {
                constants.extend([
                    flag("PROVOKED_BY_LAST", device.is_opengl),
                    flag("DEPTH_ONLY", draw == Draw::Depth),
                    flag("ONLY_HIGHLIGHTED", draw == Draw::Highlighted),
                    ("FRINGE", if target.sample_count > 1 { MULTISAMPLED_FRINGE } else { 0.5 }),
                ]);
                constants.extend(is_lit.then(|| flag("LIT", true)));
                let writes = match draw {
                    Draw::Depth => Writes::DepthOnly,
                    Draw::Color(writes) => writes,
                    _ => Writes::ColorAlways,
                };
                ([&PLAIN, &STYLED, &LIT][usize::from(is_styled) + usize::from(is_lit)], writes)
            }
        };
        constants.extend(variant.flags().into_iter().filter(|_| !matches!(draw, Draw::Dots(_))));
        let mut state = target.strip_state(writes);
        if variant.is_lit && !draw.has_quads() && target.depth.is_none() {
            state.fragment = "fragment_without_depth";
        }
        device.render_pipeline(shader, state, &self.0.each_ref(), &constants)
    }
}

/// Compiles every pipeline that any batch can call for in `draws`.
pub(super) fn compile_ahead(device: &mut Device, target: &Target, draws: &[Draw]) {
    let layouts = Layouts::new(device);
    device.compute_pipeline(&LIST, &[]);
    for variant in Variant::all() {
        device.compute_pipeline(&CLASSIFY, &variant.flags());
        draws.iter().for_each(|&draw| _ = layouts.pipeline(device, target, variant, draw));
    }
}
