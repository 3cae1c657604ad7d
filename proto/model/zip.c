/* libzip reads the directory and is closed again at once, since a job has no destructors;
 * libdeflate unpacks straight from the body. Record layouts are those of PKWARE's APPNOTE, 4.3. */
#include "proto/model/zip.h"

#include <libdeflate.h>
#include <zip.h>

#define END_SIGNATURE "PK\5\6"

enum {
    END_SIZE = 22,
    END64_SIZE = 56,
    LOCATOR_SIZE = 20,
    LONGEST_COMMENT = 65535,
    LARGEST_DEFLATE_RATIO = 1032,
    /* Longer directory records count as several entries, which bounds libzip's work and memory. */
    RECORD_ALLOWANCE = 1024,
};

/* The archive proper, without whatever was put before or after it. */
struct extent {
    struct vx_bytes bytes; /* ends with the end record, less its comment */
    uint64_t entries, directory_size;
};

static bool has_signature(struct vx_bytes bytes, uint64_t offset, const char *signature)
{
    return vx_add(offset, 4) <= bytes.size && memcmp(bytes.data + offset, signature, 4) == 0;
}

/* Whether the end record at `end` leads to a directory. */
static bool read_end(struct vx_bytes bytes, size_t end, struct extent *out)
{
    const uint8_t *record = bytes.data + end;
    uint64_t entries = vx_load_u16(record + 10);
    uint64_t size = vx_load_u32(record + 12), offset = vx_load_u32(record + 16);
    size_t directory_end = end;
    if (end >= END64_SIZE + LOCATOR_SIZE && has_signature(bytes, end - LOCATOR_SIZE, "PK\6\7")) {
        uint64_t declared = vx_load_u64(record - LOCATOR_SIZE + 8);
        directory_end = end - LOCATOR_SIZE - END64_SIZE;
        if (declared < directory_end && has_signature(bytes, declared, "PK\6\6"))
            directory_end = declared;
        entries = vx_load_u64(bytes.data + directory_end + 32);
        size = vx_load_u64(bytes.data + directory_end + 40);
        offset = vx_load_u64(bytes.data + directory_end + 48);
    }
    if (vx_add(offset, size) > directory_end)
        return false;
    size_t start = directory_end - size - offset;
    if (!has_signature(bytes, start + offset, "PK\1\2"))
        start = 0;
    *out = (struct extent){{bytes.data + start, end + END_SIZE - start}, entries, size};
    return entries ? has_signature(bytes, start + offset, "PK\1\2") : end == 0;
}

/* Finds the last end record among the final `reach` bytes. */
static bool find_extent(struct vx_bytes bytes, size_t reach, struct extent *out)
{
    if (bytes.size < END_SIZE)
        return false;
    const uint8_t *first = bytes.data + bytes.size - VX_MIN(reach, bytes.size);
    const uint8_t *at = bytes.data + bytes.size - END_SIZE + 1;
    while ((at = memrchr(first, 'P', (size_t)(at - first)))) {
        size_t end = (size_t)(at - bytes.data);
        if (has_signature(bytes, end, END_SIGNATURE) && read_end(bytes, end, out))
            return true;
    }
    return false;
}

bool vx_is_zip(struct vx_bytes bytes)
{
    return has_signature(bytes, 0, "PK\3\4") || has_signature(bytes, 0, END_SIGNATURE) ||
           has_signature(bytes, 0, "PK\7\10");
}

bool vx_ends_as_zip(struct vx_bytes bytes)
{
    struct extent extent;
    return find_extent(bytes, END_SIZE + LONGEST_COMMENT, &extent);
}

/* What libzip reads from. It has no call that tells where an entry's data starts, but reading the
 * first byte of it leaves that in `position`. */
struct source {
    struct vx_bytes bytes;
    uint64_t position;
    zip_error_t error;
};

/* libzip parses a whole directory for every end record that it sees, so it is shown only the one
 * that was checked, and that without its comment. */
