/* A GPIO chip of another board: a keypad of two rows and two columns, and a button whose line has no interrupt. */
#include <linux/gpio/driver.h>

#include "parts.h"

enum { ROW, COLUMN = 2, BUTTON = 4, LINES };

static int board_key = -1, column_irqs[2];
static bool is_button_down;
static uint row_changes;
static unsigned long low_rows, low_columns;
module_param(is_button_down, bool, 0644);
module_param(row_changes, uint, 0644);

static void follow_rows(void) {
  const unsigned long before = low_columns;
  low_columns = board_key >= 0 && test_bit(board_key / 2, &low_rows) ? BIT(board_key % 2) : 0;
  for (int column = 0; column < 2; column++)
    if ((before ^ low_columns) & BIT(column)) generic_handle_irq_safe(column_irqs[column]);
}

static int set_key(const char *text, const struct kernel_param *parameter) {
  const int error = param_set_int(text, parameter);
  follow_rows();
  return error;
}

module_param_call(board_key, set_key, param_get_int, &board_key, 0644);

static int get(struct gpio_chip *chip, uint line) {
  if (line == BUTTON) return !is_button_down;
  return line < COLUMN ? !test_bit(line, &low_rows) : !test_bit(line - COLUMN, &low_columns);
}

static void pull_row(uint line, bool is_low) {
  if (line >= COLUMN) return;
  assign_bit(line, &low_rows, is_low);
  row_changes++;
  follow_rows();
}

/* Two keys in a column would short a row that is driven high. */
static int make_output(struct gpio_chip *chip, uint line, int high) {
  pull_row(line, true);
  return high ? -EINVAL : 0;
}

static int make_input(struct gpio_chip *chip, uint line) {
  pull_row(line, false);
  return 0;
}

static void set(struct gpio_chip *chip, uint line, int high) { make_output(chip, line, high); }

static int irq_of(struct gpio_chip *chip, uint line) {
  return line >= COLUMN && line < BUTTON ? column_irqs[line - COLUMN] : -ENXIO;
}

static struct gpio_chip chip = {.label = "soc", .base = -1, .ngpio = LINES, .get = get, .set = set,
                                .direction_output = make_output, .direction_input = make_input, .to_irq = irq_of};

int add_board_chip(void) {
  for (int column = 0; column < 2; column++) column_irqs[column] = make_irq();
  return gpiochip_add_data(&chip, NULL);
}
