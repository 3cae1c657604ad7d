#include "proto/base/base64.h"

enum { NOT_A_DIGIT = 1 << 24 };

/* For each place in a group of four, a character's share of the group's three bytes. */
static uint32_t shares[4][256];

__attribute__((constructor)) static void tabulate_shares(void)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int place = 0; place < 4; place++) {
        for (int c = 0; c < 256; c++)
            shares[place][c] = NOT_A_DIGIT;
        for (uint32_t value = 0; value < 64; value++)
            shares[place][(uint8_t)digits[value]] = __builtin_bswap32(value << (26 - 6 * place));
        shares[place]['-'] = shares[place]['+'];
        shares[place]['_'] = shares[place]['/'];
    }
}

/* Decodes whole groups for as long as nothing else comes between. Writes one byte too many. */
static const uint8_t *decode_groups(const uint8_t *at, const uint8_t *end, uint8_t **out)
{
    uint8_t *next = *out;
    for (; end - at >= 4; at += 4, next += 3) {
        uint32_t group = shares[0][at[0]] | shares[1][at[1]] | shares[2][at[2]] | shares[3][at[3]];
        if (group & NOT_A_DIGIT)
            break;
        memcpy(next, &group, sizeof group);
    }
    *out = next;
    return at;
}

bool vx_base64_decode(struct vx_ctx *ctx, struct vx_bytes text, enum vx_code code,
                      const char *pointer, struct vx_bytes *out)
{
    uint8_t *bytes = vx_alloc(ctx, text.size / 4 * 3 + 4, 1), *next = bytes;
    if (!bytes)
        return false;
    uint32_t group = 0;
    unsigned place = 0;
    for (size_t i = 0; i <= text.size; i++) {
        if (place == 0 && i < text.size)
            i = (size_t)(decode_groups(text.data + i, text.data + text.size, &next) - text.data);
        uint8_t c = i < text.size ? text.data[i] : '=';
        if (c == ' ' || (c >= '\t' && c <= '\r'))
            continue;
        if (c == '=' && place == 1)
            return vx_fail_at(ctx, code, pointer,
                              "the base64 text stops in the middle of a byte at character %zu; "
                              "it was cut off, so encode the data again",
                              i);
        if (c != '=' && shares[place][c] == NOT_A_DIGIT)
            return vx_fail_at(ctx, code, pointer,
                              "character %zu of the base64 text is '%c' (0x%02x); base64 has only "
                              "A-Z, a-z, 0-9, + and /",
                              i + 1, c > ' ' && c < 0x7f ? c : '?', c);
        if (c != '=')
            group |= shares[place++][c];
        if (place == 4 || (c == '=' && place)) {
            memcpy(next, &group, place - 1);
            next += place - 1;
            group = place = 0;
        }
    }
    *out = (struct vx_bytes){bytes, (size_t)(next - bytes)};
    return true;
}
