/* Counts the primes below 8192. */
#define SIZE 8192u
#define flags ((unsigned char *)0x4000)
#define result (*(unsigned *)0xc000)

void main(void)
{
    register unsigned i, k;
    register unsigned count = 0;
    for (i = 0; i < SIZE; ++i)
        flags[i] = 1;
    for (i = 2; i < SIZE; ++i) {
        if (flags[i]) {
            ++count;
            for (k = i + i; k < SIZE; k += i)
                flags[k] = 0;
        }
    }
    result = count;
}
