"""Rehearse a tuning run against a model of the rig, with no board: pytest examples/pytest_simulation"""

from compactopt import minimize
from compactopt_host import make_tuning, run_tuning, verify_journal

GAINS = {
    "kp": {"low": 0.1, "high": 20, "log": True, "start": 0.5},
    "ki": {"low": 0, "high": 10, "start": 0.1},
}


def simulated_error(kp, ki):
    level = integral = total = 0.0
    for _ in range(100):
        integral += (1 - level) * 0.1
        level += (min(3, kp * (1 - level) + ki * integral) - level) * 0.1
        total += abs(1 - level)
    return total


def test_sixty_trials_are_enough():
    assert minimize(simulated_error, GAINS, budget=60, noisy=True).cost < simulated_error(0.5, 0.1) / 10


def test_the_journal_verifies(tmp_path):
    tuning = make_tuning(
        {"budget": 60, "noisy": True, "objective": {"python": simulated_error}, "parameters": GAINS}
    )
    result = run_tuning(tuning, tmp_path / "run.jsonl", port=None)
    assert verify_journal(tmp_path / "run.jsonl")
    assert result.x == minimize(simulated_error, GAINS, budget=60, noisy=True).x
