// The least that a light switch can do: toggles GPIO12 whenever GPIO25 falls.
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int request(int chip, unsigned offset, __u64 flags) {
  struct gpio_v2_line_request line = {.offsets = {offset}, .num_lines = 1, .config.flags = flags};
  if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &line) < 0) _exit(1);
  return line.fd;
}

int main(void) {
  const int chip = open("/dev/gpiochip0", O_RDWR);
  const __u64 edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
  const int button = request(chip, 25, GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP | edges);
  const int light = request(chip, 12, GPIO_V2_LINE_FLAG_OUTPUT);
  struct gpio_v2_line_values values = {.mask = 1};
  struct gpio_v2_line_event event;
  while (read(button, &event, sizeof event) == sizeof event) {
    if (event.id != GPIO_V2_LINE_EVENT_FALLING_EDGE) continue;
    values.bits ^= 1;
    ioctl(light, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);
  }
  return 1;
}
