/* One geometry in random layouts and in every body form must give the same pixels. Its coordinates
 * are small whole numbers and its colours 0 or 1, which every format holds exactly. */
#include "tests/support/daemon.h"
#include "tests/support/load.h"
#include "tests/support/picture.h"

enum { VERTICES = 9, GRID = 16, ROUNDS = 10, WIDEST_STRIDE = 48 };

struct vertex {
    int8_t position[4], color[4];
};

struct encoding {
    const char *spelling;
    enum vx_type type;
    unsigned count;
    double unit; /* what a value of 1 is stored as */
};

static const struct encoding position_encodings[] = {
    {"'format':'float32x3'", VX_FLOAT32, 3, 1},         {"'format':'float16x4'", VX_FLOAT16, 4, 1},
    {"'size':3,'type':'HALF_FLOAT'", VX_FLOAT16, 3, 1}, {"'format':'sint8x4'", VX_SINT8, 4, 1},
    {"'size':3,'type':5122", VX_SINT16, 3, 1},          {"'format':'sint32x3'", VX_SINT32, 3, 1},
};

static const struct encoding color_encodings[] = {
    {"'format':'float32x4'", VX_FLOAT32, 4, 1},
    {"'size':3,'type':'FLOAT'", VX_FLOAT32, 3, 1},
    {"'format':'float16x4'", VX_FLOAT16, 4, 1},
    {"'format':'unorm8x4'", VX_UINT8, 4, 255},
    {"'size':3,'type':'UNSIGNED_BYTE','normalized':true", VX_UINT8, 3, 255},
    {"'format':'snorm8x4'", VX_SINT8, 4, 127},
    {"'format':'unorm16x4'", VX_UINT16, 4, 65535},
    {"'format':'uint32x3'", VX_UINT32, 3, 1},
};

/* For the few exact values that occur here. */
static uint16_t half_of(float value)
{
    uint32_t bits = vx_load_u32(&value);
    return value == 0 ? 0 : (bits >> 16 & 0x8000) | (((bits >> 13) & 0x3ffff) - (112 << 10));
}

static void put_element(uint8_t *at, const struct encoding *encoding, const int8_t values[4],
                        double step)
{
    size_t size = vx_type_size(encoding->type);
    for (unsigned i = 0; i < encoding->count; i++) {
        bool scaled = i < 3 && encoding->type <= VX_FLOAT16;
        float value = (float)(values[i] * encoding->unit * (scaled ? step : 1));
        uint32_t bits = encoding->type == VX_FLOAT32   ? vx_load_u32(&value)
                        : encoding->type == VX_FLOAT16 ? half_of(value)
                                                       : (uint32_t)(int32_t)value;
        memcpy(at + i * size, &bits, size);
    }
}

struct sample {
    struct vx_ctx *ctx;
    uint64_t seed;
    struct vertex vertices[VERTICES];
    double step; /* of the grid; floats are stored times this, integers get a constant scale */
    /* Of the layout that is being made: */
    uint8_t order[VERTICES]; /* where each vertex is stored */
    uint8_t payload[2 * VERTICES * WIDEST_STRIDE + VERTICES * sizeof(uint32_t)];
    size_t used;
};

static uint32_t pick(struct sample *sample, size_t bound)
{
    return vx_test_below(&sample->seed, (uint32_t)bound);
}

static const char *take_range(struct sample *sample, size_t size)
{
    sample->used += size;
    return vx_test_json(sample->ctx, "{'buffer':'payload','offset':%zu,'size':%zu}",
                        sample->used - size, size);
}

