//! Declarative shadow DOM: puts each shadow root's content where a browser shows it.

use std::collections::{HashMap, HashSet};

use ego_tree::{NodeId, NodeRef, Tree};
use scraper::Node;

/// Replaces the children of each shadow host by its shadow root, with those children in their slots.
///
/// Outer roots go first, so that a slot can hand its content on to the slot of an inner root.
pub fn flatten_shadow_roots(tree: &mut Tree<Node>) {
    let mut hosts = HashSet::new();
    let mut roots = Vec::new();
    for template in tree.nodes().filter(|node| is_shadow_template(*node)) {
        // The parser keeps a template's content in a fragment. A host has one root at most.
        if let (Some(host), Some(fragment)) = (template.parent(), template.first_child())
            && hosts.insert(host.id())
        {
            roots.push((host.id(), template.id(), fragment.id()));
        }
    }
    for (host, template, fragment) in roots {
        attach(tree, host, template, fragment);
    }
}

fn attach(tree: &mut Tree<Node>, host: NodeId, template: NodeId, fragment: NodeId) -> Option<()> {
    tree.get_mut(template)?.detach();
    let slots = slots_by_name(tree.get(fragment)?);
    let mut moves = Vec::new();
    // A script shows nothing, but it tells that the page has scripts.
    for child in tree.get(host)?.children().filter(|child| !is_element(*child, "script")) {
        let name = match child.value() {
            Node::Element(element) => Some(element.attr("slot").unwrap_or_default()),
            Node::Text(_) => Some(""),
            _ => None,
        };
        moves.push((child.id(), name.and_then(|name| slots.get(name).copied())));
    }
    let mut filled = HashSet::new();
    for (child, slot) in moves {
        tree.get_mut(child)?.detach();
        let Some(slot) = slot else { continue };
        let mut slot = tree.get_mut(slot)?;
        // A slot's own content is only a default.
        if filled.insert(slot.id()) {
            while let Some(mut default) = slot.first_child() {
                default.detach();
            }
        }
        slot.append_id(child);
    }
    while let Some(child) = tree.get(fragment)?.first_child().map(|child| child.id()) {
        tree.get_mut(host)?.append_id(child);
    }
    Some(())
}

/// The first slot of each name. Those within a template belong to another root.
fn slots_by_name(fragment: NodeRef<'_, Node>) -> HashMap<&str, NodeId> {
    let mut slots = HashMap::new();
    let mut pending = vec![fragment];
    while let Some(node) = pending.pop() {
        if is_element(node, "slot") {
            slots.entry(attribute(node, "name").unwrap_or_default()).or_insert(node.id());
        }
        if !is_element(node, "template") {
            pending.extend(node.children().rev());
        }
    }
    slots
}

fn is_shadow_template(node: NodeRef<'_, Node>) -> bool {
    let is_mode = |mode: &str| ["open", "closed"].contains(&&*mode.to_ascii_lowercase());
    // A custom element, or one of the few others that may have a shadow root.
    let is_host = |name: &str| name.contains('-') || HOSTS.split(' ').any(|host| host == name);
    is_element(node, "template")
        && attribute(node, "shadowrootmode").is_some_and(is_mode)
        && node
            .parent()
            .and_then(|host| host.value().as_element())
            .is_some_and(|host| is_host(host.name()))
}

const HOSTS: &str =
    "article aside blockquote body div footer h1 h2 h3 h4 h5 h6 header main nav p section span";

fn is_element(node: NodeRef<'_, Node>, name: &str) -> bool {
    node.value().as_element().is_some_and(|element| element.name() == name)
}

fn attribute<'a>(node: NodeRef<'a, Node>, name: &str) -> Option<&'a str> {
    node.value().as_element()?.attr(name)
}

#[cfg(test)]
mod tests {
    use crate::html::main_text;

    #[test]
    fn a_shadow_root_reads_as_a_browser_shows_it() {
        for (html, shown) in [
            ("<x-a>[<p>In</p>]Unslotted</x-a><p>Out", "In\nOut"),
            (
                "<x-a>[A <slot name=n>no</slot> <slot></slot> <slot name=m>d</slot>]c<b slot=n>b</b></x-a>",
                "A b c d",
            ),
            ("<x-a>[<x-b>[1 <slot name=i></slot> 3]<slot slot=i></slot></x-b>]2</x-a>", "1 2 3"),
            ("<x-a>[<slot>a</slot> <slot>b</slot>]c</x-a>", "c b"),
            (
                "<x-a>[<slot name=a><slot name=b></slot></slot>]<b slot=b>b</b><b slot=a>a</b></x-a>",
                "a",
            ),
            ("<div>[First][Second]</div>", "First"),
            ("<ul>[No host]<li>Item</ul><div><template>Inert</template></div>", "Item"),
        ] {
            let html = html.replace('[', "<template shadowrootmode=closed>");
            assert_eq!(
                main_text(&html.replace(']', "</template>")).unwrap().text.trim_end(),
                shown
            );
        }
    }
}
