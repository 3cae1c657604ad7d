#include "server/base/log.h"

#include "server/base/quote.h"

#include <math.h>
#include <stdarg.h>
#include <time.h>

static bool as_json;

void vx_log_open(bool json)
{
    static char line[16384];
    setvbuf(stderr, line, _IOFBF, sizeof line);
    as_json = json;
}

static void write_key(const char *key)
{
    fprintf(stderr, as_json ? ",\"%s\":" : " %s=", key);
}

static bool is_one_word(const char *text)
{
    for (; *text; text++)
        if (*text <= ' ' || *text > '~' || *text == '"' || *text == '\\' || *text == '=')
            return false;
    return true;
}

void vx_log_begin(enum vx_level level, const char *event)
{
    static const char *const levels[] = {"info", "warning", "error"};
    struct timespec now;
    struct tm parts;
    char seconds[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(seconds, sizeof seconds, "%FT%T", gmtime_r(&now.tv_sec, &parts));
    fprintf(stderr, as_json ? "{\"time\":\"%s.%03ldZ\"" : "time=%s.%03ldZ", seconds,
            now.tv_nsec / 1000000);
    vx_log_text("level", levels[level]);
    vx_log_text("event", event);
}

void vx_log_text(const char *key, const char *value)
{
    if (!value || !*value)
        return;
    write_key(key);
    if (!as_json && is_one_word(value))
        fputs(value, stderr);
    else
        vx_write_quoted(stderr, value);
}

void vx_log_number(const char *key, double value)
{
    write_key(key);
    fprintf(stderr, "%.*f", value == floor(value) ? 0 : 2, value);
}

void vx_log_end(void)
{
    fputs(as_json ? "}\n" : "\n", stderr);
    fflush(stderr);
}

void vx_log(enum vx_level level, const char *event, const char *format, ...)
{
    char detail[1280];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    vx_log_begin(level, event);
    vx_log_text("detail", detail);
    vx_log_end();
}
