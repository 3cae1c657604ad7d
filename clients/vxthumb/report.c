#include "clients/vxthumb/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

enum { LONGEST_MESSAGE = 8192, WIDEST_BAR = 40 };
#define REDRAW_SECONDS 0.05

/* Printable by the locale's account, but they reorder the text around them. */
static bool is_direction_control(wchar_t character)
{
    return (character >= 0x202a && character <= 0x202e) ||
           (character >= 0x2066 && character <= 0x2069);
}

static void write_neutralised(const char *text)
{
    for (size_t left = strlen(text), length; left; text += length, left -= length) {
        wchar_t character;
        length = mbrtowc(&character, text, left, &(mbstate_t){0});
        if (length <= left && iswprint((wint_t)character) && !is_direction_control(character)) {
            fwrite(text, 1, length, stderr);
        } else {
            fprintf(stderr, "\\x%02x", (unsigned char)*text);
            length = 1;
        }
    }
}

static void erase_bar(struct report *report)
{
    if (report->bar_shown)
        fputs("\r\033[K", stderr);
    report->bar_shown = false;
}

void report_error(struct report *report, const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    erase_bar(report);
    fputs("vxthumb: ", stderr);
    write_neutralised(message);
    fputc('\n', stderr);
}

void report_warning(struct report *report, const char *path, const char *text)
{
    if (!report->quiet)
        report_error(report, "%s: warning: %s", path, text);
}

static size_t count_settled(const struct report *report)
{
    return report->drawn + report->up_to_date + report->failed;
}

/* 0 unless stderr is a terminal that can erase a line. */
static int terminal_columns(void)
{
    const char *kind = getenv("TERM");
    struct winsize window;
    if ((kind && strcmp(kind, "dumb") == 0) || ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0)
        return 0;
    return window.ws_col ? window.ws_col : 80;
}

void report_progress(struct report *report)
{
    double now = seconds_now();
    if (report->quiet || !report->models ||
        (report->bar_shown && now - report->bar_drawn_at < REDRAW_SECONDS))
        return;
    size_t settled = count_settled(report);
    char counts[64];
    int length = snprintf(counts, sizeof counts, "%3zu%%  %zu/%zu", 100 * settled / report->models,
                          settled, report->models);
    int room = terminal_columns() - length - (int)sizeof "[] ";
    if (room <= 0)
        return;
    size_t width = room < WIDEST_BAR ? (size_t)room : WIDEST_BAR;
    fputs("\r[", stderr);
    for (size_t i = 0; i < width; i++)
        fputc(i < width * settled / report->models ? '#' : '.', stderr);
    fprintf(stderr, "] %s\033[K", counts);
    fflush(stderr);
    report->bar_shown = true;
    report->bar_drawn_at = now;
}

bool report_finish(struct report *report)
{
    erase_bar(report);
    fflush(stderr);
    size_t undone = report->models - count_settled(report);
    if (!report->quiet) {
        printf("%zu drawn, %zu up to date, %zu failed", report->drawn, report->up_to_date,
               report->failed + report->unreadable);
        if (undone)
            printf(", %zu not done", undone);
        putchar('\n');
        fflush(stdout);
    }
    return !undone && !report->failed && !report->unreadable;
}
