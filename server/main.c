#include "server/commands/commands.h"
#include "server/worker/worker.h"

enum { EXIT_USAGE = 2 };

static const struct command {
    const char *name, *help;
    int (*run)(const struct vx_settings *settings);
} commands[] = {
    {"serve", "draw pictures over HTTP (the default)", vx_command_serve},
    {"health", "exit 0 if the daemon at --listen is ready", vx_command_health},
    {"doctor", "say which EGL devices work and, if none, what to install", vx_command_doctor},
};

static bool mentions(char **arguments, const char *word)
{
    for (; *arguments; arguments++)
        if (strcmp(*arguments, word) == 0)
            return true;
    return false;
}

static void write_help(void)
{
    puts("Usage: vertexd [COMMAND] [FLAGS]\n"
         "A render service: vertices or a 3D model in, a picture out.\n\nCommands:");
    for (size_t i = 0; i < VX_COUNT(commands); i++)
        printf("  %-8s%s\n", commands[i].name, commands[i].help);
    puts("\nFlags (each wins over its environment variable):");
    vx_settings_write_help(stdout);
    puts("  --help, --version\n\nExample:\n"
         "  curl --data-binary @part.stl 'localhost:8080/v1/render?width=256' -o part.png");
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < VX_COUNT(commands); i++)
        if (strcmp(name, commands[i].name) == 0)
            return &commands[i];
    return NULL;
}

int main(int count, char **arguments)
{
    if (count == 2 && strcmp(arguments[1], VX_WORKER_COMMAND) == 0)
        vx_worker_main();
    arguments += count > 0;
    if (mentions(arguments, "--help") || mentions(arguments, "-h")) {
        write_help();
        return 0;
    }
    if (mentions(arguments, "--version")) {
        puts("vertexd " VX_VERSION);
        return 0;
    }
    const struct command *command = commands;
    if (*arguments && **arguments != '-' && !(command = find_command(*arguments++))) {
        fprintf(stderr, "vertexd: there is no command \"%s\"; --help lists them\n", arguments[-1]);
        return EXIT_USAGE;
    }
    struct vx_ctx ctx = {0};
    struct vx_settings settings;
    if (!vx_settings_parse(&ctx, arguments, &settings)) {
        fprintf(stderr, "vertexd: %s\n", ctx.error.detail);
        return EXIT_USAGE;
    }
    return command->run(&settings);
}
