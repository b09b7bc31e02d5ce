"""The usual words in users' files: headers, truck types, months and time zones."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

_ZERO_DECIMALS = re.compile(r"(?<=\d)(?:\.00?|,00?)$")


@lru_cache(4096)
def plain(text: str) -> str:
    """Return a word without its case, accents, spaces or punctuation. A share of trucks is no count, so % stays."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold().replace("%", "percent")))


def flag(text: str) -> str:
    """Return a plain word, or a whole number without the .0 that it gets in a column with gaps."""
    return plain(re.sub(r"(?<=\d)[.,]0+$", "", text))


def name_key(name: str) -> str:
    """Return the same for names that differ only in case, Unicode form, spaces, a closing stop or comma, or a .0."""
    folded = name.casefold()
    if not folded.isascii():
        folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
        # Turkish writes the capital of i as İ, which folds to an i with a second dot.
        folded = "".join(char for char in folded.replace("i\u0307", "i") if unicodedata.category(char) != "Cf")
    folded = "".join(folded.split()).rstrip(".。,;、")
    if "." in folded or "," in folded:
        folded = _ZERO_DECIMALS.sub("", folded)
    return folded or name.strip()


def strip_marks(key: str) -> str:
    """Return a `name_key` without punctuation, except between digits: the same for `ab-1` and `ab1`."""
    return key if key.isalnum() else re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", key) or key


