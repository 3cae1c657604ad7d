#include "server/worker/protocol.h"

#define TERMINATE(array) ((array)[sizeof(array) - 1] = '\0')

static void terminate_strings(struct vx_report *report)
{
    struct vx_outcome *outcome = &report->outcome;
    TERMINATE(report->asset);
    TERMINATE(report->renderer.name);
    TERMINATE(report->renderer.version);
    TERMINATE(outcome->error.pointer);
    TERMINATE(outcome->error.detail);
    TERMINATE(outcome->media_type);
    TERMINATE(outcome->format);
    TERMINATE(outcome->unit);
    for (size_t i = 0; i < VX_WARNING_COUNT; i++)
        TERMINATE(outcome->warnings.details[i]);
    for (size_t i = 0; i < VX_MAX_MODELS; i++)
        TERMINATE(report->holdings.assets[i]);
}

/* Never a type that a browser would run. */
static bool is_media_type(const char *type)
{
    static const char *const types[] = {"image/png", "image/jpeg", "image/webp",
                                        "application/octet-stream"};
    for (size_t i = 0; i < VX_COUNT(types); i++)
        if (strcmp(type, types[i]) == 0)
            return true;
    return false;
}

static bool is_boolean(const bool *value)
{
    return *(const uint8_t *)value <= 1;
}

/* No encoding takes more than eight bytes a pixel, headers apart. */
static uint64_t largest_result(const struct vx_limits *limits)
{
    return VX_MAX(8 * vx_limit_amount(limits, VX_LIMIT_PIXELS) + VX_MIB,
                  vx_limit_amount(limits, VX_LIMIT_BUFFERS_MB));
}

bool vx_report_check(struct vx_report *report, const struct vx_limits *limits)
{
    const struct vx_outcome *outcome = &report->outcome;
    terminate_strings(report);
    for (size_t step = 0; step < VX_STEP_COUNT; step++)
        if (!(outcome->step_ms[step] >= 0 && outcome->step_ms[step] < 1e9))
            return false;
    bool has_media = outcome->media_type[0];
    if (has_media && (report->kind != VX_REPORT_DONE || !is_media_type(outcome->media_type)))
        return false;
    return report->kind <= VX_REPORT_GROWN && (unsigned)outcome->error.code < VX_CODE_COUNT &&
           outcome->warnings.raised >> VX_WARNING_COUNT == 0 &&
           is_boolean(&outcome->measures.has_bounds) && is_boolean(&outcome->measures.closed) &&
           report->size <= (has_media ? largest_result(limits) : 0);
}
