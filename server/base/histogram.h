/* Durations, in the buckets that /metrics shows. Zero is empty. */
#pragma once

#include <stdint.h>
#include <stdio.h>

enum { VX_BUCKETS = 15 };

struct vx_histogram {
    uint64_t counts[VX_BUCKETS + 1]; /* the last is for what is past every bound */
    double total_ms;
};

void vx_histogram_add(struct vx_histogram *histogram, double ms);

/* Writes its series in seconds, as Prometheus text, with one label. */
void vx_histogram_write(const struct vx_histogram *histogram, FILE *out, const char *name,
                        const char *label, const char *value);
