//! What drivers hand to the navigator, and the limits on it.

mod check;
mod people;
mod range;
mod speed_limit;
mod target;

pub use check::InputError;
pub(crate) use check::{check_count, check_pose, check_range, check_time};
pub use people::{Detection, PeopleFrame};
pub use range::{Cloud, Scan};
pub use speed_limit::SpeedLimit;
pub use target::Target;
