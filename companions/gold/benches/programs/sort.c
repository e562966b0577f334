/* Sorts 200 random words by insertion, and hashes them. */
#define COUNT 200
#define numbers ((unsigned *)0x4000)
#define result (*(unsigned *)0xc000)

static void sort(register unsigned *a, unsigned char length)
{
    register unsigned key;
    register unsigned char i, j;
    for (i = 1; i < length; ++i) {
        key = a[i];
        for (j = i; j > 0 && a[j - 1] > key; --j)
            a[j] = a[j - 1];
        a[j] = key;
    }
}

void main(void)
{
    register unsigned seed = 1, hash = 0;
    register unsigned char i;
    for (i = 0; i < COUNT; ++i) {
        seed = seed * 25173u + 13849u;
        numbers[i] = seed;
    }
    sort(numbers, COUNT);
    for (i = 0; i < COUNT; ++i)
        hash = hash * 3 + numbers[i];
    result = hash;
}
