# Every key of 0.1, each away from its default. Never edit this file: users have ones like it.
/**:
  ros__parameters:
    robot:
      radius: 0.31
      max_speed: 0.9
      min_speed: 0.1
      max_turn_rate: 1.2
      max_acceleration: 1.5
      max_turn_acceleration: 2.0
      command_delay: 0.1
      command_rate: 20.0
    goal:
      tolerance: 0.3
      yaw_tolerance: 0.25
      approach_time: 0.6
    people:
      radius: 0.22
      personal_space: 0.15
      spread: 0.14
      cooperation: "none"
      memory: 4.0
    sensor:
      field_of_view: 1.9
      min_range: 0.4
      range: 12.0
      noise: 0.03
      noise_per_metre: 0.02
      occlusion: false
    map:
      unknown_is_free: true
      wall_margin: 0.3
    planner:
      rate: 4.0
      horizon: 4.0
      steps: 16
      robot_samples: 128
      person_samples: 32
      max_players: 8
      passing_side: "left"
    timeouts:
      odometry: 0.4
      people: 0.6
      plan: 0.9
      progress: 8.0
    ros:
      stamped_cmd_vel: true
      base_frame: "trunk"
      transform_timeout: 2.0
      use_goal_heading: true
      person_labels: ["Person", "Child"]
      min_confidence: 40.0
