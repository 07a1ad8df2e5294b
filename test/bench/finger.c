// Usage: finger EDGES. Presses and releases GPIO25, an edge every 20 ms, and sleeps at once after each.
// At the end it prints when each press began, in nanoseconds on the monotonic clock.
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

int main(int count, char** arguments) {
  const struct sched_param priority = {.sched_priority = 60};
  const int pull = open("/run/board/pins/25/pull", O_WRONLY);
  if (count != 2 || pull < 0 || sched_setscheduler(0, SCHED_FIFO, &priority) < 0) return 1;
  const int edges = atoi(arguments[1]);
  struct timespec times[edges];
  usleep(500000);
  for (int edge = 0; edge < edges; edge++) {
    const char* word = edge % 2 ? "pull-up" : "pull-down";
    const size_t length = strlen(word);
    clock_gettime(CLOCK_MONOTONIC, &times[edge]);
    if (pwrite(pull, word, length, 0) < 0) return 1;
    usleep(20000);
  }
  for (int edge = 0; edge < edges; edge += 2) printf("%ld%09ld\n", times[edge].tv_sec, times[edge].tv_nsec);
  return 0;
}
