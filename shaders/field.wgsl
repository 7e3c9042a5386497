// Colours each pixel with the polynomial of the region that it lies in, so a jump is sharp at any zoom.
//
// `data` is one long array, read texel by texel since float textures cannot be filtered everywhere:
//   0            N, and 1 if the field is the length of a vector
//   1 … 256      the colour map
//   then, by cell      the texel of its first part, and the number of its parts
//   by part, 5 texels  nine nodal pairs, then the texel of its first segment and the number of its segments
//   by segment         its two ends, in the cell's coordinates

#import bevy_sprite::mesh2d_vertex_output::VertexOutput

struct Framing {
    // The lower-left corner of the visible square, and its side.
    view: vec4<f32>,
    // The values at the two ends of the colour map.
    range: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> framing: Framing;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var data: texture_2d<f32>;

const WIDTH: i32 = 1024;
const COLOURS: i32 = 256;
const PART_TEXELS: i32 = 5;

fn texel(index: i32) -> vec4<f32> {
    return textureLoad(data, vec2(index % WIDTH, index / WIDTH), 0);
}

// A part is the signed sum of the regions beneath its segments; leftward ones count positive.
fn contains(part: i32, at: vec2<f32>) -> bool {
    let segments = vec2<i32>(texel(part + 4).zw);
    var winding: i32 = 0;
    for (var k: i32 = 0; k < segments.y; k++) {
        let ends = texel(segments.x + k);
        if (ends.x <= at.x) != (ends.z <= at.x) && at.y < mix(ends.y, ends.w, (at.x - ends.x) / (ends.z - ends.x)) {
            winding += select(-1, 1, ends.z < ends.x);
        }
    }
    return winding > 0;
}

fn shape(x: f32) -> vec3<f32> {
    return vec3((2.0 * x - 1.0) * (x - 1.0), 4.0 * x * (1.0 - x), x * (2.0 * x - 1.0));
}

fn biquadratic(part: i32, at: vec2<f32>) -> vec2<f32> {
    let a = texel(part);
    let b = texel(part + 1);
    let c = texel(part + 2);
    let d = texel(part + 3);
    let x = shape(at.x);
    let rows = mat3x2(mat3x2(a.xy, a.zw, b.xy) * x, mat3x2(b.zw, c.xy, c.zw) * x, mat3x2(d.xy, d.zw, texel(part + 4).xy) * x);
    return rows * shape(at.y);
}

@fragment
fn fragment(quad: VertexOutput) -> @location(0) vec4<f32> {
    let header = texel(0);
    let scaled = (framing.view.xy + vec2(quad.uv.x, 1.0 - quad.uv.y) * framing.view.z) * header.x;
    let corner = clamp(floor(scaled), vec2(0.0), vec2(header.x - 1.0));
    let at = clamp(scaled - corner, vec2(1e-6), vec2(1.0 - 1e-6));
    let parts = vec2<i32>(texel(1 + COLOURS + i32(corner.y * header.x + corner.x)).xy);

    // The first part is whatever the others leave.
    var part: i32 = parts.x;
    for (var k: i32 = 1; k < parts.y; k++) {
        if contains(parts.x + k * PART_TEXELS, at) {
            part = parts.x + k * PART_TEXELS;
        }
    }
    let pair = biquadratic(part, at);
    let value = select(pair.x, length(pair), header.y > 0.5);
    let fraction = saturate((value - framing.range.x) / (framing.range.y - framing.range.x));
    return texel(1 + i32(round(fraction * f32(COLOURS - 1))));
}
