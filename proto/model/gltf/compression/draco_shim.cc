#include "proto/model/gltf/compression/draco_shim.h"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

#include <cstring>

struct vx_draco {
    draco::Mesh mesh;
};

namespace
{

draco::DecoderBuffer buffer_of(const uint8_t *bytes, size_t size)
{
    draco::DecoderBuffer buffer;
    buffer.Init(reinterpret_cast<const char *>(bytes), size);
    return buffer;
}

bool read_count(draco::DecoderBuffer &buffer, bool is_varint, uint32_t *out)
{
    return is_varint ? draco::DecodeVarint(out, &buffer) : buffer.Decode(out);
}

bool read_counts(draco::DecoderBuffer &buffer, vx_draco_counts *out)
{
    draco::DracoHeader header{};
    if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok())
        return false;
    int version = header.version_major * 100 + header.version_minor;
    draco::GeometryMetadata metadata;
    if (version >= 103 && (header.flags & METADATA_FLAG_MASK) &&
        !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata))
        return false;

    *out = {};
    if (header.encoder_type == draco::POINT_CLOUD)
        return buffer.Decode(&out->points);
    if (header.encoder_method == draco::MESH_SEQUENTIAL_ENCODING)
        return read_count(buffer, version >= 202, &out->faces) &&
               read_count(buffer, version >= 202, &out->points);
    uint8_t traversal;
    uint32_t new_points;
    return buffer.Decode(&traversal) &&
           (version >= 202 || read_count(buffer, version >= 200, &new_points)) &&
           read_count(buffer, version >= 200, &out->points) &&
           read_count(buffer, version >= 200, &out->faces);
}

} // namespace

bool vx_draco_peek(const uint8_t *bytes, size_t size, vx_draco_counts *out)
{
    try {
        draco::DecoderBuffer buffer = buffer_of(bytes, size);
        return read_counts(buffer, out);
    } catch (...) {
        return false;
    }
}

vx_draco *vx_draco_decode(const uint8_t *bytes, size_t size, vx_draco_counts *out)
{
    try {
        draco::DecoderBuffer buffer = buffer_of(bytes, size);
        auto type = draco::Decoder::GetEncodedGeometryType(&buffer);
        if (!type.ok())
            return nullptr;
        auto decoded = std::make_unique<vx_draco>();
        draco::PointCloud *cloud = &decoded->mesh;
        draco::Decoder decoder;
        draco::Status status = type.value() == draco::POINT_CLOUD
                                   ? decoder.DecodeBufferToGeometry(&buffer, cloud)
                                   : decoder.DecodeBufferToGeometry(&buffer, &decoded->mesh);
        *out = {decoded->mesh.num_points(), decoded->mesh.num_faces()};
        return status.ok() ? decoded.release() : nullptr;
    } catch (...) {
        return nullptr;
    }
}

void vx_draco_destroy(vx_draco *draco)
{
    delete draco;
}

void vx_draco_copy_indices(const vx_draco *draco, uint32_t *out)
{
    for (draco::FaceIndex face(0); face < draco->mesh.num_faces(); ++face)
        for (draco::PointIndex corner : draco->mesh.face(face))
            *out++ = corner.value();
}

bool vx_draco_format(const vx_draco *draco, uint32_t id, vx_format *out)
{
    const draco::PointAttribute *attribute = draco->mesh.GetAttributeByUniqueId(id);
    if (!attribute || attribute->num_components() < 1 || attribute->num_components() > 4)
        return false;
    *out = {};
    out->count = attribute->num_components();
    switch (attribute->data_type()) {
    case draco::DT_INT8: out->type = VX_SINT8; return true;
    case draco::DT_UINT8: out->type = VX_UINT8; return true;
    case draco::DT_INT16: out->type = VX_SINT16; return true;
    case draco::DT_UINT16: out->type = VX_UINT16; return true;
    case draco::DT_INT32: out->type = VX_SINT32; return true;
    case draco::DT_UINT32: out->type = VX_UINT32; return true;
    case draco::DT_FLOAT32: out->type = VX_FLOAT32; return true;
    default: return false;
    }
}

bool vx_draco_copy_attribute(const vx_draco *draco, uint32_t id, size_t stride, uint8_t *out)
{
    const draco::PointAttribute *attribute = draco->mesh.GetAttributeByUniqueId(id);
    uint32_t points = draco->mesh.num_points();
    size_t size = attribute->byte_stride();
    if (size > stride || !attribute->buffer() ||
        attribute->buffer()->data_size() < attribute->size() * size ||
        (!attribute->is_mapping_identity() && attribute->indices_map_size() < points))
        return false;
    std::memset(out, 0, points * stride);
    for (draco::PointIndex point(0); point < points; ++point, out += stride) {
        draco::AttributeValueIndex value = attribute->mapped_index(point);
        if (value.value() >= attribute->size())
            return false;
        std::memcpy(out, attribute->GetAddress(value), size);
    }
    return true;
}
