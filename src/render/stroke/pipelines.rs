//! The shaders of strokes, and their variants.

use crate::encode::curve::Batch;
use crate::encode::curve::sheet::Sheet;
use crate::gpu::device::Device;
use crate::gpu::device::bindings::{self, READ, UNIFORM};
use crate::gpu::device::passes::Kernel;
use crate::gpu::device::shader::{Shader, flag, shader};
use crate::render::target::{Target, Writes};

const JOINTS: Shader = shader!("joints": "curve/layout", "stroke/common", "stroke/style", "stroke/joints");
pub(super) const CLASSIFY: Kernel =
    Kernel { shader: &JOINTS, entry: "classify", bindings: &[0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12] };
pub(super) const LIST: Kernel = Kernel { shader: &JOINTS, entry: "list", bindings: &[7, 8, 9, 10, 12] };

const PLAIN: Shader = shader!("plain strokes": "curve/layout", "stroke/common", "stroke/style", "stroke/paint", "stroke/strip", "stroke/plain");
const STYLED: Shader = shader!("styled strokes":
    "curve/layout", "stroke/common", "stroke/style", "stroke/paint", "stroke/strip", "stroke/dashes", "stroke/outline",
    "stroke/styled", "stroke/unlit");
const LIT: Shader = shader!("lit strokes": "curve/layout", "shared/light",
    "stroke/common", "stroke/style", "stroke/paint", "stroke/strip", "stroke/dashes", "stroke/outline",
    "stroke/styled", "stroke/tube", "stroke/lit");
const DOTS: Shader =
    shader!("vertex dots": "curve/layout", "stroke/common", "stroke/style", "stroke/paint", "stroke/dots");
const HALO: Shader = shader!("halos": "curve/layout", "stroke/common", "stroke/style", "stroke/paint", "stroke/halo");
const SHEET: Shader = shader!("sheet": "curve/layout", "sheet/layout", "shared/light",
    "stroke/common", "stroke/paint", "stroke/dashes", "stroke/tube",
    "sheet/inputs", "sheet/area", "sheet/cover", "sheet/shading", "sheet/groups", "sheet/draw");

/// With several samples, a quad must cover every sample of a pixel whose centre is half a pixel from the outline.
const MULTISAMPLED_FRINGE: f64 = 1.25;

/// What a batch's curves call for.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    is_styled: bool,
    is_lit: bool,
    has_dashes: bool,
    has_instances: bool,
}

impl Variant {
    pub fn of(batch: &Batch) -> Self {
        let &Batch { is_styled, is_lit, has_dashes, has_instances, .. } = batch;
        Self { is_styled, is_lit, has_dashes, has_instances }
    }

    fn all() -> impl Iterator<Item = Self> {
        let all = (0..16).map(|bits| {
            let [is_styled, is_lit, has_dashes, has_instances] = std::array::from_fn(|bit| bits >> bit & 1 == 1);
            Self { is_styled, is_lit, has_dashes, has_instances }
        });
        all.filter(|variant| variant.is_styled || !(variant.is_lit || variant.has_dashes))
    }

    pub fn flags(self) -> [(&'static str, f64); 2] {
        [flag("STYLED", self.is_styled), flag("INSTANCED", self.has_instances)]
    }
}

/// What a sheet's paths call for.
#[derive(Clone, Copy)]
pub(super) struct SheetVariant {
    has_strokes: bool,
    is_styled: bool,
    pub has_fills: bool,
    /// Groups, shadings and lit strokes. They share one variant, which has fills too.
    has_composites: bool,
    is_tested: bool,
}

impl SheetVariant {
    pub fn of(sheet: &Sheet, is_tested: bool) -> Self {
        let has_composites = sheet.paints.has_composites || sheet.is_lit;
        let (is_styled, has_fills) = (sheet.is_styled, sheet.paints.has_fills || has_composites);
        let has_strokes = sheet.paints.has_strokes || is_styled || has_composites || !has_fills;
        Self { has_strokes, is_styled, has_fills, has_composites, is_tested }
    }

