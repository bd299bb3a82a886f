/* Tests of the C interface, from C. The one argument names the test. */

#include <pthread.h>

#include "rig.h"

static void follows_a_resent_path_in_a_moving_frame_and_turns_at_the_end(rig * r)
{
  for (int second = 0; second < 30 && strcmp(r->state, "arrived"); second++) {
    r->map = planar(r->now, 0, second < 3 ? 0 : -0.3, 0.3);
    OK(go(r, "map", 4, 2.0));
    OK(run(r, 0.9));
    CHECK(second < 1 || second > 4 || r->twist.v > 0);
  }
  CHECK(is_at(r, 4 * cos(0.3), 4 * sin(0.3) - 0.3));
  CHECK(fabs(remainder(r->cycle.yaw - 2.3, 2 * M_PI)) < r->cycle.yaw_tolerance);
}

static void takes_its_tolerances_from_the_goal_checker(rig * r)
{
  const double any_heading[] = {0, 6.28};
  r->cycle.goal_tolerance = 0.08;
  for (int i = 0; i < 2; i++) {
    r->cycle.yaw_tolerance = any_heading[i];
    OK(go(r, "odom", 2 + 2 * i, 3.0));
    OK(run(r, 20));
    CHECK(is_at(r, 2 + 2 * i, 0) && fabs(r->cycle.yaw) < 1);
  }
}

static void goes_back_if_the_goal_moves_after_it_has_arrived(rig * r)
{
  OK(go(r, "map", 1, 0));
  OK(run(r, 10));
  CHECK(is_at(r, 1, 0));
  r->map = planar(0, 0.6, 0, 0);
  OK(run(r, 10));
  CHECK(is_at(r, 1.6, 0));
}

static void counts_the_footprint_once_in_a_doorway(rig * r)
{
  wall(r, 2, 0.45, 2.1, 2);
  wall(r, 2, -2, 2.1, -0.45);
  OK(go(r, "odom", 4, 0));
  OK(run(r, 30));
  CHECK(is_at(r, 4, 0) && r->closest_wall > RADIUS);
}

/* Beyond the costmap's edge is open ground. */
static void enclose(rig * r)
{
  wall(r, -2, 1.9, 8, 2);
  wall(r, -2, -2, 8, -1.9);
  wall(r, -2, -2, -1.9, 2);
}

static const double GO1[] = {0.325, 0.15, -0.325, 0.15, -0.325, -0.15, 0.325, -0.15};

static void a_footprint_passes_where_the_circle_round_it_does_not(rig * r)
{
  enclose(r);
  wall(r, 2, 0.3, 2.1, 2);
  wall(r, 2, -2, 2.1, -0.3);
  OK(brne_set_footprint(r->controller, GO1, 4));
  OK(go(r, "odom", 4, 0));
  OK(run(r, 30));
  CHECK(is_at(r, 4, 0) && r->closest_wall > 0.15 && !r->warning[0]);
  OK(brne_end_task(r->controller));

  OK(brne_set_footprint(r->controller, NULL, 0));
  OK(brne_set_path(r->controller, "odom", (double[]){4, 0, 0, 0}, 2, 0));
  EXPECT(run(r, 60), BRNE_NO_VALID_CONTROL, "");
  CHECK(r->cycle.x > 2.1);
}

/* With the padding of Nav2's stock costmap. */
static const double PADDED_GO1[] = {0.335, 0.16, -0.335, 0.16, -0.335, -0.16, 0.335, -0.16};

static void takes_a_slanted_door_in_a_wall_that_runs_out_of_the_costmap(rig * r)
{
  r->rolls = true;
  for (int step = 0; step < 120; step++) {
    for (int side = -1; side <= 1; side += 2) {
      const double along = 0.05 + side * (0.28 + 0.02 * step);
      fill(r, 1.96 + along, along - 0.04, 2.04 + along, along + 0.04, LETHAL);
    }
  }
  OK(brne_set_footprint(r->controller, PADDED_GO1, 4));
  OK(go(r, "odom", 4, 0));
  OK(run(r, 20));
  CHECK(is_at(r, 4, 0) && r->closest_wall > 0.16);
}

