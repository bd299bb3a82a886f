//! Every parameter, with its type, range and default. [`Params::table`] lists them.

#[doc(hidden)]
pub use brne_params::Outline;
pub use brne_params::{Kind, ParamError, Params, Spec, Value};
