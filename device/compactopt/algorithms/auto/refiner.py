"""A (1+1) evolution strategy with mirrored steps, which learns the shape of its basin.

It follows Arnold and Hansen's active (1+1)-CMA-ES, but keeps its path among the unshaped deviates, so that
it needs no inverse.
"""

from ...kernels.refining import draw_deviates, extend_path, take_step

if False:  # for type checkers
    from ...hints import Cost, Phases, Shape
    from .climb import Climb


def steps(climb: "Climb", shape: "Shape", ancestors: "list[Cost]") -> "Phases":
    run = climb.run
    core, size = run.core, run.size
    grow = max(4, 11818 // (size + 2))  # e^(1 / (1 + size / 2)), as a level
    keep = 4096 - 8192 // (size + 2)
    gain = 4096
    while gain * gain + keep * keep > 4096 * 4096:  # so that the path has the variance of a deviate
        gain -= gain >> 5
    overtime = 600 * size
    while True:
        shape.reset()
        extend_path(core, shape.path, 0, shape.path, 0)
        level = 10 * 4096  # the step's logarithm; see take_step
        while climb.reach >> ((level >> 12) - 6) > 15:
            level += 4096
        wins = sign = 0
        shrink = max(grow >> 2, 256)  # faster until the first success, for a first step that is far too long
        for i in range(5):
            ancestors[i] = None
        small = 0  # steps in a row that were too small to go on with
        while small < 4:
            if sign <= 0:
                draw_deviates(core, shape.deviates)
                shape.make_step()
            sign = -1 if sign > 0 else 1
            level = max(0, min(level, 31 * 4096))
            reach = take_step(core, run.trial, climb.elite, shape.step, level, sign)
            cost = yield None
            parent_cost = climb.cost
            if climb.offer(cost):
                ancestors[wins] = parent_cost
                wins = (wins + 1) % 5
                extend_path(core, shape.path, keep, shape.deviates, gain * sign)
                level += grow + 4096 * shape.widen()
                shrink = grow >> 2
                sign = 0
            else:
                level -= shrink
                if sign < 0 and run.better(ancestors[wins], cost):
                    level += 4096 * shape.narrow()
            # Only the best basin so far is worth the last digits, or more than its share of trials.
            small = 0 if reach >> (2 if climb.leads else 12) else small + 1
            if run.evaluations >= climb.until + (overtime if climb.leads else 0):
                if climb.leads:  # it may be crawling, or it may need longer: the next one gets longer
                    overtime = min(2 * overtime, 0x1000000)
                break
        yield True
