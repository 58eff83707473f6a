use proptest::prelude::*;

use super::*;
use crate::analysis::Span;

fn language(code: &str) -> Language {
    code.parse().unwrap()
}

fn pieces(text: &str, how: Segmentation) -> Vec<&str> {
    let mut spans = Vec::new();
    segment(text, Span::new(0, text.len()), how, &mut spans);
    spans.iter().map(|span| span.slice(text)).collect()
}

#[test]
fn a_sentence_shows_its_language() {
    for (code, text) in [
        ("en", "The library opens at nine, and it closes when the last reader leaves."),
        ("de", "Die Bücherei öffnet um neun Uhr und schließt, wenn der letzte Leser geht."),
        ("fr", "La bibliothèque ouvre à neuf heures et ferme quand le dernier lecteur est parti."),
        ("es", "La biblioteca abre a las nueve y cierra cuando se va el último lector."),
        ("pt", "A biblioteca abre às nove e fecha quando o último leitor se vai embora."),
        ("it", "La biblioteca apre alle nove e chiude quando l'ultimo lettore se ne va."),
        ("nl", "De bibliotheek gaat om negen uur open en sluit als de laatste lezer weg is."),
        ("pl", "Biblioteka jest otwarta od dziewiątej, aż wyjdzie z niej ostatni czytelnik."),
        ("tr", "Kütüphane saat dokuzda açılır ve son okuyucu gittikten sonra kapanır."),
        ("vi", "Thư viện mở cửa lúc chín giờ và đóng cửa khi người đọc cuối cùng ra về."),
        ("ru", "Библиотека открывается в девять и закрывается, когда уходит последний читатель."),
        ("uk", "Бібліотека відчиняється о дев'ятій і зачиняється, коли йде останній читач."),
        ("el", "Η βιβλιοθήκη ανοίγει στις εννέα."),
        ("ar", "تفتح المكتبة في الساعة التاسعة وتغلق عندما يغادر آخر قارئ."),
        ("hi", "पुस्तकालय नौ बजे खुलता है और आखिरी पाठक के जाने पर बंद होता है।"),
        ("zh", "图书馆九点开门。"),
        ("ja", "図書館は九時に開きます。"),
        ("ko", "도서관은 아홉 시에 문을 엽니다."),
        ("th", "ห้องสมุดเปิดตอนเก้าโมง"),
    ] {
        assert_eq!(detect(text, None).code(), code, "{text}");
    }
}

#[test]
fn a_text_that_shows_nothing_is_in_the_usual_language() {
    for (usual, text) in
        [("de", "Bahnhof"), ("ja", "図書館"), ("uk", "парк"), ("fr", "1789"), ("es", "")]
    {
        assert_eq!(detect(text, Some(language(usual))).code(), usual, "{text}");
    }
    for text in ["Buy milk", "café menu", "IL-1β and TNF-α levels", "Los Angeles traffic report"]
    {
        assert_eq!(detect(text, None), Language::ENGLISH, "{text}");
    }
}

#[test]
fn a_word_in_another_script_is_in_another_language_but_a_greek_symbol_is_not() {
    let of = |code, word| language(code).for_word(word).code();
    assert_eq!([of("ru", "running"), of("en", "книги"), of("en", "λόγος")], ["en", "ru", "el"]);
    assert_eq!([of("en", "α"), of("en", "1β"), of("de", "μm")], ["en", "en", "de"]);
}

#[test]
fn spellings_of_one_word_fold_alike() {
    for (code, written, folded) in [
        ("de", "STRAẞE", "strasse"),
        ("de", "Fahr\u{ad}rad", "fahrrad"),
        ("de", "Ba\u{308}r", "bär"),
        ("tr", "ISPARTA", "ısparta"),
        ("tr", "İzmir", "izmir"),
        ("en", "ＳＣＰ", "scp"),
        ("en", "ﬁnal", "final"),
        ("ja", "ｶﾞﾗｽ", "ガラス"),
        ("el", "ΟΔΟΣ", "οδοσ"),
        ("ar", "كِتَاب", "كتاب"),
        ("hi", "१९४७", "1947"),
    ] {
        assert_eq!(fold_case(written, language(code), true), folded, "{written}");
    }
}

#[test]
fn only_accents_are_folded() {
    for (code, word, folded) in [
        ("fr", "vallée", "vallee"),
        ("es", "añadió", "añadio"),
        ("sv", "år", "år"),
        ("ru", "новый", "новый"),
        ("ru", "ёлка", "елка"),
        ("ja", "ガラス", "ガラス"),
        ("vi", "mã", "mã"),
    ] {
        assert_eq!(language(code).fold_accents(word), folded);
    }
}

#[test]
fn forms_of_a_word_share_a_stem() {
    for (code, one, other) in [
        ("de", "häuser", "haus"),
        ("ru", "книгами", "книга"),
        ("tr", "kitaplar", "kitap"),
        ("hi", "किताबों", "किताब"),
        ("ar", "الكتاب", "كتاب"),
        ("bg", "градовете", "град"),
        ("sk", "knihami", "kniha"),
    ] {
        assert_eq!(language(code).stem(one), language(code).stem(other), "{one}");
    }
}

#[test]
fn text_without_spaces_is_divided_into_words() {
    let words = |text| pieces(text, Segmentation::Words).join(" ");
    assert_eq!(words("我在图书馆看报纸"), "我在 图书馆 看 报纸");
    assert_eq!(words("この店のラーメン"), "この 店 の ラーメン");
    assert_eq!(words("도서관에서"), "도서관");
    assert_eq!(
        words("\u{110e}\u{1162}\u{11a8}\u{110b}\u{1173}\u{11af}"),
        "\u{110e}\u{1162}\u{11a8}"
    );
    assert_eq!(words("แมวกินปลา"), "แมว กิน ปลา");
    assert_eq!(words("DNA分子"), "DNA 分子");
}

#[test]
fn the_manual_says_what_each_language_gets() {
    let manual = include_str!("../../../../../docs/languages.md");
    for language in Language::all() {
        let stems = match language.row().stemmer {
            Stemmer::None => "None",
            Stemmer::English | Stemmer::Snowball(_) => "Snowball",
            Stemmer::Light(_) => "Light",
        };
        let stop_words = if language.function_words().next().is_some() { "Yes" } else { "No" };
        let start = format!("| {stems} | {stop_words} |");
        let row = manual.lines().find(|line| line.starts_with(&start)).unwrap_or_default();
        let entry = format!("{} `{}`", language.name(), language.code());
        assert!(row.contains(&entry), "{start} {entry}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn pieces_are_in_order_and_never_empty(text in "[a-zé\u{301}\u{ad}一-龥ぁ-ゖァ-ー가-힣ก-ฺเ-๎]{0,40}") {
        for how in [Segmentation::Words, Segmentation::Clusters] {
            let mut rest = &*text;
            for piece in pieces(&text, how) {
                prop_assert!(!piece.is_empty() && rest.contains(piece));
                rest = rest.split_once(piece).unwrap().1;
            }
        }
    }

    #[test]
    fn no_word_is_lost_in_any_language(word in "\\p{Ll}{1,12}|\\p{Lo}{1,12}", row in 0..LANGUAGES.len() as u8) {
        let language = Language(row);
        let folded = fold_case(&word, language, true);
        prop_assert!(language.stem(&folded).len() <= 3 * folded.len() + 8);
        prop_assert_eq!(language.fold_accents(&folded).is_empty(), folded.is_empty());
    }
}
