//! Parameters: read at start, then listed, described and changed through ROS's services.
//!
//! r2r's own services cannot give ranges, change two values that depend on each other, or survive a
//! client that leaves before its reply, so these stand in their place.

mod convert;

use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use brne_files::params as files;
use brne_navigator::Params;
use brne_navigator::params::Value;
use futures::future::{FutureExt, join_all};
use r2r::rcl_interfaces::{msg, srv};
use r2r::{Node, Publisher, QosProfile};
use tracing::{info, warn};

use super::Shared;
use super::services::answer;
use crate::arguments::{Arguments, ParameterSource};
use crate::messages::header;

const SIM_TIME: &str = "use_sim_time";
const READ_ONLY: [&str; 7] = [
    SIM_TIME,
    "ros.serve_actions",
    "ros.stamped_cmd_vel",
    "ros.people_topics",
    "ros.scan_topics",
    "ros.cloud_topics",
    "ros.required_topics",
];

/// The parameters on the command line, read as `brne` reads them. Logs the values in force.
pub(super) fn load(arguments: &Arguments) -> Result<Params> {
    let mut params = Params::default();
    for source in &arguments.parameters {
        let notes = match source {
            ParameterSource::File(path) => {
                files::load_for_node(&mut params, path, &arguments.full_name())?
            }
            ParameterSource::Assignments(texts) => files::assign_all(&mut params, texts)?,
        };
        notes.iter().for_each(|note| warn!("{note}"));
    }
    for group in Params::groups() {
        let values =
            group.iter().filter_map(|it| Some(format!("{}={}", it.key, params.get(&it.key)?)));
        info!("{}", values.collect::<Vec<_>>().join(" "));
    }
    Ok(params)
}

pub(super) fn serve(
    node: &mut Node,
    arguments: &Arguments,
    shared: Arc<Shared>,
) -> Result<impl Future<Output = ()> + use<>> {
    let events = node.create_publisher("/parameter_events", QosProfile::parameter_events())?;
    let server = Rc::new(Server { shared, events, node: arguments.full_name() });
    macro_rules! service {
        ($name:literal, $service:ident, $field:ident = $method:ident) => {{
            let server = server.clone();
            answer::<srv::$service::Service, _>(node, $name, move |request| {
                srv::$service::Response { $field: server.$method(request) }
            })?
        }};
    }
    let services = [
        service!("~/list_parameters", ListParameters, result = list),
        service!("~/describe_parameters", DescribeParameters, descriptors = describe),
        service!("~/get_parameters", GetParameters, values = get),
        service!("~/get_parameter_types", GetParameterTypes, types = types),
        service!("~/set_parameters", SetParameters, results = set_each),
        service!("~/set_parameters_atomically", SetParametersAtomically, result = set_together),
    ];
    Ok(join_all(services).map(drop))
}

struct Server {
    shared: Arc<Shared>,
    events: Publisher<msg::ParameterEvent>,
    node: String,
}

impl Server {
    fn list(&self, request: &srv::ListParameters::Request) -> msg::ListParametersResult {
        // As in rclcpp: depth counts the dots beyond the prefix, and 0 is any depth.
        let is_shallow =
            |rest: &str| request.depth == 0 || (rest.matches('.').count() as u64) < request.depth;
        let is_wanted = |key: &&str| {
            let is_under = |prefix: &String| {
                let rest = key.strip_prefix(prefix.as_str()).and_then(|it| it.strip_prefix('.'));
                key == prefix || rest.is_some_and(is_shallow)
            };
            request.prefixes.iter().any(is_under) || request.prefixes.is_empty() && is_shallow(key)
        };
        let keys = Params::table().iter().map(|spec| spec.key.as_str()).chain([SIM_TIME]);
        let names: Vec<String> = keys.filter(is_wanted).map(str::to_owned).collect();
        let mut prefixes: Vec<_> =
            names.iter().filter_map(|name| Some(Params::spec(name)?.group().to_owned())).collect();
        prefixes.dedup();
        msg::ListParametersResult { names, prefixes }
    }

