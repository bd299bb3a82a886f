//! The real node round a planner that stalls while the working folder holds a file named `stall`,
//! and panics while it holds one named `panic`.

use std::path::Path;
use std::time::Duration;

fn main() -> std::process::ExitCode {
    brne_nav::node::main(|planner, request| {
        while Path::new("stall").exists() {
            std::thread::sleep(Duration::from_millis(10));
        }
        assert!(!Path::new("panic").exists(), "as the test asked");
        planner.plan(request)
    })
}
