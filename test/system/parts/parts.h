/* A kernel module with the far ends of common chips, so that their real drivers have something to talk to.
 * The tests see and move the chips' pins through its parameters. It is never unloaded. */
#include <linux/irq.h>
#include <linux/module.h>

/* One that only software raises. */
int make_irq(void);

int add_board_chip(void);
int add_i2c_chips(void);
int add_spi_chips(void);
int add_wired_chips(void);