    fn all() -> impl Iterator<Item = Self> {
        let fills =
            Self { has_strokes: false, is_styled: false, has_fills: true, has_composites: false, is_tested: false };
        let kinds = [(false, false), (true, false), (true, true)].into_iter();
        let with_strokes = kinds.flat_map(move |(has_fills, has_composites)| {
            [false, true].map(|is_styled| Self { has_strokes: true, is_styled, has_fills, has_composites, ..fills })
        });
        with_strokes.chain([fills])
    }

    pub fn needs_details(self) -> bool {
        self.is_styled || self.has_fills || self.is_tested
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
    /// Whether it draws a quad for each vertex. Otherwise it draws the strip, or the sheet.
    pub fn has_quads(self) -> bool {
        matches!(self, Self::Halo | Self::Dots(_))
    }

    fn writes(self) -> Writes {
        match self {
            Self::Depth => Writes::DepthOnly,
            Self::Color(writes) | Self::Dots(writes) => writes,
            Self::Halo | Self::Highlighted => Writes::ColorAlways,
        }
    }

    fn flags(self) -> [(&'static str, f64); 2] {
        [flag("DEPTH_ONLY", self == Self::Depth), flag("ONLY_HIGHLIGHTED", self == Self::Highlighted)]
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
        let shader = match (draw, variant) {
            (Draw::Dots(_), _) => &DOTS,
            (Draw::Halo, _) => &HALO,
            (_, Variant { is_styled, is_lit, has_dashes, .. }) => {
                constants.extend(draw.flags());
                constants.extend([
                    flag("PROVOKED_BY_LAST", device.is_opengl),
                    ("FRINGE", if target.sample_count > 1 { MULTISAMPLED_FRINGE } else { 0.5 }),
                ]);
                constants.extend(is_lit.then(|| flag("LIT", true)));
                constants.extend(has_dashes.then(|| flag("DASHED", true)));
                [&PLAIN, &STYLED, &LIT][usize::from(is_styled) + usize::from(is_lit)]
            }
        };
        constants.extend(variant.flags());
        let mut state = target.strip_state(draw.writes());
        if variant.is_lit && !draw.has_quads() && target.depth.is_none() {
            state.fragment = "fragment_without_depth";
        }
        device.render_pipeline(shader, state, &self.0.each_ref(), &constants)
    }
}

pub(super) fn sheet_layout(device: &wgpu::Device) -> wgpu::BindGroupLayout {
    let buffers = [UNIFORM, READ, UNIFORM, UNIFORM, READ, READ, READ, READ, READ, READ];
    bindings::layout(device, "sheet", wgpu::ShaderStages::VERTEX_FRAGMENT, &buffers)
}

pub(super) fn sheet_pipeline(
    device: &mut Device,
    layout: &wgpu::BindGroupLayout,
    target: &Target,
    variant: SheetVariant,
    draw: Draw,
) -> wgpu::RenderPipeline {
    let has_depth = draw.writes() != Writes::ColorAlways;
    let own = [
        flag("LINEAR_OUTPUT", target.is_linear),
        flag("STROKES", variant.has_strokes),
        flag("STYLED", variant.is_styled),
        flag("FILLS", variant.has_fills),
        flag("COMPOSITES", variant.has_composites),
        flag("HAS_DEPTH", has_depth),
    ];
    let mut state = target.strip_state(draw.writes());
    state.primitive.topology = wgpu::PrimitiveTopology::TriangleList;
    if !has_depth {
        state.fragment = "fragment_without_depth";
    }
    device.render_pipeline(&SHEET, state, &[layout], &[&own[..], &draw.flags()].concat())
}

/// Compiles every pipeline that any batch can call for in `draws`.
pub(super) fn compile_ahead(device: &mut Device, target: &Target, draws: &[Draw]) {
    let layouts = Layouts::new(device);
    device.compute_pipeline(&LIST, &[]);
    for variant in Variant::all() {
        device.compute_pipeline(&CLASSIFY, &variant.flags());
        draws.iter().for_each(|&draw| _ = layouts.pipeline(device, target, variant, draw));
    }
    let layout = sheet_layout(device);
    for variant in SheetVariant::all() {
        let of_sheets = draws.iter().filter(|draw| !draw.has_quads());
        of_sheets.for_each(|&draw| _ = sheet_pipeline(device, &layout, target, variant, draw));
    }
}
