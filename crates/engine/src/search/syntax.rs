//! Queries as people type them. Nothing is a syntax error: what is not an operator is text.
//!
//! ```text
//! query = any*            any = all ("OR" all)*       all = unit ("AND" unit)*
//! unit  = ("NOT" | "-" | "+")? (word | word "*" | '"' phrase '"' | "(" query ")")
//! ```

use std::iter::Peekable;
use std::ops::Range;

use crate::analysis::is_word_part;

/// Each operator may cost a pass over the index.
pub const MAX_OPERATORS: usize = 256;
pub const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
const QUOTES: [char; 9] = ['"', '“', '”', '„', '«', '»', '「', '」', '＂'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Occur {
    Should,
    Must,
    MustNot,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LeafKind {
    Word,
    Phrase,
    Prefix,
}

/// Some bytes of the query, without their operators.
#[derive(Debug, Clone)]
pub struct Leaf {
    pub kind: LeafKind,
    pub text: Range<usize>,
}

#[derive(Debug, Clone)]
pub enum Node {
    Leaf(Leaf),
    /// Matches if all that must do, none that must not, and else one that should.
    Group(Vec<Clause>),
    /// Matches if one of them does.
    Any(Vec<Clause>),
}

#[derive(Debug, Clone)]
pub struct Clause {
    pub occur: Occur,
    pub node: Node,
}

#[derive(Debug, Clone)]
enum Token {
    Leaf(Leaf),
    Sign(Occur),
    And,
    Or,
    Open,
    Close,
}

/// Some bytes of a query, read with no operators.
pub fn words(query: &str, part: Range<usize>) -> Vec<Clause> {
    let word = |word: &str| {
        let start = word.as_ptr() as usize - query.as_ptr() as usize;
        Clause {
            occur: Occur::Should,
            node: Node::Leaf(Leaf { kind: LeafKind::Word, text: start..start + word.len() }),
        }
    };
    query[part].split_whitespace().map(word).collect()
}

/// `None` if it has more than [`MAX_OPERATORS`]. That also bounds how deep this recurses.
/// A minus at one of `literal_signs` is a part of its word.
pub fn parse(query: &str, literal_signs: &[usize]) -> Option<Vec<Clause>> {
    let tokens = tokenize(query, literal_signs);
    let is_operator =
        |token: &&Token| !matches!(token, Token::Leaf(Leaf { kind: LeafKind::Word, .. }));
    if tokens.iter().filter(is_operator).count() > MAX_OPERATORS {
        return None;
    }
    let mut tokens = tokens.into_iter().peekable();
    let mut clauses = Vec::new();
    while tokens.peek().is_some() {
        clauses.append(&mut group(&mut tokens));
    }
    Some(clauses)
}

/// Each leaf that a hit may have, and whether it is under a clause that must match.
pub fn positive_leaves(clauses: &[Clause]) -> Vec<(&Leaf, bool)> {
    let mut leaves = Vec::new();
    for clause in clauses.iter().filter(|clause| clause.occur != Occur::MustNot) {
        match &clause.node {
            Node::Leaf(leaf) => leaves.push((leaf, clause.occur == Occur::Must)),
            Node::Group(inner) | Node::Any(inner) => leaves.append(&mut positive_leaves(inner)),
        }
    }
    leaves
}

/// The bytes of each word that a minus leaves out, with that minus.
pub fn excluded_words(query: &str, clauses: &[Clause]) -> Vec<Range<usize>> {
    let mut words = Vec::new();
    for clause in clauses {
        match (&clause.node, clause.occur) {
            (Node::Leaf(Leaf { kind: LeafKind::Word, text }), Occur::MustNot) => {
                if let Some(before) = query[..text.start].strip_suffix(MINUS_SIGNS)
                    && before.split_whitespace().next_back() != Some("NOT")
                {
                    words.push(before.len()..text.end);
                }
            }
            (Node::Leaf(_), _) | (_, Occur::MustNot) => {}
            (Node::Group(inner) | Node::Any(inner), _) => {
                words.append(&mut excluded_words(query, inner));
            }
        }
    }
    words
}

fn tokenize(query: &str, literal_signs: &[usize]) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    // Searching for a closing quote that is not there would take a pass for each opening one.
    let last_quote = query.rfind(QUOTES);
    let starts_operand = |text: &str| {
        text.starts_with(|c| is_word_part(c) || QUOTES.contains(&c) || matches!(c, '(' | '.'))
    };
    while let Some(c) = query[at..].chars().next() {
        let after = at + c.len_utf8();
        let closing = || query[after..].char_indices().find(|(_, c)| QUOTES.contains(c));
        at = match c {
            _ if c.is_whitespace() => after,
            '(' | ')' => {
                tokens.push(if c == '(' { Token::Open } else { Token::Close });
                after
            }
            _ if (c == '+' || MINUS_SIGNS.contains(&c))
                && starts_operand(&query[after..])
                && !literal_signs.contains(&at) =>
            {
                tokens.push(Token::Sign(if c == '+' { Occur::Must } else { Occur::MustNot }));
                after
            }
            _ if QUOTES.contains(&c) => {
                match last_quote.filter(|&last| last > at).and_then(|_| closing()) {
                    Some((length, quote)) => {
                        tokens.push(Token::Leaf(Leaf {
                            kind: LeafKind::Phrase,
                            text: after..after + length,
                        }));
                        after + length + quote.len_utf8()
                    }
                    None => after,
                }
            }
            _ => {
                let end = word_end(query, at);
                let rest = query[end..].trim_start();
                tokens.push(word_token(query, at..end, tokens.last(), !rest.is_empty()));
                end
            }
        };
    }
    // What has no word in it, such as `""` or a lone dash, asks for nothing.
    let mut kept = Vec::new();
    for token in tokens {
        match &token {
            Token::Leaf(leaf) if !query[leaf.text.clone()].contains(is_word_part) => {
                kept.pop_if(|last| matches!(last, Token::Sign(_)));
            }
            _ => kept.push(token),
        }
    }
    kept
}

/// A quotation mark after a digit means inches, and within `f(x)` brackets group nothing.
fn word_end(query: &str, start: usize) -> usize {
    let mut depth = 0;
    let mut last = ' ';
    for (at, c) in query[start..].char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if c.is_whitespace() || depth < 0 || QUOTES.contains(&c) && !last.is_ascii_digit() {
            return start + at;
        }
        last = c;
    }
    query.len()
}

