//! Files in the repository that are written from the parameter table.

use brne_navigator::Params;
use brne_navigator::params::Spec;

use crate::{GO1_FOOTPRINT, brne, root, stdout_of};

fn reference_page() -> String {
    let mut page = include_str!("parameters_preface.md").to_owned();
    for group in Params::groups() {
        page += &format!("\n## {}\n\n", group[0].group());
        page += "| key | default | unit | values | meaning |\n| --- | --- | --- | --- | --- |\n";
        for Spec { key, unit, kind, description, .. } in group {
            let default = Params::default().get(key).unwrap();
            page += &format!("| `{key}` | `{default}` | {unit} | {kind} | {description} |\n");
        }
    }
    page
}

#[test]
fn the_go1s_file_and_the_reference_page_match_the_table() {
    let go1_file = stdout_of(brne().args(["params", "--commented", "--set", GO1_FOOTPRINT]));
    for (file, expected) in
        [("config/go1.yaml", go1_file), ("docs/parameters.md", reference_page())]
    {
        if std::env::var_os("BRNE_REWRITE").is_some() {
            std::fs::write(root().join(file), &expected).unwrap();
        }
        assert!(
            std::fs::read_to_string(root().join(file)).unwrap() == expected,
            "{file} is out of date; run: \
             BRNE_REWRITE=1 cargo test --release -p brne-cli --test cli generated"
        );
    }
}