/* Interleaves the attributes at these locations, with gaps of any alignment. */
static const char *make_buffer(struct sample *sample, const struct encoding *const encodings[2],
                               unsigned first, unsigned count)
{
    size_t offsets[2], stride = 0;
    const char *attributes = "";
    for (unsigned i = 0; i < count; i++) {
        unsigned location = (first + i) % 2;
        offsets[i] = stride + pick(sample, 5);
        stride = offsets[i] + encodings[location]->count * vx_type_size(encodings[location]->type);
        attributes = vx_test_json(
            sample->ctx, "%s{'shaderLocation':%u,'offset':%zu,'semantic':'%s',%s},", attributes,
            location, offsets[i], location ? "color" : "position", encodings[location]->spelling);
    }
    stride += pick(sample, 5);
    for (size_t v = 0; v < VERTICES; v++) {
        uint8_t *vertex = sample->payload + sample->used + sample->order[v] * stride;
        for (unsigned i = 0; i < count; i++) {
            unsigned location = (first + i) % 2;
            put_element(vertex + offsets[i], encodings[location],
                        location ? sample->vertices[v].color : sample->vertices[v].position,
                        location ? 1 : sample->step);
        }
    }
    return vx_test_json(sample->ctx, "{'data':%s,'arrayStride':%zu,'attributes':[%s]},",
                        take_range(sample, VERTICES * stride), stride, attributes);
}

/* Shuffles the vertices and indexes them, or leaves them in order. */
static const char *make_indices(struct sample *sample)
{
    size_t size = (size_t[]){0, 1, 2, 4}[pick(sample, 4)];
    for (uint32_t v = 0; v < VERTICES; v++) {
        uint8_t other = size ? pick(sample, v + 1) : v;
        sample->order[v] = sample->order[other];
        sample->order[other] = v;
    }
    uint32_t shift = pick(sample, 100);
    for (size_t v = 0; v < VERTICES; v++)
        memcpy(sample->payload + sample->used + v * size, &(uint32_t){sample->order[v] + shift},
               size);
    return !size
               ? ""
               : vx_test_json(sample->ctx, "'indices':%s,'indexFormat':'uint%zu','baseVertex':%d,",
                              take_range(sample, VERTICES * size), 8 * size, -(int)shift);
}

/* The keys of a draw that reads the buffer "payload". */
static const char *make_draw(struct sample *sample)
{
    for (size_t i = 0; i < sizeof sample->payload; i++)
        sample->payload[i] = (uint8_t)pick(sample, 256);
    sample->used = 0;
    const struct encoding *encodings[2];
    encodings[0] = &position_encodings[pick(sample, VX_COUNT(position_encodings))];
    encodings[1] = &color_encodings[pick(sample, VX_COUNT(color_encodings))];
    const char *indices = make_indices(sample);
    unsigned first = pick(sample, 2), together = 1 + pick(sample, 2);
    const char *one = make_buffer(sample, encodings, first, together);
    const char *other = together == 1 ? make_buffer(sample, encodings, !first, 1) : "";
    const char *scale = encodings[0]->type > VX_FLOAT16 && sample->step != 1
                            ? "'constants':[{'semantic':'scale','value':0.0625}],"
                            : "";
    return vx_test_json(sample->ctx, "%s%s'vertexBuffers':[%s%s]", indices, scale, one, other);
}

enum form { BASE64, BYTE_VALUES, VXB, MULTIPART, GZIPPED_VXB, FORM_COUNT };

static struct vx_bytes make_body(struct sample *sample, enum form form)
{
    struct vx_ctx *ctx = sample->ctx;
    const char *draw = make_draw(sample), *json = vx_test_json(ctx, "{%s}", draw), *values = "";
    struct vx_bytes payload = {sample->payload, sample->used};
    const struct vx_form_part parts[] = {{"scene", NULL, vx_bytes_of(json)},
                                         {"payload", "p.bin", payload}};
    switch (form) {
    case BASE64:
        return vx_bytes_of(vx_test_json(ctx, "{%s,'buffers':{'payload':{'data':{'base64':'%s'}}}}",
                                        draw, vx_test_base64(ctx, payload)));
    case BYTE_VALUES:
        for (size_t i = 0; i < payload.size; i++)
            values = vx_test_json(ctx, "%s%u,", values, payload.data[i]);
        return vx_bytes_of(vx_test_json(
            ctx, "{'draws':[{%s}],'buffers':{'payload':{'data':{'type':'uint8','values':[%s]}}}}",
            draw, values));
    case VXB: return vx_test_vxb(ctx, json, payload);
    case MULTIPART: return vx_test_multipart(ctx, parts, VX_COUNT(parts));
    default: return vx_test_gzip(ctx, vx_test_vxb(ctx, json, payload));
    }
}

