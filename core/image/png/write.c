/* The chunks of an 8-bit RGBA PNG, still or animated (PNG Specification, third edition). */
#include "core/image/codec/encoder.h"
#include "core/image/png/stream.h"
#include "proto/base/parallel.h"

#include <libdeflate.h>

enum {
    CHUNK_OVERHEAD = 12,
    LONGEST_DATA = 1 << 30,
    FILE_OVERHEAD = 8 + (CHUNK_OVERHEAD + 13) + (CHUNK_OVERHEAD + 8) + CHUNK_OVERHEAD,
    FRAME_OVERHEAD = CHUNK_OVERHEAD + 26,
};

struct work {
    struct vx_ctx *ctx;
    const struct vx_pixels *frames;
    enum vx_compression compression;
    struct vx_bytes *streams; /* without data where it failed */
};

/* Writes into memory that is known to be large enough. */
struct writer {
    uint8_t *at, *chunk;
    uint32_t sequence; /* of the animation's chunks */
};

static void put(struct writer *writer, const void *bytes, size_t size)
{
    writer->at = mempcpy(writer->at, bytes, size);
}

static void put_u32(struct writer *writer, uint32_t value)
{
    value = __builtin_bswap32(value);
    put(writer, &value, 4);
}

static void begin_chunk(struct writer *writer, const char type[4], size_t size)
{
    put_u32(writer, (uint32_t)size);
    writer->chunk = writer->at;
    put(writer, type, 4);
}

static void end_chunk(struct writer *writer)
{
    put_u32(writer, libdeflate_crc32(0, writer->chunk, (size_t)(writer->at - writer->chunk)));
}

static void put_header(struct writer *writer, struct vx_pixels picture, size_t frame_count)
{
    put(writer, "\x89PNG\r\n\x1a\n", 8);
    begin_chunk(writer, "IHDR", 13);
    put_u32(writer, picture.width);
    put_u32(writer, picture.height);
    put(writer, (uint8_t[]){8, 6, 0, 0, 0}, 5); /* 8-bit RGBA, not interlaced */
    end_chunk(writer);
    if (frame_count > 1) {
        begin_chunk(writer, "acTL", 8);
        put_u32(writer, (uint32_t)frame_count);
        put_u32(writer, 0); /* plays for ever */
        end_chunk(writer);
    }
}

static void put_frame_control(struct writer *writer, struct vx_pixels frame, uint32_t milliseconds)
{
    uint32_t ticks = milliseconds, ticks_a_second = 1000;
    for (; ticks > UINT16_MAX && ticks_a_second > 1; ticks_a_second /= 10)
        ticks /= 10;
    begin_chunk(writer, "fcTL", 26);
    put_u32(writer, writer->sequence++);
    put_u32(writer, frame.width);
    put_u32(writer, frame.height);
    put(writer, (uint8_t[8]){0}, 8); /* at the top left */
    put_u32(writer, VX_MIN(ticks, UINT16_MAX) << 16 | ticks_a_second);
    put(writer, (uint8_t[2]){0}, 2); /* stays until the next frame replaces it, alpha and all */
    end_chunk(writer);
}

static void put_data(struct writer *writer, struct vx_bytes stream, bool first_frame)
{
    for (size_t done = 0; done < stream.size; done += LONGEST_DATA) {
        size_t size = VX_MIN(stream.size - done, LONGEST_DATA);
        if (first_frame) {
            begin_chunk(writer, "IDAT", size);
        } else {
            begin_chunk(writer, "fdAT", size + 4);
            put_u32(writer, writer->sequence++);
        }
        put(writer, stream.data + done, size);
        end_chunk(writer);
    }
}

static void compress_frame(void *argument, size_t index)
{
    const struct work *work = argument;
    if (work->compression == VX_COMPRESSION_SMALL)
        vx_png_stream_small(work->ctx, work->frames[index], &work->streams[index]);
    else
        vx_png_stream_fast(work->ctx, work->frames[index], &work->streams[index]);
}

bool vx_encode_png(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
                   const struct vx_options *options, struct vx_bytes *out)
{
    struct vx_bytes *streams = vx_alloc_zero(ctx, count, sizeof *streams);
    if (!streams)
        return false;
    vx_parallel_for(count, compress_frame,
                    &(struct work){ctx, frames, options->compression, streams});

    uint64_t capacity = FILE_OVERHEAD;
    for (size_t index = 0; index < count; index++) {
        if (!streams[index].data)
            return false;
        size_t chunks = streams[index].size / LONGEST_DATA + 1;
        capacity += FRAME_OVERHEAD + streams[index].size + chunks * (CHUNK_OVERHEAD + 4);
    }
    uint8_t *file = vx_alloc(ctx, capacity, 1);
    if (!file)
        return false;

    struct writer writer = {.at = file};
    put_header(&writer, frames[0], count);
    for (size_t index = 0; index < count; index++) {
        if (count > 1)
            put_frame_control(&writer, frames[index], vx_frame_milliseconds(options, index, count));
        put_data(&writer, streams[index], index == 0);
        vx_free(ctx, streams[index].data);
    }
    begin_chunk(&writer, "IEND", 0);
    end_chunk(&writer);
    *out = (struct vx_bytes){file, (size_t)(writer.at - file)};
    return true;
}
