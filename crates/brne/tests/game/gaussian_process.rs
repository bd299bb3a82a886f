use brne::{Anchor, GaussianProcess, Strategy, squared_exponential};
use nalgebra::{DMatrix, DVector};
use rand::SeedableRng;
use rand_pcg::Pcg64;

fn times() -> Vec<f64> {
    (0..12).map(|step| 0.3 * f64::from(step)).collect()
}

#[test]
fn draws_have_the_mean_given_and_the_covariance_of_gaussian_regression() {
    let (times, kernel) = (times(), squared_exponential(0.8, 0.4));
    let anchors = [Anchor { step: 0, deviation: 0.03 }, Anchor { step: 11, deviation: 0.5 }];
    let process = GaussianProcess::new(&times, kernel, &anchors).unwrap();

    let prior = DMatrix::from_fn(12, 12, |i, j| kernel(times[i], times[j]));
    let across = prior.select_columns(&[0, 11]);
    let noise = DMatrix::from_diagonal(&DVector::from_vec(
        anchors.map(|anchor| anchor.deviation.powi(2)).to_vec(),
    ));
    let expected = &prior
        - &across
            * (across.select_rows(&[0, 11]) + noise).try_inverse().unwrap()
            * across.transpose();
    assert!(
        (0..12).all(|step| (process.deviation(step) - expected[(step, step)].sqrt()).abs() < 1e-5)
    );

    let (mean, mut rng) = ([3.0, -2.0], Pcg64::seed_from_u64(1));
    let strategy = process.around(vec![mean; 12]).unwrap();
    let draws: Vec<_> = (0..20_000).map(|_| strategy.draw(&mut rng)).collect();
    let [x, y] = [0, 1].map(|axis| {
        DMatrix::from_fn(12, 20_000, |t, draw| f64::from(draws[draw][t][axis] - mean[axis]))
    });
    for offsets in [&x, &y] {
        assert!(offsets.column_mean().amax() < 0.02);
        assert!((offsets * offsets.transpose() / 20_000.0 - &expected).amax() < 0.025);
    }
    assert!((x * y.transpose() / 20_000.0).amax() < 0.025, "x and y are not independent");
}

#[test]
fn an_exact_anchor_pins_its_step_even_when_given_twice() {
    let pin = Anchor { step: 4, deviation: 0.0 };
    let process =
        GaussianProcess::new(&times(), squared_exponential(1.0, 0.2), &[pin, pin]).unwrap();
    let mut offsets = [[f32::NAN; 2]; 12];
    process.draw_offsets(&mut Pcg64::seed_from_u64(1), &mut offsets);
    assert!(offsets[4].iter().all(|value| value.abs() < 1e-3), "{offsets:?}");
    assert!(process.deviation(11) > 0.5);
}

#[test]
fn pinning_every_step_of_a_smooth_kernel_leaves_next_to_nothing() {
    for (steps, rate) in [(12, 0.2), (50, 0.13), (50, 0.001), (200, 1.0)] {
        let times: Vec<f64> = (0..steps).map(|step| 0.05 * step as f64).collect();
        let pins: Vec<_> = (0..steps).map(|step| Anchor { step, deviation: 0.0 }).collect();
        let process = GaussianProcess::new(&times, squared_exponential(2.0, rate), &pins).unwrap();
        assert!(
            (0..steps).all(|step| process.deviation(step) < 1e-2),
            "{steps} steps, rate {rate}"
        );
    }
}

#[test]
fn a_kernel_of_zero_gives_the_mean() {
    let process = GaussianProcess::new(&times(), squared_exponential(0.0, 0.2), &[]).unwrap();
    let mean = vec![[1.0, 2.0]; 12];
    assert_eq!(process.around(mean.clone()).unwrap().draw(&mut Pcg64::seed_from_u64(1)), mean);
}

#[test]
fn bad_settings_are_named() {
    let refusal = |times: &[f64], variance, step, deviation| {
        let anchors = [Anchor { step, deviation }];
        GaussianProcess::new(times, squared_exponential(variance, 0.2), &anchors)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&[], 1.0, 0, 0.1).contains("number of steps is 0"));
    assert!(refusal(&[0.0, f64::NAN], 1.0, 0, 0.1).contains("kernel is NaN"));
    assert!(refusal(&times(), -1.0, 0, 0.1).contains("eigenvalue"));
    assert!(refusal(&times(), 1.0, 12, 0.1).contains("step is 12"));
    assert!(refusal(&times(), 1.0, 0, -0.1).contains("deviation is -0.1"));
    let process = GaussianProcess::new(&times(), squared_exponential(1.0, 0.2), &[]).unwrap();
    assert!(process.around(vec![[0.0; 2]; 3]).unwrap_err().to_string().contains("length is 3"));
}
