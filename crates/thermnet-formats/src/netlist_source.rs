//! A SPICE netlist that is given in place of a model.

use std::path::Path;

use thermnet_diagnostics::option;
use thermnet_diagnostics::{Problem, SourceFile};

use crate::spice::{self, Library};

/// The text of a translated file, named so that a mistake in it is not looked for in the original.
pub fn imported_source(name: &str, text: String, folder: &Path) -> SourceFile {
    SourceFile::new(format!("{name}, as imported"), text, folder)
}

/// What a netlist says that its model does not.
#[derive(Clone, Debug, Default)]
pub struct Translation {
    pub warnings: Vec<Problem>,
    /// For a run that starts from rest.
    pub start_warning: Option<Problem>,
}

/// The model that a SPICE netlist stands for, and its warnings; any other text is left as it is.
///
/// The `settings` of parameters that the model does not keep are worked into it, and taken out.
pub fn translate_netlist(
    source: SourceFile,
    settings: &mut Vec<(String, String)>,
) -> Result<(SourceFile, Translation), Problem> {
    let SourceFile {
        name, text, folder, ..
    } = &source;
    if !Library::recognises(name, text) {
        return Ok((source, Translation::default()));
    }
    let library = Library::parse(name, text, folder)?;
    let is_library = !library.is_netlist() && !library.parts().is_empty();
    let mut model = match library.as_model(&[]) {
        Ok(model) if !is_library || library.touches_ground() => model,
        Err(error) if !is_library => return Err(error.into()),
        _ => {
            let message = format!("`{name}` is a library of parts, not a whole netlist");
            return Err(Problem::new(message).hint(format!(
                "`thermnet import` lists its parts, and with `{}` makes a model of one",
                option("part")
            )));
        }
    };
    for (name, _) in settings.iter_mut() {
        // SPICE's names know no letter case.
        if let Some(kept) = model
            .parameters
            .iter()
            .find(|kept| kept.eq_ignore_ascii_case(name))
        {
            name.clone_from(kept);
        }
    }
    let worked_in = settings.extract_if(.., |(name, _)| {
        library.has_parameter(name) && !model.parameters.contains(name)
    });
    let values = worked_in
        .map(|(name, value)| spice::setting(&name, &value))
        .collect::<Result<Vec<_>, _>>()?;
    if !values.is_empty() {
        model = library.as_model(&values)?;
    }
    let translation = Translation {
        warnings: model.warnings,
        start_warning: model.start_warning,
    };
    Ok((imported_source(name, model.text, folder), translation))
}
