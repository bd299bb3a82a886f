//! The plan and the markers for RViz, and the status and warnings for the log.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use brne_navigator::Status;
use brne_wire::encode::Scene;
use r2r::{Node, PublisherUntyped, QosProfile};
use tracing::{info, warn};

use super::Shared;

const PERIOD: Duration = Duration::from_millis(150);

type Encoder = fn(&Scene, &str) -> Vec<u8>;

const VIEWS: [(&str, &str, Encoder); 2] = [
    ("~/markers", "visualization_msgs/msg/MarkerArray", Scene::markers),
    ("~/local_plan", "nav_msgs/msg/Path", Scene::path),
];

pub(super) fn publish(
    node: &mut Node,
    shared: Arc<Shared>,
) -> Result<impl Future<Output = ()> + use<>> {
    let mut views = Vec::new();
    for (topic, type_name, encode) in VIEWS {
        let qos = QosProfile::default().keep_last(1);
        views.push((node.create_publisher_untyped(topic, type_name, qos)?, encode));
    }
    Ok(async move {
        let mut logged = None;
        loop {
            log(&shared, &mut logged);
            for (publisher, encode) in &views {
                draw(&shared, publisher, *encode);
            }
            tokio::time::sleep(PERIOD).await;
        }
    })
}

/// Logs the warnings about inputs, and the status when its name or reason code changes.
fn log(shared: &Shared, logged: &mut Option<(&str, &str)>) {
    let (status, warnings) = {
        let mut state = shared.state.lock();
        (state.status.clone(), state.feed.take_warnings())
    };
    warnings.iter().for_each(|warning| warn!("{warning}"));
    if logged.replace((status.name(), status.code())) != *logged {
        match status {
            Status::Stopped(_) => warn!("stopped: {}", shared.topics.describe(&status)),
            _ => info!("{}", status.name()),
        }
    }
}

/// Nothing is built unless someone subscribes.
fn draw(shared: &Shared, publisher: &PublisherUntyped, encode: Encoder) {
    if !publisher.get_inter_process_subscription_count().is_ok_and(|count| count > 0) {
        return;
    }
    let (scene, frame) = {
        let state = shared.state.lock();
        let Some(frame) = state.feed.odometry_frame() else { return };
        (Scene::of(&state.navigator, shared.clock.now()), frame.to_owned())
    };
    if let Err(error) = publisher.publish_raw(&encode(&scene, &frame)) {
        warn!("cannot publish the plan or its markers: {error}");
    }
}
