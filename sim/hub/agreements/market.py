"""The agreements of one pool. The hub asks and keeps the rules; the trucks choose."""

from collections import deque
from collections.abc import Iterable
from itertools import chain

from platoonhub.agents import Proposal, Truck
from platoonhub.scenarios import Scenario, ScenarioError

from ..records.walk_outs import Change, Regrouping, WalkOuts
from ..release.pool import SAME_INSTANT_MIN
from .options import Timeline, in_billionths, list_line_ups, rank
from .terms import Agreement, Member, Scales, Terms


class Market:
    """The announced and waiting trucks of a pool, as `members`, each in one agreement."""

    def __init__(self, settings: Scenario, record: WalkOuts) -> None:
        self.members: dict[Truck, Member] = {}
        self.scales = Scales(settings)
        self._timeline, self._record, self._announced = Timeline(), record, 0
        self._most_trucks, self._most_walk_outs = settings.route.max_platoon, settings.release.max_walk_outs

    def announce(self, truck: Truck, time_min: float, limit_min: float, now: float, is_ready: bool = False) -> None:
        """Note when a truck will be ready, or that it is. If that is news, it proposes."""
        member = self.members.get(truck)
        is_news = member is None or abs(time_min - member.time_min) > SAME_INSTANT_MIN
        if member is None:
            self._announced += 1
            member = self.members[truck] = Member(
                truck=truck,
                order=self._announced,
                time_min=time_min,
                limit_min=limit_min,
                saving_eur=truck.declared_saving_eur,
                eur_per_min=truck.declared_waiting_cost / 60,
            )
            member.agreement = (member,)
        else:
            self._timeline.remove(member)
        member.time_min, member.limit_min, member.is_ready = time_min, limit_min, is_ready
        self._timeline.add(member)
        if is_news:
            self._let_propose(member, now)

    def send_off(self, agreement: Agreement, now: float) -> list[Truck]:
        """Take out and return those of an agreement that are ready. The late ones are what is left of it."""
        there = [member for member in agreement if member.is_ready]
        for member in there:
            self._timeline.remove(member)
            del self.members[member.truck]
        self._keep_or_dissolve(tuple([member for member in agreement if not member.is_ready]), now)
        return [member.truck for member in there]

    def _let_propose(self, first: Member, now: float) -> None:
        """Let a truck propose, then those that are let down by it, and so on. Only a walk-out prolongs the chain."""
        queue = deque([first])
        while queue:
            proposer = queue.popleft()
            if terms := self._find_agreement(proposer, now):
                queue += self._make_agreement(terms, proposer, now)

    def _find_agreement(self, proposer: Member, now: float) -> Terms | None:
        """Return the first of a truck's proposals that all the other members accept."""
        options = self._list_options(proposer, now)
        if not options:
            return None
        present_eur = {proposer: self.scales.prospect(proposer, now)}
        proposals = [terms.as_seen_by(proposer, present_eur[proposer]) for terms in options]
        for number in _ask_for_proposals(proposer.truck, proposals):
            terms = options[number]
            for member in terms.members:
                if member is not proposer:
                    if member not in present_eur:
                        present_eur[member] = self.scales.prospect(member, now)
                    if not member.truck.accepts(terms.as_seen_by(member, present_eur[member])):
                        break
            else:
                return terms
        return None

    def _list_options(self, proposer: Member, now: float) -> list[Terms]:
        """Return the feasible agreements that would take nobody past the limit of walk-outs, best first."""
        neighbours = self._timeline.nearest_to(proposer)
        self._record.knew_of_others = self._record.knew_of_others or bool(neighbours)
        spent = [member for member in (proposer, *neighbours) if member.walk_outs >= self._most_walk_outs]
        options = []
        for members in list_line_ups(proposer, neighbours, self._most_trucks):
            if spent and any(member in spent and member.would_walk_out(members) for member in members):
                continue
            terms = self.scales.weigh(members, now)
            if terms.is_feasible:
                options.append(terms)
        return rank(options, proposer)

    def _make_agreement(self, terms: Terms, proposer: Member, now: float) -> list[Member]:
        """Put trucks together, and return those that this lets down, by number."""
        left_by = {member: tuple(member.would_leave_out(terms.members)) for member in terms.members}
        remains = [left for left in dict.fromkeys(left_by.values()) if left]
        let_down = sorted(chain(*remains), key=lambda member: member.truck.number)
        concerned = (*terms.members, *let_down) if let_down else ()
        before_eur = {member: self.scales.prospect(member, now) for member in concerned}
        for member in terms.members:
            member.agreement = terms.members
            member.walk_outs += bool(left_by[member])
        for left in remains:
            self._keep_or_dissolve(left, now)
        if let_down:
            self._write_down(proposer, before_eur, left_by, terms.departure_min, now)
        return let_down

    def _write_down(
        self,
        proposer: Member,
        before_eur: dict[Member, float],
        left_by: dict[Member, Agreement],
        departure_min: float,
        now: float,
    ) -> None:
        """Record an agreement for which somebody has just walked out. `left_by` has its members."""
        changes = [
            Change(
                number=member.truck.number,
                leg=member.truck.leg,
                name=member.truck.name,
                type=member.truck.type,
                before_eur=before_eur[member],
                after_eur=self.scales.prospect(member, now),
                proposed=member is proposer,
                is_let_down=member not in left_by,
                left=tuple([other.truck.number for other in left_by.get(member, ())]),
            )
            for member in before_eur
        ]
        road = proposer.truck.route[proposer.truck.leg - 1]
        self._record.add(Regrouping(now, road.hub, road.next_hub, departure_min, changes))

    def _keep_or_dissolve(self, left: Agreement, now: float) -> None:
        """Keep what is left of an agreement together if each member does better than alone."""
        stays = len(left) > 1 and all(
            in_billionths(together_eur - self.scales.weigh((member,), now).prospects_eur[0]) > 0
            for member, together_eur in zip(left, self.scales.weigh(left, now).prospects_eur, strict=True)
        )
        for member in left:
            member.agreement = left if stays else (member,)


def _ask_for_proposals(truck: Truck, options: list[Proposal]) -> list[int]:
    """Return the places among the options of those that the truck would put to the others, in its order."""
    chosen = truck.propose(list(options))

    def refuse(answer: object) -> ScenarioError:
        return ScenarioError(
            f"{type(truck).__name__}.propose() returned {answer!r} for truck {truck.name}. It must return a list of "
            "proposals that are among its options."
        )

    if isinstance(chosen, Proposal) or not isinstance(chosen, Iterable):
        raise refuse(chosen)
    place_of = {id(option): place for place, option in enumerate(options)}
    places = []
    for proposal in chosen:
        if id(proposal) in place_of:
            places.append(place_of[id(proposal)])
        elif isinstance(proposal, Proposal) and proposal in options:
            places.append(options.index(proposal))
        else:
            raise refuse(proposal)
    return places
