//! Files in the repository that the program writes from the parameter table.

use crate::{brne, root, stdout_of};

#[test]
fn the_default_file_and_the_reference_page_match_the_table() {
    for (file, format) in [("config/go1.yaml", "commented"), ("docs/parameters.md", "markdown")] {
        let expected = stdout_of(brne().args(["params", "--format", format]));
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
