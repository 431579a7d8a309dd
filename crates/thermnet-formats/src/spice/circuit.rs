//! A definition with its sub-circuits expanded. No value is worked out here, so that the electrical
//! part of a model can hold anything.

use rustc_hash::FxHashMap;
use thermnet_diagnostics::limits::{NESTING, SPICE_EXPANSION_BYTES};

use super::library::{Library, TOP};
use super::parasitics;
use super::statements::{Place, Statement};
use super::term::Term;
use super::words::{assignments, first_word, words};
use crate::{FileError, quoted};

pub(super) const GROUND: usize = 0;
/// The scope of the sub-circuit that is expanded, where it is not the whole netlist.
pub(super) const PART: usize = 1;
/// What an element or a node costs besides its text, in bytes of expansion.
const OVERHEAD: usize = 32;

pub(super) struct Circuit<'a> {
    pub library: &'a Library,
    /// Each node's name, with the path of its instance.
    pub nodes: Vec<String>,
    /// The nodes of the outermost definition's pins.
    pub pins: Vec<usize>,
    pub elements: Vec<Element<'a>>,
    /// The file's own first; a part's second.
    pub scopes: Vec<Scope<'a>>,
    /// The bytes that instances have added.
    expansion: usize,
}

pub(super) struct Element<'a> {
    /// With the path of its instance.
    pub name: String,
    /// The first letter, in lower case. An `x` is an instance that could not be expanded.
    pub kind: char,
    /// The nodes that it loads, without those that it only senses.
    pub nodes: Vec<usize>,
    /// What follows those nodes.
    pub rest: &'a str,
    pub place: Place,
    pub scope: usize,
}

impl<'a> Element<'a> {
    /// The second of its two nodes, if `node` is one of them.
    pub fn other_end(&self, node: usize) -> Option<usize> {
        match self.nodes[..] {
            [a, b] if a == node || b == node => Some(a + b - node),
            _ => None,
        }
    }

    /// The text after `name=`.
    pub fn setting(&self, name: &str) -> Option<&'a str> {
        let mut settings = assignments(self.rest).1.into_iter();
        settings.find_map(|(own, text)| own.eq_ignore_ascii_case(name).then_some(text))
    }
}

/// One instance of a definition.
pub(super) struct Scope<'a> {
    pub definition: usize,
    pub caller: Option<usize>,
    /// The caller's values for parameters, by name in lower case.
    pub given: FxHashMap<String, &'a str>,
    pub place: Place,
    path: String,
    nodes: FxHashMap<String, usize>,
    /// The scopes of its instances, by name in lower case.
    instances: FxHashMap<String, usize>,
}

impl<'a> Circuit<'a> {
    pub fn expand(library: &'a Library, definition: usize) -> Result<Self, FileError> {
        let scope = |definition: usize, caller| Scope {
            definition,
            caller,
            given: FxHashMap::default(),
            place: library.definitions[definition].place,
            path: String::new(),
            nodes: FxHashMap::default(),
            instances: FxHashMap::default(),
        };
        let mut scopes = vec![scope(TOP, None)];
        scopes.extend((definition != TOP).then(|| scope(definition, Some(0))));
        let outermost = scopes.len() - 1;
        let mut circuit = Self {
            library,
            nodes: vec!["0".to_owned()],
            pins: Vec::new(),
            elements: Vec::new(),
            scopes,
            expansion: 0,
        };
        for pin in &library.definitions[definition].pins {
            circuit.pins.push(circuit.nodes.len());
            circuit.scopes[outermost]
                .nodes
                .insert(pin.to_lowercase(), circuit.nodes.len());
            circuit.nodes.push(pin.clone());
        }
        circuit.expand_scope(outermost, 0)?;
        circuit.join_dotted_names();
        parasitics::expand(&mut circuit);
        Ok(circuit)
    }

    /// Makes `x1.n` the node `n` inside `X1`, which may not have been expanded when it was named.
    fn join_dotted_names(&mut self) {
        let mut joined: Vec<usize> = (0..self.nodes.len()).collect();
        let find = |joined: &[usize], mut node: usize| {
            for _ in 0..NESTING {
                node = joined[node];
            }
            node
        };
        let mut is_changed = false;
        for (index, scope) in self.scopes.iter().enumerate() {
            for (name, &node) in &scope.nodes {
                if let Some(inner) = self.inner_node(index, name) {
                    (joined[node], is_changed) = (inner, true);
                }
            }
        }
        if is_changed {
            let of_elements = self.elements.iter_mut().flat_map(|each| &mut each.nodes);
            let of_scopes = self
                .scopes
                .iter_mut()
                .flat_map(|each| each.nodes.values_mut());
            of_elements
                .chain(of_scopes)
                .for_each(|node| *node = find(&joined, *node));
        }
    }

