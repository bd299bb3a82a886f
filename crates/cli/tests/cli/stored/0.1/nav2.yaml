# The plugin's block in a Nav2 file of 0.1. Never edit this file: users have ones like it.
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: ["FollowPath"]
    FollowPath:
      plugin: "brne_nav::BrneController"
      people_topic: "zed/zed_node/obj_det/objects"
      robot:
        max_speed: 0.65
      planner.passing_side: left
