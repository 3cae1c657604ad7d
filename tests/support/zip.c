#include "tests/support/zip.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

struct record {
    const char *name;
    uint64_t crc, packed_size, size, offset;
};

static void put(FILE *out, uint64_t value, size_t size)
{
    fwrite(&value, size, 1, out);
}

/* What the local and the central header have in common, up to the length of the extra field. */
static void put_header(FILE *out, struct vx_test_dialect dialect, struct record record)
{
    put(out, dialect.zip64 ? 45 : 20, 2);
    put(out, dialect.encrypted | dialect.descriptors << 3, 2);
    put(out, dialect.method ? dialect.method : dialect.stored ? 0 : Z_DEFLATED, 2);
    put(out, 0x00210000, 4);
    put(out, record.crc, 4);
    put(out, dialect.zip64 ? UINT32_MAX : record.packed_size, 4);
    put(out, dialect.zip64 ? UINT32_MAX : record.size, 4);
    put(out, strlen(record.name), 2);
    put(out, dialect.zip64 ? 20 : 0, 2);
}

static void put_name(FILE *out, struct vx_test_dialect dialect, struct record record)
{
    fputs(record.name, out);
    if (dialect.zip64) {
        put(out, 1 | 16 << 16, 4);
        put(out, record.size, 8);
        put(out, record.packed_size, 8);
    }
}

static void put_entry(FILE *body, FILE *directory, struct vx_test_dialect dialect,
                      const struct vx_test_entry *entry)
{
    enum { ZLIB_HEADER = 2, ZLIB_TRAILER = 4 };
    const Bytef *content = (const Bytef *)entry->content;
    size_t size = entry->size ? entry->size : strlen(entry->content);
    uLongf wrapped_size = compressBound(size);
    Bytef *wrapped = malloc(wrapped_size);
    cr_assert_eq(compress2(wrapped, &wrapped_size, content, size, 1), Z_OK);
    struct record record = {entry->name, crc32(0, content, size),
                            dialect.stored ? size : wrapped_size - ZLIB_HEADER - ZLIB_TRAILER,
                            size + dialect.size_error, ftell(body)};
    struct record local = dialect.descriptors ? (struct record){.name = entry->name} : record;
    fputs("PK\3\4", body);
    put_header(body, dialect, local);
    put_name(body, dialect, local);
    fwrite(dialect.stored ? content : wrapped + ZLIB_HEADER, 1, record.packed_size, body);
    free(wrapped);
    if (dialect.descriptors) {
        fputs("PK\7\10", body);
        put(body, record.crc, 4);
        put(body, record.packed_size, dialect.zip64 ? 8 : 4);
        put(body, record.size, dialect.zip64 ? 8 : 4);
    }
    fputs("PK\1\2", directory);
    put(directory, 20, 2);
    put_header(directory, dialect, record);
    put(directory, 0, 6);
    put(directory, 0, 4);
    put(directory, record.offset, 4);
    put_name(directory, dialect, record);
}

static void put_end(FILE *body, struct vx_test_dialect dialect, uint64_t count, uint64_t size)
{
    uint64_t end = ftell(body), offset = end - size;
    if (dialect.zip64) {
        fputs("PK\6\6", body);
        const uint64_t fields[] = {44, 45 | 45 << 16, 0, count, count, size, offset};
        for (size_t i = 0; i < VX_COUNT(fields); i++)
            put(body, fields[i], i == 1 ? 4 : 8);
        fputs("PK\6\7", body);
        put(body, 0, 4);
        put(body, end, 8);
        put(body, 1, 4);
        count = size = offset = UINT64_MAX;
    }
    const char *comment = dialect.comment ? dialect.comment : "";
    fputs("PK\5\6", body);
    put(body, 0, 4);
    put(body, count, 2);
    put(body, count, 2);
    put(body, size, 4);
    put(body, offset, 4);
    put(body, strlen(comment), 2);
    fputs(comment, body);
}

struct vx_bytes vx_test_zip_as(struct vx_ctx *ctx, struct vx_test_dialect dialect,
                               const struct vx_test_entry *entries)
{
    char *body_bytes, *directory_bytes;
    size_t body_size, directory_size, count = 0;
    FILE *body = open_memstream(&body_bytes, &body_size);
    FILE *directory = open_memstream(&directory_bytes, &directory_size);
    for (; entries[count].name; count++)
        put_entry(body, directory, dialect, &entries[count]);
    fclose(directory);
    fwrite(directory_bytes, 1, directory_size, body);
    put_end(body, dialect, count, directory_size);
    fclose(body);

    const char *before = dialect.before ? dialect.before : "";
    size_t size = strlen(before) + body_size + dialect.trailing_zeros;
    uint8_t *bytes = vx_alloc_zero(ctx, size, 1);
    memcpy(mempcpy(bytes, before, strlen(before)), body_bytes, body_size);
    free(body_bytes);
    free(directory_bytes);
    return (struct vx_bytes){bytes, size};
}