static struct vx_bytes make_plain_json(const struct sample *sample)
{
    const char *positions = "", *colors = "";
    for (size_t i = 0; i < VERTICES * (size_t)3; i++) {
        const struct vertex *vertex = &sample->vertices[i / 3];
        positions = vx_test_format("%s%g,", positions, vertex->position[i % 3] * sample->step);
        colors = vx_test_format("%s%d,", colors, vertex->color[i % 3]);
    }
    return vx_bytes_of(
        vx_test_json(sample->ctx, "{'positions':[%s],'colors':[%s]}", positions, colors));
}

static struct vx_bytes make_bare(const struct sample *sample)
{
    enum { STRIDE = 16 };
    uint8_t *bytes = vx_alloc(sample->ctx, VERTICES, STRIDE);
    for (size_t v = 0; v < VERTICES; v++) {
        put_element(bytes + v * STRIDE, &position_encodings[0], sample->vertices[v].position,
                    sample->step);
        put_element(bytes + v * STRIDE + 12, &color_encodings[3], sample->vertices[v].color, 1);
    }
    return (struct vx_bytes){bytes, (size_t)VERTICES * STRIDE};
}

static void make_geometry(struct sample *sample)
{
    for (size_t v = 0; v < VERTICES; v++) {
        struct vertex *vertex = &sample->vertices[v];
        for (int i = 0; i < 3; i++) {
            vertex->position[i] = (int8_t)(pick(sample, 2 * GRID - 1) - (GRID - 1));
            vertex->color[i] = (int8_t)pick(sample, 2);
        }
        vertex->position[3] = vertex->color[3] = 1;
    }
}

static struct vx_pixels render(const struct vx_daemon *daemon, struct vx_ctx *ctx,
                               const char *query, struct vx_bytes body)
{
    struct vx_response response =
        vx_post(daemon, vx_test_format("/v1/render?width=64&%s", query), body);
    vx_assert_status(response, 200);
    return vx_test_decode_png(ctx, response.body);
}

Test(layouts, the_same_geometry_gives_the_same_pixels_in_every_layout_and_body)
{
    struct vx_daemon *daemon = vx_daemon_start("--cache-mb", "0");
    struct sample sample = {.ctx = vx_test_ctx(), .seed = 5};
    struct vx_ctx *ctx = sample.ctx;
    for (int round = 0; round < ROUNDS; round++) {
        const char *camera = round % 2 ? "camera=fit" : "camera=clip";
        sample.step = round % 2 ? 1 : 1.0 / GRID;
        make_geometry(&sample);
        struct vx_pixels expected = render(daemon, ctx, camera, make_plain_json(&sample));
        cr_assert_gt(vx_test_covered_rect(expected).width, 0);
        const char *bare = vx_test_format("%s&layout=position:float32x3,color:unorm8x4", camera);
        cr_assert_eq(
            vx_test_count_differing(render(daemon, ctx, bare, make_bare(&sample)), expected, 0), 0,
            "round %d, bare vertices", round);
        for (enum form form = 0; form < FORM_COUNT; form++) {
            struct vx_pixels picture = render(daemon, ctx, camera, make_body(&sample, form));
            size_t differing = vx_test_count_differing(picture, expected, 0);
            cr_expect_eq(differing, 0, "round %d, form %d: %zu pixels", round, form, differing);
        }
    }
    vx_daemon_stop(daemon);
}
