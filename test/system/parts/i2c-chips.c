/* I2C bus 1. Unlike on i2c-stub, a chip's pins follow its registers, and the bus can be slow, noisy or dead. */
#include <linux/delay.h>
#include <linux/i2c.h>

#include "parts.h"

enum { MCP23017 = 0x20, PCF8574, PCA9554, BH1750, MCP4725 = 0x60, BME280 = 0x76, BMP180 };
enum { MCP_DIRECTION = 0x00, MCP_PINS = 0x12, MCP_LATCH = 0x14 };
enum { PCA_PINS, PCA_LATCH, PCA_DIRECTION = 3 };
enum { BMP_CONTROL = 0xf4, BMP_IS_CONVERTING = 0x20 };

static bool is_dead;
static uint delay_ms;
/* So many reads give zeros, without an error. */
static uint garbled_reads;
static uint transfers;
module_param(is_dead, bool, 0644);
module_param(delay_ms, uint, 0644);
module_param(garbled_reads, uint, 0644);
module_param(transfers, uint, 0644);

/* What the outside world puts on an expander's inputs, and then the levels of all its pins. */
static uint mcp_outside = 0xffff, mcp_pins, pca_outside = 0xff, pca_pins;
module_param(mcp_outside, uint, 0644);
module_param(mcp_pins, uint, 0444);
module_param(pca_outside, uint, 0644);
module_param(pca_pins, uint, 0444);

/* The key that is down, row by row, on a keypad with its rows on P0 to P3 of the PCF8574 and its columns on the rest. */
static int key = -1;
static uint light_counts, dac_counts;
module_param(key, int, 0644);
module_param(light_counts, uint, 0644);
module_param(dac_counts, uint, 0444);

static u8 registers[128][256], pointers[128], pcf_latch = 0xff;

static uint levels(uint direction, uint latch, uint outside) { return (outside & direction) | (latch & ~direction); }

static void update_pins(void) {
  u8 *mcp = registers[MCP23017], *pca = registers[PCA9554];
  for (int port = 0; port < 2; port++)
    mcp[MCP_PINS + port] = levels(mcp[MCP_DIRECTION + port], mcp[MCP_LATCH + port], mcp_outside >> 8 * port);
  mcp_pins = mcp[MCP_PINS] | mcp[MCP_PINS + 1] << 8;
  pca_pins = pca[PCA_PINS] = levels(pca[PCA_DIRECTION], pca[PCA_LATCH], pca_outside);
}

static u8 read_keypad(void) {
  const u8 joined = key < 0 ? 0 : BIT(key / 4) | BIT(4 + key % 4);
  return (pcf_latch & joined) == joined ? pcf_latch : pcf_latch & ~joined;
}

static void read_message(struct i2c_msg *message) {
  const u16 chip = message->addr;
  update_pins();
  for (int index = 0; index < message->len; index++) {
    if (garbled_reads > 0 || chip == MCP4725) message->buf[index] = 0;
    else if (chip == PCF8574) message->buf[index] = read_keypad();
    else if (chip == BH1750) message->buf[index] = light_counts >> (index == 0 ? 8 : 0);
    else message->buf[index] = registers[chip][pointers[chip]++];
  }
  if (garbled_reads > 0) garbled_reads--;
}

static void write_message(const struct i2c_msg *message) {
  const u16 chip = message->addr;
  if (message->len == 0) return;
  if (chip == PCF8574) pcf_latch = message->buf[0];
  if (chip == MCP4725 && message->len == 2) dac_counts = (message->buf[0] & 0x0f) << 8 | message->buf[1];
  pointers[chip] = message->buf[0];
  for (int index = 1; index < message->len; index++) registers[chip][pointers[chip]++] = message->buf[index];
  registers[BMP180][BMP_CONTROL] &= ~BMP_IS_CONVERTING;
  update_pins();
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count) {
  transfers++;
  if (delay_ms > 0) msleep(delay_ms);
  if (is_dead) return -EREMOTEIO;
  for (int index = 0; index < count; index++) {
    if (messages[index].flags & I2C_M_RD) read_message(&messages[index]);
    else write_message(&messages[index]);
  }
  return count;
}

static u32 functionality(struct i2c_adapter *adapter) { return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL; }

static const struct i2c_algorithm algorithm = {.master_xfer = transfer, .functionality = functionality};
static struct i2c_adapter bus = {.owner = THIS_MODULE, .algo = &algorithm, .name = "parts", .nr = 1};

int add_i2c_chips(void) {
  registers[MCP23017][MCP_DIRECTION] = registers[MCP23017][MCP_DIRECTION + 1] = 0xff;
  registers[PCA9554][PCA_DIRECTION] = registers[PCA9554][PCA_LATCH] = 0xff;
  update_pins();
  return i2c_add_numbered_adapter(&bus);
}
