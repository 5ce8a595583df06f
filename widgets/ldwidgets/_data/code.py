"""The code that makes the rows which an explorer shows."""

import textwrap

from ldwidgets._data.prepared import Picked, Prepared
from ldwidgets._data.sources import GIVEN
from ldwidgets._framework.code import Preamble, literal


def preamble_of(data: Prepared, ending: str) -> Preamble:
    """`ending` follows the last `rows`, to give them the form that the drawing function takes."""
    picked, source = data.picked, data.picked.source
    if source.read_text is not None:
        steps = ["rows = pd.DataFrame(**numbers)"]
        given, comment = {"numbers": _spelt_out(picked)}, f"The rows came from {source.code}."
    else:
        steps = _picking(picked)
        given = {"data": "data"} if source.code == GIVEN else {}
        comment = "Pass the table that you gave the explorer." if given else ""
    if data.edits:
        removed = [row for row, at in data.edits.items() if at is None and row in picked.data.index]
        steps += ["unedited = rows", f"rows = unedited.astype(float).drop({removed})"]
        steps += [f"rows.loc[{row}] = {list(at)}" for row, at in data.edits.items() if at]
    if data.is_standardized:
        steps.append(f"rows = ld.standardize({'unedited, ' if data.edits else ''}rows)")
    return Preamble([*steps, f"rows = rows{ending}"] if ending else steps, given, comment)


def _picking(picked: Picked) -> list[str]:
    table = picked.source.table
    steps = [f"table = {picked.source.code}", f"rows = table[{literal(list(picked.data))}]"]
    if not table.index.equals(table.reset_index(drop=True).index):
        steps[1] += ".reset_index(drop=True)"
    if picked.n_complete < len(table):
        steps.append("rows = rows.replace([np.inf, -np.inf], np.nan).dropna()")
    if len(picked.data) < picked.n_complete:
        steps.append(f"rows = rows.sample({len(picked.data)}, random_state=0)")
    return steps


def _spelt_out(picked: Picked) -> str:
    """A file of the upload's name may be absent, or may be another one, so the code reads none."""

    def listed(values: list[float]) -> str:
        return textwrap.fill(repr(values), 92, subsequent_indent=8 * " ")

    rows, data = picked.data.index.tolist(), picked.data
    columns = "".join(f"        {name!r}: {listed(data[name].tolist())},\n" for name in data)
    index = "" if rows == list(range(len(rows))) else f'    "index": {listed(rows)},\n'
    return f'{{\n    "data": {{\n{columns}    }},\n{index}}}'
