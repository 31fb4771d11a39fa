//! Shading that shows how faces are shaped, in place of their colours. `shaders/shared/faces.wgsl` and
//! `raster/faces/analysis.rs` paint it.

use glam::{DVec2, Vec2};

use crate::scene::Color;
use crate::surface::Curvature;

/// The colours at -1, -½, 0, ½ and 1 of a scale of curvature. Blue against orange can be told apart with any colour vision,
/// and what is flat stays a quiet grey.
pub(crate) const SCALE: [Color; 5] = [
    Color::rgb(0x1f, 0x4f, 0xc4),
    Color::rgb(0x62, 0xb8, 0xea),
    Color::rgb(0xe4, 0xe6, 0xe2),
    Color::rgb(0xf7, 0xb0, 0x3c),
    Color::rgb(0xc8, 0x28, 0x20),
];

/// A way to shade surfaces and the faces of parts that shows their shape. Curves and edges are drawn as usual.
///
/// ```
/// use loftline::glam::{DVec3, uvec2};
/// use loftline::surface::{BSplineSurface, Curvature};
/// use loftline::{Analysis, Camera, Layer, SurfaceSet, ViewSettings, draw_picture, scene::Color};
///
/// let (mut ball, _) = SurfaceSet::of(&[BSplineSurface::sphere(DVec3::ZERO, 0.4)?.into()])?;
/// let view = ViewSettings::new(Camera::default().clip_from_model(1.0, ball.bounds()), uvec2(65, 65))
///     .with_analysis(Some(Analysis::Curvature { kind: Curvature::Mean, radius: 0.2 }));
/// let picture = draw_picture(&mut [Layer::Surfaces(&mut ball)], &view, Color::TRANSPARENT)?;
/// // The ball bends half as much as the end of the scale.
/// let middle = picture.rgba.as_chunks::<4>().0[65 * 65 / 2];
/// assert!(middle[1].abs_diff(Analysis::color(0.5).0[1]) <= 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Analysis {
    /// The faces as mirrors within a far sphere of black and white bands. The stripes jump at a crease, turn a corner where
    /// the curvature jumps, and run on smoothly where it does not.
    Zebra {
        /// How many black bands the sphere has.
        stripes: f64,
        /// The direction of the bands on screen, in radians anticlockwise from the horizontal.
        angle: f64,
    },
    /// A [colour](Self::color) for the curvature. That is exact at the vertices, and blended between them.
    ///
    /// A placement that stretches unevenly counts as the even one that gives the same volume, and a face that comes as
    /// triangles counts as flat.
    Curvature {
        /// What is measured.
        kind: Curvature,
        /// The scale ends at the curvature of a ball with this radius, in model units.
        radius: f64,
    },
}

impl Analysis {
    /// The colour for a curvature that is `share` of the one at the end of the scale: blue from -1 down, grey at 0, and red
    /// from 1 up. A face has just this colour where it looks at the eye, and darkens a little as it turns away.
    #[must_use]
    pub fn color(share: f64) -> Color {
        let place = 2.0 * share.clamp(-1.0, 1.0) + 2.0;
        let stop = (place as usize).min(SCALE.len() - 2);
        Color(std::array::from_fn(|channel| {
            let [from, to] = [stop, stop + 1].map(|stop| f64::from(SCALE[stop].0[channel]));
            (from + (to - from) * (place - stop as f64)).round() as u8
        }))
    }

    pub(crate) fn is_valid(self) -> bool {
        let is_size = |value: f64| value > 0.0 && (value as f32).is_normal();
        match self {
            Self::Zebra { stripes, angle } => is_size(stripes) && angle.is_finite(),
            Self::Curvature { radius, .. } => is_size(radius),
        }
    }

    /// What the vertices must carry for it.
    pub(crate) fn curvature(self) -> Option<Curvature> {
        if let Self::Curvature { kind, .. } = self { Some(kind) } else { None }
    }

    /// Its numbers for a draw: the stripes that one unit of the reflected ray's x and y crosses, or the radius.
    pub(crate) fn numbers(self) -> Vec2 {
        match self {
            Self::Zebra { stripes, angle } => (DVec2::from_angle(angle).perp() * stripes / 2.0).as_vec2(),
            Self::Curvature { radius, .. } => Vec2::new(radius as f32, 0.0),
        }
    }

    /// The value of the shaders' `ANALYSIS`, which `shaders/shared/analysis.wgsl` names.
    #[cfg(feature = "gpu")]
    pub(crate) fn constant(analysis: Option<Self>) -> (&'static str, f64) {
        let number = match analysis {
            None => 0.0,
            Some(Self::Zebra { .. }) => 1.0,
            Some(Self::Curvature { kind: Curvature::Gaussian, .. }) => 2.0,
            Some(Self::Curvature { kind: Curvature::Mean, .. }) => 3.0,
            Some(Self::Curvature { kind: Curvature::Greatest, .. }) => 4.0,
        };
        ("ANALYSIS", number)
    }
}
