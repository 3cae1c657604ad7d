# Sources that build shaders into the binary, which the compiler cannot list as dependencies.
$(BUILD)/obj/core/draw/shaders.c.o: $(wildcard core/shaders/*.glsl)
$(BUILD)/obj/core/draw/shaders.c.o: export CCACHE_DISABLE = 1

# The rasteriser's kernel is built twice, and chosen at run time.
ifneq ($(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),)
$(BUILD)/obj/core/raster/kernel_avx2.c.o: COMPILE += -mavx2 -mbmi -mbmi2
endif
