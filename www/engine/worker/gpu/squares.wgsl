// The even/odd splitting, with one invocation for each square. These are the kernels of
// src/kernels/tv/block_exact.rs, block_descent.rs and gap.rs, on the same scaled dual η = λξ.
//
// A vec4 holds a square's corners clockwise from the top left, or the edges that leave them clockwise.

struct Pass {
  width: f32,
  height: f32,
  channels: f32,
  radius: f32,
  smoothing: f32,
  has_primal: f32,
  part: f32,
  extrapolates: f32,
  momentum: f32,
  // 0 is the exact solve.
  steps: f32,
  starts_ahead: f32,
  relaxation: f32,
  // Above 0, `ahead` is a running mean, `momentum` is its weight, and it looks this far along the step.
  along: f32,
}

@group(0) @binding(0) var<uniform> job: Pass;
@group(0) @binding(1) var<storage, read> data: array<f32>;
// The other part of the dual.
@group(0) @binding(2) var<storage, read> given: array<f32>;
@group(0) @binding(3) var<storage, read_write> current: array<f32>;
// The extrapolated point. For the gap it holds the total, and then one sum for each workgroup and part.
@group(0) @binding(4) var<storage, read_write> ahead: array<f32>;
// For the gap: the method's own picture, if it has one.
@group(0) @binding(5) var<storage, read> primal: array<f32>;

const SIDE = 8u;
const GROUP = SIDE * SIDE;
const ONES = vec4f(1.0);

fn corner(origin: vec2i, i: i32) -> vec2i {
  return origin + vec2i(((i + 1) >> 1u) & 1, (i >> 1u) & 1);
}

fn inside(at: vec2i) -> bool {
  return all(at >= vec2i(0)) && all(at < vec2i(i32(job.width), i32(job.height)));
}

fn index(at: vec2i, channel: i32) -> i32 {
  return (at.y * i32(job.channels) + channel) * i32(job.width) + at.x;
}

struct Square {
  origin: vec2i,
  // 1 for an edge that exists, and 0 for one that would cross the border.
  exists: vec4f,
  // For each channel: the residual f − Dᵀ(the other part), and this part's edges.
  residual: array<vec4f, 3>,
  edges: array<vec4f, 3>,
}

fn load(id: vec2u) -> Square {
  var square: Square;
  square.origin = 2 * vec2i(id) - i32(job.part);
  for (var i = 0; i < 4; i++) {
    let at = corner(square.origin, i);
    if (!inside(at)) { continue; }
    square.exists[i] = f32(inside(corner(square.origin, i + 1)));
    // On its other square this pixel is the opposite corner.
    let before = at + corner(vec2i(0), i + 1) - corner(vec2i(0), i + 2);
    for (var channel = 0; channel < i32(job.channels); channel++) {
      var entering = 0.0;
      if (inside(before)) { entering = given[index(before, channel)]; }
      square.residual[channel][i] = data[index(at, channel)] + (given[index(at, channel)] - entering);
      square.edges[channel][i] = current[index(at, channel)];
    }
  }
  return square;
}

fn differences(corners: vec4f, exists: vec4f) -> vec4f {
  return (corners.yzwx - corners) * exists;
}

// What a square's edges add to the picture at its corners.
fn outflow(edges: vec4f) -> vec4f {
  return edges - edges.wxyz;
}

// Scales by 1/divisor, and further if that leaves the edges outside the ball.
fn project(edges: array<vec4f, 3>, divisor: f32) -> array<vec4f, 3> {
  let norm = sqrt(dot(edges[0], edges[0]) + dot(edges[1], edges[1]) + dot(edges[2], edges[2]));
  let scale = job.radius / max(norm, job.radius * divisor);
  return array(scale * edges[0], scale * edges[1], scale * edges[2]);
}

fn exact(square: Square) -> array<vec4f, 3> {
  var residual = square.residual;
  var edges = square.edges;
  for (var channel = 0; channel < 3; channel++) {
    residual[channel] = job.relaxation * residual[channel] + (job.relaxation - 1.0) * outflow(edges[channel]);
  }
  let least = 2.0 + max(job.relaxation, 0.0) * job.smoothing;
  if (dot(square.exists, ONES) < 4.0) {
    for (var channel = 0; channel < 3; channel++) { edges[channel] = differences(residual[channel], square.exists); }
    return project(edges, least);
  }

  // The doubled Haar details, and their squared norms in units of the radius.
  var details: array<vec3f, 3>;
  var a = 1e-24;
  var b = 0.0;
  for (var channel = 0; channel < 3; channel++) {
    let g = residual[channel];
    let detail = vec3f((g.z - g.x) + (g.y - g.w), (g.z - g.x) - (g.y - g.w), (g.x - g.y) + (g.z - g.w));
    details[channel] = detail;
    a += 0.5 * dot(detail.xy, detail.xy) / (job.radius * job.radius);
    b += detail.z * detail.z / (job.radius * job.radius);
  }

  // One Newton step on the multiplier, from below its root. p and q are the reciprocals of the two gains.
  var p = max(sqrt(a + b) - 2.0 * b / (a + b), least);
  var q = p + 2.0;
  let weighted = vec2f(a * q * q, b * p * p);
  let total = weighted.x + weighted.y;
  p = max(p + (sqrt(total) - p * q) * (total / dot(weighted, vec2f(q, p))), least);
  q = p + 2.0;

  let gains = vec3f(q, q, p) / (2.0 * max(sqrt(a * q * q + b * p * p), p * q));
  for (var channel = 0; channel < 3; channel++) {
    let d = details[channel] * gains;
    edges[channel] = vec4f(d.x - d.z, d.y + d.z, -(d.x + d.z), d.z - d.y);
  }
  return edges;
}

