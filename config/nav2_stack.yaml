# A whole Nav2 for a Unitree Go1 with a laser, on Jazzy or later. See docs/nav2-stack.md.
# nav2_stack.launch.py replaces /scan by its scan_topic. Every Go1 bridge takes plain Twist, hence
# each enable_stamped_cmd_vel.

amcl:
  ros__parameters:
    base_frame_id: base_link
    scan_topic: /scan
    # Where the robot starts on the map. RViz's "2D Pose Estimate" moves it afterwards.
    set_initial_pose: true
    initial_pose: {x: 0.0, y: 0.0, yaw: 0.0}
    # Beams that end on people match no wall, and are left out.
    laser_model_type: likelihood_field_prob
    do_beamskip: true
    max_beams: 120

bt_navigator:
  ros__parameters:
    robot_base_frame: base_link
    default_nav_to_pose_bt_xml: $(find-pkg-share brne_nav)/config/nav2_stack_tree.xml
    # ms between ticks, and ms for a server to acknowledge a goal. At Nav2's 20, a busy computer
    # fails goals.
    bt_loop_duration: 50
    default_server_timeout: 1000
    wait_for_service_timeout: 5000

planner_server:
  ros__parameters:
    planner_plugins: ["GridBased"]
    GridBased:
      plugin: "nav2_navfn_planner::NavfnPlanner"
      tolerance: 0.5

controller_server:
  ros__parameters:
    controller_frequency: 20.0
    enable_stamped_cmd_vel: false
    # s to stand with the way blocked, or the laser silent, before the tree tries its recoveries.
    failure_tolerance: 5.0
    controller_plugins: ["FollowPath"]
    # Lyrical's stock tree asks for the checkers by these names.
    progress_checker_plugins: ["progress_checker"]
    goal_checker_plugins: ["general_goal_checker"]

    FollowPath:
      plugin: "brne_nav::BrneController"
      # Any key of docs/parameters.md may go here. The defaults are the Go1's.
      robot:
        max_speed: 0.5
      ros:
        scan_topics: ["/scan"]
      # With a people detector, name its topic and set people.required to true.
      people_topic: ""
      people:
        required: false

    # Nav2's usual 10 s would give up while a crowd goes by.
    progress_checker:
      plugin: "nav2_controller::SimpleProgressChecker"
      required_movement_radius: 0.3
      movement_time_allowance: 60.0

    general_goal_checker:
      plugin: "nav2_controller::SimpleGoalChecker"
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 0.25
      stateful: true

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      robot_base_frame: base_link
      # The plugin and the collision monitor take the robot's shape from here.
      footprint: "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]"
      footprint_padding: 0.0
      # Often, so that a walker's marks stay near enough to be known as theirs.
      update_frequency: 10.0
      publish_frequency: 2.0
      rolling_window: true
      width: 6
      height: 6
      resolution: 0.05
      plugins: ["obstacle_layer", "inflation_layer"]
      obstacle_layer:
        plugin: "nav2_costmap_2d::ObstacleLayer"
        # Heights are in odom, which may start on the floor, at the body or at a camera.
        min_obstacle_height: -1.0
        observation_sources: scan
        scan:
          topic: /scan
          data_type: LaserScan
          marking: true
          clearing: true
          # In the open, only beams that meet nothing clear the marks that people leave behind.
          inf_is_valid: true
          min_obstacle_height: -1.0
          max_obstacle_height: 2.0
          obstacle_max_range: 3.0
          raytrace_max_range: 4.5
      inflation_layer:
        plugin: "nav2_costmap_2d::InflationLayer"
        inflation_radius: 0.7
        cost_scaling_factor: 3.0

global_costmap:
  global_costmap:
    ros__parameters:
      global_frame: map
      robot_base_frame: base_link
      footprint: "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]"
      footprint_padding: 0.0
      update_frequency: 2.0
      publish_frequency: 1.0
      resolution: 0.05
      track_unknown_space: true
      plugins: ["static_layer", "obstacle_layer", "inflation_layer"]
      static_layer:
        plugin: "nav2_costmap_2d::StaticLayer"
        map_subscribe_transient_local: true
      obstacle_layer:
        plugin: "nav2_costmap_2d::ObstacleLayer"
        min_obstacle_height: -1.0
        observation_sources: scan
        scan:
          topic: /scan
          data_type: LaserScan
          marking: true
          clearing: true
          inf_is_valid: true
          min_obstacle_height: -1.0
          max_obstacle_height: 2.0
          # The plugin stops some 2.8 m short of what shuts its path. At Nav2's usual 2.5 m the
          # planner would never learn of it, and would go on sending the same path.
          obstacle_max_range: 4.0
          raytrace_max_range: 5.0
      inflation_layer:
        plugin: "nav2_costmap_2d::InflationLayer"
        inflation_radius: 1.0
        cost_scaling_factor: 3.0

behavior_server:
  ros__parameters:
    enable_stamped_cmd_vel: false
    robot_base_frame: base_link
    behavior_plugins: ["spin", "backup", "wait"]
    spin:
      plugin: "nav2_behaviors::Spin"
    backup:
      plugin: "nav2_behaviors::BackUp"
    wait:
      plugin: "nav2_behaviors::Wait"

velocity_smoother:
  ros__parameters:
    enable_stamped_cmd_vel: false
    smoothing_frequency: 20.0
    feedback: OPEN_LOOP
    # The plugin keeps its own limits and counts on its commands being obeyed, so these are wider.
    max_velocity: [0.5, 0.4, 1.0]
    min_velocity: [-0.3, -0.4, -1.0]
    max_accel: [4.0, 4.0, 5.0]
    max_decel: [-4.0, -4.0, -5.0]
    # s for which the last command is repeated if the controller falls silent.
    velocity_timeout: 0.25

collision_monitor:
  ros__parameters:
    enable_stamped_cmd_vel: false
    base_frame_id: base_link
    odom_frame_id: odom
    cmd_vel_in_topic: cmd_vel_smoothed
    cmd_vel_out_topic: cmd_vel
    # The plugin listens here, so as not to take a robot that the monitor holds for a stuck one.
    state_topic: collision_monitor_state
    transform_tolerance: 0.2
    source_timeout: 0.5
    polygons: ["FootprintApproach"]
    FootprintApproach:
      type: polygon
      action_type: approach
      footprint_topic: local_costmap/published_footprint
      time_before_collision: 1.2
      simulation_time_step: 0.1
      min_points: 6
    observation_sources: ["scan"]
    scan:
      type: scan
      topic: /scan
