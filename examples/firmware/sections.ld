/* Places one program in the region called CODE. */
ENTRY(reset)

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
    } > CODE

    /* Runs in RAM, but is stored in flash behind the code. */
    .data : ALIGN(4) { *(.data .data.*) } > RAM AT > CODE
    .bss (NOLOAD) : ALIGN(4) { *(.bss .bss.* COMMON) } > RAM

    /DISCARD/ : { *(.comment) }
}

stack_top = ORIGIN(RAM) + LENGTH(RAM);
data_load = LOADADDR(.data);
data_start = ADDR(.data);
data_end = ADDR(.data) + SIZEOF(.data);
bss_start = ADDR(.bss);
bss_end = ADDR(.bss) + SIZEOF(.bss);
