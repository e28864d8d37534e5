// Binds the terrain's shader as manifest.json describes it, and draws it whenever something changes.

const SIDE = 640;
const embedded = (id) => document.getElementById(id).textContent;
const outlook = JSON.parse(embedded("outlook"));
const canvas = document.querySelector("canvas");
const status = document.querySelector("p");
const EVERY_STAGE = 7;

async function read(name) {
    let address = name;
    if (location.protocol === "file:") {
        const copy = JSON.parse(embedded("copies"))[name];
        if (!copy)
            throw new Error(
                "These textures are too large for a page on the disk. " +
                    "Serve this folder, as with: python3 -m http.server",
            );
        address = `data:application/octet-stream;base64,${copy}`;
    }
    const response = await fetch(address, { cache: "no-store" });
    if (!response.ok) throw new Error(`${name} is missing`);
    return response;
}

async function textureFor(device, { file, size, format, dimension, levels }) {
    const bytes = await (await read(file)).arrayBuffer();
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const texture = device.createTexture({ size, format, mipLevelCount: levels.length, usage });
    levels.forEach(({ offset, length }, mipLevel) => {
        const [width, height] = size.map((side) => Math.max(side >> mipLevel, 1));
        const layout = { offset, bytesPerRow: length / size[2] / height, rowsPerImage: height };
        device.queue.writeTexture({ texture, mipLevel }, bytes, layout, [width, height, size[2]]);
    });
    return texture.createView({ dimension });
}

