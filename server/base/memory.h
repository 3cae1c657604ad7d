/* This process's memory, as the kernel counts it. */
#pragma once

#include <stdint.h>

struct vx_memory {
    uint64_t mapped, resident;
    uint64_t anonymous; /* resident, and neither a file's nor shared */
    uint64_t data;      /* mapped, private and writable */
};

/* A descriptor that stays readable under confinement; -1 on failure. */
int vx_memory_open(void);

/* In bytes; all zero on failure. */
struct vx_memory vx_memory_read(int descriptor);
