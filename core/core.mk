# Sources that build shaders into the binary, which the compiler cannot list as dependencies.
$(BUILD)/obj/core/draw/shaders.c.o: $(wildcard core/shaders/*.glsl)
$(BUILD)/obj/core/draw/shaders.c.o: export CCACHE_DISABLE = 1

# The rasteriser's kernel is built twice, and chosen at run time.
AVX2 = $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),-mavx2 -mbmi -mbmi2)
$(BUILD)/obj/core/raster/kernel_avx2.c.o: COMPILE += $(AVX2)
