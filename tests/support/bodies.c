#include "tests/support/bodies.h"

#include "tests/support/picture.h"

struct vx_bytes vx_test_flat_scene(uint32_t color)
{
    return vx_bytes_of(vx_test_format(
        "{\"width\":8,\"color\":\"#%06x\",\"vertices\":[-1,-1,3,-1,-1,3],"
        "\"layout\":{\"attributes\":[{\"shaderLocation\":0,\"format\":\"float32x2\"}]}}",
        color));
}

void vx_assert_flat(struct vx_response response, uint32_t color)
{
    vx_assert_status(response, 200);
    uint32_t pixel = vx_test_pixel(vx_test_decode_png(vx_test_ctx(), response.body), 4, 4);
    cr_assert_eq(pixel, color << 8 | 0xff, "expected %06xff, got %08x", color, pixel);
}

struct vx_bytes vx_test_padded(struct vx_bytes scene, size_t size)
{
    uint8_t *bytes = vx_alloc(vx_test_ctx(), size, 1);
    memset(bytes, ' ', size);
    return (struct vx_bytes){memcpy(bytes, scene.data, scene.size), size};
}

const char *vx_test_upload(const struct vx_daemon *daemon, struct vx_bytes body, const char *header)
{
    struct vx_response response =
        vx_http(daemon, .target = "/v1/assets", .body = body, .headers = {header});
    vx_assert_status(response, 201);
    const char *path =
        vx_test_format("/v1/assets/%s",
                       cJSON_GetStringValue(cJSON_GetObjectItem(vx_response_json(response), "id")));
    cr_assert_str_eq(vx_response_header(response, "Location"), path);
    return path;
}
