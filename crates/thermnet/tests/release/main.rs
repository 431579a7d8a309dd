//! The promises of the release at commit 5e021ca: its public items, and its model files.
//!
//! Nothing here is edited to make it pass. A later release adds its own items and files.

use std::fmt::{Debug, Display};
use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use thermnet::results::*;
use thermnet::*;

/// Compiles only while a type has these traits, fields, variants and methods, with these types.
macro_rules! released {
    (
        $type:ty: $($bound:ident),*;
        $(fields { $($field:ident: $field_type:ty,)* })?
        $(variants { $($variant:ident $(($held:ty))?),* })?
        $(methods { $(fn $method:ident($($name:ident: $argument:ty),*) $(-> $result:ty)?;)* })?
    ) => {
        #[allow(dead_code, unused, clippy::all, reason = "it is only compiled")]
        const _: () = {
            fn has_traits(it: $type) {
                fn needs<T: $($bound +)*>(_: T) {}
                needs(it);
            }
            fn has_members(it: $type) {
                $($(let _: &$field_type = &it.$field;)*)?
                $($(let _: $(fn($held) ->)? $type = <$type>::$variant;)*)?
            }
            $($(fn $method<'a>($($name: $argument),*) $(-> $result)? {
                <$type>::$method($($name),*)
            })*)?
        };
    };
}

/// The same, for free functions.
macro_rules! functions {
    ($(fn $function:ident($($name:ident: $argument:ty),*) -> $result:ty;)*) => {
        #[allow(dead_code, reason = "it is only compiled")]
        const _: () = {
            $(fn $function($($name: $argument),*) -> $result {
                thermnet::$function($($name),*)
            })*
        };
    };
}

mod conversions;
mod format_1;
mod library;
mod results;
