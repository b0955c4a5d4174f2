"""One run of a station on SimPy: trains are received and humped once, accumulate, form and leave.

Each train is a process that notes the moments of `log.ARRIVING` or `log.LEAVING` as it passes
them. Resources are always taken in the order of `RESOURCES`, so no two trains can block each other.
"""

import math
from collections.abc import Generator
from heapq import heappop, heappush
from itertools import count

import numpy as np
import pandas as pd
import simpy

from yardlib.simulation.accumulation import Accumulation, Taker
from yardlib.simulation.log import ARRIVING, COLLECT, COMPLETE, LEAVING, SORT, Log, Wagons
from yardlib.simulation.model import RESOURCES, Sorter, YardModel
from yardlib.simulation.traffic import Consists, Traffic
from yardlib.statistics.days import DAY_MINUTES

Story = Generator[simpy.Event, None, None]
_FACTS = ("service", "local", "wagons", "work", "due")


class _Pool:
    """The units of a resource, which go first to the train that has been ready longest.

    SimPy's own resources spend two events on a unit that is free, and sort their whole queue at
    each request, which is slow in an overloaded yard.
    """

    def __init__(self, clock: simpy.Environment, units: float) -> None:
        self.clock, self.free, self.tickets = clock, units, count()
        self.queue: list[tuple[float, int, simpy.Event]] = []

    def take(self, ready: float) -> tuple[simpy.Event, ...]:
        """What to wait for, which is nothing if a unit is free."""
        if self.free:
            self.free -= 1
            return ()
        turn = self.clock.event()
        heappush(self.queue, (ready, next(self.tickets), turn))
        return (turn,)

    def give_back(self) -> None:
        if self.queue:
            heappop(self.queue)[2].succeed()
        else:
            self.free += 1


def run_station(
    model: YardModel,
    consists: Consists,
    traffic: Traffic,
    minutes: np.ndarray,
    is_local: np.ndarray,
    sorter: Sorter,
    start: float = 0,
    until: float = 0,
) -> Log:
    """Run until every train is humped, and no further train can be closed.

    `minutes` has each arrival's humping; or its sorting, if it `is_local` and so is put in order as
    it comes. The remainders stand on the tracks at the minute `start`. The hump has its
    breaks as long as there is work, and at least `until` that minute.
    """
    wagons = _wagons(model, consists, traffic)
    station = _Station(model, wagons, consists.wagons[traffic.consists], sorter, start)
    station.run(traffic.minutes.tolist(), np.asarray(minutes).tolist(), is_local.tolist(), until)
    arrivals = pd.DataFrame(station.arrivals, columns=list(ARRIVING), dtype=float)
    arrivals = arrivals.assign(wagons=np.array(station.sizes, dtype=int), is_local=is_local)
    departures = pd.DataFrame(station.departures, columns=[*_FACTS, *LEAVING])
    departures = departures.astype(dict.fromkeys(_FACTS[:3], int) | dict.fromkeys(LEAVING, float))
    departures["closed"] = departures["called"].where(
        departures["local"] < 0, departures["forming_start"]
    )
    return Log(model, arrivals, departures, wagons, station.breaks)


def _wagons(model: YardModel, consists: Consists, traffic: Traffic) -> Wagons:
    remainder = [name for service in model.services for name in service.remainder]
    destinations = list(dict.fromkeys([*consists.destinations, *remainder]))
    rows, train = consists.rows(traffic.consists)
    total, ones = len(rows) + len(remainder), np.ones(len(remainder), np.int32)
    return Wagons(
        destinations,
        np.r_[train, -ones],
        np.r_[consists.groups[rows], np.fromiter(map(destinations.index, remainder), np.int32)],
        np.r_[consists.lengths_m[rows], model.wagon_length_m * ones],
        np.r_[
            consists.is_known[traffic.consists][train], np.full(len(ones), consists.is_known.all())
        ],
        np.full(total, -1, np.int32),
        np.full(total, -1, np.int32),
    )


