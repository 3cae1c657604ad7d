#include "proto/model/assimp/output.h"

#include <math.h>
#include <stdio.h>

void vx_output_bytes(struct vx_output *output, struct vx_bytes bytes)
{
    output->failed = output->failed || !vx_list_reserve(output->ctx, &output->text, bytes.size);
    if (output->failed || !bytes.size)
        return;
    memcpy(output->text.items + output->text.count, bytes.data, bytes.size);
    output->text.count += bytes.size;
}

void vx_output_text(struct vx_output *output, const char *text)
{
    vx_output_bytes(output, vx_bytes_of(text));
}

void vx_output_count(struct vx_output *output, uint64_t count)
{
    uint8_t digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (uint8_t)('0' + count % 10);
        count /= 10;
    } while (count);
    vx_output_bytes(output, (struct vx_bytes){digits + first, sizeof digits - first});
}

void vx_output_real(struct vx_output *output, double real)
{
    char digits[24] = "nan";
    if (isfinite(real))
        snprintf(digits, sizeof digits, "%.9g", real);
    vx_output_text(output, digits);
}

bool vx_output_finish(const struct vx_output *output, struct vx_bytes *text)
{
    *text = (struct vx_bytes){output->text.items, output->text.count};
    return !output->failed;
}
