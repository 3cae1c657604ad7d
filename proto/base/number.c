#include "proto/base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

const double vx_powers_of_ten[VX_EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                     1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                     1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

enum {
    WIDEST_POWER = 280,    /* up to here, any 64-bit multiple is a normal double */
    DECIDING_DIGITS = 780, /* a tie between two doubles has fewer significant digits */
};

/* 10^n is mantissa × 2^exponent, rounded down, with the mantissa's top bit set. */
static struct power {
    uint64_t mantissa;
    int exponent;
} powers[2 * WIDEST_POWER + 1];

__attribute__((constructor)) static void tabulate_powers(void)
{
    for (int step = -1; step <= 1; step += 2) {
        /* 124 bits, which leaves room to multiply by ten. */
        unsigned __int128 value = (unsigned __int128)1 << 123;
        int exponent = -123;
        for (int n = 0; abs(n) <= WIDEST_POWER; n += step) {
            powers[WIDEST_POWER + n] = (struct power){(uint64_t)(value >> 60), exponent + 60};
            value = step > 0 ? value * 10 : (value << 4) / 10;
            exponent -= step > 0 ? 0 : 4;
            for (; value >> 124; exponent++)
                value >>= 1;
        }
    }
}

/* The first step of Eisel and Lemire's method: the top half of one wide product is less than three
 * units short of the truth, which settles the rounding unless it lies just under a tie. */
bool vx_round_decimal(uint64_t digits, int exponent, double *out)
{
    if (digits == 0) {
        *out = 0;
        return true;
    }
    if (exponent < -WIDEST_POWER || exponent > WIDEST_POWER)
        return false;
    struct power power = powers[WIDEST_POWER + exponent];
    int zeros = __builtin_clzll(digits);
    uint64_t product = (uint64_t)((unsigned __int128)(digits << zeros) * power.mantissa >> 64);
    int dropped = 10 + (int)(product >> 63);
    uint64_t half = (uint64_t)1 << (dropped - 1), rest = product & (2 * half - 1);
    if (half - rest <= 3)
        return false;
    /* The mantissa's top bit, and any carry out of it, add to the exponent field. */
    int field = power.exponent - zeros + 64 + dropped + 52 + 1022;
    uint64_t bits = ((uint64_t)field << 52) + (product >> dropped) + (rest > half);
    memcpy(out, &bits, sizeof bits);
    return true;
}

uint64_t vx_saturate_digits(const char *at, const char *end)
{
    uint64_t value = 0;
    for (; at < end; at++)
        value = vx_add(vx_mul(value, 10), (uint64_t)(*at - '0'));
    return VX_MIN(value, (uint64_t)INT64_MAX);
}

static bool is_letter(char c)
{
    return (unsigned)(c | 0x20) - 'a' < 26;
}

static bool skip_word(const char **at, const char *end, const char *word)
{
    size_t length = strlen(word);
    if ((size_t)(end - *at) < length || strncasecmp(*at, word, length) != 0)
        return false;
    *at += length;
    return true;
}

static const char *scan_named_value(const char *at, const char *end, double *out)
{
    bool infinite = skip_word(&at, end, "infinity") || skip_word(&at, end, "inf");
    if (!infinite && !skip_word(&at, end, "nan"))
        return NULL;
    if (at < end && is_letter(*at))
        return NULL;
    if (!infinite && at < end && *at == '(') {
        const char *close = at + 1;
        while (close < end && (is_letter(*close) || vx_is_digit(*close)))
            close++;
        if (close < end && *close == ')')
            at = close + 1;
    }
    *out = infinite ? INFINITY : NAN;
    return at;
}

/* Leaves `at` where it is unless a whole exponent starts there. */
static int64_t scan_exponent(const char **at, const char *end)
{
    int64_t exponent;
    const char *next =
        *at < end && (**at | 0x21) == 'e' ? vx_scan_integer(*at + 1, end, &exponent) : NULL;
    if (!next)
        return 0;
    *at = next;
    return VX_MAX(VX_MIN(exponent, INT64_MAX / 2), INT64_MIN / 2);
}

/* Microsoft's old spellings, from the '#', padded like any number: "1.#INF00e+000". */
static const char *scan_hashed_value(const char *at, const char *end, double *out)
{
    bool infinite = skip_word(&at, end, "#inf");
    if (!infinite && !skip_word(&at, end, "#ind") && !skip_word(&at, end, "#qnan") &&
        !skip_word(&at, end, "#snan"))
        return NULL;
    while (at < end && vx_is_digit(*at))
        at++;
    scan_exponent(&at, end);
    *out = infinite ? INFINITY : NAN;
    return at;
}

/* The significant digits, as an integer times a power of ten. */
struct decimal {
    char digits[DECIDING_DIGITS + 32];
    size_t length;
    int64_t exponent;
    bool seen; /* a digit, significant or not */
};

static const char *collect_digits(struct decimal *decimal, const char *at, const char *end,
                                  bool fraction)
{
    for (; at < end && vx_is_digit(*at); at++) {
        decimal->seen = true;
        decimal->exponent -= fraction;
        if (decimal->length == DECIDING_DIGITS) {
            decimal->exponent++;
            if (*at != '0') /* it only matters that the rest is not zero */
                decimal->digits[DECIDING_DIGITS - 1] = '1';
        } else if (decimal->length || *at != '0') {
            decimal->digits[decimal->length++] = *at;
        }
    }
    return at;
}

static double nearest_double(struct decimal *decimal)
{
    size_t kept = VX_MIN(decimal->length, (size_t)VX_SAFE_DIGITS);
    int exponent = (int)VX_MAX(VX_MIN(decimal->exponent, 99999), -99999);
    int scale = exponent + (int)(decimal->length - kept);
    uint64_t digits = 0;
    vx_append_digits(decimal->digits, decimal->digits + kept, &digits);
    double low, high;
    if (vx_round_decimal(digits, scale, &low) &&
        vx_round_decimal(digits + (kept < decimal->length), scale, &high) && low == high)
        return low;
    /* Without a decimal point, the locale has no say. */
    snprintf(decimal->digits + decimal->length, sizeof decimal->digits - decimal->length, "e%d",
             exponent);
    return strtod(decimal->digits, NULL);
}

static const char *scan_magnitude(const char *at, const char *end, double *out)
{
    struct decimal decimal;
    decimal.length = 0;
    decimal.exponent = 0;
    decimal.seen = false;
    const char *next = collect_digits(&decimal, at, end, false);
    if (next < end && *next == '.') {
        const char *hashed = decimal.seen ? scan_hashed_value(next + 1, end, out) : NULL;
        if (hashed)
            return hashed;
        next = collect_digits(&decimal, next + 1, end, true);
    }
    if (!decimal.seen)
        return scan_named_value(at, end, out);
    decimal.exponent += scan_exponent(&next, end);
    *out = nearest_double(&decimal);
    return next;
}

const char *vx_scan_any_double(const char *at, const char *end, double *out)
{
    if (at >= end)
        return NULL;
    const char *next = scan_magnitude(*at == '-' || *at == '+' ? at + 1 : at, end, out);
    if (next && *at == '-')
        *out = -*out;
    return next;
}

const char *vx_scan_local_double(const char *at, const char *end, double *out)
{
    char plain[400]; /* holds the largest double, written out */
    size_t length = VX_MIN((size_t)(end - at), sizeof plain);
    for (size_t i = 0; i < length; i++)
        plain[i] = at[i] == ',' ? '.' : at[i];
    const char *after = vx_scan_double(plain, plain + length, out);
    return after ? at + (after - plain) : NULL;
}

static const char *skip_spaces(const char *at, const char *end)
{
    while (at < end && *at == ' ')
        at++;
    return at;
}

size_t vx_scan_list(const char *at, const char *end, double *out, size_t most)
{
    for (size_t count = 0; count < most;) {
        const char *next = vx_scan_any_double(skip_spaces(at, end), end, &out[count]);
        if (!next || !isfinite(out[count++]))
            return 0;
        at = skip_spaces(next, end);
        if (at == end)
            return count;
        at += *at == ',';
        if (at == next)
            return 0;
    }
    return 0;
}
