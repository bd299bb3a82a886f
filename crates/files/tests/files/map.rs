use std::path::{Path, PathBuf};

use brne_files::map;
use brne_navigator::Cell::{self, Free, Occupied, Unknown};
use brne_navigator::Point;
use brne_test_data::test_with_data;

use crate::{assert_says, saved};

/// Saves a map with the usual keys, but for those in `changes`.
pub fn map_file(name: &str, image: &[u8], changes: &[&str]) -> PathBuf {
    saved(&format!("{name}.img"), image);
    let image = format!("image: {name}.img");
    let usual = [
        &*image,
        "resolution: 0.5",
        "origin: [1, 2, 0]",
        "negate: 0",
        "occupied_thresh: 0.65",
        "free_thresh: 0.196",
    ];
    let key = |line: &str| line.trim_start_matches('#').split(':').next().unwrap().to_owned();
    let kept = usual.into_iter().filter(|line| changes.iter().all(|other| key(other) != key(line)));
    saved(&format!("{name}.yaml"), kept.chain(changes.to_vec()).collect::<Vec<_>>().join("\n"))
}

const GREYS: &[u8] = b"P5\n# black, dark, mid, unknown, white\n5 1\n255\n\x00\x64\x80\xCD\xFE";

fn cells(name: &str, image: &[u8], changes: &[&str]) -> Vec<Cell> {
    map::read(map_file(name, image, changes)).unwrap().0.cells().to_vec()
}

#[test]
fn the_top_row_is_the_highest_y_and_the_origin_is_the_lowest_corner() {
    let (map, warnings) = map::read(map_file("rows", b"P2 2 2 15\n0 15\n15 15\n", &[])).unwrap();
    assert_eq!(map.cell_at(Point::new(1.1, 2.9)), Some(Occupied));
    assert_eq!(map.cell_at(Point::new(1.1, 2.1)), Some(Free));
    assert_eq!(map.cell_at(Point::new(0.9, 2.1)), None);
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn each_mode_classifies_as_nav2_does() {
    assert_eq!(cells("trinary", GREYS, &[]), [Occupied, Unknown, Unknown, Unknown, Free]);
    assert_eq!(
        cells("negated", GREYS, &["negate: true"]),
        [Free, Unknown, Unknown, Occupied, Occupied]
    );
    assert_eq!(cells("scale", GREYS, &["mode: Scale"]), [Occupied, Free, Free, Free, Free]);
    let raw = cells("raw", GREYS, &["mode: raw", "negate: 1"]);
    assert_eq!(raw, [Free, Occupied, Unknown, Unknown, Unknown]);
    let on_thresholds = ["occupied_thresh: 1", "free_thresh: \"0\""];
    assert_eq!(
        cells("equal", b"P5 3 1 255\n\x00\x01\xFF", &on_thresholds),
        [Occupied, Unknown, Free]
    );
}

#[test]
fn any_transparency_is_unknown() {
    let picture = image::GrayAlphaImage::from_raw(3, 1, vec![0, 255, 0, 254, 255, 0]).unwrap();
    let mut png = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut png, image::ImageFormat::Png).unwrap();
    assert_eq!(cells("alpha", png.get_ref(), &[]), [Occupied, Unknown, Unknown]);
}

#[test]
fn unknown_grey_loads_as_free_as_in_nav2_with_a_warning() {
    let (map, warnings) = map::read(map_file("depot", GREYS, &["free_thresh: 0.25"])).unwrap();
    assert_eq!(map.cells()[3], Free);
    assert_says(&warnings[0], &["depot.yaml", "grey 205", "free_thresh is 0.25"]);
}

#[test]
fn thresholds_in_percent_get_a_warning() {
    let (_, warnings) = map::read(map_file("percent", GREYS, &["occupied_thresh: 65"])).unwrap();
    assert_says(&warnings[0], &["walls may load as free"]);
}

