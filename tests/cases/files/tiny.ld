ENTRY(start)
SECTIONS {
    .text 0x08000000 : { *(.text) }
    .data 0x20000000 : AT(0x08000004) { *(.data) }
    .bss : { *(.bss) }
}
