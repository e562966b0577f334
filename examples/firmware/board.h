/* What both programs need of the STM32F100 on the STM32VLDISCOVERY board. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))

/* Sets up .data and .bss. Call it before touching any variable. */
void board_init_memory(void);
void uart_init(void);
void uart_print(const char *text);
void uart_print_hex(uint32_t value);
/* Ends QEMU with status 0 or 1. On a real board this needs a debugger. */
_Noreturn void board_exit(int success);

/* Each program's entry point. */
_Noreturn void reset(void);

#endif
