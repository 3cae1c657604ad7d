#include "clients/vxthumb/arguments.h"

#include <curl/curl.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DEFAULT_SERVER "http://localhost:8080"
enum { DEFAULT_JOBS = 4, MOST_JOBS = 256, DEFAULT_RETRY_SECONDS = 30, MOST_RETRY_SECONDS = 86400 };

/* The flags without a letter. */
enum { RENDER_VALUE = 256, RENDER_SWITCH, OPTION, TOKEN, RETRY_FOR, VERSION };

/* clang-format off */
#define VALUE(name) {name, required_argument, NULL, RENDER_VALUE}
#define SWITCH(name) {name, optional_argument, NULL, RENDER_SWITCH}
static const struct option flags[] = {
    {"output", required_argument, NULL, 'o'},
    {"server", required_argument, NULL, 's'},
    {"token", required_argument, NULL, TOKEN},
    {"jobs", required_argument, NULL, 'j'},
    {"force", no_argument, NULL, 'f'},
    {"retry-for", required_argument, NULL, RETRY_FOR},
    {"quiet", no_argument, NULL, 'q'},
    {"option", required_argument, NULL, OPTION},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, VERSION},
    VALUE("width"), VALUE("height"), VALUE("background"), SWITCH("antialias"), VALUE("camera"),
    VALUE("azimuth"), VALUE("elevation"), VALUE("view"), VALUE("up"), VALUE("projection"),
    VALUE("fov"), VALUE("margin"), VALUE("eye"), VALUE("target"), VALUE("color"), VALUE("shading"),
    VALUE("edges"), VALUE("pointSize"), VALUE("format"), VALUE("quality"), VALUE("compression"),
    VALUE("views"), VALUE("columns"), VALUE("turntable"), VALUE("duration"), SWITCH("dimensions"),
    SWITCH("shadow"), VALUE("input"),
    {0},
};
/* clang-format on */

static void write_render_flags(void)
{
    int column = 0;
    for (const struct option *flag = flags; flag->name; flag++) {
        if (flag->val != RENDER_VALUE && flag->val != RENDER_SWITCH)
            continue;
        if (column + strlen(flag->name) > 74) {
            putchar('\n');
            column = 0;
        }
        column += printf("%s --%s", column ? "" : " ", flag->name);
    }
    putchar('\n');
}

static void write_help(void)
{
    printf("Usage: vxthumb [FLAG]... -o OUT FILE_OR_FOLDER...\n"
           "Draws a picture of each 3D model with a vertexd server. What is inside a folder\n"
           "is mirrored under OUT: FOLDER/parts/gear.stl gives OUT/parts/gear.stl.png.\n\n"
           "  -o, --output OUT       the folder for the pictures\n"
           "  -s, --server URL       default: $VERTEXD_URL, or " DEFAULT_SERVER "\n"
           "      --token TOKEN      the server's bearer token; default: $VERTEXD_TOKEN\n"
           "  -j, --jobs N           requests in flight; default: %d\n"
           "  -f, --force            draw even what is up to date\n"
           "      --retry-for S      seconds to keep trying a busy server; default: %d\n"
           "  -q, --quiet            write errors only\n"
           "      --option KEY=VALUE any render option\n"
           "  -h, --help, --version\n\n"
           "Render options are passed on to the server, as in --width 256 --shadow:\n",
           DEFAULT_JOBS, DEFAULT_RETRY_SECONDS);
    write_render_flags();
    puts("\nExit status: 0 if every model has its picture, 1 if not, 2 for wrong usage.");
}

