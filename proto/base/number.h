/* Decimal numbers in unterminated text, whatever the locale. No function skips white space or reads
 * at or past `end`. Each returns the byte after the number, or NULL if none starts there. The
 * common cases are inline, because they are the inner loop of every text format. */
#pragma once

#include "proto/base/bytes.h"

enum {
    VX_SAFE_DIGITS = 19, /* always fit into 64 bits */
    VX_EXACT_POWER = 22, /* the largest power of ten that a double holds exactly */
};

extern const double vx_powers_of_ten[VX_EXACT_POWER + 1];

/* The rare cases of vx_scan_double: any number, a digit at a time. */
const char *vx_scan_any_double(const char *at, const char *end, double *out);

/* The double nearest to digits × 10^exponent; false when that is too close to call. */
bool vx_round_decimal(uint64_t digits, int exponent, double *out);

static inline bool vx_is_digit(char c)
{
    return (unsigned char)(c - '0') < 10;
}

/* Appends a run of digits, which may be empty, to `value`, which may wrap. */
static inline const char *vx_append_digits(const char *at, const char *end, uint64_t *value)
{
    static const uint32_t scales[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    while (end - at >= 8) {
        uint64_t word = vx_load_u64(at) ^ 0x3030303030303030u;
        uint64_t others = ((word + 0x7676767676767676u) | word) & 0x8080808080808080u;
        unsigned length = others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
        if (others)
            word = word << 8 << (56 - 8 * length);
        /* Neighbours are joined into pairs, fours, then all eight. */
        word = (word * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ffu;
        word = (word * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffffu;
        word = word * (1 + (10000ull << 32)) >> 32;
        if (others) {
            *value = *value * scales[length] + word;
            return at + length;
        }
        *value = *value * 100000000 + word;
        at += 8;
    }
    for (; at < end && vx_is_digit(*at); at++)
        *value = *value * 10 + (uint64_t)(*at - '0');
    return at;
}

/* Takes a sign, "1.", ".5", exponents (Fortran's D too), and the spellings of NaN and infinity
 * that C libraries print ("nan", "-nan(ind)", "inf", "1.#QNAN", "1.#INF"). Correctly rounded. */
VX_INLINE const char *vx_scan_double(const char *at, const char *end, double *out)
{
    if (at >= end)
        return NULL;
    bool negative = *at == '-';
    const char *first = at + negative, *next;
    uint64_t digits = 0;
    if (end - first >= 2 && first[1] == '.' && vx_is_digit(*first)) {
        digits = (uint64_t)(*first - '0');
        next = first + 1;
    } else {
        next = vx_append_digits(first, end, &digits);
    }
    size_t length = (size_t)(next - first), decimals = 0;
    if (next < end && *next == '.') {
        const char *fraction = next + 1;
        next = vx_append_digits(fraction, end, &digits);
        decimals = (size_t)(next - fraction);
    }
    if (length + decimals - 1 >= VX_SAFE_DIGITS)
        return vx_scan_any_double(at, end, out);

    int exponent = -(int)decimals;
    if (next < end && ((*next | 0x21) == 'e' || *next == '#')) { /* D, E, d or e */
        if (*next == '#' || end - next < 3 || (next[1] != '-' && next[1] != '+'))
            return vx_scan_any_double(at, end, out);
        const char *written = next + 2, *after = written;
        int power = 0;
        for (; after < end && vx_is_digit(*after) && after - written < 4; after++)
            power = power * 10 + (*after - '0');
        if (after == written || after - written == 4)
            return vx_scan_any_double(at, end, out);
        exponent += (',' - next[1]) * power; /* '+' and '-' lie either side of ',' */
        next = after;
    }

    double value;
    if (digits >> 53 == 0 && exponent <= 0 && exponent >= -VX_EXACT_POWER)
        value = (double)(int64_t)digits / vx_powers_of_ten[-exponent];
    else if (!vx_round_decimal(digits, exponent, &value))
        return vx_scan_any_double(at, end, out);
    /* Signs are as good as random, so a branch would cost more than the rest. */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits |= (uint64_t)negative << 63;
    memcpy(out, &bits, sizeof bits);
    return next;
}

/* Likewise, but takes the decimal comma that programs write in some locales too. */
const char *vx_scan_local_double(const char *at, const char *end, double *out);

/* The value of a run of digits that is too long to trust, up to INT64_MAX. */
uint64_t vx_saturate_digits(const char *at, const char *end);

/* Takes a sign; saturates. */
static inline const char *vx_scan_integer(const char *at, const char *end, int64_t *out)
{
    if (at >= end)
        return NULL;
    bool negative = *at == '-';
    const char *first = negative || *at == '+' ? at + 1 : at;
    uint64_t digits = 0;
    const char *next = vx_append_digits(first, end, &digits);
    if (next == first)
        return NULL;
    if (next - first >= VX_SAFE_DIGITS)
        digits = vx_saturate_digits(first, next);
    *out = negative ? -(int64_t)digits : (int64_t)digits;
    return next;
}

/* Reads text that is nothing but finite numbers with commas or spaces between. Returns how many, or
 * 0 if it is anything else or holds more than `most`. */
size_t vx_scan_list(const char *at, const char *end, double *out, size_t most);

/* The value of a hexadecimal digit, or -1. */
static inline int vx_hex_digit(char c)
{
    unsigned letter = (unsigned)(c | 0x20) - 'a';
    return vx_is_digit(c) ? c - '0' : letter < 6 ? (int)letter + 10 : -1;
}
