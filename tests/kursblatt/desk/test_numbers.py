"""The English desk takes no number that can be read in two ways, and takes back all that it shows."""

import re
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import example, given
from hypothesis import strategies as st

from instruments.models import TermsLine, TermsUpdate
from kursblatt.desk.fields import NumberFormField, WholeNumberFormField, display_number
from kursblatt.desk.views.page import form_url, review_url
from rulebooks.models import TickRule
from tests.support.world import SAP


def values_in(response):
    """What a browser would send for the form as it is shown."""
    forms = [response.context["adminform"].form]
    for inline in response.context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    return {field.html_name: field.value() for form in forms for field in form if field.value() is not None}


@pytest.mark.parametrize("field", [NumberFormField, WholeNumberFormField])
@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("1.000", "1000 or 1,"),
        ("1,000", "1000 or 1,"),
        ("2,125", "2125 or 2.1250,"),
        ("-2.125", "-2125 or -2.1250,"),
        ("1 000,500", "1000500 or 1000.5,"),
    ],
)
def test_a_number_with_two_readings_is_refused_with_both_spellings(field, typed, advice):
    with pytest.raises(ValidationError, match=re.escape(f"Write {advice}")):
        field().clean(typed)


@pytest.mark.parametrize(
    ("language", "typed", "value"),
    [
        ("en", "5.000.000", "5000000"),
        ("en", "5,000,000", "5000000"),
        ("en", "1,000.00", "1000"),
        ("en", "2,5", "2.5"),
        ("en", "0.001", "0.001"),
        ("en", "2,1250", "2.125"),
        ("de", "1.000", "1000"),
        ("de", "2,125", "2.125"),
    ],
)
def test_a_number_with_one_reading_is_taken(language, typed, value):
    with translation.override(language):
        assert str(NumberFormField().clean(typed)) == value


@pytest.mark.parametrize("language", ["en", "de"])
@given(digits=st.integers(-(10**12), 10**12), places=st.integers(0, 6))
@example(digits=2125, places=3)
@example(digits=1000, places=0)
@example(digits=1000125, places=3)
def test_what_the_desk_shows_is_read_as_the_same_value(language, digits, places):
    value = Decimal(digits).scaleb(-places)
    field = NumberFormField()
    with translation.override(language):
        assert field.clean(field.prepare_value(value)) == value
        assert field.clean(display_number(value)) == value


def test_a_draft_is_saved_again_as_shown_and_reviewed_in_clear_numbers(xdus):
    xdus.list()
    draft = xdus.draft(TermsUpdate, [TermsLine(coupon=Decimal("2.125"), smallest_unit=1000)], isin=SAP)
    editor = xdus.login("editor")
    shown = values_in(editor.get(form_url(draft)))
    assert editor.post(form_url(draft), shown).status_code == 302
    unit = next(name for name in shown if name.endswith("smallest_unit"))
    assert "Write 1000 or 1," in editor.post(form_url(draft), shown | {unit: "1.000"}).text
    assert TermsLine.objects.values_list("coupon", "smallest_unit").get() == (Decimal("2.125"), 1000)
    review = editor.get(review_url(draft)).text
    assert "<li>Coupon in percent: 2.1250</li>" in review
    assert "<li>Smallest unit: 1\N{NO-BREAK SPACE}000</li>" in review


def test_a_tick_table_with_decimal_points_may_hold_no_number_with_two_readings(xdus):
    editor = xdus.login("editor")
    url = "/admin/rulebooks/tickrule/add/"
    shown = values_in(editor.get(url))
    assert "Write 1000 or 1," in editor.post(url, shown | {"table": "0 1.000 0.5 0.2 0.1 0.05 0.02"}).text
    assert not TickRule.objects.exists()
    assert editor.post(url, shown).status_code == 302