fn descend(square: Square) -> array<vec4f, 3> {
  var residual = square.residual;
  var edges = square.edges;
  for (var i = 0; i < 4; i++) {
    if (job.starts_ahead == 0.0 || square.exists[i] == 0.0) { continue; }
    for (var channel = 0; channel < i32(job.channels); channel++) {
      edges[channel][i] = ahead[index(corner(square.origin, i), channel)];
    }
  }
  for (var taken = 0; taken < i32(job.steps); taken++) {
    for (var channel = 0; channel < 3; channel++) {
      let e = edges[channel];
      edges[channel] = (2.0 * e + e.wxyz + e.yzwx) * square.exists + differences(residual[channel], square.exists);
    }
    edges = project(edges, 4.0 + job.smoothing);
  }
  return edges;
}

@compute @workgroup_size(SIDE, SIDE)
fn update(@builtin(global_invocation_id) id: vec3u) {
  var square = load(id.xy);
  var edges: array<vec4f, 3>;
  if (job.steps == 0.0) { edges = exact(square); } else { edges = descend(square); }
  for (var i = 0; i < 4; i++) {
    // Edges that do not exist get their zeros too: for an exact solve, `ahead` arrives holding a picture.
    if (!inside(corner(square.origin, i))) { continue; }
    for (var channel = 0; channel < i32(job.channels); channel++) {
      let at = index(corner(square.origin, i), channel);
      let edge = edges[channel][i];
      current[at] = edge;
      let old = square.edges[channel];
      if (job.along > 0.0) {
        let unrelaxed = square.residual[channel] + outflow(old) + job.along * outflow(edges[channel] - old);
        ahead[at] += job.momentum * (unrelaxed[i] - ahead[at]);
      } else if (job.extrapolates != 0.0) {
        ahead[at] = edge + job.momentum * (edge - old[i]);
      }
    }
  }
}

var<workgroup> sums: array<f32, GROUP>;

// Adds in pairs, which keeps the rounding of an f32 sum small.
fn sum_over_workgroup(own: u32, value: f32) -> f32 {
  sums[own] = value;
  for (var half = GROUP / 2u; half > 0u; half /= 2u) {
    workgroupBarrier();
    if (own < half) { sums[own] += sums[own + half]; }
  }
  workgroupBarrier();
  return sums[0];
}

@compute @workgroup_size(SIDE, SIDE)
fn gap(
  @builtin(global_invocation_id) id: vec3u,
  @builtin(local_invocation_index) own: u32,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
) {
  var square = load(id.xy);
  var squared = 0.0;
  var pairing = 0.0;
  var apart = 0.0;
  for (var channel = 0; channel < i32(job.channels); channel++) {
    let eta = square.edges[channel];
    let u = square.residual[channel] + outflow(eta);
    var v = u;
    for (var i = 0; i < 4; i++) {
      let at = corner(square.origin, i);
      if (job.has_primal != 0.0 && inside(at)) { v[i] = primal[index(at, channel)]; }
    }
    // Each pixel is on one even square.
    apart += (1.0 - job.part) * dot(v - u, v - u);
    let d = differences(v, square.exists);
    squared += dot(d, d);
    pairing += dot(eta, d - 0.5 * job.smoothing * eta);
  }
  let norm = sqrt(squared);
  var best = job.radius;
  if (norm < job.radius * job.smoothing) { best = norm / job.smoothing; }
  let cost = best * (norm - 0.5 * job.smoothing * best);
  // The same margin for rounding as on the CPU, so that the two reach the tolerance together.
  let sum = sum_over_workgroup(own, max(cost - pairing + 0x1p-20 * cost, 0.0) + apart / 4.0);
  if (own == 0u) { ahead[1u + (u32(job.part) * groups.y + group.y) * groups.x + group.x] = sum; }
}

@compute @workgroup_size(GROUP)
fn total(@builtin(local_invocation_index) own: u32) {
  var value = 0.0;
  for (var at = 1u + own; at < arrayLength(&ahead); at += GROUP) { value += ahead[at]; }
  let sum = sum_over_workgroup(own, value);
  if (own == 0u) { ahead[0] = sum; }
}
