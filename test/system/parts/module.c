#include "parts.h"

static int __init add_chips(void) { return add_i2c_chips() ?: add_spi_chips() ?: add_wired_chips(); }

module_init(add_chips);
MODULE_DESCRIPTION("Chips for homewire's tests");
MODULE_LICENSE("Dual MIT/GPL");
