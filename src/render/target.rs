use crate::gpu::device::shader::RenderState;

/// The attachments of the render pass that curves are drawn in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The format of the first colour attachment. It must be blendable, and receives premultiplied alpha.
    pub color_format: wgpu::TextureFormat,
    /// Whether it holds linear light. By default sRGB and floating-point formats do; any other holds sRGB values as
    /// they are, and so blends as browsers do.
    pub is_linear: bool,
    /// The format of the depth attachment, and the comparison that a nearer fragment passes.
    pub depth: Option<(wgpu::TextureFormat, wgpu::CompareFunction)>,
    /// Samples for each pixel. Strokes are antialiased with one.
    pub sample_count: u32,
    /// The formats of the colour attachments after the first. Nothing is written to them.
    pub further_colors: [Option<wgpu::TextureFormat>; 7],
    /// What is done with the stencil. Without this, one that the depth format has is left alone.
    pub stencil: Option<Stencil>,
}

/// A stencil test and its operations, against the reference that the pass has set. The stencil is that of the depth
/// attachment, or without depth a `Stencil8` attachment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stencil {
    /// For both sides of every triangle. A stroke's triangles reach a pixel past its outline, and may overlap.
    pub face: wgpu::StencilFaceState,
    /// The bits that are compared.
    pub read_mask: u32,
    /// The bits that are written.
    pub write_mask: u32,
}

impl Stencil {
    /// With all eight bits.
    #[must_use]
    pub fn new(face: wgpu::StencilFaceState) -> Self {
        Self { face, read_mask: 0xff, write_mask: 0xff }
    }

    /// Sets the two masks.
    #[must_use]
    pub fn with_masks(self, read_mask: u32, write_mask: u32) -> Self {
        Self { read_mask, write_mask, ..self }
    }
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
        Self {
            color_format,
            is_linear: is_float || color_format.is_srgb(),
            depth: None,
            sample_count: 1,
            further_colors: [None; 7],
            stencil: None,
        }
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

    /// Sets the first of [`further_colors`](Self::further_colors) that is still `None`. A pass has at most eight colour
    /// attachments, so more are ignored.
    #[must_use]
    pub fn with_further_color(mut self, format: wgpu::TextureFormat) -> Self {
        self.further_colors.iter_mut().find(|slot| slot.is_none()).into_iter().for_each(|slot| *slot = Some(format));
        self
    }

    /// Sets [`stencil`](Self::stencil).
    #[must_use]
    pub fn with_stencil(self, stencil: Stencil) -> Self {
        Self { stencil: Some(stencil), ..self }
    }

    /// The colour attachments of a pipeline that treats the first as `first` says.
    pub(super) fn colors(&self, first: wgpu::ColorTargetState) -> Vec<Option<wgpu::ColorTargetState>> {
        let count = self.further_colors.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let untouched = |format| wgpu::ColorTargetState { format, blend: None, write_mask: wgpu::ColorWrites::empty() };
        std::iter::once(Some(first))
            .chain(self.further_colors[..count].iter().map(|format| format.map(untouched)))
            .collect()
    }

    /// The depth and stencil state of a pipeline. One that paints no colour tests the stencil, and leaves it as it is.
    pub(super) fn depth_stencil(
        &self,
        compare: wgpu::CompareFunction,
        writes_depth: bool,
        paints: bool,
    ) -> Option<wgpu::DepthStencilState> {
        let stencil = self.stencil.map(|Stencil { face, read_mask, write_mask }| wgpu::StencilState {
            front: face,
            back: face,
            read_mask,
            write_mask: if paints { write_mask } else { 0 },
        });
        let format =
            self.depth.map(|(format, _)| format).or(stencil.as_ref().map(|_| wgpu::TextureFormat::Stencil8))?;
        Some(wgpu::DepthStencilState {
            format,
            depth_write_enabled: self.depth.map(|_| writes_depth),
            depth_compare: self.depth.map(|_| compare),
            stencil: stencil.unwrap_or_default(),
            bias: wgpu::DepthBiasState::default(),
        })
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
            fragment: "fragment",
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            colors: self.colors(wgpu::ColorTargetState {
                format: self.color_format,
                blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                write_mask,
            }),
            depth_stencil: self.depth_stencil(compare, writes == Writes::DepthOnly, writes != Writes::DepthOnly),
            sample_count: self.sample_count,
        }
    }
}
