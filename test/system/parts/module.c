#include "parts.h"

int make_irq(void) {
  const int irq = irq_alloc_desc_from(NR_IRQS_LEGACY, NUMA_NO_NODE);
  irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_simple_irq);
  irq_clear_status_flags(irq, IRQ_NOREQUEST);
  return irq;
}

static int __init add_chips(void) {
  return add_i2c_chips() ?: add_spi_chips() ?: add_wired_chips() ?: add_board_chip();
}

module_init(add_chips);
MODULE_DESCRIPTION("Chips for homewire's tests");
MODULE_LICENSE("Dual MIT/GPL");
