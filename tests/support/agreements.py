"""Agreements at one hub, replayed naively from the manual's steps. It shares only the rules with the product."""

from itertools import combinations
from types import SimpleNamespace

from platoonhub.sim.game import PlatoonGame


def replay(trucks, scenario):
    """Return each truck's departure, partners, walk-outs and times let down, and the gains of all walk-outs.

    A truck has a `number`, when it `announces`, the time that it `says`, when it is `ready`, its `saving`, what it
    `declares` of that, and whether it is `loyal`.
    """
    rule, most, limit = scenario.negotiation.rule, scenario.route.max_platoon, scenario.fleet.max_wait_min
    cost, shares = scenario.fleet.waiting_cost / 60, (scenario.places.leader, scenario.places.tail)
    time, partners, here, gone, gains = {}, {}, set(), {}, []
    walk_outs, let_down = [0] * len(trucks), [0] * len(trucks)

    def ready(i):
        return time[i] if i in here else max(time[i], now)

    def leaves(group):
        return max(now, *map(ready, group))

    def prospect(i, group, truly=True):
        group = sorted(group)
        game = PlatoonGame([trucks[j].declares for j in group], *shares)
        k = group.index(i)
        hidden = game.saved()[k] * (trucks[i].saving / trucks[i].declares - 1)
        return game.allocate(rule)[k] + truly * hidden - cost * (leaves(group) - ready(i))

    def accepts(i, group):
        gain = prospect(i, group) - prospect(i, partners[i])
        if partners[i] <= group:
            return gain > 1e-9
        allowed = walk_outs[i] < scenario.release.max_walk_outs and not trucks[i].loyal
        return allowed and gain > scenario.fleet.min_gain_eur + 1e-9

    def remain(rest):
        stays = all(prospect(j, rest) > prospect(j, {j}) + 1e-9 for j in rest)
        partners.update({j: rest if stays else frozenset({j}) for j in rest})

    def propose(queue):
        for i in queue:
            near = sorted((j for j in partners if j != i), key=lambda j: (round(abs(time[j] - time[i]), 9), j))[:8]
            others = [*combinations(near, 1), *combinations(near, 2), *(partners[j] for j in near)]
            options = [group for group in {frozenset({i, *some}) for some in others} if len(group) <= most]
            options = [group for group in options if all(leaves(group) <= ready(j) + limit + 1e-9 for j in group)]
            options.sort(
                key=lambda group: (
                    -round(prospect(i, group), 9),
                    -round(sum(prospect(j, group, truly=False) for j in group), 9),
                    sorted(group),
                )
            )
            for group in [group for group in options if all(accepts(j, group) for j in group)][:1]:
                rests = {partners[j] - group for j in group} - {frozenset()}
                for j in group:
                    if partners[j] - group:
                        walk_outs[j] += 1
                        gains.append(prospect(j, group) - prospect(j, partners[j]))
                partners.update(dict.fromkeys(group, group))
                for rest in rests:
                    remain(rest)
                for j in sorted(j for rest in rests for j in rest):
                    let_down[j] += 1
                    queue.append(j)

    instants = {moment for truck in trucks for moment in (truck.announces, truck.ready, truck.ready + limit)}
    for now in sorted(instants):
        for truck in (truck for truck in trucks if truck.announces == now):
            time[truck.number], partners[truck.number] = truck.says, frozenset({truck.number})
            propose([truck.number])
        for truck in (truck for truck in trucks if truck.ready == now):
            is_news, time[truck.number] = time[truck.number] != now, now
            here.add(truck.number)
            if is_news:
                propose([truck.number])
        for group in set(partners.values()):
            there = group & here
            if there == group or any(time[j] + limit <= now for j in there):
                for j in there:
                    gone[j] = now, there
                    del partners[j]
                remain(group - there)
    return SimpleNamespace(gone=gone, walk_outs=walk_outs, let_down=let_down, gains=gains)