    fn describe(
        &self,
        request: &srv::DescribeParameters::Request,
    ) -> Vec<msg::ParameterDescriptor> {
        let describe = |name: &String| msg::ParameterDescriptor {
            name: name.clone(),
            type_: self.message(name).type_,
            read_only: READ_ONLY.contains(&name.as_str()),
            ..Params::spec(name).map(convert::descriptor).unwrap_or_default()
        };
        request.names.iter().map(describe).collect()
    }

    fn get(&self, request: &srv::GetParameters::Request) -> Vec<msg::ParameterValue> {
        request.names.iter().map(|name| self.message(name)).collect()
    }

    fn types(&self, request: &srv::GetParameterTypes::Request) -> Vec<u8> {
        request.names.iter().map(|name| self.message(name).type_).collect()
    }

    /// Values that only fit together, as in a loaded file, are taken in any order.
    fn set_each(&self, request: &srv::SetParameters::Request) -> Vec<msg::SetParametersResult> {
        let all_taken = self.change(&request.parameters, None).is_ok();
        // Taken one by one they are still one layer, whose radius must not undo its footprint.
        let footprint = request.parameters.iter().find(|it| it.name == "robot.footprint");
        let set = |one: &[_]| reply(if all_taken { Ok(()) } else { self.change(one, footprint) });
        request.parameters.chunks(1).map(set).collect()
    }

    fn set_together(
        &self,
        request: &srv::SetParametersAtomically::Request,
    ) -> msg::SetParametersResult {
        reply(self.change(&request.parameters, None))
    }

    /// Makes all of the changes, or none. `beside` is of the same layer, but is set by another call.
    fn change(&self, changes: &[msg::Parameter], beside: Option<&msg::Parameter>) -> Result<()> {
        let mut params = self.shared.state.lock().navigator.params().clone();
        let (before, mut notes) = (params.clone(), Vec::new());
        for msg::Parameter { name, value } in changes {
            let value = convert::value(name, value)?;
            // Compared as messages, in which an empty list has one spelling.
            let is_new = || self.message(name) != convert::message(value.clone());
            if READ_ONLY.contains(&name.as_str()) && is_new() {
                anyhow::bail!("{name} can only be set when the node starts");
            }
            notes.extend(files::apply(&mut params, name, value)?);
        }
        let keys = changes.iter().chain(beside).map(|it| it.name.as_str());
        notes.extend(files::end_layer(&mut params, keys));
        self.shared.state.lock().navigator.set_params(params.clone())?;
        notes.iter().for_each(|note| warn!("{note}"));
        self.announce(&before, &params);
        Ok(())
    }

    fn announce(&self, before: &Params, after: &Params) {
        let mut event = msg::ParameterEvent {
            stamp: header(self.shared.clock.now(), "").stamp,
            node: self.node.clone(),
            ..Default::default()
        };
        for name in Params::table().iter().map(|spec| &spec.key) {
            if let Some(value) =
                after.get(name).filter(|new| Some(new) != before.get(name).as_ref())
            {
                info!("{name} is now {value}");
                let value = convert::message(value);
                event.changed_parameters.push(msg::Parameter { name: name.clone(), value });
            }
        }
        if let Err(error) = self.events.publish(&event) {
            warn!("cannot publish a parameter event: {error}");
        }
    }

    fn value(&self, name: &str) -> Option<Value> {
        if name == SIM_TIME {
            return Some(self.shared.clock.is_simulated().into());
        }
        self.shared.state.lock().navigator.params().get(name)
    }

    fn message(&self, name: &str) -> msg::ParameterValue {
        self.value(name).map(convert::message).unwrap_or_default()
    }
}

fn reply(result: Result<()>) -> msg::SetParametersResult {
    let reason = result.as_ref().err().map(ToString::to_string).unwrap_or_default();
    if result.is_err() {
        warn!("a change was refused: {reason}");
    }
    msg::SetParametersResult { successful: result.is_ok(), reason }
}
