"""The tables of a study."""

from collections import defaultdict

from ..text.tables import markdown
from .jobs import Job
from .published import published
from .runner import Results
from .statistics import ALPHA, Standing, Summary, holm_bonferroni, p_values, z_score


def samples(results: Results, field: str = "error") -> dict[Job, list]:
    """Each run's `field`, grouped over seeds. A group is named by its job with seed 0."""
    groups = defaultdict(list)
    for job, result in results.items():
        groups[job._replace(seed=0)].append(result[field])
    return dict(groups)


def ranking_table(standings: list[Standing]) -> str:
    rows = [(standings[0].name, f"{standings[0].rank:.2f}", "", "", "", "leader")]
    for name, rank, z, p, threshold, rejected in standings[1:]:
        verdict = "behind" if rejected else "level"
        rows.append((name, f"{rank:.2f}", f"{z:.2f}", f"{p:.2e}", f"{threshold:.2e}", verdict))
    return markdown(("algorithm", "rank", "z", "p", "threshold", "verdict"), rows)


def report(results: Results) -> str:
    """Every algorithm is tested against the first one."""
    groups = samples(results)
    variants = list(dict.fromkeys(job.variant for job in groups))
    problems = list(dict.fromkeys(job._replace(variant=variants[0]) for job in groups))
    rows = []
    means = defaultdict(list)
    for problem in problems:
        for variant in variants:
            job = problem._replace(variant=variant)
            ours, theirs = Summary.of(groups[job]), published(job)
            means[variant].append(ours.mean)
            tests = ["", ""]
            if job != problem:
                sign = "+" if ours.mean < Summary.of(groups[problem]).mean else "−"
                tests = [
                    f"{p:.2g} {sign if p < ALPHA else '='}" for p in p_values(groups[job], groups[problem])
                ]
            paper = (theirs, f"{z_score(ours, theirs):.1f}") if theirs else ("", "")
            rows.append((job.function, job.dimension, variant, ours, *tests, *paper))
    header = ("function", "D", "algorithm", "error", "rank-sum p", "t-test p", "published", "z")
    text = markdown(header, rows)
    if len(variants) > 1:
        text += f"\n\np is against {variants[0]}: + better, − worse, = no difference at {ALPHA}."
        text += "\n\nHolm-Bonferroni ranking:\n\n" + ranking_table(holm_bonferroni(means))
    return text
