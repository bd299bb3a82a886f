//! Real bags from public repositories, against the counts that another reader gave.

use std::collections::BTreeMap;
use std::path::Path;

use brne_test_data::test_with_data;

/// The total and the per-topic table under one bag's heading in the list of sources.
fn stated_counts(section: &str) -> (u64, BTreeMap<String, u64>) {
    let before_total = section.split(" messages").next().unwrap();
    let total = before_total.rsplit(' ').next().unwrap().parse().unwrap();
    let row = |line: &str| match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
        ["", topic, _, count, ""] => Some((topic.to_owned(), count.parse().ok()?)),
        _ => None,
    };
    (total, section.lines().filter_map(row).collect())
}

#[test_with_data("public")]
fn every_public_bag_is_counted_right(public: &Path) {
    let sources = std::fs::read_to_string(public.join("SOURCES.md")).unwrap();
    let sections: Vec<_> = sources.split("\n### ").skip(1).collect();
    assert_eq!(sections.len(), std::fs::read_dir(public.join("bags")).unwrap().count());
    for section in sections {
        let name = section.lines().next().unwrap();
        let (total, by_topic) = stated_counts(section);
        let found = crate::fixtures::read(&public.join(name)).unwrap();
        assert_eq!(found.counts.values().sum::<u64>(), total, "{name}");
        assert!(by_topic.is_empty() || by_topic == found.counts, "{name}: {:?}", found.counts);
        assert!(!found.warnings.contains("messages were read"), "{}", found.warnings);
    }
}
