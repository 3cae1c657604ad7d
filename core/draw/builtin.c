#include "core/draw/builtin.h"

#include "core/draw/shaders.h"
#include "core/stage/textures.h"
#include "proto/base/srgb.h"

/* One part with one program, ready to be drawn in any placement. */
struct brush {
    const struct vx_painter *painter;
    const struct vx_part *part;
    GLuint program;
    struct vx_vertex_source sources[VX_MAX_ATTRIBUTES];
    float origin[3];
};

static GLint uniform(const struct brush *brush, const char *name)
{
    return glGetUniformLocation(brush->program, name);
}

static void place_attributes(struct brush *brush)
{
    const struct vx_part *part = brush->part;
    for (GLuint semantic = 0; semantic < VX_SEMANTIC_COUNT; semantic++) {
        const struct vx_attribute *attribute = vx_draw_attribute(part->draw, semantic);
        float neutral = semantic == VX_COLOR || semantic == VX_SCALE;
        float value[4] = {neutral, neutral, neutral, 1};
        if (attribute && attribute->data.buffer == VX_NONE)
            vx_attribute_read(brush->painter->stage->scene, attribute, 0, value);
        else if (attribute)
            brush->sources[semantic] =
                part->input.sources[attribute - part->draw->attributes.items];
        glVertexAttrib4fv(semantic, value);
    }
    if (part->input.normals.name)
        brush->sources[VX_NORMAL] = (struct vx_vertex_source){.buffer = part->input.normals.name,
                                                              .stride = sizeof *part->normals,
                                                              .format = VX_FLOATS(3)};
}

static void set_vertex_uniforms(const struct brush *brush, const struct vx_look *look)
{
    const struct vx_painter *painter = brush->painter;
    const struct vx_draw *draw = brush->part->draw;
    const struct vx_attribute *scale = vx_draw_attribute(draw, VX_SCALE);
    int conversion = (look->lighting == VX_LIGHT_PHYSICAL) - draw->linear_colors;
    glUniform3fv(uniform(brush, "u_origin"), 1, brush->origin);
    glUniform1i(uniform(brush, "u_uses_w"), painter->frame->options->camera == VX_CAMERA_CLIP);
    glUniform1i(uniform(brush, "u_scale_components"), scale ? scale->format.count : 3);
    glUniform1i(uniform(brush, "u_color_conversion"),
                vx_draw_attribute(draw, VX_COLOR) ? conversion : 0);
    glUniform1f(uniform(brush, "u_point_size"),
                (float)painter->point_size * painter->sampling.factor);
}

static bool lost_map(const struct vx_look *look, enum vx_slot slot)
{
    return look->material->textures[slot].image != VX_NONE && !(look->maps >> slot & 1);
}

static void set_surface_uniforms(const struct brush *brush, const struct vx_look *look)
{
    const struct vx_material *material = look->material;
    const struct vx_camera *camera = brush->painter->frame->camera;
    glUniform4fv(uniform(brush, "u_color"), 1, look->color);
    glUniform2f(uniform(brush, "u_legibility"), look->lift, look->dimming);
    glUniform2f(uniform(brush, "u_alpha_rule"), material->alpha_cutoff, !look->keeps_alpha);
    glUniform4f(uniform(brush, "u_eye"), camera->eye[0], camera->eye[1], camera->eye[2],
                camera->perspective);
    glUniform2f(uniform(brush, "u_depth_range"), camera->near_z, camera->far_z);

    /* Factors that were meant to scale a map would, alone, make it all metal or all aglow. */
    float metallic = lost_map(look, VX_SLOT_METALLIC_ROUGHNESS) ? 0 : material->metallic;
    float glow = !lost_map(look, VX_SLOT_EMISSIVE);
    glUniform4f(uniform(brush, "u_surface"), metallic, material->roughness, material->normal_scale,
                material->occlusion_strength);
    glUniform4f(uniform(brush, "u_emission"), material->emissive[0] * glow,
                material->emissive[1] * glow, material->emissive[2] * glow, material->transmission);
}

static void set_map_uniforms(const struct brush *brush, const struct vx_look *look)
{
    float matrices[VX_SLOT_COUNT][2][4] = {{{0}}}, offsets[VX_SLOT_COUNT][2];
    for (int slot = 0; slot < VX_SLOT_COUNT; slot++) {
        const struct vx_texture *texture = &look->material->textures[slot];
        memcpy(matrices[slot][texture->uv_set != 0], texture->transform, sizeof matrices[0][0]);
        memcpy(offsets[slot], texture->transform + 4, sizeof offsets[0]);
    }
    glUniformMatrix4x2fv(uniform(brush, "u_uv_matrices"), VX_SLOT_COUNT, GL_FALSE,
                         &matrices[0][0][0]);
    glUniform2fv(uniform(brush, "u_uv_offsets"), VX_SLOT_COUNT, &offsets[0][0]);
}

