//! Polygons into triangles, concave ones and in any plane too.

use crate::scene::sides;
use glam::{DVec2, DVec3};
use std::collections::BTreeSet;

/// Appends triangles that cover the polygon and wind as it does: always two fewer than its corners, with its sides as
/// their outline, so that a closed mesh stays closed. Every corner must be an index into `positions`.
pub fn triangulate(corners: &[u32], positions: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    let fan = fan(corners);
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
    // Corners in the polygon's own order wind as it does.
    ears.iter_mut().for_each(|ear| ear.sort_unstable());
    close_gaps(corners.len(), &mut ears);
    if ears.len() != corners.len() - 2 {
        return triangles.extend(fan);
    }
    triangles.extend(ears.into_iter().map(|ear| ear.map(|index| corners[index])));
}

/// Ear clipping leaves out corners that lie in a line, and parts of an outline that crosses itself. What is left
/// between the ears and the outline is loops, and each gets a fan.
fn close_gaps(corner_count: usize, ears: &mut Vec<[usize; 3]>) {
    if ears.len() + 2 >= corner_count {
        return;
    }
    let mut open: BTreeSet<[usize; 2]> = (0..corner_count).map(|from| [from, (from + 1) % corner_count]).collect();
    for [from, to] in ears.iter().flat_map(|ear| sides(ear)) {
        if !open.remove(&[from, to]) {
            open.insert([to, from]);
        }
    }
    // A gap's sides rise through the corners' numbers, but for the one that returns to its start. Inner gaps first.
    let mut returns: Vec<[usize; 2]> = open.iter().copied().filter(|[from, to]| from > to).collect();
    returns.sort_by_key(|[from, to]| from - to);
    for [last, first] in returns {
        let mut at = first;
        while let Some(&[_, next]) = open.range([at, at]..=[at, last]).next_back() {
            open.remove(&[at, next]);
            ears.extend((at != first).then_some([first, at, next]));
            at = next;
        }
    }
}

/// Appends a strip's triangles. Those with a corner twice only join one run to the next, and are left out.
pub fn strip(corners: &[u32], triangles: &mut Vec<[u32; 3]>) {
    let triangle = |last: usize| [corners[last - 2], corners[last - 1 + last % 2], corners[last - last % 2]];
    triangles.extend((2..corners.len()).map(triangle).filter(|[a, b, c]| a != b && b != c && a != c));
}

pub fn fan(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    (2..corners.len()).map(|last| [corners[0], corners[last - 1], corners[last]])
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
