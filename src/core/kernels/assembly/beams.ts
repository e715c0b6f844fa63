/**
 * The highest |wᴴx|² of many w, in single precision. For each four of them and each element, `weights` holds four real
 * parts and then four imaginary ones.
 */
export function highestBeam(weights: usize, x: usize, elements: i32, groups: i32): f64 {
  let highest = f32x4.splat(0)
  for (let group = 0; group < groups; group++) {
    let re = f32x4.splat(0)
    let im = f32x4.splat(0)
    for (let at = x, end = x + 8 * elements; at < end; at += 8, weights += 32) {
      const a = v128.load32_splat(at)
      const b = v128.load32_splat(at, 4)
      const c = v128.load(weights)
      const d = v128.load(weights, 16)
      re = f32x4.add(re, f32x4.add(f32x4.mul(a, c), f32x4.mul(b, d)))
      im = f32x4.add(im, f32x4.sub(f32x4.mul(b, c), f32x4.mul(a, d)))
    }
    highest = f32x4.pmax(highest, f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im)))
  }
  const low = max(f32x4.extract_lane(highest, 0), f32x4.extract_lane(highest, 1))
  return max(low, max(f32x4.extract_lane(highest, 2), f32x4.extract_lane(highest, 3)))
}
