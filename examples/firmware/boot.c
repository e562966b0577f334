/* The bootloader: checks the header and the application's CRC, then starts the application. */
#include "board.h"

#define SCB_VTOR REGISTER(0xE000ED08)

enum { MAGIC = 0x4B4E5242 }; /* "BRNK" */

/* firmware.brink writes this. */
struct header {
    uint32_t magic;
    uint32_t version;
    uint32_t length;
    uint32_t entry_offset; /* From the application's start. Odd, as for any Thumb code. */
    uint32_t crc;          /* CRC-32/ISO-HDLC of the application's `length` bytes. */
};

/* Defined in boot.ld. */
extern const struct header header;
extern const uint32_t app_slot[], app_slot_end[];

static uint32_t crc32(const uint8_t *bytes, uint32_t length) {
    uint32_t crc = 0xFFFFFFFF;
    while (length--) {
        crc ^= *bytes++;
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

static void require(int holds, const char *field, uint32_t found) {
    if (holds) return;
    uart_print("boot: refusing the application: bad ");
    uart_print(field);
    uart_print(" ");
    uart_print_hex(found);
    uart_print("\r\n");
    board_exit(0);
}

void reset(void) {
    board_init_memory();
    uart_init();

    uint32_t app = (uint32_t)app_slot;
    require(header.magic == MAGIC, "magic", header.magic);
    require(header.length <= (uint32_t)app_slot_end - app, "length", header.length);
    require(header.entry_offset < header.length && header.entry_offset & 1, "entry offset",
            header.entry_offset);
    uint32_t crc = crc32((const uint8_t *)app_slot, header.length);
    require(crc == header.crc, "CRC", crc);

    uart_print("boot: starting version ");
    uart_print_hex(header.version);
    uart_print("\r\n");

    /* The application starts with its vector table, whose first word is its stack pointer. */
    SCB_VTOR = app;
    __asm__ volatile("dsb; isb; msr msp, %0; bx %1"
                     :
                     : "r"(app_slot[0]), "r"(app + header.entry_offset)
                     : "memory");
    __builtin_unreachable();
}
