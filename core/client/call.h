/* One draw with a client's shader, while it is being set up. Each step below checks a part of the
 * draw against the program and binds it. Its undoing is safe however far it came. */
#pragma once

#include "core/client/variables.h"
#include "core/stage/stage.h"

/* The least that OpenGL ES 3.1 offers to a vertex and a fragment shader together. */
enum { VX_MAX_SAMPLERS = 32, VX_MAX_BLOCKS = 24 };

struct vx_call {
    struct vx_stage *stage;
    struct vx_ctx *ctx;
    const struct vx_draw *draw;
    const struct vx_shader *shader;

    GLuint program;
    bool has_color; /* the fragment shader writes one; else the draw only captures */

    /* What feeds each of the program's locations; NULL where it has no input. */
    const struct vx_attribute *feeds[VX_MAX_ATTRIBUTES];
    enum vx_scalar input_scalars[VX_MAX_ATTRIBUTES];

    GLuint block_count;
    struct vx_gl_buffer block_copies[VX_MAX_BLOCKS];

    GLuint unit_count;
    struct vx_unit {
        const struct vx_shader_texture *texture; /* or NULL */
        GLuint sampler;                          /* owned */
    } units[VX_MAX_SAMPLERS];
};

struct vx_call_pointer {
    char text[sizeof((struct vx_error){0}.pointer)];
};

/* call.c */

/* To a key of the draw, and to a member of that unless `member` is NULL. */
struct vx_call_pointer vx_call_pointer(const struct vx_call *call, const char *key,
                                       const char *member);

#define vx_call_refuse(call, code, key, member, ...) \
    vx_fail_at((call)->ctx, code, vx_call_pointer(call, key, member).text, __VA_ARGS__)

/* Where a range is on the device, at a multiple of `alignment`. If the scene has it elsewhere, it
 * is copied into `copy`, which the caller releases. */
bool vx_call_locate(const struct vx_call *call, struct vx_range range, size_t alignment,
                    struct vx_gl_buffer *copy, GLuint *buffer, size_t *offset);

/* program.c: compiles, and makes the program current. */
bool vx_call_use_program(struct vx_call *call);

/* attributes.c: fills `feeds` and sets the constants. */
bool vx_call_match_attributes(struct vx_call *call);

/* By location, from the part's prepared input. */
void vx_call_place_sources(const struct vx_call *call, const struct vx_input *input,
                           struct vx_vertex_source sources[VX_MAX_ATTRIBUTES]);

/* uniforms.c: all but samplers and blocks. */
bool vx_call_set_uniforms(const struct vx_call *call);

/* blocks.c */
bool vx_call_bind_blocks(struct vx_call *call);
void vx_call_unbind_blocks(struct vx_call *call);

/* samplers.c */
bool vx_call_bind_textures(struct vx_call *call);
void vx_call_unbind_textures(struct vx_call *call);

/* capture.c: all do nothing for a draw without a capture. Each begin that succeeds is ended. */
bool vx_call_check_capture(const struct vx_call *call);
bool vx_call_begin_capture(const struct vx_call *call);
void vx_call_end_capture(const struct vx_call *call);
