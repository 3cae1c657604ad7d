#include "core/image/codec/library.h"

bool vx_library_out_of_memory(struct vx_ctx *ctx, const char *library)
{
    return vx_fail(
        ctx, VX_E_LIMIT_EXCEEDED,
        "%s needs more memory than --%s allows; use a smaller picture, or raise the limit", library,
        vx_limit_flag(VX_LIMIT_MEMORY_MB));
}

static void escape(j_common_ptr codec)
{
    longjmp(((struct vx_jpeg_errors *)codec->err)->escape, 1);
}

static void stay_silent(j_common_ptr codec)
{
    (void)codec;
}

struct jpeg_error_mgr *vx_jpeg_errors_start(struct vx_jpeg_errors *errors)
{
    jpeg_std_error(&errors->manager);
    errors->manager.error_exit = escape;
    errors->manager.output_message = stay_silent;
    return &errors->manager;
}
