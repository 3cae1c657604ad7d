# Sources that build shaders into the binary, which the compiler cannot list as dependencies.
$(BUILD)/obj/core/draw/shaders.c.o: $(wildcard core/shaders/*.glsl)
$(BUILD)/obj/core/draw/shaders.c.o: export CCACHE_DISABLE = 1
