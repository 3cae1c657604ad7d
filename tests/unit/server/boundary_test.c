/* What crosses between the front and a worker, and from either into text. */
#include "server/base/quote.h"
#include "server/jobs/blob.h"
#include "server/worker/protocol.h"
#include "tests/support/context.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

static struct vx_blob *blob_of(struct vx_blobs *blobs, const char *text, bool lasting)
{
    struct vx_blob *blob = vx_blob_create(blobs, strlen(text), lasting);
    cr_assert(blob && vx_blob_append(blob, text, strlen(text)) && vx_blob_finish(blob));
    return blob;
}

/* As a worker would, were it to keep the mapping. */
static char *map_shared(const struct vx_blob *blob)
{
    int shared = vx_blob_share(blob);
    char *bytes = mmap(NULL, blob->size, PROT_READ, MAP_PRIVATE, shared, 0);
    cr_assert_neq(bytes, MAP_FAILED);
    close(shared);
    return bytes;
}

Test(boundary, a_worker_cannot_change_a_body)
{
    struct vx_blobs blobs;
    vx_blobs_init(&blobs);
    for (int lasting = 0; lasting < 2; lasting++) {
        struct vx_blob *blob = blob_of(&blobs, "body", lasting);
        int shared = vx_blob_share(blob);
        cr_assert_eq(pwrite(shared, "x", 1, 0), -1);
        cr_assert_eq(ftruncate(shared, 0), -1);
        cr_assert_eq(mmap(NULL, 4, PROT_WRITE, MAP_SHARED, shared, 0), MAP_FAILED);
        close(shared);
        vx_blob_release(blob);
    }
    cr_assert_eq(blobs.bytes_in_flight, 0);
    vx_blobs_tick(&blobs, INFINITY);
}

Test(boundary, memory_is_reused_only_once_it_is_let_go_and_shows_nothing_old)
{
    struct vx_blobs blobs;
    vx_blobs_init(&blobs);
    struct vx_blob *first = blob_of(&blobs, "the first client's secret", false);
    char *kept = map_shared(first);
    vx_blob_release(first);
    struct vx_blob *second = blob_of(&blobs, "the other client's secret", false);
    cr_assert_str_eq(kept, "the first client's secret");

    munmap(kept, 1);
    struct vx_blob *third = blob_of(&blobs, "short", false);
    cr_assert(!blobs.recycling || third == first);
    static const char expected[4096] = "short";
    cr_assert_arr_eq(map_shared(third), expected, sizeof expected);

    uint64_t effort = 100, too_little = 4;
    struct vx_blob *twin = blob_of(&blobs, "short", false), *near = blob_of(&blobs, "shorT", false);
    cr_assert(vx_blob_equal(third, twin, &effort));
    cr_assert(!vx_blob_equal(third, near, &effort) && !vx_blob_equal(third, twin, &too_little));
    struct vx_blob *const rest[] = {second, third, twin, near};
    for (size_t i = 0; i < VX_COUNT(rest); i++)
        vx_blob_release(rest[i]);
    vx_blobs_tick(&blobs, INFINITY);
    cr_assert_null(blobs.spares);
}

Test(boundary, large_bodies_of_changing_sizes_arrive_whole)
{
    enum { LARGEST = 12 << 20 };
    struct vx_blobs blobs;
    vx_blobs_init(&blobs);
    uint8_t *bytes = vx_alloc(vx_test_ctx(), LARGEST, 1);
    uint64_t seed = 1;
    for (int round = 1; round <= 8; round++) {
        size_t size = LARGEST - vx_test_below(&seed, 3 << 20);
        struct vx_blob *blob = vx_blob_create(&blobs, size, false);
        for (size_t at = 0, part; at < size; at += part) {
            part = 1 + vx_test_below(&seed, (uint32_t)VX_MIN(size - at, 200000));
            memset(bytes + at, (uint8_t)vx_test_random(&seed), part);
            cr_assert(vx_blob_append(blob, bytes + at, part));
        }
        cr_assert(vx_blob_finish(blob));
        cr_assert_eq(lseek(blob->descriptor, 0, SEEK_END), (off_t)size);
        char *seen = map_shared(blob);
        cr_assert_eq(memcmp(seen, bytes, size), 0, "round %d", round);
        munmap(seen, size);
        vx_blob_release(blob);
    }
    vx_blobs_tick(&blobs, INFINITY);
}

