#include "proto/wire/wire.h"

enum { HEADER_SIZE = 8, PAYLOAD_ALIGNMENT = 16 };

bool vx_is_vxb(struct vx_bytes bytes)
{
    return vx_bytes_start_with(bytes, "VXB1");
}

bool vx_split_vxb(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_bytes *json,
                  struct vx_form_parts *parts)
{
    if (!vx_is_vxb(bytes) || bytes.size < HEADER_SIZE)
        return vx_fail(ctx, VX_E_BAD_SYNTAX,
                       "the binary scene has no whole header; start it with VXB1 and the JSON's "
                       "length as a little-endian uint32, and send it with --data-binary");
    size_t length = vx_load_u32(bytes.data + 4);
    if (length > bytes.size - HEADER_SIZE)
        return vx_fail(ctx, VX_E_BAD_SYNTAX,
                       "the VXB1 header promises %zu bytes of JSON, but only %zu follow; write the "
                       "length as a little-endian uint32, and send the body with --data-binary",
                       length, bytes.size - HEADER_SIZE);
    *json = (struct vx_bytes){bytes.data + HEADER_SIZE, length};
    size_t start = HEADER_SIZE + length;
    for (; start % PAYLOAD_ALIGNMENT && start < bytes.size; start++)
        if (bytes.data[start] != 0 && bytes.data[start] != ' ')
            return vx_fail(ctx, VX_E_BAD_SYNTAX,
                           "byte %zu of the VXB1 body should be padding; give the JSON's length in "
                           "bytes, and follow it with zeros up to a multiple of 16 from the start",
                           start);
    struct vx_form_part payload = {"payload", NULL, {bytes.data + start, bytes.size - start}};
    return vx_list_push(ctx, parts, payload);
}
