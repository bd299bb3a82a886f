/* A host for one controller, with a robot, a costmap and at most one person. It stands where the
 * plugin does, and knows only the C interface. */

#ifndef RIG_H_
#define RIG_H_

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "brne.h"

#define CHECK(condition) \
  do { \
    if (!(condition)) { \
      fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition); \
      exit(1); \
    } \
  } while (0)

#define EXPECT(call, wanted, words) \
  do { \
    const brne_result result_ = (call); \
    if (result_.code != (wanted) || !strstr(result_.message, (words))) { \
      fprintf(stderr, "%s:%d: got %d, \"%s\"\n", __FILE__, __LINE__, result_.code, result_.message); \
      exit(1); \
    } \
  } while (0)

#define OK(call) EXPECT(call, BRNE_OK, "")

enum { WIDTH = 200, HEIGHT = 80, WINDOW = 60, INSCRIBED = 253, LETHAL = 254, UNKNOWN = 255 };
static const double CELL = 0.05, LEFT = -2.0, BOTTOM = -2.0, PERIOD = 0.05, START = 1.8e9;
static const double RADIUS = 0.35, PERSON_RADIUS = 0.25;
static const char PEDESTRIANS[] = "brne_nav/msg/PedestrianArray";
static const char SCAN[] = "sensor_msgs/msg/LaserScan";

typedef struct {
  brne_controller * controller;
  double now;
  brne_cycle cycle;
  brne_twist twist;
  bool takes_side_speed;
  double side_speed;
  uint8_t walls[HEIGHT][WIDTH], costs[HEIGHT][WIDTH];
  bool rolls; /* Whether the controller gets only a square round the robot, as in stock Nav2. */
  uint8_t window[WINDOW][WINDOW];
  brne_transform map; /* Its pose in odom. */
  double mount_age;   /* Seconds since the camera's link was last on /tf, or 0 if it is static. */
  const char * scan_topic; /* Null if the robot has no laser. */
  bool silent, has_person, has_subscribers;
  double person[2], person_velocity[2];
  /* What was seen. */
  char state[16], warning[512];
  int published[3];
  double markers[8192]; /* The start of the last message's body, whatever its fields really are. */
  double closest_person, closest_wall, top_speed, top_side_speed;
} rig;

static inline brne_transform planar(double stamp, double x, double y, double yaw)
{
  return (brne_transform){stamp, {x, y, 0}, {0, 0, sin(yaw / 2), cos(yaw / 2)}};
}

static inline double host_now(void * context)
{
  return ((rig *)context)->now;
}

static inline bool host_lookup(
  void * context, const char * parent, const char * child, double stamp, brne_transform * found)
{
  const rig * r = context;
  const bool is_camera = !strcmp(child, "camera");
  if (!strcmp(parent, "base_link")) {
    *found = planar(r->mount_age ? r->cycle.stamp - r->mount_age : 0, 0, 0, 0);
    return is_camera;
  }
  if (is_camera || !strcmp(child, "base_link")) {
    /* The past is that of a robot turning on the spot at its present rate. */
    const double newest = r->cycle.stamp - (is_camera ? r->mount_age : 0);
    const double at = stamp == 0 ? newest : stamp;
    *found = planar(at, r->cycle.x, r->cycle.y, r->cycle.yaw + r->twist.w * (at - r->cycle.stamp));
    return at <= newest;
  }
  *found = r->map;
  return !strcmp(child, "map");
}

static inline bool host_parent_of(void * context, const char * child, char * parent, size_t capacity)
{
  static const char * const upward[] = {"camera", "base_link", "odom", "map"};
  (void)context;
  for (size_t i = 1; i < sizeof upward / sizeof *upward; i++) {
    if (!strcmp(child, upward[i - 1])) {
      return (size_t)snprintf(parent, capacity, "%s", upward[i]) < capacity;
    }
  }
  return false;
}

static inline bool host_has_subscribers(void * context, brne_output output)
{
  (void)output;
  return ((rig *)context)->has_subscribers;
}

static inline void host_publish(void * context, brne_output output, const uint8_t * cdr, size_t size)
{
  /* After the CDR header, the stamp, an empty frame and the length of the state. */
  enum { STATE = 4 + 8 + 8 + 4 };
  rig * r = context;
  r->published[output]++;
  if (output == BRNE_STATUS) {
    CHECK(size > STATE);
    snprintf(r->state, sizeof r->state, "%s", (const char *)cdr + STATE);
  } else if (output == BRNE_MARKERS) {
    memset(r->markers, 0, sizeof r->markers);
    memcpy(r->markers, cdr + 4, size - 4 < sizeof r->markers ? size - 4 : sizeof r->markers);
  }
}

