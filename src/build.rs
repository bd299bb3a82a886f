//! Sets the cfg `nav2_msgs` where r2r binds that package. r2r's own flags do not reach this crate.

fn main() {
    r2r_common::print_cargo_watches();
    println!("cargo::rustc-check-cfg=cfg(nav2_msgs)");
    if r2r_common::get_wanted_messages().iter().any(|message| message.module == "nav2_msgs") {
        println!("cargo::rustc-cfg=nav2_msgs");
    }
}
