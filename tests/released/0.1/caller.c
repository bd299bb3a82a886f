/* A host written against release 0.1, which calls every function of its header. Never edit it.
 * Standard input is one brne_nav/PedestrianArray in the frame odom, stamped START.
 * Standard output is the first brne_nav/Status, from before those people came. */

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "brne.h"

#define OK(call) assert((call).code == BRNE_OK)

enum { WIDTH = 100, HEIGHT = 60, CYCLES = 4 };
static const double START = 100.0, RATE = 10.0, SPEED_LIMIT = 0.25;
static const char PEOPLE[] = "brne_nav/msg/PedestrianArray";

typedef struct {
  double now;
  int published[3], warnings;
  unsigned types_listed;
} host_state;

static double now(void * context)
{
  return ((host_state *)context)->now;
}

/* Every frame but "nowhere" lies on every other. */
static bool lookup(
  void * context, const char * parent, const char * child, double stamp, brne_transform * found)
{
  *found = (brne_transform){stamp == 0 ? now(context) : stamp, {0, 0, 0}, {0, 0, 0, 1}};
  return strcmp(parent, "nowhere") && strcmp(child, "nowhere");
}

static bool has_subscribers(void * context, brne_output output)
{
  return context && output <= BRNE_PLAN;
}

static void publish(void * context, brne_output output, const uint8_t * cdr, size_t size)
{
  assert(size > 4 && cdr[0] == 0);
  host_state * state = context;
  if (output == BRNE_STATUS && !state->published[output]) {
    fwrite(cdr, 1, size, stdout);
  }
  if (output <= BRNE_PLAN) {
    state->published[output]++;
  }
}

static void warn(void * context, const char * message)
{
  assert(*message);
  ((host_state *)context)->warnings++;
}

/* Notes the type of one parameter of each type, if its default reads rightly. */
static void visit(void * context, const brne_parameter * it, const char * description)
{
  assert(*description);
  if (
    (!strcmp(it->key, "sensor.occlusion") && it->flag) ||
    (!strcmp(it->key, "planner.steps") && it->integer == 20) ||
    (!strcmp(it->key, "robot.max_speed") && it->real == 0.5) ||
    (!strcmp(it->key, "planner.passing_side") && !strcmp(it->texts[0], "right")) ||
    (!strcmp(it->key, "ros.person_labels") && it->text_count == 1)) {
    ((host_state *)context)->types_listed |= 1u << it->type;
  }
}

static void set_parameters(brne_controller * controller)
{
  const char * const words[] = {"left", "Person"};
  const brne_parameter good[] = {
    {.key = "sensor.occlusion", .type = BRNE_FLAG, .flag = false},
    {.key = "planner.steps", .type = BRNE_INTEGER, .integer = 16},
    {.key = "robot.max_speed", .type = BRNE_REAL, .real = 0.8},
    {.key = "planner.passing_side", .type = BRNE_TEXT, .texts = words, .text_count = 1},
    {.key = "ros.person_labels", .type = BRNE_TEXT_LIST, .texts = words, .text_count = 2},
  };
  OK(brne_check_parameters(controller, good, 5));
  OK(brne_set_parameters(controller, good, 5));
  const brne_parameter bad = {.key = "robot.max_speed", .type = BRNE_OTHER_TYPE};
  const brne_result refusal = brne_check_parameters(controller, &bad, 1);
  assert(refusal.code == BRNE_FAILED && strstr(refusal.message, "robot.max_speed"));
}

int main(void)
{
  host_state state = {.now = START};
  brne_list_parameters(visit, &state);
  assert(state.types_listed == (1u << BRNE_OTHER_TYPE) - 1);

  const brne_host host = {&state, now, lookup, has_subscribers, publish, warn};
  brne_controller * controller = brne_create(&host, "odom", "base_link");
  assert(controller);
  set_parameters(controller);
  assert(brne_reads_people(PEOPLE) && !brne_reads_people("std_msgs/msg/String"));
  OK(brne_set_people_topic(controller, "/people", ""));
  OK(brne_set_speed_limit(controller, SPEED_LIMIT, false));

  const double path[] = {0, 0, 5, 0};
  OK(brne_set_path(controller, "odom", path, 2, 0));

  static const uint8_t floor[WIDTH * HEIGHT];
  brne_cycle cycle = {START, 0, 0, 0, RATE, 0.3, 0.25, 0, {floor, WIDTH, HEIGHT, 0.1, -2, -3}};
  brne_twist command;
  assert(brne_command(controller, &cycle, &command).code == BRNE_NO_VALID_CONTROL);

  uint8_t people[1024];
  const size_t size = fread(people, 1, sizeof people, stdin);
  OK(brne_observe_people(controller, PEOPLE, people, size));
  for (int count = 1; count <= CYCLES; count++) {
    cycle.stamp = state.now = START + count / RATE;
    OK(brne_command(controller, &cycle, &command));
  }
  assert(command.v > 0 && command.v <= SPEED_LIMIT);
  OK(brne_report(controller));
  assert(state.published[BRNE_MARKERS] && state.published[BRNE_PLAN]);

  const int warnings = state.warnings;
  OK(brne_observe_people(controller, PEOPLE, people, size / 2));
  assert(state.warnings > warnings);

  OK(brne_set_path(controller, "nowhere", path, 2, 0));
  assert(brne_command(controller, &cycle, &command).code == BRNE_TF_ERROR);
  assert(brne_set_path(controller, "odom", path, 0, 0).code == BRNE_INVALID_PATH);
  OK(brne_end_task(controller));
  brne_destroy(controller);
  return 0;
}
