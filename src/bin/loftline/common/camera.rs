//! The standard views, and the camera options of `view` and `render`.

use anyhow::Result;
use loftline::glam::{DQuat, DVec3, UVec2, dvec3};
use loftline::limits::MAX_MAGNITUDE;
use loftline::scene::{Scene, Width};
use loftline::spline::Bounds;
use loftline::{Camera, Lens};

use super::extent;
use super::output::usage;

const DEFAULT_FOV_DEGREES: f64 = 40.0;

/// A scene whose depth is more than this share of its diagonal is a part, not a drawing, and is shown from a corner.
const SOLID_SHARE: f64 = 0.02;

/// How much more than the scene a fitted view shows, which leaves room for labels.
const MARGIN: f64 = 1.1;

/// A stroke that is a smaller share of the picture than these fits in a fitted view's margin. A larger one fits no view.
const STROKE_SHARES: std::ops::Range<f64> = 0.02..0.85;
const STEPS_BACK: usize = 12;

/// The least width of a stroke, in pixels, wherever the user has not asked for an exact view. A laser cutter's hairlines
/// would otherwise fade to nothing.
pub const LEAST_WIDTH: f64 = 0.75;

/// The lens for scenes in space.
pub const PERSPECTIVE: Lens = Lens::Perspective { fov: 30_f64.to_radians() };

/// A camera's orientation with z up: tilted from looking straight down, then turned about z. Both are in degrees.
pub fn orientation(turn: f64, tilt: f64) -> DQuat {
    DQuat::from_rotation_z(turn.to_radians()) * DQuat::from_rotation_x(tilt.to_radians())
}

/// From the front right and above, which shows three sides of a part.
pub fn three_quarter_view() -> DQuat {
    orientation(30.0, 60.0)
}

/// The camera moved so that it shows `bounds` with room to spare.
pub fn fitted(mut camera: Camera, bounds: Bounds, aspect: f64) -> Camera {
    camera.fit(bounds, aspect);
    if camera.lens == Lens::Orthographic {
        camera.height *= MARGIN;
    }
    camera
}

/// Moves a camera that has been fitted to `bounds` back until strokes of `scene` with widths in pixels are whole too.
pub fn make_room_for_strokes(camera: &mut Camera, scene: &Scene, bounds: Bounds, size: UVec2) {
    let in_pixels = scene.curves.iter().filter(|curve| matches!(curve.style.width, Width::Pixels(_)));
    let share =
        in_pixels.map(|curve| 2.0 * extent::radius(curve, 1.0)).fold(0.0, f64::max) / f64::from(size.min_element());
    // Each step back makes a pixel longer, and so the strokes wider, by less than the step before.
    for _ in 0..if STROKE_SHARES.contains(&share) { STEPS_BACK } else { 0 } {
        let drawn = extent::of_scene(scene, camera.height / f64::from(size.y));
        camera.fit(drawn.map_or(bounds, |drawn| drawn.union(bounds)), aspect(size));
    }
}

/// Width over height.
pub fn aspect(size: UVec2) -> f64 {
    f64::from(size.x) / f64::from(size.y)
}

pub fn is_solid(bounds: Bounds) -> bool {
    bounds.size().z > SOLID_SHARE * bounds.size().length()
}

/// A side to look at, with z up and the front at -y.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum StandardView {
    Top,
    Bottom,
    Front,
    Back,
    Left,
    Right,
    /// Isometric, from the front, the right and the top
    Iso,
}

impl StandardView {
    fn orientation(self) -> DQuat {
        match self {
            Self::Top => orientation(0.0, 0.0),
            Self::Bottom => orientation(0.0, 180.0),
            Self::Front => orientation(0.0, 90.0),
            Self::Back => orientation(180.0, 90.0),
            Self::Left => orientation(-90.0, 90.0),
            Self::Right => orientation(90.0, 90.0),
            Self::Iso => orientation(45.0, 2.0_f64.sqrt().atan().to_degrees()),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Camera (without these, the scene is fitted)")]
pub struct CameraArguments {
    /// Look down -z at this box, y up
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = numbers::<4>, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["eye", "target", "up", "fov"])]
    view: Option<[f64; 4]>,

    /// Fit the scene as seen from this side, without perspective; z is up and the front is at -y
    #[arg(long, value_name = "SIDE", ignore_case = true, conflicts_with_all = ["view", "eye"])]
    from: Option<StandardView>,

    /// Look from this point, in perspective
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    eye: Option<[f64; 3]>,

    /// Look at this point [default: the centre of the scene]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true, requires = "eye")]
    target: Option<[f64; 3]>,

    /// The direction that is up in the picture [default: +y, or +z when looking along y]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true, requires = "eye")]
    up: Option<[f64; 3]>,

    /// The vertical field of view [default: 40]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, requires = "eye")]
    fov: Option<f64>,
}

fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let number = |part: &str| part.trim().parse().ok().filter(|value: &f64| value.abs() <= MAX_MAGNITUDE);
    let values: Option<Vec<f64>> = text.split(',').map(number).collect();
    values
        .and_then(|values| values.try_into().ok())
        .ok_or_else(|| format!("it must be {N} numbers with commas between them"))
}

impl CameraArguments {
    /// Whether the user chose a camera.
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// Whether the camera is fitted to the scene.
    pub fn is_fitted(&self) -> bool {
        self.view.is_none() && self.eye.is_none()
    }

    /// The camera for a picture of `aspect` (width over height), with reversed depth.
    pub fn camera(&self, bounds: Option<Bounds>, aspect: f64) -> Result<Camera> {
        let mut camera = Camera::default();
        if let Some([left, bottom, right, top]) = self.view {
            if left >= right || bottom >= top {
                return Err(usage("--view must be XMIN,YMIN,XMAX,YMAX, with each minimum below its maximum"));
            }
            camera.target =
                dvec3(left.midpoint(right), bottom.midpoint(top), bounds.map_or(0.0, |bounds| bounds.center().z));
            camera.height = (top - bottom).max((right - left) / aspect);
        } else if let Some(eye) = self.eye {
            let target = self.target.map_or_else(|| bounds.map_or(DVec3::ZERO, Bounds::center), DVec3::from);
            let look =
                |up| Camera::look_at(eye.into(), target, up, self.fov.unwrap_or(DEFAULT_FOV_DEGREES).to_radians());
            let found = self.up.map_or_else(|| look(DVec3::Y).or_else(|| look(DVec3::Z)), |up| look(up.into()));
            camera = found.ok_or_else(|| {
                usage(
                    "--eye must differ from --target, --up must not point along the line between them, and --fov must \
                     be between 0 and 180",
                )
            })?;
        } else if let Some(bounds) = bounds {
            if let Some(side) = self.from {
                camera.orientation = side.orientation();
            } else if is_solid(bounds) {
                camera.orientation = orientation(35.0, 60.0);
            }
            camera.fit(bounds, aspect);
        }
        camera.reversed_depth = true;
        Ok(camera)
    }
}
