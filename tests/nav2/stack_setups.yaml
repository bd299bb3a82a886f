# What compare_stacks.py changes in config/nav2_stack.yaml, by setup and by node.

BRNE: {}

# The controller of nav2_bringup 1.3.4, within the Go1's limits, with its noise drawn only once.
MPPI-stock:
  # Only BRNE needs the planner to mark obstacles from farther off.
  global_costmap: &stock_range
    obstacle_layer: {scan: {obstacle_max_range: 2.5, raytrace_max_range: 4.5}}
  controller_server:
    FollowPath:
      plugin: nav2_mppi_controller::MPPIController
      batch_size: 2000
      vx_max: 0.5
      vx_min: -0.3
      wz_max: 1.0
      critics: [ConstraintCritic, CostCritic, GoalCritic, GoalAngleCritic, PathAlignCritic,
        PathFollowCritic, PathAngleCritic, PreferForwardCritic]
      CostCritic: {cost_weight: 3.81, consider_footprint: true}
      PathAlignCritic: {cost_weight: 14.0, max_path_occupancy_ratio: 0.05}
      PathFollowCritic: {offset_from_furthest: 5}
      PathAngleCritic: {cost_weight: 2.0, max_angle_to_furthest: 1.0}

# Wider samples and no limit on acceleration to speak of, as the base is late and has its own. The
# deadband critic is there for legged robots, which do not start on a small command.
MPPI-brisk:
  like: MPPI-stock
  controller_server:
    FollowPath:
      vx_std: 0.3
      wz_std: 0.6
      ax_max: 10.0
      ax_min: -10.0
      az_max: 10.0
      critics: [ConstraintCritic, CostCritic, GoalCritic, GoalAngleCritic, PathAlignCritic,
        PathFollowCritic, PathAngleCritic, PreferForwardCritic, VelocityDeadbandCritic]
      VelocityDeadbandCritic: {deadband_velocities: [0.2, 0.0, 0.0]}
      PathFollowCritic: {cost_weight: 10.0}
      PreferForwardCritic: {cost_weight: 15.0}

# It looks farther ahead, leaves the path more readily, and keeps farther from what it sees.
MPPI-wary:
  like: MPPI-brisk
  controller_server:
    FollowPath:
      time_steps: 80
      batch_size: 1400
      prune_distance: 2.5
      CostCritic: {cost_weight: 6.0}
      PathAlignCritic: {cost_weight: 5.0}
  local_costmap:
    footprint_padding: 0.05
    inflation_layer: {inflation_radius: 1.0}

# Nav2's defaults, within the Go1's limits.
RPP-stock:
  global_costmap: *stock_range
  controller_server:
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.5
      rotate_to_heading_angular_vel: 1.0

# It never asks for less than starts the base, and does not wait on the late odometry to turn faster.
RPP-brisk:
  like: RPP-stock
  controller_server:
    FollowPath:
      min_approach_linear_velocity: 0.2
      max_angular_accel: 10.0
      lookahead_dist: 0.8
      use_cost_regulated_linear_velocity_scaling: false

# It stops sooner, and keeps farther from what it sees.
RPP-wary:
  like: RPP-brisk
  controller_server:
    FollowPath:
      use_cost_regulated_linear_velocity_scaling: true
      max_allowed_time_to_collision_up_to_carrot: 2.0
  local_costmap:
    footprint_padding: 0.05
