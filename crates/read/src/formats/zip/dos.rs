//! The Latin code pages of DOS, in which Windows writes the names in a ZIP file.
//!
//! `encoding_rs` and its detector lack them. Each is given as the characters from byte 0x80 on.

pub const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
pub const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
pub const CP852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";
pub const CP857: &str = "ÇüéâäàåçêëèïîıÄÅÉæÆôöòûùİÖÜø£ØŞşáíóúñÑĞğ¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ºªÊËÈ\u{fffd}ÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµ\u{fffd}×ÚÛÙìÿ¯´\u{ad}±\u{fffd}¾¶§÷¸°¨·¹³²■\u{a0}";

/// Each code page, with the letters outside ASCII of the languages that are written in it.
static ALPHABETS: [(&str, &[&str]); 3] = [
    (
        CP850,
        &[
            "àâçéèêëîïôùûü",   // French
            "äöüßé",           // German
            "áéíñóúüºª",       // Spanish
            "áàâãçéêíóôõúüºª", // Portuguese
            "àçèéìíïòóùúü",    // Catalan, Italian
            "æøåäöé",          // Danish, Norwegian, Swedish, Finnish
            "áðéíóúýþæö",      // Icelandic
        ],
    ),
    (
        CP852,
        &[
            "áäčďéěíĺľňóôŕřšťúůýž", // Czech, Slovak
            "ąćęłńóśźż",            // Polish
            "áéíóöőúüű",            // Hungarian
            "čćđšž",                // Croatian, Slovene
            "ăâîşţ",                // Romanian
        ],
    ),
    (CP857, &["âçğıİîöşûü"]), // Turkish
];

pub fn decode(page: &str, bytes: &[u8]) -> String {
    let high = |byte: u8| page.chars().nth(byte.checked_sub(0x80)?.into());
    bytes.iter().map(|&byte| high(byte).unwrap_or(byte.into())).collect()
}

/// The code pages in which `bytes` have the letters of one language. A tenth is left for names.
pub fn spelling_pages(bytes: &[u8]) -> Vec<&'static str> {
    let mut pages = Vec::new();
    for (page, alphabets) in ALPHABETS {
        let mut letters = decode(page, bytes);
        letters.retain(|letter| !letter.is_ascii() && letter.is_alphabetic());
        let misfits = |alphabet: &&str| {
            let is_in = |letter: char| alphabet.contains(letter);
            letters.chars().filter(|&c| !is_in(c) && !c.to_lowercase().all(is_in)).count()
        };
        let fewest = alphabets.iter().map(misfits).min().unwrap_or(0);
        if fewest * 10 <= letters.chars().count() {
            pages.push((fewest, page));
        }
    }
    pages.sort_by_key(|&(misfits, _)| misfits);
    pages.into_iter().map(|(_, page)| page).collect()
}

/// Whether the words with accents have more plain letters than accented ones, as Latin words do.
pub fn has_few_accents(bytes: &[u8]) -> bool {
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    let surplus = |word: &[u8]| match word {
        // The French "à" and the Italian "è" are words of their own.
        [0x85 | 0x8a] => 1,
        _ => word.iter().map(|letter| if letter.is_ascii() { 1 } else { -1 }).sum(),
    };
    words.filter(|word| !word.is_ascii()).map(surplus).sum::<i64>() > 0
}
