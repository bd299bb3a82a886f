use brne_navigator::{Point, Pose};
use brne_report::{Plot, Recording, Report};
use serde_json::{Value, json};

use crate::{recording, tick, walled};

pub fn html(report: &Report) -> String {
    let mut page = Vec::new();
    report.write(&mut page).unwrap();
    String::from_utf8(page).unwrap()
}

/// The page's length, and the run as its script gets it.
pub fn played(recording: Recording) -> (usize, Value) {
    let page = html(Report::new("title").run(recording));
    let (_, rest) = page.split_once("class=\"run-data\">").unwrap();
    (page.len(), serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap())
}

pub fn list<'a>(run: &'a Value, key: &str) -> &'a [Value] {
    run[key].as_array().unwrap()
}

#[test]
fn a_users_text_never_becomes_markup() {
    let text = "</script><!--<img src=x>";
    let mut one = tick(0, Point::zeros(), 0);
    (one.status, one.reason) = (text.to_owned(), Some(text.to_owned()));
    let mut run = recording([one], None);
    run.set_summary(text);
    run.mark(0.0, text);
    let mut report = Report::new(text);
    report.text(text).notice(text).command(text).table(text, [text], [[text]]).run(run.clone());
    report.plot(Plot::lines(text, text, text).series(text, [[0.0, 1.0]]));
    assert!(!html(&report).contains("<img") && !html(&report).contains("<!--"));
    assert_eq!(played(run).1["summary"], text);
}

#[test]
fn a_short_run_is_kept_whole_with_each_plan_once() {
    let ticks = (0..50).map(|index| {
        let mut one = tick(index / 2 * 2, Point::zeros(), 2);
        one.time = index as f64 / 10.0;
        one
    });
    let (_, run) = played(recording(ticks, None));
    assert_eq!((list(&run, "frames").len(), list(&run, "games").len()), (50, 25));
    assert_eq!(run["frames"][49]["game"], run["games"][24]["number"]);
    assert_eq!(run["thinned"], false);
}

#[test]
fn an_hour_fits_a_bounded_page_that_keeps_the_ends_and_a_brief_stop() {
    let ticks = (0..36_000).map(|index| {
        let mut one = tick(index, Point::zeros(), 2);
        if index == 12_345 {
            one.status = "stopped".to_owned();
        }
        one
    });
    let (bytes, run) = played(recording(ticks, None));
    let frames = list(&run, "frames");
    assert!(bytes < 12 << 20 && frames.len() > 5000, "{bytes} bytes, {} frames", frames.len());
    assert_eq!(run["thinned"], true);
    assert_eq!([&frames[0]["t"], &frames[frames.len() - 1]["t"]], [0.0, 3599.9]);
    assert!(frames.iter().any(|frame| frame["status"] == "stopped" && frame["t"] == 1234.5));
}

#[test]
fn far_places_and_epoch_times_keep_their_precision() {
    let ticks = (0..4).map(|index| {
        let mut one = tick(index, Point::new(5e8, -3e7), 1);
        one.time += 1.8e9;
        one
    });
    let (_, run) = played(recording(ticks, None));
    assert_eq!((&run["origin"], &run["clock"]), (&json!([5e8, -3e7]), &json!(1.8e9)));
    assert_eq!(run["frames"][3]["t"], 0.3);
    assert_eq!(run["frames"][3]["pose"], json!([0.15, 0.0, 0.0]));
}

#[test]
fn time_goes_on_when_the_clock_goes_back() {
    let (_, run) =
        played(recording([50, 51, 0, 1].map(|index| tick(index, Point::zeros(), 0)), None));
    let times: Vec<&Value> = list(&run, "frames").iter().map(|frame| &frame["t"]).collect();
    assert_eq!(times, [5.0, 5.1, 5.2, 5.3]);
    assert_eq!(run["marks"][0][1], "the clock jumped by -5.1 s");
}

#[test]
fn numbers_that_are_not_finite_never_reach_the_page() {
    let mut ticks = [0, 1, 2].map(|index| tick(index, Point::zeros(), 1));
    ticks[0].pose = None;
    ticks[2].pose = Some(Pose::new(f64::NAN, 0.0, 0.0));
    ticks[2].command.v = f64::INFINITY;
    ticks[2].tracks[0].position.x = f64::NAN;
    ticks[2].strategies[0].samples.fill((0.0, vec![Point::new(f64::NAN, f64::MAX); 2]));
    let (_, run) = played(recording(ticks, None));
    assert_eq!(list(&run, "frames").len(), 2);
    assert_eq!(run["frames"][1]["pose"], run["frames"][0]["pose"]);
    assert!(!format!("{}{}", run["frames"], run["games"]).contains("null"));
}

#[test]
fn a_huge_map_is_cropped_and_coarsened_without_losing_a_thin_wall() {
    let (_, run) = played(recording([tick(0, Point::zeros(), 0)], Some(&walled(4000, 0.025, 1))));
    let width = run["floor"]["width"].as_u64().unwrap();
    assert!((1200..=1201).contains(&width), "{width}");
    assert_eq!(run["floor"]["runs"][1], 3 * width + 1);
}