/* An aisle of 0.6 m whose walls lie on the edges of cells, so that noise marks both sides of each. */
static void backs_out_of_an_aisle_of_ten_cells(rig * r)
{
  double path[61][2] = {{0}};
  for (int i = 0; i < 61; i++) {
    path[i][0] = 1.5 - 0.05 * i;
  }
  r->rolls = true;
  r->cycle.x = 1.5;
  fill(r, 0, 0.25, 2.35, 0.35, LETHAL);
  fill(r, 0, -0.35, 2.35, -0.25, LETHAL);
  fill(r, 2.25, -0.35, 2.35, 0.35, LETHAL);
  OK(set_real(r, "robot.max_reverse_speed", 0.3));
  OK(brne_set_footprint(r->controller, PADDED_GO1, 4));
  OK(brne_set_path(r->controller, "odom", path[0], 61, M_PI));
  OK(run(r, 30));
  CHECK(is_at(r, -1.5, 0) && r->closest_wall > 0.16);
}

static void an_unusable_footprint_leaves_the_disc_with_one_warning(rig * r)
{
  const double beside_the_centre[] = {0.1, 0.1, 0.3, 0.1, 0.1, 0.2}, lost[] = {NAN, 0, 0, 1, 1, 1};
  OK(brne_set_footprint(r->controller, GO1, 4));
  OK(brne_set_footprint(r->controller, lost, 3));
  CHECK(strstr(r->warning, "circle round it") && strstr(r->warning, "corner 1"));
  OK(brne_set_footprint(r->controller, beside_the_centre, 3));
  CHECK(strstr(r->warning, "round the robot's centre"));
  r->warning[0] = 0;
  OK(brne_set_footprint(r->controller, beside_the_centre, 3));
  CHECK(!r->warning[0]);
  wall(r, 2, 0.2, 2.5, 2);
  OK(go(r, "odom", 4, 0));
  OK(run(r, 30));
  CHECK(is_at(r, 4, 0) && r->closest_wall > RADIUS);
}

/* To a place 0.8 m to the left of the robot, with the same heading. */
static void go_beside(rig * r)
{
  const double x = r->cycle.x, y = r->cycle.y;
  OK(brne_set_path(r->controller, "odom", (double[]){x, y, x, y + 0.8}, 2, 0));
  OK(run(r, 20));
  CHECK(is_at(r, x, y + 0.8));
  OK(brne_end_task(r->controller));
}

static void sidesteps_only_for_a_caller_that_takes_the_side_speed(rig * r)
{
  rig * plain = new_rig();
  OK(set_real(r, "robot.max_side_speed", 0.4));
  go_beside(r);
  go_beside(plain);
  CHECK(r->now == plain->now && r->cycle.x == plain->cycle.x && r->cycle.y == plain->cycle.y);
  brne_destroy(plain->controller);

  OK(set_real(r, "robot.max_speed", 0.6));
  r->takes_side_speed = true;
  go_beside(r);
  CHECK(r->top_side_speed > 0.1 && r->top_side_speed <= 0.4);
}

static void a_goal_that_is_lost_across_a_gap_in_odometry_is_an_invalid_path(rig * r)
{
  OK(go(r, "odom", 6, 0));
  OK(run(r, 4));
  const double last_stamp = r->now;
  r->silent = true;
  for (int i = 0; i < 40; i++) {
    advance(r);
    r->cycle.stamp = last_stamp;
    command(r);
  }
  r->silent = false;
  r->cycle.x = 0;
  EXPECT(run(r, 3), BRNE_INVALID_PATH, "send it again");
  OK(brne_end_task(r->controller));
  OK(go(r, "odom", 2, 0));
  OK(run(r, 10));
  CHECK(is_at(r, 2, 0));
}

static void keeps_out_of_unknown_cells_unless_told_otherwise(rig * r)
{
  fill(r, 2, -2, 3, 2, UNKNOWN);
  enclose(r);
  OK(go(r, "odom", 4, 0));
  EXPECT(run(r, 20), BRNE_NO_VALID_CONTROL, "");
  CHECK(r->closest_wall > RADIUS);
  const brne_parameter is_free = {.key = "map.unknown_is_free", .type = BRNE_FLAG, .flag = true};
  OK(brne_set_parameters(r->controller, &is_free, 1));
  OK(brne_end_task(r->controller));
  OK(go(r, "odom", 4, 0));
  OK(run(r, 20));
  CHECK(is_at(r, 4, 0));
}

