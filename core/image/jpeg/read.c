/* JPEG through libjpeg-turbo, whose inverse DCT does the first three halvings. Orientation and
 * colour profiles are ignored, as glTF demands. What is missing from a cut-off file is grey. */
#include "core/image/codec/decoder.h"
#include "core/image/jpeg/coarse.h"

#include <jerror.h>

enum { MAX_DCT_HALVINGS = 3 };

struct reader {
    struct jpeg_decompress_struct codec;
    struct vx_jpeg_errors errors;
    struct jpeg_progress_mgr progress;
    struct vx_decoding *decoding;
};

static void limit_scans(j_common_ptr codec)
{
    struct reader *reader = (struct reader *)codec;
    if (reader->codec.input_scan_number > VX_JPEG_MAX_SCANS)
        longjmp(reader->errors.escape, 1);
}

/* Adobe's files, which are nearly all, store each ink inverted. */
static void inks_to_rgba(uint8_t *pixel, uint32_t width, bool inverted)
{
    unsigned flip = inverted ? 0 : 255;
    for (uint32_t x = 0; x < width; x++, pixel += 4) {
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = ((pixel[channel] ^ flip) * (pixel[3] ^ flip) + 127) / 255;
        pixel[3] = 255;
    }
}

static bool explain_failure(struct reader *reader)
{
    struct vx_decoding *decoding = reader->decoding;
    if (reader->codec.input_scan_number > VX_JPEG_MAX_SCANS)
        return vx_decoding_problem(decoding, "the JPEG has too many progressive scans");
    switch (reader->errors.manager.msg_code) {
    case JERR_OUT_OF_MEMORY: return vx_library_out_of_memory(decoding->ctx, "libjpeg");
    case JERR_BAD_PRECISION: return vx_decoding_problem(decoding, "12-bit JPEG is not supported");
    case JERR_SOF_UNSUPPORTED:
        return vx_decoding_problem(decoding, "lossless and hierarchical JPEG are not supported");
    default: return vx_decoding_problem(decoding, "the JPEG is damaged");
    }
}

static void read_rows(struct jpeg_decompress_struct *codec, unsigned halvings,
                      struct vx_shrinker *shrinker)
{
    bool inks = codec->num_components == 4;
    codec->scale_num = 1;
    codec->scale_denom = 1u << halvings;
    codec->out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
    jpeg_start_decompress(codec);
    while (codec->output_scanline < codec->output_height) {
        uint8_t *row = vx_shrinker_row(shrinker);
        jpeg_read_scanlines(codec, &row, 1);
        if (inks)
            inks_to_rgba(row, codec->output_width, codec->saw_Adobe_marker);
        vx_shrinker_push(shrinker);
    }
}

static bool read_file(struct reader *reader)
{
    struct jpeg_decompress_struct *codec = &reader->codec;
    struct vx_decoding *decoding = reader->decoding;
    if (setjmp(reader->errors.escape))
        return explain_failure(reader);
    jpeg_create_decompress(codec);
    codec->progress = &reader->progress;
    jpeg_mem_src(codec, decoding->file.data, decoding->file.size);
    jpeg_read_header(codec, TRUE);
    if (!vx_decoding_admit(decoding, codec->image_width, codec->image_height))
        return false;

    unsigned halvings = VX_MIN(decoding->halvings, MAX_DCT_HALVINGS);
    struct vx_shrinker *shrinker = &decoding->shrinker;
    bool taken = false;
    if (!vx_shrinker_start(decoding->ctx, shrinker, vx_halved(codec->image_width, halvings),
                           vx_halved(codec->image_height, halvings),
                           decoding->halvings - halvings) ||
        !vx_coarse_decode(decoding->ctx, codec, decoding->file, halvings, shrinker, &taken))
        return false;
    if (!taken)
        read_rows(codec, halvings, shrinker);
    return true;
}

bool vx_decode_jpeg(struct vx_decoding *decoding)
{
    struct reader reader = {.progress.progress_monitor = limit_scans, .decoding = decoding};
    reader.codec.err = vx_jpeg_errors_start(&reader.errors);
    bool decoded = read_file(&reader);
    jpeg_destroy_decompress(&reader.codec);
    return decoded;
}
