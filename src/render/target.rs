use crate::gpu::device::shader::RenderState;

/// The attachments of the render pass that curves are drawn in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The format of the one colour attachment. It must be blendable, and receives premultiplied alpha.
    pub color_format: wgpu::TextureFormat,
    /// Whether it holds linear light. By default sRGB and floating-point formats do; any other holds sRGB values as
    /// they are, and so blends as browsers do.
    pub is_linear: bool,
    /// The format of the depth attachment, and the comparison that a nearer fragment passes.
    pub depth: Option<(wgpu::TextureFormat, wgpu::CompareFunction)>,
    /// Samples for each pixel. Strokes are antialiased with one.
    pub sample_count: u32,
}

/// What a pipeline does with the depth buffer and the colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Writes {
    DepthOnly,
    ColorIfNearer,
    ColorAlways,
}

impl Target {
    /// A colour attachment alone, with one sample.
    #[must_use]
    pub fn new(color_format: wgpu::TextureFormat) -> Self {
        use wgpu::TextureFormat::{R16Float, R32Float, Rg11b10Ufloat, Rg16Float, Rg32Float, Rgba16Float, Rgba32Float};
        let is_float = matches!(
            color_format,
            R16Float | Rg16Float | Rgba16Float | R32Float | Rg32Float | Rgba32Float | Rg11b10Ufloat
        );
        Self { color_format, is_linear: is_float || color_format.is_srgb(), depth: None, sample_count: 1 }
    }

    /// Sets [`is_linear`](Self::is_linear).
    #[must_use]
    pub fn with_linear(self, is_linear: bool) -> Self {
        Self { is_linear, ..self }
    }

    /// Sets [`depth`](Self::depth). `Greater` and `GreaterEqual` mean a reversed depth range.
    #[must_use]
    pub fn with_depth(self, format: wgpu::TextureFormat, compare: wgpu::CompareFunction) -> Self {
        Self { depth: Some((format, compare)), ..self }
    }

    /// Sets [`sample_count`](Self::sample_count).
    #[must_use]
    pub fn with_sample_count(self, sample_count: u32) -> Self {
        Self { sample_count, ..self }
    }

    /// Whether larger depths are nearer.
    pub(super) fn is_depth_reversed(&self) -> bool {
        matches!(self.depth, Some((_, wgpu::CompareFunction::Greater | wgpu::CompareFunction::GreaterEqual)))
    }

    /// The state for a blended triangle strip.
    pub(super) fn strip_state(&self, writes: Writes) -> RenderState {
        use wgpu::CompareFunction::{Always, GreaterEqual, LessEqual};
        // A stroke on the near plane has no room for its bias, so equal depths must pass.
        let nearer = if self.is_depth_reversed() { GreaterEqual } else { LessEqual };
        let (name, write_mask, compare) = match writes {
            Writes::DepthOnly => ("depth only", wgpu::ColorWrites::empty(), nearer),
            Writes::ColorIfNearer => ("colour if nearer", wgpu::ColorWrites::ALL, nearer),
            Writes::ColorAlways => ("colour always", wgpu::ColorWrites::ALL, Always),
        };
        RenderState {
            name,
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            color: wgpu::ColorTargetState {
                format: self.color_format,
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask,
            },
            depth_stencil: self.depth.map(|(format, _)| wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(writes == Writes::DepthOnly),
                depth_compare: Some(compare),
                stencil: wgpu::StencilState::default(),
                bias: wgpu::DepthBiasState::default(),
            }),
            sample_count: self.sample_count,
        }
    }
}