static inline void host_warn(void * context, const char * message)
{
  rig * r = context;
  snprintf(r->warning, sizeof r->warning, "%s", message);
}

static inline brne_result set_real(rig * r, const char * key, double value)
{
  return brne_set_parameters(
    r->controller, &(brne_parameter){.key = key, .type = BRNE_REAL, .real = value}, 1);
}

static inline rig * new_rig(void)
{
  rig * r = calloc(1, sizeof *r);
  const brne_host host = {r, host_now, host_lookup, host_has_subscribers, host_publish, host_warn};
  r->now = START;
  r->map = planar(0, 0, 0, 0);
  r->closest_person = r->closest_wall = INFINITY;
  r->cycle = (brne_cycle){
    START, 0, 0, 0, 1 / PERIOD, RADIUS, 0.25, 0.25,
    {&r->costs[0][0], WIDTH, HEIGHT, CELL, LEFT, BOTTOM}};
  r->controller = brne_create(&host, "odom", "base_link");
  CHECK(r->controller);
  OK(brne_set_people_topic(r->controller, "/people", ""));
  OK(set_real(r, "robot.command_delay", 0));
  OK(set_real(r, "sensor.field_of_view", 6.3));
  return r;
}

/* Raises the cost of the cells whose centres are in a box. */
static inline void fill(rig * r, double x0, double y0, double x1, double y1, uint8_t cost)
{
  for (int row = 0; row < HEIGHT; row++) {
    for (int column = 0; column < WIDTH; column++) {
      const double x = LEFT + (column + 0.5) * CELL, y = BOTTOM + (row + 0.5) * CELL;
      if (x0 <= x && x <= x1 && y0 <= y && y <= y1 && r->walls[row][column] < cost) {
        r->walls[row][column] = cost;
      }
    }
  }
}

/* A wall with its inflation. */
static inline void wall(rig * r, double x0, double y0, double x1, double y1)
{
  fill(r, x0 - RADIUS, y0 - RADIUS, x1 + RADIUS, y1 + RADIUS, INSCRIBED);
  fill(r, x0, y0, x1, y1, LETHAL);
}

/* Returns the size of the header, padded to four bytes. */
static inline size_t write_header(uint8_t * body, const char * frame, double stamp)
{
  const uint32_t header[] = {(uint32_t)stamp, (uint32_t)(fmod(stamp, 1) * 1e9), strlen(frame) + 1};
  memcpy(body, header, sizeof header);
  memcpy(body + sizeof header, frame, header[2]);
  return (sizeof header + header[2] + 3) / 4 * 4;
}

/* Sends an all-round LaserScan from the robot's centre, which sees the person and nothing else. */
static inline void send_scan(rig * r, const char * topic)
{
  enum { BEAMS = 360 };
  struct {
    float angles[3], times[2], limits[2];
    uint32_t count;
    float ranges[BEAMS];
    uint32_t intensities;
  } scan = {.angles = {0, 2 * M_PI, 2 * M_PI / BEAMS}, .limits = {0.1, 12}, .count = BEAMS};
  const double x = r->person[0] - r->cycle.x, y = r->person[1] - r->cycle.y;
  for (int i = 0; i < BEAMS; i++) {
    const double angle = r->cycle.yaw + i * 2 * M_PI / BEAMS;
    const double along = x * cos(angle) + y * sin(angle), aside = y * cos(angle) - x * sin(angle);
    const bool hits = r->has_person && along > 0 && fabs(aside) < PERSON_RADIUS;
    scan.ranges[i] = hits ? along - sqrt(PERSON_RADIUS * PERSON_RADIUS - aside * aside) : INFINITY;
  }
  uint8_t cdr[4096] = {0, 1, 0, 0};
  const size_t start = 4 + write_header(cdr + 4, "base_link", r->now);
  memcpy(cdr + start, &scan, sizeof scan);
  OK(brne_observe_sensor(r->controller, topic, SCAN, cdr, start + sizeof scan));
}

/* Sends a PedestrianArray. `positions` holds `count` pairs of x and y. */
static inline void send_people(rig * r, const char * frame, double stamp, const double * positions, int count)
{
  uint8_t cdr[4096] = {0, 1, 0, 0}, * body = cdr + 4;
  size_t size = write_header(body, frame, stamp);
  body[size] = count;
  size += 4;
  for (int id = 0; id < count; id++) {
    size = (size + 7) / 8 * 8;
    body[size] = id;
    memcpy(body + size + sizeof(int64_t), positions + 2 * id, 2 * sizeof(double));
    size += sizeof(int64_t) + 6 * sizeof(double) + 1;
  }
  OK(brne_observe_people(r->controller, PEDESTRIANS, cdr, 4 + size));
}

