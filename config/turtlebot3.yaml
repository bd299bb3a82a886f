# A TurtleBot3 Burger with its laser and no people detector. docs/tutorial.md goes through it.
/**:
  ros__parameters:
    robot:
      # From the middle of the axle to the rear corners.
      radius: 0.13
      height: 0.2
      max_speed: 0.22
      max_turn_rate: 1.5
      # These three are assumptions. `brne calibrate` measures them.
      min_speed: 0.02
      max_acceleration: 0.5
      command_delay: 0.1
    goal:
      tolerance: 0.15
    people:
      required: false
    obstacles:
      required: true
      # The laser gives 0 where it meets nothing.
      missing_is_clear: true
    timeouts:
      # The laser turns five times a second, so this lets two scans be lost.
      obstacles: 0.7
    ros:
      # On Humble the base takes plain Twist, so make this false.
      stamped_cmd_vel: true
