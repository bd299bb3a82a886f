//! Tests that read third-party data, which lies in `../shared/data` where it is present at all.
//!
//! Rust's test harness cannot skip a test that has started, so the choice is made while compiling.

use std::path::Path;

use proc_macro::{Delimiter, Group, TokenStream, TokenTree};

/// Takes the place of `#[test]` on a function that needs a file or folder of `../shared/data`.
///
/// The function is given its path. Where that does not exist, cargo reports the test as ignored
/// and names the path.
///
/// ```text
/// #[test_with_data("games")]
/// fn the_authors_games_are_solved(folder: &Path) { ... }
/// ```
#[proc_macro_attribute]
pub fn test_with_data(argument: TokenStream, item: TokenStream) -> TokenStream {
    let argument = argument.to_string();
    let relative = (argument.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')))
        .expect("give a path within ../shared/data, in quotes");
    let path = Path::new(env!("DATA_FOLDER")).join(relative);

    let tokens: Vec<TokenTree> = item.into_iter().collect();
    let keyword = tokens.iter().position(|token| token.to_string() == "fn");
    let (attributes, function) = tokens.split_at(keyword.expect("a test must be a function"));
    let name = &function[1];

    // The test has the function's name and attributes, and calls the function nested inside it.
    let mut body: TokenStream = function.iter().cloned().collect();
    body.extend(code(&format!("{name}(::std::path::Path::new({path:?}))")));

    let mut test = code("#[test]");
    if !path.exists() {
        test.extend(code(&format!("#[ignore = \"needs ../shared/data/{relative}\"]")));
    }
    test.extend(attributes.iter().cloned());
    test.extend(code(&format!("fn {name}()")));
    test.extend([TokenTree::from(Group::new(Delimiter::Brace, body))]);
    test
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("the generated code is valid Rust")
}
