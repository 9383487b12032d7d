from models.thresholds import is_alarming


def test_a_chance_that_hovers_at_the_limit_is_one_alert():
    states = [False]
    for chance in (0.49, 0.5, 0.45, 0.55, 0.39, 0.45):
        states.append(is_alarming(chance, 0.5, states[-1]))
    assert states[1:] == [False, True, True, True, False, False]
