//! Shows a number as a workbook's format does, where that matters to a catalogue: `00000`, `000.00`, `"B"0000`.

/// No digit is rounded away and no thousands are grouped. `None` for a format of any other kind.
pub(super) fn shown(number: f64, format: &str) -> Option<String> {
    let pieces = pieces(format.split(';').next()?)?;
    let is_digit = |piece: &Piece| matches!(piece, Piece::Digit | Piece::Zero);
    if !(0.0..1e15).contains(&number) || !pieces.contains(&Piece::Zero) {
        return None;
    }
    let plain = number.to_string();
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let (before, after) =
        pieces.split_at(pieces.iter().position(|piece| *piece == Piece::Point).unwrap_or(pieces.len()));
    let (first, last) = (before.iter().position(is_digit)?, before.iter().rposition(is_digit)?);
    let (mut digits, mut reversed) = (whole.chars().rev(), Vec::new());
    for (place, piece) in before[..=last].iter().enumerate().rev() {
        match piece {
            Piece::Literal(sign) => reversed.push(*sign),
            _ => reversed.extend(digits.next().or((*piece == Piece::Zero).then_some('0'))),
        }
        reversed.extend(digits.by_ref().take(if place == first { usize::MAX } else { 0 }));
    }
    let mut text: String = reversed.into_iter().rev().collect();
    let decimals = after.iter().filter(|&piece| *piece == Piece::Zero).count();
    if decimals > 0 || !fraction.is_empty() {
        text += &format!(".{fraction:0<decimals$}");
    }
    text.extend(
        pieces[last..]
            .iter()
            .filter_map(|piece| if let Piece::Literal(sign) = piece { Some(sign) } else { None }),
    );
    Some(text.trim().to_owned())
}

#[derive(PartialEq)]
enum Piece {
    /// A digit that is always shown.
    Zero,
    Digit,
    Point,
    Literal(char),
}

fn pieces(format: &str) -> Option<Vec<Piece>> {
    let (mut pieces, mut signs) = (Vec::new(), format.chars().take(100));
    while let Some(sign) = signs.next() {
        match sign {
            '0' => pieces.push(Piece::Zero),
            '#' => pieces.push(Piece::Digit),
            '.' => pieces.push(Piece::Point),
            ',' => {}
            '"' => pieces.extend(signs.by_ref().take_while(|&sign| sign != '"').map(Piece::Literal)),
            '\\' => pieces.push(Piece::Literal(signs.next()?)),
            '_' => drop(signs.next()),
            '-' | ' ' => pieces.push(Piece::Literal(sign)),
            _ => return None,
        }
    }
    // A price must stay a number.
    let is_money = format.contains(',') || format.contains(['$', '€', '£', '¥', '₹']);
    (!is_money).then_some(pieces)
}

#[cfg(test)]
mod tests {
    use super::shown;

    #[test]
    fn a_format_pads_and_never_rounds() {
        for (number, format, expected) in [
            (123.0, "00000", Some("00123")),
            (1234567.0, "00000", Some("1234567")),
            (4.6, "000.00", Some("004.60")),
            (551.468, "0.00", Some("551.468")),
            (17.0, "\"B\"0000", Some("B0017")),
            (306406152.0, "0\\-000\\-00000\\-0", Some("0-306-40615-2")),
            (30001.0, "#,##0", None),
            (0.5, "0%", None),
            (12.0, "General", None),
        ] {
            assert_eq!(shown(number, format).as_deref(), expected, "{format}");
        }
    }
}
