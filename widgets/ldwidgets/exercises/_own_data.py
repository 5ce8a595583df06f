"""Judges for lesson 13."""

from typing import Any

import ldtools as ld
from ldwidgets.exercises._judging import exercise, expect


@exercise("13.1")
def _the_ambiguous_point(answer: Any) -> str:
    masses = ld.read_table(b"bird;mass\n1;3.750\n2;4.100\n3;5.250", decimal=",")["mass"]
    slips = [(masses.mean() / 1000, "No penguin weighs 4 g. The point sets off thousands here.")]
    expect(answer, masses.mean(), within=0.001, slips=slips)
    return "The file could not say which was meant. You could, because you know penguins."


@exercise("13.2")
def _the_mean_without_codes(answer: Any) -> str:
    flippers = ld.datasets.penguins()["flipper_length_mm"]
    coded = flippers.mask(flippers.index.isin([57, 211]), -999)
    slips = [(coded.mean(), "That still averages the two codes of -999. Name them in missing=.")]
    expect(answer, coded[coded > 0].mean(), within=0.002, slips=slips)
    return "Two cells in 342 moved the mean by 7 mm, and the result still looked plausible."


@exercise("13.3")
def _the_oddest_gentoo(answer: Any) -> str:
    birds = ld.datasets.penguins().drop([57, 211])
    sizes = birds[birds["species"] == "Gentoo"][["bill_length_mm", "flipper_length_mm"]].dropna()
    depths, numbers = ld.refined_depth(sizes), sizes.index.to_numpy() + 1
    slips = [
        (numbers[depths.argmax()], "That is the most typical bird. The oddest has least depth."),
        (numbers[depths.argmin()] - 1, "That is the row's label. Read the column called bird."),
        (depths.argmin(), "That is its place among the Gentoos. Read the column called bird."),
    ]
    expect(answer, numbers[depths.argmin()], slips=slips)
    return "This one is no slip of the pen: it has the longest bill in the real data. Keep it."
