/* Bodies for tests of the daemon itself, whose pictures need no renderer to predict. */
#pragma once

#include "tests/support/daemon.h"

/* A scene that fills its 8 by 8 picture with this opaque 0xRRGGBB. */
struct vx_bytes vx_test_flat_scene(uint32_t color);

/* The response is that picture. */
void vx_assert_flat(struct vx_response response, uint32_t color);

/* The scene, with spaces after it up to `size` bytes. */
struct vx_bytes vx_test_padded(struct vx_bytes scene, size_t size);

/* Uploads it, and returns "/v1/assets/ID". `header` may be NULL. */
const char *vx_test_upload(const struct vx_daemon *daemon, struct vx_bytes body,
                           const char *header);