static void hide_other_ends(uint8_t *tail, size_t size)
{
    uint8_t *end = tail + size - END_SIZE;
    for (uint8_t *at = tail; (at = memmem(at, (size_t)(end - at), END_SIGNATURE, 4));)
        *at = 0;
    memset(end + END_SIZE - 2, 0, 2);
}

static zip_int64_t serve(void *user, void *data, zip_uint64_t length, zip_source_cmd_t command)
{
    struct source *source = user;
    switch (command) {
    case ZIP_SOURCE_READ:
        length = VX_MIN(length, source->bytes.size - source->position);
        memcpy(data, source->bytes.data + source->position, length);
        source->position += length;
        if (source->position == source->bytes.size && length >= END_SIZE)
            hide_other_ends(data, length);
        return (zip_int64_t)length;
    case ZIP_SOURCE_SEEK: {
        zip_int64_t target = zip_source_seek_compute_offset(source->position, source->bytes.size,
                                                            data, length, &source->error);
        if (target < 0)
            return -1;
        source->position = (uint64_t)target;
        return 0;
    }
    case ZIP_SOURCE_TELL: return (zip_int64_t)source->position;
    case ZIP_SOURCE_STAT:
        *(zip_stat_t *)data = (zip_stat_t){.valid = ZIP_STAT_SIZE, .size = source->bytes.size};
        return sizeof(zip_stat_t);
    case ZIP_SOURCE_ERROR: return zip_error_to_data(&source->error, data, length);
    case ZIP_SOURCE_SUPPORTS: return ZIP_SOURCE_SUPPORTS_SEEKABLE;
    default: return 0;
    }
}

static bool fail_damaged(struct vx_ctx *ctx, zip_error_t *error)
{
    return vx_fail(ctx, VX_E_BAD_MODEL, "the ZIP archive is damaged (%s); pack it again",
                   zip_error_strerror(error));
}

/* Empty when the data is not where the directory says, which matters only if it is unpacked. */
static struct vx_bytes locate_data(zip_t *zip, struct source *source, const zip_stat_t *stat)
{
    struct vx_bytes packed = {source->bytes.data, 0};
    zip_file_t *file = zip_fopen_index(zip, stat->index, ZIP_FL_COMPRESSED);
    if (!file)
        return packed;
    uint8_t first;
    if (zip_fread(file, &first, 1) == 1 &&
        vx_add(source->position - 1, stat->comp_size) <= source->bytes.size)
        packed = (struct vx_bytes){source->bytes.data + source->position - 1, stat->comp_size};
    zip_fclose(file);
    return packed;
}

static bool list_entries(struct vx_ctx *ctx, zip_t *zip, struct source *source, struct vx_zip *out)
{
    out->count = (size_t)zip_get_num_entries(zip, 0);
    if (!vx_spend(ctx, VX_LIMIT_ENTRIES, out->count, "entries") ||
        !(out->entries = vx_alloc(ctx, out->count, sizeof *out->entries)))
        return false;
    for (size_t i = 0; i < out->count; i++) {
        zip_stat_t stat;
        const char *raw_name = zip_get_name(zip, i, ZIP_FL_ENC_RAW);
        if (!raw_name || zip_stat_index(zip, i, ZIP_FL_ENC_GUESS, &stat) != 0)
            return fail_damaged(ctx, zip_get_error(zip));
        struct vx_zip_entry *entry = &out->entries[i];
        *entry = (struct vx_zip_entry){.name = vx_copy_text(ctx, stat.name, strlen(stat.name)),
                                       .raw_name = vx_copy_text(ctx, raw_name, strlen(raw_name)),
                                       .packed = locate_data(zip, source, &stat),
                                       .size = stat.size,
                                       .crc = stat.crc,
                                       .method = stat.comp_method,
                                       .encrypted = stat.encryption_method != ZIP_EM_NONE};
        if (!entry->name || !entry->raw_name)
            return false;
    }
    return true;
}

