//! Finding the numbers with which a guess comes nearest to the image.

use crate::analysis::diagnose::samples::Trial;
use crate::analysis::diagnose::theory::Guess;
use rayon::prelude::*;

pub type Numbers = Vec<f32>;

/// A guess that depends on some numbers.
pub struct Model<'a> {
    pub trial: &'a Trial<'a>,
    pub guess: &'a (dyn Fn(&[f32]) -> Guess + Sync),
}

/// Numbers, and their loss.
#[derive(Clone)]
pub struct Point {
    pub numbers: Numbers,
    pub loss: f32,
}

impl Point {
    pub fn with(&self, index: usize, value: f32) -> Numbers {
        let mut numbers = self.numbers.clone();
        numbers[index] = value;
        numbers
    }
}

impl Model<'_> {
    pub fn at(&self, numbers: Numbers) -> Point {
        let is_usable = numbers.iter().all(|number| number.abs() < 1e6) && !(self.trial.samples.case.abandon)();
        Point { loss: if is_usable { self.trial.loss_with((self.guess)(&numbers)) } else { f32::INFINITY }, numbers }
    }

    /// The first of the best.
    pub fn best_of(&self, known: Point, others: Vec<Numbers>) -> Point {
        let tried: Vec<Point> = others.into_par_iter().map(|numbers| self.at(numbers)).collect();
        tried.into_iter().fold(known, |best, point| if point.loss < best.loss { point } else { best })
    }

    /// Steps each number both ways, and halves the steps when none helps. It needs no slope, so edges do not trouble it.
    pub fn by_steps(&self, mut best: Point, free: &[usize], mut step: f32, least_step: f32) -> Point {
        for _ in 0..16 {
            let (before, start) = (best.loss, best.clone());
            let moves = free.iter().map(|&index| {
                self.best_of(start.clone(), [-step, step].map(|by| start.with(index, start.numbers[index] + by)).into())
            });
            let mut together = start.numbers.clone();
            for (moved, &index) in moves.zip(free) {
                together[index] = moved.numbers[index];
                best = if moved.loss < best.loss { moved } else { best };
            }
            best = if together == best.numbers { best } else { self.best_of(best, vec![together]) };
            if best.loss > 0.98 * before {
                step /= 2.5;
            }
            if step < least_step {
                break;
            }
        }
        best
    }

    /// Gauss and Newton's method, for numbers that change colours smoothly. Pixels that are far off count for little.
    pub fn by_slopes(&self, mut best: Point, free: &[usize], step: f32) -> Point {
        let channels = |colors: Vec<[u8; 4]>| -> Vec<f32> {
            colors.iter().flat_map(|color| &color[..3]).map(|&byte| f32::from(byte)).collect()
        };
        let predict = |numbers: &[f32]| channels(self.trial.colors_with((self.guess)(numbers)));
        let theirs = channels(self.trial.their_colors().collect());
        for _ in 0..6 {
            let here = predict(&best.numbers);
            let misses: Vec<f32> = theirs.iter().zip(&here).map(|(theirs, ours)| theirs - ours).collect();
            let scale = 2.0 + 2.0 * misses.iter().map(|miss| miss.abs()).sum::<f32>() / misses.len() as f32;
            let slope = |&index: &usize| -> Vec<f32> {
                predict(&best.with(index, best.numbers[index] + step))
                    .iter()
                    .zip(&here)
                    .map(|(there, here)| (there - here) / step)
                    .collect()
            };
            let slopes: Vec<Vec<f32>> = free.iter().map(slope).collect();
            let dot = |a: &[f32], b: &[f32]| -> f32 {
                a.iter().zip(b).zip(&misses).map(|((a, b), miss)| a * b / (1.0 + (miss / scale).powi(2))).sum()
            };
            let products: Vec<Vec<f32>> = slopes.iter().map(|a| slopes.iter().map(|b| dot(a, b)).collect()).collect();
            let change = solved(&products, &slopes.iter().map(|slope| dot(slope, &misses)).collect::<Vec<_>>());

            let moved = |share: f32| {
                let mut numbers = best.numbers.clone();
                free.iter().zip(&change).for_each(|(&index, change)| numbers[index] += share * change);
                numbers
            };
            let next = self.best_of(best.clone(), vec![moved(1.0), moved(2.0)]);
            let has_settled = next.loss > 0.95 * best.loss;
            best = next;
            if has_settled {
                break;
            }
        }
        best
    }

    /// Takes each of the rounder alternatives that fits about as well, so that no finding reports noise.
    pub fn rounded(&self, mut best: Point, index: usize, rounder: &[f32]) -> Point {
        let allowance = 1.08 * best.loss + 0.004 * self.trial.loss;
        let close = rounder.iter().map(|&value| self.at(best.with(index, value))).find(|point| point.loss <= allowance);
        best = close.unwrap_or(best);
        best
    }
}

/// Gauss and Seidel's sweeps. They converge for products of slopes, and leave a number alone that changes nothing.
fn solved(products: &[Vec<f32>], targets: &[f32]) -> Vec<f32> {
    let mut solution = vec![0.0; targets.len()];
    for row in (0..targets.len()).cycle().take(300 * targets.len()).filter(|&row| products[row][row] > 1e-6) {
        let reached: f32 = products[row].iter().zip(&solution).map(|(product, value)| product * value).sum();
        solution[row] += (targets[row] - reached) / products[row][row];
    }
    solution
}
