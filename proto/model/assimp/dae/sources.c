#include "proto/model/assimp/dae/mend.h"
#include "proto/model/mesh/scanner.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

static size_t count_words(struct vx_bytes text)
{
    size_t count = text.size > 0;
    for (size_t i = 1; i < text.size; i++)
        count += (text.data[i - 1] <= ' ') & (text.data[i] > ' ');
    return count;
}

/* `shift` is taken from the numbers, three by three. */
static bool respell(struct vx_ctx *ctx, struct vx_dae_element *element, const double shift[3])
{
    struct vx_scanner scanner = vx_scanner_over(ctx, "DAE", element->text);
    struct vx_output output = {.ctx = ctx};
    for (size_t i = 0; vx_scan_onward(&scanner); i++) {
        double number;
        if (!vx_scan_try_number(&scanner, &number)) {
            struct vx_bytes word = vx_scan_word(&scanner);
            return vx_fail(ctx, VX_E_BAD_MODEL,
                           "a <%.40s> holds \"%.*s\", which is no number; export the DAE again",
                           element->name, VX_QUOTE(word));
        }
        vx_output_text(&output, i ? " " : "");
        vx_output_real(&output, number - shift[i % 3]);
    }
    return vx_dae_set_text(element, &output);
}

bool vx_dae_mend_numbers(struct vx_ctx *ctx, struct vx_dae_element *element, size_t *count)
{
    if (strspn((const char *)element->text.data, "0123456789.-+eE \t\r\n") < element->text.size &&
        !respell(ctx, element, (double[3]){0}))
        return false;
    *count = count_words(element->text);
    return true;
}

static struct vx_dae_element *accessor_of(const struct vx_dae_element *source)
{
    return vx_dae_child(vx_dae_child(source, "technique_common"), "accessor");
}

/* Assimp knows "X" and "S", but not "x" and "s". */
static bool mend_parameters(struct vx_ctx *ctx, struct vx_dae_element *accessor, size_t *count)
{
    VX_DAE_EACH_CHILD (parameter, accessor) {
        const char *name = vx_dae_attribute(parameter, "name");
        ++*count;
        if (!islower((uint8_t)name[0]) || name[1])
            continue;
        name = vx_copy_text(ctx, &(char){(char)toupper(name[0])}, 1);
        if (!name || !vx_dae_set(ctx, parameter, "name", name))
            return false;
    }
    return true;
}

static bool is_array(const struct vx_dae_element *element)
{
    return strstr(element->name, "_array") != NULL;
}

static bool mend_arrays(struct vx_ctx *ctx, struct vx_dae_element *element)
{
    VX_DAE_EACH_CHILD (child, element)
        if (!mend_arrays(ctx, child))
            return false;
    if (!is_array(element))
        return true;
    size_t count = 0;
    if (!vx_dae_is(element, "float_array"))
        count = count_words(element->text);
    else if (!vx_dae_mend_numbers(ctx, element, &count))
        return false;
    return vx_dae_set_count(ctx, element, "count", count);
}

/* Assimp checks indices against an accessor's count, but not that count against the array. */
static bool mend_source(struct vx_dae *dae, struct vx_dae_element *source)
{
    struct vx_ctx *ctx = dae->ctx;
    struct vx_dae_element *array = source->children, *accessor = accessor_of(source);
    while (array && !is_array(array))
        array = array->next;
    if (!array && accessor)
        array = vx_dae_find(dae, source, "float_array", vx_dae_attribute(accessor, "source"));
    source->dropped = !array || !accessor;
    if (source->dropped)
        return true;
    size_t parameters = 0;
    if (!mend_parameters(ctx, accessor, &parameters))
        return false;
    double count = vx_dae_number(array, "count", 0);
    size_t stride = (size_t)fmin(fmax(vx_dae_number(accessor, "stride", 1), 0), count);
    size_t offset = (size_t)fmin(fmax(vx_dae_number(accessor, "offset", 0), 0), count);
    parameters = VX_MAX(parameters, 1);
    stride = VX_MAX(stride, parameters);
    /* An offset may pick one of several things that are interleaved. */
    size_t rows = ((size_t)count - offset + stride - parameters) / stride;
    return vx_dae_set_url(ctx, accessor, "source", array) &&
           vx_dae_set_count(ctx, accessor, "count", rows) &&
           vx_dae_set_count(ctx, accessor, "stride", stride) &&
           vx_dae_set_count(ctx, accessor, "offset", offset);
}

static bool mend_sources_in(struct vx_dae *dae, struct vx_dae_element *element)
{
    if (vx_dae_is(element, "source"))
        return mend_source(dae, element);
    /* There, a <source> is the name of a surface. */
    if (vx_dae_is(element, "effect"))
        return true;
    VX_DAE_EACH_CHILD (child, element)
        if (!mend_sources_in(dae, child))
            return false;
    return true;
}

bool vx_dae_mend_sources(struct vx_dae *dae)
{
    return mend_arrays(dae->ctx, dae->root) && mend_sources_in(dae, dae->root);
}

size_t vx_dae_rows_of(const struct vx_dae_element *source)
{
    const struct vx_dae_element *accessor = source && !source->dropped ? accessor_of(source) : NULL;
    return accessor ? (size_t)fmin(fmax(vx_dae_number(accessor, "count", 0), 0), UINT32_MAX) : 0;
}

bool vx_dae_recentre(struct vx_ctx *ctx, struct vx_dae_element *source,
                     struct vx_dae_element *geometry)
{
    const double far = 0x1p15, farthest = 0x1p50;
    struct vx_dae_element *array = vx_dae_child(source, "float_array");
    const struct vx_dae_element *accessor = accessor_of(source);
    if (!array || vx_dae_number(accessor, "stride", 0) != 3 ||
        vx_dae_number(accessor, "offset", 0) != 0)
        return true;
    struct vx_scanner scanner = vx_scanner_over(ctx, "DAE", array->text);
    double shift[3] = {0};
    for (int i = 0; i < 3 && vx_scan_onward(&scanner) && vx_scan_try_number(&scanner, &shift[i]);
         i++)
        /* Assimp reads the way back as a float, and whole numbers exactly. */
        shift[i] = fabs(shift[i]) > far && fabs(shift[i]) < farthest ? truncf((float)shift[i]) : 0;
    if (shift[0] == 0 && shift[1] == 0 && shift[2] == 0)
        return true;
    enum { SIZE = 64 };
    char *text = vx_alloc(ctx, SIZE, 1);
    return text && snprintf(text, SIZE, "%.0f %.0f %.0f", shift[0], shift[1], shift[2]) > 0 &&
           respell(ctx, array, shift) && vx_dae_set(ctx, geometry, VX_DAE_SHIFT, text);
}
