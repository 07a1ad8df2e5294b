/* An HD44780 on four data lines and a DHT22, on a GPIO chip of their own. */
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/hrtimer.h>
#include <linux/interrupt.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "parts.h"

#define LABEL "parts"

enum { D4, D5, D6, D7, ENABLE, IS_TEXT, BACKLIGHT, DHT, LINES };
enum { CLEAR = 0x01, SET_FOUR_BITS = 0x2, SET_ADDRESS = 0x80, SECOND_ROW = 0x40, COLUMNS = 16 };

static char row1[COLUMNS + 1], row2[COLUMNS + 1];
static bool is_lit;
module_param_string(row1, row1, sizeof row1, 0444);
module_param_string(row2, row2, sizeof row2, 0444);
module_param(is_lit, bool, 0444);

/* Both in tenths. */
enum { DHT_HUMIDITY = 456, DHT_CELSIUS = 213 };

static unsigned long levels = BIT(DHT);
static struct hrtimer dht_timer;
static int dht_irq;

static void take_byte(u8 byte) {
  static u8 address;
  if (test_bit(IS_TEXT, &levels)) {
    if (address % SECOND_ROW < COLUMNS) (address < SECOND_ROW ? row1 : row2)[address % SECOND_ROW] = byte;
    address++;
  } else if (byte & SET_ADDRESS) {
    address = byte & ~SET_ADDRESS;
  } else if (byte == CLEAR) {
    memset(row1, ' ', COLUMNS);
    memset(row2, ' ', COLUMNS);
    address = 0;
  }
}

static void take_nibble(u8 nibble) {
  static bool has_four_bits;
  static int high = -1;
  if (!has_four_bits) {
    has_four_bits = nibble == SET_FOUR_BITS;
  } else if (high < 0) {
    high = nibble;
  } else {
    take_byte(high << 4 | nibble);
    high = -1;
  }
}

static void send_dht_level(bool high, uint micros) {
  assign_bit(DHT, &levels, high);
  generic_handle_irq(dht_irq);
  udelay(micros);
}

/* In one go and once the driver listens, so that no load can garble it. A bit is told by the length of its high. */
static enum hrtimer_restart send_dht_frame(struct hrtimer *timer) {
  const u32 data = DHT_HUMIDITY << 16 | DHT_CELSIUS;
  const u64 frame = (u64)data << 8 | (u8)(data + (data >> 8) + (data >> 16) + (data >> 24));
  if (!irq_has_action(dht_irq)) {
    hrtimer_forward_now(timer, NSEC_PER_MSEC);
    return HRTIMER_RESTART;
  }
  send_dht_level(false, 80);
  send_dht_level(true, 80);
  for (int bit = 39; bit >= 0; bit--) {
    send_dht_level(false, 50);
    send_dht_level(true, frame >> bit & 1 ? 70 : 26);
  }
  send_dht_level(false, 50);
  send_dht_level(true, 0);
  return HRTIMER_NORESTART;
}

static int get(struct gpio_chip *chip, uint line) { return test_bit(line, &levels); }

static void set(struct gpio_chip *chip, uint line, int high) {
  if (line == ENABLE && !high && test_bit(ENABLE, &levels)) take_nibble(levels & 0x0f);
  if (line == BACKLIGHT) is_lit = high;
  assign_bit(line, &levels, high);
}

static int make_output(struct gpio_chip *chip, uint line, int high) {
  set(chip, line, high);
  return 0;
}

/* The end of its driver's call is the sensor's cue. */
static int make_input(struct gpio_chip *chip, uint line) {
  if (line == DHT && !test_and_set_bit(DHT, &levels)) hrtimer_start(&dht_timer, NSEC_PER_MSEC, HRTIMER_MODE_REL_HARD);
  return 0;
}

static int irq_of(struct gpio_chip *chip, uint line) { return line == DHT ? dht_irq : -ENXIO; }

static struct gpio_chip chip = {.label = LABEL, .base = -1, .ngpio = LINES, .get = get, .set = set,
                                .direction_output = make_output, .direction_input = make_input, .to_irq = irq_of};

static struct gpiod_lookup_table display_wires = {
    .dev_id = "hd44780",
    .table = {GPIO_LOOKUP_IDX(LABEL, D4, "data", 0, 0), GPIO_LOOKUP_IDX(LABEL, D5, "data", 1, 0),
              GPIO_LOOKUP_IDX(LABEL, D6, "data", 2, 0), GPIO_LOOKUP_IDX(LABEL, D7, "data", 3, 0),
              GPIO_LOOKUP(LABEL, ENABLE, "enable", 0), GPIO_LOOKUP(LABEL, IS_TEXT, "rs", 0),
              GPIO_LOOKUP(LABEL, BACKLIGHT, "backlight", 0), {}}};
static struct gpiod_lookup_table dht_wire = {.dev_id = "dht11", .table = {GPIO_LOOKUP(LABEL, DHT, NULL, 0), {}}};

static const struct property_entry display_size[] = {
    PROPERTY_ENTRY_U32("display-height-chars", 2), PROPERTY_ENTRY_U32("display-width-chars", COLUMNS), {}};
static const struct platform_device_info display = {
    .name = "hd44780", .id = PLATFORM_DEVID_NONE, .properties = display_size};

int add_wired_chips(void) {
  dht_irq = make_irq();
  hrtimer_init(&dht_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
  dht_timer.function = send_dht_frame;
  gpiod_add_lookup_table(&display_wires);
  gpiod_add_lookup_table(&dht_wire);
  return gpiochip_add_data(&chip, NULL) ?: PTR_ERR_OR_ZERO(platform_device_register_full(&display))
         ?: PTR_ERR_OR_ZERO(platform_device_register_simple("dht11", PLATFORM_DEVID_NONE, NULL, 0));
}
