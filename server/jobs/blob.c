#include "server/jobs/blob.h"

#include "proto/base/clock.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_SPARE_BYTES = 128 << 20, LARGE_BYTES = 8 << 20, SPARE_LIFE_MS = 5000 };

/* Unlike dup, this makes an open file of its own, with its own access mode. */
static int reopen(int descriptor, int mode)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return open(path, mode | O_CLOEXEC);
}

static int create_file(bool recyclable)
{
    int descriptor = memfd_create("vertexd-body", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (descriptor < 0 || !recyclable)
        return descriptor;
    /* Leases count only the descriptors that came from open. */
    int opened = reopen(descriptor, O_RDWR);
    close(descriptor);
    return opened;
}

/* A write lease is granted only while nobody else has the file open, and a mapping or a descriptor
 * in transit holds it open: fcntl(2). */
static bool is_ours_alone(int descriptor)
{
    return fcntl(descriptor, F_SETLEASE, F_WRLCK) == 0 &&
           fcntl(descriptor, F_SETLEASE, F_UNLCK) == 0;
}

static bool leases_see_mappings(void)
{
    int file = create_file(true);
    if (file < 0)
        return false;
    int shared = reopen(file, O_RDONLY);
    void *mapping = mmap(NULL, 1, PROT_READ, MAP_PRIVATE, shared, 0);
    if (shared >= 0)
        close(shared);
    bool seen = mapping != MAP_FAILED && !is_ours_alone(file);
    if (mapping != MAP_FAILED)
        munmap(mapping, 1);
    seen = seen && is_ours_alone(file);
    close(file);
    return seen;
}

void vx_blobs_init(struct vx_blobs *blobs)
{
    *blobs = (struct vx_blobs){.recycling = leases_see_mappings()};
}

static void destroy(struct vx_blob *blob)
{
    if (blob->window)
        munmap(blob->window, MAX_SPARE_BYTES);
    close(blob->descriptor);
    free(blob);
}

double vx_blobs_tick(struct vx_blobs *blobs, double now_ms)
{
    double wake_ms = INFINITY;
    uint64_t count = 0, bytes = 0;
    for (struct vx_blob **link = &blobs->spares, *blob; (blob = *link);) {
        double expiry_ms = blob->spare_since_ms + SPARE_LIFE_MS;
        if (count == VX_MAX_SPARE_BLOBS || bytes + blob->file_size > MAX_SPARE_BYTES ||
            now_ms >= expiry_ms) {
            *link = blob->next;
            destroy(blob);
            continue;
        }
        count++;
        bytes += blob->file_size;
        wake_ms = expiry_ms;
        link = &blob->next;
    }
    return wake_ms;
}

/* Copying into pages that are mapped already takes a third of the time that writing to them does.
 */
static void open_window(struct vx_blob *blob)
{
    if (blob->window || blob->file_size < LARGE_BYTES)
        return;
    void *window = mmap(NULL, MAX_SPARE_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE,
                        blob->descriptor, 0);
    blob->window = window == MAP_FAILED ? NULL : window;
}

/* The spare nearest in size, but none so large that cutting it down would cost more than it saves.
 * Only what has arrived counts as in flight, so the files that bodies have yet to fill need a cap
 * of their own: clients that stall would otherwise hold any amount. */
static struct vx_blob *take_spare(struct vx_blobs *blobs, uint64_t expected)
{
    struct vx_blob **best = NULL;
    uint64_t best_gap = expected + 65536;
    for (struct vx_blob **link = &blobs->spares; *link; link = &(*link)->next) {
        uint64_t size = (*link)->file_size, gap = VX_MAX(size, expected) - VX_MIN(size, expected);
        if (gap < best_gap && blobs->bytes_lent + size <= MAX_SPARE_BYTES &&
            is_ours_alone((*link)->descriptor)) {
            best = link;
            best_gap = gap;
        }
    }
    if (!best)
        return NULL;
    struct vx_blob *blob = *best;
    *best = blob->next;
    blob->bytes_lent = blob->file_size;
    blobs->bytes_lent += blob->bytes_lent;
    open_window(blob);
    return blob;
}

static void end_loan(struct vx_blob *blob)
{
    if (blob->owner)
        blob->owner->bytes_lent -= blob->bytes_lent;
    blob->bytes_lent = 0;
}

struct vx_blob *vx_blob_create(struct vx_blobs *blobs, uint64_t expected, bool lasting)
{
    struct vx_blob *blob = lasting ? NULL : take_spare(blobs, expected);
    if (blob)
        return blob;
    blob = calloc(1, sizeof *blob);
    if (!blob)
        return NULL;
    blob->owner = blobs;
    blob->recyclable = blobs->recycling && !lasting;
    blob->descriptor = create_file(blob->recyclable);
    if (blob->descriptor >= 0)
        return blob;
    free(blob);
    return NULL;
}

bool vx_blob_append(struct vx_blob *blob, const void *bytes, size_t size)
{
    uint64_t end = blob->size + size;
    if (blob->window && end <= VX_MIN(blob->file_size, MAX_SPARE_BYTES)) {
        memcpy(blob->window + blob->size, bytes, size);
    } else if (pwrite(blob->descriptor, bytes, size, (off_t)blob->size) != (ssize_t)size) {
        blob->recyclable = false; /* how much the file now holds is not known */
        return false;
    }
    blob->size = end;
    blob->file_size = VX_MAX(blob->file_size, end);
    blob->owner->bytes_in_flight += size;
    return true;
}

bool vx_blob_finish(struct vx_blob *blob)
{
    if (!blob->recyclable)
        return fcntl(blob->descriptor, F_ADD_SEALS,
                     F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_SEAL) == 0;
    if (blob->file_size > blob->size && ftruncate(blob->descriptor, (off_t)blob->size) != 0)
        return false;
    blob->file_size = blob->size;
    end_loan(blob);
    return true;
}

void vx_blob_settle(struct vx_blob *blob)
{
    blob->owner->bytes_in_flight -= blob->size;
    blob->owner = NULL;
}

int vx_blob_share(const struct vx_blob *blob)
{
    return blob->recyclable ? reopen(blob->descriptor, O_RDONLY)
                            : fcntl(blob->descriptor, F_DUPFD_CLOEXEC, 0);
}

bool vx_blob_equal(const struct vx_blob *a, const struct vx_blob *b, uint64_t *effort)
{
    uint8_t left[32768], right[sizeof left];
    if (a->size != b->size)
        return false;
    for (uint64_t at = 0; at < a->size; at += sizeof left) {
        size_t size = VX_MIN(sizeof left, a->size - at);
        if (*effort < size)
            return false;
        *effort -= size;
        if (pread(a->descriptor, left, size, (off_t)at) != (ssize_t)size ||
            pread(b->descriptor, right, size, (off_t)at) != (ssize_t)size ||
            memcmp(left, right, size) != 0)
            return false;
    }
    return true;
}

void vx_blob_release(struct vx_blob *blob)
{
    if (!blob)
        return;
    end_loan(blob);
    struct vx_blobs *blobs = blob->owner;
    if (blobs)
        blobs->bytes_in_flight -= blob->size;
    if (!blobs || !blob->recyclable) {
        destroy(blob);
        return;
    }
    blob->size = 0;
    blob->spare_since_ms = vx_now_ms();
    blob->next = blobs->spares;
    blobs->spares = blob;
}
