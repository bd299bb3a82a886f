//! Every parameter, defined once: the navigator's in `groups`, and the ROS drivers' in `ros`. Files,
//! `ros2 param` and the reference page all derive from [`Params::table`].
//!
//! Use these types through `brne_navigator::params`, which is the name that stays compatible.

mod group;
mod groups;
mod outline;
mod ros;
mod table;
mod value;

pub use group::Spec;
#[doc(hidden)]
pub use groups::{Robot, Sensor};
#[doc(hidden)]
pub use outline::Outline;
pub use table::{ParamError, Params};
pub use value::{Kind, Value};
