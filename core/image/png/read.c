/* Every kind of PNG, through libpng. Gamma and colour profiles are ignored, as glTF demands. */
#include "core/image/codec/decoder.h"
#include "core/image/png/read_fast.h"

#include <png.h>

struct reader {
    struct vx_decoding *decoding;
    png_structp png;
    png_infop info;
    size_t position;
    uint8_t *whole; /* an interlaced picture */
    bool out_of_memory;
};

static void on_error(png_structp png, const char *message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, const char *message)
{
    (void)png, (void)message;
}

static void *allocate(png_structp png, size_t size)
{
    struct reader *reader = png_get_mem_ptr(png);
    void *block = vx_alloc(reader->decoding->ctx, size, 1);
    reader->out_of_memory |= !block;
    return block;
}

static void release(png_structp png, void *block)
{
    struct reader *reader = png_get_mem_ptr(png);
    vx_free(reader->decoding->ctx, block);
}

static void read_bytes(png_structp png, uint8_t *out, size_t size)
{
    struct reader *reader = png_get_io_ptr(png);
    struct vx_bytes file = reader->decoding->file;
    if (size > file.size - reader->position)
        png_error(png, "cut off");
    memcpy(out, file.data + reader->position, size);
    reader->position += size;
}

static bool suits_shortcut(const struct reader *reader)
{
    return png_get_bit_depth(reader->png, reader->info) == 8 &&
           png_get_color_type(reader->png, reader->info) != PNG_COLOR_TYPE_PALETTE &&
           png_get_interlace_type(reader->png, reader->info) == PNG_INTERLACE_NONE &&
           !png_get_valid(reader->png, reader->info, PNG_INFO_tRNS);
}

/* png_read_info stops after the length and type of the first one. */
static struct vx_bytes data_chunks(const struct reader *reader)
{
    struct vx_bytes file = reader->decoding->file;
    return (struct vx_bytes){file.data + reader->position - 8, file.size - reader->position + 8};
}

/* Returns the number of passes. */
static int ask_for_rgba(png_structp png, png_infop info)
{
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (png_get_rowbytes(png, info) != (size_t)png_get_image_width(png, info) * 4)
        png_error(png, "not RGBA");
    return passes;
}

static bool read_rows(struct reader *reader, uint32_t width, uint32_t height)
{
    int passes = ask_for_rgba(reader->png, reader->info);
    struct vx_shrinker *shrinker = &reader->decoding->shrinker;
    if (passes == 1) {
        for (uint32_t y = 0; y < height; y++) {
            png_read_row(reader->png, vx_shrinker_row(shrinker), NULL);
            vx_shrinker_push(shrinker);
        }
        return true;
    }
    reader->whole = vx_alloc(reader->decoding->ctx, (uint64_t)width * height, 4);
    if (!reader->whole)
        return false;
    for (int pass = 0; pass < passes; pass++)
        for (size_t y = 0; y < height; y++)
            png_read_row(reader->png, reader->whole + y * width * 4, NULL);
    vx_shrinker_push_all(shrinker, reader->whole);
    return true;
}

static bool read_file(struct reader *reader)
{
    struct vx_decoding *decoding = reader->decoding;
    png_structp png = reader->png;
    if (setjmp(png_jmpbuf(png)))
        return !reader->out_of_memory &&
               vx_decoding_problem(decoding, "the PNG is damaged or cut off");
    png_set_read_fn(png, reader, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_crc_action(png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    png_set_option(png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
    /* Skips all ancillary chunks but tRNS, and with them compressed text and profiles. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, reader->info);

    uint32_t width = png_get_image_width(png, reader->info);
    uint32_t height = png_get_image_height(png, reader->info);
    if (!vx_decoding_admit(decoding, width, height) ||
        !vx_shrinker_start(decoding->ctx, &decoding->shrinker, width, height, decoding->halvings))
        return false;
    bool taken = false;
    if (suits_shortcut(reader) &&
        !vx_png_read_fast(decoding->ctx, data_chunks(reader), png_get_channels(png, reader->info),
                          &decoding->shrinker, &taken))
        return false;
    return taken || read_rows(reader, width, height);
}

bool vx_decode_png(struct vx_decoding *decoding)
{
    struct reader reader = {.decoding = decoding};
    reader.png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning,
                                          &reader, allocate, release);
    reader.info = png_create_info_struct(reader.png);
    bool decoded = reader.info && read_file(&reader);
    png_destroy_read_struct(&reader.png, &reader.info, NULL);
    vx_free(decoding->ctx, reader.whole);
    return decoded && !reader.out_of_memory;
}