#define refuse(format, ...)                                                              \
    do {                                                                                 \
        report_error(&(struct report){0}, format "; see vxthumb --help", ##__VA_ARGS__); \
        exit(EXIT_USAGE);                                                                \
    } while (0)

static unsigned read_number(const char *flag, const char *text, unsigned least, unsigned most)
{
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    if (end == text || *end || value < least || value > most)
        refuse("%s cannot be \"%s\"; give a number from %u to %u", flag, text, least, most);
    return (unsigned)value;
}

static const char *from_environment(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

/* A later value of a key takes the place of an earlier one. */
static void set_option(struct strings *pairs, const char *key, size_t key_length, const char *value)
{
    char *escaped_key = checked(curl_easy_escape(NULL, key, (int)key_length));
    char *escaped_value = checked(curl_easy_escape(NULL, value, 0));
    char *pair = text_format("%s=%s", escaped_key, escaped_value);
    size_t prefix = strlen(escaped_key) + 1;
    curl_free(escaped_key);
    curl_free(escaped_value);
    for (size_t i = 0; i < pairs->count; i++) {
        if (strncmp(pairs->items[i], pair, prefix) == 0) {
            free(pairs->items[i]);
            pairs->items[i] = pair;
            return;
        }
    }
    strings_add(pairs, pair);
}

static void set_option_pair(struct strings *pairs, const char *text)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        refuse("--option cannot be \"%s\"; give KEY=VALUE, such as width=256", text);
    set_option(pairs, text, (size_t)(equals - text), equals + 1);
}

/* getopt takes an optional value only after "=", but people write "--antialias false" too. */
static const char *switch_value(char **words)
{
    const char *next = words[optind];
    if (optarg)
        return optarg;
    return next && (!strcmp(next, "true") || !strcmp(next, "false")) ? words[optind++] : "true";
}

static int compare_pairs(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static char *join_query(struct strings *pairs)
{
    if (pairs->count)
        qsort(pairs->items, pairs->count, sizeof(char *), compare_pairs);
    char *query = checked(strdup(""));
    for (size_t i = 0; i < pairs->count; i++) {
        char *longer = text_format("%s%c%s", query, i ? '&' : '?', pairs->items[i]);
        free(query);
        query = longer;
    }
    return query;
}

static const char *choose_extension(const struct strings *pairs)
{
    static const char *const extensions[][2] = {
        {"format=jpeg", "jpg"}, {"format=jpg", "jpg"}, {"format=webp", "webp"}};
    for (size_t i = 0; i < pairs->count; i++)
        for (size_t k = 0; k < COUNT(extensions); k++)
            if (strcasecmp(pairs->items[i], extensions[k][0]) == 0)
                return extensions[k][1];
    return "png";
}

static _Noreturn void refuse_flag(int complaint, const char *word)
{
    if (complaint == ':')
        refuse("%s needs a value", word);
    if (optopt > 0 && optopt < RENDER_VALUE && strncmp(word, "--", 2) != 0)
        refuse("-%c is not a flag", optopt);
    refuse("%s is not a flag", word);
}

static void read_flags(int count, char **words, struct arguments *out, struct strings *pairs)
{
    int index = 0;
    for (int flag; (flag = getopt_long(count, words, ":o:s:j:fqh", flags, &index)) != -1;) {
        const char *name = flags[index].name;
        switch (flag) {
        case 'o': out->output = optarg; break;
        case 's': out->server = optarg; break;
        case 'j': out->jobs = read_number("--jobs", optarg, 1, MOST_JOBS); break;
        case 'f': out->force = true; break;
        case 'q': out->quiet = true; break;
        case TOKEN: out->token = optarg; break;
        case RETRY_FOR:
            out->retry_seconds = read_number("--retry-for", optarg, 0, MOST_RETRY_SECONDS);
            break;
        case OPTION: set_option_pair(pairs, optarg); break;
        case RENDER_VALUE: set_option(pairs, name, strlen(name), optarg); break;
        case RENDER_SWITCH: set_option(pairs, name, strlen(name), switch_value(words)); break;
        case 'h': write_help(); exit(EXIT_SUCCESS);
        case VERSION: puts("vxthumb " VX_VERSION); exit(EXIT_SUCCESS);
        default: refuse_flag(flag, words[optind - 1]);
        }
    }
}

struct arguments arguments_read(int count, char **words)
{
    struct arguments out = {.server = from_environment("VERTEXD_URL", DEFAULT_SERVER),
                            .token = from_environment("VERTEXD_TOKEN", ""),
                            .jobs = DEFAULT_JOBS,
                            .retry_seconds = DEFAULT_RETRY_SECONDS};
    static struct strings pairs; /* static, so that it is no leak when a refusal exits */
    read_flags(count, words, &out, &pairs);
    if (optind == count)
        refuse("name the models, or the folders that hold them");
    if (!out.output || !*out.output)
        refuse("name the folder for the pictures with -o");
    if (strpbrk(out.token, "\r\n"))
        refuse("the token holds a line end");
    out.inputs = words + optind;
    out.input_count = (size_t)(count - optind);
    out.extension = choose_extension(&pairs);
    out.query = join_query(&pairs);
    strings_free(&pairs);
    return out;
}