static void pass_in_a_corridor(rig * r, double x, double velocity)
{
  wall(r, -2, 1.5, 8, 1.6);
  wall(r, -2, -1.6, 8, -1.5);
  r->has_person = true;
  r->person[0] = x;
  r->person_velocity[0] = velocity;
  OK(set_real(r, "sensor.field_of_view", 1.62));
  OK(go(r, "odom", 6, 0));
  OK(run(r, 25));
  CHECK(is_at(r, 6, 0) && r->closest_person > RADIUS + PERSON_RADIUS && r->closest_wall > RADIUS);
}

static void passes_a_walker_who_is_marked_in_the_costmap(rig * r)
{
  pass_in_a_corridor(r, 7, -0.8);
}

static void goes_round_someone_who_stands_on_the_path(rig * r)
{
  pass_in_a_corridor(r, 3, 0);
}

static void a_person_against_a_wall_opens_no_way_through_it(rig * r)
{
  wall(r, 2.3, -2, 2.35, 2);
  enclose(r);
  r->has_person = true;
  r->person[0] = 2.05;
  OK(go(r, "odom", 4, 0));
  OK(set_real(r, "people.personal_space", 0));
  EXPECT(run(r, 20), BRNE_NO_VALID_CONTROL, "blocked");
  CHECK(r->cycle.x < 2.3 && r->closest_wall > RADIUS);
}

static void leaves_a_long_way_round_to_the_planner(rig * r)
{
  wall(r, -1, 0.8, 2.1, 0.85);
  wall(r, -1, -0.85, 2.1, -0.8);
  wall(r, 2, -0.8, 2.1, 0.8);
  OK(go(r, "odom", 4, 0));
  EXPECT(run(r, 5), BRNE_NO_VALID_CONTROL, "blocked");
}

static void a_speed_limit_holds_until_it_is_lifted(rig * r)
{
  OK(brne_set_speed_limit(r->controller, 0.25, false));
  EXPECT(brne_set_speed_limit(r->controller, NAN, false), BRNE_FAILED, "speed limit");
  OK(brne_end_task(r->controller));
  OK(set_real(r, "robot.max_speed", 0.6));
  OK(go(r, "odom", 7, 0));
  OK(run(r, 2));
  CHECK(0.2 <= r->top_speed && r->top_speed <= 0.25);
  OK(brne_set_speed_limit(r->controller, 60, true));
  OK(run(r, 2));
  CHECK(0.3 < r->top_speed && r->top_speed <= 0.36);
  OK(brne_set_speed_limit(r->controller, 0, true));
  OK(run(r, 2));
  CHECK(r->top_speed > 0.5);
}

static void starts_from_rest_after_a_task_that_ended_with_or_without_notice(rig * r)
{
  for (int with_notice = 0; with_notice < 2; with_notice++) {
    OK(go(r, "odom", 7, 0));
    OK(run(r, 2));
    CHECK(r->twist.v > 0.4);
    r->twist = (brne_twist){0, 0};
    for (int i = 0; i < (with_notice ? 0 : 15); i++) {
      advance(r);
    }
    OK(with_notice ? brne_end_task(r->controller) : brne_report(r->controller));
    CHECK(!strcmp(r->state, "idle"));
    OK(go(r, "odom", 7, 0));
    OK(run(r, PERIOD));
    CHECK(r->twist.v < 0.25);
  }
}

static void a_bad_path_is_an_invalid_path_and_ends_the_task(rig * r)
{
  EXPECT(command(r), BRNE_INVALID_PATH, "no path");
  EXPECT(brne_set_path(r->controller, "odom", NULL, 0, 0), BRNE_INVALID_PATH, "empty");
  EXPECT(go(r, "", 4, 0), BRNE_INVALID_PATH, "frame_id");
  OK(go(r, "odom", 4, 0));
  OK(run(r, 1));
  EXPECT(go(r, "odom", NAN, 0), BRNE_INVALID_PATH, "NaN");
  EXPECT(command(r), BRNE_INVALID_PATH, "no path");
}

