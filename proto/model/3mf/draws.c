/* A mesh of one colour is drawn from its own arrays. Any other is sorted into a draw for each
 * texture, and its vertices are copied wherever their corners differ in colour or UV. */
#include "proto/model/3mf/draws.h"

#include "proto/model/3mf/properties.h"
#include "proto/model/side_files.h"

#include <stdlib.h>

/* Triangles that can share a draw. Textured ones are in FIRST_TEXTURE + their material. */
enum { UNCOLORED, COLORED, FIRST_TEXTURE };

struct face {
    uint32_t batch, triangle;
    uint8_t filament;
};

struct vertex {
    float position[3];
    uint32_t color;
    float uv[2];
};

struct builder {
    struct vx_ctx *ctx;
    struct vx_scene *scene;
    const struct vx_3mf_variant *variant;
    const struct vx_3mf_object *object;
    const struct vx_3mf_palette *palette;
    VX_LIST(struct face) faces;
    uint32_t *copies; /* by the mesh's vertex: where it was last copied to, in any batch */
};

static struct vx_draw *add_draw(struct builder *builder, const void *vertices, size_t size,
                                uint32_t stride, const uint32_t *indices, size_t index_count)
{
    struct vx_ctx *ctx = builder->ctx;
    struct vx_range positions;
    struct vx_draw *draw = vx_scene_add_draw(ctx, builder->scene);
    if (!draw || !vx_scene_add_buffer(ctx, builder->scene, vertices, size, &positions) ||
        !vx_scene_add_buffer(ctx, builder->scene, indices, index_count * sizeof *indices,
                             &draw->indices) ||
        !vx_draw_add_attribute(ctx, draw, VX_POSITION, VX_FLOATS(3), positions, stride))
        return NULL;
    draw->placements = builder->variant->placements.items;
    draw->placement_count = builder->variant->placements.count;
    draw->mirrors_keep_outside = true;
    return draw;
}

static bool set_color(struct builder *builder, struct vx_draw *draw, uint32_t color)
{
    return !color || vx_scene_add_color(builder->ctx, builder->scene, color, &draw->material);
}

static bool load_texture(struct builder *builder, struct vx_3mf_texture *texture)
{
    struct vx_ctx *ctx = builder->ctx;
    texture->looked_for = true;
    texture->material = VX_NONE;
    struct vx_material material = vx_material_default();
    struct vx_texture *slot = &material.textures[VX_SLOT_COLOR];
    material.has_color = true;
    slot->nearest = texture->nearest;
    memcpy(slot->wrap, texture->wrap, sizeof slot->wrap);
    memcpy(slot->transform, VX_UV_FLIPPED, sizeof slot->transform);
    return vx_find_texture(ctx, &builder->object->document->file, vx_bytes_of(texture->path),
                           builder->scene, &slot->image) &&
           (slot->image == VX_NONE ||
            vx_scene_add_material(ctx, builder->scene, &material, &texture->material));
}

/* Paint comes first, then the triangle's property, then the object's, then the part's filament. */
static struct vx_3mf_look look_of(const struct builder *builder, struct face face, int corner)
{
    const struct vx_3mf_object *object = builder->object;
    struct vx_3mf_style style = face.triangle < object->mesh.styles.count
                                    ? object->mesh.styles.items[face.triangle]
                                    : VX_3MF_NO_STYLE;
    struct vx_3mf_look look = {.color = builder->palette->colors[style.filament]};
    if (look.color)
        return look;
    uint32_t group = style.group == VX_NONE ? object->group : style.group;
    uint32_t index = style.indices[corner] == VX_NONE ? style.indices[0] : style.indices[corner];
    if (index == VX_NONE)
        index = group == object->group && object->index != VX_NONE ? object->index : 0;
    if (group != VX_NONE && !vx_3mf_look_up(object->document, group, index, &look))
        vx_warn(builder->ctx, VX_W_MISSING_MATERIAL, "the model has no property %u in group %u",
                index, group);
    if (!look.color)
        look.color = builder->palette->colors[face.filament];
    return look;
}

static const uint8_t *position_of(const struct vx_3mf_mesh *mesh, size_t vertex)
{
    return mesh->positions.data + vertex * mesh->positions.stride;
}

