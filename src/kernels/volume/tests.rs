//! The volume's kernels against their plain scalar twin.

use super::*;
use crate::testing::{largest_difference, uniform};

const REGULARISER: Regulariser = Regulariser { radius: 0.2, smoothing: 0.05 };
const STEPS: Steps = Steps { gain: 0.15, share: 0.4, momentum: 0.15 };

fn axes(lengths: &[usize]) -> Vec<Axis> {
    lengths.iter().zip([0.5, 1.0, 0.8, 1.0]).map(|(&length, weight)| Axis { length, weight }).collect()
}

/// Noise, with about one sample in eleven missing.
fn data(lengths: &[usize]) -> Vec<f64> {
    let noise = uniform(1, lengths.iter().product());
    noise.into_iter().enumerate().map(|(at, value)| if at % 11 == 3 { f64::NAN } else { value }).collect()
}

/// The picture and the squared error after three iterations.
fn by_kernels(lengths: &[usize], precision: Precision, threads: usize, level: Level) -> (Vec<f64>, f64) {
    let (mut picture, width, team) = (data(lengths), lengths[lengths.len() - 1], Team::new(threads));
    let read_row = |y: usize, out: &mut [f64]| out.copy_from_slice(&picture[y * width..][..width]);
    let mut volume = Volume::new(&axes(lengths), REGULARISER, precision, &team, &read_row).unwrap();
    volume.fields.level = level;
    let sums = team.awake(|| {
        volume.iterate(&[STEPS; 2]);
        volume.iterate(&[STEPS]);
        volume.measure()
    });
    picture.chunks_exact_mut(width).enumerate().for_each(|(y, row)| volume.read_row(y, row));
    picture.retain(|value| !value.is_nan());
    (picture, sums.squared_error)
}

fn plainly(lengths: &[usize]) -> (Vec<f64>, f64) {
    let (data, Regulariser { radius, smoothing }) = (data(lengths), REGULARISER);
    // The edges that leave each sample: where to, and their weights.
    let leaving = |from: usize| {
        let each = axes(lengths).into_iter().enumerate().filter_map(|(index, Axis { length, weight })| {
            let stride: usize = lengths[index + 1..].iter().product();
            let exists = from / stride % length + 1 < length && !(data[from] + data[from + stride]).is_nan();
            exists.then_some((from + stride, weight))
        });
        Vec::from_iter(each)
    };
    let edges = Vec::from_iter((0..data.len()).map(leaving));
    let differences = |picture: &[f64], from: usize| {
        Vec::from_iter(edges[from].iter().map(|&(to, weight)| weight * (picture[to] - picture[from])))
    };
    let norm = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>().sqrt();

    let mut dual = Vec::from_iter(edges.iter().map(|group| vec![0.0; group.len()]));
    let (mut primal, mut ahead, mut of_dual) = (data.clone(), data.clone(), data.clone());
    for _ in 0..3 {
        of_dual.clone_from(&data);
        for (from, group) in dual.iter_mut().enumerate() {
            for (value, difference) in group.iter_mut().zip(differences(&ahead, from)) {
                *value = (*value + STEPS.gain * difference) / (1.0 + STEPS.gain * smoothing);
            }
            let factor = (radius / norm(group)).min(1.0);
            for (value, &(to, weight)) in group.iter_mut().zip(&edges[from]) {
                *value *= factor;
                of_dual[from] += weight * *value;
                of_dual[to] -= weight * *value;
            }
        }
        for at in 0..data.len() {
            let step = STEPS.share * (of_dual[at] - primal[at]);
            primal[at] += step;
            ahead[at] = primal[at] + STEPS.momentum * step;
        }
    }
    let share = |at: usize| {
        let (slopes, knee) = (differences(&primal, at), radius * smoothing);
        let slope = norm(&slopes);
        let huber = if slope < knee { slope * slope / (2.0 * knee) } else { slope - knee / 2.0 };
        radius * huber - crate::testing::dot(&slopes, &dual[at])
            + smoothing * norm(&dual[at]).powi(2) / 2.0
            + (primal[at] - of_dual[at]).powi(2) / 4.0
    };
    let squared_error = (0..data.len()).filter(|&at| !data[at].is_nan()).map(share).sum();
    primal.retain(|value| !value.is_nan());
    (primal, squared_error)
}

#[test]
fn every_kernel_of_a_volume_matches_its_twin() {
    for lengths in [&[37][..], &[5, 19], &[4, 7, 3], &[3, 2, 4, 5]] {
        let (expected, squared_error) = plainly(lengths);
        for (precision, tolerance) in [(Precision::Single, 1e-4), (Precision::Double, 1e-12)] {
            let (picture, sum) = by_kernels(lengths, precision, 3, Level::new());
            assert!(largest_difference(&picture, &expected) < tolerance, "{lengths:?}");
            assert!((sum / squared_error - 1.0).abs() < tolerance, "{lengths:?}: {sum}, {squared_error}");
        }
    }
}

#[test]
fn a_volume_has_the_same_bits_on_any_threads_and_vectors() {
    let lengths = [30, 120, 41];
    let alone = by_kernels(&lengths, Precision::Single, 1, Level::new());
    assert!(largest_difference(&alone.0, &plainly(&lengths).0) < 1e-4);
    assert!(alone == by_kernels(&lengths, Precision::Single, 3, Level::new()));
    assert!(alone == by_kernels(&lengths, Precision::Single, 2, Level::baseline()));
}