static void a_lost_transform_or_pose_is_a_tf_error(rig * r)
{
  OK(go(r, "nowhere", 4, 0));
  EXPECT(run(r, 1), BRNE_TF_ERROR, "'nowhere' to 'odom'");
  r->map.stamp = r->now;
  OK(go(r, "map", 4, 0));
  EXPECT(run(r, 2), BRNE_TF_ERROR, "out of date");
  OK(go(r, "odom", 4, 0));
  OK(run(r, 1));
  r->now += 0.4;
  OK(command(r));
  r->now += 0.4;
  EXPECT(command(r), BRNE_TF_ERROR, "odometry is stale");
}

static void unusable_people_data_stops_the_robot_and_says_why(rig * r)
{
  OK(go(r, "odom", 7, 0));
  EXPECT(command(r), BRNE_NO_VALID_CONTROL, "no people data has arrived on /people");
  OK(run(r, 1));
  r->silent = true;
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "stale");
  OK(brne_observe_people(r->controller, PEDESTRIANS, (const uint8_t *)"\0\1\0\0junk", 8));
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "refused");
  CHECK(strstr(r->warning, "refused"));
  send_people(r, "odom", r->now - 60, NULL, 0);
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "clock");
  send_people(r, "lost_camera", r->now, NULL, 0);
  r->cycle.stamp = r->now += 0.25;
  EXPECT(command(r), BRNE_TF_ERROR, "'lost_camera'");
  r->silent = false;
  OK(run(r, 1));
  CHECK(r->twist.v > 0);
}

/* The robot spins, and frames come well after their pose, then just before it. */
static void places_people_with_the_pose_at_their_stamp(rig * r)
{
  const double lag[] = {0.4, -0.1};
  r->silent = r->has_subscribers = true;
  r->twist.w = 1.0;
  for (int i = 0; i < 2; i++) {
    const double x = 4.5 - 2 * i;
    for (int step = 0; step < 20; step++) {
      advance(r);
      const double then = r->cycle.yaw - r->twist.w * lag[i];
      send_people(r, "camera", r->now - lag[i], (double[]){x * cos(then), -x * sin(then)}, 1);
    }
    OK(brne_report(r->controller));
    CHECK(is_drawn(r, x, 0));
  }
}

static void places_people_from_a_camera_whose_link_is_not_static(rig * r)
{
  r->mount_age = 0.7;
  OK(brne_set_parent_lookup(r->controller, host_parent_of, r));
  places_people_with_the_pose_at_their_stamp(r);
}

static void reads_the_people_types_that_the_node_reads(rig * r)
{
  const char * const types[] = {
    "zed_msgs/msg/ObjectsStamped", "zed_interfaces/msg/ObjectsStamped", PEDESTRIANS,
    "crowd_nav_interfaces/msg/PedestrianArray", "people_msgs/msg/People",
    "geometry_msgs/msg/PoseArray", "vision_msgs/msg/Detection3DArray", "yolo_msgs/msg/DetectionArray"};
  /* In every type: no stamp, no frame and nobody. */
  const uint8_t nobody[24] = {0, 1, 0, 0, [12] = 1};
  r->silent = true;
  OK(go(r, "odom", 7, 0));
  for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
    CHECK(brne_reads_people(types[i]));
    OK(brne_observe_people(r->controller, types[i], nobody, sizeof nobody));
    OK(run(r, 0.4));
  }
  CHECK(!r->warning[0] && !brne_reads_people("nav_msgs/msg/Odometry"));
}

static void use_only_a_laser(rig * r)
{
  const brne_parameter optional = {.key = "people.required", .type = BRNE_FLAG, .flag = false};
  OK(brne_set_parameters(r->controller, &optional, 1));
  OK(brne_add_sensor_topic(r->controller, "/scan", false, ""));
  r->silent = true;
  r->scan_topic = "/scan";
}

static void passes_a_walker_on_a_laser_alone(rig * r)
{
  CHECK(brne_reads_obstacles(SCAN) && !brne_reads_obstacles(PEDESTRIANS) && !brne_reads_people(SCAN));
  use_only_a_laser(r);
  pass_in_a_corridor(r, 7, -0.8);
}

