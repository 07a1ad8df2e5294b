// Usage: key ROW COLUMN MS. Holds a keypad's key down: for that long, the column's pin follows the row's.
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static int open_pin(const char *line, const char *file, int mode) {
  char path[64];
  snprintf(path, sizeof path, "/run/board/pins/%s/%s", line, file);
  return open(path, mode);
}

static void pull(int column, const char *way) {
  if (pwrite(column, way, strlen(way), 0) < 0) exit(1);
}

static long now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

int main(int count, char **arguments) {
  if (count != 4) return 2;
  const int row = open_pin(arguments[1], "value", O_RDONLY), column = open_pin(arguments[2], "pull", O_WRONLY);
  sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 50});
  char level, before = '1';
  for (const long end = now_ms() + atol(arguments[3]); now_ms() < end; before = level, usleep(100)) {
    if (pread(row, &level, 1, 0) != 1) return 1;
    if (level != before) pull(column, level == '1' ? "pull-up" : "pull-down");
  }
  pull(column, "pull-up");
}
