# Every parameter of brne_nav. The defaults suit a Unitree Go1 with a ZED 2i.
# Written by `brne params --commented`; edit a copy.
/**:
  ros__parameters:

    robot:
      # Radius of a circle round the robot. (a number from 0.01 to 1.2, in m)
      radius: 0.35
      # The corners of the robot seen from above, in order, as in Nav2: `"[[0.3, 0.15], [-0.3,
      # 0.15], [-0.3, -0.15], [0.3, -0.15]]"`. If given, it replaces the radius. (text, in m)
      footprint: "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]"
      # Height of the robot's highest part. In a cloud, what is higher is no obstacle. (a number
      # from 0.05 to 3, in m)
      height: 0.6
      # Top speed over the ground, in any direction. (a number from 0.01 to 3, in m/s)
      max_speed: 0.5
      # Top speed backwards. Below `robot.min_speed`, as at 0, the robot never reverses. (a number
      # from 0 to 3, in m/s)
      max_reverse_speed: 0.0
      # Top speed sideways. At 0 the robot moves as a differential drive does. (a number from 0 to
      # 3, in m/s)
      max_side_speed: 0.0
      # Least speed that starts the base. A command's speed over the ground is zero or at least
      # this. (a number from 0 to 1, in m/s)
      min_speed: 0.2
      # Top turn rate. (a number from 0.05 to 6, in rad/s)
      max_turn_rate: 1.0
      # Limit on speeding up and on braking. The safety check counts on the base reaching it. (a
      # number from 0.1 to 20, in m/s²)
      max_acceleration: 1.0
      # Limit on changes of turn rate. (a number from 0.1 to 50, in rad/s²)
      max_turn_acceleration: 2.5
      # Time from a command to the base acting on it. (a number from 0 to 1, in s)
      command_delay: 0.2
      # Commands per second. (a number from 5 to 100, in Hz)
      command_rate: 10.0

    goal:
      # Distance from the goal that counts as there. The robot aims well inside it. (a number from
      # 0.02 to 5, in m)
      tolerance: 0.25
      # Error in the final heading that counts as there. The robot aims well inside it. (a number
      # from 0.02 to 3.2, in rad)
      yaw_tolerance: 0.2
      # The robot slows so that the goal is always this far off in time. Raise it if the base runs
      # past the goal. (a number from 0.1 to 5, in s)
      approach_time: 0.8

    people:
      # Stand still until a people detector is heard. If false, scans or clouds alone will do. (true
      # or false)
      required: true
      # Radius of a person whose detector gives none. (a number from 0.01 to 1, in m)
      radius: 0.25
      # Gap, body to body, that the robot tries to keep from anywhere a person may be. Their spread
      # comes on top, so it passes more widely than this. (a number from 0 to 2, in m)
      personal_space: 0.1
      # How far even the steadiest walker may stray from a straight walk: the standard deviation of
      # their change of velocity. Unsteady walkers and vague tracks get more. (a number from 0 to 2,
      # in m/s)
      spread: 0.12
      # The odds that a very slow walker is only held up, and will go on at an ordinary pace. They
      # fall to nothing at that pace. At 0 the robot passes in front of slow people more readily, as
      # it always does if it does not see all round. (a number from 0 to 10)
      resuming: 2.2
      # The spread is widened while driving until this share of each prediction holds people as
      # often. 0 keeps it fixed. (a number from 0 to 0.99)
      coverage: 0.9
      # How much people are expected to make room for the robot: not at all, fully, or as much as
      # each person has been seen to. (one of none, full, learned)
      cooperation: "learned"
      # How long someone who is hidden or out of view is still reckoned with; three times as long if
      # they were standing. (a number from 0 to 30, in s)
      memory: 6.0

    sensor:
      # Horizontal field of view; 6.3 is all round. (a number from 0.2 to 6.3, in rad)
      field_of_view: 1.62
      # Distance within which people are not detected. (a number from 0 to 5, in m)
      min_range: 0.3
      # Distance beyond which people are not detected. (a number from 1 to 1000, in m)
      range: 10.0
      # Standard deviation of a detected position, close up. (a number from 0 to 1, in m)
      noise: 0.02
      # Growth of that standard deviation with distance. (a number from 0 to 0.2, in m/m)
      noise_per_metre: 0.01
      # Whether people and walls hide those behind them. (true or false)
      occlusion: true

    sensor2:
      # The topics, or sources in the pipe, that this group describes in place of `sensor`. (a list
      # of texts)
      sources: [""]
      # Horizontal field of view; 6.3 is all round. (a number from 0.2 to 6.3, in rad)
      field_of_view: 6.3
      # Distance within which people are not detected. (a number from 0 to 5, in m)
      min_range: 0.3
      # Distance beyond which people are not detected. (a number from 1 to 1000, in m)
      range: 10.0
      # Standard deviation of a detected position, close up. (a number from 0 to 1, in m)
      noise: 0.08
      # Growth of that standard deviation with distance. (a number from 0 to 0.2, in m/m)
      noise_per_metre: 0.0
      # Whether people and walls hide those behind them. (true or false)
      occlusion: true

    sensor3:
      # The topics, or sources in the pipe, that this group describes in place of `sensor`. (a list
      # of texts)
      sources: [""]
      # Horizontal field of view; 6.3 is all round. (a number from 0.2 to 6.3, in rad)
      field_of_view: 6.3
      # Distance within which people are not detected. (a number from 0 to 5, in m)
      min_range: 0.3
      # Distance beyond which people are not detected. (a number from 1 to 1000, in m)
      range: 10.0
      # Standard deviation of a detected position, close up. (a number from 0 to 1, in m)
      noise: 0.08
      # Growth of that standard deviation with distance. (a number from 0 to 0.2, in m/m)
      noise_per_metre: 0.0
      # Whether people and walls hide those behind them. (true or false)
      occlusion: true

    obstacles:
      # Stand still until a scan or a cloud has come. (true or false)
      required: false
      # Distance from the sensor within which obstacles are recorded. (a number from 1 to 10, in m)
      range: 8.0
      # In a cloud, what is lower than this is walked over. (a number from 0.02 to 1, in m)
      step_height: 0.1
      # Take a range of 0 or NaN as open space. Set it for a laser that reports no return that way,
      # at the cost of taking a blinded laser for a clear view. (true or false)
      missing_is_clear: false
      # The robot slows, or swings wide, so that a blind corner is always this far off in time. 0
      # turns that off. (a number from 0 to 5, in s)
      corner_time: 0.8

    map:
      # Drive through unknown cells and off the edge of the map. (true or false)
      unknown_is_free: false
      # Gap, body to wall, that the robot keeps where there is room. (a number from 0.01 to 1, in m)
      wall_margin: 0.2

    planner:
      # Plans per second. (a number from 0.5 to 50, in Hz)
      rate: 5.0
      # How far ahead a plan looks. (a number from 1 to 10, in s)
      horizon: 4.4
      # Steps in that horizon. (an integer from 5 to 100)
      steps: 20
      # Trajectories in the robot's strategy. (an integer from 32 to 4096)
      robot_samples: 192
      # Trajectories in each person's strategy. (an integer from 8 to 512)
      person_samples: 48
      # Players in the game, counting the robot. People left out are avoided all the same. (an
      # integer from 1 to 64)
      max_players: 16
      # The side that the robot keeps to when either would do. (one of left, right, none)
      passing_side: "right"

    costs:
      # The cost of each second at the edge of someone's personal space. It grows steeply from there
      # inwards. (a number from 0.01 to 100, in s/s)
      close_call: 8.0
      # The look-ahead time over which that cost falls by a factor of e. A robot that takes longer
      # than this to get out of someone's way uses that time. (a number from 0.2 to 20, in s)
      foresight: 1.25
      # The cost of making someone do what is e times less likely than what they would have done. At
      # a higher value the robot gives way more, and counts less on others. (a number from 0.001 to
      # 10, in s)
      courtesy: 0.07
      # The weight of what the start of a plan would cost if nobody made room. 0 plans no fallback.
      # (a number from 0 to 10, in s/s)
      fallback: 0.3
      # What it costs two people who walk together to part, for each m/s. So each is expected to go
      # where the other does. (a number from 0 to 10, in s²/m)
      parting: 0.1
      # The weight of a lane that someone has just walked along. That is where unseen people come
      # from. A robot that sees all round gives it a sixth of this. (a number from 0 to 10, in s/m)
      lane: 0.9
      # The cost of dropping the last plan for a quite different one, among people. (a number from 0
      # to 10, in s)
      change_of_plan: 0.3
      # The cost of swerving to the other side from `planner.passing_side`, among people. (a number
      # from 0 to 10, in s)
      wrong_side: 0.15
      # What a robot that has stood for a while among people must gain before it moves. It stops
      # fidgeting. (a number from 0 to 10, in s)
      setting_off: 0.7
      # The cost of each second at `robot.max_acceleration`. (a number from 0 to 10, in s/s)
      acceleration: 0.05
      # The cost of each second at `robot.max_turn_rate`. (a number from 0 to 10, in s/s)
      turning: 0.045
      # The cost of each second at `robot.max_turn_acceleration`. (a number from 0 to 10, in s/s)
      turn_acceleration: 0.06
      # The cost of each second right beside a wall. It falls to nothing at `map.wall_margin`. (a
      # number from 0 to 10, in s/s)
      wall: 0.5
      # The cost of each second far from a given path. (a number from 0 to 10, in s/s)
      off_path: 0.35
      # The cost of each second at top speed towards space that has not been in view. (a number from
      # 0 to 100, in s/s)
      unseen_space: 3.0

    timeouts:
      # Silence, or lateness, of odometry. (a number from 0.05 to 10, in s)
      odometry: 0.5
      # Silence, or lateness, of each people detector. (a number from 0.05 to 10, in s)
      people: 0.5
      # Silence, or lateness, of each laser and depth camera. (a number from 0.05 to 10, in s)
      obstacles: 0.5
      # Age of the newest plan. (a number from 0.1 to 5, in s)
      plan: 0.8
      # Time under command with no net progress. 0 turns off this check, and that for frozen
      # odometry. (a number from 0 to 600, in s)
      progress: 6.0

    ros:
      # Publish `cmd_vel` as TwistStamped. Every Go1 bridge takes plain Twist. Read at start. (true
      # or false)
      stamped_cmd_vel: false
      # TF frame at the centre of the robot's body. If empty, `base_link` where TF has it on the
      # robot, and otherwise the frame that the odometry describes. (text)
      base_frame: ""
      # Age at which a moving transform that is in use, such as map to odom, counts as lost. (a
      # number from 0.1 to 600, in s)
      transform_timeout: 1.0
      # Turn to the orientation of a goal, or of a path's last pose, on arrival. (true or false)
      use_goal_heading: false
      # A detector's labels that are people, in any letter case; `*` takes every object. Skeletons
      # and unlabelled objects always count. (a list of texts)
      person_labels: ["Person"]
      # Detections with less confidence are dropped. Those that report none are kept. (a number from
      # 0 to 100, in %)
      min_confidence: 20.0
      # Least value in an OccupancyGrid that is a wall, from the next map on. In a Nav2 costmap,
      # which is known by its inflation, only 100 is. (an integer from 1 to 100)
      map_threshold: 65
      # More topics of people. Each must be heard before the robot moves. The node reads this at
      # start. (a list of texts)
      people_topics: [""]
      # More topics of laser scans. Each must be heard before the robot moves. The node reads this
      # at start. (a list of texts)
      scan_topics: [""]
      # More topics of point clouds. Each must be heard before the robot moves. The node reads this
      # at start. (a list of texts)
      cloud_topics: [""]
      # Those of `objects`, `pedestrians`, `scan` and `points` that must also be heard before the
      # robot moves. Read at start. (a list of texts)
      required_topics: [""]
      # Whether the node serves Nav2's actions `navigate_to_pose` and `follow_path`. Read at start.
      # (true or false)
      serve_actions: true
      # Time for which the robot may be stopped before the node aborts an action's goal. Waiting for
      # people and a requested stop do not count. At 0 it waits for ever. (a number from 0 to 3600,
      # in s)
      action_patience: 10.0
