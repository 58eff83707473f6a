use super::*;

const ROWS: usize = 6;

fn prose(column: usize, row: usize) -> String {
    format!("the words in column {column} and row {row}")
}

#[test]
fn columns_are_read_in_turn_however_they_are_drawn() {
    let title =
        "A title that is long enough to reach across both of the gutters between the columns";
    for columns in [2, 3] {
        let mut cells: Vec<_> = (0..columns * ROWS).map(|n| (n / ROWS, n % ROWS)).collect();
        let body: Vec<_> = cells.iter().map(|&(column, row)| prose(column, row)).collect();
        for _ in 0..2 {
            let mut content = at(60, 740, title);
            for &(column, row) in &cells {
                content += &at(50 + 160 * column, 700 - 12 * row, &prose(column, row));
            }
            assert_eq!(text_of(&content).replace('\n', " "), format!("{title} {}", body.join(" ")));
            cells.sort_by_key(|&(_, row)| row);
        }
    }
}

#[test]
fn wide_spaces_in_two_justified_lines_are_no_gutter() {
    let pieces = [(50, 600), (200, 600), (50, 588), (203, 588)];
    let lines: Vec<_> = (0..4).map(|n| prose(n % 2, n / 2)).collect();
    let content: String = pieces.iter().zip(&lines).map(|(&(x, y), line)| at(x, y, line)).collect();
    assert_eq!(text_of(&content).replace('\n', " "), lines.join(" "));
}

#[test]
fn a_table_is_read_row_by_row_however_it_is_drawn() {
    let rows = [["Name", "Capital", "People"], ["Peru", "Lima", "34"], ["Chad", "N'Djamena", "19"]];
    let mut cells: Vec<_> = (0..9).map(|n| (n / 3, n % 3)).collect();
    for _ in 0..2 {
        let draw = |&(y, x): &(usize, usize)| at(50 + 100 * x, 600 - 12 * y, rows[y][x]);
        let content: String = cells.iter().map(draw).collect();
        assert_eq!(text_of(&content), "Name Capital People\nPeru Lima 34\nChad N'Djamena 19");
        cells.sort_by_key(|&(_, x)| x);
    }
}

#[test]
fn a_cell_of_several_lines_stays_together() {
    let cell = at(200, 600, "A tower with") + &at(200, 588, "a lamp at") + &at(200, 576, "the top");
    for y in [600, 588, 576] {
        assert_eq!(text_of(&(at(50, y, "Light") + &cell)), "Light A tower with a lamp at the top");
    }
}

#[test]
fn gaps_are_spaces_but_kerning_and_letter_spacing_are_not() {
    assert_eq!(
        text_of("BT /F 10 Tf 50 700 Td [(W) 80 (a) -30 (ter) -250 (way)] TJ ET"),
        "Water way"
    );
    assert_eq!(text_of("BT /F 10 Tf 3 Tc 50 700 Td (WIDE OPEN) Tj ET"), "WIDE OPEN");
    assert_eq!(text_of("BT /F 10 Tf 3 Tc 50 700 Td [(WIDE) -300 (OPEN)] TJ ET"), "WIDE OPEN");
}

#[test]
fn a_footnote_mark_is_not_part_of_its_word() {
    let marked =
        |word| text_of(&format!("BT /F 10 Tf 50 700 Td ({word}) Tj /F 7 Tf 4 Ts (2) Tj ET"));
    assert_eq!((marked("lamp"), marked("km")), ("lamp 2".into(), "km2".into()));
}

#[test]
fn a_paragraph_is_one_line() {
    let lines = [
        "The keeper of the light has a well-",
        "known duty, which is to fol-",
        "low it.",
        "Then he sleeps.",
    ];
    let content: String = (0..4).map(|row| at(50, 700 - 12 * row, lines[row])).collect();
    let expected = "The keeper of the light has a well-known duty, which is to follow it.";
    assert_eq!(text_of(&content), format!("{expected}\nThen he sleeps."));
}

#[test]
fn turned_pages_and_turned_text_are_read() {
    let content = at(50, 500, "First") + &at(50, 400, "Second");
    for degrees in [90, 180, 270] {
        let file =
            Builder::new().stream("", &content).page_of_last_stream(&format!("/Rotate {degrees}"));
        assert_eq!(file.file_text().text, "First\nSecond");
    }
    assert_eq!(text_of(&format!("0 1 -1 0 600 0 cm {content}")), "First\nSecond");
}

#[test]
fn text_drawn_twice_is_read_once_and_invisible_text_is_read() {
    let bold = at(50, 700, "all bold") + "1 0 0 1 0.4 0.2 cm " + &at(50, 700, "all bold");
    assert_eq!(text_of(&bold), "all bold");
    assert_eq!(text_of(&format!("3 Tr {}", at(50, 700, "layer"))), "layer");
}

#[test]
fn running_headers_and_page_numbers_are_dropped() {
    let mut file = Builder::new();
    for (number, body) in (17..).zip(["One.", "Two.", "Three."]) {
        let margins = at(50, 770, "Annual report") + &at(300, 30, &format!("- {number} -"));
        file = file.page(&(margins + &at(50, 700, body)));
    }
    assert_eq!(file.file_text().text, "One.\nTwo.\nThree.");
    let alone = at(50, 770, "Annual report") + &at(50, 700, "One.") + &at(300, 30, "2024");
    assert_eq!(text_of(&alone), "Annual report\nOne.\n2024");
}

#[test]
fn pages_and_headings_are_known_also_where_a_paragraph_runs_on() {
    let first = "BT /F 14 Tf 50 740 Td (Tides) Tj ET\n".to_owned()
        + &at(50, 700, "the water rises twice a day and then it");
    let file_text =
        Builder::new().page(&first).page("").page(&at(50, 700, "falls again.")).file_text();
    let FileText { text, structure, .. } = file_text;
    assert_eq!(text, "Tides\nthe water rises twice a day and then it falls again.");
    let place = |word| {
        scp_base::corpus::Places::new(&structure, &text).find(&text, text.find(word).unwrap())
    };
    assert_eq!(["it ", "falls"].map(|word| place(word).page), [Some(1), Some(3)]);
    assert_eq!(place("water").heading.unwrap(), "Tides");
}
