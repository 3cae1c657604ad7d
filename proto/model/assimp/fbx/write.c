#include "proto/model/assimp/fbx/write.h"

static void write_string(struct vx_output *output, struct vx_bytes text)
{
    /* Only a binary file can have a quote in a string, and text has no way to escape it. */
    const uint8_t *quote = memchr(text.data, '"', text.size);
    vx_output_text(output, "\"");
    vx_output_bytes(output,
                    (struct vx_bytes){text.data, quote ? (size_t)(quote - text.data) : text.size});
    vx_output_text(output, "\"");
}

void vx_fbx_write_value(struct vx_output *output, const struct vx_fbx_value *value)
{
    switch (value->kind) {
    case VX_FBX_WORD: vx_output_bytes(output, value->bytes); break;
    case VX_FBX_STRING: write_string(output, value->bytes); break;
    case VX_FBX_REAL: vx_output_real(output, value->real); break;
    case VX_FBX_INTEGER:
        vx_output_text(output, value->integer < 0 ? "-" : "");
        vx_output_count(output,
                        value->integer < 0 ? -(uint64_t)value->integer : (uint64_t)value->integer);
        break;
    case VX_FBX_ARRAY:
        vx_record_failure(output->ctx, VX_E_BAD_MODEL, NULL, 0,
                          "the FBX file says it is of version 6, but has the packed arrays of "
                          "version 7; export it again");
        output->failed = true;
    }
}

static size_t count_values(struct vx_fbx_values values)
{
    size_t count = 0;
    for (struct vx_fbx_value value; vx_fbx_next_value(&values, &value);)
        count++;
    return count;
}

static void write_values(struct vx_output *output, struct vx_fbx_values values)
{
    const char *separator = " ";
    for (struct vx_fbx_value value; vx_fbx_next_value(&values, &value); separator = ",") {
        vx_output_text(output, separator);
        vx_fbx_write_value(output, &value);
    }
    vx_output_text(output, "\n");
}

static void write_field(struct vx_output *output, const struct vx_fbx_record *record,
                        const char *name)
{
    struct vx_fbx_values values = vx_fbx_values_of(record, name);
    if (!count_values(values))
        return;
    vx_output_text(output, name);
    vx_output_text(output, ":");
    write_values(output, values);
}

/* FBX 6 has no arrays: their elements are the values of a record. */
static void write_array(struct vx_output *output, const struct vx_fbx_record *record,
                        const char *name)
{
    struct vx_fbx_values values = vx_fbx_values_of(record, name);
    size_t count = count_values(values);
    if (!count)
        return;
    vx_output_text(output, name);
    vx_output_text(output, ": *");
    vx_output_count(output, count);
    vx_output_text(output, " {\na:");
    write_values(output, values);
    vx_output_text(output, "}\n");
}

/* A property is a name, a type, flags and its value. FBX 7 has a label before the flags. */
static void write_properties(struct vx_output *output, const struct vx_fbx_record *list)
{
    vx_output_text(output, "Properties70: {\n");
    for (const struct vx_fbx_record *item = list ? list->children : NULL; item; item = item->next) {
        struct vx_fbx_values values = item->values;
        struct vx_fbx_value value;
        if (count_values(values) < 4)
            continue;
        vx_output_text(output, "P: ");
        for (int i = 0; i < 2 && vx_fbx_next_value(&values, &value); i++) {
            vx_fbx_write_value(output, &value);
            vx_output_text(output, ", ");
        }
        vx_output_text(output, "\"\",");
        write_values(output, values);
    }
    vx_output_text(output, "}\n");
}

static void write_base64(struct vx_output *output, struct vx_bytes bytes)
{
    static const uint8_t digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes.size; at += 3) {
        size_t length = VX_MIN(bytes.size - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < length; i++)
            bits |= (uint32_t)bytes.data[at + i] << (16 - 8 * i);
        uint8_t group[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= length; i++)
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        vx_output_bytes(output, (struct vx_bytes){group, sizeof group});
    }
}

static void write_embedded_picture(struct vx_output *output, const struct vx_fbx_record *record)
{
    struct vx_fbx_values values = vx_fbx_values_of(record, "Content");
    struct vx_fbx_value picture;
    if (!values.binary) {
        write_field(output, record, "Content");
    } else if (vx_fbx_next_value(&values, &picture) && picture.bytes.size) {
        vx_output_text(output, "Content: \"");
        write_base64(output, picture.bytes);
        vx_output_text(output, "\"\n");
    }
}

void vx_fbx_write_fields(struct vx_output *output, const struct vx_fbx_record *record)
{
    static const char *const fields[] = {"ShadingModel", "Type", "FileName", "Filename",
                                         "RelativeFilename"};
    for (size_t i = 0; i < VX_COUNT(fields); i++)
        write_field(output, record, fields[i]);
    write_embedded_picture(output, record);
    write_properties(output, vx_fbx_child(record, "Properties60"));
}

void vx_fbx_write_mesh(struct vx_output *output, const struct vx_fbx_record *record)
{
    static const struct {
        const char *name, *data, *indices;
    } layers[] = {{"LayerElementNormal", "Normals", "NormalsIndex"},
                  {"LayerElementUV", "UV", "UVIndex"},
                  {"LayerElementColor", "Colors", "ColorIndex"},
                  {"LayerElementMaterial", "Materials", "MaterialsIndex"}};
    write_array(output, record, "Vertices");
    write_array(output, record, "PolygonVertexIndex");
    for (size_t i = 0; i < VX_COUNT(layers); i++) {
        const struct vx_fbx_record *layer = vx_fbx_child(record, layers[i].name);
        if (!count_values(vx_fbx_values_of(layer, layers[i].data)))
            continue;
        vx_output_text(output, layers[i].name);
        vx_output_text(output, ": 0 {\n");
        write_field(output, layer, "MappingInformationType");
        write_field(output, layer, "ReferenceInformationType");
        write_array(output, layer, layers[i].data);
        write_array(output, layer, layers[i].indices);
        vx_output_text(output, "}\nLayer: 0 {\nLayerElement: {\nTypedIndex: 0\nType: \"");
        vx_output_text(output, layers[i].name);
        vx_output_text(output, "\"\n}\n}\n");
    }
}