Test(boundary, stalled_uploads_cannot_hold_the_memory_of_earlier_bodies)
{
    enum { SIZE = 48 << 20, UPLOADS = 4 };
    struct vx_blobs blobs;
    vx_blobs_init(&blobs);
    const uint8_t *bytes = vx_alloc(vx_test_ctx(), SIZE, 1);
    struct vx_blob *stalled[UPLOADS];
    off_t held = 0;
    for (int i = 0; i < UPLOADS; i++) {
        struct vx_blob *earlier = vx_blob_create(&blobs, SIZE, false);
        cr_assert(earlier && vx_blob_append(earlier, bytes, SIZE));
        vx_blob_release(earlier);
        stalled[i] = vx_blob_create(&blobs, SIZE, false);
        cr_assert(stalled[i] && vx_blob_append(stalled[i], "x", 1));
        held += lseek(stalled[i]->descriptor, 0, SEEK_END);
    }
    cr_assert_leq(held, 128 << 20);
    for (int i = 0; i < UPLOADS; i++)
        vx_blob_release(stalled[i]);
    cr_assert_eq(blobs.bytes_lent, 0);
    vx_blobs_tick(&blobs, INFINITY);
}

Test(boundary, reports_that_no_sound_worker_sends)
{
    const struct vx_report sound = {
        .kind = VX_REPORT_DONE, .size = 100, .outcome.media_type = "image/png"};
    struct vx_report reports[9];
    for (size_t i = 0; i < VX_COUNT(reports); i++)
        reports[i] = sound;
    reports[1].kind = VX_REPORT_READY;
    reports[2].size = UINT64_MAX;
    reports[3].outcome.error.code = VX_CODE_COUNT;
    reports[4].outcome.warnings.raised = 1u << VX_WARNING_COUNT;
    reports[5].outcome.step_ms[VX_STEP_DRAW] = NAN;
    VX_SET_TEXT(reports[6].outcome.media_type, "text/html");
    VX_SET_TEXT(reports[7].outcome.media_type, "");
    memset(&reports[8].outcome.measures.closed, 2, 1);
    for (size_t i = 0; i < VX_COUNT(reports); i++)
        cr_assert_eq(vx_report_check(&reports[i], &vx_default_limits), i == 0, "report %zu", i);

    struct vx_report endless = sound;
    memset(endless.outcome.error.detail, 'x', sizeof endless.outcome.error.detail);
    cr_assert(vx_report_check(&endless, &vx_default_limits));
    cr_assert_eq(strlen(endless.outcome.error.detail), sizeof endless.outcome.error.detail - 1);
}

Test(boundary, quoting)
{
#define REPLACED "\xef\xbf\xbd"
    static const char *const cases[][2] = {
        {"a\"b\\c\n\x1b\x7f", "\"a\\\"b\\\\c\\n\\u001b\\u007f\""},
        {"\xc3\xa9\xf0\x9f\x99\x82", "\"\xc3\xa9\xf0\x9f\x99\x82\""},
        {"\xc2\x85\xe2\x80\xa8\xe2\x80\xa9", "\"\\u0085\\u2028\\u2029\""},
        {"cut\xe2\x82", "\"cut" REPLACED REPLACED "\""},
        {"\xc0\xa2\xed\xa0\x80", "\"" REPLACED REPLACED REPLACED REPLACED REPLACED "\""},
    };
    for (size_t i = 0; i < VX_COUNT(cases); i++) {
        char written[64] = "";
        FILE *out = fmemopen(written, sizeof written, "w");
        vx_write_quoted(out, cases[i][0]);
        fclose(out);
        cr_assert_str_eq(written, cases[i][1]);
    }
}
