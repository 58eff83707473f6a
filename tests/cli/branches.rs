use serde_json::json;

use crate::crawl_dump::recorded;
use crate::server::{Reply, Server, article, page};
use crate::support::{Done, Scratch, pluck, words};

/// Host, own slug, item, class field, procedures, description and label.
const PAGES: [&str; 10] = [
    "scp-jp.wikidot.com|scp-040-jp|アイテム番号:|オブジェクトクラス: Keter|更新版特別収容プロトコル:|説明:|KETER",
    "scp-wiki-cn.wikidot.com|scp-cn-040|项目编号：|项目等级：Safe|特殊收容措施：|描述：|SAFE",
    "scp-zh-tr.wikidot.com|scp-zh-040|項目編號：|項目等級：Euclid|特殊收容措施：|描述：|EUCLID",
    "fondationscp.wikidot.com|scp-040-fr|Objet no :|Classe&nbsp;: Sûr|Procédures de Confinement Spéciales :|Description :|SAFE",
    "scp-wiki-de.wikidot.com|scp-040-de|Objekt-Nr.:|Klassifizierung: Sicher|Sicherheitsmaßnahmen:|Beschreibung:|SAFE",
    "fondazionescp.wikidot.com|scp-040-it|Elemento #:|Classe dell’Oggetto: Keter|Procedure Speciali di Contenimento:|Descrizione:|KETER",
    "lafundacionscp.wikidot.com|scp-es-040|Ítem #:|Clasificación del Objeto: Seguro|Procedimientos Especiales de Contención:|Descripción:|SAFE",
    "scpko.wikidot.com|scp-040-ko|일련번호:|등급: 유클리드(Euclid)|특수 격리 절차:|설명:|EUCLID",
    "scpfoundation.net|scp-040-ru|Объект №:|Класс объекта: Кетер|Особые условия содержания:|Описание:|KETER",
    "scp-pl.wikidot.com|scp-pl-040|Identyfikator podmiotu:|Klasa podmiotu: Bezpieczne|Specjalne Czynności Przechowawcze:|Opis:|SAFE",
];

fn html_of(row: &str) -> String {
    let row: Vec<_> = row.split('|').collect();
    let [item, class, procedures, description] = [row[2], row[3], row[4], row[5]];
    page(&format!(
        "<p><b>{item}</b> SCP-040</p><p>{class}</p><p><b>{procedures}</b> One.</p><p><b>{description}</b> Two.</p>"
    ))
}

#[test]
fn a_saved_page_of_each_branch_needs_no_flag() {
    for row in PAGES {
        let scratch = Scratch::new();
        let cells = row.split('|').collect::<Vec<_>>();
        let scheme = if cells[0].ends_with("wikidot.com") { "http" } else { "https" };
        let url = format!("{scheme}://{}/{}", cells[0], cells[1]);
        let html = format!("<link rel='canonical' href='{url}'>{}", html_of(row));
        scratch.write(&format!("in/{}.html", cells[1]), html).run("crawl --from in").succeeds();
        scratch.run("process").succeeds();
        let found = &scratch.json("data/processed/data.json")[0];
        let fields = ["Label", "Procedures", "Description", "Url"].map(|field| &found[field]);
        assert_eq!(json!(fields), json!([cells[6], "One.", "Two.", url]));
        assert!(found["Name"].as_str().unwrap().ends_with("SCP-040"), "{found}");
    }
}

