//! Takes the navigator's requests to the planner on a worker, and the plans back.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use brne_navigator::{Fault, Plan, PlanRequest, Planner};
use parking_lot::MutexGuard;
use tokio::task::spawn_blocking;
use tokio::time::sleep;

use super::{Shared, State};
use crate::process::panic_text;

/// How often the navigator is asked whether a plan is due: the period of the highest `planner.rate`.
const POLL: Duration = Duration::from_millis(20);
/// The pause before a planner that has panicked is replaced.
const RETRY: Duration = Duration::from_secs(1);
const SEED: u64 = 0;

/// [`Planner::plan`], or something wrapped round it.
pub type PlanFn = fn(&mut Planner, &PlanRequest) -> Plan;

/// How long plans have taken since the figures were last read.
#[derive(Default)]
pub(super) struct Timing {
    pub plans: u32,
    pub total: Duration,
    pub longest: Duration,
}

pub(super) async fn run(shared: &Shared, plan: PlanFn) -> Infallible {
    let mut planner = Planner::new(SEED);
    let mut failure = None;
    loop {
        let request = next_request(shared, &failure).await;
        let started = Instant::now();
        let planned = spawn_blocking(move || (plan(&mut planner, &request), planner)).await;
        let took = started.elapsed();
        match planned {
            Ok((plan, used)) => {
                (planner, failure) = (used, None);
                let mut state = lock(shared).await;
                state.navigator.accept_plan(plan);
                state.navigator.report_fault(Fault::Planner, None);
                state.planning.plans += 1;
                state.planning.total += took;
                state.planning.longest = state.planning.longest.max(took);
            }
            Err(error) => {
                let panic = error.try_into_panic().unwrap_or_else(|_| Box::new(()));
                failure = Some(format!("the planner panicked: {}", panic_text(&*panic)));
                planner = Planner::new(SEED);
                lock(shared).await.navigator.report_fault(Fault::Planner, failure.clone());
                sleep(RETRY).await;
            }
        }
    }
}

async fn next_request(shared: &Shared, failure: &Option<String>) -> PlanRequest {
    loop {
        {
            // A navigator with a fault requests no plan, and only a good plan ends this fault, so
            // the fault is lifted for the request alone.
            let navigator = &mut lock(shared).await.navigator;
            navigator.report_fault(Fault::Planner, None);
            let request = navigator.plan_request(shared.clock.now());
            navigator.report_fault(Fault::Planner, failure.clone());
            if let Some(request) = request {
                return request;
            }
        }
        sleep(POLL).await;
    }
}

/// This task shares its thread with the commands, so it must not block for long.
async fn lock(shared: &Shared) -> MutexGuard<'_, State> {
    const MOMENT: Duration = Duration::from_millis(2);
    loop {
        if let Some(state) = shared.state.try_lock_for(MOMENT) {
            return state;
        }
        sleep(MOMENT).await;
    }
}