@lru_cache(4096)
def header_words(header: str) -> tuple[str, ...]:
    """Return the plain words of `Trip_Distance (km)` or `tripDistanceKm`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header).replace("%", " percent "))
    return tuple(map(plain, re.findall(r"[^\W_]+", spaced)))


def _words(text: str) -> tuple[str, ...]:
    return tuple(plain(word) for word in text.split(","))


UNIT_OF_HEADER = {
    **dict.fromkeys(_words("arrival min, arrival minutes, arrival time min, time min, time minutes"), "minutes"),
    **dict.fromkeys(_words("arrival s, arrival sec, arrival seconds, time s, time sec, time seconds"), "seconds"),
    **dict.fromkeys(_words("unix, unix time, unix timestamp, epoch"), "unix"),
}
HOUR_HEADERS = _words(
    "hour, hours, hr, hour of day, hour of week, hour of the day, hour of the week, hour beginning, hour starting,"
    "stunde, heure, hour ending, hora, uur, timme, ora, godzina, tunti, час, 時, 时, 小时, 시"
)
END_HEADERS = _words("end, end time, to, until, interval end, period end, bis")
ENDING_WORDS = _words("end, ending, ends, ended, until, ende, bis, endzeit, fin, fine, eind, eindtijd, slut, sluttid")
PART_HEADERS = {
    "year": _words("year, yr, yyyy, yy, jahr, année, an, año, ano, anno, jaar, år, rok, vuosi, год, 年, 년"),
    "month": _words("month, mon, mo, monat, mois, mes, mese, maand, månad, miesiąc, kuukausi, месяц, 月, 월"),
    "day": _words("day of month, day, dd, date, tag, jour, día, giorno, dag, dzień, päivä, день, 日, 일"),
    "day of year": _words("day of year, doy, julian day, day number, ordinal day, day"),
    "minute": _words("minute, minutes, min, mins, minuto, minuut, minut, minuta, minuutti, минута, 分, 분"),
    "second": _words(
        "second, seconds, sec, secs, sekunde, seconde, segundo, secondo, sekund, sekunda, sekunti, 秒, 초"
    ),
}
TOTAL_WORDS = _words(
    "total, totals, grand total, subtotal, daily total, day total, sum, average, mean, printed, exported, summe,"
    "tagessumme, gesamt, totaal, summa, totalt, totale, suma, razem, yhteensä, итого, всего, 合計, 合计, 計, 합계"
)
ALL_WORDS = TOTAL_WORDS + _words("all, both, combined, alle, beide, ges, tot, tous, todos, ambos")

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
    "place": _words("place, place in platoon, platoon place"),
    "saving_eur": _words("saving eur, savings eur"),
    "wait_min": _words("wait min, waiting min, wait minutes, waiting minutes, wait time min, waiting time min"),
    "waiting_cost_eur": _words("waiting cost eur, waiting cost"),
    "vehicle_class": (),
}
"""For each thing that a file may give, its usual headers, the most telling first."""

TRUCK_WORDS = _words(
    "truck, trucks, lorry, lorries, hgv, hgvs, hdv, heavy, heavy vehicles, heavy goods vehicles, lkw, schwerverkehr,"
    "sv, poids lourds, pl, camion, camions, camiones, pesados, pesanti, vrachtwagens, vrachtverkeer, lastbil,"
    "lastbilar, lastbiler, tunga fordon, ciężarowe, грузовики, грузовые, 大型車, 货车, 卡车, 화물차"
)
TRAILER_WORDS = _words(
    "trailer, trailers, semi, semis, artic, artics, articulated, rigid, rigids, combination, anhänger, lkwa, lastzug,"
    "sattelzug, sattel, sz, lz, sattelzüge, lastzüge, sattelkfz, ogv, mgv, remorque, oplegger, släp"
)
CAR_WORDS = _words(
    "car, cars, passenger, motorcycle, motorbike, bike, bicycle, van, lgv, bus, pickup, light, pkw, krad, motorrad,"
    "lieferwagen, voiture, vl, moto, coche, turismo, ligero, auto, personenauto, personbil, osobowy, легковой, 小型車,"
    "乗用車, 小客车, 轿车, 승용차, motorcycles, bikes, bicycles, cycles, vans, lgvs, buses, coach, coaches, short"
)
NO_MONEY_WORDS = _words("l, litre, litres, liter, liters, gal, kwh, kg, ct, cent, cents, percent, mi, mile, 100, 100km")
ELECTRIC_FLAG = "^(is)?(electric|b?ev|elektro|elektrisch|electrique)(truck|flag|yn)?$"
"""The plain headers under which a yes means an ET."""
WEIGHT_WORDS = _words(
    "weight, fraction, share, percent, pct, percentage, proportion, factor, probability, anteil, faktor, andel,"
    "aandeel, pourcentage, porcentaje, 構成比, 比率, 比例, 비율"
)
NUMBER_WORDS = _words("count, counts, arrivals, number, anzahl, antal, aantal, nombre, 台数")
"""Headers that count, and do not say of what."""
DIRECTION_WORDS = _words(
    "direction, dir, heading, bound, richtung, fahrtrichtung, sens, sentido, direzione, richting, retning, riktning,"
    "suunta, kierunek, направление, 方向, 방향"
)
LANE_WORDS = DIRECTION_WORDS + _words(
    "lane, lanes, way, side, channel, carriageway, gate, spur, fahrspur, fahrstreifen, voie, carril, corsia,"
    "arm, approach, stream, movement, strom, zufahrt, rijstrook, felt, körfält, kaista, pas, 車線, 车道, 차로"
)
SITE_WORDS = _words(
    "site, station, location, counter, point, road, plaza, terminal, year, scenario, zst, zählstelle, stelle, standort,"
    "jahr, poste, année, estación, postazione, locatie, meetpunt, 地点, 站点, 지점"
)
LEAVING_WORDS = _words(
    "out, gate out, out gate, outbound, outgoing, exit, departure, check out, ausfahrt, sortie, salida, uscita, uit,"
    "出場, 出场"
)
_PLACE = "location, place, city, town, hub, site, terminal, depot, port, name, id, code, final, trip, of, de, ort"
_IN_OTHER_WORDS = {
    "time": (
        "czas, aika, время, 時刻, 時間, 日時, 到着時刻, 时间, 到达时间, 시간, 시각, 일시, 도착시간, horodatage,"
        "tidpunkt, tidspunkt, klokkeslett, ts, ata, in gate, einfahrt, from, von, begin, beginn, début, desde",
        "time, date, local, actual, event, ms, utc, truck, vehicle, gate, at, of, period, interval, ending, end,"
        "beginning, hhmm",
    ),
    "date": (
        "jour, día, tag, dag, data, päivämäärä, дата, 日付, 年月日, 日期, 날짜, 일자",
        "report, count, survey, local, of, yymmdd",
    ),
    "destination": (
        "destino, destinazione, destinasjon, zielort, bestimmungsort, nach, määränpää, cel, назначение, 目的地, 行き先,"
        "行先, 목적지, 도착지",
        f"{_PLACE}, delivery, lieu, ville, ciudad",
    ),
    "origin": ("startort, 出発地, 出发地, 출발지", _PLACE),
    "distance_km": (
        "entfernung, distanz, afstand, avstånd, sträcka, distancia, distanza, odległość, расстояние, 距離, 距离, 거리",
        "trip, route, journey, travel, planned, to, destination, in, en, km, kms, kilometres, kilometers, mi, miles,"
        "m, metres, meters",
    ),
    "carrier": (
        "transporteur, transportista, spediteur, frachtführer, vervoerder, åkeri, przewoźnik, 運送会社, 承运商, 운송사",
        "name, id, code, company, transport, trucking",
    ),
    "saving": ("ersparnis, einsparung", "per, km, eur, euro, euros, usd, gbp, sek, nok, dkk, chf, pln, czk, kr"),
    "count": (
        ",".join(
            [
                *TRUCK_WORDS,
                "vol, kfz, antal, aantal, nombre, débit, intensidad, intensiteit, 交通量, 台数, 流量, 교통량",
            ]
        ),
        "number, no, of, de, total, count, volume, flow, rate, hourly, veh, vehicles, fz, per, pro, par, h, hr, hour,"
        "stunde, heure, vph, anzahl, antal, aantal, nombre, all, traffic, débit, intensiteit, transiti, vtg, u, q",
    ),
}
_ABOUT = {role: ({*HEADERS[role], *_words(more)}, set(_words(idle))) for role, (more, idle) in _IN_OTHER_WORDS.items()}
"""For some roles, the words that name them, and the words that may stand beside those and change nothing."""

ALL_HEADERS = frozenset(HOUR_HEADERS).union(*HEADERS.values())

ELECTRIC_WORDS = _words(
    "ET, E, EV, BEV, BET, el, elec, electric, electrical, electricity, electric truck, battery, battery electric,"
    "e-truck, elektro, elektrisch, elektrisk, électrique, eléctrico, elettrico, elétrico, elektryczny, sähkö,"
    "электро, 電気, 电动, 纯电动, 전기"
)
FUEL_WORDS = _words(
    "FPT, D, diesel, diesel truck, fuel, fuel-powered, fuel-powered truck, ICE, ICEV, combustion, conventional,"
    "fossil, petrol, gasoline, gazole, gasoil, gasóleo, gasolio, дизель, 軽油, 柴油, 경유"
)
OTHER_FUELS = _words("lng, cng, lpg, gas, biogas, biodiesel, hvo, hydrogen, h2, fcev, hybrid, phev, hev")
FUEL_NAMES = {word for word in ELECTRIC_WORDS + FUEL_WORDS + OTHER_FUELS if len(word) > 1} - {"fuel", "gas", "ice"}
"""The words that can only be a fuel's."""
_CODES = "EUR USD GBP SEK NOK DKK CHF PLN CZK HUF RON BGN TRY CAD AUD NZD JPY CNY KRW INR BRL MXN ZAR RUB UAH"
CURRENCIES = {code: code for code in _CODES.split()} | {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD"}
CURRENCIES |= {"£": "GBP", "¥": "JPY", "ZŁ": "PLN", "KR": "kr", "KRONOR": "SEK"}
YES_WORDS, NO_WORDS = _words("yes, y, true, 1"), _words("no, n, false, 0")

NO_VALUE = frozenset(["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none"])
"""What stands in a cell that has no time, number or type. In a column of names, only an empty cell is empty."""

_WEEKS = [
    _words("monday, tuesday, wednesday, thursday, friday, saturday, sunday"),
    _words("montag, dienstag, mittwoch, donnerstag, freitag, samstag, sonntag"),
    _words("lundi, mardi, mercredi, jeudi, vendredi, samedi, dimanche"),
    _words("lunes, martes, miércoles, jueves, viernes, sábado, domingo"),
    _words("lunedì, martedì, mercoledì, giovedì, venerdì, sabato, domenica"),
    _words("segunda-feira, terça-feira, quarta-feira, quinta-feira, sexta-feira, sábado, domingo"),
    _words("maandag, dinsdag, woensdag, donderdag, vrijdag, zaterdag, zondag"),
    _words("måndag, tisdag, onsdag, torsdag, fredag, lördag, söndag"),
    _words("mandag, tirsdag, onsdag, torsdag, fredag, lørdag, søndag"),
    _words("poniedziałek, wtorek, środa, czwartek, piątek, sobota, niedziela"),
    _words("月曜日, 火曜日, 水曜日, 木曜日, 金曜日, 土曜日, 日曜日"),
    _words("星期一, 星期二, 星期三, 星期四, 星期五, 星期六, 星期日"),
    _words("월요일, 화요일, 수요일, 목요일, 금요일, 토요일, 일요일"),
]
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


@lru_cache(4096)
def is_about(header: str, role: str) -> bool:
    """Return whether a header names a role among idle words: `Trip_Distance_In_Km` does, `Distance rate` does not."""
    names, idle = _ABOUT.get(role, ((), ()))
    words = header_words(header)[:12]
    if role == "saving" and "km" not in words:  # Otherwise it may be the whole trip's.
        return False
    return any(
        "".join(words[first:end]) in names and all(word in idle for word in words[:first] + words[end:])
        for end in range(len(words) + 1)
        for first in range(end)
    )


def has_word(text: str, words: Iterable[str]) -> bool:
    """Return whether a text is, or contains, one of these plain words."""
    return not {plain(text), *header_words(text)}.isdisjoint(words)


def weekday_numbers(texts: Sequence[str]) -> list[int]:
    """Return the days, from 0 for Monday, if all the texts are weekdays of one language or their abbreviations."""
    for week in _WEEKS:
        days = {}
        for text in dict.fromkeys(texts):
            start = plain(text)
            fitting = [day for day, name in enumerate(week) if name.startswith(start)]
            if len(fitting) != 1 or (len(start) < 2 and start.isascii()):
                break
            days[text] = fitting[0]
        else:
            return [days[text] for text in texts]
    return []


def month_number(word: str) -> int:
    """Return the month that a name or its abbreviation stands for; 0 if none, or more than one."""
    start = plain(word)
    numbers = {number for name, number in _MONTHS if name.startswith(start)}
    return numbers.pop() if len(numbers) == 1 else 0