static bool are_finite(const struct vx_3mf_mesh *mesh, size_t first_vertex, size_t count)
{
    bool finite = true;
    for (size_t vertex = first_vertex; vertex < first_vertex + count; vertex++)
        for (size_t axis = 0; axis < 3; axis++)
            finite &= !isnan(vx_load_f32(position_of(mesh, vertex) + axis * sizeof(float)));
    return finite;
}

static bool add_face(struct builder *builder, uint32_t triangle, uint8_t filament)
{
    const struct vx_3mf_mesh *mesh = &builder->object->mesh;
    for (size_t corner = 0; corner < 3; corner++) {
        size_t vertex = mesh->indices.items[3 * (size_t)triangle + corner];
        if (!are_finite(mesh, vertex, 1)) {
            vx_warn(builder->ctx, VX_W_INVALID_GEOMETRY,
                    "triangle %u of object %u has a corner that is not a finite point", triangle,
                    builder->object->id);
            return true;
        }
    }
    struct face face = {.triangle = triangle, .filament = filament};
    struct vx_3mf_look look = look_of(builder, face, 0);
    if (look.texture && !look.texture->looked_for && !load_texture(builder, look.texture))
        return false;
    if (look.texture)
        face.batch =
            look.texture->material == VX_NONE ? UNCOLORED : FIRST_TEXTURE + look.texture->material;
    else
        face.batch = look.color ? COLORED : UNCOLORED;
    return vx_list_push(builder->ctx, &builder->faces, face);
}

