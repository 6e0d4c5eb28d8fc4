#!/usr/bin/python3
"""Tune the orca model for a scenario with Optuna: the quickest arrival at which units still keep apart."""

import argparse
import json
import statistics
import subprocess

import optuna

MOST_OVERLAP = 0.1


def metrics_of(muster: str, scenario: str, settings: dict[str, float]) -> dict[str, float]:
    flags = [f"--set={key}={value}" for key, value in settings.items()]
    done = subprocess.run([muster, "run", scenario, "--json", *flags], capture_output=True, encoding="utf-8")
    if done.returncode not in (0, 1):  # 1 is a missed `expect`, which still has its metrics.
        raise SystemExit(done.stderr)
    metrics: dict[str, float] = json.loads(done.stdout)
    return metrics


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("--muster", default="muster")
    parser.add_argument("--trials", type=int, default=40)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()

    def objective(trial: optuna.Trial) -> float:
        trial.suggest_float("movement.time_horizon", 0.1, 3, log=True)
        trial.suggest_float("movement.look_ahead", 0.5, 5)
        # Every trial gets the same seeds, so that trials differ by their settings alone.
        runs = [metrics_of(arguments.muster, arguments.scenario, {**trial.params, "seed": seed})
                for seed in range(1, arguments.seeds + 1)]
        if any(run["settle_tick"] is None or run["max_overlap"] > MOST_OVERLAP for run in runs):
            return float("inf")
        return statistics.geometric_mean(run["settle_tick"] for run in runs)

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(direction="minimize", sampler=optuna.samplers.TPESampler(seed=1))
    study.optimize(objective, n_trials=arguments.trials)
    if study.best_value == float("inf"):
        raise SystemExit("No trial settled with the units apart; raise ticks or --trials.")
    print(json.dumps({"settle_tick": study.best_value, "settings": study.best_params}))


if __name__ == "__main__":
    main()
