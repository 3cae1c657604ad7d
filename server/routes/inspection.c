#include "server/routes/inspection.h"

#include "server/base/quote.h"
#include "server/worker/protocol.h"

#include <inttypes.h>
#include <math.h>

/* Twelve digits hold a survey coordinate to the millimetre, and hide the rounding of sums. */
static void write_number(FILE *out, const char *before, double value)
{
    fputs(before, out);
    if (isfinite(value))
        fprintf(out, "%.12g", value + 0.0); /* adding zero turns -0 into 0 */
    else
        fputs("null", out);
}

static void write_point(FILE *out, const char *before, const double point[3])
{
    fputs(before, out);
    for (int axis = 0; axis < 3; axis++)
        write_number(out, axis ? "," : "[", point[axis]);
    fputc(']', out);
}

static void write_extent(FILE *out, const struct vx_measures *measures)
{
    if (!measures->has_bounds) {
        fputs(",\"bounds\":null,\"size\":null", out);
        return;
    }
    double size[3];
    for (int axis = 0; axis < 3; axis++)
        size[axis] = measures->max[axis] - measures->min[axis];
    write_point(out, ",\"bounds\":{\"min\":", measures->min);
    write_point(out, ",\"max\":", measures->max);
    write_point(out, "},\"size\":", size);
}

static void write_warnings(FILE *out, const struct vx_warnings *warnings)
{
    const char *comma = "";
    fputs(",\"warnings\":[", out);
    for (enum vx_warning warning = 0; warning < VX_WARNING_COUNT; warning++) {
        if (!(warnings->raised >> warning & 1))
            continue;
        fprintf(out, "%s{\"code\":\"%s\",\"detail\":", comma, vx_warning_name(warning));
        vx_write_quoted(out, warnings->details[warning]);
        fputc('}', out);
        comma = ",";
    }
    fputc(']', out);
}

void vx_write_inspection(FILE *out, const void *subject)
{
    const struct vx_outcome *outcome = subject;
    const struct vx_measures *measures = &outcome->measures;
    fputs("{\"format\":", out);
    vx_write_quoted(out, outcome->format);
    fprintf(out,
            ",\"vertices\":%" PRIu64 ",\"triangles\":%" PRIu64 ",\"lines\":%" PRIu64
            ",\"points\":%" PRIu64,
            measures->vertices, measures->triangles, measures->lines, measures->points);
    write_extent(out, measures);
    fputs(",\"unit\":", out);
    if (outcome->unit[0])
        vx_write_quoted(out, outcome->unit);
    else
        fputs("null", out);
    write_number(out, ",\"area\":", measures->area);
    write_number(out, ",\"volume\":", measures->volume);
    fprintf(out, ",\"closed\":%s", measures->closed ? "true" : "false");
    write_warnings(out, &outcome->warnings);
    fputs("}\n", out);
}
