/* Builds a file of the checkout into the binary, as a terminated string. The compiler does not
 * list it as a dependency: the makefile beside the source has to. */
#pragma once

#define VX_EMBED(name, path)                                                                 \
    __asm__(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection"); \
    extern const char name[] __attribute__((visibility("hidden")))