#[test]
fn a_mirror_gives_own_articles_with_their_titles_and_the_address_of_the_branch() {
    let server = Server::start(|request| match &*request.path {
        "/scp-040-jp" => Reply::ok(html_of(PAGES[0])),
        "/scp-series-jp" => Reply::ok(page("<li><a href='/scp-040-jp'>SCP-040-JP</a> - 題</li>")),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    let crawl = format!("crawl --base-url {}", server.url);
    scratch.run(&format!("{crawl} --branch jp --own --lower 40 --upper 40")).succeeds();
    scratch.run("process").succeeds();
    let found = &scratch.json("data/processed/data.json")[0];
    assert_eq!(
        json!([found["Title"], found["Url"]]),
        json!(["題", "http://scp-jp.wikidot.com/scp-040-jp"])
    );
    scratch.run(&format!("{crawl} --page 2")).fails(1, "name another folder");
    scratch.run(&format!("{crawl} --branch xx")).fails(2, "en, jp");
    scratch.run(&format!("{crawl} --branch en --own")).fails(2, "own articles");
}

#[test]
fn a_dump_names_its_branch_whose_class_tags_count() {
    let item = json!({"link": "scp-002", "domain": "ko.scp-wiki.net", "tags": ["케테르"], "raw_content": page("글")});
    let scratch = Scratch::new();
    scratch
        .write("dump.json", json!({"a": item}).to_string())
        .run("crawl --from dump.json raw")
        .succeeds();
    let entry = recorded(&scratch, "raw", "scp-002");
    assert_eq!(
        json!([entry["label"], entry["url"]]),
        json!(["KETER", "http://scpko.wikidot.com/scp-002"])
    );
}

#[test]
fn a_user_can_add_a_branch() {
    let scratch = Scratch::new();
    let run =
        |line| Done::capture(scratch.command(&words(line)).env("SCP_BRANCHES", "rows.json"), "");
    let row = json!({"code": "eo", "url": "http://eo.example/", "class": ["Klaso"], "procedures": ["Proceduroj"], "description": ["Priskribo"], "safe": ["Sekura"]});
    scratch.write("rows.json", json!([row]).to_string());
    scratch.write("in/scp-002.html", html_of("||Ero:|Klaso: Sekura|Proceduroj:|Priskribo:"));
    run("crawl --branch eo --from in").succeeds();
    run("process").succeeds();
    let found = &scratch.json("data/processed/data.json")[0];
    assert_eq!(json!([found["Label"], found["Url"]]), json!(["SAFE", "http://eo.example/scp-002"]));
    scratch.write("rows.json", r#"[{"code": "eo"}]"#);
    run("crawl --from in").fails(1, "rows.json (SCP_BRANCHES): branch 1 needs");
}

#[test]
fn korean_pages_are_read_in_each_wording() {
    let scratch = Scratch::with_case("wiki-korean");
    scratch.run("crawl --from ko").succeeds();
    scratch.run("process").succeeds().says("3 EUCLID");
    let found = scratch.json("data/processed/data.json");
    assert!(pluck(&found, "Url").iter().all(|url| url.starts_with("http://scpko.wikidot.com/")));
}

#[test]
fn chinese_pages_are_read_in_each_wording_and_in_mixed_characters() {
    let scratch = Scratch::new();
    let classes = "項目等级 项目等級 项目分类 項目分類 安全等级 项目分级 物品等级 项目级别";
    let procedures = ["特别收容措施", "特殊收容程序", "特別收容措施"].iter().cycle();
    for (number, (class, procedures)) in (100..).zip(classes.split(' ').zip(procedures)) {
        let html = html_of(&format!("||項目编号：|{class}：Keter|{procedures}：|描述："));
        scratch.write(&format!("in/scp-cn-{number}.html"), html);
    }
    scratch.run("crawl --branch cn --from in").succeeds();
    scratch.run("process").succeeds().says("8 KETER");
}

#[test]
fn each_branch_has_an_index_of_its_own_articles() {
    for (code, number, slug, index) in [
        ("zh", 40, "scp-zh-040", "scp-series-zh"),
        ("fr", 40, "scp-040-fr", "liste-fr"),
        ("de", 40, "scp-040-de", "scp-serie-de"),
        ("it", 40, "scp-040-it", "scp-it-serie-i"),
        ("es", 99, "scp-es-099", "serie-scp-es"),
        ("es", 100, "scp-es-100", "serie-scp-es-2"),
        ("ru", 1040, "scp-1040-ru", "scp-list-ru"),
        ("pl", 40, "scp-pl-040", "lista-pl"),
    ] {
        let list = page(&format!("<li><a href='/{slug}'>SCP</a> - Cup</li>"));
        let server = Server::with_pages(&[
            (&format!("/{slug}"), &html_of(PAGES[3])),
            (&format!("/{index}"), &list),
        ]);
        let scratch = Scratch::new();
        scratch
            .run(&format!("crawl --base-url {} --branch {code} --own --page {number}", server.url))
            .succeeds();
        scratch.run("process").succeeds();
        assert_eq!(scratch.json("data/processed/data.json")[0]["Title"], "Cup", "{index}");
    }
}

#[test]
fn a_folder_with_the_addresses_of_release_0_2_is_continued() {
    for (row, code, recorded_url, present_url) in [
        (PAGES[7], "ko", "http://ko.scp-wiki.net/", "http://scpko.wikidot.com/scp-040"),
        (PAGES[7], "ko", "https://scp-wiki.wikidot.com/", "http://scpko.wikidot.com/scp-040"),
        (PAGES[8], "ru", "http://scp-ru.wikidot.com/", "https://scpfoundation.net/scp-040"),
    ] {
        let scratch = Scratch::new();
        // This row stands in for the table of that release.
        scratch.write("old.json", json!([{"code": "old", "url": recorded_url}]).to_string());
        scratch.write("in/scp-040.html", html_of(row)).write("in/scp-041.html", html_of(row));
        let mut old = scratch.command(&words("crawl --branch old --from in --page 40 raw"));
        Done::capture(old.env("SCP_BRANCHES", "old.json"), "").succeeds();
        assert_eq!(recorded(&scratch, "raw", "scp-040")["url"], format!("{recorded_url}scp-040"));
        scratch.run("crawl --branch jp --from in raw").fails(1, "name another folder");
        scratch.run(&format!("crawl --branch {code} --from in raw")).succeeds().says("2 saved");
        assert_eq!(recorded(&scratch, "raw", "scp-040")["url"], present_url);
    }
}

#[test]
fn a_folder_of_english_articles_is_not_taken_for_a_branch_that_has_moved() {
    let scratch = Scratch::new();
    scratch.write("in/scp-040.html", article("A cup.")).run("crawl --from in").succeeds();
    scratch.run("crawl --branch ko --from in").fails(1, "name another folder");
}
