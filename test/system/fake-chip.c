// Stands in for a GPIO chip under qemu-user, which passes no GPIO ioctl on. To be preloaded.
// It prints each request in hex. It goes by the kernel's numbers and byte offsets, not by linux/gpio.h,
// so that a struct which the addon lays out differently shows.
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define PUT(type, bytes, offset, value) memcpy((bytes) + (offset), &(type){value}, sizeof(type))

// A line on which one rising edge is waiting, 5000 s after boot.
static int lineWithEdge(void) {
  int ends[2];
  unsigned char event[48] = {0};
  PUT(uint64_t, event, 0, 5000000000000);
  PUT(uint32_t, event, 8, 1);
  PUT(uint32_t, event, 12, 15);
  PUT(uint32_t, event, 16, 7);
  PUT(uint32_t, event, 20, 1);
  return pipe(ends) == 0 && write(ends[1], event, sizeof event) > 0 ? ends[0] : -1;
}

int ioctl(int descriptor, unsigned long request, unsigned char* bytes) {
  if ((request >> 8 & 0xff) != 0xb4) return syscall(SYS_ioctl, descriptor, request, bytes);
  fprintf(stderr, "%08lx ", request);
  for (unsigned index = 0; index < (request >> 16 & 0x3fff); ++index) fprintf(stderr, "%02x", bytes[index]);
  fprintf(stderr, "\n");
  switch (request) {
    case 0x8044b401:  // chip info
      memcpy(bytes + 32, "fake", 5);
      PUT(uint32_t, bytes, 64, 54);
      return 0;
    case 0xc100b405:  // line info
      memcpy(bytes + 32, "holder", 7);
      PUT(uint64_t, bytes, 72, 1);
      return 0;
    case 0xc250b407:  // request lines
      PUT(int32_t, bytes, 588, lineWithEdge());
      return 0;
    case 0xc010b40e:  // get values
      PUT(uint64_t, bytes, 0, 1);
      return 0;
    case 0xc010b40f:  // set values
      return 0;
  }
  return -1;
}

// Its name where a 32-bit system has 64-bit times.
int __ioctl_time64(int, unsigned long, unsigned char*) __attribute__((alias("ioctl")));
