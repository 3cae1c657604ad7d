/* What the parts of the JSON scene reader share.
 *
 * Bare numbers in a named buffer take the type of what reads them, and byte offsets into it mean
 * nothing until that is known. So such a scene's draws are read twice: first as a survey, in which
 * all Data is empty and only the types asked of each buffer are noted. */
#pragma once

#include "proto/wire/json/field.h"
#include "proto/wire/wire.h"

/* The component type that the readers of some Data share. Zero has no reader yet. */
struct vx_demand {
    bool made, conflicting;
    enum vx_type type, other; /* `other` when conflicting */
};

void vx_demand_add(struct vx_demand *demand, enum vx_type type);

static inline struct vx_demand vx_demand_of(enum vx_type type)
{
    return (struct vx_demand){.made = true, .type = type};
}

struct vx_named_buffer {
    const char *name;
    uint32_t index; /* in the scene's buffers */
    bool filled;    /* it has its initial bytes */
    struct vx_demand demand;
};

struct vx_reader {
    struct vx_ctx *ctx;
    const struct vx_source *source;
    struct vx_scene *scene;
    VX_LIST(struct vx_named_buffer) named; /* sorted by name */
    bool surveying;
};

/* data.c */

struct vx_data {
    struct vx_bytes bytes;
    struct vx_range range; /* VX_NO_RANGE unless it lies in a named buffer */
    bool borrowed;         /* from a buffer or an asset */
    bool from_numbers;     /* and then: */
    enum vx_type type;
    size_t row; /* as in struct vx_numbers */
};

/* Requires the field. Bare numbers are stored as `demand` says. */
bool vx_read_data(struct vx_reader *reader, const struct vx_field *field, struct vx_demand demand,
                  struct vx_data *out);

/* Reads the members buffer, offset and size. Not in a survey. */
bool vx_read_buffer_range(struct vx_reader *reader, const struct vx_field *field,
                          struct vx_data *out);

/* Gives the Data a buffer of the scene, unless it lies in one already. */
bool vx_data_range(struct vx_reader *reader, const struct vx_data *data, struct vx_range *out);

/* For Data that becomes a buffer. Only what was decoded counts against --max-buffers-mb so far. */
bool vx_spend_on_borrowed(struct vx_reader *reader, const struct vx_data *data);

/* Reads Data as an encoded picture into the scene's images. */
bool vx_read_image(struct vx_reader *reader, const struct vx_field *field, uint32_t *index);

/* buffers.c */

/* Lists the parts and the entries of `buffers`. Reports whether the draws need a survey. */
bool vx_declare_buffers(struct vx_reader *reader, const struct vx_field *buffers,
                        const struct vx_form_parts *parts, bool *need_survey);

/* Gives each its bytes, then runs the writes. */
bool vx_fill_buffers(struct vx_reader *reader, const struct vx_field *buffers);

/* The buffer that a required string field names. */
struct vx_named_buffer *vx_named_buffer(struct vx_reader *reader, const struct vx_field *name);

/* options.c */

bool vx_read_options(const struct vx_field *root, struct vx_options *out);

/* sRGB, in any form that the colour options take. */
bool vx_read_color(const struct vx_field *field, float out[4]);

/* draw.c, attributes.c, shorthands.c, shader.c, texture.c */

/* Ending in NULL. */
extern const char *const vx_draw_keys[];

/* Adds the draw. Its keys have been checked. */
bool vx_read_draw(struct vx_reader *reader, const struct vx_field *field);

/* Reads vertexBuffers, vertices with a layout, and constants. */
bool vx_read_attributes(struct vx_reader *reader, const struct vx_field *field,
                        struct vx_draw *draw);

/* Within VX_MAX_ATTRIBUTES, and at a location of its own. Sets its pointer. */
bool vx_add_attribute(const struct vx_field *field, struct vx_draw *draw,
                      struct vx_attribute attribute);

/* Reads positions and its like, and settles what each attribute means. */
bool vx_read_shorthands(struct vx_reader *reader, const struct vx_field *field,
                        struct vx_draw *draw);

/* Reads the shader of a draw, with its uniforms, textures and capture. */
bool vx_read_shader(struct vx_reader *reader, const struct vx_field *field, struct vx_draw *draw);

bool vx_read_texture(struct vx_reader *reader, const struct vx_field *field,
                     struct vx_shader_texture *out);
