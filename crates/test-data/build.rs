//! Has the tests compiled again when the data comes, goes or changes.

use std::env;
use std::path::Path;

fn main() {
    let folder = Path::new(&env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"))
        .join("../../../shared/data");
    println!("cargo::rustc-env=DATA_FOLDER={}", folder.display());
    if folder.is_dir() {
        println!("cargo::rerun-if-changed={}", folder.display());
    } else {
        // Cargo takes a missing path as changed, and would compile the tests on every run. So
        // `scripts/test` reports the folder's arrival through this variable.
        println!("cargo::rerun-if-env-changed=BRNE_HAS_SHARED_DATA");
    }
}
