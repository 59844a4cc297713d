import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rulebooks.text.changes import Change, apply, changes_between, identify
from rulebooks.text.provisions import Provision
from rulebooks.text.redline import accept, redline, reject
from rulebooks.text.render import change_html, change_json

pytestmark = pytest.mark.once

PIECES = [
    "Die",
    "Börse",
    "handelt.",
    "Der",
    "Quote",
    "gilt.",
    "(1)",
    "(2)",
    "1.",
    "a)",
    "|",
    "| ",
    "\n",
    "\n|",
    " ",
    " ",
    " ",
    ",",
    "<b>",
]
texts = st.text() | st.lists(st.sampled_from(PIECES), max_size=60).map("".join)


def marked(old, new):
    marks = {"same": "{}", "del": "[-{}-]", "ins": "[+{}+]"}
    return "\n".join(
        "".join(marks[mark].format(text) for mark, text in line.segments) for line in redline(old, new)
    )


@given(texts, texts, texts)
@settings(max_examples=400)
def test_accepting_gives_the_new_text_and_rejecting_the_old(shared, old, new):
    for before, after in ((old, new), (shared + old + shared, shared + new + shared)):
        lines = redline(before, after)
        assert (reject(lines), accept(lines)) == (before, after)
        assert "<b>" not in change_html(
            change_json(Change(Provision("1", old, before), Provision("1", new, after)))
        )


rulebooks = st.lists(
    st.tuples(st.integers(1, 9), st.sampled_from("ABCD"), st.sampled_from(["", "x", "y"])),
    unique_by=lambda p: p[0],
).map(lambda items: [Provision(str(number), title, text) for number, title, text in items])


@given(rulebooks, rulebooks)
@settings(max_examples=300)
def test_applying_the_changes_between_two_rulebooks_gives_the_second(first, second):
    old = identify([], first, ())
    new = identify(old, second, ())
    assert len({provision.id for provision in new}) == len(new)
    assert apply(old, changes_between(old, new)) == new


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "Nimmt der Anfragende den Quote an, gilt er.",
            "Nimmt der Teilnehmer den Quote an, gilt er.",
            "Nimmt der [-Anfragende-][+Teilnehmer+] den Quote an, gilt er.",
        ),
        (
            "(1) Die Zulassung gilt fünf Jahre. Die Börse kann sie mit einer Frist von sechs Monaten kündigen.",
            "(1) Die Zulassung gilt fünf Jahre. Die Aufsicht ist von einer Änderung der Satzung zu unterrichten.",
            "(1) Die Zulassung gilt fünf Jahre.[- Die Börse kann sie mit einer Frist von sechs Monaten kündigen.-]"
            "[+ Die Aufsicht ist von einer Änderung der Satzung zu unterrichten.+]",
        ),
        (
            "Sie gilt fünf Jahre.",
            "Sie gilt fünf Jahre. Danach endet sie.",
            "Sie gilt fünf Jahre.[+ Danach endet sie.+]",
        ),
        (
            "Die Frist beträgt zehn volle Tage ab Zugang.",
            "Die Frist beträgt zwei ganze Wochen ab Zugang.",
            "Die Frist beträgt [-zehn volle Tage-][+zwei ganze Wochen+] ab Zugang.",
        ),
        (
            "(1) Eins bleibt.\n(2) Zwei bleibt auch.",
            "(1) Eins bleibt.\n(2) Ganz anders.\n(3) Zwei bleibt auch.",
            "(1) Eins bleibt.\n[+(2) Ganz anders.+]\n[-(2)-][+(3)+] Zwei bleibt auch.",
        ),
        (
            "| DAX | 100.000 | 50.000 |",
            "| DAX | 100.000 | 60.000 |",
            "| DAX | 100.000 | [-50.000-][+60.000+] |",
        ),
    ],
)
def test_a_redline_reads_as_a_lawyer_would_mark_it(old, new, expected):
    assert marked(old, new) == expected


def test_unchanged_stretches_are_shortened():
    old = "(1) Eins:\n1. erstens,\n2. zweitens.\n(2) Zwei:\n1. erstens,\n2. alt.\n(3) Drei."
    html = change_html(
        change_json(Change(Provision("7", "Titel", old), Provision("8", "Titel", old.replace("alt", "neu"))))
    )
    assert html.splitlines() == [
        '<p class="provision-heading"><del>§ 7</del><ins>§ 8</ins> Titel</p>',
        '<p class="omitted">(1) ... (2) ... 1. ...</p>',
        '<p class="level-1">2. <del>alt.</del><ins>neu.</ins></p>',
        '<p class="omitted">(3) ...</p>',
    ]