/// `AND`, `OR` and `NOT` are words where they lack an operand.
fn word_token(query: &str, text: Range<usize>, before: Option<&Token>, has_more: bool) -> Token {
    let follows_operand = matches!(before, Some(Token::Leaf(_) | Token::Close));
    match &query[text.clone()] {
        "AND" if follows_operand && has_more => Token::And,
        "OR" if follows_operand && has_more => Token::Or,
        "NOT" if has_more => Token::Sign(Occur::MustNot),
        word => match word.trim_end_matches('*') {
            // `*this*` is emphasis.
            stem if stem.len() < word.len()
                && stem.ends_with(is_word_part)
                && !stem.starts_with('*') =>
            {
                Token::Leaf(Leaf {
                    kind: LeafKind::Prefix,
                    text: text.start..text.start + stem.len(),
                })
            }
            _ => Token::Leaf(Leaf { kind: LeafKind::Word, text }),
        },
    }
}

type Tokens = Peekable<std::vec::IntoIter<Token>>;

/// Up to and with the next closing bracket.
fn group(tokens: &mut Tokens) -> Vec<Clause> {
    let mut clauses = Vec::new();
    while tokens.peek().is_some() && tokens.next_if(|token| matches!(token, Token::Close)).is_none()
    {
        clauses.extend(any(tokens));
    }
    clauses
}

