//! `robot.footprint`: the spellings that are read, and the cause given for each that is not.

use brne_params::Params;

const TRIANGLE: [[f64; 2]; 3] = [[0.3, 0.0], [-0.2, 0.2], [-0.2, -0.2]];

fn with_footprint(text: &str) -> Params {
    let mut params = Params::default();
    params.set("robot.footprint", text).expect(text);
    params
}

/// A regular polygon with its corners 0.5 m from the centre.
fn regular(corners: u32) -> String {
    let angles = (0..corners).map(|at| std::f64::consts::TAU * f64::from(at) / f64::from(corners));
    format!("{:?}", angles.map(|at| [0.5 * at.cos(), 0.5 * at.sin()]).collect::<Vec<_>>())
}

#[test]
fn spacing_and_the_spelling_of_numbers_do_not_matter() {
    for text in [
        "[[0.3, 0.0], [-0.2, 0.2], [-0.2, -0.2]]",
        "[[.3,0],[-.2,+.2],[-2e-1,-0.20]]",
        " [ [ 0.3 , 0 ] ,\n\t[-0.2, 0.2], [-0.2, -0.2] ]\n",
    ] {
        assert_eq!(with_footprint(text).robot().outline().corners(), TRIANGLE);
    }
    assert_eq!(with_footprint(&regular(64)).robot().outline().corners().len(), 64);
}

#[test]
fn no_corners_leave_the_disc() {
    for text in ["", " ", "[]", "[ ]"] {
        let params = with_footprint(text);
        let outline = params.robot().outline();
        assert_eq!((outline.corners().len(), outline.reach()), (0, 0.35));
    }
}

#[test]
fn distances_are_from_the_edge_whichever_way_the_corners_go_round() {
    for text in [
        "[[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]",
        "[[0.4, 0.3], [0.4, -0.3], [-0.4, -0.3], [-0.4, 0.3], [0.4, 0.3]]",
    ] {
        let params = with_footprint(text);
        let outline = params.robot().outline();
        assert_eq!(outline.reach(), 0.5);
        for (point, distance) in [([0.0, 0.0], -0.3), ([1.0, 0.0], 0.6), ([-0.7, -0.7], 0.5)] {
            assert!((outline.distance(point) - distance).abs() < 1e-12, "{text}: {point:?}");
        }
    }
}

#[test]
fn a_bad_footprint_is_refused_with_its_cause_and_changes_nothing() {
    for (text, cause) in [
        ("0.35", "written as [[x, y]"),
        ("[0.3, 0, -0.2, 0.2, -0.2, -0.2]", "written as [[x, y]"),
        ("[[0.3, 0], [-0.2, 0.2], [-0.2, -0.2]", "written as [[x, y]"),
        ("[[]]", "corner 1 is not [x, y]"),
        ("[[0,3, 0], [-0,2, 0,2], [-0,2, -0,2]]", "corner 1 is not [x, y]"),
        ("[[0.3, 0] [-0.2, 0.2], [-0.2, -0.2]]", "corner 2 is not [x, y]"),
        ("[[0.3, 0], [-0.2, 0.2, 0], [-0.2, -0.2]]", "corner 2 is not [x, y]"),
        ("[[0.3, 0], [\u{2212}0.2, 0.2], [-0.2, -0.2]]", "corner 2 is not [x, y]"),
        ("[[0.3, 0], [-0.2, 0.2], [nan, -0.2]]", "corner 3 is not [x, y]"),
        ("[[0.3, 0], [-0.2, 0.2], [-0.2, 1e999]]", "corner 3 is not [x, y]"),
        ("[[0.3, 0], [-0.2, 0.2]]", "from 3 to 64 corners"),
        (&regular(65), "from 3 to 64 corners"),
        ("[[30, 0], [-20, 20], [-20, -20]]", "more than 1.2 m from the centre"),
        ("[[0, 0], [0.6, 0], [0.6, 0.3], [0, 0.3]]", "round the robot's centre"),
        ("[[0.3, 0], [0, 0], [-0.3, 0]]", "round the robot's centre"),
        ("[[0.3, 0.2], [-0.3, 0.2], [0.3, -0.2], [-0.3, -0.2]]", "in order"),
    ] {
        let mut params = with_footprint(&format!("{TRIANGLE:?}"));
        let message = params.set("robot.footprint", text).expect_err(text).to_string();
        assert!(message.starts_with("robot.footprint is ") && message.contains(cause), "{message}");
        assert!(message.len() < 400, "{message}");
        assert_eq!(params.robot().outline().corners(), TRIANGLE);
    }
}
