"""Which rows of a checklist are ticked off."""

import logging
import re

from riskroute.read.tables import headers
from riskroute.read.tables.headers import vocabulary
from riskroute.read.tables.numbers import NO, YES, is_blank
from riskroute.read.tables.table import Table
from riskroute.runtime.errors import InputError, warn
from riskroute.style.wording import counted

# Each can be a column's name, or what a cell says.
_DONE = vocabulary(
    "done complete completed collected finished flown visited inspected surveyed captured "
    "photographed checked erledigt fertig abgeschlossen geflogen beflogen geprüft fait terminé "
    "effectué réalisé inspecté hecho completado completo terminado realizado finalizado volado "
    "inspeccionado visitado feito concluído fatto completato eseguito gereed klaar voltooid gedaan "
    "gevlogen klar utförd ferdig færdig valmis tehty zrobione wykonane wykonano gotowe hotovo kész "
    "selesai выполнено готово сделано завершено виконано 完成 已完成 完了 済 완료"
)
_TO_DO = vocabulary(
    "todo pending remaining outstanding incomplete unfinished undone redo refly retry missed "
    "skipped ausstehend àfaire pendiente pendente dafare tedoen 未完成 未完了 미완료"
)
_STATUS = vocabulary(
    "status progress statut estatus situação статус 状态 狀態 状況 ステータス 상태"
)
# These may as well be part of an address, or the asset's condition.
_STATE = vocabulary(
    "state état estado stato stand stan stav tila durum состояние result outcome ergebnis résultat "
    "resultado результат 结果"
)
_ABOUT_WORK = vocabulary("planned scheduled inprogress postponed cancelled canceled aborted")
# Each is only what a cell says.
_TICKED = (
    vocabulary("ok okay success successful да так tak ano kyllä evet igen ya 是 はい 예 j") | _DONE
)
_UNTICKED = _TO_DO | vocabulary(
    "planned scheduled assigned waiting inprogress ongoing started partial partly postponed later "
    "cancelled canceled failed aborted offen geplant inarbeit encours enattente encurso "
    "emandamento incorso bezig нет ні nie ne nej nei ei nem tidak 否 进行中 いいえ 아니오"
)
_NOT = vocabulary("not no non nicht pas niet não не to noch")
# "Date flown" and "Inspection done" are about the flying; "Repair done" and "Flown by" are not.
_FILLERS = vocabulary(
    "is was has been be already yet today date time on at datum am le fecha de del y n yes no or "
    "flight flug vol vuelo inspection inspektion survey site task job work mission visit data "
    "collection completion capture drone photo photos"
)
_TICKS, _CROSSES = "✓✔☑✅☒√", "✗✘☐❌"
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}\b.*|\d\d?[ -][^\W\d]{3,9}\.?[ -]\d{2,4}")


def ticked(table: Table, id_column: int) -> list[bool]:
    """Without a status, every row. In doubt a site is flown again, which loses no data."""
    done = [True] * len(table)
    for column in range(len(table.header)):
        if column != id_column and (answers := _answers(table, column)) is not None:
            done = [so_far and own for so_far, own in zip(done, answers, strict=True)]
            if left := answers.count(False):
                logging.getLogger("riskroute").info(
                    f"{table.source}: by its column {table.header[column]!r}, "
                    f"{left:,} of {counted(len(table), 'row')} are not done"
                )
    return done


def _answers(table: Table, column: int) -> list[bool] | None:
    """What the column says of each row, if it is a status."""
    name, texts = table.header[column], table.texts(column)
    meaning = {text: _meaning(text) for text in dict.fromkeys(texts) if not is_blank(text)}
    unclear = [text for text, own in meaning.items() if own is None]
    # Under "to do", a cell that says "done" or "pending" means just that.
    plain = {text for text in meaning if headers.key(text) in _DONE | _TO_DO}
    words = headers.words(re.sub(r"\(.*?\)", "", name))
    subject = "".join(word for word in words if word not in _FILLERS)
    negated = bool(words) and words[0] in _NOT and subject.removeprefix(words[0]) in _DONE
    inverse = negated or subject in _TO_DO
    asks = inverse or subject in _DONE
    if not (asks or subject in _STATUS):
        # Under any other name, it takes a cell that says "done" or the like.
        may_be_one = bool((_STATUS | _STATE).intersection(words))
        keys = set(map(headers.key, meaning))
        if may_be_one and keys == {"open", "closed"}:
            warn(
                f"{table.source}: the column {name!r} is ignored, as open and closed may describe "
                "the sites; for a checklist, write yes or no under 'done'"
            )
        if not (plain or (may_be_one and keys & _ABOUT_WORK)) or (unclear and not may_be_one):
            return None
    if asks and unclear and len(unclear) == len(meaning):
        raise InputError(
            f"{table.source}: the column {name!r} must say yes or no, "
            f"not {headers.listed(unclear, 4)}; change that, or remove the column"
        )
    if not asks and len(unclear) == len(meaning):
        held = headers.listed(unclear, 4) if unclear else "nothing"
        warn(
            f"{table.source}: the column {name!r} holds {held}, which does not say what is done, "
            "so it is ignored; for a checklist, write yes or no"
        )
        return None
    if unclear:
        warn(
            f"{table.source}: in the column {name!r}, {headers.listed(unclear, 4)} is taken as "
            "not done; write yes or no"
        )
    said = {
        text: own is not None and own != (inverse and text not in plain)
        for text, own in meaning.items()
    }
    return [said.get(text, inverse) for text in texts]


def _meaning(text: str) -> bool | None:
    low, words = text.lower().removesuffix(".0").strip("[]\ufe0f "), headers.words(text)
    key = "".join(words)
    if low in NO or low in [*_CROSSES] or key in _UNTICKED or low == "0%":
        return False
    if low in YES or low in [*_TICKS] or key in _TICKED or low == "100%" or _DATE.fullmatch(low):
        return True
    return False if words and words[0] in _NOT else None
