# What `robot.launch.py zed:=true` changes in the ZED wrapper's own settings. brne_zed.py adds
# what depends on the launch arguments.
/**:
  ros__parameters:
    object_detection:
      od_enabled: true
      # The camera reports a lost person as seen for this long (s). The navigator's own memory does
      # that better, because it knows that it is guessing.
      prediction_timeout: 0.2
    body_tracking:
      prediction_timeout_s: 0.2
    pos_tracking:
      pos_tracking_enabled: true
      # A reset makes the odometry jump, and a jump stops the robot.
      reset_odom_with_loop_closure: false
