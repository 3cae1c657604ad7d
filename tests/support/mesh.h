/* Reading STL, OBJ, PLY and OFF in tests, and looking at what comes out. */
#pragma once

#include "proto/model/model.h"
#include "proto/scene/geometry.h"
#include "proto/scene/measure.h"
#include "tests/support/context.h"

#include <math.h>

typedef bool vx_mesh_reader(struct vx_ctx *, const struct vx_file *, struct vx_scene *);

struct vx_test_mesh {
    struct vx_ctx *ctx;
    bool ok; /* read, validated and measured */
    struct vx_scene scene;
    struct vx_measures measures;
};

/* Reads an exact-size copy. `siblings` may be NULL. */
struct vx_test_mesh vx_test_try_mesh(struct vx_ctx *ctx, vx_mesh_reader *read,
                                     struct vx_bytes bytes, struct vx_files *siblings);

/* These fail the test unless the mesh is read. Each has a context of its own. */
struct vx_test_mesh vx_test_mesh(vx_mesh_reader *read, struct vx_bytes bytes);
struct vx_test_mesh vx_test_mesh_text(vx_mesh_reader *read, const char *text);
struct vx_test_mesh vx_test_mesh_file(vx_mesh_reader *read, const char *path);

/* The text is refused with this code and line, and a detail that mentions `detail`. */
void vx_assert_mesh_refused(vx_mesh_reader *read, const char *text, enum vx_code code,
                            uint32_t line, const char *detail);

/* An attribute at one corner of a draw's primitives. Fails the test if the draw has none. */
void vx_test_corner(const struct vx_test_mesh *mesh, size_t draw, enum vx_semantic semantic,
                    size_t corner, float out[4]);

/* Likewise its colour, as 0xRRGGBBAA. */
uint32_t vx_test_corner_color(const struct vx_test_mesh *mesh, size_t draw, size_t corner);

static inline bool vx_test_mesh_has(const struct vx_test_mesh *mesh, size_t draw,
                                    enum vx_semantic semantic)
{
    return vx_draw_attribute(&mesh->scene.draws.items[draw], semantic) != NULL;
}

/* Fails the test if the draw has none. */
const struct vx_material *vx_test_mesh_material(const struct vx_test_mesh *mesh, size_t draw);

/* To one part in a million, or one millionth of 1 if that is more. */
void vx_assert_about(double actual, double expected);

/* The closed pyramid of the fixtures: its base is 2 by 2, and it is 3 high. */
void vx_assert_pyramid(const struct vx_test_mesh *mesh);
