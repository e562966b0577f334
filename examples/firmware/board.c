/* The vector table, start-up, USART1 and semihosting, linked into both programs. */
#include "board.h"

#define RCC_APB2ENR REGISTER(0x40021018)
#define GPIOA_CRH REGISTER(0x40010804)
#define USART1_SR REGISTER(0x40013800)
#define USART1_DR REGISTER(0x40013804)
#define USART1_BRR REGISTER(0x40013808)
#define USART1_CR1 REGISTER(0x4001380C)

enum { APB2ENR_IOPAEN = 1 << 2, APB2ENR_USART1EN = 1 << 14 };
enum { SR_TC = 1 << 6, CR1_TE = 1 << 3, CR1_UE = 1 << 13 };
enum { CLOCK_HZ = 8000000, BAUD = 115200 };
enum { SYS_EXIT = 0x18, APPLICATION_EXIT = 0x20026, RUN_TIME_ERROR = 0x20023 };

/* Defined in sections.ld. */
extern uint8_t stack_top[], data_load[], data_start[], data_end[], bss_start[], bss_end[];

static void fault(void) {
    uart_print("fault\r\n");
    board_exit(0);
}

__attribute__((section(".vectors")))
const struct {
    uint8_t *initial_stack;
    void (*reset)(void);
    void (*nmi)(void);
    void (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};

void board_init_memory(void) {
    const uint8_t *from = data_load;
    for (uint8_t *to = data_start; to != data_end; to++) *to = *from++;
    for (uint8_t *to = bss_start; to != bss_end; to++) *to = 0;
}

void uart_init(void) {
    RCC_APB2ENR |= APB2ENR_IOPAEN | APB2ENR_USART1EN;
    GPIOA_CRH = (GPIOA_CRH & ~0xF0u) | 0xB0; /* PA9: alternate function, push-pull */
    USART1_BRR = CLOCK_HZ / BAUD;
    USART1_CR1 = CR1_UE | CR1_TE;
}

static void uart_put(char c) {
    USART1_DR = (uint8_t)c;
    while (!(USART1_SR & SR_TC)) {}
}

void uart_print(const char *text) {
    while (*text) uart_put(*text++);
}

void uart_print_hex(uint32_t value) {
    uart_print("0x");
    for (int shift = 28; shift >= 0; shift -= 4) uart_put("0123456789ABCDEF"[value >> shift & 0xF]);
}

void board_exit(int success) {
    register uint32_t operation __asm__("r0") = SYS_EXIT;
    register uint32_t reason __asm__("r1") = success ? APPLICATION_EXIT : RUN_TIME_ERROR;
    __asm__ volatile("bkpt 0xAB" : "+r"(operation) : "r"(reason) : "memory");
    for (;;) {}
}
