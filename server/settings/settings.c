#include "server/settings/settings.h"

#include "proto/base/names.h"
#include "server/settings/cpus.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

enum { NAME_SIZE = 64 };

static void variable_of(const struct vx_flag *flag, char out[NAME_SIZE])
{
    snprintf(out, NAME_SIZE, "VERTEXD_%s", flag->name);
    for (; *out; out++)
        *out = *out == '-' ? '_' : (char)toupper(*out);
}

uint64_t vx_settings_number(const struct vx_settings *settings, const struct vx_flag *flag)
{
    return *(const uint64_t *)((const char *)settings + flag->offset);
}

static bool read_switch(const char *value, bool *out)
{
    static const char *const words[] = {"false", "true", "0", "1", "no", "yes", "off", "on", NULL};
    int index = vx_name_index(words, value);
    *out = index % 2 == 1;
    return index >= 0;
}

static bool read_number(const struct vx_flag *flag, const char *value, uint64_t *out)
{
    if (strcmp(value, "auto") == 0 && strcmp(flag->initial, "auto") == 0) {
        *out = 0;
        return true;
    }
    char *end;
    *out = strtoull(value, &end, 10);
    return isdigit((unsigned char)*value) && !*end && *out >= flag->least && *out <= flag->most;
}

static bool keep_secret(struct vx_ctx *ctx, const char *source, const char *secret, size_t length,
                        char *out)
{
    if (!length || length >= VX_SECRET_SIZE || memchr(secret, '\0', length))
        return vx_fail(ctx, VX_E_BAD_VALUE, "%s needs a secret of 1 to %d bytes of text", source,
                       VX_SECRET_SIZE - 1);
    memcpy(out, secret, length);
    out[length] = '\0';
    return true;
}

static bool read_secret_file(struct vx_ctx *ctx, const char *source, const char *path, char *out)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return vx_fail(ctx, VX_E_BAD_VALUE, "%s: cannot read %s: %s", source, path,
                       strerror(errno));
    char secret[VX_SECRET_SIZE + 2];
    size_t length = fread(secret, 1, sizeof secret, file);
    fclose(file);
    while (length && (secret[length - 1] == '\n' || secret[length - 1] == '\r'))
        length--;
    return keep_secret(ctx, source, secret, length, out);
}

/* `source` is the flag or variable as the user wrote it. */
static bool set(struct vx_ctx *ctx, const struct vx_flag *flag, const char *source,
                const char *value, struct vx_settings *settings)
{
    void *member = (char *)settings + flag->offset;
    switch (flag->kind) {
    case VX_FLAG_NUMBER:
        return read_number(flag, value, member) ||
               vx_fail(ctx, VX_E_BAD_VALUE,
                       "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                       source, flag->least, flag->most, value);
    case VX_FLAG_SECRET: return keep_secret(ctx, source, value, strlen(value), member);
    case VX_FLAG_SECRET_FILE: return read_secret_file(ctx, source, value, member);
    case VX_FLAG_SWITCH:
        if (read_switch(value, member))
            return true;
        break;
    case VX_FLAG_TEXT:
        *(const char **)member = value;
        if (!flag->accepts || flag->accepts(value))
            return true;
        break;
    }
    return vx_fail(ctx, VX_E_BAD_VALUE, "%s takes %s, not \"%s\"", source, flag->shape, value);
}

static const struct vx_flag *find_flag(struct vx_ctx *ctx, const char *source)
{
    const char *name = source + strspn(source, "-");
    const char *names[vx_flag_count + 1];
    names[vx_flag_count] = NULL;
    for (size_t i = 0; i < vx_flag_count; i++) {
        names[i] = vx_flags[i].name;
        if (name == source + 2 && strcmp(name, names[i]) == 0)
            return &vx_flags[i];
    }
    vx_fail(ctx, VX_E_UNKNOWN_OPTION, "there is no flag %s; did you mean --%s? --help lists them",
            source, vx_nearest_name(names, name));
    return NULL;
}

/* Reads the flag at `*cursor` with its value, and moves past them. */
static const struct vx_flag *read_flag(struct vx_ctx *ctx, char ***cursor, struct vx_settings *out)
{
    char *argument = *(*cursor)++, *next = **cursor, source[NAME_SIZE];
    size_t length = strcspn(argument, "=");
    snprintf(source, sizeof source, "%.*s", (int)length, argument);
    const struct vx_flag *flag = find_flag(ctx, source);
    if (!flag)
        return NULL;
    char *value = NULL;
    if (argument[length])
        value = argument + length + 1;
    else if (next && strncmp(next, "--", 2) != 0)
        value = *(*cursor)++;
    if (!value && flag->kind != VX_FLAG_SWITCH) {
        vx_fail(ctx, VX_E_BAD_VALUE, "%s needs a value: %s %s", source, source, flag->shape);
        return NULL;
    }
    if (!set(ctx, flag, source, value ? value : "true", out))
        return NULL;
    if (value && flag->kind == VX_FLAG_SECRET)
        memset(value, '*', strlen(value));
    return flag;
}

static void work_out_the_rest(struct vx_settings *settings)
{
    if (!settings->cpus)
        settings->cpus = vx_usable_cpus();
    if (!settings->workers)
        settings->workers = VX_MIN(settings->cpus, VX_MAX_WORKERS);
    if (!settings->max_inflight_mb)
        settings->max_inflight_mb = VX_MAX(1024, 4 * settings->limits.value[VX_LIMIT_BODY_MB]);
}

bool vx_settings_parse(struct vx_ctx *ctx, char **arguments, struct vx_settings *out)
{
    *out = (struct vx_settings){0};
    /* By member, so that --token also wins over VERTEXD_TOKEN_FILE. */
    bool given[sizeof *out] = {false};
    while (*arguments) {
        const struct vx_flag *flag = read_flag(ctx, &arguments, out);
        if (!flag)
            return false;
        given[flag->offset] = true;
    }
    for (const struct vx_flag *flag = vx_flags; flag < vx_flags + vx_flag_count; flag++) {
        char variable[NAME_SIZE];
        variable_of(flag, variable);
        const char *value = getenv(variable);
        if (!value || !*value)
            value = flag->initial;
        bool no_secret = !*value && flag->kind != VX_FLAG_TEXT;
        if (!given[flag->offset] && !no_secret && !set(ctx, flag, variable, value, out))
            return false;
    }
    work_out_the_rest(out);
    return true;
}

void vx_settings_write_help(FILE *out)
{
    for (const struct vx_flag *flag = vx_flags; flag < vx_flags + vx_flag_count; flag++) {
        char variable[NAME_SIZE];
        variable_of(flag, variable);
        fprintf(out, "  --%s %s  (%s, default %s)\n        %s\n", flag->name, flag->shape, variable,
                *flag->initial ? flag->initial : "none", flag->help);
    }
}
