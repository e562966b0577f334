# The source of tiny.elf: .text at 0x08000000, and .data that is stored behind it but runs in RAM.
#
#   as --32 tiny.s -o tiny.o && ld -m elf_i386 -n -T tiny.ld tiny.o -o tiny.elf && rm tiny.o

    .globl start, counter
    .text
    .balign 4
    .byte 1, 2
start:
    .byte 3, 4

    .data
    .balign 2
counter:
    .byte 0xAA, 0xBB, 0xCC, 0xDD

    .bss
    .skip 16
