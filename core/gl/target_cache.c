#include "core/gl/target_cache.h"

enum { SAMPLES = 4 };
enum { DRAWN_FRAME, RESOLVED_FRAME, COLOR, DEPTH, RESOLVED_COLOR };

static void destroy(const struct vx_shelved *item)
{
    glDeleteFramebuffers(2, &item->names[DRAWN_FRAME]);
    glDeleteRenderbuffers(3, &item->names[COLOR]);
}

void vx_target_cache_init(struct vx_target_cache *cache)
{
    cache->shelf = (struct vx_shelf){.budget = 96 * VX_MIB, .destroy = destroy};
}

static void attach(const struct vx_target *target, GLuint *name, GLsizei samples, GLenum format,
                   GLenum attachment)
{
    glGenRenderbuffers(1, name);
    glBindRenderbuffer(GL_RENDERBUFFER, *name);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, target->width,
                                     target->height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, *name);
    glBindRenderbuffer(GL_RENDERBUFFER, 0);
}

static bool is_complete(void)
{
    return glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
}

static bool build(struct vx_target *target)
{
    GLuint *names = target->item.names;
    GLsizei samples = target->multisampled ? SAMPLES : 0;
    if (target->multisampled) {
        glGenFramebuffers(1, &names[RESOLVED_FRAME]);
        glBindFramebuffer(GL_FRAMEBUFFER, names[RESOLVED_FRAME]);
        attach(target, &names[RESOLVED_COLOR], 0, GL_RGBA8, GL_COLOR_ATTACHMENT0);
        if (!is_complete())
            return false;
    }
    glGenFramebuffers(1, &names[DRAWN_FRAME]);
    glBindFramebuffer(GL_FRAMEBUFFER, names[DRAWN_FRAME]);
    attach(target, &names[COLOR], samples, GL_RGBA8, GL_COLOR_ATTACHMENT0);
    attach(target, &names[DEPTH], samples, GL_DEPTH_COMPONENT24, GL_DEPTH_ATTACHMENT);
    return is_complete();
}

bool vx_target_acquire(struct vx_target_cache *cache, struct vx_ctx *ctx, uint32_t width,
                       uint32_t height, bool multisampled, struct vx_target *out)
{
    *out = (struct vx_target){.width = width, .height = height, .multisampled = multisampled};
    struct vx_shelf_key key = {{width, height, multisampled}};
    if (!vx_shelf_take(&cache->shelf, &key, &out->item)) {
        out->item.bytes = (uint64_t)width * height * (multisampled ? 8 * SAMPLES + 4 : 8);
        if (!build(out)) {
            destroy(&out->item);
            vx_device_check(ctx);
            return vx_fail(ctx, VX_E_LIMIT_EXCEEDED,
                           "the device has no room for %u×%u samples; ask for a smaller picture, "
                           "or raise --%s",
                           width, height, vx_limit_flag(VX_LIMIT_MEMORY_MB));
        }
    }
    glBindFramebuffer(GL_FRAMEBUFFER, out->item.names[DRAWN_FRAME]);
    glViewport(0, 0, width, height);
    return true;
}

void vx_target_bind_for_reading(const struct vx_target *target, struct vx_rect rect)
{
    const GLuint *names = target->item.names;
    glBindFramebuffer(GL_READ_FRAMEBUFFER, names[DRAWN_FRAME]);
    if (!target->multisampled)
        return;
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, names[RESOLVED_FRAME]);
    GLint left = rect.x, right = rect.x + rect.width;
    GLint top = target->height - rect.y, bottom = top - rect.height;
    glBlitFramebuffer(left, bottom, right, top, left, bottom, right, top, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, names[RESOLVED_FRAME]);
}

void vx_target_release(struct vx_target_cache *cache, const struct vx_target *target)
{
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    vx_shelf_put(&cache->shelf, &target->item);
}
