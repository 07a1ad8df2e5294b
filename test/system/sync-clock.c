// Tells the kernel that its clock is right, as a time daemon does.
#include <sys/timex.h>

int main(void) {
  struct timex clock = {.modes = ADJ_STATUS | ADJ_MAXERROR};
  return adjtimex(&clock) < 0;
}
