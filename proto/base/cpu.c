#include "proto/base/cpu.h"

static bool forced_portable;

bool vx_cpu_has_avx2(void)
{
#ifdef VX_HAVE_AVX2
    return !forced_portable && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
    return false;
#endif
}

void vx_cpu_force_portable(bool portable)
{
    forced_portable = portable;
}
