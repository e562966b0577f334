/* The CRC-16/CCITT of 1024 bytes, bit by bit. */
#define data ((unsigned char *)0x4000)
#define result (*(unsigned *)0xc000)

static unsigned crc16(register const unsigned char *bytes, unsigned length)
{
    register unsigned crc = 0xffff;
    register unsigned char bit;
    const unsigned char *end = bytes + length;
    for (; bytes != end; ++bytes) {
        crc ^= (unsigned)*bytes << 8;
        for (bit = 0; bit < 8; ++bit) {
            if (crc & 0x8000)
                crc = (crc << 1) ^ 0x1021;
            else
                crc <<= 1;
        }
    }
    return crc;
}

void main(void)
{
    register unsigned i;
    for (i = 0; i < 1024; ++i)
        data[i] = (unsigned char)i;
    result = crc16(data, 1024);
}
