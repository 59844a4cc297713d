"""The redline of a wholly rewritten rulebook of 200 kB, beside difflib on the same words."""

import random
from difflib import SequenceMatcher

from benchmarks.harness import IS_QUICK, finish, report, seconds
from rulebooks.text.changes import changes_between, identify
from rulebooks.text.parser import parse
from rulebooks.text.render import change_html, change_json

SIZE = 20_000 if IS_QUICK else 200_000


def rulebook(seed, provisions):
    """Words drawn as unevenly as in real prose, so that any two sentences share some."""
    chance = random.Random(seed)
    words = [f"wort{chr(97 + n % 26)}{chr(97 + n // 26 % 26)}{chr(97 + n // 676)}" for n in range(3000)]
    weights = [1 / rank for rank in range(1, len(words) + 1)]
    parts = []
    for number in range(1, provisions + 1):
        text = f"## § {number} Titel {chance.choice(words)}\n\n"
        while len(text) < SIZE / provisions:
            sentences = (" ".join(chance.choices(words, weights, k=18)).capitalize() + "." for _ in range(3))
            text += f"({text.count('(') + 1}) {' '.join(sentences)}\n\n"
        parts.append(text)
    return "".join(parts)


def redline(old_text, new_text):
    old = identify([], parse(old_text).provisions, ())
    new = identify(old, parse(new_text).provisions, ())
    return [change_html(change_json(change)) for change in changes_between(old, new)]


def benchmark():
    old = rulebook(1, 100)
    new = rulebook(2, 100)
    ours = seconds(lambda: redline(old, new))
    report("100 provisions, all rewritten", ours, "s", at_most=10)
    as_one = seconds(lambda: redline(rulebook(1, 1), rulebook(2, 1)))
    report(f"One provision of {SIZE // 1000} kB, rewritten", as_one, "s", at_most=10)
    plain = seconds(SequenceMatcher(None, old.split(), new.split()).get_opcodes)
    report("Ours against difflib on the words of the whole text", ours / plain, "times")


if __name__ == "__main__":
    benchmark()
    finish()
