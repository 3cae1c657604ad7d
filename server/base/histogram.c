#include "server/base/histogram.h"

#include <inttypes.h>

static const double bounds_ms[VX_BUCKETS] = {0.5, 1,   2.5,  5,    10,   25,    50,   100,
                                             250, 500, 1000, 2500, 5000, 10000, 30000};

void vx_histogram_add(struct vx_histogram *histogram, double ms)
{
    size_t bucket = 0;
    while (bucket < VX_BUCKETS && ms > bounds_ms[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->total_ms += ms;
}

void vx_histogram_write(const struct vx_histogram *histogram, FILE *out, const char *name,
                        const char *label, const char *value)
{
    uint64_t count = 0;
    for (size_t bucket = 0; bucket <= VX_BUCKETS; bucket++) {
        char bound[16] = "+Inf";
        if (bucket < VX_BUCKETS)
            snprintf(bound, sizeof bound, "%g", bounds_ms[bucket] / 1e3);
        count += histogram->counts[bucket];
        fprintf(out, "%s_bucket{%s=\"%s\",le=\"%s\"} %" PRIu64 "\n", name, label, value, bound,
                count);
    }
    fprintf(out, "%s_sum{%s=\"%s\"} %.6f\n", name, label, value, histogram->total_ms / 1e3);
    fprintf(out, "%s_count{%s=\"%s\"} %" PRIu64 "\n", name, label, value, count);
}
