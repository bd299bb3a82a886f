/* The navigator as a Nav2 controller, for C and C++. It serves the plugin beside it and is not
 * installed.
 *
 * Units are metres, seconds and radians. Text is NUL-terminated UTF-8. Pointers are borrowed for the
 * call alone unless a comment says otherwise; a null one is refused, never followed. Any thread may
 * call any function but brne_destroy at any time. No call unwinds. */

#ifndef BRNE_H_
#define BRNE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct brne_controller brne_controller;

/* Each failure is named for the Nav2 exception that it calls for. */
typedef enum brne_code {
  BRNE_OK,
  BRNE_FAILED,
  BRNE_TF_ERROR,
  BRNE_INVALID_PATH,
  BRNE_NO_VALID_CONTROL,
  BRNE_NO_PROGRESS,
} brne_code;

typedef struct brne_result {
  brne_code code;
  char message[508]; /* Empty with BRNE_OK. */
} brne_result;

typedef struct brne_transform {
  double stamp; /* 0 if the transform is static. */
  double translation[3];
  double rotation[4]; /* x, y, z, w */
} brne_transform;

typedef enum brne_output {
  BRNE_STATUS,  /* brne_nav/Status */
  BRNE_MARKERS, /* visualization_msgs/MarkerArray */
  BRNE_PLAN,    /* nav_msgs/Path */
} brne_output;

/* What a controller needs from its process. The functions are called on the caller's thread, one at
 * a time, until brne_destroy. They must not throw or call the controller. */
typedef struct brne_host {
  void * context;
  double (*now)(void * context);
  /* The pose of `child` in `parent` at `stamp`, or with 0 the newest. It must not wait. */
  bool (*lookup)(
    void * context, const char * parent, const char * child, double stamp, brne_transform * found);
  bool (*has_subscribers)(void * context, brne_output output);
  void (*publish)(void * context, brne_output output, const uint8_t * cdr, size_t size);
  void (*warn)(void * context, const char * message);
} brne_host;

/* Copies `host`. `fixed_frame` is the costmap's. Null if anything is missing. */
brne_controller * brne_create(
  const brne_host * host, const char * fixed_frame, const char * base_frame);
void brne_destroy(brne_controller * controller);

/* Lets the controller follow TF's tree, and so know a sensor whose links to the robot are not static.
 * Without this call only a static chain to `base_frame` is taken to be on the robot. `parent_of`
 * writes the name of the frame directly above `child` into the `capacity` bytes at `parent`. It
 * returns false if there is none or the name does not fit. It is called as the host's functions are,
 * with `context`, until brne_destroy. */
brne_result brne_set_parent_lookup(
  brne_controller * controller,
  bool (*parent_of)(void * context, const char * child, char * parent, size_t capacity),
  void * context);

typedef enum brne_type {
  BRNE_FLAG,
  BRNE_INTEGER,
  BRNE_REAL,
  BRNE_TEXT,
  BRNE_TEXT_LIST,
  BRNE_OTHER_TYPE,
} brne_type;

/* Only the fields of `type` are read. BRNE_TEXT is a list of one. */
typedef struct brne_parameter {
  const char * key;
  brne_type type;
  bool flag;
  int64_t integer;
  double real;
  const char * const * texts;
  size_t text_count;
} brne_parameter;

/* Calls `visit` with each parameter's default and description. */
void brne_list_parameters(
  void (*visit)(void * context, const brne_parameter * parameter, const char * description),
  void * context);
/* Sets all or none. A key outside the navigator's groups may be another plugin's, and one that Nav2
 * decides may come from a file for the node, so those only draw a warning. */
brne_result brne_set_parameters(
  brne_controller * controller, const brne_parameter * parameters, size_t count);
/* Says whether brne_set_parameters would succeed. */
brne_result brne_check_parameters(
  brne_controller * controller, const brne_parameter * parameters, size_t count);

