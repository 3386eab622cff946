"""Large tabs take turns to be drawn. benchmarks/load.py measures the memory itself."""

from unittest.mock import Mock

from glucopi.web import memory


def test_only_a_large_tab_takes_a_turn_and_it_gives_it_back_even_on_failing(placed, monkeypatch):
    turns = Mock()
    monkeypatch.setattr(memory, "_large_tabs", turns)
    placed.view("/follow-up")
    assert turns.mock_calls == []

    monkeypatch.setattr(memory, "_LARGE_BYTES", 1000)
    monkeypatch.setattr(
        "glucopi.follow_up.FollowUp.latest_to_compare", Mock(side_effect=ValueError)
    )
    statuses = [placed.call(callback).status for callback in placed.lay_out("/follow-up")]
    assert set(statuses) == {200, 500}
    assert [name for name, *_ in turns.mock_calls] == ["acquire", "release"] * len(statuses)
