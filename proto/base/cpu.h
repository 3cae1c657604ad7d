/* The run-time choice between vector code and its portable twin, which gives the same results. */
#pragma once

#include <stdbool.h>

#ifdef __x86_64__
#define VX_HAVE_AVX2 1
/* No FMA: it would round differently from the portable twin. */
#define VX_AVX2 __attribute__((target("avx2,bmi,bmi2")))
#endif

/* Whether functions marked VX_AVX2 may be called. */
bool vx_cpu_has_avx2(void);

/* For tests that hold vector code against its twin. */
void vx_cpu_force_portable(bool portable);
