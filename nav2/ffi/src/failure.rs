//! Which of Nav2's exceptions each failure calls for.

use brne_navigator::{Input, StopReason};
use brne_wire::Problem;

/// `brne_code`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) enum Code {
    Ok,
    Failed,
    TfError,
    InvalidPath,
    /// The only failure that the server tolerates, for `failure_tolerance` seconds.
    NoValidControl,
    NoProgress,
}

impl Code {
    /// `None` for a pause that ends by itself, which is no reason to give up a goal.
    pub fn of(reason: &StopReason) -> Option<Self> {
        match reason {
            StopReason::NoPlan | StopReason::Routing | StopReason::OdometryJump => None,
            StopReason::Missing(Input::Odometry) | StopReason::Stale(Input::Odometry, _) => {
                Some(Self::TfError)
            }
            // Waiting cannot mend it, and nor can a recovery that ends by sending the same path.
            StopReason::TargetLost => Some(Self::InvalidPath),
            StopReason::NoProgress => Some(Self::NoProgress),
            _ => Some(Self::NoValidControl),
        }
    }

    /// For a stop on missing or stale sensor data whose cause is known.
    pub fn of_problem(problem: &Problem) -> Self {
        match problem {
            Problem::Unplaced(_) => Self::TfError,
            Problem::Unreadable(_) | Problem::BadStamp(_) => Self::NoValidControl,
        }
    }

    pub fn because(self, message: impl ToString) -> Failure {
        Failure { code: self, message: message.to_string() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Failure {
    pub code: Code,
    pub message: String,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;
