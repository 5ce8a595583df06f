"""Recognises units, and finds the column that each stands over."""

import re

from ldtools.files._kinds import Kinds

_SYMBOL = (
    r"[GMkhdcmµμun]?(?:[gmslLVAWJNK]|Pa|Hz|Wh|mol|bar|eV)|[CFht]|[GMk]t|mb|dB\w?|[mµμu][SM]"
    r"|TS|RN|Smp|Avg|Tot|Std|Min|Max|WVc"  # What a data logger writes under its names.
)
_WORD = (
    r"(?:milli|centi|kilo|micro)?(?:met(?:er|re)|siemen|mole|gram|lit(?:er|re)|volt|watt|sec(?:ond)?|bar)s?"
    r"|deg(?:rees?)?(?:[ _]?(?:[CFKTNE]|north|east|true|celsius))?|celsius|fahrenheit|kelvin"
    r"|min(?:ute)?s?|hours?|hrs?|days?|weeks|months|years|yrs?|mo|dy|mn|utc|gmt"
    r"|percent|pct|pp[mbt]v?|ps[ui]|ntu|rpm|mph|kph|kts?|knots|nmi|miles|ft|feet|in(?:ch(?:es)?)?"
    r"|lbs?|oz|ha|ton(?:ne)?s|[mu]?atm|mmhg|rad|lux|cfs|counts|units?|unitless|dimensionless|fraction"
    r"|(?:thousand|million|billion)s?|persons|usd|eur|gbp|dollars|euros"
)
_POWER = r"(?:\^?-?[1-3]|[²³]|⁻[¹²³])?"
_UNIT = re.compile(
    rf"[(\[].*[)\]]|[%‰°º$€£].{{0,12}}|\S+ ?/ ?\S+|\w+ per \w+|.+ [a-zA-Z]{{1,3}}\^?-[1-3]"
    rf"|(?:{_SYMBOL}|(?i:{_WORD})){_POWER}(?:[ .·*_](?:{_SYMBOL}){_POWER})*"
)
_AMOUNT_OR_GAP = re.compile(r"[-$€£(\d.,/ )]*\d[) ]*|n/\w|N/[A-Z]")
_SURE = re.compile(
    r"^[(\[°]|^(?i:deg.|utc$|pp[mbt]|psu$|met(er|re)s$)|-[1-3]$|^([kmcµ][gmlL]|hPa)\b"
)
_SCALE = re.compile(r"1|1e-?0?[0-9]|0\.001|\(1\)|\(?'?000s?\)?")


def is_unit(cell: str) -> bool:
    return _UNIT.fullmatch(cell) is not None and not _AMOUNT_OR_GAP.fullmatch(cell)


def are_units(row: list[str], kinds: Kinds) -> bool:
    """Whether the words over the columns of numbers are, on the whole, known units."""
    words, numbers = kinds.misplaced_text(row), kinds.numbers(row)
    known = [word for word in words if is_unit(word)]
    # A lone letter is as likely to be a name or a code.
    n_plain = sum(len(word) > 1 or not word.isalpha() for word in known)
    if numbers and not (n_plain >= len(numbers) and all(map(_SCALE.fullmatch, numbers))):
        return False
    return bool(words) and (known == words or 2 * n_plain > len(words))


def has_sure_unit(row: list[str]) -> bool:
    """Whether a cell is a unit that nobody would take for a name, as "days" or "m" might be."""
    return any(is_unit(cell) and _SURE.search(cell) for cell in row)


def bare_unit(cell: str) -> str:
    return cell[1:-1].strip() if re.fullmatch(r"[(\[][^()\[\]]*[)\]]", cell) else cell


def placed_under(line: str, guide: str) -> dict[int, str] | None:
    """The words of `line`, by the place of the word of `guide` that each lines up with."""
    spans = [word.span() for word in re.finditer(r"\S+", guide.expandtabs())]
    for pattern in (r"\S+", r"\S+(?: \S+)*" if "  " in line else r"\S+"):
        words = list(re.finditer(pattern, line.expandtabs()))
        fits = [[i for i, span in enumerate(spans) if _line_up(span, w.span())] for w in words]
        placed = {fit[0]: word[0] for fit, word in zip(fits, words, strict=True) if len(fit) == 1}
        if len(placed) == len(words):
            return placed
    return None


def _line_up(first: tuple[int, int], second: tuple[int, int]) -> bool:
    """Whether one stretch lies within the other, give or take a character."""
    overlap = min(first[1], second[1]) - max(first[0], second[0])
    return overlap >= max(1, min(first[1] - first[0], second[1] - second[0]) - 1)
