//! Runs the commands of docs/cookbook.md on the sample, and holds the page to their output.

use crate::support::{ROOT, Scratch};

#[test]
fn the_cookbook_shows_what_its_commands_print() {
    let scratch = Scratch::with_sample();
    let page =
        std::fs::read_to_string(format!("{ROOT}/docs/cookbook.md")).unwrap().replace('\r', "");
    let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ scp ").skip(1)).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        // Every second piece between quotation marks is one argument.
        let pieces = line.split('\'').enumerate();
        let arguments: Vec<_> =
            pieces
                .flat_map(|(at, piece)| {
                    if at % 2 == 0 { piece.split_whitespace().collect() } else { vec![piece] }
                })
                .collect();
        let printed = scratch.run_args(&arguments).succeeds().stdout;
        // In so small a corpus, another processor's rounding can move a document to another topic.
        if arguments[0] == "topics" {
            assert!(printed.starts_with("1. ") && printed.contains("\n6. "), "{printed}");
            assert!(scratch.read("topics.csv").contains(",topic,topic_name"));
        } else {
            assert_eq!(printed.trim_end(), shown.trim_end(), "{line}");
        }
    }
}
