#include "server/base/memory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

int vx_memory_open(void)
{
    return open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
}

struct vx_memory vx_memory_read(int descriptor)
{
    enum { SIZE, RESIDENT, SHARED, TEXT, LIBRARIES, DATA, FIELDS };
    char text[160] = "", *at = text;
    if (pread(descriptor, text, sizeof text - 1, 0) <= 0)
        return (struct vx_memory){0};
    uint64_t bytes[FIELDS];
    for (int field = 0; field < FIELDS; field++)
        bytes[field] = strtoull(at, &at, 10) * (uint64_t)getpagesize();
    return (struct vx_memory){.mapped = bytes[SIZE],
                              .resident = bytes[RESIDENT],
                              .anonymous = bytes[RESIDENT] - bytes[SHARED],
                              .data = bytes[DATA]};
}