static void a_laser_that_is_unheard_silent_or_unreadable_stops_the_robot_by_name(rig * r)
{
  use_only_a_laser(r);
  r->scan_topic = NULL;
  OK(go(r, "odom", 7, 0));
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "has arrived on /scan");
  r->scan_topic = "/scan";
  OK(run(r, 1));
  CHECK(r->twist.v > 0);
  r->scan_topic = NULL;
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "/scan has sent no fresh");
  OK(brne_observe_sensor(r->controller, "/scan", SCAN, (const uint8_t *)"\0\1\0\0junk", 8));
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "on /scan was refused");
}

static void each_people_topic_has_its_own_watchdog(rig * r)
{
  const uint8_t nobody[24] = {0, 1, 0, 0, [12] = 1};
  OK(brne_add_sensor_topic(r->controller, "/rear", true, ""));
  OK(go(r, "odom", 7, 0));
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "has arrived on /rear");
  OK(brne_observe_sensor(r->controller, "/rear", PEDESTRIANS, nobody, sizeof nobody));
  OK(run(r, 0.4));
  EXPECT(run(r, 1), BRNE_NO_VALID_CONTROL, "/rear has sent no fresh");
}

static void a_topic_that_is_replaced_or_removed_leaves_no_watchdog(rig * r)
{
  OK(brne_add_sensor_topic(r->controller, r->scan_topic = "/scan", false, ""));
  OK(go(r, "odom", 7, 0));
  OK(run(r, 1));
  OK(brne_set_people_topic(r->controller, "/other_people", ""));
  OK(brne_remove_sensor_topic(r->controller, "/scan"));
  /* One more scan was already under way. */
  OK(run(r, PERIOD));
  r->scan_topic = NULL;
  OK(run(r, 2));
  CHECK(r->twist.v > 0);
}

static void one_message_that_cannot_be_placed_only_draws_a_warning(rig * r)
{
  OK(go(r, "odom", 7, 0));
  OK(run(r, 1));
  send_people(r, "lost_camera", r->now, NULL, 0);
  OK(run(r, 1));
  CHECK(r->twist.v > 0 && strstr(r->warning, "'lost_camera'"));
}

static void a_base_that_does_not_move_is_a_failure_to_make_progress(rig * r)
{
  brne_result result = go(r, "odom", 4, 0);
  for (int step = 0; step < 200 && result.code == BRNE_OK; step++) {
    r->twist = (brne_twist){0, 0};
    result = run(r, PERIOD);
  }
  EXPECT(result, BRNE_NO_PROGRESS, "no progress");
  OK(brne_end_task(r->controller));
  CHECK(!strcmp(r->state, "stopped"));
}

static void a_base_that_a_monitor_holds_is_not_stuck_but_one_that_was_stuck_stays_so(rig * r)
{
  OK(go(r, "odom", 7, 0));
  OK(run(r, 2));
  for (int step = 0; step < 200; step++) {
    r->twist = (brne_twist){0, 0};
    OK(brne_note_restraint(r->controller));
    OK(run(r, PERIOD));
  }
  CHECK(r->twist.v > 0.4);
  brne_result result = run(r, 1);
  OK(result);
  for (int step = 0; step < 200 && result.code == BRNE_OK; step++) {
    r->twist = (brne_twist){0, 0};
    result = run(r, PERIOD);
  }
  EXPECT(result, BRNE_NO_PROGRESS, "no progress");
  OK(brne_note_restraint(r->controller));
  EXPECT(run(r, PERIOD), BRNE_NO_PROGRESS, "no progress");
}

static void refuses_a_cycle_that_it_cannot_honour(rig * r)
{
  const brne_cycle good = r->cycle;
  OK(go(r, "odom", 4, 0));
  r->cycle.costmap.width = r->cycle.costmap.height = UINT32_MAX;
  EXPECT(command(r), BRNE_FAILED, "the limit is");
  r->cycle = good, r->cycle.costmap.resolution = 0;
  EXPECT(command(r), BRNE_FAILED, "resolution");
  r->cycle = good, r->cycle.robot_radius = 0;
  EXPECT(command(r), BRNE_FAILED, "footprint");
  r->cycle = good, r->cycle.rate = 1;
  EXPECT(command(r), BRNE_FAILED, "controller_frequency");
  r->cycle = good, r->cycle.yaw = INFINITY;
  EXPECT(command(r), BRNE_TF_ERROR, "pose");
  r->cycle = good, r->cycle.goal_tolerance = r->cycle.yaw_tolerance = NAN;
  OK(run(r, 1));
}

