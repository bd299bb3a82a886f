/* Prints the processor time of brne_command among 50 walkers who are all marked in the costmap. */

#include <time.h>

#include "rig.h"

enum { PEOPLE = 50, CYCLES = 2000 };

static double milliseconds(void)
{
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int ascending(const void * a, const void * b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(void)
{
  static double times[CYCLES];
  double people[PEOPLE][2];
  rig * r = new_rig();
  r->silent = true;
  for (int cycle = 0; cycle < CYCLES; cycle++) {
    memset(r->walls, 0, sizeof r->walls);
    for (int i = 0; i < PEOPLE; i++) {
      /* To and fro across the path, along 8 m of it. */
      const double x = people[i][0] = 0.16 * i - 1, y = people[i][1] = 6 * sin(cycle / 120.0 + 2.4 * i);
      fill(r, x - 0.15, y - 0.15, x + 0.15, y + 0.15, LETHAL);
    }
    advance(r);
    send_people(r, "odom", r->now, people[0], PEOPLE);
    if (cycle % 20 == 0) {
      OK(go(r, "odom", r->cycle.x < 6 ? 7 : 0, 0));
    }
    const double began = milliseconds();
    command(r);
    times[cycle] = milliseconds() - began;
  }
  qsort(times, CYCLES, sizeof *times, ascending);
  printf(
    "median %.1f ms, 99th percentile %.1f ms, worst %.1f ms\n", times[CYCLES / 2],
    times[CYCLES * 99 / 100], times[CYCLES - 1]);
}
