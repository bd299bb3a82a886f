//! The services that stop the robot, let it go on and drop its goal.

use std::sync::Arc;

use anyhow::Result;
use futures::StreamExt;
use futures::future::{FutureExt, LocalBoxFuture, join_all};
use r2r::std_srvs::srv::Trigger;
use r2r::{Node, QosProfile, WrappedServiceTypeSupport};
use tracing::{info, warn};

use super::{Shared, State};

type Action = fn(&mut State);

const SERVICES: [(&str, Action, &str); 3] = [
    ("~/stop", |state| state.navigator.set_hold(true), "stopped until resume is called"),
    ("~/resume", |state| state.navigator.set_hold(false), "the robot may go on"),
    ("~/cancel", cancel, "the goal is dropped"),
];

pub(super) fn serve(
    node: &mut Node,
    shared: Arc<Shared>,
) -> Result<impl Future<Output = ()> + use<>> {
    let mut services = Vec::new();
    for (name, action, done) in SERVICES {
        let shared = shared.clone();
        services.push(answer::<Trigger::Service, _>(node, name, move |_| {
            action(&mut shared.state.lock());
            info!("{done}");
            Trigger::Response { success: true, message: done.to_owned() }
        })?);
    }
    Ok(join_all(services).map(drop))
}

fn cancel(state: &mut State) {
    state.navigator.cancel();
    state.interruption = Some("the service cancel was called".to_owned());
}

/// Offers a service. A client that has gone before its reply does the node no harm.
pub(super) fn answer<S, F>(
    node: &mut Node,
    name: &'static str,
    mut reply: F,
) -> Result<LocalBoxFuture<'static, ()>>
where
    S: WrappedServiceTypeSupport + 'static,
    F: FnMut(&S::Request) -> S::Response + 'static,
{
    let mut requests = node.create_service::<S>(name, QosProfile::services_default())?;
    Ok(Box::pin(async move {
        while let Some(request) = requests.next().await {
            let response = reply(&request.message);
            if let Err(error) = request.respond(response) {
                warn!("a reply on {name} could not be sent: {error}");
            }
        }
    }))
}
