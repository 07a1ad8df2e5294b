// Usage: finger EDGES. Presses and releases GPIO25, an edge every 20 ms, and sleeps at once after each.
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int main(int count, char** arguments) {
  const struct sched_param priority = {.sched_priority = 60};
  const int pull = open("/run/board/pins/25/pull", O_WRONLY);
  if (count != 2 || pull < 0 || sched_setscheduler(0, SCHED_FIFO, &priority) < 0) return 1;
  usleep(500000);
  for (int edge = 0, edges = atoi(arguments[1]); edge < edges; edge++) {
    const char* word = edge % 2 ? "pull-up" : "pull-down";
    if (pwrite(pull, word, strlen(word), 0) < 0) return 1;
    usleep(20000);
  }
  return 0;
}
