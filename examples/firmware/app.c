/* The application: prints a greeting and ends QEMU. */
#include "board.h"

/* Not const, so it is in .data: it shows only if the image holds it at its load address. */
char greeting[] = "Hello from the application!\r\n";

void reset(void) {
    board_init_memory();
    uart_init();
    uart_print(greeting);
    board_exit(1);
}
