#include "core/gl/device.h"

#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_DEVICES = 32, MAX_PENDING_ERRORS = 16 };

static const char install_hint[] =
    "on Debian, install libegl1, libgles2, libegl-mesa0 and libgl1-mesa-dri";

static bool lists(const char *extensions, const char *name)
{
    return extensions && strstr(extensions, name);
}

static int list_devices(EGLDeviceEXT devices[MAX_DEVICES])
{
    PFNEGLQUERYDEVICESEXTPROC query =
        (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    EGLint count = 0;
    return query && query(MAX_DEVICES, devices, &count) ? count : 0;
}

int vx_device_count(void)
{
    EGLDeviceEXT devices[MAX_DEVICES];
    return list_devices(devices);
}

static bool is_software(EGLDeviceEXT device)
{
    PFNEGLQUERYDEVICESTRINGEXTPROC query =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
    return query && lists(query(device, EGL_EXTENSIONS), "EGL_MESA_device_software");
}

static EGLContext create_context(EGLDisplay display)
{
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT, EGL_SURFACE_TYPE, 0,
                             EGL_NONE};
    EGLConfig config;
    EGLint configs = 0;
    if (!eglBindAPI(EGL_OPENGL_ES_API) || !eglChooseConfig(display, wanted, &config, 1, &configs) ||
        !configs)
        return EGL_NO_CONTEXT;

    /* Robust access keeps a client's shader inside its arrays; not every driver offers it. */
    const EGLint robust[] = {EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
                             EGL_TRUE,
                             EGL_CONTEXT_MAJOR_VERSION,
                             3,
                             EGL_CONTEXT_MINOR_VERSION,
                             1,
                             EGL_NONE};
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, robust);
    return context ? context : eglCreateContext(display, config, EGL_NO_CONTEXT, robust + 2);
}

static uint32_t integer_limit(GLenum name)
{
    GLint values[2] = {0};
    glGetIntegerv(name, values);
    return (uint32_t)values[0];
}

static EGLint try_display(struct vx_device *device, EGLenum platform, void *native)
{
    *device = (struct vx_device){.display = eglGetPlatformDisplay(platform, native, NULL)};
    if (device->display && eglInitialize(device->display, NULL, NULL))
        device->context = create_context(device->display);
    if (!device->context ||
        !eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, device->context)) {
        EGLint error = eglGetError();
        vx_device_close(device);
        return error == EGL_SUCCESS ? EGL_BAD_DISPLAY : error;
    }
    device->name = (const char *)glGetString(GL_RENDERER);
    device->version = (const char *)glGetString(GL_VERSION);
    device->software = lists(device->name, "llvmpipe") || lists(device->name, "softpipe");
    device->max_target_side =
        VX_MIN(integer_limit(GL_MAX_RENDERBUFFER_SIZE), integer_limit(GL_MAX_VIEWPORT_DIMS));
    device->max_texture_side = integer_limit(GL_MAX_TEXTURE_SIZE);
    return EGL_SUCCESS;
}

static void configure_mesa(unsigned threads, bool software_only)
{
    /* llvmpipe would count the machine's CPUs, not the quota. 0 draws on the calling thread. */
    char count[16];
    snprintf(count, sizeof count, "%u", threads > 1 ? threads : 0);
    setenv("LP_NUM_THREADS", count, 0);
    /* A confined worker cannot open the disk cache, and must not leave programs to others. */
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    /* WebGL starts a shader's variables and outputs at zero. */
    setenv("glsl_zero_init", "true", 1);
    setenv("MESA_DEBUG", "silent", 0); /* or Mesa remarks on that option in the log */
    if (software_only)
        setenv("LIBGL_ALWAYS_SOFTWARE", "true", 1);
}

bool vx_device_open(struct vx_device *device, struct vx_ctx *ctx, const char *choice,
                    unsigned threads)
{
    bool software_only = strcmp(choice, "software") == 0;
    configure_mesa(threads, software_only);
    EGLDeviceEXT devices[MAX_DEVICES];
    int count = list_devices(devices);

    EGLint error = EGL_BAD_DISPLAY;
    if (software_only || strcmp(choice, "auto") == 0) {
        for (int software = software_only; software <= 1; software++)
            for (int i = 0; i < count && error != EGL_SUCCESS; i++)
                if (is_software(devices[i]) == software)
                    error = try_display(device, EGL_PLATFORM_DEVICE_EXT, devices[i]);
        if (error != EGL_SUCCESS)
            error = try_display(device, EGL_PLATFORM_SURFACELESS_MESA, NULL);
    } else {
        char *end;
        long number = strtol(choice, &end, 10);
        if (end == choice || *end || number < 0 || number >= count)
            return vx_fail(ctx, VX_E_INTERNAL,
                           "there is no EGL device %s (%d found); `vertexd doctor` lists them",
                           choice, count);
        error = try_display(device, EGL_PLATFORM_DEVICE_EXT, devices[number]);
    }
    return error == EGL_SUCCESS ||
           vx_fail(ctx, VX_E_INTERNAL, "EGL gives no OpenGL ES 3.1 context (error 0x%x); %s",
                   (unsigned)error, install_hint);
}

void vx_device_close(struct vx_device *device)
{
    if (device->context) {
        eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(device->display, device->context);
    }
    if (device->display)
        eglTerminate(device->display);
    *device = (struct vx_device){0};
}

bool vx_device_check(struct vx_ctx *ctx)
{
    GLenum first = glGetError();
    if (first == GL_NO_ERROR)
        return true;
    for (int i = 0; i < MAX_PENDING_ERRORS && glGetError() != GL_NO_ERROR; i++)
        continue;
    if (first == GL_OUT_OF_MEMORY)
        return vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                       "the device is out of memory; ask for a smaller picture, or raise --%s",
                       vx_limit_flag(VX_LIMIT_MEMORY_MB));
    return vx_fail(ctx, VX_E_INTERNAL, "the driver reported GL error 0x%x", first);
}
