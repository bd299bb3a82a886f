rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 1000000000
  files:
  - duration:
      nanoseconds: 1000000000
    message_count: 23
    path: bag.mcap
    starting_time:
      nanoseconds_since_epoch: 100000000000
  message_count: 23
  relative_file_paths:
  - bag.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 100000000000
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 1
    topic_metadata:
      name: /goal_pose
      offered_qos_profiles: []
      serialization_format: cdr
      type: geometry_msgs/msg/PoseStamped
      type_description_hash: 
        RIHS01_10f3786d7d40fd2b54367835614bff85d4ad3b5dab62bf8bca0cc232d73b4cd8
  - message_count: 11
    topic_metadata:
      name: /odom
      offered_qos_profiles: []
      serialization_format: cdr
      type: nav_msgs/msg/Odometry
      type_description_hash: 
        RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0
  - message_count: 1
    topic_metadata:
      name: /brne_nav/status
      offered_qos_profiles: []
      serialization_format: cdr
      type: brne_nav/msg/Status
      type_description_hash: 
        RIHS01_5398d4ccc6ac4d833e280a9ff013823e30be3c95d51dfdef76caedda094d8c26
  - message_count: 10
    topic_metadata:
      name: /pedestrians
      offered_qos_profiles: []
      serialization_format: cdr
      type: brne_nav/msg/PedestrianArray
      type_description_hash: 
        RIHS01_25a7e932772bcd9a77d932a41c89dfc6b74fc79863328c13298518d73935ec38
  version: 9
