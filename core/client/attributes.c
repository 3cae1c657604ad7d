/* Which of a draw's attributes feeds each input of its vertex shader. */
#include "core/client/call.h"

struct matching {
    struct vx_call *call;
    uint32_t taken; /* a bit for each of the draw's attributes */
};

/* The first that is still free and has this name or, without one, this location. */
static const struct vx_attribute *take(struct matching *matching, const char *name,
                                       uint32_t location)
{
    const struct vx_draw *draw = matching->call->draw;
    for (size_t i = 0; i < draw->attributes.count; i++) {
        const struct vx_attribute *attribute = &draw->attributes.items[i];
        bool matches = name ? attribute->name && strcmp(attribute->name, name) == 0
                            : attribute->location == location;
        if (matches && !(matching->taken >> i & 1)) {
            matching->taken |= 1u << i;
            return attribute;
        }
    }
    return NULL;
}

/* A matrix's columns repeat its name, or follow the location of the column that has it. */
static bool match_by_name(struct matching *matching, const struct vx_variable *input)
{
    struct vx_call *call = matching->call;
    if (input->location + input->type->columns > VX_MAX_ATTRIBUTES)
        return vx_call_refuse(call, VX_E_SHADER_MISMATCH, "shader", "vertex",
                              "the input %.100s reaches location %d; keep inputs within locations "
                              "0 to %d",
                              input->name, input->location + input->type->columns - 1,
                              VX_MAX_ATTRIBUTES - 1);
    const struct vx_attribute **feeds = &call->feeds[input->location];
    for (uint32_t column = 0; column < input->type->columns; column++) {
        feeds[column] = take(matching, input->name, VX_NONE);
        if (!feeds[column] && feeds[0] && feeds[0]->location != VX_NONE)
            feeds[column] = take(matching, NULL, feeds[0]->location + column);
    }
    return true;
}

static bool holds_integers(struct vx_format format, enum vx_scalar scalar)
{
    enum vx_type type = format.type;
    return !format.normalized &&
           (scalar == VX_SCALAR_INT ? type == VX_SINT8 || type == VX_SINT16 || type == VX_SINT32
                                    : type == VX_UINT8 || type == VX_UINT16 || type == VX_UINT32);
}

/* Any format can be read as floats; integers must have the input's own sign. */
static bool check_format(const struct vx_call *call, const struct vx_variable *input,
                         const struct vx_attribute *attribute)
{
    enum vx_scalar scalar = input->type->scalar;
    const char *prefix = scalar == VX_SCALAR_INT ? "sint" : "uint";
    return scalar == VX_SCALAR_FLOAT || holds_integers(attribute->format, scalar) ||
           vx_fail_at(call->ctx, VX_E_SHADER_MISMATCH, attribute->pointer,
                      "the vertex shader's input `%s %.100s` needs %s integers; give its attribute "
                      "a %s8, %s16 or %s32 format, or change the input's type",
                      input->type->name, input->name,
                      scalar == VX_SCALAR_INT ? "signed" : "unsigned", prefix, prefix, prefix);
}

static bool set_constant(const struct vx_call *call, const struct vx_variable *input,
                         GLuint location, const struct vx_attribute *attribute)
{
    enum vx_scalar scalar = input->type->scalar;
    union vx_word words[4];
    for (size_t i = 0; i < VX_COUNT(words); i++) {
        if (!vx_scalar_holds(scalar, attribute->constant[i]))
            return vx_fail_at(call->ctx, VX_E_SHADER_MISMATCH, attribute->pointer,
                              "the vertex shader's input `%s %.100s` cannot hold %.10g; give whole "
                              "numbers in its range",
                              input->type->name, input->name, attribute->constant[i]);
        words[i] = vx_scalar_word(scalar, attribute->constant[i]);
    }
    if (scalar == VX_SCALAR_FLOAT)
        glVertexAttrib4fv(location, &words->as_float);
    else if (scalar == VX_SCALAR_INT)
        glVertexAttribI4iv(location, &words->as_int);
    else
        glVertexAttribI4uiv(location, &words->as_uint);
    return true;
}

static bool match_by_location(struct matching *matching, const struct vx_variable *input)
{
    struct vx_call *call = matching->call;
    for (GLuint column = 0; column < input->type->columns; column++) {
        GLuint location = (GLuint)input->location + column;
        if (!call->feeds[location])
            call->feeds[location] = take(matching, NULL, location);
        const struct vx_attribute *attribute = call->feeds[location];
        if (!attribute)
            return vx_call_refuse(
                call, VX_E_SHADER_MISMATCH, "shader", "vertex",
                "the vertex shader's input `%s %.100s` has no attribute%s; add one, or a constant, "
                "with \"shaderLocation\": %u or \"name\": \"%.100s\"",
                input->type->name, input->name,
                input->type->columns > 1 ? " for one of its columns" : "", location, input->name);
        call->input_scalars[location] = input->type->scalar;
        if (attribute->data.buffer == VX_NONE ? !set_constant(call, input, location, attribute)
                                              : !check_format(call, input, attribute))
            return false;
    }
    return true;
}

static bool match_each(struct matching *matching,
                       bool (*match)(struct matching *matching, const struct vx_variable *input))
{
    GLuint program = matching->call->program;
    for (GLuint i = 0, count = vx_variable_count(program, GL_PROGRAM_INPUT); i < count; i++) {
        struct vx_variable input;
        vx_variable_get(program, GL_PROGRAM_INPUT, i, &input);
        if (input.location >= 0 && !match(matching, &input))
            return false;
    }
    return true;
}

bool vx_call_match_attributes(struct vx_call *call)
{
    struct matching matching = {.call = call};
    if (!match_each(&matching, match_by_name) || !match_each(&matching, match_by_location))
        return false;
    for (size_t i = 0; i < call->draw->attributes.count; i++)
        if (!(matching.taken >> i & 1))
            vx_warn(call->ctx, VX_W_UNUSED_ATTRIBUTE,
                    "%s is ignored: the vertex shader uses no input of its name or location",
                    call->draw->attributes.items[i].pointer);
    return true;
}

void vx_call_place_sources(const struct vx_call *call, const struct vx_input *input,
                           struct vx_vertex_source sources[VX_MAX_ATTRIBUTES])
{
    for (size_t location = 0; location < VX_MAX_ATTRIBUTES; location++) {
        const struct vx_attribute *attribute = call->feeds[location];
        sources[location] = attribute ? input->sources[attribute - call->draw->attributes.items]
                                      : (struct vx_vertex_source){0};
        sources[location].integer = call->input_scalars[location] != VX_SCALAR_FLOAT;
    }
}
