//! The source keeps its layers in order, and its files import in no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each uses only those before it.
const LAYERS: [&str; 8] = ["base", "geometry", "scene", "solver", "output", "library", "window", "cli"];
const MOST_ENTRIES: usize = 15;

/// A module, or an item in one.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each name stands for that a `use` brings in.
    names: BTreeMap<String, Name>,
    /// Every path that its code has, as written.
    paths: Vec<Name>,
}

/// Words, `::` and single signs, without the comments and the tests at the end.
fn tokens(text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.lines().collect();
    let is_declaration = |line: &str| line.ends_with(';') && (line.contains("mod ") || line.contains("use "));
    let starts_tests = |pair: &[&str]| pair[0] == "#[test]" || (pair[0] == "#[cfg(test)]" && !is_declaration(pair[1]));
    let end = lines.windows(2).position(starts_tests).unwrap_or(lines.len());
    let mut spaced = String::from("; ");
    for line in &lines[..end] {
        for character in line.split("//").next().unwrap().replace("::", "∷").chars().chain([' ']) {
            let is_in_a_word = character.is_alphanumeric() || character == '_';
            spaced += &if is_in_a_word { character.to_string() } else { format!(" {character} ") };
        }
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Reads `a::b` or `a::{b, c::d}` from the front of the `rest`, and adds each whole path to those `found`.
fn read_paths(rest: &mut &[String], mut path: Name, found: &mut Vec<Name>) {
    while let [first, after @ ..] = *rest {
        *rest = after;
        if first == "{" {
            while rest[0] != "}" {
                read_paths(rest, path.clone(), found);
                *rest = &rest[rest.iter().position(|token| token == "," || token == "}").unwrap()..];
                *rest = &rest[usize::from(rest[0] == ",")..];
            }
            *rest = &rest[1..];
            return;
        }
        if first != "self" || path.is_empty() {
            path.push(first.clone());
        }
        match *rest {
            [separator, after @ ..] if separator == "∷" => *rest = after,
            _ => return found.push(path),
        }
    }
}

fn read_module(text: &str) -> Module {
    let tokens = tokens(text);
    let mut module = Module::default();
    let mut rest = &tokens[..];
    let mut words = BTreeSet::new();
    let mut passed_on = BTreeSet::new();
    while let [first, second, ..] = rest {
        if second == "use" {
            let mut found = Vec::new();
            rest = &rest[2..];
            read_paths(&mut rest, Vec::new(), &mut found);
            for path in found {
                let name = path[path.len() - 1].clone();
                if first == "pub" || first == ")" {
                    passed_on.insert(name.clone());
                }
                module.names.insert(name, path);
            }
        } else if second == "∷" && first != ">" {
            words.insert(first);
            read_paths(&mut rest, Vec::new(), &mut module.paths);
        } else {
            words.insert(first);
            rest = &rest[if first == "mod" { 2 } else { 1 }..];
        }
    }
    // What a module only passes on is no import of its own.
    let imported = module.names.iter().filter(|(name, _)| !passed_on.contains(*name) || words.contains(name));
    module.paths.extend(imported.map(|(_, path)| path.clone()));
    module
}

fn read_folder(folder: &Path, name: &[String], modules: &mut BTreeMap<Name, Module>) {
    let entries: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(entries.len() <= MOST_ENTRIES, "{} has {} entries", folder.display(), entries.len());
    for path in entries {
        let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own = if stem == "mod" { name.to_vec() } else { [name, std::slice::from_ref(&stem)].concat() };
        if path.is_dir() {
            read_folder(&path, &own, modules);
        } else if !own.contains(&"tests".to_owned()) && (stem == "mod" || !name.is_empty()) {
            modules.insert(own, read_module(&fs::read_to_string(path).unwrap()));
        }
    }
}

/// The module that defines what a `path` names in the module `from`. `None` for another crate's, and for a whole module.
fn definer(modules: &BTreeMap<Name, Module>, from: &Name, path: &[String]) -> Option<Name> {
    let mut module = from.clone();
    for (index, word) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(word)].concat();
        match word.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => module = child,
            _ => {
                return match modules.get(&module)?.names.get(word) {
                    Some(meant) if meant.len() > 1 && meant[0] != *word => {
                        definer(modules, &module, &[meant, &path[index + 1..]].concat())
                    }
                    _ => (index > 0).then_some(module),
                };
            }
        }
    }
    None
}

/// For each module, the others whose items it names.
fn imports() -> BTreeMap<Name, BTreeSet<Name>> {
    let mut modules = BTreeMap::new();
    read_folder(Path::new("src"), &[], &mut modules);
    let of_module = |(name, module): (&Name, &Module)| {
        let used = module.paths.iter().filter_map(|path| definer(&modules, name, path));
        (name.clone(), used.filter(|other| other != name).collect())
    };
    modules.iter().map(of_module).collect()
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let layer = |name: &Name| LAYERS.iter().position(|layer| *layer == name[0]).unwrap_or_else(|| panic!("{name:?}"));
    let mut joined = BTreeSet::new();
    for (name, used) in imports() {
        for other in used {
            assert!(layer(&other) <= layer(&name), "{name:?} uses {other:?}");
            joined.insert((layer(&name), layer(&other)));
        }
    }
    // The imports were really read: from the scene on, each layer uses the one before it.
    assert!((2..LAYERS.len()).all(|layer| joined.contains(&(layer, layer - 1))), "{joined:?}");
}

#[test]
fn no_files_import_in_a_circle() {
    let mut left = imports();
    // Take away the modules that use none of the others, or that none uses, until only the circles are left.
    loop {
        let before = left.clone();
        left.retain(|name, used| {
            used.iter().any(|other| before.contains_key(other)) && before.values().any(|used| used.contains(name))
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert!(left.is_empty(), "{:?}", left.keys().map(|name| name.join("::")).collect::<Vec<_>>());
}
