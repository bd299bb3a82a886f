# A Unitree Go1 that may reverse and sidestep. Use it alone, or after go1.yaml or a copy of that.
# The base's bridge must obey a negative linear.x, and linear.y.
/**:
  ros__parameters:
    robot:
      footprint: "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]"
      max_reverse_speed: 0.3
      max_side_speed: 0.4
