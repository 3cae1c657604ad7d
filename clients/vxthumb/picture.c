#include "clients/vxthumb/picture.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#define STAMP_ATTRIBUTE "user.vxthumb"

struct stamp {
    char text[48];
};

/* With the size in it, a picture that a crash has cut short is drawn again. */
static struct stamp make_stamp(uint64_t fingerprint, uint64_t size)
{
    struct stamp stamp;
    snprintf(stamp.text, sizeof stamp.text, "%016" PRIx64 " %" PRIu64, fingerprint, size);
    return stamp;
}

static int folder_length(const char *path)
{
    return (int)(path_base(path) - path);
}

static char *stamp_path(const char *picture)
{
    return text_format("%.*s.%s.stamp", folder_length(picture), picture, path_base(picture));
}

static struct stamp read_stamp(const char *picture)
{
    struct stamp stamp = {""};
    if (getxattr(picture, STAMP_ATTRIBUTE, stamp.text, sizeof stamp.text - 1) > 0)
        return stamp;
    char *path = stamp_path(picture);
    FILE *file = fopen(path, "re");
    free(path);
    if (file) {
        stamp.text[fread(stamp.text, 1, sizeof stamp.text - 1, file)] = '\0';
        fclose(file);
    }
    return stamp;
}

bool picture_is_current(const char *path, uint64_t fingerprint)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    struct stamp found = read_stamp(path), wanted = make_stamp(fingerprint, status.st_size);
    return strcmp(found.text, wanted.text) == 0;
}

bool picture_make_folder(const char *path)
{
    char *partial = text_format("%s/", path);
    bool made = true;
    for (char *slash = partial; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = mkdir(partial, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    made = made && access(partial, X_OK) == 0; /* with its slash, a file fails this */
    free(partial);
    return made;
}

static bool write_new(const char *path, const void *bytes, size_t size)
{
    unlink(path);
    FILE *file = fopen(path, "wxe");
    if (!file)
        return false;
    bool written = fwrite(bytes, 1, size, file) == size;
    return fclose(file) == 0 && written;
}

bool picture_write(const char *path, const void *bytes, size_t size, uint64_t fingerprint)
{
    struct stamp stamp = make_stamp(fingerprint, size);
    char *folder = text_format("%.*s", folder_length(path), path);
    char *temporary = text_format("%s.vxthumb-%d.tmp", folder, (int)getpid());
    char *stamp_file = stamp_path(path);

    bool written = picture_make_folder(folder) && write_new(temporary, bytes, size);
    bool stamped =
        written && setxattr(temporary, STAMP_ATTRIBUTE, stamp.text, strlen(stamp.text), 0) == 0;
    if (written)
        unlink(stamp_file);
    written = written && rename(temporary, path) == 0;
    int cause = errno;
    if (!written)
        unlink(temporary);
    else if (!stamped)
        write_new(stamp_file, stamp.text, strlen(stamp.text)); /* failing costs only a redraw */

    free(folder);
    free(temporary);
    free(stamp_file);
    errno = cause;
    return written;
}
