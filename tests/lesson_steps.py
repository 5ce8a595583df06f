"""Runs what a lesson's exercises need. nbval runs every cell, so the rest need not run twice."""

import ast

import matplotlib
import matplotlib.pyplot as plt

from ldwidgets import check


def _names(source, *contexts):
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Name) and isinstance(node.ctx, contexts):
            names.add(node.id)
        elif ast.Store in contexts and isinstance(node, ast.FunctionDef | ast.alias):
            names.add(getattr(node, "asname", None) or node.name)
    return names


def _needed(steps, is_wanted):
    """The steps that are wanted, and the earlier cells that make the variables which they use."""
    kept, unmade = [], set()
    for kind, source in reversed(steps):
        made = _names(source, ast.Store) if kind == "cell" else set()
        if kind == "solution" or "check(" in source or is_wanted(source) or made & unmade:
            kept.append((kind, source))
            unmade = (unmade - made) | (_names(source, ast.Load) - _names(source, ast.Store))
    return kept[::-1]


def verdicts_of(steps, is_wanted=lambda source: False, *, cumulative=False):
    """The exercises by their verdicts, from the blank cells and from the solutions.

    A lesson's solutions each stand alone. A project's are `cumulative`: what one defines is there
    for the later cells and solutions, as it would be for a student.
    """
    matplotlib.use("Agg")
    verdicts, variables = {"blank": [], "right": [], "wrong": []}, {}

    def record(name, answer):
        verdicts[check(name, answer).status].append(name)

    for kind, source in _needed(steps, is_wanted):
        scope = variables if kind == "cell" or cumulative else dict(variables)
        exec(source.replace("plt.show()", "plt.close()"), scope)
        variables["check"] = record
    plt.close("all")
    return verdicts