static void refuses_null_pointers(rig * r)
{
  CHECK(!brne_create(NULL, "odom", "base_link") && !brne_create(&(brne_host){0}, "a", "b"));
  CHECK(!brne_reads_people(NULL));
  brne_destroy(NULL);
  brne_list_parameters(NULL, NULL);
  EXPECT(brne_report(NULL), BRNE_FAILED, "null");
  EXPECT(brne_set_parameters(r->controller, NULL, 1), BRNE_FAILED, "null");
  EXPECT(brne_set_parent_lookup(r->controller, NULL, r), BRNE_FAILED, "null");
  EXPECT(set_real(r, NULL, 1), BRNE_FAILED, "null");
  EXPECT(brne_observe_people(r->controller, PEDESTRIANS, NULL, 9), BRNE_FAILED, "null");
  EXPECT(brne_add_sensor_topic(r->controller, NULL, false, ""), BRNE_FAILED, "null");
  EXPECT(brne_remove_sensor_topic(r->controller, NULL), BRNE_FAILED, "null");
  EXPECT(brne_observe_sensor(r->controller, "/people", SCAN, NULL, 9), BRNE_FAILED, "null");
  EXPECT(brne_set_path(r->controller, "odom", NULL, 2, 0), BRNE_FAILED, "null");
  EXPECT(brne_command(r->controller, NULL, &r->twist), BRNE_FAILED, "null");
  EXPECT(brne_command(r->controller, &r->cycle, NULL), BRNE_FAILED, "null");
  EXPECT(brne_command_with_side_speed(r->controller, &r->cycle, &r->twist, NULL), BRNE_FAILED, "null");
  EXPECT(brne_set_footprint(r->controller, NULL, 4), BRNE_FAILED, "null");
}

static void set_again(void * context, const brne_parameter * parameter, const char * description)
{
  rig * r = context;
  CHECK(strstr(description, "Must be") && strcmp(parameter->key, "robot.radius"));
  CHECK(strcmp(parameter->key, "robot.footprint"));
  OK(brne_set_parameters(r->controller, parameter, 1));
  r->top_speed = strcmp(parameter->key, "robot.max_speed") ? r->top_speed : parameter->real;
}

static void takes_back_every_default_that_it_lists(rig * r)
{
  brne_list_parameters(set_again, r);
  CHECK(r->top_speed == 0.5 && !r->warning[0]);
}

static void sets_all_parameters_or_none(rig * r)
{
  brne_parameter both[] = {
    {.key = "robot.max_speed", .type = BRNE_INTEGER, .integer = 1},
    {.key = "planner.rate", .type = BRNE_OTHER_TYPE}};
  EXPECT(brne_set_parameters(r->controller, both, 2), BRNE_FAILED, "planner.rate must be");
  OK(brne_check_parameters(r->controller, both, 1));
  EXPECT(set_real(r, "robot.min_speed", 0.8), BRNE_FAILED, "robot.max_speed, which is 0.5");
  OK(brne_set_parameters(r->controller, both, 1));
  OK(set_real(r, "robot.min_speed", 0.8));
  EXPECT(set_real(r, "robot.max_sped", 0.3), BRNE_FAILED, "did you mean robot.max_speed");
  OK(set_real(r, "GoalCritic.cost_weight", 5));
  CHECK(strstr(r->warning, "GoalCritic.cost_weight"));
  OK(set_real(r, "goal.tolerance", 1));
  CHECK(strstr(r->warning, "goal checker"));
}

static void draws_only_for_subscribers(rig * r)
{
  OK(brne_report(r->controller));
  CHECK(r->published[BRNE_STATUS] == 1 && !r->published[BRNE_MARKERS] && !r->published[BRNE_PLAN]);
  r->has_subscribers = true;
  OK(brne_report(r->controller));
  CHECK(r->published[BRNE_MARKERS] == 1 && r->published[BRNE_PLAN] == 1);
}

