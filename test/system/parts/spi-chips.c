/* SPI bus 0, with an MCP3008 and a 74HC595. */
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "parts.h"

enum { MCP3008, SHIFT_REGISTER };

/* On channel 2 of the converter. Its other channels are at 0 V. */
static uint adc_counts;
static uint shifted;
module_param(adc_counts, uint, 0644);
module_param(shifted, uint, 0444);

static int transfer(struct spi_controller *controller, struct spi_device *device, struct spi_transfer *piece) {
  static uint channel;
  const u8 *sent = piece->tx_buf;
  u8 *received = piece->rx_buf;
  if (spi_get_chipselect(device, 0) == SHIFT_REGISTER) {
    shifted = sent[0];
  } else if (sent) {
    channel = sent[0] >> 2 & 7;
  } else {
    const uint counts = channel == 2 ? adc_counts : 0;
    received[0] = counts >> 2;
    received[1] = counts << 6;
  }
  return 0;
}

static const struct property_entry one_register[] = {PROPERTY_ENTRY_U32("registers-number", 1), {}};
static const struct software_node shift_register = {.properties = one_register};
static struct spi_board_info chips[] = {
    {.modalias = "mcp3008", .chip_select = MCP3008, .max_speed_hz = 1000000},
    {.modalias = "74hc595", .chip_select = SHIFT_REGISTER, .max_speed_hz = 1000000, .swnode = &shift_register},
};

int add_spi_chips(void) {
  struct platform_device *parent = platform_device_register_simple("parts-spi", PLATFORM_DEVID_NONE, NULL, 0);
  struct spi_controller *bus = IS_ERR(parent) ? NULL : spi_alloc_host(&parent->dev, 0);
  if (!bus) return -ENOMEM;
  bus->bus_num = 0;
  bus->num_chipselect = ARRAY_SIZE(chips);
  bus->transfer_one = transfer;
  if (spi_register_controller(bus)) return -ENODEV;
  return spi_new_device(bus, &chips[MCP3008]) && spi_new_device(bus, &chips[SHIFT_REGISTER]) ? 0 : -ENODEV;
}
