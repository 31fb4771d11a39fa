//! Changing a curve that was read.

use loftline::glam::{DAffine3, DQuat, DVec3, dvec3};

use super::{VERSION_1, read};

#[test]
fn a_map_keeps_the_family_wherever_that_keeps_the_curve() {
    let (turn, shift) = (DQuat::from_rotation_x(0.7), dvec3(5.0, -2.0, 1.0));
    for (scale, shift, lost) in [
        (DVec3::splat(25.4), DVec3::ZERO, &[][..]),
        (DVec3::ONE, shift, &["matrix"]),
        (dvec3(1.0, 3.0, 1.0), shift, &["catmull-rom", "matrix"]),
    ] {
        let map = DAffine3::from_scale_rotation_translation(scale, turn, shift);
        for before in read(VERSION_1).unwrap().curves {
            let (mut after, family) = (before.clone(), before.shape().family());
            after.transform(&map).unwrap();
            assert_eq!(after.shape().family(), if lost.contains(&family) { "bspline" } else { family });
            let expected = map.transform_point3(before.spline().eval(0.3).unwrap());
            assert!(after.spline().eval(0.3).unwrap().distance(expected) < 1e-12, "{family}");
        }
    }
}

#[test]
fn moving_a_point_moves_the_curve_and_a_bad_move_changes_nothing() {
    for before in read(VERSION_1).unwrap().curves {
        let (mut curve, mut shape) = (before.clone(), before.shape().into_owned());
        shape.points_mut()[0] = DVec3::NAN;
        assert!(curve.set_shape(shape.clone()).is_err());
        assert_eq!(curve, before);
        shape.points_mut()[0] = DVec3::Z;
        curve.set_shape(shape.clone()).unwrap();
        assert_eq!(*curve.shape(), shape);
        assert_ne!(curve.spline(), before.spline());
    }
}
