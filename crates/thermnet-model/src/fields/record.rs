//! An object of the model once it is read and checked against its fields.

use thermnet_diagnostics::Span;
use thermnet_solver::Node;

use super::Field;

#[derive(Debug, Default)]
pub struct Record {
    pub span: Span,
    pub entries: Vec<Entry>,
}

/// A value, with the field that it is or lies in.
#[derive(Debug)]
pub struct Entry {
    pub field: &'static Field,
    pub span: Span,
    /// Its number among all the model's entries, by which the lowering notes that it was read.
    pub id: u32,
    pub value: Value,
}

#[derive(Debug)]
pub enum Value {
    Quantity(Operand),
    Node(Node),
    Text(Box<str>),
    Flag(bool),
    Choice(&'static str),
    Material(MaterialId),
    List(Box<[Entry]>),
    Map(Box<[(String, Entry)]>),
    Record(Box<Record>),
    Variant(Box<(&'static str, Record)>),
    /// The component holds its members itself.
    Members,
}

/// A number, or the index of the formula that gives it.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Number(f64),
    Formula(u32),
}

#[derive(Clone, Copy, Debug)]
pub enum MaterialId {
    BuiltIn(&'static thermnet_physics::materials::Material),
    /// An index into the model's own materials.
    Own(usize),
}

impl Record {
    pub fn get(&self, field: &Field) -> Option<&Entry> {
        self.entries
            .iter()
            .find(|entry| entry.field.name == field.name)
    }

    pub fn text(&self, field: &Field) -> Option<&str> {
        match &self.get(field)?.value {
            Value::Text(text) => Some(text),
            Value::Choice(choice) => Some(choice),
            _ => None,
        }
    }
}
