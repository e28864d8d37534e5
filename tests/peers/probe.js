// A host of its own, which knows only the manifest. Gives the height and the albedo on a square grid.
async ({ side, step, footprint, changes }) => {
    const { shader } = await (await fetch("manifest.json")).json();
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    device.pushErrorScope("validation");
    const code = await (await fetch(shader.file)).text() + `
        @group(1) @binding(0) var<storage, read_write> probed: array<vec4f>;
        @compute @workgroup_size(8, 8) fn probe(@builtin(global_invocation_id) id: vec3u) {
            let place = (vec2f(id.xy) - ${(side - 1) / 2}) * vec2f(${step});
            let s = sample_at(vec3f(place.x, 0.0, place.y), ${footprint});
            let material = ${shader.prefix}_material(s);
            probed[id.y * ${side} + id.x] = vec4f(material.albedo, ${shader.prefix === "tile" ? "material.height" : "terrain_height(s)"});
        }`;
    const entries = [];
    for (const it of shader.bindings) {
        const entry = { binding: it.binding, visibility: GPUShaderStage.COMPUTE };
        if (it.kind === "uniform") {
            const buffer = device.createBuffer({ size: it.size, usage: GPUBufferUsage.UNIFORM, mappedAtCreation: true });
            const bytes = buffer.getMappedRange();
            it.members.forEach(({ name, type, offset, value }) => new (type === "i32" ? Int32Array : Float32Array)(bytes, offset).set(changes[name] ?? value));
            buffer.unmap();
            entries.push({ ...entry, buffer: {}, resource: { buffer } });
        } else if (it.kind === "texture") {
            const file = await (await fetch(it.file)).arrayBuffer();
            const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
            const texture = device.createTexture({ size: it.size, format: it.format, mipLevelCount: it.levels.length, usage });
            it.levels.forEach(({ offset }, mipLevel) => {
                const size = [it.size[0] >> mipLevel, it.size[1] >> mipLevel, it.size[2]];
                const bytesPerRow = size[0] * (it.format === "rgba32float" ? 16 : 4);
                device.queue.writeTexture({ texture, mipLevel }, file, { offset, bytesPerRow, rowsPerImage: size[1] }, size);
            });
            entries.push({ ...entry, texture: { sampleType: it.sample_type, viewDimension: it.dimension }, resource: texture.createView({ dimension: it.dimension }) });
        } else {
            const resource = device.createSampler({ magFilter: it.filter, minFilter: it.filter, mipmapFilter: it.filter, addressModeU: it.address_mode, addressModeV: it.address_mode });
            entries.push({ ...entry, sampler: {}, resource });
        }
    }
    const [results, readable] = [GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST]
        .map((usage) => device.createBuffer({ size: 16 * side * side, usage }));
    const groups = [entries, [{ binding: 0, visibility: GPUShaderStage.COMPUTE, buffer: { type: "storage" }, resource: { buffer: results } }]];
    const bindGroupLayouts = groups.map((entries) => device.createBindGroupLayout({ entries }));
    const layout = device.createPipelineLayout({ bindGroupLayouts });
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(await device.createComputePipelineAsync({ layout, compute: { module: device.createShaderModule({ code }) } }));
    groups.forEach((entries, index) => pass.setBindGroup(index, device.createBindGroup({ layout: bindGroupLayouts[index], entries })));
    pass.dispatchWorkgroups(side / 8, side / 8);
    pass.end();
    encoder.copyBufferToBuffer(results, 0, readable, 0, results.size);
    device.queue.submit([encoder.finish()]);
    const error = await device.popErrorScope();
    if (error) throw new Error(error.message);
    await readable.mapAsync(GPUMapMode.READ);
    return [...new Float32Array(readable.getMappedRange())];
}