bool vx_zip_list(struct vx_ctx *ctx, struct vx_bytes archive, struct vx_zip *out)
{
    struct extent extent;
    if (!find_extent(archive, archive.size, &extent))
        return vx_fail(ctx, VX_E_BAD_MODEL,
                       "the ZIP archive has no directory at its end, so it was cut off or "
                       "altered; send the whole file (with curl, use --data-binary and not -d)");
    uint64_t entries = VX_MAX(extent.entries, extent.directory_size / RECORD_ALLOWANCE);
    if (!vx_within(ctx, VX_LIMIT_ENTRIES, entries, "entries"))
        return false;

    struct source source = {.bytes = extent.bytes};
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *handle = zip_source_function_create(serve, &source, &error);
    zip_t *zip = handle ? zip_open_from_source(handle, ZIP_RDONLY, &error) : NULL;
    bool listed = zip ? list_entries(ctx, zip, &source, out) : fail_damaged(ctx, &error);
    if (zip)
        zip_discard(zip);
    else
        zip_source_free(handle);
    zip_error_fini(&error);
    return listed;
}

static const char *method_name(uint16_t method)
{
    switch (method) {
    case ZIP_CM_DEFLATE64: return "Deflate64";
    case ZIP_CM_BZIP2: return "bzip2";
    case ZIP_CM_LZMA: return "LZMA";
    case ZIP_CM_XZ: return "XZ";
    case ZIP_CM_PPMD: return "PPMd";
    default: return "an unusual method";
    }
}

static bool fail_entry(struct vx_ctx *ctx, const struct vx_zip_entry *entry)
{
    return vx_fail(ctx, VX_E_BAD_MODEL,
                   "\"%.200s\" in the ZIP archive is damaged: its data does not match its size and "
                   "checksum; pack it again",
                   entry->name);
}

static bool inflate_entry(struct vx_ctx *ctx, const struct vx_zip_entry *entry,
                          struct vx_bytes *out)
{
    if (entry->size > vx_mul(entry->packed.size, LARGEST_DEFLATE_RATIO))
        return fail_entry(ctx, entry);
    uint8_t *bytes = vx_alloc(ctx, entry->size, 1);
    if (!bytes)
        return false;
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor)
        return vx_fail(ctx, VX_E_INTERNAL, "there is no memory left to unpack the archive");
    enum libdeflate_result result = libdeflate_deflate_decompress(
        decompressor, entry->packed.data, entry->packed.size, bytes, entry->size, NULL);
    libdeflate_free_decompressor(decompressor);
    *out = (struct vx_bytes){bytes, entry->size};
    return result == LIBDEFLATE_SUCCESS || fail_entry(ctx, entry);
}

bool vx_zip_unpack(struct vx_ctx *ctx, const struct vx_zip_entry *entry, struct vx_bytes *out)
{
    if (entry->encrypted)
        return vx_fail(ctx, VX_E_BAD_MODEL,
                       "\"%.200s\" in the ZIP archive is encrypted; pack it without a password",
                       entry->name);
    if (entry->method != ZIP_CM_STORE && entry->method != ZIP_CM_DEFLATE)
        return vx_fail(ctx, VX_E_BAD_MODEL,
                       "\"%.200s\" in the ZIP archive is packed with %s (method %u); pack it with "
                       "Deflate, the usual method",
                       entry->name, method_name(entry->method), entry->method);
    if (!vx_spend(ctx, VX_LIMIT_UNPACKED_MB, entry->size, "bytes of unpacked files"))
        return false;
    *out = entry->packed;
    if (entry->method == ZIP_CM_DEFLATE && !inflate_entry(ctx, entry, out))
        return false;
    return (out->size == entry->size && libdeflate_crc32(0, out->data, out->size) == entry->crc) ||
           fail_entry(ctx, entry);
}
