use loftline::glam::DMat4;
use loftline::mint::{Point3, RowMatrix4};
use loftline::spline::BSpline;

#[test]
fn points_go_in_and_come_out() {
    let corners = [Point3 { x: 0.0, y: 2.0, z: 4.0 }, Point3 { x: 2.0, y: 2.0, z: 0.0 }];
    let line = BSpline::clamped(1, corners.map(Into::into).to_vec()).unwrap();
    assert_eq!(Point3::from(line.eval(0.5).unwrap()), Point3 { x: 1.0, y: 2.0, z: 2.0 });
}

#[test]
fn a_matrix_of_rows_arrives_the_right_way_round() {
    let rows = [[1.0, 0.0, 0.0, 7.0], [0.0, 1.0, 0.0, 8.0], [0.0, 0.0, 1.0, 9.0], [0.0, 0.0, 0.0, 1.0]];
    assert_eq!(DMat4::from(RowMatrix4::from(rows)), DMat4::from_translation([7.0, 8.0, 9.0].into()));
}
