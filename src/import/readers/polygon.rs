//! Polygons into triangles, concave ones and in any plane too.

use glam::{DVec2, DVec3};

/// Appends triangles that cover the polygon and wind as it does. Every corner must be an index into `positions`.
pub fn triangulate(corners: &[u32], positions: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    let fan = (2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]]);
    if corners.len() <= 3 {
        return triangles.extend(fan);
    }
    let point = |index: usize| positions[corners[index % corners.len()] as usize] - positions[corners[0] as usize];
    let normal: DVec3 = (1..corners.len()).map(|index| point(index).cross(point(index + 1))).sum();
    let turn = |index: usize| (point(index + 1) - point(index)).cross(point(index + 2) - point(index + 1)).dot(normal);
    let is_convex = (0..corners.len()).all(|index| turn(index) >= 0.0);
    let Some(normal) = normal.try_normalize().filter(|_| !is_convex) else { return triangles.extend(fan) };

    // Seen along its normal the polygon runs counter-clockwise.
    let right = normal.any_orthonormal_vector();
    let flat: Vec<DVec2> = (0..corners.len())
        .map(|index| DVec2::new(point(index).dot(right), point(index).dot(normal.cross(right))))
        .collect();
    let mut ears = Vec::new();
    let rest = clip_ears_round_center(&flat, &mut ears);
    let mut rest_ears: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(rest.iter().map(|&index| flat[index].to_array()), &[], &mut rest_ears);
    ears.extend(rest_ears.as_chunks::<3>().0.iter().map(|ear| ear.map(|index| rest[index as usize])));
    for [a, b, c] in ears {
        let ordered = if (flat[b] - flat[a]).perp_dot(flat[c] - flat[a]) < 0.0 { [a, c, b] } else { [a, b, c] };
        triangles.push(ordered.map(|index| corners[index]));
    }
}

/// Testing ears takes quadratic time on a huge outline. But if all of it can be seen from its centre, as with discs,
/// gears and stars, no corner can lie in another's ear and nothing needs testing. Returns the corners that are left.
fn clip_ears_round_center(flat: &[DVec2], ears: &mut Vec<[usize; 3]>) -> Vec<usize> {
    let center = flat.iter().sum::<DVec2>() / flat.len() as f64;
    let sweep = |from: usize, to: usize| (flat[from] - center).angle_to(flat[to % flat.len()] - center);
    let steps = || (0..flat.len()).map(|index| sweep(index, index + 1));
    if !(steps().all(|step| step > 0.0) && steps().sum::<f64>() < 1.5 * std::f64::consts::TAU) {
        return (0..flat.len()).collect();
    }
    let mut rest: Vec<usize> = Vec::new();
    for next in 0..flat.len() {
        while let [.., before, tip] = rest[..]
            && sweep(before, next) > 0.0
            && (flat[tip] - flat[before]).perp_dot(flat[next] - flat[tip]) > 0.0
        {
            ears.push([before, tip, next]);
            rest.pop();
        }
        rest.push(next);
    }
    rest
}