/* Whether brne_observe_people reads a ROS type, such as "people_msgs/msg/People". */
bool brne_reads_people(const char * type);
/* Names the topic for messages to the user, with why it cannot be heard or an empty `problem`.
 * The topic of an earlier call is no longer waited for. */
brne_result brne_set_people_topic(
  brne_controller * controller, const char * topic, const char * problem);
/* Takes one serialised message. One that is unusable draws a warning and counts as silence. */
brne_result brne_observe_people(
  brne_controller * controller, const char * type, const uint8_t * cdr, size_t size);

/* Whether a ROS type is a scan or a cloud that brne_observe_sensor reads. */
bool brne_reads_obstacles(const char * type);
/* Adds a topic of people, or else of scans or clouds, or updates its `problem` as above. The robot
 * does not move until the topic has been heard, or once it falls silent. */
brne_result brne_add_sensor_topic(
  brne_controller * controller, const char * topic, bool is_people, const char * problem);
/* Stops waiting for a topic, however it was named, and forgets what it alone has shown. */
brne_result brne_remove_sensor_topic(brne_controller * controller, const char * topic);
/* As brne_observe_people, for any topic that has been named. A message on another is ignored. */
brne_result brne_observe_sensor(
  brne_controller * controller, const char * topic, const char * type, const uint8_t * cdr,
  size_t size);

/* Starts a task or updates it. `points` holds `count` pairs of x and y, and `yaw` is the last pose's
 * heading. A path that is refused ends the task. */
brne_result brne_set_path(
  brne_controller * controller, const char * frame, const double * points, size_t count, double yaw);
/* Holds until the next call; 0 lifts it. */
brne_result brne_set_speed_limit(brne_controller * controller, double limit, bool is_percentage);
/* Call it in each cycle in which a collision monitor stops or slows the commands. Otherwise a base
 * that does not follow them is taken for stuck. */
brne_result brne_note_restraint(brne_controller * controller);

/* Gives the robot's outline, which holds until the next call. `corners` holds `count` pairs of x and y,
 * in order, in the base frame. With none, and at first, the robot is the disc of brne_cycle's
 * `robot_radius`. A polygon that robot.footprint cannot take draws a warning and leaves that disc. */
brne_result brne_set_footprint(brne_controller * controller, const double * corners, size_t count);

/* Nav2's costs, row by row from the lowest y, in the fixed frame. At most four million cells. */
typedef struct brne_costmap {
  const uint8_t * costs;
  uint32_t width, height;
  double resolution;
  double origin_x, origin_y;
} brne_costmap;

/* What the server knows at one control cycle. */
typedef struct brne_cycle {
  double stamp, x, y, yaw; /* The robot in the fixed frame. */
  double rate;             /* Cycles per second. */
  double robot_radius;     /* Of the circle round the robot. */
  double goal_tolerance; /* NaN or negative if the goal checker does not say. */
  double yaw_tolerance;  /* Likewise; 0, or pi and more, if any heading will do. */
  brne_costmap costmap;
} brne_cycle;

typedef struct brne_twist {
  double v, w; /* v is negative only with robot.max_reverse_speed. */
} brne_twist;

/* Plans if a plan is due, commands, and publishes the status. On failure the command is zero.
 * It plans no sideways motion, whatever robot.max_side_speed says. */
brne_result brne_command(
  brne_controller * controller, const brne_cycle * cycle, brne_twist * command);
/* In place of brne_command, for a caller that also sends the base `side_speed`, to the left. */
brne_result brne_command_with_side_speed(
  brne_controller * controller, const brne_cycle * cycle, brne_twist * command, double * side_speed);
/* Drops the path and takes the robot to have been sent a stop. People are still tracked. */
brne_result brne_end_task(brne_controller * controller);
/* Publishes the markers and plan, and between tasks the status. Call it a few times a second. */
brne_result brne_report(brne_controller * controller);

#ifdef __cplusplus
}
#endif

#endif /* BRNE_H_ */
