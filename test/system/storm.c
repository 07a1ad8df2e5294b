// Usage: storm LINE HERTZ EDGES. Flips an input of the board at that many edges a second, as a loose wire would.
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

int main(int count, char** arguments) {
  const struct sched_param priority = {.sched_priority = 55};
  if (count != 4 || sched_setscheduler(0, SCHED_FIFO, &priority) < 0) return 1;
  char path[64];
  snprintf(path, sizeof path, "/run/board/pins/%s/pull", arguments[1]);
  const int pull = open(path, O_WRONLY);
  const long step = 1000000000L / atol(arguments[2]), edges = atol(arguments[3]);
  struct timespec next;
  clock_gettime(CLOCK_MONOTONIC, &next);
  for (long edge = 0; edge < edges; edge++) {
    if (pwrite(pull, edge % 2 ? "pull-up" : "pull-down", edge % 2 ? 7 : 9, 0) < 0) return 1;
    next.tv_sec += (next.tv_nsec + step) / 1000000000L;
    next.tv_nsec = (next.tv_nsec + step) % 1000000000L;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &next, NULL);
  }
  return 0;
}
