#include "core/draw/shaders.h"

#include "proto/base/embed.h"

#include <stdio.h>

VX_EMBED(vx_glsl_vertex, "core/shaders/vertex.glsl");
VX_EMBED(vx_glsl_fragment, "core/shaders/fragment.glsl");
VX_EMBED(vx_glsl_srgb, "core/shaders/srgb.glsl");
VX_EMBED(vx_glsl_studio, "core/shaders/studio.glsl");
VX_EMBED(vx_glsl_studio_table, "core/shaders/studio_table.glsl");
VX_EMBED(vx_glsl_physical, "core/shaders/physical.glsl");

enum { SOURCE_CAPACITY = 24576 };

#define PREAMBLE "#version 310 es\nprecision highp float;\nprecision highp int;\n"

GLuint vx_use_builtin_program(struct vx_renderer *renderer, struct vx_ctx *ctx,
                              const struct vx_look *look)
{
    char vertex[SOURCE_CAPACITY], fragment[SOURCE_CAPACITY];
    snprintf(vertex, sizeof vertex, PREAMBLE "#define POSED %d\n#define POINTS %d\n%s%s",
             look->posed, look->points, vx_glsl_srgb, vx_glsl_vertex);
    snprintf(fragment, sizeof fragment,
             PREAMBLE "#define STUDIO %d\n#define PHYSICAL %d\n#define NORMALS %d\n"
                      "#define DEPTH %d\n#define FADED %d\n#define INK %d\n"
                      "#define LIGHTING %d\n#define SMOOTH %d\n#define MAPS %u\n"
                      "#define MASKED %d\n#define POINTS %d\n#define ROUND %d\n%s%s%s%s",
             VX_LIGHT_STUDIO, VX_LIGHT_PHYSICAL, VX_LIGHT_NORMALS, VX_LIGHT_DEPTH, VX_LIGHT_FADED,
             VX_LIGHT_INK, look->lighting, look->normals != VX_NORMALS_FLAT, look->maps,
             look->masked, look->points, look->round, vx_glsl_srgb, vx_glsl_studio,
             look->lighting == VX_LIGHT_PHYSICAL ? vx_glsl_physical : "", vx_glsl_fragment);
    return vx_program_use(&renderer->programs, ctx,
                          &(struct vx_program_source){.vertex = vertex, .fragment = fragment});
}

bool vx_draw_studio_table(struct vx_renderer *renderer, struct vx_ctx *ctx)
{
    if (renderer->has_studio_table)
        return true;
    char vertex[SOURCE_CAPACITY], fragment[SOURCE_CAPACITY];
    snprintf(vertex, sizeof vertex, PREAMBLE "#define VERTEX 1\n%s", vx_glsl_studio_table);
    snprintf(fragment, sizeof fragment, PREAMBLE "#define VERTEX 0\n%s%s", vx_glsl_studio,
             vx_glsl_studio_table);
    const GLsizei side = VX_STUDIO_TABLE_SIDE;
    uint32_t *texels = vx_alloc_zero(ctx, side * side, sizeof *texels);
    struct vx_target target;
    if (!texels ||
        !vx_program_use(&renderer->programs, ctx,
                        &(struct vx_program_source){.vertex = vertex, .fragment = fragment}) ||
        !vx_target_acquire(&renderer->targets, ctx, side, side, false, &target))
        return false;

    glDisable(GL_BLEND);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    vx_vao_bind(&renderer->vaos, (const struct vx_vertex_source[VX_MAX_ATTRIBUTES]){{0}}, 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    vx_vao_unbind(&renderer->vaos);
    vx_target_bind_for_reading(&target, (struct vx_rect){0, 0, side, side});
    glReadPixels(0, 0, side, side, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    for (GLsizei i = 0; i < side * side; i++)
        renderer->studio_table[i] = (uint16_t)texels[i];
    vx_free(ctx, texels);
    vx_target_release(&renderer->targets, &target);
    return renderer->has_studio_table = vx_device_check(ctx);
}