static bool load_brush(struct brush *brush, const struct vx_painter *painter, struct vx_part *part,
                       const struct vx_look *look)
{
    *brush = (struct brush){.painter = painter, .part = part};
    if (!vx_input_prepare(painter->stage, painter->ctx, part))
        return false;
    brush->program = vx_use_builtin_program(painter->stage->renderer, painter->ctx, look);
    if (!brush->program)
        return false;
    /* The cloud's centre says nothing of where a pose or clip-space w takes a vertex. */
    if (!look->posed && painter->frame->options->camera == VX_CAMERA_FIT)
        memcpy(brush->origin, part->cloud.centre, sizeof part->cloud.centre);

    place_attributes(brush);
    set_vertex_uniforms(brush, look);
    set_surface_uniforms(brush, look);
    if (look->maps)
        set_map_uniforms(brush, look);
    vx_set_draw_state(painter, part, look->keeps_alpha);
    return true;
}

static void set_placement(const struct brush *brush, size_t index)
{
    const struct vx_draw *draw = brush->part->draw;
    const struct vx_camera *camera = brush->painter->frame->camera;
    const struct vx_matrix *placement = vx_draw_placement(draw, index);
    struct vx_matrix to_view = vx_matrix_multiply(&camera->view, placement);
    struct vx_matrix to_clip = vx_matrix_multiply(&camera->projection, &to_view);

    float matrix[16];
    vx_matrix_about(&to_clip, brush->origin, matrix);
    glUniformMatrix4fv(uniform(brush, "u_to_clip"), 1, GL_FALSE, matrix);
    vx_matrix_about(&to_view, brush->origin, matrix);
    glUniformMatrix4fv(uniform(brush, "u_to_view"), 1, GL_FALSE, matrix);
    vx_matrix_for_normals(&to_view, matrix);
    glUniformMatrix3fv(uniform(brush, "u_normal_to_view"), 1, GL_FALSE, matrix);
    glFrontFace(vx_draw_winds_clockwise(draw, placement) ? GL_CW : GL_CCW);
}

static bool paint(const struct vx_painter *painter, struct vx_part *part,
                  const struct vx_look *look, size_t first, size_t count, GLenum mode,
                  struct vx_corners corners)
{
    struct vx_renderer *renderer = painter->stage->renderer;
    struct brush brush;
    struct vx_gl_buffer selected = {0};
    if (!load_brush(&brush, painter, part, look) ||
        (corners.count && !vx_input_select(renderer, painter->ctx, part, corners, &selected)))
        return false;
    vx_stage_bind_textures(painter->stage, look);
    for (size_t placement = first; placement < first + count; placement++) {
        set_placement(&brush, placement);
        if (corners.count)
            vx_input_draw_selected(renderer, part, brush.sources, mode, selected.name,
                                   corners.count);
        else
            vx_input_draw(renderer, part, brush.sources);
    }
    vx_stage_unbind_textures(look);
    vx_buffer_release(&renderer->buffers, &selected);
    return true;
}

static bool draw_visible(const struct vx_painter *painter, struct vx_part *part)
{
    uint32_t *corners = vx_alloc(painter->ctx, part->geometry.index_count, sizeof *corners);
    bool drawn = corners != NULL;
    for (size_t placement = 0; drawn && placement < vx_draw_placement_count(part->draw);
         placement++) {
        const bool *visible =
            vx_visible_triangles(&painter->visibility, painter->stage, part, placement);
        size_t count = 0;
        for (uint32_t corner = 0; corner < part->geometry.index_count; corner += 3) {
            for (uint32_t k = 0; k < 3; k++)
                corners[count + k] = corner + k;
            count += 3 * visible[corner / 3];
        }
        drawn =
            !count || vx_draw_placed(painter, part, placement, (struct vx_corners){corners, count});
    }
    vx_free(painter->ctx, corners);
    return drawn;
}

bool vx_draw_part(const struct vx_painter *painter, struct vx_part *part)
{
    if (vx_visible_triangles(&painter->visibility, painter->stage, part, 0))
        return draw_visible(painter, part);
    return paint(painter, part, &part->look, 0, vx_draw_placement_count(part->draw), GL_TRIANGLES,
                 (struct vx_corners){0});
}

bool vx_draw_placed(const struct vx_painter *painter, struct vx_part *part, size_t placement,
                    struct vx_corners corners)
{
    return paint(painter, part, &part->look, placement, 1, GL_TRIANGLES, corners);
}

bool vx_draw_edges(const struct vx_painter *painter, struct vx_part *part)
{
    struct vx_look ink = {
        .lighting = VX_LIGHT_INK, .posed = part->look.posed, .material = part->look.material};
    for (int channel = 0; channel < 3; channel++) {
        float value = part->look.color[channel];
        ink.color[channel] =
            part->look.lighting == VX_LIGHT_PHYSICAL ? vx_linear_to_srgb(value) : value;
    }
    return !part->edges.count || paint(painter, part, &ink, 0, vx_draw_placement_count(part->draw),
                                       GL_LINES, part->edges);
}
