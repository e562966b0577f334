#!/bin/sh
# Rebuilds boot.elf and app.elf. Needs Debian's gcc-arm-none-eabi; version 12.2.rel1 gives the
# committed files byte for byte.
set -eu
cd "$(dirname "$0")"

for program in boot app; do
    # --nmagic keeps page alignment, and so kilobytes of zeros, out of the file.
    arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -std=c11 -Os -Wall -Wextra -Werror \
        -ffreestanding -nostdlib -ffunction-sections -fdata-sections \
        -Wl,--gc-sections,--nmagic,--build-id=none,--fatal-warnings \
        -T "$program.ld" "$program.c" board.c -o "$program.elf"
    arm-none-eabi-strip --strip-debug "$program.elf"
    chmod a-x "$program.elf"
done
