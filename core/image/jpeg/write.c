#include "core/image/codec/encoder.h"
#include "core/image/codec/library.h"

/* Halved chroma smears the hard, coloured edges of a rendering; below this quality, size wins. */
enum { FULL_CHROMA_QUALITY = 70, FIRST_CAPACITY = 64 << 10 };

struct writer {
    struct jpeg_compress_struct codec;
    struct jpeg_destination_mgr destination;
    struct vx_jpeg_errors errors;
    struct vx_ctx *ctx;
    VX_LIST(uint8_t) file;
    uint8_t *row;
};

/* libjpeg calls this when all the room that it was given is used. */
static boolean grow(j_compress_ptr codec)
{
    struct writer *writer = (struct writer *)codec;
    writer->file.count = writer->file.capacity;
    if (!vx_list_reserve(writer->ctx, &writer->file, FIRST_CAPACITY))
        longjmp(writer->errors.escape, 1);
    writer->destination.next_output_byte = writer->file.items + writer->file.count;
    writer->destination.free_in_buffer = writer->file.capacity - writer->file.count;
    return TRUE;
}

static void start_output(j_compress_ptr codec)
{
    grow(codec);
}

static void end_output(j_compress_ptr codec)
{
    struct writer *writer = (struct writer *)codec;
    writer->file.count = writer->file.capacity - writer->destination.free_in_buffer;
}

static void lay_on_white(const uint8_t *pixel, uint32_t width, uint8_t *out)
{
    for (uint32_t x = 0; x < width; x++, pixel += 4, out += 4) {
        unsigned alpha = pixel[3];
        if (alpha == 0)
            memset(out, 255, 4);
        else if (alpha == 255)
            memcpy(out, pixel, 4);
        else
            for (int channel = 0; channel < 3; channel++)
                out[channel] = (pixel[channel] * alpha + 255 * (255 - alpha) + 127) / 255;
    }
}

static bool write_file(struct writer *writer, struct vx_pixels picture,
                       const struct vx_options *options)
{
    struct jpeg_compress_struct *codec = &writer->codec;
    if (setjmp(writer->errors.escape))
        return vx_library_out_of_memory(writer->ctx, "libjpeg");
    jpeg_create_compress(codec);
    codec->dest = &writer->destination;
    codec->image_width = picture.width;
    codec->image_height = picture.height;
    codec->input_components = 4;
    codec->in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(codec);
    jpeg_set_quality(codec, (int)options->quality, TRUE);
    codec->optimize_coding = options->compression == VX_COMPRESSION_SMALL;
    if (options->quality >= FULL_CHROMA_QUALITY)
        codec->comp_info[0].h_samp_factor = codec->comp_info[0].v_samp_factor = 1;

    jpeg_start_compress(codec, TRUE);
    while (codec->next_scanline < picture.height) {
        lay_on_white(vx_pixels_at(picture, 0, codec->next_scanline), picture.width, writer->row);
        jpeg_write_scanlines(codec, &writer->row, 1);
    }
    jpeg_finish_compress(codec);
    return true;
}

bool vx_encode_jpeg(struct vx_ctx *ctx, const struct vx_pixels *frames, size_t count,
                    const struct vx_options *options, struct vx_bytes *out)
{
    (void)count;
    struct writer writer = {
        .destination = {.init_destination = start_output,
                        .empty_output_buffer = grow,
                        .term_destination = end_output},
        .ctx = ctx,
        .row = vx_alloc_zero(ctx, frames->width, 4),
    };
    writer.codec.err = vx_jpeg_errors_start(&writer.errors);
    bool written = writer.row && write_file(&writer, frames[0], options);
    jpeg_destroy_compress(&writer.codec);
    *out = (struct vx_bytes){writer.file.items, writer.file.count};
    return written;
}