static void * pester(void * controller)
{
  for (int i = 0; i < 5000; i++) {
    OK(brne_set_speed_limit(controller, i % 2 ? 0.25 : 50, i % 2 == 0));
  }
  return NULL;
}

static void two_controllers_share_nothing_and_take_calls_from_any_thread(rig * r)
{
  rig * other = new_rig();
  pthread_t thread;
  OK(brne_set_speed_limit(r->controller, 0.25, false));
  CHECK(!pthread_create(&thread, NULL, pester, r->controller));
  OK(go(r, "odom", 4, 0));
  OK(go(other, "odom", 4, 0));
  for (int step = 0; step < 40; step++) {
    OK(run(r, PERIOD));
    OK(run(other, PERIOD));
  }
  CHECK(!pthread_join(thread, NULL));
  CHECK(r->top_speed > 0 && r->top_speed <= 0.25 && other->top_speed > 0.4);
}

#define TEST(name) {#name, name}

static const struct {
  const char * name;
  void (*run)(rig *);
} TESTS[] = {
  TEST(follows_a_resent_path_in_a_moving_frame_and_turns_at_the_end),
  TEST(takes_its_tolerances_from_the_goal_checker),
  TEST(goes_back_if_the_goal_moves_after_it_has_arrived),
  TEST(counts_the_footprint_once_in_a_doorway),
  TEST(a_footprint_passes_where_the_circle_round_it_does_not),
  TEST(takes_a_slanted_door_in_a_wall_that_runs_out_of_the_costmap),
  TEST(backs_out_of_an_aisle_of_ten_cells),
  TEST(an_unusable_footprint_leaves_the_disc_with_one_warning),
  TEST(sidesteps_only_for_a_caller_that_takes_the_side_speed),
  TEST(a_goal_that_is_lost_across_a_gap_in_odometry_is_an_invalid_path),
  TEST(keeps_out_of_unknown_cells_unless_told_otherwise),
  TEST(passes_a_walker_who_is_marked_in_the_costmap),
  TEST(goes_round_someone_who_stands_on_the_path),
  TEST(a_person_against_a_wall_opens_no_way_through_it),
  TEST(leaves_a_long_way_round_to_the_planner),
  TEST(a_speed_limit_holds_until_it_is_lifted),
  TEST(starts_from_rest_after_a_task_that_ended_with_or_without_notice),
  TEST(a_bad_path_is_an_invalid_path_and_ends_the_task),
  TEST(a_lost_transform_or_pose_is_a_tf_error),
  TEST(unusable_people_data_stops_the_robot_and_says_why),
  TEST(places_people_with_the_pose_at_their_stamp),
  TEST(places_people_from_a_camera_whose_link_is_not_static),
  TEST(reads_the_people_types_that_the_node_reads),
  TEST(passes_a_walker_on_a_laser_alone),
  TEST(a_laser_that_is_unheard_silent_or_unreadable_stops_the_robot_by_name),
  TEST(each_people_topic_has_its_own_watchdog),
  TEST(a_topic_that_is_replaced_or_removed_leaves_no_watchdog),
  TEST(one_message_that_cannot_be_placed_only_draws_a_warning),
  TEST(a_base_that_does_not_move_is_a_failure_to_make_progress),
  TEST(a_base_that_a_monitor_holds_is_not_stuck_but_one_that_was_stuck_stays_so),
  TEST(refuses_a_cycle_that_it_cannot_honour),
  TEST(refuses_null_pointers),
  TEST(takes_back_every_default_that_it_lists),
  TEST(sets_all_parameters_or_none),
  TEST(draws_only_for_subscribers),
  TEST(two_controllers_share_nothing_and_take_calls_from_any_thread),
};

int main(int count, char ** arguments)
{
  for (size_t i = 0; count == 2 && i < sizeof TESTS / sizeof *TESTS; i++) {
    if (!strcmp(arguments[1], TESTS[i].name)) {
      rig * r = new_rig();
      TESTS[i].run(r);
      brne_destroy(r->controller);
      return 0;
    }
  }
  fputs("usage: caller TEST\n", stderr);
  return 2;
}
