# The names of release 0.1. Never edit this file: users' scripts and robots hold them.

# Each command's positional arguments, and each of its flags as it may be typed.
commands:
  run:
    arguments: [episode.yaml]
    flags:
      - &parameters
        - --params=a.yaml --params=b.yaml
        - --set=robot.radius=0.3 --set=robot.max_speed=1
        - --seed=18446744073709551615
      - &setup
        - [--planner=ours, --planner=paper, --planner=orca, --planner=social-force, --planner=blind]
        - [--robot=benchmark, --robot=holonomic, --robot=go1, --crowd=orca, --crowd=social-force]
        - [--external=cat, --camera, --exact, --invisible, --speed=1.5]
      - [--scene=atrium, --scene=circle, --scene=dense, --people=5, --tracks=a.txt, --frame-rate=2.5]
      - [--report=a.html, --no-report, --picture=a.png, --animation=a.gif, --dump=-, --json]
    defaults: {--scene: atrium, --report: brne-run.html, --planner: ours, --seed: 0}
  bench:
    flags: &bench [--threads=2, --json, --report=a.html, --no-report]
  bench episodes:
    arguments: [folder]
    flags: [*bench, *parameters, *setup, "--only=a,b"]
    defaults: &drive {--planner: ours, --seed: 0}
  bench circle:
    flags: [*bench, *parameters, *setup, --trials=3]
    defaults: *drive
  bench atrium:
    flags: [*bench, *parameters, *setup, --trials=3, --people=5]
    defaults: *drive
  bench dense:
    flags: [*bench, *parameters, *setup, --trials=3, --people=5]
    defaults: *drive
  bench tracks:
    arguments: [tracks.txt]
    flags: [*bench, *parameters, *setup, --trials=3, --frame-rate=2.5]
    defaults: *drive
  bench multi-agent:
    flags:
      - *bench
      - &game [--trials=3, --variance=1.5, --steepness=4.5, --height=2.5, --samples=30, --seed=1]
      - --methods=rejection,importance,likeliest,orca
    defaults: &published {--variance: 2, --steepness: 10, --height: 100, --samples: 300, --seed: 0}
  bench convergence:
    flags: [*bench, *game]
    defaults: *published
  bench timing:
    flags: [*bench, --repeats=3, --seed=1]
  replay:
    arguments: [bag]
    flags:
      - *parameters
      - [--out=out, --list, "--goal=1,2", "--goal -1,2,0.5", --map=map.yaml, --frame=map]
      - [--start=1.5, --end=2.5, --compare=other.yaml]
      - [--odom-topic=/a, --goal-topic=/a, --path-topic=/a, --map-topic=/a, --cmd-vel-topic=/a]
      - [--people-topic=/a --people-topic=/b, --tf-topic=/a --tf-topic=/b]
    defaults: {--start: 0, --seed: 0}
  pipe:
    flags: [*parameters, --map=map.yaml]
    defaults: {--seed: 0}
  solve:
    arguments: [game.json]
    flags: [--repeat=3, --threads=2]
    defaults: {--repeat: 1, --threads: 1}
  params:
    flags: [*parameters, --commented]

# The same for the package's ROS executables.
executables:
  brne_node:
    flags: [--map=map.yaml, --version]
  sim_robot:
    arguments: [episode.yaml]
    flags: [--seed=1, --report=a.html, --keep-running, --version]
    defaults: {--seed: 0}

# Each launch file's arguments with their defaults. One with no default is null.
launch:
  robot.launch.py:
    params_file: ""
    rviz: "false"
    namespace: ""
    camera_name: zed
    objects_topic: ""
    odom_topic: ""
    camera_pose: ""
    map: ""
    use_sim_time: "false"
    zed: "false"
    camera_model: zed2i
    bridge: "false"
    record: ""
  sim.launch.py:
    params_file: ""
    rviz: "false"
    namespace: sim
    episode: ""
    seed: "0"
    report: ""
  replay.launch.py:
    params_file: ""
    rviz: "false"
    bag: null
    namespace: ""
    camera_name: zed
    objects_topic: ""
    odom_topic: ""
    rate: "1.0"
    loop: "false"
  nav2.launch.py:
    params_file: /share/brne_nav/config/nav2_params.yaml
    namespace: ""
    cmd_vel: cmd_vel
    camera_name: zed
    camera_pose: ""
    use_sim_time: "false"

nav2_plugin: brne_nav::BrneController

messages:
  Pedestrian:
    - int64 id
    - geometry_msgs/Point position
    - geometry_msgs/Vector3 velocity
    - bool has_velocity
  PedestrianArray:
    - std_msgs/Header header
    - Pedestrian[] pedestrians
  Status:
    - std_msgs/Header header
    - string state
    - string reason
    - string detail

# The node in the namespace /go1, with `use_sim_time`.
node:
  name: brne_nav
  subscribes:
    /go1/odom: nav_msgs/msg/Odometry
    /go1/objects: zed_msgs/msg/ObjectsStamped
    /go1/pedestrians: brne_nav/msg/PedestrianArray
    /go1/goal_pose: geometry_msgs/msg/PoseStamped
    /go1/plan: nav_msgs/msg/Path
    /go1/map: nav_msgs/msg/OccupancyGrid
    /tf: tf2_msgs/msg/TFMessage
    /tf_static: tf2_msgs/msg/TFMessage
    /clock: rosgraph_msgs/msg/Clock
  publishes:
    /go1/cmd_vel: geometry_msgs/msg/Twist
    /go1/brne_nav/status: brne_nav/msg/Status
    /go1/brne_nav/local_plan: nav_msgs/msg/Path
    /go1/brne_nav/markers: visualization_msgs/msg/MarkerArray
    /diagnostics: diagnostic_msgs/msg/DiagnosticArray
  serves:
    /go1/brne_nav/stop: std_srvs/srv/Trigger
    /go1/brne_nav/resume: std_srvs/srv/Trigger
    /go1/brne_nav/cancel: std_srvs/srv/Trigger
    /go1/brne_nav/list_parameters: rcl_interfaces/srv/ListParameters
    /go1/brne_nav/describe_parameters: rcl_interfaces/srv/DescribeParameters
    /go1/brne_nav/get_parameters: rcl_interfaces/srv/GetParameters
    /go1/brne_nav/get_parameter_types: rcl_interfaces/srv/GetParameterTypes
    /go1/brne_nav/set_parameters: rcl_interfaces/srv/SetParameters
    /go1/brne_nav/set_parameters_atomically: rcl_interfaces/srv/SetParametersAtomically
