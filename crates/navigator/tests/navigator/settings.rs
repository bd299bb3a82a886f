//! The parameter table.

use brne_navigator::params::Value;
use brne_navigator::{Navigator, Params};

#[test]
fn every_default_is_within_its_own_range_and_described() {
    let mut params = Params::default();
    for spec in Params::table() {
        params.set(&spec.key, params.get(&spec.key).unwrap()).unwrap();
        assert!(spec.description.ends_with('.'), "{}", spec.key);
    }
    assert_eq!(params, Params::default());
    params.validate().unwrap();
}

#[test]
fn an_integer_does_for_a_real_but_text_does_not() {
    let mut params = Params::default();
    params.set("robot.max_speed", 1).unwrap();
    let error = params.set("robot.max_speed", "0.1").unwrap_err().to_string();
    assert_eq!(error, r#"robot.max_speed is "0.1"; it must be a number from 0.01 to 3"#);
    assert!(params.set("robot.max_speed", f64::NAN).is_err());
    assert_eq!(params.get("robot.max_speed"), Some(Value::Real(1.0)));
}

#[test]
fn a_misspelt_key_gets_a_suggestion() {
    for typed in ["robot.max_sped", "max_speed", "Robot.MaxSpeed"] {
        let error = Params::default().set(typed, 1.0).unwrap_err().to_string();
        assert!(error.ends_with("did you mean robot.max_speed?"), "{error}");
    }
    assert_eq!(Params::default().set("zzz", 1.0).unwrap_err().to_string(), "unknown parameter zzz");
}

#[test]
fn contradicting_values_are_refused_and_the_old_ones_stay() {
    let mut navigator = Navigator::new(Params::default()).unwrap();
    let error = navigator.set_params(crate::rig::params(&[("robot.min_speed", 0.9)])).unwrap_err();
    assert!(error.to_string().contains("must not exceed robot.max_speed"));
    assert_eq!(navigator.params(), &Params::default());
}