class _Station:
    def __init__(
        self, model: YardModel, wagons: Wagons, sizes: np.ndarray, sorter: Sorter, start: float
    ) -> None:
        self.model, self.times, self.wagons, self.sorter = model, model.times, wagons, sorter
        self.clock = clock = simpy.Environment(start)
        self.pools = {name: _Pool(clock, model.units(name)) for name in RESOURCES}
        self.locomotives = [
            _Pool(clock, 1) if model.by_length else self.pools["forming_locomotive"]
            for _ in model.services
        ]
        self.tracks = Accumulation(model, wagons.destinations, self.close)
        self.ranks = {
            number: wagons.ranks(service.ranks)
            for number, service in enumerate(model.services)
            if len(service.ranks) > 1
        }
        self.sizes, self.firsts = sizes.tolist(), np.r_[0, sizes.cumsum()].tolist()
        self.wagon_of_turn = np.zeros(len(wagons.train), np.int32)
        self.arrivals: list[list[float]] = [[] for _ in self.sizes]
        self.departures: list[list[object]] = []
        self.breaks: list[tuple[float, float]] = []
        # The trains that are still to be humped, and the processes that may still need the hump.
        self.to_hump, self.at_work = len(self.sizes), 0

    def run(
        self, arrivals: list[float], minutes: list[float], is_local: list[bool], until: float
    ) -> None:
        def feed() -> Story:
            for train in np.argsort(arrivals, kind="stable").tolist():
                yield from self.work(arrivals[train] - self.clock.now)
                self.clock.process(
                    self.arrive(train, arrivals[train], minutes[train], is_local[train])
                )

        self.roll(self.firsts[-1], len(self.wagon_of_turn))
        self.clock.process(feed())
        for taker in self.tracks.takers:
            if taker.service.departures:
                self.clock.process(self.keep_timetable(taker))
        if self.model.break_minutes:
            self.clock.process(self.call_breaks(until))
        self.clock.run()

    def work(self, minutes: float) -> tuple[simpy.Event, ...]:
        return (self.clock.timeout(minutes),) if minutes > 0 else ()

    def leave_hump(self, other: _Pool) -> Story:
        """The next holder of the other resource joins the hump's queue before the hump is free."""
        is_awaited = bool(other.queue)
        other.give_back()
        if is_awaited:
            yield self.clock.timeout(0)
        self.pools["hump"].give_back()

    def arrive(self, train: int, arrived: float, minutes: float, is_local: bool) -> Story:
        clock, wagons, moments = self.clock, self.sizes[train], self.arrivals[train]
        crews = self.pools["receiving_crew"]
        yield from self.pools["receiving_track"].take(arrived)
        entered = clock.now
        yield from self.work(self.times.receiving.of(wagons))
        received = clock.now
        yield from crews.take(received)
        crew_came = clock.now
        yield from self.work(self.times.arrival_inspection.of(wagons))
        crews.give_back()
        moments += (min(arrived, entered), entered, received, crew_came, clock.now)
        if is_local:
            self.wagons.departure[self.firsts[train] : self.firsts[train + 1]] = len(
                self.departures
            )
            yield from self.form(self.note(-1, train, wagons, SORT * (minutes > 0)), minutes)
        else:
            yield from self.break_up(train, minutes)

    def break_up(self, train: int, minutes: float) -> Story:
        clock, wagons, times = self.clock, self.sizes[train], self.times
        locomotives, hump, ready = self.pools["hump_locomotive"], self.pools["hump"], clock.now
        is_alone = self.model.has_one_locomotive
        yield from locomotives.take(ready)
        locomotive_came = clock.now
        if is_alone:
            yield from hump.take(ready)
        run_start, running, pushing = (
            clock.now,
            times.running_round.of(wagons),
            times.pushing.of(wagons),
        )
        yield from self.work(running + pushing)
        pushed = clock.now
        if not is_alone:
            yield from hump.take(ready)
        # The push is timed to end as the hump falls free, so any wait comes before it.
        hump_start, run_end = clock.now, min(run_start + running, pushed)
        breakup_start = min(run_end + (hump_start - pushed), hump_start)
        yield from self.work(minutes)
        humped = clock.now
        self.free_receiving_track()
        self.roll(self.firsts[train], self.firsts[train + 1])
        yield from self.work(times.trimming.of(wagons))
        moments = (locomotive_came, run_start, run_end, breakup_start, hump_start, humped)
        self.arrivals[train] += (*moments, clock.now)
        yield from self.leave_hump(locomotives)

    def free_receiving_track(self) -> None:
        self.pools["receiving_track"].give_back()
        self.to_hump -= 1

    def roll(self, first: int, end: int) -> None:
        if end > first:
            wagons, turn = self.wagons, self.tracks.turns
            self.wagon_of_turn[turn : turn + end - first] = np.arange(first, end)
            wagons.turn[first:end] = np.arange(turn, turn + end - first)
            by_length = self.model.by_length
            sizes = wagons.length_m[first:end].tolist() if by_length else [1] * (end - first)
            self.tracks.roll(wagons.group[first:end].tolist(), sizes)

    def close(self, taker: Taker, turns: list[int], due: float = math.nan) -> None:
        """Choose the work of forming a consist, and send it on its way."""
        wagons, service = self.wagon_of_turn[turns], taker.service
        work, minutes = COMPLETE, self.times.completion.of(len(turns))
        if taker.number in self.ranks:
            standing = self.wagons.standing(service.name, self.ranks[taker.number], wagons)
            if service.own_tracks and (groups := len(set(standing.ranks))) > 1:
                work, minutes = COLLECT, self.model.norms.collecting(groups, len(turns))
            elif standing.needs_sorting:
                work, minutes = SORT, self.sorter(standing)
        self.wagons.departure[wagons] = len(self.departures)
        self.clock.process(self.form(self.note(taker.number, -1, len(turns), work, due), minutes))

    def note(self, service: int, local: int, wagons: int, work: str, due: float = math.nan) -> list:
        """Begin the row of a departure with its `_FACTS`."""
        self.at_work += 1
        self.departures.append([service, local, wagons, work, due])
        return self.departures[-1]

    def form(self, row: list, minutes: float) -> Story:
        (service, local, wagons, work, due), clock, pools = row, self.clock, self.pools
        locomotives = pools["forming_locomotive"] if service < 0 else self.locomotives[service]
        called, is_on_hump = clock.now, work == SORT and self.model.sorts_on_hump
        if work == SORT:
            yield from pools["sorting_tracks"].take(called)
        tracks_taken = clock.now
        yield from locomotives.take(called)
        locomotive_came = clock.now
        if service >= 0:
            yield from self.work(self.model.services[service].parting_minutes)
        parted = clock.now
        if is_on_hump:
            yield from pools["hump"].take(called)
        forming_start = clock.now
        if local >= 0:
            self.arrivals[local] += [forming_start] * (len(ARRIVING) - len(self.arrivals[local]))
            self.free_receiving_track()
        yield from self.work(minutes)
        row += (called, tracks_taken, locomotive_came, parted, forming_start, clock.now)
        self.at_work -= 1
        if is_on_hump:
            yield from self.leave_hump(pools["sorting_tracks"])
        elif work == SORT:
            pools["sorting_tracks"].give_back()
        yield from self.depart(row, wagons, due, locomotives)

    def depart(self, row: list, wagons: int, due: float, locomotives: _Pool) -> Story:
        clock, times = self.clock, self.times
        tracks, crews = self.pools["departure_track"], self.pools["departure_crew"]
        yield from tracks.take(clock.now)
        transfer_start = clock.now
        yield from self.work(times.transferring.of(wagons))
        locomotives.give_back()
        transferred = clock.now
        yield from crews.take(transferred)
        crew_came = clock.now
        yield from self.work(times.departure_inspection.of(wagons))
        crews.give_back()
        inspected, dispatch = clock.now, times.dispatch.of(wagons)
        is_early = inspected + dispatch < due
        yield from self.work(due - inspected if is_early else dispatch)
        tracks.give_back()
        row += (transfer_start, transferred, crew_came, inspected)
        row += (max(due - dispatch, inspected) if is_early else inspected, clock.now)

    def keep_timetable(self, taker: Taker) -> Story:
        clock, service, lead = self.clock, taker.service, self.model.closing_minutes
        days = count(DAY_MINUTES * int(clock.now // DAY_MINUTES), DAY_MINUTES)
        self.at_work += 1
        for due in (day + minute for day in days for minute in sorted(service.departures)):
            if not self.to_hump and taker.standing < service.least_wagons:
                break
            if due - lead >= clock.now:
                yield from self.work(due - lead - clock.now)
                # Wagons that are humped at this very moment are still in time.
                yield clock.timeout(0)
                if taker.standing >= service.least_wagons:
                    self.close(taker, self.tracks.take(taker), due)
        self.at_work -= 1

    def call_breaks(self, until: float) -> Story:
        clock, hump, period = (
            self.clock,
            self.pools["hump"],
            DAY_MINUTES / self.model.breaks_per_day,
        )

        def stand() -> Story:
            yield from hump.take(clock.now)
            start = clock.now
            yield clock.timeout(self.model.break_minutes / self.model.breaks_per_day)
            self.breaks.append((start, clock.now))
            hump.give_back()

        for number in count(math.ceil(clock.now / period - 0.5)):
            yield from self.work((number + 0.5) * period - clock.now)
            if not self.to_hump and not self.at_work and clock.now >= until:
                return
            clock.process(stand())