#[test]
fn a_bad_map_names_the_place_and_the_cause() {
    for (image, change, parts) in [
        (GREYS, "resolution: 0,05", ["line 6: resolution", "\"0,05\""]),
        (GREYS, "resolution: 0", ["bad.yaml", "resolution is 0"]),
        (GREYS, "origin: [0, 0]", ["line 6: origin is a list of 2", "[x, y, yaw]"]),
        (GREYS, "#negate", ["bad.yaml", "has no `negate`"]),
        (GREYS, "mode: binary", ["line 7", "trinary, scale or raw"]),
        (GREYS, "negate: 0\nnegate: 1", ["line 7", "repeated"]),
        (GREYS, "image: gone.pgm", ["bad.yaml, line 6", "gone.pgm: cannot be read"]),
        (b"hello", "", ["bad.img", "not a PGM"]),
        (b"P5 4 4 255\n\0\0\0", "", ["bad.img", "cannot be decoded"]),
        (b"P5 9000 9000 255\n\0\0\0", "", ["claims 9000 by 9000", "cut short"]),
        (b"P5 60000 60000 255\n\0", "", ["claims 60000 by 60000", "the limit"]),
    ] {
        assert_says(map::read(map_file("bad", image, &[change])).expect_err(change), &parts);
    }
}

#[test]
fn a_terminal_control_in_an_images_name_is_shown_and_not_obeyed() {
    let error = map::read(map_file("control", GREYS, &["image: \"a\\e[2J.pgm\""])).unwrap_err();
    assert_says(error, &["a\\u{1b}[2J.pgm"]);
}

/// The counts of free, occupied and unknown cells come from Pillow and NumPy under Nav2's rules.
#[test_with_data("public/maps")]
fn public_maps_load_cell_for_cell(folder: &Path) {
    for (name, expected) in [
        ("fetch/3_1_16_limit", [193299, 0, 747457]),
        ("fetch/3_1_16_localization", [353097, 38416, 549243]),
        ("modes/tests/maps/dummy_map_raw", [36131, 0, 763033]),
        ("modes/tests/maps/dummy_map_raw_negate", [36131, 0, 763033]),
        ("modes/tests/maps/dummy_map_scale", [763901, 35263, 0]),
        ("modes/tests/maps/dummy_map_scale_negate", [608013, 191151, 0]),
        ("modes/tests/maps/dummy_map_trinary", [190112, 35263, 573789]),
        ("modes/tests/maps/dummy_map_trinary_negate", [32004, 191151, 576009]),
        ("nav2_bringup/depot", [179481, 5947, 0]),
        ("nav2_bringup/depot_keepout", [154215, 31213, 0]),
        ("nav2_bringup/depot_speed", [181693, 3735, 0]),
        ("nav2_bringup/tb3_sandbox", [7903, 870, 138683]),
        ("nav2_negate/100by100_10", [3586940, 413060, 0]),
        ("nav2_system_tests/map_circular", [7930, 920, 138606]),
        ("nav2_system_tests/speed_mask", [147456, 0, 0]),
        ("nav2_ten_by_ten/TenByTen", [78, 20, 2]),
        ("nav2_testmap/testmap", [71, 29, 0]),
    ] {
        let (map, _) = map::read(folder.join(name).with_extension("yaml")).unwrap();
        let count = |kind| map.cells().iter().filter(|&&cell| cell == kind).count();
        assert_eq!([Free, Occupied, Unknown].map(count), expected, "{name}");
    }
    let missing = map::read(folder.join("nav2_system_tests/empty_room.yaml")).unwrap_err();
    assert_says(missing, &["empty_room.yaml, line 1", "empty.pgm"]);

    let as_format = |format: &str| {
        let image = std::fs::read(folder.join("nav2_testmap/testmap").with_extension(format));
        cells(&format!("testmap-{format}"), &image.unwrap(), &[])
    };
    assert_eq!(as_format("bmp"), as_format("png"));
    assert_eq!(as_format("pgm"), as_format("png"));
}
