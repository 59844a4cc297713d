from django.db import transaction
from hypothesis import given, settings

from instruments.status import status_of
from tests.support.histories import ISINS, expected_open, expected_status, histories, play, probes


@given(histories)
@settings(max_examples=30)
def test_status_agrees_with_a_plain_model_now_and_as_known_earlier(xdus, history):
    with transaction.atomic():
        states = list(play(xdus, history))
        for known_at, standing in states[len(states) // 2 :][:1] + states[-1:]:
            for code, venue in xdus.exchange.venues_by_code.items():
                for isin in ISINS:
                    for moment in probes({t: entry for t, entry in standing.items() if entry.isin == isin}):
                        answer, expected = (
                            status_of(venue, isin, moment, known_at),
                            expected_status(standing, isin, code, moment),
                        )
                        assert answer.status == expected
                        assert answer.tradable == (expected == "active" and expected_open(code, moment))
        assert xdus.faults() == []
        transaction.set_rollback(True)
