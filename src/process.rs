//! What each executable does as a process: logging, signals, joining ROS and leaving.

use std::any::Any;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use tokio::runtime::Builder;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::LocalSet;

use crate::arguments::Arguments;

/// Runs the node whose default name is `name`, and logs the error that ends it, if one does.
pub fn main(name: &str, body: impl AsyncFnOnce(Arguments) -> Result<ExitCode>) -> ExitCode {
    let arguments = Arguments::parse(name, std::env::args_os().skip(1));
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(arguments.as_ref().map_or(tracing::Level::INFO, |it| it.log_level))
        .with_target(false)
        .log_internal_errors(false)
        .init();
    arguments.and_then(|arguments| run_tasks(body(arguments))).unwrap_or_else(|error| {
        tracing::error!("{error:#}");
        ExitCode::FAILURE
    })
}

/// Runs `future` and the tasks that it spawns on this thread alone.
pub(crate) fn run_tasks<T>(future: impl Future<Output = Result<T>>) -> Result<T> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let result = LocalSet::new().block_on(&runtime, future);
    // A stalled worker must not keep the process alive.
    runtime.shutdown_background();
    result
}

/// Takes over the signals that ask a process to end. The future gives the first one's name.
pub fn end_signal() -> Result<impl Future<Output = &'static str>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut hangup = signal(SignalKind::hangup())?;
    let mut quit = signal(SignalKind::quit())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => "SIGINT",
            _ = terminate.recv() => "SIGTERM",
            _ = hangup.recv() => "SIGHUP",
            _ = quit.recv() => "SIGQUIT",
        }
    })
}

/// Joins the ROS graph.
pub fn create_node(arguments: &Arguments) -> Result<r2r::Node> {
    // r2r panics when rcl refuses the command line, so the panic is turned back into an error.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let context = std::panic::catch_unwind(r2r::Context::create);
    std::panic::set_hook(hook);
    let context =
        context.map_err(|panic| anyhow!("ROS did not start: {}", panic_text(&*panic)))??;
    r2r::Node::create(context, arguments.name(), "").context("ROS refused to create the node")
}

pub(crate) fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
