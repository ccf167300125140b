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
    let mut ears: Vec<u32> = Vec::new();
    earcut::Earcut::new().earcut(flat.iter().map(|point| point.to_array()), &[], &mut ears);
    for &ear in ears.as_chunks::<3>().0 {
        let [a, b, c] = ear.map(|index| index as usize);
        let ordered = if (flat[b] - flat[a]).perp_dot(flat[c] - flat[a]) < 0.0 { [a, c, b] } else { [a, b, c] };
        triangles.push(ordered.map(|index| corners[index]));
    }
}