/// What is left out is no choice: `a -b OR c` would else find nearly everything.
fn any(tokens: &mut Tokens) -> Vec<Clause> {
    let mut parts = Vec::from_iter(all(tokens));
    while tokens.next_if(|token| matches!(token, Token::Or)).is_some() {
        parts.extend(all(tokens));
    }
    let (mut choices, left_out): (Vec<_>, Vec<_>) =
        parts.into_iter().partition(|part| part.occur != Occur::MustNot);
    let choice = if choices.len() > 1 { Some(compound(choices, Node::Any)) } else { choices.pop() };
    choice.into_iter().chain(left_out).collect()
}

fn all(tokens: &mut Tokens) -> Option<Clause> {
    let mut parts = Vec::from_iter(unit(tokens));
    while tokens.next_if(|token| matches!(token, Token::And)).is_some() {
        parts.extend(unit(tokens));
    }
    if parts.len() <= 1 {
        return parts.pop();
    }
    for part in parts.iter_mut().filter(|part| part.occur == Occur::Should) {
        part.occur = Occur::Must;
    }
    Some(compound(parts, Node::Group))
}

fn unit(tokens: &mut Tokens) -> Option<Clause> {
    match tokens.next_if(|token| !matches!(token, Token::Close))? {
        Token::Sign(occur) => unit(tokens).map(|clause| Clause { occur, ..clause }),
        Token::Leaf(leaf) => {
            let occur = if leaf.kind == LeafKind::Phrase { Occur::Must } else { Occur::Should };
            Some(Clause { occur, node: Node::Leaf(leaf) })
        }
        Token::Open => Some(group(tokens))
            .filter(|inner| !inner.is_empty())
            .map(|inner| compound(inner, Node::Group)),
        Token::And | Token::Or | Token::Close => None,
    }
}

/// It is optional only if all that it holds is.
fn compound(clauses: Vec<Clause>, node: fn(Vec<Clause>) -> Node) -> Clause {
    let is_optional = clauses.iter().all(|clause| clause.occur == Occur::Should);
    Clause { occur: if is_optional { Occur::Should } else { Occur::Must }, node: node(clauses) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(query: &str, clauses: &[Clause], between: &str) -> String {
        let show = |clause: &Clause| {
            let sign = ["", "+", "-"][clause.occur as usize];
            match &clause.node {
                Node::Leaf(Leaf { kind, text }) => {
                    format!("{sign}{}{}", &query[text.clone()], ["", "\"", "*"][*kind as usize])
                }
                Node::Group(inner) => format!("{sign}({})", shown(query, inner, " ")),
                Node::Any(inner) => format!("{sign}({})", shown(query, inner, "|")),
            }
        };
        clauses.iter().map(show).collect::<Vec<_>>().join(between)
    }

    #[test]
    fn operators_are_found_and_the_rest_is_text() {
        for (query, expected) in [
            (r#"a -b +c* -"d e" “f g”"#, r#"a -b +c* -d e" +f g""#),
            ("a AND b OR c NOT d", "+(+(+a +b)|c) -d"),
            ("a NOT b OR c OR –d", "a c -b -d"),
            ("(a OR b) AND NOT c or d", "+(+((a|b)) -c) or d"),
            (r#""a b" OR "c""#, r#"+(+a b"|+c")"#),
            ("wi-fi - --x C++ f(x) *so* 5\" by 3\"", "wi-fi --x C++ f(x) *so* 5\" by 3\""),
            ("AND a OR", "AND a OR"),
            ("\"open ) ( -\"\" * NOT", "+open ) ( -\" NOT"),
            ("a ) (b", "a (b)"),
        ] {
            assert_eq!(shown(query, &parse(query, &[]).unwrap(), " "), expected);
        }
        assert!(parse(&"(".repeat(999), &[]).is_none());
    }
}
