//! Before the run: asks the node what the robot's body is, and tells it what the scene has.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use brne_files::params::end_layer;
use brne_navigator::Params;
use brne_sim::Scene;
use futures::FutureExt;
use futures::future::LocalBoxFuture;
use r2r::rcl_interfaces::msg::{Parameter, ParameterType, ParameterValue};
use r2r::rcl_interfaces::srv::{GetParameters, SetParametersAtomically as SetParameters};
use r2r::{Client, Node, QosProfile, WrappedServiceTypeSupport};

/// A request that is sent before DDS has matched both ways is lost, so it is repeated.
const RESEND: Duration = Duration::from_millis(500);
const FOOTPRINT: &str = "robot.footprint";
/// The node's parameters that the simulated robot takes on.
const BODY: [&str; 3] = [FOOTPRINT, "robot.max_reverse_speed", "robot.max_side_speed"];
const BOOL: u8 = ParameterType::PARAMETER_BOOL as u8;
const DOUBLE: u8 = ParameterType::PARAMETER_DOUBLE as u8;
const STRING: u8 = ParameterType::PARAMETER_STRING as u8;

pub struct Handshake {
    get: Call<GetParameters::Service>,
    set: Call<SetParameters::Service>,
    /// Whether the node is told the sizes of the scene's bodies.
    shares_sizes: bool,
}

impl Handshake {
    pub fn new(node: &mut Node, shares_sizes: bool) -> Result<Self> {
        Ok(Self {
            get: Call::new(node, "brne_nav/get_parameters")?,
            set: Call::new(node, "brne_nav/set_parameters_atomically")?,
            shares_sizes,
        })
    }

    /// The scene's parameters with the node's body, once the node has agreed. Ask until it has.
    pub fn agree(&mut self, scene: &Scene) -> Result<Option<Params>> {
        let request = GetParameters::Request { names: BODY.map(str::to_owned).into() };
        let Some(reply) = self.get.poll(&request)? else { return Ok(None) };
        let (mut params, mut parameters) = (scene.params()?, settings(scene, self.shares_sizes));
        for (name, value) in BODY.into_iter().zip(&reply.values) {
            match value.type_ {
                STRING => params.set(name, value.string_value.as_str())?,
                _ => params.set(name, value.double_value)?,
            }
            // A radius that came without it would make the robot a disc.
            if name == FOOTPRINT && !scene.states_radius() {
                parameters.push(Parameter { name: name.to_owned(), value: value.clone() });
            }
        }
        end_layer(&mut params, parameters.iter().map(|it| it.name.as_str()));
        match self.set.poll(&SetParameters::Request { parameters })?.map(|reply| &reply.result) {
            Some(result) if !result.successful => {
                bail!("brne_node refused the scene: {}", result.reason)
            }
            result => Ok(result.map(|_| params)),
        }
    }
}

/// What the node must know of the scene: which sensors to wait for, and perhaps the bodies' sizes.
fn settings(scene: &Scene, with_sizes: bool) -> Vec<Parameter> {
    let of = |type_| ParameterValue { type_, ..Default::default() };
    let sizes = scene.radii().into_iter().filter(|_| with_sizes);
    let sizes =
        sizes.map(|(name, double_value)| (name, ParameterValue { double_value, ..of(DOUBLE) }));
    let sensors = scene.sensors.settings();
    let sensors =
        sensors.map(|(name, bool_value)| (name, ParameterValue { bool_value, ..of(BOOL) }));
    sizes.chain(sensors).map(|(name, value)| Parameter { name: name.to_owned(), value }).collect()
}

type Reply<T> = LocalBoxFuture<'static, r2r::Result<T>>;

/// One request to a service, sent until it is answered.
struct Call<S: WrappedServiceTypeSupport> {
    client: Client<S>,
    sent: Option<(Instant, Reply<S::Response>)>,
    answer: Option<S::Response>,
}

impl<S: WrappedServiceTypeSupport + 'static> Call<S> {
    fn new(node: &mut Node, service: &str) -> Result<Self> {
        let client = node.create_client(service, QosProfile::default())?;
        Ok(Self { client, sent: None, answer: None })
    }

    fn poll(&mut self, request: &S::Request) -> Result<Option<&S::Response>> {
        if let (None, Some((_, reply))) = (&self.answer, &mut self.sent) {
            self.answer = reply.now_or_never().transpose()?;
        }
        let is_due = self.sent.as_ref().is_none_or(|(at, _)| at.elapsed() >= RESEND);
        if self.answer.is_none() && is_due {
            self.sent = Some((Instant::now(), self.client.request(request)?.boxed_local()));
        }
        Ok(self.answer.as_ref())
    }
}
