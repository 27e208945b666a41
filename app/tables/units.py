"""The units that a header, a cell or a number format can name. Each is understood or refused."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from app.contract.fields import TimeUnit

SECONDS = {"second": 1, "minute": 60, "hour": 3600}
SYMBOLS = {"second": "s", "minute": "min", "hour": "h"}

_TIME_WORDS: dict[TimeUnit, str] = {
    "second": "s sec secs second seconds sek sekunde sekunden seconde secondes secondi seg segundo segundos "
    "сек 秒",
    "minute": "min mins minute minutes minuten minuto minutos minuti minut minuty mn мин 分 分钟",
    "hour": "h hr hrs hour hours hur std stunde stunden heure heures hora horas ore uur uren godz hod "
    "ч час 小时 時間",
}
UNITS: dict[str, TimeUnit] = {word: unit for unit, words in _TIME_WORDS.items() for word in words.split()}
# Known only to be refused: `stage1:M1 (days)` must not become a machine of that name, timed in minutes.
_OTHER_TIMES = (
    "ms|msec|milliseconds?|d|days?|workdays?|wks?|weeks?|months?|shifts?|tage?n?|wochen?|monate?|"
    "schicht(?:en)?|j|jours?|semaines?|mois|dias?|semanas?|turnos?|giorni|dni|dagen"
    "|industrieminuten?|indmin|cmin|ch|dmh|tmu"
)
_PIECES = (
    "pcs?|pce|pces|pieces?|parts?|units?|items?|ea|each|st|stk|stck|stuck|stueck|teil|einheit|u|un|ud|uds"
    "|unites?|unidad(?:es)?|piezas?|pz|pzas?|pezzo|szt|ks"
)
_JOBS = "job|order|lot|batch|auftrag|los|of|ordre|orden|lote|total|gesamt"
_TIME = "|".join(UNITS)
_PER = r"(?: ?/ ?|\b ?(?:per|pro|je|par|por) )"
_EACH = rf"{_PER}(?P<count>[1-9]\d{{0,5}})? ?(?:(?P<piece>{_PIECES})|(?P<job>{_JOBS}))?|\b ?(?P<each>each)"
_FORMS = [
    re.compile(rf"(?P<time>{_TIME})?(?:{_EACH})?"),
    re.compile(rf"(?:{_EACH}) (?:in |en )?(?P<time>{_TIME})"),
]
_MINUTES_SECONDS = re.compile(r"(?:mm?|min(?:ute)?s?):(?:seconds?|se[ck]s?|ss?)")
_HOURS_MINUTES = re.compile(r"(?:hh?|hrs?|hours?|std):(?:min(?:ute)?s?|mm?)(?::ss?)?")
_RATE = re.compile(rf"(?:[^/]*?{_PER}\d* ?(?:{_TIME}|{_OTHER_TIMES})|[up]ph|[up]pm)")
_UNKNOWN_TIME = re.compile(
    rf"(?:{_OTHER_TIMES}|m)(?:{_PER}\d* ?\w+)?|(?:{_TIME}){_PER}\d* ?\w+"
    rf"|(?:[\d/,]+ ?|working |work |man )(?:{_TIME}|days)"
)
_AMOUNT = re.compile(rf"{_PIECES}|kg|g|t|lbs?|mm|cm|l|eur|usd|[€$]")
_FILLER = re.compile(r"^(?:in|en|im) |^decimal | decimal$| dezimal$")
_PLURAL = re.compile(r"(?<=hour|nute|cond|eure)\(s\)")
_LONGEST = 40


@dataclass(frozen=True)
class Unit:
    """A time is for `pieces` pieces; 0 means the whole job, and None that the unit does not say."""

    text: str
    base: TimeUnit | None = None
    pieces: int | None = None
    form: Literal["mm:ss", "hh:mm", "%", "amount", "rate", "unknown"] | None = None

    @property
    def is_plain(self) -> bool:
        return not self.form and self.pieces is None

    @property
    def is_about_time(self) -> bool:
        return self.form not in ("%", "amount")

    @property
    def refusal(self) -> str | None:
        """Why times cannot be read in it."""
        if self.form == "rate":
            return f"'{self.text}' is a rate, not a time; give the time for a piece, such as min/pc."
        if self.form in ("unknown", "amount", "%"):
            return f"Times cannot be given in '{self.text}'; convert them to s, min or h."
        return None

    def __str__(self) -> str:
        """Its usual spelling, which `read_unit` reads back."""
        if self.form:
            return self.form if ":" in self.form and self.pieces is None else self.text
        per = {None: "", 0: "/job", 1: "/pc"}.get(self.pieces, f"/{self.pieces} pc")
        return SYMBOLS.get(self.base or "", "") + per


def plain(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text[:1000].casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """None if the text is no unit at all."""
    if len(text) > _LONGEST:
        return None
    words = _FILLER.sub("", " ".join(re.sub(r"[()\[\]._]", " ", _PLURAL.sub("", plain(text))).split()))
    text = text.strip("()[]（） ") if len(re.findall(r"[(\[（]", text[1:])) == 0 else text
    clock = next((form for form in (_MINUTES_SECONDS, _HOURS_MINUTES) if form.match(words)), None)
    for form in _FORMS:
        parts = form.fullmatch(clock.sub("", words, 1) if clock else words)
        if parts and (clock or any(parts.groups())) and not _ends_in_per(parts):
            pieces = (
                0 if parts["job"] else int(parts["count"] or bool(parts["piece"] or parts["each"])) or None
            )
            if clock:
                return Unit(text, None, pieces, "mm:ss" if clock is _MINUTES_SECONDS else "hh:mm")
            return Unit(text, UNITS.get(parts["time"]), pieces)
    if words == "%":
        return Unit(text, form="%")
    if _UNKNOWN_TIME.fullmatch(words) and (words[0].isdecimal() or not _RATE.fullmatch(words)):
        return Unit(text, form="unknown")  # `1/100 h` has a stroke, but is no rate
    if _RATE.fullmatch(words):
        return Unit(text, form="rate")
    return Unit(text, form="amount") if _AMOUNT.fullmatch(words) else None


def _ends_in_per(parts: re.Match[str]) -> bool:
    says_of_what = parts["count"] or parts["piece"] or parts["job"] or parts["each"]
    return not says_of_what and parts[0] not in (parts["time"], "")
