/* Starts the C of uart.ebf on the board of ../firmware. */
#include "board.h"

int main(void);

void reset(void) {
    board_init_memory();
    board_exit(main() == 0);
}
