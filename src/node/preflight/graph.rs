//! Who publishes and subscribes to what.
//!
//! r2r cannot name a topic's subscribers, misreads the list of topics when one has two types, and
//! keeps its node's handle to itself. So this asks rcl, through a hidden node of its own.
#![allow(unsafe_code, reason = "the boundary to rcl's C interface")]

use std::ffi::{CStr, CString, c_char};

use anyhow::{Result, ensure};
use r2r::qos::DurabilityPolicy;
use r2r_rcl as rcl;

use crate::arguments::full_name;

const NAME: &str = "_brne_preflight";
const OK: rcl::rcl_ret_t = rcl::RCL_RET_OK as _;

/// A publisher or a subscriber.
pub(super) struct Endpoint {
    /// With its namespace.
    pub node: String,
    pub type_name: String,
    pub is_latched: bool,
}

/// rcl keeps the address of the context, so both handles are boxed.
pub(super) struct Graph {
    context: Box<rcl::rcl_context_t>,
    node: Box<rcl::rcl_node_t>,
}

impl Graph {
    pub fn join() -> Result<Self> {
        // The command line may name a security enclave. If it renames the node, the first rule wins.
        let own = ["", "--ros-args", "-r", &format!("__node:={NAME}"), "--"].map(str::to_owned);
        let words = own.into_iter().chain(std::env::args().skip(1));
        let (words, name) =
            (words.map(CString::new).collect::<Result<Vec<_>, _>>()?, CString::new(NAME)?);
        let argv: Vec<_> = words.iter().map(|word| word.as_ptr()).collect();
        // SAFETY: Each handle is zero-initialised before its `init`, as rcl asks, and is used only once
        // that has succeeded. rcl copies the words, the options and the names.
        unsafe {
            let mut context = Box::new(rcl::rcl_get_zero_initialized_context());
            let mut options = rcl::rcl_get_zero_initialized_init_options();
            let code =
                rcl::rcl_init_options_init(&mut options, rcl::rcutils_get_default_allocator());
            ensure!(code == OK, "cannot watch the ROS graph: rcl's options gave error {code}");
            let code =
                rcl::rcl_init(argv.len().try_into()?, argv.as_ptr(), &options, &mut *context);
            rcl::rcl_init_options_fini(&mut options);
            ensure!(code == OK, "cannot watch the ROS graph: rcl_init gave error {code}");

            let mut node = Box::new(rcl::rcl_get_zero_initialized_node());
            let mut options = rcl::rcl_node_get_default_options();
            options.enable_rosout = false;
            let (name, namespace) = (name.as_ptr(), c"".as_ptr());
            let code = rcl::rcl_node_init(&mut *node, name, namespace, &mut *context, &options);
            ensure!(code == OK, "cannot watch the ROS graph: rcl_node_init gave error {code}");
            Ok(Self { context, node })
        }
    }

    pub fn publishers(&self, topic: &str) -> Vec<Endpoint> {
        self.endpoints(topic, true)
    }

    pub fn subscribers(&self, topic: &str) -> Vec<Endpoint> {
        self.endpoints(topic, false)
    }

    /// Every topic's name.
    pub fn topics(&self) -> Vec<String> {
        // SAFETY: The node is valid and the list starts zeroed. Once rcl has filled it, it holds `size`
        // strings until it is freed, which is after they have been copied.
        unsafe {
            let mut list = rcl::rmw_get_zero_initialized_names_and_types();
            let allocator = &mut rcl::rcutils_get_default_allocator();
            if rcl::rcl_get_topic_names_and_types(&*self.node, allocator, false, &mut list) != OK {
                return Vec::new();
            }
            let names = (0..list.names.size).map(|it| text(*list.names.data.add(it))).collect();
            rcl::rmw_names_and_types_fini(&mut list);
            names
        }
    }

    fn endpoints(&self, topic: &str, of_publishers: bool) -> Vec<Endpoint> {
        let Ok(topic) = CString::new(topic) else { return Vec::new() };
        let query = if of_publishers {
            rcl::rcl_get_publishers_info_by_topic
        } else {
            rcl::rcl_get_subscriptions_info_by_topic
        };
        // SAFETY: As in `topics`, with `size` entries that each hold their strings.
        unsafe {
            let mut list = rcl::rmw_get_zero_initialized_topic_endpoint_info_array();
            let allocator = &mut rcl::rcutils_get_default_allocator();
            if query(&*self.node, allocator, topic.as_ptr(), false, &mut list) != OK {
                return Vec::new();
            }
            let endpoints = (0..list.size).map(|index| &*list.info_array.add(index));
            let endpoints = endpoints.map(|it| Endpoint {
                node: full_name(&text(it.node_namespace), &text(it.node_name)),
                type_name: text(it.topic_type),
                is_latched: DurabilityPolicy::from(it.qos_profile.durability)
                    == DurabilityPolicy::TransientLocal,
            });
            let endpoints = endpoints.collect();
            rcl::rmw_topic_endpoint_info_array_fini(&mut list, allocator);
            endpoints
        }
    }
}

impl Drop for Graph {
    fn drop(&mut self) {
        // SAFETY: `join` has initialised both handles, and they end in the order that rcl asks for.
        unsafe {
            rcl::rcl_node_fini(&mut *self.node);
            rcl::rcl_shutdown(&mut *self.context);
            rcl::rcl_context_fini(&mut *self.context);
        }
    }
}

/// # Safety
///
/// `pointer` must be that of a string that ends in NUL.
unsafe fn text(pointer: *const c_char) -> String {
    // SAFETY: The caller vouches for it.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}
