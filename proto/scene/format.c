#include "proto/scene/format.h"

#include "proto/base/bytes.h"

#include <math.h>

size_t vx_type_size(enum vx_type type)
{
    switch (type) {
    case VX_UINT8:
    case VX_SINT8: return 1;
    case VX_FLOAT16:
    case VX_UINT16:
    case VX_SINT16: return 2;
    default: return 4;
    }
}

size_t vx_format_size(struct vx_format format)
{
    return format.type >= VX_UINT_10_10_10_2 ? 4 : vx_type_size(format.type) * format.count;
}

static float half_to_float(uint16_t half)
{
    int exponent = half >> 10 & 31, mantissa = half & 1023;
    float magnitude = exponent == 0    ? ldexpf((float)mantissa, -24)
                      : exponent == 31 ? (mantissa ? NAN : INFINITY)
                                       : ldexpf((float)(mantissa + 1024), exponent - 25);
    return half & 0x8000 ? -magnitude : magnitude;
}

static float integer_value(uint32_t raw, unsigned bits, bool is_signed, bool normalized)
{
    int64_t range = (int64_t)1 << bits, value = raw & (range - 1);
    if (is_signed && value >= range / 2)
        value -= range;
    int64_t largest = (is_signed ? range / 2 : range) - 1;
    return normalized ? fmaxf((float)value / (float)largest, -1) : (float)value;
}

static float read_component(struct vx_format format, const uint8_t *element, unsigned i)
{
    bool normalized = format.normalized;
    switch (format.type) {
    case VX_FLOAT32: return vx_load_f32(element + 4 * i);
    case VX_FLOAT16: return half_to_float(vx_load_u16(element + 2 * i));
    case VX_UINT8:
    case VX_SINT8: return integer_value(element[i], 8, format.type == VX_SINT8, normalized);
    case VX_UINT16:
    case VX_SINT16:
        return integer_value(vx_load_u16(element + 2 * i), 16, format.type == VX_SINT16,
                             normalized);
    case VX_UINT32:
    case VX_SINT32:
        return integer_value(vx_load_u32(element + 4 * i), 32, format.type == VX_SINT32,
                             normalized);
    default:
        return integer_value(vx_load_u32(element) >> 10 * i, i < 3 ? 10 : 2,
                             format.type == VX_SINT_10_10_10_2, normalized);
    }
}

void vx_format_read(struct vx_format format, const uint8_t *element, float out[4])
{
    out[0] = out[1] = out[2] = 0;
    out[3] = 1;
    for (unsigned i = 0; i < format.count; i++)
        out[format.bgra && i % 2 == 0 ? 2 - i : i] = read_component(format, element, i);
}