    /// ngspice writes `x1.x2.n`, and LTspice `x1:x2:n`.
    fn inner_node(&self, mut scope: usize, name: &str) -> Option<usize> {
        let (path, node) = name.rsplit_once(['.', ':'])?;
        for instance in path.split(['.', ':']) {
            scope = *self.scopes[scope].instances.get(instance)?;
        }
        self.scopes[scope].nodes.get(node).copied()
    }

    /// Makes a part's pin stand for `node`, which takes its name unless it is a pin already.
    pub fn move_pin(&mut self, pin: usize, node: usize) {
        let name = self.nodes[pin].clone();
        self.scopes[PART].nodes.insert(name.to_lowercase(), node);
        if self.pins.contains(&node) {
            self.pins.retain(|&each| each != pin);
        } else {
            self.pins
                .iter_mut()
                .filter(|each| **each == pin)
                .for_each(|each| *each = node);
            self.nodes[node] = name;
        }
    }

    /// By node: the elements that load it.
    pub fn touching(&self) -> Vec<Vec<&Element<'a>>> {
        let mut touching = vec![Vec::new(); self.nodes.len()];
        for element in &self.elements {
            element
                .nodes
                .iter()
                .for_each(|&node| touching[node].push(element));
        }
        touching
    }

    /// The definitions that have been expanded, each once, with the file's own first.
    pub fn used_definitions(&self) -> Vec<usize> {
        let mut used: Vec<usize> = self.scopes.iter().map(|scope| scope.definition).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    pub fn voltage(node: usize) -> Term {
        match node {
            GROUND => Term::Number(0.0),
            _ => Term::Voltage(node),
        }
    }

    pub fn error(&self, element: &Element<'_>, message: impl Into<String>) -> FileError {
        self.library.files.error(element.place, message)
    }

    /// The node that `name` means in `scope`, if an element touches it.
    pub fn find_node(&self, scope: usize, name: &str) -> Option<usize> {
        let lower = name.to_lowercase();
        let global = || self.own_node(0, name).filter(|_| self.is_global(&lower));
        self.own_node(scope, name)
            .or_else(|| self.inner_node(scope, &lower))
            .or_else(global)
    }

    fn is_global(&self, name: &str) -> bool {
        self.library.global_nodes.contains(name) || name.starts_with("$g_")
    }

    fn own_node(&self, scope: usize, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        let own = self.scopes[scope].nodes.get(&name).copied();
        // Some parts have a pin called GND, which is theirs to define.
        own.or_else(|| matches!(name.as_str(), "0" | "gnd" | "gnd!").then_some(GROUND))
    }

    fn node(&mut self, scope: usize, name: &str) -> usize {
        self.own_node(scope, name).unwrap_or_else(|| {
            let key = name.to_lowercase();
            let node = if scope > 0 && self.is_global(&key) {
                self.node(0, name)
            } else {
                self.nodes
                    .push(format!("{}{name}", self.scopes[scope].path));
                self.nodes.len() - 1
            };
            self.scopes[scope].nodes.insert(key, node);
            node
        })
    }

    fn expand_scope(&mut self, scope: usize, depth: usize) -> Result<(), FileError> {
        let library = self.library;
        let definition = &library.definitions[self.scopes[scope].definition];
        library.check_whole(definition)?;
        for statement in &definition.elements {
            if depth > 0 {
                let names = words(&statement.text).count();
                self.expansion +=
                    statement.text.len() + names * (OVERHEAD + self.scopes[scope].path.len());
            }
            if self.expansion > SPICE_EXPANSION_BYTES {
                return Err(self.too_large(statement.place));
            }
            let element = self.element(scope, statement);
            match self.callee(&element) {
                Some(callee) => self.expand_instance(&element, callee, depth + 1)?,
                None => self.elements.push(element),
            }
        }
        Ok(())
    }

    fn too_large(&self, place: Place) -> FileError {
        self.library.files.error(
            place,
            format!(
                "the sub-circuits expand to more than {} MB",
                SPICE_EXPANSION_BYTES >> 20
            ),
        )
    }

    fn element(&mut self, scope: usize, statement: &'a Statement) -> Element<'a> {
        let (name, mut rest) = first_word(&statement.text).unwrap_or_default();
        let kind = name.chars().next().unwrap_or_default().to_ascii_lowercase();
        let count = match kind {
            'k' => 0,
            'j' | 'q' | 'z' => 3,
            'm' | 't' | 'o' => 4,
            'x' | 'a' => words(assignments(rest).0).count().saturating_sub(1),
            _ => 2,
        };
        let mut nodes = Vec::with_capacity(count);
        while let Some((node, after)) = first_word(rest).filter(|_| nodes.len() < count) {
            nodes.push(self.node(scope, node));
            rest = after;
        }
        let name = format!("{}{name}", self.scopes[scope].path);
        Element {
            name,
            kind,
            nodes,
            rest: rest.trim_start_matches([' ', '\t', ')', ',']),
            place: statement.place,
            scope,
        }
    }

    /// The definition that an instance calls, if it exists and has as many pins.
    fn callee(&self, element: &Element<'_>) -> Option<usize> {
        let name = words(element.rest).next().filter(|_| element.kind == 'x')?;
        let callee = self
            .library
            .find(self.scopes[element.scope].definition, name)?;
        (self.library.definitions[callee].pins.len() == element.nodes.len()).then_some(callee)
    }

    fn expand_instance(
        &mut self,
        instance: &Element<'a>,
        callee: usize,
        depth: usize,
    ) -> Result<(), FileError> {
        let definition = &self.library.definitions[callee];
        if self.expansion > SPICE_EXPANSION_BYTES {
            return Err(self.too_large(instance.place));
        }
        if depth > NESTING {
            let name = quoted(&definition.name);
            return Err(self.error(
                instance,
                format!("{name} is recursive, or nested more than {NESTING} deep"),
            ));
        }
        self.expansion += definition.pins.iter().map(String::len).sum::<usize>();
        let given = assignments(instance.rest)
            .1
            .into_iter()
            .map(|(name, value)| (name.to_lowercase(), value));
        let pins = definition.pins.iter().map(|pin| pin.to_lowercase());
        let (index, caller) = (self.scopes.len(), &mut self.scopes[instance.scope]);
        let name = instance.name[caller.path.len()..].to_lowercase();
        caller.instances.insert(name, index);
        self.scopes.push(Scope {
            instances: FxHashMap::default(),
            definition: callee,
            caller: Some(instance.scope),
            given: given.collect(),
            place: instance.place,
            path: format!("{}/", instance.name),
            nodes: pins.zip(instance.nodes.iter().copied()).collect(),
        });
        self.expand_scope(index, depth)
    }

    /// The error for an element that a thermal network has no counterpart of.
    pub fn unsupported(&self, element: &Element<'_>) -> FileError {
        let name = quoted(&element.name);
        let kind = match element.kind {
            'x' => return self.unexpanded(element),
            'l' => "an inductor",
            'd' => "a diode",
            'm' | 'j' | 'q' | 'z' => "a transistor",
            's' | 'w' => "a switch",
            'v' => "a voltage source",
            'i' => "a heat source of the part's own",
            'b' | 'e' | 'f' | 'g' | 'h' => "a controlled source that is not a loss",
            _ => "an element of an unknown kind",
        };
        self.error(
            element,
            format!("{name} is on the thermal path, but it is {kind}, which cannot be represented"),
        )
    }

    fn unexpanded(&self, instance: &Element<'_>) -> FileError {
        let called = words(instance.rest).next().unwrap_or_default();
        let fault = match self
            .library
            .find(self.scopes[instance.scope].definition, called)
        {
            Some(found) => format!(
                "has {} pins, with {} nodes",
                self.library.definitions[found].pins.len(),
                instance.nodes.len()
            ),
            None => "is not defined".to_owned(),
        };
        let error = self.error(
            instance,
            format!(
                "{} calls {}, which {fault}",
                quoted(&instance.name),
                quoted(called)
            ),
        );
        self.library
            .files
            .unread
            .iter()
            .take(3)
            .fold(error, |error, unread| error.hint(unread.to_string()))
    }
}
