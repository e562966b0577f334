/* The STM32F100RB's 128 KiB of flash, split as in firmware.brink, and its RAM. */
MEMORY {
    BOOT   (rx) : ORIGIN = 0x08000000, LENGTH = 3K
    HEADER (r)  : ORIGIN = 0x08000C00, LENGTH = 1K
    APP    (rx) : ORIGIN = 0x08001000, LENGTH = 124K
    RAM    (rw) : ORIGIN = 0x20000000, LENGTH = 8K
}
