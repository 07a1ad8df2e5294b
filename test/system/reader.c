// Usage: reader D0 D1 PAUSE_MS. Sends each line of standard input as a Wiegand frame on the board's lines,
// in 50 µs pulses 1 ms apart. For each frame it prints when the last pulse began, in nanoseconds.
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static int open_pull(const char* line) {
  char path[64];
  snprintf(path, sizeof path, "/run/board/pins/%s/pull", line);
  return open(path, O_WRONLY);
}

static long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000L + time.tv_nsec;
}

int main(int count, char** arguments) {
  // Above the kernel's interrupt threads, and spinning through each pulse: it is over before they see it.
  const struct sched_param priority = {.sched_priority = 60};
  if (count != 4 || sched_setscheduler(0, SCHED_FIFO, &priority) < 0) return 1;
  const int pulls[2] = {open_pull(arguments[1]), open_pull(arguments[2])};
  char frame[256];
  while (fgets(frame, sizeof frame, stdin)) {
    long began = 0;
    for (const char* bit = frame; *bit == '0' || *bit == '1'; bit++) {
      began = now();
      if (pwrite(pulls[*bit - '0'], "pull-down", 9, 0) < 0) return 1;
      while (now() < began + 50000) continue;
      if (pwrite(pulls[*bit - '0'], "pull-up", 7, 0) < 0) return 1;
      usleep(950);
    }
    printf("%ld\n", began);
    usleep(atoi(arguments[3]) * 1000);
  }
  return 0;
}
