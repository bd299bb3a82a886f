//! The navigation node.

fn main() -> std::process::ExitCode {
    brne_nav::node::main(brne_navigator::Planner::plan)
}
