/* Text STL is read word by word, and only `vertex` and the words that end a loop matter: writers
 * differ in everything else. */
#include "proto/model/mesh/positions.h"
#include "proto/model/mesh/scanner.h"
#include "proto/model/mesh/triangulate.h"
#include "proto/model/stl/stl.h"

struct reader {
    struct vx_scanner scanner;
    struct vx_triangulator triangulator;
    VX_LIST(double) loop, triangles; /* x y z of each corner */
    size_t skipped;
    bool in_solid, in_facet;
};

static bool read_vertex(struct reader *reader)
{
    struct vx_scanner *scanner = &reader->scanner;
    for (int axis = 0; axis < 3; axis++) {
        double value;
        if (!vx_scan_onward(scanner) || !vx_scan_try_number(scanner, &value))
            return vx_scan_expected(scanner, "three numbers after \"vertex\"");
        if (!vx_list_push(scanner->ctx, &reader->loop, value))
            return false;
    }
    reader->in_facet = true;
    return true;
}

static bool end_loop(struct reader *reader)
{
    struct vx_ctx *ctx = reader->scanner.ctx;
    const double *loop = reader->loop.items;
    size_t corners = reader->loop.count / 3;
    reader->loop.count = 0;
    bool drawable = corners >= 3;
    for (size_t i = 0; i < corners; i++)
        drawable &= vx_point_fits_floats(loop + 3 * i);
    if (!drawable) {
        reader->skipped += corners > 0;
        return true;
    }
    size_t total = reader->triangles.count / 9 + corners - 2;
    if (!vx_within(ctx, VX_LIMIT_TRIANGLES, total, "triangles") ||
        !vx_triangulate(ctx, &reader->triangulator, loop, (uint32_t)corners) ||
        !vx_list_reserve(ctx, &reader->triangles, 9 * (corners - 2)))
        return false;
    for (size_t i = 0; i < reader->triangulator.triangles.count; i++) {
        memcpy(reader->triangles.items + reader->triangles.count,
               loop + 3 * (size_t)reader->triangulator.triangles.items[i], 3 * sizeof *loop);
        reader->triangles.count += 3;
    }
    return true;
}

static bool read_words(struct reader *reader)
{
    struct vx_scanner *scanner = &reader->scanner;
    bool has_lines = !vx_scanner_is_one_line(scanner);
    while (vx_scan_onward(scanner)) {
        struct vx_bytes word = vx_scan_word(scanner);
        if (vx_word_is(word, "vertex")) {
            if (!read_vertex(reader))
                return false;
            continue;
        }
        bool opens = vx_word_is(word, "facet") || vx_word_is(word, "outer");
        bool closes = vx_word_is(word, "endloop") || vx_word_is(word, "endfacet");
        bool names = vx_word_is(word, "solid") || vx_word_is(word, "endsolid");
        if (!opens && !closes && !names && !vx_word_is(word, "end"))
            continue;
        if (!end_loop(reader))
            return false;
        reader->in_facet = opens;
        if (!opens && !closes)
            reader->in_solid = vx_word_is(word, "solid");
        if (names && has_lines)
            vx_scan_next_line(scanner);
    }
    if (reader->in_facet)
        return vx_scan_expected(scanner, "the rest of a facet");
    if (!has_lines)
        return reader->triangles.count || vx_scan_require_lines(scanner);
    if (reader->in_solid)
        vx_warn(scanner->ctx, VX_W_COUNT_MISMATCH,
                "the STL file ends without \"endsolid\", so it may be cut off");
    return true;
}

bool vx_stl_read_text(struct vx_ctx *ctx, struct vx_bytes bytes, struct vx_scene *scene)
{
    struct reader reader = {0};
    struct vx_positions positions;
    if (!vx_scanner_open(ctx, "STL", bytes, &reader.scanner) || !read_words(&reader) ||
        !vx_stl_report_facets(ctx, reader.triangles.count / 9, reader.skipped) ||
        !vx_positions_narrow(ctx, reader.triangles.items, reader.triangles.count / 3, &positions))
        return false;
    struct vx_draw *draw = vx_scene_add_draw(ctx, scene);
    return draw && vx_positions_attach(ctx, &positions, scene, draw);
}
