/* An OpenGL ES 3.1 context with no display, current on the thread that opened it. */
#pragma once

#include "proto/base/context.h"

#include <EGL/egl.h>
#include <GLES3/gl31.h>

struct vx_device {
    EGLDisplay display;
    EGLContext context;
    const char *name, *version; /* the driver's strings */
    bool software;
    uint32_t max_target_side, max_texture_side;
};

/* `choice` is "auto", "software" or the number of an EGL device. */
bool vx_device_open(struct vx_device *device, struct vx_ctx *ctx, const char *choice,
                    unsigned threads);
void vx_device_close(struct vx_device *device);

int vx_device_count(void);

/* Fails the job if GL has recorded an error, and clears them all. */
bool vx_device_check(struct vx_ctx *ctx);

static inline void vx_gl_set(GLenum capability, bool enabled)
{
    (enabled ? glEnable : glDisable)(capability);
}