// Each exposed value gets a slider.
function uniformsFor(device, { size, members }, changed) {
    const buffer = device.createBuffer({ size, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
    for (const { node, input, type, offset, value, range, unit } of members) {
        const label = document.querySelector("aside").appendChild(document.createElement("label"));
        const caption = label.appendChild(document.createTextNode(""));
        const write = () => {
            device.queue.writeBuffer(buffer, offset, new (type === "i32" ? Int32Array : Float32Array)(value));
            caption.data = `${node} ${input}: ${value.map((number) => +number.toPrecision(4)).join(", ")} ${unit}`;
        };
        value.forEach((number, index) => {
            const [least, most] = range ?? [0, 2 * Math.abs(number) || 100];
            const slider = label.appendChild(document.createElement("input"));
            const ends = { min: Math.min(least, number), max: Math.max(most, number) };
            Object.assign(slider, { type: "range", step: type === "i32" ? 1 : "any", ...ends, value: number });
            slider.oninput = () => {
                value[index] = slider.valueAsNumber;
                write();
                changed();
            };
        });
        write();
    }
    return { buffer };
}

// Gives an entry of a bind group's layout, with its resource.
async function bind(device, entry, changed) {
    switch (entry.kind) {
        case "uniform":
            return { buffer: {}, resource: uniformsFor(device, entry, changed) };
        case "texture":
            return {
                texture: { sampleType: entry.sample_type, viewDimension: entry.dimension },
                resource: await textureFor(device, entry),
            };
        default:
            const filter = entry.filter;
            const wrap = entry.address_mode;
            const settings = {
                magFilter: filter,
                minFilter: filter,
                mipmapFilter: filter,
                addressModeU: wrap,
                addressModeV: wrap,
            };
            return { sampler: {}, resource: device.createSampler(settings) };
    }
}

function group(device, entries) {
    const layout = device.createBindGroupLayout({
        entries: entries.map((entry) => ({ visibility: EVERY_STAGE, ...entry })),
    });
    return { layout, bound: device.createBindGroup({ layout, entries }) };
}

// Mirrors `ViewerView` in the shader above.
function viewOf({ heading, pitch, distance, target }, lattice) {
    const [turn, tilt] = [heading, pitch].map((degrees) => (degrees * Math.PI) / 180);
    const forward = [Math.sin(turn) * Math.cos(tilt), -Math.sin(tilt), -Math.cos(turn) * Math.cos(tilt)];
    const eye = target.map((at, axis) => at - forward[axis] * distance);
    const diagonal = Math.hypot(canvas.width, canvas.height) / outlook.half_diagonal;
    const { to_sun, sunlight, skylight, white, gain, contrast, saturation, extinction, extent, base, is_cut } = outlook;
    const reach = is_cut
        ? Math.max(...extent) + Math.hypot(...lattice.centre)
        : Math.max(2 * Math.max(...extent), 12 * lattice.scale);
    return new Float32Array([
        ...eye,
        1e-3 * distance,
        ...forward,
        reach,
        ...to_sun,
        white,
        ...sunlight,
        contrast,
        ...skylight,
        saturation,
        ...gain,
        base,
        ...extinction,
        +is_cut,
        canvas.width / diagonal,
        canvas.height / diagonal,
        ...extent,
        ...lattice.centre,
        lattice.scale,
        0,
    ]);
}

async function start() {
    const { name, shader } = await (await read("manifest.json")).json();
    document.title = document.querySelector("h1").textContent = name;
    const adapter = await navigator.gpu?.requestAdapter();
    if (!adapter) throw new Error("This browser has no WebGPU.");
    const device = await adapter.requestDevice();
    device.onuncapturederror = (event) => fail(event.error);

    const code = (await (await read(shader.file)).text()) + embedded("viewer").replaceAll("PREFIX", shader.prefix);
    const module = device.createShaderModule({ code });
    const error = (await module.getCompilationInfo()).messages.find(({ type }) => type === "error");
    if (error) throw new Error(`${shader.file}:${error.lineNum}: ${error.message}`);

    const camera = outlook.camera;
    let lattice = null;
    let isDrawing = false;
    let isStale = true;
    const resurvey = () => {
        lattice = null;
        redraw();
    };
    const entries = shader.bindings.map(async (entry) => ({
        binding: entry.binding,
        ...(await bind(device, entry, resurvey)),
    }));
    const terrain = group(device, await Promise.all(entries));
    const buffer = (size, usage) => ({ buffer: device.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_DST }) });
    const view = buffer(144, GPUBufferUsage.UNIFORM);
    const sky = buffer(16 * outlook.sky.length, GPUBufferUsage.UNIFORM);
    device.queue.writeBuffer(sky.buffer, 0, new Float32Array(outlook.sky.flatMap((color) => [...color, 0])));
    const ground = buffer(8 * SIDE * SIDE, GPUBufferUsage.STORAGE);
    const uniforms = [view, sky].map((resource, binding) => ({ binding, buffer: {}, resource }));
    const writing = group(device, [
        ...uniforms,
        { binding: 2, visibility: GPUShaderStage.COMPUTE, buffer: { type: "storage" }, resource: ground },
    ]);
    const reading = group(device, [
        ...uniforms,
        { binding: 3, buffer: { type: "read-only-storage" }, resource: ground },
    ]);

    const format = navigator.gpu.getPreferredCanvasFormat();
    const context = canvas.getContext("webgpu");
    context.configure({ device, format });
    const layoutWith = (own) => device.createPipelineLayout({ bindGroupLayouts: [terrain.layout, own.layout] });
    const computing = (entryPoint) =>
        device.createComputePipelineAsync({ layout: layoutWith(writing), compute: { module, entryPoint } });
    const drawing = (part) =>
        device.createRenderPipelineAsync({
            layout: layoutWith(reading),
            vertex: { module, entryPoint: `viewer_${part}_vertex` },
            fragment: { module, entryPoint: `viewer_${part}_fragment`, targets: [{ format }] },
            depthStencil: { format: "depth32float", depthWriteEnabled: true, depthCompare: "greater-equal" },
        });
    const [survey, shadow, land, dome] = await Promise.all([
        computing("viewer_survey"),
        computing("viewer_shadow"),
        drawing("land"),
        drawing("sky"),
    ]);
    const corners = [0, SIDE, 1, 1, SIDE, SIDE + 1];
    const cell = (index) => index + Math.floor(index / (SIDE - 1));
    const indices = Uint32Array.from(
        { length: 6 * (SIDE - 1) ** 2 },
        (_, index) => cell(Math.floor(index / 6)) + corners[index % 6],
    );
    const mesh = buffer(indices.byteLength, GPUBufferUsage.INDEX).buffer;
    device.queue.writeBuffer(mesh, 0, indices);

    function draw() {
        [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
            Math.max(Math.round(side * devicePixelRatio), 1),
        );
        const encoder = device.createCommandEncoder();
        const [x, , z] = camera.target;
        // The mesh is finest around the target, and is laid anew when the camera has left it behind.
        if (
            !lattice ||
            Math.abs(Math.log2(camera.distance / lattice.scale)) > 1 ||
            Math.hypot(x - lattice.centre[0], z - lattice.centre[1]) > lattice.scale / 2
        ) {
            lattice = { centre: [x, z], scale: camera.distance };
            const pass = encoder.beginComputePass();
            [terrain, writing].forEach(({ bound }, index) => pass.setBindGroup(index, bound));
            for (const pipeline of [survey, shadow]) {
                pass.setPipeline(pipeline);
                pass.dispatchWorkgroups(SIDE / 8, SIDE / 8);
            }
            pass.end();
        }
        device.queue.writeBuffer(view.buffer, 0, viewOf(camera, lattice));
        const depth = device.createTexture({
            size: [canvas.width, canvas.height],
            format: "depth32float",
            usage: GPUTextureUsage.RENDER_ATTACHMENT,
        });
        const pass = encoder.beginRenderPass({
            colorAttachments: [{ view: context.getCurrentTexture().createView(), loadOp: "clear", storeOp: "store" }],
            depthStencilAttachment: {
                view: depth.createView(),
                depthClearValue: 0,
                depthLoadOp: "clear",
                depthStoreOp: "discard",
            },
        });
        [terrain, reading].forEach(({ bound }, index) => pass.setBindGroup(index, bound));
        pass.setPipeline(land);
        pass.setIndexBuffer(mesh, "uint32");
        pass.drawIndexed(indices.length);
        pass.setPipeline(dome);
        pass.draw(3);
        pass.end();
        device.queue.submit([encoder.finish()]);
        depth.destroy();
    }

    // One frame at a time, so that a slow GPU builds up no backlog.
    async function redraw() {
        isStale = true;
        if (isDrawing || document.body.dataset.state === "loading") return;
        for (isDrawing = true; isStale && document.body.dataset.state !== "failed";) {
            document.body.dataset.state = "drawing";
            await new Promise(requestAnimationFrame);
            isStale = false;
            draw();
            await device.queue.onSubmittedWorkDone();
        }
        isDrawing = false;
        if (document.body.dataset.state === "failed") return;
        status.textContent = "Drag to orbit, right-drag to pan, scroll to zoom";
        document.body.dataset.state = "drawn";
    }

    const clamp = (number, least, most) => Math.min(Math.max(number, least), most);
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = ({ buttons, movementX, movementY }) => {
        if (!buttons) return;
        if (buttons === 1) {
            camera.heading += 0.25 * movementX;
            camera.pitch = clamp(camera.pitch + 0.25 * movementY, -10, 89);
        } else {
            const turn = (camera.heading * Math.PI) / 180;
            const step = camera.distance / canvas.clientHeight;
            camera.target[0] -= step * (movementX * Math.cos(turn) - movementY * Math.sin(turn));
            camera.target[2] -= step * (movementX * Math.sin(turn) + movementY * Math.cos(turn));
        }
        redraw();
    };
    canvas.onwheel = (event) => {
        event.preventDefault();
        camera.distance = clamp(camera.distance * Math.exp(event.deltaY / 800), 0.1, 1e6);
        redraw();
    };
    onresize = redraw;
    if (document.body.dataset.state === "loading") document.body.dataset.state = "drawing";
    await redraw();
}

function fail(error) {
    status.textContent = error.message;
    document.body.dataset.state = "failed";
}

start().catch(fail);
