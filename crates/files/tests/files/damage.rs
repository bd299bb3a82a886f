//! Seeded property tests. `BRNE_FUZZ_ROUNDS` and `BRNE_FUZZ_SEED` make a longer search of them.

use brne_files::{Table, map, params};
use brne_navigator::Params;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::map::map_file;
use crate::saved;

const SPLICES: [&str; 30] = [
    "\n",
    "\r",
    "\t",
    " ",
    ",",
    ";",
    "\"",
    "'",
    "#",
    ":",
    ": ",
    "- ",
    "[",
    "]",
    "{",
    "}",
    "&a ",
    "*a",
    "<<: ",
    "!t ",
    "? ",
    "---",
    "\0",
    "\u{FEFF}",
    "é",
    "1e999",
    "-",
    ".nan",
    "4294967295",
    "**/",
];

fn rounds() -> impl Iterator<Item = Pcg32> {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first: u64 = setting("BRNE_FUZZ_SEED", 0);
    (first..first + setting("BRNE_FUZZ_ROUNDS", 1000)).map(Pcg32::seed_from_u64)
}

fn damaged(clean: &[u8], rng: &mut Pcg32) -> Vec<u8> {
    let mut bytes = clean.to_vec();
    for _ in 0..rng.random_range(1..6) {
        let start = rng.random_range(0..=bytes.len());
        let end = rng.random_range(start..=bytes.len().min(start + 12));
        match rng.random_range(0..8) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            3 | 4 => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte = rng.random()),
            _ => drop(bytes.splice(start..start, SPLICES.choose(rng).unwrap().bytes())),
        }
    }
    bytes
}

#[track_caller]
fn assert_fit_to_show(error: &brne_files::Error, file: &str) {
    let message = error.to_string();
    assert!(message.contains(file) && message.len() < 2000, "{message}");
    assert!(!message.contains(char::is_control), "{message:?}");
}

#[test]
fn a_damaged_parameter_file_is_applied_whole_or_not_at_all() {
    let clean =
        b"/**:\n  ros__parameters: &all\n    robot: {radius: 0.4, max_speed: 1}\n    dt: 0.1
go1:\n  server:\n    ros__parameters:\n      Path:\n        <<: *all
        plugin: \"brne_nav::BrneController\" # ours\n        ros.person_labels: [a, 'b']\n";
    for mut rng in rounds() {
        let (path, mut loaded) =
            (saved("damaged.yaml", damaged(clean, &mut rng)), Params::default());
        let result = match rng.random() {
            true => params::load(&mut loaded, path),
            false => params::load_for_node(&mut loaded, path, "/go1/server"),
        };
        if let Err(error) = result {
            assert_fit_to_show(&error, "damaged.yaml");
            assert_eq!(loaded, Params::default());
        }
    }
}

#[test]
fn a_damaged_table_gives_finite_columns_of_one_length_or_an_error() {
    let clean: [&[u8]; 3] = [
        b"Hall\n\nt;id;\"x (m)\";y\ns;;m;m\n0;1;1,5;2\n0,1;1;1,6;2\n",
        b"# t id x y\n0 1 1e0 2.5\n1 1 1e0 2.5\n",
        b"\xFF\xFEt\0,\0x\0\r\0\n\x001\0,\x002\0",
    ];
    for mut rng in rounds() {
        let bytes = damaged(clean.choose(&mut rng).unwrap(), &mut rng);
        match Table::read(saved("damaged.csv", bytes)) {
            Err(error) => assert_fit_to_show(&error, "damaged.csv"),
            Ok(table) => {
                let named = table.column(&["x"]).ok();
                let columns = (0..table.width()).chain(named).filter_map(|i| table.numbers(i).ok());
                let columns: Vec<_> = columns.collect();
                assert!(columns.iter().all(|column| column.len() == columns[0].len()));
                assert!(columns.concat().iter().all(|value| value.is_finite()));
            }
        }
    }
}

#[test]
fn a_damaged_map_loads_or_is_refused() {
    let picture = image::RgbImage::from_fn(6, 5, |x, y| image::Rgb([(x * y * 12) as u8; 3]));
    let images = ["png", "bmp", "jpeg", "pam"].map(|extension| {
        let mut bytes = std::io::Cursor::new(Vec::new());
        picture
            .write_to(&mut bytes, image::ImageFormat::from_extension(extension).unwrap())
            .unwrap();
        bytes.into_inner()
    });
    let images =
        [&images[..], &[b"P2 2 2 9 0 9 9 9".to_vec(), b"P5 2 1 999\n\0\0\x03\0".to_vec()]].concat();
    for mut rng in rounds() {
        let path = map_file("damaged-map", images.choose(&mut rng).unwrap(), &[]);
        let victim = if rng.random_bool(0.7) { path.with_extension("img") } else { path.clone() };
        std::fs::write(&victim, damaged(&std::fs::read(&victim).unwrap(), &mut rng)).unwrap();
        match map::read(path) {
            Err(error) => assert_fit_to_show(&error, "damaged-map.yaml"),
            Ok((map, _)) => assert_eq!(map.cells().len(), map.width() * map.height()),
        }
    }
}

#[test]
fn any_numbers_survive_any_way_of_saving_them() {
    for mut rng in rounds() {
        let separator = *[",", ", ", ";", "\t", " ", "|"].choose(&mut rng).unwrap();
        let mark = if separator.contains(',') || rng.random() { "." } else { "," };
        let ending = *["\n", "\r\n", "\n\n"].choose(&mut rng).unwrap();
        let mut names = ["T", "id", "X", "y"];
        names.shuffle(&mut rng);
        let rows: Vec<[f64; 4]> = (0..rng.random_range(1..6))
            .map(|_| {
                [1.0, 10.0, 1e3, 1e6].map(|per| f64::from(rng.random_range(-9999..9999)) / per)
            })
            .collect();

        let mut text = ["", "Run 12\n", "Monday, hall B\n\n"].choose(&mut rng).unwrap().to_string();
        text += &(names.join(separator) + ending);
        for row in &rows {
            text +=
                &(row.map(|value| value.to_string().replace('.', mark)).join(separator) + ending);
        }
        let table = Table::read(saved("saved.csv", &text)).expect(&text);
        for (index, name) in names.iter().enumerate() {
            let column = table.column(&[&name.to_lowercase()]).and_then(|at| table.numbers(at));
            assert_eq!(
                column.expect(&text),
                Vec::from_iter(rows.iter().map(|row| row[index])),
                "{text}"
            );
        }
    }
}
