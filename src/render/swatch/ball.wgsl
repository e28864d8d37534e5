// The ball's material. The surface pass replaces it, except in the channels that show the mesh.

const MESH_KIND = KIND_GRAPH_MESH;

fn mesh_surface(point: MeshPoint, footprint: f32) -> GBufferSample {
    let normal = normalize(point.normal);
    return matte_sample(vec3f(0.25 + 0.35 * saturate(dot(normal, frame.to_sun))), normal);
}
