/* Borrowed byte ranges, and size arithmetic that cannot wrap. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#define VX_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define VX_MIN(a, b) ((a) < (b) ? (a) : (b))
#define VX_MAX(a, b) ((a) > (b) ? (a) : (b))
#define VX_MIB ((uint64_t)1 << 20)
#define VX_INLINE __attribute__((always_inline)) static inline

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "wire data is read in place");

/* Not owned, not aligned, and not terminated. */
struct vx_bytes {
    const uint8_t *data;
    size_t size;
};

static inline struct vx_bytes vx_bytes_of(const char *text)
{
    return (struct vx_bytes){(const uint8_t *)text, strlen(text)};
}

static inline bool vx_bytes_start_with(struct vx_bytes bytes, const char *prefix)
{
    size_t length = strlen(prefix);
    return bytes.size >= length && memcmp(bytes.data, prefix, length) == 0;
}

/* Likewise in any letter case. */
static inline bool vx_bytes_start_like(struct vx_bytes bytes, const char *prefix)
{
    size_t length = strlen(prefix);
    return bytes.size >= length && strncasecmp((const char *)bytes.data, prefix, length) == 0;
}

static inline bool vx_bytes_hold(struct vx_bytes bytes, const char *part)
{
    return bytes.size && memmem(bytes.data, bytes.size, part, strlen(part));
}

/* There must be `count` bytes. */
static inline struct vx_bytes vx_bytes_after(struct vx_bytes bytes, size_t count)
{
    return (struct vx_bytes){bytes.data + count, bytes.size - count};
}

/* Without the spaces and control characters at the start. */
static inline struct vx_bytes vx_bytes_after_space(struct vx_bytes bytes)
{
    while (bytes.size && bytes.data[0] <= ' ')
        bytes = vx_bytes_after(bytes, 1);
    return bytes;
}

/* Both saturate, so an overflow fails whichever limit the result is held against. */
static inline uint64_t vx_add(uint64_t a, uint64_t b)
{
    uint64_t sum;
    return __builtin_add_overflow(a, b, &sum) ? UINT64_MAX : sum;
}

static inline uint64_t vx_mul(uint64_t a, uint64_t b)
{
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

/* Bytes from the start of a buffer to the end of the last of `count` strided elements. */
static inline uint64_t vx_span_end(uint64_t offset, uint64_t stride, uint64_t count,
                                   uint64_t element)
{
    return count ? vx_add(vx_add(offset, vx_mul(count - 1, stride)), element) : offset;
}

static inline uint16_t vx_load_u16(const void *at)
{
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline uint32_t vx_load_u32(const void *at)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline uint64_t vx_load_u64(const void *at)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return value;
}

static inline float vx_load_f32(const void *at)
{
    float value;
    memcpy(&value, at, sizeof value);
    return value;
}
