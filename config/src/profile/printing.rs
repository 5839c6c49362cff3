//! The profile as text: as settings, and as the manual's tables.

use super::{IndexDefinition, Profile};

const PREFACE: &str = "# MARC mapping

`carrel profile table` prints this page from the index profile. [Add or change an index](../guide/indexes.md) explains the
notation of the fields, and the indexes that take their values from code. A name in brackets cannot be searched in FIND.

## Names

";

impl Profile {
    /// Any of its tables can be put in `carrel.toml`, and changed there.
    pub fn to_toml(&self) -> String {
        // Only a value that TOML cannot hold could fail, and a profile has none.
        toml::to_string(self).unwrap_or_default()
    }

    /// A page with three tables: the indexes' names, their fields, and the lines of a record.
    pub fn to_markdown(&self) -> String {
        let listed = |names: &mut dyn Iterator<Item = String>| names.collect::<Vec<_>>().join(", ");
        let code = |text: &str| {
            if text.is_empty() { String::new() } else { format!("`{}`", text.replace('|', "\\|")) }
        };
        let mut text = PREFACE.to_owned()
            + "| index | label | other names | in the search box also | CQL | Bib-1 |\n|---|---|---|---|---|---|\n";
        for index in &self.indexes {
            let [aliases, prefixes, cql] = [&index.aliases, &index.prefixes, &index.cql]
                .map(|names| listed(&mut names.iter().map(|name| code(name))));
            let (name, uses) = (code(&index.name), listed(&mut index.bib1.iter().map(i64::to_string)));
            let name = if index.find { name } else { format!("({name})") };
            text += &format!("| {name} | {} | {aliases} | {prefixes} | {cql} | {uses} |\n", index.label);
        }
        text += "\n## Fields\n\n| index | fields | normalize | weight | also |\n|---|---|---|---|---|\n";
        for index in self
            .indexes
            .iter()
            .filter(|index| !(index.fields.is_empty() && index.weight.is_none() && uses_of(index).is_empty()))
        {
            let normalize = toml::Value::try_from(index.normalize).ok().filter(|_| !index.fields.is_empty());
            let normalize = normalize.as_ref().and_then(toml::Value::as_str).unwrap_or_default();
            let (fields, weight) =
                (code(&index.fields.to_string()), listed(&mut index.weight.iter().map(f64::to_string)));
            text += &format!(
                "| `{}` | {fields} | {normalize} | {weight} | {} |\n",
                index.name,
                uses_of(index).join(", ")
            );
        }
        text += "\n## Lines of a record\n\n| line | fields |\n|---|---|\n";
        self.lines.iter().fold(text, |text, line| {
            format!("{text}| {} | {} |\n", line.label, code(&line.fields.to_string()))
        })
    }
}

fn uses_of(index: &IndexDefinition) -> Vec<String> {
    let facet = index.facet_list().map(|list| format!("facet `{}`", list.name()));
    let browse = index.browse_list().map(|_| format!("`/browse/{}`", index.browse));
    facet.into_iter().chain(browse).chain(index.private.then(|| "private".to_owned())).collect()
}
