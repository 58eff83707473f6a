//! Whole files, built in code.

mod fields;
mod fonts;
mod layers;
mod layout;
mod problems;

use std::io::Write;

use super::read;
use crate::formats::FileText;

const HELVETICA: &str = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>";

/// Objects 1 to 3 are the catalog, the page tree and the font `F`. Those added count from 4.
#[derive(Default)]
struct Builder {
    objects: Vec<Vec<u8>>,
    pages: Vec<usize>,
    /// The XObjects of all pages, and their other resources.
    resources: String,
    more_resources: String,
    catalog: String,
    trailer: String,
}

impl Builder {
    fn new() -> Self {
        Self::with_font(HELVETICA)
    }

    fn with_font(font: &str) -> Self {
        Self { objects: vec![Vec::new(), Vec::new(), font.into()], ..Self::default() }
    }

    fn object(mut self, source: &str) -> Self {
        self.objects.push(source.into());
        self
    }

    fn stream(mut self, entries: &str, data: impl AsRef<[u8]>) -> Self {
        let head = format!("<<{entries}/Length {}>>\nstream\n", data.as_ref().len());
        self.objects.push([head.as_bytes(), data.as_ref(), b"\nendstream"].concat());
        self
    }

    /// Adds an XObject that is named by its number, such as `X4`.
    fn xobject(mut self, entries: &str, data: impl AsRef<[u8]>) -> Self {
        self.resources += &format!("/X{0} {0} 0 R", self.objects.len() + 1);
        self.stream(entries, data)
    }

    fn page(self, content: &str) -> Self {
        self.stream("", content).page_of_last_stream("")
    }

    fn page_of_last_stream(mut self, entries: &str) -> Self {
        let page =
            format!("<</Type/Page/Parent 2 0 R/Contents {} 0 R{entries}>>", self.objects.len());
        self.objects.push(page.into());
        self.pages.push(self.objects.len());
        self
    }

    fn bytes(mut self) -> Vec<u8> {
        let kids: Vec<_> = self.pages.iter().map(|page| format!("{page} 0 R")).collect();
        let resources = format!(
            "/Resources<</Font<</F 3 0 R>>/XObject<<{}>>{}>>",
            self.resources, self.more_resources
        );
        let tree =
            format!("<</Type/Pages/MediaBox[0 0 600 800]/Kids[{}]{resources}>>", kids.join(" "));
        self.objects[0] = format!("<</Type/Catalog/Pages 2 0 R{}>>", self.catalog).into();
        self.objects[1] = tree.into();
        let mut file = b"%PDF-1.7\n".to_vec();
        let mut table = format!("xref\n0 {}\n0000000000 65535 f \n", self.objects.len() + 1);
        for (number, object) in (1..).zip(&self.objects) {
            table += &format!("{:010} 00000 n \n", file.len());
            file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
        }
        table += &format!("trailer\n<</Root 1 0 R{}>>\n", self.trailer);
        table += &format!("startxref\n{}\n%%EOF\n", file.len());
        file.extend(table.bytes());
        file
    }

    fn file_text(self) -> FileText {
        read(self.bytes(), None).unwrap()
    }

    fn error(self) -> String {
        read(self.bytes(), None).err().unwrap().to_string()
    }
}

/// Draws a line at size 10.
fn at(x: usize, y: usize, text: &str) -> String {
    format!("BT /F 10 Tf {x} {y} Td ({text}) Tj ET\n")
}

fn text_of(content: &str) -> String {
    Builder::new().page(content).file_text().text
}

fn deflated(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_title_and_the_authors_come_along() {
    let mut file = Builder::new().page(&at(50, 700, "Text"));
    file.trailer = "/Info<</Title(On Lamps)/Author(Doe, Jane; Li Wei)>>".into();
    let file_text = file.file_text();
    assert_eq!(file_text.metadata.title.as_deref(), Some("On Lamps"));
    assert_eq!(file_text.metadata.authors, ["Doe, Jane", "Li Wei"]);
    assert!(file_text.notes.is_empty());
}

#[test]
fn forms_are_drawn_in_their_place() {
    let file = Builder::new().xobject("/Subtype/Form/Matrix[1 0 0 1 0 200]", at(50, 500, "Above"));
    assert_eq!(file.page(&(at(50, 600, "Below") + "/X4 Do")).file_text().text, "Above\nBelow");
}
