; Stands in for cc65's start-up code: it tells the test where `main` and the stack pointer are.
        .export   __STARTUP__ : absolute = 1
        .import   _main
        .importzp sp

        .segment "STARTUP"
        .word _main, sp
