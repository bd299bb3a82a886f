//! Every parameter, with its type, range and default. [`Params::table`] lists them.

pub use brne_params::{Kind, ParamError, Params, Spec, Value};
