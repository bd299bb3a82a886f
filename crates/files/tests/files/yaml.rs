use brne_files::yaml;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::{assert_says, saved};

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct Scene {
    name: String,
    goal: [f64; 2],
}

fn refusal(text: &str) -> String {
    yaml::parse::<IgnoredAny>(text, "in.yaml").unwrap_err().to_string()
}

#[test]
fn an_error_names_the_file_the_line_and_the_key() {
    let error = yaml::parse::<Scene>("name: a\ngoal: [1, far]\n", "scene.yaml").unwrap_err();
    assert_says(error, &["scene.yaml, line 2: goal[1]", "\"far\""]);
    assert_says(refusal("a:\n\tb: 1\n"), &["line 2", "tab"]);
    assert_says(refusal("```yaml\na: 1\n"), &["line 1: is not YAML: ```yaml"]);
    assert_says(refusal("# nothing\n"), &["is empty"]);
    assert_says(refusal("a: 1\n---\nb: 2\n"), &["more than one document"]);
}

#[test]
fn a_closing_rule_is_not_a_second_document() {
    assert!(yaml::parse::<Scene>("---\nname: a\ngoal: [1, 2]\n---\n", "scene.yaml").is_ok());
}

#[test]
fn a_legacy_code_page_is_harmless_in_a_comment_and_refused_in_a_value() {
    let comment = saved("comment.yaml", b"# 90\xB0\nname: a\ngoal: [1, 2]\n");
    assert_eq!(yaml::read(comment), Ok(Scene { name: "a".into(), goal: [1.0, 2.0] }));
    let value = saved("value.yaml", b"goal: [1, 2]\nname: caf\xE9\n");
    assert_says(yaml::read::<Scene>(value).unwrap_err(), &["line 2", "UTF-8"]);
}

#[test]
fn aliases_cannot_multiply_a_small_file() {
    let mut nested = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n".to_owned();
    for level in 1..12 {
        let items = vec![format!("*a{}", level - 1); 9].join(", ");
        nested += &format!("a{level}: &a{level} [{items}]\n");
    }
    assert_says(refusal(&nested), &["aliases"]);

    let repeats = vec!["*a"; 20_000].join(",");
    assert_says(refusal(&format!("a: &a {}\nb: [{repeats}]", "x".repeat(100_000))), &["aliases"]);
    assert_says(refusal(&format!("a: &a [{}]\nb: [{repeats}]", "1,".repeat(9000))), &["aliases"]);
}

#[test]
fn deep_nesting_is_refused() {
    let indented: String = (0..200).map(|depth| format!("{}a:\n", " ".repeat(depth))).collect();
    for text in ["[".repeat(1_000_000), "[\"]\",".repeat(200_000), "- ".repeat(9000), indented] {
        assert_says(refusal(&text), &["nested more than 64"]);
    }
}

#[test]
fn brackets_in_comments_and_quotes_are_not_nesting() {
    let text: String = (0..100).map(|n| format!("k{n}: \"[\" # in [0, 1)\n")).collect();
    assert!(yaml::parse::<IgnoredAny>(&text, "in.yaml").is_ok());
}
