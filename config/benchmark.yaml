# The benchmark robot: SocNavBench's unicycle with acceleration limits, and an exact all-round
# sensor. One file serves every suite; layer zed2i.yaml on top for a camera.
/**:
  ros__parameters:
    robot:
      radius: 0.2
      max_speed: 1.2
      min_speed: 0.0
      max_turn_rate: 1.1
      max_acceleration: 2.0
      max_turn_acceleration: 3.0
      command_delay: 0.0
    goal:
      tolerance: 0.3
      approach_time: 0.2
    map:
      wall_margin: 0.1
    people:
      radius: 0.2
    sensor:
      field_of_view: 6.3
      min_range: 0.0
      range: 1000.0
      noise: 0.0
      noise_per_metre: 0.0
      occlusion: false
