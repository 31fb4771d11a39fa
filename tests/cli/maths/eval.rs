use super::Folder;

#[test]
fn points_and_derivatives_of_a_parabola() {
    let folder = Folder::new();
    folder.assert_evaluates("families.json --curve 8 --at 0.5,2", &[[0.5, 0.25, 0.0], [2.0, 4.0, 0.0]]);
    folder.assert_evaluates(
        "families.json --curve 8 --at 0.5 --at 2 --derivative 1",
        &[[1.0, 1.0, 0.0], [1.0, 4.0, 0.0]],
    );
    folder.assert_evaluates("families.json --curve 8 --at 1 --derivative 3", &[[0.0; 3]]);
}

#[test]
fn negative_parameters_and_standard_input() {
    Folder::new().assert_evaluates("- --at -2,-1 --curve 2", &[[2.0, 0.0, 1.0], [4.0, 2.0, 1.0]]);
}

#[test]
fn equal_steps_along_a_quarter_circle() {
    let far = 75_f64.sqrt();
    let expected = [[10.0, 0.0, 0.0], [far, 5.0, 0.0], [5.0, far, 0.0], [0.0, 10.0, 0.0]];
    Folder::new().assert_evaluates("families.json --equal-steps 3", &expected);
}

#[test]
fn refusals() {
    let folder = Folder::new();
    folder.refuse(
        "eval families.json --at 0,7",
        1,
        "families.json: curve 0: parameter 7.0 is outside the domain 0.0 to 1.0",
    );
    folder.refuse("eval families.json --curve 11 --at 0", 1, "the file has curves 0 to 10");
    folder.refuse("eval families.json", 2, "--at");
    folder.refuse("eval families.json --at nan", 2, "finite");
    folder.refuse("eval families.json --at 0 --derivative 4000000000", 2, "--derivative");
    folder.refuse("eval families.json --at 0 --equal-steps 2", 2, "cannot be used with");
}
