//! The Wiener filter against its definition, block by block.

use std::f64::consts::PI;

use crate::kernels::wiener::{HALO, Wiener, mirrored};
use crate::testing::{largest_difference, uniform};

const WIDTH: usize = 21;
const HEIGHT: usize = 11;

fn variance(is_chroma: bool, frequency: f64) -> f64 {
    (if is_chroma { 90.0 } else { 200.0 }) / (1.0 + frequency)
}

/// x with Ax = b, by Gauss-Seidel sweeps, which converge for a positive definite A.
fn solve(matrix: &[Vec<f64>], right: &[f64]) -> Vec<f64> {
    let mut x = vec![0.0; right.len()];
    for i in (0..right.len()).cycle().take(600) {
        x[i] += (right[i] - (0..x.len()).map(|j| matrix[i][j] * x[j]).sum::<f64>()) / matrix[i][i];
    }
    x
}

/// Pictures run row by row, each row holding one channel after another.
fn plainly(side: usize, channels: usize, noisy: &[f64], pilot: &[f64]) -> Vec<f64> {
    let pairs = |count: usize| (0..count * count).map(move |index| (index / count, index % count));
    let cosine = |k: usize, x: usize| {
        (if k == 0 { 1.0 } else { 2.0 } / side as f64).sqrt()
            * (PI * k as f64 * (x as f64 + 0.5) / side as f64).cos()
    };
    let basis: Vec<Vec<f64>> =
        pairs(side).map(|(u, v)| pairs(side).map(|(y, x)| cosine(u, y) * cosine(v, x)).collect()).collect();
    let kaiser = |x: usize| {
        let half = (1.0 - (2.0 * x as f64 / (side - 1) as f64 - 1.0).powi(2)).sqrt();
        (0..12).map(|k| (half.powi(k) / (1..=k).product::<i32>() as f64).powi(2)).sum::<f64>()
    };
    let step = if channels == 1 { side / 4 } else { side / 2 };
    let starts = |length: usize| (step as isize - side as isize..length as isize).step_by(step);
    let (mut sums, mut weights) = (vec![0.0; noisy.len()], vec![0.0; noisy.len()]);
    for (top, left) in starts(HEIGHT).flat_map(|top| starts(WIDTH).map(move |left| (top, left))) {
        let index = |channel: usize, (y, x): (usize, usize)| {
            (mirrored(top + y as isize, HEIGHT) * channels + channel) * WIDTH
                + mirrored(left + x as isize, WIDTH)
        };
        let spectrum = |picture: &[f64]| -> Vec<Vec<f64>> {
            let of = |wave: &[f64], channel| {
                pairs(side).zip(wave).map(|(at, w)| w * picture[index(channel, at)]).sum()
            };
            basis.iter().map(|wave| (0..channels).map(|channel| of(wave, channel)).collect()).collect()
        };
        let (mut filtered, piloted, mut kept) = (spectrum(noisy), spectrum(pilot), 1.0);
        for (u, v) in pairs(side) {
            let covariance = |a: usize, b: usize| {
                let share = |(p, q): (usize, usize)| match p.abs_diff(u).max(q.abs_diff(v)) {
                    0 => 0.3,
                    1 => 0.7 / 8.0,
                    _ => 0.0,
                };
                let terms =
                    pairs(side).zip(&piloted).skip(1).map(|(at, pilot)| share(at) * pilot[a] * pilot[b]);
                terms.sum::<f64>() * if a == b { 1.0 } else { 0.98 }
            };
            let noise = |a: usize| variance(a > 0, (u as f64).hypot(v as f64) / side as f64);
            let entry = |a, b| covariance(a, b) + if a == b { noise(a) } else { 0.0 };
            let matrix: Vec<Vec<f64>> =
                (0..channels).map(|a| (0..channels).map(|b| entry(a, b)).collect()).collect();
            kept += (covariance(0, 0) / matrix[0][0]).powi(2);
            if (u, v) != (0, 0) {
                let x = solve(&matrix, &filtered[u * side + v]);
                filtered[u * side + v]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(a, value)| *value -= noise(a) * x[a]);
            }
        }
        for (place, (y, x)) in pairs(side).enumerate() {
            if (0..HEIGHT as isize).contains(&(top + y as isize))
                && (0..WIDTH as isize).contains(&(left + x as isize))
            {
                for channel in 0..channels {
                    let level: f64 =
                        basis.iter().zip(&filtered).map(|(wave, each)| wave[place] * each[channel]).sum();
                    sums[index(channel, (y, x))] += kaiser(y) * kaiser(x) / kept * level;
                    weights[index(channel, (y, x))] += kaiser(y) * kaiser(x) / kept;
                }
            }
        }
    }
    (0..sums.len()).map(|index| sums[index] / weights[index] - pilot[index]).collect()
}

fn check<const N: usize>(channels: usize) {
    let length = WIDTH * channels;
    let pilot: Vec<f64> = uniform(1, HEIGHT * length).iter().map(|draw| 60.0 * draw).collect();
    let noisy: Vec<f64> =
        pilot.iter().zip(uniform(2, pilot.len())).map(|(level, draw)| level + 40.0 * draw).collect();
    let (mut filter, mut change) =
        (Wiener::<N>::new(WIDTH, channels, &variance), vec![f64::NAN; pilot.len()]);
    for y in -(HALO as isize)..(HEIGHT + 2 * HALO) as isize {
        let row = mirrored(y, HEIGHT) * length..(mirrored(y, HEIGHT) + 1) * length;
        for y in filter.push(y, &noisy[row.clone()], &pilot[row]).filter(|y| (0..HEIGHT as isize).contains(y))
        {
            filter.read_change(y, &mut change[y as usize * length..][..length]);
        }
    }
    assert!(change.iter().any(|change| change.abs() > 10.0));
    assert!(largest_difference(&change, &plainly(N, channels, &noisy, &pilot)) < 1e-3);
}

#[test]
fn the_wiener_filter_follows_its_definition() {
    for channels in [1, 3] {
        check::<8>(channels);
        check::<16>(channels);
    }
}