static int compare_faces(const void *left, const void *right)
{
    const struct face *a = left, *b = right;
    if (a->batch != b->batch)
        return a->batch < b->batch ? -1 : 1;
    return (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

/* The triangles to be drawn, batch by batch. */
static bool list_faces(struct builder *builder, bool shows_hidden)
{
    const struct vx_3mf_object *object = builder->object;
    size_t next_volume = 0;
    for (uint32_t triangle = 0; triangle < object->mesh.indices.count / 3; triangle++) {
        struct vx_3mf_role role = {0};
        if (next_volume < object->volumes.count &&
            triangle >= object->volumes.items[next_volume].first) {
            role = object->volumes.items[next_volume].role;
            next_volume += triangle == object->volumes.items[next_volume].last;
        }
        if ((shows_hidden || !role.hidden) &&
            !add_face(builder, triangle,
                      role.filament ? role.filament : builder->variant->filament))
            return false;
    }
    struct face *faces = builder->faces.items;
    for (size_t i = 1; i < builder->faces.count; i++) {
        if (faces[i].batch < faces[i - 1].batch) {
            qsort(faces, builder->faces.count, sizeof *faces, compare_faces);
            break;
        }
    }
    return true;
}

static bool add_member(struct builder *builder, struct vx_draw *draw, enum vx_semantic semantic,
                       struct vx_format format, size_t offset)
{
    struct vx_range range = draw->attributes.items[0].data;
    range.offset += offset;
    range.size -= offset;
    return vx_draw_add_attribute(builder->ctx, draw, semantic, format, range,
                                 sizeof(struct vertex));
}

static bool dress_batch(struct builder *builder, struct vx_draw *draw, uint32_t batch,
                        const struct vertex *vertices, size_t count)
{
    if (batch == UNCOLORED)
        return true;
    bool varies = false;
    for (size_t i = 1; i < count; i++)
        varies |= vertices[i].color != vertices[0].color;
    if (batch == COLORED && !varies)
        return set_color(builder, draw, vertices[0].color);
    if (batch >= FIRST_TEXTURE) {
        draw->material = batch - FIRST_TEXTURE;
        if (!add_member(builder, draw, VX_UV, VX_FLOATS(2), offsetof(struct vertex, uv)))
            return false;
    }
    return (!varies && vertices[0].color == UINT32_MAX) ||
           add_member(builder, draw, VX_COLOR, VX_UNORM8(4), offsetof(struct vertex, color));
}

static bool is_same_corner(const struct vertex *a, const struct vertex *b)
{
    return a->position[0] == b->position[0] && a->position[1] == b->position[1] &&
           a->position[2] == b->position[2] && a->color == b->color && a->uv[0] == b->uv[0] &&
           a->uv[1] == b->uv[1];
}

static bool add_batch(struct builder *builder, const struct face *faces, size_t count)
{
    const struct vx_3mf_mesh *mesh = &builder->object->mesh;
    VX_LIST(struct vertex) vertices = {0};
    uint32_t *indices = vx_alloc(builder->ctx, 3 * count, sizeof *indices);
    if (!indices || !vx_list_reserve(builder->ctx, &vertices, count / 2 + 3))
        return false;
    for (size_t i = 0; i < 3 * count; i++) {
        struct face face = faces[i / 3];
        size_t source = mesh->indices.items[3 * (size_t)face.triangle + i % 3];
        struct vx_3mf_look look = look_of(builder, face, (int)(i % 3));
        struct vertex vertex = {.color = look.color | 0xff000000u, .uv = {look.uv[0], look.uv[1]}};
        memcpy(vertex.position, position_of(mesh, source), sizeof vertex.position);
        uint32_t *copy = &builder->copies[source];
        if (*copy >= vertices.count || !is_same_corner(&vertices.items[*copy], &vertex)) {
            *copy = (uint32_t)vertices.count;
            if (!vx_list_push(builder->ctx, &vertices, vertex))
                return false;
        }
        indices[i] = *copy;
    }
    struct vx_draw *draw = add_draw(builder, vertices.items, vertices.count * sizeof(struct vertex),
                                    sizeof(struct vertex), indices, 3 * count);
    return draw && dress_batch(builder, draw, faces->batch, vertices.items, vertices.count);
}

static bool add_batches(struct builder *builder, bool shows_hidden)
{
    size_t vertex_count = builder->object->mesh.positions.count;
    builder->copies = vx_alloc_zero(builder->ctx, vertex_count, sizeof *builder->copies);
    if (!builder->copies || !list_faces(builder, shows_hidden))
        return false;
    const struct face *faces = builder->faces.items;
    for (size_t first = 0, end = 0; first < builder->faces.count; first = end) {
        while (end < builder->faces.count && faces[end].batch == faces[first].batch)
            end++;
        if (!add_batch(builder, faces + first, end - first))
            return false;
    }
    vx_free(builder->ctx, builder->copies);
    vx_free(builder->ctx, faces);
    return true;
}

/* The look of the object as a whole, which is that of a triangle with nothing of its own. */
static struct vx_3mf_look own_look(const struct builder *builder, uint8_t filament)
{
    filament = filament ? filament : builder->variant->filament;
    return look_of(builder, (struct face){.triangle = VX_NONE, .filament = filament}, 0);
}

static bool add_as_it_is(struct builder *builder, const uint32_t *indices, size_t count,
                         enum vx_topology topology, uint32_t color)
{
    const struct vx_3mf_mesh *mesh = &builder->object->mesh;
    struct vx_draw *draw =
        add_draw(builder, mesh->positions.data, mesh->positions.count * mesh->positions.stride,
                 mesh->positions.stride, indices, count);
    if (!draw)
        return false;
    draw->topology = topology;
    return set_color(builder, draw, color);
}

static bool add_triangles(struct builder *builder, bool shows_hidden)
{
    const struct vx_3mf_object *object = builder->object;
    const struct vx_3mf_mesh *mesh = &object->mesh;
    struct vx_3mf_volume whole = {.last = (uint32_t)(mesh->indices.count / 3 - 1)};
    struct vx_3mf_volume volume = object->volumes.count ? object->volumes.items[0] : whole;
    struct vx_3mf_look look = own_look(builder, volume.role.filament);
    if (volume.first || volume.last != whole.last || volume.role.hidden || look.texture ||
        mesh->styles.count || !are_finite(mesh, 0, mesh->positions.count))
        return add_batches(builder, shows_hidden);
    return add_as_it_is(builder, mesh->indices.items, mesh->indices.count, VX_TRIANGLE_LIST,
                        look.color);
}

bool vx_3mf_add_draws(struct vx_ctx *ctx, struct vx_scene *scene,
                      const struct vx_3mf_variant *variant, const struct vx_3mf_palette *palette,
                      bool shows_hidden)
{
    struct builder builder = {.ctx = ctx,
                              .scene = scene,
                              .variant = variant,
                              .object = variant->object,
                              .palette = palette};
    const struct vx_3mf_mesh *mesh = &variant->object->mesh;
    if (mesh->indices.count && !add_triangles(&builder, shows_hidden))
        return false;
    if (!mesh->beams.count)
        return true;
    vx_warn(ctx, VX_W_UNSUPPORTED_FEATURE, "the beams of a lattice were drawn as lines");
    return add_as_it_is(&builder, mesh->beams.items, mesh->beams.count, VX_LINE_LIST,
                        own_look(&builder, 0).color);
}
