# Nav2's controller server for a Unitree Go1 with a ZED 2i, on Jazzy or Humble. See docs/nav2.md.

controller_server:
  ros__parameters:
    controller_frequency: 20.0
    # Every Go1 bridge takes plain Twist.
    enable_stamped_cmd_vel: false
    # s to stand with the way blocked, or the camera silent, before the goal is given up.
    failure_tolerance: 5.0
    controller_plugins: ["FollowPath"]

    FollowPath:
      plugin: "brne_nav::BrneController"
      # Like the costmap's clouds, it stays where it is in any namespace.
      people_topic: "/zed/zed_node/obj_det/objects"
      # Any key of docs/parameters.md may go here. The defaults are the Go1's.
      robot:
        max_speed: 0.5
        # To reverse and sidestep. A velocity smoother must let that through: see docs/nav2.md.
        # max_reverse_speed: 0.3
        # max_side_speed: 0.4
      # With scans or clouds of its own, the plugin tracks what moves in them and stops if they
      # cease. On a laser alone, also set people.required to false.
      # ros:
      #   scan_topics: ["/scan"]
      #   cloud_topics: ["/zed/zed_node/point_cloud/cloud_registered"]

    # Nav2's usual 10 s would give up while a crowd goes by.
    progress_checker:
      plugin: "nav2_controller::SimpleProgressChecker"
      required_movement_radius: 0.3
      movement_time_allowance: 60.0

    goal_checker:
      plugin: "nav2_controller::SimpleGoalChecker"
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 0.25
      stateful: true

local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: odom
      robot_base_frame: base_link
      # The plugin takes the robot's shape from here.
      footprint: "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]"
      footprint_padding: 0.0
      # Often, so that a walker's marks stay near enough to be known as theirs.
      update_frequency: 10.0
      publish_frequency: 2.0
      rolling_window: true
      width: 6
      height: 6
      resolution: 0.05
      # The plugin needs no inflation. Nav2's behaviours and other controllers do.
      plugins: ["obstacle_layer", "inflation_layer"]

      # Heights are in odom, which the ZED starts at the camera: about 0.4 m above the floor.
      # They need a level odom, and a ZED that looks down may start its own tilted: see docs/nav2.md.
      obstacle_layer:
        plugin: "nav2_costmap_2d::ObstacleLayer"
        min_obstacle_height: -0.25
        observation_sources: obstacles floor_and_obstacles
        obstacles:
          topic: /zed/zed_node/point_cloud/cloud_registered
          data_type: PointCloud2
          marking: true
          clearing: false
          min_obstacle_height: -0.25
          max_obstacle_height: 0.6
          obstacle_max_range: 3.0
          # s without a cloud after which the costmap is out of date, and the server stops the robot.
          expected_update_rate: 0.5
        # In the open, only rays that end on the floor clear the marks that people leave behind.
        floor_and_obstacles:
          topic: /zed/zed_node/point_cloud/cloud_registered
          data_type: PointCloud2
          marking: false
          clearing: true
          min_obstacle_height: -1.0
          max_obstacle_height: 0.6
          raytrace_max_range: 4.5

      inflation_layer:
        plugin: "nav2_costmap_2d::InflationLayer"
        inflation_radius: 0.7
        cost_scaling_factor: 3.0
