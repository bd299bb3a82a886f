//! The navigator, its inputs and its plans.

use std::fmt::Debug;
use std::sync::Arc;

use brne_navigator::params::ParamError;
use brne_navigator::{
    Ages, Cell, Detection, Input, InputError, Lockstep, Map, Navigator, Output, Params,
    PeopleFrame, Plan, PlanRequest, Planner, Point, Pose, SpeedLimit, StopReason, Strategy, Target,
    Track, Twist, WeightedSample, wrap_angle,
};

type Fallible<T> = Result<T, InputError>;

implement!(Pose, Twist, SpeedLimit => Copy + Debug + Default + PartialEq);
implement!(Ages, Detection, Track => Copy + Debug + PartialEq);
implement!(Cell => Copy + Debug + Eq);
implement!(Map, PeopleFrame, Strategy, Target, WeightedSample => Clone + Debug + PartialEq);
implement!(Plan, PlanRequest => Clone + Debug);
implement!(Navigator => Debug);
implement!(Lockstep, Planner => 'static);
implement!(InputError => Clone + PartialEq + std::error::Error);

literal!(Pose { x: f64, y: f64, yaw: f64 });
literal!(Twist { v: f64, w: f64 });
fields!(Ages { odometry: Option<f64>, people: Option<f64>, plan: Option<f64> });
fields!(Detection { id: Option<i64>, position: Point, velocity: Option<Point> });
fields!(Lockstep { navigator: Navigator });
fields!(PeopleFrame {
    stamp: f64,
    people: Vec<Detection>,
    viewpoint: Option<Pose>,
    unplaced: Vec<i64>,
});
fields!(Strategy { person: Option<u64>, cooperation: f64, samples: Vec<WeightedSample> });
fields!(Track {
    id: u64,
    position: Point,
    velocity: Point,
    position_sigma: f64,
    velocity_sigma: f64,
    unseen_for: f64,
    cooperation: Option<f64>,
});
fields!(WeightedSample { weight: f64, points: Vec<Point> });

const _: Pose = Pose::new(0.0, 0.0, 0.0);
const _: Twist = Twist::ZERO;
const _: [SpeedLimit; 3] = [SpeedLimit::None, SpeedLimit::Absolute(1.0), SpeedLimit::Percent(1.0)];
const _: () = assert!(Map::MAX_CELLS >= 400_000_000_usize);

functions! {
    |what, value, min, max| InputError::OutOfRange { what, value, min, max }
        => fn(&'static str, f64, f64, f64) -> InputError;
    |what, count, limit| InputError::TooMany { what, count, limit }
        => fn(&'static str, usize, usize) -> InputError;
    |what, ahead| InputError::FromTheFuture { what, ahead } => fn(&'static str, f64) -> InputError;
    || InputError::EmptyPath => fn() -> InputError;
    |width, height, cells| InputError::MapSize { width, height, cells }
        => fn(usize, usize, usize) -> InputError;
    SpeedLimit::Absolute => fn(f64) -> SpeedLimit;
    SpeedLimit::Percent => fn(f64) -> SpeedLimit;

    |vector| vector => fn(nalgebra::Vector2<f64>) -> Point;
    wrap_angle => fn(f64) -> f64;
    Pose::new => fn(f64, f64, f64) -> Pose;
    Pose::position => fn(&Pose) -> Point;
    Pose::heading => fn(&Pose) -> Point;
    Pose::transform => fn(&Pose, Point) -> Point;
    Pose::compose => fn(&Pose, &Pose) -> Pose;
    Pose::inverse => fn(&Pose) -> Pose;
    Pose::advanced => fn(&Pose, Twist, f64) -> Pose;

    Detection::new => fn(Option<i64>, Point) -> Detection;
    PeopleFrame::new => fn(f64, Vec<Detection>) -> PeopleFrame;
    Target::goal => fn(Point, Option<f64>) -> Fallible<Target>;
    Target::path => fn(&[Point], Option<f64>) -> Fallible<Target>;
    Target::in_frame => fn(Target, Pose) -> Fallible<Target>;
    Target::without_heading => fn(Target) -> Target;
    Target::position => fn(&Target) -> Point;

    Cell::from_occupancy => fn(i8) -> Cell;
    Map::new => fn(usize, usize, f64, Pose, Vec<Cell>) -> Fallible<Map>;
    Map::sensed => fn(Map) -> Map;
    Map::width => fn(&Map) -> usize;
    Map::height => fn(&Map) -> usize;
    Map::resolution => fn(&Map) -> f64;
    Map::origin => fn(&Map) -> Pose;
    Map::cells => fn(&Map) -> &[Cell];
    Map::cell_at => fn(&Map, Point) -> Option<Cell>;

    Navigator::new => fn(Params) -> Result<Navigator, ParamError>;
    Navigator::params => fn(&Navigator) -> &Params;
    Navigator::set_params => fn(&mut Navigator, Params) -> Result<(), ParamError>;
    Navigator::observe_pose => fn(&mut Navigator, f64, f64, Pose) -> Fallible<()>;
    Navigator::observe_people => fn(&mut Navigator, f64, &PeopleFrame) -> Fallible<()>;
    Navigator::set_target => fn(&mut Navigator, Target);
    Navigator::place_target => fn(&mut Navigator, Pose) -> Fallible<()>;
    Navigator::target => fn(&Navigator) -> Option<&Target>;
    Navigator::cancel => fn(&mut Navigator);
    Navigator::set_map => fn(&mut Navigator, Option<Map>);
    Navigator::place_map => fn(&mut Navigator, Pose) -> Fallible<()>;
    Navigator::set_speed_limit => fn(&mut Navigator, SpeedLimit) -> Fallible<()>;
    Navigator::set_hold => fn(&mut Navigator, bool);
    Navigator::set_fault => fn(&mut Navigator, &'static str, Option<String>);
    Navigator::pose => fn(&Navigator) -> Option<Pose>;
    Navigator::tracks => fn(&Navigator, f64) -> Vec<Track>;
    Navigator::plan => fn(&Navigator) -> Option<&Arc<Plan>>;
    Navigator::ages => fn(&Navigator, f64) -> Ages;
    Navigator::plan_request => fn(&mut Navigator, f64) -> Option<PlanRequest>;
    Navigator::accept_plan => fn(&mut Navigator, Plan);
    Navigator::command => fn(&mut Navigator, f64) -> Output;
    Navigator::note_stop => fn(&mut Navigator);
    Navigator::check_input => fn(&Navigator, Input, f64) -> Result<(), StopReason>;

    Planner::new => fn(u64) -> Planner;
    Planner::plan => fn(&mut Planner, &PlanRequest) -> Plan;
    Plan::stamp => fn(&Plan) -> f64;
    Plan::step => fn(&Plan) -> f64;
    Plan::poses => fn(&Plan) -> &[Pose];
    Plan::strategies => fn(&Plan, usize) -> Vec<Strategy>;
    Lockstep::new => fn(Params, u64) -> Result<Lockstep, ParamError>;
    Lockstep::tick => fn(&mut Lockstep, f64) -> Output;
}

#[test]
fn a_cell_is_one_of_three_bytes() {
    for cell in [Cell::Free, Cell::Occupied, Cell::Unknown] {
        let byte = match cell {
            Cell::Free => 0,
            Cell::Occupied => 1,
            Cell::Unknown => 2,
        };
        assert_eq!((cell as u8, size_of_val(&cell)), (byte, 1));
    }
}