/* The costmap: the walls, and the person's mark. */
static inline void sense(rig * r)
{
  for (int row = 0; row < HEIGHT; row++) {
    for (int column = 0; column < WIDTH; column++) {
      const double x = LEFT + (column + 0.5) * CELL, y = BOTTOM + (row + 0.5) * CELL;
      const bool marked = r->has_person && hypot(x - r->person[0], y - r->person[1]) < PERSON_RADIUS;
      r->costs[row][column] = marked ? LETHAL : r->walls[row][column];
      if (r->walls[row][column] >= LETHAL) {
        r->closest_wall = fmin(r->closest_wall, hypot(x - r->cycle.x, y - r->cycle.y));
      }
    }
  }
}

static inline void roll(rig * r)
{
  const int left = lround((r->cycle.x - LEFT) / CELL) - WINDOW / 2;
  const int bottom = lround((r->cycle.y - BOTTOM) / CELL) - WINDOW / 2;
  for (int row = bottom; row < bottom + WINDOW; row++) {
    for (int column = left; column < left + WINDOW; column++) {
      const bool exists = 0 <= row && row < HEIGHT && 0 <= column && column < WIDTH;
      r->window[row - bottom][column - left] = exists ? r->costs[row][column] : 0;
    }
  }
  r->cycle.costmap =
    (brne_costmap){&r->window[0][0], WINDOW, WINDOW, CELL, LEFT + left * CELL, BOTTOM + bottom * CELL};
}

/* One period of the world, with no control cycle. */
static inline void advance(rig * r)
{
  r->cycle.x += (r->twist.v * cos(r->cycle.yaw) - r->side_speed * sin(r->cycle.yaw)) * PERIOD;
  r->cycle.y += (r->twist.v * sin(r->cycle.yaw) + r->side_speed * cos(r->cycle.yaw)) * PERIOD;
  r->cycle.yaw += r->twist.w * PERIOD;
  r->cycle.stamp = r->now += PERIOD;
  if (r->has_person) {
    r->person[0] += r->person_velocity[0] * PERIOD;
    r->person[1] += r->person_velocity[1] * PERIOD;
    const double apart = hypot(r->person[0] - r->cycle.x, r->person[1] - r->cycle.y);
    r->closest_person = fmin(r->closest_person, apart);
  }
  sense(r);
  if (r->rolls) {
    roll(r);
  }
  if (!r->silent) {
    send_people(r, "odom", r->now, r->person, r->has_person);
  }
  if (r->scan_topic) {
    send_scan(r, r->scan_topic);
  }
}

static inline brne_result command(rig * r)
{
  r->twist = (brne_twist){NAN, NAN};
  r->side_speed = r->takes_side_speed ? NAN : 0;
  const brne_result result = r->takes_side_speed ?
    brne_command_with_side_speed(r->controller, &r->cycle, &r->twist, &r->side_speed) :
    brne_command(r->controller, &r->cycle, &r->twist);
  CHECK(isfinite(r->twist.v) && isfinite(r->twist.w) && isfinite(r->side_speed));
  CHECK(result.code == BRNE_OK || (r->twist.v == 0 && r->twist.w == 0 && r->side_speed == 0));
  r->top_side_speed = fmax(r->top_side_speed, fabs(r->side_speed));
  r->top_speed = fmax(r->top_speed, r->twist.v);
  return result;
}

/* Control cycles until the time is up, the navigator has arrived, or one fails. */
static inline brne_result run(rig * r, double seconds)
{
  brne_result result = {BRNE_OK, ""};
  for (int left = lround(seconds / PERIOD); left > 0 && result.code == BRNE_OK; left--) {
    advance(r);
    result = command(r);
    if (!strcmp(r->state, "arrived")) {
      break;
    }
  }
  return result;
}

/* A path along the x axis of `frame`. */
static inline brne_result go(rig * r, const char * frame, double length, double yaw)
{
  double points[41][2] = {{0}};
  for (int i = 0; i < 41; i++) {
    points[i][0] = length * i / 40;
  }
  return brne_set_path(r->controller, frame, points[0], 41, yaw);
}

static inline bool is_at(const rig * r, double x, double y)
{
  return hypot(r->cycle.x - x, r->cycle.y - y) <= r->cycle.goal_tolerance;
}

/* Whether the markers hold a point within 2 cm of this one. */
static inline bool is_drawn(const rig * r, double x, double y)
{
  for (size_t i = 1; i < sizeof r->markers / sizeof *r->markers; i++) {
    if (hypot(r->markers[i - 1] - x, r->markers[i] - y) < 0.02) {
      return true;
    }
  }
  return false;
}

#endif /* RIG_H_ */
