"""The usual words in users' files: headers, truck types, months and time zones."""

import re
import unicodedata


def plain(text: str) -> str:
    """A word without its case, accents, spaces or punctuation. A share of trucks is no count, so % stays."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold().replace("%", "percent")))


def _words(text: str) -> tuple[str, ...]:
    return tuple(plain(word) for word in text.split(","))


UNIT_OF_HEADER = {
    **dict.fromkeys(_words("arrival min, arrival minutes, arrival time min, time min, time minutes"), "minutes"),
    **dict.fromkeys(_words("arrival s, arrival sec, arrival seconds, time s, time sec, time seconds"), "seconds"),
    **dict.fromkeys(_words("unix, unix time, unix timestamp, epoch"), "unix"),
}
HOUR_HEADERS = _words(
    "hour, hours, hr, hour of day, hour of week, hour of the day, hour of the week, hour beginning, hour starting,"
    "stunde, heure"
)
END_HEADERS = _words("end, end time, to, until, interval end, period end, bis")
MINUTE_HEADERS = _words("minute, minutes, min, mins")
DATE_PARTS = _words("year, month, day of month, day of year, week, wochentag, tag, monat")
TOTAL_WORDS = _words("total, totals, grand total, sum, average, mean, printed, exported, summe, gesamt, totaal, summa")

HEADERS = {
    "time": _words(
        "arrival, arrivals, arrival time, arrival date time, arrival timestamp, time of arrival, arrived, arrived at,"
        "time, timestamp, date time, date and time, local time, time of day, time utc, timestamp utc, arrival utc,"
        "gate in, gate in time, time in, in time, check in, check in time, entry, entry time, start, start time,"
        "interval, interval start, period, period start, ankunft, ankunftszeit, zeit, uhrzeit, zeitstempel, ankomst,"
        "ankomsttid, tid, aankomst, aankomsttijd, tijd, arrivée, heure d'arrivée, llegada, hora"
    )
    + tuple(UNIT_OF_HEADER),
    "date": _words(
        "date, arrival date, local date, gate in date, date in, entry date, start date, count date, day, weekday,"
        "day of week, datum, dato, fecha"
    ),
    "truck": _words(
        "truck, truck id, truck no, truck number, truck name, vehicle id, vehicle no, vehicle number, veh no, veh id,"
        "plate, licence plate, license plate, number plate, plate number, registration, reg, reg no, vehicle, id,"
        "lorry, kennzeichen, lkw, kenteken, immatriculation"
    ),
    "type": _words(
        "fuel, fuel type, powertrain, drivetrain, propulsion, energy type, engine type, is electric, electric,"
        "antrieb, kraftstoff, drivmedel, brandstof, carburant, type, truck type, vehicle type, typ"
    ),
    "destination": _words("destination, dest, destination hub, destination city, to, going to, ziel, bestemming"),
    "origin": _words("origin, orig, origin hub, origin city, from, coming from, von, herkunft, origine, origen"),
    "route": _words("route, path, itinerary, via, strecke, itinéraire, ruta"),
    "platoon": _words("platoon, platoon id, platoon no, platoon number, convoy, convoy id, group, konvoi"),
    "role": _words("role, platoon role, position, leader, is leader, rolle"),
    "distance_km": _words("distance km, distance, dist km, dist, km, route km, trip km, kilometres, kilometers"),
    "saving": _words("saving, savings, saving per km, savings per km, saving eur per km, saving eur km, saving km"),
    "carrier": _words("carrier, carrier id, carrier name, haulier, hauler, operator, company, spedition"),
    "charge_min": _words("charge min, charging min, charge minutes, charging minutes, charge time min"),
    "count": _words(
        "count, counts, trucks, truck count, number of trucks, lorries, hgv, hgvs, heavy vehicles, arrivals, vehicles,"
        "volume, flow, anzahl"
    ),
    "weight": _words(
        "weight, weights, fraction, share, percent, percentage, proportion, rate, count, trucks, value, weight %,"
        "share %, trucks %"
    ),
}
"""For each thing that a file may give, its usual headers, the most telling first."""

ALL_HEADERS = frozenset(HOUR_HEADERS).union(*HEADERS.values())

ELECTRIC_WORDS = _words(
    "ET, E, EV, BEV, BET, el, elec, electric, electrical, electricity, electric truck, battery, battery electric,"
    "e-truck, elektro, elektrisch, elektrisk, électrique, eléctrico, elettrico"
)
FUEL_WORDS = _words(
    "FPT, D, diesel, diesel truck, fuel, fuel-powered, fuel-powered truck, ICE, ICEV, combustion, conventional,"
    "fossil, petrol, gasoline, gazole, gasoil"
)
YES_WORDS, NO_WORDS = _words("yes, y, true, 1"), _words("no, n, false, 0")

NO_VALUE = frozenset(["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none"])
"""What stands in a cell that has no time, number or type. In a column of names, only an empty cell is empty."""

WEEKDAYS = _words("monday, tuesday, wednesday, thursday, friday, saturday, sunday")
_MONTH_NAMES = (
    "january, february, march, april, may, june, july, august, september, october, november, december",
    "januar, februar, märz, april, mai, juni, juli, august, september, oktober, november, dezember",
    "januari, februari, maart, april, mei, juni, juli, augustus, september, oktober, november, december",
    "januari, februari, mars, april, maj, juni, juli, augusti, september, oktober, november, december",
    "janvier, février, mars, avril, mai, juin, juillet, août, septembre, octobre, novembre, décembre",
    "enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre, octubre, noviembre, diciembre",
)
_MONTHS = [(name, number) for names in _MONTH_NAMES for number, name in enumerate(_words(names), 1)]
_MONTHS += [("mrz", 3), ("mrt", 3)]

ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
ZONE_HOURS |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}


def month_number(word: str) -> int:
    """The month that a name or its abbreviation stands for; 0 if none, or more than one."""
    start = plain(word)
    numbers = {number for name, number in _MONTHS if name.startswith(start)}
    return numbers.pop() if len(numbers) == 1 else 0
